"""Records as the XML of a metadata format. It reads no ledger, so any process can do it."""

from typing import NamedTuple

from reelgraph.errors import UsageError
from reelgraph.model.records import Finding
from reelgraph.model.terms import Term
from reelgraph.oai.formats import MetadataFormat, metadata_formats
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from reelgraph.views.amendments import amendments_of
from reelgraph.views.rendering import Rendering, render_many
from reelgraph.views.view import Piece


class Metadata(NamedTuple):
    """A record's XML, or the reasons why it has none."""

    xml: str
    reasons: list[str]


def metadata_of(settings: Settings, prefix: str, pieces: list[Piece]) -> list[Metadata]:
    format = metadata_formats(registry(settings.profile_dirs))[prefix]
    renderings = render_many(format.profile, pieces, amendments_of(settings))
    return [
        _written(format, record.subject, rendering)
        for (record, _), rendering in zip(pieces, renderings, strict=True)
    ]


def _written(format: MetadataFormat, subject: Term, rendering: Rendering) -> Metadata:
    if rendering.reasons:
        return Metadata("", list(dict.fromkeys(map(_reason, rendering.reasons))))
    try:
        return Metadata(format.write(rendering.statements, subject), [])
    except UsageError as error:
        return Metadata("", [str(error)])


def _reason(finding: Finding) -> str:
    return f"{finding.rule.en} ({finding.rule.name})"
