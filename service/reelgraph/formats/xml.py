"""Parsing XML with no external entities and no network, and finding the records in it."""

import re
from collections.abc import Callable, Iterator
from typing import IO, Any

from lxml import etree
from lxml.etree import _Element as Element

from reelgraph.errors import InputError
from reelgraph.formats import registry
from reelgraph.formats.document import Document
from reelgraph.formats.encoding import bad_byte
from reelgraph.formats.namespaces import disguised
from reelgraph.formats.rdfxml import ABOUT, RDF, empty_copy, is_rdf_root, read_rdfxml
from reelgraph.model.records import Source

_CHUNK = 1 << 20
_OPTIONS: dict[str, Any] = {
    # `encoding` has decoded the file, whatever its declaration still says.
    "encoding": "utf-8",
    "resolve_entities": "internal",
    "no_network": True,
    # Leave collect_ids alone: turning it off makes libxml2 load external DTDs after all.
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
}
_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_LINE = re.compile(r"(?<= line )\d+")
_TOO_LONG = re.compile(
    "Text node too long|Buffer size limit|too big found|AttValue length too long"
)
_POSITION = re.compile(r", line \d+, column (\d+).*", re.DOTALL)


def parse_xml(data: bytes, name: str, offset: int = 0) -> Element:
    """`offset` is added to the lines in an error, for a piece of a file."""
    try:
        parser: etree.XMLParser[Element] = etree.XMLParser(**_OPTIONS)
        return etree.fromstring(_undeclared(data), parser)
    except etree.XMLSyntaxError as error:
        if "is not a valid URI" in str(error.msg) and (other := disguised(data)) != data:
            return parse_xml(other, name, offset)
        raise bad_byte(data, name, offset) or _malformed(error, name, offset) from None


def is_well_formed(data: bytes) -> bool:
    """Without building a tree."""
    try:
        options: dict[str, Any] = _OPTIONS | {"target": _Nothing()}
        etree.fromstring(_undeclared(data), etree.XMLParser(**options))
    except etree.XMLSyntaxError:
        return False
    return True


class _Nothing:
    def close(self) -> None:
        pass


def read_record_dump(source: Source, data: bytes) -> Iterator[Document] | None:
    """Many records that are not RDF, one at a time. None if the file is not of that kind."""
    if b"RDF" in data[: 1 << 16]:
        return None
    for reader in registry.readers():
        if reader.from_xml and reader.xml_record and reader.xml_record.encode() in data:
            if not is_well_formed(data):
                return None
            return _records(source, _undeclared(data), "{*}" + reader.xml_record, reader.from_xml)
    return None


def _records(
    source: Source, data: bytes, tag: str, read: Callable[[Source, Element], list[Document]]
) -> Iterator[Document]:
    parser = etree.XMLPullParser(events=("end",), tag=tag, **_OPTIONS)
    try:
        for start in range(0, len(data), _CHUNK):
            parser.feed(data[start : start + _CHUNK])
            for _, element in parser.read_events():
                # One that holds others has been read with them.
                if element.find(tag) is None:
                    yield from read(source, element)
                    element.clear(keep_tail=True)
    except etree.XMLSyntaxError as error:
        raise _malformed(error, source.name) from None


def read_dump(source: Source, stream: IO[bytes]) -> Document:
    """A large `rdf:RDF`, piece by piece: its whole tree would take ten times the file's size."""
    try:
        return read_rdfxml(Document(source, "rdfxml"), _pieces(stream))
    except etree.XMLSyntaxError as error:
        raise _malformed(error, source.name) from None


def documents_in(source: Source, element: Element) -> list[Document]:
    """The records in an element, in whatever wrapper they stand."""
    if not is_rdf_root(element) and ABOUT in element.attrib:
        wrapper = etree.Element(f"{{{RDF}}}RDF")
        wrapper.append(element)
        element.tail, element = None, wrapper
    roots = [found for found in element.iter("{*}RDF") if is_rdf_root(found)]
    if not roots:
        for reader in registry.readers():
            if reader.from_xml and (documents := reader.from_xml(source, element)):
                return documents
        raise InputError(
            f"holds no records in a syntax that Reelgraph reads: its element is {element.tag!s}",
            source.name,
            element.sourceline,
        )
    return [read_rdfxml(Document(source, "rdfxml"), [root], is_small=True) for root in roots]


def _pieces(stream: IO[bytes]) -> Iterator[Element]:
    parser = etree.XMLPullParser(events=("start",), tag="{*}RDF", **_OPTIONS)
    root = None
    chunk = disguised(_undeclared(stream.read(_CHUNK)))
    while chunk:
        parser.feed(chunk)
        for _, element in parser.read_events():
            root = element if root is None else root
        if root is not None and len(root) > 1:
            piece = empty_copy(root)
            # The parser may still be inside the last child.
            piece.extend(root[:-1])
            yield piece
        chunk = stream.read(_CHUNK)
    yield parser.close()


def _undeclared(data: bytes) -> bytes:
    """Without the XML declaration, before which editors leave blank lines. Lines keep count."""
    match = _DECLARATION.match(data)
    return b"\n" * match[0].count(b"\n") + data[match.end() :] if match else data


def _malformed(error: etree.XMLSyntaxError, name: str, offset: int = 0) -> InputError:
    line = error.lineno and error.lineno + offset
    reason = _POSITION.sub(r" (column \1)", str(error.msg)).replace("\n", "")
    reason = _LINE.sub(lambda match: str(int(match[0]) + offset), reason)
    if _TOO_LONG.search(reason):
        reason = (
            "has a single value of more than 10 MB, which is more than Reelgraph reads. If it is "
            "an embedded file, link to the file instead"
        )
        return InputError(reason, name, line)
    if "Excessive depth" in reason:
        return InputError("has elements at a depth of more than 256", name, line)
    if "EntityRef" in reason:
        reason += ". Write & as &amp;"
    elif "Entity" in reason and "not defined" in reason:
        reason += ". External entities are never read; write the character itself"
    return InputError(f"is not well-formed XML: {reason}", name, line)
