"""`/reconcile`, asked as OpenRefine asks."""

import json
from urllib.parse import quote

from jsonschema import Draft7Validator
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT7

import reelgraph
from support import turtle

FAUST = "CFF7C3B9E2FA42808CA1AA64B803765F"
MURNAU = "demo/agent/f-w-murnau"


def ask(client, text=None, path="/reconcile", type=None, **given):
    query = {"query": text} if text else {}
    query |= {"type": type, "type_strict": "should"} if type else {}
    query |= {"properties": [{"pid": pid, "v": v} for pid, v in given.items()]} if given else {}
    return client.post(path, data={"queries": json.dumps({"q0": query})}).json["q0"]["result"]


def first(*arguments, **options):
    candidate = ask(*arguments, **options)[0]
    return candidate["id"], candidate["match"]


def extend(client, ids, *properties):
    asked = {
        "ids": ids,
        "properties": [p if isinstance(p, dict) else {"id": p} for p in properties],
    }
    return client.post("/reconcile", data={"extend": json.dumps(asked)}).json


def filled(template, id):
    """As OpenRefine does it: the ID goes in, and then `encodeURI` over the whole."""
    return quote(template.replace("{{id}}", id), ";,/?:@&=+$-_.!~*'()#").partition("#")[0]


def test_answers_pass_the_schemas(client, shared):
    schemas = {
        path.stem: json.loads(path.read_text())
        for path in (shared / "schemas/reconciliation").glob("*.json")
    }
    registry = Registry().with_resources(
        (schema["$id"], Resource(schema, DRAFT7)) for schema in schemas.values()
    )
    batch = {
        "a": {"query": "Faust (1926)"},
        "b": {"query": "Murnau"},
        "c": {"query": "zzz"},
        "d": 1,
    }
    everything = [p["id"] for p in client.get("/reconcile/properties").json["properties"]]
    answers = {
        "manifest": client.get("/reconcile").json,
        "reconciliation-result-batch": client.get(
            "/reconcile", query_string={"queries": json.dumps(batch)}
        ).json,
        "suggest-entities-response": client.get("/reconcile/suggest/entity?prefix=f").json,
        "suggest-types-response": client.get("/reconcile/suggest/type?prefix=").json,
        "suggest-properties-response": client.get("/reconcile/suggest/property?prefix=").json,
        "data-extension-property-proposal": client.get("/reconcile/properties?limit=2").json,
        "data-extension-response": extend(client, [FAUST, MURNAU, "none"], *everything),
    }
    for name, answer in answers.items():
        assert all(answer.values())
        Draft7Validator(schemas[name], registry=registry).validate(answer)


def test_a_value_in_each_form_that_openrefine_sends(client):
    for year in (1926, 1926.0, "1926", "1926-10-14T00:00:00Z", [1800, 1926]):
        assert first(client, "Faust", type="work", year=year) == (FAUST, True)
    for director in ("Murnau, F. W.", {"id": MURNAU, "name": "F. W. Murnau"}, {"id": MURNAU}):
        assert first(client, "Faust", type="work", director=director) == (FAUST, True)
    assert first(client, director="Murnau", year=1922)[0] == "demo/work/nosferatu"


def test_namesakes_come_with_their_type_and_what_tells_them_apart(client):
    found = ask(client, "Faust")[:3]
    assert [(c["type"][0]["id"], c["match"]) for c in found] == [("work", False)] * 3
    assert {c["description"] for c in found} == {
        "1925/1926, F. W. Murnau – same title",
        "1987/1988, Dieter Dorn – same title",
        "1960, Peter Gorski – same title",
    }


def test_an_identifier_finds_its_entity_and_another_one_counts_against(client):
    for text in (FAUST, f"https://www.filmportal.de/film/faust_{FAUST.lower()}"):
        assert first(client, text) == (FAUST, True)
    for text in (MURNAU, "118585878", "http://d-nb.info/gnd/118585878"):
        assert first(client, text) == first(client, identifier=text) == (MURNAU, True)
    (alone, *_), (contradicted, *_) = (
        ask(client, "F. W. Murnau", type="agent", **given)
        for given in ({}, {"identifier": "gnd:118540238"})
    )
    assert (contradicted["id"], contradicted["match"]) == (MURNAU, False)
    assert contradicted["score"] < alone["score"]


def test_an_identifier_of_something_else_is_never_certain(client):
    assert ask(client, "Faust", type="work", year=1960)[0]["match"]
    for pid in ("identifier", "uri"):
        for id in ("demo/work/nosferatu", f"https://www.filmportal.de/{FAUST}", "gnd:118585878"):
            found = ask(client, "Faust", type="work", year=1960, **{pid: id})
            assert not any(candidate["match"] for candidate in found)
            (remake,) = (c for c in found if "Gorski" in c["description"])
            assert remake["score"] < 70


def test_the_offered_properties_count(client):
    assert first(client, uri=f"https://www.filmportal.de/{FAUST}") == (FAUST, True)
    assert first(client, "A German Folk Tale", name="Faust", year=1926) == (FAUST, True)
    assert first(client, "Friedrich Murnau", type="agent") == (MURNAU, False)
    assert first(client, "Friedrich Murnau", type="agent", film="Nosferatu") == (MURNAU, True)
    assert first(client, "F. W. Murnau", type="agent", film="Torfstich") == (MURNAU, False)


def test_no_query_spoils_its_batch(client):
    texts = ['"Faust', "Faust: (", "a AND", "*", "", "\0", "\ud800", "[" * 9000, "NEAR(", 1984]
    batch = {f"q{n}": {"query": text} for n, text in enumerate(texts)}
    batch |= {"list": [], "type": {"query": "Faust", "type": "x", "type_strict": "all"}}
    batch["odd"] = {"query": "Faust", "limit": "x", "properties": [1, {"pid": "year", "v": {}}]}
    batch["one"] = {"query": "Faust", "limit": 1, "type": ["work", "agent"]}
    answer = client.post("/reconcile", data={"queries": json.dumps(batch)}).json
    counts = {key: len(each["result"]) for key, each in answer.items()}
    assert counts.keys() == batch.keys()
    assert (counts["type"], counts["one"]) == (0, 1)
    assert min(counts["q0"], counts["q1"], counts["odd"]) > 1
    for text in texts[:6]:
        assert (
            "result" in client.get("/reconcile/suggest/entity", query_string={"prefix": text}).json
        )


def test_the_stated_batch_size_is_enforced(client):
    size = client.get("/reconcile").json["batchSize"]
    for count, status in ((size, 200), (size + 1, 413)):
        batch = json.dumps({n: {"query": ""} for n in range(count)})
        response = client.post("/reconcile", data={"queries": batch})
        assert (response.status_code, response.access_control_allow_origin) == (status, "*")
    assert str(size) in response.json["error"]
    assert str(size) in extend(client, [FAUST] * (size + 1), "year")["error"]
    for form in ({"queries": "{"}, {"queries": "[]"}, {"extend": '{"ids": 1}'}):
        assert client.post("/reconcile", data=form).status_code == 400


def test_extension(client):
    films = {"id": "film", "settings": {"limit": "1"}}
    rows = extend(client, [FAUST, MURNAU, "none"], "uri", "year", "director", "born", films)["rows"]
    assert rows[FAUST] == {
        "uri": [{"str": f"https://www.filmportal.de/{FAUST}"}],
        "year": [{"str": "1925/1926"}],
        "director": [{"id": MURNAU, "name": "F. W. Murnau"}],
        "born": [],
        "film": [],
    }
    assert rows[MURNAU]["born"] == [{"str": "1888-12-28"}]
    assert rows[MURNAU]["film"] == [{"id": "demo/work/nosferatu", "name": "Nosferatu"}]
    assert list(rows["none"].values()) == [[]] * 5


def test_suggestions_go_on_from_the_cursor(client):
    def suggested(name, **query):
        found = client.get(f"/reconcile/suggest/{name}", query_string=query | {"spell": "always"})
        return [each["id"] for each in found.json["result"]]

    assert suggested("entity", prefix="murn") == [MURNAU]
    assert suggested("entity", prefix="fau", cursor=1)[:3] == suggested("entity", prefix="fau")[1:4]
    assert suggested("type", prefix="fil") == ["work"]
    assert suggested("property", prefix="Dir") == ["director"]


def test_only_the_preview_may_be_framed(client):
    preview = client.get(f"/reconcile/preview?id={FAUST}")
    assert all(text in preview.text for text in ("Faust", "1925/1926", "F. W. Murnau"))
    assert "frame-ancestors" not in "".join(preview.headers.getlist("Content-Security-Policy"))
    assert "frame-ancestors 'none'" in client.get("/").headers["Content-Security-Policy"]


def test_odd_iris_and_a_dataset_of_the_same_name_under_a_prefix(catalogue):
    site_url = "https://archive.test/films/"
    iris = ["preview", "suggest/type", "a%20b", "https://x.test/?a=1&b=2+3", "https://x.test/f#it"]
    works = (
        f"<{iri if ':' in iri else f'{site_url}reconcile/{iri}'}> a rdac:C10001 ; "
        f'rdaw:P10223 "<b>Film {n}" .'
        for n, iri in enumerate(iris)
    )
    catalogue.load(turtle("\n".join(works)), dataset="reconcile", base_iri=site_url)
    client = reelgraph.create_app(catalogue.data, site_url=site_url).test_client()
    manifest = client.get("/films/reconcile").json
    assert manifest["suggest"]["type"]["service_url"] == f"{site_url}reconcile"
    assert client.get("/films/reconcile/suggest/type?prefix=").json["result"]
    for n, iri in enumerate(iris):
        id, _ = first(client, f"<b>Film {n}", "/films/reconcile")
        assert id == (iri if ":" in iri else f"reconcile/{iri}")
        urls = [filled(manifest[name]["url"], id) for name in ("view", "preview")]
        for url in urls + [site_url + id] * (":" not in iri):
            page = client.get(url, headers={"Accept": "text/html"}, follow_redirects=True)
            assert f"&lt;b&gt;Film {n}" in page.text, url


JOINED = """
:a-film a rdac:C10001 ; rdaw:P10223 "Ferry" ; rdaw:P10219 "1929" ; fpr:hasFilm :copy .
:b-film a rdac:C10001 ; rdaw:P10223 "Ferry [DVD]" ; rdaw:P10219 "1936" ; rdaw:P10066 :b-berg ;
    <http://www.w3.org/2002/07/owl#sameAs> :a-film ; dcterms:isPartOf :series .
:copy a edm:ProvidedCHO ; dc:title "Ferry" ; edm:type "VIDEO" .
:copy-agg a ore:Aggregation ; edm:aggregatedCHO :copy ; edm:dataProvider "Archiv" .
:series a rdac:C10001 ; rdaw:P10223 "River tales" .
:a-berg a edm:Agent ; skos:prefLabel "Ada Berg" .
:b-berg a edm:Agent ; skos:prefLabel "Berg, Ada" ; edm:begin "1890-03-04" ;
    <http://www.w3.org/2002/07/owl#sameAs> :a-berg .
"""


def test_each_descriptions_id_stands_for_the_whole(catalogue):
    catalogue.load(turtle(JOINED))
    client, ex = catalogue.client, "https://example.org/"
    for name, whole, wanted, values in (
        ("b-film", "a-film", "year", [{"int": 1929}]),
        ("copy", "a-film", "director", [{"id": f"{ex}a-berg", "name": "Ada Berg"}]),
        ("b-berg", "a-berg", "born", [{"str": "1890-03-04"}]),
        ("b-berg", "a-berg", "film", [{"id": f"{ex}a-film", "name": "Ferry"}]),
        ("series", "series", "name", [{"str": "River tales"}]),
    ):
        id = ex + name
        assert extend(client, [id], wanted)["rows"] == {id: {wanted: values}}
        assert first(client, id) == first(client, uri=id) == (ex + whole, True)
        assert ex + whole in client.get(f"/reconcile/preview?id={id}").text
    for year in (1929, 1936):
        assert first(client, "Ferry", year=year) == (f"{ex}a-film", True)
    for born, is_certain in (("1890-03-04", True), ("1890-05-06", False)):
        assert first(client, "Ada Berg", type="agent", born=born) == (f"{ex}a-berg", is_certain)
