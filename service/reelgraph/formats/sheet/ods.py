"""ODS (https://docs.oasis-open.org/office/OpenDocument/v1.3/)."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from reelgraph.errors import InputError
from reelgraph.formats.sheet.date_formats import DateSystem, days_of
from reelgraph.formats.sheet.grid import UNCALCULATED, Grid
from reelgraph.formats.sheet.hyperlinks import LinkFormula, add_links, is_link
from reelgraph.formats.sheet.number_formats import number_text, plain, shown_text
from reelgraph.formats.sheet.ods_styles import Styles
from reelgraph.formats.sheet.package import Element, Package, attributes, local
from reelgraph.formats.sheet.rows import MergedRange, SheetTable

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}
_LAST_COLUMN = 16383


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
            is_hidden = table.get(f"{_TABLE}style-name") in styles.hidden_tables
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
        self._ends.append(self._ends[-1] + _count(element, "columns-repeated"))
        self._column_styles.append(element.get(f"{_TABLE}default-cell-style-name", ""))

    def add_row(self, element: Element) -> None:
        top, left = self._row, 0
        self._row += _count(element, "rows-repeated")
        style = element.get(f"{_TABLE}default-cell-style-name")
        try:
            for cell in () if self._grid.is_refused else element:
                right = left + _count(cell, "columns-repeated") - 1
                if cell.tag == f"{_TABLE}table-cell":
                    area = MergedRange(
                        top, left, self._row - 1, min(right, max(left, _LAST_COLUMN))
                    )
                    self._add(cell, area, style)
                left = right + 1
        except InputError as error:
            self._grid.refuse(error.cause)

    def table(self) -> SheetTable:
        add_links(self._grid, self._formulas, self._values)
        return self._grid.table()

    def _add(self, cell: Element, area: MergedRange, row_style: str | None) -> None:
        top, left = area.top, area.left
        rows, columns = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if rows * columns > 1:
            self._grid.merge(MergedRange(top, left, top + rows - 1, left + columns - 1))
        formula = cell.get(f"{_TABLE}formula", "")
        if not (len(cell) or formula or cell.get(f"{_OFFICE}value-type")):
            return
        run = bisect_right(self._ends, left)
        inherited = row_style or "".join(self._column_styles[run : run + 1])
        # Only its own paragraphs: a comment has some too.
        paragraphs = cell.findall("{*}p")
        text = _shown(
            cell, paragraphs, self._styles.code(cell.get(f"{_TABLE}style-name", inherited))
        )
        self._grid.repeat(area, text)
        value = cell.get(f"{_OFFICE}value")
        if value and value != text:
            self._values[top, left] = plain(float(value))
        if is_link(formula):
            self._formulas.append(LinkFormula(top, left, formula))
        if links := [link for p in paragraphs if len(p) for link in p.iter("{*}a")]:
            self._grid.link(area, [attributes(link).get("href", "") for link in links])


def _shown(cell: Element, paragraphs: list[Element], code: str) -> str:
    kind, text = cell.get(f"{_OFFICE}value-type"), "\n".join(map(_text, paragraphs))
    if formula := cell.get(f"{_TABLE}formula"):
        if text.startswith("#") and text.strip("#"):
            return text
        if re.fullmatch(r"\w+:5\d\d", text):
            return "#VALUE!"
    if paragraphs and not text.strip():
        return ""
    try:
        if kind in ("float", "percentage", "currency"):
            days = float(cell.attrib[f"{_OFFICE}value"])
        elif kind == "date":
            days, code = days_of(cell.attrib[f"{_OFFICE}date-value"]), code or "yyyy-mm-dd h:mm"
        elif kind == "time":
            days, code = _days_in(cell.attrib[f"{_OFFICE}time-value"]), code or "[hh]:mm:ss"
        elif kind == "boolean":
            return cell.attrib[f"{_OFFICE}boolean-value"].upper()
        elif formula and not (kind or paragraphs):
            return UNCALCULATED
        else:
            return text if paragraphs else shown_text(cell.get(f"{_OFFICE}string-value", ""), code)
    except (KeyError, ValueError):
        return text or (UNCALCULATED if formula else "")
    return number_text(days, code, DateSystem.OPEN_DOCUMENT)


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


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))
