"""A removed record is served by no route, and `erase` leaves no byte of it."""

import gzip
import hashlib
import json
import re
import sqlite3
import subprocess
import zlib
from contextlib import closing

import lxml.html
import pytest
from pyoxigraph import Store

import reelgraph
from catalogue.tables import live_records, rows
from harvester.mock import deleted, http, page, record, serving
from reelgraph.catalogue import ledger, reader, sources
from reelgraph.web.routes.sparql import stop_queries
from support import BASE, edm_xml, poster, rdfxml, run, turtle

EX = "https://example.org/"
# No part of it repeats, so that the store's compression keeps it as it is.
SECRET = "Qzjxkwvy"
# It has a person of its own, and a finding that quotes it.
TAKEN_DOWN = poster(
    "gone",
    title=f"Plakat {SECRET}",
    more=f""":gone dc:creator :painter ; dcterms:created "{SECRET}"^^xsd:date ;
            dc:language "{SECRET}" .
        :painter a edm:Agent ; skos:prefLabel "Maler {SECRET}" .""",
)
DELIVERY = turtle(poster("kept", more=":kept dcterms:isPartOf :gone .") + TAKEN_DOWN)


def address(content):
    return "/source/" + hashlib.sha256(content.encode()).hexdigest()


def showing(client):
    """The addresses whose answers have the secret."""
    paths = ["/", "/search?q=plakat", "/search?q=maler", "/search/suggest?q=pla", "/datasets"]
    paths += ["/dumps/default.nt.gz", "/datasets/default", address(DELIVERY)]
    paths += ["/sparql?query=CONSTRUCT WHERE { ?s ?p ?o }"]
    paths += [f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in ("oai_dc", "edm")]
    paths += [f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={EX}gone"]
    for name in ("gone", "gone-agg", "painter", "kept", "w1"):
        paths += [f"/resource?uri={EX}{name}", f"/source?uri={EX}{name}"]
    found = set()
    for path in paths:
        for accept in ("text/html, */*;q=0.1", "text/turtle, */*;q=0.1"):
            body = client.get(path, headers={"Accept": accept}, follow_redirects=True).data
            if SECRET.encode() in (gzip.decompress(body) if body[:2] == b"\x1f\x8b" else body):
                found.add(path.partition("?")[0].removesuffix(address(DELIVERY)[8:]))
    return found


def traces(data):
    """The kinds of file that have the secret, also where it is packed or folded."""
    word, found = SECRET.lower().encode(), set()
    for path in filter(lambda path: path.is_file(), data.rglob("*")):
        # Closing the ledger in this process would take SQLite's locks with it.
        content = subprocess.run(["cat", path], capture_output=True, check=True).stdout
        starts = [header.start() for header in re.finditer(b"\x78\x01", content)]
        if any(word in text.lower() for text in (content, *(inflated(content, n) for n in starts))):
            found.add(path.relative_to(data).parts[0])
    for generation in data.glob("generations/*"):
        if SECRET in "".join(map(str, Store.read_only(str(generation)))):
            found.add("generations")
    return found


def inflated(content, start):
    try:
        return zlib.decompressobj().decompress(content[start : start + 3000])
    except zlib.error:
        return b""


def as_format_1_left_it(catalogue):
    with closing(sqlite3.connect(catalogue.data / ledger.LEDGER_FILE)) as db, db:
        db.execute("DELETE FROM source_contents")


def test_no_route_serves_a_removed_record(catalogue, request):
    request.addfinalizer(lambda: stop_queries(catalogue.client.application))
    catalogue.load(DELIVERY)
    assert showing(catalogue.client) >= {
        *("/search", "/dumps/default.nt.gz", "/datasets/default", "/sparql", "/oai"),
        *("/resource", "/source", "/source/"),
    }
    catalogue.remove(EX + "gone")
    assert showing(catalogue.client) == set()
    assert catalogue.client.get(address(DELIVERY)).status_code == 410
    html = lxml.html.fromstring(catalogue.get(EX + "kept", "text/html").text)
    (link,) = html.xpath("//a[.='records']/@href")
    assert '"Plakat"@de' in catalogue.client.get(link).text

    catalogue.load(DELIVERY)
    assert catalogue.client.get(address(DELIVERY)).text == DELIVERY


def replaced_then_removed(catalogue):
    catalogue.load(turtle(poster("gone")), "later")
    catalogue.remove(EX + "gone")


def removed_then_corrected(catalogue):
    catalogue.remove(EX + "gone")
    catalogue.load(turtle(poster("gone")), "later")
    reelgraph.rebuild(data=catalogue.data)


def left_out_of_a_replacement(catalogue):
    catalogue.load(turtle(poster("other")), "later", replace=True)


def removed_in_format_1(catalogue):
    replaced_then_removed(catalogue)
    as_format_1_left_it(catalogue)


def removed_in_format_1_and_rebuilt(catalogue):
    removed_in_format_1(catalogue)
    reelgraph.rebuild(data=catalogue.data)


@pytest.mark.parametrize(
    "take_down",
    [
        *(replaced_then_removed, removed_then_corrected, left_out_of_a_replacement),
        *(removed_in_format_1, removed_in_format_1_and_rebuilt),
    ],
)
def test_only_the_files_with_a_removed_record_are_withheld(catalogue, take_down):
    other = turtle(poster("other"))
    catalogue.load([catalogue.write("a", DELIVERY), catalogue.write("b", other)])
    take_down(catalogue)
    assert catalogue.client.get(address(DELIVERY)).status_code in (404, 410)
    assert catalogue.client.get(address(other)).text == other
    reelgraph.erase(data=catalogue.data)
    assert traces(catalogue.data) == set()
    assert catalogue.client.get(address(other)).text == other


def test_a_file_stays_withheld_under_a_new_base(catalogue):
    dump, other = rdfxml(edm_xml("a") + edm_xml("b")), rdfxml(edm_xml("c") + edm_xml("d"))
    catalogue.load([catalogue.write("1.xml", dump), catalogue.write("2.xml", other)])
    catalogue.remove(BASE + "default/b")
    catalogue.load(rdfxml(edm_xml("b") + edm_xml("c")))
    reelgraph.rebuild(data=catalogue.data, base_iri="https://films.example/")
    assert [catalogue.client.get(address(f)).status_code for f in (dump, other)] == [410, 200]


def test_a_file_that_another_dataset_publishes_whole_is_served(catalogue):
    for dataset in ("first", "second"):
        catalogue.load(DELIVERY, dataset=dataset)
    catalogue.remove(EX + "gone", dataset="first")
    assert catalogue.client.get(address(DELIVERY)).status_code == 200
    catalogue.remove(EX + "gone")
    assert catalogue.client.get(address(DELIVERY)).status_code == 410


@pytest.mark.parametrize("first", ["whole", "outdated", "unreadable"])
def test_a_harvested_page_goes_with_a_deleted_record(catalogue, first):
    secret = record(2, f"<dc:subject>{SECRET}{' & ' * (first == 'unreadable')}</dc:subject>")
    later = [record(3)] + [record(2, datestamp="2031-02-02")] * (first != "whole")
    with serving() as source:
        for answers in (
            [page(record(1), secret, token="more"), page(*later)],
            [page(deleted(2))],
        ):
            source.script(*answers)
            reelgraph.harvest(source.url, prefix="edm", data=catalogue.data)
        source.script(page(secret, token="more"), http(404))
        with pytest.raises(reelgraph.ReelgraphError, match="resumes from the pages"):
            reelgraph.harvest(source.url, prefix="edm", data=catalogue.data)
    assert SECRET not in catalogue.client.get(f"/source?uri={EX}1", follow_redirects=True).text
    assert "harvests" in traces(catalogue.data)
    reelgraph.erase(data=catalogue.data)
    assert traces(catalogue.data) == set()


def test_sources_can_be_turned_off(catalogue):
    catalogue.load(DELIVERY)
    catalogue.write("data/reelgraph.toml", "public_sources = false")
    client = reelgraph.create_app(catalogue.data).test_client()
    for path in (address(DELIVERY), address(DELIVERY) + "/records", f"/source?uri={EX}kept"):
        assert client.get(path).status_code == 404
    shown = client.get(f"/resource?uri={EX}kept", headers={"Accept": "text/html"})
    assert "/source" not in client.get(shown.location).text


def test_erase_leaves_no_byte_and_a_catalogue_that_works(catalogue, monkeypatch):
    # Debian's SQLite overwrites what it deletes, and most others do not.
    begin_write = ledger.begin_write
    monkeypatch.setattr(
        ledger,
        "begin_write",
        lambda db, base: (db.execute("PRAGMA secure_delete = OFF"), begin_write(db, base)),
    )
    catalogue.load(DELIVERY, f"{SECRET}.ttl")
    # As an idle web process does, this holds the first generation.
    assert catalogue.get(EX + "gone").status_code == 200
    catalogue.remove(EX + "gone")
    assert traces(catalogue.data) >= {"ledger.sqlite", "generations"}
    stamps = rows(catalogue.data, "SELECT subject, change FROM records")

    report = json.loads(run("erase", "--json", "--data", catalogue.data).stdout)
    assert report == {"files": 1, "records_without_file": 1}
    assert traces(catalogue.data) == set()
    assert catalogue.get(EX + "gone").status_code == 410
    assert '"Plakat"@de' in catalogue.client.get(f"/source?uri={EX}kept").text
    assert "/source" not in catalogue.get(EX + "kept", "text/html").text
    assert EX + "kept" in catalogue.client.get("/search?q=plakat").text

    before = live_records(catalogue.data)
    assert reelgraph.rebuild(data=catalogue.data)["not_reread"] == 1
    assert live_records(catalogue.data) == before
    assert rows(catalogue.data, "SELECT subject, change FROM records") == stamps
    assert catalogue.load(DELIVERY)["unchanged"] == 1
    assert catalogue.client.get(f"/source?uri={EX}kept", follow_redirects=True).text == DELIVERY


def test_erase_says_when_a_reader_keeps_it_from_finishing(catalogue, monkeypatch):
    monkeypatch.setattr(ledger, "_PATIENCE", 0.05)
    catalogue.load(DELIVERY)
    with closing(reader.Catalogue(catalogue.data)) as opened, opened.snapshot():
        catalogue.remove(EX + "gone")
        with pytest.raises(reelgraph.ReelgraphError, match=r"still reading.*erase` again"):
            reelgraph.erase(data=catalogue.data)
    reelgraph.erase(data=catalogue.data)
    assert traces(catalogue.data) == set()


def test_asking_whether_a_file_is_withheld_does_not_read_its_records(catalogue):
    content = turtle(poster("kept"))
    catalogue.load(content)
    with closing(sqlite3.connect(catalogue.data / ledger.LEDGER_FILE)) as db:
        db.executemany(
            "INSERT INTO source_contents SELECT id, 'default', ?, NULL, 0 FROM sources",
            [(f"<{EX}{n}>",) for n in range(5000)],
        )
        steps = []
        db.set_progress_handler(lambda: steps.append(1), 100)
        sha256 = address(content).removeprefix("/source/")
        assert sources.SourceFiles(db).holds_removed(sha256, "default") is False
        assert len(steps) < 5
