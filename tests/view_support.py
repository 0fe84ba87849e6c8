"""Reading what a profile makes of a record."""

from reelgraph.model import terms
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from reelgraph.views.rendering import render


def at(graph, path, start="p1"):
    """The texts at the end of a path of properties. A start without a colon is at example.org."""
    found = [terms.iri(start if ":" in start else f"https://example.org/{start}")]
    for name in path.split():
        found = [o for s in found for o in terms.values(graph, s, term(name))]
    return sorted(map(terms.text, found))


def written(record, token):
    """The record's view, which must conform to the profile."""
    rendering = render(registry()[token], record, {}, {})
    assert rendering.reasons == []
    return terms.graph_of(rendering.statements)
