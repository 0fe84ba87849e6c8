"""What a new base IRI changes in the ledger, besides the records that are put again."""

import sqlite3

from reelgraph.catalogue import ledger


def move_base(db: sqlite3.Connection, old: str, new: str) -> None:
    """What had been removed answers 410 at the same path as before."""
    ledger.set_meta(db, base_iri=new)
    db.execute(
        """INSERT OR IGNORE INTO tombstones SELECT * FROM (
               SELECT '<' || :new || substr(subject, length(:old) + 2) AS moved
               FROM tombstones WHERE instr(subject, '<' || :old) = 1)
           WHERE NOT EXISTS (SELECT 1 FROM descriptions WHERE subject = moved)""",
        {"old": old, "new": new},
    )


def count_left(db: sqlite3.Connection, old: str, new: str) -> int:
    # The new base may lie under the old one, and then its IRIs are not left behind.
    ignored = f"<{new}" if new.startswith(old) else ""
    count: int = db.execute(
        """SELECT count(DISTINCT h.record) FROM descriptions d JOIN holdings h
           ON h.description = d.id WHERE own <> '' AND instr(replace(subject || own, ?, ''), ?)""",
        (ignored, f"<{old}"),
    ).fetchone()[0]
    return count


def forget_moved_contents(db: sqlite3.Connection, old: str, new: str) -> None:
    """Once the files have been read under the new base, their records' old IRIs mean nothing."""
    moved = "'<' || :new || substr(c.identifier, length(:old) + 2)"
    db.execute(
        f"""UPDATE source_contents AS n SET removed = 1 FROM source_contents c
            WHERE c.removed AND instr(c.identifier, '<' || :old) = 1
            AND (n.source, n.dataset, n.identifier) = (c.source, c.dataset, {moved})""",
        {"old": old, "new": new},
    )
    db.execute(
        f"""DELETE FROM source_contents AS c WHERE instr(identifier, '<' || :old) = 1 AND EXISTS (
                SELECT 1 FROM source_contents
                WHERE source = c.source AND dataset = c.dataset AND identifier = {moved})""",
        {"old": old, "new": new},
    )
