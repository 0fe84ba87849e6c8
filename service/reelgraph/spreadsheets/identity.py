"""The IRIs of a list's films and objects. No row number and no file name goes into them.

object/F_12         by its inventory number, or copy/12 and poster/12 for a bare number
film/W-7            by its film ID
film/of-F_12        else by its first copy, so that correcting the title keeps it
film/titled-m-1931  else by its title and year
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import TypeVar

from reelgraph.model.records import digest_of
from reelgraph.spreadsheets.grouping import Film
from reelgraph.spreadsheets.holdings import HeldItem
from reelgraph.spreadsheets.words import word_key

T = TypeVar("T")

_LONGEST = 80


def slug(text: str) -> str:
    """Readable, and the same for spellings that differ in capitals and punctuation."""
    text = text.replace("+", " plus ").replace("#", " no ")
    joined = "-".join(filter(None, map(word_key, re.split(r"[\s/,-]+", text))))
    if joined.isascii() and 0 < len(joined) <= _LONGEST:
        return joined
    return f"{joined.encode('ascii', 'ignore').decode()[:60]}-{_short(joined or text)}".strip("-")


def _exact(number: str) -> str:
    """Different for any two numbers, and with nothing that a proxy would rewrite."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9. -]{0,79}(?<!\.)", number):
        return number.replace(" ", "_")
    return f"{re.sub('[^A-Za-z0-9]+', '-', number).strip('-')[:60]}~{_short(number)}"


def _short(*parts: str) -> str:
    return digest_of(*parts).hex()[:10]


class Identities:
    def __init__(self, films: list[Film], namespace: str) -> None:
        self.objects: dict[HeldItem, str] = {}
        self.films: dict[Film, str] = {}
        # Rows that repeat another, with that one.
        self.repeats: dict[HeldItem, HeldItem] = {}
        self._namespace = namespace
        self._number_the_objects(films)
        wanted = {film: self._film(film) for film in films}
        for film, iri in _told_apart(wanted, _what_film_is):
            self.films[film] = iri
            beside = iri if iri.startswith(namespace) else f"{namespace}object/of-{_short(iri)}"
            unnumbered = {
                holding: f"{beside}/{holding.type.name}"
                for holding in film.holdings
                if holding.type.name != "work" and holding not in self.objects
            }
            self.objects.update(_told_apart(unnumbered, _what_object_is))

    def _number_the_objects(self, films: list[Film]) -> None:
        by_iri: dict[str, list[HeldItem]] = {}
        for holding in (h for film in films for h in film.holdings if h.type.name != "work"):
            if iri := holding.text("object_uri") or self._numbered(holding):
                by_iri.setdefault(iri, []).append(holding)
        for iri, holdings in by_iri.items():
            if not holdings[1:]:
                self.objects[holdings[0]] = iri
                continue
            distinct: dict[str, HeldItem] = {}
            for holding in holdings:
                if (first := distinct.setdefault(repr(holding.order), holding)) is not holding:
                    self.repeats[holding] = first
                    self.objects[holding] = iri
                    holding.remark("sheet-row-repeated", holding.number or holding.title)
            for holding in distinct.values() if len(distinct) > 1 else ():
                holding.remark(
                    "sheet-number-repeated", holding.first("object_uri") or holding.number
                )
            self.objects.update(_told_apart(dict.fromkeys(distinct.values(), iri), _what_object_is))

    def _numbered(self, holding: HeldItem) -> str:
        if not holding.number:
            return ""
        # The posters and the copies may each be numbered from 1.
        folder = holding.type.name if holding.number.text.isdigit() else "object"
        return f"{self._namespace}{folder}/{_exact(holding.number.text)}"

    def _film(self, film: Film) -> str:
        if given := film.mark("film_uri") or film.mark("filmportal"):
            return min(given)
        folder = f"{self._namespace}film/"
        if film.mark("film_id"):
            return folder + _exact(min(film.mark("film_id")))
        first = film.holdings[0]
        if first.number:
            iri = self.objects.get(first) or self._numbered(first)
            path = iri.removeprefix(self._namespace).removeprefix("object/")
            return f"{folder}of-{path.replace('/', '~') if path != iri else _short(iri)}"
        told_by = min(film.mark("year") or film.mark("directors") or [""])
        title = first.title.text if first.title else ""
        return f"{folder}titled-{slug(f'{title} {told_by}')}"


def _what_film_is(film: Film) -> tuple[str, str]:
    marks = sorted(f"{name} {sorted(values)}" for name, values in film.marks.items())
    return " ".join(marks), repr(film.holdings[0].order)


def _what_object_is(holding: HeldItem) -> tuple[str, str]:
    told_by = holding.text("file", "page") or holding.text("format")
    title = holding.title.text if holding.title and holding.number else ""
    return word_key(title) + told_by, repr(holding.order)


def _told_apart(
    wanted: dict[T, str], what: Callable[[T], tuple[str, str]]
) -> Iterator[tuple[T, str]]:
    """Those that want one IRI get a digest of what they are, and then a count by their content."""
    rivals = Counter(wanted.values())
    yield from ((item, iri) for item, iri in wanted.items() if rivals[iri] == 1)
    taken: Counter[str] = Counter()
    for item in sorted((item for item, iri in wanted.items() if rivals[iri] > 1), key=what):
        taken[iri := f"{wanted[item]}~{_short(what(item)[0])}"] += 1
        yield item, iri if taken[iri] == 1 else f"{iri}-{taken[iri]}"
