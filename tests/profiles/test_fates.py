"""Cases in which a value's fate is easy to mistake, and in which a view could say a thing twice."""

from functools import cache

import pytest

import reelgraph
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from support import FIXTURES, read_record
from view_support import record_view


@pytest.fixture(scope="module")
def loss(tmp_path_factory):
    @cache
    def rows(source, target):
        out = tmp_path_factory.mktemp("out")
        report = reelgraph.convert(FIXTURES / f"every-row.{source}.ttl", to=target, out=out)
        return {row["property"]: row for row in report.as_json()["loss"]}

    return rows


@pytest.mark.parametrize(
    ("source", "target", "name", "into", "dropped"),
    [
        # The link gives a code, and nothing that is said of the language survives.
        ("dpla", "dc", "dcterms:language", {"dc:language": 1}, 0),
        # Both ends are written, and the link between them is not.
        ("dpla", "edm", "oa:annotatedBy", {}, 1),
        ("dpla", "edm", "oa:hasTarget", {}, 1),
        # The annotation's language, which is also the object's.
        ("dpla", "fiddk", "dc:language", {}, 1),
        # The town is written as the object's place, not as the designer's.
        ("edm", "dc", "rdaGr2:placeOfBirth", {}, 1),
        ("edm", "dc", "edm:aggregatedCHO", {"the object itself": 1}, 0),
        ("dff-edm", "edm", "fpr:isCreatorOf", {"dc:creator": 1}, 0),
        ("dff-edm", "schema", "fpr:hasPoster", {"schema:about": 1}, 0),
        # The text is in a node of its own.
        ("dff-edm", "dpla", "dcterms:created", {"dc:date": 1}, 0),
        ("dff-edm", "efg", "dc:title", {"nonavcreation/nonAVManifestation/title/text": 2}, 0),
    ],
)
def test_the_fate_of_a_property(loss, source, target, name, into, dropped):
    row = loss(source, target)[name]
    assert (row["into"], row["dropped"]) == (into, dropped)


def values(source, target, name):
    record = read_record((FIXTURES / f"every-row.{source}.ttl").read_bytes())
    return [o for _, p, o in record_view(registry()[target], record) if p == term(name)]


def test_what_a_lift_restates_is_written_once():
    assert len(values("dpla", "edm", "dc:identifier")) == 2
    assert len(values("dpla", "efg", "efg:relCollection")) == 1
    assert f'"{term("dcterms:title")[1:-1]}"' not in values("dpla", "efg", "efg:source")
    assert values("fiddk", "dc", "dc:date") == ['"1926-09"', '"1926-10-14"', '"ca. 1926"']
    assert '"-0009"' in values("fiddk", "schema", "schema:temporalCoverage")
    for target, name in (("dc", "dc:coverage"), ("schema", "schema:temporalCoverage")):
        assert not any("Z_" in value for value in values("fiddk", target, name))
