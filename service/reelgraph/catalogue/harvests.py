"""How far each harvest has come: its last run in `meta`, and a stopped one's pages on disk."""

import fcntl
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.catalogue.stores.external.outbox import is_behind
from reelgraph.errors import CatalogueError

FOLDER = "harvests"


class ShortRuns(NamedTuple):
    """The latest runs in a row whose lists were shorter than announced."""

    in_a_row: int = 0
    # By how many records, the last time.
    missing: int = 0


def last_run(data: Path, key: str, dataset: str) -> str:
    """Empty if there was none, or if the dataset has been removed since."""
    # A ledger that cannot be opened is either not made yet or reported by the write.
    with suppress(CatalogueError), closing(ledger.connect(data)) as db:
        query = "SELECT 1 FROM records WHERE dataset = ? AND NOT deleted LIMIT 1"
        if db.execute(query, (dataset,)).fetchall():
            return ledger.meta(db, f"harvest:{key}") or ""
    return ""


def is_store_behind(data: Path) -> bool:
    """A repeated harvest finds nothing new, and must still complete the one that an outage cut."""
    with suppress(CatalogueError), closing(ledger.connect(data)) as db:
        return is_behind(db)
    return False


class HarvestRuns:
    """What a write notes of each harvest, under its key."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def note_run(self, key: str, time: str) -> None:
        ledger.set_meta(self._db, **{f"harvest:{key}": time})

    def short_runs(self, key: str) -> ShortRuns:
        return ShortRuns(*map(int, (ledger.meta(self._db, f"harvest-short:{key}") or "").split()))

    def note_short_runs(self, key: str, runs: ShortRuns) -> None:
        ledger.set_meta(self._db, **{f"harvest-short:{key}": " ".join(map(str, runs))})


def discard_idle_pages(data: Path) -> None:
    """Of the harvests that were stopped. Their next runs fetch them again."""
    for folder in filter(Path.is_dir, (data / FOLDER).glob("*")):
        with suppress(BlockingIOError), folder.with_suffix(".lock").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(folder)
