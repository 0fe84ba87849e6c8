"""What a format's folder can declare. `registry` says in which module each declaration stands."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

from reelgraph.model.terms import Graph, Statement, Term

# Whatever writes RDF imports this module, so it loads nothing that only reading needs.
if TYPE_CHECKING:
    from lxml.etree import _Element as Element

    from reelgraph.errors import InputError
    from reelgraph.formats.document import Document
    from reelgraph.model.dates import Notation
    from reelgraph.model.records import Finding, Record, Skipped, Source
    from reelgraph.model.roles import Role

Items: TypeAlias = "Iterable[Document | Skipped | InputError]"
# The classes in their order, each with its properties in theirs.
Layout: TypeAlias = Mapping[Term, Sequence[Term]]


class SyntaxReader(NamedTuple):
    """A syntax that is not RDF. It is asked once a file is decoded and parsed, within limits."""

    # The `syntax` and the `profile` of its documents.
    syntax: str
    profile: str
    # What a JSON value holds, or None if it is in another syntax.
    from_json: Callable[[Source, Any], Items | None] | None = None
    # The records in an element, also inside OAI-PMH. Empty if it is in another syntax.
    from_xml: Callable[[Source, Element], list[Document]] | None = None
    # The local name of a record's element. With it, a large file is read record by record.
    xml_record: str = ""
    # Without IRIs in the syntax, minting them is no repair.
    has_iris: bool = True
    # Gives a record's findings the file's names in place of properties.
    name_findings: Callable[[Record], None] | None = None
    # The file's name for each value, for the loss report. None if the record came as RDF.
    field_paths: Callable[[Record], dict[Statement, str] | None] | None = None
    paths_need_findings: bool = False
    # A relation gives only an agent's name, so that the rest comes from the agent's own record.
    relations_only_name: bool = False


class Target(Protocol):
    """What a writer knows of the profile that it writes."""

    @property
    def token(self) -> str: ...

    @property
    def layout(self) -> Layout: ...


class File(NamedTuple):
    subject: Term
    statements: list[Statement]
    # What it names in a note and not in a relation, because that has no file.
    unlinked: list[Term]


class Files(Protocol):
    """The files of one delivery."""

    def add(self, statements: list[Statement], subject: Term) -> Term:
        """Take a valid view. Gives the subject of the file that it goes into."""

    def wanted(self) -> list[Term]:
        """What the views link to, and was neither added nor wanted before."""

    def finished(self, *, is_last: bool) -> Iterator[File]:
        """The files that no later view can change, each once."""


class SyntaxWriter(NamedTuple):
    # As `syntax` in `profile.toml` gives it.
    syntax: str
    extension: str
    media_type: str
    # From the profile, the statements of a view or a `File`, and their subject.
    write: Callable[[Target, list[Statement], Term], bytes]
    is_rdf: bool = False
    # For a delivery that is not one file for each view.
    files: Callable[[], Files] | None = None
    # The name in the file of each subject's property, for the loss report. Classes have none.
    paths: Callable[[Graph], dict[tuple[Term, Term], str]] | None = None
    # Where a film's videos lie inside it: its document, from its own view and then theirs.
    merge: Callable[[list[list[Statement]]], list[Statement]] | None = None


class Repair(NamedTuple):
    rule: str
    # The value as it should be. "" takes it out.
    mend: Callable[[Term], Term]
    # The prefixed names of the properties whose values it mends.
    properties: str
    # For a value that it leaves as it is: the rule that the value breaks, or "".
    fault: Callable[[Term], str] | None = None


class Dialect(NamedTuple):
    """What a format's RDF has beyond plain statements. Any RDF file may have it."""

    # Rewrites the elements under `rdf:RDF` before they are parsed.
    mend_rdfxml: Callable[[Document, Element], None] = lambda *_: None
    # The nodes that a delivery has as a link with `rdfs:label`, each with that link and label.
    labelled_links: Callable[[list[Statement]], dict[Term, tuple[Term, Term]]] = lambda _: {}
    # From a subject, property, link and the link's text: the repair, if the link is a literal.
    link_as_literal: Callable[[Term, Term, Term, str], Finding | None] = lambda *_: None
    # By the name under `repairs` in `profile.toml`.
    repairs: Mapping[str, Sequence[Repair]] = MappingProxyType({})


class Values(NamedTuple):
    """A format's own ways of writing a value. They are known in every profile."""

    # By local name, the `fn:` functions from text to text.
    functions: Mapping[str, Callable[..., str | None]] = MappingProxyType({})
    # By the second argument of `fn:roleIn`, a role's property or its name as a literal.
    roles: Mapping[str, Callable[[Role], Term | None]] = MappingProxyType({})
    dates: Sequence[Notation] = ()
    # For the loss report: the address of the rights that a wording names,
    rights: Callable[[str], str | None] | None = None
    # the paths that hold a relation's type, and what such a type means.
    relation_paths: re.Pattern[str] | None = None
    relation_meanings: Callable[[str], Iterable[str]] | None = None
