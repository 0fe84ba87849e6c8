"""The table of EFG's elements in `queries/efg/elements.toml`, for the reader and the writer."""

import tomllib
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph import assets
from reelgraph.errors import UsageError
from reelgraph.model import terms
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import TYPE, term

_TABLE = tomllib.loads((assets.QUERIES / "efg" / "elements.toml").read_text("utf-8"))

NAMESPACE: str = _TABLE["namespace"]
ENTITIES: dict[str, str] = _TABLE["entities"]
TARGETS: dict[str, str] = _TABLE["targets"]
ONCE = frozenset(_TABLE["once"])
# What EFG's own records give as the language of a text that has none.
NO_LANGUAGE = "n/a"


def efg(name: str) -> Term:
    return term(f"efg:{name}")


TEXT, IDENTIFIER, TARGET, POSITION = map(efg, ("text", "identifier", "target", "position"))


class Row(NamedTuple):
    """An element, attribute or text, by its path from the element of its class."""

    path: str
    property: Term
    # Of the resource that it becomes. Empty for a literal.
    cls: str
    is_required: bool
    # For a closed list: the value of each spelling, in small letters.
    spellings: dict[str, str]

    def is_element(self) -> bool:
        return "@" not in self.path and self.path != "."

    def is_boolean(self) -> bool:
        return "true" in self.spellings


def _rows(table: dict[str, str]) -> Iterator[Row]:
    for path, entry in table.items():
        if path.startswith("+"):
            yield from _rows(_TABLE["groups"][path[1:]])
            continue
        name, _, cls = entry.rstrip("!").partition(" ")
        closed = _TABLE["closed"].get(name, {})
        spellings = {word: value for value, words in closed.items() for word in (value, *words)}
        yield Row(path, efg(name) if name else "", cls, entry.endswith("!"), spellings)


ROWS: dict[str, dict[str, Row]] = {
    cls: {row.path: row for row in _rows(table)} for cls, table in _TABLE["classes"].items()
}


def with_fragment(reference: str, name: str) -> str:
    """The identifier of something inside a record. The views derive theirs alike."""
    return f"{reference}{'-' if '#' in reference else '#'}{name}"


def is_entity(cls: str) -> bool:
    """Whether it has an identifier of its own, as manifestations and items do too."""
    return "identifier*" in ROWS.get(cls, ())


_ELEMENTS = {efg(cls): name for name, cls in ENTITIES.items()}


def root_of(graph: Graph, subject: Term) -> Term:
    """The subject's entity. For an item, that is the creation around it."""
    root = next((s for s in (subject, *sorted(graph)) if element_of(graph, s)), None)
    if root is None:
        raise UsageError(f"{terms.text(subject)} is no entity of EFG, so it has no EFG XML.")
    return root


def element_of(graph: Graph, node: Term) -> str:
    """The name under efgEntity, or nothing if the node cannot stand there."""
    return min(
        (_ELEMENTS[o] for o in terms.values(graph, node, TYPE) if o in _ELEMENTS), default=""
    )
