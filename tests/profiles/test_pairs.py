"""Every profile that is read into every profile that is written, judged by the written files."""

import re
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pytest
from lxml import etree
from pyoxigraph import RdfFormat, parse

import reelgraph
from reelgraph.exports.loss.fields import source_fields
from reelgraph.formats.dates import read_date
from reelgraph.formats.fiddk.dates import RANGE, as_range
from reelgraph.model import countries, languages, terms
from reelgraph.model.media import media_type
from reelgraph.model.roles import role_of
from reelgraph.model.vocabulary import LABELS, TYPE, prefixed, short_name, term
from reelgraph.profiles.registry import registry
from support import BASE, FIXTURES, IN_COPYRIGHT, SHARED, read

PROFILES = ("dff-edm", "edm", "dpla", "fiddk", "efg")
SCHEMAS = {"edm": "edm-xsd/EDM.xsd", "efg": "efg/efg_3.2.07.xsd"}
# No real FID DK record could be found, so its fixture stands alone.
SAMPLES = {
    "dff-edm": ["dff-edm/faust-poster.xml"],
    "edm": [
        "edm/provider/british-library/Item_16256983.xml",
        "edm/provider/ddb/BFWBGBQ5ZQ35QZ2NKUIF4AF562ZVFYHS.rdf.xml",
        "edm/provider/lodz-film-school/93312135-nhwSbs6.xml",
        "edm/provider/mimo/Item_10118.xml",
        "edm/provider/nls/227351442.xml",
    ],
    "dpla": [
        "dpla/es-dump-map31/kentucky.json",
        "dpla/es-dump-map31/maine.json",
        "dpla/hub-feeds/p2p.json",
    ],
    "efg": [
        "efg/bnfa/0.xml",
        "efg/bnfa/96.xml",
        "efg/bnfa/122.xml",
        "efg/imediacities/bologna_monumentale.xml",
    ],
}
# The samples are converted with these, the fixtures without.
DEFAULTS = {"default_provider": "Vorgabe-Portal", "default_rights": IN_COPYRIGHT}


class Pair(NamedTuple):
    source: str
    target: str
    records: list
    defaults: dict
    report: dict
    out: Path

    def files(self):
        return list(dict.fromkeys(self.out / row["file"] for row in self.report["exported"]))

    def own_files(self):
        """Without the entities that were added because the records link to them."""
        rows = [row for row in self.report["exported"] if row["source"]]
        return list(dict.fromkeys(self.out / row["file"] for row in rows))

    def statements(self):
        return [s for record in self.records for s in terms.statements_of(record.graph)]


@cache
def records_of(path):
    return read(path.read_bytes())


CASES = [("fixture", *pair) for pair in product(PROFILES, PROFILES)]
CASES += [("samples", *pair) for pair in product(SAMPLES, PROFILES)]


def only(condition):
    return pytest.mark.parametrize("case", [c for c in CASES if condition(*c)], ids=" ".join)


@pytest.fixture(scope="module")
def converted():
    return {}


@pytest.fixture(params=CASES, ids=" ".join)
def case(request):
    return request.param


@pytest.fixture
def pair(case, converted, request, tmp_path_factory):
    if case in converted:
        return converted[case]
    origin, source, target = case
    paths, defaults = list(FIXTURES.glob(f"every-row.{source}.*")), {}
    if origin == "samples":
        shared = request.getfixturevalue("shared")
        paths, defaults = [shared / "samples" / name for name in SAMPLES[source]], DEFAULTS
    records = [record for path in paths for record in records_of(path)]
    assert {record.profile for record in records} == {source}
    out = tmp_path_factory.mktemp("pair")
    report = reelgraph.convert(paths, to=target, out=out, **defaults).as_json()
    converted[case] = Pair(source, target, records, defaults, report, out)
    return converted[case]


def written(pair, path):
    """A file's statements. EFG XML is no RDF, so its elements and attributes stand for them."""
    if pair.target == "efg":
        elements = list(etree.parse(path).iter())
        found = [(e.tag, e.text.strip()) for e in elements if e.text]
        found += [item for e in elements for item in e.items() if item[0] != "lang"]
        return [("", name, terms.literal(text)) for name, text in found if text]
    syntax = RdfFormat.JSON_LD if path.suffix == ".jsonld" else RdfFormat.RDF_XML
    return [tuple(map(str, quad.triple)) for quad in parse(path=path, format=syntax)]


def test_what_is_written_passes_the_shapes(pair):
    if pair.files():
        report = reelgraph.validate(pair.files(), profile=pair.target).as_json()
        assert [f for f in report["findings"] if f["severity"] == "violation"] == []
        assert (report["errors"], report["valid"]) == ([], report["records"])
        assert report["records"] >= len(pair.files())
    assert sorted(pair.files()) == sorted((pair.out / "records").iterdir())


@cache
def xml_schema(token):
    return etree.XMLSchema(file=str(SHARED / "schemas" / SCHEMAS[token]))


@only(lambda _, __, target: target in SCHEMAS)
def test_what_is_written_passes_the_xsd(pair, shared):
    for path in pair.files():
        xml_schema(pair.target).assertValid(etree.parse(path))


# --- Records that are left out

# The EFG classes, by what the specification of a profile has records of.
AGENTS = {"efg:Person", "efg:CorporateBody", "efg:Group"}
EVENTS = {f"efg:{name}Event" for name in ("Publication", "Decision", "Production")}
EVENTS |= {"efg:IPRRegistration", "efg:Award"}
NO_RECORD_OF = {
    "dff-edm": EVENTS | {"efg:Collection"},
    "edm": EVENTS | AGENTS | {"efg:Collection", "efg:AVCreation"},
    "dpla": EVENTS | AGENTS | {"efg:AVCreation"},
    "fiddk": {"efg:Collection"},
}


def said(record, names):
    """The texts that a source record has under any of these properties."""
    wanted = set(map(term, names.split()))
    return {terms.text(o) for pairs in record.graph.values() for p, o in pairs if p in wanted}


def lacks(names):
    return lambda record, *_: not said(record, names)


def is_no_record(record, target, _):
    classes = {short_name(o) for o in terms.values(record.graph, record.subject, TYPE)}
    return classes <= NO_RECORD_OF[target]


def is_unlisted(record, _, reason):
    """Europeana takes no statement that holds in the United States only."""
    return reason["value"] in said(record, "edm:rights") and "/NoC-US/" in reason["value"]


def has_no_link(record, _, reason):
    item = dict(record.graph[terms.iri(reason["focus"])])
    return not item.keys() & {term("efg:isShownAt"), term("efg:isShownBy")}


# For each reason, whether it is true of the source's own statements.
IS_TRUE = {
    "no-such-record": is_no_record,
    "aggregation-rights-not-listed": is_unlisted,
    "web-resource-rights-not-listed": is_unlisted,
    "rights-not-listed": is_unlisted,
    "aggregation-shown-at-missing": lacks("edm:isShownAt efg:isShownAt"),
    "country-missing": lacks("dcterms:spatial rdaw:P10218"),
    "item-link-missing": has_no_link,
    "manifestation-type-missing": lacks("dcterms:type edm:type"),
    "object-identifier-missing": lacks("dc:identifier dcterms:identifier"),
    "object-media-type-missing": lacks("dcterms:type edm:type"),
    "object-type-missing": lacks("dc:type dcterms:type edm:hasType"),
}


def test_each_record_is_written_or_left_out_for_a_true_reason(pair):
    owners = {piece.iri: r for r in pair.records for piece in (r, *r.parts)}
    for row in pair.report["left_out"]:
        assert row["reasons"]
        for reason in row["reasons"]:
            is_true = IS_TRUE[reason["rule"].removeprefix(f"{pair.target}:")]
            assert is_true(owners[row["record"]], pair.target, reason), reason
    listed = Counter(row["record"] for key in ("exported", "left_out") for row in pair.report[key])
    assert max(listed.values()) == 1
    for record in pair.records:
        pieces = record.parts if record.parts and pair.source != pair.target else [record]
        assert {piece.iri for piece in pieces} <= listed.keys()
    if not pair.defaults:
        assert {r["rule"] for row in pair.report["left_out"] for r in row["reasons"]} <= {
            "no-such-record"
        }


# --- Nothing is invented

DCMI, AAT = "http://purl.org/dc/dcmitype/", "http://vocab.getty.edu/aat/"
# Values of closed lists that mean the same. One may be written only if the source has another.
SAME = [
    ("IMAGE", "image", f"{DCMI}Image", f"{DCMI}StillImage", "StillImage"),
    ("TEXT", "text", f"{DCMI}Text"),
    ("VIDEO", "video", f"{DCMI}MovingImage", "moving image"),
    ("posters", f"{AAT}300027221", "Plakat", "Poster"),
    ("books", f"{AAT}300028051", "book"),
    ("drawings (visual works)", f"{AAT}300033973", "Zeichnung"),
    ("motion pictures (visual works)", f"{AAT}300136900", "film"),
    ("prints (visual works)", f"{AAT}300041273", "Druckgrafik"),
    ("In Copyright", IN_COPYRIGHT),
    ("In Copyright - Educational Use Permitted", "http://rightsstatements.org/vocab/InC-EDU/1.0/"),
    ("Copyright Not Evaluated", "http://rightsstatements.org/vocab/CNE/1.0/"),
    ("No Copyright - United States", "http://rightsstatements.org/vocab/NoC-US/1.0/"),
    ("CC BY-NC-SA 4.0", "http://creativecommons.org/licenses/by-nc-sa/4.0/"),
]
# What a mapping may write for a class or property of the source, and not without it.
WORDINGS = {
    "bf:partNumber": "Zählung",
    "rdac:C10001": "Filmwerk|VIDEO",
    "efg:AVCreation": "Filmwerk|VIDEO|film",
    "efg:Award": "award",
    "efg:DecisionEvent": "decision event",
    "efg:IPRRegistration": "IPR registration",
    "efg:ProductionEvent": "production event",
    "efg:PublicationEvent": "publication event",
    "efg:relPublicationEvent": "publication event",
}
# EFG says in text what RDF says with a property, and who derived an identifying title.
EFG_WORDS = set(
    "Alternative title|Contributor|Creator|Depicted|Genre|Institution name|Place|Publisher|"
    "Reelgraph|Related|Subject|URI|is about|is image of|is part of|is poster of|issued".split("|")
)


def derived_from(text):
    """The other forms that docs/profiles/ allows a value to take."""
    yield text
    yield " ".join(reversed(text.split(", ")))
    for code in (languages.two_letter_code(text), languages.three_letter_code(text)):
        if code:
            yield from (code, f"http://lexvo.org/id/iso639-3/{code}", languages.english_name(code))
    if code := countries.country_code(text):
        yield from (code, f"http://lexvo.org/id/iso3166/{code}")
        yield from (countries.country_name(code, language) for language in ("en", "de"))
    if dating := read_date(text):
        yield from (dating.edtf(), as_range(dating), str(dating.begin), str(dating.end))
    if known := media_type(text):
        yield known
    if text.startswith("www."):
        yield f"http://{text}"
    if text.startswith(("http://purl.org/dc/dcmitype/", "http://dp.la/api/items/")):
        yield text.rpartition("/")[2]
    yield from (form for forms in SAME if text.lower() in map(str.lower, forms) for form in forms)
    yield f"{BASE}efg/form/en/{quote(text)}"


def is_explained(text, known, pair):
    if text in known:
        return True
    # A node that a mapping makes lies at a fragment of one that the source has.
    if (minted := re.fullmatch(r"(http\S+)#[\w-]+", text)) and any(
        minted[1] == other.partition("#")[0] for other in known
    ):
        return True
    if text.startswith(f"{BASE}source?uri="):
        return any(text.partition("=")[2] == quote(other, ":/") for other in known)
    if RANGE.fullmatch(text):
        # A time span's two ends give one range.
        return all(end[:10] in known for end in text.split("_"))
    # A citation, a joined note or a number with its unit consists of known values.
    for part in sorted((k for k in known if k and k in text), key=len, reverse=True):
        text = re.sub(rf"(?<!\w){re.escape(part)}(?!\w)", " ", text)
    return not re.search(r"\w", re.sub(r"\b(Regie|director):", "", text))


def invented(pair, statements):
    given = {terms.text(t) for s, _, o in pair.statements() for t in (s, o)}
    for _, p, o in pair.statements():
        given.update(WORDINGS.get(short_name(o if p == TYPE else p), "").split("|"))
    known = {form for text in (*given, *pair.defaults.values()) for form in derived_from(text)}
    if pair.target == "efg":
        known |= EFG_WORDS | {"relAvCreation", "relNonAVCreation"}
        known |= {role.name for _, p, _ in pair.statements() if (role := role_of(p))}
        # A bare name has its digest as its identifier.
        known |= {"Name digest"}
        statements = [
            s
            for s in statements
            if not re.fullmatch(r'\S*identifier "[0-9a-f]{32}"', " ".join(s[1:]))
        ]
        # A note's source is the property that it stands for.
        statements = [s for s in statements if s[1] != "source" or not prefixed(f"<{s[2][1:-1]}>")]
    texts = {terms.text(t) for s, p, o in statements for t in (s, o) if t and p != TYPE}
    return {text for text in texts if not is_explained(text, known, pair)}


def test_no_value_is_invented(pair):
    files = pair.own_files() if pair.target == "efg" else pair.files()
    statements = [s for path in files for s in written(pair, path)]
    assert invented(pair, statements) == set()
    made_up = {"Meyer, Max", "1066", "https://example.org/elsewhere#it", "Faust (1066)"}
    assert invented(pair, [("", "", terms.literal(text)) for text in made_up]) == made_up


@only(lambda _, source, target: source == "fiddk" != target)
def test_no_other_profile_gets_the_date_ranges_of_fiddk(pair):
    for path in pair.files():
        assert [s for s in written(pair, path) if RANGE.fullmatch(terms.text(s[2]))] == []


# --- The loss report


def test_the_loss_report_accounts_for_every_statement(pair):
    rows = {row["property"]: row for row in pair.report["loss"]}
    fields = [f for r in pair.records for f in source_fields(registry()[r.profile], r)]
    assert {name: row["values"] for name, row in rows.items()} == Counter(f.name for f in fields)
    given = {
        o for _, p, o in pair.statements() if terms.is_literal(o) and p != term("efg:position")
    }
    assert given <= {field.value for field in fields}
    for row in rows.values():
        assert sum(row[k] for k in ("carried", "broader", "dropped", "left_out")) == row["values"]
        assert sum(row["into"].values()) + row["shared"] == row["broader"]


def rdf_of(pair, path):
    """EFG XML, and FID DK's labelled links, say what they mean only to a reader that knows them."""
    if pair.target not in ("efg", "fiddk"):
        return written(pair, path)
    return [s for record in records_of(path) for s in terms.statements_of(record.graph)]


@only(lambda _, __, target: target != "efg")
def test_what_is_reported_as_carried_stands_under_its_property(pair):
    output = {s for path in pair.files() for s in rdf_of(pair, path)}
    graph = terms.graph_of(output)

    def texts(node, within):
        names = [o for p, o in within.get(node, ()) if p in (*LABELS, term("odrl:inheritFrom"))]
        return {terms.text(t) for t in (node, *names)}

    under = {}
    for _, p, o in output:
        under.setdefault(p, set()).update(texts(o, graph))
    found = Counter()
    for record in pair.records:
        for name, _, p, o in source_fields(registry()[record.profile], record):
            forms = {form for text in texts(o, record.graph) for form in derived_from(text)}
            found[name] += bool(forms & under.get(p, set()))
    properties = {short_name(p) for p in under} | {"another class", "the object itself"}
    for row in pair.report["loss"]:
        assert row["carried"] <= found[row["property"]], row
        assert row["into"].keys() <= properties, row


@only(lambda _, __, target: target == "efg")
def test_the_places_that_are_reported_are_in_the_xml(pair):
    paths = {"the object itself"}
    for element in (e for path in pair.files() for e in etree.parse(path).iter()):
        names = [etree.QName(e).localname for e in (element, *element.iterancestors())]
        path = "/".join(reversed(names[:-1]))
        paths |= {path, *(f"{path}/@{name}" for name in element.attrib)}
    for row in pair.report["loss"]:
        assert row["into"].keys() <= paths, row
        assert not row["carried"] or row["property"] in paths, row


# test_edm.py lists what EDM's fixture loses: that which only the XSD allows.
@only(lambda origin, source, target: origin == "fixture" and source == target != "edm")
def test_a_fixture_in_its_own_profile_loses_nothing(pair):
    output = {s for path in pair.own_files() for s in rdf_of(pair, path)}
    # FID DK writes an uncertain place as an attribute, so its node is named anew when read.
    node = re.compile(r"(perhaps-the-town|object#wording-\w+)>")
    before, after = (
        {tuple(node.sub(">", t) for t in s) for s in some} for some in (pair.statements(), output)
    )
    # A relation whose target is not in the delivery is written as a note.
    targets = {terms.iri(row["target"]) for row in pair.report["unlinked"]}
    relations = {s for s, p, o in before if p == term("efg:target") and o in targets}
    notes = {o for _, p, o in after | before if p == term("efg:note")} if relations else set()
    assert {s for s in after ^ before if not {s[0], s[2]} & (relations | notes)} == set()
    changed = [row["property"] for row in pair.report["loss"] if row["carried"] != row["values"]]
    assert all(re.search("/rel(Av|NonAV)Creation/", name) for name in changed)
