"""The page of a film, an agent, an object, or anything else."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from reelgraph.catalogue.index.cards import Card, Properties, properties_of
from reelgraph.catalogue.reader import Entry, Resource
from reelgraph.model import iris, terms
from reelgraph.model.decisions import DECISION
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import (
    AGGREGATED_CHO,
    FPR,
    LABELS,
    TYPE,
    WEB_LINKS,
    prefixed,
    short_name,
    term,
    terms_as,
)
from reelgraph.translation import _
from reelgraph.web import links, requested
from reelgraph.web.pages import phrasing
from reelgraph.web.pages.credits import GENERAL, credits_of
from reelgraph.web.pages.display import Shown, display, page
from reelgraph.web.pages.embedding import entity_schema, object_schema
from reelgraph.web.pages.facts import LABELLED, ROLES, all_facts, facts, once, terms_named
from reelgraph.web.pages.language import ontology_graph
from reelgraph.web.pages.nodes import Nodes
from reelgraph.web.pages.sections import sections, without_listed
from reelgraph.web.representations import Choice
from reelgraph.web.site import site, snapshot

_SOURCES = 5
_TITLES = 8
_OTHER_TITLE, _RIGHTS, _VIDEO = terms_named("dcterms:alternative edm:rights fpr:hasFilm")
_FINDINGS = 50
_TEXTS = terms_named("dc:description rdaGr2:biographicalInformation skos:definition skos:note")
_AUTHORITIES = terms_named("owl:sameAs skos:exactMatch")
_DELIVERY = terms_named("edm:rights dc:rights edm:dataProvider edm:provider marcrel:fnd")
_SHOWN_AT, _SHOWN_BY, _VIEWS = terms_named("edm:isShownAt edm:isShownBy edm:hasView")
_FORMAT, _REFERENCES = terms_named("dc:format dcterms:references")
_MEDIA, _RIGHTS_NOTE = terms_named("edm:type dc:rights")
_COPIES = terms_as("copy")
_APART = {*LABELS, *_TEXTS, *_AUTHORITIES, *ROLES, *GENERAL, _MEDIA, TYPE}
_DETAILS = [predicate for predicate in LABELLED if predicate not in _APART]
# Records take more from these than roles, such as the ISBN.
_FURTHER = ("<http://rdaregistry.info/Elements/u/", "<http://purl.org/ontology/bibo/")
_PLAYABLE = re.compile(r"\.(mp4|m4v|webm|ogv|mov|mp3|m4a|oga|ogg|opus|wav|flac)([?#].*)?$", re.I)


class Origin(NamedTuple):
    entry: Entry
    record: Shown
    profile: str
    source_url: str


def resource_page(resource: Resource, choice: Choice) -> str:
    show, now, subject = display(), snapshot(), resource.subject
    if resource.kind == "object" and resource.entry:
        template, (own, parts) = "object.html", _object(resource.entry)
    else:
        own = properties_of(now.statements(subject) or _from_ontology(subject))
        template = f"{resource.kind if resource.kind in ('work', 'agent') else 'entity'}.html"
        if described := requested.fragments(resource):
            own[term("rdfs:seeAlso")] = described
        parts = _entity(resource, own)
    card = show.card(subject) or Card(subject, resource.kind)
    thing = show.tiles([card])[0]
    if not card.labels:
        thing.text = show.t.rights(subject) or show.t.term(subject)
    node = now.filmography.node(subject)
    same = [
        other for o in (node.described if node else ()) if o != subject and (other := show.card(o))
    ]
    others = show.tiles(same)
    pictures = (each.picture for each in (*parts.get("copies", ()), *others))
    thing.picture = thing.picture or next(filter(None, pictures), "")
    titles = [o for o in card.labels.split("\n") if o and terms.text(o) != thing.text]
    further = sorted(p for p in own if p.startswith(_FURTHER) and p not in _APART)
    unlisted = without_listed(subject, own) | parts.pop("more", {})
    if resource.kind == "work" and len(titles) + len(own.get(_OTHER_TITLE, ())) <= _TITLES:
        titles += [o for o in unlisted.pop(_OTHER_TITLE, []) if terms.text(o) != thing.text]
    credits = credits_of(unlisted, parts.pop("relations", []))
    texts = once(_TEXTS[0], [value for fact in facts(unlisted, _TEXTS) for value in fact.values])
    shown_apart = parts.pop("shown_apart", ())
    named = {other.subject for other in same}
    authorities = [o for p in _AUTHORITIES for o in own.get(p, ()) if o not in named]
    return page(
        template,
        thing=thing,
        other_titles=once(LABELS[0], show.values(titles[:_TITLES])),
        texts=[replace(text, text=phrasing.unwrapped(text.text)) for text in texts],
        credits=credits,
        details=facts(unlisted, [p for p in (*_DETAILS, *further) if p not in shown_apart]),
        authorities=show.values(authorities[:20]),
        others=[(other, show.index.candidates.datasets_of(f"<{other.iri}>")) for other in others],
        sections=sections(subject, unlisted, parts.pop("linked", set()), same),
        statements=all_facts(own),
        choice=choice,
        **_provenance(resource),
        **parts,
    )


def _entity(resource: Resource, own: Properties) -> dict[str, Any]:
    show, iri = display(), resource.subject[1:-1]
    linked = [o for p, values in own.items() if not p.startswith(FPR) for o in values[:50]]
    show.fetch(linked)
    linked = list(dict.fromkeys(linked))
    events = [o for o in linked if (card := show.card(o)) and card.kind == "event"]
    versions = [o for p in _COPIES for o in own.get(p, ())]
    nodes = Nodes(resource.subject)
    relations = nodes.relations(own)
    show.names |= {relation.target: relation.name for relation in relations if relation.name}
    is_outside = resource.kind in ("other", "webresource") and not links.local_path(iri)
    address = iri if is_outside and not prefixed(resource.subject) else ""
    return {
        "relations": relations,
        **_from_its_video(own),
        "linked": set(events),
        "copies": nodes.copies(versions[:50], show.value(resource.subject).text),
        "events": nodes.events(events),
        "classes": [short_name(cls) for cls in own.get(TYPE, ())],
        "schema": entity_schema(resource),
        "address": address if iris.is_web_address(address) else "",
        "shown_apart": [p for p, found in own.items() if set(found) <= set(events)],
    }


def _from_its_video(own: Properties) -> dict[str, Any]:
    """DFF-EDM gives a film only a director. Its synopsis and credits are on its video."""
    if _VIDEO not in own or any(p in own for p in _COPIES):
        return {}
    video = properties_of(snapshot().statements(own[_VIDEO][0]))
    credits = [p for p in (*ROLES, *GENERAL) if p not in own]
    wanted = [] if any(p in own for p in GENERAL) else credits
    wanted += [] if any(p in own for p in _TEXTS) else _TEXTS
    more = {p: video[p] for p in wanted if p in video}
    return {"more": more, "lender": display().value(own[_VIDEO][0])} if more else {}


def _object(entry: Entry) -> tuple[Properties, dict[str, Any]]:
    show, now, subject = display(), snapshot(), entry.subject
    record = now.record(entry)
    context = now.context(record)
    graph = terms.graph_of(
        dict.fromkeys(terms.statements_of(record.hub_graph()) + terms.statements_of(context))
    )
    own = properties_of(graph.get(subject, []))
    show.fetch(o for pairs in graph.values() for _, o in pairs)
    delivered = [x for pairs in graph.values() if (AGGREGATED_CHO, subject) in pairs for x in pairs]
    files = [x for p, o in delivered if p in WEB_LINKS for x in graph.get(o, ())]
    delivery = properties_of(list(dict.fromkeys(delivered + files)))
    # A file's own rights may differ from the record's, which speak for the object.
    delivery |= properties_of(delivered)

    relations = [(s, p) for s, pairs in graph.items() for p, o in pairs if o == subject]
    relations = [(s, p) for s, p in relations if p.startswith(FPR)]
    mentioned = dict.fromkeys([*(s for s, _ in relations), *own.get(_REFERENCES, ())])
    cards = [card for other in mentioned if (card := show.card(other))]
    listed = {card.subject for card in cards if card.kind in ("work", "agent")}
    credited = {o for p in (*ROLES, *GENERAL) for o in own.get(p, ())}
    people = [card for card in cards if card.kind == "agent" and card.subject not in credited]
    return own, {
        "linked": listed,
        "films": show.tiles([card for card in cards if card.kind == "work"]),
        "people": show.tiles(people),
        "delivery": facts(_without(delivery, _RIGHTS_NOTE, own), _DELIVERY, "delivery-"),
        "page_url": _addresses(delivery, _SHOWN_AT)[:1],
        "file_url": _addresses(delivery, _SHOWN_BY)[:1],
        "views": _addresses(delivery, _VIEWS),
        "is_playable": _is_playable(delivery, graph),
        "schema": object_schema(record, context),
        "more": {_RIGHTS: delivery.get(_RIGHTS, [])},
        "shown_apart": [_RIGHTS] + [_REFERENCES] * (listed >= set(own.get(_REFERENCES, ()))),
    }


def _without(delivery: Properties, predicate: Term, own: Properties) -> Properties:
    said = set(map(terms.text, own.get(predicate, ())))
    rest = [o for o in delivery.get(predicate, ()) if terms.text(o) not in said]
    return delivery | {predicate: rest}


def _addresses(delivery: Properties, predicate: Term) -> list[str]:
    found = map(terms.text, delivery.get(predicate, ()))
    return [links.media_url(address) for address in found if iris.is_web_address(address)]


def _is_playable(delivery: Properties, graph: Graph) -> bool:
    """edm:isShownBy may as well be the page of a video platform."""
    return any(
        _PLAYABLE.search(terms.text(file))
        or any(o.startswith(('"video/', '"audio/')) for o in terms.values(graph, file, _FORMAT))
        for file in delivery.get(_SHOWN_BY, ())[:1]
    )


def _provenance(resource: Resource) -> dict[str, Any]:
    show, now, entry, profiles = display(), snapshot(), resource.entry, site().profiles
    whole = now.entry(entry.parent) if entry and entry.parent else entry
    entries = [whole] if whole else []
    if resource.kind != "object" or not whole:
        entries += [e for e in now.holders(resource.subject, _SOURCES + 1) if e != whole]
    files = {
        finding: each.file
        for each in reversed(entries[:_SOURCES])
        for finding in now.findings(each)
        if each == whole or finding.focus == resource.subject
    }
    findings = sorted(files, key=lambda f: (f.repaired, f.severity[0] != "v"))
    origins = [
        Origin(
            e,
            _origin_name(e),
            show.t.text(profiles[e.profile].title) if e.profile in profiles else e.profile,
            links.source_url(e),
        )
        for e in entries[:_SOURCES]
    ]
    return {
        "origins": origins,
        "has_more_origins": len(entries) > _SOURCES,
        "findings": [f.as_json(show.t.tag) | {"file": files[f]} for f in findings[:_FINDINGS]],
        "more_findings": max(0, len(findings) - _FINDINGS),
    }


def _origin_name(entry: Entry) -> Shown:
    shown = display().value(entry.subject)
    return replace(shown, text=_("Reviewed match")) if entry.kind == DECISION else shown


def _from_ontology(subject: Term) -> list[tuple[Term, Term]]:
    return [(p, o) for p, o in ontology_graph().get(subject, ()) if not terms.is_blank(o)]
