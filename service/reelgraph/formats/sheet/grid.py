"""A worksheet while it is read, in memory that goes by the cells that are filled."""

from bisect import bisect_left, bisect_right
from functools import lru_cache
from urllib.parse import urlsplit

from reelgraph.errors import InputError
from reelgraph.formats.sheet.rows import MergedRange, SheetRow, SheetTable, letters, tidied
from reelgraph.translation import _

# For a formula whose result was not saved. It is read like the errors of spreadsheet programs.
UNCALCULATED = "#UNCALCULATED!"
# A row also holds the gaps before its last cell, and a file can repeat a cell at no cost. A
# workbook may take this many places, and more for each cell that it spells out.
_FREE_PLACES = 4_000_000
_PLACES_FOR_A_CELL = 50
_PLACES_OF_A_ROW = 30


class Grid:
    """Rows are numbered from 1 and columns from 0. `before` is the worksheet read before it."""

    def __init__(self, name: str, is_hidden: bool, before: "Grid | None") -> None:
        self._table = SheetTable(name, is_hidden=is_hidden)
        self._rows: dict[int, list[str]] = {}
        self._links: list[tuple[MergedRange, str]] = []
        self._room: int = before._room if before else _FREE_PLACES
        self._room_at_first = self._room
        # Most cells repeat, and then share one string.
        self._tidied = lru_cache(maxsize=1 << 14)(tidied)

    def put(self, row: int, column: int, text: str) -> None:
        if text and (text := self._tidied(text)):
            self._room += _PLACES_FOR_A_CELL
            cells = self._rows.get(row)
            if cells and len(cells) == column:
                cells.append(text)
            else:
                self._set(row, column, text)

    def repeat(self, area: MergedRange, text: str) -> None:
        self.put(area.top, area.left, text)
        if area[:2] != area[2:] and (text := self.text(area.top, area.left)):
            self._take(area.top, area.left, _size(area))
            for row in range(area.top, area.bottom + 1):
                for column in range(area.left, area.right + 1):
                    self._set(row, column, text)

    def text(self, row: int, column: int) -> str:
        cells = self._rows.get(row, ())
        return cells[column] if 0 <= column < len(cells) else ""

    def link(self, area: MergedRange, targets: list[str]) -> None:
        if addresses := list(filter(_is_public, map(str.strip, targets))):
            self._links.append((area, "\n".join(dict.fromkeys(addresses))))

    def merge(self, area: MergedRange) -> None:
        self._table.merged.append(area)

    def refuse(self, fault: str) -> None:
        self._table = SheetTable(self._table.name, is_hidden=self._table.is_hidden, fault=fault)
        self._rows, self._links, self._room = {}, [], self._room_at_first

    @property
    def is_refused(self) -> bool:
        return bool(self._table.fault)

    def table(self) -> SheetTable:
        numbers = sorted(self._rows)
        try:
            for area, address in self._links:
                for row, cells in self._within(area, numbers):
                    for column in range(area.left, min(area.right + 1, len(cells))):
                        if cells[column]:
                            self._table.links[row, column] = address
            self._fill_merged(numbers)
        except InputError as error:
            self.refuse(error.cause)
        self._table.rows = [SheetRow(*row) for row in sorted(self._rows.items()) if any(row[1])]
        return self._table

    def _fill_merged(self, numbers: list[int]) -> None:
        """A merged cell hides those under it, and counts for each of its rows."""
        links = self._table.links
        for area in self._table.merged:
            for row, cells in self._within(area, numbers):
                for column in range(area.left + (row == area.top), min(area.right + 1, len(cells))):
                    cells[column] = ""
                    links.pop((row, column), None)
        for area in self._table.merged:
            text, address = self.text(area.top, area.left), links.get((area.top, area.left))
            for row, cells in self._within(area, numbers) if text else ():
                if any(cells):
                    self._set(row, area.left, text)
                    if address:
                        links[row, area.left] = address

    def _within(self, area: MergedRange, numbers: list[int]) -> list[tuple[int, list[str]]]:
        inside = numbers[bisect_left(numbers, area.top) : bisect_right(numbers, area.bottom)]
        self._take(area.top, area.left, len(inside))
        return [(row, self._rows[row]) for row in inside]

    def _set(self, row: int, column: int, text: str) -> None:
        cells = self._rows.get(row)
        if cells is None:
            self._take(row, column, _PLACES_OF_A_ROW)
            cells = self._rows[row] = []
        gap = column - len(cells)
        if gap < 0:
            cells[column] = text
            return
        if gap:
            self._take(row, column, gap)
            cells += [""] * gap
        cells.append(text)

    def _take(self, row: int, column: int, places: int) -> None:
        self._room -= places
        if self._room < 0:
            raise too_far(row, column)


def too_far(row: int, column: int) -> InputError:
    return InputError(
        _(
            "is too large to read at cell %(cell)s. Delete what stands far below or beside the "
            "list, or copy the list into a new workbook",
            cell=letters(column) + str(row),
        )
    )


def damaged() -> str:
    return _("is damaged or cut off. Open it in a spreadsheet program, and save it again")


def _size(area: MergedRange) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)


def _is_public(target: str) -> bool:
    """Not a path on the author's computer, and not an address with a password."""
    try:
        parts = urlsplit(target)
    except ValueError:
        return False
    is_web = parts.scheme in ("http", "https") and bool(parts.hostname)
    return is_web and "@" not in parts.netloc and target.isprintable()
