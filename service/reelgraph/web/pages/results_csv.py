"""Search results as a spreadsheet, under headers that `load` knows."""

from collections.abc import Iterable, Iterator
from functools import cache

from reelgraph.catalogue.index.cards import Properties, properties_of
from reelgraph.catalogue.reader import Ledger
from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.model import terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, LABELS, term
from reelgraph.spreadsheets.words import fields, object_types, type_in

_OF_FILM = ("title", "year", "director", "country", "category")
_OF_OBJECT = ("object_title", "inventory_number", "holder", "rights", "page", "file", "thumbnail")
_COLUMNS = (*_OF_FILM, "type", *_OF_OBJECT, "film_uri", "object_uri", "director_uri")
# For people, places and the like. `load` does not know these two, and passes their rows over.
_FURTHER = ("Other result", "Other result's URI")
_DIRECTOR, _MEDIA, _DATE, _WORDING = map(term, ("rdaw:P10066", "edm:type", "dc:date", "dc:type"))
_BY_MEDIA = {"VIDEO": "copy", "IMAGE": "still", "TEXT": "text", "SOUND": "sound"}

_Row = dict[str, str]


def results_as_csv(ledger: Ledger, subjects: Iterable[Term]) -> bytes:
    headers = [fields()[name].headers[0] if name in fields() else "Director" for name in _COLUMNS]
    rows = _Rows(ledger).of(subjects)
    cells = ([row.get(name, "") for name in (*_COLUMNS, *_FURTHER)] for row in rows)
    return safe_csv([[*headers, *_FURTHER], *cells])


class _Rows:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._names: dict[Term, str] = {}

    def of(self, subjects: Iterable[Term]) -> Iterator[_Row]:
        film = cache(self._film)
        for subject in subjects:
            resource = self._ledger.resource(subject)
            if resource and resource.kind == "work":
                yield film(subject) | {"type": object_types()["work"].word}
            elif resource and resource.kind == "object" and resource.entry:
                record = self._ledger.record(resource.entry)
                graph = self._ledger.context(record)
                for node, pairs in record.hub_graph().items():
                    graph[node] = pairs + graph.get(node, [])
                row, its_film = self._object(subject, graph)
                yield (film(its_film) if its_film else {}) | row
            else:
                yield dict(zip(_FURTHER, (self._name(subject), terms.text(subject)), strict=True))

    def _film(self, subject: Term) -> _Row:
        own = properties_of(self._ledger.statements(subject))
        directors = [o for o in own.get(_DIRECTOR, ()) if self._name(o)]
        dates = own.get(fields()["year"].property) or own.get(_DATE, [])
        return {
            "title": _label(own),
            "year": self._joined(dates[:1]),
            "director": " | ".join(map(self._name, directors)),
            "country": self._joined(own.get(fields()["country"].property, [])),
            "category": self._joined(own.get(fields()["category"].property, [])),
            "film_uri": terms.text(subject),
            "director_uri": " | ".join(map(terms.text, directors))
            * all(map(terms.is_iri, directors)),
        }

    def _object(self, subject: Term, graph: terms.Graph) -> tuple[_Row, Term]:
        """Its cells, and its film if it has one."""
        pairs = [p for found in graph.values() if (AGGREGATED_CHO, subject) in found for p in found]
        own = properties_of(graph.get(subject, []) + pairs)
        row = {"object_uri": terms.text(subject)}
        for name in _OF_OBJECT:
            for value in own.get(fields()[name].property, [])[:1]:
                row[name] = (name == "holder" and self._name(value)) or terms.text(value)
        related = (
            (kind, node)
            for kind in object_types().values()
            for node, said in graph.items()
            if (kind.relation, subject) in said
            and (resource := self._ledger.resource(node))
            and resource.kind == "work"
        )
        by_media = object_types().get(_BY_MEDIA.get(self._joined(own.get(_MEDIA, [])), ""))
        kind, film = next(related, (by_media, ""))
        # Its own word, where that reads back as the same type.
        wording = self._joined(own.get(_WORDING, [])[:1])
        row["type"] = wording if not kind or type_in(wording) == kind else kind.word
        return row, film

    def _joined(self, values: list[Term]) -> str:
        return " | ".join(dict.fromkeys(filter(None, map(self._name, values))))

    def _name(self, node: Term) -> str:
        if terms.is_literal(node):
            return terms.text(node)
        if node not in self._names:
            self._names[node] = _label(properties_of(self._ledger.statements(node)))
        return self._names[node]


def _label(own: Properties) -> str:
    return next((terms.text(o) for p in LABELS for o in own.get(p, ()) if o[0] == '"'), "")
