"""Each line of advice, followed, raises the records that it names and no other."""

import reelgraph
from quality_support import by_name, rated, record

REFUSED = "http://rightsstatements.org/vocab/NKC/1.0/"
NAMED = 'skos:prefLabel "N"'
ENTITIES = {
    "edm:Agent": f'{NAMED} ; rdaGr2:professionOrOccupation "Painter"',
    "skos:Concept": f'{NAMED} ; skos:note "Note"',
    "edm:Place": f'{NAMED} ; wgs84_pos:lat "1" ; wgs84_pos:long "2"',
    "edm:TimeSpan": 'edm:begin "1920" ; edm:end "1929"',
}


def tiers(report):
    return {row["record"]: row["metadata_tier"] for row in report["records"]}


def risen(before, after):
    return sorted(name for name, tier in tiers(after).items() if tier > tiers(before)[name])


def test_the_first_advice_on_real_records(shared, tmp_path):
    folder = shared / "samples/edm/provider/nls"
    before = reelgraph.quality(folder).as_json()
    first = before["advice"][0]
    assert [change["action"] for change in first["changes"]] == ["state-language"]
    # Four have rights that Europeana refuses, which would keep them out of the export.
    accepted = {REFUSED: "http://rightsstatements.org/vocab/CNE/1.0/"}
    reelgraph.convert(folder, to="edm", out=tmp_path, default_language="en", replacements=accepted)
    after = reelgraph.quality(tmp_path).as_json()
    assert risen(before, after) == sorted(first["records"]) != []
    assert sum(rise["count"] for rise in first["rises"]) == len(first["records"])
    assert {tiers(after)[name] for name in first["records"]} == {r["to"] for r in first["rises"]}


def followed(says, changes):
    """The record as an archive would edit it."""
    more, options = "", {}
    for n, change in enumerate(changes):
        action, name, target = change.values()
        if action == "state-language":
            options = {"default_language": "en"}
        elif action == "tag":
            says = says | {name: f"{says[name]}@en"}
        elif action == "restate":
            says = says | {target: says[name]}
        elif action == "describe":
            says = says | {name: f"{says[name]}, $e{n}"}
            more += f"$e{n} a {target} ; {ENTITIES[target]} .\n"
        else:
            says = says | {name: ", ".join(filter(None, (says.get(name), '"Words"@en')))}
    return " ; ".join(f"{p} {o}" for p, o in says.items()), more, options


def test_every_line_is_true_and_the_greatest_comes_first(tmp_path):
    plain = {"dc:title": '"Faust"', "dc:description": '"A film"', "dcterms:isPartOf": ":series"}
    records = {
        "untagged": plain | {"dc:type": '"Poster"'},
        "another": plain | {"dc:type": '"Still"', "dc:creator": '"Ada"', "dc:date": '"1926"'},
        "two-parts": plain | {"dc:date": '"1926"', "dc:source": '"Estate"'},
        "far": {"dc:title": '"Tabu"@de', "dc:type": '"Plakat"@de'},
    }
    before = rated(tmp_path, *(record(n, followed(s, [])[0]) for n, s in records.items()))
    advice = before["advice"]
    assert advice[0]["message"] == (
        "State the language of the texts (--text-language): 2 records rise from 0 to A."
    )
    assert [line["count"] for line in advice] == sorted((a["count"] for a in advice), reverse=True)
    combined = [
        (a["records"], [c["action"] for c in a["changes"]]) for a in advice if a["changes"][1:]
    ]
    assert sorted(combined) == [
        (["https://example.org/far"], ["describe", "add", "add"]),
        (["https://example.org/two-parts"], ["state-language", "restate"]),
    ]
    for line in advice:
        edited, options = [], {}
        for name, says in records.items():
            if f"https://example.org/{name}" in line["records"]:
                text, more, options = followed(says, line["changes"])
                edited.append(record(name, text, more=more))
        assert risen(before, rated(tmp_path, *edited, **options)) == line["records"], line


def test_a_linked_name_is_better_tagged_than_repeated(tmp_path):
    more = '$c a skos:Concept ; skos:prefLabel "Devils" .'
    advice = rated(tmp_path, record("o", 'dc:title "Faust" ; dc:subject $c', more=more))["advice"]
    assert [
        line["changes"] for line in advice if line["changes"][0]["property"] == "dc:subject"
    ] == [[{"action": "tag-names", "property": "dc:subject", "target": ""}]]


def test_a_record_of_the_highest_tier_needs_none(tmp_path):
    says = 'dc:title "T"@en ; dc:creator $a ; dc:date $t ; dcterms:issued $t ; dc:type "P"@en'
    more = f"$a a edm:Agent ; {ENTITIES['edm:Agent']} ."
    more += f"$t a edm:TimeSpan ; {ENTITIES['edm:TimeSpan']} ."
    report = rated(tmp_path, record("best", f'{says} ; dc:publisher "Ufa"', more=more))
    assert by_name(report)["best"]["metadata_tier"] == "C"
    assert report["advice"] == []
