"""How the reference of steps finds writers and readers."""

import pytest

from reelgraph.profiles.registry import registry
from tools.step_reference import PROGRAM, Step, faults, find_steps
from tools.step_uses import uses

PREFIX = "PREFIX step: <https://reelgraph.example/step/> "


@pytest.mark.parametrize(
    ("template", "pattern", "writes", "reads"),
    [
        ("?s step:a ?o ; step:b ?o", "?s step:c/step:d ?o", "a b", "c d"),
        ("?s step:a ?o", "?s ?p ?o FILTER NOT EXISTS { ?o step:a ?x }", "a", "a"),
        ("?s ?p ?o", "?s ?q ?o VALUES (?q ?p) { (step:a step:b) (<x:q> UNDEF) }", "b", "a"),
        ("?s ?p ?o", "?s ?q ?o VALUES (?q ?p) { ('1'^^<x:t> step:b) }", "b", ""),
        ("?s ?p 1", "VALUES ?p { step:a } ?s ?p ?o", "a", "a"),
        ("?s ?p ?o", "?s ?q ?o BIND (IF(?q = step:a, step:b, <x:p>) AS ?p)", "b", "a"),
        ("?s ?p ?o", "BIND (step:a AS ?q) BIND (COALESCE(?q, step:b) AS ?p)", "a b", ""),
        ("?s ?p ?o", "BIND (step:a AS ?p) FILTER (?p = step:a)", "a", ""),
        ("?s <x:p> ?o", "?s ?q ?o FILTER (?q IN (step:a, step:b))", "", "a b"),
        ("?s <x:p> 'step:a'", "?s <https://reelgraph.example/step/b> ?o # step:c\n", "", "b"),
    ],
)
def test_writers_and_readers_are_told_apart(template, pattern, writes, reads):
    found = uses(f"{PREFIX} CONSTRUCT {{ {template} }} WHERE {{ {pattern} }}")
    assert found == tuple({f"step:{name}" for name in names.split()} for names in (writes, reads))


def test_one_name_is_several_steps_where_several_folders_write_it():
    steps = find_steps(registry())
    assert steps["efg-lift", "step:rights"] == Step({"efg/lift-aggregation"}, {"efg/lift-files"})
    assert steps["efg", "step:rights"] == Step({"efg/record-statements"}, {"efg/record-rights"})
    assert "schema/licence" in steps["common", "step:rights"].readers
    assert steps[PROGRAM, "step:base"].writers == {PROGRAM}


def test_a_missing_meaning_a_needless_one_and_a_step_read_too_early_are_named(tmp_path):
    folder = tmp_path / "queries/house"
    folder.mkdir(parents=True)
    (folder / "profile.toml").write_text('uri = "x:"\ntitle = "H"\nviews.record = ["a.rq", "b.rq"]')
    (folder / "a.rq").write_text(PREFIX + "CONSTRUCT { ?s step:a ?o } { ?s step:b ?o }")
    (folder / "b.rq").write_text(PREFIX + "CONSTRUCT { ?s step:b ?o } { ?s step:a ?o }")
    steps = find_steps([registry((str(tmp_path),))["house"]])
    meant = {"house": {"step:b": "B", "step:c": "C"}}
    meant[PROGRAM] = {name: "Given" for group, name in steps if group == PROGRAM}
    assert faults(steps, meant) == [
        "No earlier query writes step:b for house/a.",
        "Give step:a a meaning under [house] in queries/steps.toml.",
        "No query writes step:c. Take it out of [house] in queries/steps.toml.",
    ]
