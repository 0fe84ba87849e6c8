"""Documents that are made from the filmography."""

import json

import pytest
from lxml import etree, html
from rdflib import RDF, Literal, Namespace, URIRef

import reelgraph
from support import BASE, FAUST, graph, poster, turtle

EX, SCHEMA = Namespace("https://example.org/"), Namespace("https://schema.org/")
FILM = Namespace(f"{BASE}ontology/film#")
VIDEO = """
    :a a rdac:C10001 ; rdaw:P10223 "Nebel"@de ; rdaw:P10219 "1927" ; fpr:hasFilm :v ;
        rdaw:P10218 <http://lexvo.org/id/iso3166/DE> .
    :v a edm:ProvidedCHO ; dc:title "Nebel [DVD]" ; edm:type "VIDEO" ; dc:type "Film" ;
        dc:description "Ein Schiff geht verloren."@de ; dc:subject "Schiffe" .
    :v-agg a ore:Aggregation ; edm:aggregatedCHO :v ; edm:dataProvider "Archiv Nord" ;
        edm:isShownAt :v-page .
"""


@pytest.fixture
def archives(catalogue):
    catalogue.load(turtle(VIDEO), dataset="north")
    catalogue.load(turtle(poster("p", "b", work_title="Nebel", more=":b owl:sameAs :a .")))
    return catalogue


def embedded(catalogue, iri):
    page = html.fromstring(catalogue.get(iri, "text/html").text)
    return graph(page.xpath("string(//script[@type='application/ld+json'])"), "json-ld")


@pytest.mark.parametrize("iri", [EX.a, EX.b])
def test_each_iri_of_a_film_gives_the_whole_film(archives, iri):
    film = archives.view(iri, _profile="schema")
    assert set(film.subjects(RDF.type, SCHEMA.Movie)) == {EX.a}
    assert film.value(EX.a, SCHEMA.description) == Literal("Ein Schiff geht verloren.", "de")
    assert (film.value(EX.a, FILM.year).value, film.value(EX.a, SCHEMA.sameAs)) == (1927, EX.b)
    linked = {
        (str(film.value(o, RDF.type)).removeprefix(SCHEMA), str(film.value(o, SCHEMA.name)))
        for o in film.objects(EX.a)
        if (o, None, None) in film
    }
    assert linked == {
        ("Person", "Regie"),
        ("Country", "Germany"),
        ("DefinedTerm", "Schiffe"),
        ("VideoObject", "Nebel [DVD]"),
        ("ImageObject", "Plakat"),
        ("Organization", "Archiv"),
        ("Organization", "Archiv Nord"),
    }
    assert set(embedded(archives, iri)) == set(film)


def test_what_no_record_describes_answers_with_its_statements(archives):
    film = archives.view(EX.a, _profile="schema")
    for predicate in (SCHEMA.about, SCHEMA.countryOfOrigin, FILM.archive):
        node = film.value(EX.a, predicate)
        assert set(film.triples((node, None, None))) <= set(archives.view(node))
    germany = archives.view("http://lexvo.org/id/iso3166/DE")
    assert (None, SCHEMA.sameAs, URIRef("http://www.wikidata.org/entity/Q183")) in germany


def test_the_etag_changes_with_what_the_document_says(archives):
    def tag():
        return archives.get(EX.a, _profile="schema").headers["ETag"]

    first = tag()
    archives.load(turtle(poster("other", "w9")), dataset="other")
    assert tag() == first
    archives.load(turtle(VIDEO.replace("[DVD]", "[VHS]")), dataset="north")
    assert tag() != first


def test_a_page_embeds_some_of_many_objects(catalogue):
    catalogue.load(turtle("".join(poster(f"p{n}") for n in range(30))))
    assert len(set(catalogue.view(EX.w1, _profile="schema").objects(EX.w1, SCHEMA.image))) == 30
    assert len(set(embedded(catalogue, EX.w1).objects(EX.w1, SCHEMA.image))) == 24


def test_documents_abbreviate_the_catalogues_own_terms(client):
    def document(extension):
        return client.get(f"/doc/{FAUST}.{extension}?_profile=schema").text

    assert f"@prefix film: <{FILM}>" in document("ttl") and "film:year" in document("ttl")
    assert "<film:year" in document("rdf")
    assert json.loads(document("jsonld"))["@context"]["film"] == str(FILM)


def providers(creation):
    return creation.xpath("*[local-name()='recordSource']/*[local-name()='provider']/text()")


def test_a_films_efg_names_its_archives_and_has_its_videos(client, tmp_path):
    document = client.get(f"/doc/{FAUST}.xml").data
    (creation,) = etree.fromstring(document)
    assert sorted(providers(creation)) == [
        "Demo-Filmarchiv",
        "Demo-Filmbibliothek",
        "Demo-Filmmuseum",
    ]
    pages = [page.text for page in creation.iterfind("{*}avManifestation/{*}item/{*}isShownAt")]
    assert len(pages) == 5 and f"{BASE}demo/view/faust-film" in pages
    assert len(creation.findall("{*}title")) == len(creation.findall("{*}identifyingTitle")) == 1
    assert len(creation.findall("{*}relNonAVCreation")) == 8
    (tmp_path / "faust.xml").write_bytes(document)
    assert reelgraph.validate(tmp_path / "faust.xml").ok


def test_a_film_without_a_video_names_the_archive_of_its_poster(archives):
    (creation,) = etree.fromstring(archives.get(EX.b, "application/xml", _profile="efg").data)
    assert providers(creation) == ["Archiv"]
