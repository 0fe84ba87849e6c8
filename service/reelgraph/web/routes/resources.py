"""Dereferencing (https://www.w3.org/TR/cooluris/): a thing redirects to a document about it."""

import json
from urllib.parse import unquote

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotFound

from reelgraph.catalogue.reader import Resource
from reelgraph.formats.rdfxml_writer import write_rdfxml
from reelgraph.formats.writers import FORMATS
from reelgraph.profiles.syntaxes import syntax_of
from reelgraph.views.resources import document_of
from reelgraph.web import etags, links, requested
from reelgraph.web.headers import LONGEST_LOCATION
from reelgraph.web.pages.display import page
from reelgraph.web.pages.rating import rating_page
from reelgraph.web.pages.resource import resource_page
from reelgraph.web.representations import ALT, Choice, media_types_of
from reelgraph.web.responses import HTML, MEDIA_TYPES, conditional, negotiate, rdf_response, tagged
from reelgraph.web.site import snapshot

blueprint = Blueprint("resources", __name__)

_LIST_TYPES = MEDIA_TYPES | {"json": "application/json"}


@blueprint.get("/<path:path>")
def thing(path: str) -> Response:
    return _see_other(requested.by_path(path))


@blueprint.get("/resource")
def any_thing() -> Response:
    return _see_other(requested.by_parameter())


@blueprint.get("/doc/<path:name>")
def document(name: str) -> Response:
    path, _, extension = name.rpartition(".")
    return _document(requested.by_path(path or name), extension)


@blueprint.get("/doc.<extension>")
def any_document(extension: str) -> Response:
    return _document(requested.by_parameter(), extension)


def _see_other(resource: Resource) -> Response:
    choice = Choice(resource)
    passed = {name: request.args.get(name) for name in ("lang", "download")}
    if choice.wants_list:
        extension = negotiate(_LIST_TYPES)
        location = links.document_url(choice.iri, extension, _profile=ALT, **passed)
    else:
        extension = negotiate(media_types_of(choice.profile))
        location = choice.url(choice.profile, extension, **passed)
    if len(location) > LONGEST_LOCATION:
        # No header can hold the document's address, so the document is the answer.
        response = _document(resource, extension)
    else:
        response = Response(f"See {location}\n", 303, {"Location": location}, mimetype="text/plain")
    return _described(response, choice, extension, "Accept, Accept-Profile")


def _document(resource: Resource, extension: str) -> Response:
    choice = Choice(resource)
    media_types = _LIST_TYPES if choice.wants_list else media_types_of(choice.profile)
    if "_mediatype" in request.args:
        extension = negotiate(media_types)
    if extension not in media_types:
        # A syntax that only another profile has, such as its own XML, asks for that profile.
        others = [profile for profile in choice.offered if extension in media_types_of(profile)]
        if not others or choice.wants_list or "_profile" in request.args:
            raise NotFound(f"This document's name ends in one of .{', .'.join(media_types)}.")
        choice.profile = others[0]
    if choice.wants_list:
        response = _list(choice, extension)
    elif extension == HTML:
        response = tagged(etags.of_page(), lambda: _page(resource, choice), "text/html")
    else:
        response = _data(resource, choice, extension)
    return _described(response, choice, extension, "Accept-Profile")


def _page(resource: Resource, choice: Choice) -> str:
    if "tiers" in request.args and resource.kind == "object" and resource.entry:
        return rating_page(resource.entry)
    return resource_page(resource, choice)


def _data(resource: Resource, choice: Choice, extension: str) -> Response:
    profile, now = choice.profile, snapshot()
    document = document_of(now, profile, resource)
    for fragment in requested.fragments(resource):
        document.views.extend(document_of(now, None, Resource(fragment, "other", "", None)).views)

    def body() -> bytes:
        statements = document.statements()
        if profile and extension == "rdf":
            return write_rdfxml(statements, profile.layout, base_iri=now.base_iri)
        if profile and extension not in FORMATS:
            # A view begins with the subject that it is of.
            subject = statements[0][0] if statements else resource.subject
            return syntax_of(profile).write(profile, statements, subject)
        return FORMATS[extension].write(statements, base_iri=now.base_iri)

    tag = etags.of_views(document.views, profile, extension)
    media_type = media_types_of(profile)[extension]
    return tagged(tag, body, media_type, f"{_file_name(choice)}.{extension}")


def _list(choice: Choice, extension: str) -> Response:
    if extension == HTML:
        return conditional(page("representations.html", choice=choice), "text/html")
    if extension == "json":
        return conditional(json.dumps(choice.list_as_json(), indent=2), "application/json")
    return rdf_response(choice.list_as_rdf(), extension, "representations")


def _described(response: Response, choice: Choice, extension: str, vary: str) -> Response:
    if link := choice.link_header(extension):
        response.headers["Link"] = link
    response.headers["Vary"] = vary
    return response


def _file_name(choice: Choice) -> str:
    name = links.local_path(choice.iri) or choice.iri.rstrip("/#").rpartition("/")[2]
    other = choice.profile if choice.profile is not choice.default else None
    return (unquote(name) or "resource") + (f".{other.token}" if other else "")
