"""The tables in a file, whatever program saved it."""

from reelgraph.formats.sheet.delimited import read_delimited
from reelgraph.formats.sheet.rows import Knows, SheetTable
from reelgraph.model.records import Source

# A zip that was not unpacked, and the container of XLS and of any workbook with a password.
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
_EXTENSIONS = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# The first header of the CSV that the catalogue keeps in place of a list.
EXTRACT_MARK = "reelgraph:row"


def has_table_extension(source: Source) -> bool:
    return source.name.lower().endswith(_EXTENSIONS)


def is_workbook(source: Source) -> bool:
    with source.open() as stream:
        return stream.read(8).startswith(_WORKBOOK)


def is_extract(head: bytes) -> bool:
    return head.startswith(f'\ufeff"{EXTRACT_MARK}'.encode())


def read_tables(
    source: Source, knows: Knows, fallback_encoding: str | None = None
) -> list[SheetTable]:
    """Each worksheet, or the one table of a text file. Known headers settle its separator."""
    if is_workbook(source):
        # Only now, so that the other commands start without calamine.
        from reelgraph.formats.sheet.workbooks import read_workbook

        return read_workbook(source)
    return [read_delimited(source, knows, fallback_encoding)]
