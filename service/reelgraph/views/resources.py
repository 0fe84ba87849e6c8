"""One resource's document, asked for by its IRI."""

from reelgraph.catalogue.lookup import forms_of, look_up
from reelgraph.catalogue.reader import Resource, Snapshot
from reelgraph.errors import UsageError
from reelgraph.model import iris
from reelgraph.model.terms import Statement
from reelgraph.profiles.registry import Profile, Registry
from reelgraph.views.pieces import for_document, has_view
from reelgraph.views.view import View, view_of


def document_view(snapshot: Snapshot, profile: Profile | None, resource: Resource) -> View:
    return view_of(profile, for_document(snapshot, profile, resource))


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
    return document_view(snapshot, chosen, resource).statements()


def _resource(snapshot: Snapshot, iri: str) -> Resource:
    forms = forms_of(iri.strip().removeprefix("<").removesuffix(">"))
    if not iris.is_absolute(forms[0]) or not iris.is_valid(forms[0]):
        raise UsageError(f"{iri!r} is not a full IRI.")
    return look_up(snapshot, iri, forms)
