"""The pages of the filmography's nodes. The records are model-written."""

import pytest
from lxml import html

import reelgraph
from support import Catalogue, graph, turtle
from visiting import facts, opened, shelves, texts

EX = "https://example.org/"
FERRY = "https://www.filmportal.de/" + "0A1B" * 8
LEXVO = "http://lexvo.org/id/iso3166/"
WEST_GERMANY = "http://www.wikidata.org/entity/Q713750"
HEADER = "Inventory number,filmportal-ID,Title,Year,Director,Country,Institution\n"
PRINT = """<efgEntity xmlns="http://www.europeanfilmgateway.eu/efg"><avcreation>
  <identifier scheme="x">f1</identifier><title lang="en"><text>Salt Road</text></title>
  <avManifestation><identifier scheme="x">m1</identifier><format><gauge>16 mm</gauge></format>
    <item><identifier scheme="x">i1</identifier><provider>Hill Archive</provider></item>
  </avManifestation></avcreation></efgEntity>"""


def delivered(name, media, more):
    return f""":{name}-agg a ore:Aggregation ; edm:aggregatedCHO :{name} ;
        edm:isShownBy <{EX}{name}.mp4> ; edm:dataProvider "Lake Archive" ; edm:provider "Portal" ;
        edm:rights <http://creativecommons.org/publicdomain/mark/1.0/> .
        :{name} a edm:ProvidedCHO ; edm:type "{media}" ; {more} ."""


RECORDS = f"""
    :tide a rdac:C10001 ; rdaw:P10223 "Tide" ; rdaw:P10219 "1960" ; rdaw:P10066 :ida ;
        rdaw:P10218 :perth, "Unknown", "Seeland" ; dcterms:isPartOf "Coasts" ;
        dc:language "ger", "de", "Harbour talk" ; fpr:hasFilm :tape .
    :ida a edm:Agent ; skos:prefLabel "Moos, Ida" ; edm:begin "1901" ; owl:sameAs :ida2 .
    :ida2 a edm:Agent ; skos:prefLabel "Ida Moos" ; rdaGr2:placeOfBirth "Husum" .
    :perth a edm:Place ; skos:prefLabel "Perth/WA/Australia" .
    :firm a edm:Agent ; skos:prefLabel "Reed, Marsh and Sons" .
    {delivered("tape", "VIDEO", 'dc:title "Tide" ; dc:subject "Boats"')}
    :tape dc:contributor :ida, :firm .
    {delivered("still", "IMAGE", 'dc:title "A boat" ; dc:subject :boats')}
    :boats a skos:Concept ; skos:prefLabel "Boats"@en, "Boote"@de .
    {delivered("ebb", "VIDEO", 'dc:title "Ebb" ; dc:description "Mud." ; dc:subject :boats')}
    :ebb dc:creator :ida2 ; dc:type "Documentary" ; dcterms:extent "00:12:00" ;
        dc:publisher "Dune Press" .
"""


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("union"))
    for name, row in (
        ("north", "Fog Boat,1929,I. M. Moos,Germany,North Archive"),
        ("south", "Fog boat,1931,I.M. Moos,Austria,South Archive"),
        ("shed", "Nebelboot,1931,,,"),
    ):
        catalogue.load(f"{HEADER}1,{FERRY[-32:]},{row}\n", name="list.csv", dataset=name)
    catalogue.load(PRINT, dataset="hill")
    catalogue.load(turtle(RECORDS), profile="edm", dataset="lake")
    return catalogue


def page_of(catalogue, iri, **query):
    response = catalogue.get(iri, accept="text/html", **{"lang": "en", **query})
    assert response.status_code == 200
    return html.fromstring(response.text)


def followed(catalogue, page, words):
    return opened(catalogue.client, page.xpath(f"//main//a[.='{words}']/@href")[0])


def rows(page, section):
    found = page.xpath(f"//*[@id='{section}']//tr")
    return {texts(row, "th")[0]: texts(row, "td//li") or texts(row, "td") for row in found}


def test_each_side_of_a_disagreement_has_its_archive_or_else_its_dataset(union):
    page = page_of(union, FERRY)
    found = {label: sorted(sides) for label, sides in rows(page, "disagreements").items()}
    assert found.keys() == {"Year", "Title", "Country"}
    assert found["Year"][0] == "1929 (North Archive)"
    assert set(found["Year"][1].removeprefix("1931 (")[:-1].split(", ")) == {
        "South Archive",
        "Dataset shed",
    }
    assert found["Title"][1] == "Nebelboot (Dataset shed)"
    assert found["Country"] == ["Austria (South Archive)", "Germany (North Archive)"]
    assert facts(page)["Director"].count("Moos") == 1


def test_a_film_says_who_holds_what_and_an_archive_lists_its_films(union):
    assert rows(page_of(union, FERRY), "archives") == {
        "North Archive": ["The film"],
        "South Archive": ["The film"],
    }
    page = opened(union.client, "/hill/avcreation/f1?lang=en")
    assert rows(page, "archives") == {"Hill Archive": ["The film"]}
    assert (shelves(page), page.xpath("//*[@id='disagreements']")) == ({}, [])
    assert page.xpath("//*[@id='archives']//td/a/@href") == ["#copies"]
    assert shelves(followed(union, page, "Hill Archive")) == {"Films held": ["Salt Road"]}
    assert shelves(followed(union, page_of(union, EX + "still"), "Lake Archive")) == {
        "Films held 2": ["Tide", "Ebb"],
        "Holdings": ["A boat"],
    }


def test_a_film_leads_to_its_nodes_and_keeps_what_they_do_not_say(union):
    page = page_of(union, EX + "tide")
    said = facts(page)
    assert sorted(said.pop("Country").split()) == sorted(
        "Australia Seeland Perth/WA/Australia Unknown".split()
    )
    assert said == {
        "Director": "Ida Moos",
        "Contributor": "Reed, Marsh and Sons",
        "Subject": "Boats",
        "Language": "German Harbour talk",
        "Part of": "Coasts",
    }
    assert shelves(followed(union, page, "Coasts")) == {"Films": ["Tide"]}
    assert shelves(followed(union, page, "Australia")) == {"Films from here": ["Tide"]}
    perth = followed(union, page, "Perth/WA/Australia")
    assert shelves(perth) == {"Films whose records name it": ["Tide"]}
    assert shelves(followed(union, page, "Boats")) == {
        "Films on this subject 2": ["Tide", "Ebb"],
        "On this subject": ["A boat"],
    }
    assert texts(followed(union, page, "German"), "//*[@class='tiles']//strong") == ["Tide"]
    in_german = facts(page_of(union, EX + "tide", lang="de"))
    assert "Boote" in in_german.values()
    assert "Australien" in in_german["Land"]


def test_a_video_that_is_a_film_has_the_films_page_with_its_player(union):
    page = page_of(union, EX + "ebb")
    assert texts(page, "//p[@class='kind'] | //*[@class='prose']") == ["Film", "Mud."]
    assert page.xpath("//video/@src") == [EX + "ebb.mp4"]
    assert facts(page) == {
        "Category": "Documentary",
        "Rights": "Public domain",
        "Held by": "Lake Archive",
        "Delivered by": "Portal",
        "Creator": "Ida Moos",
        "Publisher": "Dune Press",
        "Subject": "Boats",
        "Extent": "12 min",
    }
    assert shelves(page) == {}


@pytest.mark.parametrize("name", ["ida", "ida2"])
def test_each_iri_of_a_person_has_all_their_films_and_no_video(union, name):
    page = page_of(union, EX + name)
    assert texts(page, "//p[@class='kind']") == ["Person"]
    assert facts(page) == {"Born": "1901", "Place of birth": "Husum"}
    assert shelves(page) == {"Films directed": ["Tide"], "Credited as creator": ["Ebb"]}


def test_an_earlier_state_and_its_successor_name_each_other(union):
    page = page_of(union, WEST_GERMANY)
    assert page.xpath("//*[@class='actions']/a[contains(@class, 'out')]/@href") == [WEST_GERMANY]
    germany = followed(union, page, "Germany")
    assert "West Germany" in facts(germany)["Earlier states"]
    assert {"Wikidata Q183", "GeoNames 2921044"} < set(texts(germany, "//*[@class='actions']/a"))


@pytest.mark.parametrize("site", ["http://localhost/", "https://films.example.org/erbe/"])
def test_every_node_resolves_as_a_page_and_as_rdf(union, site):
    client = reelgraph.create_app(union.data, site_url=site).test_client()
    prefix = site.split("/", 3)[3]
    query = "SELECT ?node ?name { ?node schema:name ?name FILTER CONTAINS(STR(?node), '/~') }"
    found = union.client.get("/sparql", query_string={"query": query}).json["results"]["bindings"]
    nodes = {row["node"]["value"]: row["name"]["value"] for row in found}
    assert {"Coasts", "Seeland", "Lake Archive"} <= set(nodes.values())
    base = union.status()["base_iri"]
    nodes |= {LEXVO + "TV": "Tuvalu", base + "ontology/genres#western": "Western"}
    for iri, name in nodes.items():
        for accept in ("text/html", "text/turtle"):
            asked = client.get("/resource", query_string={"uri": iri}, headers={"Accept": accept})
            assert asked.location.startswith(f"/{prefix}doc")
            answer = client.get(asked.location[len(prefix) :]).text
            if accept == "text/html":
                assert texts(html.fromstring(answer), "//h1") == [name]
            else:
                assert name in map(str, graph(answer).objects())
    assert client.get("/filmography/~agent/nobody-000000000000").status_code == 404


def test_a_genre_has_its_definition(union):
    page = page_of(union, union.status()["base_iri"] + "ontology/genres#western")
    assert texts(page, "//*[@class='prose']") == [
        "A film set on the American frontier.",
        "No film in this catalogue is linked to this.",
    ]


def test_a_country_still_resolves_when_its_last_film_is_gone(catalogue):
    catalogue.load(f"{HEADER}1,,Fog Boat,1929,,Austria,\n", name="list.csv", dataset="north")
    assert shelves(page_of(catalogue, LEXVO + "AT")) == {"Films from here": ["Fog Boat"]}
    catalogue.remove(dataset="north")
    assert shelves(page_of(catalogue, LEXVO + "AT")) == {}


def joined(catalogue, **descriptions):
    for name, said in descriptions.items():
        record = turtle(f":{name} a rdac:C10001 ; owl:sameAs <{FERRY}> ; {said}")
        assert catalogue.load(record, dataset=name)["errors"] == []


@pytest.mark.parametrize(
    ("title", "sides"),
    [
        ("Reef [DVD]", []),
        ("Reef (Widescreen)", []),
        ("Reef [extract]", ["Reef (Dataset a)", "Reef [extract] (Dataset b)"]),
        ("Riff [DVD]", ["Reef (Dataset a)", "Riff (Dataset b)"]),
    ],
)
def test_a_note_of_the_carrier_is_no_disagreement(catalogue, title, sides):
    joined(catalogue, a='rdaw:P10223 "Reef" .', b=f'rdaw:P10223 "{title}" .')
    assert sorted(rows(page_of(catalogue, EX + "a"), "disagreements").get("Title", [])) == sides


@pytest.mark.parametrize("is_of_copy", [False, True])
def test_a_translated_synopsis_does_not_hide_that_of_another_source(catalogue, is_of_copy):
    def described(title, synopses):
        said = f"dc:description {synopses}"
        copy = delivered(title, "VIDEO", f'dc:title "{title}" ; {said}')
        rest = f"fpr:hasFilm :{title} . {copy}" if is_of_copy else f"{said} ."
        return f'rdaw:P10223 "{title}" ; {rest}'

    ours = described("Reef", '"Divers."@en, "Taucher."@de')
    joined(catalogue, a=ours, b=described("REEF", '"A wreck is found."@en'))
    page = page_of(catalogue, EX + "a", lang="de")
    assert texts(page, "//*[@class='prose']/p") == ["Taucher.", "A wreck is found."]
    # Nor is the name repeated in other capitals.
    assert texts(page, "//p[@class='also']") == []


def test_the_search_offers_no_other_kind_with_a_count_that_it_would_not_give(union):
    found = union.client.get("/search?kind=work", headers={"Accept": "application/json"}).json
    assert found["facets"]["kind"] == [{"value": "work", "label": "Films", "count": 4}]


def test_each_page_leads_to_the_filmographys_terms_and_each_term_has_a_prefix(catalogue):
    catalogue.load(turtle(delivered("set", "3D", 'dc:title "A set"')), profile="edm")
    (link,) = page_of(catalogue, EX + "set").xpath("//footer/div/a[.='Filmography']/@href")
    assert "schema:3DModel" in texts(opened(catalogue.client, link), "//th/code")
