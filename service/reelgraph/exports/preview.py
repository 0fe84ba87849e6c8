"""What a profile's views, or one query, make of records: Turtle, with the findings as comments."""

from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.catalogue.reader import Ledger
from reelgraph.formats.writers import FORMATS
from reelgraph.mapping.construct import MappingQuery, construct_step
from reelgraph.model import terms
from reelgraph.model.records import VIOLATION, Finding, Record
from reelgraph.model.repairs import fault
from reelgraph.model.terms import Statement
from reelgraph.profiles.lift import lift_input
from reelgraph.profiles.registry import Profile, registry
from reelgraph.profiles.validation import check
from reelgraph.settings import Settings
from reelgraph.translation import _
from reelgraph.views.amendments import amendments_of
from reelgraph.views.jobs import job_of
from reelgraph.views.rendering import delivers
from reelgraph.views.view import Piece, subject_first, view_of


class Preview(NamedTuple):
    record: Record
    file: str
    statements: list[Statement]
    # What reading found in the record, and what the target's shapes find in the statements.
    read: list[Finding]
    written: list[Finding]

    @property
    def ok(self) -> bool:
        return all(finding.severity != VIOLATION for finding in self.written)

    def as_turtle(self, language: str) -> str:
        lines = [f"{self.record.iri} ({self.file})"]
        for heading, findings in ((_("Input"), self.read), (_("Output"), self.written)):
            for finding in findings:
                row = finding.as_json(language)
                state = _("repaired") if finding.repaired else finding.severity
                place = (str(row[key]) for key in ("focus", "property", "value") if row[key])
                lines += [f"{heading}, {state}: {row['message']}", f"    {' '.join(place)}"]
        if not self.statements:
            lines.append(_("No statement was made."))
        comments = "".join(f"# {' '.join(line.splitlines())}\n" for line in lines)
        body = FORMATS["ttl"].write(self.statements).decode() if self.statements else ""
        return comments + body


def previews(
    settings: Settings, ledger: Ledger, target: Profile, query: MappingQuery | None
) -> Iterator[Preview]:
    profiles, amendments = registry(settings.profile_dirs), amendments_of(settings)
    for entry in ledger.entries():
        job, read = job_of(ledger, entry, target), ledger.findings(entry)
        lift = profiles[entry.profile].lift
        if query and (earlier := _before(query, lift)) is not None:
            ntriples = lift_input(profiles[entry.profile], job.whole)
            made = construct_step(earlier, query, ntriples, entry.subject)
            yield Preview(job.whole, job.file, subject_first(made, entry.subject), read, [])
            continue
        for piece in job.pieces:
            amended = amendments.applied(piece).piece
            made, written = _view(target, query, amended)
            yield Preview(amended.record, job.file, made, read, written)
            read = []


def _view(
    target: Profile, query: MappingQuery | None, piece: Piece
) -> tuple[list[Statement], list[Finding]]:
    view, kind = view_of(target, piece), piece.record.kind
    if query:
        earlier = _before(query, view.queries)
        steps = view.queries if earlier is None else earlier
        made = construct_step(steps, query, view.ntriples, view.subject)
        return subject_first(made, view.subject), []
    if not delivers(target, kind):
        return [], [fault("no-such-record", view.subject, "", terms.literal(kind))]
    made = view.statements()
    return made, check(target, terms.to_ntriples(made))


def _before(
    query: MappingQuery, queries: tuple[MappingQuery, ...]
) -> tuple[MappingQuery, ...] | None:
    """The queries that run before it, if it has the name of one in the list.

    Of two with that name, it stands for the one in a folder named like its own, else for the last:
    a profile's own come after those that the profiles share.
    """
    named = [n for n, listed in enumerate(queries) if listed.path.name == query.path.name]
    folder = query.path.resolve().parent.name
    beside = [n for n in named if queries[n].path.resolve().parent.name == folder]
    return queries[: (beside or named)[-1]] if named else None
