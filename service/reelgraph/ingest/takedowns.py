"""The files that still hold a removed record: they are not served, and `erase` deletes them."""

from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import Any

from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.writer import writing
from reelgraph.errors import InputError
from reelgraph.ingest import format_1
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model.records import Record
from reelgraph.profiles.registry import Registry, registry
from reelgraph.settings import Settings
from reelgraph.spreadsheets.columns import stored_form


class Takedowns:
    """Format 1 did not note a file's records, so until a rebuild such a file is read to find out.

    One that is larger than `largest_read` is taken to hold a removed record.
    """

    def __init__(self, ledger: Ledger, profiles: Registry, largest_read: float = inf) -> None:
        self._ledger = ledger
        self._profiles = profiles
        self._largest_read = largest_read

    def concern(self, sha256: str, *, or_replaced: bool = False) -> bool:
        """Whether every dataset that takes records from a file has removed one of them."""
        sources = self._ledger.sources
        for dataset in sources.datasets_using(sha256):
            if or_replaced and sources.holds_replaced(sha256, dataset):
                continue
            known = sources.holds_removed(sha256, dataset)
            if not (self._shows_removed(sha256, dataset) if known is None else known):
                return False
        return True

    @cached_property
    def _datasets(self) -> set[str]:
        return self._ledger.history.datasets_with_removals()

    def _shows_removed(self, sha256: str, dataset: str) -> bool:
        ledger, sources, history = self._ledger, self._ledger.sources, self._ledger.history
        if dataset not in self._datasets:
            return False
        if (sources.size_of(sha256) or 0) > self._largest_read:
            return True
        first = sources.delivered_records(sha256)[0]
        encoding = format_1.encoding_of(ledger, first)
        pipeline = Pipeline(self._profiles, ledger.base_iri, dataset, fallback_encoding=encoding)
        return any(
            isinstance(outcome, InputError)
            or (isinstance(outcome, Record) and not history.is_live(outcome.subject, dataset))
            for outcome in pipeline.read([sources.unpacked(sha256, first.file)])
        )


def erase_removed(settings: Settings, waiting: Callable[[], None] | None = None) -> dict[str, Any]:
    """Safe to repeat, and a repeat completes one that was stopped."""
    profiles = registry(settings.profile_dirs)
    with writing(settings.data, None, waiting, settings) as writer:
        ledger, erasure = writer.ledger(), writer.erasure()
        files = list(filter(Takedowns(ledger, profiles).concern, ledger.sources.digests()))
        records = erasure.drop_files(files)
        writer.restate_column_tables(stored_form)
        writer.commit_erasure()
        erasure.clear_disk()
    return {"files": len(files), "records_without_file": records}
