"""What only an object's page has: its files, its rights, who holds it, and its films."""

import re
from dataclasses import dataclass

from reelgraph.catalogue.index.cards import Properties, properties_of
from reelgraph.catalogue.reader import Entry
from reelgraph.model import iris, terms
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, FPR, WEB_LINKS
from reelgraph.views.view import Piece
from reelgraph.web import links
from reelgraph.web.pages.credits import GENERAL
from reelgraph.web.pages.display import Fact, Shown, display
from reelgraph.web.pages.facts import ROLES, facts, terms_named
from reelgraph.web.site import snapshot

_DELIVERY = terms_named("edm:rights dc:rights edm:dataProvider edm:provider marcrel:fnd")
_RIGHTS, _RIGHTS_NOTE, _HOLDER = _DELIVERY[:3]
_SHOWN_AT, _SHOWN_BY, _VIEWS = terms_named("edm:isShownAt edm:isShownBy edm:hasView")
_FORMAT, _REFERENCES = terms_named("dc:format dcterms:references")
_PLAYABLE = re.compile(r"\.(mp4|m4v|webm|ogv|mov|mp3|m4a|oga|ogg|opus|wav|flac)([?#].*)?$", re.I)


@dataclass
class DeliveredObject:
    # The object itself, also where its page is a film's.
    object: Shown
    facts: list[Fact]
    rights: list[Term]
    page_url: str
    file_url: str
    is_playable: bool
    views: list[str]
    films: list[Shown]
    people: list[Shown]
    # Its films, and the agents that name it or that it names.
    linked: list[Term]


def delivery_of(entry: Entry) -> tuple[Properties, DeliveredObject, Piece]:
    """With the object's own statements, and the record that all was read from."""
    show, now, subject = display(), snapshot(), entry.subject
    record = now.record(entry)
    context = now.context(record)
    graph = terms.graph_of(
        dict.fromkeys(terms.statements_of(record.hub_graph()) + terms.statements_of(context))
    )
    own = properties_of(graph.get(subject, []))
    node = now.filmography.objects([subject]).get(subject)
    films, archives = (node.films, node.get("provider")) if node else ([], [])
    show.fetch([subject, *films, *archives, *(o for pairs in graph.values() for _, o in pairs)])
    said = _delivered(subject, graph)
    notes = {*map(terms.text, own.get(_RIGHTS_NOTE, ()))}
    said[_RIGHTS_NOTE] = [o for o in said.get(_RIGHTS_NOTE, ()) if terms.text(o) not in notes]
    said[_HOLDER] = archives or said.get(_HOLDER, [])

    naming = [
        s for s, pairs in graph.items() for p, o in pairs if o == subject and p.startswith(FPR)
    ]
    mentioned = filter(None, map(show.card, [*naming, *own.get(_REFERENCES, ())]))
    credited = {show.card(o) for p in (*ROLES, *GENERAL) for o in own.get(p, ())}
    agents = [card for card in dict.fromkeys(mentioned) if card.kind == "agent"]
    is_film = node is not None and not node.name
    pages, files = _addresses(said, _SHOWN_AT), _addresses(said, _SHOWN_BY)
    delivery = DeliveredObject(
        object=show.tile(subject),
        facts=facts(said, _DELIVERY, "delivery-"),
        rights=said.get(_RIGHTS, []),
        page_url=next(iter(pages), ""),
        file_url=next(iter(files), ""),
        is_playable=bool(files) and _is_playable(said[_SHOWN_BY][0], graph),
        views=_addresses(said, _VIEWS),
        films=[] if is_film else show.tiles(list(filter(None, map(show.card, films)))),
        people=show.tiles([card for card in agents if card not in credited]),
        linked=films + [card.subject for card in agents],
    )
    return own, delivery, Piece(record, context)


def _delivered(subject: Term, graph: Graph) -> Properties:
    """What its aggregation and its files say."""
    delivered = [x for pairs in graph.values() if (AGGREGATED_CHO, subject) in pairs for x in pairs]
    files = [x for p, o in delivered if p in WEB_LINKS for x in graph.get(o, ())]
    # A file's own rights may differ from the record's, which speak for the object.
    return properties_of(list(dict.fromkeys(delivered + files))) | properties_of(delivered)


def _addresses(said: Properties, predicate: Term) -> list[str]:
    found = map(terms.text, said.get(predicate, ()))
    return [links.media_url(address) for address in found if iris.is_web_address(address)]


def _is_playable(file: Term, graph: Graph) -> bool:
    """edm:isShownBy may as well be the page of a video platform."""
    formats = terms.values(graph, file, _FORMAT)
    is_media = any(o.startswith(('"video/', '"audio/')) for o in formats)
    return is_media or bool(_PLAYABLE.search(terms.text(file)))
