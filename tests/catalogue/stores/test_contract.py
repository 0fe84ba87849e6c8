"""What every store must do: each test runs over each engine. The last ones are Virtuoso's own."""

import shutil
from contextlib import ExitStack, closing

import pytest
from rdflib.compare import isomorphic

import reelgraph
from catalogue.stores import engines
from catalogue.stores.engines import MAX_ROWS, PASSWORD, USER, Site, oxigraph_settings
from reelgraph import assets
from reelgraph.catalogue import ledger
from reelgraph.errors import StoreError
from reelgraph.model import terms
from support import derived, graph, poster, turtle

EX = "https://example.org/"
PREFIX = f"PREFIX : <{EX}> "
AWKWARD = r"""
    :w1 dc:description "\"Süß\" \\u0041 \\ 😀 $graph } ;\n# 'x'\t"@de-at, "" ;
        dc:relation <https://example.org/Müller#a%20b> ;
        dcterms:issued "1926-10-14"^^xsd:date ; dcterms:extent 107, true, 1.5 .
"""


def virtuoso_settings(url, graph):
    return {
        "store_url": f"{url}/sparql",
        "store_update_url": f"{url}/sparql-auth",
        "store_graph": graph,
        "store_auth": "digest",
        "store_update_user": USER,
        "store_update_password": PASSWORD,
    }


@pytest.fixture(scope="module", autouse=True)
def starting_virtuoso(tmp_path_factory):
    with engines.virtuoso(tmp_path_factory.mktemp("virtuoso")) as ready:
        yield ready


@pytest.fixture(scope="module")
def virtuoso(starting_virtuoso):
    return starting_virtuoso()


@pytest.fixture(scope="module", params=["embedded", "oxigraph", "virtuoso"])
def site(request, tmp_path_factory):
    with ExitStack() as stack:
        settings = {"query_max_result_mb": 1}
        if request.param == "oxigraph":
            url = stack.enter_context(engines.oxigraph(tmp_path_factory.mktemp("oxigraph")))
            other = f"INSERT DATA {{ GRAPH <{EX}other> {{ <{EX}private> a <{EX}Secret> }} }}"
            assert engines.post(f"{url}/update", update=other).ok
            settings |= oxigraph_settings(url)
        elif request.param == "virtuoso":
            settings |= virtuoso_settings(request.getfixturevalue("virtuoso"), EX + "graph")
        site = stack.enter_context(Site(tmp_path_factory.mktemp("site"), **settings))
        site.load(turtle(poster(more=AWKWARD)))
        yield site


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("embedded")) as site:
        site.load(turtle(poster(more=AWKWARD)))
        yield site


def assert_holds_the_ledger(site):
    with closing(ledger.connect(site.data)) as db:
        rows = db.execute("SELECT subject, own || lifted FROM descriptions")
        text = "".join(ledger.as_ntriples(*row) for row in rows) + ledger.meta(db, "ontology")
        filmography = derived(db)
    stated = set(terms.from_ntriples(text)) | filmography
    expected = sorted(tuple("_:" if terms.is_blank(t) else t for t in row) for row in stated)
    assert site.triples() == expected
    return filmography


def test_the_store_holds_the_records_the_filmography_and_the_ontology(site):
    filmography = assert_holds_the_ledger(site)
    assert site.rows("SELECT ?name { [] a schema:Movie ; schema:name ?name }") == ['"Der Film"']
    assert site.status()["triples"] == len(site.triples()) - len(filmography)
    assert site.client.get("/health").json["status"] == "ok"


def test_void_has_its_classes_and_properties(site):
    description = site.client.get("/.well-known/void").text
    assert "void:property rdaw:P10223" in description


def test_python_asks_it_without_a_server(site):
    options = {"data": site.data, **site.settings}
    (row,) = reelgraph.query(f"{PREFIX} SELECT ?title {{ :p1 dc:title ?title }}", **options)
    assert row.title in reelgraph.describe(EX + "p1", **options).objects()


def test_documents_are_those_of_the_embedded_store(site, embedded):
    (union,) = embedded.rows("SELECT ?p { ?p rdfs:domain [] FILTER isIRI(?p) } ORDER BY ?p LIMIT 1")
    (blank,) = embedded.rows("SELECT ?p { ?p ?q [ owl:unionOf [] ] } ORDER BY ?p LIMIT 1")
    asked = [(EX + name, {}) for name in ("p1", "w1", "director", "Müller#a%20b")]
    asked += [(EX + name, {"_profile": "schema"}) for name in ("w1", "director")]
    for iri, query in [*asked, (union[1:-1], {}), (blank[1:-1], {})]:
        assert isomorphic(site.view(iri, **query), embedded.view(iri, **query)), iri
    assert site.get(EX + "unknown").status_code == 404


def test_a_change_and_a_removal_leave_exactly_what_the_ledger_says(site):
    before = site.triples()
    (term,) = site.rows("SELECT ?p { ?p ?q [ owl:unionOf [] ] } ORDER BY ?p LIMIT 1")
    # More statements than one batch takes, and one about a term of the ontology.
    many = ", ".join(f'"{n}"' for n in range(1100))
    more = f':w2 dc:format {many} ; dc:relation {term} . {term} rdfs:comment "Mehr" .'
    site.load(turtle(poster("p2", "w2", more=more)), dataset="second")
    assert site.rows('SELECT ?s { ?s rdfs:comment "Mehr" }') == [term]
    assert_holds_the_ledger(site)
    dated = ':w2 rdaw:P10219 "1912" . :director edm:begin "1888-12-28" ; edm:end "1931" .'
    site.load(turtle(poster("p2", "w2", more=dated)), dataset="second")
    early = "SELECT ?film { ?film film:year ?year FILTER (?year < 1920) }"
    assert site.rows(early) == [f"<{EX}w2>"]
    respelled = ':w2 dcterms:extent "007"^^xsd:integer, "52.5200066"^^xsd:float, 1.50, 1e3 .'
    site.load(turtle(poster("p2", "w2", work_title="Neu", more=respelled)), dataset="second")
    assert site.rows(PREFIX + "SELECT ?t { :w2 rdaw:P10223|dc:format ?t }") == ['"Neu"@de']
    site.remove(dataset="second")
    assert site.triples() == before
    assert site.get(EX + "w2").status_code == 410


def test_a_new_ontology_replaces_the_old_with_its_blank_nodes(site, tmp_path, monkeypatch):
    before = site.triples()
    shutil.copytree(assets.ONTOLOGY, tmp_path / "ontology")
    (tmp_path / "ontology/more.ttl").write_text(turtle(":Reel owl:unionOf (:A :B) ; a owl:Class ."))
    with monkeypatch.context() as patch:
        patch.setattr(assets, "ONTOLOGY", tmp_path / "ontology")
        site.load(turtle(poster(more=AWKWARD)))
        assert len(site.triples()) == len(before) + 6
    site.load(turtle(poster(more=AWKWARD)))
    assert site.triples() == before


def test_rebuild_gives_the_same_store(site):
    before = site.triples()
    site.rebuild()
    assert site.triples() == before


def test_queries_are_answered_as_by_the_embedded_store(site, embedded):
    tables = [
        "SELECT ?o { :w1 dc:description ?o } ORDER BY STRLEN(?o)",
        "select $t ?none { :p1 dc:title $t optional { :p1 :none ?none } } # SERVICE",
        "SELECT (COUNT(*) AS ?n) { ?s a edm:Agent FILTER (3 -1 > 1 && -1.5e0 < +2) }",
        "SELECT ?s { ?s dcterms:issued '1926-10-14'^^xsd:date ; rdaw:P10223 '''Der Film'''@de }",
        "SELECT ?s { ?s dc:relation :Müller\\#a%20b. }",
        f"BASE <{EX}x/> PREFIX dc: <../> SELECT ?t {{ dc:p1 edm:type ?t . <../p1> edm:type ?t }}",
        'SELECT ?n { ?s dcterms:extent ?n FILTER (STR(?n) = "107" && xsd:integer("3") < 4) }',
        r'SELECT ?s { ?s dc:description ?o FILTER CONTAINS(?o, "\"Süß\" \\u0041 \\ ") }',
        "SELECT ?x { :p1 edm:type ?t BIND (CONCAT(SUBSTR(?t, 1, 3), '0') AS ?x) }",
        "SELECT ?s { ?s :none ?o }",
        "ASK { :p1 ?p ?o }",
        "ASK { :p1 :none ?o }",
    ]
    for query in tables:
        ours, theirs = (s.sparql(PREFIX + query) for s in (site, embedded))
        assert (ours.status_code, ours.json) == (200, theirs.json), (query, ours.text)
    graphs = [
        "CONSTRUCT { ?o :of [ :by ?p, ?unbound ; :list (1 ?p) ] } { :p1 ?p ?o }",
        "CONSTRUCT { :a :b :c } WHERE { :p1 ?p ?o }",
        "CONSTRUCT { :a :b ?p } { :p1 ?p ?o } ORDER BY STR(?p) LIMIT 2",
        "CONSTRUCT { :a :b :c } { :p1 :none ?o }",
        "DESCRIBE :w1 :p1",
        "DESCRIBE ?w :director { ?w a rdac:C10001 ; rdaw:P10066 ?other }",
        "DESCRIBE * { ?a edm:aggregatedCHO ?b }",
    ]
    for query in graphs:
        ours, theirs = (s.sparql(PREFIX + query) for s in (site, embedded))
        assert ours.status_code == 200, (query, ours.text)
        assert isomorphic(graph(ours.text), graph(theirs.text)), query


def test_visitors_see_no_other_graph(site):
    system = "http://www.openlinksw.com/schemas/virtrdf#"
    assert site.rows("SELECT ?g ?s { GRAPH ?g { ?s ?p ?o } }") == []
    for name in (EX + "other", system, "urn:x-reelgraph:marks"):
        assert site.rows(f"SELECT * {{ GRAPH<{name}>{{ ?s ?p ?o }} }}") == []
        assert site.rows(f"SELECT * FROM <{name}> {{ ?s ?p ?o }}") == []
        assert site.rows("SELECT * { ?s ?p ?o }", **{"default-graph-uri": name}) == []
    assert site.get(EX + "private").status_code == 404


def test_the_guard_and_the_limits_hold(site):
    before = site.triples()
    assert site.client.post("/sparql", data={"update": "CLEAR ALL"}).status_code == 403
    with engines.gate_before(None) as mock:
        for query, status, words in [
            ("DELETE WHERE { ?s ?p ?o }", 400, "Update refused"),
            (f"ASK {{ SERVICE <{mock.url}> {{ ?s ?p ?o }} }}", 400, "SERVICE refused"),
            ("SELECT * {", 400, "Syntax error at line 1"),
            ("SELECT (<bif:length>('a') AS ?n) {}", 400, "not supported"),
            (f"SELECT ?s ('{'x' * 1000}' AS ?x) {{ ?s ?p ?o }}", 422, "query_max_result_mb"),
        ]:
            response = site.sparql(query)
            assert (response.status_code, words in response.text) == (status, True), response.text
    assert mock.forms == []
    assert site.triples() == before


@pytest.fixture(scope="module")
def on_virtuoso(virtuoso, tmp_path_factory):
    settings = virtuoso_settings(virtuoso, EX + "second")
    with Site(tmp_path_factory.mktemp("site"), **settings) as site:
        site.load(turtle(poster()))
        yield site


def test_what_virtuoso_cuts_off_is_an_error(on_virtuoso):
    pattern = "{ ?s ?p ?o . <https://example.org/p1> ?q ?r }"
    for query in (f"SELECT ?q {pattern}", f"CONSTRUCT {{ ?s ?q ?o }} {pattern}"):
        response = on_virtuoso.sparql(query)
        assert response.status_code == 422
        assert f"limit of {MAX_ROWS} rows" in response.text
    assert len(on_virtuoso.rows(f"SELECT ?q {pattern} LIMIT {MAX_ROWS}")) == MAX_ROWS
    assert on_virtuoso.sparql(f"SELECT ?q {pattern} LIMIT {MAX_ROWS + 1}").status_code == 422


def test_an_anytime_answer_of_virtuoso_is_an_error(virtuoso, on_virtuoso):
    query = """SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l
               FILTER (STR(?c) < STR(?f) || STR(?i) < STR(?l)) }"""
    with engines.gate_before(virtuoso) as gate:
        # For this query alone, since a limit for all would hit other tests on a busy machine.
        gate.meddle = lambda form, go: go(timeout=1000) if "COUNT" in form["query"] else go()
        settings = oxigraph_settings(gate.url, EX + "second") | {"store_url": gate.url + "/sparql"}
        with Site(on_virtuoso.folder, **settings) as site:
            response = site.sparql(query)
    assert response.status_code == 504
    assert "its own time limit" in response.text


def test_a_literal_that_virtuoso_refuses_holds_up_nothing_else(on_virtuoso):
    site = on_virtuoso
    more = ':w3 dcterms:extent 5 ; rdaw:P10219 "long"^^xsd:integer .'
    with pytest.raises(StoreError, match=r'refused: 1\..*"long"\^\^.*Invalid integer'):
        site.load(turtle(poster("p3", "w3", more=more)))
    query = PREFIX + "SELECT ?n { :w3 dcterms:extent ?n ; rdaw:P10223 ?title }"
    assert site.rows(query) == ["5"]
    assert site.sparql(query).headers["Reelgraph-Store-Lacks"] == "refused=1"
    assert '"long"' in site.get(EX + "w3").text
    site.load(turtle(poster("p3", "w3")))
    assert site.status()["store"]["refused"] == 0


def test_a_wrong_login_to_virtuoso_is_named(on_virtuoso, tmp_path):
    for wrong, words in [
        ({"store_update_password": "acetate-16mm"}, "denies access"),
        ({"store_auth": "basic"}, 'whether it takes store_auth = "basic"'),
    ]:
        settings = on_virtuoso.settings | {"store_graph": EX + "third"} | wrong
        with Site(tmp_path, **settings) as site, pytest.raises(StoreError, match=words):
            site.load(turtle(poster()))
