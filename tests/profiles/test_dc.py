import pytest
from lxml import etree

from reelgraph.formats.oai_dc.writer import write_oai_dc
from reelgraph.model import terms
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from support import FAUST, FIXTURES, IN_COPYRIGHT, poster, read, read_record, turtle
from view_support import render

EX = "https://example.org/"
LANG = "{http://www.w3.org/XML/1998/namespace}lang"
FILM = """:w1 rdaw:P10219 "1925/1926" ; rdaw:P10218 :country ; rdaw:P10004 :feature .
    :country a edm:Place ; skos:prefLabel "Deutschland"@de .
    :feature a skos:Concept ; skos:prefLabel "Spielfilm"@de ."""


def written(record):
    rendering = render(registry()["dc"], record, {}, {})
    assert rendering.reasons == []
    assert {s for s, _, _ in rendering.statements} == {record.subject}
    return etree.fromstring(write_oai_dc(rendering.statements, record.subject))


def by_name(root):
    found = {}
    for element in root:
        language = f"@{element.get(LANG)}" if element.get(LANG) else ""
        found.setdefault(etree.QName(element).localname, []).append(element.text + language)
    return found


def elements(body):
    return by_name(written(read_record(turtle(body))))


def test_a_poster_names_its_film_and_takes_nothing_else_from_it():
    assert elements(poster(more=FILM)) == {
        "title": ["Plakat@de"],
        "publisher": ["Archiv@de"],
        "type": ["Plakat@de", "Image"],
        "identifier": [EX + "p1", "p1", EX + "p1-page"],
        "relation": ["Der Film@de"],
        "rights": [IN_COPYRIGHT],
    }


def test_the_film_itself_has_the_director_date_and_country_of_the_work():
    found = elements(poster(more=FILM).replace("hasPoster", "hasFilm").replace("IMAGE", "VIDEO"))
    assert (found["creator"], found["date"], found["coverage"]) == (
        ["Regie@de"],
        ["1925/1926"],
        ["Deutschland@de"],
    )


def test_a_work():
    work = ':w1 a rdac:C10001 ; rdaw:P10223 "Der Film"@de ; rdaw:P10066 :x ; fpr:hasPoster :p1 .'
    assert elements(work + FILM) == {
        "title": ["Der Film@de"],
        "creator": [EX + "x"],
        "date": ["1925/1926"],
        "type": ["Spielfilm@de", "MovingImage"],
        "identifier": [EX + "w1"],
        "relation": [EX + "p1"],
        "coverage": ["Deutschland@de"],
    }


def test_an_edm_record_fills_all_fifteen_elements_with_text():
    found = by_name(written(read_record((FIXTURES / "every-row.edm.ttl").read_bytes())))
    assert len(found) == 15
    assert found["creator"] == ["Ein Atelier@de", "Die Grafik@de"]
    assert found["source"] == ["Werbemappe@de", EX + "still"]
    assert "007" in found["identifier"]
    assert "2020-05-04" not in found["date"], "that is the date of the aggregation"


def test_addresses_stay_addresses_although_they_have_a_label():
    found = elements(poster(more=f':p1-page dc:title "Seite" . <{IN_COPYRIGHT}> dc:title "InC" .'))
    assert EX + "p1-page" in found["identifier"]
    assert found["rights"] == [IN_COPYRIGHT]


def test_a_licence_of_the_record_is_given_as_the_statement_it_is_based_on():
    licence = f":licence a cc:License ; odrl:inheritFrom <{IN_COPYRIGHT}> ."
    body = poster().replace(f"<{IN_COPYRIGHT}>", ":licence") + licence
    assert elements(body)["rights"] == [IN_COPYRIGHT]


@pytest.mark.parametrize(
    "statement",
    [
        "a edm:ProvidedCHO",
        "a rdac:C10001",
        "a edm:Agent",
        "a edm:Place",
        "a skos:Concept",
        "a edm:TimeSpan",
        "a edm:Event",
        "a dcmitype:Collection",
        "a ore:Aggregation",
        "a edm:WebResource",
        ':unknown "value"',
    ],
)
def test_a_record_of_any_kind_has_it_however_little_it_says(statement):
    assert elements(f":it {statement} .")["identifier"] == [EX + "it"]


def test_the_writer_keeps_to_what_xml_and_the_schema_allow():
    it = f"<{EX}it>"
    statements = [
        (it, term("dc:title"), terms.literal("A & <B>\x0b", "ar--rtl")),
        (it, term("dc:audience"), '"No element of the fifteen"'),
        (f"<{EX}other>", term("dc:title"), '"Another subject"'),
    ]
    root = etree.fromstring(write_oai_dc(statements, it))
    assert by_name(root) == {"title": ["A & <B>\ufffd@ar"]}


def test_what_is_written_passes_the_xsd(shared):
    schema = etree.XMLSchema(file=str(shared / "schemas/oai-pmh/oai_dc.xsd"))
    paths = [*FIXTURES.glob("every-row.*.ttl"), *shared.glob("samples/edm/provider/*/*.xml")]
    assert len(paths) > 30
    for path in paths:
        for record in read(path.read_bytes()):
            schema.assertValid(written(record))


def test_the_site_serves_it_as_xml(client):
    response = client.get(f"/doc/{FAUST}.xml?_profile=dc")
    found = by_name(etree.fromstring(response.data))
    assert found["title"] == ["Faust@de"]
    assert found["identifier"][0] == f"https://www.filmportal.de/{FAUST}"
