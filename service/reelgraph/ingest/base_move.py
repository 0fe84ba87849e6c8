"""Moving a catalogue's minted IRIs to another base.

Files are read again under the new base, so a delivered IRI stays as it was delivered. Only what
cannot be read again is moved by the way its IRIs begin.
"""

from typing import NamedTuple

from reelgraph.catalogue.filmography.minted import minted_kind
from reelgraph.model.genres import genre_at
from reelgraph.model.records import Finding
from reelgraph.model.terms import Graph, Term


class BaseMove(NamedTuple):
    old: str
    new: str

    @property
    def is_one(self) -> bool:
        return self.old != self.new

    def term(self, term: Term, dataset: str) -> Term:
        is_minted = term.startswith(f"<{self.old}{dataset}/")
        return f"<{self.new}{term[len(self.old) + 1 :]}" if is_minted else term

    def in_any(self, term: Term, datasets: list[str]) -> Term:
        """For a term that another dataset, or the filmography, may have minted."""
        if minted_kind(self.old, term) or genre_at(term, self.old):
            return f"<{self.new}{term[len(self.old) + 1 :]}"
        return next((moved for d in datasets if (moved := self.term(term, d)) != term), term)

    def undone(self, term: Term, dataset: str) -> Term:
        return BaseMove(self.new, self.old).term(term, dataset)

    def graph(self, graph: Graph, dataset: str) -> Graph:
        moved = {
            self.term(subject, dataset): [(p, self.term(o, dataset)) for p, o in pairs]
            for subject, pairs in graph.items()
        }
        return dict(sorted(moved.items()))

    def finding(self, finding: Finding, dataset: str) -> Finding:
        focus, value, after = (
            self.term(term, dataset) for term in (finding.focus, finding.value, finding.after)
        )
        return finding._replace(focus=focus, value=value, after=after)

    def has_moved(self, before: Graph, after: Graph, dataset: str) -> bool:
        """Whether a record had a minted IRI."""
        gone = _nodes(before) - _nodes(after)
        return any(self.term(node, dataset) != node for node in gone)


def _nodes(graph: Graph) -> set[Term]:
    return graph.keys() | {o for pairs in graph.values() for _, o in pairs}
