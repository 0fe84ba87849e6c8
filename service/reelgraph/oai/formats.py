"""The metadata formats of the provider: which profiles it offers, and their XML."""

import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache

from reelgraph import assets
from reelgraph.errors import ProfileError
from reelgraph.formats.interface import SyntaxWriter
from reelgraph.formats.writers import RDFXML
from reelgraph.model.terms import Statement, Term
from reelgraph.profiles.registry import Profile, Registry
from reelgraph.profiles.syntaxes import syntax_of
from reelgraph.views.rendering import delivers

PREFIX = re.compile(r"[A-Za-z0-9_.!~*'()-]+")
_DECLARATION = re.compile(r"\A(?:\s*<\?[^>]*\?>)+\s*")


@dataclass(frozen=True)
class MetadataFormat:
    prefix: str
    namespace: str
    schema: str
    profile: Profile
    syntax: SyntaxWriter

    @property
    def kinds(self) -> list[str]:
        """The kinds of record that it has."""
        return sorted(kind for kind in self.profile.kinds if delivers(self.profile, kind))

    def write(self, statements: list[Statement], subject: Term) -> str:
        return _DECLARATION.sub("", self.syntax.write(self.profile, statements, subject).decode())


@lru_cache(maxsize=8)
def metadata_formats(profiles: Registry) -> dict[str, MetadataFormat]:
    """By prefix, in the registry's order."""
    table = tomllib.loads((assets.ONTOLOGY / "oai-formats.toml").read_text("utf-8"))
    formats: dict[str, MetadataFormat] = {}
    for profile in profiles:
        token = profile.token
        if not (profile.is_readable or token in table["profiles"] or "oai" in profile.entry):
            continue
        syntax = syntax_of(profile)
        if syntax.is_rdf or not syntax.media_type.endswith("xml"):
            syntax = RDFXML
        entry = {"prefix": token, **table["syntaxes"].get(syntax.syntax, {})}
        entry |= table["profiles"].get(token, {}) | dict(profile.entry.get("oai", {}))
        prefix, namespace, schema = (
            str(entry.get(key, "")) for key in ("prefix", "namespace", "schema")
        )
        if not (PREFIX.fullmatch(prefix) and namespace and schema) or prefix in formats:
            raise ProfileError(
                f"The table [oai] of the profile {token} needs a namespace, a schema, and a "
                "prefix that OAI-PMH allows and no other profile has."
            )
        formats[prefix] = MetadataFormat(prefix, namespace, schema, profile, syntax)
    return formats
