"""The Oxigraph server behind a gate that fails, and catalogues that change their store."""

import json
import subprocess
import sys
import threading
from contextlib import closing
from itertools import count

import pytest

import reelgraph
from catalogue.stores import engines
from catalogue.stores.engines import PASSWORD, Site, oxigraph_settings
from harvester import mock
from reelgraph.catalogue import ledger
from reelgraph.errors import StoreError, UsageError
from reelgraph.ingest.demo import load_demo
from reelgraph.settings import read_settings
from servers import PATIENCE
from support import derived, poster, run, turtle

EX = "https://example.org/"
_GRAPHS = (f"{EX}graph/{n}" for n in count())


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with engines.oxigraph(tmp_path_factory.mktemp("oxigraph")) as url:
        yield url


@pytest.fixture
def gate(store):
    with engines.gate_before(store) as gate:
        yield gate


@pytest.fixture
def site(gate, tmp_path):
    with Site(tmp_path, **oxigraph_settings(gate.url, next(_GRAPHS))) as site:
        site.load(turtle(poster()))
        yield site


def stored(store, site, pattern="?s rdaw:P10223 ?o"):
    """The values of `?o`, asked of the store itself."""
    query = f"""PREFIX rdaw: <http://rdaregistry.info/Elements/w/>
                SELECT ?o FROM <{site.settings["store_graph"]}> {{ {pattern} }}"""
    rows = engines.post(f"{store}/query", query=query).json()["results"]["bindings"]
    return sorted(row["o"]["value"] for row in rows)


def write_settings(site, **more):
    lines = [f"{name} = {json.dumps(value)}\n" for name, value in (site.settings | more).items()]
    (site.data / "reelgraph.toml").write_text("".join(lines))


def assert_unavailable(site):
    answers = [site.get(EX + "unknown"), site.sparql("ASK {}")]
    for response in [*answers, health := site.client.get("/health")]:
        assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
        assert "127.0.0.1" not in response.text
    assert health.json["status"] == "unavailable"
    assert site.get(EX + "p1").status_code == 200
    assert site.get(EX + "w1").status_code == 200
    assert site.get(EX + "w1", accept="text/html").status_code == 200


def test_a_store_that_fails_gives_503_and_never_404(site, gate, capsys):
    for failure in [
        None,
        (502, {}, b""),
        (404, {}, b""),
        (302, {"Location": gate.url + "/query"}, b""),
        (500, {}, f"No login with {PASSWORD}".encode()),
        (200, {}, b"<html>Log in</html>"),
        (200, {}, b'{"head": {"vars": ["s"]}, "results": {"bindings": ['),
    ]:
        gate.meddle = lambda *_, failure=failure: failure
        assert_unavailable(site)
        assert "external store" in site.status()["store"]["problem"]
    log = capsys.readouterr().err
    assert "No login with ***" in log
    assert PASSWORD not in log
    gate.meddle = None
    assert site.get(EX + "w1").status_code == 200
    assert site.get(EX + "unknown").status_code == 404

    gate.shutdown()
    gate.socket.close()
    assert_unavailable(site)
    assert "Connection refused" in site.status()["store"]["problem"]


def test_a_store_that_hangs_is_given_up(site, gate):
    released = threading.Event()
    gate.meddle = lambda *_: released.wait(PATIENCE) and None
    try:
        with Site(site.folder, **site.settings, store_timeout=0.05) as impatient:
            assert impatient.get(EX + "unknown").status_code == 503
            assert "0.05 s (setting store_timeout)" in impatient.status()["store"]["problem"]
        gate.meddle = lambda form, go: go() if "marks" in form["query"] else released.wait(60) and 0
        with Site(site.folder, **site.settings, query_timeout=0.1) as impatient:
            assert impatient.sparql("ASK {}").status_code == 504
    finally:
        released.set()


def test_a_killed_load_is_completed_by_the_next_write(site, gate, store):
    write_settings(site, store_batch=12)
    records = [poster(f"p{n}", f"w{n}", work_title=f"Film {n}") for n in range(1, 6)]
    file = site.write("five.ttl", turtle("".join(records)))

    def kill_within_the_works(form, forward):
        answer = forward()
        # The store has this batch, and the ledger never hears of it.
        if "Film 3" in form.get("update", ""):
            load.kill()
            load.wait()
        return answer

    gate.meddle = kill_within_the_works
    command = [sys.executable, "-m", "reelgraph", "load", file, "--data", site.data]
    with subprocess.Popen(command) as load:
        assert load.wait(PATIENCE) == -9
    gate.meddle = None
    assert "Film 3" in stored(store, site)
    assert "Film 5" not in stored(store, site)
    health = site.client.get("/health").json
    assert health["status"] == "behind"
    assert f"{health['pending']} subjects pending" in run("status", "--data", site.data).stdout
    assert site.sparql("ASK {}").headers["Reelgraph-Store-Lacks"] == f"pending={health['pending']}"
    statuses = [site.get(EX + name).status_code for name in ("p5", "w1", "w5", "unknown")]
    assert statuses == [200, 200, 200, 503]

    site.remove(EX + "p3")
    assert stored(store, site) == ["Film 1", "Film 2", "Film 4", "Film 5"]
    with closing(ledger.connect(site.data)) as db:
        assert site.status()["triples"] + len(derived(db)) == len(stored(store, site, "?s ?p ?o"))
    assert site.client.get("/health").json["status"] == "ok"


def test_repeating_a_removal_completes_it(site, gate, store):
    gate.meddle = lambda *_: None
    with pytest.raises(StoreError, match="this command again"):
        site.remove(EX + "p1")
    gate.meddle = None
    assert stored(store, site) == ["Der Film"]
    with pytest.raises(UsageError, match="There is no record"):
        site.remove(EX + "p1")
    assert stored(store, site) == []


def test_repeating_a_harvest_completes_it(site, gate, store):
    options = {"prefix": "edm", "data": site.data, **site.settings}
    with mock.serving() as source:
        source.script(mock.page(mock.record(1)), mock.error("noRecordsMatch"))
        gate.meddle = lambda *_: None
        for _ in range(2):
            with pytest.raises(StoreError, match="this command again"):
                reelgraph.harvest(source.url, **options)
        gate.meddle = None
        assert stored(store, site, f"<{EX}1> a ?o FILTER (?o != <https://schema.org/Movie>)") == []
        reelgraph.harvest(source.url, **options)
    assert stored(store, site, f"<{EX}1> a ?o FILTER (?o != <https://schema.org/Movie>)") == [
        "http://www.europeana.eu/schemas/edm/ProvidedCHO"
    ]
    assert site.client.get("/health").json["status"] == "ok"


def test_a_write_survives_an_outage_at_any_request(site, gate, store):
    for n in count():
        served = count()

        def fail_from_the_nth(form, forward, n=n, served=served):
            turn = next(served)
            # The request at which it goes down still takes effect.
            answer = forward() if turn <= n else None
            return answer if turn < n else (503, {}, b"")

        gate.meddle = fail_from_the_nth
        records = turtle(poster(work_title=f"Film {n}"))
        try:
            site.load(records)
            break
        except StoreError as error:
            assert "The ledger has every change" in str(error)
        gate.meddle = None
        assert site.load(records)["unchanged"] == 1
        assert stored(store, site) == [f"Film {n}"]
    assert n >= 3


def test_a_store_that_fails_every_insertion_is_not_taken_to_refuse_statements(site, gate, store):
    def fill_up(form, forward):
        if "Neu" in form.get("update", ""):
            gate.meddle = lambda form, go: full if "INSERT" in form.get("update", "") else go()
            return full
        return forward()

    full, gate.meddle = (500, {}, b"No space left on device"), fill_up
    with pytest.raises(StoreError, match="No space left"):
        site.load(turtle(poster(work_title="Neu")))
    gate.meddle = None
    assert site.status()["store"] == {
        "kind": "external",
        "pending": 1,
        "refused": 0,
        "problem": None,
    }
    site.load(turtle(poster(work_title="Neu")))
    assert stored(store, site) == ["Neu"]


def test_an_emptied_store_and_an_old_ledger_are_noticed(site, gate, store, tmp_path):
    reelgraph.backup(tmp_path / "copy/data", data=site.data)
    site.load(turtle(poster(work_title="Neu")))
    with Site(tmp_path / "copy", **site.settings) as copy:
        assert copy.get(EX + "w1").status_code == 200
        with pytest.raises(StoreError, match="not as this catalogue left it"):
            copy.load(turtle(poster(work_title="Anders")))
    assert stored(store, site) == ["Neu"]

    engines.post(f"{store}/update", update="DROP ALL")
    assert_unavailable(site)
    with pytest.raises(StoreError, match="reelgraph rebuild"):
        site.load(turtle(poster("p2", "w2")))
    gate.meddle = lambda form, go: None if "Neu" in form.get("update", "") else go()
    with pytest.raises(StoreError, match="The ledger has every change"):
        site.rebuild()
    assert_unavailable(site)
    gate.meddle = None
    site.load(turtle(poster("p2", "w2")))
    assert stored(store, site) == ["Der Film", "Neu"]
    assert site.get(EX + "w2").status_code == 200


def test_a_catalogue_moves_out_and_back(gate, store, tmp_path):
    settings = oxigraph_settings(gate.url, next(_GRAPHS))
    with Site(tmp_path) as inside, Site(tmp_path, **settings) as outside:
        inside.load(turtle(poster()))
        with pytest.raises(UsageError, match="reelgraph rebuild"):
            outside.load(turtle(poster("p2")))
        before = outside.triples()
        assert gate.forms == []

        outside.rebuild()
        assert outside.triples() == before
        assert stored(store, outside) == ["Der Film"]
        with pytest.raises(StoreError, match="store_url is not set"):
            inside.load(turtle(poster("p2")))
        assert_unavailable(inside)
        outside.load(turtle(poster(work_title="Neu")))
        after = outside.triples()

        inside.rebuild()
        gate.forms.clear()
        assert outside.triples() == after != before
        assert gate.forms == []
        assert inside.status()["store"] == {"kind": "embedded"}


def test_a_graph_with_other_statements_is_left_alone(site, store, tmp_path):
    with Site(tmp_path / "other", **site.settings) as other:
        other.load(turtle(poster(work_title="Anders")), store_url="")
        with pytest.raises(StoreError, match="not this catalogue's"):
            other.rebuild()
        assert other.status()["store"] == {"kind": "embedded"}
    assert stored(store, site) == ["Der Film"]


def test_the_demo_stays_out_of_the_store(gate, tmp_path):
    load_demo(read_settings(tmp_path, **oxigraph_settings(gate.url, next(_GRAPHS))))
    assert gate.forms == []


def test_no_password_is_printed(site):
    write_settings(site, store_password="acetate-16mm")
    result = run("remove", EX + "p1", "--data", site.data)
    assert (result.returncode, "denies access (status 401)" in result.stderr) == (2, True)
    printed = [result.stdout, result.stderr, repr(read_settings(site.data))]
    printed.append(str(reelgraph.status(data=site.data)))
    for name, value in [
        ("store_url", "http://user:acetate-16mm@127.0.0.1/"),
        ("store_update_url", "127.0.0.1/?key=acetate-16mm"),
        ("store_password", ["acetate-16mm"]),
    ]:
        with pytest.raises(UsageError, match=f"{name} must be") as caught:
            read_settings(site.data, **{name: value})
        printed.append(str(caught.value))
    assert "acetate" not in "".join(printed)


def test_the_store_gets_only_what_the_guard_has_seen(site, gate):
    query = f"ASK {{ # \\u000A SERVICE <{gate.url}> {{}}\n ?s dc:title '''Pl\\u0061kat'''@de }}"
    assert site.sparql(query).json["boolean"]
    assert gate.forms[-1]["query"].endswith(
        '> ASK { ?s <http://purl.org/dc/elements/1.1/title> "Plakat"@de } '
    )
    gate.forms.clear()
    for query in [
        "ASK { ?s ?p trueGRAPH?g{ ?a ?b ?c } }",
        "ASK { GRAPHdc:x { ?a ?b ?c } }",
        "PREFIX GRAPHdc: <x:> ASK { GRAPHdc:x { ?a ?b ?c } }",
        "ASK { FILTER(1<2)GRAPH?g#>\n{ ?a ?b ?c } }",
        "ASK { ?s ?p ?o . ?o <bif:contains> 'a' }",
        # Oxigraph drops these calls unseen.
        "ASK { FILTER(false) FILTER EXISTS { ?s ?p ?o FILTER(<x:f>(?o)) } }",
        "ASK { FILTER(false) FILTER <x:f>(1) }",
        "ASK { FILTER(false) { SELECT ?s { ?s ?p ?o } ORDER BY <x:f>(?o) } }",
    ]:
        assert site.sparql(query).status_code == 400, query
    assert all("urn:x-reelgraph:mark" in form["query"] for form in gate.forms)
    assert site.sparql("ASK { ?s owl:unionOf (?a ?b) }").json["boolean"]

    for status, message, ours, words in [
        (400, b"Too hard\nat /opt/store", 400, "Too hard\n"),
        (500, b"Too hard\nat /opt/store", 502, "Too hard\n"),
        (500, b"Virtuoso S1T00 Error SR171: Transaction timed out", 504, "time limit.\n"),
    ]:
        failure = (status, {}, message)
        gate.meddle = lambda form, go, failure=failure: failure if "ASK" in form["query"] else go()
        response = site.sparql("ASK {}")
        assert (response.status_code, response.text.endswith(words)) == (ours, True)


def test_bearer_tokens_log_in_and_are_never_shown(gate, tmp_path, capsys):
    gate.tokens = {"query": "r3ad.t0ken", "update": "wr1te.t0ken"}
    settings = oxigraph_settings(gate.url, next(_GRAPHS)) | {"store_token": "r3ad.t0ken\n"}
    with (
        Site(tmp_path, **settings) as site,
        pytest.raises(StoreError, match="Check the token") as denied,
    ):
        site.load(turtle(poster()))
    with pytest.raises(UsageError, match="the token alone") as malformed:
        read_settings(tmp_path, store_token="Bearer r3ad.t0ken")
    with Site(tmp_path, **settings, store_update_token="wr1te.t0ken") as site:
        site.load(turtle(poster()))
        assert site.rows("SELECT ?title { ?s rdaw:P10223 ?title }") == ['"Der Film"@de']
        gate.meddle = lambda *_: (400, {}, b"Bad scope in r3ad.t0ken or wr1te.t0ken")
        assert "Bad scope in *** or ***" in site.status()["store"]["problem"]
        shown = [site.client.get("/health").text, read_settings(tmp_path, **site.settings)]
    assert "t0ken" not in f"{shown} {denied.value} {malformed.value} {capsys.readouterr()}"
