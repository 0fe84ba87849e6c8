"""Records as the XML of a metadata format. It reads no ledger, so any process can do it."""

from typing import NamedTuple

from reelgraph.errors import UsageError
from reelgraph.model.records import Finding, Record
from reelgraph.model.terms import Graph, Term
from reelgraph.oai.formats import MetadataFormat, metadata_formats
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from reelgraph.views.rendering import Rendering, defaults_of, render_many
from reelgraph.views.replacements import replacements_of
from reelgraph.views.text_language import text_languages_of


class Metadata(NamedTuple):
    """A record's XML, or the reasons why it has none."""

    xml: str
    reasons: list[str]


def metadata_of(
    settings: Settings, prefix: str, pieces: list[tuple[Record, Graph]]
) -> list[Metadata]:
    """Of each record, which comes with its context."""
    format = metadata_formats(registry(settings.profile_dirs))[prefix]
    stated = defaults_of(settings), replacements_of(settings), text_languages_of(settings)
    renderings = render_many(format.profile, pieces, *stated)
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
