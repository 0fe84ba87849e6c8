"""XLSX (https://ecma-international.org/publications-and-standards/standards/ecma-376/)."""

import re
from collections.abc import Iterator
from functools import lru_cache

from reelgraph.errors import InputError
from reelgraph.formats.sheet.date_formats import DateSystem, days_of
from reelgraph.formats.sheet.grid import UNCALCULATED, Grid, damaged
from reelgraph.formats.sheet.hyperlinks import LinkFormula, add_links, is_link, position_of
from reelgraph.formats.sheet.number_formats import BUILT_IN, number_text, plain, shown_text
from reelgraph.formats.sheet.package import DAMAGE, Element, Package, attributes, local
from reelgraph.formats.sheet.rows import MergedRange, SheetTable

WORKBOOK = "xl/workbook.xml"
_DIGITS = "0123456789"
# How a character is written that XML cannot hold. Halves of surrogate pairs are no characters.
_ESCAPED = re.compile("_x(?![Dd][89A-Fa-f])([0-9A-Fa-f]{4})_")


def read_xlsx(package: Package) -> Iterator[SheetTable]:
    workbook, grid = _Workbook(package), None
    for sheet in map(attributes, workbook.root.iterfind("{*}sheets/{*}sheet")):
        grid = Grid(_unescaped(sheet["name"]), sheet.get("state", "visible") != "visible", grid)
        try:
            # A sheet of macros has no part.
            if sheet.get("id"):
                _Worksheet(workbook, grid).read(workbook.parts[sheet["id"]][1])
        except InputError as error:
            grid.refuse(error.cause)
        except DAMAGE:
            grid.refuse(damaged())
        yield grid.table()


class _Workbook:
    def __init__(self, package: Package) -> None:
        self.package, self.root = package, package.root(WORKBOOK)
        self.parts = package.relationships(WORKBOOK)
        by_kind = dict(self.parts.values())
        strings = by_kind.get("sharedStrings", "xl/sharedStrings.xml")
        self.strings = (
            list(map(_text, package.elements(strings, "si"))) if package.has(strings) else []
        )
        styles = package.root(by_kind.get("styles", "xl/styles.xml"))
        codes = {str(number): code for number, code in BUILT_IN.items()} | {
            found.get("numFmtId", ""): found.get("formatCode", "")
            for found in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        self.codes = {
            str(n): code
            for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if (code := codes.get(style.get("numFmtId", ""), "")).lower()
            not in ("", "general", "@")
        }
        about = {name: value for child in self.root for name, value in child.items()}
        self.system = DateSystem.EXCEL_1900
        if about.get("date1904") in ("1", "true"):
            self.system = DateSystem.EXCEL_1904
        elif about.get("appName") == "Calc":
            self.system = DateSystem.OPEN_DOCUMENT
        self.texts_of = lru_cache(maxsize=1 << 14)(self._texts_of)

    def _texts_of(self, kind: str | None, style: str, value: str) -> tuple[str, str]:
        """The value as a formula would take it, and as the cell shows it."""
        code = self.codes.get(style, "")
        if kind == "s":
            value = self.strings[int(value)]
        elif kind == "b":
            value = "TRUE" if value in ("1", "true") else "FALSE"
        elif kind == "e":
            return value, shown_text(value, code) and value
        elif kind == "d":
            usual = "h:mm:ss" if value[2:3] == ":" else "yyyy-mm-dd h:mm"
            return value, number_text(days_of(value), code or usual, DateSystem.OPEN_DOCUMENT)
        elif kind == "str":
            value = _unescaped(value)
        elif kind != "inlineStr" and (number := _number(value)) is not None:
            shown = number_text(number, code, self.system)
            if len(value) > 15 and value.isdigit():
                # Programs other than Excel write more digits than a float holds.
                return value, shown.replace(plain(number), value)
            return plain(number), shown
        return value, shown_text(value, code)


class _Worksheet:
    def __init__(self, workbook: _Workbook, grid: Grid) -> None:
        self._workbook, self._grid = workbook, grid
        self._formulas: list[LinkFormula] = []
        self._shared: dict[str | None, LinkFormula] = {}
        self._values: dict[tuple[int, int], str] = {}

    def read(self, part: str) -> None:
        package, row = self._workbook.package, 0
        targets = package.relationships(part)
        for element in package.elements(part, "row", "mergeCell", "hyperlink"):
            if (name := local(element)) == "row":
                # The anchor of a button has a `row` too, with no cells.
                row = int(element.get("r") or row + 1)
                self._row(element, row)
            elif name == "mergeCell":
                self._grid.merge(_area(element.get("ref", "")))
            elif (link := attributes(element)).get("id") in targets:
                fragment = f"#{link['location']}" if link.get("location") else ""
                self._grid.link(_area(link["ref"]), [targets[link["id"]][1] + fragment])
        add_links(self._grid, self._formulas, self._values)

    def _row(self, element: Element, row: int) -> None:
        column, put, texts_of = -1, self._grid.put, self._workbook.texts_of
        for cell in element:
            place = cell.get("r")
            column = position_of(place.rstrip(_DIGITS)) if place else column + 1
            if count := len(cell):
                kind, child = cell.get("t"), cell[0]
                value = child.text
                if count > 1 or not value or str(child.tag)[-1] != "v":
                    kind, value = self._content(cell, row, column)
                value, shown = texts_of(kind, cell.get("s", "0"), value)
                put(row, column, shown)
                if shown != value:
                    self._values[row, column] = value

    def _content(self, cell: Element, row: int, column: int) -> tuple[str | None, str]:
        """The type and value of a cell that has more than a plain value, or less."""
        kind, value, has_formula = cell.get("t"), None, False
        for child in cell:
            if (name := local(child)) == "v":
                value = child.text or ("" if kind == "str" else value)
            elif name == "is":
                kind, value = "inlineStr", _text(child)
            elif name == "f":
                has_formula = True
                self._note(child, row, column)
        if value is None:
            return "e", UNCALCULATED if has_formula else ""
        return kind, value

    def _note(self, formula: Element, row: int, column: int) -> None:
        if formula.text and is_link(formula.text):
            self._formulas.append(LinkFormula(row, column, formula.text))
            if formula.get("t") == "shared":
                self._shared[formula.get("si")] = self._formulas[-1]
        elif not formula.text and (first := self._shared.get(formula.get("si"))):
            down, across = row - first.row, column - first.column
            self._formulas.append(LinkFormula(row, column, first.formula, down, across))


def _number(value: str) -> float | None:
    try:
        return float(value)
    except ValueError:
        return None


def _text(string: Element) -> str:
    """Its runs, without the phonetic ones."""
    if len(string) == 1 and not len(string[0]):
        return _unescaped(string[0].text or "")
    texts = []
    for child in string:
        if (name := local(child)) == "t":
            texts.append(child.text or "")
        elif name == "r":
            texts.append(child.findtext("{*}t") or "")
    return _unescaped("".join(texts))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _area(reference: str) -> MergedRange:
    corners = reference.replace("$", "").split(":")
    rows = [int(corner.lstrip(corner.rstrip(_DIGITS))) for corner in corners]
    columns = [position_of(corner.rstrip(_DIGITS)) for corner in corners]
    return MergedRange(min(rows), min(columns), max(rows), max(columns))
