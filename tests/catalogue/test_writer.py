import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reelgraph
from reelgraph.catalogue import ledger, reader, sources
from reelgraph.model import terms
from support import Catalogue, poster, read_record, turtle

EX = "https://example.org/"


def dump(data):
    with closing(sqlite3.connect(data / ledger.LEDGER_FILE)) as db:
        return list(db.iterdump())


def changes(data):
    with closing(sqlite3.connect(data / ledger.LEDGER_FILE)) as db:
        return {
            s[len(EX) + 1 : -1]: c for s, c in db.execute("SELECT subject, change FROM records")
        }


def test_loading_the_same_files_again_changes_nothing(catalogue):
    catalogue.write("in/a.ttl", turtle(poster("p1", more=":p1 dc:creator [ a edm:Agent ] .")))
    catalogue.write("in/b.ttl", turtle(poster("p2")))
    catalogue.write("in/c.ttl", turtle(poster("p2", title="Widerspruch")))
    assert catalogue.load(catalogue.folder / "in")["added"] == 2
    before = dump(catalogue.data)
    report = catalogue.load(catalogue.folder / "in")
    assert (report["unchanged"], report["changed"], len(report["conflicts"])) == (2, 0, 1)
    assert dump(catalogue.data) == before


def test_a_changed_record_leaves_no_stale_statement(catalogue):
    catalogue.load(turtle(poster(title="Alt", work="w1")))
    assert catalogue.load(turtle(poster(title="Neu", work="w2")))["changed"] == 1
    text = terms.to_ntriples(catalogue.triples())
    assert '"Neu"@de' in text
    assert '"Alt"@de' not in text
    assert f"{EX}w1" not in text


def test_removing_keeps_what_others_mention(catalogue):
    catalogue.load(turtle(poster("p1") + poster("p2")))
    assert catalogue.remove(EX + "p1") == 1
    text = terms.to_ntriples(catalogue.triples())
    assert f"{EX}p1" not in text
    assert '"Der Film"@de' in text
    assert '"Regie"@de' in text


def test_two_spellings_of_one_number_outlive_each_other(catalogue):
    catalogue.load(turtle(poster("p1", more=':w1 :length "007"^^xsd:integer .')), "a")
    catalogue.load(turtle(poster("p2", more=':w1 :length "7"^^xsd:integer .')), "b")
    catalogue.remove(EX + "p1")
    assert any(p == f"<{EX}length>" for _, p, _ in catalogue.triples())


def test_the_ontology_outlives_a_record_that_repeats_it(catalogue):
    catalogue.load(turtle(poster("p2")), "b")
    before = catalogue.triples()
    catalogue.load(turtle(poster(more="fpr:hasPoster a owl:ObjectProperty .")))
    catalogue.remove(EX + "p1")
    assert catalogue.triples() == before


def test_replace_removes_only_the_datasets_other_records(catalogue):
    catalogue.load(turtle(poster("p1") + poster("p2")), dataset="a")
    catalogue.load(turtle(poster("p3")), dataset="b")
    assert catalogue.load(turtle(poster("p1")), dataset="a", replace=True)["removed"] == 1
    assert [catalogue.get(EX + p).status_code for p in ("p1", "p2", "p3")] == [200, 410, 200]


def test_replace_removes_nothing_when_a_file_is_unreadable(catalogue):
    catalogue.load(turtle(poster("p1") + poster("p2")))
    catalogue.write("in/p1.ttl", turtle(poster("p1")))
    catalogue.write("in/p2.ttl", turtle(poster("p2"))[:-40])
    assert "removed nothing" in catalogue.load(catalogue.folder / "in", replace=True)["refusal"]
    assert catalogue.status()["records"] == 2


def test_strict_loads_nothing_when_a_file_is_unreadable(catalogue):
    catalogue.load(turtle(poster("p1")))
    before = dump(catalogue.data)
    catalogue.write("in/a.ttl", turtle(poster("p2")))
    catalogue.write("in/b.xml", "<rdf:RDF")
    assert catalogue.load(catalogue.folder / "in", strict=True)["added"] == 0
    assert dump(catalogue.data) == before


def test_removing_an_unknown_record_removes_none(catalogue):
    catalogue.load(turtle(poster()))
    with pytest.raises(reelgraph.ReelgraphError, match=r"no record https://example\.org/w1"):
        catalogue.remove(EX + "p1", EX + "w1")
    assert catalogue.status()["records"] == 1


def test_a_source_goes_with_its_last_record(catalogue):
    catalogue.load(turtle(poster("p1") + poster("p2")))
    catalogue.remove(EX + "p1")
    assert any('INTO "source_chunks"' in line for line in dump(catalogue.data))
    catalogue.remove(dataset="default")
    assert not any('INTO "source' in line for line in dump(catalogue.data))


def test_a_datestamp_moves_with_what_the_record_draws_on(catalogue):
    catalogue.load(turtle(poster("p1").partition(":w1 a rdac")[0]), "a")
    catalogue.load(turtle(poster("p2", "w2")), "b")
    work = ':w1 a rdac:C10001 ; rdaw:P10223 "{}"@de .'
    catalogue.load(turtle(work.format("Eins")), "w")
    catalogue.load(turtle(work.format("Zwei")), "w")
    assert changes(catalogue.data) == {"p1": 4, "p2": 2, "w1": 4}


def test_a_snapshot_keeps_its_generation_while_loads_finish(catalogue):
    catalogue.load(turtle(poster("p1")))
    with closing(reader.Catalogue(catalogue.data)) as opened, opened.snapshot() as old:
        for name in ("p2", "p3"):
            catalogue.load(turtle(poster(name)), name)
        assert old.resource(f"<{EX}p2>") is None
        assert old.store.is_mentioned(f"<{EX}p1>")
        assert not old.store.is_mentioned(f"<{EX}p2>")
        assert len(list((catalogue.data / "generations").iterdir())) == 2
    del old
    catalogue.load(turtle(poster("p4")), "p4")
    assert len(list((catalogue.data / "generations").iterdir())) == 1


def test_a_newer_format_is_refused_by_name(catalogue):
    catalogue.load(turtle(poster()))
    with closing(sqlite3.connect(catalogue.data / ledger.LEDGER_FILE)) as db:
        db.execute("PRAGMA user_version = 99")
    for command in (catalogue.status, lambda: catalogue.load(turtle(poster()))):
        with pytest.raises(reelgraph.ReelgraphError, match="data format 99"):
            command()


names = st.sampled_from(["p1", "p2", "p3"])
datasets = st.sampled_from(["a", "b"])
versions = st.tuples(st.sampled_from(["w1", "w2"]), *[st.sampled_from(["X", "Y"])] * 2)
steps = st.one_of(
    st.tuples(
        st.just("load"), datasets, st.dictionaries(names, versions, min_size=1), st.booleans()
    ),
    st.tuples(st.just("remove"), datasets, names),
)


@settings(max_examples=25)
@given(st.lists(steps, min_size=2, max_size=7))
def test_any_sequence_of_loads_and_removals_matches_a_simple_model(tmp_path_factory, sequence):
    catalogue = Catalogue(tmp_path_factory.mktemp("model"))
    catalogue.load(turtle(poster("p0")))
    catalogue.remove(EX + "p0")
    ontology, model, ever = catalogue.triples(), {}, set()
    for action, dataset, *rest in sequence:
        if action == "load":
            records, replace = rest
            texts = {name: turtle(poster(name, *version)) for name, version in records.items()}
            paths = [catalogue.write(f"{name}.ttl", text) for name, text in texts.items()]
            catalogue.load(paths, dataset=dataset, replace=replace)
            model = {key: text for key, text in model.items() if not replace or key[0] != dataset}
            model |= {(dataset, name): text for name, text in texts.items()}
            ever |= texts.keys()
        elif model.pop((dataset, rest[0]), None):
            catalogue.remove(EX + rest[0], dataset=dataset)
        expected = {
            s for text in model.values() for s in terms.statements_of(read_record(text).graph)
        }
        assert catalogue.triples() - ontology == expected
    for name in ("p1", "p2", "p3"):
        live = any(key[1] == name for key in model)
        assert catalogue.get(EX + name).status_code == (
            200 if live else 410 if name in ever else 404
        )


def test_a_file_comes_back_in_small_pieces_however_it_was_stored(catalogue, monkeypatch):
    content = turtle(poster()) + "# Platz.\n" * 100_000
    with monkeypatch.context() as as_in_format_1:
        as_in_format_1.setattr(sources, "_CHUNK", 1 << 22)
        catalogue.load(content)
    with closing(reader.Catalogue(catalogue.data)) as opened, opened.snapshot() as now:
        pieces = list(now.sources.chunks_of(next(now.entries()).source))
    assert b"".join(pieces).decode() == content
    assert max(map(len, pieces)) == 1 << 18
