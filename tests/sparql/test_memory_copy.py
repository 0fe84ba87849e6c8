"""The copy in memory and the shared query processes, in a running server."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
import requests

from reelgraph.catalogue.stores.generations import sweep
from servers import PATIENCE, descendants, eventually, living, running
from support import poster, turtle

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
TITLES = "SELECT ?t { ?work rdaw:P10223 ?t }"
ACCEPT = {"Accept": "text/tab-separated-values, application/n-triples"}
XSD = "http://www.w3.org/2001/XMLSchema#"
TYPED = {
    "integer": ["007", "+1", "many", "9" * 30],
    "int": ["5"],
    "decimal": ["1.50", "-.0"],
    "double": ["1e0", "-0", "NaN", "0.1e-320"],
    "float": ["0.1", "-INF"],
    "boolean": ["1"],
    "gYear": ["1926", "-0044"],
    "date": ["1926-10-14+01:00"],
    "dateTime": ["1926-10-14T24:00:00Z", "1926-10-14T20:00:00.250-00:00"],
    "duration": ["PT106M", "-P1Y0DT0.5S"],
}
VALUES = [f'"{text}"^^<{XSD}{name}>' for name, texts in TYPED.items() for text in texts]
VALUES += [r'"a\n\"b\" \\ \u2028 \U0001F39E"@de-AT', "<https://example.org/I.B._Vielmal>"]

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@contextmanager
def serving(data, state="ready", **settings):
    env = {f"REELGRAPH_{name.upper()}": str(value) for name, value in settings.items()}
    with running("--data", data, env=env) as server:
        assert eventually(lambda: copy_state(server) == state), server.log
        yield server


def copy_state(server):
    return requests.get(server.url + "health", timeout=PATIENCE).json()["query_copy"]


def ask(server, query):
    return requests.get(server.url + "sparql", {"query": query}, headers=ACCEPT, timeout=PATIENCE)


def started_as(server, module):
    """The server's processes that run this module, and their forks."""
    found = set()
    for pid in descendants(server.process.pid):
        try:
            if module.encode() in Path(f"/proc/{pid}/cmdline").read_bytes():
                found.add(pid)
        except OSError:
            continue
    return found


def holder_and_forks(server):
    family, parents = started_as(server, "sparql.holder"), living()
    (holder,) = (pid for pid in family & parents.keys() if parents[pid] not in family)
    return holder, family - {holder}


def retitle(catalogue, title):
    more = f":p1 <https://example.org/value> {', '.join(VALUES)} ."
    catalogue.load(turtle(poster(work_title=title, more=more)))


def test_memory_and_disk_give_the_same_answers(catalogue):
    retitle(catalogue, "Faust")
    queries = [
        "CONSTRUCT WHERE { ?s ?p ?o }",
        "SELECT * { ?s ?p ?o }",
        "DESCRIBE <https://example.org/p1>",
        "SELECT ?c (COUNT(*) AS ?n) { ?s a ?c } GROUP BY ?c",
        "SELECT ?o (DATATYPE(?o) AS ?t) (?o + 1 AS ?n) { ?s <https://example.org/value> ?o }",
        "SELECT ?p { ?s ?p 7, 1.5, TRUE }",
        "PREFIX k: <https://example.org/> SELECT ?s { ?s ?p k:I.B._Vielmal }",
    ]
    with serving(catalogue.data) as server:
        for query in queries:
            disk = catalogue.client.get("/sparql", query_string={"query": query}, headers=ACCEPT)
            lines = disk.data.split(b"\n")
            assert len(lines) > 2
            assert sorted(ask(server, query).content.split(b"\n")) == sorted(lines)
    assert catalogue.client.get("/health").json["query_copy"] == "off"


@on_linux
def test_each_write_is_answered_at_once_and_its_copy_replaces_the_last(catalogue):
    retitle(catalogue, "Faust")
    with serving(catalogue.data, workers=1) as server:
        assert "Faust" in ask(server, TITLES).text
        first, forks = holder_and_forks(server)
        assert len(forks) == 1
        retitle(catalogue, "Tabu")
        assert ask(server, TITLES).text == '?t\n"Tabu"@de\n'
        assert eventually(lambda: copy_state(server) == "ready")
        assert ask(server, TITLES).text == '?t\n"Tabu"@de\n'
        assert {first, *forks}.isdisjoint(living())
        assert len(holder_and_forks(server)[1]) == 1

        def generations_after_sweep():
            sweep(catalogue.data, 2)
            return [path.name for path in (catalogue.data / "generations").iterdir()]

        assert eventually(lambda: generations_after_sweep() == ["00000002"])
        assert server.log == ""


def test_what_does_not_fit_is_read_from_disk_and_not_tried_again(catalogue):
    retitle(catalogue, "Faust")
    with serving(catalogue.data, "too_large", query_copy_mb=1) as server:
        retitle(catalogue, "Tabu")
        assert "Tabu" in ask(server, TITLES).text
        assert eventually(lambda: copy_state(server) == "too_large")
        assert server.log.count("query_copy_mb") == 1


@on_linux
def test_a_budget_of_zero_makes_no_copy(demo_data):
    with serving(demo_data, "off", query_copy_mb=0) as server:
        assert "Faust" in ask(server, TITLES).text
        assert not started_as(server, "sparql.holder")


def test_the_limits_hold_in_forks_and_each_has_its_own_random_numbers(demo_data):
    failing = {
        ENDLESS: "query_timeout",
        "ASK { FILTER" + "(" * 20_000 + "1" + ")" * 20_000 + "}": "nested too deeply",
        "ASK { SERVICE <http://127.0.0.1:9/> {} }": "SERVICE refused",
    }
    with serving(demo_data, query_timeout=1) as server:
        random = set()
        for query, message in failing.items():
            random.add(ask(server, "SELECT (UUID() AS ?u) {}").text)
            response = requests.post(server.url + "sparql", {"query": query}, timeout=PATIENCE)
            assert message in response.text
        assert len(random) == len(failing)
        assert copy_state(server) == "ready"


@on_linux
@pytest.mark.parametrize("lost", ["holder", "dispatcher"])
def test_a_killed_process_is_replaced_and_leaves_no_fork(demo_data, lost):
    with serving(demo_data) as server:
        assert ask(server, TITLES).ok
        holder, forks = holder_and_forks(server)
        os.kill(holder if lost == "holder" else living()[holder], signal.SIGKILL)
        assert eventually(lambda: {holder, *forks}.isdisjoint(living()))
        assert "Faust" in ask(server, TITLES).text
        assert eventually(lambda: copy_state(server) == "ready")
        assert "Faust" in ask(server, TITLES).text
        assert holder_and_forks(server)[1]


@on_linux
def test_the_web_processes_share_the_forks_and_none_outlives_a_killed_server(demo_data):
    settings = {"workers": 3, "query_processes": 1, "query_timeout": 3600}
    with ThreadPoolExecutor(2) as clients, serving(demo_data, **settings) as server:
        for _ in range(2):
            clients.submit(ask, server, ENDLESS)
        assert eventually(lambda: len(holder_and_forks(server)[1]) == 2)
        # Each connection reaches any web process, and so also those that have a query running.
        for _ in range(20):
            assert ask(server, TITLES).ok
        assert len(holder_and_forks(server)[1]) == 3
        family = descendants(server.process.pid)
        server.process.kill()
        assert eventually(lambda: family.isdisjoint(living()))
