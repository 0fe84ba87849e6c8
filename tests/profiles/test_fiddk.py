import re

import pytest
import rdflib
from lxml import etree

import reelgraph
import view_support
from reelgraph.formats.rdfxml_writer import write_rdfxml
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model import terms
from reelgraph.model.records import Source
from reelgraph.model.roles import all_roles
from reelgraph.model.vocabulary import short_name, term
from reelgraph.profiles.registry import registry
from reelgraph.views.rendering import render_many
from support import (
    BASE,
    FIXTURES,
    IN_COPYRIGHT,
    edm_xml,
    graph,
    poster,
    rdfxml,
    read,
    read_record,
    statements,
    turtle,
)
from view_support import at, record_view, render

FIDDK = registry()["fiddk"]
EX = "https://example.org/"
PORTAL = "http://performing-arts.eu/"
DELIVERY = FIXTURES / "delivery.fiddk.xml"
WORK = terms.text(term("rdac:C10001"))
ROLES = sorted(name for role in all_roles() if "rdau:" in (name := short_name(role.property)))


def every_row(token="fiddk"):
    return read_record((FIXTURES / f"every-row.{token}.ttl").read_text())


def class_of(graph, name):
    return " ".join(short_name(terms.iri(cls)) for cls in at(graph, "rdf:type", name))


def written(record, token="fiddk"):
    return view_support.written(record, token)


def from_hub(more=""):
    return written(read_record(turtle(poster(more=more))))


def own(more="", types='"Fotografie"'):
    """A record with only what FID DK requires, and what EDM requires besides."""
    body = f"""
        :p1-agg a ore:Aggregation ; edm:aggregatedCHO :p1 ; edm:dataProvider :archive ;
            edm:provider :hub ; edm:isShownAt :page ; edm:rights <{IN_COPYRIGHT}> .
        :page a edm:WebResource .
        :p1 a edm:ProvidedCHO ; dc:title "Titel"@de ; dc:type {types} . {more}"""
    return read_record(turtle(body), profile="fiddk")


def years(first, last):
    return f"{first}-01-01T00:00:00Z_{last}-12-31T23:59:59Z"


def test_every_row_goes_in_and_comes_out_unchanged():
    record = every_row()
    assert (record.profile, record.findings) == ("fiddk", [])
    assert set(record_view(FIDDK, record)) == statements(record)


def test_every_row_is_exported_with_nothing_lost_and_read_again(tmp_path):
    report = reelgraph.convert(FIXTURES / "every-row.fiddk.ttl", to="fiddk", out=tmp_path).as_json()
    assert sum(row["carried"] for row in report["loss"]) == len(statements(every_row()))
    (path,) = (tmp_path / "records").iterdir()
    assert f'rdf:resource="{EX}town" rdfs:label="[Hamburg?]"' in path.read_text()
    again = read_record(path.read_bytes())
    assert (again.profile, again.violations) == ("fiddk", [])
    # In RDF/XML the uncertain place is an attribute, so its node is named anew.
    node = re.compile(r"(perhaps-the-town|object#wording-\w+)>")
    before, after = (
        {tuple(node.sub(">", part) for part in statement) for statement in statements(record)}
        for record in (every_row(), again)
    )
    assert after == before


def test_every_row_reaches_edm():
    view = written(every_row(), "edm")
    expected = {
        "dc:date": ["1926-09"],
        "dc:identifier": ["0000-0000", "007", "978-0-00-000000-2", "P 7", "Th 26/3"],
        "dcterms:alternative": ["Ein Tanzspiel", "Programme"],
        "dcterms:created skos:prefLabel": ["ca. 1926"],
        "dcterms:issued": ["1926-10-14"],
        "dcterms:spatial": ["Altona", EX + "perhaps-the-town", EX + "town"],
        "dcterms:temporal": ["-0009"],
        "edm:hasMet": [EX + "collective", EX + "premiere"],
    }
    assert {path: at(view, path, "object") for path in expected} == expected
    assert "Zählung: Heft 3" in at(view, "dc:description", "object")
    person = {
        "rdaGr2:dateOfBirth": ["1888-12-28"],
        "rdaGr2:dateOfDeath": ["1931"],
        "rdaGr2:placeOfBirth": [EX + "town"],
        "rdaGr2:placeOfDeath": ["Wien"],
        "rdaGr2:gender": ["weiblich"],
        "rdaGr2:professionOrOccupation": ["Regisseurin"],
        "rdaGr2:biographicalInformation": ["Inszenierte und fotografierte"],
        "dcterms:isPartOf": [EX + "theatre"],
    }
    assert {path: at(view, path, "person") for path in person} == person
    assert at(view, "rdaGr2:dateOfEstablishment", "theatre") == ["../1843"]
    assert at(view, "rdaGr2:dateOfTermination", "theatre") == ["1944"]
    assert class_of(view, "person") == class_of(view, "theatre") == "edm:Agent"


def test_in_edm_each_role_is_creator_or_contributor():
    view = written(own("".join(f':p1 {role} "{role}" .' for role in ROLES)), "edm")
    creators, contributors = at(view, "dc:creator"), at(view, "dc:contributor")
    assert len(ROLES) == 57
    assert sorted(creators + contributors) == ROLES
    # Film director, photographer and author; actor and stage director
    assert {"rdau:P60084", "rdau:P60429", "rdau:P60434"} < set(creators)
    assert {"rdau:P60142", "rdau:P60399"} < set(contributors)


def test_the_edm_that_is_written_passes_its_schema(shared, tmp_path):
    paths = [FIXTURES / "every-row.fiddk.ttl", DELIVERY]
    report = reelgraph.convert(paths, to="edm", out=tmp_path).as_json()
    assert [row["record"] for row in report["left_out"]] == [PORTAL + "Record/BSP_2"]
    schema = etree.XMLSchema(file=str(shared / "schemas/edm-xsd/EDM.xsd"))
    assert len(report["exported"]) == 2
    for row in report["exported"]:
        schema.assertValid(etree.parse(tmp_path / row["file"]))


@pytest.mark.parametrize(
    ("body", "token"),
    [
        (edm_xml(inside="<rdau:P60142>Name</rdau:P60142>"), "fiddk"),
        (edm_xml(inside="<bf:shelfMark>F 1</bf:shelfMark>"), "fiddk"),
        (edm_xml(inside="<bibo:issn>1234-5679</bibo:issn>"), "fiddk"),
        # Its providers are text, which EDM takes and FID DK does not.
        (edm_xml(PORTAL + "Record/BSP_1"), "edm"),
        (f'<foaf:Person rdf:about="{EX}a"/>', "fiddk"),
        (f'<edm:Event rdf:about="{PORTAL}event/BSP_1"/>', "fiddk"),
        (f'<foaf:Organization rdf:about="{EX}a"/>', "fiddk"),
        (edm_xml(), "edm"),
    ],
    ids=["role", "bf", "bibo", "URI", "person", "event", "organisation", "none of them"],
)
def test_detection(body, token):
    assert read(rdfxml(body))[0].profile == token


def test_an_exported_poster_is_read_back_as_fiddk(catalogue, tmp_path):
    source = catalogue.write("poster.ttl", turtle(poster()))
    rows = reelgraph.convert([source], to="fiddk", out=tmp_path / "out").as_json()["exported"]
    records = [read_record((tmp_path / "out" / row["file"]).read_bytes()) for row in rows]
    assert [(r.profile, r.kind) for r in records] == [("fiddk", "object"), ("fiddk", "work")]


def test_europeanas_own_form_is_not_fiddk():
    body = f"""{edm_xml()} <foaf:Organization rdf:about="{EX}a"/>
        <edm:EuropeanaAggregation rdf:about="{EX}e">
          <edm:aggregatedCHO rdf:resource="{EX}p1"/><edm:dataProvider rdf:resource="{EX}a"/>
        </edm:EuropeanaAggregation>"""
    assert [record.profile for record in read(rdfxml(body))] == ["edm"]


def test_the_spellings_of_the_specification_are_repaired():
    record = own("""
        :p1 edm:isRepresentativeOf :statue ; edm:wasPresentAt :e ;
            <http://www.rdaregistry.info/Elements/u/P60142> "Name" .
        :e a edm:Event ; skos:prefLabel "Premiere" ; edm:occuredAt :t . :t a edm:Timespan .
        :archive a foaf:Organzation ; skos:prefLabel "Archiv" .""")
    assert [finding.rule.name for finding in record.findings] == ["spelling"] * 5
    assert set(record_view(FIDDK, record)) == statements(record)


@pytest.mark.parametrize(
    ("span", "edtf"),
    [
        ("2020-06-21T00:00:00Z_2020-06-21T23:59:59Z", "2020-06-21"),
        (years("1623", "1627"), "1623/1627"),
        ("1994-01-01T00:00:00Z_*", "1994/.."),
        ("*_1987-12-31T23:59:59Z", "../1987"),
        (years("-0009", "0000"), "-0009/0000"),
    ],
)
def test_a_range_is_edtf_in_the_hub_and_back(span, edtf):
    record = own(f':p1 dcterms:issued "{span}" .')
    assert record.findings == []
    assert at(written(record, "edm"), "dcterms:issued") == [edtf]
    assert at(from_hub(f':p1 dcterms:issued "{edtf}" .'), "dcterms:issued") == [span]


@pytest.mark.parametrize(
    ("wording", "ends"),
    [
        ("ca. 1810", ["1810", "1810"]),
        ("[1926]", ["1926", "1926"]),
        ("1950?", ["1950", "1950"]),
        ("03/04/1927", []),
        ("früher", []),
    ],
)
def test_a_doubtful_date_keeps_its_wording_on_a_time_span(wording, ends):
    statement = f':p1 dcterms:issued "{wording}" .'
    assert [f.rule.name for f in own(statement).violations] == ["fiddk:issued-form"]
    for view in (from_hub(statement), written(own(statement))):
        assert at(view, "dcterms:issued skos:prefLabel") == [wording]
        assert at(view, "dcterms:issued edm:begin") + at(view, "dcterms:issued edm:end") == ends


def test_a_plain_date_is_repaired():
    record = own(':p1 dcterms:created "1926" .')
    assert [(f.rule.name, f.repaired) for f in record.findings] == [("fiddk-date-form", True)]
    assert at(record.graph, "dcterms:created") == [years(1926, 1926)]


def test_an_impossible_range_is_kept_as_a_wording():
    backwards = years(1927, 1926)
    view = written(own(f':p1 dcterms:issued "{backwards}" .'))
    assert at(view, "dcterms:issued skos:prefLabel") == [backwards]
    photo, _ = read(DELIVERY.read_text().replace(years(1926, 1926), backwards))
    assert [finding.rule.name for finding in photo.violations] == ["fiddk-impossible-date"]
    assert at(written(photo), "dcterms:issued skos:note", photo.iri) == [backwards]


def test_a_doubt_stays_with_its_record_and_is_written_again():
    photo, _ = read(DELIVERY.read_bytes())
    assert at(photo.hub_graph(), "skos:prefLabel", PORTAL + "place/BSP_1") == ["Hamburg"]
    assert term("rdfs:label") not in {p for _, p, _ in statements(photo)}
    parts = [
        at(photo.graph, f"dcterms:issued {part}", photo.iri)
        for part in ("skos:prefLabel", "edm:begin", "edm:end")
    ]
    assert parts == [["ca. 1926"], ["1926"], ["1926"]]
    again = read_record(write_rdfxml(record_view(FIDDK, photo), FIDDK.layout))
    assert (again.violations, statements(again)) == ([], statements(photo))

    edm = written(photo, "edm")
    assert at(edm, "dcterms:spatial skos:prefLabel", photo.iri) == ["Hamburg", "[Altona?]"]
    assert at(edm, "dc:creator rdaGr2:dateOfDeath", photo.iri) == ["nach 1945"]


def test_a_film_work_becomes_an_abstract_object_and_comes_back():
    view = written(every_row("dff-edm"))
    expected = {
        "dc:title": ["Müllers Straße"],
        "dc:type": ["Filmwerk", EX + "feature"],
        "dcterms:created": [years(1925, 1926)],
        "dcterms:spatial": [EX + "country"],
        "rdau:P60084": [EX + "director"],
    }
    assert {path: at(view, path, "work") for path in expected} == expected
    assert class_of(view, "work") == "edm:ProvidedCHO"
    assert EX + "work" in at(view, "dcterms:references", "object")
    assert at(view, "rdau:P60084", "object") == []

    records = {r.iri: r for r in read(write_rdfxml(terms.statements_of(view), FIDDK.layout))}
    lifted = records[EX + "work"].lifted
    back = {
        "rdf:type": [WORK, terms.text(term("edm:InformationResource"))],
        "rdaw:P10223": ["Müllers Straße"],
        "rdaw:P10004": [EX + "feature"],
        "rdaw:P10066": [EX + "director"],
        "rdaw:P10219": ["1925/1926"],
    }
    assert {path: at(lifted, path, "work") for path in back} == back


def test_a_copy_of_a_film_realises_it():
    body = poster().replace("hasPoster", "hasFilm").replace("IMAGE", "VIDEO")
    assert at(written(read_record(turtle(body))), "edm:realizes") == [EX + "w1"]


@pytest.mark.parametrize(
    ("types", "more", "classes", "media"),
    [
        ('"Filmwerk"', "", [WORK], []),
        (":t", ':t skos:prefLabel "Spielfilm"@de .', [WORK], []),
        ('"Werk"', ':p1 rdau:P60084 "Regie" .', [WORK], []),
        ('"Werk"', ':p1 rdau:P60426 "Komposition" .', [], []),
        ('"Film"', ':p1 bf:shelfMark "F 1" .', [], []),
        ('"Film", "Inszenierung"', "", [], []),
        ('"Plakat"', "", [], ["IMAGE"]),
        ('"Plakat", "Video"', "", [], []),
        ('"Plakat"', ':p1 edm:type "3D" .', [], []),
        ('"Kostüm"', "", [], []),
    ],
)
def test_what_the_type_tells(types, more, classes, media):
    lifted = own(more, types).lifted
    assert (at(lifted, "rdf:type"), at(lifted, "edm:type")) == (classes, media)


def test_the_director_of_a_film_work_is_an_agent_even_if_only_named():
    lifted = own(':p1 rdau:P60084 "Regie" .', '"Filmwerk"').lifted
    assert at(lifted, "rdaw:P10066 skos:prefLabel") == ["Regie"]


def test_an_agent_is_a_person_or_organisation_only_where_the_data_shows_it():
    view = from_hub("""
        :director edm:begin "1888" . :p1 dc:creator :unknown, :born, :founded .
        :unknown a edm:Agent ; foaf:name "Atelier" ; rdfs:label "Studio" ; edm:begin "1900" .
        :born a edm:Agent ; edm:begin "1890" ; rdaGr2:dateOfBirth "1891" .
        :founded a edm:Agent ; rdaGr2:dateOfEstablishment "1917" .""")
    found = {
        name: (class_of(view, name), at(view, row, name))
        for name, row in (
            ("director", "rdau:P60599"),
            ("born", "rdau:P60599"),
            ("founded", "rdau:P60524"),
            ("unknown", "dc:date"),
        )
    }
    assert found == {
        "director": ("foaf:Person", [years(1888, 1888)]),
        "born": ("foaf:Person", [years(1891, 1891)]),
        "founded": ("foaf:Organization", [years(1917, 1917)]),
        "unknown": ("edm:Agent", [years(1900, 1900)]),
    }
    assert at(view, "skos:prefLabel", "unknown") == ["Atelier"]
    assert at(view, "skos:altLabel", "unknown") == ["Studio"]
    (provider,) = at(view, "edm:dataProvider", "p1-agg")
    assert class_of(view, provider) == "foaf:Organization"
    assert at(view, "skos:prefLabel", provider) == ["Archiv"]


def test_surplus_and_odd_values_move_to_a_broader_row():
    record = own("""
        :p1 dc:title "A title"@en ; dc:language "de" ; dc:date "1926" ; edm:hasMet "Jemand" ;
            bibo:isbn "3-16-148410-X", "9783161484100" ; bibo:issn "keine" ;
            bf:shelfMark "A", "B" ; bf:partNumber "1", 1 ; dc:creator :a .
        :p1-agg edm:isShownAt :second ; edm:rights <http://creativecommons.org/licenses/by/4.0/> .
        :a a foaf:Person ; skos:prefLabel "A"@de, "B"@de ; rdau:P60594 "Köln", "Wien" .""")
    view = written(record)
    expected = {
        "dc:title": ["Titel"],
        "dcterms:alternative": ["A title"],
        "dc:language": ["deu"],
        "dcterms:temporal": [years(1926, 1926)],
        "dc:relation": ["Jemand"],
        "bibo:isbn": ["3-16-148410-X"],
        "bf:shelfMark": ["A"],
        "dc:identifier": ["9783161484100", "B", "keine"],
        "dc:creator skos:altLabel": ["B"],
        "dc:creator edm:hasMet": ["Wien"],
    }
    assert {path: at(view, path) for path in expected} == expected
    assert at(view, "edm:hasView", "p1-agg") == [EX + "second"]
    assert at(view, "edm:rights", "p1-agg") == []
    assert len(at(view, "dc:rights", "p1-agg")) == 2


def test_only_a_type_and_the_providers_are_required_and_none_is_invented():
    bare = re.sub(r"edm:(isShownAt|rights) \S+|edm:type \S+", 'dc:rights "Frei"', poster())
    assert at(written(read_record(turtle(bare))), "dc:type") == ["Plakat"]
    untyped = poster().replace('dc:type "Plakat"@de ;', "")
    assert at(written(read_record(turtle(untyped))), "dc:type") == ["IMAGE"]
    lacking = re.sub(r'(dc:type|edm:provider) "\w+"@de ;', "", bare)
    reasons = render(FIDDK, read_record(turtle(lacking)), {}, {}).reasons
    assert {reason.rule.name for reason in reasons} == {
        "fiddk:object-type-missing",
        "fiddk:aggregation-provider-missing",
    }


def test_records_are_mapped_together_as_each_is_alone():
    records = [every_row(token) for token in ("dff-edm", "edm", "dpla", "fiddk")]
    records += read(DELIVERY.read_bytes())
    together = render_many(FIDDK, [(record, {}) for record in records])
    assert [rendering.reasons for rendering in together] == [[]] * 6
    assert [r.statements for r in together] == [record_view(FIDDK, r) for r in records]


def test_the_demo_is_exported_whole_and_valid(demo_data, tmp_path):
    report = reelgraph.export(profile="fiddk", out=tmp_path, data=demo_data).as_json()
    assert report["left_out"] == []
    own = [row for row in report["exported"] if row["source"]]
    assert len(own) == reelgraph.status(data=demo_data)["records"]
    checked = reelgraph.validate(tmp_path / "records", profile="fiddk").as_json()
    assert checked["valid"] == checked["records"] == len(report["exported"])


@pytest.mark.parametrize(
    ("folder", "exported", "reasons"),
    [
        ("dff-edm", 2, []),
        ("edm/provider", 38, ["superseded"] * 2),
        ("dpla", 13, ["fiddk:object-type-missing"]),
    ],
)
def test_real_records_convert(shared, tmp_path, folder, exported, reasons):
    report = reelgraph.convert(shared / "samples" / folder, to="fiddk", out=tmp_path).as_json()
    found = [reason["rule"] for row in report["left_out"] for reason in row["reasons"]]
    assert (len(report["exported"]), found) == (exported, reasons)
    checked = reelgraph.validate(tmp_path / "records", profile="fiddk").as_json()
    assert checked["valid"] == checked["records"] == exported


def test_real_efg_records_and_their_items_pass_the_shapes(shared):
    # Not through `convert`, whose loss report would take half a minute for these.
    paths = sorted((shared / "samples/efg").rglob("*.xml"))
    sources = [Source.from_bytes(path.name, path.read_bytes(), named=True) for path in paths]
    wholes = list(Pipeline(registry(), BASE).read(sources))
    records = [record for whole in wholes for record in (whole, *whole.parts)]
    renderings = render_many(FIDDK, [(record, {}) for record in records])
    outcomes = {
        (record.kind, tuple(reason.rule.name for reason in rendering.reasons))
        for record, rendering in zip(records, renderings, strict=True)
    }
    assert outcomes == {
        ("work", ()),
        ("object", ()),
        ("agent", ()),
        ("collection", ("no-such-record",)),
    }


def test_the_six_kinds_of_uri_resolve_and_negotiate(catalogue):
    catalogue.load([DELIVERY])
    client = reelgraph.create_app(catalogue.data, namespaces=[PORTAL]).test_client()
    for kind, cls, in_edm in (
        ("Record", "edm:ProvidedCHO", "edm:ProvidedCHO"),
        ("aggregation", "ore:Aggregation", "ore:Aggregation"),
        ("agent", "foaf:Person", "edm:Agent"),
        ("place", "edm:Place", "edm:Place"),
        ("concept", "skos:Concept", "skos:Concept"),
        ("event", "edm:Event", "edm:Event"),
    ):
        path, subject = f"/{kind}/BSP_1", rdflib.URIRef(f"{PORTAL}{kind}/BSP_1")
        assert client.get(path).status_code == 303
        page = client.get(path, headers={"Accept": "text/html"}, follow_redirects=True)
        assert page.status_code == 200
        for query, expected in (({}, cls), ({"_profile": "edm"}, in_edm)):
            response = client.get(
                path, query_string=query, headers={"Accept": "text/turtle"}, follow_redirects=True
            )
            classes = graph(response.text).objects(subject, rdflib.RDF.type)
            assert [short_name(found.n3()) for found in classes] == [expected]
            # EDM has no view of an event, which then comes as it was delivered.
            is_own = f'<{FIDDK.uri}>; rel="profile"' in response.headers["Link"]
            assert is_own == (not query or kind == "event")

    query = "SELECT ?t ?d { ?w a rdac:C10001 ; rdaw:P10223 ?t ; rdaw:P10066/skos:prefLabel ?d }"
    answer = client.get("/sparql", query_string={"query": query}, headers={"Accept": "text/csv"})
    assert answer.text.splitlines()[1:] == ["Der Nebeltanz,Erika Beispiel"]


def test_other_profiles_records_are_served_as_fiddk(catalogue):
    catalogue.load(turtle(poster()))
    headers = {"Accept": "text/turtle", "Accept-Profile": f"<{FIDDK.uri}>"}
    for name, expected in (
        ("p1", "foaf:Organization"),
        ("w1", f"dcterms:isReferencedBy <{EX}p1>"),
        ("director", "foaf:Person"),
    ):
        response = catalogue.client.get(
            "/resource", query_string={"uri": EX + name}, headers=headers, follow_redirects=True
        )
        assert f'<{FIDDK.uri}>; rel="profile"' in response.headers["Link"]
        assert expected in response.text
        assert "rdaw:" not in response.text


def test_a_dash_before_a_recent_year_is_not_taken_for_bc():
    record = own(':p1 dcterms:issued "-1987" .')
    assert at(record.graph, "dcterms:issued") == ["-1987"]
    assert at(written(record), "dcterms:issued skos:prefLabel") == ["-1987"]
    assert at(written(record), "dcterms:issued edm:begin") == []


def test_an_impossible_range_as_text_is_a_finding():
    record = own(':p1 dcterms:issued "1927-01-01T00:00:00Z_1925-12-31T23:59:59Z" .')
    assert "fiddk-impossible-date" in {finding.rule.name for finding in record.findings}


@pytest.mark.parametrize("token", ["dc", "dpla", "efg", "schema"])
def test_other_profiles_have_a_date_once(token):
    record = own(':p1 dcterms:created "1926-01-01T00:00:00Z_1926-12-31T23:59:59Z" .')
    values = {terms.text(o) for _, _, o in record_view(registry()[token], record)}
    assert {value for value in values if "1926" in value} == {"1926"}


def test_a_film_work_is_a_work_in_dff_edm():
    record = own(':p1 rdau:P60084 "Erika Beispiel" .', types='"Filmwerk"')
    assert record.kind == "work"
    assert at(written(record, "dff-edm"), "rdaw:P10223") == ["Titel"]
