import json
import shutil
import signal
import sqlite3
from contextlib import closing

import pytest
import requests

import reelgraph
from catalogue import faults
from catalogue.faults import contents, finish, generations, version
from reelgraph.catalogue import ledger, reader
from servers import running


@pytest.fixture
def data(tmp_path):
    reelgraph.load(version(tmp_path, "Alt"), data=tmp_path / "data")
    return tmp_path / "data"


def files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_backup_is_a_data_directory_of_its_own(tmp_path, data):
    copy, log = tmp_path / "new" / "copy", tmp_path / "log"
    (data / "reelgraph.toml").write_text('site_name = "Filmarchiv"')
    (data / "reelgraph.toml").chmod(0o600)
    assert finish(log, "backup", copy, "--data", data, "--json") == 0
    report, status = json.loads(log.read_text()), reelgraph.status(data=data)
    assert (report["records"], report["changed"]) == (3, status["datasets"][0]["changed"])
    assert (contents(copy), reelgraph.status(data=copy)) == (contents(data), status)
    assert (copy / "reelgraph.toml").stat().st_mode & 0o777 == 0o600
    assert all(path.stat().st_nlink == 1 for path in copy.rglob("*") if path.is_file())
    shutil.rmtree(data)
    assert "Filmarchiv" in reelgraph.create_app(copy).test_client().get("/").text
    # Once it is the catalogue, its readers must not hold up its loads.
    reelgraph.load(version(tmp_path, "Neu"), data=copy)
    with closing(reader.Catalogue(copy)) as opened, opened.snapshot():
        assert reelgraph.remove("https://example.org/p1", data=copy) == 1


def test_a_replica_serves_backups_from_a_read_only_mount(tmp_path, data, tmp_path_factory):
    reelgraph.backup(tmp_path / "monday", data=data)
    reelgraph.load(version(tmp_path, "Neu"), data=data)
    reelgraph.backup(tmp_path / "tuesday", data=data)
    link = tmp_path_factory.mktemp("replica") / "current"
    faults.with_mount(["--bind", "-o", "ro", tmp_path, tmp_path], serve_replica, tmp_path, link)


def serve_replica(folder, link):
    link.symlink_to(folder / "monday")
    with running("--data", link, "--workers", 1) as server:
        # The server keeps the backup that it started with.
        link.unlink()
        link.symlink_to(folder / "tuesday")
        for path, expected in {
            "health": '"ok"',
            "doc.ttl?uri=https://example.org/p1": '"Alt"',
            "sparql?query=SELECT * { ?object dc:title ?title }": '"Alt"',
            "search?q=regie": "Regie",
            "oai?verb=ListRecords&metadataPrefix=edm": ">Alt<",
        }.items():
            assert expected in requests.get(server.url + path).text, path
        assert server.log == ""
    restarted = reelgraph.create_app(link).test_client()
    assert '"Neu"' in restarted.get("/doc.ttl?uri=https://example.org/p1").text
    assert reelgraph.query("ASK { ?s dc:title 'Neu'@de }", data=link)
    assert reelgraph.describe("https://example.org/p1", data=link)
    with pytest.raises(reelgraph.ReelgraphError, match="Read-only file system"):
        reelgraph.load(folder / "Alt.ttl", data=link)
    with pytest.raises(reelgraph.ReelgraphError, match="only a copy made by `reelgraph backup`"):
        reelgraph.status(data=folder / "data")


def test_a_later_backup_replaces_an_earlier_one_but_for_what_was_edited(tmp_path, data):
    copy = tmp_path / "copy"
    for name in ("Eins", "Zwei"):
        (data / "reelgraph.toml").write_text(f'site_name = "{name}"')
        reelgraph.backup(copy, data=data)
        assert name in (copy / "reelgraph.toml").read_text()
        for file in copy.rglob("*.sst"):
            file.write_bytes(b"rot")
    reelgraph.backup(copy, data=data)
    assert contents(copy) == contents(data)
    (copy / "reelgraph.toml").write_text("port = 8001")
    (copy / "notes.txt").write_text("mine")
    reelgraph.load(version(tmp_path, "Neu"), data=data)
    reelgraph.backup(copy, data=data)
    assert (contents(copy), generations(copy)) == (contents(data), ["00000002"])
    assert (copy / "reelgraph.toml").read_text() == "port = 8001"
    assert (copy / "notes.txt").read_text() == "mine"


def test_a_backup_overwrites_nothing_else(tmp_path, data):
    file = tmp_path / "Alt.ttl"
    (tmp_path / "letters").mkdir()
    (tmp_path / "letters" / "reelgraph.toml").write_text("port = 1")
    reelgraph.load(file, data=tmp_path / "other")
    reelgraph.backup(tmp_path / "others-backup", data=tmp_path / "other")
    reelgraph.backup(tmp_path / "restored", data=data)
    reelgraph.remove("https://example.org/p1", data=tmp_path / "restored")
    reelgraph.backup(tmp_path / "old", data=data)
    reelgraph.remove("https://example.org/p2", data=data)
    reelgraph.backup(tmp_path / "newer", data=data)
    before = files(tmp_path)
    for source, target, message in (
        ("data", "letters", "not empty, and holds no backup"),
        ("data", "Alt.ttl", "Not a directory"),
        ("data", "data", "outside the data directory"),
        ("data", "data/generations/copy", "outside the data directory"),
        ("data", "other", "opened for writing"),
        ("data", "restored", "opened for writing"),
        ("data", "others-backup", "backup of another catalogue"),
        ("old", "newer", "changes that this catalogue lacks"),
        ("missing", "copy", "no catalogue"),
    ):
        with pytest.raises(reelgraph.ReelgraphError, match=message):
            reelgraph.backup(tmp_path / target, data=tmp_path / source)
    refused = pytest.raises(reelgraph.ReelgraphError, match="is being served or read")
    with closing(ledger.connect(tmp_path / "old")), refused:
        reelgraph.backup(tmp_path / "old", data=data)
    assert files(tmp_path) == before


def test_a_damaged_ledger_does_not_replace_a_good_backup(tmp_path, data):
    reelgraph.backup(tmp_path / "copy", data=data)
    before = contents(data)
    with closing(sqlite3.connect(data / ledger.LEDGER_FILE)) as db:
        query = "SELECT rootpage FROM sqlite_master WHERE name = 'descriptions'"
        (page,), (size,) = db.execute(query).fetchone(), db.execute("PRAGMA page_size").fetchone()
    with (data / ledger.LEDGER_FILE).open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))
    with pytest.raises(reelgraph.ReelgraphError, match=r"No backup .*(damaged|malformed)"):
        reelgraph.backup(tmp_path / "copy", data=data)
    assert contents(tmp_path / "copy") == before


@pytest.mark.parametrize("is_first", [True, False], ids=["first", "later"])
def test_a_killed_backup_is_whole_or_no_catalogue_and_the_next_completes(tmp_path, data, is_first):
    earlier, copy, log = tmp_path / "earlier", tmp_path / "copy", tmp_path / "log"
    (data / "reelgraph.toml").write_text("port = 8001")
    earlier.mkdir()
    if not is_first:
        reelgraph.backup(earlier, data=data)
    old = None if is_first else contents(data)
    reelgraph.load(version(tmp_path, "Neu"), data=data)
    new, outcomes = contents(data), set()

    def back_up(step):
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(earlier, copy)
        return finish(log, "backup", copy, "--data", data, kill_at=step)

    assert back_up("") == 0
    for step in faults.steps_in(log):
        if is_first and step.startswith("fsync") and "_move_files" not in step:
            continue
        assert back_up(step) == -signal.SIGKILL
        outcomes.add(contents(copy) if (copy / ledger.LEDGER_FILE).exists() else None)
        reelgraph.backup(copy, data=data)
        assert (contents(copy), generations(copy)) == (new, ["00000002"])
        assert not (copy / "unfinished-backup").exists()
    assert outcomes == {old, new}
