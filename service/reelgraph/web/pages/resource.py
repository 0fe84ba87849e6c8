"""The page of a film, an agent, an object, or anything else."""

from dataclasses import dataclass, replace

from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.cards import Card, Properties, properties_of
from reelgraph.catalogue.reader import Resource
from reelgraph.model import iris, terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import LABELS, TYPE, prefixed, term
from reelgraph.translation import languages
from reelgraph.web import links, requested
from reelgraph.web.pages import phrasing
from reelgraph.web.pages.credits import GENERAL, credits_of
from reelgraph.web.pages.display import Fact, Shown, display, page
from reelgraph.web.pages.embedding import entity_schema, object_schema
from reelgraph.web.pages.facts import LABELLED, ROLES, facts, for_visitor, once, terms_named
from reelgraph.web.pages.film import film_of
from reelgraph.web.pages.inner_nodes import InPlace, in_place
from reelgraph.web.pages.language import LABELS as WORDS
from reelgraph.web.pages.language import ontology_graph
from reelgraph.web.pages.node_properties import properties_of_node
from reelgraph.web.pages.objects import DeliveredObject, delivery_of
from reelgraph.web.pages.provenance import provenance_of
from reelgraph.web.pages.sections import Section, sections, without_listed
from reelgraph.web.representations import Choice
from reelgraph.web.site import snapshot

_TITLES, _MOST_AUTHORITIES, _MOST_SOURCES = 8, 20, 20
_OTHER_TITLE, _OTHER_NAME, _RIGHTS = terms_named("dcterms:alternative skos:altLabel edm:rights")
_TEXTS = terms_named("dc:description rdaGr2:biographicalInformation skos:definition skos:note")
_HAS_FILM = term("fpr:hasFilm")
_AUTHORITIES = terms_named("owl:sameAs skos:exactMatch")
_APART = {*LABELS, *_TEXTS, *_AUTHORITIES, *ROLES, *GENERAL, term("edm:type"), TYPE}
_DETAILS = [predicate for predicate in LABELLED if predicate not in _APART]
# Records take more from these than roles, such as the ISBN.
_FURTHER = ("<http://rdaregistry.info/Elements/u/", "<http://purl.org/ontology/bibo/")


@dataclass
class About:
    """What every kind of page says of its thing."""

    thing: Shown
    # In words.
    kind: str
    other_titles: list[Shown]
    texts: list[Shown]
    cast: list[Fact]
    crew: list[Fact]
    details: list[Fact]
    authorities: list[Shown]
    sections: list[Section]
    copies: list[Shown]
    events: list[Shown]


def resource_page(resource: Resource, choice: Choice) -> str:
    subject, entry = resource.subject, resource.entry
    node = snapshot().filmography.node(subject)
    delivery = None
    if resource.kind == "object" and entry:
        own, delivery, source = delivery_of(entry)
        schema = object_schema(source.record, source.context)
        node = node if node and node.kind == "film" else None
    else:
        own = _statements(resource)
        schema = entity_schema(resource)
    about = _about(
        resource, node, properties_of_node(node, subject, own) if node else own, delivery
    )
    film = film_of(node, subject, about.crew, about.details) if node and node.is_work else None
    return page(
        "work.html" if film else "object.html" if delivery else "resource.html",
        about=about,
        film=film,
        delivery=delivery,
        address=_address(resource),
        schema=schema,
        data=provenance_of(resource, node, own),
        choice=choice,
    )


def _statements(resource: Resource) -> Properties:
    subject = resource.subject
    pairs = snapshot().statements(subject) or [
        (p, o) for p, o in ontology_graph().get(subject, ()) if not terms.is_blank(o)
    ]
    described = [(term("rdfs:seeAlso"), o) for o in requested.fragments(resource)]
    return properties_of(pairs + described)


def _about(
    resource: Resource, node: Node | None, said: Properties, delivery: DeliveredObject | None
) -> About:
    show, subject = display(), resource.subject
    described, thing = node.iris if node else [subject], _thing(resource, node)
    inner = InPlace([], [], {}) if delivery and not node else in_place(described, said, thing.text)
    thing.picture = thing.picture or next(filter(None, (c.picture for c in inner.copies)), "")

    # What has a place of its own on the page is not repeated among the details.
    events = {f"<{event.iri}>" for event in inner.events}
    placed = events.union(delivery.linked if delivery else ())
    unlisted = without_listed(described, said, placed)
    titles = _other_titles(thing, node, unlisted)
    by_name = node is not None and node.has_several_sources
    cast, crew = credits_of(unlisted, inner.roles, by_name=by_name)
    texts = [value for fact in facts(unlisted, _TEXTS) for value in fact.values]
    texts = once(_TEXTS[0], texts + show.values(_untranslated(node, said) if node else []))
    # A text in one of the site's languages is likelier to be understood.
    texts.sort(key=lambda text: text.language.partition("-")[0] not in ("", *languages()))
    further = sorted(p for p in said if p.startswith(_FURTHER) and p not in _APART)
    details = [p for p in (*_DETAILS, *further) if p in said and not events.issuperset(said[p])]
    if delivery:
        # It is shown with the delivery, and a rights note that repeats it is left out.
        unlisted[_RIGHTS] = delivery.rights
        details = [p for p in details if p != _RIGHTS]
    return About(
        thing=thing,
        kind=_kind(thing, node),
        other_titles=once(LABELS[0], show.values(titles)),
        texts=[replace(text, text=phrasing.unwrapped(text.text)) for text in texts],
        cast=cast,
        crew=crew,
        details=facts(unlisted, details, by_name=by_name),
        authorities=_authorities(thing, said),
        sections=sections(subject, node, unlisted, placed),
        copies=inner.copies,
        events=inner.events,
    )


def _untranslated(node: Node, said: Properties) -> list[Term]:
    """One source's text in the visitor's language is no translation of another source's."""
    given = [said.get(p, []) for p in _TEXTS]
    hidden = set[Term]().union(*(set(texts).difference(for_visitor(texts)) for texts in given))
    copies = (holding.object for holding in node.holdings if holding.relation == _HAS_FILM)
    sources = list(dict.fromkeys([*node.described, *copies]))
    found = []
    for source in sources[:_MOST_SOURCES] if hidden and len(sources) > 1 else ():
        own = [o for p, o in snapshot().statements(source) if p in _TEXTS]
        found += [o for o in for_visitor(own) if o in hidden]
    return found


def _thing(resource: Resource, node: Node | None) -> Shown:
    show, subject = display(), node.subject if node else resource.subject
    card = show.card(subject) or Card(subject, resource.kind)
    (thing,) = show.tiles([card])
    if node and node.is_work and card.kind != "work":
        # The card of a video that is a film is an object's.
        thing.kind, thing.media = "work", ""
        thing.picture = thing.picture or show.portraits([subject]).get(subject, "")
    if not card.labels:
        thing.text = show.t.rights(subject) or show.t.term(subject)
    return thing


def _kind(thing: Shown, node: Node | None) -> str:
    t = display().t
    if node and node.kind in WORDS["nodes"]:
        return t.name("nodes", node.kind)
    return t.name("media", thing.media) if thing.media else t.kind(thing.kind)


def _other_titles(thing: Shown, node: Node | None, unlisted: Properties) -> list[Term]:
    """Those under the heading. A film's alternative titles are taken there too, if they are few."""
    card = display().card(f"<{thing.iri}>")
    names = [*node.labels, *node.get("alternateName")] if node else []
    names = names or (card.labels.split("\n") if card and card.labels else [])
    names = [o for o in dict.fromkeys(names) if terms.text(o).casefold() != thing.text.casefold()]
    if node and node.is_work and len(names) <= _TITLES:
        for predicate in (_OTHER_TITLE, _OTHER_NAME):
            unlisted[predicate] = [o for o in unlisted.get(predicate, ()) if o[0] == "<"]
        return names
    alternative = {*unlisted.get(_OTHER_TITLE, ()), *unlisted.get(_OTHER_NAME, ())}
    return [o for o in names if o not in alternative][:_TITLES]


def _authorities(thing: Shown, said: Properties) -> list[Shown]:
    show = display()
    found = list(dict.fromkeys(o for p in _AUTHORITIES for o in said.get(p, ())))
    # An authority's IRI may be one of the node's own, and would then lead to this page.
    return [
        show.outside(o[1:-1]) if value.iri == thing.iri else value
        for o, value in zip(found, show.values(found[:_MOST_AUTHORITIES]), strict=False)
    ]


def _address(resource: Resource) -> str:
    """Of what is only a link to another site."""
    iri = resource.subject[1:-1]
    is_bare = resource.kind in ("other", "webresource") and not prefixed(resource.subject)
    return iri if is_bare and iris.is_web_address(iri) and not links.local_path(iri) else ""
