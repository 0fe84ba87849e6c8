"""The EDM views. The fixtures are model-written."""

import pytest
from pyoxigraph import RdfFormat, parse
from rdflib import RDF, Literal, Namespace
from rdflib.compare import isomorphic

import reelgraph
from reelgraph.model import terms
from reelgraph.model.vocabulary import PREFIXES, short_name
from reelgraph.profiles.registry import registry
from support import FIXTURES, IN_COPYRIGHT, graph, poster, read_record, turtle
from view_support import render

EX = Namespace("https://example.org/")
DC, DCTERMS, EDM, SKOS = (Namespace(PREFIXES[p]) for p in ("dc", "dcterms", "edm", "skos"))
RECORD = f"""
    :a a ore:Aggregation ; edm:aggregatedCHO :o ; edm:isShownAt :page ; edm:dataProvider "Archiv" ;
        edm:provider "Portal" ; edm:rights <{IN_COPYRIGHT}> .
    :page a edm:WebResource .
    :o a edm:ProvidedCHO ; dc:title "Titel" ; dc:type "Foto" ; edm:type "IMAGE" ; dc:subject :x .
"""
FILM = """
    :w1 rdaw:P10219 "1925/1926" ; rdaw:P10218 :land ; rdaw:P10066 :second ; rdaw:P10004 :feature .
    :land a edm:Place ; skos:prefLabel "Germany"@en, "Deutschland"@de .
    :second a edm:Agent ; skos:prefLabel "Zweite Regie" .
    :feature a skos:Concept ; skos:prefLabel "Spielfilm"@de .
"""


def rendered(body, profile="edm"):
    return render(registry()["edm"], read_record(turtle(body), profile=profile), {}, {})


def exported(body, profile="edm"):
    rendering = rendered(body, profile)
    assert rendering.reasons == []
    return graph(terms.to_ntriples(rendering.statements), "nt")


def test_a_valid_record_is_written_as_it_came_but_for_what_europeana_refuses(tmp_path):
    source = FIXTURES / "every-row.edm.ttl"
    assert reelgraph.convert(source, to="edm", out=tmp_path).ok
    (written,) = (tmp_path / "records").iterdir()
    # Unlike rdflib, this parser knows that a plain literal is an xsd:string.
    before, after = set(parse(path=source)), set(parse(path=written, format=RdfFormat.RDF_XML))
    assert [(q.predicate.value, q.object.value) for q in after - before] == [
        (str(DC.identifier), "007")
    ]
    gone = {short_name(str(q.predicate)) for q in before - after}
    assert {name for name in gone if not name.startswith("ebucore:")} == {
        *("dc:identifier", "dcterms:created", "dcterms:modified", "rdfs:seeAlso", "edm:preview"),
        *("edm:codecName", "edm:componentColor", "edm:hasColorSpace", "edm:spatialResolution"),
    }


def test_entities_that_nothing_links_to_are_kept():
    body = (
        RECORD + ':town a edm:Place ; dcterms:isPartOf :land . :land a edm:Place ; skos:note "n" .'
    )
    assert isomorphic(exported(body), graph(turtle(body)))


@pytest.mark.parametrize(
    ("given", "written"),
    [
        (':o dc:date "1926"^^xsd:gYear .', ':o dc:date "1926" .'),
        (':o dc:date "1810-01-01T00:00:00Z_1810-12-31T23:59:59Z" .', ':o dc:date "1810" .'),
        (":o dc:identifier :id .", ':o dc:identifier "https://example.org/id" .'),
        (':o edm:isSimilarTo "Bild"@de .', ':o dc:relation "Bild"@de .'),
        (":o edm:currentLocation :l, :m .", ":o edm:currentLocation :l ; edm:isRelatedTo :m ."),
        (':o edm:isRepresentationOf "Haus" .', ':o edm:isRelatedTo "Haus" .'),
        (':o dcterms:abstract "Kurz"@de .', ':o dc:description "Kurz"@de .'),
        (':o bibo:edition "2" .', ""),
        (':a edm:provider "Zweites Portal" ; edm:ugc "false" ; edm:hasView "kein Bild" .', ""),
        (":a edm:isShownAt :q .", ":a edm:hasView :q . :q a edm:WebResource ."),
        (':a edm:object "https://example.org/t" .', ":a edm:object :t . :t a edm:WebResource ."),
        (':page edm:rights "Frei"@de .', ':page dc:rights "Frei"@de .'),
        (':page ebucore:width "breit" ; ebucore:height 1, 2 ; edm:type "FILM" .', ""),
        (":page edm:isNextInSequence :m, :n .", ":page edm:isNextInSequence :m ."),
        (":page svcs:has_service :s . :s a svcs:Service .", ":page svcs:has_service :s ."),
        (':x a edm:Agent ; edm:begin "1900", "1901" .', ':x a edm:Agent ; edm:begin "1900" .'),
        (':x a edm:Agent ; edm:hasMet "Y" .', ':x a edm:Agent ; edm:isRelatedTo "Y" .'),
        (':x a edm:Agent, skos:Concept, foaf:Person ; skos:notation "1" .', ":x a edm:Agent ."),
        (":x a skos:Concept ; owl:sameAs :y .", ":x a skos:Concept ; skos:exactMatch :y ."),
        (
            ':x a edm:Place ; wgs84_pos:lat 52.50 ; wgs84_pos:long "13° O" .',
            ':x a edm:Place ; wgs84_pos:lat "52.50" .',
        ),
        (':x a edm:Event ; skos:prefLabel "Premiere" .', ':o dc:subject "Premiere" .'),
        (':x rdfs:label "Kino" .', ':x a skos:Concept ; skos:prefLabel "Kino" .'),
        (
            ':o dcterms:isPartOf :c . :c a dcmitype:Collection ; dcterms:title "Reihe"@de .',
            ':o dcterms:isPartOf :c, "Reihe"@de .',
        ),
        (
            ':x a edm:Agent ; skos:prefLabel "Z"@de, "A"@de .',
            ':x a edm:Agent ; skos:prefLabel "Z"@de ; skos:altLabel "A"@de .',
        ),
        (
            ':x a edm:Agent ; rdaGr2:dateOfBirth "1891"^^xsd:gYear ;rdaGr2:placeOfBirth "Z", "A" .',
            ':x a edm:Agent ; rdaGr2:dateOfBirth "1891" ; rdaGr2:placeOfBirth "Z" .',
        ),
        (':page ebucore:hasMimeType "text/html" .', ':page dc:format "text/html" .'),
        (":page rdfs:seeAlso :notes .", ""),
        (
            ':page rdfs:seeAlso :s . :s a edm:WebResource ; dcterms:conformsTo "TEI" .',
            ':page rdfs:seeAlso :s . :s a edm:WebResource ; dcterms:conformsTo "TEI" .',
        ),
        (
            ':o edm:isRelatedTo :p . :p a edm:Place ; skos:prefLabel "Kiel"@de .',
            ':o edm:isRelatedTo "Kiel"@de ; edm:hasMet :p .'
            ':p a edm:Place ; skos:prefLabel "Kiel"@de .',
        ),
        (":a edm:object <file:///D:/small.jpg> .", ""),
    ],
)
def test_a_value_that_does_not_fit_does_not_cost_the_record(given, written):
    assert set(exported(RECORD + given)) == set(graph(turtle(RECORD + written)))


@pytest.mark.parametrize(
    ("body", "rule"),
    [
        (RECORD.replace('edm:provider "Portal" ;', ""), "aggregation-provider-missing"),
        (RECORD.replace("IMAGE", "TEXT"), "object-language-missing"),
        (RECORD + ':o edm:type "VIDEO" .', "object-media-type-repeated"),
        # Dropping this would put the file under the aggregation's statement.
        (RECORD + ":page edm:rights :terms .", "rights-not-listed"),
    ],
)
def test_what_cannot_be_chosen_or_made_up_is_the_reason_for_leaving_out(body, rule):
    assert [reason.rule[0] for reason in rendered(body).reasons] == [f"edm:{rule}"]


def test_europeanas_enrichments_go_with_its_proxy():
    own = RECORD + ':x a skos:Concept ; skos:prefLabel "Kino" .'
    added = """
        :proxy a ore:Proxy ; ore:proxyFor :o ; edm:europeanaProxy "true" ; dc:subject :x, :town .
        :town a edm:Place ; dcterms:isPartOf :land . :land a edm:Place .
        :theirs a edm:EuropeanaAggregation ; edm:aggregatedCHO :o ; edm:country "Germany" ."""
    assert set(exported(own + added)) == set(graph(turtle(own)))


def test_a_poster_names_its_film_and_takes_nothing_of_it_as_its_own():
    view = exported(poster(more=FILM), "dff-edm")
    citation = "Der Film (Deutschland, 1925/1926, Regie: Regie, Zweite Regie)"
    assert set(view.objects(EX.p1, DCTERMS.references)) == {EX.w1, Literal(citation, lang="de")}
    own = {DC.creator, DC.contributor, DC.date, DCTERMS.created, DCTERMS.spatial, EDM.hasType}
    assert own.isdisjoint(view.predicates(EX.p1))
    assert {EX.director, EX.land, EX.feature}.isdisjoint(view.all_nodes())
    assert EX.w1 not in set(view.subjects())


@pytest.mark.parametrize(
    ("more", "date"), [("", "1925/1926"), (':p1 dcterms:created "2013" .', "2013")]
)
def test_an_object_that_is_the_film_takes_its_director_date_and_country(more, date):
    body = poster(more=FILM + more).replace("hasPoster", "hasFilm").replace("IMAGE", "VIDEO")
    view = exported(body, "dff-edm")
    assert set(view.objects(EX.p1, DC.creator)) == {EX.director, EX.second}
    assert list(view.objects(EX.p1, DCTERMS.created)) == [Literal(date)]
    assert view.value(EX.p1, DCTERMS.spatial) == EX.land
    assert view.value(view.value(EX.p1, EDM.hasType), SKOS.prefLabel).value == "Spielfilm"


@pytest.mark.parametrize(
    ("relation", "expected"),
    [
        ("isCreatorOf", {DC.creator}),
        ("isContributorOf", {DC.contributor}),
        ("isDepictedIn", {DC.subject}),
        ("isSubjectOf", {DC.subject}),
        ("hasImage", {EDM.hasMet}),
    ],
)
def test_an_agents_relation_becomes_the_objects_property(relation, expected):
    agent = f':x a edm:Agent ; skos:prefLabel "X"@de ; fpr:{relation} :p1 .'
    view = exported(poster(more=agent), "dff-edm")
    assert set(view.predicates(EX.p1, EX.x)) == expected
    assert (EX.x, RDF.type, EDM.Agent) in view


def test_a_film_that_was_delivered_alone_is_named_too(catalogue):
    cho, _, work = poster().replace("; dcterms:references :w1", "").partition(":w1 a")
    catalogue.load(turtle(cho), "object")
    catalogue.load(turtle(":w1 a" + work), "work")
    view = catalogue.view(EX.p1, _profile="edm")
    assert (EX.p1, DCTERMS.references, Literal("Der Film (Regie: Regie)", lang="de")) in view


@pytest.mark.parametrize("cls", ["edm:Agent", "edm:Place", "edm:TimeSpan", "skos:Concept"])
def test_an_entity_has_a_view_and_is_no_record_of_a_delivery(catalogue, cls):
    entity = f':y a {cls} ; skos:prefLabel "Y" ; skos:note "Notiz" .'
    catalogue.load(turtle(entity + ':y bibo:edition "2" .'), profile="edm")
    assert set(catalogue.view(EX.y, _profile="edm")) == set(graph(turtle(entity)))
    report = reelgraph.export(profile="edm", out=catalogue.folder / "out", data=catalogue.data)
    assert report.as_json()["counts"]["exported"] == 0


def test_an_agent_is_related_to_its_objects(catalogue):
    catalogue.load(turtle(poster(more=":director fpr:isDepictedIn :p1 .")))
    expected = ':director a edm:Agent ; skos:prefLabel "Regie"@de ; edm:isRelatedTo :p1 .'
    assert set(catalogue.view(EX.director, _profile="edm")) == set(graph(turtle(expected)))
