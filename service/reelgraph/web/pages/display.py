"""Terms as a page shows them: in words, with a link and perhaps a picture."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from flask import request

from reelgraph.catalogue.filmography.evidence import stopgap_name
from reelgraph.catalogue.index.cards import Card
from reelgraph.model import iris, terms
from reelgraph.model.countries import country_at
from reelgraph.model.genres import genre_at
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import prefixed, short_name
from reelgraph.web import links
from reelgraph.web.pages import phrasing
from reelgraph.web.pages.language import LABELS, ontology_labels, wording
from reelgraph.web.site import per_request, site, snapshot

PAGE_SIZE = 24


@dataclass(slots=True)
class Shown:
    text: str
    language: str = ""
    url: str = ""
    is_external: bool = False
    iri: str = ""
    kind: str = ""
    dates: str = ""
    byline: str = ""
    media: str = ""
    picture: str = ""
    # What qualifies the text, and the record's own wording where the text is ours.
    note: str = ""
    wording: str = ""
    # Of a node that is shown in place.
    facts: list["Fact"] = field(default_factory=list)


class Pager(NamedTuple):
    total: int
    page: int
    size: int = PAGE_SIZE
    # Which of a page's lists this is.
    key: str | None = None

    @classmethod
    def of(cls, total: int, key: str | None = None, size: int = PAGE_SIZE) -> "Pager":
        asked = asked_page() if total > size and request.args.get("list") == key else 1
        return cls(total, min(asked, max(1, -(-total // size))), size, key)

    @property
    def pages(self) -> int:
        return -(-self.total // self.size)

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.size

    def url(self, page: int) -> str:
        return links.here(list=self.key, page=page) + (f"#{self.key}" if self.key else "")


class Fact(NamedTuple):
    label: str
    name: str
    values: list[Shown]
    pager: Pager | None = None


def asked_page() -> int:
    return min(max(request.args.get("page", 1, int), 1), 10**9)


def page(template: str, **context: Any) -> str:
    return site().templates[wording().tag].get_template(template).render(context)


@per_request
def display() -> "Display":
    return Display()


class Display:
    """One request's cards and their addresses, each looked up once."""

    def __init__(self) -> None:
        self.t = wording()
        self.index = snapshot().index
        self._cards: dict[Term, Card | None] = {}
        self._urls: dict[str, str] = {}
        # What the page's record calls things that have no record of their own.
        self.names: dict[Term, str] = {}

    def fetch(self, wanted: Iterable[Term]) -> None:
        missing = {o for o in wanted if o[:1] == "<" and o not in self._cards}
        if missing:
            found = self.index.cards.of(missing)
            self._cards |= found | {o: _in_vocabulary(o) for o in missing - found.keys()}

    def card(self, subject: Term) -> Card | None:
        if subject not in self._cards:
            self.fetch([subject])
        return self._cards.get(subject)

    def value(self, value: Term) -> Shown:
        if value[0] != "<":
            text = terms.text(value)
            is_link = text.startswith("http") and iris.is_web_address(text)
            return Shown(text, terms.language(value), text if is_link else "", is_link)
        card, iri = self.card(value), value[1:-1]
        if words := self.t.rights(value):
            return Shown(words, "", iri, True, iri)
        if value in self.names and not (card and card.labels):
            return Shown(self.names[value], iri=iri)
        if card:
            return self._named(card)
        if value in ontology_labels():
            return Shown(self.t.term(value), "", links.resource_url(iri), iri=iri)
        if prefixed(value) or not iris.is_web_address(iri) or iri.startswith(snapshot().base_iri):
            return Shown(short_name(value), "", links.resource_url(iri), iri=iri)
        return self.outside(iri)

    def outside(self, iri: str) -> Shown:
        return Shown(_outside_name(iri), "", iri, True, iri)

    def as_stated(self, value: Term) -> Shown:
        """With a link to this very IRI, and not to its node."""
        shown = self.value(value)
        if shown.kind and shown.iri != (iri := value[1:-1]):
            shown.iri, shown.url = iri, self._url(iri)
        return shown

    def is_object(self, subject: Term) -> bool:
        """Whether it has an object's record."""
        card = self.card(subject)
        return card is not None and card.kind == "object"

    def values(self, found: list[Term]) -> list[Shown]:
        self.fetch(found)
        return [self.value(value) for value in found]

    def tiles(self, cards: list[Card]) -> list[Shown]:
        self._cards.update((card.subject, card) for card in cards)
        self.fetch(name for card in cards for name in card.byline.split("\n"))
        entities = [card.subject for card in cards if card.kind in ("work", "agent")]
        pictures = self.portraits(entities)
        tiles = []
        for card in cards:
            tile = self._named(card)
            tile.picture = links.media_url(card.picture) or pictures.get(card.subject, "")
            names = (self.value(o).text for o in card.byline.split("\n") if o)
            tile.byline = ", ".join(dict.fromkeys(names))
            tiles.append(tile)
        return tiles

    def tile(self, subject: Term) -> Shown:
        card = self.card(subject)
        return self.tiles([card])[0] if card else self.value(subject)

    def portraits(self, subjects: list[Term]) -> dict[Term, str]:
        found = self.index.cards.portraits(subjects) if subjects else {}
        return {subject: links.media_url(picture) for subject, picture in found.items()}

    def wording(self, value: Term) -> str:
        """A text, or a link's name. Empty if it has none."""
        if value[0] != "<":
            return terms.text(value)
        card = self.card(value)
        return terms.text(self.t.best(card.labels.split("\n"))) if card and card.labels else ""

    def _named(self, card: Card) -> Shown:
        iri = card.subject[1:-1]
        if card.labels:
            label = self.t.best(card.labels.split("\n"))
            text, language = terms.text(label), terms.language(label)
        else:
            text, language = self.names.get(card.subject) or stopgap_name(card.subject), ""
        url, dates = self._url(iri), card.dates and phrasing.date(card.dates)
        return Shown(text, language, url, False, iri, card.kind, dates, "", card.media)

    def _url(self, iri: str) -> str:
        if iri not in self._urls:
            self._urls[iri] = links.document_url(iri)
        return self._urls[iri]


def _in_vocabulary(subject: Term) -> Card | None:
    """A country or a genre has a page even if no film has it."""
    if country := country_at(subject):
        return Card(country.subject, "place", "\n".join(country.labels))
    genre = genre_at(subject, snapshot().base_iri)
    return Card(subject, "concept", "\n".join(genre.labels)) if genre else None


def _outside_name(iri: str) -> str:
    try:
        parts = urlsplit(iri)
    except ValueError:
        return iri
    authority = LABELS["authorities"].get(parts.netloc)
    return f"{authority} {parts.path.rstrip('/').rpartition('/')[2]}" if authority else iri
