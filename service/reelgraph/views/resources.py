"""A resource as a profile sees it."""

from functools import cache
from typing import NamedTuple

from reelgraph import assets
from reelgraph.catalogue.descriptions import neighbourhood, with_neighbours
from reelgraph.catalogue.reader import Resource, Snapshot
from reelgraph.errors import UsageError
from reelgraph.mapping.construct import MappingQuery, construct
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.terms import Statement, Term
from reelgraph.profiles.record_views import subject_first, view_input, view_queries
from reelgraph.profiles.registry import Profile, Registry


@cache
def hub_query(name: str) -> MappingQuery:
    return MappingQuery.read(assets.QUERIES / "hub" / f"{name}.rq")


def has_view(profile: Profile, resource: Resource) -> bool:
    return (resource.entry.kind if resource.entry else resource.kind) in profile.kinds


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
    return view_of(snapshot, chosen, resource).statements()


def _resource(snapshot: Snapshot, iri: str) -> Resource:
    escaped = iris.escape(iri.strip().removeprefix("<").removesuffix(">"))
    if not iris.is_absolute(escaped) or not iris.is_valid(escaped):
        raise UsageError(f"{iri!r} is not a full IRI.")
    subjects = [terms.iri(spelling) for spelling in (escaped, filmportal.canonical(escaped))]
    if resource := next(filter(None, map(snapshot.resource, subjects)), None):
        return resource
    if any(map(snapshot.is_gone, subjects)):
        raise UsageError(f"{iri} has been removed from this catalogue.")
    if subject := next(filter(snapshot.store.is_mentioned, subjects), None):
        return Resource(subject, "other", "", None)
    raise UsageError(f"This catalogue knows nothing about {iri}.")


class View(NamedTuple):
    """A view that has not been made yet: its queries, and all that they will read."""

    queries: tuple[MappingQuery, ...]
    ntriples: str
    subject: Term

    def statements(self) -> list[Statement]:
        return subject_first(construct(*self), self.subject)


def view_of(snapshot: Snapshot, profile: Profile | None, resource: Resource) -> View:
    """An object is its record. Anything else is all that the catalogue says of it.

    With no profile, the statements are the catalogue's, unmapped.
    """
    entry, subject = resource.entry, resource.subject
    if profile and entry and entry.kind == "object":
        if entry.parent and profile.token == entry.profile:
            entry = snapshot.entry(entry.parent)
        record = snapshot.record(entry)
        queries = view_queries(profile, profile.token == record.profile, record.kind == "object")
        return View(queries, *view_input(profile, record, snapshot.context(record)))
    if profile is None:
        known = terms.to_ntriples(with_neighbours(snapshot.db, subject))
        return View((hub_query("describe"),), known, subject)
    around = neighbourhood(snapshot.db, subject)
    if entry:
        # Its record has the parts that lie more than a step away.
        around += terms.statements_of(snapshot.record(entry).hub_graph())
    queries = view_queries(profile, profile.token == resource.profile, resource.kind == "object")
    return View(queries, terms.to_ntriples(around), subject)
