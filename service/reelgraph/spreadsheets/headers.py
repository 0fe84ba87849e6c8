"""The columns of a list that has no column table, by their headers.

With `earlier`, the answers are those of the first release, which knew fewer headers.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from typing import Any

from babel import Locale

from reelgraph.model import languages
from reelgraph.model.vocabulary import short_name
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.words import field_named, fields, word_key

_LONGEST = 80
# What does not change a header's meaning: "Darsteller 2", "Director(s)", "Regisseur*in".
_ENDING = re.compile(r"[ _.-]*\(?\d\d?\)?$|\((?:s|e|n|en|in|innen)\)$|[/*:_]-?in(?:nen)?$", re.I)
_WEB = re.compile(r"https?://|www\.", re.IGNORECASE)
_WITH_YEAR = re.compile(r"[^\W\d][., ]+\(?(?:18|19|20)\d\d(?:[-–/]\d{2,4})?\)?$")
_TAGGED = ("title", "titles", "text", "concepts")
_MEASURED = ("duration", "label")
TITLES = ("title", "original_title", "other_title", "object_title")


class _Headers:
    """What `queries/sheet/headers.toml` knows, with or without what was added."""

    def __init__(self, earlier: bool) -> None:
        self.is_earlier = earlier
        table = words.table("headers")
        first, added = table["first"], {} if earlier else table["added"]
        self._parts = [first] if earlier else [first, added]
        self.type_or, self.cells = self._keyed("type_or"), self._keyed("cells")
        self.last_titles, self.plain_types = (
            self._listed("last_titles"),
            self._listed("plain_types"),
        )
        self._units, self._sets = self._keyed("units"), self._listed("sets")
        self._spelt: dict[str, str] = added.get("spelt", {})
        within, between = self._parts[-1]["within"], self._parts[-1]["between"]
        self._qualifier = re.compile(
            rf"(.+?)(?: ?[(\[](?:{within} )?([^()]+)[)\]]|(?: {within} |[ _@.,/-]+)(\w+\.?))"
        )
        self._between = re.compile(rf"[/(),&]| (?:{between}) ")
        known = _by_word(first["headers"]) | _by_word(
            {f.name: f.headers for f in fields().values()}
        )
        known |= {k: v for k, v in _by_word(added.get("headers", {})).items() if k not in known}
        known |= dict.fromkeys(self.type_or, "type") | dict.fromkeys(self.last_titles, "title")
        self._known = known
        # The better headers of a field first.
        self.ranks = {header: n for n, header in enumerate(known)}
        self.ranks |= {header: len(known) + 1 + n for n, header in enumerate(self._listed("vague"))}

    def _keyed(self, name: str) -> dict[str, Any]:
        return {word_key(k): v for part in self._parts for k, v in part.get(name, {}).items()}

    def _listed(self, name: str) -> list[str]:
        return [word_key(word) for part in self._parts for word in part.get(name, ())]

    def bare(self, header: str) -> str:
        """Without Omeka's element set."""
        element_set, _, name = header.partition(":")
        if word_key(element_set) not in self._sets:
            return header
        return f"dcterms:{name}" if self._plain(f"dcterms:{name}") else name.strip()

    def column(self, header: str) -> Column | None:
        is_iri = "://" in header
        name = self.bare(
            short_name(f"<{header.strip('<>')}>") if is_iri else " ".join(header.split())
        )
        return self._plain(name) or self._qualified(name) or self._joined(name)

    def _plain(self, name: str) -> Column | None:
        key = self._known.get(word_key(name)) or self._known.get(word_key(_ENDING.sub("", name)))
        key = self._spelt.get(_ENDING.sub("", name).strip().casefold(), key)
        field = field_named(key) if key else None
        return Column(name, field) if field else None

    def _qualified(self, name: str) -> Column | None:
        """With a language or a unit: `Titel (dt.)`, `English title`, `Länge in m`."""
        first, _, rest = name.replace("_", " ").partition(" ")
        readings = [(rest, first)]
        if match := self._qualifier.fullmatch(name):
            readings.insert(0, (match[1], match[2] or match[3]))
        for base, qualifier in readings:
            if not (column := self._plain(base)):
                continue
            field = column.field
            if (unit := self._units.get(word_key(qualifier))) and field.holds in _MEASURED:
                field = fields()["running_time"] if unit in ("min", "s") else field
                return Column(name, field, unit=unit)
            # "Title no." and "Subject ID" are neither Norwegian nor Indonesian.
            is_tagged = field.holds in _TAGGED and word_key(qualifier) not in ("no", "nr", "id")
            if is_tagged and (language := self._language(qualifier)):
                return Column(name, field, language=language)
        return None

    @cached_property
    def _languages(self) -> dict[str, str]:
        names = {
            word_key(name): code
            for locale in ("en", "de")
            for code, name in Locale(locale).languages.items()
            if "_" not in code
        }
        for part in self._parts:
            names |= _by_word(part["languages"])
        return names

    def _language(self, wording: str) -> str | None:
        """Not as in a cell: a name that cells come to know must make no header known."""
        if code := self._languages.get(word_key(wording)) or languages.two_letter_code(wording):
            return code
        if len(wording) <= 3:
            return wording if wording in ("zxx", "mul", "und", "gsw", "nds") else None
        return languages.three_letter_code(wording)

    def _joined(self, name: str) -> Column | None:
        """`Titel / Title`, and `Buch und Regie`."""
        parts = [self._plain(part) for part in self._between.split(name) if part.strip()]
        found = [part.field for part in parts if part]
        if len(found) < 2 or len(found) < len(parts):
            return None
        names = list(dict.fromkeys(field.name for field in found))
        is_one = len(names) == 1 or all(field.roles for field in found)
        field = field_named("/".join(names)) if is_one else None
        return Column(name, field) if field else None


_headers = cache(_Headers)


def _by_word(lists: dict[str, Iterable[str]]) -> dict[str, str]:
    return {word_key(word): name for name, listed in lists.items() for word in listed}


@lru_cache(maxsize=4096)
def column_for(header: str, earlier: bool = False) -> Column | None:
    """What the header alone says. One with a word that is not known, as `intern`, says nothing."""
    if len(header) > _LONGEST:
        return None
    found = _headers(earlier).column(header)
    return found and replace(found, header=header)


def columns_for(
    headers: list[str], cells_of: Callable[[str], set[str]], earlier: bool = False
) -> list[Column]:
    """Also by their cells, where a header alone could mislead."""
    known = _headers(earlier)
    guesses = filter(None, (column_for(header, earlier) for header in headers))
    columns = [c for guess in guesses if (c := _confirmed(guess, cells_of(guess.header), known))]
    keys = {column: word_key(known.bare(column.header)) for column in columns}
    titles = [c for c in columns if c.field.name in TITLES[:3] and keys[c] not in known.last_titles]
    # "Translated" alone does not take the title from "Film".
    if any(c.field.name != "other_title" or column_for(c.header, True) for c in titles):
        columns = [c for c in columns if keys[c] not in known.last_titles]
    if not earlier and not any(c.field.name in ("year", "country_and_year") for c in columns):
        for n, column in enumerate(columns):
            if column.field.name == "country" and _end_in_years(cells_of(column.header)):
                columns[n] = replace(column, field=fields()["country_and_year"])
                keys[columns[n]] = keys[column]
    best: dict[str, Column] = {}
    for column in sorted(columns, key=lambda c: known.ranks.get(keys[c], len(known.ranks))):
        best.setdefault(column.field.name, column)
    return [c for c in columns if not c.field.single or best[c.field.name] is c]


def _end_in_years(cells: set[str]) -> bool:
    """As `BRD/F 1965` does."""
    return 2 * sum(bool(_WITH_YEAR.search(cell)) for cell in cells) > len(cells)


def _confirmed(column: Column, cells: set[str], known: _Headers) -> Column | None:
    field, key = column.field, word_key(known.bare(column.header))
    filled = [c for c in cells if word_key(c) and word_key(c) not in words.listed("no_value")]
    if not filled:
        return column
    is_ticked = all(word_key(cell) in words.listed("yes_or_no") for cell in filled)
    if is_ticked and field.holds not in ("identifier", "title", "duration"):
        return None
    # "Datei" may hold paths on the archive's own disks.
    if field.holds == "links" and not any(map(_WEB.search, filled)):
        return None
    pattern = known.cells.get(key)
    if pattern and 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in filled) <= len(filled):
        return None
    if (other := known.type_or.get(key)) is None or _names_types(filled, other, known):
        return column
    is_plain = all(word_key(cell) in known.plain_types for cell in filled)
    return Column(column.header, fields()[other]) if other and not is_plain else None


def _names_types(cells: list[str], otherwise: str, known: _Headers) -> bool:
    """`Spielfilm` ends in `Film` and is a category, and `35 mm` alone is a format."""
    with_added = not known.is_earlier
    if any((found := words.type_in(cell, with_added)) and found.name != "copy" for cell in cells):
        return True
    return otherwise != "format" and all(words.type_named(cell, with_added) for cell in cells)
