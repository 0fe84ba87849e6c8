"""Responses that every RDF route shares: media types, ETags and file names."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from hashlib import blake2b

from flask import Response, request
from werkzeug.exceptions import NotAcceptable

from reelgraph.formats.writers import FORMATS
from reelgraph.model.terms import Statement
from reelgraph.web.negotiation import best_media_type
from reelgraph.web.site import base_iri

HTML = "html"
MEDIA_TYPES = {HTML: "text/html"} | {ext: f.media_type for ext, f in FORMATS.items()}
_ALIASES = {"application/xhtml+xml": HTML} | {
    alias: extension for extension, found in FORMATS.items() for alias in found.aliases
}


def negotiate(media_types: dict[str, str]) -> str:
    """The extension that `_mediatype` or else `Accept` asks for, of those given."""
    offers = {media_type: extension for extension, media_type in media_types.items()}
    offers |= {a: ext for a, ext in _ALIASES.items() if ext in media_types and a not in offers}
    if asked := request.args.get("_mediatype"):
        # The plus of application/rdf+xml arrives as a space unless it was encoded.
        names = [name.strip().replace(" ", "+").lower() for name in asked.split(",")]
        chosen = next((name for name in names if name in offers), None)
    else:
        chosen = best_media_type(list(offers))
        # An alias stands in only where the client has not ruled out the type it stands for.
        real = media_types[offers[chosen]] if chosen else None
        if real and chosen != real and real in request.headers.get("Accept", ""):
            chosen = best_media_type(list(media_types.values()))
    if chosen is None:
        raise NotAcceptable(f"This is available as {', '.join(media_types.values())}.")
    return offers[chosen]


def conditional(body: bytes | str, media_type: str, file_name: str = "") -> Response:
    """A response with an ETag, or 304 if the client has it already."""
    data = body.encode() if isinstance(body, str) else body
    tag = blake2b(data, digest_size=12, person=media_type.encode()[-16:]).hexdigest()
    return tagged(tag, lambda: data, media_type, file_name)


def tagged(
    tag: str, body: Callable[[], bytes | str], media_type: str, file_name: str = ""
) -> Response:
    """As `conditional`, where the ETag is known beforehand. For a 304, no body is made."""
    is_known = "If-None-Match" in request.headers and request.if_none_match.contains_weak(tag)
    charset = "; charset=utf-8" if media_type.startswith("text/") else ""
    response = Response(
        None if is_known else body(),
        304 if is_known else 200,
        # Any load may change it, so caches ask each time.
        [("ETag", f'"{tag}"'), ("Cache-Control", "no-cache")],
        content_type=media_type + charset,
    )
    if file_name:
        name_download(response, file_name, attachment="download" in request.args)
    return response


def rdf_response(statements: Iterable[Statement], extension: str, name: str) -> Response:
    found = FORMATS[extension]
    return conditional(
        found.write(statements, base_iri=base_iri()),
        found.media_type,
        f"{name}.{extension}",
    )


def page_or_rdf(
    page: Callable[[], str],
    statements: Callable[[], Iterable[Statement]],
    name: str,
    turtle: Callable[[], bytes] | None = None,
    *,
    prefers_page: bool = False,
) -> Response:
    """One address for both. A client that takes anything gets Turtle, unless `prefers_page`."""
    order = (HTML, *FORMATS) if prefers_page else (*FORMATS, HTML)
    extension = negotiate({extension: MEDIA_TYPES[extension] for extension in order})
    if extension == HTML:
        response = conditional(page(), "text/html")
    elif extension == "ttl" and turtle:
        response = conditional(turtle(), "text/turtle", f"{name}.ttl")
    else:
        response = rdf_response(statements(), extension, name)
    response.headers["Vary"] = "Accept"
    return response


def name_download(response: Response, file_name: str, *, attachment: bool = True) -> None:
    plain = unicodedata.normalize("NFKD", file_name.replace("ß", "ss")).encode("ascii", "ignore")
    safe = re.sub(r"[^A-Za-z0-9._-]+", "-", plain.decode())[-120:].lstrip("-.")
    disposition = "attachment" if attachment else "inline"
    response.headers["Content-Disposition"] = f'{disposition}; filename="{safe or "download"}"'
