import gzip
import re
import tarfile
from contextlib import closing

import pytest
from lxml import html
from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat, Store
from rdflib import RDF, RDFS, SKOS, URIRef

import reelgraph
from reelgraph.catalogue import ledger, reader
from reelgraph.catalogue.filmography.statements import credit_terms
from reelgraph.model import terms
from reelgraph.model.vocabulary import PREFIXES, TYPE, term
from reelgraph.web.pages.workbench import questions
from support import BASE, FIXTURES, ROOT, graph, poster, run, turtle

FILM = f"{BASE}ontology/film#"
YEARS = "SELECT (MIN(?year) AS ?first) { ?film film:year ?year }"


def page(client, path, **query):
    response = client.get(path, query_string=query or None, headers={"Accept": "text/html"})
    assert response.status_code == 200, response.text
    return html.fromstring(response.text)


def dumped(client, path="/filmography.nt.gz"):
    return terms.from_ntriples(gzip.decompress(client.get(path).data).decode())


def rows(client, query):
    response = client.get("/sparql", query_string={"query": query, "format": "tsv"})
    assert response.status_code == 200, response.text
    return response.text.splitlines()[1:]


def test_the_dumps_are_together_what_the_store_holds(catalogue):
    catalogue.load(turtle(poster()))
    stored = catalogue.triples(with_filmography=True)
    derived, records = dumped(catalogue.client), dumped(catalogue.client, "/dumps/default.nt.gz")
    assert ("<https://example.org/w1>", TYPE, term("schema:Movie")) in derived
    assert set(derived).isdisjoint(records) and len(set(derived)) == len(derived)
    assert {*derived, *records} <= stored
    assert not [
        s
        for s in stored - {*derived, *records}
        if s[0].startswith(("<https://example", f"<{BASE}"))
    ]
    assert catalogue.status()["triples"] == len(stored) - len(derived)


def test_the_dump_is_not_sent_again_until_a_write(catalogue):
    catalogue.load(turtle(poster()))
    known = {"If-None-Match": catalogue.client.head("/filmography.nt.gz").headers["ETag"]}
    assert catalogue.client.get("/filmography.nt.gz", headers=known).status_code == 304
    catalogue.load(turtle(poster("p2", "w2")))
    assert catalogue.client.get("/filmography.nt.gz", headers=known).status_code == 200
    assert page(catalogue.client, "/filmography").xpath(
        "//tr[th/code='schema:Movie']/td[2]/text()"
    ) == ["2"]


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_page_explains_and_counts_each_term(client, language):
    shown = page(client, "/filmography", lang=language)
    table = {
        tr.findtext("th/code"): [td.text_content() for td in tr[1:]]
        for tr in shown.xpath("//tbody/tr")
    }
    assert all(all(cells) for cells in table.values())
    for name, pattern in (("schema:Movie", "a schema:Movie"), ("film:archive", "film:archive ?o")):
        assert int(table[name][1]) == len(rows(client, f"SELECT * {{ ?s {pattern} }}")) > 0
    assert not shown.xpath("//*[@id='filmography-lacking']")
    first, second = shown.xpath("//h3/a/@href")
    assert page(client, first).xpath("//tbody/tr") and page(client, second).xpath("//tbody/tr")


def test_a_dataset_may_be_named_filmography(catalogue):
    catalogue.load("Title,Year,Director\nNebel,1927,Ida Moos\n", "films.csv", dataset="filmography")
    nodes = {s[1:-1] for s, _, _ in dumped(catalogue.client)}
    assert len(nodes) > 1 and all(iri.startswith(f"{BASE}filmography/") for iri in nodes)
    for iri in nodes:
        response = catalogue.client.get(
            iri, headers={"Accept": "text/turtle"}, follow_redirects=True
        )
        assert (URIRef(iri), None, None) in graph(response.text)
    assert page(catalogue.client, "/filmography").findtext(".//h1") == "Filmography"


def test_a_films_dataset_is_the_one_that_void_describes(client):
    (dataset,) = {o[1:-1] for _, p, o in dumped(client) if p == term("void:inDataset")}
    # The site is asked at another address than its base.
    for path in ("/.well-known/void", "/" + dataset.removeprefix(BASE).partition("#")[0]):
        assert (URIRef(dataset), RDF.type, URIRef(PREFIXES["void"] + "Dataset")) in graph(
            client.get(path).text
        )


def test_film_needs_no_declaration(client, demo_data):
    (first,) = rows(client, YEARS)
    assert 1890 < int(first) < 1930
    assert run("query", YEARS, "--data", demo_data).stdout.split() == ["first", first]
    assert [int(row[0]) for row in reelgraph.query(YEARS, data=demo_data)] == [int(first)]
    assert rows(client, f"PREFIX film: <https://example.org/> {YEARS}") == [""]
    constructed = client.get(
        "/sparql", query_string={"query": "CONSTRUCT WHERE { ?s film:year ?o }"}
    )
    assert f"@prefix film: <{FILM}>" in constructed.text
    workbench = page(client, "/sparql", query="SELECT (film:year AS ?p) {}")
    assert workbench.xpath("//td/a[.='film:year']/@href") == ["/ontology/film#year"]
    assert f"film: {FILM}" in workbench.text_content()
    assert not workbench.xpath("//*[@id='filmography-lacking']")


def test_each_term_of_film_has_a_label_and_a_meaning(client):
    own = {p[1:-1] for found in credit_terms(BASE).values() for p in found if FILM in p}
    own |= {FILM + "year", FILM + "archive"}
    vocabulary = graph(client.get("/ontology/film").text)
    assert set(map(str, vocabulary.subjects(RDF.type, RDF.Property))) == own
    for iri in own:
        for predicate in (RDFS.label, RDFS.comment):
            assert {o.language for o in vocabulary.objects(URIRef(iri), predicate)} == {"en", "de"}
    shown = page(client, "/ontology/film", lang="de")
    assert {FILM + anchor for anchor in shown.xpath("//div[@class='box']/@id")} == own
    assert shown.xpath("//*[@id='year']/h3/text()") == ["Jahr"]
    assert rows(client, "SELECT * { film:year ?p ?o }") == []


def test_the_genres_resolve(client):
    scheme = graph(client.get("/ontology/genres").text)
    shown = page(client, "/ontology/genres", lang="de")
    anchors = {subject.partition("#")[2] for subject in scheme.subjects()} - {""}
    assert anchors <= set(shown.xpath("//@id"))
    assert (URIRef(f"{BASE}ontology/genres#fiction"), RDF.type, SKOS.Concept) in scheme
    assert shown.xpath("//*[@id='fiction']/h3/a/text()") == ["Spielfilm"]
    assert rows(client, "SELECT * { ?s a skos:ConceptScheme }") == []


def test_the_countries_resolve(client):
    table, shown = (
        graph(client.get("/ontology/countries").text),
        page(client, "/ontology/countries", lang="en"),
    )
    countries = set(map(str, table.subjects(RDF.type, URIRef("https://schema.org/Country"))))
    assert countries == set(shown.xpath("//div[@class='box']//code/text()"))
    assert shown.xpath("//*[@id='Q713750']//a[@href='#DE']/text()") == ["Germany"]
    assert rows(client, 'SELECT * { ?s schema:name "Andorra" }') == []


@pytest.mark.parametrize("number", [1, 2])
def test_the_workbench_says_that_an_earlier_store_lacks_the_filmography(tmp_path, number):
    with tarfile.open(FIXTURES / f"format-{number}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    data = next(tmp_path.rglob(ledger.LEDGER_FILE)).parent
    client, films = reelgraph.create_app(data).test_client(), "SELECT * { ?s a schema:Movie }"
    for path in ("/sparql", "/filmography"):
        assert page(client, path).xpath("//*[@id='filmography-lacking']/code/text()") == [
            "reelgraph rebuild"
        ]
    movies = {s for s, _, o in dumped(client) if o == term("schema:Movie")}
    assert movies and rows(client, films) == []
    reelgraph.rebuild(data=data)
    assert not page(client, "/sparql").xpath("//*[@id='filmography-lacking']")
    assert len(rows(client, films)) == len(movies)


@pytest.fixture(scope="module")
def records_alone(client, demo_data):
    store = Store()
    store.load(gzip.decompress(client.get("/dumps/demo.nt.gz").data), RdfFormat.N_TRIPLES)
    with closing(reader.Catalogue(demo_data)) as catalogue, catalogue.snapshot() as now:
        store.load(ledger.meta(now.db, "ontology"), RdfFormat.N_TRIPLES)
    return store


@pytest.mark.parametrize("question", questions(), ids=lambda question: question.name)
def test_a_query_in_the_hubs_terms_answers_as_without_the_filmography(
    client, records_alone, question
):
    def comparable(lines):
        # GROUP_CONCAT has no order.
        return sorted(sorted(re.split(r'[\t"]|[,;] ', line)) for line in lines)

    alone = records_alone.query(question.query, prefixes=PREFIXES)
    if isinstance(alone, QueryTriples):
        expected = [f"{triple} ." for triple in alone]
        served = client.get("/sparql", query_string={"query": question.query, "format": "nt"})
        found = served.text.splitlines()
    else:
        expected = alone.serialize(format=QueryResultsFormat.TSV).decode().splitlines()[1:]
        found = rows(client, question.query)
    assert comparable(found) == comparable(expected) != []


def test_the_manuals_query_counts_films_by_country(catalogue):
    films = "Title,Year,Country\nA,1920,Deutschland\nB,1929,DE\nC,1930,Germany\nD,1900,France\n"
    catalogue.load(films, "films.csv")
    (query,) = re.findall(r"(?s)```sparql\n(.*?)```", (ROOT / "docs/sparql.md").read_text("utf-8"))
    assert sorted(rows(catalogue.client, query)) == ['"France"\t1', '"Germany"\t2']
