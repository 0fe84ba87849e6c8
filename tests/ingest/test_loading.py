import gc
import json
import sqlite3
import zipfile
from contextlib import closing

import pytest

import reelgraph
from reelgraph.pool import spreading
from support import BASE, ROOT, edm_xml, poster, rdfxml, turtle


@pytest.fixture
def started(monkeypatch):
    """Small batches, and the names of the pools that they were spread over."""
    monkeypatch.setattr("reelgraph.ingest.pipeline._BATCH_FILES", 2)
    monkeypatch.setattr("reelgraph.catalogue.index.card_updating._BATCH", 20)
    names, pool = [], spreading.Pool
    monkeypatch.setattr(spreading, "Pool", lambda *a, **k: names.append(a[0]) or pool(*a, **k))
    return names


def use_cores(monkeypatch, count):
    for module in ("ingest.loading", "catalogue.index.card_updating"):
        monkeypatch.setattr(f"reelgraph.{module}.cores", lambda: count)


def loaded(paths, data):
    """The report, and every table but those with the time and the catalogue's random name."""
    report = json.dumps(reelgraph.load(paths, data=data).as_json())
    with closing(sqlite3.connect(data / "ledger.sqlite")) as db:
        names = {
            name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type='table'")
        }
        rows = {name: db.execute(f"SELECT * FROM {name}").fetchall() for name in names}
    rows["facets"].sort()
    return json.loads(report), {name: rows[name] for name in names - {"changes", "meta"}}


def messy_delivery(folder):
    folder.mkdir()
    for n in range(12):
        (folder / f"{n:02}.ttl").write_text(turtle(poster(f"p{n}", f"w{n % 3}", f" Plakat {n}")))
    (folder / "03.xml").write_text(rdfxml(edm_xml("#relative", "<dc:date/>")))
    (folder / "04.xml").write_text("<rdf:RDF")
    (folder / "05.csv").write_text("Nr;Titel;Regie;Jahr\n1;Die Fähre;Ida Moos;1931\n")
    (folder / "06.png").write_bytes(b"\x89PNG\r\n")
    (folder / "20.ttl").write_text(turtle(poster("p0", title="Anders")))
    # Too large to be handed to another process, and so read in between.
    (folder / "21.ttl").write_text(turtle(poster("large")) + "# filler\n" * 500_000)
    with zipfile.ZipFile(folder / "22.zip", "w") as archive:
        archive.write(ROOT / "demo/catalogue.ttl", "demo.ttl")
    return folder


def test_several_processes_load_what_one_does(tmp_path, monkeypatch, started):
    delivery = messy_delivery(tmp_path / "delivery")
    use_cores(monkeypatch, 1)
    report, tables = loaded(delivery, tmp_path / "one")
    assert not started
    assert all(report[part] for part in ("errors", "skipped", "sheets", "conflicts", "findings"))
    use_cores(monkeypatch, 3)
    assert loaded(delivery, tmp_path / "three") == (report, tables)
    assert set(started) == {"reading", "index"}


def test_several_processes_load_the_samples_as_one_does(shared, tmp_path, monkeypatch, started):
    samples = shared / "samples"
    paths = [samples / name for name in ("edm", "dpla", "efg/imediacities", "oai-pmh")]
    use_cores(monkeypatch, 1)
    alone = loaded(paths, tmp_path / "one")
    use_cores(monkeypatch, 2)
    assert loaded(paths, tmp_path / "two") == alone
    assert "reading" in started


def test_the_options_reach_the_other_processes(catalogue, monkeypatch, started):
    delivery = messy_delivery(catalogue.folder / "delivery")
    use_cores(monkeypatch, 2)
    columns = catalogue.write("columns.toml", '[[column]]\nheader = "Regie"\nfield = "title"\n')
    catalogue.load(delivery, columns=columns, dataset="archiv")
    assert "reading" in started
    titled = [s for s, p, o in catalogue.triples() if "P10223" in p and "Ida Moos" in o]
    assert len(titled) == 1 and titled[0].startswith(f"<{BASE}archiv/")


def test_a_load_leaves_nothing_large_for_the_cycle_collector(catalogue):
    """It comes so rarely during a load that each batch's store and each cell would pile up."""
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        catalogue.load("Nr;Titel;Regie;Jahr\n1;Die Fähre;Ida Moos;1931\n", "list.csv")
        gc.collect()
        left = {type(thing).__qualname__ for thing in gc.garbage}
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert not left & {"_Batch", "SourceOrder", "CellReader", "HeldItem", "Record"}
