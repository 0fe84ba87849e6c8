"""No conversion opens up a file's rights. The records are made at random, from a seed."""

import json
from random import Random

import pytest
from lxml import etree

import reelgraph
from reelgraph.model import terms
from reelgraph.model.openness import is_more_open
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from support import IN_COPYRIGHT, read, read_record, turtle
from view_support import record_view

EX = "https://example.org/"
CC = "http://creativecommons.org/"
CC0, BY, BY_NC = f"{CC}publicdomain/zero/1.0/", f"{CC}licenses/by/4.0/", f"{CC}licenses/by-nc/4.0/"
BY_NC_ND, BY_ND = f"{CC}licenses/by-nc-nd/4.0/", f"{CC}licenses/by-nd/4.0/"
NOT_EVALUATED = "http://rightsstatements.org/vocab/CNE/1.0/"
# Each allows more than the one before it. Whatever is not here allows nothing.
LADDER = [IN_COPYRIGHT, NOT_EVALUATED, BY_NC_ND, BY_NC, BY, CC0]
# What a file may say of itself, and what that means.
OWN = {f"<{uri}>": uri for uri in LADDER} | {
    '"In Copyright"': IN_COPYRIGHT,
    f'"{BY_NC}"': BY_NC,
    "<https://rightsstatements.org/page/InC/1.0/?language=de>": IN_COPYRIGHT,
    '"Nur im Lesesaal"@de': "",
    "<https://archive.example/terms>": "",
    "<http://www.europeana.eu/rights/rr-f/>": "",
    ":licence": BY_NC_ND,
    f'<{CC0}>, "Nur im Lesesaal"@de': "",
    f"<{CC0}>, <{IN_COPYRIGHT}>": IN_COPYRIGHT,
}
LINKS = {"edm:isShownBy": "mp4", "edm:object": "jpg", "edm:hasView": "webm"}
READ = [profile.token for profile in registry().readable()]
RIGHTS, INHERITS = term("edm:rights"), term("odrl:inheritFrom")


def openness(statement):
    return LADDER.index(statement) if statement in LADDER else 0


def random_record(n):
    """In Turtle, and the statement that holds for each of its files."""
    random = Random(n)
    media = random.choice(["VIDEO", "IMAGE"])
    general = random.choice([None, *LADDER, CC0, CC0])
    body = f""":o{n} a edm:ProvidedCHO ; dc:identifier "{n}" ; dc:title "Film {n}"@de ;
        dc:type "Kurzfilm"@de ; edm:type "{media}" .
    :a{n} a ore:Aggregation ; edm:aggregatedCHO :o{n} ; edm:dataProvider "Archiv"@de ;
        edm:provider "Portal"@de ; edm:isShownAt :page{n} ."""
    body += f":a{n} edm:rights <{general}> ." if general else ""
    files = {}
    for number, link in enumerate(random.choices(list(LINKS), k=random.randint(1, 3))):
        file = f"{EX}{n}-{number}.{LINKS[link]}"
        own = random.choice([None, None, None, *OWN])
        body += f":a{n} {link} " + (f"<{file}> ." if random.random() < 0.8 else f'"{file}" .')
        body += f"<{file}> a edm:WebResource ." if random.random() < 0.8 else ""
        body += f"<{file}> edm:rights {own} ." if own else ""
        body += f":licence a cc:License ; odrl:inheritFrom <{BY_NC_ND}> ." * (own == ":licence")
        # CC0 is the default that the conversions are given.
        files[file] = OWN[own] if own else general or CC0
    return turtle(body), files


def rights_read_back(path, token):
    """The statements that whoever loads the file would find for each address in it."""
    for whole in read(path.read_bytes(), profile=token):
        for record in (whole, *whole.parts):
            graph = record.hub_graph()
            for aggregation, pairs in graph.items():
                for file in [o for p, o in pairs if p in map(term, (*LINKS, "edm:preview"))]:
                    given = terms.values(graph, file, RIGHTS)
                    given = given or terms.values(graph, aggregation, RIGHTS)
                    found = [(terms.values(graph, o, INHERITS) or [o])[0] for o in given]
                    yield terms.text(file), list(map(terms.text, found))


def rights_in_dc(path, _):
    texts = [(etree.QName(e).localname, e.text) for e in etree.parse(path).getroot()]
    return [(text, [t for name, t in texts if name == "rights"]) for _, text in texts]


def rights_in_schema(path, _):
    def values(node, name):
        found = node.get(f"schema:{name}", [])
        found = found if isinstance(found, list) else [found]
        return [v if isinstance(v, str) else v.get("@id") or v["@value"] for v in found]

    nodes = {node["@id"]: node for node in json.loads(path.read_text())["@graph"]}
    for node in nodes.values():
        for file in values(node, "contentUrl") + values(node, "thumbnailUrl"):
            yield file, values(nodes.get(file, node), "license")


def opened(paths, to, out, files):
    """Convert, and give the written files and each file of the source that came out more open."""
    report = reelgraph.convert(paths, to=to, out=out, default_rights=CC0).as_json()
    written = sorted({out / row["file"] for row in report["exported"]})
    find = {"dc": rights_in_dc, "schema": rights_in_schema}.get(to, rights_read_back)
    found = [(f, rights) for path in written for f, rights in find(path, to) if f in files]
    assert len(found) > 10, "too little came through to tell"
    return written, [
        (file, files[file], rights)
        for file, rights in found
        if any(openness(statement) > openness(files[file]) for statement in rights)
    ]


@pytest.mark.parametrize("to", [profile.token for profile in registry()])
def test_no_conversion_opens_up_the_rights_of_a_file(tmp_path, to):
    files = {}
    (tmp_path / "in").mkdir()
    for n in range(60):
        text, own = random_record(n)
        (tmp_path / "in" / f"{n}.ttl").write_text(text)
        files |= own
    written, faults = opened(tmp_path / "in", to, tmp_path / "out", files)
    assert faults == [], to
    # Each profile is a source too.
    for onward in ("edm", "dc") if to in READ else ():
        assert opened(written[:25], onward, tmp_path / onward, files)[1] == [], onward


def test_the_order_of_statements():
    for n, statement in enumerate(LADDER):
        assert [other for other in LADDER if is_more_open(statement, other)] == LADDER[:n]
    assert not is_more_open(BY_NC, BY_ND)
    assert not is_more_open(BY_ND, BY_NC)
    assert not is_more_open("Free for all", IN_COPYRIGHT)
    assert is_more_open(NOT_EVALUATED, "Free for all")


@pytest.mark.parametrize("to", ["edm", "dff-edm", "dc"])
def test_rights_in_words_are_a_note_where_the_aggregation_allows_nothing(to):
    body = f""":o a edm:ProvidedCHO . :file edm:rights "Nur im Lesesaal"@de .
        :a a ore:Aggregation ; edm:aggregatedCHO :o ; edm:isShownBy :file ;
        edm:rights <{IN_COPYRIGHT}> ."""
    view = record_view(registry()[to], read_record(turtle(body), profile="edm"))
    assert {p for _, p, o in view if o == '"Nur im Lesesaal"@de'} == {term("dc:rights")}
