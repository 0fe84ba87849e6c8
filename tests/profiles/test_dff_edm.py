"""The views from the hub to DFF-EDM. The fixtures are model-written."""

from dataclasses import replace

import pytest

import reelgraph
from reelgraph.model import terms
from reelgraph.profiles.registry import registry
from support import FIXTURES, IN_COPYRIGHT, graph, read_record, turtle
from view_support import render

CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
RECORD = f"""
    :a a ore:Aggregation ; edm:aggregatedCHO :o ; edm:isShownAt :page ; edm:dataProvider "Archiv" ;
        edm:provider "Portal" ; edm:rights <{IN_COPYRIGHT}> .
    :page a edm:WebResource ; edm:rights <{CC0}> .
    :o a edm:ProvidedCHO ; dc:identifier "1" ; dc:title "Titel" ; dc:type "Foto" ;
        edm:type "IMAGE" .
"""
AGENT = ':x a edm:Agent ; skos:prefLabel "X"'
WORK = ':w a rdac:C10001 ; rdaw:P10223 "Film"@de'


def rendered(body, profile="edm"):
    """As if the statements were what another profile had lifted, unless that is DFF-EDM."""
    record = read_record(turtle(body), profile="edm")
    return render(registry()["dff-edm"], replace(record, profile=profile), {}, {})


def exported(body, profile="edm"):
    rendering = rendered(body, profile)
    assert rendering.reasons == []
    return set(graph(terms.to_ntriples(rendering.statements), "nt"))


def triples(body):
    return set(graph(turtle(body)))


def test_a_record_with_every_property_of_edm_gives_valid_dff_edm(tmp_path):
    assert reelgraph.convert(FIXTURES / "every-row.edm.ttl", to="dff-edm", out=tmp_path).ok
    assert reelgraph.validate(tmp_path, profile="dff-edm").as_json()["valid"] == 1


def test_hub_statements_that_are_valid_dff_edm_stay_as_they_are():
    body = (FIXTURES / "every-row.dff-edm.ttl").read_text().replace("^^xsd:integer", "")
    assert exported(body) == triples(body)


@pytest.mark.parametrize(
    ("given", "written"),
    [
        (':o dc:date "14.10.1926", "1930", "n/a" .', ':o dc:date "1926-10-14" .'),
        (':o dcterms:created "um 1920" .', ':o dc:description "um 1920" .'),
        (':o dcterms:created "1925-1926" .', ':o dcterms:created "1925/1926" .'),
        (':o dc:date "unbekannt" ; dcterms:issued "1927" .', ':o dc:date "1927" .'),
        (':o dc:date "1930" ; dcterms:issued "1927" .', ':o dc:date "1927" .'),
        (
            ':o dc:date :t . :t a edm:TimeSpan ; edm:begin "1920" ; edm:end "1929" .',
            ':o dc:date "1920/1929" .',
        ),
        (
            ':o dc:date :t . :t skos:prefLabel "1926?" ; edm:begin "1926" ; edm:end "1926" .',
            ':o dc:description "1926?" .',
        ),
        (':o dc:language "ger", "English", "zxx" .', ':o dc:language "de", "en" .'),
        (":o dc:language <http://lexvo.org/id/iso639-3/pol> .", ':o dc:language "pl" .'),
        (':o dcterms:alternative "Anders"@de .', ':o dc:title "Anders"@de .'),
        (':o dcterms:tableOfContents "Inhalt" .', ':o dc:description "Inhalt" .'),
        (':o dc:publisher "Verlag" .', ':o dc:contributor "Verlag" .'),
        (':o dc:identifier "2", "https://example.org/id" .', ":o dcterms:identifier :id ."),
        (':o dc:type "Zeichnung" ; dc:format "Papier" ; dcterms:extent "A4" .', ""),
        (':o dcterms:references "Ein Buch", :book .', ""),
        (":o dc:creator :x .", ':o dc:creator "https://example.org/x" .'),
        (':o dc:creator :x . :x a edm:Agent ; foaf:name "X" .', f":o dc:creator :x . {AGENT} ."),
        (':o dc:creator :x . :x rdfs:label "X" .', f":o dc:creator :x . {AGENT} ."),
        (':o dc:creator :x . :x a foaf:Person ; foaf:name "X" .', f":o dc:creator :x . {AGENT} ."),
        (
            ':o dcterms:spatial :p . :p rdfs:label "Kiel" .',
            ':o dc:subject :p . :p a edm:Place ; skos:prefLabel "Kiel" .',
        ),
        (
            ':o dc:contributor :x, :y . :x rdfs:label "Kamera" . :y rdfs:label "Kamera" .',
            ':o dc:contributor "https://example.org/x", "https://example.org/y" .',
        ),
        (':o dc:identifier "0" . :a edm:provider "Anderes Portal" .', ""),
        (':o dc:creator :x . :x a skos:Concept ; skos:altLabel "X" .', ':o dc:creator "X" .'),
        (
            ':o dcterms:temporal :t . :t a edm:TimeSpan ; skos:prefLabel "Barock"@de .',
            ':o dc:subject "Barock"@de .',
        ),
        (
            ':o dcterms:spatial :p . :p a edm:Place ; skos:prefLabel "A"@de, "B"@de, "C"@en .',
            ':o dc:subject :p . :p a edm:Place ; skos:prefLabel "A"@de, "C"@en .',
        ),
        (
            f':o dc:creator :x . {AGENT}@de, "A"@en ; rdaGr2:dateOfBirth "2.1.1900" .',
            f':o dc:creator :x . {AGENT}@de ; edm:begin "1900-01-02" .',
        ),
        (f":o edm:hasMet :x . {AGENT} .", ""),
        (f"{WORK} ; fpr:hasTrailer :o .", f"{WORK} ; fpr:hasImage :o ."),
        (f"{WORK} ; fpr:hasPoster :o, :another .", f"{WORK} ; fpr:hasPoster :o ."),
        (":o dcterms:references :w . :w a rdac:C10001 ; fpr:hasPoster :o .", ""),
        (
            ":a edm:isShownAt :q .",
            f":a edm:hasView :q . :q a edm:WebResource ; edm:rights <{IN_COPYRIGHT}> .",
        ),
        (':a dc:rights "Archiv" .', ':page dc:rights "Archiv" .'),
        (':a dc:rights "Archiv" . :page dc:rights "Foto" .', ':page dc:rights "Foto" .'),
        (
            ':page dc:format "JPEG", "s/w" ; ebucore:hasMimeType "image/jpeg" .',
            ':page dc:format "image/jpeg" .',
        ),
    ],
)
def test_a_value_is_fitted_or_left_and_does_not_cost_the_record(given, written):
    assert exported(RECORD + given) == triples(RECORD + written)


def test_a_named_concept_is_preferred_as_the_one_type():
    concept = ':o dc:type :c . :c a skos:Concept ; skos:prefLabel "Plakat"@de .'
    expected = RECORD.replace('dc:type "Foto" ;', "") + concept
    assert exported(RECORD + concept + ":o dc:type :b .") == triples(expected)


def test_the_media_type_stands_in_for_a_missing_type():
    assert exported(RECORD.replace('dc:type "Foto" ;', "")) == triples(
        RECORD.replace("Foto", "IMAGE")
    )


def test_the_iri_stands_in_for_a_missing_identifier():
    expected = RECORD.replace('"1"', '"https://example.org/o"')
    assert exported(RECORD.replace('dc:identifier "1" ;', "")) == triples(expected)


def test_a_licence_gives_the_statement_that_it_inherits_from():
    body = RECORD.replace(f"<{IN_COPYRIGHT}>", ":licence").replace(f"; edm:rights <{CC0}>", "")
    body += f":licence a cc:License ; odrl:inheritFrom <{IN_COPYRIGHT}> ."
    assert exported(body) == triples(RECORD.replace(CC0, IN_COPYRIGHT))


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("dc:title", "dc:description", "object-title-missing"),
        ("IMAGE", "3D", "object-media-type-not-listed"),
        (CC0, "https://example.org/terms", "web-resource-rights-not-listed"),
    ],
)
def test_a_mandatory_value_is_not_made_up(old, new, rule):
    reasons = rendered(RECORD.replace(old, new)).reasons
    assert [reason.rule[0] for reason in reasons] == [f"dff-edm:{rule}"]


def test_a_lifted_work_has_one_title_date_and_category():
    kept = f"""{WORK} ; rdaw:P10004 :c ; rdaw:P10066 :x ; fpr:hasPoster :p, :q . {AGENT} .
        :c a skos:Concept ; skos:prefLabel "Spielfilm" ."""
    more = """:w rdaw:P10223 "A Film"@en ; rdaw:P10219 "1940-1948", "1950", "n/a" ;
        rdaw:P10004 :d ; rdaw:P10066 :unknown ; rdaw:P10218 "Land" ."""
    assert exported(kept + more) == triples(kept + ':w rdaw:P10219 "1940/1948" .')


def test_a_lifted_agent_has_one_name_and_iso_dates():
    given = (
        f'{AGENT}@en, "Y"@fr ; edm:begin "1888-12-00" ; edm:end "ca. 1931" ; owl:sameAs :y, "Y".'
    )
    assert exported(given) == triples(f'{AGENT}@en ; edm:begin "1888-12" ; owl:sameAs :y .')


def test_a_work_that_came_alone_keeps_all_it_says_of_its_director():
    body = f'{WORK} ; rdaw:P10066 :x . {AGENT} ; edm:begin "1888" ; owl:sameAs :y .'
    assert exported(body, "dff-edm") == triples(body)
