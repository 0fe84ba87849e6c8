"""Telling a file's syntax from its content, and handing it to the right reader."""

import re
from collections.abc import Iterator
from typing import IO, TypeAlias

from reelgraph.errors import InputError
from reelgraph.formats import encoding, envelope
from reelgraph.formats.document import Document
from reelgraph.formats.envelope_pieces import has_records
from reelgraph.formats.jsonld import read_json
from reelgraph.formats.other_files import other_file
from reelgraph.formats.sheet.tables import has_table_extension, is_extract, is_workbook
from reelgraph.formats.turtle import read_turtle
from reelgraph.formats.xml import documents_in, parse_xml, read_dump, read_record_dump
from reelgraph.model.records import Deletion, Skipped, Source
from reelgraph.model.repairs import repair
from reelgraph.model.terms import literal

Read: TypeAlias = Document | Deletion | Skipped | InputError

_DUMP_SIZE = 8 << 20
# docs/deliveries.md has the measures behind these.
_MEMORY_FACTORS = {"turtle": 3, "xml": 3, "json": 10}
_EXTENSIONS = {
    **dict.fromkeys(("xml", "rdf", "owl", "edm"), "xml"),
    **dict.fromkeys(("json", "jsonld", "jsonl", "ndjson"), "json"),
    **dict.fromkeys(("ttl", "turtle", "nt", "n3"), "turtle"),
}
# Companions of a delivery that look like data but never hold records.
_COMPANIONS = frozenset({"xsd", "xsl", "xslt", "sch", "rng", "svg", "xmp"})
_SIGNS = (
    ("html", re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html)[\s>]", re.IGNORECASE)),
    ("xml", re.compile(r"\s*<([?!]|[\w.:-]+\s+[\w.:-]+\s*=|([\w.-]+)>(?=.*(</\2>|xmlns)))", re.S)),
    ("json", re.compile(r'\s*(\{\s*["}]|\[\s*\{|\[\s*\]\s*$)')),
    ("turtle", re.compile(r"(?:\s|#[^\n]*+)*+(@?(prefix|base)\s|<[^<>\n]*>\s*[<a]|_:)", re.I)),
)
_LATE_DECLARATION = re.compile(r"\s+<\?xml\s")
_DECLARED_PROFILE = re.compile(r'\s*(?:<\?xml\s[^>]*>\s*)?<\?reelgraph profile="([\w-]+)"')
_RDF_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(?:\[.*?\])?\s*>)*+<(\w+:)?RDF\s", re.S
)


def read_source(source: Source, fallback_encoding: str | None = None) -> Iterator[Read]:
    """Everything that one file holds. Faults are yielded, so that the next file is still read."""
    try:
        yield from _read(source, fallback_encoding)
    except InputError as error:
        yield error
    except OSError as error:
        yield InputError(f"cannot be read: {error.strerror or error}", source.name)


def is_sheet(source: Source) -> bool:
    """Whether it is for `sheet.reader`, as is any file that shows no other syntax."""
    if other_file(source):
        # The reader of tables says what it is.
        return source.named or has_table_extension(source)
    preview = encoding.preview(source)
    if is_workbook(source) or is_extract(f"\ufeff{preview[:64]}".encode()):
        return True
    syntax, extension = _syntax(source, preview)
    # A list's title may begin with "Base" or "Prefix".
    is_misleading = syntax == "turtle" and has_table_extension(source) and "<" not in preview[:200]
    return is_misleading or (syntax is None and extension not in _COMPANIONS)


def memory_factor(source: Source) -> int:
    """How many times its size a large file takes to read. 0 for one that no reader here takes."""
    syntax, extension = _syntax(source, encoding.preview(source))
    return 0 if extension in _COMPANIONS else _MEMORY_FACTORS.get(syntax or "", 0)


def _syntax(source: Source, preview: str) -> tuple[str | None, str]:
    extension = source.file_name.rpartition(".")[2].lower() if "." in source.file_name else ""
    signed = (name for name, sign in _SIGNS if sign.match(preview))
    return next(signed, _EXTENSIONS.get(extension)), extension


def _read(source: Source, fallback_encoding: str | None) -> Iterator[Read]:
    preview = encoding.preview(source)
    syntax, extension = _syntax(source, preview)
    expected = _EXTENSIONS.get(extension)
    if other := other_file(source):
        if source.named or expected or other.may_be_list:
            raise InputError(other.cause, source.name)
        yield Skipped(source.name, other.what)
        return
    if not (source.named or expected) and (syntax in (None, "html") or extension in _COMPANIONS):
        yield Skipped(source.name, "not a data file")
        return
    if not preview.strip():
        raise InputError("is empty", source.name, 1)
    if syntax == "html":
        raise InputError("is an HTML page, not data", source.name, 1)
    if syntax is None:
        raise InputError("is not XML, Turtle, N-Triples or JSON", source.name, 1)
    # The XML parser reports a bad byte itself, and in a response for one record only.
    keep_faults = syntax == "xml" and not _RDF_ROOT.match(preview)
    stream, mislabelled = encoding.open_utf8(source, fallback_encoding, keep_faults=keep_faults)
    with stream:
        found, declared = False, _DECLARED_PROFILE.match(preview)
        for item in _parse(source, stream, syntax, preview):
            found = True
            if isinstance(item, Document):
                item.declared_profile = declared[1] if declared else ""
                if mislabelled:
                    item.note(repair("encoding", "", "", *map(literal, mislabelled)))
                if _LATE_DECLARATION.match(preview):
                    item.note(repair("late-declaration", ""))
                yield from item.errors
                if not item.graph and not item.errors:
                    line = item.places.start + item.places.offset if item.oai_identifier else 1
                    item = InputError("holds no statements", source.name, line)
            yield item
        if not found:
            raise InputError("holds no records", source.name, 1)


def _parse(source: Source, stream: IO[bytes], syntax: str, preview: str) -> Iterator[Read]:
    if syntax == "turtle":
        yield read_turtle(source, stream, preview)
    elif syntax == "json":
        yield from read_json(source, stream.read().decode())
    elif _RDF_ROOT.match(preview):
        if source.size > _DUMP_SIZE:
            yield read_dump(source, stream)
        else:
            yield from documents_in(source, parse_xml(stream.read(), source.name))
    else:
        yield from _parse_xml(source, stream.read())


def _parse_xml(source: Source, data: bytes) -> Iterator[Read]:
    if has_records(data):
        yield from envelope.read_response(source, data)
    elif len(data) > _DUMP_SIZE and (records := read_record_dump(source, data)):
        yield from records
    elif envelope.is_envelope(root := parse_xml(data, source.name)):
        yield from envelope.read_envelope(source, root)
    else:
        yield from documents_in(source, root)
