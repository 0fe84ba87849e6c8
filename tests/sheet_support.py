"""Reading a list, and looking at what it gave. The lists in these tests are model-written."""

import io

import openpyxl

from reelgraph.errors import InputError
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.vocabulary import TYPE, WORK, labels_of, term
from reelgraph.spreadsheets.listing import SheetReading
from reelgraph.spreadsheets.unread import Unread
from support import read


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


class Sheet:
    def __init__(self, data, columns=None):
        outcomes = read(data, "list.csv", columns=columns)
        self.records = [x for x in outcomes if isinstance(x, Record)]
        self.errors = [str(x) for x in outcomes if isinstance(x, InputError)]
        self.doubts = [(x.sheet, x.doubt) for x in outcomes if isinstance(x, Unread)]
        self.readings = [x for x in outcomes if isinstance(x, SheetReading)]
        self.graph = {}
        for record in self.records:
            for subject, pairs in record.hub_graph().items():
                self.graph.setdefault(subject, []).extend(pairs)
        self.films = [s for s, pairs in self.graph.items() if (TYPE, WORK) in pairs]
        self.objects = [record.subject for record in self.records if record.kind == "object"]

    def values(self, subject, name):
        """Each by its label, if it has one."""
        found = terms.values(self.graph, subject, term(name))
        return [terms.text(min(labels_of(self.graph.get(o, [])) or [o])) for o in found]

    def film(self, name):
        (film,) = self.films
        return self.values(film, name)

    def findings(self, rule):
        return [f for record in self.records for f in record.findings if f.rule.name == rule]
