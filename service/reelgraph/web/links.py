"""The one place that builds this site's URLs, path prefix included."""

import re
from collections.abc import Callable
from functools import lru_cache
from urllib.parse import quote, unquote, urlencode, urlsplit

from flask import request

from reelgraph.catalogue.reader import Entry
from reelgraph.ingest.pipeline import RESERVED_NAMES
from reelgraph.model import filmportal, iris
from reelgraph.web.site import per_request, site, snapshot

_PATH_SAFE = "/%:@!$&'()*+,=~"
is_plain = re.compile(r"[A-Za-z0-9/._~-]*").fullmatch
_ROUTES = RESERVED_NAMES - {"node"}


def url(path: str = "", **query: object) -> str:
    """A link from the host's root to a path of this site. Parameters that are None are left out."""
    path, tail = path.lstrip("/"), _tail(query) if query else ""
    return f"{_prefix()}/{path if is_plain(path) else quote(path, _PATH_SAFE)}{tail}"


@per_request
def _prefix() -> str:
    site_url = site().settings.site_url
    given = urlsplit(site_url).path if site_url else request.script_root
    return quote(given.rstrip("/"), _PATH_SAFE)


def _tail(query: dict[str, object]) -> str:
    given = {name: value for name, value in query.items() if value is not None}
    return "?" + urlencode(given, doseq=True, safe=":/", quote_via=quote) if given else ""


def origin() -> str:
    parts = urlsplit(site().settings.site_url or request.host_url)
    return f"{parts.scheme}://{parts.netloc}"


def absolute(path: str = "", **query: object) -> str:
    return origin() + url(path, **query)


@per_request
def namespaces() -> tuple[str, ...]:
    """The namespaces that are served at the root, in the order in which a path is tried."""
    return (snapshot().base_iri, *site().settings.namespaces)


def local_path(iri: str) -> str | None:
    """The path at which this site answers for the IRI, if that path arrives here unharmed."""
    for namespace in namespaces():
        if iri.startswith(namespace) and _arrives(path := iri[len(namespace) :]):
            return path
    return None


@lru_cache(maxsize=256)
def _arrives(path: str) -> bool:
    segments = path.split("/")
    decoded = path if is_plain(path) else iris.from_decoded(unquote(path))
    return (
        {"", ".", ".."}.isdisjoint(segments)
        # No route matches a line break.
        and "%0A" not in path
        and segments[0] not in _ROUTES
        and not segments[0].startswith(("doc.", ".well-known", "robots.", "sitemap."))
        and (filmportal.canonical_path(path) or decoded) == path
    )


def resource_url(iri: str, **query: object) -> str:
    path = local_path(iri)
    return url(path, **query) if path else url("resource", uri=iri, **query)


def document_url(iri: str, extension: str = "html", **query: object) -> str:
    path = local_path(iri)
    if path:
        return url(f"doc/{path}.{extension}", **query)
    return url(f"doc.{extension}", uri=iri, **query)


def document_urls(iri: str) -> Callable[[str, str | None], str]:
    """`document_url` by extension and profile token, for the dozens that one page lists."""
    stem, _, asked = document_url(iri, "").partition("?")
    plain, joint = (f"?{asked}", f"?{asked}&") if asked else ("", "?")
    return lambda extension, token: (
        stem + extension + (f"{joint}_profile={token}" if token else plain)
    )


def source_url(entry: Entry) -> str:
    """Empty if the site serves no file for the record."""
    if not (site().settings.public_sources and entry.source):
        return ""
    if snapshot().sources.holds_removed(entry.source, entry.dataset) is False:
        return source_file_url(entry)
    return url("source", uri=entry.subject[1:-1])


def source_file_url(entry: Entry) -> str:
    return url(f"source/{entry.source}/{quote(entry.file, '')}")


def media_url(address: str) -> str:
    """What lies under this catalogue's own namespace is fetched from this site."""
    base_iri = snapshot().base_iri
    path = local_path(address) if address.startswith(base_iri) else None
    return url(path) if path else address


def here(**changes: object) -> str:
    """This page with other parameters. None takes one away."""
    query: dict[str, object] = dict(request.args.lists())
    query |= {"lang": None} | changes
    given = {name: value for name, value in query.items() if value is not None}
    return "?" + urlencode(given, doseq=True, safe=":/", quote_via=quote)
