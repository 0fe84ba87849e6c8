"""The links that FID DK writes with a wording in `rdfs:label`. `uncertain` reads them."""

from reelgraph.model import terms
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import TYPE, term

# From the node that has the wording to the place or period that was linked.
STANDS_FOR = "<https://reelgraph.example/ontology/fiddk#standsFor>"
PLACES = frozenset(
    term(name)
    for name in (
        "dcterms:spatial edm:currentLocation edm:happenedAt rdau:P60162 rdau:P60163 rdau:P60592 "
        "rdau:P60594"
    ).split()
)
# These take a place among other things, so their node gets no class.
OPEN = frozenset(
    term(name)
    for name in (
        "dc:coverage dc:subject dcterms:hasPart dcterms:isPartOf edm:hasMet edm:isNextInSequence"
    ).split()
)
_PREFERRED = term("skos:prefLabel")


def labelled_links(statements: list[Statement]) -> dict[Term, tuple[Term, Term]]:
    """The nodes that FID DK writes as a link with `rdfs:label`, each with that link and label.

    A date is not among them: it is written as its `edm:TimeSpan`.
    """
    nodes = {s for s, p, o in statements if p == STANDS_FOR and terms.is_iri(o)}
    if not nodes:
        return {}
    linked = {o for _, p, o in statements if p in PLACES or p in OPEN}
    found = {}
    for node, pairs in terms.graph_of(s for s in statements if s[0] in nodes & linked).items():
        said = sorted({pair for pair in pairs if pair[0] != TYPE})
        # The node that a document is about, or that has more to say, keeps its own element.
        if [p for p, _ in said] == [_PREFERRED, STANDS_FOR] and node != statements[0][0]:
            found[node] = (said[1][1], said[0][1])
    return found
