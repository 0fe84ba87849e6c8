"""Which tables of a file are lists of films, and which of the others may hold films."""

import difflib
from dataclasses import dataclass, field
from functools import partial

from reelgraph.errors import InputError
from reelgraph.formats.sheet.rows import Knows, SheetTable, known_in, letters, names_of
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column, ColumnTable, header_key
from reelgraph.spreadsheets.headers import column_for
from reelgraph.spreadsheets.heading import (
    NAMING,
    NUMBERS,
    Heading,
    could_be_of_anything,
    field_of,
    first_header,
    is_of_films,
)
from reelgraph.spreadsheets.layout import HeadedRows, Layout
from reelgraph.spreadsheets.listing import Worksheet
from reelgraph.spreadsheets.privacy import PRIVATE, speaks_of
from reelgraph.spreadsheets.sections import names_section
from reelgraph.spreadsheets.shape import is_sentence
from reelgraph.spreadsheets.unread import Doubt, Unread

# A worksheet with these alone has the values that the list's cells offer.
_CHOICES = ("format", "genre", "category", "country", "language", "type", "rights")


@dataclass
class ChosenLists:
    lists: list[Worksheet] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)


def knowing(given: ColumnTable | None, earlier: bool = False) -> Knows:
    if given is None:
        return partial(column_for, earlier=True) if earlier else column_for
    named = {header_key(header) for header, _ in given.named}
    return lambda cell: header_key(cell) in named


def choose(
    tables: list[SheetTable], given: ColumnTable | None, file: str, earlier: bool = False
) -> ChosenLists:
    """With `earlier`, no worksheet or column is chosen that the first release left unread."""
    knows, wanted = knowing(given, earlier), _wanted(tables, given, file)
    # Only `sheets` says that the others are not wanted.
    if wanted and given and given.sheets:
        tables = [table for table in tables if table.name in wanted]
    found = [_lists_in(table, given, earlier, table.name in wanted) for table in tables]
    firsts = [
        lists[0]
        for table, (lists, _) in zip(tables, found, strict=True)
        if lists and (table.name in wanted if wanted else not table.is_hidden)
    ]
    first_choice = max(firsts, key=lambda s: _rank(s, knows), default=None)
    firsts.sort(key=lambda s: _rank(s, knows), reverse=True)
    main = min(firsts, key=_suspicion, default=None)
    is_alone = sum(bool(t.rows) for t in tables) == 1 and not any(
        doubt.reason == "table" and main and doubt.last < main.header.number
        for _, doubts in found
        for doubt in doubts
    )
    # A file that has nothing else was meant to be loaded, whatever its columns are.
    if main and not given and not is_alone and _is_of_loans(main):
        main = None
    choice = ChosenLists()
    for table, (lists, doubts) in zip(tables, found, strict=True):
        if table.fault:
            choice.errors.append(InputError(f'the worksheet "{table.name}" {table.fault}', file))
            continue
        if not lists:
            doubts = _doubts_without_list(table, given, earlier)
        elif table.name not in wanted and (doubt := _against(lists[0], main, first_choice, wanted)):
            lists, doubts = [], [doubt] if lists[0].rows or lists[1:] or doubts else []
        elif lists[0].missing:
            raise _lacking(file, lists[0])
        for sheet in lists:
            if sheet is not lists[0] and _is_private(sheet, lists[0]):
                last = sheet.rows[-1] if sheet.rows else sheet.header
                doubts.append(Doubt("table", sheet.header.number, last.number))
                continue
            if earlier and table.name not in wanted:
                # The first release read what stood below one header, by that header.
                old = table.header(knows)
                if old is None or (sheet.rows and sheet.rows[-1].number < old.number):
                    doubts.append(Doubt("earlier", sheet.header.number))
                    continue
                if not given:
                    sheet.keep_to(old)
            choice.lists.append(sheet)
            if others := sheet.known_beside:
                doubts.append(Doubt("beside", names=tuple(map(letters, others))))
        choice.errors += [Unread(doubt, file, table.name) for doubt in doubts]
    return choice


def _lists_in(
    table: SheetTable, given: ColumnTable | None, earlier: bool, is_wanted: bool
) -> tuple[list[Worksheet], list[Doubt]]:
    knows = knowing(given, earlier)
    header = first_header(table, knows) or (table.widest() if is_wanted else None)
    if header is None:
        return [], []

    def columns_of(heading: Heading) -> list[tuple[int, Column]]:
        sheet = Worksheet(table, HeadedRows(heading), given, earlier)
        return sheet.placed if (not sheet.missing if given else sheet.is_list) else []

    layout = Layout(table, header, knows, columns_of)
    lists = [Worksheet(table, section, given, earlier, layout.held) for section in layout.sections]
    if not (given or lists[0].is_list):
        # Another table stands above the list.
        above, lists = lists[0], lists[1:]
        if above.rows and lists:
            layout.doubts.insert(0, Doubt("table", above.header.number, above.rows[-1].number))
    return lists, layout.doubts


def _rank(sheet: Worksheet, knows: Knows) -> tuple[bool, int]:
    return bool(sheet.rows), known_in(sheet.header, knows)


def _is_of_loans(sheet: Worksheet) -> bool:
    """By its caption or headers, if nothing in them is about the films themselves."""
    cells = [cell for cell in sheet.header.cells if cell]
    is_lending = any(speaks_of(cell, "loans") for cell in cells)
    return speaks_of(sheet.section.caption, "loans") or (
        is_lending and not any(map(is_of_films, cells))
    )


def _suspicion(sheet: Worksheet) -> tuple[bool, ...]:
    """The list with the least is the one that the others are compared with."""
    cells = [cell for cell in sheet.header.cells if cell]
    return (
        speaks_of(sheet.table.name, *PRIVATE) or not sheet.rows,
        bool(sheet.section.caption),
        any(speaks_of(cell, "loans") for cell in cells),
        any(speaks_of(cell, *PRIVATE) for cell in cells) and not any(map(is_of_films, cells)),
    )


def _against(
    sheet: Worksheet, main: Worksheet | None, first_choice: Worksheet | None, wanted: list[str]
) -> Doubt | None:
    """Why a worksheet that no column table names is not read."""
    name = sheet.table.name
    if sheet.table.is_hidden:
        return Doubt("hidden")
    if main is None or first_choice is None or wanted or speaks_of(name, *PRIVATE):
        return Doubt("private")
    if sheet.missing and sheet.headers != main.headers:
        return Doubt("lacking", names=tuple(sheet.missing))
    if sheet is not main and _is_private(sheet, main):
        return Doubt("private")
    was_read = sheet.headers == first_choice.headers or words.type_named(name)
    return Doubt("earlier") if sheet.earlier and not was_read else None


def _is_private(sheet: Worksheet, main: Worksheet) -> bool:
    """A further table with titles may be the loans or the purchases. It must describe films."""
    if sheet.section.caption not in ("", main.section.caption):
        return True
    is_typed = sheet.table is not main.table and words.type_named(sheet.table.name)
    if sheet.headers == main.headers or is_typed:
        return False
    cells = [cell for cell in sheet.header.cells if cell]
    new = [cell for cell in cells if header_key(cell) not in main.headers]
    if any(speaks_of(cell, "loans") for cell in new):
        return True
    if any(map(is_of_films, cells)):
        return False
    unknown = [c for c in cells if not field_of(c) and not speaks_of(c, "remarks")]
    facts = {field_of(c) for c in cells if not could_be_of_anything(c)} - {"", *NAMING, *NUMBERS}
    if not facts:
        is_strange = any(c in new or speaks_of(c, *PRIVATE) for c in unknown)
        return is_strange or "holder" in map(field_of, new)
    is_section = sheet.table is not main.table and names_section(sheet.table.name)
    return facts == {"year"} and not is_section and any(speaks_of(c, *PRIVATE) for c in new)


def _doubts_without_list(
    table: SheetTable, given: ColumnTable | None, earlier: bool
) -> list[Doubt]:
    header = first_header(table, column_for)
    is_titled = header is not None and any(field_of(cell) in NAMING for cell in header.cells)
    header = header if is_titled else table.widest()
    if header is None or header is table.rows[-1]:
        return []
    if not is_titled and not _may_hold_films(table):
        return []
    if given:
        return [Doubt("lacking", names=tuple(header for header, _ in given.named))]
    if earlier and is_titled:
        return [Doubt("earlier")]
    return [Doubt("untitled", header.number, header.number, tuple(names_of(header)))]


def _may_hold_films(table: SheetTable) -> bool:
    """Any table might, unless its name or headers say what else it is."""
    header = table.widest()
    if header is None or speaks_of(table.name, *PRIVATE, "remarks", "other"):
        return False
    cells = list(filter(None, header.cells))
    private = sum(speaks_of(c, *PRIVATE) or words.word_key(c) == "name" for c in cells)
    is_known = private + sum(bool(field_of(cell)) for cell in cells) >= len(cells)
    is_mostly = 2 * private > len(cells) > 1 or (private > 0 and is_known)
    is_of_people = is_mostly and not any(map(is_of_films, cells))
    if is_of_people or any(speaks_of(cell, "other") for cell in cells):
        return False
    if all(field_of(cell) in _CHOICES for cell in cells):
        return False
    rows = [row for row in table.rows if row.number > header.number]
    worded = [
        row for row in rows if not is_sentence(row) and any(c.isalpha() for c in "".join(row.cells))
    ]
    return 2 * len(worded) > len(rows) and (len(cells) > 1 or len(worded) > 1)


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


def quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
