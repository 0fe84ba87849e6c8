"""Slow, stalled and departing clients, and odd addresses, on the real server."""

import gzip
import hashlib
import http.client
import random
import socket
from contextlib import ExitStack, closing
from urllib.parse import quote, urlsplit

import pytest
import requests

import reelgraph
from servers import PATIENCE, descendants, eventually, running
from support import graph, poster, turtle

BASE = "https://films.example.org/"
PATHS = [
    "k/SIG-4%2F2",
    "k/SIG-4/2",
    "k/rolle=1/05%3A10",
    "k/K%c3%b6hler",
    "k/B%C3%a4r",
    "k/Weiß",
    "k/caf%E9",
    "k/100%25",
    "k/a%20b+c",
    "k/%41%7e",
    "k/wer%3F",
    "k/Nr%231",
    "k/a%0Ab",
    "k//doppelt/",
    "k/zeige?id=3",
    "k/emma#me",
    "profiles/emma",
    "doc/emma.html",
]
FRAGMENTS = ["k/team#a", "k/team#b"]
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
# More than the sockets' buffers hold.
SOURCE = turtle(poster()).encode() + b"".join(
    b"# %s\n" % random.Random(n).randbytes(2**19).hex().encode() for n in range(24)
)
DOWNLOAD = f"source/{hashlib.sha256(SOURCE).hexdigest()}"
UPLOAD = "POST /validate HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=x\r\n"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gateway")
    people = (
        f'<{BASE}{path}> a edm:Agent ; skos:prefLabel "Person {n}." .'
        for n, path in enumerate(PATHS + FRAGMENTS)
    )
    (folder / "people.ttl").write_text(turtle("\n".join(people)))
    (folder / "large.ttl").write_bytes(SOURCE)
    reelgraph.load(sorted(folder.glob("*.ttl")), data=folder / "data", base_iri=BASE)
    return folder / "data"


def serving(data, **settings):
    settings = {"max_downloads": 2, "max_uploads": 2, "query_timeout": 3600} | settings
    env = {f"REELGRAPH_{name.upper()}": str(value) for name, value in settings.items()}
    return running("--data", data, "--workers", 1, env=env)


@pytest.fixture(scope="module")
def server(data):
    with serving(data, query_processes=1, query_queue=1) as server:
        yield server
        assert server.log == ""


def get(server, path, **options):
    return requests.get(server.url + path, timeout=PATIENCE, **options)


def sent(server, request):
    client = socket.create_connection(("127.0.0.1", urlsplit(server.url).port), PATIENCE)
    client.sendall(request.encode())
    return client


def asked(server, path):
    return sent(server, f"GET /{path} HTTP/1.1\r\nHost: x\r\nAccept: text/turtle\r\n\r\n")


def reply(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return closing(response)


def upload_status(server):
    files = {"file": ("a.ttl", turtle(poster()) + " " * 100_000)}
    return requests.post(server.url + "validate", files=files, timeout=PATIENCE).status_code


@pytest.mark.parametrize("path", PATHS + FRAGMENTS)
def test_every_iri_leads_to_a_document_about_it(server, path):
    with asked(server, path.partition("#")[0]) as client, reply(client) as response:
        assert response.status == 303
        location = response.headers["Location"]
    with asked(server, location[1:]) as client, reply(client) as response:
        described = graph(response.read())
    name = f"Person {(PATHS + FRAGMENTS).index(path)}."
    assert {str(s) for s, _, o in described if str(o) == name} == {BASE + path}


@pytest.mark.parametrize("path", ["k/K%c3%b6hler", "k/B%C3%a4r", "k/Weiß", "k/%41%7e", "k/team"])
def test_an_iri_resolves_when_a_client_respells_its_escapes(server, path):
    name = f"Person {(PATHS + FRAGMENTS).index(path.replace('team', 'team#b'))}."
    assert name in get(server, path, headers={"Accept": "text/html"}).text


@pytest.mark.parametrize("path", ["k/SIG-4%2F3", "k/emm", "k/%FF%00", "profiles/nobody"])
def test_what_is_unknown_stays_unknown(server, path):
    assert get(server, path).status_code == 404


def test_slow_downloads_are_counted_and_hold_nobody_up(server):
    with ExitStack() as clients:
        slow = [clients.enter_context(asked(server, DOWNLOAD)) for _ in range(40)]
        replies = [clients.enter_context(reply(client)) for client in slow]
        assert sorted(response.status for response in replies) == [200] * 2 + [503] * 38
        refused = get(server, "dumps/default.nt.gz")
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
        assert "max_downloads" in refused.text
        assert get(server, "health").ok and get(server, "k/Weiß").ok
        assert next(r for r in replies if r.status == 200).read() == SOURCE
    assert eventually(lambda: get(server, "dumps/default.nt.gz").ok)
    assert b"Person 0." in gzip.decompress(get(server, "dumps/default.nt.gz").content)


def test_stalled_uploads_are_counted_and_hold_nobody_up(server):
    with ExitStack() as clients:
        for length in [1_000_000, 1_000] * 40:
            clients.enter_context(sent(server, f"{UPLOAD}Content-Length: {length}\r\n\r\n--x"))
        assert get(server, "health").ok and get(server, "k/Weiß").ok
        assert requests.post(server.url + "sparql", {"query": "ASK {}"}, timeout=PATIENCE).ok
        with sent(server, f"{UPLOAD}Content-Length: 99999\r\n\r\n") as one, reply(one) as refused:
            assert (refused.status, refused.headers["Retry-After"]) == (503, "5")
    assert eventually(lambda: get(server, "health").ok and upload_status(server) == 200)


def test_a_client_that_stalls_loses_its_place(data):
    with serving(data, max_downloads=1, client_timeout=0.5) as server:
        with sent(server, f"{UPLOAD}Content-Length: 99999\r\n\r\n") as one, reply(one) as refused:
            assert refused.status == 408
        with asked(server, DOWNLOAD) as client, reply(client) as stalled:
            assert eventually(lambda: get(server, "dumps/default.nt.gz").ok)
            with pytest.raises(http.client.IncompleteRead):
                stalled.read()


def test_a_body_may_come_in_chunks_and_one_too_long_is_refused(server):
    headers = {"Content-Type": "application/sparql-query"}
    chunks = iter([b"ASK {", b" " * 90_000, b"}"])
    assert requests.post(server.url + "sparql", chunks, headers=headers, timeout=PATIENCE).ok
    with sent(server, f"{UPLOAD}Content-Length: {2**40}\r\n\r\n") as one, reply(one) as refused:
        assert refused.status == 413 and b"upload_max_mb" in refused.read()


def test_a_query_ends_when_its_client_has_gone(server):
    def status():
        return get(server, "sparql?query=ASK{}").status_code

    assert status() == 200
    family = descendants(server.process.pid)
    with ExitStack() as clients:
        # One runs and one waits, so the third is refused.
        for _ in range(3):
            clients.enter_context(asked(server, f"sparql?query={quote(ENDLESS)}"))
        assert eventually(lambda: get(server, "health").ok and status() == 503)
    assert eventually(lambda: status() == 200)
    assert not family <= descendants(server.process.pid)
