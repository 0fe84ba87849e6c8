"""The lists on a resource's page: its objects, its films by role, and all else that links to it."""

from typing import NamedTuple

from reelgraph.catalogue.index.cards import Card, Properties
from reelgraph.catalogue.index.lists import LinkList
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
    terms_named("edm:isRelatedTo dc:relation dcterms:references dcterms:hasPart edm:wasPresentAt")
)
# Links from the inner nodes of records. Each costs a query, and the lift says most of them.
_INNER = {*terms_as("target"), *terms_as("item")}
_MOST_INNER = 200
_VIDEO = term("fpr:hasFilm")
# In these and in the roles, a film stands for its own video.
_WITHOUT_VIDEOS = {*_GENERAL, *_VAGUE, *_INNER, term("dcterms:isPartOf")}


class Section(NamedTuple):
    heading: str
    key: str
    tiles: list[Shown]
    pager: Pager


def sections(
    subject: Term, own: Properties, also_shown: set[Term], same: list[Card]
) -> list[Section]:
    """`same` are the subject's other descriptions, whose lists are shown with its own."""
    show, found = display(), []
    described = [subject, *(card.subject for card in same)]
    known = {listing.property: listing for listing in show.index.lists.to(*described)}
    # In a profile without works, an archive's description of the film is also its copy.
    videos = [card.subject for card in same if card.kind == "object"]
    shown = also_shown.union(described, *(own.get(p, ()) for p in (*LABELLED, *ROLES)))
    above: list[LinkList] = []
    predicates = known.keys() | {p for p in own if p.startswith(FPR)}
    predicates |= {_VIDEO} if videos else set()
    for predicate in sorted(predicates, key=lambda p: (p in _INNER, _ORDER.get(p, len(_ORDER)), p)):
        key, listing, role = short_name(predicate), known.get(predicate), role_of(predicate)
        # An fpr link may lead to an object that has no record here.
        linked = own.get(predicate, []) if predicate.startswith(FPR) else []
        absent = _without_record(linked) if len(linked) > (listing.length if listing else 0) else []
        absent += videos if predicate == _VIDEO else []
        if absent or not listing or not (role or predicate in _WITHOUT_VIDEOS):
            tiles, pager = _whole(key, listing, absent)
        else:
            others = [other for other in above if role and role_of(other.property) == role]
            others = above if predicate in _GENERAL | _VAGUE | _INNER else others
            if predicate in _INNER:
                subjects = _bearers(listing, others)
            else:
                subjects = show.index.lists.apart_from(listing, others)
            if predicate in _VAGUE | _INNER:
                subjects = [each for each in subjects if each not in shown]
            pager = Pager.of(len(subjects), key)
            part = subjects[pager.offset : pager.offset + pager.size]
            cards = show.index.cards.of(part)
            tiles = show.tiles([cards[each] for each in part])
        above += [listing] if listing else []
        if tiles:
            found.append(Section(show.t.heading(predicate), key, tiles, pager))
    return found


def without_listed(subject: Term, own: Properties) -> Properties:
    """Less the vague links to what a list shows anyway, such as a collection's parts."""
    vague, lists = _VAGUE.intersection(own), display().index.lists
    exact = [x for x in lists.to(subject) if x.property not in _VAGUE | _INNER] if vague else []
    said = {each for listing in exact for each in lists.apart_from(listing, [])}
    return own | {p: [o for o in own[p] if o not in said] for p in vague}


def _whole(key: str, listing: LinkList | None, absent: list[Term]) -> tuple[list[Shown], Pager]:
    show, length = display(), listing.length if listing else 0
    pager = Pager.of(length + len(absent), key)
    cards = show.index.lists.cards(listing, pager.offset, pager.size) if listing else []
    start = max(0, pager.offset - length)
    rest = [
        show.tiles([card])[0] if (card := show.card(o)) and card.kind == "object" else show.value(o)
        for o in absent[start : start + pager.size - len(cards)]
    ]
    return show.tiles(list(dict.fromkeys(map(_bearer, cards)))) + rest, pager


def _without_record(objects: list[Term]) -> list[Term]:
    show = display()
    show.fetch(objects)
    return [o for o in objects if not ((card := show.card(o)) and card.kind == "object")]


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
