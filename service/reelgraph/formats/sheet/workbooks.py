"""The worksheets of a workbook, with the text that each cell shows."""

import io
import zipfile
from collections.abc import Iterator

from reelgraph.errors import InputError
from reelgraph.formats.sheet import xlsx
from reelgraph.formats.sheet.grid import damaged
from reelgraph.formats.sheet.ods import read_ods
from reelgraph.formats.sheet.package import Package
from reelgraph.formats.sheet.rows import SheetTable
from reelgraph.model.records import Source


def read_workbook(source: Source) -> list[SheetTable]:
    with source.open() as stream:
        data = stream.read()
    try:
        return list(_tables(data))
    except InputError as error:
        raise InputError(error.cause, source.name) from None
    except (KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    # A panic in Rust arrives as a BaseException of no class that could be imported.
    except BaseException as error:
        raise InputError(damaged(), source.name) from error


def _tables(data: bytes) -> Iterator[SheetTable]:
    # The libraries of the rarer formats are imported only for them.
    if not data.startswith(b"PK"):
        from reelgraph.formats.sheet.xls import read_xls

        return read_xls(data)
    package = Package(zipfile.ZipFile(io.BytesIO(data)))
    if package.has(xlsx.WORKBOOK):
        return xlsx.read_xlsx(package)
    if package.has("content.xml"):
        return read_ods(package)
    from reelgraph.formats.sheet.xlsb import read_xlsb

    return read_xlsb(package, data)
