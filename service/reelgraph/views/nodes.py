"""A node of the filmography as a document: its statements, and what its links lead to."""

from collections import Counter

from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.statements import class_and_name, pairs_of
from reelgraph.catalogue.reader import Ledger
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import TYPE, term

_NO_NODES = (TYPE, term("schema:sameAs"), term("void:inDataset"))


def node_statements(ledger: Ledger, node: Node, most_values: int | None = None) -> list[Statement]:
    """With the class and name of all that it links to. `most_values` is for each property."""
    statements, counts = [], Counter[Term]()
    for p, o in pairs_of(node, ledger.base_iri):
        counts[p] += 1
        if most_values is None or counts[p] <= most_values:
            statements.append((node.subject, p, o))
    links = dict.fromkeys(o for _, p, o in statements if o[0] == "<" and p not in _NO_NODES)
    links.pop(node.subject, None)
    if not links:
        return statements
    held = {holding.object for holding in node.holdings}
    # A video that was joined to a film stands for that film, whose name is not the video's.
    found = {s: n for s, n in ledger.filmography.nodes(links).items() if n.subject == s}
    found |= ledger.filmography.objects(held & links.keys() - found.keys())
    return statements + [
        (s, p, o) for s in links if s in found for p, o in class_and_name(found[s])
    ]
