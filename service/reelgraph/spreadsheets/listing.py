"""What of a file is the list: which worksheets, columns and rows. The rest goes no further."""

import difflib
import re
from dataclasses import dataclass, field
from typing import Any

from reelgraph.errors import InputError
from reelgraph.formats.sheet.rows import Knows, SheetRow, SheetTable, known_in, names_of
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column, ColumnTable, header_key
from reelgraph.spreadsheets.headers import TITLES, column_for, columns_for
from reelgraph.spreadsheets.words import word_key

# One of these makes a table a list of films.
_NAMING = (*TITLES, "filmportal", "film_uri")
_TELLING = (*_NAMING, "film_id", "object_uri", "page", "file")
_NUMBERS = ("inventory_number", "identifier")
_TOTAL = re.compile(r"([^\d:(]+?) ?(?:[:(].*|\d.*)?", re.DOTALL)
_YEAR = re.compile(r"(?:1[89]|20)\d\d")
_REMARK = re.compile(r"^[*©#]|^\d+ \w+$|: |\w\.$|\d[./-]\d+[./-]\d|(?:\S+ ){8}")
_DITTO_MARKS = ('"', "〃", "„", "“", "”", '-"-')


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


def knowing(given: ColumnTable | None) -> Knows:
    if given is None:
        return column_for
    named = {header_key(header) for header, _ in given.named}
    return lambda cell: header_key(cell) in named


class Worksheet:
    """A table with its header, and the columns that the headers or a column table give it."""

    def __init__(
        self,
        table: SheetTable,
        header: SheetRow,
        given: ColumnTable | None,
        *,
        is_extract: bool = False,
    ) -> None:
        self.table, self.header = table, header
        below = table.rows[1:] if is_extract else table.below(header)
        self.rows = below if is_extract else _without_totals(below)
        self.passed_over = [row.number for row in below[len(self.rows) :]]
        fitting = [row for row in self.rows if not table.overflows(row, header)]
        self.names = names_of(header, max((len(row.cells) for row in fitting), default=0))
        self._fitting = fitting
        self._positions = {header_key(name): n for n, name in enumerate(self.names)}
        self.missing: list[str] = []
        if given is None:
            self.columns = columns_for(self.names, lambda name: set(self.cells(name)))
        else:
            here = ("", table.name) if table.name else [sheet for _, sheet in given.named]
            lacking = (h for h, sheet in given.named if sheet in here and not self.has(h))
            self.missing = list(dict.fromkeys(lacking))
            self.columns = [c for c in given.columns if c.sheet in here and self.has(c.header)]

    def has(self, name: str) -> bool:
        return header_key(name) in self._positions

    def cells(self, name: str) -> list[str]:
        position = self._positions[header_key(name)]
        return [cell for row in self._fitting if (cell := row.cell(position))]

    @property
    def is_list(self) -> bool:
        # The copies may have a worksheet of their own, and name their films by ID.
        naming = (*_NAMING, "film_id") if words.type_named(self.table.name) else _NAMING
        return any(column.field.name in naming for column in self.columns)

    @property
    def headers(self) -> set[str]:
        return {header_key(cell) for cell in self.header.cells if cell}

    def listing(self, file: str) -> FilmList:
        places = [self._positions[header_key(column.header)] for column in self.columns]
        kept = sorted(set(places))
        reading = SheetReading(file, self.table.name, self.table.assumed_encoding)
        reading.header_row = self.header.number
        reading.used = [
            (self.names[n], c.field.name) for n, c in zip(places, self.columns, strict=True)
        ]
        reading.unused = [
            name
            for n, name in enumerate(self.names)
            if n not in kept and (self.header.cell(n) or self.cells(name))
        ]
        columns = [(kept.index(n), c) for n, c in zip(places, self.columns, strict=True)]
        listing = FilmList(reading, [self.names[n] for n in kept], columns)
        above = [""] * len(kept)
        for row in self.rows:
            if self.table.overflows(row, self.header):
                listing.errors.append(_overflow(file, row, self.header, self.table.separator))
                continue
            cells = [row.cell(n) for n in kept]
            above = [a if _is_ditto(cell) else cell for a, cell in zip(above, cells, strict=True)]
            cells = _without_withheld(above, columns)
            if _says_enough(cells, columns):
                listing.rows.append(SheetRow(row.number, cells))
            else:
                reading.passed_over.append(row.number)
        reading.passed_over += self.passed_over
        return listing


def choose(tables: list[SheetTable], given: ColumnTable | None, file: str) -> list[Worksheet]:
    """The worksheets that are read. None, if the file has no header of a list of films."""
    knows, wanted = knowing(given), _wanted(tables, given, file)
    found = [
        Worksheet(table, header, given)
        for table in tables
        if (table.name in wanted if wanted else not table.is_hidden)
        and (header := table.header(knows) or (table.widest() if wanted else None))
    ]
    lists = found if given else [sheet for sheet in found if sheet.is_list]
    if not lists:
        return []
    main = max(lists, key=lambda s: (bool(s.rows), known_in(s.header, knows)))
    # Another worksheet with titles may be the loans or the purchases.
    chosen = [
        sheet
        for sheet in lists
        if wanted
        or sheet.headers == main.headers
        or (not sheet.missing and words.type_named(sheet.table.name))
    ]
    for sheet in chosen:
        if sheet.missing:
            raise _lacking(file, sheet)
    return chosen


def _wanted(tables: list[SheetTable], given: ColumnTable | None, file: str) -> list[str]:
    """The worksheets that the column table names. A text file has none to choose from."""
    names = [table.name for table in tables]
    if given is None or names == [""]:
        return []
    wanted = given.sheets + [sheet for _, sheet in given.named if sheet]
    for name in wanted:
        if name not in names:
            cause = (
                f'has no worksheet "{name}", which the column table names. It has {quoted(names)}'
            )
            raise InputError(cause, file)
    return wanted


def _lacking(file: str, sheet: Worksheet) -> InputError:
    where = f' in the worksheet "{sheet.table.name}"' if sheet.table.name else ""
    close = difflib.get_close_matches(sheet.missing[0], sheet.names, 1)
    advice = f"Is it {quoted(close)}?" if close else f"Its headers are {quoted(sheet.names)}"
    cause = f"has no column {quoted(sheet.missing)}{where}, which the column table names. {advice}"
    return InputError(cause, file, sheet.header.number)


def _overflow(file: str, row: SheetRow, header: SheetRow, separator: str) -> InputError:
    return InputError(
        f"has {len(row.cells)} cells where the header has {len(header.cells)}, so the row is left "
        f"out. Put a cell that contains {separator!r} in quotation marks",
        file,
        row.number,
    )


def quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _without_totals(rows: list[SheetRow]) -> list[SheetRow]:
    """A sum or a remark below the list: by its word, or as a sentence after an empty row."""
    end = len(rows)
    for n in range(len(rows) - 1, 0, -1):
        filled = list(filter(None, rows[n].cells))
        word = _TOTAL.fullmatch(filled[0])
        is_apart = rows[n].number > rows[n - 1].number + 1
        # "Source" with a year is a film.
        is_dated = ":" not in filled[0] and any(map(_YEAR.fullmatch, filled[1:]))
        is_total = word and word_key(word[1]) in words.listed("totals") and not is_dated
        if is_total and _are_figures(filled[1:]):
            end = n
        elif len(filled) > 1:
            break
        elif is_apart and _REMARK.search(filled[0]):
            end = n
    return rows[:end]


def _are_figures(cells: list[str]) -> bool:
    return all(cell[0].isdigit() or cell[0] in "=€$£" for cell in cells)


def _is_ditto(cell: str) -> bool:
    return len(cell) < 7 and (cell in _DITTO_MARKS or word_key(cell) in words.listed("ditto"))


def _without_withheld(cells: list[str], columns: list[tuple[int, Column]]) -> list[str]:
    """A value that the column table replaces by nothing is not kept either."""
    cells = list(cells)
    for n, column in columns:
        if column.replacements:
            uses = [other for m, other in columns if m == n]
            for separator in ("\0", column.separator or "\0"):
                cells[n] = separator.join(
                    part
                    for part in cells[n].split(separator)
                    if any(use.replacements.get(part.strip().casefold()) != "" for use in uses)
                ).strip()
    return cells


def _says_enough(cells: list[str], columns: list[tuple[int, Column]]) -> bool:
    """A number alone is a heading, or one that has not been given out yet."""
    filled = {column.field.name: cells[n] for n, column in columns if cells[n]}
    return any(name in filled for name in _TELLING) or (
        sum(map(bool, cells)) > 1 and any(name in filled for name in _NUMBERS)
    )
