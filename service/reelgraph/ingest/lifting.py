"""The last steps of reading, which take many records at a time: the lift, and the shapes."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from reelgraph.ingest.parts import parts_of
from reelgraph.ingest.shapes_input import judged_part
from reelgraph.model.decisions import DECISION
from reelgraph.model.records import Finding, Record
from reelgraph.model.repairs import fault, judged_by
from reelgraph.model.vocabulary import kind_of
from reelgraph.profiles.lift import lift
from reelgraph.profiles.registry import Profile, Registry
from reelgraph.profiles.validation import check_many

Other = TypeVar("Other")

_RECORDS = 256
# Records keep their files alive, and those from an archive are in memory.
_SOURCE_BYTES = 64 << 20

_Checks = list[tuple[list[Record], Future[list[list[Finding]]]]]


def lifted_and_validated(
    items: Iterable[Record | Other], profiles: Registry
) -> Iterator[Record | Other]:
    """In their order. The SHACL engine works on the next batch while the caller takes this one."""
    with ThreadPoolExecutor(1) as checker:
        waiting: list[Record | Other] = []
        checks: _Checks = []
        for batch in _batches(items):
            started: _Checks = []
            for token, records in _by_profile(batch).items():
                _lift(profiles[token], records)
                graphs = [judged_part(record.graph, record.findings) for record in records]
                started.append((records, checker.submit(check_many, profiles[token], graphs)))
            _collect(checks)
            yield from waiting
            waiting, checks = batch, started
        _collect(checks)
        yield from waiting


def _batches(items: Iterable[Record | Other]) -> Iterator[list[Record | Other]]:
    batch: list[Record | Other] = []
    source, size = None, 0
    for item in items:
        batch.append(item)
        if isinstance(item, Record) and item.source and item.source is not source:
            source = item.source
            size += source.size
        if len(batch) >= _RECORDS or size > _SOURCE_BYTES:
            yield batch
            batch, size = [], 0
    yield batch


def _by_profile(batch: Iterable[object]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for item in batch:
        if isinstance(item, Record) and item.kind != DECISION:
            groups.setdefault(item.profile, []).append(item)
    return groups


def _lift(profile: Profile, records: list[Record]) -> None:
    lift(profile, records)
    for record in records:
        subject = record.subject
        record.kind = kind_of(record.graph.get(subject, []) + record.lifted.get(subject, []))
        if record.kind in ("other", "webresource") and record.kind not in profile.kinds:
            record.findings.append(fault("not-a-record", subject))
        if record.findings:
            record.findings = judged_by(profile.token, record.findings)
        if record.lifted:
            record.parts = parts_of(record)


def _collect(checks: _Checks) -> None:
    for records, future in checks:
        for record, findings in zip(records, future.result(), strict=True):
            record.findings += findings
            if record.locate:
                record.locate(record)
                record.locate = None
