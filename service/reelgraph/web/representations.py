"""Content Negotiation by Profile (https://w3c.github.io/dx-connegp/connegp/)."""

import re
from functools import cache
from typing import NamedTuple

from flask import request

from reelgraph.catalogue.reader import Resource
from reelgraph.formats.writers import FORMATS
from reelgraph.model.terms import Statement, iri, literal
from reelgraph.model.vocabulary import TYPE, term
from reelgraph.profiles.registry import Profile
from reelgraph.profiles.syntaxes import syntax_of
from reelgraph.views.pieces import has_view
from reelgraph.web import links
from reelgraph.web.responses import HTML, MEDIA_TYPES
from reelgraph.web.site import site

ALT = "alt"
_ALTR = "http://www.w3.org/ns/dx/connegp/altr"
_PROFILE = term("prof:Profile")
_ITEM = re.compile(r"\s*(<[^>]*>|[^,;]+)((?:\s*;[^,;]*)*)")
_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.\d*)?)", re.IGNORECASE)


class Representation(NamedTuple):
    profile: Profile
    extension: str
    media_type: str
    url: str


@cache
def media_types_of(profile: Profile | None) -> dict[str, str]:
    """The RDF syntaxes and the page, and the profile's own syntax where that is not RDF."""
    if profile is None or syntax_of(profile).is_rdf:
        return MEDIA_TYPES
    return MEDIA_TYPES | {syntax_of(profile).extension: syntax_of(profile).media_type}


@cache
def _named(profile: Profile | None) -> list[tuple[str, str]]:
    extensions = [e for e in media_types_of(profile) if e != HTML]
    return [(e, FORMATS[e].name if e in FORMATS else e.upper()) for e in extensions]


class Choice:
    """The profiles that have a view of a resource, and the one that this request gets."""

    def __init__(self, resource: Resource) -> None:
        self.iri = resource.subject[1:-1]
        self.offered = [profile for profile in site().profiles if has_view(profile, resource)]
        own = (profile for profile in self.offered if profile.token == resource.profile)
        self.default = next(own, next(iter(self.offered), None))
        self.wants_list, self.profile = False, self.default
        by_header = request.headers.get("Accept-Profile")
        if asked := ",".join(request.args.getlist("_profile")) or by_header:
            names = {name: p for p in self.offered for name in (p.token, p.uri)}
            first = next((w for w in _wishes(asked) if w in names or w in (ALT, _ALTR)), "")
            self.wants_list = first in (ALT, _ALTR)
            self.profile = names.get(first, self.default)
        self._is_by_header = by_header is not None
        self._urls = links.document_urls(self.iri)

    def url(self, profile: Profile | None, extension: str, **query: object) -> str:
        if not query:
            return self._urls(extension, self._token(profile))
        return links.document_url(self.iri, extension, _profile=self._token(profile), **query)

    def _token(self, profile: Profile | None) -> str | None:
        # A client sends its Accept-Profile on to the next URL, where it must not undo the choice.
        goes_unsaid = profile is self.default and not self._is_by_header
        return profile.token if profile and not goes_unsaid else None

    def representations(self) -> list[Representation]:
        return [
            Representation(profile, extension, media_type, self.url(profile, extension))
            for profile in self.offered
            for extension, media_type in media_types_of(profile).items()
        ]

    def downloads(self) -> list[tuple[Profile | None, list[tuple[str, str]]]]:
        """Each profile with the name and address of each of its documents."""
        rows, profiles = [], list[Profile | None](self.offered)
        for profile in profiles or [None]:
            token = self._token(profile)
            rows.append((profile, [(name, self._urls(e, token)) for e, name in _named(profile)]))
        return rows

    def link_header(self, extension: str) -> str:
        """Each profile in this media type, and this profile in each. What matters most is first."""
        uri = _ALTR if self.wants_list else self.profile and self.profile.uri
        parts = [f'<{uri}>; rel="profile"'] if uri else []
        parts += [
            f'{_PROFILE}; rel="type"; token="{p.token}"; anchor="{p.uri}"' for p in self.offered
        ]
        same = extension if extension in MEDIA_TYPES else "rdf"
        pairs = [(self.default, "html")] if self.default else []
        pairs += [(profile, same) for profile in self.offered]
        pairs += [(self.profile, e) for e in media_types_of(self.profile) if self.profile]
        for n, (profile, other) in enumerate(dict.fromkeys(pairs)):
            parts.append(
                f'<{self.url(profile, other)}>; rel="{"alternate" if n else "canonical"}"; '
                f'type="{media_types_of(profile)[other]}"; formats="{profile.uri}"'
            )
        return ", ".join(parts)

    def list_as_json(self) -> dict[str, object]:
        profiles = [
            {"token": p.token, "uri": p.uri, "media_types": list(media_types_of(p).values())}
            for p in self.offered
        ]
        return {"resource": self.iri, "profiles": profiles}

    def list_as_rdf(self) -> list[Statement]:
        subject, statements = iri(self.iri), []
        for found in self.representations():
            node, profile = iri(links.origin() + found.url), iri(found.profile.uri)
            statements += [
                (subject, f"<{_ALTR}#hasRepresentation>", node),
                (node, TYPE, f"<{_ALTR}#Representation>"),
                (node, term("dcterms:conformsTo"), profile),
                (node, term("dcterms:format"), literal(found.media_type)),
                (profile, term("prof:hasToken"), literal(found.profile.token)),
            ]
            if found.profile is self.default and found.extension == "html":
                statements.append((subject, f"<{_ALTR}#hasDefaultRepresentation>", node))
        return statements


def _wishes(text: str) -> list[str]:
    """Tokens and URIs, the most wanted first. `q=0` rules one out."""
    wishes = []
    for name, parameters in _ITEM.findall(text):
        quality = _QUALITY.search(parameters)
        wishes.append((float(quality[1]) if quality else 1.0, name.strip().strip('<>"')))
    return [name for quality, name in sorted(wishes, key=lambda w: -w[0]) if quality > 0]
