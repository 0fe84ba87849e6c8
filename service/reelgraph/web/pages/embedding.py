"""The schema.org that a page embeds."""

from typing import Any

from reelgraph.catalogue.reader import Resource
from reelgraph.formats.writers import as_jsonld
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph
from reelgraph.views.pieces import has_view
from reelgraph.views.resources import document_of
from reelgraph.views.view import Piece, view_of
from reelgraph.web.site import site, snapshot

_TOKEN = "schema"
# A page stays small however many objects a film has. The schema document has them all.
_VALUES = 24


def object_schema(record: Record, context: Graph) -> dict[str, Any] | None:
    if _TOKEN not in site().profiles:
        return None
    return as_jsonld(view_of(site().profiles[_TOKEN], Piece(record, context)).statements())


def entity_schema(resource: Resource) -> dict[str, Any] | None:
    profiles, now = site().profiles, snapshot()
    if _TOKEN not in profiles or not has_view(profiles[_TOKEN], resource):
        return None
    statements = document_of(now, profiles[_TOKEN], resource, _VALUES).statements()
    return as_jsonld(statements, base_iri=now.base_iri)
