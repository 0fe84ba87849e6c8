"""The resource that a request asks for, by its path or by the parameter `uri`."""

from collections.abc import Iterable
from urllib.parse import quote, unquote

from flask import request
from werkzeug.exceptions import BadRequest, Gone, NotFound

from reelgraph.catalogue.lookup import (
    RemovedIriError,
    UnknownIriError,
    forms_of,
    fragments_of,
    look_up,
)
from reelgraph.catalogue.reader import Resource
from reelgraph.model import filmportal, iris
from reelgraph.model.terms import Term
from reelgraph.web import links
from reelgraph.web.site import snapshot

# Set where the site's path prefix was taken off a path that a proxy may have stripped already.
UNSTRIPPED_PATH = "reelgraph.unstripped_path"
_MOST_FRAGMENTS = 1000


def by_path(path: str) -> Resource:
    """By the IRI as it was sent, else by one that decodes to the same, else by its fragments."""
    paths = [path, *filter(None, [request.environ.get(UNSTRIPPED_PATH)])]
    spellings = [spelling for decoded in paths for spelling in _spellings(decoded)]
    if query := request.query_string.decode(errors="replace"):
        spellings[:0] = [f"{spellings[0]}?{query}", f"{spellings[0]}?{unquote(query)}"]
    candidates = [ns + spelling for spelling in spellings for ns in links.namespaces()]
    return _first(candidates, "/" + path, [(ns, p) for p in paths for ns in links.namespaces()])


def fragments(resource: Resource) -> list[Term]:
    """The hash IRIs that an undescribed IRI is the document of."""
    is_bare = resource.kind == "other" and not resource.profile
    return fragments_of(snapshot(), resource.subject, _MOST_FRAGMENTS) if is_bare else []


def by_parameter() -> Resource:
    given = request.args.get("uri", "").strip().removeprefix("<").removesuffix(">")
    if not iris.is_absolute(given):
        raise BadRequest("Give a full IRI in the parameter uri, percent-encoded.")
    escaped = iris.escape(given)
    candidates = [*forms_of(given), iris.escape(unquote(given))]
    # A plus that was not encoded arrives as a space.
    candidates += [quote(escaped, "%/:?#[]@!$&'()*+,;=~"), iris.escape(given.replace(" ", "+"))]
    return _first(candidates, given, [(escaped, "")])


def _spellings(decoded: str) -> list[str]:
    """The IRI paths that a server decodes to this one."""
    raw = request.environ.get("RAW_URI") or request.environ.get("REQUEST_URI") or ""
    raw = raw.encode("latin-1", "replace").decode(errors="replace")
    canonical = filter(None, [filmportal.canonical_path(decoded)])
    if links.is_plain(decoded) and "%" not in raw:
        return [decoded, *canonical]
    spellings = [iris.from_decoded(decoded), quote(decoded, "/:@!$&'()*+,;=~"), quote(decoded)]
    raw = raw.partition("?")[0]
    tails = (raw[n + 1 :] for n, character in enumerate(raw) if character == "/")
    spellings[:0] = [tail for tail in tails if unquote(tail) == decoded]
    return [*spellings, *canonical]


def _first(candidates: Iterable[str], asked: str, decoded: list[tuple[str, str]]) -> Resource:
    try:
        return look_up(snapshot(), asked, candidates, decoded)
    except RemovedIriError as error:
        raise Gone(str(error)) from None
    except UnknownIriError as error:
        raise NotFound(str(error)) from None
