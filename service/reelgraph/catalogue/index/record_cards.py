"""The cards of what is shown as its record has it: objects, events, and nodes of no class."""

from reelgraph.catalogue.index.cards import (
    RANKS,
    Card,
    Indexed,
    Properties,
    is_listed,
    properties_of,
    sort_key,
)
from reelgraph.catalogue.index.entries import give_keys
from reelgraph.catalogue.index.words import folded, plain
from reelgraph.formats.dates import read_date
from reelgraph.model import iris, terms
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, FPR, LABELS, WEB_LINKS, term


def _terms(names: str) -> tuple[Term, ...]:
    return tuple(map(term, names.split()))


_NAMES = (*LABELS, *_terms("skos:altLabel skos:hiddenLabel dcterms:alternative"))
_DESCRIPTIONS = _terms(
    "dc:description dcterms:description dcterms:abstract dc:subject dc:creator dc:contributor "
    "dc:identifier dc:type skos:note skos:definition"
)
_DATES = _terms("dcterms:created dc:date dcterms:issued")
_BEGIN, _END, _MEDIA, _RIGHTS = _terms("edm:begin edm:end edm:type edm:rights")
_PROVIDER, _SHOWN_BY = _terms("edm:dataProvider edm:isShownBy")
_IDENTIFIERS = _terms("dc:identifier dcterms:identifier")
_OF_HOLDINGS = _terms("dc:identifier dc:format")
_PICTURES = _terms("edm:object edm:preview")


def index_entity(subject: Term, kind: str, pairs: list[tuple[Term, Term]]) -> Indexed:
    own = properties_of(pairs)
    lists = [(o, p) for p, o in pairs if is_listed(p, o)]
    if kind == "event":
        dates, year = _dates(own, {})
    else:
        year, end = (_year([terms.text(o) for o in own.get(p, ())]) for p in (_BEGIN, _END))
        dates = "" if year is None and end is None else f"{year or ''}–{end or ''}"
    return _indexed(Card(subject, kind, "", dates), own, lists, year)


def index_object(subject: Term, graph: Graph) -> Indexed:
    """From its record alone."""
    own = properties_of(graph.get(subject, []))
    delivery: list[tuple[Term, Term]] = []
    lists: list[tuple[Term, Term]] = []
    for other, pairs in graph.items():
        for p, o in pairs:
            if o == subject and p == AGGREGATED_CHO:
                delivery += pairs
            elif o == subject and p.startswith(FPR):
                lists.append((other, p))
    # An fpr link says more than the link back, so the object is listed under that alone.
    linked = {entity for entity, _ in lists}
    pairs = graph.get(subject, []) + delivery
    lists += [(o, p) for p, o in pairs if is_listed(p, o) and o not in linked]

    aggregation = properties_of(delivery)
    dates, year = _dates(own, graph)
    media = terms.text(own[_MEDIA][0]) if _MEDIA in own else ""
    shown = (*_PICTURES, _SHOWN_BY) if media == "IMAGE" else _PICTURES
    pictures = (o[1:-1] for p in shown for o in aggregation.get(p, ()))
    byline = aggregation.get(_PROVIDER, [])[:1]
    if aggregation and not WEB_LINKS & aggregation.keys():
        # Copies on a shelf have one title and no picture. Their numbers and formats differ.
        byline = [*(o for p in _OF_HOLDINGS for o in own.get(p, ())[:2]), *byline]
    picture = next(filter(iris.is_web_address, pictures), "")
    card = Card(subject, "object", "", dates, "\n".join(byline), media, picture)
    indexed = _indexed(card, own, lists, year)
    indexed.facets += _facets(
        media=own.get(_MEDIA), provider=aggregation.get(_PROVIDER), rights=aggregation.get(_RIGHTS)
    )
    return indexed


def _indexed(
    card: Card, own: Properties, lists: list[tuple[Term, Term]], year: int | None
) -> Indexed:
    labels: list[Term] = []
    for predicate in LABELS:
        if predicate in own and (labels := [o for o in own[predicate] if o[0] == '"']):
            break
    names = [*labels, *(o for p in _NAMES if p in own for o in own[p] if o[0] == '"')]
    words = [terms.text(o) for p in _DESCRIPTIONS if p in own for o in own[p] if o[0] == '"']
    if not labels and words and card.kind == "object":
        labels = [terms.literal(words[0] if len(words[0]) <= 80 else f"{words[0][:79]}…")]
    card = Card(card[0], card[1], "\n".join(labels), *card[3:])
    rank = RANKS.get(card.kind) if labels or card.kind == "object" else None
    indexed = Indexed(card, rank, sort_key(card.kind, labels), lists, year)
    if rank is not None:
        indexed.facets = [f'kind "{card.kind}"']
        numbers = [card.subject, *(o for p in _IDENTIFIERS for o in own.get(p, ()))]
        identifiers = list(map(terms.text, numbers)) if card.kind == "object" else []
        give_keys(indexed, list(dict.fromkeys(map(terms.text, names))), identifiers)
        indexed.words = folded(plain(" ".join(words))) if words else ""
    return indexed


def _facets(**values: list[Term] | None) -> list[str]:
    """Text counts as one value whatever its language."""
    return [
        name + " " + (o[: o.rindex('"') + 1] if o[0] == '"' else o)
        for name, found in values.items()
        for o in found or ()
    ]


def _dates(own: Properties, graph: Graph) -> tuple[str, int | None]:
    """The first date that is given, as it is worded, and its first year where that is certain."""
    for predicate in _DATES:
        for value in own.get(predicate, ()):
            span = properties_of(graph.get(value, []))
            wordings = [value, *(o for p in (*LABELS, _BEGIN) for o in span.get(p, ()))]
            if texts := [terms.text(o) for o in wordings if o[0] == '"']:
                # A format may write a year as the range from its first second to its last.
                coded = read_date(texts[0]) if "_" in texts[0] else None
                return coded.edtf() if coded else texts[0][:40], _year(texts)
    return "", None


def _year(wordings: list[str]) -> int | None:
    return next((d.begin.year for d in map(read_date, wordings) if d and d.begin), None)
