"""Rating files, or a dataset of the catalogue."""

import random
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace

from reelgraph.catalogue.reader import Catalogue, Ledger
from reelgraph.errors import InputError, UsageError
from reelgraph.ingest.delivery import Delivery, Progress
from reelgraph.ingest.pipeline import DEFAULT_DATASET, Outcome
from reelgraph.ingest.scratch import scratch_ledger
from reelgraph.model import terms
from reelgraph.model.records import Deletion, Record, Source
from reelgraph.model.repairs import fault
from reelgraph.pool.collector import collected_rarely
from reelgraph.pool.spool import Spool
from reelgraph.pool.spreading import cores
from reelgraph.profiles.registry import registry
from reelgraph.rating import summaries
from reelgraph.rating.report import QualityReport, Rated
from reelgraph.rating.tiers import EDM, rate
from reelgraph.settings import Settings
from reelgraph.views.jobs import Job, batches, job_of
from reelgraph.views.pieces import delivered, with_context
from reelgraph.views.workers import by_job

# The most objects that are rated for a page.
SAMPLE = 500


class _DeliveryWithVersions(Delivery):
    """Keeps what the ledger does not: paths, the files' identifiers, superseded versions."""

    def __init__(self) -> None:
        super().__init__()
        self.spellings: dict[str, str] = {}
        self.paths: dict[str, str] = {}
        # One for each of the conflicts.
        self.superseded: list[Record] = []

    def take(
        self, outcomes: Iterable[Outcome], progress: Progress | None = None
    ) -> Iterator[Record | Deletion]:
        versions: Spool[Record] = Spool()
        for item in super().take(outcomes, progress):
            if isinstance(item, Record):
                if len(self.conflicts) > len(self.superseded):
                    self.superseded.append(versions[item.subject])
                versions[item.subject] = _bare(item)
                self.paths |= {record.iri: item.file for record in (item, *item.parts)}
                if item.identifier:
                    self.spellings[item.iri] = item.identifier
            yield item


@collected_rarely()
def rate_sources(
    settings: Settings,
    sources: Iterable[Source | InputError],
    *,
    profile: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    progress: Progress | None = None,
) -> QualityReport:
    delivery = _DeliveryWithVersions()
    with scratch_ledger(
        settings, sources, delivery, DEFAULT_DATASET, profile, encoding, columns, progress
    ) as ledger:
        report = rate_ledger(settings, ledger, None, processes=cores(), progress=progress)
        report.rated = [r._replace(source=delivery.paths[r.record]) for r in report.rated]
        for whole, (_, loser, winner) in zip(delivery.superseded, delivery.conflicts, strict=True):
            objects = [record for record in (whole, *whole.parts) if record.kind == "object"]
            ratings = rate(settings, EDM, [with_context(ledger, r) for r in objects])
            by = terms.literal(winner.rpartition("/")[2])
            for record, rating in zip(objects, ratings, strict=True):
                rating.reasons.append(fault("superseded", record.subject, "", by))
                report.add(Rated(record.iri, "", loser, rating, is_superseded=True))
    report.delivery = delivery
    report.rated = [
        r._replace(identifier=delivery.spellings.get(r.record, "")) for r in report.rated
    ]
    return report


@collected_rarely()
def rate_dataset(
    settings: Settings, dataset: str, progress: Progress | None = None
) -> QualityReport:
    """Also keeps a summary for the dataset's page, where the data directory can be written."""
    catalogue = Catalogue(settings.data, settings, with_index=False)
    with closing(catalogue), catalogue.snapshot() as now:
        names = [found["name"] for found in now.datasets()]
        if dataset not in names:
            raise UsageError(f"There is no dataset {dataset!r}. There is: {', '.join(names)}.")
        report = rate_ledger(settings, now, dataset, processes=cores(), progress=progress)
        summaries.keep(settings, now, dataset, report.summary())
    return report


def rate_sample(settings: Settings, dataset: str) -> summaries.Summary:
    catalogue = Catalogue(settings.data, settings, with_index=False)
    with closing(catalogue), catalogue.snapshot() as now:
        return rate_ledger(settings, now, dataset, most=SAMPLE).summary()


def rate_ledger(
    settings: Settings,
    ledger: Ledger,
    dataset: str | None,
    *,
    most: int | None = None,
    processes: int = 1,
    progress: Progress | None = None,
) -> QualityReport:
    """Of more than `most` objects, a sample of that size. The same objects give the same sample."""
    report = QualityReport()
    if most and len(ids := ledger.object_ids(dataset)) > most:
        report.sample_of = len(ids)
        jobs = _sampled(ledger, sorted(random.Random(0).sample(ids, most)))
    else:
        jobs = _objects(settings, ledger, dataset, report)
    with closing(by_job(rate, settings, EDM, batches(jobs), processes)) as done:
        for job, ratings in done:
            for (record, _), rating in zip(job.pieces, ratings, strict=True):
                report.add(Rated(record.iri, "", job.file, rating))
            if progress:
                progress(len(report.rated))
    return report


def _objects(
    settings: Settings, ledger: Ledger, dataset: str | None, report: QualityReport
) -> Iterator[Job]:
    profile = registry(settings.profile_dirs)[EDM]
    for entry in ledger.entries(dataset):
        if entry.kind == "object" or ledger.parts(entry):
            job = job_of(ledger, entry, profile)
            yield job._replace(pieces=[p for p in job.pieces if p.record.kind == "object"])
        else:
            iri = terms.text(entry.subject)
            report.not_rated.append({"record": iri, "source": entry.file, "kind": entry.kind})


def _sampled(ledger: Ledger, ids: list[int]) -> Iterator[Job]:
    for entry in map(ledger.entry, ids):
        piece = delivered(ledger, entry)
        file = ledger.entry(entry.parent).file if entry.parent else entry.file
        yield Job(piece.record, file, [piece])


def _bare(record: Record) -> Record:
    """Without what ties it to its file."""
    parts = list(map(_bare, record.parts))
    return replace(
        record, source=None, locate=None, findings=[], parts=parts, dataset=DEFAULT_DATASET
    )
