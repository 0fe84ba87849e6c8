"""Statements as one gzipped file of N-Triples, sent while it is made."""

import zlib
from collections.abc import Callable, Iterable, Iterator

from flask import Response, request

from reelgraph.catalogue.reader import Snapshot
from reelgraph.web.responses import name_download
from reelgraph.web.site import site


def dump_response(name: str, tag: str, lines: Callable[[Snapshot], Iterable[str]]) -> Response:
    catalogue = site().catalogue

    def chunks() -> Iterator[bytes]:
        packer = zlib.compressobj(4, wbits=31)
        # The request's own snapshot has ended by now.
        with catalogue.snapshot() as now:
            yield from filter(None, (packer.compress(text.encode()) for text in lines(now)))
        yield packer.flush()

    response = Response(chunks(), mimetype="application/gzip")
    response.implicit_sequence_conversion = False
    response.set_etag(tag)
    name_download(response, f"{name}.nt.gz")
    response.make_conditional(request)
    return response
