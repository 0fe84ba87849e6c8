"""What a new base IRI changes in the ledger, besides the records that are put again."""

import sqlite3

from reelgraph.catalogue import ledger


class Rebasing:
    def __init__(self, db: sqlite3.Connection, old: str, new: str) -> None:
        self._db = db
        self._old, self._new = old, new

    def move_base(self) -> None:
        """What had been removed answers 410 at the same path as before."""
        ledger.set_meta(self._db, base_iri=self._new)
        self._db.execute(
            """INSERT OR IGNORE INTO tombstones SELECT * FROM (
                   SELECT '<' || :new || substr(subject, length(:old) + 2) AS moved
                   FROM tombstones WHERE instr(subject, '<' || :old) = 1)
               WHERE NOT EXISTS (SELECT 1 FROM descriptions WHERE subject = moved)""",
            {"old": self._old, "new": self._new},
        )

    def forget_moved_contents(self) -> None:
        """Once the files are read under the new base, their records' old IRIs mean nothing."""
        moved = "'<' || :new || substr(c.identifier, length(:old) + 2)"
        self._db.execute(
            f"""UPDATE source_contents AS n SET removed = 1 FROM source_contents c
                WHERE c.removed AND instr(c.identifier, '<' || :old) = 1
                AND (n.source, n.dataset, n.identifier) = (c.source, c.dataset, {moved})""",
            {"old": self._old, "new": self._new},
        )
        self._db.execute(
            f"""DELETE FROM source_contents AS c
                WHERE instr(identifier, '<' || :old) = 1 AND EXISTS (
                    SELECT 1 FROM source_contents
                    WHERE source = c.source AND dataset = c.dataset AND identifier = {moved})""",
            {"old": self._old, "new": self._new},
        )

    def count_left(self) -> int:
        # The new base may lie under the old one, and then its IRIs are not left behind.
        ignored = f"<{self._new}" if self._new.startswith(self._old) else ""
        count: int = self._db.execute(
            """SELECT count(DISTINCT h.record) FROM descriptions d JOIN holdings h
               ON h.description = d.id
               WHERE own <> '' AND instr(replace(subject || own, ?, ''), ?)""",
            (ignored, f"<{self._old}"),
        ).fetchone()[0]
        return count
