"""The files that still hold a removed record: they are not served, and `erase` deletes them."""

from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import Any

from reelgraph.catalogue import sources
from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.upkeep import erasure, history
from reelgraph.catalogue.writer import writing
from reelgraph.errors import InputError
from reelgraph.ingest import format_1
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model.records import Record
from reelgraph.profiles.registry import Registry, registry
from reelgraph.settings import Settings


class Takedowns:
    """Format 1 did not note a file's records, so until a rebuild such a file is read to find out.

    One that is larger than `largest_read` is taken to hold a removed record.
    """

    def __init__(self, ledger: Ledger, profiles: Registry, largest_read: float = inf) -> None:
        self._ledger = ledger
        self._profiles = profiles
        self._largest_read = largest_read

    def concern(self, sha256: str) -> bool:
        """Whether every dataset that takes records from a file has removed one of them."""
        db = self._ledger.db
        for dataset in sources.datasets_using(db, sha256):
            known = sources.holds_removed(db, sha256, dataset)
            if not (self._shows_removed(sha256, dataset) if known is None else known):
                return False
        return True

    @cached_property
    def _datasets(self) -> set[str]:
        return history.datasets_with_removals(self._ledger.db)

    def _shows_removed(self, sha256: str, dataset: str) -> bool:
        ledger, db = self._ledger, self._ledger.db
        if dataset not in self._datasets:
            return False
        if (ledger.source_size(sha256) or 0) > self._largest_read:
            return True
        first = sources.delivered_records(db, sha256)[0]
        encoding = format_1.encoding_of(ledger, first)
        pipeline = Pipeline(self._profiles, ledger.base_iri, dataset, fallback_encoding=encoding)
        return any(
            isinstance(outcome, InputError)
            or (isinstance(outcome, Record) and not history.is_live(db, outcome.subject, dataset))
            for outcome in pipeline.read([sources.unpacked(db, sha256, first.file)])
        )


def erase_removed(settings: Settings, waiting: Callable[[], None] | None = None) -> dict[str, Any]:
    """Safe to repeat, and a repeat completes one that was stopped."""
    profiles = registry(settings.profile_dirs)
    with writing(settings.data, None, waiting, settings) as writer:
        takedowns = Takedowns(Ledger(writer.db), profiles)
        files = list(filter(takedowns.concern, sources.digests(writer.db)))
        records = erasure.drop_files(writer.db, files)
        writer.commit_erasure()
        erasure.clear_disk(writer.db, settings.data)
    return {"files": len(files), "records_without_file": records}
