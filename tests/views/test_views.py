import pyoxigraph
import pytest
from pyoxigraph import RdfFormat
from rdflib import RDF, Literal, Namespace, URIRef
from rdflib.compare import isomorphic

from reelgraph import assets
from reelgraph.model.vocabulary import PREFIXES
from support import BASE, FAUST, FIXTURES, edm_xml, graph, poster, rdfxml, turtle

EX = Namespace("https://example.org/")
DC, EDM, FPR, RDAW, SKOS = (Namespace(PREFIXES[p]) for p in ("dc", "edm", "fpr", "rdaw", "skos"))
EVERY_ROW = FIXTURES / "every-row.dff-edm.ttl"
SYNTAXES = {
    "text/turtle": "turtle",
    "application/rdf+xml": "xml",
    "application/ld+json": "json-ld",
    "application/n-triples": "nt",
}


@pytest.mark.parametrize(("media_type", "syntax"), SYNTAXES.items())
def test_a_valid_record_comes_out_as_it_went_in(catalogue, media_type, syntax):
    original = graph(EVERY_ROW.read_text())
    quads = pyoxigraph.parse(path=EVERY_ROW)
    catalogue.load(pyoxigraph.serialize(quads, format=RdfFormat.from_media_type(media_type)))
    # A neighbour that says other things about the same work and director.
    catalogue.load(turtle(poster("p2", "work", work_title="Anders")), "neighbour")
    assert isomorphic(graph(catalogue.get(EX.object, media_type).text, syntax), original)


def test_the_sample_record_comes_out_as_it_went_in(catalogue, shared):
    path = shared / "samples/dff-edm/faust-poster.xml"
    catalogue.load(path)
    served = catalogue.view("https://www.filmportal.de/node/9000001")
    assert isomorphic(served, graph(path.read_bytes(), "xml"))


def test_the_views_of_the_demo_objects_add_up_to_the_demo(client):
    whole = graph(f"@base <{BASE}demo/> ." + (assets.DEMO / "catalogue.ttl").read_text())
    served = set()
    for cho in whole.subjects(RDF.type, EDM.ProvidedCHO):
        view = graph(client.get("/doc.ttl", query_string={"uri": cho}).text)
        assert {o for _, p, o in view if p.startswith(FPR)} == {cho}
        served |= set(view)
    assert served == set(whole)


def test_the_inferred_reference_is_queryable_but_not_in_the_record(catalogue):
    body = poster().replace("; dcterms:references :w1", "")
    catalogue.load(turtle(body))
    inferred = (f"<{EX.p1}>", f"<{PREFIXES['dcterms']}references>", f"<{EX.w1}>")
    assert inferred in catalogue.triples()
    assert isomorphic(catalogue.view(EX.p1), graph(turtle(body)))


def test_an_aggregation_answers_with_its_record(catalogue):
    catalogue.load(turtle(poster()))
    assert isomorphic(catalogue.view(EX["p1-agg"]), catalogue.view(EX.p1))


def test_a_work_has_all_its_links_and_their_labels(catalogue):
    catalogue.load(turtle(poster("p1", title="Eins") + poster("p2", title="Zwei")))
    view = catalogue.view(EX.w1)
    assert set(view.objects(EX.w1, FPR.hasPoster)) == {EX.p1, EX.p2}
    assert view.value(EX.p2, DC.title) == Literal("Zwei", lang="de")
    assert view.value(EX.director, SKOS.prefLabel) == Literal("Regie", lang="de")
    assert (None, EDM.aggregatedCHO, None) not in view


def test_an_agent_has_its_links_and_their_labels(catalogue):
    catalogue.load(EVERY_ROW)
    view = catalogue.view(EX.sitter)
    assert set(view.predicates(EX.sitter, EX.object)) == {
        FPR.isDepictedIn,
        FPR.isSubjectOf,
        FPR.hasImage,
    }
    assert (EX.object, DC.title, Literal("Poster", lang="en")) in view


def test_a_work_delivered_alone_completes_the_object(catalogue):
    body = poster().partition(":w1 a rdac")[0]
    catalogue.load(turtle(body), "object")
    work = ':w1 a rdac:C10001 ; rdaw:P10223 "Allein"@de ; fpr:hasPoster :p1, :p9 ; rdaw:P10066 :d .'
    catalogue.load(turtle(work + ':d a edm:Agent ; skos:prefLabel "D"@de .'), "work")
    view = catalogue.view(EX.p1, _profile="dff-edm")
    assert view.value(EX.w1, RDAW.P10223) == Literal("Allein", lang="de")
    assert view.value(EX.d, SKOS.prefLabel) == Literal("D", lang="de")
    assert list(view.objects(EX.w1, FPR.hasPoster)) == [EX.p1]


def test_plain_edm_keeps_what_dff_edm_lacks(catalogue):
    record = rdfxml(edm_xml(inside="<dcterms:spatial>Łódź</dcterms:spatial>"))
    catalogue.load(record)
    assert isomorphic(catalogue.view(EX.o), graph(record, "xml"))


def test_faust_has_its_director(client):
    view = graph(client.get(f"/doc/{FAUST}.ttl").text)
    director = view.value(URIRef(f"https://www.filmportal.de/{FAUST}"), RDAW.P10066)
    assert "Murnau" in view.value(director, SKOS.prefLabel)
