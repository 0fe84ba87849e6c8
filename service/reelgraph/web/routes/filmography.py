"""The filmography as a whole: what it holds, and its dump."""

from flask import Blueprint, Response

from reelgraph.catalogue import made_with
from reelgraph.model.records import digest_of
from reelgraph.web import void
from reelgraph.web.dumps import dump_response
from reelgraph.web.pages.filmography import filmography_page
from reelgraph.web.responses import page_or_rdf
from reelgraph.web.site import snapshot

blueprint = Blueprint("filmography", __name__)


@blueprint.get("/filmography")
def overview() -> Response:
    return page_or_rdf(filmography_page, void.filmography, "filmography", prefers_page=True)


@blueprint.get("/filmography.nt.gz")
def download() -> Response:
    tag = digest_of(made_with.derived_tables_today(), ascii(snapshot().state)).hex()
    return dump_response("filmography", tag, lambda now: map("".join, now.filmography.lines()))
