"""Writing the RDF form of an EFG entity as EFG XML 3.2.07."""

import re
from collections.abc import Iterator
from functools import cache

from reelgraph.formats.efg.delivery import EfgDelivery, film_with_videos
from reelgraph.formats.efg.elements import (
    ENTITIES,
    IDENTIFIER,
    NAMESPACE,
    NO_LANGUAGE,
    ONCE,
    POSITION,
    ROWS,
    TEXT,
    Row,
    efg,
    element_of,
    root_of,
)
from reelgraph.formats.efg.paths import element_paths
from reelgraph.formats.interface import SyntaxWriter
from reelgraph.formats.rdfxml_writer import XML_DECLARATION, xml_attribute, xml_text
from reelgraph.model import terms
from reelgraph.model.terms import Graph, Statement, Term, values

_TERM = efg("term")
_NUMBER = re.compile(r"([0-9]{1,9})")


def write_efg(statements: list[Statement], subject: Term) -> bytes:
    """The subject's entity. For an item, that is the creation around it."""
    graph = terms.graph_of(statements)
    root = root_of(graph, subject)
    name = element_of(graph, root)
    lines = _Writer(graph).element(name, root, ENTITIES[name], "  ")
    return (
        f'{XML_DECLARATION}<efgEntity xmlns="{NAMESPACE}">\n{"".join(lines)}</efgEntity>\n'.encode()
    )


@cache
def _rows_under(cls: str, prefix: str) -> list[Row]:
    return [row for row in ROWS[cls].values() if row.path.startswith(prefix)]


class _Writer:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def element(self, name: str, node: Term, cls: str, indent: str) -> Iterator[str]:
        rows = ROWS[cls]
        if any(r.is_required and r.spellings and not self._texts(node, r) for r in rows.values()):
            # The schema takes no empty value here, and the shapes report the gap.
            return
        start = f"{indent}<{name}{self._attributes(node, cls, '@')}"
        if "." in rows:
            yield f"{start}>{xml_text(''.join(self._texts(node, rows['.'])[:1]))}</{name}>\n"
            return
        stated = {p for p, _ in self.graph[node]}
        inside = [
            line
            for row in rows.values()
            if (row.property in stated or row.is_required) and row.is_element()
            for line in self._children(node, cls, row, indent + "  ")
        ]
        if not inside and cls == "Keywords":
            inside = [f"{indent}  <term/>\n"]
        yield f"{start}>\n{''.join(inside)}{indent}</{name}>\n"

    def _children(self, node: Term, cls: str, row: Row, indent: str) -> Iterator[str]:
        name, limit = row.path.rstrip("*"), 1 if cls in ONCE else None
        if row.cls:
            parts = [o for o in values(self.graph, node, row.property) if o in self.graph]
            for part in sorted(parts, key=self._rank)[:limit] if parts[1:] else parts:
                yield from self.element(name, part, row.cls, indent)
            return
        for text in self._texts(node, row)[:limit] or [""] * row.is_required:
            attributes = self._attributes(node, cls, f"{name}/@")
            yield f"{indent}<{name}{attributes}>{xml_text(text)}</{name}>\n"

    def _attributes(self, node: Term, cls: str, prefix: str) -> str:
        written = ""
        for row in _rows_under(cls, prefix):
            texts = [self._language(node)] if row.path == "@lang" else self._texts(node, row)
            for text in texts[:1] or [""] * row.is_required:
                written += f" {row.path.removeprefix(prefix)}={xml_attribute(text)}"
        return written

    def _texts(self, node: Term, row: Row) -> list[str]:
        texts = list(dict.fromkeys(map(terms.text, values(self.graph, node, row.property))))
        if row.spellings:
            return [row.spellings[t.lower()] for t in texts if t.lower() in row.spellings]
        return texts

    def _language(self, node: Term) -> str:
        holders = [node, *values(self.graph, node, _TERM)]
        tags = {terms.language(o) for s in holders for o in values(self.graph, s, TEXT)}
        return (tags.pop() if len(tags) == 1 else "") or NO_LANGUAGE

    def _rank(self, part: Term) -> tuple[list[int], list[str], list[str]]:
        """Names by position, entities by identifier, the rest by the number in their IRI."""
        positions = map(terms.text, values(self.graph, part, POSITION))
        identifiers = map(terms.text, values(self.graph, part, IDENTIFIER))
        natural = [piece.zfill(9) for piece in _NUMBER.split(part[1:-1])]
        return [int(p) for p in positions if _NUMBER.fullmatch(p)], sorted(identifiers), natural


WRITER = SyntaxWriter(
    syntax="efg",
    extension="xml",
    media_type="application/xml",
    write=lambda _, statements, subject: write_efg(statements, subject),
    files=EfgDelivery,
    paths=element_paths,
    merge=film_with_videos,
)
