"""A directory whose filmography another release made, or none did."""

from contextlib import ExitStack

import pytest

import reelgraph
from catalogue.stores import engines
from catalogue.stores.engines import Site, oxigraph_settings
from catalogue.test_formats import unpacked
from reelgraph.catalogue import ledger
from reelgraph.model import genres
from support import BASE, poster, turtle

FILMS = "SELECT ?film { ?film a schema:Movie }"


@pytest.mark.parametrize("format", range(1, ledger.FORMAT + 1))
def test_an_earlier_directory_derives_it_aside_until_its_next_write(tmp_path, format):
    catalogue = unpacked(format, tmp_path)
    before = (catalogue.data / ledger.LEDGER_FILE).read_bytes()
    found = catalogue.client.get("/search?kind=work&_mediatype=application/json").json["total"]
    assert found > 1
    assert len(reelgraph.query(FILMS, data=catalogue.data)) == 0
    assert (catalogue.data / ledger.LEDGER_FILE).read_bytes() == before

    catalogue.load(turtle(poster("new", "new-film")), dataset="more")
    assert len(reelgraph.query(FILMS, data=catalogue.data)) == found + 1


@pytest.mark.parametrize("store", ["embedded", "oxigraph"])
def test_a_changed_vocabulary_leaves_no_stale_statement(tmp_path, monkeypatch, store):
    record = turtle(poster(more=':w1 edm:hasType "Fährenfilm" .'))
    with ExitStack() as stack:
        settings = {}
        if store == "oxigraph":
            (tmp_path / "store").mkdir()
            settings = oxigraph_settings(stack.enter_context(engines.oxigraph(tmp_path / "store")))
        site = stack.enter_context(Site(tmp_path, **settings))
        site.load(record)
        (own,) = site.rows("SELECT ?genre { ?film schema:genre ?genre }")

        documentary = genres.genre_named("Documentary")
        monkeypatch.setattr(
            "reelgraph.catalogue.filmography.linking.genre_meant", lambda _: documentary
        )
        monkeypatch.setattr(
            "reelgraph.catalogue.index.derived_tables.derived_tables_today", lambda: "other"
        )
        site.load(record)
        assert site.rows("SELECT ?genre { ?film schema:genre ?genre }") == [
            documentary.subject(BASE)
        ]
        assert site.rows(f"SELECT ?p {{ {own} ?p ?o }}") == []
