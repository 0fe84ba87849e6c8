"""Getting the bytes of removed records out of the data directory."""

import shutil
import sqlite3
from pathlib import Path

from reelgraph.catalogue import harvests, ledger, sources
from reelgraph.catalogue.fsync import sync
from reelgraph.catalogue.stores.generations import generation_path, generations_in
from reelgraph.errors import CatalogueError


class Erasure:
    def __init__(self, db: sqlite3.Connection, data: Path) -> None:
        self._db = db
        self._data = data

    def drop_files(self, digests: list[str]) -> int:
        """For an open write. Returns the number of live records that came in these files."""
        count = 0
        for sha256 in digests:
            (id,) = self._db.execute(
                "SELECT id FROM sources WHERE sha256 = ?", (sha256,)
            ).fetchone()
            rows = self._db.execute(
                """UPDATE records SET source = NULL, file = '', delivery_digest = x''
                   WHERE source = ? RETURNING parent IS NULL""",
                (id,),
            )
            count += sum(is_whole for (is_whole,) in rows)
            sources.drop_unused(self._db, [id])
        self._db.execute("UPDATE records SET file = '' WHERE deleted")
        self._db.execute("DELETE FROM rules WHERE id NOT IN (SELECT rule FROM findings)")
        return count

    def clear_disk(self) -> None:
        """After the commit, under the write lock: all that still has deleted content in it."""
        current = generation_path(self._data, ledger.meta(self._db, "generation"))
        for path in generations_in(self._data):
            # Even one that is held, since an idle web process holds its last for ever.
            if path != current:
                shutil.rmtree(path)
        harvests.discard_idle_pages(self._data)
        try:
            # Deleted rows stay in free pages, and old pages in the log.
            self._db.execute("VACUUM")
            is_busy = self._db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        except sqlite3.Error as error:
            raise _incomplete(str(error)) from error
        if is_busy:
            raise _incomplete("another process is still reading the earlier state")
        sync(self._data)


def _incomplete(cause: str) -> CatalogueError:
    return CatalogueError(
        f"Removed records may still be in the ledger's file: {cause}. Run `reelgraph erase` again."
    )
