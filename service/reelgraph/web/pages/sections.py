"""The lists on a resource's page: its objects, its films by role, and all else that links to it."""

from typing import NamedTuple

from reelgraph.catalogue.filmography.minted import minted
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.cards import Card, Properties
from reelgraph.catalogue.index.lists import LinkList
from reelgraph.catalogue.index.node_cards import ARCHIVE_OBJECTS
from reelgraph.model.roles import role_of
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import FPR, short_name, term, terms_as
from reelgraph.web.pages.display import Pager, Shown, display
from reelgraph.web.pages.facts import LABELLED, ROLES, terms_named
from reelgraph.web.pages.language import LABELS
from reelgraph.web.site import snapshot

_ORDER = {p: n for n, p in enumerate(dict.fromkeys([*ROLES, *map(term, LABELS["lists"])]))}
# Lists that leave out what a list above them has.
_GENERAL = set(
    terms_named(
        "dc:creator dc:contributor dcterms:creator dcterms:contributor "
        "fpr:isCreatorOf fpr:isContributorOf"
    )
)
# Lists that also leave out what the page's facts link to.
_VAGUE = set(
    terms_named(
        "edm:isRelatedTo dc:relation dcterms:references dcterms:hasPart edm:wasPresentAt "
        "edm:realizes"
    )
)
# Links from the inner nodes of records. Each costs a query, and the lift says most of them.
_INNER = {*terms_as("target"), *terms_as("item")}
_MOST_INNER = 200


class Section(NamedTuple):
    heading: str
    key: str
    tiles: list[Shown]
    pager: Pager


def sections(
    subject: Term, node: Node | None, said: Properties, placed: set[Term]
) -> list[Section]:
    """`placed` are the things that the page shows elsewhere."""
    show, found = display(), []
    known = {x.property: x for x in show.index.lists.to(*(_targets(node) if node else [subject]))}
    held = _held(subject, node, said)
    above: list[LinkList] = []
    for predicate in sorted(
        known.keys() | held.keys(), key=lambda p: (p in _INNER, _ORDER.get(p, len(_ORDER)), p)
    ):
        key, listing, role = short_name(predicate), known.get(predicate), role_of(predicate)
        others = [other for other in above if role and role_of(other.property) == role]
        others = above if predicate in _GENERAL | _VAGUE | _INNER else others
        above = [*above, listing] if listing else above
        if listing and not (others or predicate in held or predicate in _VAGUE | _INNER):
            pager = Pager.of(listing.length, key)
            cards = show.index.lists.cards(listing, pager.offset, pager.size)
            tiles = show.tiles(list(dict.fromkeys(map(_bearer, cards))))
        else:
            read = _bearers if predicate in _INNER else show.index.lists.apart_from
            subjects = read(listing, others) if listing else []
            if subjects and predicate in _VAGUE | _INNER:
                shown = placed | _linked(said) | {subject, *(node.iris if node else ())}
                shown.update(*(objects for p, objects in held.items() if p != predicate))
                subjects = [each for each in subjects if each not in shown]
            subjects = list(dict.fromkeys(subjects + held.get(predicate, [])))
            pager = Pager.of(len(subjects), key)
            tiles = _tiles(subjects[pager.offset : pager.offset + pager.size])
        if tiles:
            found.append(Section(show.t.heading(predicate), key, tiles, pager))
    return found


def without_listed(described: list[Term], said: Properties, placed: set[Term]) -> Properties:
    """Less the vague links to what the page shows anyway, such as a collection's parts."""
    show, vague = display(), _VAGUE.intersection(said)
    lists = show.index.lists.to(*described) if vague else []
    exact = [listing for listing in lists if listing.property not in _VAGUE | _INNER]
    shown = placed.union(*(show.index.lists.apart_from(listing, []) for listing in exact))
    show.fetch(o for p in vague for o in said[p])
    return said | {p: [o for o in said[p] if _head(o) not in shown] for p in vague}


def _targets(node: Node) -> list[Term]:
    """Films are listed under the node, and objects under the IRI that their record gives."""
    if node.kind in ("organization", "agent"):
        # An archive's own description leads to its films too.
        lists = display().index.lists.to(*node.iris)
        if any(listing.property == ARCHIVE_OBJECTS for listing in lists):
            return [*node.iris, minted(snapshot().base_iri, "archive", node.name)]
    return node.iris + (node.get("sameAs") if node.kind == "country" else [])


def _held(subject: Term, node: Node | None, said: Properties) -> Properties:
    """By relation, the objects that a list may lack, as it does those that have no record here."""
    show, held = display(), Properties()
    if node and node.is_work:
        show.fetch(holding.object for holding in node.holdings)
        for relation, each, archives in node.holdings:
            # A print with no link has an archive and no record. It is among the copies.
            if each != subject and (show.is_object(each) or not archives):
                held.setdefault(relation, []).append(each)
        return held
    for predicate in (p for p in said if p.startswith(FPR)):
        show.fetch(said[predicate])
        if absent := [o for o in said[predicate] if not show.is_object(o)]:
            held[predicate] = absent
    return held


def _tiles(subjects: list[Term]) -> list[Shown]:
    show = display()
    show.fetch(subjects)
    cards = list(dict.fromkeys(filter(None, map(show.card, subjects))))
    return show.tiles(cards) + [show.value(each) for each in subjects if not show.card(each)]


def _linked(said: Properties) -> set[Term]:
    linked = [o for p in (*LABELLED, *ROLES) for o in said.get(p, ())]
    display().fetch(linked)
    return set(map(_head, linked))


def _head(value: Term) -> Term:
    card = display().card(value)
    return card.subject if card else value


def _bearers(listing: LinkList, others: list[LinkList]) -> list[Term]:
    lists = display().index.lists
    if listing.length > _MOST_INNER:
        return []
    said = {each for other in others for each in lists.apart_from(other, [])}
    bearers = (_bearer(card).subject for card in lists.cards(listing, 0, _MOST_INNER))
    return [each for each in dict.fromkeys(bearers) if each not in said]


def _bearer(card: Card) -> Card:
    """For a nameless node, such as a relation, the one record that it is a part of."""
    is_nameless = card.kind == "other" and not card.labels
    holders = snapshot().holders(card.subject, 2) if is_nameless else []
    return (display().card(holders[0].subject) if len(holders) == 1 else None) or card
