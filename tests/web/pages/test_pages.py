"""What visitors read."""

import json
import re

import pytest
from lxml import html

from reelgraph.model.roles import all_roles
from support import FAUST, FIXTURES, poster, turtle
from visiting import facts, opened, shelves, texts

EXAMPLE = "https://example.org/"


def page_of(catalogue, name, query=""):
    return opened(catalogue.client, f"/doc.html?uri={EXAMPLE}{name}{query}")


def test_a_film_has_its_credits_and_its_objects_by_relation(client):
    page = opened(client, f"/{FAUST}")
    assert texts(page, "//h1") == ["Faust 1925/1926"]
    assert facts(page) == {
        "Category": "Fiction film",
        "Subject": "Silent film Film adaptation",
        "Director": "F. W. Murnau",
        "Country": "Germany",
    }
    headings = texts(page, "//section[contains(@class, 'shelf')]/h2")
    assert headings[:4] == ["Posters 2", "Stills and images 2", "The film", "Trailers"]
    assert {"Texts 2", "Sound"} < set(headings)


def test_a_director_has_dates_a_filmography_by_year_and_an_authority_link(client):
    page = opened(client, "/demo/agent/f-w-murnau")
    assert facts(page) == {"Born": "28 December 1888", "Died": "11 March 1931"}
    assert texts(page, "//*[@id='rdaw:P10066']//strong") == [
        "Nosferatu",
        "Der letzte Mann",
        "Faust",
    ]
    assert texts(page, "//a[@href='https://d-nb.info/gnd/118585878']")[0] == "GND 118585878"


def test_an_object_has_its_picture_rights_provider_funder_and_film(client):
    page = opened(client, "/demo/object/faust-poster")
    assert facts(page, "//*[@class='hero']") == {
        "Rights": "Public domain",
        "Held by": "Demo-Filmmuseum",
        "Delivered by": "Reelgraph-Demoportal",
        "Funded by": "Demo-Stiftung Filmerbe",
    }
    assert page.xpath("//*[@class='of-film']/a/@href") == [f"/doc/{FAUST}.html"]
    picture = client.get(page.xpath("//*[@class='stage']//img/@src")[0])
    assert (picture.mimetype, "FAUST" in picture.text) == ("image/svg+xml", True)


@pytest.mark.parametrize(
    ("media", "file", "players"),
    [("VIDEO", "a.mp4", ["video"]), ("SOUND", "a.mp3", ["audio"]), ("VIDEO", "watch", [])],
)
def test_a_media_file_gets_a_player(catalogue, media, file, players):
    record = poster(more=f":p1-agg edm:isShownBy :{file} .").replace("IMAGE", media)
    catalogue.load(turtle(record))
    assert [e.tag for e in page_of(catalogue, "p1").xpath("//video|//audio")] == players


def test_manifestations_and_events_of_efg_are_on_the_films_page(catalogue):
    catalogue.load(FIXTURES / "every-row.efg.xml")
    results = catalogue.client.get("/search?kind=work&_mediatype=application/json").json["results"]
    headings = [texts(opened(catalogue.client, film["page"]), "//h2") for film in results]
    assert any({"Copies", "Events"} <= set(found) for found in headings)


def test_an_efg_relation_is_shown_as_the_entity_that_has_it(catalogue):
    catalogue.load(FIXTURES / "every-row.efg.xml")
    results = catalogue.client.get("/search?_mediatype=application/json").json["results"]
    pages = [opened(catalogue.client, found["page"]) for found in results]
    related = {url for page in pages for url in page.xpath("//*[@id='efg:target']//a/@href")}
    assert related
    assert related <= {found["page"] for found in results}


@pytest.mark.parametrize(
    ("path", "header", "language"),
    [("", "de-AT,en;q=0.5", "de"), ("", "fr,en;q=0.8,de;q=0.5", "en"), ("?lang=de", "en", "de")],
)
def test_language(client, path, header, language):
    response = client.application.test_client().get(
        f"/doc/{FAUST}.html{path}", headers={"Accept-Language": header}
    )
    assert response.headers["Content-Language"] == language
    assert ("Regie" in facts(html.fromstring(response.text))) == (language == "de")
    assert {"Accept-Language", "Cookie", "Accept-Profile"} <= set(response.vary)


def test_the_switch_lasts(client):
    visitor = client.application.test_client()
    visitor.get("/?lang=de")
    assert opened(visitor, "/search", **{"Accept-Language": "en"}).get("lang") == "de"


def test_a_page_embeds_schema_org_and_offers_every_profile(client):
    page = opened(client, f"/{FAUST}")
    film = json.loads(page.findtext(".//script[@type='application/ld+json']"))["@graph"][0]
    assert (film["@type"], film["schema:name"]) == ("schema:Movie", "Faust")
    offered = client.get(f"/doc/{FAUST}.json?_profile=alt").json["profiles"]
    assert len(page.xpath("//table[@class='formats']/tr")) == len(offered) > 3


def test_a_page_shows_its_source_and_findings(catalogue):
    record = turtle(poster(title=" Plakat").replace('dc:type "Plakat"@de ;', ""))
    catalogue.load(record, name="lieferung.ttl", dataset="plakate")
    page = page_of(catalogue, "p1")
    (source,) = page.xpath("//a[.='lieferung.ttl']/@href")
    assert catalogue.client.get(source).text == record
    assert texts(page, "//*[contains(@class, 'badge')]") == ["Violation", "Repaired"]


def test_long_lists_are_paged_and_lose_nothing(catalogue):
    films = "".join(
        f':w{n} a rdac:C10001 ; rdaw:P10223 "Film {n}"@de ; rdaw:P10219 "{1900 + n}" ;'
        " rdaw:P10218 :country .\n"
        for n in range(60)
    )
    catalogue.load(turtle(films + ':country a edm:Place ; skos:prefLabel "Land"@de .'))
    pages = [page_of(catalogue, "country")]
    while following := pages[-1].xpath("//a[@rel='next']/@href"):
        pages.append(opened(catalogue.client, "/doc.html" + following[0]))
    listed = [title for page in pages for title in texts(page, "//*[@class='tiles']//strong")]
    assert (len(pages), listed) == (3, [f"Film {n}" for n in range(60)])
    for odd in ("0", "-1", "x", "9" * 30):
        assert texts(page_of(catalogue, "country", f"&list=rdaw:P10218&page={odd}"), "//strong")


def test_a_link_to_an_object_without_a_record_is_listed(catalogue):
    catalogue.load(turtle(':w a rdac:C10001 ; rdaw:P10223 "Film"@de ; fpr:hasPoster :elsewhere .'))
    found = page_of(catalogue, "w").xpath("//*[@id='fpr:hasPoster']//a/@href")
    assert found == [EXAMPLE + "elsewhere"]


def test_record_text_stays_text_and_only_the_web_is_linked(catalogue):
    hostile = "</script><img src=x onerror=alert(1)>{{7*7}}"
    more = """:p1-agg edm:isShownBy <javascript:alert(1)> ; edm:object <data:text/html,x> .
              :p1 dc:subject <javascript:alert(2)> ; dc:description "javascript:alert(3)" .
              :w1 owl:sameAs <javascript:alert(4)> ."""
    catalogue.load(turtle(poster(title=hostile, work_title=hostile, more=more)), name="<b>.ttl")
    paths = [f"/doc.html?uri={EXAMPLE}{name}" for name in ("p1", "w1")] + ["/", "/search?q=alert"]
    for path in paths:
        page = opened(catalogue.client, path)
        assert hostile in page.find(".//main").text_content()
        assert page.xpath("//@onerror | //b") == []
        addresses = page.xpath("//@href | //@src | //@poster")
        assert [a for a in addresses if not a.startswith(("/", "?", "#", "http"))] == []
        for script in page.xpath("//script[not(@src)]"):
            assert hostile in json.dumps(json.loads(script.text))
        assert "script-src 'self'" in catalogue.client.get(path).headers["Content-Security-Policy"]


def test_ontologies_and_profiles_are_pages_and_rdf(client):
    assert len(opened(client, "/ontology/fpr").xpath("//*[@id='hasPoster']")) == 1
    assert "Keep only one edm:provider." in opened(client, "/profiles/dff-edm").text_content()
    for path in ("/ontology/efg", "/profiles", "/shapes/dpla"):
        assert client.get(path).mimetype == "text/turtle"
        assert opened(client, path).xpath("//h2")


def test_every_role_has_its_labels_in_the_store_and_among_the_ontologies(client):
    query = "SELECT ?role ?label { ?role rdfs:label ?label FILTER (LANG(?label) = 'de') }"
    rows = client.get("/sparql", query_string={"query": query}).json["results"]["bindings"]
    stored = {(f"<{row['role']['value']}>", row["label"]["value"]) for row in rows}
    page = opened(client, "/ontology/fiddk-roles").text_content()
    turtle = client.get("/ontology/fiddk-roles").text
    for role in all_roles():
        assert {(p, dict(role.names)["de"]) for p in (role.property, role.on_work)} <= stored
        assert role.name in page
        assert role.property in turtle


def test_an_empty_catalogue_has_every_page(catalogue):
    catalogue.load(turtle(poster()))
    catalogue.remove(dataset="default")
    assert "This catalogue is empty" in opened(catalogue.client, "/").text_content()
    for path in ("/search", "/search?q=x", "/datasets", "/sitemap.xml", "/sitemap.0.xml"):
        assert catalogue.client.get(path).status_code == 200


def efg_film(key="f1", people=(), copy=""):
    relations = "".join(
        f'<relPerson><identifier scheme="x">{name}</identifier><name>{name}</name>'
        f"<type>{role}</type></relPerson>"
        for name, role in people
    )
    return f"""<efgEntity xmlns="http://www.europeanfilmgateway.eu/efg"><avcreation>
      <identifier scheme="x">{key}</identifier><title lang="de"><text>Film {key}</text></title>
      <avManifestation><identifier scheme="x">{key}-m</identifier>
        <title lang="de"><text>Film {key}</text></title>{copy}
        <item><identifier scheme="x">{key}-i</identifier><type>Video</type>
          <isShownAt>https://example.org/{key}</isShownAt><provider>Archiv</provider></item>
      </avManifestation>{relations}</avcreation></efgEntity>"""


def test_cast_and_crew_are_listed_by_role_and_each_persons_films_too(catalogue):
    people = [("Ada", "Actor"), ("Ben", "Musik"), ("Cem", "fog wrangler"), ("Ada", "Director")]
    catalogue.load(efg_film("f1", people))
    catalogue.load(efg_film("f2", [("Ada", "Actor")]))
    catalogue.load(efg_film("f3", [("Ada", "fog wrangler")]))
    film = opened(catalogue.client, "/default/avcreation/f1")
    assert facts(film, "//*[@class='hero']") == {"Director": "Ada"}
    assert facts(film, "//*[@id='cast']") == {"Actor": "Ada"}
    assert facts(film, "//*[@id='crew']") == {"Composer": "Ben", "Fog wrangler": "Cem"}
    assert shelves(opened(catalogue.client, "/default/person/Ada")) == {
        "Films directed": ["Film f1"],
        "Actor 2": ["Film f1", "Film f2"],
        "Credited as contributor": ["Film f3"],
    }


def test_a_copy_is_described_in_a_visitors_words(catalogue):
    copy = """<language usage="Intertitles">bg</language><dimension unit="m">300</dimension>
      <duration>00:11:07</duration><format><gauge>35 mm</gauge>
      <colour hasColor="false">Black &amp; White</colour><sound hasSound="false"/></format>
      <relPublicationEvent><identifier scheme="x">e7</identifier><name>Premiere</name>
      </relPublicationEvent>"""
    catalogue.load(efg_film(copy=copy))
    assert facts(opened(catalogue.client, "/default/avcreation/f1"), "//*[@class='box']") == {
        "Online": "Film f1",
        "Running time": "11 min 7 sec",
        "Length": "300 m",
        "Gauge": "35 mm",
        "Colour": "Black & White",
        "Sound": "Silent",
        "Language": "Bulgarian (Intertitles)",
        "Releases and screenings": "Premiere",
    }


@pytest.mark.parametrize(
    ("statements", "shown"),
    [
        (
            'dcterms:created "1931-01-01T00:00:00Z_1931-12-31T23:59:59Z", "1931" ; dc:date "1931"',
            {"Created": "1931"},
        ),
        ('dc:date "1927-03-12", "12.3.1927", "1930"', {"Date": "12 March 1927 1930"}),
        ('dc:creator "Lotte" ; rdau:P60084 "Lotte"', {"Director": "Lotte"}),
        ('dcterms:identifier "p1" ; dc:language "de", "ger"', {"Language": "German"}),
        ('dcterms:isPartOf "Messen", :c . :c dcterms:title "Messen"', {"Part of": "Messen"}),
        (
            'dc:contributor :a, :b . :a skos:prefLabel "Kim" . :b skos:prefLabel "Kim"',
            {"Contributor": "Kim Kim"},
        ),
    ],
)
def test_a_value_is_shown_once(catalogue, statements, shown):
    catalogue.load(turtle(poster(more=f":p1 {statements} .")), profile="edm")
    found = facts(page_of(catalogue, "p1"), "//section")
    assert found == {"Type": "Plakat", "Identifier": "p1", **shown}


def test_a_film_without_credits_shows_those_of_its_video(catalogue):
    more = ':w1 fpr:hasFilm :p1 . :p1 dc:contributor :director, "Kim" ; dc:description "Inhalt" .'
    catalogue.load(turtle(poster(more=more)))
    page = page_of(catalogue, "w1")
    assert facts(page) == {"Director": "Regie", "Contributor": "Kim"}
    assert texts(page, "//*[@class='prose']") == ["Inhalt"]


def test_a_collection_lists_each_of_its_films_once(catalogue):
    more = """:c a dcmitype:Collection ; dcterms:title "Reihe" ; dcterms:hasPart :w1, :lost .
              :w1 dcterms:isPartOf :c ; fpr:hasFilm :p1 . :p1 dcterms:isPartOf :c ."""
    catalogue.load(turtle(poster(more=more)))
    page = page_of(catalogue, "c")
    assert (shelves(page), facts(page)) == ({"Films": ["Der Film"]}, {"Parts": EXAMPLE + "lost"})


def test_no_efg_page_speaks_of_targets_or_flags(catalogue):
    catalogue.load(FIXTURES / "every-row.efg.xml")
    for result in catalogue.client.get("/search?_mediatype=application/json").json["results"]:
        said = str(facts(opened(catalogue.client, result["page"])))
        assert not re.search(r"\b(true|false)\b|Target", said)


def test_no_real_record_shows_raw_efg_or_a_value_twice(catalogue, shared):
    catalogue.load([*sorted(shared.glob("samples/efg/bnfa/*"))[::12], shared / "samples/dpla/api"])
    results = catalogue.client.get("/search?_mediatype=application/json").json["results"]
    assert len(results) > 10
    for page in (opened(catalogue.client, result["page"]) for result in results):
        for row in page.xpath("//dd[not(ancestor::*[@id='data'])]"):
            values = texts(row, "div")
            assert len(values) == len(set(values))
            assert not re.search(r"\b(true|false)\b|Target", row.text_content())


def test_two_archives_give_a_film_one_director_and_one_country(catalogue):
    for n in (1, 2):
        film = f""":film a rdac:C10001 ; rdaw:P10223 "Die Fähre" ;
            rdaw:P10066 :ida{n} ; rdaw:P10218 :land{n} .
            :ida{n} a edm:Agent ; skos:prefLabel "Ida Moos" .
            :land{n} a edm:Place ; skos:prefLabel "Seeland" ."""
        catalogue.load(turtle(film), dataset=f"archive{n}")
    assert facts(page_of(catalogue, "film")) == {"Director": "Ida Moos", "Country": "Seeland"}
    assert "Ida Moos, Ida Moos" not in catalogue.client.get("/search?q=Fähre").text
