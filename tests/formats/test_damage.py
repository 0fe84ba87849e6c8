"""Damaged copies of the fixtures give records and errors, never a traceback."""

import gzip
import io
import json
import random
import re
import tarfile
import zipfile

import openpyxl
import pytest

from reelgraph.errors import InputError
from reelgraph.formats.dates import read_date
from reelgraph.formats.fiddk.dates import as_range
from reelgraph.formats.sources import unpack
from reelgraph.ingest.delivery import Delivery
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.ingest.validating import ValidationReport
from reelgraph.model.records import Source
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from support import BASE, FIXTURES, edm_xml, graph, poster, rdfxml, turtle

ROUNDS = 60
XML = rdfxml(edm_xml("#1", "<dc:subject>Möwe <b>am</b> Kai</dc:subject>"))
RECORD = (
    f"<record><header><identifier>oai:1</identifier></header><metadata>{XML}</metadata></record>"
)
LISTS = turtle(poster(more=':p1 dc:creator ("Ida" [ a rdf:Bag ; rdf:_1 <#bo> ]) .'))
LIST = """"Nr.";"Titel";"Land/Jahr";"Credits";"Objektart";"Link";"Sprache";"filmportal";"Preis"
"1";"Möwe, Die";"D/F 1950?";"Roth, Rita, Regie";"Plakat";"www.x.example";"dt.";"ab";"9"
"1";"Die Möwe";"USA 1950";"Kamera: Max Marx";"Kopie";"https://x.example/a b";"OmU";"";"9"
"""
NOISE = [
    *(b"\x00", b"\xff", b"\xe2\x80", b"\r", b"\n", b" ", b"\xef\xbb\xbf", b"\xed\xa0\x80"),
    *(b"<", b">", b"&", b'"', b"\\", b"{", b"]", b"#", b"%", b":", b"_:", b"@", b"^^", b"//["),
    *(b"<!--", b"<![CDATA[", b"<?xml ?>", b"&#0;", b"\\ud800", b"null", b"<a/>", b"<rdf:RDF/>"),
    *(b' xml:base="//["', b' xmlns=""', b' xmlns:dc="\xc3\xb6"', b' rdf:parseType="Resource"'),
]


def archive(kind):
    out, data = io.BytesIO(), XML.encode()
    if kind == "zip":
        with zipfile.ZipFile(out, "w") as file:
            file.writestr(zipfile.ZipInfo("a.xml"), data, zipfile.ZIP_DEFLATED)
    else:
        with tarfile.open(fileobj=out, mode="w") as file:
            member = tarfile.TarInfo("a.xml")
            member.size = len(data)
            file.addfile(member, io.BytesIO(data))
    return out.getvalue() if kind == "zip" else gzip.compress(out.getvalue(), mtime=0)


def workbook():
    """Not compressed, so that the damage reaches its XML."""
    book, packed, out = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for line in LIST.replace('"', "").splitlines():
        book.active.append(line.split(";"))
    book.save(packed)
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            if not name.startswith(("docProps", "xl/theme")):
                target.writestr(zipfile.ZipInfo(name), source.read(name))
    return out.getvalue()


def fixture(name):
    return (FIXTURES / name).read_bytes()


SAMPLES = {
    "rdfxml": XML.encode(),
    "utf-16": XML.encode("utf-16"),
    "oai": f"<OAI-PMH><ListRecords>{RECORD * 3}</ListRecords></OAI-PMH>".encode(),
    "fiddk": fixture("delivery.fiddk.xml"),
    "efg": fixture("every-row.efg.xml"),
    "dpla": fixture("api-response.dpla.json"),
    "turtle": LISTS.encode(),
    "ntriples": "\n".join(
        sorted(graph(turtle(poster())).serialize(format="nt").split("\n"))
    ).encode(),
    "jsonld": json.dumps(
        {
            "@context": {"edm": "http://www.europeana.eu/schemas/edm/", "@language": "de"},
            "@graph": [
                {
                    "@id": "#a",
                    "@type": "edm:Agent",
                    "edm:begin": {"@list": ["1900", {"@id": "_:b"}]},
                },
                {
                    "@id": "urn:x:b",
                    "@type": ["edm:Place"],
                    "edm:end": {"@value": "1", "@type": "x:y"},
                },
            ],
        }
    ).encode(),
    "csv": LIST.encode("cp1252"),
    "xlsx": workbook(),
    "zip": archive("zip"),
    "tar.gz": archive("tar"),
}


def damaged(data, chance):
    """Cut, garbled or with words exchanged. The last mostly leaves the syntax whole."""
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        words = list(re.finditer(rb'(?<=[>"])[^<>"\n]+(?=[<"])', data))
        kind = chance.randrange(8 if words else 4)
        if kind == 0:
            data = data[:at]
        elif kind == 1:
            data = data[:at] + data[at + chance.randint(1, 40) :]
        elif kind < 4:
            data = data[:at] + chance.choice(NOISE) + data[at + kind - 2 :]
        else:
            old = chance.choice(words)
            new = chance.choice([b"", chance.choice(NOISE), chance.choice(words)[0]])
            data = data[: old.start()] + new + data[old.end() :]
    return data


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_report(name):
    chance = random.Random(name)
    copies = (damaged(SAMPLES[name], chance) for _ in range(ROUNDS))
    files = (Source.from_bytes(f"{n}", data, named=True) for n, data in enumerate(copies))
    sources = [source for file in files for source in unpack(file, Settings())]
    report = ValidationReport(Delivery())
    for half, fallback in ((sources[::2], None), (sources[1::2], "windows-1252")):
        outcomes = list(Pipeline(registry(), BASE, fallback_encoding=fallback).read(half))
        # Nothing vanishes: each file has a record or an error to its name.
        named = {s.file if isinstance(s, InputError) else s.name for s in half}
        assert {outcome.file for outcome in outcomes} == named
        list(report.delivery.take(outcomes))
    assert report.delivery.errors
    assert json.dumps(report.as_json()) and report.as_csv() and graph(report.as_shacl())


def test_a_damaged_date_is_read_or_not():
    chance = random.Random(0)
    parts = "1927 0000 12 03 00 31 . - / -- _ T 00:00:00 Z ? [ ] ( ) * .. ca. bis März er Jh. X ٣"
    for _ in range(5000):
        words = chance.choices([*parts.split(), " "], k=chance.randint(1, 7))
        if dating := read_date("".join(words)):
            assert dating.edtf() and as_range(dating)
