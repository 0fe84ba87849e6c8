"""A record's values under the names that its file gives them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from reelgraph.formats import registry
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import kind_of, short_name
from reelgraph.profiles.registry import Profile
from reelgraph.profiles.syntaxes import syntax_of, writer_of
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.origins import fields_behind

Outcome = TypeVar("Outcome")


class Field(NamedTuple):
    # A property, or the path of an element or field in a syntax that is not RDF.
    name: str
    subject: Term
    predicate: Term
    value: Term

    @property
    def statement(self) -> Statement:
        return self[1:]


def source_fields(profile: Profile, record: Record) -> list[Field]:
    """In XML or JSON that is no RDF, what only holds the graph together is no value."""
    writer = writer_of(profile)
    if writer and writer.paths and (paths := writer.paths(record.graph)):
        return _named(record.graph, paths)
    for reader in registry.readers():
        is_own = reader.profile == profile.token
        if is_own and reader.field_paths and (found := reader.field_paths(record)) is not None:
            return [Field(path, *statement) for statement, path in found.items()]
    return [Field(short_name(s[1]), *s) for s in terms.statements_of(record.graph)]


def written_fields(profile: Profile, statements: list[Statement]) -> list[Field]:
    if paths_in := syntax_of(profile).paths:
        graph = terms.graph_of(statements)
        return _named(graph, paths_in(graph))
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
