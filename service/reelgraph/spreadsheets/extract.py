"""The extract of a list, which the catalogue keeps and serves in place of the file.

It is CSV with the used columns alone. A first column has each row's number, and its header names
the worksheet, so that reading the extract gives the same records and findings as the file did.
"""

from collections.abc import Iterator

from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.formats.sheet.rows import SheetRow, SheetTable
from reelgraph.formats.sheet.tables import EXTRACT_MARK
from reelgraph.spreadsheets.listing import FilmList


def extract_of(listings: list[FilmList]) -> bytes:
    return safe_csv(row for listing in listings for row in _rows(listing))


def _rows(listing: FilmList) -> Iterator[list[str]]:
    yield [f"{EXTRACT_MARK} {listing.reading.sheet}".strip(), *listing.headers]
    yield from ([str(row.number), *row.cells] for row in listing.rows)


def tables_in(extract: SheetTable) -> list[SheetTable]:
    """The worksheets that it was made from. Each has its header in the first row."""
    tables: list[SheetTable] = []
    for number, (first, *cells) in extract.rows:
        if first.startswith(EXTRACT_MARK):
            tables.append(
                SheetTable(first.removeprefix(EXTRACT_MARK).strip(), [SheetRow(1, cells)])
            )
        else:
            is_number = first.isascii() and first.isdigit() and len(first) < 10
            tables[-1].rows.append(SheetRow(int(first) if is_number else number, cells))
    return tables
