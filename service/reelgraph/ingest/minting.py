"""Stable IRIs for relative identifiers and blank nodes. No file name or place goes into them.

work/faust   means the same in every file of a dataset:  <dataset>/work/faust
#123         as a record's subject, likewise:            <dataset>/~123
#agent       is one record's own name for something:     <dataset>/~123/~agent
_:b          gets a digest of what is said about it:     <dataset>/~123/~~b-5f0c…
"""

import re
from collections import Counter

from reelgraph.formats.document import Document
from reelgraph.formats.registry import reader_of
from reelgraph.ingest.splitting import Draft
from reelgraph.model import iris, terms
from reelgraph.model.records import digest_of
from reelgraph.model.repairs import fault, repair
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import WEB_LINKS, labels_of, term

# Names that every record of a delivery may give its own subject.
_GENERIC = re.compile(
    r"<#?(|(provided)?cho|object|objekt|item|record|this|it|me|id|(source)?resource|agg|"
    r"aggregation|work|werk|film|agent|person|place|concept|event)[_-]?[01]?>",
    re.IGNORECASE,
)
_DISTINGUISHING = [term(name) for name in ("dc:identifier", "edm:isShownAt", "edm:isShownBy")]
_RELATIVE = re.compile(r"_|<(?![A-Za-z][A-Za-z0-9+.-]*:)").match


class Minter:
    """Mints for the records of one document, which agree on what they share."""

    def __init__(self, namespace: str, document: Document) -> None:
        self.namespace = namespace
        self.whole = whole = document.graph
        self.places = document.places
        reader = reader_of(document.syntax)
        self.is_repair = reader is None or reader.has_iris
        # The relative identifier for which each IRI was minted.
        self.delivered: dict[Term, Term] = {}
        self.minted: dict[Term, Term] = {}
        self.twins: Counter[str] = Counter()
        # A dump repeats its entities in record after record, and mostly has nothing to mint.
        self.is_needed = any(map(_RELATIVE, whole)) or any(
            _RELATIVE(o) for pairs in whole.values() for _, o in pairs if o not in whole
        )

    def mint(self, draft: Draft) -> None:
        if not self.is_needed and not _RELATIVE(draft.subject):
            return
        nodes = [t for s, pairs in draft.graph.items() for t in (s, *(o for _, o in pairs))]
        unnamed = list(dict.fromkeys(filter(_RELATIVE, [draft.subject, *nodes])))
        if not unnamed:
            return
        if unnamed[0] == draft.subject:
            self.minted[draft.subject] = terms.iri(self.namespace + self._record_path(draft))
            scope = self.minted[draft.subject][1:-1]
        else:
            scope = self.namespace + _short(draft.subject)
        for node in unnamed:
            if node not in self.minted:
                self.minted[node] = terms.iri(self._address(node, draft, scope))
        new = {node: self.minted[node] for node in unnamed}
        for subject, pairs in draft.graph.items():
            draft.findings.extend(
                fault("relative-link", subject, p, o)
                for p, o in pairs
                if p in WEB_LINKS and o in new
            )
        draft.findings = [
            f._replace(focus=new.get(f.focus, f.focus), value=_unlabelled(f.value))._replace(
                after=new.get(f.after, f.after)
            )
            for f in draft.findings
        ]
        for node, minted in new.items():
            is_nameless = terms.is_blank(node) or node == "<>"
            rule = "blank-node" if is_nameless else "relative-identifier"
            self.places.renamed(node, minted)
            if self.is_repair:
                draft.findings.append(repair(rule, minted, "", _unlabelled(node), minted))
                self.delivered[minted] = _unlabelled(node)
        draft.subject = new.get(draft.subject, draft.subject)
        draft.graph = _renamed(draft.graph, new)

    def _record_path(self, draft: Draft) -> str:
        subject = draft.subject
        is_generic = _GENERIC.fullmatch(subject) and (draft.is_alone or subject == "<>")
        path = "" if terms.is_blank(subject) else iris.as_path(subject[1:-1])
        if path and not (is_generic and subject.startswith(("<#", "<>"))):
            return path
        # It has no name of its own, so it is known by the first thing that tells it apart.
        for predicate in _DISTINGUISHING:
            found = [o for pairs in draft.graph.values() for p, o in pairs if p == predicate]
            if found and not _RELATIVE(min(found)):
                labels = [] if predicate in WEB_LINKS else self._providers(draft)
                return f"{path or 'record'}-{_short(min(found), *labels)}"
        return f"{path or 'record'}-{self._content(subject)}"

    def _providers(self, draft: Draft) -> list[Term]:
        """The data provider, since two archives may both number their objects from 1."""
        provider = term("edm:dataProvider")
        found = (o for pairs in draft.graph.values() for p, o in pairs if p == provider)
        return sorted(o for o in found if not _RELATIVE(o))

    def _address(self, node: Term, draft: Draft, scope: str) -> str:
        if terms.is_blank(node) or not iris.as_path(node[1:-1]):
            address = f"{scope}/~~b-{self._content(node)}"
            self.twins[address] += 1
            return address if self.twins[address] == 1 else f"{address}-{self.twins[address]}"
        path = iris.as_path(node[1:-1])
        is_local = node.startswith("<#") and (node in draft.graph or _GENERIC.fullmatch(node))
        if not is_local:
            return self.namespace + path
        if draft.is_alone:
            return f"{scope}/{path}"
        # The records of a dump share it, and another dump may mean someone else by it.
        labels = labels_of(self.whole.get(node, []))
        return f"{self.namespace}{path}-{_short(*labels) if labels else self._content(node)}"

    def _content(self, node: Term, depth: int = 3) -> str:
        """A digest of the node's description that does not depend on blank node labels."""
        said = (
            f"{p} {(self._content(o, depth - 1) if depth else '') if o[0] == '_' else o}"
            for p, o in self.whole.get(node, ())
        )
        return _short(*sorted(set(said)))


def _short(*parts: str) -> str:
    return digest_of(*parts).hex()[:16]


def _unlabelled(node: Term) -> Term:
    """A parser's blank node labels differ from run to run."""
    return '"[]"' if node.startswith("_") else node


def _renamed(graph: Graph, new: dict[Term, Term]) -> Graph:
    renamed: Graph = {}
    for subject, pairs in graph.items():
        moved = [(p, new.get(o, o)) for p, o in pairs]
        renamed.setdefault(new.get(subject, subject), []).extend(moved)
    return renamed
