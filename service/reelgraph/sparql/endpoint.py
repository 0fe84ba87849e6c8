"""A catalogue's query processes, under the limits of its settings."""

import threading
from collections.abc import Hashable
from pathlib import Path

from reelgraph.catalogue.stores.watching import generations
from reelgraph.pool.jobs import Limits, Pool
from reelgraph.settings import Settings
from reelgraph.sparql.errors import TooLongError
from reelgraph.sparql.job import Answer, Query
from reelgraph.sparql.memory_copy import MemoryCopy
from reelgraph.sparql.partitions import PartitionCounter, Partitions
from reelgraph.sparql.submission import run_query


class Endpoint:
    """`directory` is that of the caller's `TripleStore`, which it keeps until the call returns."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        limits = Limits(
            timeout=settings.query_timeout,
            memory_mb=settings.query_memory_mb,
            processes=settings.query_processes,
            queue=settings.query_queue,
        )
        self._pool = Pool("query", limits)
        self._counter = PartitionCounter(settings)
        self._copy: MemoryCopy | None = None

    def ask(self, query: Query, directory: Path | None, base_iri: str) -> Answer:
        """The whole answer from this store, or a `ReelgraphError` that says why not."""
        if len(query.text) > self._settings.query_max_length:
            raise TooLongError.over(self._settings.query_max_length)
        return run_query(self._pool, self._settings, query, directory, base_iri)

    def partitions(self, directory: Path | None, version: Hashable) -> Partitions:
        return self._counter.result(directory, version)

    def copy_state(self, directory: Path | None) -> str:
        return self._copy.state(directory) if self._copy and directory else "off"

    def follow_writes(self) -> None:
        """From now until this process ends, copy and count each generation as it comes."""
        if self._settings.query_copy_mb:
            self._copy = MemoryCopy(self._pool, self._settings.query_copy_mb)
            threading.Thread(target=self._copy.keep, daemon=True).start()
        threading.Thread(target=self._follow, daemon=True).start()

    def close(self) -> None:
        self._pool.close()
        self._counter.close()

    def _follow(self) -> None:
        for current in generations(self._settings.data):
            if self._copy:
                self._copy.wanted = current
            if current:
                self._counter.begin(current.directory)
