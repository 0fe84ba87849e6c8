"""Cutting a document in the RDF form of EFG into its records, one for each entity."""

from dataclasses import replace

from reelgraph.formats.document import Document
from reelgraph.formats.efg.elements import (
    ENTITIES,
    POSITION,
    ROWS,
    TARGET,
    TEXT,
    Row,
    efg,
    with_fragment,
)
from reelgraph.model import terms
from reelgraph.model.records import Finding
from reelgraph.model.repairs import repair
from reelgraph.model.terms import Graph, Term, values
from reelgraph.model.vocabulary import PREFIXES, TYPE

_EFG = "<" + PREFIXES["efg"]
_CLASSES = {efg(cls): cls for cls in ROWS}
_ROOTS = {efg(cls) for cls in ENTITIES.values()}


def efg_records(document: Document) -> list[Document]:
    """A document for each EFG entity, and one for whatever else there is."""
    graph = document.graph
    if document.subject or document.unreadable:
        return [document]
    roots = {s: o for s, pairs in graph.items() for p, o in pairs if o in _ROOTS and p == TYPE}
    if not roots:
        return [document]
    records = []
    for root, cls in roots.items():
        cutter = _Cutter(graph)
        cutter.take(root, _CLASSES[cls])
        record = replace(document, graph=cutter.taken, findings={}, profile="efg")
        record.subject = _video_of(cutter.taken, root) or root
        noted = (f for subject in cutter.taken for f in document.findings.get(subject, ()))
        for finding in (*noted, *cutter.findings):
            record.note(finding)
        records.append(record)
    for finding in document.findings.get("", ()):
        records[0].note(finding)
    taken = {subject for record in records for subject in record.graph}
    rest = {subject: pairs for subject, pairs in graph.items() if subject not in taken}
    findings = {subject: found for subject, found in document.findings.items() if subject in rest}
    return [*records, replace(document, graph=rest, findings=findings)] if rest else records


def _video_of(graph: Graph, creation: Term) -> Term:
    """As in XML, a record that was written for a video is that video's."""
    manifestations = values(graph, creation, efg("manifestation"))
    if len(manifestations) == 1:
        for item in values(graph, manifestations[0], efg("item")):
            if manifestations[0] == terms.iri(with_fragment(item[1:-1], "manifestation")):
                return item
    return ""


class _Cutter:
    """Keeps of EFG's terms what EFG XML can hold, so that both forms say the same."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.taken: Graph = {}
        self.findings: list[Finding] = []

    def take(self, node: Term, cls: str, has_language: bool = False) -> None:
        rows = {row.property: row for row in ROWS[cls].values()}
        has_language = "@lang" in ROWS[cls] or (has_language and cls == "Term")
        derived = {"Name": POSITION}.get(cls, TARGET if cls.endswith("Relation") else "")
        kept = self.taken[node] = [(TYPE, efg(cls))]
        for p, o in dict.fromkeys(self.graph[node]):
            if not p.startswith(_EFG) or p == derived:
                kept.append((p, o))
            elif p not in rows or not self._fits(rows[p], o, kept):
                self.findings.append(repair("efg-misplaced", node, p, o))
            elif terms.language(o) and not (p == TEXT and has_language):
                kept.append((p, terms.literal(terms.text(o))))
                self.findings.append(repair("language-tag", node, p, o, kept[-1][1]))
            else:
                kept.append((p, o))
                if rows[p].cls and o not in self.taken:
                    self.take(o, rows[p].cls, has_language)
        if kept.count(kept[0]) > 1:
            del kept[0]

    def _fits(self, row: Row, value: Term, kept: list[tuple[Term, Term]]) -> bool:
        if row.cls:
            classes = {_CLASSES.get(cls, row.cls) for cls in values(self.graph, value, TYPE)}
            return value in self.graph and classes <= {row.cls}
        if terms.is_blank(value) or (row.spellings and terms.text(value) not in row.spellings):
            return False
        return row.is_element() or all(p != row.property for p, _ in kept)
