import json

import pytest
from rdflib import DC, Literal, URIRef

from reelgraph.profiles.registry import registry
from support import FIXTURES, graph, poster, run, turtle

TITLES = "SELECT ?title { ?object dc:title ?title }"


@pytest.fixture
def loaded(catalogue):
    catalogue.load(turtle(poster(title="=Müde")))
    return catalogue


def test_a_query_is_text_or_a_file_or_standard_input(loaded):
    path = loaded.write("titles.rq", f"# Titel\r\n{TITLES}".encode("utf-16"))
    for given, options in ((TITLES, {}), (path, {}), ("-", {"input": TITLES})):
        result = run("query", given, "--data", loaded.data, **options)
        assert (result.returncode, result.stdout) == (0, "title\n=Müde\n")


def test_formats(loaded):
    def ask(text, *options):
        return run("query", text, "--data", loaded.data, *options).stdout

    assert json.loads(ask("ASK { ?s dc:title [] }", "--json"))["boolean"] is True
    assert ask(TITLES, "--format", "tsv") == '?title\n"=Müde"@de\n'
    construct = "CONSTRUCT WHERE { ?s dc:title ?title }"
    assert set(graph(ask(construct))) == set(graph(ask(construct, "--format", "rdf"), "xml"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.rq"], "neither a file nor a query"),
        (["SELECT * {\n ?s ?p }"], "line 2, column 8"),
        ([TITLES, "--format", "ttl"], "json, xml, csv, tsv"),
        (["DELETE WHERE { ?s ?p ?o }"], "Update refused"),
    ],
)
def test_a_query_that_cannot_run_says_why(loaded, arguments, cause):
    result = run("query", *arguments, "--data", loaded.data)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_preview_is_the_turtle_of_what_convert_writes(catalogue):
    path = catalogue.write("two.ttl", turtle(poster("p1") + poster("p2")))
    result = run("preview", path, "--to", "edm", cwd=catalogue.folder)
    assert [p.name for p in catalogue.folder.iterdir()] == ["two.ttl"]
    run("convert", path, "--to", "edm", "--out", catalogue.folder / "out")
    files = (catalogue.folder / "out/records").iterdir()
    written = {statement for file in files for statement in graph(file.read_text(), "xml")}
    assert (result.returncode, set(graph(result.stdout))) == (0, written)


def test_a_preview_shows_an_invalid_view_with_its_findings(catalogue):
    body = poster().replace('edm:provider "Portal"@de ;', "")
    result = run("preview", catalogue.write("p.ttl", turtle(body)), "--to", "edm")
    assert result.returncode == 1
    assert "# Output, violation: " in result.stdout
    assert "edm:provider" in result.stdout
    assert Literal("Plakat", lang="de") in graph(result.stdout).objects(None, DC.title)


def test_one_query_runs_in_place_of_the_views(catalogue):
    record = catalogue.write("p.ttl", turtle(poster()))
    text = f"CONSTRUCT {{ ?resource <x:name> ?t }} {{ ?resource <{DC.title}> ?t }}"
    result = run("preview", record, "--to", "edm", "--query", catalogue.write("q.rq", text))
    assert list(graph(result.stdout)) == [
        (URIRef("https://example.org/p1"), URIRef("x:name"), Literal("Plakat", lang="de"))
    ]


def test_a_copy_of_a_profiles_query_is_not_taken_for_a_shared_one_of_its_name(catalogue):
    (own,) = (q for q in registry()["dpla"].record_view if q.path.match("dpla/film.rq"))
    record, copy = (
        catalogue.write("p.ttl", turtle(poster())),
        catalogue.write("film.rq", own.source),
    )
    assert "Regie" in run("preview", record, "--to", "dpla", "--query", copy).stdout


def test_a_query_gets_the_steps_of_those_before_it():
    lift = registry()["efg"].lift
    last = [query for query in lift if "step:" in query.text][-1]
    result = run("preview", FIXTURES / "every-row.efg.xml", "--to", "edm", "--query", last.path)
    assert len(graph(result.stdout))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "# Note\nCONSTRUCT { ?s ?p ?o }\n  WHERE { ?s ?p }",
            "q.rq, line 3, column 17: unexpected",
        ),
        ("CONSTRUCT { ?s ?p ?o } { ?s film:x ?o }", "the prefix film: is not declared"),
        ("SELECT * { ?s ?p ?o }", "q.rq is not a CONSTRUCT query"),
        ("CONSTRUCT { ?s ?p ?x } { ?s ?p ?o BIND (<x:f>(?o) AS ?x) }", "<x:f>"),
        ("# Müde".encode("latin-1"), "line 1: save the query as UTF-8"),
        ("", "q.rq, line 1"),
    ],
)
def test_a_faulty_query_is_named(catalogue, text, cause):
    record = catalogue.write("p.ttl", turtle(poster()))
    result = run("preview", record, "--to", "edm", "--query", catalogue.write("q.rq", text))
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
