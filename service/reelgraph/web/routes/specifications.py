"""Documents beside the records: ontologies, profiles and shapes."""

from collections.abc import Callable

from flask import Blueprint, Response
from werkzeug.exceptions import NotFound

from reelgraph.formats.turtle import statements_in
from reelgraph.model.ontologies import ontologies
from reelgraph.model.terms import Statement, iri, literal
from reelgraph.model.vocabulary import PREFIXES, term
from reelgraph.profiles.registry import Profile
from reelgraph.views.vocabularies import vocabularies
from reelgraph.web import links
from reelgraph.web.pages.specifications import ontology_page, overview_page, profile_page
from reelgraph.web.pages.vocabularies import PAGES
from reelgraph.web.responses import page_or_rdf
from reelgraph.web.site import base_iri, site

blueprint = Blueprint("specifications", __name__)


@blueprint.get("/ontology/<name>")
def ontology(name: str) -> Response:
    if turtle := ontologies().get(name):
        return _turtle_file(name, turtle, lambda: ontology_page(name))
    known = vocabularies(base_iri())
    if name not in known:
        raise NotFound(f"There is no ontology {name!r}.")
    page = PAGES.get(name, lambda: ontology_page(name))
    return page_or_rdf(page, lambda: known[name], name)


@blueprint.get("/shapes/<token>")
def shapes(token: str) -> Response:
    profile = _profile(token)
    if profile.shapes is None:
        raise NotFound(f"The profile {token} has no shapes.")
    turtle = profile.shapes.read_text("utf-8-sig")
    return _turtle_file(profile.shapes.stem, turtle, lambda: profile_page(profile))


@blueprint.get("/profiles")
@blueprint.get("/profiles/<token>")
def profiles(token: str | None = None) -> Response:
    chosen = [_profile(token)] if token else list(site().profiles)
    return page_or_rdf(
        lambda: profile_page(chosen[0]) if token else overview_page(),
        lambda: [statement for profile in chosen for statement in _prof(profile)],
        token or "profiles",
    )


def _profile(token: str) -> Profile:
    if token not in site().profiles:
        raise NotFound(f"There is no profile {token!r}.")
    return site().profiles[token]


def _turtle_file(name: str, turtle: str, page: Callable[[], str]) -> Response:
    # As Turtle it is the file itself, since its comments are half its worth.
    return page_or_rdf(page, lambda: statements_in(turtle), name, turtle=turtle.encode)


def _prof(profile: Profile) -> list[Statement]:
    """The profile in the Profiles Vocabulary (https://www.w3.org/TR/dx-prof/)."""
    subject = iri(profile.uri)
    rows = [
        (subject, "rdf:type", term("prof:Profile")),
        (subject, "prof:hasToken", literal(profile.token, datatype=PREFIXES["xsd"] + "token")),
    ]
    for name, texts in (
        ("dcterms:title", profile.title),
        ("dcterms:description", profile.description),
    ):
        rows += [(subject, name, literal(text, tag)) for tag, text in texts.items() if text]
    rows += [(subject, "prof:isProfileOf", iri(uri)) for uri in profile.entry.get("profile_of", [])]
    if profile.shapes:
        descriptor = iri(links.absolute(f"profiles/{profile.token}") + "#shapes")
        rows += [
            (subject, "prof:hasResource", descriptor),
            (descriptor, "rdf:type", term("prof:ResourceDescriptor")),
            (descriptor, "prof:hasRole", iri(PREFIXES["prof"] + "role/validation")),
            (descriptor, "dcterms:conformsTo", "<https://www.w3.org/TR/shacl/>"),
            (
                descriptor,
                "dcterms:format",
                "<https://www.iana.org/assignments/media-types/text/turtle>",
            ),
            (descriptor, "prof:hasArtifact", iri(links.absolute(f"shapes/{profile.token}"))),
        ]
    return [(s, term(name), o) for s, name, o in rows]
