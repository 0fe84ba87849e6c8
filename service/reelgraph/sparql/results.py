"""Writing a query's result whole, or not at all.

https://www.w3.org/TR/sparql11-results-json/, https://www.w3.org/TR/rdf-sparql-XMLres/ and
https://www.w3.org/TR/sparql11-results-csv-tsv/
"""

import io
import re
from typing import NamedTuple

from pyoxigraph import QueryBoolean, QueryResultsFormat, QuerySolutions, QueryTriples, RdfFormat

from reelgraph.formats.writers import FORMATS
from reelgraph.model import terms
from reelgraph.pool.errors import LimitError
from reelgraph.sparql.errors import NotAcceptableError


class TableFormat(NamedTuple):
    name: str
    media_type: str
    aliases: tuple[str, ...]


# For SELECT and ASK: by file extension, in the order of preference.
TABLE_FORMATS = {
    "json": TableFormat("JSON", "application/sparql-results+json", ("application/json",)),
    "xml": TableFormat("XML", "application/sparql-results+xml", ("application/xml", "text/xml")),
    "csv": TableFormat("CSV", "text/csv", ()),
    "tsv": TableFormat("TSV", "text/tab-separated-values", ()),
}

_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_NOT_XML = re.compile(b"[%s]|\xef\xbf[\xbe\xbf]" % re.escape(_CONTROLS))
# How a line of N-Triples ends if its object is a triple term or has a base direction.
_RDF_12_ENDINGS = (b")>> .\n", b"--ltr .\n", b"--rtl .\n")


class _Capped(io.BytesIO):
    """Stops the query as soon as its result is too large."""

    def __init__(self, limit_mb: int) -> None:
        super().__init__()
        self.limit_mb = limit_mb

    def write(self, chunk: bytes) -> int:  # type: ignore[override]
        check_size(self.tell() + len(chunk), self.limit_mb)
        return super().write(chunk)


def check_size(size: int, limit_mb: int) -> None:
    if size > limit_mb * 2**20:
        raise LimitError(
            f"The result is larger than the size limit of {limit_mb} MiB (setting "
            "query_max_result_mb). Ask for it in parts, with ORDER BY, LIMIT and OFFSET."
        )


def write_table(result: QuerySolutions | QueryBoolean, extension: str, limit_mb: int) -> bytes:
    output = _Capped(limit_mb)
    media_type = TABLE_FORMATS[extension].media_type
    result.serialize(output, QueryResultsFormat.from_media_type(media_type))
    body = output.getvalue()
    return _well_formed(body) if extension == "xml" else body


def as_ntriples(result: QueryTriples, limit_mb: int) -> bytes:
    output = _Capped(limit_mb)
    result.serialize(output, RdfFormat.N_TRIPLES)
    return output.getvalue()


def write_graph(lines: bytes, extension: str, base_iri: str) -> bytes:
    if extension == "nt":
        return lines
    if extension != "ttl" and any(ending in lines for ending in _RDF_12_ENDINGS):
        raise NotAcceptableError(
            f"The result has RDF 1.2 terms, which are not written as {FORMATS[extension].name}. "
            "Ask for Turtle or N-Triples."
        )
    return FORMATS[extension].write(terms.from_ntriples(lines.decode()), base_iri=base_iri)


def _well_formed(xml: bytes) -> bytes:
    """Oxigraph writes characters that XML forbids. As in RDF/XML, they become U+FFFD."""
    if len(xml.translate(None, _CONTROLS)) == len(xml) and b"\xef\xbf" not in xml:
        return xml
    return _NOT_XML.sub("\ufffd".encode(), xml)
