"""One record as a delivery in a profile, or the reasons why it cannot be one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reelgraph.model import terms
from reelgraph.model.records import VIOLATION, WARNING, Finding
from reelgraph.model.repairs import fault
from reelgraph.model.terms import Statement
from reelgraph.profiles.registry import Profile
from reelgraph.profiles.validation import check_many
from reelgraph.views.amendments import NO_AMENDMENTS, Amendments
from reelgraph.views.replacements import Replaced
from reelgraph.views.view import Piece, statements_of, view_of


@dataclass
class Rendering:
    statements: list[Statement] = field(default_factory=list)
    # Why the record cannot conform. With any of these, it is left out.
    reasons: list[Finding] = field(default_factory=list)
    # What the target's rules advise against in a record that is written all the same.
    warnings: list[Finding] = field(default_factory=list)
    # The statements that configured defaults added.
    filled: list[Statement] = field(default_factory=list)
    replaced: list[Replaced] = field(default_factory=list)
    # The written texts that got the configured language.
    tagged: list[Statement] = field(default_factory=list)


def delivers(profile: Profile, kind: str) -> bool:
    """Whether the profile has records of this kind."""
    return kind in profile.entry["views"].get("delivers", profile.kinds)


def render_many(
    profile: Profile,
    pieces: Sequence[Piece],
    amendments: Amendments = NO_AMENDMENTS,
    *,
    is_checked: bool = True,
) -> list[Rendering]:
    amended = list(map(amendments.applied, pieces))
    records = [one.piece.record for one in amended]
    renderings = [Rendering(filled=one.filled, replaced=one.replaced) for one in amended]
    wanted = [n for n, record in enumerate(records) if delivers(profile, record.kind)]
    views = statements_of([view_of(profile, amended[n].piece) for n in wanted])
    checked: list[list[Finding]] = [[] for _ in views]
    if is_checked:
        checked = check_many(profile, [terms.graph_of(view) for view in views])
    for n, view, findings in zip(wanted, views, checked, strict=True):
        renderings[n].statements = view
        if texts := amended[n].tagged:
            written = {o for _, _, o in view}
            renderings[n].tagged = [text for text in texts if text[2] in written]
        renderings[n].reasons = [f for f in findings if f.severity == VIOLATION]
        renderings[n].warnings = [f for f in findings if f.severity == WARNING]
    for record, rendering in zip(records, renderings, strict=True):
        if not rendering.statements:
            kind = "" if delivers(profile, record.kind) else terms.literal(record.kind)
            reason = fault("no-such-record", record.subject, "", kind)
            rendering.reasons = [reason, *record.violations]
    return renderings
