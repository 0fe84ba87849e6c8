"""Which worksheets, rows and columns are read, by their headers or by a column table."""

import zipfile

import pytest

import reelgraph
from reelgraph.model.records import Source
from reelgraph.spreadsheets.columns import column_table_text
from reelgraph.spreadsheets.proposal import propose
from sheet_support import Sheet, workbook
from support import FIXTURES

BOOK = workbook(
    Hinweise=[["Titel in Klammern sind ergänzt"]],
    Filme=[
        ["Bestand GEHEIM"],
        [],
        [None, "Nr.", "Titel", "Jahr", "Spender", None],
        [None, 1, "Fähre", "12/11/1927", "GEHEIM", "GEHEIM"],
        [None, 2, "dito", 1931, "GEHEIM"],
        [None, "Summe", None, 2],
    ],
    Plakate=[["Nr.", "Titel", "Jahr"], [1, "Fähre", 1931]],
    Leihgaben=[["Titel", "Leihnehmer"], ["GEHEIM", "GEHEIM"]],
)
TABLE = """
language = "de"
fixed = { holder = "Archiv", rights = "CC0" }
column = [
  { header = "name", field = "title" },
  { header = "Nr", field = "inventory_number" },
  { header = "Nr", field = "page", template = "https://x.example/{}" },
  { header = "Wer", field = "Kamera", separator = "+", replace = { "GEHEIM" = "", RR = "Rita Roth" } },
  { header = "Recht", field = "rights" },
  { header = "Jahr", field = "" },
]
"""  # noqa: E501
LIST = "Nr;Name;Wer;Recht;Jahr\nA 1;Fähre;RR + Geheim + Marx, Max;;1927\nA 2;Kai;;In Copyright;\n"


def kept(sheet):
    return sheet.records[0].source.open().read()


def test_a_workbook_as_an_archive_keeps_it():
    sheet = Sheet(BOOK)
    assert (len(sheet.films), len(sheet.objects)) == (2, 3)
    (error,) = sheet.errors
    assert "“Leihgaben”: Not read, since it may list loans" in error
    assert sheet.values(sheet.films[1], "fpr:hasPoster") == ["Fähre"]
    notes, films, _, loans = sheet.readings
    assert (notes.header_row, films.header_row, loans.header_row) == (0, 3, 0)
    assert (films.unused, films.passed_over) == (["Spender", "(F)"], [6])
    (finding,) = sheet.findings("sheet-date-unread")
    assert (finding.sheet, finding.row, finding.column) == ("Filme", 4, "Jahr")


@pytest.mark.parametrize(("data", "columns"), [(BOOK, None), (LIST, TABLE)], ids=["xlsx", "csv"])
def test_the_extract_has_nothing_else_and_reads_as_the_file_did(data, columns):
    sheet = Sheet(data, columns)
    again = Sheet(kept(sheet), columns)
    assert b"geheim" not in kept(sheet).lower()
    assert kept(again) == kept(sheet)
    assert [(r.digest, r.findings) for r in again.records] == [
        (r.digest, r.findings) for r in sheet.records
    ]


def test_a_column_table():
    sheet = Sheet(LIST, TABLE)
    ferry, quay = (f"{subject[:-1]}#aggregation>" for subject in sheet.objects)
    assert sheet.values(sheet.films[0], "marcrel:cng") == ["Rita Roth", "Marx, Max"]
    assert '"Fähre"@de' in repr(sheet.graph)
    assert sheet.values(ferry, "edm:isShownAt") == ["https://x.example/A%201"]
    assert "zero" in sheet.values(ferry, "edm:rights")[0]
    assert "InC" in sheet.values(quay, "edm:rights")[0]
    assert sheet.readings[0].unused == ["Jahr"]
    assert "1927" not in repr(sheet.graph)


def test_a_header_that_the_list_lacks_is_an_error():
    sheet = Sheet(LIST.replace("Recht;", "Rechte;"), TABLE)
    assert not sheet.records
    assert sheet.errors == [
        'list.csv, line 1: has no column "Recht", which the column table names. Is it "Rechte"?'
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"title"', '"titel"', 'no field "titel". Is it "title"'),
        ("separator", "seperator", 'no key seperator for the column "Wer"'),
        ('"de"', '"Elbisch"', "is no language"),
        ("/{}", "/", "has no {}"),
        ("column = [", "column [", "no column table in TOML"),
    ],
)
def test_a_faulty_column_table(old, new, cause):
    with pytest.raises(reelgraph.ReelgraphError, match=cause):
        column_table_text(TABLE.replace(old, new).encode("utf-16"), "columns.toml")


def test_the_proposed_table_reads_as_the_headers_do():
    proposal = propose(Source.from_bytes("list.xlsx", BOOK))
    assert '# "Fähre", "dito"' in proposal
    assert [r.digest for r in Sheet(BOOK, proposal).records] == [
        r.digest for r in Sheet(BOOK).records
    ]


def test_cells_that_a_separator_has_moved_are_not_published():
    sheet = Sheet("Titel,Spender,Inhalt\nFähre, Die,GEHEIM,Text\nKai,GEHEIM,Text\n")
    assert "line 2: has 4 cells where the header has 3" in sheet.errors[0]
    assert len(sheet.records) == 1 and b"GEHEIM" not in kept(sheet)


def test_in_an_archive_only_lists_are_read(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "delivery.zip", "w") as archive:
        archive.writestr("list.xlsx", BOOK)
        archive.writestr("~$list.xlsx", b"\x05Owner")
        archive.writestr("sums.csv", "file,md5\na.jpg,00\n")
        archive.writestr("readme.txt", "Title\n\nAbout this delivery\n")
        archive.writestr("more.txt", "Signatur\tTitel\nF 1\tKai\n".encode("utf-16"))
    report = reelgraph.validate(path).as_json()
    assert (report["records"], len(report["skipped"])) == (4, 3)
    assert [error["sheet"] for error in report["errors"]] == ["Leihgaben"]


def test_a_named_table_without_a_title_says_what_to_do():
    (error,) = Sheet("Wie;Wann\nFähre;1927\n").errors
    assert '"Wie", "Wann"' in error and "reelgraph columns" in error


def test_films_and_their_copies_in_two_worksheets():
    films = [["Werk-ID", "Titel", "Jahr"], [1, "Fähre", 1927], [2, "Kai", 1931]]
    sheet = Sheet(workbook(Filme=films, Kopien=[["Werk-ID", "Signatur"], [1, "F 1"], [1, "F 2"]]))
    assert [sheet.values(film, "fpr:hasFilm") for film in sheet.films] == [["Fähre"] * 2, []]


def test_values_that_are_also_headers_make_no_header():
    rows = "A;Film;Video;x;y\nB;Film;Video;x;y\n"
    assert len(Sheet(f"Titel;Was;Wie;Wo;Wer\n{rows}").films) == 2
    assert "no header that is known" in Sheet(f"Name;Was;Wie;Wo;Wer\n{rows}").errors[0]


def test_rows_that_end_in_a_separator():
    assert len(Sheet("Titel;Jahr\nFähre;1927;\nKai;1931;\n").films) == 2


@pytest.mark.parametrize("name", ["list.xls", "list.ods"])
def test_the_other_workbooks(name):
    sheet = Sheet((FIXTURES / name).read_bytes())
    assert (sheet.film("rdaw:P10223"), sheet.film("rdaw:P10219")) == (["1984"], ["1956-03-06"])
    assert sheet.values(sheet.objects[0], "dc:identifier") == ["0012/ä"]
    assert (sheet.records[0].line, sheet.readings[0].unused) == (4, ["Preis"])


@pytest.mark.parametrize(
    ("last", "films"),
    [("Source;2011", 2), ("\nKai;", 2), ("Total;17", 1), ("\nExported on 1.2.2024;", 1)],
)
def test_the_last_row_is_a_film_or_a_remark(last, films):
    sheet = Sheet(f"Title;Year\nFähre;1927\n{last}\n")
    assert (len(sheet.films), len(sheet.readings[0].passed_over)) == (films, 2 - films)
