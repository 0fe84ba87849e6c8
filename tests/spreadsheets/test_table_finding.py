"""Where a list begins and ends, which header rules a row, and which worksheets are lists."""

import pytest

from reelgraph.formats.sheet.tables import read_tables
from reelgraph.model.records import Source
from reelgraph.spreadsheets.choice import choose, knowing
from reelgraph.spreadsheets.proposal import propose
from sheet_support import Sheet, workbook

HEADER = "Signatur;Titel;Jahr;Regie;Stifter\n"
LIST = HEADER + "K 1;Ebbe;1931;Ute Sand;GEHEIM\nK 2;Flut;1952;Kai Moor;GEHEIM\n"
LAST = "K 3;Watt;1960;Ina Priel;GEHEIM\n"


def rows(text):
    return [[cell or None for cell in line.split(";")] for line in text.splitlines()]


def padded(text):
    width = max(map(len, rows(text)))
    return "".join(line + ";" * (width - 1 - line.count(";")) + "\n" for line in text.splitlines())


@pytest.fixture(params=["csv", "xlsx"])
def read(request):
    return lambda text: Sheet(padded(text) if request.param == "csv" else workbook(A=rows(text)))


def titles(sheet):
    if sheet.records:
        assert b"GEHEIM" not in sheet.records[0].source.open().read()
    assert "GEHEIM" not in repr(sheet.graph) + repr(sheet.errors)
    return sorted(title for film in sheet.films for title in sheet.values(film, "rdaw:P10223"))


def held(sheet):
    return [n for _, d in sheet.doubts if d.first for n in range(d.first, d.last + 1)]


@pytest.mark.parametrize(
    ("below", "numbers"),
    [
        ("\n;Von Frau GEHEIM", [5]),
        ("\n;GEHEIM", [5]),
        (";Ankauf bei GEHEIM", [4]),
        (";Frau GEHEIM will anonym bleiben", [4]),
        ("Achtung:;GEHEIM fragen", [4]),
        ("\nRückruf;Frau GEHEIM", [5]),
        ("\n;Fragen an;;Frau GEHEIM", [5]),
        ("\nLfd.;Geber;Betrag\n1;GEHEIM;1950\n2;GEHEIM;20", [5, 6, 7]),
        ("Lfd.;Geber;Betrag\n1;GEHEIM;1950\n2;GEHEIM;20", [4, 5, 6]),
        ("\nWas;Wer;Wieviel\nA 1;GEHEIM;1950\nA 2;GEHEIM;20", [5, 6, 7]),
        ("Was;Wer;Wieviel\n1;GEHEIM;30\n2;GEHEIM;20", [4, 5, 6]),
        ("\n1;GEHEIM;1950 EUR;Am Deich\n2;GEHEIM;20 EUR;Markt", [5, 6]),
        ("\nNr.;Titel;Jahr;Entleiher\nL 1;GEHEIM;1950;GEHEIM", [5, 6]),
        ("\nLeihgaben\n" + HEADER + "L 1;GEHEIM;1950;GEHEIM", [5, 6, 7]),
    ],
)
def test_what_stands_below_the_list_is_held_back(read, below, numbers):
    sheet = read(LIST + below)
    assert (titles(sheet), held(sheet)) == (["Ebbe", "Flut"], numbers)


@pytest.mark.parametrize(
    "below",
    [
        "\n" + LAST,
        "\n;Watt;1960",
        "\nK 3;Watt",
        "\nK 3;Watt;irgendwann",
        ";Watt",
        ";Watt;unklar",
        ";Watt\nK 4;Ebbe;1931;Ute Sand",
        "\n;Watt\nK 4;Ebbe;1931;Ute Sand",
        "\nTonfilme\n\n" + LAST + "Summe;;3",
        HEADER + LAST,
        "Signatur;Titel;Jahr;Stifter;Regie\nK 3;Watt;1960;GEHEIM;Ina Priel",
        "\nStifter;Filmtitel;Kamera\nGEHEIM;Watt;Ina Priel",
    ],
)
def test_a_film_is_no_remark(read, below):
    sheet = read(LIST + below)
    assert (titles(sheet), sheet.errors) == (["Ebbe", "Flut", "Watt"], [])


@pytest.mark.parametrize(
    ("below", "films"),
    [
        ("\nWatt;;Ina Priel", ["Watt"]),
        ("Gift\nThe Donor\nWatt;1960", ["Gift", "The Donor", "Watt"]),
        ("Gift from GEHEIM;2019", []),
        ("\nGEHEIM;1950;200 EUR", []),
        ("1) GEHEIM, 2019", []),
    ],
)
def test_a_list_without_numbers(read, below, films):
    sheet = read(f"Title;Year;Director\nEbbe;1931;Ute Sand\nFlut;1952;Kai Moor\n{below}")
    assert (titles(sheet), held(sheet) == []) == (["Ebbe", "Flut", *films], bool(films))


def test_the_list_goes_on_below_a_remark_and_below_another_table(read):
    sheet = read(f"{LIST};Schenkung von GEHEIM\n\nGeber;Telefon\nGEHEIM;GEHEIM\n\n{LAST}")
    assert (titles(sheet), held(sheet)) == (["Ebbe", "Flut", "Watt"], [4, 6, 7])


def test_a_table_above_the_list_is_named(read):
    sheet = read(f"Geber;Ort;Betrag\nGEHEIM;Kiel;20\nGEHEIM;Husum;30\n\n{LIST}")
    assert (titles(sheet), held(sheet)) == (["Ebbe", "Flut"], [1, 2, 3])


def test_a_list_of_titles_alone(read):
    sheet = read("Titel\nEbbe\n\nFlut: Die Rückkehr\n12 Möwen\n\nThe Gift\n\nSpender\nGEHEIM")
    assert titles(sheet) == ["12 Möwen", "Ebbe", "Flut: Die Rückkehr", "The Gift"]
    assert held(sheet) == [9, 10]
    loans = "Titel\nEbbe\n\nGeber;Beschreibung\nGEHEIM;x\n\nTitel;Entleiher\nGEHEIM;GEHEIM"
    assert titles(read(loans)) == ["Ebbe"]


@pytest.mark.parametrize(
    "levels",
    [
        "Film;;Stifter;\nTitel;Jahr;Institution;Beschreibung",
        ";;Woher;\nTitel;Jahr;Institution;Beschreibung",
        "Titel;Jahr;Stifter;\n;;Institution;Beschreibung",
        "Titel;Jahr;Stifter;\nTitel;Jahr;Institution;Beschreibung",
    ],
)
def test_a_group_is_part_of_its_columns_headers(read, levels):
    sheet = read(f"{levels}\nEbbe;1931;GEHEIM;GEHEIM")
    assert (titles(sheet), sheet.film("rdaw:P10219"), sheet.errors) == (["Ebbe"], ["1931"], [])
    assert sheet.readings[0].unused[0].endswith(": Institution")


def test_a_table_beside_the_list(read):
    sheet = read("Titel;Jahr;;Name;Institution\nEbbe;1931;;GEHEIM;GEHEIM\n;;;GEHEIM;GEHEIM")
    assert (titles(sheet), sheet.doubts[0][1].names) == (["Ebbe"], ("E",))
    assert read("Titel;Jahr\nEbbe;1931;;Titel;Jahr\n;;;Watt;1960").doubts[0][1].names == ("D",)
    assert read(";Wann\nTitel;Jahr\nEbbe;1931").film("rdaw:P10219") == ["1931"]
    assert read("Titel;;Jahr;Regie;Preis\nEbbe;;1931;Ute Sand;5").film("rdaw:P10219") == ["1931"]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ('K 5;"Sturm;1950;;GEHEIM\nK 6;Tang;1951;;GEHEIM\nK 7;Rolle 9";1952;;\n', (4, 6)),
        ('K 5;"Sturm;1950;;GEHEIM\nK 6;Tang;1951;;Rolle 9"\n', (4, 5)),
        ('K 5;"Sturm;1950;;GEHEIM 9"\n', (4, 4)),
        ('K 2;Flut;1952;Kai Moor;"Rolle 9" von\nHerrn; GEHEIM; 1950"\n', (4, 5)),
    ],
)
def test_a_stray_quotation_mark_is_named_by_its_lines(text, lines):
    sheet = Sheet(LIST + text + LAST)
    assert titles(sheet) == ["Ebbe", "Flut", "Watt"]
    assert [(d.reason, (d.first, d.last)) for _, d in sheet.doubts] == [("quote", lines)]


def test_a_cell_of_several_lines_is_no_stray_mark():
    sheet = Sheet('Title,Synopsis\nEbbe,"Sand, mud\nand gulls, too"\n')
    assert (titles(sheet), sheet.errors) == (["Ebbe"], [])


@pytest.mark.parametrize(
    ("second", "expected"),
    [("Ditto;1937", ["Ditto", "Ebbe"]), ("Ditto;1931", ["Ebbe"]), ('"""";1937', ["Ebbe"] * 2)],
)
def test_ditto_may_be_a_title(second, expected):
    assert titles(Sheet(f"Titel;Jahr\nEbbe;1931\n{second}\n")) == expected


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("Zugänge", "Nr.;Filmtitel;Jahr\nN 1;Watt;1960", None),
        ("B", "Titel;Regie;Kosten\nWatt;Ina Priel;GEHEIM", None),
        ("Ankäufe", HEADER + "A 1;GEHEIM;1960", "private"),
        ("B", "Titel;Regie;Rückgabe\nGEHEIM;GEHEIM;bald", "private"),
        ("B", "Titel;Datum;Stifter\nGEHEIM;2001;GEHEIM", "private"),
        ("B", "Titel;An wen\nGEHEIM;GEHEIM", "private"),
        ("B", "Streifen;Wann\nGEHEIM;1960", "untitled"),
    ],
)
def test_a_further_worksheet_is_read_or_named(name, text, reason):
    book = workbook(A=rows(LIST), **{name: rows(text)})
    sheet = Sheet(book)
    assert titles(sheet) == ["Ebbe", "Flut"] + ([] if reason else ["Watt"])
    assert [(s, d.reason) for s, d in sheet.doubts] == ([(name, reason)] if reason else [])
    chosen = Sheet(book, 'sheets = ["A"]\ncolumn = [{header = "Titel", field = "title"}]')
    assert (titles(chosen), chosen.errors) == (["Ebbe", "Flut"], [])


def test_a_worksheet_of_addresses_holds_no_films():
    sheet = Sheet(workbook(A=rows(LIST), B=rows("Name;Anschrift\nGEHEIM;GEHEIM")))
    assert (titles(sheet), sheet.errors) == (["Ebbe", "Flut"], [])


def test_a_proposal_shows_no_sample_of_a_private_column():
    text = "Titel;Stifter;Notiz;Wieviel;Woher;Dreh\nEbbe;GEHEIM;GEHEIM;77 €;GEHEIM@x.example;Sylt\n"
    text = text.replace("Dreh\n", "Dreh;Bem.;Erhalten von\n").replace("Sylt", "Sylt;GEHEIM;GEHEIM")
    proposal = propose(Source.from_bytes("list.csv", text.encode()))
    assert "GEHEIM" not in proposal and "77" not in proposal and '"Sylt"' in proposal


def test_the_cnc_register_loses_no_row(shared):

    data = (shared / "samples/spreadsheets/cnc-approved-films.xlsx").read_bytes()
    choice = choose(read_tables(Source.from_bytes("cnc.xlsx", data), knowing(None)), None, "cnc")
    assert (sum(len(sheet.listing("cnc").rows) for sheet in choice.lists), choice.errors) == (
        5851,
        [],
    )


PLAIN = "Titel;Jahr;Regie;Format\n"
EBBE, FLUT = "Ebbe;1931;Ute Sand;16 mm\n", "Flut;1952;Kai Moor;35 mm\n"


@pytest.mark.parametrize(
    ("below", "numbers"),
    [
        ("\ngez. GEHEIM;2019", [5]),
        ("Checked by GEHEIM", [4]),
        ("\nKiel, den 2.5.2011;;GEHEIM", [5]),
        ("\nGEHEIM;Mühlenweg 2;Kiel", [5]),
        ("\nGEHEIM;1998;12 Mill Lane, Hull", [5]),
        ("\nGEHEIM;1998;Kiel;80 €", [5]),
        ("\nLegende\nx;GEHEIM", [5, 6]),
        ("\nUte GEHEIM", [5]),
        ("\nGEHEIM, Archivar;Mai 2011", [5]),
        ("\nGeändert;2.5.2011;GEHEIM", [5]),
        ("\nGEHEIM;;ute@GEHEIM.example", [5]),
        ("Zwischensumme;2\nFlut;1952;Kai Moor\n© 2011 GEHEIM", []),
        ("\nThe GEHEIM Collection", [5]),
    ],
)
def test_signatures_addresses_and_legends_are_held_back(read, below, numbers):
    sheet = read(PLAIN + EBBE + FLUT + below)
    assert (titles(sheet), held(sheet)) == (["Ebbe", "Flut"], numbers)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("1930er Jahre", "\n1950s"),
        ("1931", "1950-1959"),
        ("E", "F"),
        ("-- 30er --", "Films of the 1950s"),
        ("STUMMFILME", "\nFeature films:"),
        ("16 mm", "35mm"),
    ],
)
def test_the_heading_of_a_section_is_no_film(read, first, second):
    sheet = read(f"{PLAIN}{first}\n{EBBE}{second}\n{FLUT}\n2 Filme insgesamt")
    assert (titles(sheet), sheet.errors) == (["Ebbe", "Flut"], [])
    assert sheet.readings[0].passed_over[0] == 2


@pytest.mark.parametrize(
    ("first", "second", "numbers"),
    [("Sammlung GEHEIM", "GEHEIM collection", [2, 4]), ("Von GEHEIM", "\nBei GEHEIM", [2, 5])],
)
def test_a_heading_that_may_name_a_donor_is_held_back(read, first, second, numbers):
    sheet = read(f"{PLAIN}{first}\n{EBBE}{second}\n{FLUT}")
    assert (titles(sheet), held(sheet)) == (["Ebbe", "Flut"], numbers)


@pytest.mark.parametrize(
    "text", ["M\n" + FLUT, "1984\n" + FLUT, FLUT + "\nDas graue Watt", FLUT + "Watt;Mai 1960"]
)
def test_a_film_may_look_like_a_heading_or_a_signature(read, text):
    sheet = read(PLAIN + EBBE + text)
    assert (len(titles(sheet)), sheet.errors) == (3, [])


@pytest.mark.parametrize(
    ("name", "text", "films", "reasons"),
    [
        ("1960er", "Titel;Jahr;Geber\nWatt;1960;GEHEIM", ["Watt"], []),
        ("Auswahl", "Format;Genre\nSuper acht;Drama\nVHS;Western", [], []),
        ("Do not publish", HEADER + "K 3;GEHEIM;1960", [], ["private"]),
    ],
)
def test_worksheets_of_a_decade_of_choices_and_of_withheld_films(name, text, films, reasons):
    sheet = Sheet(workbook(A=rows(LIST), **{name: rows(text)}))
    assert titles(sheet) == ["Ebbe", "Flut", *films]
    assert [doubt.reason for _, doubt in sheet.doubts] == reasons
