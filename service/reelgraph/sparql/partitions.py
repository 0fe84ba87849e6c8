"""The counts for VoID's class and property partitions (https://www.w3.org/TR/void/)."""

import threading
import time
from collections.abc import Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import NamedNode, QueryResultsFormat, QuerySolutions, parse_query_results

from reelgraph.model.terms import Term
from reelgraph.pool.errors import BusyError
from reelgraph.pool.jobs import Limits, Pool, check_wanted
from reelgraph.settings import Settings
from reelgraph.sparql.job import Query
from reelgraph.sparql.submission import run_query

_ENTITIES = "SELECT ?class (COUNT(*) AS ?n) { ?s a ?class } GROUP BY ?class"
_TRIPLES = "SELECT ?class ?p (COUNT(*) AS ?n) { ?s a ?class ; ?p ?o } GROUP BY ?class ?p"
_TIMEOUT = 600.0
# The queries have no relative IRI.
_BASE = "http://reelgraph.invalid/"


class ClassPartition(NamedTuple):
    entities: int
    # By property.
    triples: dict[Term, int]


Partitions = dict[Term, ClassPartition]


class PartitionCounter:
    """Counts once for each version of the store, and keeps no visitor's query waiting."""

    def __init__(self, settings: Settings) -> None:
        self._patience = settings.query_timeout
        self._settings = replace(settings, query_timeout=_TIMEOUT)
        self._pool = Pool("query", Limits(_TIMEOUT, settings.query_memory_mb, 1, queue=0))
        self._thread = ThreadPoolExecutor(1, "partitions")
        self._lock = threading.Lock()
        self._counts: dict[Hashable, Future[Partitions]] = {}

    def begin(self, directory: Path | None, version: Hashable = None) -> Future[Partitions]:
        """`version` tells the states of an external store apart."""
        key = directory or version
        with self._lock:
            known = self._counts.get(key)
            if known and not (known.done() and (known.cancelled() or known.exception())):
                return known
            for earlier in self._counts.values():
                earlier.cancel()
            # A request that began before the last write may still ask for the one before.
            self._counts = dict(list(self._counts.items())[-1:])
            self._counts[key] = self._thread.submit(self._count, directory)
            return self._counts[key]

    def result(self, directory: Path | None, version: Hashable) -> Partitions:
        """Waits as long as a query may run. The count goes on after that."""
        count, deadline = self.begin(directory, version), time.monotonic() + self._patience
        while not count.done() and time.monotonic() < deadline:
            check_wanted("query")
            time.sleep(0.02)
        if not count.done() or count.cancelled():
            raise BusyError("The classes and properties are still being counted.")
        return count.result()

    def close(self) -> None:
        self._pool.close()

    def _count(self, directory: Path | None) -> Partitions:
        try:
            classes = {cls: ClassPartition(n, {}) for (cls,), n in self._rows(_ENTITIES, directory)}
            for (cls, predicate), n in self._rows(_TRIPLES, directory):
                # An external store may change between the two queries.
                with suppress(KeyError):
                    classes[cls].triples[predicate] = n
            return classes
        finally:
            self._pool.end_idle()

    def _rows(self, text: str, directory: Path | None) -> list[tuple[list[Term], int]]:
        answer = run_query(self._pool, self._settings, Query(text), directory, _BASE)
        table = parse_query_results(answer.body, QueryResultsFormat.JSON)
        assert isinstance(table, QuerySolutions)
        rows = [list(row) for row in table]
        return [
            (list(map(str, row[:-1])), int(row[-1].value))
            for row in rows
            if isinstance(row[0], NamedNode)
        ]
