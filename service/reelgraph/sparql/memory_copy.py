"""Keeping a copy of the current generation in memory, for a pool's processes to share."""

import logging
import time
from contextlib import closing
from pathlib import Path
from typing import NoReturn

from reelgraph.catalogue.stores.watching import Current
from reelgraph.errors import ReelgraphError
from reelgraph.pool.errors import LimitError
from reelgraph.pool.forks import Holder
from reelgraph.pool.jobs import NICENESS, Pool
from reelgraph.sparql.holder import copy_to_memory

_INTERVAL = 0.2
_ATTEMPTS = 3
# A catalogue that did not fit is tried again once it has shrunk to this share.
_SHRUNK = 0.9


class MemoryCopy:
    """Only speed depends on it: a query names its generation, and reads any other from disk."""

    def __init__(self, pool: Pool, budget_mb: int) -> None:
        self.wanted: Current | None = None
        self._pool = pool
        self._budget_mb = budget_mb
        self._most_triples = float("inf")
        self._state: tuple[Path | None, str] = (None, "loading")

    def state(self, generation: Path) -> str:
        """As `/health` names it."""
        known, state = self._state
        return state if known == generation else "loading"

    def keep(self) -> NoReturn:
        """One copy at a time: the last has gone before the next is begun."""
        while True:
            if (current := self.wanted) is not None:
                self._state = current.directory, self._keep_while_wanted(current)
            while self.wanted == current:
                time.sleep(_INTERVAL)

    def _keep_while_wanted(self, current: Current) -> str:
        """Returns the state in which that leaves this generation."""
        if current.triples > self._most_triples:
            return "too_large"
        failures = 0
        while self.wanted == current:
            try:
                self._hold(current)
            except LimitError as error:
                _warn(error)
                self._most_triples = current.triples * _SHRUNK
                return "too_large"
            except (ReelgraphError, OSError) as error:
                failures += 1
                if failures == _ATTEMPTS:
                    _warn(error)
                    return "off"
                time.sleep(failures)
        return "loading"

    def _hold(self, current: Current) -> None:
        """Until another generation is wanted, or the holder ends."""

        def is_wanted() -> bool:
            return self.wanted == current

        with closing(Holder(copy_to_memory.__module__, NICENESS)) as holder:
            if not holder.fill(is_wanted, copy_to_memory, current.directory, self._budget_mb):
                return
            with self._pool.forking(holder):
                self._state = current.directory, "ready"
                while is_wanted() and holder.is_alive():
                    time.sleep(_INTERVAL)
                    # Oxigraph writes to the pages that it reads, so a fork comes to own them.
                    self._pool.trim_idle_forks(self._budget_mb - holder.resident_mb)
                self._state = None, "loading"


def _warn(error: Exception) -> None:
    logging.getLogger("reelgraph").warning(
        "Queries read the disk, because no copy of the catalogue was made in memory. %s", error
    )
