import json

import pytest

from reelgraph.model import terms
from reelgraph.model.vocabulary import short_name
from reelgraph.profiles.registry import registry
from support import FAUST, FIXTURES, IN_COPYRIGHT, poster, read_record, turtle
from view_support import render

EX = "https://example.org/"


def nodes(text, context=()):
    """The view as {node: {term: values}}, in short names."""
    record = read_record(turtle(text))
    rendering = render(registry()["schema"], record, terms.graph_of(context), {})
    assert rendering.reasons == []

    def short(term):
        name = terms.text(term) if terms.is_literal(term) else short_name(term)
        return name.removeprefix("schema:").replace(EX, ":").replace("rdf:type", "a")

    found = {}
    for s, p, o in rendering.statements:
        found.setdefault(short(s), {}).setdefault(short(p), set()).add(short(o))
    return found


def test_a_poster_is_about_its_film_and_not_by_its_director():
    assert nodes(poster()) == {
        ":p1": {
            "a": {"ImageObject"},
            "name": {"Plakat"},
            "identifier": {"p1"},
            "genre": {"Plakat"},
            "about": {":w1"},
            "mentions": {":w1"},
            "url": {":p1-page"},
            "provider": {"Archiv"},
            "license": {IN_COPYRIGHT},
        },
        ":w1": {"a": {"Movie"}, "name": {"Der Film"}, "director": {":director"}},
        ":director": {"a": {"Person"}, "name": {"Regie"}},
    }


def test_files_rights_and_makers_of_an_object():
    found = nodes((FIXTURES / "every-row.dff-edm.ttl").read_text())
    expected = {
        "contentUrl": {":front.jpg"},
        "thumbnailUrl": {":small.jpg"},
        "encodingFormat": {"image/jpeg"},
        "license": {"http://creativecommons.org/licenses/by-sa/4.0/"},
        "copyrightHolder": {":artist", ":photographer"},
        "copyrightNotice": {"Alle Rechte vorbehalten", "Foto: Beispielarchiv"},
        "creator": {":artist", "Ein Atelier"},
        "funder": {":funder", "Ein Förderverein"},
        "about": {":cinema", ":sitter", ":town", ":work", ":other-work", "Werbung"},
    }
    assert {name: found[":object"][name] for name in expected} == expected
    assert found[":artist"] == {"name": {"Die Grafik"}}, "nothing says that this is a person"
    assert (found[":town"]["a"], found[":cinema"]["a"]) == ({"Place"}, {"DefinedTerm"})


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ('a edm:ProvidedCHO ; edm:type "VIDEO"', "VideoObject"),
        ('a edm:ProvidedCHO ; edm:type "SOUND"', "AudioObject"),
        ('a edm:ProvidedCHO ; edm:type "TEXT"', "TextObject"),
        ('a edm:ProvidedCHO ; edm:type "3D"', "https://schema.org/3DModel"),
        ("a edm:ProvidedCHO", "MediaObject"),
        ("a rdac:C10001", "Movie"),
        ('a edm:Agent ; edm:begin "1888"', "Thing"),
        ("a edm:Agent, foaf:Person", "Person"),
        ('a edm:Agent ; rdaGr2:dateOfBirth "1888"', "Person"),
        ('a edm:Agent ; rdaGr2:dateOfEstablishment "1917"', "Organization"),
        ('a edm:Agent, foaf:Organization ; rdaGr2:dateOfBirth "1917"', "Organization"),
        ("a edm:Place", "Place"),
        ("a skos:Concept", "DefinedTerm"),
        ("a edm:Event", "Event"),
        ("a dcmitype:Collection", "Collection"),
        ("a edm:TimeSpan", "Thing"),
    ],
)
def test_the_class_is_what_the_data_says(statement, expected):
    assert nodes(f":it {statement} .")[":it"]["a"] == {expected}


def test_a_director_is_a_person_with_dates_of_birth_and_death():
    directs = (f"<{EX}film>", "<http://rdaregistry.info/Elements/w/P10066>", f"<{EX}it>")
    agent = ':it a edm:Agent ; edm:begin "1888-12-28" ; edm:end "1931" ; fpr:isCreatorOf :sketch .'
    assert nodes(agent, [directs]) == {
        ":it": {"a": {"Person"}, "birthDate": {"1888-12-28"}, "deathDate": {"1931"}},
        ":sketch": {"a": {"CreativeWork"}, "creator": {":it"}},
    }


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ('a rdac:C10001 ; rdaw:P10219 "1926"', {"dateCreated": {"1926"}}),
        ('a rdac:C10001 ; rdaw:P10219 "1925/1926"', {"temporal": {"1925/1926"}}),
        ('a rdac:C10001 ; rdaw:P10219 "ca. 1926"', {"temporal": {"ca. 1926"}}),
        ('a edm:ProvidedCHO ; dcterms:issued "12.03.1927"', {"datePublished": {"1927-03-12"}}),
        ('a edm:ProvidedCHO ; dcterms:created "1927-02-30"', {"temporal": {"1927-02-30"}}),
        ('a edm:ProvidedCHO ; dcterms:created "1925/1926"', {"temporal": {"1925/1926"}}),
        ('a edm:ProvidedCHO ; dc:date :t . :t skos:prefLabel "Herbst"', {"temporal": {"Herbst"}}),
        ("a edm:ProvidedCHO ; dcterms:created :undescribed", {}),
        ('a edm:Event ; dc:date "1926"', {"startDate": {"1926"}, "endDate": {"1926"}}),
        ('a edm:Agent, foaf:Person ; edm:begin "1888?"', {}),
        ('a edm:Agent, foaf:Organization ; edm:begin "1917"', {"foundingDate": {"1917"}}),
        (
            'a edm:Event ; edm:occurredAt "1926-10/1927"',
            {"startDate": {"1926-10"}, "endDate": {"1927"}},
        ),
    ],
)
def test_only_one_certain_date_is_a_date(statement, expected):
    found = nodes(f":it {statement} .")[":it"]
    assert {name: values for name, values in found.items() if name != "a"} == expected


def test_a_film_of_the_demo(client):
    graph = json.loads(client.get(f"/doc/{FAUST}.jsonld?_profile=schema").text)["@graph"]
    film, by_id = graph[0], {node["@id"]: node for node in graph}

    def classes(name):
        links = film[f"schema:{name}"]
        links = links if isinstance(links, list) else [links]
        assert all("schema:name" in by_id[link["@id"]] for link in links)
        return [by_id[link["@id"]]["@type"].removeprefix("schema:") for link in links]

    assert (film["@type"], film["schema:name"]) == ("schema:Movie", "Faust")
    assert classes("director") == ["Person"]
    assert classes("countryOfOrigin") == ["Country"]
    assert classes("trailer") == ["VideoObject"] * 2
    assert classes("image") == ["ImageObject"] * 4
    assert classes("encoding") == ["VideoObject"]
