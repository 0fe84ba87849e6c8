"""XLSB, read by calamine (https://github.com/dimastbk/python-calamine), which gives values only."""

import io
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from reelgraph.errors import InputError
from reelgraph.formats.sheet.date_formats import DateSystem, days_of
from reelgraph.formats.sheet.grid import Grid, too_far
from reelgraph.formats.sheet.number_formats import number_text, plain
from reelgraph.formats.sheet.package import Package
from reelgraph.formats.sheet.rows import SheetTable

WORKBOOK = "xl/workbook.bin"
# calamine holds every cell up to the last row and column, and ends the process if it cannot.
_FREE_CELLS = 2_000_000
_CELLS_FOR_A_FILLED_ONE = 20
# The numbers of records, in [MS-XLSB] 2.3.
_ROW, _FILLED, _SHEET = 0, range(2, 12), 156


def read_xlsb(package: Package, data: bytes) -> Iterator[SheetTable]:
    workbook, grid = CalamineWorkbook.from_filelike(io.BytesIO(data)), None
    parts, ids = package.relationships(WORKBOOK), {}
    for kind, body in _records(package.read(WORKBOOK)):
        if kind == _SHEET and (end := 12 + 2 * _integer(body[8:12])) < len(body):
            name = body[end + 4 : end + 4 + 2 * _integer(body[end : end + 4])]
            ids[name.decode("utf-16-le")] = body[12:end].decode("utf-16-le")
    for about in workbook.sheets_metadata:
        grid = Grid(about.name, about.visible != SheetVisibleEnum.Visible, grid)
        try:
            _check_size(package.read(parts[ids[about.name]][1]))
            sheet = workbook.get_sheet_by_name(about.name)
            top, left = sheet.start or (0, 0)
            for row, values in enumerate(sheet.to_python(), top + 1):
                for column, value in enumerate(values, left):
                    grid.put(row, column, _text(value))
        except InputError as error:
            grid.refuse(error.cause)
        yield grid.table()


def _check_size(worksheet: bytes) -> None:
    row = last_row = last_column = filled = 0
    for kind, body in _records(worksheet):
        if kind == _ROW:
            row = _integer(body[:4]) + 1
        elif kind in _FILLED:
            last_row, last_column = max(last_row, row), max(last_column, _integer(body[:4]))
            filled += 1
    if last_row * (last_column + 1) > _FREE_CELLS + _CELLS_FOR_A_FILLED_ONE * filled:
        raise too_far(last_row, last_column)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(data)
    while stream.tell() < len(data):
        kind = _varying(stream, 2)
        yield kind, stream.read(_varying(stream, 4))


def _varying(stream: io.BytesIO, longest: int) -> int:
    number = 0
    for n in range(longest):
        byte = _integer(stream.read(1))
        number |= (byte & 0x7F) << 7 * n
        if byte < 0x80:
            break
    return number


def _integer(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _text(value: Any) -> str:
    if isinstance(value, date):
        return number_text(days_of(value.isoformat()), "yyyy-mm-dd h:mm", DateSystem.OPEN_DOCUMENT)
    if isinstance(value, time | timedelta):
        days = days_of(value.isoformat()) if isinstance(value, time) else value / timedelta(1)
        return number_text(days, "[hh]:mm:ss", DateSystem.OPEN_DOCUMENT)
    if isinstance(value, bool):
        return str(value).upper()
    return plain(value) if isinstance(value, float) else str(value)
