"""What the cells of a workbook show, in each format."""

import struct
import tracemalloc
from datetime import date, time

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from reelgraph.errors import InputError
from reelgraph.formats.sheet.grid import UNCALCULATED
from reelgraph.formats.sheet.tables import read_tables
from reelgraph.model.records import Source
from workbook_support import compound, edited, ods, ods_cell, ods_row, saved, xlsb

SHEET = "xl/worksheets/sheet1.xml"
PAGE = "https://archiv.example/k/"
SHOWN = [
    (1984, "General", "1984"),
    ("007", "General", "007"),
    (31.2, "0.00", "31.20"),
    (42, '"K-"0000', "K-0042"),
    ("Kaufpreis", ";;;", ""),
    (450, ";;;", ""),
    (date(1927, 3, 12), "mm-dd-yy", "1927-03-12"),
    (date(1896, 11, 1), "dd.mm.yyyy", "1896-11-01"),
    (date(1903, 5, 2), "yyyy", "1903"),
    (time(16, 9), "h:mm", "16:09"),
]


def tables(data):
    return read_tables(Source.from_bytes("list", data, named=True), bool)


def cells(data):
    return [row.cells for row in tables(data)[0].rows]


def workbook_of(*rows):
    sheet = (workbook := openpyxl.Workbook()).active
    for row in rows:
        sheet.append(row)
    return workbook, sheet


@pytest.mark.parametrize("form", ["1900", "1904", "iso"])
def test_xlsx_gives_what_is_shown(form):
    workbook, sheet = workbook_of([value for value, _, _ in SHOWN])
    workbook.iso_dates = form == "iso"
    if form == "1904":
        workbook.epoch = CALENDAR_MAC_1904
    for cell, (_, code, _) in zip(sheet[1], SHOWN, strict=True):
        cell.number_format = code
    assert cells(saved(workbook)) == [[text for _, _, text in SHOWN]]


def test_xls_gives_what_is_shown():
    sheet = (workbook := xlwt.Workbook()).add_sheet("A")
    for n, (value, code, _) in enumerate(SHOWN):
        value = (value - date(1899, 12, 30)).days if isinstance(value, date) else value
        sheet.write(0, n, value, xlwt.easyxf(num_format_str=code))
    sheet.write_merge(1, 2, 0, 1, "Möwen")
    sheet.row(2).set_cell_error(2, "#REF!")
    workbook.add_sheet("B").visibility = 1
    assert cells(saved(workbook)) == [[x[2] for x in SHOWN], ["Möwen"], ["Möwen", "", "#REF!"]]
    assert [table.is_hidden for table in tables(saved(workbook))] == [False, True]


def test_ods_gives_what_is_shown_in_any_language():
    formats = {
        "number": '<number:text>K-</number:text><number:number number:decimal-places="2" '
        'number:min-integer-digits="3" number:grouping="true"/>',
        "date": "<number:month/><number:text>/</number:text><number:year/>",
        "time": '<number:hours/><number:text>:</number:text><number:minutes number:style="long"/>',
        "text": "<number:text/>",
    }
    styles = "".join(
        f'<number:{kind}-style style:name="n{kind}">{parts}</number:{kind}-style>'
        f'<style:style style:name="{kind}" style:family="table-cell" '
        f'style:data-style-name="n{kind}"/>'
        for kind, parts in formats.items()
    )
    styles += (
        '<style:style style:name="t2" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
    )
    number = 'office:value-type="float" office:value="31.2"'
    day = 'office:value-type="date" office:date-value="1896-11-01"'
    length = 'office:value-type="time" office:time-value="PT26H15M00S" table:style-name="time"'
    row = ods_row(
        ods_cell("K-031,20", number),
        ods_cell("31,2", number),
        ods_cell("", f'{number} table:style-name="text"'),
        ods_cell("Preis", 'office:value-type="string" table:style-name="text"'),
        ods_cell("11/01/96", day),
        ods_cell("11/96", f'{day} table:style-name="date"'),
        ods_cell("2:15", length),
        ods_cell("#DIV/0!", 'table:formula="of:=1/0" office:value-type="float" office:value="0"'),
        ods_cell("", 'table:formula="of:=1+1"'),
        ods_cell(
            "Die<text:s/><text:span>Mole</text:span>",
            beside="<office:annotation><text:p>Geschenk</text:p></office:annotation>",
        ),
    )
    data = ods(
        '<table:table-column table:default-cell-style-name="number"/>' + row, "", styles=styles
    )
    assert cells(data) == [
        [
            "K-031.20",
            "31.2",
            "",
            "",
            "1896-11-01",
            "1896-11",
            "26:15",
            "#DIV/0!",
            UNCALCULATED,
            "Die Mole",
        ]
    ]
    assert [table.is_hidden for table in tables(data)] == [False, True]


def test_xlsb_gives_values_and_refuses_one_worksheet():
    near, far = tables(xlsb({(1, 1): 1927, (2, 2): 31.2}, {(0, 0): 1, (999_999, 16_000): 1}))
    assert near.rows == [(2, ["", "1927"]), (3, ["", "", "31.2"])]
    assert "far below or beside" in far.fault


def test_errors_and_formulas_without_a_value_do_not_vanish():
    data = saved(workbook_of(["#REF!", "=1900+31", "=1+1", '=""', "x"])[0])
    data = edited(data, SHEET, "<f>1+1</f><v></v>", "<f>1+1</f><v>2</v>")
    data = edited(data, SHEET, '<c r="D1">', '<c r="D1" t="str">')
    assert cells(data) == [["#REF!", UNCALCULATED, "2", "", "x"]]


def test_cells_without_places_and_text_in_runs():
    runs = "<r><t>Die </t></r><r><t>Mole_x000A_II</t></r><rPh><t>ruby</t></rPh>"
    data = edited(saved(workbook_of(["x", 1])[0]), SHEET, "<t>x</t>", runs)
    for place in (' r="1"', ' r="A1"', ' r="B1"'):
        data = edited(data, SHEET, place, "")
    assert cells(data) == [["Die Mole\nII", "1"]]


def test_only_links_to_the_web_are_kept():
    targets = [f"{PAGE}1", "file:///C:/Spender/1.pdf", r"..\1.pdf", "https://me:pw@archiv.example/"]
    workbook, sheet = workbook_of(["hier"] * 5)
    for cell, target in zip(sheet[1], [*targets, f"{PAGE}hidden"], strict=True):
        cell.hyperlink = target
    sheet["E1"].number_format = ";;;"
    assert tables(saved(workbook))[0].links == {(1, 0): f"{PAGE}1"}


def test_links_of_formulas():
    workbook, sheet = workbook_of(
        [7, f'=HYPERLINK("{PAGE}"&A1,"hier")', f'=HYPERLINK(CONCATENATE("{PAGE}",$A$2))'],
        [8, "=FILLED()", f'=HYPERLINK("{PAGE}"&LEFT(A2),"hier")', f'=HYPERLINK("{PAGE}"&Z9)'],
    )
    sheet["A1"].number_format = "000"
    data = edited(saved(workbook), SHEET, '"B1"><f>', '"B1"><f t="shared" ref="B1:B2" si="0">')
    (table,) = tables(edited(data, SHEET, "<f>FILLED()</f>", '<f t="shared" si="0"/>'))
    assert table.links == {(1, 1): f"{PAGE}7", (1, 2): f"{PAGE}8", (2, 1): f"{PAGE}8"}
    assert table.rows[1].cells == ["8", "hier", UNCALCULATED, UNCALCULATED]


@pytest.mark.parametrize(
    ("formula", "is_link"),
    [
        ('IF(A1="","",{})', True),
        ('IF(A1<>"",{},"")', True),
        ('IFERROR({},"")', True),
        ('IF(A1>9,{},"gesperrt")', False),
        ('IF(A1<9,"gesperrt",IF(A1="","",{}))', False),
    ],
)
def test_a_link_under_a_condition_counts_only_if_it_must_be_the_outcome(formula, is_link):
    data = saved(workbook_of([7, "=" + formula.format(f'HYPERLINK("{PAGE}"&A1,"hier")')])[0])
    assert tables(data)[0].links == {}
    calculated = edited(data, SHEET, "<v></v>", "<v>text</v>")
    assert tables(calculated)[0].links == ({(1, 1): f"{PAGE}7"} if is_link else {})


def test_links_in_xls():
    sheet = (workbook := xlwt.Workbook()).add_sheet("A")
    sheet.write(0, 0, "hier")
    # xlwt writes no links, so the record of [MS-XLS] 2.4.140 goes before the worksheet's end.
    guid, address = bytes.fromhex("C9EA79F9BACE118C8200AA004BA90B"), f"{PAGE}\0".encode("utf-16-le")
    link = struct.pack("<8xB15sIIB15sI", 0xD0, guid, 2, 3, 0xE0, guid, len(address)) + address
    records = sheet.get_biff_data()
    records = records[:-4] + struct.pack("<HH", 0x1B8, len(link)) + link + records[-4:]
    sheet.get_biff_data = lambda: records
    assert tables(saved(workbook))[0].links == {(1, 0): PAGE}


def test_links_in_ods():
    row = ods_row(
        ods_cell(f'<text:a xlink:href="{PAGE}1">hier</text:a>'),
        ods_cell('<text:a xlink:href="../1.pdf">2</text:a>'),
        ods_cell("da", f'table:formula=\'of:=HYPERLINK("{PAGE}"&amp;[.B1];"da")\''),
    )
    assert tables(ods(row))[0].links == {(1, 0): f"{PAGE}1", (1, 2): f"{PAGE}2"}


def test_a_merged_block_counts_for_each_row_that_has_something():
    workbook, sheet = workbook_of(["K1", "Möwen"], ["K2"], [], ["K3"])
    sheet["B1"].hyperlink = PAGE
    sheet.merge_cells("B1:C3")
    (table,) = tables(saved(workbook))
    assert table.rows == [(1, ["K1", "Möwen"]), (2, ["K2", "Möwen"]), (4, ["K3"])]
    assert (table.merged, table.links) == ([(1, 1, 3, 2)], {(1, 1): PAGE, (2, 1): PAGE})


def test_what_a_merged_cell_covers_is_not_read():
    data = saved(workbook_of(["Möwen", "Preis", "K1"], ["Preis", None, "K2"])[0])
    merged = '</sheetData><mergeCells><mergeCell ref="A1:B2"/></mergeCells>'
    covered = "<table:covered-table-cell><text:p>Preis</text:p></table:covered-table-cell>"
    block = ods_cell("Möwen", 'table:number-rows-spanned="2" table:number-columns-spanned="2"')
    rows = ods_row(block, covered, ods_cell("K1")) + ods_row(covered, covered, ods_cell("K2"))
    expected = [["Möwen", "", "K1"], ["Möwen", "", "K2"]]
    assert cells(edited(data, SHEET, "</sheetData>", merged)) == cells(ods(rows)) == expected


def far_xlsx():
    workbook, sheet = workbook_of(["Titel"])
    sheet["XFD1048576"] = "x"
    return saved(workbook)


def far_ods():
    gap = ods_cell("", 'table:number-columns-repeated="16383"')
    return ods(
        ods_row(ods_cell("Titel")) + ods_row(gap, times=1048574) + ods_row(gap, ods_cell("x"))
    )


@pytest.mark.parametrize("build", [far_xlsx, far_ods])
def test_a_distant_cell_costs_no_memory(build):
    data = build()
    tables(saved(openpyxl.Workbook()))
    tracemalloc.start()
    try:
        (table,) = tables(data)
        assert tracemalloc.get_traced_memory()[1] < 4 << 20
    finally:
        tracemalloc.stop()
    assert [(row.number, row.cells[-1]) for row in table.rows] == [(1, "Titel"), (1048576, "x")]


def test_a_worksheet_that_is_too_large_costs_no_other():
    filled = ods_row(ods_cell("x", 'table:number-columns-repeated="1024"'), times=1_000_000)
    large, other = tables(ods(filled, ods_row(ods_cell("Titel"))))
    assert "too large to read at cell A1" in large.fault
    assert (large.rows, other.fault, other.rows) == ([], "", [(1, ["Titel"])])


def test_a_distant_column_in_many_rows_is_refused():
    workbook, _ = workbook_of(*[{"XFD": "x"}] * 400)
    assert "far below or beside" in tables(saved(workbook))[0].fault


def test_a_damaged_worksheet_costs_no_other():
    workbook, _ = workbook_of(["Titel"])
    workbook.create_sheet().append(["Jahr"])
    first, second = tables(edited(saved(workbook), SHEET, "</sheetData>", ""))
    assert (first.rows, second.rows) == ([], [(1, ["Jahr"])])
    assert "damaged" in first.fault
    with pytest.raises(InputError, match="list: is damaged"):
        tables(edited(saved(workbook), "xl/workbook.xml", "</sheets>", ""))


def test_an_xls_whose_sectors_run_in_a_circle_is_damaged():
    data = bytearray(compound())
    # The workbook becomes a short stream, whose table of sectors is the first sector of the file.
    root, entry = (data.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    struct.pack_into("<ii", data, entry + 116, 0, 64)
    struct.pack_into("<ii", data, root + 116, 1, 7 * 512)
    struct.pack_into("<ii", data, 60, 0, 1)
    struct.pack_into("<i", data, 512, 0)
    struct.pack_into("<i", data, 512 * (1 + struct.unpack_from("<i", data, 76)[0]), -2)
    with pytest.raises(InputError, match="damaged") as raised:
        tables(bytes(data))
    assert raised.value.__cause__ is None
