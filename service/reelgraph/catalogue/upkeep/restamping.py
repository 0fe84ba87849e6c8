"""New datestamps for the records whose views a rebuild has changed."""

import sqlite3
from itertools import groupby
from operator import itemgetter

from reelgraph.catalogue import changes, ledger
from reelgraph.catalogue.changes import Changes


class Restamping:
    """To be made before the records are read again, since it notes how they stand."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        rows = db.execute(
            """SELECT subject, id FROM records WHERE NOT deleted AND subject IN (
                   SELECT subject FROM records WHERE NOT deleted GROUP BY 1 HAVING count(*) > 1)
               ORDER BY subject, change, id"""
        )
        # For each IRI that several datasets have: their rows, the one that speaks for it last.
        self._shared = [[id for _, id in group] for _, group in groupby(rows, itemgetter(0))]
        (self._highest_id,) = db.execute("SELECT coalesce(max(id), 0) FROM records").fetchone()

    def restamp(self, ids: list[int]) -> int:
        """Give these records the last change too. Returns how many have it, parts aside.

        Where datasets share a record the one changed last speaks for it, so that order is kept.
        """
        db = self._db
        change, update = Changes(db).last().id, "UPDATE records SET change = ? WHERE id = ?"
        db.executemany(update, [(change, id) for id in ids])
        stamped = {id for (id,) in db.execute("SELECT id FROM records WHERE change = ?", (change,))}
        for rows in self._shared:
            for later, id in enumerate(rows if stamped.intersection(rows) else ()):
                changes.add(db, change + later)
                db.execute(update, (change + later, id))
        if stamped:
            ledger.set_meta(db, **{f"rebuild:{change}": self._highest_id})
        query = "SELECT count(*) FROM records WHERE change >= ? AND NOT deleted AND parent IS NULL"
        count: int = db.execute(query, (change,)).fetchone()[0]
        return count
