"""What an export has to write or a rating to rate, record by record."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from reelgraph.catalogue.reader import Entry, Ledger
from reelgraph.formats.registry import paths_need_findings
from reelgraph.model.records import Record
from reelgraph.model.terms import Term
from reelgraph.pool.spreading import in_batches
from reelgraph.profiles.registry import Profile
from reelgraph.spreadsheets.words import PROFILE as SHEET
from reelgraph.views.pieces import linked, with_context
from reelgraph.views.rendering import delivers
from reelgraph.views.view import Piece

# A batch ends at this many statements, so that a few rich records are spread over the cores too.
_BATCH = 2000


class Job(NamedTuple):
    """A record as it was delivered, and what is to be written of it: itself, its parts, or both."""

    whole: Record
    # Empty for an entity that is written only because others link to it.
    file: str
    pieces: list[Piece]


def job_of(ledger: Ledger, entry: Entry, target: Profile) -> Job:
    """In any profile but its own, a record's parts are records too."""
    whole = ledger.record(entry)
    parts = ledger.parts(entry) if entry.profile != target.token else []
    records = [whole] if not parts or delivers(target, whole.kind) else []
    records += map(ledger.record, parts)
    if entry.profile == SHEET or paths_need_findings(entry.profile):
        # They tell what the file called its fields or columns.
        whole = replace(whole, findings=ledger.findings(entry))
    return Job(whole, entry.file, [with_context(ledger, record) for record in records])


def linked_jobs(ledger: Ledger, subjects: Iterable[Term], kinds: frozenset[str]) -> Iterator[Job]:
    """For films and agents that are known only from other records, or from another dataset."""
    # The films of one director would each read every record's description of that director.
    ledger = ledger.remembering()
    for resource in map(ledger.resource, subjects):
        if resource and resource.kind in kinds:
            piece = linked(ledger, resource)
            yield Job(piece.record, "", [piece])


def batches(jobs: Iterable[Job]) -> Iterator[list[Job]]:
    return in_batches(jobs, lambda job: sum(map(len, job.whole.graph.values())), _BATCH)
