"""`/source`: the files that records were delivered in."""

import re
from collections.abc import Iterator

from flask import Blueprint, Response, redirect, request
from werkzeug.exceptions import Gone, NotFound
from werkzeug.wrappers import Response as WerkzeugResponse

from reelgraph.formats.sheet.tables import is_extract
from reelgraph.ingest.takedowns import Takedowns
from reelgraph.model import terms
from reelgraph.web import links, requested
from reelgraph.web.responses import name_download, rdf_response
from reelgraph.web.site import site, snapshot

blueprint = Blueprint("sources", __name__)

# Of a file from data format 1, which has to be read to tell whether it may be served.
_LARGEST_READ = 1 << 20


@blueprint.before_request
def _refuse_if_private() -> None:
    if not site().settings.public_sources:
        raise NotFound("This site does not publish the files that its records came in.")


@blueprint.get("/source")
def source_of_record() -> WerkzeugResponse:
    now, entry = snapshot(), requested.by_parameter().entry
    if entry is None:
        raise NotFound("This is no record of its own, so it has no source file.")
    if entry.source and not _is_withheld(entry.source):
        return redirect(links.source_file_url(entry))
    # Exports link to this address, so it gives the record's own share of the file.
    record = now.record(now.entry(entry.parent) if entry.parent else entry)
    return rdf_response(terms.statements_of(record.graph), "ttl", "record")


@blueprint.get("/source/<sha256>")
@blueprint.get("/source/<sha256>/<name>")
def source(sha256: str, name: str = "source") -> Response:
    """A delivered file, byte for byte. Always a download: nobody has vetted what is in it."""
    size = snapshot().sources.size_of(sha256) if re.fullmatch("[0-9a-f]{64}", sha256) else None
    if size is None:
        raise NotFound("No record of this catalogue came in that file.")
    if _is_withheld(sha256):
        raise Gone(
            "That file is no longer served, because a record in it has been removed or replaced."
        )
    catalogue = site().catalogue

    def chunks() -> Iterator[bytes]:
        with catalogue.snapshot() as now:
            yield from now.sources.chunks_of(sha256)

    response = Response(chunks(), mimetype="application/octet-stream")
    response.content_length = size
    response.set_etag(sha256)
    # A takedown may end it, so caches ask each time.
    response.cache_control.no_cache = True
    # What is kept of a workbook is CSV.
    is_csv = is_extract(next(snapshot().sources.chunks_of(sha256), b""))
    name_download(response, f"{name}.csv" if is_csv and not name.endswith(".csv") else name)
    response.make_conditional(request)
    return response


def _is_withheld(sha256: str) -> bool:
    return Takedowns(snapshot(), site().profiles, _LARGEST_READ).concern(sha256, or_replaced=True)
