"""Cells of several people, countries or languages. The lists are model-written."""

import csv
import io
import random
import re

import openpyxl
import pytest

from reelgraph.matching.likeness import Grade
from reelgraph.matching.names import compare_names
from reelgraph.model import terms
from reelgraph.model.roles import role_of
from reelgraph.model.vocabulary import term
from sheet_support import Sheet
from support import run

COUNTRY = "rdaw:P10218"
WEST = "<http://www.wikidata.org/entity/Q713750>"
INVERTED = ("Roth, Rita", "Marx, Max")
LISTED = ("Uta Berg, Jan Falk", "Eva Horn, Tom Kern")


def column(header, *cells, years=()):
    rows = [(f"Film {n}", dict(enumerate(years)).get(n, ""), c) for n, c in enumerate(cells)]
    csv.writer(out := io.StringIO(), delimiter="\t").writerows([("Title", "Year", header), *rows])
    return Sheet(out.getvalue())


def credits(sheet, n=0):
    pairs = sheet.graph[sheet.films[n]]
    return [(role_of(p).key, o) for p, o in dict.fromkeys(pairs) if role_of(p)]


def label(sheet, node):
    return sheet.values(node, "skos:prefLabel")[0]


def warned(sheet):
    found = [f for record in sheet.records for f in record.findings]
    return [
        terms.text(f.value)
        for f in found
        if f.severity == "warning" and f.row == 2 and f.rule.name.startswith("sheet-")
    ]


def marked(sheet, names):
    """With ! before each that has a warning."""
    return "|".join(f"!{name}" if name in warned(sheet) else name for name in names)


@pytest.mark.parametrize(
    ("cell", "others", "expected"),
    [
        ("Zazu, Ida Ohm, Max Marx, Rita Roth", (), "Zazu|Ida Ohm|Max Marx|Rita Roth"),
        ("Ida Ohm, Zazu, Max Marx", (), "Ida Ohm|Zazu|Max Marx"),
        ("Ida Ohm, Max Marx, and Zazu", (), "Ida Ohm|Max Marx|Zazu"),
        ("Zazu, Kiko, Ida Ohm, Max Marx", (), "!Zazu, Kiko|Ida Ohm|Max Marx"),
        ("Ohm, I., Marx, M.", (), "Ohm, I.|Marx, M."),
        ("Ohm I., Marx M.", (), "Ohm I.|Marx M."),
        ("Ida Ohm, M.D., Max Marx", (), "Ida Ohm, M.D.|Max Marx"),
        ("Ohm, Ida (uncredited), Marx, Max", (), "Ohm, Ida|Marx, Max"),
        ("Ohm, Ida Maria", ("Berg, Uta Lena", "Falk, Jan Ole"), "Ohm, Ida Maria"),
        ("林月, 何川", (), "!林月, 何川"),
        ("赵青山和林月", (), "!赵青山和林月"),
        ("Ohm, Ida Maria, Zazu", INVERTED, "!Ohm, Ida Maria, Zazu"),
        ("Ohm, Ida Maria & Zazu", (*INVERTED, "Zazu"), "Ohm, Ida Maria|Zazu"),
        ("Zazu, Ida Ohm", (), "!Zazu, Ida Ohm"),
        ("Zazu, Ida Ohm", LISTED, "Zazu|Ida Ohm"),
        ("Zazu, Ida Ohm", ("Ida Ohm",), "Zazu|Ida Ohm"),
        ("Ohm, Ida Maria", INVERTED, "Ohm, Ida Maria"),
        ("Ohm, Ida M.", (), "Ohm, Ida M."),
        ("Ohm, Ida", LISTED, "!Ohm, Ida"),
        ("Ruiz Vega, Ana", INVERTED, "Ruiz Vega, Ana"),
        ("Ruiz Vega, Ana Luz", INVERTED, "!Ruiz Vega, Ana Luz"),
        ("Ohm, Ida, Berg, Uta", INVERTED, "Ohm, Ida|Berg, Uta"),
        ("Ohm, Ida, Berg, Uta", (), "!Ohm, Ida, Berg, Uta"),
        ("Ohm, Ida und Berg, Uta", (), "Ohm, Ida|Berg, Uta"),
        ("Ohm, Ida/Berg, Uta", (), "Ohm, Ida|Berg, Uta"),
        ("Max Marx, Jr., Ida Ohm", (), "Max Marx, Jr.|Ida Ohm"),
        ("OHM Ida / ZAZU", (), "OHM Ida|ZAZU"),
        ("Ida Ohm et Max Marx", (), "Ida Ohm|Max Marx"),
        ("Ida & Max Ohm", (), "!Ida & Max Ohm"),
        ("Ida/Max Ohm", (), "!Ida/Max Ohm"),
        ("Ohm, Ida und Max", (), "!Ohm, Ida und Max"),
        ("Uta Berg, Ida and Max Ohm", (), "Uta Berg|!Ida and Max Ohm"),
        ("Ida & Max Ohm", ("Ida Ohm",), "Ida Ohm|Max Ohm"),
        ("Zazu & Max Ohm", ("Zazu",), "Zazu|Max Ohm"),
        ("Ana Ruiz y Vega", (), "Ana Ruiz y Vega"),
        ("Ana Ruiz y Luis Vega", (), "!Ana Ruiz y Luis Vega"),
        ("Ohm & Söhne Film", (), "Ohm & Söhne Film"),
        *(
            (f"赵青山{mark}林月", (), "赵青山|林月")
            for mark in (" / ", "/", "、", "，", ", ", " & ")
        ),
        ("赵青山 林月 何川", (), "赵青山|林月|何川"),
        ("森田 健太郎", (), "森田 健太郎"),
        ("김하늘, 박도윤", (), "김하늘|박도윤"),
        ("Ida Ohm (uncredited; as I. Ohm), Zazu", (), "Ida Ohm|Zazu"),
        ("Ohm, Ida, 1901-1980", (), "Ohm, Ida"),
        ("Ida Ohm (II)", (), "Ida Ohm (II)"),
        *(
            (f"Ida Ohm, Max Marx{others}", (), "Ida Ohm|Max Marx")
            for others in (" u.v.m.", " et autres", " & others", " y otros", ", 3 more credits »")
        ),
        ("Ohm, U. A.", (), "Ohm, U. A."),
        ("Ida U. Ohm u. Max Marx", (), "Ida U. Ohm|Max Marx"),
        ("IDA OHM U. MAX MARX", (), "IDA OHM|MAX MARX"),
        ("Mit Ida Ohm sowie Max Marx", (), "Ida Ohm|Max Marx"),
        ("u.a. Ida Ohm, Max Marx", (), "Ida Ohm|Max Marx"),
        ("MIT Visual Lab", (), "MIT Visual Lab"),
        ("Ton Jan Falk", (), "Ton Jan Falk"),
        ("vermutlich Ida Ohm", (), "!vermutlich Ida Ohm"),
        ("Ida Ohm d'après Max Marx", (), "!Ida Ohm d'après Max Marx"),
        ("Ida delle Rose, Max d'Arco, ida ohm", (), "Ida delle Rose|Max d'Arco|ida ohm"),
        ("Ida Gräfin von und zu Ohm", (), "!Ida Gräfin von und zu Ohm"),
        ("nicht genannt", (), ""),
    ],
)
def test_people_are_parted_or_warned_of(cell, others, expected):
    sheet = column("Director", cell, *others)
    assert marked(sheet, [label(sheet, node) for _, node in credits(sheet)]) == expected


@pytest.mark.parametrize(
    ("cell", "others", "expected"),
    [
        ("NORD FILM / OHM & MARX / FILM A/S", (), "NORD FILM|OHM & MARX|FILM A/S"),
        ("Nord Film et Cie", (), "Nord Film et Cie"),
        ("Ohm et Marx", ("Aa / Bb",), "!Ohm et Marx"),
        ("Nord Film, Inc.", (), "Nord Film, Inc."),
        ("Nord Film, Ohm", (), "!Nord Film, Ohm"),
        ("Nord Film & Ohm", ("Nord Film", "Ohm"), "Nord Film|Ohm"),
        ("Nord Film (Norway)", (), "Nord Film (Norway)"),
        ("Aa (TIERS)", ("Aa", "Bb", "Cc", "Bb (TIERS) / Cc (TIERS)"), "Aa"),
    ],
)
def test_companies(cell, others, expected):
    sheet = column("Production company", cell, *others)
    assert marked(sheet, [label(sheet, node) for _, node in credits(sheet)]) == expected


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Screenplay", "Ida Ohm, Max Marx (novel)", "screenwriter Ida Ohm|author Max Marx"),
        (
            "Writer",
            'Ida Ohm (based on "A, B and C" by), Zazu (dialogue)',
            "author Ida Ohm|screenwriter Zazu",
        ),
        ("Director", "Ida Ohm (1901-1980, Kamera)", "cinematographer Ida Ohm"),
        ("Drehbuch", "Ida Ohm (Roman) (1901-1980)", "author Ida Ohm"),
        ("Director", 'Ida Ohm (segment "The Play")', "director Ida Ohm"),
        (
            "Credits",
            "Ida Ohm, Max Marx (Kamera)",
            "cinematographer Ida Ohm|cinematographer Max Marx",
        ),
        ("Credits", "Regie: Ida Ohm, Musik: Max Marx", "director Ida Ohm|composer Max Marx"),
        ("Director", "Ida Ohm, director, Max Marx, music", "director Ida Ohm|composer Max Marx"),
        ("Credits", "Ida Ohm, director, Max Marx, music", "director Ida Ohm|composer Max Marx"),
        ("Cast", "Ida Ohm as Anna, Max Marx (Sprecher)", "actor Ida Ohm|actor Max Marx"),
        ("Cast", "Ida Ohm ... Anna", "actor Ida Ohm"),
        ("Drehbuch", "Ida Ohm (nach dem Roman von Max Marx)", "screenwriter Ida Ohm"),
        ("Scénario", "Ida Ohm (d'après le roman de Max Marx)", "screenwriter Ida Ohm"),
        ("Screenplay", "Ida Ohm (based on Stand by Me by)", "author Ida Ohm"),
        ("Stab", "Regie: Ida Ohm, Buch: Max Marx", "director Ida Ohm|screenwriter Max Marx"),
        ("Stab", "Regie und Buch: Ida Ohm", "director Ida Ohm|screenwriter Ida Ohm"),
        ("Stab", "Regie: Ida Ohm, Garderobe: Max Marx", "director Ida Ohm"),
        ("Credits", "Directed by Ida Ohm; Musik Max Marx", "director Ida Ohm|composer Max Marx"),
    ],
)
def test_a_note_gives_a_role(header, cell, expected):
    sheet = column(header, cell)
    found = {f"{role} {label(sheet, node)}" for role, node in credits(sheet)}
    assert (found, warned(sheet)) == (set(expected.split("|")), [])


def test_a_note_on_the_credit_makes_no_other_person_and_an_unknown_one_does():
    sheet = column("Writer", "Ida Ohm (Kiel)", "Ida Ohm (play)", "Ida Ohm [uncredited]", "Ohm, Ida")
    people = [credits(sheet, n)[0][1] for n in range(4)]
    assert len(set(people[1:])) == 1 and people[0].endswith("/ida-ohm-kiel>")
    assert warned(sheet) == ["Ida Ohm (Kiel)"]
    assert len(sheet.findings("sheet-name-addition")) == 2


def test_however_a_column_lists_its_names_each_is_right_or_warned_of():
    chance = random.Random(7)
    people = [(a, b) for a in ("Ida", "Max", "Uta Lena") for b in ("Ohm", "von Berg", "Ruiz Vega")]
    for _ in range(60):
        form = chance.choice(("{0} {1}", "{1}, {0}"))
        marks = ("; ", " / ", "/", " & ", " und ", *([", "] * 3 if "," not in form else ()))
        mark = chance.choice(marks)
        names = [form.format(*person) for person in people] + ["Zazu"] * ("," not in form)
        rows = [chance.sample(names, chance.randint(1, 4)) for _ in range(8)]
        notes = ("", "", " (novel)", " (uncredited)")
        cells = [mark.join(name + chance.choice(notes) for name in row) for row in rows]
        sheet = column("Writer", *cells)
        doubted = {finding.row - 2 for finding in sheet.findings("sheet-names-unparted")}
        for n, row in enumerate(rows):
            found = {label(sheet, node) for _, node in credits(sheet, n)}
            assert n in doubted or found == set(row), cells
        assert not doubted or mark not in ("; ", " / ") or "," in form


def test_a_role_with_a_note_is_no_part_of_the_name():
    sheet = column("Credits", "Ida Ohm, music (live)", "Max Marx, director", "Uta Berg, editor")
    assert sheet.values(sheet.films[0], "dc:contributor") == ["Ida Ohm"]


def test_load_shows_what_it_could_not_part(tmp_path):
    (path := tmp_path / "list.csv").write_text("Title;Director\nFerry;Ida & Max Ohm\n", "utf-8")
    output = run("load", path, "--data", tmp_path / "data").stdout
    assert "This may be several names" in output
    assert "row 2" in output and '"Ida & Max Ohm"' in output


def test_load_names_the_columns_once_for_worksheets_that_are_alike(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, last in (("A", "Regie"), ("B", "Regie"), ("C", "Kamera")):
        sheet = book.create_sheet(name)
        sheet.append(["Titel", "Jahr", last])
        sheet.append([f"Fähre {name}", 1950, "Ida Ohm"])
    book.save(path := tmp_path / "list.xlsx")
    output = run("load", path, "--data", tmp_path / "data").stdout
    assert re.findall("“[ABC]”|“Regie”|“Kamera”", output) == [
        "“A”",
        "“B”",
        "“Regie”",
        "“C”",
        "“Kamera”",
    ]


def lives(sheet):
    people = [credits(sheet, n)[0][1] for n in range(len(sheet.films))]
    dates = ("rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath")
    return [
        (node[:-1].rpartition("/")[2], *sorted({y for d in dates for y in sheet.values(node, d)}))
        for node in people
    ]


def test_life_dates_tell_namesakes_apart():
    sheet = column(
        "Director", "Ida Ohm", "Ida Ohm (1871–1940)", "Ohm, Ida, 1950-", "Ida Ohm (*1871)"
    )
    elder = ("ida-ohm~1871-1940", "1871", "1940")
    assert lives(sheet) == [("ida-ohm",), elder, ("ida-ohm~1950", "1950"), elder]
    assert warned(sheet) == ["Ida Ohm"]


@pytest.mark.parametrize("cell", ["Ohm, Ida <1871-1940>", "Ida Ohm *1871 †1940"])
def test_life_dates_without_brackets(cell):
    assert lives(column("Director", cell)) == [("ida-ohm", "1871", "1940")]


def test_one_person_with_dates_keeps_the_iri_of_the_name():
    cells = ("Ida Ohm", "Ida Ohm (geb. 1950)")
    assert lives(column("Director", *cells, years=[1980])) == [("ida-ohm", "1950")] * 2
    assert lives(column("Director", *cells, years=[1930])) == [
        ("ida-ohm",),
        ("ida-ohm~1950", "1950"),
    ]


@pytest.mark.parametrize("joined", ["Ida & Max Ohm", "Ida/Max Ohm", "Ohm, Ida und Max"])
def test_names_that_were_not_parted_are_not_one_of_them(joined):
    assert compare_names((joined,), ("Ida Ohm", "Max Ohm")).grade <= Grade.SIMILAR


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Peru, Trinidad and Tobago, Chile", "PE|TT|CL"),
        ("Antigua and Barbuda and Bosnia & Herzegovina", "AG|BA"),
        ("Serbien und Montenegro / Tschechoslowakei", "Q37024|Q33946"),
        ("Serbien, Montenegro", "RS|ME"),
        ("Peru, Korea, Republic of, Guinea-Bissau", "PE|KR|GW"),
        ("Guinea, Equatorial", "GQ"),
        ("Peru, Atlantis, Oz and Lemuria", "PE|!Atlantis|!Oz and Lemuria"),
        ("D-F", "DE|FR"),
        ("Fr-62,5 / All-27,5 / R-U-10", "FR|DE|GB"),
        ("Italy (60%), Spain (40%)", "IT|ES"),
        ("COREE-80 / FRANCE-20", "!COREE|FR"),
        ("All-50 / Fr-30 / Italie-20", "DE|FR|IT"),
        ("All", "!All"),
        ("Österreich-Ungarn", "!Österreich-Ungarn"),
        ("Fresno, CA", "!Fresno, CA"),
        ("Fresno/CA/USA", "!Fresno/CA|US"),
        ("SA/Australia", "!SA/Australia|AU"),
        ("N/A", ""),
        ("Peru, various", "PE"),
        ("D/F u. a.", "DE|FR"),
        ("B/L/P", "BE|LU|PT"),
        ("de/ua", "DE|UA"),
    ],
)
def test_countries(cell, expected):
    sheet = column("Country", cell)
    found = terms.values(sheet.graph, sheet.films[0], term(COUNTRY))
    names = [label(sheet, o) if "/place/" in o else o[:-1].rpartition("/")[2] for o in found]
    assert marked(sheet, names) == expected


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Land", "BRD/F 1972"), ("Land", "BRD/F (1972)"), ("Land/Jahr", "1972 BRD/F")],
)
def test_countries_with_their_year(header, cell):
    sheet = Sheet(f"Titel;{header}\nDie Fähre;{cell}\n")
    found = terms.values(sheet.graph, sheet.films[0], term(COUNTRY))
    assert list(found) == [WEST, "<http://lexvo.org/id/iso3166/FR>"]
    assert (sheet.values(sheet.films[0], "rdaw:P10219"), warned(sheet)) == (["1972"], [])


def test_west_germany_stays_itself_and_brd_goes_by_the_year():
    sheet = column("Country", "Germany (West)", "BRD", "BRD", "BRD", years=[1995, 1972, 1995])
    germany = ["<http://lexvo.org/id/iso3166/DE>"]
    found = [list(terms.values(sheet.graph, film, term(COUNTRY))) for film in sheet.films]
    assert found == [[WEST], [WEST], germany, germany]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Danish, Elvish, Polish", "da|!Elvish|pl"),
        ("Cantonese and Mandarin", "yue|cmn"),
        ("Serbo-Croatian / Swiss German", "sh|gsw"),
        ("de-en", "de|en"),
        ("de-AT", "de"),
        ("de-AT, en", "de|en"),
        ("français et allemand", "fr|de"),
        ("Danish, Polish (subtitles, in part)", "da|!Polish (subtitles, in part)"),
        ("VO", "!VO"),
        ("Danish; subtitles: Polish, Czech", "da|!subtitles: Polish, Czech"),
        ("Dänisch, UT dt., frz.", "da|!UT dt., frz."),
        ("Farsi, muet u. a.", "fa|zxx"),
    ],
)
def test_languages(cell, expected):
    sheet = column("Language", cell)
    assert marked(sheet, sheet.values(sheet.films[0], "dc:language")) == expected
