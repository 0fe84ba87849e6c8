"""A table as rows of text, and its header."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple, TypeAlias

from reelgraph.formats.sheet.formulas import restored

# Whether a cell is a header that the caller can use.
Knows: TypeAlias = Callable[[str], object]

# How many rows may stand above the header.
PREAMBLE = 50
# The first is a terminal's colour code.
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1c\x1f\x7f-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff]"
)
# FileMaker writes a line break as a vertical tab, and parts repeated values by 1D.
_BREAK = re.compile("(?:_x000D_|[\r\n\x0b\x0c\x1d\x1e\u2028\u2029])+")
# How programs keep Excel from dropping leading zeros.
_PROTECTED = re.compile(r'="([^"]*)"|\'(\d+)')


class SheetRow(NamedTuple):
    # As a spreadsheet program numbers it.
    number: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


class MergedRange(NamedTuple):
    """Row numbers and column positions, both ends included.

    The text stands in the left column of each of its rows that has anything else.
    """

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class SheetTable:
    """One worksheet, or a text file. It has no empty rows."""

    # The worksheet's name. Empty for a text file.
    name: str = ""
    rows: list[SheetRow] = field(default_factory=list)
    is_hidden: bool = False
    # Of a text file only. The encoding is empty where the file left no doubt.
    separator: str = ""
    assumed_encoding: str = ""
    # The web addresses that cells link to, by row number and column position.
    links: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[MergedRange] = field(default_factory=list)
    # Why the worksheet could not be read, to follow its name: "is damaged". It then has no rows.
    fault: str = ""
    # The rows that a stray quotation mark has put in doubt, with the first and last line of each.
    unclear: dict[int, tuple[int, int]] = field(default_factory=dict)

    def header(self, knows: Knows) -> SheetRow | None:
        """The first of the top rows that has the most known headers."""
        top = self.rows[:PREAMBLE]
        # "Film" and "Video" are headers, and values too. As values they recur in their column.
        distinct = {tuple(filter(None, row.cells)): row for row in top}.values()
        seen = Counter(place for row in distinct for place in enumerate(row.cells))
        known = [
            sum(1 for n, cell in enumerate(row.cells) if cell and seen[n, cell] < 2 and knows(cell))
            for row in top
        ]
        if not any(known):
            return None
        best, wide = top[known.index(max(known))], self.widest()
        is_value = 2 * max(known) < sum(map(bool, best.cells))
        return wide if wide and wide < best and is_value and known_in(wide, knows) else best

    def widest(self) -> SheetRow | None:
        """The likely header where none is known: the first row that is about as full as any."""
        filled = [sum(map(bool, row.cells)) for row in self.rows[:PREAMBLE]]
        return next(
            (row for row, n in zip(self.rows, filled, strict=False) if n > 0.6 * max(filled)), None
        )

    def below(self, header: SheetRow) -> list[SheetRow]:
        """Without the repeats of the header that printed and joined lists have."""
        cells = list(filter(None, header.cells))
        return [
            row
            for row in islice(self.rows, self.rows.index(header) + 1, None)
            if list(filter(None, row.cells)) != cells
        ]

    def overflows(self, row: SheetRow, header: SheetRow) -> bool:
        """A separator in a cell without quotation marks has moved the cells after it."""
        extra = row.cells[len(header.cells) :]
        return bool(self.separator and extra) and (any(extra) or len(row.cells) != self._width)

    @cached_property
    def _width(self) -> int:
        """Of most rows. Some programs end each row with a separator, except the header."""
        return Counter(len(row.cells) for row in self.rows[::-1]).most_common(1)[0][0]


def known_in(row: SheetRow, knows: Knows) -> int:
    return sum(1 for cell in set(row.cells) if cell and knows(cell))


def names_of(header: SheetRow, width: int = 0) -> list[str]:
    """A name for each column: `Titel`, `Titel (2)` for a second one, `(C)` for one without."""
    seen: Counter[str] = Counter()
    names = []
    for position in range(max(width, len(header.cells))):
        name = " ".join(header.cell(position).split()) or f"({letters(position)})"
        seen[key := name.casefold()] += 1
        names.append(name if seen[key] == 1 else f"{name} ({seen[key]})")
    return names


def letters(position: int) -> str:
    return (letters(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)


def rows_of(numbered: Iterable[tuple[int, Iterable[str]]]) -> list[SheetRow]:
    # Most cells repeat, and then share one string.
    seen = lru_cache(maxsize=1 << 14)(tidied)
    rows = (SheetRow(n, [cell and seen(cell) for cell in cells]) for n, cells in numbered)
    return [row for row in rows if any(row.cells)]


def tidied(cell: str) -> str:
    """The text that a person sees in the cell."""
    if not cell.isprintable() or "_x000D_" in cell:
        lines = _BREAK.split(_INVISIBLE.sub("", cell))
        cell = "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
    elif "  " in cell or cell[0] == " " or cell[-1] == " ":
        cell = " ".join(cell.split())
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell)
    cell = restored(cell)
    if cell[:1] in "='" and (match := _PROTECTED.fullmatch(cell)):
        return (match[1] or match[2] or "").strip()
    return cell
