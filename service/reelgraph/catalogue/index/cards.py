"""A card: what lists and search results show of a resource, and what they find it by."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

from reelgraph.catalogue.index.words import filing_title, folded, plain
from reelgraph.formats.dates import read_date
from reelgraph.model import iris, terms
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, FPR, LABELS, TYPE, WEB_LINKS, term

# The kinds that a search finds, in the order in which it lists them.
SEARCHED = ("work", "agent", "object", "collection", "event", "place", "concept")
FACETS = ("kind", "media", "decade", "country", "category", "provider", "rights")

Properties = dict[Term, list[Term]]
Years = tuple[int | None, int | None]


def _terms(names: str) -> tuple[Term, ...]:
    return tuple(map(term, names.split()))


_NAMES = (*LABELS, *_terms("skos:altLabel skos:hiddenLabel dcterms:alternative"))
_DESCRIPTIONS = _terms(
    "dc:description dcterms:description dcterms:abstract dc:subject dc:creator dc:contributor "
    "dc:identifier dc:type skos:note skos:definition rdaGr2:biographicalInformation"
)
_DATES = _terms("rdaw:P10219 dcterms:created dc:date dcterms:issued")
_BEGIN, _PLACE, _MEDIA, _RIGHTS = _terms("edm:begin dcterms:spatial edm:type edm:rights")
_BORN = _terms("edm:begin rdaGr2:dateOfBirth")
_DIED = _terms("edm:end rdaGr2:dateOfDeath")
_HAS_FILM, _REALIZES = _terms("fpr:hasFilm edm:realizes")
_IDENTIFIERS = frozenset(_terms("dc:identifier dcterms:identifier skos:exactMatch"))
_DIRECTORS = frozenset(_terms("rdaw:P10066 rdau:P60084"))
_CAST = frozenset(role.property for role in all_roles() if role.cast)
_CREATORS = frozenset(_terms("dc:creator dcterms:creator marcrel:fmk"))
_CREDITS = _CREATORS.union(
    _terms("dc:contributor dcterms:contributor"),
    *((role.property, role.on_work) for role in all_roles()),
)
_CREDITED_BY = _terms("fpr:isCreatorOf fpr:isContributorOf fpr:isContributorTo")
_DIRECTOR, _COUNTRY, _CATEGORY = _terms("rdaw:P10066 rdaw:P10218 rdaw:P10004")
_PROVIDER, _SHOWN_BY, _REFERENCES = _terms("edm:dataProvider edm:isShownBy dcterms:references")
_OF_HOLDINGS = _terms("dc:identifier dc:format")
_PICTURES = _terms("edm:object edm:preview")
_UNLISTED = frozenset((TYPE, AGGREGATED_CHO, *WEB_LINKS)).union(
    _terms("owl:sameAs edm:preview rdf:subject rdf:predicate rdf:object")
)
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_RANKS = {kind: rank for rank, kind in enumerate(SEARCHED)}


class Card(NamedTuple):
    subject: Term
    kind: str
    # Literals, one a line.
    labels: str = ""
    dates: str = ""
    # A film's directors or an object's provider, one term a line.
    byline: str = ""
    media: str = ""
    picture: str = ""


@dataclass
class Facts:
    """What a resource's own statements give the search. Credits and places are still terms."""

    begin: int | None = None
    end: int | None = None
    # A work, or a video that is a whole film. `copy_of` is then the work that it is a copy of.
    is_film: bool = False
    copy_of: Term = ""
    sort: str = ""
    names: list[str] = field(default_factory=list)
    words: str = ""
    # Each as "facet term".
    facets: list[str] = field(default_factory=list)
    identifiers: list[str] = field(default_factory=list)
    directors: list[Term] = field(default_factory=list)
    creators: list[Term] = field(default_factory=list)
    cast: list[Term] = field(default_factory=list)
    # In any role or none.
    credited: list[Term] = field(default_factory=list)
    countries: list[Term] = field(default_factory=list)
    # A video's places, which may be where it was made or what it shows.
    places: list[Term] = field(default_factory=list)

    def packed(self) -> str:
        return _encode({name: v for name, v in vars(self).items() if v})

    @classmethod
    def unpacked(cls, packed: str) -> "Facts":
        return cls(**json.loads(packed))


class Indexed(NamedTuple):
    card: Card
    # Its place among the searched kinds.
    rank: int | None
    facts: Facts
    # Its place in the lists, and the target and property of each list that it is in.
    position: str
    lists: list[tuple[Term, Term]]


def properties_of(pairs: list[tuple[Term, Term]]) -> Properties:
    found: Properties = {}
    for p, o in pairs:
        if p in found:
            found[p].append(o)
        else:
            found[p] = [o]
    return found


def index_entity(subject: Term, kind: str, pairs: list[tuple[Term, Term]]) -> Indexed:
    own = properties_of(pairs)
    lists = [(o, p) for p, o in pairs if _is_listed(p, o)]
    if kind == "work":
        dates, years = _dates(own, {})
        facts = Facts(*years, is_film=True, countries=own.get(_COUNTRY) or own.get(_PLACE, []))
        facts.facets = _facets(country=own.get(_COUNTRY), category=own.get(_CATEGORY))
        card = Card(subject, kind, "", dates, "\n".join(own.get(_DIRECTOR, ())[:3]))
        return _indexed(card, own, facts, lists)
    begin, end = _first_year(own, _BORN), _first_year(own, _DIED)
    dates = "" if begin is None and end is None else f"{begin or ''}–{end or ''}"
    if kind == "event":
        dates, (begin, end) = _dates(own, {})
    return _indexed(Card(subject, kind, "", dates), own, Facts(begin, end), lists)


def index_object(subject: Term, graph: Graph) -> Indexed:
    """From its record. Country and category are its film's, and so is the year if it has none."""
    own = properties_of(graph.get(subject, []))
    delivery: list[tuple[Term, Term]] = []
    lists: list[tuple[Term, Term]] = []
    for other, pairs in graph.items():
        for p, o in pairs:
            if o == subject and p == AGGREGATED_CHO:
                delivery += pairs
            elif o == subject and p.startswith(FPR):
                lists.append((other, p))
    relations = list(lists)
    # An fpr link says more than the link back, so the object is listed under that alone.
    linked = {entity for entity, _ in lists}
    pairs = graph.get(subject, []) + delivery
    lists += [(o, p) for p, o in pairs if _is_listed(p, o) and o not in linked]

    aggregation = properties_of(delivery)
    mentioned = sorted(linked.union(own.get(_REFERENCES, ())))
    films = properties_of([pair for film in mentioned for pair in graph.get(film, ())])
    dates, years = _dates(own, graph)
    media = terms.text(own[_MEDIA][0]) if _MEDIA in own else ""
    shown = (*_PICTURES, _SHOWN_BY) if media == "IMAGE" else _PICTURES
    pictures = (o[1:-1] for p in shown for o in aggregation.get(p, ()))
    facets = _facets(
        media=own.get(_MEDIA),
        country=films.get(_COUNTRY),
        category=films.get(_CATEGORY),
        provider=aggregation.get(_PROVIDER),
        rights=aggregation.get(_RIGHTS),
    )
    byline = aggregation.get(_PROVIDER, [])[:1]
    if aggregation and not WEB_LINKS & aggregation.keys():
        # Copies on a shelf have one title and no picture. Their numbers and formats differ.
        byline = [*(o for p in _OF_HOLDINGS for o in own.get(p, ())[:2]), *byline]
    picture = next(filter(iris.is_web_address, pictures), "")
    if years[0] is None and len(films.get(_DATES[0], ())) == 1:
        years = _years(terms.text(films[_DATES[0]][0]))
    card = Card(subject, "object", "", dates, "\n".join(byline), media, picture)
    facts = Facts(*years, facets=facets)
    works = {s for s, p in relations if p == _HAS_FILM}
    # A trailer or an extract is no film, and a tape of several films is not one of them.
    is_excerpt = any(p.startswith(f"{FPR}has") and p != _HAS_FILM for _, p in relations)
    if media == "VIDEO" and not is_excerpt:
        works.update(filter(terms.is_iri, own.get(_REALIZES, ())))
    if len(works) == 1 or (media == "VIDEO" and not works and not is_excerpt):
        facts.is_film, facts.copy_of = True, min(works, default="")
        facts.credited = [s for s, p in relations if p in _CREDITED_BY]
        facts.countries, facts.places = own.get(_COUNTRY, []), own.get(_PLACE, [])
    return _indexed(card, own, facts, lists)


def _is_listed(predicate: Term, value: Term) -> bool:
    return value[0] == "<" and predicate not in _UNLISTED and not predicate.startswith(FPR)


def _indexed(card: Card, own: Properties, facts: Facts, lists: list[tuple[Term, Term]]) -> Indexed:
    labels: list[Term] = []
    for predicate in LABELS:
        if predicate in own and (labels := [o for o in own[predicate] if o[0] == '"']):
            break
    names = [*labels, *(o for p in _NAMES if p in own for o in own[p] if o[0] == '"')]
    words = [terms.text(o) for p in _DESCRIPTIONS if p in own for o in own[p] if o[0] == '"']
    if not labels and words and card.kind == "object":
        labels = [terms.literal(words[0] if len(words[0]) <= 80 else f"{words[0][:79]}…")]
    if not labels:
        sort = "\uffff"
    elif card.kind in ("agent", "place"):
        sort = plain(terms.text(labels[0]))
    else:
        sort = filing_title(terms.text(labels[0]), terms.language(labels[0]))
    card = Card(card[0], card[1], "\n".join(labels), *card[3:])
    year = facts.begin
    position = ("~" if year is None else f"{year + 10000:05d}") + sort[:12]
    rank = _RANKS.get(card.kind) if labels or card.kind in ("work", "object") else None
    lists = list(dict.fromkeys(lists))
    if rank is None:
        return Indexed(card, None, Facts(), position, lists)
    facts.facets.append(f'kind "{card.kind}"')
    if year is not None and card.kind != "agent":
        facts.facets.append(f'decade "{year // 10 * 10}"')
    facts.sort = sort
    facts.names = list(dict.fromkeys(map(terms.text, names)))
    facts.words = folded(plain(" ".join(words))) if words else ""
    if facts.is_film or card.kind == "agent":
        facts.identifiers = [terms.text(o) for o in _values(own, _IDENTIFIERS)]
    if facts.is_film:
        facts.directors, facts.cast = _values(own, _DIRECTORS), _values(own, _CAST)
        facts.creators = _values(own, _CREATORS)
        facts.credited = list(dict.fromkeys(facts.credited + _values(own, _CREDITS)))
    return Indexed(card, rank, facts, position, lists)


def _values(own: Properties, predicates: frozenset[Term]) -> list[Term]:
    return list(dict.fromkeys(o for p in sorted(predicates.intersection(own)) for o in own[p]))


def _facets(**values: list[Term] | None) -> list[str]:
    """Text counts as one value whatever its language."""
    return [
        name + " " + (o[: o.rindex('"') + 1] if o[0] == '"' else o)
        for name, found in values.items()
        for o in found or ()
    ]


def _dates(own: Properties, graph: Graph) -> tuple[str, Years]:
    """The first date that is given, as it is worded, and its years where they are certain."""
    for predicate in _DATES:
        for value in own.get(predicate, ()):
            span = properties_of(graph.get(value, []))
            wordings = [value, *(o for p in (*LABELS, _BEGIN) for o in span.get(p, ()))]
            texts = [terms.text(o) for o in wordings if o[0] == '"']
            if texts:
                years = (years for years in map(_years, texts) if years[0] is not None)
                # A year may be written as the range from its first second to its last.
                coded = read_date(texts[0]) if "_" in texts[0] else None
                return coded.edtf() if coded else texts[0][:40], next(years, (None, None))
    return "", (None, None)


def _years(wording: str) -> Years:
    dating = read_date(wording)
    if not dating or not dating.begin:
        return None, None
    return dating.begin.year, (dating.end or dating.begin).year


def _first_year(own: Properties, predicates: tuple[Term, ...]) -> int | None:
    years = (_years(terms.text(o))[0] for p in predicates for o in own.get(p, ()))
    return next((year for year in years if year is not None), None)
