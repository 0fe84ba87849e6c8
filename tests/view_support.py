"""Reading what a profile makes of a record."""

from reelgraph.model import terms
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from reelgraph.views.amendments import NO_AMENDMENTS
from reelgraph.views.rendering import render_many
from reelgraph.views.view import Piece, statements_of, view_of


def record_views(profile, pieces):
    return statements_of([view_of(profile, piece) for piece in pieces])


def record_view(profile, record):
    return view_of(profile, Piece(record, {})).statements()


def render(profile, record, context, defaults):
    amendments = NO_AMENDMENTS._replace(defaults=defaults)
    return render_many(profile, [Piece(record, context)], amendments)[0]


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
