import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import reelgraph
from reelgraph.formats import registry
from support import IN_COPYRIGHT, turtle

PACKAGE = Path(reelgraph.__file__).parent
FOLDERS = [folder.rpartition(".")[2] for folder in registry.FOLDERS]


def naming(name, text):
    """The lines that have the name in any capitals, also spaced, as in `FID DK`."""
    pattern = re.compile(rf"{name}|\b{'[ _-]?'.join(name.replace('_', ''))}", re.IGNORECASE)
    return [line for line in text.splitlines() if pattern.search(line)]


@pytest.mark.parametrize("line", ["# As FID DK does", "def read_fiddk():", "class FidDkRange:"])
def test_a_name_is_found_in_any_spelling(line):
    assert naming("fiddk", f"import re\n{line}\n") == [line]


@pytest.mark.parametrize("name", FOLDERS)
def test_only_its_folder_and_the_registry_name_a_format(name):
    own = (PACKAGE / "formats" / name, PACKAGE / "formats" / "registry.py")
    assert own[0].is_dir()
    found = {
        path.relative_to(PACKAGE).as_posix(): lines
        for path in PACKAGE.rglob("*.py")
        if not any(map(path.is_relative_to, own))
        and (lines := naming(name, path.read_text("utf-8")))
    }
    assert found == {}


def test_every_folder_is_registered():
    folders = {path.parent.name for path in PACKAGE.glob("formats/*/__init__.py")}
    assert folders - {"sheet"} == set(FOLDERS)


def test_the_mappings_functions_import_no_reader_or_writer():
    script = "import sys, reelgraph.mapping.functions; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    own = {name.rpartition(".")[2] for name in loaded if name.startswith(registry.FOLDERS)}
    assert "values" in own
    assert not own & {"reader", "writer", "dialect"}


READER = f"""
from reelgraph.formats.document import Document
from reelgraph.formats.interface import SyntaxReader
from reelgraph.model.terms import iri, literal
from reelgraph.model.vocabulary import term

def document(source, identifier, title):
    card, around = iri(identifier), iri(identifier + "#aggregation")
    graph = {{
        card: [
            (term("rdf:type"), term("edm:ProvidedCHO")),
            (term("dc:title"), literal(title)),
            (term("dc:type"), literal("Lobby card")),
            (term("edm:type"), literal("IMAGE")),
        ],
        around: [
            (term("rdf:type"), term("ore:Aggregation")),
            (term("edm:aggregatedCHO"), card),
            (term("edm:rights"), iri("{IN_COPYRIGHT}")),
        ],
    }}
    return Document(source, "cards", graph, profile="edm", subject=card)

def from_json(source, value):
    if "cards" in value:
        return [document(source, *card) for card in value["cards"].items()]

def from_xml(source, root):
    return [document(source, card.get("id"), card.text) for card in root.iter("card")]

READER = SyntaxReader("cards", "edm", from_json=from_json, from_xml=from_xml, xml_record="card")
"""
WRITER = """
import json
from reelgraph.formats.interface import File, SyntaxWriter
from reelgraph.model.terms import text

class Box:
    def __init__(self):
        self.statements = []

    def add(self, statements, subject):
        self.statements += statements
        return "<urn:x:box>"

    def wanted(self):
        return []

    def finished(self, *, is_last):
        return iter([File("<urn:x:box>", self.statements, [])] if is_last else [])

def write(profile, statements, subject):
    return json.dumps({"cards": {text(s): text(o) for s, _, o in statements}}).encode()

WRITER = SyntaxWriter("cards", "json", "application/json", write, files=Box)
"""
PROFILE = """
uri = "urn:x:cards"
title = "Cards"
syntax = "cards"
views.record = ["titles.rq"]
"""
TITLES = """
PREFIX dc: <http://purl.org/dc/elements/1.1/>
CONSTRUCT { ?card dc:title ?title } WHERE { ?card dc:title ?title }
"""
CARDS = {"urn:x:1": "Faust", "urn:x:2": "Varieté"}
AS_XML = '<?xml version="1.0"?><box>{}</box>'.format(
    "".join(f'<card id="{key}">{title}</card>' for key, title in CARDS.items())
)


@pytest.mark.parametrize("content", [json.dumps({"cards": CARDS}), AS_XML], ids=["json", "xml"])
def test_a_new_syntax_is_a_folder_and_a_line(catalogue, monkeypatch, content):
    catalogue.write("code/cards/reader.py", READER)
    catalogue.write("code/cards/writer.py", WRITER)
    catalogue.write("code/cards/__init__.py", "")
    catalogue.write("own/queries/cards/profile.toml", PROFILE)
    catalogue.write("own/queries/cards/titles.rq", TITLES)
    monkeypatch.syspath_prepend(catalogue.folder / "code")
    source = catalogue.write("box", content)
    assert reelgraph.validate(source).as_json()["records"] == 0

    monkeypatch.setattr(registry, "FOLDERS", (*registry.FOLDERS, "cards"))
    options = {"data": catalogue.data, "profile_dirs": [str(catalogue.folder / "own")]}
    reelgraph.load(source, **options)
    report = reelgraph.export(profile="cards", out=catalogue.folder / "out", **options).as_json()
    (written,) = (catalogue.folder / "out" / "records").iterdir()
    assert (written.suffix, json.loads(written.read_text())) == (".json", {"cards": CARDS})
    assert report["counts"] == {"exported": 2, "left_out": 0}


DIALECT = """
from reelgraph.formats.interface import Dialect, Repair

DIALECT = Dialect(repairs={"capitals": [Repair("value-datatype", str.upper, "dc:title")]})
"""


def test_a_dialect_offers_its_repairs_to_profiles(catalogue, monkeypatch):
    catalogue.write("code/loud/dialect.py", DIALECT)
    catalogue.write("code/loud/__init__.py", "")
    entry = PROFILE.replace('syntax = "cards"', 'lift = []\nrepairs = ["capitals"]')
    catalogue.write("own/queries/loud/profile.toml", entry)
    catalogue.write("own/queries/loud/titles.rq", TITLES)
    monkeypatch.syspath_prepend(catalogue.folder / "code")
    monkeypatch.setattr(registry, "FOLDERS", (*registry.FOLDERS, "loud"))
    source = catalogue.write("card.ttl", turtle(':o a edm:ProvidedCHO ; dc:title "Faust" .'))
    out, own = catalogue.folder / "out", [str(catalogue.folder / "own")]
    reelgraph.convert(source, profile="loud", to="loud", out=out, profile_dirs=own)
    (written,) = (out / "records").iterdir()
    assert ">FAUST<" in written.read_text()
