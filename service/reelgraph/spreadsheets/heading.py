"""The header of a table: where it is, its levels, and which of its columns belong to the list."""

import re
from dataclasses import dataclass, field
from itertools import takewhile

from reelgraph.formats.sheet.rows import PREAMBLE, Knows, SheetRow, SheetTable
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.headers import TITLES, column_for
from reelgraph.spreadsheets.privacy import PRIVATE, is_public_group, speaks_of
from reelgraph.spreadsheets.words import word_key

# One of these makes a table a list of films.
NAMING = (*TITLES, "filmportal", "film_uri")
NUMBERS = ("inventory_number", "identifier")
# A table of donors or loans has no use for these, as it has for a date or an institution.
_OF_FILMS = ("genre", "synopsis", "running_time", "format", "credits", "country_and_year", "rights")
_PARTIES = ("holder", "provider", "rights_holder")
_PEOPLE = ("name", "person")
_LONGEST_LABEL = 4
_NO_GROUP = re.compile(r"\d|:")


@dataclass
class Heading:
    row: SheetRow
    # By position: the header above a column's own, where that forbids using the column unasked.
    groups: dict[int, str] = field(default_factory=dict)
    # The positions of other tables beside the list.
    beside: set[int] = field(default_factory=set)


def field_of(cell: str) -> str:
    return column.field.name if cell and (column := column_for(cell)) else ""


def is_of_films(header: str) -> bool:
    column = column_for(header) if header else None
    return bool(column and (column.field.roles or column.field.name in _OF_FILMS))


def is_label(cell: str, knows: Knows) -> bool:
    """It could head a column, of this list or of a private table."""
    if cell.count(" ") >= _LONGEST_LABEL:
        return bool(knows(cell))
    # An address that ends in "notes" is a value.
    is_other = "://" not in cell and (
        word_key(cell) == "name" or speaks_of(cell, *PRIVATE, "remarks")
    )
    return is_other or bool(knows(cell) or column_for(cell))


def is_header(row: SheetRow, knows: Knows) -> bool:
    filled = set(filter(None, row.cells))
    labels = sum(is_label(cell, knows) for cell in filled) if len(filled) > 1 else 0
    has_figures = any(cell[0].isdigit() or cell[-1].isdigit() for cell in filled)
    return labels > 1 and (
        3 * labels >= 2 * len(filled) if has_figures else 3 * labels > len(filled)
    )


def first_header(table: SheetTable, knows: Knows) -> SheetRow | None:
    """The row with the most known headers may head a later table, or be a header's lower level."""
    best = table.header(knows)
    above = list(takewhile(lambda row: row is not best, table.rows[:PREAMBLE]))
    # A word about the file may be "Title" too, and is then no header of the list below it.
    is_other = (
        best is None
        or not any(
            field_of(cell) in NAMING or (cell and not field_of(cell) and knows(cell))
            for cell in best.cells
        )
        or any(speaks_of(cell, "loans") for row in (*above[-1:], best) for cell in row.cells)
    )
    for row in above:
        if any(map(knows, title_headers(row))):
            is_repeated = best is not None and set(best.cells) >= set(row.cells) - {""}
            has_rows = row is not above[-1]
            if is_header(row, knows) or (has_rows and (is_other or is_repeated)):
                return row
    return best


def title_headers(row: SheetRow) -> list[str]:
    """Without "Film", which is a value too, and without "Title:"."""
    return [
        cell
        for cell in row.cells
        if field_of(cell) in TITLES and not words.type_named(cell) and not cell.endswith(":")
    ]


def is_lower_level(header: SheetRow, row: SheetRow, knows: Knows) -> bool:
    """Below `Title | Donor | `, as in ` | Name | Institution`."""
    own = [cell for n, cell in enumerate(row.cells) if cell and cell != header.cell(n)]
    titles = [n for n, cell in enumerate(header.cells) if field_of(cell) in TITLES]
    return (
        row.number == header.number + 1
        and any(row.cell(n) in ("", header.cell(n)) for n in titles)
        and not any(cell[0].isdigit() or cell[-1].isdigit() for cell in own)
        and any(cell and not header.cell(n) for n, cell in enumerate(row.cells))
        and any(is_label(cell, knows) for cell in own)
    )


def heading_of(table: SheetTable, header: SheetRow, above: list[SheetRow]) -> Heading:
    """`above` has the rows before it that belong to no table."""
    cells = list(header.cells)
    levels = [(row, row.number == header.number - n) for n, row in enumerate(above[:-3:-1], 1)]
    for row, is_adjacent in levels:
        if is_adjacent and sum(map(bool, row.cells)) > 1:
            # A header that is as high as both levels stands in the upper one.
            cells += [""] * (len(row.cells) - len(cells))
            cells = [c or (field_of(row.cell(n)) and row.cell(n)) for n, c in enumerate(cells)]
    heading = Heading(SheetRow(header.number, cells))
    title = next((n for n, cell in enumerate(cells) if field_of(cell) in NAMING), 0)
    for row, is_adjacent in levels:
        starts = [n for n, cell in enumerate(row.cells) if cell]
        is_caption = not is_adjacent or any(_NO_GROUP.search(row.cells[n]) for n in starts)
        for start, end in zip(starts, [*starts[1:], len(cells)], strict=True):
            group = row.cells[start]
            for merged in table.merged:
                if (
                    merged.left == start < merged.right
                    and merged.top <= row.number <= merged.bottom
                ):
                    end = merged.right + 1
            is_private = speaks_of(group, *PRIVATE)
            is_known = is_public_group(group) or field_of(group) not in ("", *_PARTIES)
            # What stands over the titles is the name of the list.
            if start <= title < end or is_known or (is_caption and not is_private):
                continue
            is_of_people = any(word_key(cell) in _PEOPLE for cell in cells[start:end])
            for n in range(start, min(end, len(cells))):
                is_plain = is_of_films(cells[n]) or field_of(cells[n]) in TITLES
                is_plain = is_plain or not (is_of_people or could_be_of_anything(cells[n]))
                if cells[n] != group and (is_private or not is_plain):
                    heading.groups[n] = group
    return heading


def could_be_of_anything(header: str) -> bool:
    """As a date, an institution or a description could be a gift's."""
    name = field_of(header)
    is_date = name == "year" and word_key(header).startswith("dat")
    return is_date or name in (*_PARTIES, "description", "creator")


def beside(header: SheetRow, rows: list[SheetRow]) -> set[int]:
    """Other tables, which begin after an empty column or with the first header again."""
    parts: list[list[int]] = [[]]
    first = next(filter(None, header.cells), "")
    for n, cell in enumerate(header.cells):
        if cell == first and parts[-1] and field_of(cell) in NUMBERS:
            parts.append([])
        if cell:
            parts[-1].append(n)
        elif parts[-1] and not (rows and rows[0].cell(n)):
            parts.append([])
    parts = [part for part in parts if part]
    titled = [p for p in parts if any(field_of(header.cells[n]) in NAMING for n in p)]
    if not titled or not parts[1:]:
        return set()
    own = min(titled, key=lambda p: any(speaks_of(header.cells[n], "loans") for n in p))
    known = {header.cells[n] for n in own if field_of(header.cells[n])}

    def is_apart(part: list[int]) -> bool:
        cells = [header.cells[n] for n in part]
        if known.intersection(cells):
            return True
        if any(map(is_of_films, cells)):
            return False
        private = [c for c in cells if word_key(c) == "name" or speaks_of(c, *PRIVATE)]
        has_own_rows = any(
            sum(bool(row.cell(n)) for n in part) > 1 and not any(map(row.cell, own)) for row in rows
        )
        return bool(private) or has_own_rows

    return {n for part in parts if part is not own and is_apart(part) for n in part}
