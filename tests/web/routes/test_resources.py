import json
import re
from urllib.parse import quote

import pytest
import rdflib
import requests

import reelgraph
from reelgraph.mapping import construct as mapping
from reelgraph.web.routes import resources
from servers import running
from support import BASE, FAUST, edm_xml, graph, poster, rdfxml, turtle

BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


@pytest.mark.parametrize(
    "path",
    [
        f"/{FAUST}",
        f"/{FAUST.lower()}",
        f"/{FAUST}/",
        f"/person/{FAUST}",
        f"/film/faust_{FAUST.lower()}",
        f"/person/f-w_murnau_{FAUST.lower()}",
        f"/resource?uri=http://www.filmportal.de/{FAUST.lower()}",
        f"/resource?uri=https://filmportal.de/film/faust_{FAUST.lower()}",
    ],
)
def test_every_filmportal_form_leads_to_the_one_document(client, path):
    response = client.get(path, headers={"Accept": "text/turtle"})
    assert (response.status_code, response.location) == (303, f"/doc/{FAUST}.ttl")
    assert "Accept" in response.vary


@pytest.mark.parametrize("path", ["node/7", "node/7/material/8", "node/7/video/9"])
def test_object_forms_resolve(catalogue, path):
    catalogue.load(rdfxml(edm_xml(f"http://www.filmportal.de/{path}", aggregation="urn:x:a")))
    response = catalogue.client.get(f"/{path}", headers={"Accept": "text/turtle"})
    assert response.location == f"/doc/{path}.ttl"
    assert f"<https://www.filmportal.de/{path}>" in catalogue.client.get(response.location).text


@pytest.mark.parametrize(
    ("accept", "extension"),
    [
        (None, "html"),
        ("*/*", "html"),
        (BROWSER, "html"),
        ("text/turtle;q=0.5, application/rdf+xml", "rdf"),
        ("application/rdf+xml;q=0.1, TEXT/Turtle; charset=utf-8", "ttl"),
        ("text/html;q=0, */*", "ttl"),
        ("text/turtle, */*", "ttl"),
        ("text/html;q=0, text/turtle;q=0, application/rdf+xml;q=0, */*", "jsonld"),
        ('application/ld+json;profile="http://www.w3.org/ns/json-ld#compacted"', "jsonld"),
        ("application/json", "jsonld"),
        ("application/n-triples", "nt"),
    ],
)
def test_accept_chooses_the_document(client, accept, extension):
    response = client.get(f"/{FAUST}", headers={"Accept": accept} if accept else {})
    assert response.location == f"/doc/{FAUST}.{extension}"


@pytest.mark.parametrize("accept", ["image/png", "text/turtle;q=0"])
def test_nothing_acceptable_is_406_and_names_the_choice(client, accept):
    response = client.get(f"/{FAUST}", headers={"Accept": accept})
    assert response.status_code == 406
    assert "application/rdf+xml" in response.text


@pytest.mark.parametrize("extension", ["html", "ttl", "rdf", "jsonld", "nt"])
def test_documents_have_etags_and_head_mirrors_get(client, extension):
    url = f"/doc/{FAUST}.{extension}"
    got, head = client.get(url), client.head(url)
    assert got.status_code == 200
    assert (head.data, list(head.headers)) == (b"", list(got.headers))
    again = client.get(url, headers={"If-None-Match": f'"other", W/{got.headers["ETag"]}'})
    assert (again.status_code, again.data) == (304, b"")


def test_the_etag_follows_the_record(catalogue):
    catalogue.load(turtle(poster()))
    before = catalogue.get("https://example.org/p1").headers["ETag"]
    catalogue.load(turtle(poster("p2")), "other")
    assert catalogue.get("https://example.org/p1").headers["ETag"] == before
    catalogue.load(turtle(poster(title="Neu")))
    assert catalogue.get("https://example.org/p1").headers["ETag"] != before


@pytest.mark.parametrize("ending", ["html", "ttl", "rdf?_profile=edm", "xml?_profile=efg"])
@pytest.mark.parametrize("kind", ["film", "object"])
def test_a_304_makes_no_view(client, monkeypatch, kind, ending):
    linked = re.search(r"#hasPoster> <(.+)>", client.get(f"/doc/{FAUST}.nt").text)[1]
    iri = linked if kind == "object" else f"https://www.filmportal.de/{FAUST}"
    url = f"/doc.{ending}{'&' if '?' in ending else '?'}uri={quote(iri)}"
    views, construct = [], mapping._construct_many
    monkeypatch.setattr(mapping, "_construct_many", lambda *a: views.append(a) or construct(*a))
    # A film's page runs no query, so the making of the page is watched too.
    page = resources.resource_page
    monkeypatch.setattr(resources, "resource_page", lambda *a: views.append(a) or page(*a))
    got = client.get(url)
    assert got.status_code == 200 and views
    views.clear()
    again = client.get(url, headers={"If-None-Match": got.headers["ETag"]})
    assert (again.status_code, views) == (304, [])
    for name in ("ETag", "Vary", "Cache-Control", "Link"):
        assert again.headers[name] == got.headers[name]


def test_no_two_documents_share_an_etag(client):
    endings = "html html?lang=de html?_profile=fiddk ttl nt ttl?_profile=fiddk ttl?_profile=dc"
    answers = [client.get(f"/doc/{FAUST}.{ending}") for ending in endings.split()]
    client.delete_cookie("lang")
    answers.append(client.get(f"/doc/{FAUST}.html", headers={"Accept-Language": "de"}))
    assert len({answer.headers["ETag"] for answer in answers}) == len(answers)


@pytest.mark.parametrize("extension", ["html", "ttl"])
def test_the_etag_follows_what_another_record_adds(catalogue, extension):
    def film(title):
        return turtle(f'<https://example.org/film> a rdac:C10001 ; rdaw:P10223 "{title}"@de .')

    def ask(tag=""):
        url = f"/doc.{extension}?uri=https://example.org/p1"
        return catalogue.client.get(url, headers={"If-None-Match": tag})

    linked = "<https://example.org/p1> dcterms:references <https://example.org/film> ."
    catalogue.load(turtle(poster(more=linked)))
    catalogue.load(film("Tartüff"), "films")
    tag = ask().headers["ETag"]
    assert ask(tag).status_code == 304
    catalogue.load(film("Herr Tartüff"), "films")
    assert "Herr Tartüff" in ask(tag).text


def test_a_page_has_another_etag_under_other_settings(demo_data):
    apps = [reelgraph.create_app(demo_data, site_name=name) for name in ("A", "A", "B")]
    one, same, other = (a.test_client().get(f"/doc/{FAUST}.html").headers["ETag"] for a in apps)
    assert one == same != other


def test_downloads_have_names_and_any_origin_may_read(client):
    response = client.get(f"/doc/{FAUST}.ttl?download")
    assert response.headers["Content-Disposition"] == f'attachment; filename="{FAUST}.ttl"'
    assert response.headers["Access-Control-Allow-Origin"] == "*"
    assert "Accept-Profile" in client.options(f"/{FAUST}").headers["Access-Control-Allow-Headers"]


def test_turtle_has_prefixes_and_jsonld_is_compact(client):
    assert 'rdaw:P10223 "Faust"@de' in client.get(f"/doc/{FAUST}.ttl").text
    document = json.loads(client.get(f"/doc/{FAUST}.jsonld").text)
    assert document["@context"]["rdaw"] == "http://rdaregistry.info/Elements/w/"
    assert document["@graph"][0]["rdaw:P10223"] == {"@value": "Faust", "@language": "de"}


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/" + "0" * 32, 404),
        ("/no/such/thing", 404),
        (f"/doc/{FAUST}.pdf", 404),
        ("/%00%ff%3E", 404),
        ("/resource?uri=http://[bad", 404),
        ("/resource?uri=https://example.org/%3E%20%7D", 404),
        ("/resource?uri=faust", 400),
        ("/resource", 400),
    ],
)
def test_unknown_things(client, path, status):
    assert client.get(path).status_code == status


def test_http_never_writes(client):
    assert {client.open(f"/{FAUST}", method=m).status_code for m in ("PUT", "DELETE")} == {405}


def test_what_was_removed_is_gone_until_it_returns(catalogue):
    catalogue.load(turtle(poster()))
    catalogue.remove("https://example.org/p1")
    for name in ("p1", "w1", "director"):
        assert catalogue.get(f"https://example.org/{name}").status_code == 410
    catalogue.load(turtle(poster()))
    assert catalogue.get("https://example.org/w1").status_code == 200


def test_what_is_only_mentioned_and_the_ontology_resolve(client):
    page = client.get("/doc.html?uri=http://rightsstatements.org/vocab/InC/1.0/")
    assert page.status_code == 200
    term = "http://www.filmstandards.org/schemas/filmportal_relations#hasPoster"
    assert '"Plakat"@de' in client.get("/doc.ttl", query_string={"uri": term}).text
    ontology = client.get("/ontology/fpr", headers={"Accept": "application/rdf+xml"})
    assert (rdflib.URIRef(term), None, None) in graph(ontology.text, "xml")


def test_a_page_keeps_text_as_text(catalogue):
    catalogue.load(turtle(poster(title="<script>alert(1)</script>")))
    page = catalogue.get("https://example.org/p1", "text/html").text
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>alert" not in page


@pytest.mark.parametrize("sent", [f"/film/{FAUST}", f"/{FAUST}"])
def test_a_path_prefix_works_whether_or_not_the_proxy_strips_it(demo_data, sent):
    client = reelgraph.create_app(demo_data, site_url="https://example.org/film").test_client()
    assert client.get(sent).location == f"/film/doc/{FAUST}.html"


ABSOLUTE = [
    "https://example.org/Müller",
    "https://example.org/M%C3%BCller",
    "https://example.org/100%25",
    "https://example.org/a%2Fb?x=1&y=a+b#c",
    "https://www.filmportal.de/thema/Straße",
    "https://www.filmportal.de/thema/a%2fb",
    "https://www.filmportal.de/search",
    "https://www.filmportal.de/a//b/",
    "urn:example:Ü",
]
RELATIVE = ["Müller", "a b", "100%", "50%25", "a%2Fb", "%FC", "a?b=c", "x#y", "a/../b", "a.ttl"]


def test_odd_identifiers_resolve_through_a_real_server(catalogue):
    for n, name in enumerate(ABSOLUTE + RELATIVE):
        record = edm_xml(
            name.replace("&", "&amp;"), f"<dc:subject>n{n}.</dc:subject>", f"urn:a:{n}"
        )
        catalogue.write(f"in/{n}.xml", rdfxml(record))
    # "a/../b" and "a%2Fb" both come to a/b, so each gets a dataset of its own.
    (catalogue.folder / "in" / f"{len(ABSOLUTE) + 8}.xml").rename(catalogue.folder / "dots.xml")
    catalogue.load(catalogue.folder / "in")
    catalogue.load(catalogue.folder / "dots.xml", dataset="dots")
    subjects = {
        o.strip('"n.'): s[1:-1] for s, p, o in catalogue.triples() if p.endswith("subject>")
    }
    assert len(subjects) == len(ABSOLUTE + RELATIVE)
    with running("--data", str(catalogue.data)) as server:
        for n, iri in subjects.items():
            urls = [f"{server.url}resource?uri={quote(iri, safe='')}"]
            urls += [iri.replace(BASE, server.url)] if iri.startswith(BASE) else []
            for url in urls:
                response = requests.get(url, headers={"Accept": "text/turtle"}, timeout=30)
                assert f'"n{n}."' in response.text, url


def test_rdflib_reads_a_running_server_and_sees_a_load_without_restart(catalogue):
    catalogue.load(turtle(poster()))
    with running("--data", str(catalogue.data)) as server:
        url = f"{server.url}resource?uri=https://example.org/w1"
        assert len(set(rdflib.Graph().parse(url).objects(None, rdflib.DC.title))) == 1
        catalogue.load(turtle(poster("p2", title="Zwei")), "second")
        for _ in range(4):
            assert len(set(rdflib.Graph().parse(url).objects(None, rdflib.DC.title))) == 2
