"""The people, countries or languages in the cells of one column."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache, partial

from babel import Locale

from reelgraph.model.countries import country_named, depends_on_year, is_no_country, origin_named
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.names import CreditReader
from reelgraph.spreadsheets.several import (
    LONGEST_LIST,
    STRONG,
    KnownNames,
    parted,
    spanning,
    unbracketed,
    without_others,
)
from reelgraph.spreadsheets.values import Remark, Value
from reelgraph.spreadsheets.words import word_key

# A country's share in a production: "Fr-60", "Italy (40 %)".
_SHARE = re.compile(r"[-–: (]*(?<![\d.,])(?:100|\d\d?)(?:[.,]\d\d?)?(?!\d) ?%?\)?")
_REGION = re.compile("[A-Z]{2}")
_TWO_CODES = re.compile(r"[a-z]{2,3}-([a-z]{2,3})", re.IGNORECASE)


class NamedReader:
    def __init__(
        self,
        column: Column,
        header: str,
        cells: Iterable[str],
        is_exact: bool,
    ) -> None:
        self._column, self._header = column, header
        self._known: dict[str, tuple[Value | Remark, ...]] = {}
        self._found: list[Value | Remark] = []
        may_split = column.separator is None and not is_exact
        listed = [self._parts(cell) for cell in set(cells)]
        values = {part for parts in listed for part in parts}
        # No method, which in `KnownNames` would keep every cell until the collector comes.
        self._is_known = partial(_is_known, column)
        self._known_names: KnownNames | None = None
        if column.field.holds == "names":
            has_separator = any(parts[1:] for parts in listed)
            self._credits = CreditReader(
                values, column.field.roles, may_split=may_split, has_separator=has_separator
            )
        elif may_split:
            self._known_names = KnownNames(self._is_known, values)

    def read(self, cell: str) -> tuple[Value | Remark, ...]:
        return tuple(item for part in self._parts(cell) for item in self._part(part))

    def _part(self, text: str) -> tuple[Value | Remark, ...]:
        if text not in self._known:
            self._found = []
            if not self._is_no_value(line := text.replace("\n", " ")):
                filled = (self._column.template or "{}").replace("{}", line)
                getattr(self, f"_{self._column.field.holds}")(filled)
            self._known[text] = tuple(self._found)
        return self._known[text]

    def _parts(self, cell: str) -> list[str]:
        return self._column.values_in(cell, lambda text: parted(text, STRONG))

    def _is_no_value(self, text: str) -> bool:
        if (found := self._column.says_nothing(text)) and words.word_key(text):
            self._remark("sheet-no-value", text, "")
        return found

    def _add(self, text: str, form: str = "text", *, tagged: bool = False) -> None:
        language = self._column.language if tagged else ""
        self._found.append(Value(self._column.field, text, form, language, (), self._header))

    def _remark(self, rule: str, value: str, after: str | None = None) -> None:
        self._found.append(Remark(rule, self._column.field, self._header, value, after))

    def _without_others(self, text: str) -> str:
        listed = without_others(text) if self._known_names else text
        if listed != text:
            self._remark("sheet-name-addition", text, listed)
        return listed

    def _countries(self, text: str) -> None:
        text = self._without_others(text)
        names = self._country_names(text)
        if len(text) <= LONGEST_LIST and (bare := _SHARE.sub(" / ", text)) != text:
            shares = words.section("countries")["with_share"]
            listed = (shares.get(word_key(name), name) for name in bare.split("/"))
            others = self._country_names("/".join(listed))
            if any(map(_is_country, others)):
                names = others
                self._remark("sheet-country-share", text, " / ".join(names))
        for name in names:
            if _is_country(name):
                self._add(_country_key(name), "country")
            elif self._is_no_value(name):
                continue
            elif is_no_country(name):
                self._remark("sheet-no-value", name, "")
            else:
                self._remark("sheet-country-unknown", name)
                self._add(name, "place", tagged=True)

    def _country_names(self, text: str) -> list[str]:
        if not self._known_names or text.casefold() in words.section("countries")["one_place"]:
            return [text.strip(" /")]
        names: list[str] = []
        parts = self._known_names.parts(text)
        for n, part in enumerate(parts):
            before, after = parts[n - 1], parts[n + 1 :]
            is_inner = part.before == "," or (
                after and len(after[0].text) > 2 and _REGION.fullmatch(part.text)
            )
            if n and is_inner and _may_be_region(part.text) and not self._is_known(before.text):
                names[-1] = spanning(text, before, part).text
            elif n and part.before == "/" and _is_region_of(before.text, part.text):
                names[-1:] = [f"{before.text}/{part.text}", part.text]
            else:
                names.append(self._column.replaced(part.text))
        return list(filter(None, names))

    def _languages(self, text: str) -> None:
        parts = [text := self._without_others(text)]
        if self._known_names and "://" not in text:
            found = self._known_names.parts(text)
            # "Subtitles: French, German" stays together.
            n = next((n for n, part in enumerate(found) if _opens_subtitles(part.text)), len(found))
            parts = [part.text for part in found[:n]]
            parts += [spanning(text, found[n], found[-1]).text] if found[n:] else []
        for part in filter(None, map(self._column.replaced, parts) if parts[1:] else parts):
            if code := _language(part):
                self._add(code)
            elif not self._is_no_value(part):
                self._remark("sheet-language-unknown", part)
                self._add(part)

    def _names(self, text: str) -> None:
        field = self._column.field
        head, comma, last = text.rpartition(", ")
        if comma and last.casefold() in self._column.replacements:
            text = f"{head}, {self._column.replaced(last)}".removesuffix(", ")
        for credit in self._credits.credits_in(text):
            name = self._column.replaced(credit.name) if credit.name != text else text
            if self._is_no_value(name):
                continue
            if credit.wording:
                self._remark("sheet-role-unknown", text)
            if credit.before:
                self._remark("sheet-name-addition", credit.before, name)
            if credit.mark:
                self._remark("sheet-name-note", f"{name} {credit.mark}")
            if credit.is_doubtful:
                self._remark("sheet-names-unparted", name)
            self._found.append(
                Value(
                    field, name, "agent", "", credit.roles, self._header, credit.life, credit.mark
                )
            )


def _opens_subtitles(text: str) -> bool:
    said = re.findall(r"[\w-]+", unbracketed(text))
    return any(word_key(word) in words.listed("subtitles") for word in said[:-1])


def _is_known(column: Column, text: str) -> bool:
    is_known = _is_country if column.field.holds == "countries" else _language
    return text.casefold() in column.replacements or bool(is_known(text))


def _is_country(text: str) -> bool:
    # With a slash it would be a path, of which only the end is a country.
    return "/" not in text and origin_named(text, None) is not None


def _may_be_region(text: str) -> bool:
    """As in `Los Angeles, CA` or `Atlanta, Georgia`."""
    is_certain = country_named(text) or text in ("UK", "US") or (text.isupper() and len(text) > 2)
    return _is_country(text) and not is_certain


def _is_region_of(inner: str, outer: str) -> bool:
    """`SA/Australia` is not in Saudi Arabia."""
    around = _is_country(inner) and origin_named(f"{inner}/{outer}", None)
    return bool(around) and around != origin_named(inner, None)


@lru_cache(maxsize=1024)
def _country_key(name: str) -> str:
    """The code, or the wording if there is none or the film's year has a say."""
    country = origin_named(name, None)
    return country.code if country and country.code and not depends_on_year(name) else name


@lru_cache(maxsize=1024)
def _language(text: str) -> str | None:
    key = word_key(text)
    if key in words.listed("no_languages") or ("/" in text and "://" not in text):
        return None
    # "de-en" is two languages, and "de-AT" one.
    if (match := _TWO_CODES.fullmatch(text)) and not _is_country(match[1]):
        return None
    # Anything may follow a tag's first dash, so only a tag is looked up as one.
    if re.match(r"\w{2,3}[-_].*[^\w-]", text):
        return None
    return words.language_code(text) or _foreign_names().get(key)


@cache
def _foreign_names() -> dict[str, str]:
    return {
        word_key(name): code
        for locale in ("nl", "es", "it", "fr")
        for code, name in Locale(locale).languages.items()
        if "_" not in code and len(name) > 3
    }
