"""ODS (https://docs.oasis-open.org/office/OpenDocument/v1.3/)."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from reelgraph.errors import InputError
from reelgraph.formats.sheet.date_formats import DateSystem, days_of
from reelgraph.formats.sheet.grid import UNCALCULATED, Grid
from reelgraph.formats.sheet.hyperlinks import LinkFormula, add_links, is_link
from reelgraph.formats.sheet.number_formats import number_text, shown_text
from reelgraph.formats.sheet.ods_styles import Styles
from reelgraph.formats.sheet.package import Element, Package, attributes, local
from reelgraph.formats.sheet.rows import MergedRange, SheetTable

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_CELL, _STYLE, _FORMULA = f"{_TABLE}table-cell", f"{_TABLE}style-name", f"{_TABLE}formula"
_ROWS, _COLUMNS = f"{_TABLE}number-rows-spanned", f"{_TABLE}number-columns-spanned"
_REPEATED = f"{_TABLE}number-columns-repeated"
_TYPE, _VALUE = f"{_OFFICE}value-type", f"{_OFFICE}value"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def read_ods(package: Package) -> Iterator[SheetTable]:
    styles = Styles()
    for group in package.root("styles.xml").iterfind("{*}styles"):
        styles.add(group)
    sheet, grid = None, None
    names = ("automatic-styles", "table", "table-column", "table-row")
    for element in package.elements("content.xml", *names):
        if (name := local(element)) == "automatic-styles":
            styles.add(element)
            continue
        table = element if name == "table" else next(element.iterancestors("{*}table"), element)
        # A chart or a link to another file has a table too.
        if local(next(table.iterancestors(), table)) != "spreadsheet":
            continue
        if sheet is None:
            is_hidden = table.get(_STYLE) in styles.hidden_tables
            grid = Grid(table.get(f"{_TABLE}name", ""), is_hidden, grid)
            sheet = _Worksheet(grid, styles)
        if name == "table":
            yield sheet.table()
            sheet = None
        elif name == "table-column":
            sheet.add_column(element)
        else:
            sheet.add_row(element)


class _Worksheet:
    def __init__(self, grid: Grid, styles: Styles) -> None:
        self._grid, self._styles = grid, styles
        self._row = 1
        # Where each run of columns ends, and the style of its cells.
        self._ends, self._column_styles = [0], [""]
        self._formulas: list[LinkFormula] = []
        self._values: dict[tuple[int, int], str] = {}

    def add_column(self, element: Element) -> None:
        self._ends.append(self._ends[-1] + _count(element.get(_REPEATED)))
        self._column_styles.append(element.get(f"{_TABLE}default-cell-style-name", ""))

    def add_row(self, element: Element) -> None:
        top, left = self._row, 0
        self._row += _count(element.get(f"{_TABLE}number-rows-repeated"))
        style = element.get(f"{_TABLE}default-cell-style-name")
        try:
            for cell in () if self._grid.is_refused else element:
                about = dict(cell.items())
                count = _count(about[_REPEATED]) if _REPEATED in about else 1
                if _ROWS in about or _COLUMNS in about:
                    bottom = top + _count(about.get(_ROWS)) - 1
                    right = left + _count(about.get(_COLUMNS)) - 1
                    if (bottom, right) != (top, left):
                        self._grid.merge(MergedRange(top, left, bottom, right))
                if (len(cell) or _TYPE in about or _FORMULA in about) and cell.tag == _CELL:
                    self._add(cell, about, top, left, count, style)
                left += count
        except InputError as error:
            self._grid.refuse(error.cause)

    def table(self) -> SheetTable:
        add_links(self._grid, self._formulas, self._values)
        return self._grid.table()

    def _add(
        self,
        cell: Element,
        about: dict[str, str],
        top: int,
        left: int,
        count: int,
        style: str | None,
    ) -> None:
        links = []
        if len(cell) == 1 and not len(only := cell[0]) and only.tag == _PARAGRAPH:
            text: str | None = only.text or ""
        else:
            # Only its own paragraphs: a comment has some too.
            paragraphs = cell.findall(_PARAGRAPH)
            text = "\n".join(map(_text, paragraphs)) if paragraphs else None
            links = [attributes(a).get("href", "") for p in paragraphs for a in p.iter("{*}a")]
        is_plain = about.get(_TYPE) == "string" and _FORMULA not in about
        if text is None or not is_plain or self._styles.hiding_text:
            run = bisect_right(self._ends, left)
            style = about.get(_STYLE) or style or "".join(self._column_styles[run : run + 1])
            text = _shown(about, text, self._styles.code(style))
            if (value := about.get(_VALUE)) and value != text:
                self._values[top, left] = value
            if is_link(formula := about.get(_FORMULA, "")):
                self._formulas.append(LinkFormula(top, left, formula))
        if links or count > 1 or self._row > top + 1:
            area = MergedRange(top, left, self._row - 1, left + count - 1)
            self._grid.repeat(area, text)
            self._grid.link(area, links)
        else:
            self._grid.put(top, left, text)


def _shown(about: dict[str, str], text: str | None, code: str) -> str:
    """Made from the value, since the stored text is in the language of whoever saved it."""
    kind, has_formula = about.get(_TYPE), _FORMULA in about
    if text is not None and not text.strip():
        return ""
    if has_formula and text and text.startswith("#") and text.strip("#"):
        return text
    if has_formula and text and re.fullmatch(r"\w+:5\d\d", text):
        return "#VALUE!"
    try:
        if kind in ("float", "percentage", "currency"):
            number = float(about[_VALUE])
        elif kind == "date":
            number, code = days_of(about[f"{_OFFICE}date-value"]), code or "yyyy-mm-dd h:mm"
        elif kind == "time":
            number, code = _days_in(about[f"{_OFFICE}time-value"]), code or "[hh]:mm:ss"
        elif kind == "boolean":
            return about[f"{_OFFICE}boolean-value"].upper()
        elif has_formula and not (kind or text):
            return UNCALCULATED
        else:
            shown = shown_text(text or about.get(f"{_OFFICE}string-value", ""), code)
            # What a format adds is in the stored text already.
            return text if text and text in shown else shown
    except (KeyError, ValueError):
        return text or (UNCALCULATED if has_formula else "")
    return number_text(number, code, DateSystem.OPEN_DOCUMENT)


def _days_in(duration: str) -> float:
    if not (match := _DURATION.fullmatch(duration)):
        raise ValueError(duration)
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    return (days + hours / 24 + minutes / 1440 + seconds / 86400) * (-1 if match[1] else 1)


def _text(element: Element) -> str:
    texts = [element.text or ""]
    for child in element:
        if (name := local(child)) != "annotation":
            texts.append(_SPACES.get(name) or _text(child))
        texts.append(child.tail or "")
    return "".join(texts)


def _count(text: str | None) -> int:
    return max(1, int(text or 1))
