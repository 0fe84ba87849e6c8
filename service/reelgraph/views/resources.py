"""One resource's document, asked for by its IRI."""

from collections.abc import Callable
from typing import NamedTuple

from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.lookup import forms_of, look_up
from reelgraph.catalogue.reader import Ledger, Resource, Snapshot
from reelgraph.errors import UsageError
from reelgraph.mapping.construct import STEP
from reelgraph.model import iris, terms
from reelgraph.model.terms import Statement
from reelgraph.profiles.registry import Profile, Registry
from reelgraph.profiles.syntaxes import syntax_of
from reelgraph.views.nodes import node_statements
from reelgraph.views.pieces import delivered, for_document, has_view
from reelgraph.views.view import View, statements_of, view_of

_VIDEOS = ("encoding", "trailer", "hasPart")


class ResourceDocument(NamedTuple):
    """A document that has not been made yet: its views, and how they become one."""

    views: list[View]
    merge: Callable[[list[list[Statement]]], list[Statement]] | None = None

    def statements(self) -> list[Statement]:
        if self.merge:
            return self.merge(statements_of(self.views))
        return list(dict.fromkeys(each for view in self.views for each in view.statements()))


def document_of(
    ledger: Ledger, profile: Profile | None, resource: Resource, most_values: int | None = None
) -> ResourceDocument:
    """`most_values` shortens each property of a node of the filmography."""
    merge = syntax_of(profile).merge if profile and resource.kind == "work" else None
    is_object = (resource.entry or resource).kind == "object"
    wants_node = not is_object and (profile is None or profile.shows_filmography or merge)
    node = ledger.filmography.node(resource.subject) if wants_node else None
    if node and profile and merge:
        return ResourceDocument(_with_videos(ledger, profile, resource, node), merge)
    views = []
    if node:
        ntriples = terms.to_ntriples(node_statements(ledger, node, most_values))
        views.append(View((), ntriples, node.subject))
    if not (node and profile):
        views.append(view_of(profile, for_document(ledger, profile, resource)))
    return ResourceDocument(views)


def _with_videos(ledger: Ledger, profile: Profile, resource: Resource, node: Node) -> list[View]:
    """The film with its archives, then each of its videos, for a syntax that nests them in it."""
    piece = for_document(ledger, profile, resource)
    own = piece.record.graph[resource.subject]
    # Of a film that several archives describe, those whose objects this description has.
    linked = {o for _, o in own}
    holdings = [h for h in node.holdings if h.object in linked] or node.holdings
    names = ledger.filmography.names(a for holding in holdings for a in holding.archives)
    own += [(f"{STEP}heldBy>", terms.literal(name)) for name in sorted(set(names.values()))]
    views = [view_of(profile, piece)]
    for holding in node.holdings:
        video = rules.OBJECTS.get(holding.relation) in _VIDEOS and ledger.resource(holding.object)
        entry = video.entry if video else None
        # One that came in this profile lies in its own film's record.
        if entry and entry.kind == "object" and entry.profile != profile.token:
            views.append(view_of(profile, delivered(ledger, entry)))
    return views


def description(
    snapshot: Snapshot, profiles: Registry, iri: str, token: str | None
) -> list[Statement]:
    """The view in the profile that is asked for, else in the one that the resource came in."""
    resource = _resource(snapshot, iri)
    offered = {profile.token: profile for profile in profiles if has_view(profile, resource)}
    if token is not None and profiles[token].token not in offered:
        choices = f"Use {', '.join(offered)}." if offered else "Leave the profile out."
        raise UsageError(f"The profile {token} has no view of {iri}. {choices}")
    chosen = offered.get(token or resource.profile) or next(iter(offered.values()), None)
    return document_of(snapshot, chosen, resource).statements()


def _resource(snapshot: Snapshot, iri: str) -> Resource:
    forms = forms_of(iri.strip().removeprefix("<").removesuffix(">"))
    if not iris.is_absolute(forms[0]) or not iris.is_valid(forms[0]):
        raise UsageError(f"{iri!r} is not a full IRI.")
    return look_up(snapshot, iri, forms)
