import csv
import gzip

import pytest
from pyoxigraph import RdfFormat, Store

from reelgraph import assets
from reelgraph.errors import InputError
from reelgraph.model.countries import (
    CountryTable,
    all_countries,
    country_at,
    country_code,
    country_name,
    country_named,
    country_statements,
    is_no_country,
    origin_named,
)
from reelgraph.model.terms import iri, text, to_ntriples

TABLE = (assets.ONTOLOGY / "countries.tsv").read_text("utf-8")
GND = "https://d-nb.info/standards/vocab/gnd/geographic-area-code#"
GDR = "German Democratic Republic"


def name(country):
    return country and text(country.labels[0])


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("http://lexvo.org/id/iso3166/DE", "Germany"),
        ("https://www.lexvo.org/page/iso3166/dd", GDR),
        (GND + "XA-DE", "Germany"),
        (GND + "XA-DXDE", "Germany"),
        (GND + "XA-DDDE", GDR),
        (GND + "XA-SUHH", "Soviet Union"),
        (GND + "XA-CSHH", "Czechoslovakia"),
        (GND + "XD-US", "United States"),
        ("http://sws.geonames.org/2921044", "Germany"),
        ("https://sws.geonames.org/2921044/about.rdf", "Germany"),
        ("https://www.geonames.org/2921044/federal-republic-of-germany.html", "Germany"),
        ("https://www.wikidata.org/wiki/Q713750", "West Germany"),
        ("http://www.wikidata.org/entity/Q55", "Netherlands"),
        ("http://publications.europa.eu/resource/authority/country/AUT/", "Austria"),
        ("http://id.loc.gov/vocabulary/countries/au", "Austria"),
        ("https://id.loc.gov/vocabulary/countries/at.html", "Australia"),
        (GND + "XA-DE-BY", None),
        ("http://lexvo.org/id/iso3166/CS", None),
        ("http://www.wikidata.org/entity/Q64", None),
        ("https://sws.geonames.org/2921044/neighbours.rdf", None),
        ("https://example.org/geonames.org/2921044/", None),
    ],
)
def test_a_country_is_known_by_its_iris(address, expected):
    assert name(country_at(iri(address))) == expected


def test_each_country_is_found_by_its_own_iris_and_names_and_shares_none():
    countries = all_countries()
    assert len(countries) > 250
    assert len({label for c in countries for label in c.labels}) == 2 * len(countries)
    for country in countries:
        assert {country_at(link) for link in (country.subject, *country.links)} == {country}
        assert {origin_named(text(label), None) for label in country.labels} == {country}


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        (" ALLEMAGNE ", "Germany"),
        ("Paesi Bassi", "Netherlands"),
        ("Etats Unis", "United States"),
        ("Zweden", "Sweden"),
        ("Iran, Islamic Republic of", "Iran"),
        ("Saint Kitts and Nevis", "St. Kitts & Nevis"),
        ("Germany (West)", "West Germany"),
        ("Serbia and Montenegro", "Serbia and Montenegro"),
        *((w, None) for w in ("Georgia", "Géorgie", "DE", "DEU", "BRD", "Scotland", "Granada", "")),
    ],
)
def test_only_a_certain_name_is_a_country_wherever_it_stands(wording, expected):
    assert name(country_named(wording)) == expected


@pytest.mark.parametrize(
    ("wording", "year", "expected"),
    [
        ("D", 1965, "Germany"),
        ("bgr", None, "Bulgaria"),
        ("U.S.A.", None, "United States"),
        ("DDR", None, GDR),
        ("Georgia", None, "Georgia"),
        ("Scotland", None, "United Kingdom"),
        ("Melbourne/VIC/Australia", None, "Australia"),
        ("SA/Australia", None, "Australia"),
        ("Los Angeles / CA / United States", None, "United States"),
        ("München/BRD", 1970, "West Germany"),
        ("BRD", 1948, "Germany"),
        ("BRD", 1949, "West Germany"),
        ("RFA", 1990, "West Germany"),
        ("Bundesrepublik Deutschland", 1991, "Germany"),
        ("FRG", None, "Germany"),
        ("West Germany", 2005, "West Germany"),
    ],
)
def test_a_country_of_production(wording, year, expected):
    assert name(origin_named(wording, year)) == expected


@pytest.mark.parametrize(
    "wording",
    [
        *("France/Germany", "D/F", "CA/US", "Serbia/Montenegro", "France, Italy/Germany"),
        *("Korea", "Congo", "CS", "Korea/Japan", "Unknown/France", "Germany?", "N/A", "n.a.", ""),
    ],
)
def test_two_countries_or_a_doubt_are_no_one_origin(wording):
    assert origin_named(wording, 1970) is None


def test_wordings_for_no_country():
    assert all(map(is_no_country, ("Unknown", "VARIOUS", "[unbekannt]", "k.A.", "N/A", "?")))
    assert not any(map(is_no_country, ("NA", "Korea", "Atlantis", "Франция")))


def test_earlier_states_and_their_successors_name_each_other():
    germany, west = country_named("Germany"), country_named("West Germany")
    assert (west.subject, west.code) == ("<http://www.wikidata.org/entity/Q713750>", "")
    assert {name(country_at(s)) for s in germany.predecessors} == {"West Germany", GDR}
    forward = {(c.subject, s) for c in all_countries() for s in c.successors}
    assert forward == {(p, c.subject) for c in all_countries() for p in c.predecessors}


def test_the_code_that_stands_for_a_country():
    read = ("West Germany", "BRD", "ČSSR", "Allemagne", "BGR", "Granada", "Paris/France", "-")
    assert list(map(country_code, read)) == ["DE", "DE", "CSHH", "DE", "BG", None, None, None]
    assert country_code("http://www.wikidata.org/entity/Q33946") == "CSHH"
    assert [country_name("D", tag) for tag in ("de", "fr")] == ["Deutschland", None]


def test_the_countries_as_statements():
    store = Store()
    store.load(to_ntriples(country_statements()), RdfFormat.N_TRIPLES)
    rows = store.query(
        """PREFIX schema: <https://schema.org/>
        SELECT ?link { ?c a schema:Country ; schema:name "Germany" ;
                          schema:alternateName "Deutschland"@de ; schema:sameAs ?link }"""
    )
    assert {row["link"].value for row in rows} == {
        "http://www.wikidata.org/entity/Q183",
        "https://sws.geonames.org/2921044/",
        "http://publications.europa.eu/resource/authority/country/DEU",
    }


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("QQ\tAtlantis\tAtlantis\tALLEMAGNE", '"ALLEMAGNE" is claimed by Germany and by Atlantis'),
        ("QQ\tAtlantis\tAtlantis" + "\t" * 6 + "Q183", '"Q183" is claimed by Germany'),
        ("QQ\tAtlantis\tAtlantis" + "\t" * 6 + "183", '"183" is no value of wikidata'),
        ("QQ\tAtlantis\tAtlantis" + "\t" * 10 + "QX", "successor's code QX"),
        ("QQ\tAtlantis\tAtlantis" + "\t" * 15 + "Mu", "in_those_years needs years"),
        ("QQ\tAtlantis" + "\t" * 30 + "x", "more cells than the header"),
        ("QQ\tAtlantis\tKorea", '"Korea" is claimed by Atlantis and by "none" or "uncertain"'),
        ("QQ\tAtlantis", "one name each in en and de"),
        ("\tAtlantis\tAtlantis", "Atlantis needs a code of two letters"),
    ],
)
def test_a_faulty_row_is_named(tmp_path, row, message):
    (path := tmp_path / "countries.tsv").write_text(TABLE + row, "utf-8")
    with pytest.raises(InputError, match=message) as raised:
        CountryTable(path)
    assert f"countries.tsv, line {len(TABLE.splitlines()) + 1}: " in str(raised.value)


def test_a_table_that_a_windows_editor_saved_is_the_same(tmp_path):
    (path := tmp_path / "countries.tsv").write_text(TABLE + "\n", "utf-8-sig", newline="\r\n")
    assert tuple(CountryTable(path).countries.values()) == all_countries()


def test_the_places_of_a_real_collection_reach_a_country(shared):
    path = shared / "samples/spreadsheets/acmi-collection.tsv.gz"
    with gzip.open(path, "rt", encoding="utf-8", newline="") as file:
        cells = [row["place_of_production"] for row in csv.DictReader(file, delimiter="\t")]
    places = [place for cell in cells for place in cell.split("|") if not is_no_country(place)]
    assert len(places) > 40_000
    assert sum(origin_named(place, None) is not None for place in places) > 0.99 * len(places)
