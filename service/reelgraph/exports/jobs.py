"""What an export has to write, as read from the ledger."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from reelgraph.catalogue.contextual_entities import contextual_entities_of, description_of
from reelgraph.catalogue.descriptions import details_of, neighbourhood
from reelgraph.catalogue.reader import Entry, Ledger
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import FPR
from reelgraph.pool.spreading import in_batches
from reelgraph.profiles.registry import Profile
from reelgraph.views.rendering import delivers

# A batch ends at this many statements, so that a few rich records are spread over the cores too.
_BATCH = 2000


class Job(NamedTuple):
    """A record as it was delivered, and what is to be written of it: itself, its parts, or both."""

    whole: Record
    # Empty for an entity that is written only because others link to it.
    file: str
    # Each with its context.
    pieces: list[tuple[Record, Graph]]


def job_of(ledger: Ledger, entry: Entry, target: Profile) -> Job:
    """In any profile but its own, a record's parts are records too."""
    whole = ledger.record(entry)
    parts = ledger.parts(entry) if entry.profile != target.token else []
    records = [whole] if not parts or delivers(target, whole.kind) else []
    records += map(ledger.record, parts)
    if entry.profile in ("dpla", "sheet"):
        # They tell what the JSON called its fields, and the spreadsheet its columns.
        whole = replace(whole, findings=ledger.findings(entry))
    return Job(whole, entry.file, [(record, ledger.context(record)) for record in records])


def linked_jobs(ledger: Ledger, subjects: Iterable[Term], kinds: frozenset[str]) -> Iterator[Job]:
    """For films and agents that are known only from other records, or from another dataset."""
    # The films of one director would each read every record's description of that director.
    details, describe = lru_cache(details_of), lru_cache(description_of)
    for subject in subjects:
        resource = ledger.resource(subject)
        if resource is None or resource.kind not in kinds:
            continue
        around = terms.graph_of(neighbourhood(ledger.db, subject, details))
        # Its objects link to it, and not all of them need be in this export.
        own = [(p, o) for p, o in around.pop(subject, []) if not p.startswith(FPR)]
        record = Record(subject, resource.kind, resource.profile, {subject: own})
        if resource.entry:
            record = ledger.record(resource.entry)
        record.base_iri = ledger.base_iri
        described = record.graph.keys() | record.lifted.keys()
        context = {s: pairs for s, pairs in around.items() if s not in described}
        hub = record.hub_graph()
        added = contextual_entities_of(ledger.db, subject, hub, record.profile, describe)
        yield Job(record, "", [(record, context | added.graph)])


def batches(jobs: Iterable[Job]) -> Iterator[list[Job]]:
    return in_batches(jobs, lambda job: sum(map(len, job.whole.graph.values())), _BATCH)
