"""Search results as a spreadsheet, under headers that `load` knows."""

from collections.abc import Iterator

from reelgraph.catalogue.filmography.minted import minted_kind
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.cards import Card, Properties, properties_of
from reelgraph.catalogue.reader import Ledger
from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.model import terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, term
from reelgraph.spreadsheets.words import fields, object_types, type_in

_OF_FILM = ("title", "year", "director", "country", "category")
_OF_OBJECT = ("object_title", "inventory_number", "holder", "rights", "page", "file", "thumbnail")
_COLUMNS = (*_OF_FILM, "type", *_OF_OBJECT, "film_uri", "object_uri", "director_uri")
# For people, places and the like. `load` does not know these two, and passes their rows over.
_FURTHER = ("Other result", "Other result's URI")
_WORDING = term("dc:type")
_BY_MEDIA = {"VIDEO": "copy", "IMAGE": "still", "TEXT": "text", "SOUND": "sound"}

_Row = dict[str, str]


def results_as_csv(ledger: Ledger, cards: list[Card]) -> bytes:
    headers = [fields()[name].headers[0] if name in fields() else "Director" for name in _COLUMNS]
    rows = _Rows(ledger, cards).rows()
    cells = ([row.get(name, "") for name in (*_COLUMNS, *_FURTHER)] for row in rows)
    return safe_csv([[*headers, *_FURTHER], *cells])


class _Rows:
    def __init__(self, ledger: Ledger, cards: list[Card]) -> None:
        self._ledger, self._cards, filmography = ledger, cards, ledger.filmography
        self._objects = filmography.objects(card.subject for card in cards)
        wanted = {card.subject for card in cards if card.kind == "work"}
        self._films = filmography.nodes(wanted.union(*(o.films for o in self._objects.values())))
        films = self._films.values()
        self._videos = filmography.objects(s for film in films for s in film.described).keys()
        linked = {o for film in films for found in _links(film).values() for o in found}
        linked.update(o for held in self._objects.values() for o in held.get("provider"))
        self._names = filmography.names(linked)

    def rows(self) -> Iterator[_Row]:
        for card in self._cards:
            if held := self._objects.get(card.subject):
                yield self._object(held, card.media)
            elif film := self._films.get(card.subject):
                yield self._film(film) | {"type": object_types()["work"].word}
            else:
                name = terms.text(card.labels.partition("\n")[0]) if card.labels else ""
                yield dict(zip(_FURTHER, (name, terms.text(card.subject)), strict=True))

    def _film(self, film: Node) -> _Row:
        named = {key: [o for o in found if o in self._names] for key, found in _links(film).items()}
        row = {key: " | ".join(map(self._names.__getitem__, found)) for key, found in named.items()}
        # An IRI that stands for a credit in text is this catalogue's, and no record's.
        if not any(minted_kind(self._ledger.base_iri, o) for o in named["director"]):
            row["director_uri"] = " | ".join(map(terms.text, named["director"]))
        # A video's IRI is the object's, and would not load as a work's too.
        works = [subject for subject in film.described if subject not in self._videos]
        unread = film.get("temporal") if film.begin is None else []
        return row | {
            "title": film.name if film.labels else "",
            "year": terms.text(unread[0]) if unread else film.dates,
            "film_uri": terms.text(works[0]) if works else "",
        }

    def _object(self, held: Node, media: str) -> _Row:
        own, row = self._delivered(held.subject), {"object_uri": terms.text(held.subject)}
        for name in _OF_OBJECT:
            for value in own.get(fields()[name].property, [])[:1]:
                row[name] = terms.text(value)
        for archive in held.get("provider")[:1]:
            row["holder"] = self._names.get(archive) or terms.text(archive)
        related = (
            (kind, film)
            for kind in object_types().values()
            for film in map(self._films.__getitem__, held.films)
            if any(holding[:2] == (kind.relation, held.subject) for holding in film.holdings)
        )
        kind, film = next(related, (object_types().get(_BY_MEDIA.get(media, "")), None))
        # Its own word, where that reads back as the same type.
        wording = "".join(terms.text(o) for o in own.get(_WORDING, [])[:1] if o[0] == '"')
        row["type"] = wording if not kind or type_in(wording) == kind else kind.word
        return (self._film(film) if film else {}) | row

    def _delivered(self, subject: Term) -> Properties:
        """Its number, rights and links are its record's alone."""
        resource = self._ledger.resource(subject)
        if not (resource and resource.entry):
            return properties_of(self._ledger.statements(subject))
        graph = self._ledger.record(resource.entry).hub_graph()
        pairs = [p for found in graph.values() if (AGGREGATED_CHO, subject) in found for p in found]
        return properties_of(graph.get(subject, []) + pairs)


def _links(film: Node) -> dict[str, list[Term]]:
    return {
        "director": film.credits.get("director", []),
        "country": film.get("countryOfOrigin"),
        "category": film.get("genre"),
    }
