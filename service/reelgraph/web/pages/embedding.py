"""The schema.org that a page embeds."""

from typing import Any

from reelgraph.catalogue.index.cards import Properties
from reelgraph.catalogue.reader import Resource
from reelgraph.formats.writers import as_jsonld
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import CLASS_OF_KIND, TYPE, term
from reelgraph.views.pieces import abridged, has_view
from reelgraph.views.view import Piece, view_of
from reelgraph.web.pages.display import display
from reelgraph.web.site import site, snapshot

_TOKEN = "schema"
# A page stays small however many objects a film has. The schema document has them all.
_VALUES = 24
_NAMING = {"work": term("rdaw:P10223"), "object": term("dc:title")}
_PREFERRED, _MEDIA = term("skos:prefLabel"), term("edm:type")


def object_schema(record: Record, context: Graph) -> dict[str, Any] | None:
    return _embedded(Piece(record, context)) if _TOKEN in site().profiles else None


def entity_schema(resource: Resource, own: Properties) -> dict[str, Any] | None:
    profiles = site().profiles
    if _TOKEN not in profiles or not has_view(profiles[_TOKEN], resource):
        return None
    pairs = [(p, o) for p, values in own.items() for o in values[:_VALUES]]
    display().fetch(o for p, o in pairs if p != TYPE and o[0] == "<")
    return _embedded(abridged(snapshot(), resource, pairs, _from_card))


def _embedded(piece: Piece) -> dict[str, Any]:
    return as_jsonld(view_of(site().profiles[_TOKEN], piece).statements())


def _from_card(node: Term) -> list[Statement]:
    card = display().card(node)
    if card is None:
        return []
    naming = _NAMING.get(card.kind, _PREFERRED)
    statements = [(node, naming, label) for label in card.labels.split("\n") if label]
    statements += [(node, TYPE, CLASS_OF_KIND[card.kind])] if card.kind in CLASS_OF_KIND else []
    return statements + ([(node, _MEDIA, terms.literal(card.media))] if card.media else [])
