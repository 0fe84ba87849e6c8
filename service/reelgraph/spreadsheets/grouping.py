"""Which rows are of one film. The order of the rows plays no part."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from operator import methodcaller

from reelgraph.formats.dates import read_date
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.holdings import HeldItem
from reelgraph.spreadsheets.names import identifying_name
from reelgraph.spreadsheets.words import word_key

# From the surest to the least sure. Rows that differ in one of them are never one film.
_IDENTIFIERS = ("film_uri", "filmportal", "film_id", "wikidata", "gnd", "imdb")
# A title that more films have tells nothing, and they would all have to be compared.
_MOST_NAMESAKES = 50
_NO_LETTER = re.compile(r"\W+")


@dataclass(eq=False)
class Film:
    holdings: list[HeldItem]
    # The identifiers, "title", "year", "directors" and "story" that its rows have.
    marks: dict[str, frozenset[str]]

    def mark(self, name: str) -> frozenset[str]:
        return self.marks.get(name, frozenset())

    def absorb(self, other: "Film") -> None:
        self.holdings += other.holdings
        for name, values in other.marks.items():
            self.marks[name] = self.mark(name) | values
        other.holdings = []


def films_of(holdings: Iterable[HeldItem]) -> list[Film]:
    """In the order of their first rows, each with its rows in an order of their own."""
    films = [Film([holding], _marks(holding)) for holding in holdings]
    for surer, name in enumerate(_IDENTIFIERS):
        films = _joined(films, methodcaller("mark", name), surer)
    films = _joined(films, _row_number)
    films = _joined(films, _description)
    for namesakes in _buckets(films, lambda film: film.mark("title")):
        if len(namesakes) <= _MOST_NAMESAKES:
            _join_the_incomplete(namesakes)
    films = [film for film in films if film.holdings]
    for film in films:
        if film.holdings[1:]:
            film.holdings.sort(key=lambda holding: holding.order)
    return films


def _marks(holding: HeldItem) -> dict[str, frozenset[str]]:
    title = word_key(holding.title.text) if holding.title else ""
    dating = read_date(year := holding.text("year"))
    marks = {name: [holding.text(name)] for name in _IDENTIFIERS}
    if title and title not in words.listed("untitled"):
        marks["title"] = [f"{title} {word_key(holding.text('series'))}".strip()]
    if dating and dating.begin and dating.end:
        year = "-".join(dict.fromkeys(str(end.year) for end in (dating.begin, dating.end)))
    marks["year"] = [year]
    marks["directors"] = [word_key(identifying_name(value.text)) for value in holding.directors]
    # Home movies and newsreels share titles, and have no director to tell them apart.
    if not marks["directors"] and holding.is_film:
        marks["story"] = [_NO_LETTER.sub("", holding.text("synopsis", "description")[:200].lower())]
    return {name: frozenset(values) for name, values in marks.items() if any(values)}


def _row_number(film: Film) -> Hashable:
    """A list may have one identifier for a film, and repeat it for each copy."""
    number = min(holding.text("identifier") for holding in film.holdings)
    return number and film.mark("title") and (number, film.mark("title"), film.mark("year"))


def _description(film: Film) -> Hashable:
    return film.mark("title") and tuple(map(film.mark, ("title", "year", "directors", "story")))


def _buckets(films: list[Film], key: Callable[[Film], Hashable]) -> list[list[Film]]:
    buckets: dict[Hashable, list[Film]] = {}
    for film in films:
        if found := key(film):
            buckets.setdefault(found, []).append(film)
    return [bucket for bucket in buckets.values() if bucket[1:]]


def _joined(films: list[Film], key: Callable[[Film], Hashable], surer: int = 99) -> list[Film]:
    """Those with one key, unless the first `surer` identifiers say that they are several."""
    for bucket in _buckets(films, key):
        stated = [{f.mark(n) for f in bucket if f.mark(n)} for n in _IDENTIFIERS[:surer]]
        parts = [bucket]
        if any(len(values) > 1 for values in stated):
            parts = _buckets(bucket, lambda f: tuple(map(f.mark, _IDENTIFIERS[:surer])))
        for first, *others in parts:
            for other in others:
                first.absorb(other)
    return [film for film in films if film.holdings]


def _join_the_incomplete(namesakes: list[Film]) -> None:
    """A row that lacks the year or the director is of the one fuller film that it fits."""
    hosts = [(film, [other for other in namesakes if _fits(film, other)]) for film in namesakes]
    for film, fitting in sorted(hosts, key=lambda pair: pair[0].holdings[0].order):
        fullest = [one for one in fitting if not any(_fits(one, other) for other in fitting)]
        if len(fullest) == 1 and fullest[0].holdings and _fits(film, fullest[0]):
            for holding in film.holdings:
                if holding.is_film or "year" in {c.field.name for _, c in holding.listing.columns}:
                    holding.remark("sheet-film-assumed", holding.title)
            fullest[0].absorb(film)


def _fits(film: Film, fuller: Film) -> bool:
    own, other = ({n for n in ("year", "directors") if n in f.marks} for f in (film, fuller))
    is_film = any(holding.is_film for holding in film.holdings)
    is_fuller = own < other or (own == other and "story" in fuller.marks.keys() - film.marks.keys())
    # A title alone is enough for a poster. A copy that has nothing else may be any film.
    if not is_fuller or (is_film and other and not own):
        return False
    return all(film.marks[name] == fuller.marks[name] for name in film.marks.keys() & fuller.marks)
