"""Mapping or checking many records together gives what it gives one by one."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from random import Random

import pytest
from pyoxigraph import RdfFormat, Store

from query_shapes import Shapes, random_record
from reelgraph.errors import ProfileError
from reelgraph.mapping.construct import MappingQuery, construct, construct_many
from reelgraph.model import terms
from reelgraph.profiles.registry import registry
from reelgraph.profiles.validation import check, check_many
from support import FIXTURES, poster, read, read_record, turtle
from view_support import record_views

PROFILES = pytest.mark.parametrize("profile", list(registry()), ids=lambda p: p.token)


@cache
def records():
    """The fixtures call their object and its neighbours by the same IRIs, and disagree on them."""
    found = [r for path in sorted(FIXTURES.glob("every-row.*")) for r in read(path.read_bytes())]
    awkward = r':p1 dc:description "a .\n <x:0> . )>> \"b\"", "+01"^^xsd:int .'
    videos = poster(more=awkward).replace("IMAGE", "VIDEO").replace("hasPoster", "hasFilm")
    found += [read_record(turtle(body)) for body in (videos, poster("p2", work_title="Anders"))]
    found += read(turtle(':f a edm:ProvidedCHO ; dc:type "Filmwerk"@de ; rdau:P60084 :director .'))
    found += read(turtle(':v a edm:ProvidedCHO ; edm:type "VIDEO" .'))
    xml = (FIXTURES / "every-row.efg.xml").read_text("utf-8")
    found += read(re.sub("<identifyingTitle.*", "", xml))[:1]
    return [piece for record in found for piece in (record, *record.parts)]


@PROFILES
def test_each_query_makes_the_same(profile):
    views = (
        profile.record_view,
        profile.entity_view,
        profile.own_record_view,
        profile.own_entity_view,
    )
    inputs = [(terms.as_ntriples(r.hub_graph()), r.subject) for r in records()]
    inputs += [(inputs[0][0], "<https://example.org/artist>"), ("", "<https://example.org/object>")]
    for queries in filter(None, {profile.lift, *views}):
        singly = [construct(queries, *record) for record in inputs]
        assert any(singly), queries[0].path
        assert construct_many(queries, inputs) == singly, queries[0].path


def unbatched(query, ntriples, resource):
    store = Store()
    store.load(ntriples, RdfFormat.N_TRIPLES)
    bound = f"WHERE {{ VALUES ?resource {{ {resource} }} LATERAL"
    made = store.query(query.source.replace("WHERE", bound) + "}")
    return sorted({tuple(map(str, triple)) for triple in made})


def test_no_shape_of_query_depends_on_the_other_records():
    batched = 0
    for seed in range(600):
        random = Random(seed)
        query = MappingQuery(Path("q.rq"), Shapes(random).query())
        inputs = [random_record(random) for _ in range(4)]
        needs_order = re.search("LIMIT|SAMPLE|GROUP_CONCAT", query.source)
        if needs_order and re.search(r"[pqr)][*+?]", query.source):
            # Such a path's solutions come in a new order at every run.
            continue
        try:
            singly = [construct([query], *one) for one in inputs]
        except ProfileError:
            continue
        assert construct_many([query], inputs) == singly, query.source
        if query.batched and not needs_order:
            # Where the order of solutions plays no part, rewriting changes nothing either.
            # LATERAL refuses a pattern that gives ?resource a value itself.
            with suppress(SyntaxError):
                assert [unbatched(query, *one) for one in inputs] == list(map(sorted, singly)), (
                    query.source
                )
                batched += any(singly)
    assert batched > 100


@pytest.mark.parametrize(
    ("where", "found"),
    [
        ("BIND (STR(?resource) AS ?v)", ['"x:a"']),
        ("?s :note ?v MINUS { ?other :title ?t }", ['"a"', '"b"']),
        ("?s :note ?v MINUS { ?s :title ?t }", ['"b"']),
        ("?s :note ?v MINUS { ?resource :title ?t }", ['"a"', '"b"']),
        ("?resource :note ?v MINUS { ?resource :title ?t }", []),
        ("?s :note ?v FILTER NOT EXISTS { ?resource :note ?v }", ['"b"']),
        ("{ SELECT (STR(COUNT(*)) AS ?v) { ?s :note ?n } }", ['"2"']),
        ("{ SELECT (EXISTS { ?s :title ?t } AS ?e) {} } BIND (STR(?e) AS ?v)", ['"true"']),
        ("{ SELECT ?v { ?s :note ?v } ORDER BY DESC(?v) LIMIT 1 }", ['"b"']),
        ("BIND ('''one\n  # two''' AS ?v) # }\n", ['"one\\n  # two"']),
        ("GRAPH ?g { ?s ?p ?v }", []),
    ],
)
@pytest.mark.parametrize("count", [1, 5])
def test_a_query_sees_its_own_record(where, found, count):
    query = MappingQuery(
        Path("q.rq"), f"PREFIX : <x:> CONSTRUCT {{ ?resource :p ?v }} {{ {where} }}"
    )
    ntriples = '<x:a> <x:title> "t" .\n<x:a> <x:note> "a" .\n<x:b> <x:note> "b" .\n'
    made = construct_many([query], [(ntriples, "<x:a>")] * count)
    assert [[o for _, _, o in statements] for statements in made] == [found] * count


@pytest.mark.parametrize(
    "text",
    [
        "CONSTRUCT WHERE { ?resource ?p ?o }",
        "CONSTRUCT { ?resource ?p ?o } WHERE { ?resource ?p ?o } ORDER BY ?p ?o LIMIT 1",
        "CONSTRUCT { ?resource ?p ?o } WHERE { { SELECT * { ?resource ?p ?o } } }",
        "BASE <http://x/> CONSTRUCT { ?resource <p> ?o } WHERE { ?resource a ?o }",
    ],
)
def test_a_query_that_cannot_be_rewritten_is_run_record_by_record(text, tmp_path):
    (tmp_path / "q.rq").write_text(text)
    query = MappingQuery.read(tmp_path / "q.rq")
    inputs = [(terms.as_ntriples(r.graph), r.subject) for r in records()[:3]]
    singly = [construct([query], *record) for record in inputs]
    assert all(singly)
    assert construct_many([query], inputs) == singly


def thinned(graph, step):
    """With statements gone, which breaks many rules and contradicts the original."""
    return terms.graph_of(s for n, s in enumerate(terms.statements_of(graph)) if n % step)


@PROFILES
def test_the_shapes_find_the_same(profile):
    views = record_views(profile, [(r, {}) for r in records() if r.kind == "object"])
    graphs = [terms.graph_of(view) for view in views]
    graphs += [thinned(graph, step) for graph in graphs for step in (3, 7)]
    graphs += [record.graph for record in records()] + [{}]
    if profile.token == "schema":
        graphs.append({"<x:a>": [("<https://schema.org/dateCreated>", '"soon"')]})
    singly = [check(profile, terms.as_ntriples(graph)) for graph in graphs]
    assert any(singly)
    assert not all(singly)
    assert check_many(profile, graphs) == singly


def test_one_record_neither_mends_nor_spoils_another():
    whole = poster("p1")
    bodies = [
        whole,
        poster("p2", work_title="Ein anderer Titel"),
        poster("p3").replace('skos:prefLabel "Regie"@de', 'edm:begin "1888"'),
        poster("p4").replace(':director a edm:Agent ; skos:prefLabel "Regie"@de .', ""),
        whole.replace(":p1-agg", ":second-agg"),
        whole.replace('edm:provider "Portal"@de ;', ""),
        whole,
    ]
    profile, graphs = registry()["dff-edm"], [read_record(turtle(b)).graph for b in bodies]
    singly = [check(profile, terms.as_ntriples(graph)) for graph in graphs]
    assert [bool(singly[n]) for n in (0, 1, 2, 4, 5)] == [False, False, True, False, True]
    assert check_many(profile, graphs) == singly
    assert check_many(profile, graphs[::-1]) == singly[::-1]
