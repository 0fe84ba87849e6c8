"""The file that a profile's partners expect for one record, by `syntax` in `profile.toml`."""

from reelgraph.errors import ProfileError
from reelgraph.formats import registry
from reelgraph.formats.interface import SyntaxWriter
from reelgraph.formats.writers import RDF_WRITERS, RDFXML
from reelgraph.profiles.registry import Profile


def writer_of(profile: Profile) -> SyntaxWriter | None:
    name = profile.entry.get("syntax", RDFXML.syntax)
    return next((writer for writer in _writers() if writer.syntax == name), None)


def syntax_of(profile: Profile) -> SyntaxWriter:
    writer = writer_of(profile)
    if writer is None:
        names = ", ".join(known.syntax for known in _writers())
        raise ProfileError(f"The syntax of {profile.token} must be one of {names}.")
    return writer


def _writers() -> tuple[SyntaxWriter, ...]:
    return RDF_WRITERS + registry.writers()
