"""The search and the home page over several archives. The records are model-written."""

import csv
import io

import pytest
from lxml import html

import reelgraph
from support import BASE, IN_COPYRIGHT, Catalogue, turtle

EX, GERMANY = "https://example.org/", "http://lexvo.org/id/iso3166/DE"


def video(name, archive, said):
    return f""":{name} a edm:ProvidedCHO ; edm:type "VIDEO" ; {said} .
    :{name}-agg a ore:Aggregation ; edm:aggregatedCHO :{name} ; edm:dataProvider "{archive}" ;
        edm:isShownAt :{name}-page ; edm:provider "Portal" ; edm:rights <{IN_COPYRIGHT}> ."""


NORTH = f"""
:ferry a rdac:C10001 ; rdaw:P10223 "Die Fähre"@de ; rdaw:P10219 "1929" ; rdaw:P10218 :de ;
    rdaw:P10004 :doc ; dc:language "ger" ; fpr:hasFilm :copy .
{video("copy", "Nordarchiv", 'dc:title "Die Fähre" ; dcterms:references :ferry')}
:fog a rdac:C10001 ; rdaw:P10223 "Nebel"@de ; rdaw:P10218 :unknown ; rdaw:P10004 "Hafenfilm" .
:wall a rdac:C10001 ; rdaw:P10223 "Mauer"@de ; rdaw:P10219 "1962" ; rdaw:P10218 "BRD"@de .
:isle a rdac:C10001 ; rdaw:P10223 "Insel"@de ; rdaw:P10218 "Atlantis", "Various"@en .
:de a edm:Place ; skos:prefLabel "Deutschland"@de .
:unknown a edm:Place ; skos:prefLabel "Unknown"@en .
:doc a skos:Concept ; skos:prefLabel "Dokumentarfilm"@de .
"""
SOUTH = f"""
:boat a rdac:C10001 ; rdaw:P10223 "The ferry"@en ; rdaw:P10219 "1931" ; rdaw:P10218 "Germany" ;
    <http://www.w3.org/2002/07/owl#sameAs> :ferry ; rdaw:P10066 "Ada Berg" ; fpr:hasFilm :print .
{video("print", "Southern Archive", 'dc:title "The ferry" ; dcterms:references :boat')}
:sheep a rdac:C10001 ; rdaw:P10223 "Sheep"@en ; rdaw:P10218 :town ; rdaw:P10004 "Documentary" .
:town a edm:Place ; skos:prefLabel "Melbourne/VIC/Australia"@en .
"""
VIDEO = video("parade", "Southern Archive", 'dc:title "Parade" ; dc:date "1913" ; dc:language "de"')
LIST = "Nr;Titel;Jahr;Land;Gattung;Archiv\n1;Torf;1935;DE;Dokumentarfilm;Nordarchiv\n"


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("archives"))
    for name, text in (("north", NORTH), ("south", SOUTH), ("videos", VIDEO)):
        catalogue.load(turtle(text), name, dataset=name)
    catalogue.load(LIST, "list.csv", dataset="list")
    return catalogue


def ask(archives, **query):
    headers = {"Accept": "application/json"}
    return archives.client.get("/search", query_string=query, headers=headers).json


def page(archives, path, language="en"):
    headers = {"Accept": "text/html", "Accept-Language": language}
    return html.fromstring(archives.client.get(path, headers=headers).text)


def counted(archives, pattern):
    query = f"""PREFIX film: <{BASE}ontology/film#> SELECT ?name (COUNT(?film) AS ?n)
                {{ ?film a schema:Movie {pattern} }} GROUP BY ?name"""
    return {str(row.name): int(row.n) for row in reelgraph.query(query, data=archives.data)}


def test_the_number_of_films_is_the_same_everywhere(archives):
    (in_sparql,) = counted(archives, "").values()
    on_home = page(archives, "/").xpath("//*[@class='figures']//a[contains(@href, 'work')]/strong")
    assert (ask(archives, kind="work")["total"], int(on_home[0].text), in_sparql) == (7, 7, 7)


@pytest.mark.parametrize(
    ("facet", "path", "expected"),
    [
        (
            "country",
            "schema:countryOfOrigin",
            {"Germany": 2, "West Germany": 1, "Australia": 1, "Atlantis": 1},
        ),
        ("category", "schema:genre", {"Documentary": 3, "Hafenfilm": 1}),
        ("archive", "film:archive", {"Nordarchiv": 2, "Southern Archive": 2}),
    ],
)
def test_so_is_each_countrys_genres_and_archives(archives, facet, path, expected):
    options = ask(archives, kind="work")["facets"][facet]
    assert sorted((o["label"], o["count"]) for o in options) == sorted(expected.items())
    assert counted(archives, f"; {path}/schema:name ?name") == expected
    for option in options:
        assert ask(archives, kind="work", **{facet: option["value"]})["total"] == option["count"]
    listed = page(archives, "/").get_element_by_id(facet).iter("li")
    assert {li.findtext("a"): int(li.findtext("span")) for li in listed} == expected


def test_values_are_offered_in_the_visitors_language(archives):
    german = {"Accept": "application/json", "Accept-Language": "de"}
    facets = archives.client.get("/search?kind=work", headers=german).json["facets"]
    first = [facets[name][0]["label"] for name in ("country", "category", "language")]
    assert first == ["Deutschland", "Dokumentarfilm", "Deutsch"]
    assert [(o["value"], o["count"]) for o in facets["language"]] == [("de", 2)]
    headings = page(archives, "/search", "de").xpath("//*[@id='facets']/h2/text()")
    assert {"Sprache", "Archiv"} < set(headings)


@pytest.mark.parametrize(
    ("facet", "values", "titles"),
    [
        ("country", [f"{EX}de", "Germany", GERMANY], {"The ferry", "Torf"}),
        ("country", [f"{EX}town"], {"Sheep"}),
        ("country", ["BRD"], {"Mauer", "The ferry", "Torf"}),
        ("country", [f"{EX}unknown"], {"Nebel"}),
        ("country", ["Atlantis", "Various"], {"Insel"}),
        ("country", ["Lemuria", f"{EX}doc"], set()),
        ("category", [f"{EX}doc", "Documentary"], {"The ferry", "Sheep", "Torf"}),
        ("category", ["Hafenfilm"], {"Nebel"}),
    ],
)
def test_a_value_as_a_record_has_it_selects_its_films(archives, facet, values, titles):
    for value in values:
        assert {
            r["label"] for r in ask(archives, kind="work", **{facet: value})["results"]
        } == titles


def test_such_a_value_is_shown_as_its_country_and_can_be_dropped(archives):
    (chosen,) = page(archives, f"/search?country={EX}de").xpath("//*[@class='actions']/a[span]")
    assert chosen.text.strip() == "Germany"
    assert "country" not in chosen.get("href")


def test_the_provider_still_selects_objects(archives):
    found = ask(archives, provider="Southern Archive")["results"]
    assert {result["uri"] for result in found} == {f"{EX}print", f"{EX}parade"}


def test_a_video_of_no_work_is_shown_as_a_film(archives):
    (found,) = ask(archives, q="parade")["results"]
    assert (found["kind"], found["media"]) == ("work", "VIDEO")
    assert page(archives, "/search?q=parade").findtext(".//*[@class='tiles']//small")[:4] == "Film"


def test_the_spreadsheet_has_each_whole_film_and_loads_as_it(archives, tmp_path):
    def spreadsheet(client):
        data = client.get("/search?kind=work&format=csv").data
        rows = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
        return data, {row["Title"]: list(row.values())[1:5] for row in rows}

    data, rows = spreadsheet(archives.client)
    assert rows["The ferry"] == ["1929", "Ada Berg", "Germany", "Documentary"]
    assert (rows["Parade"][0], rows["Mauer"][2], len(rows)) == ("1913", "West Germany", 7)
    assert b"filmography/~" not in data
    again = Catalogue(tmp_path)
    assert again.load(data, "found.csv")["errors"] == []
    assert spreadsheet(again.client)[1] == rows
