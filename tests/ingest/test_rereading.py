"""A rebuild reads the ledger's files again, and tells harvesters of what comes out differently."""

import re
import sqlite3
from contextlib import closing

import pytest

import reelgraph
from catalogue.tables import live_records, rows
from harvester.mock import deleted, page, record, serving
from reelgraph.catalogue import ledger, made_with
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model.records import Record
from reelgraph.spreadsheets import extract
from support import Catalogue, edm_xml, poster, rdfxml, turtle

EX = "https://example.org/"
LONG_AGO = "2001-01-01T00:00:00Z"
HEAD = f"PREFIX : <{EX}> PREFIX dc: <http://purl.org/dc/elements/1.1/>\n"
NO_NAME_B = f"""@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix : <{EX}> .
    :Shape sh:targetSubjectsOf :name ; sh:property [ sh:path :name ; sh:pattern "^[^B]" ] ."""
HOUSE = {
    "queries/house/profile.toml": f"""uri = "{EX}house"\ntitle = "House"\nlift = ["lift.rq"]
        detect = {{ terms = ["{EX}name"], priority = 90 }}
        views = {{ record = ["record.rq"] }}""",
    "queries/house/lift.rq": HEAD + "CONSTRUCT { ?s dc:rights ?o } { ?s :name ?o }",
    "queries/house/record.rq": HEAD + "CONSTRUCT { ?resource :name ?o } { ?resource dc:title ?o }",
    "shapes/house.ttl": NO_NAME_B.replace("^B", "^Z"),
}


def change_ledger(catalogue, statement):
    with closing(sqlite3.connect(catalogue.data / ledger.LEDGER_FILE)) as db, db:
        db.execute(statement)


def backdate(catalogue):
    change_ledger(catalogue, f"UPDATE changes SET time = '{LONG_AGO}'")


def restamped(catalogue):
    query = f"""SELECT subject FROM records JOIN changes c ON c.id = change
                WHERE time > '{LONG_AGO}'"""
    return {subject[len(EX) + 1 : -1] for (subject,) in rows(catalogue.data, query)}


def house(catalogue, folder, edits=()):
    for name, text in (HOUSE | dict(edits)).items():
        catalogue.write(f"{folder}/{name}", text)
    return {"profile_dirs": [catalogue.folder / folder]}


def edited(name, old, new):
    return {f"queries/house/{name}": HOUSE[f"queries/house/{name}"].replace(old, new)}


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        (edited("record.rq", "CONSTRUCT", "# Its names.\nCONSTRUCT"), set()),
        (edited("lift.rq", "dc:rights", "dc:source"), {"c"}),
        (edited("record.rq", "dc:title ?o", "dc:title ?o FILTER (STR(?o) != 'A')"), {"a"}),
        ({"shapes/house.ttl": NO_NAME_B}, {"b"}),
        (edited("profile.toml", "title", 'syntax = "turtle"\ntitle'), {"a", "b", "c"}),
    ],
    ids=["comment", "lift", "view", "shapes", "syntax"],
)
def test_an_edited_mapping_restamps_the_records_that_it_changes(catalogue, edits, expected):
    records = poster("a", title="A") + poster("b", title="B") + poster("c", more=":c :name 'C' .")
    before, after = house(catalogue, "before"), house(catalogue, "after", edits)
    catalogue.load(turtle(records), **before)
    backdate(catalogue)
    assert not reelgraph.status(data=catalogue.data, **before)["rebuild_due"]
    assert reelgraph.status(data=catalogue.data, **after)["rebuild_due"]

    assert reelgraph.rebuild(data=catalogue.data, **after)["restamped"] == len(expected)
    assert restamped(catalogue) == expected
    assert not reelgraph.status(data=catalogue.data, **after)["rebuild_due"]
    fresh = Catalogue(catalogue.folder / "fresh")
    fresh.load(turtle(records), **after)
    assert live_records(catalogue.data) == live_records(fresh.data)


def test_a_record_that_stops_conforming_is_deleted_for_harvesters(catalogue):
    before = house(catalogue, "before")
    after = house(catalogue, "after", {"shapes/house.ttl": NO_NAME_B})
    catalogue.load(turtle(poster("a", title="A") + poster("b", title="B")), **before)
    backdate(catalogue)
    reelgraph.rebuild(data=catalogue.data, **after)
    client = reelgraph.create_app(catalogue.data, **after).test_client()
    listed = client.get("/oai?verb=ListIdentifiers&metadataPrefix=house&from=2002-01-01").text
    assert re.findall(r"<header(.*?)><identifier>(.*?)<", listed) == [
        (' status="deleted"', EX + "b")
    ]


def test_other_code_restamps_all_and_the_same_dataset_speaks_for_a_record(catalogue, monkeypatch):
    catalogue.load(turtle(poster(title="Zuerst")), dataset="first")
    catalogue.load(turtle(poster(title="Danach")), dataset="second")
    catalogue.load(turtle(poster(title="Zuletzt") + poster("p2")), dataset="first")
    backdate(catalogue)
    later = made_with.today(())._replace(output="a later release")
    monkeypatch.setattr(made_with, "today", lambda _: later)
    assert catalogue.status()["rebuild_due"]
    assert reelgraph.rebuild(data=catalogue.data)["restamped"] == 3
    assert restamped(catalogue) == {"p1", "p2"}
    assert "Zuletzt" in catalogue.get(EX + "p1").text


def test_removed_and_replaced_records_do_not_come_back_from_their_file(catalogue):
    catalogue.load(turtle(poster("kept") + poster("removed") + poster("replaced", title="Alt")))
    catalogue.load(turtle(poster("replaced", title="Neu")), "later")
    catalogue.remove(EX + "removed")
    with serving() as source:
        first = page(record(1), record(2), record(3), token="more")
        newer = record(3, "<dc:date>1927</dc:date>", "2031-02-02")
        source.script(first, page(deleted(2), newer))
        reelgraph.harvest(source.url, prefix="edm", data=catalogue.data, dataset="harvested")
    before = live_records(catalogue.data)
    report = reelgraph.rebuild(data=catalogue.data)
    assert (report["records"], report["restamped"], report["not_reread"]) == (4, 0, 0)
    assert live_records(catalogue.data) == before


def test_files_are_read_with_the_options_of_their_load(catalogue):
    xml = rdfxml(edm_xml(inside="<dc:subject>Łódź</dc:subject>")).encode("iso-8859-2")
    catalogue.load(xml, profile="fiddk", encoding="iso-8859-2")
    before = live_records(catalogue.data)
    for forget in ("SELECT 1", "DELETE FROM source_contents"):
        # Format 1 did not keep them.
        change_ledger(catalogue, forget)
        assert reelgraph.rebuild(data=catalogue.data)["not_reread"] == 0
        assert live_records(catalogue.data) == before


def load_without(catalogue, monkeypatch, name, instead=None):
    """As a release would that misread one record of the file, or gave it another IRI."""
    read = Pipeline.read

    def misread(self, *arguments):
        for outcome in read(self, *arguments):
            if not isinstance(outcome, Record) or outcome.iri != EX + name:
                yield outcome
            elif instead:
                graph = {s.replace(name, instead): pairs for s, pairs in outcome.graph.items()}
                yield Record(f"<{EX}{instead}>", "object", "dff-edm", graph, source=outcome.source)

    with monkeypatch.context() as patch:
        patch.setattr(Pipeline, "read", misread)
        catalogue.load(turtle(poster("p1") + poster("p2")))


def test_a_record_that_could_not_be_read_before_is_added(catalogue, monkeypatch):
    load_without(catalogue, monkeypatch, "p2")
    assert reelgraph.rebuild(data=catalogue.data)["added"] == 1
    assert catalogue.get(EX + "p2").status_code == 200


@pytest.mark.parametrize("is_removed", [False, True])
def test_a_record_keeps_its_iri_and_gets_no_twin(catalogue, monkeypatch, is_removed):
    load_without(catalogue, monkeypatch, "p2", instead="old")
    if is_removed:
        catalogue.remove(EX + "old")
    report = reelgraph.rebuild(data=catalogue.data)
    assert (report["added"], report["not_added"], report["not_reread"]) == (0, 1, 1 - is_removed)
    assert catalogue.get(EX + "old").status_code == (410 if is_removed else 200)
    assert rows(catalogue.data, f"SELECT 1 FROM records WHERE subject = '<{EX}p2>'") == []


def test_a_damaged_file_or_a_missing_profile_costs_no_record(catalogue):
    catalogue.load(turtle(poster("c", more=":c :name 'C' .")), **house(catalogue, "house"))
    catalogue.load(turtle(poster()).replace("IMAGE", "image"), "damaged")
    before = live_records(catalogue.data)
    change_ledger(catalogue, "UPDATE source_chunks SET data = x'00' WHERE source = 2")
    assert reelgraph.rebuild(data=catalogue.data)["not_reread"] == 2
    assert live_records(catalogue.data) == before


def test_a_list_that_this_release_would_cut_down_otherwise_is_read_again(catalogue, monkeypatch):
    cut_down = extract.extract_of
    with monkeypatch.context() as as_in_another_release:
        as_in_another_release.setattr(extract, "extract_of", lambda x: cut_down(x) + b"\r\n")
        catalogue.load("Nr;Titel;Jahr\n1;Die Fähre;1931\n2;Salzweg;1932\n", "list.csv")
    before = live_records(catalogue.data)
    assert reelgraph.rebuild(data=catalogue.data)["not_reread"] == 0
    assert live_records(catalogue.data) == before
