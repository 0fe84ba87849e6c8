"""A profile's view of a piece: which queries run, on which statements."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from reelgraph import assets
from reelgraph.mapping.construct import STEP, MappingQuery, construct_many
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import Profile


class Piece(NamedTuple):
    """What a view is of. `pieces.py` takes them from the ledger."""

    record: Record
    # What other records add to it.
    context: Graph


class View(NamedTuple):
    """A view that has not been made yet: its queries, and all that they will read.

    With no queries, it is those statements as they are.
    """

    queries: tuple[MappingQuery, ...]
    ntriples: str
    subject: Term

    def statements(self) -> list[Statement]:
        if not self.queries:
            return terms.from_ntriples(self.ntriples)
        return statements_of([self])[0]


def view_of(profile: Profile | None, piece: Piece) -> View:
    """From its own statements if it came in the profile, else the hub's. With none, unmapped."""
    record, context = piece
    subject, graphs = record.subject, [record.graph, context]
    if profile is None:
        return View((_describe(),), "".join(map(terms.as_ntriples, graphs)), subject)
    is_own = profile.token == record.profile
    if not is_own:
        graphs.insert(1, record.lifted)
    if record.base_iri:
        graphs.append({subject: [(f"{STEP}base>", terms.iri(record.base_iri))]})
        if link := profile.entry["views"].get("source_link"):
            graphs.append({subject: [(term(link), terms.iri(record.source_address))]})
    if record.kind == "object":
        queries = profile.own_record_view if is_own else profile.record_view
    else:
        queries = profile.own_entity_view if is_own else profile.entity_view
    return View(queries, "".join(map(terms.as_ntriples, graphs)), subject)


def statements_of(views: Sequence[View]) -> list[list[Statement]]:
    """Each begins with its subject. Many at once cost less than each alone."""
    groups: dict[int, list[int]] = {}
    for n, view in enumerate(views):
        groups.setdefault(id(view.queries), []).append(n)
    made: list[list[Statement]] = [[] for _ in views]
    for numbers in groups.values():
        inputs = [(views[n].ntriples, views[n].subject) for n in numbers]
        results = construct_many(views[numbers[0]].queries, inputs)
        for n, statements in zip(numbers, results, strict=True):
            made[n] = subject_first(statements, views[n].subject)
    return made


def subject_first(statements: list[Statement], subject: Term) -> list[Statement]:
    return sorted(statements, key=lambda statement: statement[0] != subject)


@cache
def _describe() -> MappingQuery:
    return MappingQuery.read(assets.QUERIES / "hub" / "describe.rq")
