"""The values in a cell, by what its field holds."""

import re
from collections.abc import Iterable

from reelgraph.model import iris
from reelgraph.model.rights import canonical_rights
from reelgraph.model.rights_in_words import rights_worded
from reelgraph.spreadsheets import authorities, titles, words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.dates import DateReader
from reelgraph.spreadsheets.named import NamedReader
from reelgraph.spreadsheets.values import Remark, Value
from reelgraph.spreadsheets.words import fields, word_key

# Inside brackets, and in "&amp;", a semicolon parts nothing. Omeka writes "^^".
_STRONG = re.compile(r"[|\n]|\^\^|(?<!&amp);(?![^()]{0,200}\))")
_SEPARATORS = {
    "titles": re.compile(r"[|\n;]|\^\^"),
    "concepts": _STRONG,
    "authorities": re.compile(r"[|;,\s]+"),
    "links": re.compile(r"\n|[|;, ]+(?=https?://|www\.)"),
}
# "D/F (1931)", "1931 D/F", and "D/F 1931" or either part alone.
_ORIGINS = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        r"(?P<country>\D*?) ?\((?P<year>[^()]{0,9}\d{4}[^()]{0,9})\)",
        r"(?P<year>\d{4}(?:[-–/]\d{2,4})?),? (?P<country>[A-ZÄÖÜ]\D*)",
        r"(?P<country>\D*?)[ ,/]*(?P<year>(?:ca\.? ?|um )?\d.*)?",
    )
]
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
# With thousands parted, as in "2.301,5", and perhaps a guess or a range.
_GROUPED = r"(?:\d{1,3}(?:[.,'’\s]\d{3})+|\d+)(?:[.,]\d+)?"
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，", "0123456789.,")
_AMOUNT = re.compile(rf"(?:(?:ca?\.?|circa|approx\.?|~) ?)?{_GROUPED}(?: ?[-–] ?{_GROUPED})?", re.I)
_MINUTES = re.compile(r"(\d{1,4})(?:[.,]0+)? ?(?:min\.?|mins\.?|minuten|minutes|['’′])", re.I)
_CLOCK = re.compile(r"\d+[:'’′]\d\d|\d ?(?:h|std|min|s|m)|PT\d", re.IGNORECASE)
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


class CellReader:
    """For one column. Most values of a list repeat, and are read once."""

    def __init__(
        self, column: Column, header: str, cells: Iterable[str], is_exact: bool = False
    ) -> None:
        self._column, self._header = column, header
        self._known: dict[str, tuple[Value | Remark, ...]] = {}
        self._found: list[Value | Remark] = []
        self._named: NamedReader | None = None
        # Whether commas, slashes and "and" may part values.
        self._may_split = column.separator is None and not is_exact
        self._brackets_articles = False
        if column.field.holds == "date":
            self._dates = DateReader(cells, is_exact)
        elif column.field.holds in ("title", "titles"):
            self._brackets_articles = titles.brackets_articles(cells)
        elif column.field.holds == "concepts":
            # A column that parts its values by semicolons does not do so by commas too.
            self._may_split = self._may_split and all(len(self._parts(c)) < 2 for c in set(cells))
        elif column.field.holds in ("names", "countries", "languages"):
            self._named = NamedReader(column, header, cells, is_exact)

    def read(self, cell: str) -> tuple[Value | Remark, ...]:
        if words.is_error(cell) and cell.casefold() not in self._column.replacements:
            return (Remark("sheet-cell-error", self._column.field, self._header, cell),)
        if self._named:
            return self._named.read(cell)
        return tuple(item for part in self._parts(cell) for item in self._part(part))

    def _part(self, text: str) -> tuple[Value | Remark, ...]:
        if text not in self._known:
            self._found = []
            self._take(text)
            self._known[text] = tuple(self._found)
        return self._known[text]

    def _parts(self, cell: str) -> list[str]:
        separators = _SEPARATORS.get(self._column.field.holds)
        return self._column.values_in(cell, separators.split if separators else lambda text: [text])

    def _take(self, text: str) -> None:
        column = self._column
        if column.field.holds != "text":
            text = text.replace("\n", " ")
        if column.field.holds != "title" and column.says_nothing(text):
            if word_key(text):
                self._remark("sheet-no-value", text, "")
            return
        # Digits may be full-width, as East Asian keyboards type them.
        if column.unit and _AMOUNT.fullmatch(amount := text.translate(_FULL_WIDTH)):
            text = f"{amount} {column.unit}"
        if column.template:
            is_link = column.field.holds in ("links", "uri")
            text = column.template.replace("{}", iris.from_decoded(text) if is_link else text)
        if column.field.holds not in authorities.READERS:
            getattr(self, f"_{column.field.holds}")(text)
        elif address := authorities.READERS[column.field.holds](text):
            self._add(address, "link")
        else:
            self._remark("sheet-id-unusable", text)

    def _add(self, text: str, form: str = "text", *, tagged: bool = False) -> None:
        language = self._column.language if tagged else ""
        self._found.append(Value(self._column.field, text, form, language, (), self._header))

    def _remark(self, rule: str, value: str, after: str | None = None) -> None:
        self._found.append(Remark(rule, self._column.field, self._header, value, after))

    def _text(self, text: str) -> None:
        self._add(text, tagged=True)

    def _label(self, text: str) -> None:
        self._add(text)

    def _title(self, text: str) -> None:
        if (direct := titles.with_article_first(text, self._brackets_articles)) != text:
            self._remark("sheet-article", text, direct)
        self._add(direct, tagged=True)

    _titles = _title

    def _identifier(self, text: str) -> None:
        if _ROUNDED.fullmatch(text):
            self._remark("sheet-number-rounded", text)
        self._add(text)

    def _type(self, text: str) -> None:
        if not words.type_in(text, with_added=True):
            self._remark("sheet-type-unknown", text)
        self._add(text, tagged=True)

    def _date(self, text: str) -> None:
        date = self._dates.read(text)
        if date.rule:
            self._remark(date.rule, text, date.after)
        self._add(date.text, "text" if date.is_exact else "wording")

    def _duration(self, text: str) -> None:
        text = f"{text} min" if _NUMBER.fullmatch(text) else text
        if not _CLOCK.search(text):
            self._remark("sheet-duration-unread", text)
        self._add(f"{int(match[1])} min" if (match := _MINUTES.fullmatch(text)) else text)

    def _origin(self, text: str) -> None:
        match = next(filter(None, (pattern.fullmatch(text) for pattern in _ORIGINS)))
        for name, part in match.groupdict("").items():
            self._found += CellReader(Column("", fields()[name]), self._header, ()).read(part)

    def _concepts(self, text: str) -> None:
        parts = re.split(r", (?![^()]{0,200}\))| / ", text) if self._may_split else [text]
        for part in filter(word_key, map(self._column.replaced, parts) if parts[1:] else parts):
            self._add(part.strip(), "concept", tagged=True)

    def _links(self, text: str) -> None:
        is_bare = text.lower().startswith("www.")
        address = iris.escape(f"http://{text}" if is_bare else text)
        if not iris.is_web_address(address):
            self._remark("sheet-link-unusable", text)
            return
        if is_bare:
            self._remark("sheet-link-completed", text, address)
        self._add(address, "link")

    def _rights(self, text: str) -> None:
        address = canonical_rights(text) if iris.is_web_address(text) else rights_worded(text)
        self._add(address or text, "link" if address else "text")
