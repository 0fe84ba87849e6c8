"""The application factory."""

import os
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException, NotFound

from reelgraph import assets
from reelgraph.catalogue.reader import Catalogue
from reelgraph.errors import CatalogueError, ReelgraphError
from reelgraph.pool.jobs import Limits, Pool
from reelgraph.pool.spreading import helpers
from reelgraph.profiles.registry import registry
from reelgraph.rating import wording as quality_words
from reelgraph.settings import Settings, read_settings
from reelgraph.translation import languages, speaking
from reelgraph.web import links, requested
from reelgraph.web.headers import fit
from reelgraph.web.negotiation import best_media_type
from reelgraph.web.pages.display import page
from reelgraph.web.pages.language import declare_language, language, wording_of
from reelgraph.web.pages.templating import templates
from reelgraph.web.ratings import DatasetRatings
from reelgraph.web.routes import (
    artwork,
    datasets,
    filmography,
    health,
    oai,
    reconcile,
    resources,
    search,
    sources,
    sparql,
    specifications,
    upload,
)
from reelgraph.web.site import Site, close_snapshot

# Records link to pictures and films anywhere. Everything that runs or styles comes from here.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' http: https:; media-src 'self' http: https:; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
_FIXED_HEADERS = [
    ("Access-Control-Allow-Origin", "*"),
    ("Access-Control-Expose-Headers", "*"),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "same-origin"),
]
_RETRY_SECONDS = 5
# The key of the WSGI environment for an error that the server wants answered.
REFUSAL = "reelgraph.refusal"


def create_app(data: str | os.PathLike[str] | None = None, **settings: Any) -> Flask:
    """The WSGI application for a data directory. Keywords are settings, and win like flags."""
    return build_app(read_settings(data, **settings))


def build_app(settings: Settings) -> Flask:
    app = Flask("reelgraph", static_folder=assets.STATIC, template_folder=assets.TEMPLATES)
    limits = Limits(
        settings.upload_timeout,
        settings.upload_memory_mb,
        settings.upload_processes,
        settings.upload_queue,
    )
    wordings = list(map(wording_of, languages()))
    names = {
        "languages": wordings,
        "links": links,
        "quality_words": quality_words,
        "request": request,
        "site_name": settings.site_name,
    }
    app.extensions["reelgraph"] = Site(
        settings,
        Catalogue(settings.data, settings),
        registry(settings.profile_dirs),
        Pool("upload", limits),
        helpers("oai", settings.oai_processes),
        DatasetRatings(settings),
        {t.tag: templates(t, t=t, **names) for t in wordings},
    )
    app.url_map.merge_slashes = False
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    for module in (
        health,
        search,
        artwork,
        datasets,
        filmography,
        specifications,
        sources,
        oai,
        reconcile,
        sparql,
        upload,
        resources,
    ):
        app.register_blueprint(module.blueprint)
    app.config["MAX_CONTENT_LENGTH"] = largest_body(settings)
    app.before_request(_refuse)
    app.register_error_handler(NotFound, _thing_under_a_route)
    app.teardown_request(close_snapshot)
    app.after_request(_common_headers)
    app.register_error_handler(HTTPException, _error)
    app.register_error_handler(ReelgraphError, _error)
    app.wsgi_app = _in_the_visitors_language(app.wsgi_app)  # type: ignore[method-assign, assignment]
    if prefix := unquote(urlsplit(settings.site_url).path, "latin-1").rstrip("/"):
        app.wsgi_app = _without_prefix(app.wsgi_app, prefix)  # type: ignore[method-assign, assignment]
    return app


def largest_body(settings: Settings) -> int:
    """More bytes than any route takes. Each has a limit and a message of its own below this."""
    return max(settings.upload_max_mb << 20, settings.query_max_length * 16) + (1 << 17)


def _refuse() -> None:
    if REFUSAL in request.environ:
        raise request.environ[REFUSAL]


def _thing_under_a_route(error: NotFound) -> Response:
    """An IRI of the data may begin like one of the site's own addresses, such as `/profiles/`."""
    if request.endpoint != "resources.thing" and request.method in ("GET", "HEAD"):
        try:
            return resources.thing(request.path[1:])
        except NotFound:
            pass
        except (HTTPException, ReelgraphError) as other:
            return _error(other)
    return _error(error)


def _common_headers(response: Response) -> Response:
    headers = response.headers
    headers.extend(_FIXED_HEADERS)
    headers.setdefault("Content-Security-Policy", _POLICY)
    declare_language(response)
    if response.status_code == 503:
        headers.setdefault("Retry-After", str(_RETRY_SECONDS))
    if request.method == "OPTIONS":
        headers.setdefault("Access-Control-Allow-Methods", headers.get("Allow", "GET, HEAD"))
        asked = "Accept, Accept-Profile, Content-Type, If-None-Match"
        headers.setdefault("Access-Control-Allow-Headers", asked)
        headers.setdefault("Access-Control-Max-Age", "86400")
    fit(response)
    return response


def _error(error: HTTPException | ReelgraphError) -> Response:
    headers = []
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or ""
        headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    elif isinstance(error, CatalogueError):
        request.environ["wsgi.errors"].write(f"{error}\n")
        status, message = error.http_status, error.public_message
    else:
        status, message = error.http_status, str(error)
    wanted = best_media_type(["text/plain", "text/html", "application/json"])
    if wanted == "text/html":
        response = Response(page("error.html", status=status, text=message))
    elif wanted == "application/json":
        response = jsonify(error=message)
    else:
        response = Response(message + "\n", mimetype="text/plain")
    response.status_code = status
    response.headers.extend(headers)
    response.vary.add("Accept")
    return response


def _in_the_visitors_language(app: WSGIApplication) -> WSGIApplication:
    def call(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with speaking(language):
            return app(environ, start_response)

    return call


def _without_prefix(app: WSGIApplication, prefix: str) -> WSGIApplication:
    """Serve behind a proxy whether or not it takes the prefix of `site_url` off."""

    def call(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if not environ.get("SCRIPT_NAME") and (path + "/").startswith(prefix + "/"):
            environ["PATH_INFO"] = path[len(prefix) :] or "/"
            environ[requested.UNSTRIPPED_PATH] = path[1:].encode("latin-1").decode(errors="replace")
        return app(environ, start_response)

    return call
