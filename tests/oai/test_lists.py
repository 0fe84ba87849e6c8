import sqlite3
from contextlib import closing

import pytest
from lxml import etree

from oai.asking import EXAMPLE, OAI, codes, headers, posters, token, without_rights
from reelgraph.catalogue import ledger, writer
from reelgraph.catalogue.reader import Ledger
from reelgraph.oai import lists
from reelgraph.oai.formats import metadata_formats
from reelgraph.oai.items import Items
from reelgraph.pool.spreading import helpers
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from support import poster, turtle

MONDAY, TUESDAY, FRIDAY = "2020-03-02T10:00:00Z", "2020-03-03T23:59:59Z", "2020-03-06T00:00:00Z"


def test_from_and_until_include_their_day_or_second(repository):
    for name, time in (("a", MONDAY), ("b", TUESDAY), ("c", FRIDAY)):
        repository.load(posters(name), time)
    for within in ({}, {"set": "default"}):
        for since, until, names in [
            ("2020-03-03", "2020-03-03", "b"),
            ("2020-03-02", "2020-03-06", "abc"),
            ("2020-03-06", None, "c"),
            (None, "2020-03-05", "ab"),
            (TUESDAY, TUESDAY, "b"),
            ("2020-03-02T10:00:01Z", FRIDAY, "bc"),
            (None, "2020-03-03T23:59:58Z", "a"),
            ("2020-03-04", "2020-03-05", ""),
        ]:
            assert repository.names(since=since, until=until, **within) == list(names)


def test_a_list_ends_with_an_empty_token_and_never_with_an_empty_page(repository):
    repository.load(posters(*"abcd") + without_rights("x", "y"))
    repository.restart(oai_page_size=2)
    first, last = repository.pages()
    assert [header.name for page in (first, last) for header in headers(page)] == list("abcd")
    ends = [page.find(f"*/{OAI}resumptionToken") for page in (first, last)]
    assert [(end.get("cursor"), bool(end.text)) for end in ends] == [("0", True), ("2", False)]
    repository.restart(oai_page_size=4)
    assert token(repository.pages()[0]) is None


@pytest.mark.parametrize("selection", [{}, {"set": "default"}, {"since": MONDAY}])
def test_a_token_survives_a_restart_and_a_load(repository, selection):
    repository.load(posters(*"abcdef"), MONDAY)
    repository.restart(oai_page_size=2)
    first = token(repository.pages(**selection)[0])
    repository.load(posters("a", "d", "new", title="Anders"))
    repository.catalogue.remove(EXAMPLE + "b")
    repository.restart(oai_page_size=10)
    rest, again = (headers(repository.ask("ListRecords", resumptionToken=first)) for _ in "12")
    assert [header.name for header in rest] == ["c", "e", "f", "a", "d", "new", "b"]
    assert rest == again


def test_a_token_of_another_catalogue_is_refused(repository):
    repository.load(posters("a", "b"), MONDAY)
    repository.restart(oai_page_size=1)
    issued = token(repository.pages()[0])
    repository.backdate(TUESDAY)
    assert codes(repository.ask("ListRecords", resumptionToken=issued)) == ["badResumptionToken"]


def test_a_datestamp_moves_when_the_output_changes_and_only_then(repository):
    def director(name):
        return turtle(f':director a edm:Agent ; skos:prefLabel "{name}"@de .')

    linking = poster("a").replace(':director a edm:Agent ; skos:prefLabel "Regie"@de .', "")
    repository.load(director("Lotte"), MONDAY, dataset="people")
    repository.load(turtle(linking), MONDAY)
    # This one describes the director itself.
    repository.load(posters("b"), MONDAY)
    repository.load(turtle(linking), TUESDAY, name="another-name")
    assert repository.names(since=TUESDAY) == []
    repository.load(director("Lotte Reiniger"), FRIDAY, dataset="people")
    assert repository.names(since=TUESDAY, set="default") == ["a"]
    assert "Lotte Reiniger" in "".join(repository.get("a").itertext())


def test_a_record_of_two_datasets_is_one_item(repository):
    repository.load(posters("a", "b"), MONDAY, dataset="one")
    repository.load(posters("a", title="Neuer"), TUESDAY, dataset="two")
    shared = ("a", TUESDAY, ["one", "two"], False)
    assert repository.headers() == [("b", MONDAY, ["one"], False), shared]
    assert repository.headers(set="one", since=TUESDAY) == [shared]
    assert repository.names(set="one", until=MONDAY) == ["b"]
    assert repository.headers(set="two") == headers(repository.get("a")) == [shared]
    assert "Neuer" in "".join(repository.pages(set="one")[0].itertext())

    repository.catalogue.remove(EXAMPLE + "a", dataset="two")
    repository.backdate(FRIDAY)
    assert repository.headers(set="two", since=FRIDAY) == [("a", FRIDAY, ["two"], True)]
    for within in ({}, {"set": "one"}):
        assert repository.headers(since=FRIDAY, **within) == [("a", FRIDAY, ["one"], False)]
    assert "Neuer" not in "".join(repository.get("a").itertext())

    repository.catalogue.remove(EXAMPLE + "a")
    assert repository.names() == ["b", "-a"]


def test_a_record_that_stops_conforming_is_withdrawn_from_those_who_have_it(repository):
    repository.load(posters("a", "b"), MONDAY)
    repository.load(without_rights("a", "new"), FRIDAY)
    assert repository.names(since=TUESDAY) == ["-a"]
    assert repository.names() == ["b"]


def test_a_harvest_between_stamp_and_commit_misses_nothing_the_next_time(repository, monkeypatch):
    repository.load(posters("a"), MONDAY)
    finish, during = writer.apply_changeset, []

    def slowly(db, data, pending):
        long_chains = finish(db, data, pending)
        (stamp,) = db.execute("SELECT unixepoch(max(time)) FROM changes").fetchone()
        monkeypatch.setattr("reelgraph.oai.clock.time", lambda: stamp + 30)
        during.extend(repository.pages())
        return long_chains

    monkeypatch.setattr(writer, "apply_changeset", slowly)
    repository.load(posters("b"))
    assert [header.name for header in headers(during[0])] == ["a"]
    assert "b" in repository.names(since=during[0].findtext(f"{OAI}responseDate"))
    assert repository.names(since=repository.ask("Identify").findtext(f"{OAI}responseDate")) == []


def test_a_page_passes_over_only_so_many_records(repository, monkeypatch, oai_schema):
    repository.load(without_rights(*"abcdefg") + posters("good") + without_rights(*"tuvwxyz"))
    monkeypatch.setattr(lists, "MOST_PASSED_OVER", 3)
    rendered, metadata = [], Items.metadata
    monkeypatch.setattr(Items, "metadata", lambda *a: rendered.extend(a[1]) or metadata(*a))
    repository.ask("ListRecords", metadataPrefix="edm")
    assert len(rendered) == 4
    pages = repository.pages(prefix="edm")
    assert all(oai_schema.validate(page) and not codes(page) for page in pages)
    assert [h.name for page in pages for h in headers(page) if not h.deleted] == ["good"]


@pytest.mark.parametrize(("within", "whole"), [("", True), ("large", True), ("large", False)])
def test_the_last_page_of_a_large_set_costs_what_the_first_does(repository, within, whole):
    repository.load(posters("a"))
    with closing(sqlite3.connect(repository.catalogue.data / ledger.LEDGER_FILE)) as db:
        db.executemany(
            """INSERT INTO records (id, subject, dataset, kind, profile, deleted, change)
               VALUES (?, ?, 'large', 'object', 'edm', 1, 1)""",
            [(n, f"<{EXAMPLE}{n}>") for n in range(2, 5001)],
        )
        items = Items(
            Ledger(db), metadata_formats(registry())["edm"], Settings(), helpers("oai", 0)
        )

        def steps(after):
            counted = []
            db.set_progress_handler(lambda: counted.append(1), 100)
            page = lists.page_at(
                items, lists.Bookmark("edm", within, whole, "", (1, after), 1), 100
            )
            assert len(page.records) == 100
            return len(counted)

        first, last = steps(1), steps(4900)
        assert 0.8 < last / first < 1.2
        assert first < 500


def test_a_page_is_the_same_whichever_processes_make_it(repository):
    names = [f"p{n}" for n in range(80)]
    repository.load(posters(*names[:60]) + without_rights("x") + posters(*names[60:]))
    repository.catalogue.remove(EXAMPLE + "p70")
    pages = []
    for processes in (0, 2):
        repository.restart(oai_processes=processes)
        (page,) = repository.pages()
        pages.append(etree.tostring(page.find(f"{OAI}ListRecords")))
    assert pages[0] == pages[1]
    assert pages[0].count(b"</metadata>") == 79
