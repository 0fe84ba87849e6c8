"""Which rows are one film, and what keeps an IRI."""

import random

import pytest

from sheet_support import Sheet

HEAD = "Titel;Jahr;Regie;Objektart;Film-ID;Inhalt\n"


@pytest.mark.parametrize(
    ("rows", "films"),
    [
        ("Die Fähre;1927;Rita Roth|FÄHRE, DIE;1927?;Roth, Rita", 1),
        ("Fähre;1927;Rita Roth|Fähre;1976;Rita Roth", 2),
        ("Fähre;1927;Rita Roth|Fähre;1927;Max Marx", 2),
        ("Fähre;1927;Rita Roth|Fähre;1927;unbekannt", 1),
        ("Fähre;1927;Rita Roth|Fähre;1927;Max Marx|Fähre;1927", 3),
        ("Fähre;1927;Rita Roth|Fähre", 2),
        ("Fähre;1927;Rita Roth|Fähre;;;Plakat", 1),
        ("Fähre;1927;;;W1|Fähre;1927;;;W2", 2),
        ("Fähre;1927;;;W1|Ferry;1928;;;W1|;;;Plakat;W1", 1),
        ("Ohne Titel;1960|Ohne Titel;1960", 2),
        ("Urlaub;1960;;;;Am Meer|Urlaub;1960;;;;Im Gebirge", 2),
        ("東京;1953|京都;1953", 2),
    ],
)
def test_rows_are_grouped_into_films(rows, films):
    sheet = Sheet(HEAD + rows.replace("|", "\n"))
    assert (len(sheet.films), len(set(sheet.objects))) == (films, rows.count("|") + 1)


def test_the_order_of_the_rows_changes_no_record():
    chance = random.Random(1)
    choices = (
        ["", "", "1", "2", "F 3", "F 10", "F/3"],
        ["Fähre", "FÄHRE", "Ohne Titel", "Kai"],
        ["", "1927", "1927?", "1931"],
        ["", "Rita Roth", "Roth, Rita", "Max Marx"],
        ["", "", "Plakat"],
        ["", "", "", "W1", "W2"],
        ["", "de", "en"],
    )
    for _ in range(15):
        rows = [";".join(map(chance.choice, choices)) for _ in range(10)]
        found = []
        for _ in range(2):
            chance.shuffle(rows)
            sheet = Sheet("\n".join(["Signatur;Titel;Jahr;Regie;Objektart;Werk-ID;Sprache", *rows]))
            found.append({record.subject: record.digest for record in sheet.records})
            assert len(found[-1]) == len(sheet.records) >= len(set(rows)) - 1
        assert found[0] == found[1], rows


def test_corrections_and_new_rows_keep_the_iris():
    head = "Inv.-Nr.;Titel;Jahr;Regie;Objektart\n"
    before = Sheet(head + "F 9;Fehre;1972;R. Roth;Kopie")
    after = Sheet(
        head
        + "A 1;Fähre;1927;Rita Roth;Plakat\nF 10;Fähre;1927;Rita Roth;\nF 9;Fähre;1927;Rita Roth;"
    )
    assert before.films == after.films
    assert before.objects[0] in after.objects


def test_without_numbers_the_title_and_year_make_the_iri():
    before, after = (Sheet(f"Titel;Jahr;Regie\nFähre;1927;{name}") for name in ("Rot", "Roth"))
    assert (before.films, before.objects) == (after.films, after.objects)
    assert before.findings("sheet:number-missing")


def test_a_repeated_number_loses_no_film():
    sheet = Sheet("Signatur;Titel\nF1;Eins\nF1;Zwei\nF2;Drei\nF2;Drei")
    assert len(sheet.films) == len(set(sheet.objects)) == 3
    assert [f.row for f in sheet.findings("sheet-number-repeated")] == [2, 3]
    assert [f.row for f in sheet.findings("sheet-row-repeated")] == [5]


def test_a_language_is_the_films_only_if_its_copies_agree():
    sheet = Sheet("Nr.;Titel;Sprache;Laufzeit\n1;Fähre;Deutsch;80\n2;Fähre;Englisch;80")
    assert (sheet.film("dc:language"), sheet.film("dcterms:extent")) == ([], ["80 min"])
    assert [sheet.values(o, "dc:language") for o in sheet.objects] == [["de"], ["en"]]


def test_the_designer_of_a_poster_did_not_make_the_film():
    sheet = Sheet("Titel;Objektart;Regie;Grafiker\nFähre;Plakat;Rita Roth;Max Marx")
    credited = sheet.values(sheet.objects[0], "dc:creator")
    credited += sheet.values(sheet.objects[0], "dc:contributor")
    assert credited == ["Max Marx"]
    assert sheet.film("dc:creator") + sheet.film("dc:contributor") == []
