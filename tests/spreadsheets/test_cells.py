"""Headers and cells as archives write them."""

import pytest

from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.headers import column_for
from sheet_support import Sheet

DIRECTOR, YEAR, COUNTRY = "rdaw:P10066", "rdaw:P10219", "rdaw:P10218"


@pytest.mark.parametrize(
    ("field", "headers"),
    {
        "title": "TITEL|Film Title|dc:title|http://purl.org/dc/terms/title|Titel (dt.)|title@en|"
        "English title|Titel / Title",
        "year": "Prod.-Jahr|production_year|rdaw:P10219",
        "director": "Regisseur*in|Director(s)|Regie 2|Dir.",
        "screenwriter/director": "Buch und Regie",
        "inventory_number": "Inv.-Nr.|INV NR|Signatur|Shelfmark",
        "running_time": "Länge (min)|Laenge in Minuten",
        "extent": "Länge (m)",
        None: "Donor|Schenkung|Sammlung|Kommentar|Bemerkung|Preis|Standort|Notes|Location|Owner|"
        "Provenienz|Bearbeitung|Ton|Lfd. Nr.|Beschreibung (intern)|Titel / Preis|Title no.|"
        "Datum Ankauf|Donor name|Text",
    }.items(),
)
def test_headers(field, headers):
    for header in headers.split("|"):
        column = column_for(header)
        assert (column and column.field.name) == field, header


def test_no_header_is_listed_for_two_fields():
    keys = [key for f in words.fields().values() for key in set(map(words.word_key, f.headers))]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        ("Jahr", "1927.0", YEAR, ["1927"]),
        ("Jahr", "1925-26", YEAR, ["1925/1926"]),
        ("Jahr", "1950?", YEAR, []),
        ("Jahr", "1950?", "dc:date", ["1950?"]),
        ("Jahr", "o. J.", "dc:date", []),
        ("Land/Jahr", "D/F 1931", YEAR, ["1931"]),
        ("Land/Jahr", "D/F 1931", COUNTRY, ["Deutschland", "France"]),
        (
            "Land",
            "BRD, DDR; U.S.A.",
            COUNTRY,
            ["Deutschland", "Deutsche Demokratische Republik", "United States"],
        ),
        ("Land", "Trinidad und Tobago", COUNTRY, ["Trinidad & Tobago"]),
        ("Land", "Atlantis, Nord", COUNTRY, ["Atlantis, Nord"]),
        ("Regie", "Unbekannt", DIRECTOR, []),
        ("Regie", "Roth, Rita", DIRECTOR, ["Roth, Rita"]),
        ("Regie", "von Roth, Rita Maria", DIRECTOR, ["von Roth, Rita Maria"]),
        ("Regie", "Roth, Rita / Marx, Max", DIRECTOR, ["Roth, Rita", "Marx, Max"]),
        (
            "Regie",
            "Rita Roth, Max Marx und Ida Ohm u. a.",
            DIRECTOR,
            ["Rita Roth", "Max Marx", "Ida Ohm"],
        ),
        ("Regie", "Max Marx, Jr.", DIRECTOR, ["Max Marx, Jr."]),
        (
            "Darsteller",
            "Rita Roth (Anna), Max Marx (Vater)",
            "dc:contributor",
            ["Rita Roth", "Max Marx"],
        ),
        ("Credits", "Rita Roth, producer/director|Ida Ohm, cast", DIRECTOR, ["Rita Roth"]),
        ("Credits", "Roth, Rita, director|Ida Ohm, juggler", "dc:contributor", ["Ida Ohm"]),
        (
            "Stab",
            "Regie: Rita Roth; Kamera: Max Marx, Ida Ohm",
            "marcrel:cng",
            ["Max Marx", "Ida Ohm"],
        ),
        ("Produktion", "Roth Film & Marx Bild", "dc:contributor", ["Roth Film & Marx Bild"]),
        ("Sprache", "dt./Niederländisch", "dc:language", ["de", "nl"]),
        ("Sprache", "OmU", "dc:language", ["OmU"]),
        ("Laufzeit", "90", "dcterms:extent", ["90 min"]),
        ("Schlagworte", "Hafen, Fähre", "dc:subject", ["Hafen", "Fähre"]),
        ("Subjects", "Roth, Rita; Ferries", "dc:subject", ["Roth, Rita", "Ferries"]),
        ("Typ", "Spielfilm", "rdaw:P10004", ["Spielfilm"]),
        ("Inhalt", "Eins; zwei | drei", "dc:description", ["Eins; zwei | drei"]),
        ("GND", "4099310-3", "owl:sameAs", ["https://d-nb.info/gnd/4099310-3"]),
        (
            "Wikidata",
            "https://www.wikidata.org/wiki/Q1",
            "owl:sameAs",
            ["http://www.wikidata.org/entity/Q1"],
        ),
    ],
)
def test_a_cell_of_the_film(header, cell, name, expected):
    assert Sheet(f'Titel\t{header}\nFilm\t"{cell}"\n').film(name) == expected


@pytest.mark.parametrize(
    ("cell", "title"),
    [
        ("RECHT AUF RUHE, DAS", "DAS RECHT AUF RUHE"),
        ("Ferry, The: part 2", "The Ferry: part 2"),
        ("Ami, L'", "L'Ami"),
        *((same, same) for same in ("Die, Robot, Die", "Paris, LA", "1984", "Unknown", "007")),
    ],
)
def test_titles(cell, title):
    assert Sheet(f"Titel;Jahr\n{cell};1927\n").film("rdaw:P10223") == [title]


def test_a_shelf_mark_is_one_value_as_written():
    sheet = Sheet("Titel,Signatur\nA,0012/3; b\nB,0012-3; b\n")
    assert [sheet.values(o, "dc:identifier") for o in sheet.objects] == [
        ["0012/3; b"],
        ["0012-3; b"],
    ]
    assert len(set(sheet.objects)) == 2


@pytest.mark.parametrize(
    ("word", "relation", "media"),
    [
        ("Kinoplakat", "hasPoster", "IMAGE"),
        ("Aushangfoto", "hasImage", "IMAGE"),
        ("Trailer (35 mm)", "hasTrailer", "VIDEO"),
        ("Programmheft", "hasText", "TEXT"),
        ("35mm print", "hasFilm", "VIDEO"),
    ],
)
def test_a_filmportal_id_attaches_the_object_to_that_film(word, relation, media):
    sheet = Sheet(f"filmportal-ID;Objektart;Titel\n{'ab12' * 8};{word};Film\n")
    assert sheet.films == [f"<https://www.filmportal.de/{'AB12' * 8}>"]
    assert sheet.film(f"fpr:{relation}") == ["Film"]
    assert sheet.values(sheet.objects[0], "edm:type") == [media]


def test_nothing_is_invented_for_what_cannot_be_read():
    sheet = Sheet("Titel;Objektart;Link;Rechte\nA;Kostüm;C:\\a.jpg;frei\nB;;https://x.example/b;\n")
    costume = sheet.records[0]
    assert sheet.values(costume.subject, "edm:type") == []
    assert "a.jpg" not in repr(costume.graph)
    assert {(f.rule.name, f.row, f.column) for f in costume.findings} >= {
        ("sheet-type-unknown", 2, "Objektart"),
        ("sheet-link-unusable", 2, "Link"),
        ("sheet:rights-not-a-statement", 2, "Rechte"),
    }
    assert not costume.violations


@pytest.mark.parametrize(
    ("other", "dates"),
    [("24/03/1950", ["1950-11-02"]), ("3/24/1950", ["1950-02-11"]), ("1950", [])],
)
def test_the_column_shows_which_is_the_day(other, dates):
    sheet = Sheet(f"Titel;Jahr\nA;02/11/1950\nB;{other}\n")
    assert sheet.values(sheet.films[0], YEAR) == dates
    assert len(sheet.findings("sheet-date-unread")) == (not dates)
