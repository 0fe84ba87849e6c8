"""Reading the ledger's files again, so that its records become what a load would make today.

A file may hold records that were removed or replaced since, so only those that still come from it
are taken. A record that today's reading does not find keeps its IRI and its own statements.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from reelgraph.catalogue.sources import Delivered, ReadingOptions
from reelgraph.catalogue.writer import Writer
from reelgraph.errors import InputError, UsageError
from reelgraph.ingest import format_1
from reelgraph.ingest.base_move import BaseMove
from reelgraph.ingest.delivery import Progress
from reelgraph.ingest.lifting import lifted_and_validated
from reelgraph.ingest.locating import locate_as_before
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model.decisions import NO_PROFILE, Decision, decision_in
from reelgraph.model.records import Finding, Record, Source
from reelgraph.model.terms import Term
from reelgraph.pool.spreading import cores
from reelgraph.profiles.registry import Registry

# It comes from the delivery as a whole, which is not there to be read again.
_CONFLICT = "conflicting-duplicate"

# A file's digest and name, and the records that come from it.
_Files = dict[tuple[str, str], dict[Term, Delivered]]


@dataclass
class RereadingCounts:
    # Records that only today's reading finds: those taken, and those that may be old ones.
    added: int = 0
    not_added: int = 0
    not_reread: int = 0
    moved: int = 0


class Rereading:
    def __init__(
        self, writer: Writer, profiles: Registry, move: BaseMove, progress: Progress | None
    ) -> None:
        self._writer = writer
        self._ledger = writer.ledger()
        self._profiles = profiles
        self._move = move
        self._progress = progress
        self._removed = self._ledger.history.removed_records()
        # The removed records that no file has shown yet.
        self._unseen = dict(self._removed)
        self._done: set[int] = set()
        self._new: list[tuple[str, Record, ReadingOptions]] = []
        self._passed_over: list[tuple[str, str, Term]] = []
        self._versions: list[tuple[str, str, Term, bytes]] = []
        self._counts = RereadingCounts()

    def run(self) -> RereadingCounts:
        delivered = format_1.with_options(self._ledger, self._ledger.sources.delivered_records())
        loads: dict[tuple[str, ReadingOptions], _Files] = {}
        for old in delivered:
            if old.sha256 and old.options and old.profile in self._profiles:
                files = loads.setdefault((old.dataset, old.options), {})
                files.setdefault((old.sha256, old.file), {})[old.subject] = old
        for (dataset, options), files in loads.items():
            self._read(dataset, options, files)
        self._keep_decisions([old for old in delivered if old.profile == NO_PROFILE])
        missed = [old for old in delivered if old.id not in self._done]
        self._counts.not_reread = len(missed)
        self._lift_again(missed)
        self._add_new({old.dataset for old in missed if old.sha256})
        for passed_over in dict.fromkeys(self._passed_over):
            self._writer.note_passed_over(*passed_over)
        for version in self._versions:
            self._writer.note_version(*version)
        return self._counts

    def _read(self, dataset: str, options: ReadingOptions, files: _Files) -> None:
        history = self._ledger.history
        earlier = self._ledger.sources.is_of_earlier_release(dataset)
        pipeline = Pipeline(self._profiles, self._move.new, dataset, *options, earlier)
        keys = {_path(*key): key for key in files}
        for record in pipeline.read(self._files(files), cores()):
            if isinstance(record, InputError):
                self._passed_over.append((dataset, record.file, ""))
            if not isinstance(record, Record) or not record.source:
                continue
            before = self._move.undone(record.subject, dataset)
            sha256, name = keys[record.source.name]
            expected = files[sha256, name]
            if old := expected.get(record.subject) or expected.get(before):
                # This release may cut a list down otherwise, and takedowns go by the kept extract.
                record.source = record.source if record.source.sha256 == sha256 else _kept_file(old)
                record.findings += [
                    conflict._replace(line=record.line, identifier=record.identifier)
                    for conflict in self._findings(old, conflicts=True)
                ]
                self._put(old, record)
                continue
            self._passed_over.append((dataset, record.source.name, record.subject))
            self._versions.append((sha256, dataset, record.subject, record.digest))
            names = {record.subject, before}
            for name in names:
                self._unseen.pop((dataset, name), None)
            if not any(history.was_ever_a_record(name, dataset) for name in names):
                self._new.append((dataset, record, options))

    def _files(self, files: _Files) -> Iterator[Source]:
        for sha256, name in files:
            try:
                source = self._ledger.sources.unpacked(sha256, _path(sha256, name))
            except zlib.error:
                continue
            if source.sha256 == sha256:
                yield source

    def _keep_decisions(self, delivered: list[Delivered]) -> None:
        """Their sheets are not read again, since those name the IRIs as they were before a move."""
        datasets = self._ledger.history.dataset_names()
        for old in delivered:
            stored = self._ledger.record(self._ledger.entry(old.id))
            one, other, is_same = decision_in(stored.graph[old.subject])
            one, other = (self._move.in_any(side, datasets) for side in (one, other))
            record = Decision(one, other, is_same).record(self._move.new, old.dataset)
            record.source = _kept_file(old)
            self._put(old, record)

    def _lift_again(self, missed: list[Delivered]) -> None:
        """A record of a profile that is not installed now stays as it is."""
        known = [old for old in missed if old.profile in self._profiles]
        if self._move.is_one and (
            others := {o.profile for o in missed} - {o.profile for o in known}
        ):
            raise UsageError(
                f"The base cannot move without the profile {min(others)!r}, which some records "
                "have. Add its folder to the setting profile_dirs. Nothing was changed."
            )
        records = lifted_and_validated(map(self._as_stored, known), self._profiles)
        for old, record in zip(known, records, strict=True):
            findings = record.findings + self._findings(old, conflicts=True)
            record.findings = list(dict.fromkeys(findings))
            self._put(old, record)

    def _as_stored(self, old: Delivered) -> Record:
        source = _kept_file(old)
        graph = self._move.graph(self._ledger.record(self._ledger.entry(old.id)).graph, old.dataset)
        earlier = self._findings(old, conflicts=False)
        subject = self._move.term(old.subject, old.dataset)
        record = Record(subject, "", old.profile, graph, source=source, base_iri=self._move.new)
        record.findings = [finding for finding in earlier if not finding.rule.component]
        record.locate = partial(locate_as_before, earlier=earlier)
        return record

    def _findings(self, old: Delivered, *, conflicts: bool) -> list[Finding]:
        found = self._ledger.findings(self._ledger.entry(old.id))
        wanted = [finding for finding in found if (finding.rule.name == _CONFLICT) == conflicts]
        return [self._move.finding(finding, old.dataset) for finding in wanted]

    def _put(self, old: Delivered, record: Record) -> None:
        writer, dataset, is_first = self._writer, old.dataset, old.id not in self._done
        is_renamed = is_first and record.subject != old.subject
        if is_renamed and writer.find(dataset, subject=record.subject):
            raise UsageError(
                f"{old.subject[1:-1]} cannot move to {record.iri}, because the dataset "
                f"{dataset!r} has another record with that IRI. Nothing was changed."
            )
        if is_first and self._move.is_one:
            before = self._ledger.record(self._ledger.entry(old.id)).graph
            self._counts.moved += self._move.has_moved(before, record.graph, dataset)
        record.oai_identifier = old.oai_identifier
        record.parts = [p for p in record.parts if (dataset, p.subject) not in self._removed]
        writer.put(dataset, record, old.options or ReadingOptions())
        if is_renamed:
            writer.remove(old.id)
        self._done.add(old.id)
        if self._progress:
            self._progress(len(self._done))

    def _add_new(self, doubtful_datasets: set[str]) -> None:
        """Where an old record has not shown up, a new one may be that one under another IRI."""
        doubtful_files = {(dataset, file) for (dataset, _), file in self._unseen.items()}
        added, left = set(), set()
        for dataset, record, options in self._new:
            if (
                dataset in doubtful_datasets
                or (dataset, record.file.rpartition("/")[2]) in doubtful_files
                # Its repository may have deleted it on a page that the ledger does not have.
                or record.oai_identifier
                or self._ledger.is_gone(record.subject)
            ):
                left.add((dataset, record.subject))
            else:
                self._writer.put(dataset, record, options)
                added.add((dataset, record.subject))
        self._counts.added, self._counts.not_added = len(added), len(left)


def _kept_file(old: Delivered) -> Source | None:
    """The ledger has the file already, and knows it by its digest."""
    if not old.sha256:
        return None
    source = Source.from_bytes(_path(old.sha256, old.file), b"")
    source.sha256 = old.sha256
    return source


def _path(sha256: str, name: str) -> str:
    """Many files have one name, such as the first page of each harvest."""
    return f"{sha256}/{name}"
