"""XLS, read by xlrd (https://xlrd.readthedocs.io/), which gives number formats and links too."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from reelgraph.errors import InputError
from reelgraph.formats.other_files import protected
from reelgraph.formats.sheet.date_formats import DateSystem
from reelgraph.formats.sheet.grid import Grid, damaged
from reelgraph.formats.sheet.number_formats import BUILT_IN, number_text, shown_text
from reelgraph.formats.sheet.rows import MergedRange, SheetTable


def read_xls(data: bytes) -> Iterator[SheetTable]:
    if _has_loop(data):
        raise InputError(damaged())
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            # Many database exports have a container that Excel accepts and xlrd would not.
            ignore_workbook_corruption=True,
        )
    except xlrd.XLRDError as error:
        raise InputError(protected() if "encrypted" in str(error) else damaged()) from None
    known = BUILT_IN | {n: found.format_str for n, found in book.format_map.items() if n > 58}
    codes = [known.get(style.format_key) or "" for style in book.xf_list]
    system = DateSystem.EXCEL_1904 if book.datemode else DateSystem.EXCEL_1900
    grid = None
    for n, name in enumerate(book.sheet_names()):
        # The public way to ask needs the worksheet, which may be damaged.
        grid = Grid(name, bool(book._sheet_visibility[n]), grid)
        try:
            _read(book.sheet_by_index(n), grid, codes, system)
        except InputError as error:
            grid.refuse(error.cause)
        # xlrd meets damage with assertions, and with whatever else happens.
        except Exception:
            grid.refuse(damaged())
        book.unload_sheet(n)
        yield grid.table()


def _has_loop(data: bytes) -> bool:
    """xlrd would follow the sectors of a small workbook in a circle for ever."""
    container = CompDoc(data, io.StringIO(), ignore_workbook_corruption=True)
    for entry in container.dirlist:
        if (
            entry.name.lower() in ("workbook", "book")
            and entry.tot_size < container.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while 0 <= sector < len(container.SSAT):
                if sector in seen:
                    return True
                seen.add(sector)
                sector = container.SSAT[sector]
    return False


def _read(sheet: Any, grid: Grid, codes: list[str], system: DateSystem) -> None:
    for row in range(sheet.nrows):
        for column, value in enumerate(sheet.row_values(row)):
            if value == "":
                continue
            kind, style = sheet.cell_type(row, column), sheet.cell_xf_index(row, column)
            code = codes[style] if style < len(codes) else ""
            if kind == xlrd.XL_CELL_ERROR:
                text = xlrd.error_text_from_code.get(value, "#VALUE!")
            elif kind == xlrd.XL_CELL_BOOLEAN:
                text = shown_text("TRUE" if value else "FALSE", code)
            elif kind == xlrd.XL_CELL_TEXT:
                text = shown_text(value, code)
            else:
                text = number_text(float(value), code, system)
            grid.put(row + 1, column, text)
    for top, below, left, beside in sheet.merged_cells:
        grid.merge(MergedRange(top + 1, left, below, beside - 1))
    for link in sheet.hyperlink_list:
        if link.type == "url":
            area = MergedRange(link.frowx + 1, link.fcolx, link.lrowx + 1, link.lcolx)
            grid.link(area, [link.url_or_path + (f"#{link.textmark}" if link.textmark else "")])
