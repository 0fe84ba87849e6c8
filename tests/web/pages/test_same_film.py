"""One film in several archives. The records are model-written."""

import pytest
from lxml import html

from support import IN_COPYRIGHT, Catalogue, poster, turtle

EX = "https://example.org/"
SAME_AS = "<http://www.w3.org/2002/07/owl#sameAs>"


def video(name, title, archive, more=""):
    return f"""
    :{name}-agg a ore:Aggregation ; edm:aggregatedCHO :{name} ; edm:isShownAt :{name}-page ;
        edm:dataProvider "{archive}" ; edm:provider "Portal" ; edm:rights <{IN_COPYRIGHT}> .
    :{name} a edm:ProvidedCHO ; dc:title "{title}"@en ; dc:type "Film" ; edm:type "VIDEO" . {more}
    """


def found(catalogue, **query):
    answer = catalogue.client.get(
        "/search", query_string=query | {"_mediatype": "application/json"}
    )
    return [result["uri"].removeprefix(EX) for result in answer.json["results"]]


def texts(catalogue, name, path):
    page = html.fromstring(catalogue.get(EX + name, accept="text/html").text)
    return sorted(" ".join(each.text_content().split()) for each in page.xpath(path))


@pytest.fixture
def archives(tmp_path):
    catalogue = Catalogue(tmp_path)
    catalogue.load(
        turtle(poster("p1", "w1", "Aushang", "Nachtzug", ':w1 rdaw:P10219 "1929" .')), dataset="a"
    )
    second = """:w2 a rdac:C10001 ; rdaw:P10223 "Night train"@en ; fpr:hasFilm :v2 ;
        rdaw:P10066 :d2 .
        :d2 a edm:Agent ; skos:prefLabel "Regie"@en ."""
    catalogue.load(turtle(video("v2", "Night train", "Second", second)), dataset="b")
    catalogue.load(turtle(video("v3", "Nachtzug (reel 1)", "Third")), dataset="c")
    return catalogue


def test_linked_descriptions_are_one_film_until_the_links_are_removed(archives):
    def state():
        shelves = "//*[contains(@class, 'shelf')]//li//strong"
        return (
            [found(archives, q=q) for q in ("nachtzug", "night train", "night train 1929")],
            found(archives, q="regie", kind="agent"),
            [texts(archives, name, shelves) for name in ("w1", "w2", "v3", "d2")],
        )

    apart = state()
    assert apart[0] == [["w1", "v3"], ["w2"], []]
    # Against the direction of the links, and through an authority that nothing describes.
    links = f"""<{EX}w2> {SAME_AS} <{EX}w1> , <http://www.wikidata.org/entity/Q1> .
        <{EX}v3> {SAME_AS} <http://www.wikidata.org/entity/Q1> .
        <{EX}d2> {SAME_AS} <{EX}director> ."""
    archives.load(links, name="links.ttl", dataset="links")

    searches, people, shelves = state()
    assert searches == [["v3"]] * 3
    assert len(people) == 1
    assert shelves[0] == shelves[1] == ["Aushang", "Nachtzug", "Night train"]
    assert shelves[2] == ["Aushang", "Night train"]
    assert len(shelves[3]) == 1
    assert "Night train" in archives.get(EX + "w2", _profile="schema").text
    for name in ("w1", "w2", "v3"):
        assert texts(archives, name, "//p[@class='kind'] | //h1") == ["Film", "Nachtzug 1929"]
    assert found(archives, q="Q1") == ["v3"]
    assert found(archives, q="nachtzug", provider="Third") == ["v3"]
    assert texts(archives, "w2", "//*[@id='same']//li") == [EX + "v3", EX + "w1"]

    archives.remove(dataset="links")
    assert state() == apart
    assert texts(archives, "w2", "//*[@id='same']") == []


def test_a_placeholder_that_many_share_joins_nobody(tmp_path):
    catalogue = Catalogue(tmp_path)
    person = ':a{0} a edm:Agent ; skos:prefLabel "Person {0}" ; {1} <https://d-nb.info/gnd/> .'
    catalogue.load(turtle("\n".join(person.format(n, SAME_AS) for n in range(51))))
    assert found(catalogue, q="person 7") == ["a7"]
    assert found(catalogue, q="person 8") == ["a8"]
