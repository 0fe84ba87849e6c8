"""The tables in a file, whatever program saved it."""

from reelgraph.errors import InputError
from reelgraph.formats.other_files import COMPOUND, ZIP, other_file
from reelgraph.formats.sheet.delimited import read_delimited
from reelgraph.formats.sheet.rows import Knows, SheetTable
from reelgraph.model.records import Source

_EXTENSIONS = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers")
# The first header of the CSV that the catalogue keeps in place of a list.
EXTRACT_MARK = "reelgraph:row"


def has_table_extension(source: Source) -> bool:
    return source.name.lower().endswith(_EXTENSIONS)


def is_workbook(source: Source) -> bool:
    with source.open() as stream:
        return stream.read(8).startswith((ZIP, COMPOUND))


def is_extract(head: bytes) -> bool:
    return head.startswith(f'\ufeff"{EXTRACT_MARK}'.encode())


def read_tables(
    source: Source, knows: Knows, fallback_encoding: str | None = None
) -> list[SheetTable]:
    """Each worksheet, or the one table of a text file. Known headers settle its separator."""
    if other := other_file(source):
        raise InputError(other.cause, source.name)
    if is_workbook(source):
        # Only now, so that the other commands start without the readers of workbooks.
        from reelgraph.formats.sheet.workbooks import read_workbook

        return read_workbook(source)
    return [read_delimited(source, knows, fallback_encoding)]
