"""The values in a cell, by what its field holds."""

import re
from collections.abc import Iterable

from reelgraph.formats.dates import read_date
from reelgraph.model import filmportal, iris
from reelgraph.model.rights import canonical_rights, rights_named
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.named import NamedReader
from reelgraph.spreadsheets.values import Remark, Value
from reelgraph.spreadsheets.words import fields, word_key

# Inside brackets, and in "&amp;", a semicolon parts nothing.
_STRONG = re.compile(r"[|\n]|(?<!&amp);(?![^()]{0,200}\))")
_SEPARATORS = {
    "titles": re.compile(r"[|\n;]"),
    "concepts": _STRONG,
    "authorities": re.compile(r"[|;,\s]+"),
    "links": re.compile(r"\n|[|;, ]+(?=https?://|www\.)"),
}
_ARTICLE = re.compile(r"(.+?), ?(\w+|[Ll]['’])((?: ?[:(\[]| [-–/=] ).*)?")
_ORIGIN = re.compile(r"(\D*?)[ ,/]*((?:ca\.? ?|um )?\d.*)?", re.DOTALL)
_WHOLE_NUMBER = re.compile(r"(1[89]|20)(\d\d)[.,]0+|([12])[.,' ](\d{3})(?:[.,]0+)?")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_MINUTES = re.compile(r"(\d{1,4})(?:[.,]0+)? ?(?:min\.?|mins\.?|minuten|minutes|['’′])", re.I)
_CLOCK = re.compile(r"\d+[:'’′]\d\d|\d ?(?:h|std|min|s|m)|PT\d", re.IGNORECASE)
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#NV|NaN")
_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_GND = re.compile(
    r"(?:https?://d-nb\.info/gnd/|\(DE-588\) ?|gnd[:/ ] ?)?(1\d{7,8}[\dX]|\d{1,8}-[\dX])/?", re.I
)
_WIKIDATA = re.compile(
    r"(?:https?://(?:www\.)?wikidata\.org/(?:wiki|entity)/|wd:)?(Q[1-9]\d*)", re.I
)
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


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
        # Which part of 02/11/1990 is the day, if the column's other dates leave no doubt.
        self._day = 0
        if column.field.holds == "date":
            dates = list(filter(None, map(_SLASHED.fullmatch, cells)))
            days = [n for n in (1, 2) if any(int(date[n]) > 12 for date in dates)]
            self._day = days[0] if len(days) == 1 else 0
        elif column.field.holds == "concepts":
            # A column that parts its values by semicolons does not do so by commas too.
            self._may_split = self._may_split and all(len(self._parts(c)) < 2 for c in set(cells))
        elif column.field.holds in ("names", "countries", "languages"):
            self._named = NamedReader(column, header, cells, is_exact, self._says_nothing)

    def read(self, cell: str) -> tuple[Value | Remark, ...]:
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
        column = self._column
        is_replaced = cell.casefold() in column.replacements
        parts = [column.replacements[cell.casefold()] if is_replaced else cell]
        if column.separator:
            parts = parts[0].split(column.separator)
        elif column.separator is None and column.field.holds in _SEPARATORS:
            parts = _SEPARATORS[column.field.holds].split(parts[0])
        parts = [part.strip() for part in parts]
        return [text for part in parts if (text := part if is_replaced else self._replaced(part))]

    def _replaced(self, text: str) -> str:
        return self._column.replacements.get(text.casefold(), text)

    def _take(self, text: str) -> None:
        column = self._column
        if column.field.holds != "text":
            text = text.replace("\n", " ")
        if column.field.holds != "title" and self._says_nothing(text):
            if word_key(text):
                self._remark("sheet-no-value", text, "")
            return
        if column.unit and _NUMBER.fullmatch(text):
            text = f"{text} {column.unit}"
        if column.template:
            is_link = column.field.holds in ("links", "uri")
            text = column.template.replace("{}", iris.from_decoded(text) if is_link else text)
        getattr(self, f"_{column.field.holds}")(text)

    def _says_nothing(self, text: str) -> bool:
        if len(text) > 20:
            return False
        key, holds = word_key(text), self._column.field.holds
        # "NA" and "SD" may be codes, where "n/a" and "s. d." are not.
        is_code = len(text) == 2 and holds in ("identifier", "countries", "label")
        is_zero = holds in ("date", "duration") and not key.strip("0")
        is_word = not is_code and key in words.listed("no_value")
        return not key or is_zero or is_word or bool(_ERROR.fullmatch(text))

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
        if (direct := _with_article_first(text)) != text:
            self._remark("sheet-article", text, direct)
        self._add(direct, tagged=True)

    _titles = _title

    def _identifier(self, text: str) -> None:
        if _ROUNDED.fullmatch(text):
            self._remark("sheet-number-rounded", text)
        self._add(text)

    def _type(self, text: str) -> None:
        if not words.type_in(text):
            self._remark("sheet-type-unknown", text)
        self._add(text, tagged=True)

    def _date(self, text: str) -> None:
        if match := _WHOLE_NUMBER.fullmatch(text):
            text = "".join(match.groups(""))
        dating = read_date(text)
        if not dating and self._day and (match := _SLASHED.fullmatch(text)):
            dating = read_date(f"{match[3]}-{match[3 - self._day]}-{match[self._day]}")
            if dating:
                self._remark("sheet-date-order", text, dating.edtf())
        if exact := dating and dating.iso8601():
            self._add(exact)
        else:
            self._remark("sheet-date-uncertain" if dating else "sheet-date-unread", text)
            self._add(text, "wording")

    def _duration(self, text: str) -> None:
        text = f"{text} min" if _NUMBER.fullmatch(text) else text
        if not _CLOCK.search(text):
            self._remark("sheet-duration-unread", text)
        self._add(f"{int(match[1])} min" if (match := _MINUTES.fullmatch(text)) else text)

    def _origin(self, text: str) -> None:
        match = _ORIGIN.fullmatch(text)
        for name, part in zip(("country", "year"), match.groups("") if match else (), strict=True):
            self._found += CellReader(Column("", fields()[name]), self._header, ()).read(part)

    def _concepts(self, text: str) -> None:
        parts = re.split(r", (?![^()]{0,200}\))| / ", text) if self._may_split else [text]
        for part in filter(word_key, map(self._replaced, parts) if parts[1:] else parts):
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
        address = canonical_rights(text) if iris.is_web_address(text) else rights_named(text)
        self._add(address or text, "link" if address else "text")

    def _link_or_remark(self, text: str, address: str | None) -> None:
        if address:
            self._add(address, "link")
        else:
            self._remark("sheet-id-unusable", text)

    def _uri(self, text: str) -> None:
        self._link_or_remark(text, _uri(text))

    def _filmportal(self, text: str) -> None:
        self._link_or_remark(text, _filmportal(text))

    def _gnd(self, text: str) -> None:
        self._link_or_remark(text, _gnd(text))

    def _wikidata(self, text: str) -> None:
        self._link_or_remark(text, _wikidata(text))

    def _authorities(self, text: str) -> None:
        self._link_or_remark(text, _filmportal(text) or _gnd(text) or _wikidata(text) or _uri(text))


def _with_article_first(title: str) -> str:
    match = _ARTICLE.fullmatch(title) if "," in title else None
    if not match or match[2].lower().replace("’", "'") not in words.section("articles"):
        return title
    rest, article = match[1], match[2]
    # "Die, Monster, Die" is an order, and "Paris, LA" a place.
    is_shouted = len(article) > 1 and article.isupper() and article.isalpha() and not rest.isupper()
    if (is_shouted and not rest.isdigit()) or rest.lower().startswith(f"{article.lower()},"):
        return title
    gap = "" if article[-1] in "'’" else " "
    return f"{article[0].upper()}{article[1:]}{gap}{rest}{match[3] or ''}"


def _uri(text: str) -> str | None:
    is_uri = iris.is_absolute(text) and iris.is_valid(text) and text[1] != ":"
    return filmportal.canonical(text) if is_uri else None


def _filmportal(text: str) -> str | None:
    path = re.sub(r"^(https?://)?(www\.)?filmportal\.de/|[?#].*", "", text, flags=re.IGNORECASE)
    found = filmportal.canonical_path(path.replace("-", "") if _UUID.fullmatch(path) else path)
    return filmportal.NAMESPACE + found if found and "/" not in found else None


def _gnd(text: str) -> str | None:
    match = _GND.fullmatch(text)
    return f"https://d-nb.info/gnd/{match[1].upper()}" if match else None


def _wikidata(text: str) -> str | None:
    match = _WIKIDATA.fullmatch(text)
    return f"http://www.wikidata.org/entity/{match[1].upper()}" if match else None
