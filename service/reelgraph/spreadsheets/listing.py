"""A list cut down to the columns that are used. The rest goes no further."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from reelgraph.errors import InputError
from reelgraph.formats.sheet.rows import PREAMBLE, SheetRow, SheetTable, names_of
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column, ColumnTable, header_key
from reelgraph.spreadsheets.headers import TITLES, columns_for
from reelgraph.spreadsheets.heading import NAMING, NUMBERS, field_of, title_headers
from reelgraph.spreadsheets.layout import HeadedRows
from reelgraph.spreadsheets.shape import is_ditto

_TELLING = (*NAMING, "film_id", "object_uri", "page", "file")
_SEVERAL = ("names", "concepts", "countries", "languages", "titles")
_WEB = re.compile(r"https?://|www\.", re.IGNORECASE)


@dataclass
class SheetReading:
    """For the operator: how a worksheet or a text file was read. The catalogue does not keep it."""

    file: str
    sheet: str
    assumed_encoding: str = ""
    # 0 for a worksheet that was not read.
    header_row: int = 0
    used: list[tuple[str, str]] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    # Those of the unused that a new dataset would use.
    waiting: list[str] = field(default_factory=list)
    rows: int = 0
    films: int = 0
    objects: int = 0
    passed_over: list[int] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        used = [{"column": header, "field": name} for header, name in self.used]
        return vars(self) | {"used": used}


@dataclass
class FilmList:
    """A worksheet, cut down to the columns that are used."""

    reading: SheetReading
    headers: list[str]
    # Each with its place among the headers.
    columns: list[tuple[int, Column]]
    rows: list[SheetRow] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    # Its rows are films, whose copies are in another worksheet.
    is_of_works: bool = False

    def has(self, *owners: str) -> bool:
        return any(column.field.of in owners for _, column in self.columns)


class Worksheet:
    """A table with its header, and the columns that the headers or a column table give it."""

    def __init__(
        self,
        table: SheetTable,
        section: HeadedRows,
        given: ColumnTable | None,
        earlier: bool = False,
        held: Collection[int] = (),
    ) -> None:
        self.table, self.section, self.earlier, self._held = table, section, earlier, held
        heading = section.heading
        self.header, self.rows = heading.row, section.rows
        self._fitting = [row for row in self.rows if not table.overflows(row, self.header)]
        width = max((len(row.cells) for row in self._fitting), default=0)
        self.names = names_of(self.header, width)
        self._positions = {header_key(name): n for n, name in enumerate(self.names)}
        self.missing: list[str] = []
        self._links = {} if earlier and given is None else table.links
        self._waiting: list[str] = []
        if given is None:
            own = [name for name in self.names if not self.is_apart(name)]
            self.columns = today = columns_for(own, self._values)
            if earlier:
                self.columns = columns_for(own, lambda name: set(self.cells(name)), earlier=True)
                self._waiting = [column.header for column in today]
        else:
            here = ("", table.name) if table.name else [sheet for _, sheet in given.named]
            lacking = (h for h, sheet in given.named if sheet in here and not self.has(h))
            self.missing = list(dict.fromkeys(lacking))
            self.columns = [c for c in given.columns if c.sheet in here and self.has(c.header)]
        # The positions of the columns beside the list that would have been used in it.
        known = {n for n in heading.beside if field_of(self.header.cell(n))}
        # Its header may be in another row.
        end = max((n + 1 for n, cell in enumerate(self.header.cells) if cell), default=0)
        for row in table.rows[:PREAMBLE]:
            if row.number >= self.header.number:
                outside = SheetRow(row.number, row.cells[end + 1 :])
                known |= {row.cells.index(cell, end) for cell in title_headers(outside)}
        self.known_beside = [] if given else sorted(known)

    def has(self, name: str) -> bool:
        return header_key(name) in self._positions

    def is_apart(self, name: str) -> bool:
        """It is in another table, or below a group's header that is private or not known."""
        position, heading = self._positions[header_key(name)], self.section.heading
        return position in heading.beside or position in heading.groups

    def cells(self, name: str) -> list[str]:
        position = self._positions[header_key(name)]
        return [cell for row in self._fitting if (cell := row.cell(position))]

    def _values(self, name: str) -> set[str]:
        position, links = self._positions[header_key(name)], self.table.links
        if links and field_of(name) and _holds_links(field_of(name)):
            return {_target(row, position, links) for row in self._fitting} - {""}
        return set(self.cells(name))

    def keep_to(self, header: SheetRow) -> None:
        """Use no column that this header lacks."""
        names = set(names_of(header))
        self.columns = [column for column in self.columns if column.header in names]

    @property
    def is_list(self) -> bool:
        # The copies may have a worksheet of their own, and name their films by ID.
        naming = (*NAMING, "film_id") if words.type_named(self.table.name) else NAMING
        return any(column.field.name in naming for column in self.columns)

    @property
    def headers(self) -> set[str]:
        return {header_key(cell) for cell in self.header.cells if cell}

    @property
    def placed(self) -> list[tuple[int, Column]]:
        return [(self._positions[header_key(column.header)], column) for column in self.columns]

    def _reading(self, file: str, kept: list[int]) -> SheetReading:
        reading = SheetReading(file, self.table.name, self.table.assumed_encoding)
        reading.header_row = self.header.number
        reading.used = [(self.names[n], column.field.name) for n, column in self.placed]
        groups = self.section.heading.groups
        filled = {n for row in self._fitting for n, cell in enumerate(row.cells) if cell}
        reading.unused = [
            f"{groups[n]}: {name}" if n in groups else name
            for n, name in enumerate(self.names)
            if n not in kept and (self.header.cell(n) or n in filled)
        ]
        reading.waiting = [name for name in self._waiting if name in reading.unused]
        return reading

    def listing(self, file: str) -> FilmList:
        kept = sorted({n for n, _ in self.placed})
        reading = self._reading(file, kept)
        columns = [(kept.index(n), column) for n, column in self.placed]
        listing = FilmList(reading, [self.names[n] for n in kept], columns)
        textual = {n for n, c in columns if c.template or not _holds_links(c.field.name)}
        linked = [n for n in range(len(kept)) if self._links and n not in textual]
        titles = {n for n, column in columns if column.field.name in TITLES}
        has_habit = any(
            is_ditto(c) and not _may_be_title(c) for c in self._short_cells(kept, titles)
        )
        above = nothing = [""] * len(kept)
        for row in self.rows:
            if self.table.overflows(row, self.header):
                listing.errors.append(_overflow(file, row, self.header, self.table.separator))
                above = nothing
                continue
            cells = [row.cell(n) for n in kept]
            for n in linked:
                cells[n] = _target(row, kept[n], self._links)
            above = nothing if row.number - 1 in self._held else above
            above = _repeated(cells, above, () if has_habit else titles, columns)
            cells = _without_withheld(above, columns)
            if _says_enough(cells, columns):
                listing.rows.append(SheetRow(row.number, cells))
            else:
                reading.passed_over.append(row.number)
        reading.passed_over = sorted(reading.passed_over + self.section.footers)
        return listing

    def _short_cells(self, kept: list[int], among: set[int]) -> set[str]:
        return {c for n in among for row in self.rows if 0 < len(c := row.cell(kept[n])) < 7}


def _holds_links(name: str) -> bool:
    known = words.fields().get(name)
    return known is not None and known.holds in ("links", "uri")


def _target(row: SheetRow, position: int, links: dict[tuple[int, int], str]) -> str:
    """An address that the cell shows counts before the one that it links to."""
    cell = row.cell(position)
    return cell if _WEB.search(cell) else links.get((row.number, position), cell)


def _repeated(
    cells: list[str], above: list[str], titles: Collection[int], columns: list[tuple[int, Column]]
) -> list[str]:
    """With the cells above in place of each "ditto". Among `titles`, that may be a film's name."""
    repeats = [n for n, cell in enumerate(cells) if cell and is_ditto(cell)]
    if not repeats:
        return cells
    telling = [n for n, c in columns if c.field.name in ("year", "director") and cells[n]]
    is_same_film = any(n not in titles for n in repeats) or (
        bool(telling) and all(cells[n] == above[n] for n in telling)
    )
    return [
        above[n] if n in repeats and (is_same_film or not _may_be_title(cell)) else cell
        for n, cell in enumerate(cells)
    ]


def _may_be_title(ditto: str) -> bool:
    return ditto.isalpha() and not ditto.islower()


def _overflow(file: str, row: SheetRow, header: SheetRow, separator: str) -> InputError:
    return InputError(
        f"has {len(row.cells)} cells where the header has {len(header.cells)}, so the row is left "
        f"out. Put a cell that contains {separator!r} in quotation marks",
        file,
        row.number,
    )


def _without_withheld(cells: list[str], columns: list[tuple[int, Column]]) -> list[str]:
    """A value that the column table replaces by nothing is not kept either."""
    cells = list(cells)
    for n, column in columns:
        if column.replacements:
            uses = [other for m, other in columns if m == n]
            is_list = column.separator is None and column.field.holds in _SEVERAL
            for separator in ("\0", *(";|\n" if is_list else [column.separator or "\0"])):
                cells[n] = separator.join(
                    part
                    for part in cells[n].split(separator)
                    if any(use.replacements.get(part.strip().casefold(), "kept") for use in uses)
                ).strip()
    return cells


def _says_enough(cells: list[str], columns: list[tuple[int, Column]]) -> bool:
    """A number alone is a heading, or one that has not been given out yet."""
    filled = {column.field.name: cells[n] for n, column in columns if cells[n]}
    return any(name in filled for name in _TELLING) or (
        sum(map(bool, cells)) > 1 and any(name in filled for name in NUMBERS)
    )
