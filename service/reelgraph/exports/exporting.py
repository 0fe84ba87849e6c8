"""Writing a delivery: `records/` with one file a record, and `report.json`."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, closing
from pathlib import Path

from reelgraph.catalogue.reader import Catalogue, Ledger
from reelgraph.errors import InputError, UsageError
from reelgraph.exports.files import file_stem, files_for
from reelgraph.exports.folder import staged
from reelgraph.exports.loss.accounting import LossAccount
from reelgraph.exports.needs import in_its_row
from reelgraph.exports.report import ExportReport
from reelgraph.ingest.delivery import Delivery, Progress
from reelgraph.ingest.pipeline import DEFAULT_DATASET
from reelgraph.ingest.scratch import scratch_ledger
from reelgraph.model import terms
from reelgraph.model.records import Finding, Source
from reelgraph.model.repairs import fault
from reelgraph.model.terms import Term
from reelgraph.pool.collector import collected_rarely
from reelgraph.pool.spreading import cores
from reelgraph.profiles.registry import registry
from reelgraph.profiles.syntaxes import syntax_of
from reelgraph.settings import Settings
from reelgraph.spreadsheets.words import PROFILE as SHEET
from reelgraph.views.jobs import Job, batches, job_of, linked_jobs
from reelgraph.views.rendering import Rendering
from reelgraph.views.replacements import replacements_of, with_replacements
from reelgraph.views.workers import rendered


@collected_rarely()
def export_catalogue(
    settings: Settings,
    token: str,
    out: Path,
    *,
    dataset: str | None = None,
    language: str = "en",
    progress: Progress | None = None,
    on_wait: Callable[[], None] | None = None,
) -> ExportReport:
    exporter = _Exporter(settings, ExportReport(token, language), cores())
    with closing(Catalogue(settings.data)) as catalogue, catalogue.snapshot() as snapshot:
        names = [found["name"] for found in snapshot.datasets()]
        if dataset is not None and dataset not in names:
            raise UsageError(f"There is no dataset {dataset!r}. There is: {', '.join(names)}.")
        return exporter.write(snapshot, dataset, staged(out, on_wait), progress)


@collected_rarely()
def convert_sources(
    settings: Settings,
    sources: Iterable[Source | InputError],
    token: str,
    out: Path,
    *,
    dataset: str = DEFAULT_DATASET,
    profile: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    language: str = "en",
    progress: Progress | None = None,
    on_wait: Callable[[], None] | None = None,
    processes: int | None = None,
    on_loaded: Callable[[Ledger], None] | None = None,
) -> ExportReport:
    """A load into a scratch ledger and an export from it, so that both ways give the same."""
    delivery = Delivery()
    processes = processes or cores()
    exporter = _Exporter(settings, ExportReport(token, language, delivery), processes)
    with scratch_ledger(
        settings, sources, delivery, dataset, profile, encoding, columns, progress, processes
    ) as ledger:
        if on_loaded:
            on_loaded(ledger)
        for iri, loser, winner in delivery.conflicts:
            by = terms.literal(winner.rpartition("/")[2])
            exporter.leave_out(iri, loser, [fault("superseded", terms.iri(iri), "", by)])
        return exporter.write(ledger, None, staged(out, on_wait), progress)


class _Exporter:
    def __init__(self, settings: Settings, report: ExportReport, processes: int) -> None:
        self.settings = settings
        self.processes = processes
        profiles = registry(settings.profile_dirs)
        self.profile = profiles.for_output(report.profile)
        self.syntax = syntax_of(self.profile)
        self.report = report
        self.replacements = replacements_of(settings)
        # So that one which matches nothing is reported too.
        report.replaced.update(dict.fromkeys(self.replacements, 0))
        self.files = files_for(self.profile)
        self.account = LossAccount(profiles, self.profile, report.loss)
        self.refused: set[Term] = set()
        # The files that the report names and that are still to be written.
        self.listed: set[Term] = set()

    def write(
        self,
        ledger: Ledger,
        dataset: str | None,
        staging: AbstractContextManager[Path],
        progress: Progress | None,
    ) -> ExportReport:
        with staging as folder:
            jobs = (job_of(ledger, entry, self.profile) for entry in ledger.entries(dataset))
            self._write_jobs(jobs, folder, progress)
            while wanted := self.files.wanted():
                subjects = (subject for subject in wanted if subject not in self.refused)
                linked = linked_jobs(ledger, subjects, self.profile.apart)
                self._write_jobs(linked, folder, progress)
            self._write_files(folder, is_last=True)
            self.account.close(self.processes)
            self.report.write(folder / "report.json")
        return self.report

    def leave_out(self, iri: str, source: str, reasons: list[Finding]) -> None:
        self.report.left_out.append(self._explained(iri, source, reasons))

    def _explained(self, iri: str, source: str, reasons: list[Finding]) -> dict[str, object]:
        listed = [reason.as_json(self.report.language) for reason in reasons]
        return {"record": iri, "source": source, "reasons": listed}

    def _write_jobs(self, jobs: Iterable[Job], folder: Path, progress: Progress | None) -> None:
        done = rendered(self.settings, self.profile.token, batches(jobs), self.processes)
        with closing(done):
            for job, renderings in done:
                self._take(job, renderings)
                self._write_files(folder, is_last=False)
                if progress:
                    progress(len(self.report.exported) + len(self.report.left_out))

    def _take(self, job: Job, renderings: list[Rendering]) -> None:
        views = []
        for (record, _), rendering in zip(job.pieces, renderings, strict=True):
            if not rendering.reasons:
                holder = self.files.add(rendering.statements, record.subject)
                self.listed.add(holder)
                views.append((holder, rendering.statements))
                self.report.add_written(record.iri, job.file, self._name(holder), rendering)
            elif job.file:
                self.refused.add(record.subject)
                reasons = rendering.reasons
                if record.profile == SHEET:
                    reasons = [in_its_row(reason, job.whole) for reason in reasons]
                    self.report.needs.add(reasons)
                self.leave_out(record.iri, job.file, reasons)
            else:
                self.report.not_added.append(self._explained(record.iri, "", rendering.reasons))
        if job.file:
            self.account.add_record(with_replacements(job.whole, {}, self.replacements)[0], views)

    def _write_files(self, folder: Path, *, is_last: bool) -> None:
        for subject, statements, unlinked in self.files.finished(is_last=is_last):
            name = self._name(subject)
            (folder / name).write_bytes(self.syntax.write(self.profile, statements, subject))
            if subject not in self.listed:
                # It is known by name alone, from a relation.
                self.report.add_written(terms.text(subject), "", name, Rendering())
            self.listed.discard(subject)
            for target in unlinked:
                self.report.unlinked.append({"file": name, "target": terms.text(target)})
            self.account.add_file(subject, statements)

    def _name(self, subject: Term) -> str:
        return f"records/{file_stem(terms.text(subject))}.{self.syntax.extension}"
