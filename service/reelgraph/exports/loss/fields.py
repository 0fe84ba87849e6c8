"""A record's values under the names that its file gives them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from reelgraph.formats.dpla.paths import field_paths, is_from_api
from reelgraph.formats.efg.paths import element_paths
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import kind_of, short_name
from reelgraph.profiles.registry import Profile
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.origins import fields_behind

Outcome = TypeVar("Outcome")


class Field(NamedTuple):
    # A property, an element's path in EFG, or a field's path in DPLA's JSON.
    name: str
    subject: Term
    predicate: Term
    value: Term

    @property
    def statement(self) -> Statement:
        return self[1:]


def source_fields(profile: Profile, record: Record) -> list[Field]:
    """In XML or JSON that is no RDF, what only holds the graph together is no value."""
    if profile.entry.get("syntax") == "efg" and (paths := element_paths(record.graph)):
        return _named(record.graph, paths)
    if profile.token == "dpla" and is_from_api(record):
        return [Field(path, *statement) for statement, path in field_paths(record).items()]
    return [Field(short_name(s[1]), *s) for s in terms.statements_of(record.graph)]


def written_fields(profile: Profile, statements: list[Statement]) -> list[Field]:
    if profile.entry.get("syntax") == "efg":
        graph = terms.graph_of(statements)
        return _named(graph, element_paths(graph))
    return [Field(short_name(s[1]), *s) for s in statements]


def as_reported(
    record: Record, fates: Iterable[tuple[Field, Outcome]]
) -> Iterator[tuple[Field, Outcome]]:
    """A spreadsheet's values are compared by property, and then named by their columns' fields."""
    if record.profile != words.PROFILE:
        yield from fates
        return
    kinds = {subject: kind_of(pairs) for subject, pairs in record.graph.items()}
    for field, fate in fates:
        name = fields_behind(kinds[field.subject], field.predicate)
        yield field._replace(name=name or field.name), fate


def _named(graph: Graph, paths: dict[tuple[Term, Term], str]) -> list[Field]:
    return [Field(paths[s[:2]], *s) for s in terms.statements_of(graph) if s[:2] in paths]
