import json

import pytest
from lxml import etree

import reelgraph
from reelgraph.exports.loss.comparison import Fate, compare
from reelgraph.exports.loss.fields import Field
from reelgraph.model.records import Record
from reelgraph.model.terms import graph_of, literal
from reelgraph.model.vocabulary import term
from support import FIXTURES, IN_COPYRIGHT, ROOT, edm_xml, graph, rdfxml


def loss(source, to, out):
    rows = reelgraph.convert(source, to=to, out=out).as_json()["loss"]
    return {row["property"]: row for row in rows}


def fate(row):
    return row["carried"], row["broader"], row["dropped"]


def test_a_record_in_its_own_profile_loses_nothing(tmp_path):
    source = FIXTURES / "every-row.dff-edm.ttl"
    rows = loss(source, "dff-edm", tmp_path).values()
    assert sum(row["carried"] for row in rows) == len(graph(source.read_text()))


def test_carried_broader_and_dropped_are_told_apart(catalogue):
    inside = """<dc:subject>Kino</dc:subject><dcterms:subject>Film</dcterms:subject>
        <bibo:isbn10>Titel</bibo:isbn10><bibo:edition>2. Auflage</bibo:edition>"""
    source = catalogue.write(
        "in.xml", rdfxml(edm_xml(inside=inside.replace("isbn10", "shortTitle")))
    )
    rows = loss(source, "edm", catalogue.folder / "out")
    assert fate(rows["dc:subject"]) == (1, 0, 0)
    assert rows["dcterms:subject"]["into"] == {"dc:subject": 1}
    assert fate(rows["bibo:edition"]) == (0, 0, 1)
    assert rows["bibo:edition"]["dropped_example"]["value"] == "2. Auflage"
    # The title has the same text, but that is the title's doing.
    assert fate(rows["bibo:shortTitle"]) == (0, 0, 1)


def test_every_source_statement_is_accounted_for(tmp_path):
    source = FIXTURES / "every-row.dff-edm.ttl"
    rows = loss(source, "edm", tmp_path)
    assert sum(row["values"] for row in rows.values()) == len(graph(source.read_text()))
    for name in ("rdaw:P10223", "rdaw:P10219", "fpr:hasPoster"):
        assert fate(rows[name]) == (0, rows[name]["values"], 0)


EFG = """<efgEntity xmlns="http://www.europeanfilmgateway.eu/efg"><avcreation>
  <identifier scheme="local">f7</identifier>
  <recordSource><provider id="KA" schemeID="acronym">Kinoarchiv</provider></recordSource>
  <title lang="de"><text>Die Fähre</text><relation>Original title</relation></title>
  <countryOfReference>AT</countryOfReference><productionYear>1931</productionYear>
  <avManifestation><identifier scheme="local">m7</identifier>
    <rightsHolder>Kinoarchiv</rightsHolder><rightsStatus>In Copyright</rightsStatus>
    <item><identifier scheme="local">i7</identifier><provider>Kinoarchiv</provider>
      <aggregator>Portal</aggregator><isShownAt>https://example.org/7</isShownAt>
      <isShownBy>https://example.org/7.mp4</isShownBy><type>Video</type></item>
  </avManifestation>
  <relPerson><identifier scheme="local">p7</identifier><name>Ried, Ida</name>
    <type>Regie</type></relPerson>
</avcreation></efgEntity>"""


def test_efg_is_reported_by_its_elements(catalogue):
    rows = loss(catalogue.write("in.xml", EFG), "dff-edm", catalogue.folder / "out")
    assert all(name.startswith("avcreation/") for name in rows)
    into = {name.removeprefix("avcreation/"): list(row["into"]) for name, row in rows.items()}
    assert into["countryOfReference"] in (["rdaw:P10218"], ["dcterms:spatial"])
    assert into["avManifestation/rightsStatus"] == ["edm:rights"]
    assert into["relPerson/type"] == ["rdaw:P10066"]
    assert fate(rows["avcreation/relPerson/name"]) == (0, 1, 0)
    assert fate(rows["avcreation/relPerson/identifier"]) == (0, 1, 0)
    assert fate(rows["avcreation/recordSource/provider/@id"]) == (0, 0, 1)
    # It chose the title, and is itself not written.
    assert fate(rows["avcreation/title/relation"]) == (0, 0, 1)


def test_dpla_json_is_reported_by_its_fields(catalogue):
    item = {
        "@id": "http://dp.la/api/items/7",
        "dataProvider": ["Stadtbibliothek", "Filmschule"],
        "provider": {"name": "Portal"},
        "isShownAt": "https://example.org/7",
        "rights": IN_COPYRIGHT,
        "sourceResource": {"title": "Die Fähre", "type": "moving image", "subject": ["Fluss"]},
    }
    rows = loss(catalogue.write("in.json", json.dumps(item)), "edm", catalogue.folder / "out")
    assert not any(":" in name for name in rows)
    assert rows["sourceResource.title"]["into"] == {"dc:title": 1}
    assert fate(rows["dataProvider"]) == (0, 1, 1)
    assert rows["dataProvider"]["dropped_example"]["value"] == "Filmschule"


def test_no_place_is_named_for_a_value_that_several_fields_have(catalogue):
    rows = loss(catalogue.write("in.xml", EFG), "edm", catalogue.folder / "out")
    for name in ("rightsHolder", "item/provider"):
        row = rows[f"avcreation/avManifestation/{name}"]
        assert (row["into"], row["shared"], row["dropped"]) == ({}, 1, 0)
    assert rows["avcreation/avManifestation/item/aggregator"]["into"] == {"edm:provider": 1}


def test_a_value_is_credited_only_where_it_stands(catalogue):
    inside = "<dcterms:extent>PT4M10S</dcterms:extent><dcterms:spatial>Norway</dcterms:spatial>"
    body = edm_xml(inside=f"{inside}<dc:date>1927</dc:date>")
    rows = loss(catalogue.write("in.xml", rdfxml(body)), "efg", catalogue.folder / "out")
    (place,) = rows["dcterms:extent"]["into"]
    (path,) = (catalogue.folder / "out/records").iterdir()
    texts = etree.parse(path).findall("/".join(f"{{*}}{name}" for name in place.split("/")))
    assert "PT4M10S" in [element.text for element in texts]
    assert rows["edm:type"]["into"] == {"avcreation/avManifestation/item/type": 1}


def test_a_link_that_gives_way_to_a_name_is_dropped(catalogue):
    def creator(link):
        agent = f'<edm:Agent rdf:about="{link}"><skos:prefLabel>Ida</skos:prefLabel></edm:Agent>'
        body = edm_xml(inside=f'<dc:creator rdf:resource="{link}"/>', more=agent)
        row = loss(catalogue.write("in.xml", rdfxml(body)), "dc", catalogue.folder / "out")
        return (*fate(row["dc:creator"]), row["dc:creator"]["name_only"])

    assert creator("https://authority.example/4711") == (0, 0, 1, 1)
    assert creator("#ida") == (1, 0, 0, 0)


@pytest.mark.parametrize(
    ("name", "given", "written", "is_kept"),
    [
        ("dc:date", "12.03.1927", "1927-03-12", True),
        ("dc:date", "1927-03-12", "1927", False),
        ("dc:date", "1927", "Die Fähre (1927)", True),
        ("dc:date", "1927", "F-1927", False),
        ("dc:language", "German", "de", True),
        ("dc:language", "no", "NO", False),
        ("dcterms:spatial", "NO", "Norwegen", True),
        ("dcterms:extent", "00:04:10", "PT4M10S", True),
        ("dcterms:extent", "76", "76 m", True),
        ("dcterms:extent", "76", "Shown in 76 cinemas", False),
        ("dc:creator", "Ried, Ida", "Ida Ried", True),
        ("dc:creator", "Ried", "Riedel", False),
        ("dc:type", "Trailer", "https://example.org/trailer", False),
        ("dc:type", "Poster", "image", False),
        ("edm:type", "VIDEO", "Moving Image", True),
        ("edm:begin", "1917", "1917-01-01T00:00:00Z_1934-12-31T23:59:59Z", True),
    ],
)
def test_other_words(name, given, written, is_kept):
    source = Field(name, "<x:s>", term(name), literal(given))
    record = Record("<x:s>", "object", "edm", graph_of([source.statement]))
    there = "x:language" if written == "de" else "x:there"
    place = Field(there, "<x:s>", f"<{there}>", literal(written))
    expected = Fate("broader", there) if is_kept else Fate("dropped")
    assert compare(record, [source], [place], {}) == {source: expected}


@pytest.mark.parametrize("token", ["dpla", "fiddk", "efg"])
def test_several_processes_write_what_one_does(tmp_path, monkeypatch, token):
    monkeypatch.setattr("reelgraph.views.jobs._BATCH", 300)
    written = []
    for processes, waiting in ((1, 1 << 30), (2, 20_000)):
        monkeypatch.setattr("reelgraph.exports.loss.accounting._BATCH_BYTES", waiting)
        monkeypatch.setattr("reelgraph.exports.exporting.cores", lambda n=processes: n)
        out = tmp_path / str(processes)
        reelgraph.convert(ROOT / "demo/catalogue.ttl", to=token, out=out)
        written.append({path.name: path.read_bytes() for path in out.rglob("*.*")})
    assert len(written[0]) > 64
    assert written[0] == written[1]


def test_a_spreadsheet_is_reported_by_its_fields(tmp_path):
    source = tmp_path / "list.csv"
    source.write_text(
        "Nr;Titel;Regie;Kamera;Jahr;Link;Rechte;Institution;Aggregator\n"
        "1;Die Fähre;Ida Moos;Udo Kern;1931;https://example.org/1;In Copyright;Archiv;Portal\n"
    )
    rows = loss(source, "edm", tmp_path / "out")
    assert rows["cinematographer"]["into"] == {"dc:contributor": 1}
    assert rows["year"]["into"] == {"dcterms:created": 1}
    assert fate(rows["page"]) == fate(rows["holder"]) == (1, 0, 0)
    assert [name for name in rows if name.startswith(("rda", "marcrel", "fpr"))] == []
