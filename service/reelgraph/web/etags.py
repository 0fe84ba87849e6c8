"""ETags that are known before a document is made, so that a 304 costs no view."""

from flask import request

from reelgraph.catalogue import made_with
from reelgraph.model.records import digest_of
from reelgraph.profiles.registry import Profile
from reelgraph.views.view import View
from reelgraph.web.pages.language import language
from reelgraph.web.site import site, snapshot


def of_views(views: list[View], profile: Profile | None, extension: str) -> str:
    """From what the views read. So it outlasts a load that changes other records."""
    parts = [made_with.release(site().settings.profile_dirs), profile.token if profile else ""]
    for queries, ntriples, subject in views:
        parts += [subject, ntriples, *(query.path.name for query in queries)]
    return digest_of(extension, *parts).hex()


def of_page() -> str:
    """A page also shows lists and counts, which any load may change."""
    asked = (request.url, request.headers.get("Accept-Profile"), language())
    settings = site().settings
    basis = ascii((settings, snapshot().state, asked))
    return digest_of(made_with.release(settings.profile_dirs), basis).hex()
