"""The schema.org that a page embeds."""

from typing import Any

from reelgraph.catalogue.index.cards import Properties
from reelgraph.catalogue.index.lookup import first_listed
from reelgraph.catalogue.reader import Resource
from reelgraph.formats.writers import as_jsonld
from reelgraph.mapping.construct import construct
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import CLASS_OF_KIND, TYPE, term
from reelgraph.profiles.record_views import record_view, subject_first
from reelgraph.views.resources import has_view
from reelgraph.web.pages.display import display
from reelgraph.web.site import site

_TOKEN = "schema"
# A page stays small however many objects a film has. The schema document has them all.
_VALUES = 24
_NAMING = {"work": term("rdaw:P10223"), "object": term("dc:title")}
_PREFERRED, _MEDIA, _DIRECTOR = map(term, ("skos:prefLabel", "edm:type", "rdaw:P10066"))


def object_schema(record: Record, context: Graph) -> dict[str, Any] | None:
    profiles = site().profiles
    return as_jsonld(record_view(profiles[_TOKEN], record, context)) if _TOKEN in profiles else None


def entity_schema(resource: Resource, own: Properties) -> dict[str, Any] | None:
    profiles, subject = site().profiles, resource.subject
    if _TOKEN not in profiles or not has_view(profiles[_TOKEN], resource):
        return None
    statements = [(subject, p, o) for p, values in own.items() for o in values[:_VALUES]]
    neighbours = dict.fromkeys(o for _, p, o in statements if p != TYPE and o[0] == "<")
    display().fetch(neighbours)
    statements += [statement for node in neighbours for statement in _from_card(node)]
    # Having directed a film makes an agent a person.
    if film := first_listed(display().db, subject, _DIRECTOR):
        statements.append((film, _DIRECTOR, subject))
    view = construct(profiles[_TOKEN].entity_view, terms.to_ntriples(statements), subject)
    return as_jsonld(subject_first(view, subject))


def _from_card(node: Term) -> list[Statement]:
    card = display().card(node)
    if card is None:
        return []
    naming = _NAMING.get(card.kind, _PREFERRED)
    statements = [(node, naming, label) for label in card.labels.split("\n") if label]
    statements += [(node, TYPE, CLASS_OF_KIND[card.kind])] if card.kind in CLASS_OF_KIND else []
    return statements + ([(node, _MEDIA, terms.literal(card.media))] if card.media else [])
