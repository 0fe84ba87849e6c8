"""The fn: functions, called as a mapping calls them."""

import re

import pytest
from pyoxigraph import Store

from reelgraph.mapping.functions import FUNCTION_NAMESPACE, FUNCTIONS, POSITION
from support import ROOT

PROLOGUE = f"PREFIX fn: <{FUNCTION_NAMESPACE}> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "


def answer(query):
    (row,) = Store().query(PROLOGUE + query, custom_functions=FUNCTIONS)
    return row[0]


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("fn:linkOrText(<x:a>)", "<x:a>"),
        ('fn:linkOrText("Faust"@de)', '"Faust"@de'),
        ('fn:linkOrText("1926"^^xsd:gYear)', '"1926"'),
        ("fn:asText(<x:a>)", '"x:a"'),
        ('fn:asText("1926"^^xsd:gYear)', '"1926"^^xsd:gYear'),
        ("fn:plainText(<x:a>)", '"x:a"'),
        ('fn:plainText("Faust"@de)', '"Faust"@de'),
        ('fn:plainText("1926"^^xsd:gYear)', '"1926"'),
        ("fn:asLink(<x:a>)", "<x:a>"),
        ('fn:asLink("https://example.org/a")', "<https://example.org/a>"),
        ('fn:asLink("http is a protocol")', "?nothing"),
        ('fn:asLink("shelf:7")', "?nothing"),
        ('fn:fragment(<x:a>, "note-", 1)', "<x:a#note-1>"),
        ('fn:fragment(<x:a#b>, "note")', "<x:a#b-note>"),
        ('fn:fragment(<x:a>, "two words")', "?nothing"),
        ('fn:digest("a", <x:b>)', 'SUBSTR(MD5("ax:b"), 1, 12)'),
        ('fn:cell("a"@de) = fn:cell("a"@en)', "false"),
        ('fn:certainRange("1994/..")', '"1994-01-01T00:00:00Z_*"'),
        ('fn:certainRange("ca. 1926")', "?nothing"),
        ('fn:certainRange("[1926]")', "?nothing"),
        ('fn:interval("", "1926")', '"../1926"'),
        ('fn:mediaType("Video/MP4; codecs=avc1")', '"video/mp4"'),
        ('fn:mediaType("JPEG")', '"image/jpeg"'),
        ("fn:mediaType(<https://www.iana.org/assignments/media-types/image/png>)", '"image/png"'),
        ('fn:mediaType("b/w")', "?nothing"),
        ("fn:medium(<https://example.org/a.jpg/reel.MP4?poster=a.jpg>)", '"VIDEO"'),
        ('fn:medium("application/pdf")', '"TEXT"'),
        ('fn:medium("text/html")', "?nothing"),
        ('fn:medium("http://[broken/a.jpg")', "?nothing"),
        ('fn:interval("", "")', "?nothing"),
        ('fn:withLanguage("Faust", "de")', '"Faust"@de'),
        ('fn:withLanguage("Faust"@en, "")', '"Faust"'),
        ('fn:joined(", ", "Germany", "", "1926")', '"Germany, 1926"'),
        ('fn:role("Regie")', "<http://rdaregistry.info/Elements/u/P60084>"),
        ('fn:role("producer/director", 2)', "<http://rdaregistry.info/Elements/u/P60084>"),
        ('fn:role("Regie", 2)', "?nothing"),
        ('fn:roleIn(fn:role("Regie"), "work")', "<http://rdaregistry.info/Elements/w/P10066>"),
        ('fn:roleIn(fn:role("Musik"), "schema")', "<https://schema.org/musicBy>"),
        ('fn:roleIn(fn:role("cast"), "dc")', "<http://purl.org/dc/elements/1.1/contributor>"),
        ('fn:roleIn(fn:role("Kamera"), "efg")', '"Director of photography"'),
        ('fn:roleIn(fn:role("Kamera"), "fiddk")', "?nothing"),
        ('fn:roleIn(<x:a>, "dc")', "?nothing"),
        ('fn:languageRank("a"@en, "de", "en")', "2"),
        ('fn:languageRank("a", "de", "")', "2"),
        ('fn:languageRank(<x:a>, "de", "")', "3"),
    ],
)
def test_a_call_gives_its_value(call, expected):
    assert answer(f"SELECT ({call} AS ?v) {{}}") == answer(f"SELECT ({expected} AS ?v) {{}}")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ('("a" 10 1) ("b"@de 9 1)', '"b"@de'),
        ('("a" 0 1) ("b" -3 1)', '"b"'),
        ('("a" false 1) (<x:b> true 2)', "<x:b>"),
        ('("a" 1 2) ("1926"^^xsd:gYear 1 1)', '"1926"^^xsd:gYear'),
        ('("a" "1926-10" 1) ("b" "1926" 2)', '"b"'),
        ('("a" 1 1) (<x:b> 1 1)', "<x:b>"),
        ('("Faust II" 1 1) ("Faust"@de 1 1)', '"Faust"@de'),
    ],
)
def test_the_value_with_the_lowest_ranks_is_chosen_whole(rows, expected):
    chosen = "fn:unranked(MIN(fn:ranked(?value, ?first, ?second)))"
    query = f"SELECT ({chosen} AS ?v) {{ VALUES (?value ?first ?second) {{ {rows} }} }}"
    assert answer(query) == answer(f"SELECT ({expected} AS ?v) {{}}")


@pytest.mark.parametrize(
    ("test", "fitting", "others"),
    [
        ("link", ["<x:a>"], ['"http://a.example/"']),
        ("address", ["<x:a>", '"http://a.example/"'], ['"a.example"']),
        ("medium", ['"3D"', '"VIDEO"@en'], ['"video"', '"TEXT "']),
        ("latitude", ['"-90"', '"+.5"', "45"], ['"90.01"', '"1e1"', '"NaN"', '"."', '"45,5"']),
        ("longitude", ['"180.0"'], ['"-180.5"', "<x:a>"]),
        ("ISBN", ['"3-16-148410-X"', '"978 3 16 148410 0"'], ['"ISBN 316148410X"', '"123"']),
        ("ISSN", ['"1234-567x"', '"12345678"'], ['"1234-5678\\n"']),
    ],
)
def test_what_fits_a_form(test, fitting, others):
    found = {v: answer(f'SELECT (fn:fits({v}, "{test}") AS ?v) {{}}') for v in fitting + others}
    assert {v: fits.value == "true" for v, fits in found.items()} == {
        v: v in fitting for v in found
    }


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ('fn:fits("1", "no such test")', None),
        ('fn:asEdtf("192X")', "192X"),
        ('fn:asEdtf("[1926,1928]"@de)', "[1926,1928]"),
        ('fn:asEdtf("ca. 1925")', "1925~"),
        ('fn:asEdtf("1926\\n")', "1926"),
        ('fn:asEdtf("03/04/1926")', None),
        ('fn:between("1926", "1930")', "1926/1930"),
        ('fn:between("192X", "192X")', "192X"),
        ('fn:between("1926", "")', "1926/"),
        ('fn:between("", "1930")', "/1930"),
        ('fn:between("1930", "1926")', None),
        ('fn:between("", "")', None),
        ('fn:areNameParts("Rita", "von Roth")', "true"),
        ('fn:areNameParts("Rit", "Rita Roth")', "true"),
        ('fn:areNameParts("Rita Roth", "Roth")', "false"),
        ('fn:areNameParts("Rita Roth", "R. Roth")', "false"),
    ],
)
def test_dates_and_names_by_their_form(call, expected):
    found = answer(f"SELECT ({call} AS ?v) {{}}")
    assert (found and found.value) == expected


def test_the_manual_has_a_row_for_every_function():
    page = (ROOT / "docs/fixing-a-mapping.md").read_text("utf-8")
    first_cells = "".join(re.findall(r"(?m)^\|[^|]*", page))
    names = {function.value.removeprefix(FUNCTION_NAMESPACE) for function in (*FUNCTIONS, POSITION)}
    assert set(re.findall(r"`fn:([\w-]+)\(", first_cells)) == names
