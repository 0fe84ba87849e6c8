"""What many tests need: small records, a catalogue to put them in, and the command."""

import subprocess
import sys
from contextlib import closing
from itertools import chain
from pathlib import Path

import rdflib
from pyoxigraph import Store

import reelgraph
from reelgraph.catalogue import reader
from reelgraph.catalogue.descriptions import lines_by_subject
from reelgraph.catalogue.filmography.differences import all_lines
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model import terms
from reelgraph.model.records import Record, Source
from reelgraph.model.vocabulary import PREFIXES
from reelgraph.profiles.registry import registry

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
FIXTURES = ROOT / "tests" / "fixtures"
BASE = "http://127.0.0.1:8000/"
FAUST = "CFF7C3B9E2FA42808CA1AA64B803765F"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"

# Comparisons must see literals as they were written.
rdflib.NORMALIZE_LITERALS = False

TURTLE_HEAD = " ".join(f"@prefix {p}: <{ns}> ." for p, ns in PREFIXES.items())
TURTLE_HEAD += " @prefix : <https://example.org/> .\n"
XML_HEAD = " ".join(f'xmlns:{p}="{ns}"' for p, ns in PREFIXES.items())


def turtle(body):
    """A Turtle file with every prefix on its first line; `:` is example.org."""
    return TURTLE_HEAD + body


def rdfxml(body):
    return f"<rdf:RDF {XML_HEAD}>\n{body}</rdf:RDF>"


def poster(name="p1", work="w1", title="Plakat", work_title="Der Film", more=""):
    """The body of a valid DFF-EDM record, in Turtle."""
    return f"""
    :{name}-agg a ore:Aggregation ; edm:aggregatedCHO :{name} ; edm:isShownAt :{name}-page ;
        edm:dataProvider "Archiv"@de ; edm:provider "Portal"@de ; edm:rights <{IN_COPYRIGHT}> .
    :{name}-page a edm:WebResource ; edm:rights <{IN_COPYRIGHT}> .
    :{name} a edm:ProvidedCHO ; dc:identifier "{name}" ; dc:title "{title}"@de ;
        dc:type "Plakat"@de ; edm:type "IMAGE" ; dcterms:references :{work} .
    :{work} a rdac:C10001 ; rdaw:P10223 "{work_title}"@de ; rdaw:P10066 :director ;
        fpr:hasPoster :{name} .
    :director a edm:Agent ; skos:prefLabel "Regie"@de .
    {more}
    """


def edm_xml(cho="https://example.org/o", inside="", aggregation="", more="", link=None):
    """The body of a valid EDM record, in RDF/XML."""
    return f"""<edm:ProvidedCHO rdf:about="{cho}">
      <dc:title>Titel</dc:title><dc:type>Foto</dc:type>{inside}<edm:type>VIDEO</edm:type>
    </edm:ProvidedCHO>
    <edm:WebResource rdf:about="https://example.org/page"/>
    <ore:Aggregation rdf:about="{aggregation or cho + "-agg"}">
      <edm:aggregatedCHO rdf:resource="{cho if link is None else link}"/>
      <edm:dataProvider>Archiv</edm:dataProvider>
      <edm:isShownAt rdf:resource="https://example.org/page"/>
      <edm:provider>Portal</edm:provider><edm:rights rdf:resource="{IN_COPYRIGHT}"/>
    </ore:Aggregation>{more}"""


def graph(data, format="turtle"):
    return rdflib.Graph().parse(data=data, format=format)


def read(data, name="file", **options):
    """Everything that the pipeline makes of one file."""
    source = Source.from_bytes(name, data.encode() if isinstance(data, str) else data, named=True)
    return list(Pipeline(registry(), BASE, **options).read([source]))


def read_record(data, name="file", **options):
    (record,) = read(data, name, **options)
    assert isinstance(record, Record), record
    return record


def statements(record):
    return set(terms.statements_of(record.graph))


def run(*arguments, **options):
    """The command, as a user runs it."""
    command = [sys.executable, "-m", "reelgraph", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert "Traceback" not in result.stderr, result.stderr
    return result


class Catalogue:
    """A data directory in a folder of its own, with a client on it."""

    def __init__(self, folder):
        self.folder = folder
        self.data = folder / "data"
        self.client = reelgraph.create_app(self.data).test_client()

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, content, name="records", **options):
        """Load a text or paths, and give the report as JSON."""
        paths = self.write(name, content) if isinstance(content, str | bytes) else content
        return reelgraph.load(paths, data=self.data, **options).as_json()

    def remove(self, *records, **options):
        return reelgraph.remove(records or None, data=self.data, **options)

    def status(self):
        return reelgraph.status(data=self.data)

    def triples(self, *, with_filmography=False):
        """What the triple store holds of the records and the ontology, or all that it holds."""
        with closing(reader.Catalogue(self.data)) as opened, opened.snapshot() as now:
            found = {(str(q.subject), str(q.predicate), str(q.object)) for q in stored(now)}
            return found if with_filmography else found - derived(now.db)

    def get(self, iri, accept="text/turtle", **query):
        return self.client.get(
            "/resource",
            query_string={"uri": iri, **query},
            headers={"Accept": accept},
            follow_redirects=True,
        )

    def view(self, iri, **query):
        response = self.get(iri, **query)
        assert response.status_code == 200, response.text
        return graph(response.text)


def stored(snapshot):
    """The quads of the embedded store."""
    return list(Store.read_only(str(snapshot.store.directory)))


def derived(db):
    """The statements that the filmography has and no record."""
    ours, delivered = ("".join(chain.from_iterable(f(db))) for f in (all_lines, lines_by_subject))
    return set(terms.from_ntriples(ours)) - set(terms.from_ntriples(delivered))
