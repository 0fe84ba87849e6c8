"""What a workbook's cells show is what the catalogue gets."""

import openpyxl

import reelgraph
from sheet_support import Sheet
from workbook_support import ods, ods_cell, ods_row, saved

PAGE = "https://archiv.example/k/"


def test_links_and_formats_are_the_same_after_a_rebuild(catalogue):
    sheet = (workbook := openpyxl.Workbook()).active
    sheet.append(["Inv.-Nr.", "Titel", "Link"])
    sheet.append([31.2, "Möwen", "hier"])
    sheet.append([31.2, "Die Mole", f'=HYPERLINK("{PAGE}"&2,"hier")'])
    sheet.append([32, "Ebbe", "hier"])
    sheet["A3"].number_format = "0.00"
    sheet["B2"].hyperlink, sheet["C2"].hyperlink = "https://intern.example/", f"{PAGE}1"
    sheet["C4"].hyperlink = "file:///C:/intern/3.pdf"
    assert catalogue.load(saved(workbook), "list.xlsx")["records"] == 3
    loaded = catalogue.triples()
    objects = {o for _, _, o in loaded}
    assert {f"<{PAGE}1>", f"<{PAGE}2>", '"31.2"', '"31.20"'} <= objects
    assert not any("intern" in o for o in objects if "file:" in o or "example" in o)
    reelgraph.rebuild(data=catalogue.data)
    assert catalogue.triples() == loaded


def test_errors_and_formulas_without_a_value_are_findings():
    sheet = (workbook := openpyxl.Workbook()).active
    for row in (["Titel", "Jahr"], ["Möwen", "#REF!"], ["Ebbe", "=1900+31"]):
        sheet.append(row)
    read = Sheet(saved(workbook))
    found = [(f.row, f.column) for record in read.records for f in record.findings if f.column]
    assert {(2, "Jahr"), (3, "Jahr")} <= set(found)
    assert not any("#" in o for pairs in read.graph.values() for _, o in pairs if o[0] == '"')


def test_a_worksheet_that_cannot_be_read_is_named_and_the_list_is_read():
    films = ods_row(ods_cell("Titel"), ods_cell("Jahr")) + ods_row(
        ods_cell("Ebbe"), ods_cell("1931")
    )
    filled = ods_row(ods_cell("x", 'table:number-columns-repeated="1024"'), times=1_000_000)
    read = Sheet(ods(films, filled))
    assert len(read.films) == 1
    assert '"T2" is too large to read' in read.errors[0]


def test_a_length_in_full_width_digits_keeps_its_unit():
    read = Sheet("Titel;Länge in m\nEbbe;１２０．５\n")
    assert any(o == '"120.5 m"' for pairs in read.graph.values() for _, o in pairs)
