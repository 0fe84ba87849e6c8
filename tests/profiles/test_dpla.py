import json
import re

import pytest
import rdflib

import reelgraph
import view_support
from reelgraph.formats.rdfxml_writer import write_rdfxml
from reelgraph.formats.writers import write_jsonld
from reelgraph.mapping.forms import EDTF
from reelgraph.model import terms
from reelgraph.model.vocabulary import PROVIDED_CHO, TYPE, term
from reelgraph.profiles.registry import registry
from support import BASE, FIXTURES, IN_COPYRIGHT, ROOT, poster, read_record, statements, turtle
from view_support import at, record_view, render

DPLA = registry()["dpla"]
AAT = "http://vocab.getty.edu/aat/"
DCMI = "http://purl.org/dc/dcmitype/"
EX = "https://example.org/"
RESPONSE = FIXTURES / "api-response.dpla.json"


def every_row(token="dpla"):
    return read_record((FIXTURES / f"every-row.{token}.ttl").read_text())


def written(record, token="dpla"):
    return view_support.written(record, token)


def from_hub(more="", body=None):
    return written(read_record(turtle(body or poster(more=more))))


def feed(more=""):
    """A record as hubs deliver it, with text where MAP 5 wants references."""
    return read_record(
        turtle(f"""
        :p1-agg a ore:Aggregation ; edm:aggregatedCHO :p1 ; edm:isShownAt :page ;
            edm:dataProvider "Archive" ; edm:provider :hub ; edm:rights <{IN_COPYRIGHT}> .
        :p1 a dpla:SourceResource ; dcterms:title "Title" . {more}""")
    )


def test_every_row_goes_in_and_comes_out_unchanged():
    record = every_row()
    assert (record.profile, record.findings) == ("dpla", [])
    assert set(record_view(DPLA, record)) == statements(record)


@pytest.mark.parametrize("write", [write_jsonld, lambda view: write_rdfxml(view, DPLA.layout)])
def test_what_is_written_is_read_again(write):
    record = every_row()
    again = read_record(write(record_view(DPLA, record)))
    assert (again.profile, again.findings, again.graph) == ("dpla", [], record.graph)


def test_the_spellings_of_the_tables_are_repaired():
    record = feed("""
        :p1 dcterms:rightsholder "Estate" ; dcterms:spatial :town .
        :town a dpla:Place ; dpla:City "Bangor" .
        :page a edm:WebResource ; dcterms:isReferencedby :manifest ;
            <http://rdfs.org/sioc/serviceshas_Service> :service .""")
    assert len([f for f in record.findings if f.rule.name == "spelling"]) == 5
    assert at(record.graph, "dcterms:spatial dpla:city") == ["Bangor"]
    assert at(record.graph, "svcs:has_service", "page") == [EX + "service"]


def test_a_feed_with_text_for_references_is_faulted_and_written_with_nodes():
    record = feed(
        ':p1 dcterms:creator "Berry" ; dcterms:language "Spanish" ; dcterms:type "sound" .'
    )
    assert "dpla:object-creator-range" in {f.rule.name for f in record.violations}
    view = written(record)
    assert at(view, "dcterms:creator dpla:providedLabel") == ["Berry"]
    assert at(view, "dcterms:language") == ["http://lexvo.org/id/iso639-3/spa"]
    assert at(view, "dcterms:type") == [DCMI + "Sound"]
    assert at(record.lifted, "dc:language") + at(record.lifted, "edm:type") == ["es", "SOUND"]


def test_nodes_without_a_class_get_that_of_their_row():
    record = feed("""
        :p1 dcterms:creator [ dpla:providedLabel "Berry" ] ; dc:date [ edm:begin "1926" ] ;
            dcterms:spatial [ dpla:state "Maine" ; dpla:city "Bangor" ] .""")
    for graph in (written(record), record.hub_graph()):
        for link, cls in (("dcterms:creator", "edm:Agent"), ("dcterms:spatial", "edm:Place")):
            assert at(graph, f"{link} rdf:type") == [terms.text(term(cls))]
    assert at(record.hub_graph(), "dcterms:spatial skos:prefLabel") == ["Bangor"]
    assert at(written(record), "dc:date skos:prefLabel") == ["1926/"]


def test_a_geometry_keeps_its_coordinates():
    geojson = "https://purl.org/geojson/vocab#"
    record = feed(f"""
        :p1 dcterms:spatial :town .
        :town a edm:Place ; <{geojson}geometry> [ <{geojson}coordinates> (-68.77 44.8) ] .""")
    path = f"dcterms:spatial <{geojson}geometry> <{geojson}coordinates> rdf:rest rdf:first"
    assert at(written(record), path) == ["44.8"]


def test_every_row_reaches_edm():
    view = written(every_row(), "edm")
    expected = {
        "dc:creator skos:prefLabel": ["Designer, Dana"],
        "dc:contributor skos:prefLabel": ["The Print Shop"],
        "dc:language": ["en"],
        "dc:rights": ["The artist's estate"],
        "dc:type": ["StillImage", AAT + "300027221"],
        "dcterms:isPartOf": ["Film advertising", EX + "collection"],
        "dcterms:replaces": ["First printing"],
        "edm:type": ["IMAGE"],
    }
    assert {path: at(view, path, "object") for path in expected} == expected
    assert at(view, "edm:intermediateProvider", "aggregation") == [EX + "network"]
    assert EX + "small.jpg" in at(view, "edm:hasView", "aggregation")


@pytest.mark.parametrize(
    ("types", "medium"),
    [
        ("dcmitype:MovingImage, dcmitype:Image", ["VIDEO"]),
        ("dcmitype:Text", ["TEXT"]),
        ("dcmitype:PhysicalObject", []),
    ],
)
def test_the_medium_follows_from_the_type_or_stays_missing(types, medium):
    assert at(feed(f":p1 dcterms:type {types} .").lifted, "edm:type") == medium


def test_the_preview_is_the_hubs_thumbnail_and_back():
    assert at(feed(":p1-agg edm:preview :t .").lifted, "edm:object", "p1-agg") == [EX + "t"]
    assert at(from_hub(":p1-agg edm:object :t ."), "edm:preview", "p1-agg") == [EX + "t"]
    assert at(written(feed(":p1-agg edm:object :big .")), "edm:preview", "p1-agg") == []


def test_a_poster_names_its_film_and_the_director_did_not_make_it():
    view = from_hub(':w1 rdaw:P10219 "1926" .')
    assert at(view, "dc:relation") == ["Der Film (1926, director: Regie)", EX + "w1"]
    assert at(view, "rdfs:label", "w1") == ["Der Film"]
    assert at(view, "dcterms:creator") + at(view, "dcterms:contributor") + at(view, "dc:date") == []
    assert at(view, "edm:hasType") == [AAT + "300027221"]
    assert at(view, "edm:hasType skos:prefLabel") == ["posters"]
    assert at(view, "dc:format dpla:providedLabel") == ["Plakat"]
    assert at(view, "dcterms:type") == [DCMI + "Image"]


def test_the_film_itself_has_its_director_and_date():
    body = poster(more=':w1 rdaw:P10219 "1926" .').replace("hasPoster", "hasFilm")
    view = from_hub(body=body.replace("IMAGE", "VIDEO").replace("Plakat", "Kopie"))
    assert at(view, "dcterms:creator skos:prefLabel") == ["Regie"]
    assert at(view, "dc:date skos:prefLabel") == ["1926"]
    assert at(view, "edm:hasType") == [AAT + "300136900"]
    assert at(view, "dcterms:type") == [DCMI + "MovingImage"]


@pytest.mark.parametrize(
    ("value", "display", "begin", "end"),
    [
        ('"ca. 1810"', ["1810~"], ["1810"], ["1810"]),
        ('"1925/1926"', ["1925/1926"], ["1925"], ["1926"]),
        ('"03/04/1927"', [], [], []),
        ('[ a edm:TimeSpan ; skos:prefLabel "1920er"@de ]', ["1920/1929"], ["1920"], ["1929"]),
        (
            '[ a edm:TimeSpan ; skos:prefLabel "Stummfilmzeit" ; edm:end "1929" ]',
            ["/1929"],
            [],
            ["1929"],
        ),
    ],
)
def test_dates_get_edtf_and_keep_their_wording(value, display, begin, end):
    view = from_hub(f":p1 dcterms:temporal {value} .")
    parts = ("skos:prefLabel", "edm:begin", "edm:end")
    assert [at(view, f"dcterms:temporal {part}") for part in parts] == [display, begin, end]
    assert len(at(view, "dcterms:temporal dpla:providedLabel")) == 1


def test_subjects_go_to_the_row_of_their_class():
    view = written(every_row("dff-edm"))
    assert at(view, "dcterms:spatial", "object") == [EX + "town"]
    assert at(view, "dcterms:subject skos:exactMatch", "object") == [
        EX + "other-work",
        EX + "sitter",
    ]
    assert at(view, "dc:format skos:prefLabel", "object") == ["poster"]
    assert at(view, "dc:format dpla:providedLabel", "object") == ["Plakat"]


def test_rights_texts_become_the_note_of_their_statement():
    view = written(every_row("edm"))
    notes = at(view, "edm:rights skos:note", "aggregation")
    assert notes == ["Alle Rechte vorbehalten | Beispielarchiv, Sammlung Werbung"]
    assert at(view, "edm:rights skos:note", "front.jpg") == ["Foto: Beispielarchiv"]
    assert term("dc:rights") not in {p for pairs in view.values() for p, _ in pairs}


def test_surplus_values_do_not_cost_the_record():
    view = from_hub("""
        :p1-agg edm:isShownAt :second ; edm:provider "Zweites Portal" .
        :p1 dc:creator :a ; dc:language "Rotwelsch, teils" ; dc:subject "1926", 1926 ;
            dcterms:rightsHolder :w1 .
        :a a edm:Agent ; skos:prefLabel "A"@de, "B"@fr, "C"@en ; skos:note "x", "y", :link .""")
    assert at(view, "edm:hasView", "p1-agg") == [EX + "second"]
    assert at(view, "dcterms:creator skos:prefLabel") == ["C"]
    assert at(view, "dcterms:language dpla:providedLabel") == ["Rotwelsch, teils"]


def test_a_record_without_a_page_is_left_out_for_that_reason():
    record = read_record(turtle(poster().replace("isShownAt", "isShownBy")))
    reasons = render(DPLA, record, {}, {}).reasons
    assert [f.rule.name for f in reasons] == ["dpla:aggregation-shown-at-missing"]


def test_the_original_record_leads_to_the_kept_file_unless_the_record_names_one(catalogue):
    catalogue.load([RESPONSE])
    link = rdflib.URIRef(terms.text(term("dpla:originalRecord")))
    kept, own = (
        catalogue.view(f"{EX}items/{n}").value(rdflib.URIRef(f"{EX}items/{n}"), link)
        for n in (1, 2)
    )
    assert str(own) == EX + "original.xml"
    response = catalogue.client.get(kept.removeprefix(BASE[:-1]), follow_redirects=True)
    assert response.data == RESPONSE.read_bytes()


def test_each_context_class_has_a_view(catalogue):
    catalogue.load([FIXTURES / "every-row.dpla.ttl"])
    own = every_row().graph
    for name in ("artist", "collection", "cinemas", "autumn", "neighbourhood"):
        view = catalogue.view(EX + name, _profile="dpla")
        found = sorted(p.n3() for p in view.predicates(rdflib.URIRef(EX + name)))
        assert found == [p for p, _ in own[f"<{EX}{name}>"]], name


def test_shapes_and_queries_agree_on_subtypes_and_edtf():
    shapes, folder = DPLA.shapes.read_text(), ROOT / "queries" / "dpla"
    subtypes = set(re.findall(r"aat:\d+", shapes))
    assert len(subtypes) == 41
    assert set(re.findall(r"aat:\d+", (folder / "subtypes.rq").read_text())) == subtypes
    pattern = re.search(r':EDTF a .*\n *sh:pattern (".*") \.', shapes)[1]
    assert json.loads(pattern) == EDTF


def test_real_records_load_resolve_and_convert(catalogue, shared):
    report = catalogue.load(shared / "samples/dpla")
    assert (report["records"], report["errors"]) == (14, [])
    triples = catalogue.triples()
    objects = {s for s, p, o in triples if (p, o) == (TYPE, PROVIDED_CHO)}
    assert len(objects & {s for s, p, _ in triples if p == term("dc:title")}) == 14
    for subject in objects:
        assert "dpla:SourceResource" in catalogue.get(subject[1:-1]).text

    out = catalogue.folder / "out"
    reelgraph.export(profile="dpla", out=out, data=catalogue.data)
    report = json.loads((out / "report.json").read_text())
    reasons = [[reason["rule"] for reason in row["reasons"]] for row in report["left_out"]]
    assert len(report["exported"]) == 2
    assert reasons == [["dpla:aggregation-rights-missing"]] * 12
