"""A data directory of every format there has been opens whole. `make_fixture.py` archives one."""

import json
import signal
import sqlite3
import tarfile
import tempfile
from contextlib import closing

import pytest

import reelgraph
from catalogue.faults import finish
from catalogue.make_fixture import fill
from catalogue.tables import derived_tables, live_records
from reelgraph.catalogue import reader
from reelgraph.catalogue.ledger import FORMAT, LEDGER_FILE
from reelgraph.web.routes.sparql import stop_queries
from support import FIXTURES, Catalogue, poster, run, turtle

EX = "https://example.org/"
# What may differ once a later version has opened it.
NOT_CONTENT = ("format", "generation", "triples", "store", "rebuild_due")


@pytest.mark.parametrize("format", range(1, FORMAT + 1))
def test_a_data_directory_of_each_format_serves_and_takes_a_load(tmp_path, request, format):
    catalogue = unpacked(format, tmp_path)
    request.addfinalizer(lambda: stop_queries(catalogue.client.application))

    def get(path, **query):
        headers = {"Accept": "application/json, */*;q=0.1"}
        response = catalogue.client.get(path, query_string=query, headers=headers)
        assert response.status_code == 200, response.text
        return response

    def check(title):
        assert f'"{title}"@de' in catalogue.get(EX + "kept").text
        assert '"Der Film"@de' in catalogue.get(EX + "w1").text
        assert "Müllers Straße" in catalogue.get(EX + "film").text
        assert catalogue.client.get("/edm/photo/1").status_code == 303
        assert catalogue.get(EX + "removed").status_code == 410
        assert get("/sparql", query=f"ASK {{ <{EX}kept> dc:title '{title}'@de }}").json["boolean"]
        assert EX + "kept" in get("/search", q=title).text
        listed = get("/oai", verb="ListRecords", metadataPrefix="edm", set="dff").text
        assert (f">{title}<" in listed, listed.count('status="deleted"')) == (True, 1)

    then, now = json.loads((tmp_path / "status.json").read_text()), catalogue.status()
    assert then["profiles"].keys() == {"dff-edm", "edm", "efg", "dpla", "fiddk"}
    assert {key for key in then if then[key] != now[key]} <= set(NOT_CONTENT)
    check("Nachtfalter")
    source = catalogue.client.get(f"/source?uri={EX}kept", follow_redirects=True)
    assert '"Nachtfalter"@de' in source.text

    report = catalogue.load(turtle(poster("kept", title="Tagpfau") + poster("new")), dataset="dff")
    assert (report["added"], report["changed"]) == (1, 1)
    check("Tagpfau")
    assert EX + "kept" not in get("/search", q="Nachtfalter").text
    assert (
        reelgraph.backup(tmp_path / "copy", data=catalogue.data)["records"] == then["records"] + 1
    )
    assert reelgraph.rebuild(data=catalogue.data)["not_reread"] == 0
    assert catalogue.status()["records"] == then["records"] + 1
    check("Tagpfau")


def unpacked(format, folder):
    with tarfile.open(FIXTURES / f"format-{format}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return Catalogue(folder)


def delivered(catalogue):
    """Its files by name, which may differ from today's fixtures."""
    with closing(reader.Catalogue(catalogue.data)) as opened, opened.snapshot() as now:
        files = {entry.file: entry.source for entry in now.entries()}
        return {name: b"".join(now.sources.chunks_of(sha)).decode() for name, sha in files.items()}


def tables(data):
    with closing(sqlite3.connect(data / LEDGER_FILE)) as db:
        found = db.execute("SELECT type, name FROM sqlite_master").fetchall()
        return {key: db.execute(f"PRAGMA {key[0]}_xinfo({key[1]})").fetchall() for key in found}


@pytest.mark.parametrize("format", range(1, FORMAT + 1))
def test_a_rebuild_gives_what_loading_the_same_files_gives(tmp_path, format):
    old, fresh = unpacked(format, tmp_path / "old"), Catalogue(tmp_path / "fresh")
    fresh.folder.mkdir(exist_ok=True)
    fill(fresh, delivered(old))
    assert not fresh.status()["rebuild_due"]
    if format < FORMAT:
        assert old.status()["rebuild_due"]
        assert "reelgraph rebuild" in run("status", "--data", old.data).stdout

    report = reelgraph.rebuild(data=old.data)
    assert format == FORMAT or report["restamped"] == report["records"]
    assert tables(old.data) == tables(fresh.data)
    assert live_records(old.data) == live_records(fresh.data)
    assert derived_tables(old.data) == derived_tables(fresh.data)
    assert old.get(EX + "removed").status_code == 410
    assert (old.status()["format"], old.status()["rebuild_due"]) == (FORMAT, False)
    assert reelgraph.rebuild(data=old.data)["restamped"] == 0


def test_a_killed_migration_leaves_the_old_format(tmp_path):
    catalogue = unpacked(1, tmp_path)
    before = tables(catalogue.data)
    command = (tmp_path / "log", "rebuild", "--data", catalogue.data)
    assert finish(*command, kill_at="commit in commit_rebuild") == -signal.SIGKILL
    assert (catalogue.status()["format"], tables(catalogue.data)) == (1, before)


def test_a_backup_of_an_old_format_is_served_with_an_index_of_its_own(tmp_path, monkeypatch):
    reelgraph.backup(tmp_path / "backup" / "data", data=unpacked(1, tmp_path).data)
    backup = Catalogue(tmp_path / "backup")
    # As if its release had had another index.
    with closing(sqlite3.connect(backup.data / LEDGER_FILE)) as db:
        db.executescript("DROP TABLE card_words; ALTER TABLE cards RENAME labels TO titles")
    before = {path: path.read_bytes() for path in backup.data.rglob("*") if path.is_file()}
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))

    assert backup.status()["format"] == 1
    assert not list(temporary.iterdir())
    assert EX + "kept" in backup.client.get("/search?q=Nachtfalter").text
    assert EX + "w1" in backup.client.get("/search?q=der+film+regiie").text
    assert "Nachtfalter" in backup.get(EX + "w1", accept="text/html").text
    assert backup.client.get("/datasets/edm").status_code == 200
    assert backup.client.get("/source?uri=https://films.example/edm/photo/1").status_code == 302
    assert len(list(temporary.iterdir())) == 1
    backup.client.application.extensions["reelgraph"].catalogue.close()
    assert not list(temporary.iterdir())
    assert {path: path.read_bytes() for path in backup.data.rglob("*") if path.is_file()} == before
