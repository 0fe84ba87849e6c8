import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html

import reelgraph
from reelgraph.catalogue.index import search as index
from support import Catalogue, turtle

TITLES = (
    "Müller|Mueller|Muller|Die Straße|Hauptstrasse|STRASSE der Sieger|Балканската война|Łódź|"
    "Faust|Die Faust des Riesen|Faustrecht|M"
)


def ask(client, path="/search", **query):
    response = client.get(path, query_string=query, headers={"Accept": "application/json"})
    assert response.status_code == 200
    return response.json


def labels(client, **query):
    return [result["label"] for result in ask(client, **query)["results"]]


@pytest.fixture(scope="module")
def titles(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("titles"))
    films = [f':w{n} a rdac:C10001 ; rdaw:P10223 "{t}" .' for n, t in enumerate(TITLES.split("|"))]
    films.append(':x a rdac:C10001 ; rdaw:P10223 "Abend" ; dc:description "Über Faust" .')
    catalogue.load(turtle("\n".join(films)))
    return catalogue.client


@pytest.mark.parametrize(
    ("queries", "expected"),
    [
        (["Müller", "Mueller", "muller", "Mu\u0308ller", "müll"], {"Müller", "Mueller", "Muller"}),
        (["Straße", "strasse", "STRAẞE"], {"Die Straße", "STRASSE der Sieger"}),
        (["балкан", "ВОЙНА", "балканската вой"], {"Балканската война"}),
        (["lodz", "Łódź"], {"Łódź"}),
        (['"riesen', "(riesen*", "riesen] ^faust:", "riesen -faust"], {"Die Faust des Riesen"}),
        (["M"], {"M"}),
        (['"', "()", "*", "riesen OR müller", "names:faust"], set()),
    ],
)
def test_spellings_find_each_other(titles, queries, expected):
    for query in queries:
        assert set(labels(titles, q=query)) == expected, query


def test_the_very_name_comes_first_and_a_description_last(titles):
    assert labels(titles, q="faust") == ["Faust", "Die Faust des Riesen", "Faustrecht", "Abend"]


def test_suggestions_are_names(titles):
    found = [row["label"] for row in ask(titles, "/search/suggest", q="fau")]
    assert found == ["Faust", "Die Faust des Riesen", "Faustrecht"]


@settings(max_examples=40)
@given(st.text(max_size=12), st.text(max_size=6))
def test_no_input_is_an_error(titles, text, value):
    query = {"q": text, "country": value, "decade": value, "kind": value, "page": value}
    assert ask(titles, q=text)["total"] >= ask(titles, **query)["total"]
    assert titles.get("/search", query_string=query).status_code == 200


def test_each_facet_count_is_the_number_of_results_behind_it(client):
    facets = ask(client, q="faust")["facets"]
    offered = "kind media decade country category language archive provider rights"
    assert list(facets) == offered.split()
    for name, options in facets.items():
        assert options or name == "language", name
        for option in options:
            assert ask(client, q="faust", **{name: option["value"]})["total"] == option["count"]


def test_large_and_small_results_are_counted_and_ordered_alike(client, monkeypatch):
    queries = [{}, {"page": 3}, {"q": "faust"}, {"q": "de", "kind": "object", "page": 2}]
    one_by_one = [ask(client, **query) for query in queries]
    monkeypatch.setattr(index, "_FEW", 0)
    assert [ask(client, **query) for query in queries] == one_by_one


def test_pages_hold_each_result_once(client):
    first = ask(client, q="de")
    found = [
        r["uri"] for n in range(first["pages"]) for r in ask(client, q="de", page=n + 1)["results"]
    ]
    assert len(set(found)) == len(found) == first["total"] > 48


def test_the_chart_counts_every_dated_film_and_leads_to_them(client):
    bars = html.fromstring(client.get("/").text).xpath("//*[@class='chart']//a")
    films = [r for page in (1, 2) for r in ask(client, kind="work", page=page)["results"]]
    assert sum(int(bar.findtext("strong")) for bar in bars) == sum(bool(r["dates"]) for r in films)
    behind = client.get(bars[1].get("href"), headers={"Accept": "application/json"}).json
    assert behind["total"] == int(bars[1].findtext("strong"))
    assert "Metropolis" in [film["label"] for film in behind["results"]]


FILMS = """
:night a rdac:C10001 ; rdaw:P10223 "Die Nachtfähre"@de ; dcterms:alternative "The night ferry"@en ;
    rdaw:P10219 "1928/1929" ; rdaw:P10066 :berg ; rdaw:P10218 :austria ; dc:identifier "AT-77/4" ;
    <http://www.w3.org/2002/07/owl#sameAs> <http://www.wikidata.org/entity/Q77> ;
    fpr:hasFilm :copy .
:copy a edm:ProvidedCHO ; dc:title "Die Nachtfähre"@de ; edm:type "VIDEO" ;
    dc:contributor "Lu Sander" .
:copy-agg a ore:Aggregation ; edm:aggregatedCHO :copy ; edm:dataProvider "Archiv" .
:remake a rdac:C10001 ; rdaw:P10223 "Nachtfähre, Die"@de ; rdaw:P10219 "1961" ; rdaw:P10066 :holm .
:hard a rdac:C10001 ; rdaw:P10223 "Die hard"@en ; rdaw:P10219 "1988" .
:about a rdac:C10001 ; rdaw:P10223 "A Bergström reader"@en ;
    dc:description "On Nachtfähre, 1961. Hart." .
:berg a edm:Agent ; skos:prefLabel "Bergström, Ada" .
:holm a edm:Agent ; skos:prefLabel "Per Holm" .
:pen a edm:Agent ; skos:prefLabel "Ole Vik" ; <http://www.w3.org/2002/07/owl#sameAs> :holm .
:austria a edm:Place ; skos:prefLabel "Österreich"@de .
"""


@pytest.fixture(scope="module")
def films(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("films"))
    catalogue.load(turtle(FILMS))
    return catalogue.client


def names(answer):
    return " ".join(result["uri"].rpartition("/")[2] for result in answer["results"])


@pytest.mark.parametrize(
    ("query", "expected", "corrected"),
    [
        ("nachtfähre bergström", "night about", None),
        ("holm nachtfaehre", "remake", None),
        ("nachtfähre 1961", "remake about", None),
        ("night ferry 1929 austria", "night", None),
        ("nachtfähre sander", "night", None),
        ("Night ferry, The", "night", None),
        ("at-77/4", "night", None),
        ("Q77", "night", None),
        ("https://www.wikidata.org/entity/Q77", "night", None),
        ("bergström", "berg night about", None),
        ("Ada Bergström", "berg night", None),
        ("ole vik", "holm remake", None),
        ("a bergström ferry", "night", None),
        ("the nigt ferry", "night", "the night ferry"),
        ("nachtfehre holm", "remake", "Nachtfähre holm"),
        ("nachttfähre hplm", "remake", "Nachtfähre Holm"),
        ("bergsrtöm", "berg night about", "Bergström"),
        ("de nachtfähre holm", "remake", "Die nachtfähre holm"),
        ("hart", "hard about", "hard"),
        ("nachtfähre 1962", "", None),
    ],
)
def test_a_film_is_found_by_what_is_known_of_it(films, query, expected, corrected):
    answer = ask(films, q=query)
    assert (names(answer), answer["corrected"]) == (expected, corrected)


def test_the_page_says_what_it_corrected_and_offers_what_was_typed(films):
    def notice(query):
        page = html.fromstring(films.get("/search", query_string={"q": query}).text)
        return page.get_element_by_id("corrected")

    said = notice("<nachtfehre> holm").text_content().strip()
    assert said == "Nothing matches “<nachtfehre> holm”, so it was corrected to Nachtfähre holm."
    only = notice("hart").findall("a")[1].get("href")
    assert names(films.get(f"/search{only}&_mediatype=application/json").json) == "about"


def test_a_copy_is_listed_only_where_its_film_cannot_be(films):
    assert names(ask(films, q="nachtfähre sander")) == "night"
    assert names(ask(films, q="nachtfähre bergström", media="VIDEO")) == "copy"


@pytest.mark.parametrize("few", [0, 100])
def test_sorting_passes_over_articles_and_puts_the_undated_last(films, monkeypatch, few):
    monkeypatch.setattr(index, "_FEW", few)
    assert names(ask(films, kind="work", sort="title")) == "about hard night remake"
    assert names(ask(films, kind="work", sort="year")) == "night remake hard about"


def test_a_film_follows_its_directors_own_record(tmp_path):
    catalogue = Catalogue(tmp_path)
    catalogue.load(turtle(':w a rdac:C10001 ; rdaw:P10223 "Tauwetter" ; rdaw:P10066 :d .'))
    for name in ("Quandt", "Xylander"):
        catalogue.load(turtle(f':d a edm:Agent ; skos:prefLabel "Ina {name}" .'), dataset="people")
        assert names(ask(catalogue.client, q=f"tauwetter {name}")) == "w"
    assert ask(catalogue.client, q="quandt")["total"] == 0

    catalogue.remove(dataset="people")
    for query in ("xylander", "xylnder"):
        assert ask(catalogue.client, q=query)["total"] == 0
        assert ask(catalogue.client, "/search/suggest", q=query) == []
    reelgraph.erase(data=catalogue.data)
    assert b"xylander" not in (catalogue.data / "ledger.sqlite").read_bytes().lower()
