"""Reading and writing EFG XML."""

from collections import Counter

import pytest
import rdflib
from lxml import etree

from reelgraph.errors import InputError
from reelgraph.formats.efg.elements import ENTITIES, NAMESPACE, ROWS, efg
from reelgraph.formats.efg.writer import write_efg
from reelgraph.model import terms
from support import BASE, FAUST, FIXTURES, ROOT, read, read_record, statements

XS = "{http://www.w3.org/2001/XMLSchema}"
EVERY_ROW = (FIXTURES / "every-row.efg.xml").read_bytes()
ID = '<identifier scheme="local">1</identifier>'


def entity(inside, element="avcreation"):
    return f'<efgEntity xmlns="{NAMESPACE}"><{element}>{inside}</{element}></efgEntity>'


def written(record):
    return write_efg(sorted(statements(record)), record.subject)


def texts(record, name):
    return sorted(terms.text(o) for _, p, o in statements(record) if p == efg(name))


def repairs(record):
    return {f.rule.name for f in record.findings if f.repaired} - {"relative-identifier"}


def leaves(element, path=""):
    """Every text and attribute with its path."""
    path += "/" + etree.QName(element).localname
    found = Counter((f"{path}/@{name}", value) for name, value in element.items())
    found.update([(path, element.text)] if not len(element) else [])
    return sum((leaves(child, path) for child in element), found)


@pytest.fixture(scope="module")
def records():
    return read(EVERY_ROW)


@pytest.fixture(scope="module")
def xsd(shared):
    return etree.parse(shared / "schemas/efg/efg_3.2.07.xsd")


def test_every_row_comes_out_as_it_went_in(records):
    given = list(etree.fromstring(EVERY_ROW))
    assert len(records) == len(ENTITIES)
    for source, record in zip(given, records, strict=True):
        assert record.findings == []
        assert leaves(etree.fromstring(written(record))) == leaves(source)
        assert read_record(written(record)).graph == record.graph


def test_the_fixture_uses_every_row_of_the_table(records):
    used = {
        (dict(pairs)["<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"], p)
        for record in records
        for pairs in record.graph.values()
        for p, _ in pairs
    }
    rows = {(efg(c), r.property) for c, rs in ROWS.items() for r in rs.values() if r.property}
    # A second identifier is not valid.
    assert {c for c, p in rows - used if p != efg("otherIdentifier")} == {efg("Identifier")}


def test_the_table_has_the_elements_and_attributes_of_the_schema(xsd):
    named = {(e.tag, e.get("name")): e for e in xsd.getroot().iterchildren("*")}

    def declared(node):
        for child in node.iterchildren("*"):
            reference = (child.get("ref") or "").removeprefix("efg:")
            if child.tag in (XS + "element", XS + "attribute"):
                yield ("@" if child.tag == XS + "attribute" else "") + child.get("name"), child
            else:
                yield from declared(named.get((child.tag, reference), child))

    def schema_paths(element):
        kind = (XS + "complexType", element.get("type", "").removeprefix("efg:"))
        for name, child in declared(named.get(kind, element)):
            yield name
            yield from (f"{name}/{path}" for path in schema_paths(child))

    def table_paths(cls):
        for path, row in ROWS[cls].items():
            if path not in (".", "identifier*"):
                yield path
                yield from (f"{path}/{p}" for p in (table_paths(row.cls) if row.cls else ()))

    for element, cls in ENTITIES.items():
        assert set(table_paths(cls)) == set(schema_paths(named[XS + "element", element]))


def test_the_vocabulary_labels_every_term_in_both_languages():
    ontology = rdflib.Graph().parse(ROOT / "ontology/efg.ttl")
    used = {r.property for rows in ROWS.values() for r in rows.values() if r.property}
    used |= {efg(name) for name in (*ROWS, "target", "position")}
    for term in {rdflib.URIRef(t[1:-1]) for t in used} | set(ontology.subjects()):
        labels = ontology.objects(term, rdflib.RDFS.label)
        assert sorted(label.language for label in labels) == ["de", "en"], term


def test_what_is_written_passes_the_schema_even_for_a_faulty_record(xsd, records):
    faulty = entity(
        """<identifier>1</identifier><identifier>2</identifier><keywords type="Form"/>
        <recordSource><sourceID>a</sourceID><sourceID>b</sourceID></recordSource>
        <title><partDesignation><value>2</value></partDesignation></title>
        <avManifestation><format><sound>Tobis</sound></format></avManifestation>
        <relPerson><type>Director</type></relPerson>"""
    )
    schema = etree.XMLSchema(xsd)
    for record in (*records, read_record(faulty), read_record(entity(""))):
        schema.assertValid(etree.fromstring(written(record)))


@pytest.mark.parametrize("namespace", ["https://www.europeanfilmgateway.eu/", ""])
def test_another_namespace_is_repaired(namespace):
    record = read_record(entity(ID).replace(NAMESPACE, namespace))
    assert record.graph == read_record(entity(ID)).graph
    assert repairs(record) == {"efg-namespace"}


def test_an_oai_response_gives_each_record_its_identifier():
    body = "".join(
        f"<record><header><identifier>oai:x:{name}</identifier></header>"
        f"<metadata>{entity(ID, name)}</metadata></record>"
        for name in ("person", "avcreation")
    )
    found = read(
        f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{body}'
        "</ListRecords></OAI-PMH>"
    )
    assert [(r.oai_identifier, r.iri) for r in found] == [
        (f"oai:x:{name}", f"{BASE}default/{name}/1") for name in ("person", "avcreation")
    ]


def test_a_bad_entity_does_not_cost_the_others():
    bad = f'<efgEntity xmlns="{NAMESPACE}"/>\n{entity(ID, "movie")}'
    empty, unknown, good = read(f"<all>\n{bad}{entity(ID)}</all>", "all.xml")
    assert isinstance(empty, InputError)
    assert ("empty efgEntity" in empty.cause, empty.line) == (True, 2)
    assert "the element movie" in unknown.cause
    assert good.kind == "work"


def test_only_the_namespace_makes_a_bare_entity_efg():
    assert repairs(read_record(f'<person xmlns="{NAMESPACE}">{ID}</person>')) == {"efg-wrapper"}
    (error,) = read(f'<person xmlns="https://example.org/">{ID}</person>')
    assert isinstance(error, InputError)


def test_what_has_no_row_is_reported_and_kept_as_a_note():
    record = read_record(
        entity(
            f"""{ID}<productionYear derivedFrom="Zensur">1926</productionYear>
            <budget currency="RM"><sum>9000</sum></budget><avManifestation><format>
            <colour hasColor="partly">Viragiert</colour></format></avManifestation>"""
        )
    )
    assert [f.rule.name for f in record.findings].count("efg-unknown") == 3
    assert {"Zensur", "9000 currency=RM", "partly"} < set(texts(record, "text"))
    assert "/avcreation/productionYear/@derivedFrom" in texts(record, "source")
    assert read_record(written(record)).graph == record.graph


@pytest.mark.parametrize(
    ("inside", "rule", "name", "value"),
    [
        ("<ProductionYear>1926</ProductionYear>", "efg-spelling", "productionYear", "1926"),
        ('<title lang="de">Faust</title>', "efg-title-text", "text", "Faust"),
        ("<description>Inhalt</description>", "efg-language-attribute", "text", "Inhalt"),
        ('<description lang="?">Inhalt</description>', "language-tag", "text", "Inhalt"),
        ("<note>ein <i>Wort</i></note>", "markup", "text", "ein Wort"),
        (
            '<avManifestation><item highQuality="no"/></avManifestation>',
            "efg-value",
            "highQuality",
            "false",
        ),
        (
            "<avManifestation><format><sound>Silent</sound></format></avManifestation>",
            "efg-value",
            "hasSound",
            "false",
        ),
        ("<relPerson><identifier>2</identifier></relPerson>", "efg-scheme", "scheme", "local"),
        (
            '<relAward generated="true"><name>Preis</name></relAward>',
            "efg-generated",
            "targetName",
            "Preis",
        ),
    ],
)
def test_repairs(inside, rule, name, value):
    record = read_record(entity(ID + inside))
    assert repairs(record) == {rule}
    assert set(texts(record, name)) == {value}


@pytest.mark.parametrize("identifier", ["P 1", "a//b", "../x", "ü#1?+", "urn:x:1", "50%"])
def test_a_relation_gives_the_iri_of_the_record(identifier):
    element = f'<identifier scheme="local">{identifier}</identifier>'
    film = read_record(entity(f"{ID}<relPerson>{element}</relPerson>"))
    assert texts(film, "target") == [read_record(entity(element, "person")).iri]


def test_a_filmportal_address_as_identifier_gives_the_canonical_iri():
    address = f"http://filmportal.de/film/faust_{FAUST.lower()}"
    record = read_record(entity(f'<identifier scheme="URI">{address}</identifier>'))
    assert (record.iri, record.kind) == (f"https://www.filmportal.de/{FAUST}", "work")


def test_different_identifiers_stay_apart():
    elements = (f'<identifier scheme="s">{i}</identifier>' for i in ("a/b", "a//b", "a/b/", "a~b"))
    assert len({read_record(entity(element)).iri for element in elements}) == 4


def test_order_and_namesakes_survive_a_round_trip():
    cast = "".join(f"<relPerson><name>N{99 - n}</name></relPerson>" for n in range(12))
    items = "".join(f"<item>{ID}<uri>{n}</uri></item>" for n in range(2))
    record = read_record(entity(f"{cast}<avManifestation>{items}</avManifestation>{ID}"))
    names = etree.fromstring(written(record)).iter("{*}name")
    assert [name.text for name in names] == [f"N{99 - n}" for n in range(12)]
    assert written(record).count(b"<item>") == 2


def test_the_rdf_form_is_detected(records):
    film = read_record(terms.as_ntriples(records[0].graph))
    assert (film.profile, film.graph, film.lifted) == ("efg", records[0].graph, records[0].lifted)
