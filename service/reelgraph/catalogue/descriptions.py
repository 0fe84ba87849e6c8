"""Reading the table `descriptions` by subject, across the records that hold them."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from reelgraph.catalogue import ledger
from reelgraph.model import terms
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import term

# Enough to name and classify a neighbour.
_DETAILS = frozenset(map(term, "rdf:type rdaw:P10223 skos:prefLabel dc:title edm:type".split()))


def said_of(
    db: sqlite3.Connection, subject: Term, *, with_pairs: bool = True
) -> list[tuple[Term, Term]]:
    """All that the records say of a subject, lifted statements included.

    Values are in their source's order, with the fullest description first. `with_pairs` is for the
    owl:sameAs of reviewed pairs.
    """
    return merged(_texts(db, subject, with_pairs))


def details_of(db: sqlite3.Connection, subject: Term) -> list[Statement]:
    return [(subject, p, o) for p, o in details_in(_texts(db, subject))]


def merged(packed: Iterable[str]) -> list[tuple[Term, Term]]:
    texts = sorted(packed, key=lambda text: (-text.count("\n"), text))
    return terms.by_predicate(ledger.unpack("".join(texts)))


def details_in(packed: Iterable[str]) -> list[tuple[Term, Term]]:
    """The names and classes in descriptions, each once however many repeat it."""
    return list(dict.fromkeys(x for x in ledger.unpack("".join(packed)) if x[0] in _DETAILS))


def with_neighbours(db: sqlite3.Connection, subject: Term) -> list[Statement]:
    """All that the records and the ontology say of a subject and of what it points to."""
    ontology = _ontology(ledger.meta(db, "ontology"))
    own = said_of(db, subject) + ontology.get(subject, [])
    neighbours = dict.fromkeys(o for _, o in own if o[0] != '"')
    statements = [(subject, p, o) for p, o in own] + _statements(db, neighbours)
    return statements + [(s, p, o) for s in neighbours for p, o in ontology.get(s, ())]


def lines_by_subject(db: sqlite3.Connection, dataset: str | None = None) -> Iterator[list[str]]:
    """For each subject of a dataset or of all, its statements as N-Triples, each once."""
    rows = db.execute(
        """SELECT subject, own || lifted FROM descriptions d WHERE ?1 IS NULL OR EXISTS (
               SELECT 1 FROM holdings h CROSS JOIN records r ON r.id = h.record
               WHERE h.description = d.id AND r.dataset = ?1)
           ORDER BY subject""",
        (dataset,),
    )
    for subject, group in groupby(rows, itemgetter(0)):
        lines = {line for _, packed in group for line in packed.split("\n")[:-1]}
        yield [f"{subject} {line} .\n" for line in sorted(lines)]


def _texts(db: sqlite3.Connection, subject: Term, with_pairs: bool = True) -> list[str]:
    query = """SELECT own || lifted FROM descriptions WHERE subject = ? AND (? OR profile <> '')
               ORDER BY digest"""
    return [packed for (packed,) in db.execute(query, (subject, with_pairs))]


def _statements(db: sqlite3.Connection, subjects: Iterable[Term]) -> list[Statement]:
    rows = db.execute(
        """SELECT d.subject, d.own || d.lifted
           FROM json_each(?) j CROSS JOIN descriptions d ON d.subject = j.value""",
        (json.dumps(list(subjects)),),
    )
    return [(s, p, o) for s, packed in rows for p, o in ledger.unpack(packed)]


@lru_cache(maxsize=1)
def _ontology(ntriples: str) -> Graph:
    graph: Graph = {}
    for s, p, o in terms.from_ntriples(ntriples):
        graph.setdefault(s, []).append((p, o))
    return graph
