"""Spreading batches of work over the machine's cores."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from reelgraph.pool.collector import collected_rarely
from reelgraph.pool.errors import BusyError, CrashError
from reelgraph.pool.jobs import Limits, Pool

Batch = TypeVar("Batch")
Item = TypeVar("Item")
Result = TypeVar("Result")

# One process hands out the batches and takes the results, and cannot keep more than these busy.
_MOST = 6
# With fewer batches than this, starting processes gains nothing.
_FEWEST_BATCHES = 4
_NO_LIMIT = 10**7
# A smaller share is made sooner than it is handed over.
_SMALLEST_SHARE = 25

_kept: ContextVar[list[Pool] | None] = ContextVar("kept", default=None)


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST)


def helpers(name: str, processes: int) -> Pool:
    """A pool for the project's own work, which needs no limits."""
    return Pool(name, Limits(_NO_LIMIT, _NO_LIMIT, processes, queue=0), niceness=0)


def in_batches(
    items: Iterable[Item], size_of: Callable[[Item], int], full: int, most_items: int | None = None
) -> Iterator[list[Item]]:
    """A batch ends once its items' sizes come to `full`, or it has `most_items`."""
    batch, size = [], 0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= full or len(batch) == most_items:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def by_count(items: Iterable[Item], most: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    return iter(lambda: list(islice(remaining, most)), [])


@contextmanager
def keeping_helpers() -> Iterator[None]:
    """Within it, one `spread` after another uses the same processes, which take time to start."""
    pools: list[Pool] = []
    token = _kept.set(pools)
    try:
        yield
    finally:
        _kept.reset(token)
        for pool in pools:
            pool.close()


@contextmanager
def _pool_for(name: str, processes: int) -> Iterator[Pool]:
    kept = _kept.get()
    pool = kept.pop() if kept else helpers(name, processes)
    try:
        yield pool
    except BaseException:
        # At once, so that nobody waits for the batches under way.
        pool.close()
        raise
    if kept is None:
        pool.close()
    else:
        kept.append(pool)


def spread(
    name: str, work: Callable[[Batch], Result], batches: Iterable[Batch], processes: int
) -> Generator[tuple[Batch, Result], None, None]:
    """Each batch with what `work` makes of it, in their order. Only a few are held at a time.

    `work` has to be picklable. `name` is what an error calls it.
    """
    remaining = iter(batches)
    first = list(islice(remaining, _FEWEST_BATCHES if processes > 1 else 0))
    if len(first) < _FEWEST_BATCHES:
        yield from ((batch, work(batch)) for batch in chain(first, remaining))
        return
    waiting: deque[tuple[Batch, Future[Result]]] = deque()
    with ThreadPoolExecutor(processes) as threads, _pool_for(name, processes) as pool:
        for batch in chain(first, remaining):
            waiting.append((batch, threads.submit(pool.run, _call, work, batch)))
            if len(waiting) > 2 * processes:
                done, future = waiting.popleft()
                yield done, future.result()
        while waiting:
            done, future = waiting.popleft()
            yield done, future.result()


def shared(
    pool: Pool, work: Callable[[list[Item]], list[Result]], items: list[Item]
) -> list[Result]:
    """`work(items)`, in equal shares for this process and those of the pool that are free."""
    count = min(1 + pool.limits.processes, len(items) // _SMALLEST_SHARE)
    if count < 2:
        return work(items)
    own, *others = (
        items[len(items) * n // count : len(items) * (n + 1) // count] for n in range(count)
    )

    def handed_over(share: list[Item]) -> list[Result]:
        try:
            return pool.run(_call, work, share)
        except (BusyError, CrashError):
            return work(share)

    with ThreadPoolExecutor(len(others)) as threads:
        results = threads.map(handed_over, others)
        return list(chain(work(own), *results))


@collected_rarely()
def _call(work: Callable[[Batch], Result], batch: Batch) -> Result:
    return work(batch)
