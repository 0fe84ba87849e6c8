"""Reading a spreadsheet. docs/spreadsheets.md says what its users see of this."""

from collections.abc import Iterator
from typing import TypeAlias

from reelgraph.errors import InputError
from reelgraph.formats.sheet.rows import SheetTable, known_in, names_of
from reelgraph.formats.sheet.tables import has_table_extension, is_extract, is_workbook, read_tables
from reelgraph.model.records import Record, Skipped, Source
from reelgraph.spreadsheets import extract
from reelgraph.spreadsheets.choice import ChosenLists, choose, knowing, quoted
from reelgraph.spreadsheets.columns import ColumnTable
from reelgraph.spreadsheets.decisions import column_of, has_decisions, read_decisions
from reelgraph.spreadsheets.heading import Heading
from reelgraph.spreadsheets.layout import HeadedRows
from reelgraph.spreadsheets.listing import SheetReading, Worksheet
from reelgraph.spreadsheets.records import records_of
from reelgraph.spreadsheets.unread import Doubt, Unread

Read: TypeAlias = Record | SheetReading | Skipped | InputError

_SHOWN_HEADERS = 12


def read_sheet(
    source: Source,
    namespace: str,
    given: ColumnTable | None,
    fallback_encoding: str | None,
    earlier: bool = False,
) -> Iterator[Read]:
    """`namespace` is where IRIs are minted. `earlier`: the first release began the dataset."""
    try:
        yield from _read(source, namespace, given, fallback_encoding, earlier)
    except InputError as error:
        yield error
    except OSError as error:
        yield InputError(f"cannot be read: {error.strerror or error}", source.name)


def _read(
    source: Source,
    namespace: str,
    given: ColumnTable | None,
    fallback_encoding: str | None,
    earlier: bool,
) -> Iterator[Read]:
    with source.open() as stream:
        head = stream.read(64)
    is_table = has_table_extension(source)
    # Excel leaves "~$list.xlsx" beside a workbook that is open.
    is_stray = not source.named and (not is_table or source.file_name.startswith("~$"))
    if is_stray and not _may_be_list(source, given):
        yield Skipped(source.name, "not a data file")
        return
    knows = knowing(given)
    tables = read_tables(source, lambda cell: knows(cell) or column_of(cell), fallback_encoding)
    if reviewed := list(filter(has_decisions, tables)):
        yield from read_decisions(source, reviewed, namespace)
        return
    if is_extract(head):
        tables = extract.tables_in(tables[0])
        sections = [
            (table, HeadedRows(Heading(table.rows[0]), rows=table.rows[1:])) for table in tables
        ]
        choice = ChosenLists(
            [Worksheet(table, section, given, earlier) for table, section in sections]
        )
    else:
        choice = choose(tables, given, source.name, earlier)
    if not choice.lists:
        yield from _without_list(source, tables, choice.errors, given, is_table)
        return
    listings = [sheet.listing(source.name) for sheet in choice.lists]
    readings = [
        reading
        for name in dict.fromkeys(table.name for table in tables if table.rows)
        for reading in [x.reading for x in listings if x.reading.sheet == name]
        or [SheetReading(source.name, name)]
    ]
    errors = choice.errors
    # The other columns are not needed again, and may be most of a large file.
    del tables, choice
    yield from errors
    for listing in listings:
        listing.reading.rows = len(listing.rows)
        yield from listing.errors
    if any(listing.rows for listing in listings):
        kept = Source.from_bytes(source.name, extract.extract_of(listings), named=True)
        yield from records_of(listings, given.fixed if given else [], kept, namespace)
    elif not errors and not any(listing.errors for listing in listings):
        yield InputError("has a header, and no row with a title below it", source.name)
    yield from readings


def _may_be_list(source: Source, given: ColumnTable | None) -> bool:
    """For a file in a folder whose name says nothing: by the headers in its first lines."""
    with source.open() as stream:
        head = stream.read(1 << 14)
    if is_workbook(source):
        return head.startswith(b"PK")
    try:
        (table,) = read_tables(Source.from_bytes("", head), knowing(given))
    except InputError:
        return False
    return any(known_in(row, knowing(given)) > 1 for row in table.rows[:5])


def _without_list(
    source: Source,
    tables: list[SheetTable],
    errors: list[InputError],
    given: ColumnTable | None,
    is_table: bool,
) -> Iterator[Read]:
    is_explained = any(
        not isinstance(error, Unread) or error.doubt.reason not in ("untitled", "lacking")
        for error in errors
    )
    if is_explained or (errors and not source.named):
        yield from errors
    elif source.named:
        yield _no_list(source, tables, given, is_table)
    else:
        yield Skipped(source.name, "a table with no known header for the title")


def _no_list(
    source: Source, tables: list[SheetTable], given: ColumnTable | None, is_table: bool
) -> InputError:
    headers = [header for table in tables if (header := table.widest())]
    if not headers:
        return InputError("is empty", source.name, 1)
    names = names_of(headers[0])
    is_text = all(name.isprintable() for name in names) and names[1:] and tables[0].rows[1:]
    if not (is_table or is_text or is_workbook(source)):
        return InputError("is not XML, Turtle, N-Triples or JSON, and no table", source.name, 1)
    if not given:
        number, sheet = headers[0].number, next(table.name for table in tables if table.rows)
        doubt = Doubt("untitled", number, number, tuple(names))
        return Unread(doubt, source.name, sheet if tables[1:] else "")
    shown = quoted([name[:60] for name in names[:_SHOWN_HEADERS]])
    shown += ", …" if names[_SHOWN_HEADERS:] else ""
    lacking = quoted([header for header, _ in given.named][:_SHOWN_HEADERS])
    cause = f"has none of the columns that the column table names: {lacking}. It has {shown}"
    return InputError(cause, source.name, headers[0].number)
