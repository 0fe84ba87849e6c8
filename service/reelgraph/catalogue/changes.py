"""The table `changes`: one row for each write, whose time is the datestamp of its records."""

import sqlite3
from datetime import UTC, datetime
from typing import NamedTuple


class Change(NamedTuple):
    id: int
    time: str


def as_datestamp(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


class Changes:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def first(self, since: str = "") -> Change | None:
        query = "SELECT id, time FROM changes WHERE time >= ? ORDER BY id LIMIT 1"
        row = self._db.execute(query, (since,)).fetchone()
        return Change(*row) if row else None

    def last(self, until: str = "~") -> Change:
        """With the id 0 and no time if there is none."""
        query = "SELECT id, time FROM changes WHERE time <= ? ORDER BY id DESC LIMIT 1"
        return Change(*self._db.execute(query, (until,)).fetchone() or (0, ""))

    def time_of(self, id: int) -> str:
        """Empty if there is no such change."""
        row = self._db.execute("SELECT time FROM changes WHERE id = ?", (id,)).fetchone()
        return row[0] if row else ""


def add(db: sqlite3.Connection, id: int) -> None:
    """Times never fall, even if the clock was set back."""
    time = max(as_datestamp(datetime.now(UTC)), Changes(db).last().time)
    db.execute("INSERT OR IGNORE INTO changes VALUES (?, ?)", (id, time))


def renew_after(db: sqlite3.Connection, id: int) -> None:
    """Give the changes of a long write, which is about to commit, the present time."""
    now = as_datestamp(datetime.now(UTC))
    db.execute("UPDATE changes SET time = max(time, ?) WHERE id > ?", (now, id))
