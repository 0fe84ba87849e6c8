"""The file that a profile's partners expect for one record, by `syntax` in `profile.toml`."""

from collections.abc import Callable
from typing import NamedTuple

from reelgraph.errors import ProfileError
from reelgraph.formats.efg.writer import write_efg
from reelgraph.formats.oai_dc.writer import write_oai_dc
from reelgraph.formats.rdfxml_writer import write_rdfxml
from reelgraph.formats.writers import FORMATS
from reelgraph.model.terms import Statement, Term
from reelgraph.profiles.registry import Profile


class Syntax(NamedTuple):
    extension: str
    media_type: str
    # From the profile, its view, and the record's subject.
    write: Callable[[Profile, list[Statement], Term], bytes]
    is_rdf: bool = True


def _rdf(extension: str) -> Syntax:
    found = FORMATS[extension]
    return Syntax(extension, found.media_type, lambda _, statements, __: found.write(statements))


SYNTAXES = {
    "rdfxml": Syntax(
        "xml",
        FORMATS["rdf"].media_type,
        lambda profile, statements, _: write_rdfxml(
            statements, profile.layout, profile=profile.token
        ),
    ),
    "jsonld": _rdf("jsonld"),
    "turtle": _rdf("ttl"),
    "efg": Syntax(
        "xml",
        "application/xml",
        lambda _, statements, subject: write_efg(statements, subject),
        is_rdf=False,
    ),
    "oai_dc": Syntax(
        "xml",
        "application/xml",
        lambda _, statements, subject: write_oai_dc(statements, subject),
        is_rdf=False,
    ),
}


def syntax_of(profile: Profile) -> Syntax:
    name = profile.entry.get("syntax", "rdfxml")
    if name not in SYNTAXES:
        raise ProfileError(f"The syntax of {profile.token} must be one of {', '.join(SYNTAXES)}.")
    return SYNTAXES[name]
