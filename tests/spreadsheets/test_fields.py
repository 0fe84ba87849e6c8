"""Foreign headers, authority IDs, rights in words, and cells that their column explains."""

import pytest

import reelgraph
from reelgraph.model.rights_in_words import likely_rights, rights_worded
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.headers import column_for, columns_for
from sheet_support import Sheet

TITLE, YEAR = "rdaw:P10223", "rdaw:P10219"
CC, RS = "http://creativecommons.org/", "http://rightsstatements.org/vocab/"


def column(header, *cells):
    return Sheet(f"Titel\t{header}\n" + "".join(f"F{n}\t{c}\n" for n, c in enumerate(cells)))


def used(cells, earlier=False):
    found = columns_for(list(cells), lambda header: set(cells[header].split("|")), earlier)
    return {column.header: column.field.name for column in found}


@pytest.mark.parametrize(
    ("field", "headers"),
    {
        "title": "Titolo|TÍTULO|Dublin Core:Title|Dublin Core : Titre|Titre français",
        "original_title": "Titre original|Oorspronkelijke titel",
        "other_title": "Romanized|Dublin Core:Alternative Title",
        "year": "ANNÉE DE PRODUCTION|Anno|Año|Jaar|Dublin Core:Date Created",
        "director": "Réalisateurs|Item Type Metadata:Director",
        "screenwriter/director": "Scénario et réalisation|BUCH UND REGIE",
        "actor": "Actors/Actresses|Reparto",
        "running_time": "Durée en minutes|LÄNGE IN MIN",
        "extent": "LÄNGE IN M|Métrage",
        "imdb": "imdbID",
    }.items(),
)
def test_added_headers_were_unknown_earlier(field, headers):
    for header in headers.split("|"):
        assert column_for(header).field.name == field, header
        assert column_for(header, earlier=True) is None, header


def test_no_header_that_may_be_private_is_known():
    private = (
        "Donateur|Prix|Devis|Adresse|Remarques|Provenance|Donatore|Prezzo|Note|Indirizzo|Donante|"
        "Precio|Dirección|Notas|Procedencia|Schenker|Prijs|Opmerkingen|Herkomst|Staff|BoxOffice|"
        "Dublin Core:Source|Dublin Core:Provenance|Item Type Metadata:Location|Donor:Title|"
        "Nationalité du donateur|Date d'acquisition|Titre et prix|imdbRating"
    )
    assert [header for header in private.split("|") if column_for(header)] == []


def test_every_added_header_gives_its_field():
    for name, headers in words.table("headers")["added"]["headers"].items():
        assert {h for h in headers if column_for(h).field.name != name} == set(), name


def test_the_cells_decide_what_an_added_header_is():
    omdb = {"Type": "movie", "Poster": "https://p.example/1.jpg|N/A", "IMDb": "tt0000417"}
    assert used(omdb) == {"Poster": "thumbnail", "IMDb": "imdb"}
    assert used(omdb, earlier=True) == {"Type": "category"}
    assert used({"Poster": "ja|nein", "IMDb": "7.1|8", "Visa": "4111 1111 1111"}) == {}
    assert used({"Datum": "3.4.2011", "Jaar": "1938"}) == {"Jaar": "year"}
    assert used({"Film": "A", "Translated": "B"}) == {"Film": "title", "Translated": "other_title"}


def test_types_of_object_in_other_languages():
    sheet = column("Type", "Affiche du film", "Copie 35 mm", "Photocopie")
    assert [sheet.values(o, "edm:type") for o in sheet.objects] == [["IMAGE"], ["VIDEO"], ["TEXT"]]
    assert used({"Object": "Affiche"}, earlier=True) == {}


def test_omeka_parts_values_by_carets():
    assert column("Dublin Core:Subject", "Locks^^Barges").film("dc:subject") == ["Locks", "Barges"]
    assert column("Dublin Core:Creator", "Ida Ohm^^Max Marx").film("dc:creator")[1] == "Max Marx"


def test_two_films_with_one_visa_stay_two():
    sheet = Sheet("VISA;TITRE\n70123;Quai nord\n70123;Quai sud\n")
    assert sorted(sheet.values(film, TITLE) for film in sheet.films) == [
        ["Quai nord"],
        ["Quai sud"],
    ]


@pytest.mark.parametrize(
    "cell", ["tt0098765", "98765", "TT98765", "http://m.imdb.com/de/title/tt0098765/?ref_=x"]
)
def test_an_imdb_id_is_one_link(cell):
    assert column("imdbID", cell).film("owl:sameAs") == ["https://www.imdb.com/title/tt0098765/"]


@pytest.mark.parametrize("cell", ["nm0098765", "7", "tt0000000", "tt0098765, tt0098766"])
def test_what_is_no_imdb_id_of_a_film_links_nothing(cell):
    sheet = column("imdbID", cell)
    assert sheet.film("owl:sameAs") == []
    assert sheet.findings("sheet-id-unusable")


@pytest.mark.parametrize(
    ("address", "wordings"),
    {
        f"{CC}licenses/by-nc-nd/3.0/de/": "CC BY-NC-ND 3.0 DE|cc-by-nd-nc-3.0-de|"
        "Namensnennung - Nicht-kommerziell - Keine Bearbeitung 3.0 Deutschland",
        f"{CC}licenses/by/4.0/": "Namensnennung 4.0 International|CC-BY4.0|"
        "Creative Commons Attribution 4.0 International License (CC BY 4.0)|"
        "CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/deed.de)",
        f"{CC}publicdomain/mark/1.0/": "gemeinfrei|Gemeinfrei (Public Domain Mark)",
        f"{RS}InC-OW-EU/1.0/": "Urheberrechtsschutz – Verwaistes Werk (EU)|InC-OW-EU",
        None: "Public Domain|CC BY|CC BY-SA DE|CC BY 4.0 DE|CC BY 5.0|CC BY-SA-ND 4.0|CC NC 4.0|"
        "nicht gemeinfrei|gemeinfrei?|gemeinfrei (USA)|gemeinfrei ab 2031|CC BY 4.0 außer Musik|"
        "CC BY 3.0 / CC BY-NC 3.0|CC BY 4.0 (nicht kommerziell)|CC BY 3.0 4.0|CC BY 3.0 DE AT|"
        "CC BY-NC 4.0 (https://creativecommons.org/licenses/by/4.0/)|verwaist|© Archiv",
    }.items(),
)
def test_rights_in_words(address, wordings):
    for wording in wordings.split("|"):
        assert rights_worded(wording) == address, wording


@pytest.mark.parametrize("language", ["en", "de"])
def test_whatever_is_offered_is_read(language):
    for wording in ("Public Domain", "CC BY-NC", "CC BY 4.0 DE", "verwaist", "unklar", "© A"):
        offered = likely_rights(wording, language)
        assert offered
        assert all(map(rights_worded, offered)), offered


def test_the_likely_statements_are_offered():
    sheet = column("Rechte", "CC-BY-SA", "Rechte vorbehalten")
    licence, reserved = (f.rule for f in sheet.findings("sheet:rights-not-a-statement"))
    assert '"CC BY-SA 4.0", "CC BY-SA 3.0"' in licence.en
    assert "„CC BY-SA 3.0 DE“" in licence.de
    assert '"In Copyright"' in reserved.en
    assert "CC" not in reserved.en


@pytest.mark.parametrize(
    ("cells", "title"),
    [
        (["Quai gris (Le)"], "Le Quai gris"),
        (["ÉCLUSE 2 (L') : LE RETOUR"], "L'ÉCLUSE 2 : LE RETOUR"),
        (["Digue (La) (ex : Le mur)"], "La Digue (ex : Le mur)"),
        (["Grey Quay (A)", "Lock (The)"], "A Grey Quay"),
        (["Sluis, De"], "De Sluis"),
        *(
            ([same], same)
            for same in ("Plan (A)", "Kai (de)", "Venice (LA)", "Digue (ex Mur (Le))")
        ),
    ],
)
def test_an_article_in_brackets(cells, title):
    sheet = Sheet("Titre;Année\n" + "".join(f"{cell};1950\n" for cell in cells))
    assert sheet.values(sheet.films[0], TITLE) == [title]


@pytest.mark.parametrize(
    ("cells", "dates", "rule"),
    [
        (["1908-09", "1921-23"], ["1908/1909"], "sheet-date-span"),
        (["1908-09", "1921-03"], ["1908-09"], None),
        (["1908-09", "1921-03", "1921-23"], [], "sheet-span-or-month"),
        (["2008-09", "2012"], [], "sheet-span-or-month"),
        (["1999-00"], ["1999/2000"], None),
        (["1905-04-14", "1961-02-03"], [], "sheet-year-as-day"),
        (["14.04.1905", "1931"], [], "sheet-year-as-day"),
        (["1909-04-15"], [], "sheet-year-as-day"),
        (["1905-04-14", "1906-11-03"], ["1905-04-14"], None),
        (["14 April 1905"], ["1905-04-14"], None),
        (["#UNCALCULATED!"], [], "sheet-cell-error"),
        (["onbekend"], [], "sheet-no-value"),
        (["#BEZUG!"], [], "sheet-cell-error"),
    ],
)
def test_the_column_shows_what_a_date_means(cells, dates, rule):
    sheet = column("Jahr", *cells)
    assert sheet.values(sheet.films[0], YEAR) == dates
    found = [f.rule.name for f in sheet.records[0].findings if f.column == "Jahr"]
    assert found == ([rule] if rule else [])


def test_an_error_is_neither_a_title_nor_a_person():
    sheet = Sheet("Titel;Regie;Signatur\n#REF!;#¡VALOR!;A1\n#ALIVE!;Err:502;A2\n")
    assert len(sheet.findings("sheet-cell-error")) == 3
    assert (sheet.film(TITLE), sheet.film("rdaw:P10066")) == (["#ALIVE!"], [])


@pytest.mark.parametrize("cell", ["1.480,5", "1,480.5", "1 480", "1'480", "ca. 300"])
def test_a_number_keeps_the_unit_of_its_header(cell):
    sheet = column("LÄNGE IN M", cell)
    assert sheet.values(sheet.objects[0], "dcterms:extent") == [f"{cell} m"]


@pytest.mark.parametrize(
    ("header", "cells", "media"),
    [
        ("Laufzeit", ["88", "75", ""], ["VIDEO"] * 3),
        ("Laufzeit", ["88", "", ""], ["VIDEO", "IMAGE", "IMAGE"]),
        ("Länge", ["2.400 m", "24 x 30 cm"], ["VIDEO", "IMAGE"]),
        ("Video", ["https://p.example/a.mp4", ""], ["VIDEO", "IMAGE"]),
        ("Laufzeit;Objektart", ["88;Standfoto"], ["IMAGE"]),
    ],
)
def test_a_film_with_a_picture_is_no_still(header, cells, media):
    rows = "".join(f"F{n};https://p.example/{n}.jpg;{cell}\n" for n, cell in enumerate(cells))
    sheet = Sheet(f"Titel;Bild;{header}\n{rows}")
    assert [sheet.values(o, "edm:type")[0] for o in sheet.objects] == media
    link = "edm:object" if media[0] == "VIDEO" else "edm:isShownBy"
    aggregation = sheet.objects[0].replace(">", "#aggregation>")
    assert sheet.values(aggregation, link) == ["https://p.example/0.jpg"]


def test_a_year_shown_as_a_day_dates_no_film(catalogue):
    report = catalogue.load("Title,Year\nSalt Road,1905-04-14\nThe Ferry,1931\n", "list.csv")
    assert "1905-04-14" in str(report)
    query = 'SELECT ?d { ?f schema:name "Salt Road" ; film:year|schema:temporal ?d }'
    assert [str(row.d) for row in reelgraph.query(query, data=catalogue.data)] == [
        "1905-04-14 (1931?)"
    ]
