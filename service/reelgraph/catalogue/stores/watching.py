"""Noticing that a write has named another generation, before any request does."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.catalogue.stores.external.state import state_of
from reelgraph.catalogue.stores.generations import generation_path, generations_in
from reelgraph.errors import ReelgraphError

_INTERVAL = 0.5


class Current(NamedTuple):
    directory: Path
    # The records' alone, which is enough to tell that a catalogue has shrunk.
    triples: int


def generations(data: Path) -> Iterator[Current | None]:
    """Each one that becomes current, without end. `None` when the store becomes external."""
    known: Current | None = None
    while True:
        current = known
        # Requests report a catalogue that cannot be read.
        with suppress(ReelgraphError, OSError, sqlite3.Error):
            # An idle server leaves the ledger closed.
            if max(generations_in(data), default=None) != (known and known.directory):
                current = _current(data)
        if current != known:
            known = current
            yield current
        time.sleep(_INTERVAL)


def _current(data: Path) -> Current | None:
    with closing(ledger.connect(data)) as db:
        db.execute("BEGIN")
        if state_of(db):
            return None
        directory = generation_path(data, ledger.meta(db, "generation"))
        return Current(directory, ledger.meta(db, "triples"))
