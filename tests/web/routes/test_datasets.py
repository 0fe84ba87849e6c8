import gzip
from collections import Counter, defaultdict

import pytest
import requests
from lxml import etree, html
from rdflib import Literal, URIRef
from rdflib.namespace import DCAT, DCTERMS, FOAF, RDF, VOID

import reelgraph
from reelgraph.model import terms
from servers import PATIENCE, running
from support import BASE, FAUST, edm_xml, graph, poster, rdfxml, turtle


def test_void_and_dcat_count_what_the_dump_holds(client):
    description = graph(client.get("/.well-known/void").text)
    (address,) = description.objects(URIRef(f"{BASE}datasets/demo#dataset"), VOID.dataDump)
    dumps = {address, URIRef("http://localhost/filmography.nt.gz")}
    assert set(description.objects(None, DCAT.downloadURL)) == dumps
    assert set(description.objects(None, VOID.dataDump)) == dumps
    lines = gzip.decompress(client.get(address).data).decode().splitlines()
    triples = description.value(description.value(None, RDF.type, DCAT.Catalog), VOID.triples)
    assert int(triples) == len(lines) == len(graph("\n".join(lines), "nt"))
    counts = {
        (str(description.value(part, VOID["class"])).rpartition("/")[2], int(entities))
        for part, entities in description.subject_objects(VOID.entities)
    }
    assert {("C10001", 41), ("ProvidedCHO", 70)} < counts


def partitions(description):
    """The catalogue's counts, by class and by class and property."""
    catalogue, counts = description.value(None, RDF.type, DCAT.Catalog), Counter()
    for part in description.objects(catalogue, VOID.classPartition):
        cls = description.value(part, VOID["class"]).n3()
        counts[cls] += int(description.value(part, VOID.entities))
        for inner in description.objects(part, VOID.propertyPartition):
            predicate = description.value(inner, VOID.property).n3()
            counts[cls, predicate] += int(description.value(inner, VOID.triples))
    return counts


def counted(triples):
    classes = [(s, o) for s, p, o in triples if p == RDF.type.n3()]
    predicates = defaultdict(list)
    for s, p, _ in triples:
        predicates[s].append(p)
    return Counter(key for s, cls in classes for key in [cls, *((cls, p) for p in predicates[s])])


def test_void_gives_each_class_with_its_properties_as_the_store_has_them(catalogue):
    catalogue.load(turtle(poster("a", more=":director a foaf:Person ; :born 7, 007 .")))
    with running("--data", catalogue.data, "--workers", 1) as server:
        for works in (1, 2):
            expected = counted(catalogue.triples(with_filmography=True))
            assert expected["<http://rdaregistry.info/Elements/c/C10001>"] == works
            served = requests.get(server.url + ".well-known/void", timeout=PATIENCE)
            assert partitions(graph(served.text)) == expected
            own = catalogue.client.get(
                "/.well-known/void", headers={"Accept": "application/rdf+xml"}
            )
            assert partitions(graph(own.text, "xml")) == expected
            catalogue.load(turtle(poster("b", "w2")))


def test_a_dump_holds_its_dataset_and_no_other(catalogue):
    catalogue.load(turtle(poster("a")), dataset="one.x")
    catalogue.load(turtle(poster("b")), dataset="two")
    response = catalogue.client.get("/dumps/one.x.nt.gz")
    subjects = {s for s, _, _ in terms.from_ntriples(gzip.decompress(response.data).decode())}
    assert "<https://example.org/a>" in subjects and "<https://example.org/b>" not in subjects
    again = catalogue.client.get(
        "/dumps/one.x.nt.gz", headers={"If-None-Match": response.headers["ETag"]}
    )
    assert again.status_code == 304
    assert catalogue.client.get("/dumps/three.nt.gz").status_code == 404


def test_the_quality_page_counts_findings_and_properties(catalogue):
    untyped = poster("b", more=':b dc:language "de", "en" .').replace('dc:type "Plakat"@de ;', "")
    catalogue.load(turtle(poster("a") + untyped))
    response = catalogue.client.get("/datasets/default", headers={"Accept": "text/html"})
    page = html.fromstring(response.text)
    (finding,) = page.xpath("//*[contains(@class, 'findings')]/li")
    assert "dc:type" in finding.text_content() and "1× in 1 record" in finding.text_content()
    rows = {tr.findtext("th/code"): [td.text for td in tr[1:3]] for tr in page.xpath("//tbody/tr")}
    assert (rows["dc:title"], rows["dc:language"]) == (["2", "2"], ["2", "1"])


def test_robots_leads_to_a_sitemap_of_every_page(client):
    def addresses(url):
        return [loc.text for loc in etree.fromstring(client.get(url).data).iter("{*}loc")]

    index = client.get("/robots.txt", base_url=BASE).text.partition("Sitemap: ")[2].strip()
    pages = [page for part in addresses(index) for page in addresses(part)]
    assert f"{BASE}doc/{FAUST}.html" in pages
    kinds = client.get("/search?_mediatype=application/json").json["facets"]["kind"]
    # A video of no work is of two kinds, and has one page.
    twice = client.get("/sparql", query_string={"query": "SELECT * { ?v schema:encoding ?v }"})
    both = len(twice.json["results"]["bindings"])
    assert len(set(pages)) == len(pages) == 1 + sum(kind["count"] for kind in kinds) - both


def test_every_finding_of_a_rule_can_be_listed_with_its_place(catalogue):
    records = "\n".join(edm_xml(f"o{n}").replace("<dc:type>Foto</dc:type>", "") for n in range(60))
    catalogue.load(rdfxml(records), name="fotos.xml", profile="edm")

    def opened(query=""):
        path = f"/datasets/default{query}"
        return html.fromstring(catalogue.client.get(path, headers={"Accept": "text/html"}).text)

    assert "60 records are invalid." in opened().xpath("string(//p[contains(@class, 'verdict')])")
    first = opened(opened().xpath("//a[.='List them all']/@href")[0])
    second = opened(first.xpath("//a[@rel='next']/@href")[0])
    rows = "(//ul[contains(@class, 'findings')])[1]//small"
    places = [" ".join(e.text_content().split()) for p in (first, second) for e in p.xpath(rows)]
    named = "dc:subject, dc:type, dcterms:spatial, dcterms:temporal"
    assert sorted(places) == sorted(
        f"fotos.xml, line {2 + 10 * n}: edm:ProvidedCHO o{n} · {named}" for n in range(60)
    )


def test_a_dataset_states_its_title_publisher_and_licence(catalogue):
    title, publisher = '<b>Plakate</b> & "mehr"', "Archiv <i>Süd</i> %(name)s"
    licence = "https://creativecommons.org/licenses/by/4.0/"
    for name in ("one.x", "two"):
        catalogue.load(turtle(poster(name[:3])), dataset=name)
    (catalogue.data / "reelgraph.toml").write_text(
        f"""dataset_titles."one.x" = '{title}'
        dataset_publishers."one.x" = '{publisher}'
        dataset_licences."one.x" = '{licence}'""",
        "utf-8",
    )
    client = reelgraph.create_app(catalogue.data).test_client()
    one, two = (URIRef(f"{BASE}datasets/{name}#dataset") for name in ("one.x", "two"))
    void = graph(client.get("/.well-known/void").text)
    assert void.value(one, DCTERMS.title) == Literal(title)
    assert void.value(void.value(one, DCTERMS.publisher), FOAF.name) == Literal(publisher)
    licensed = set(void.subjects(DCTERMS.license, URIRef(licence)))
    assert licensed == {one, void.value(one, DCAT.distribution)}
    assert (void.value(two, DCTERMS.title), void.value(two, DCTERMS.publisher)) == (
        Literal("two"),
        None,
    )
    for path in ("/datasets", "/datasets/one.x"):
        page = html.fromstring(client.get(path, headers={"Accept": "text/html"}).text)
        assert title in page.text_content() and publisher in page.text_content()
    assert page.xpath("//a[contains(@rel, 'license')]/@href") == [licence]


@pytest.mark.parametrize(
    "given",
    [
        {"dataset_licences": {"a": "CC0"}},
        {"dataset_licences": {"a": "ftp://example.org/licence"}},
        {"dataset_licences": {"a": "https://example.org/100% free"}},
        {"dataset_titles": {"a": "two\nlines"}},
        {"dataset_titles": {"a": {"de": "Titel"}}},
        {"dataset_publishers": "Archiv"},
    ],
)
def test_a_wrong_description_of_a_dataset_is_refused(tmp_path, given):
    with pytest.raises(reelgraph.ReelgraphError, match=f"{next(iter(given))} must be a table"):
        reelgraph.create_app(tmp_path, **given)
