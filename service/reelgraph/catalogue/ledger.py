"""Opening and making the ledger, and the text form of its descriptions."""

import fcntl
import os
import re
import secrets
import sqlite3
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from reelgraph.catalogue.sqlite_features import check_sqlite
from reelgraph.errors import CatalogueError
from reelgraph.model.terms import Term

FORMAT = 2
LEDGER_FILE = "ledger.sqlite"
# Seconds that a connection waits for another.
_PATIENCE = 30
_ROWS_AT_ONCE = 250
_PAIR = re.compile("([^ \n]+) (.*)")


class NoCatalogueError(CatalogueError):
    """The directory holds no ledger, or an empty one."""


class _Connection(sqlite3.Connection):
    """Shares a lock on its directory, so that `backup` never replaces a ledger that is open."""

    def __init__(self, path: Path, data: Path) -> None:
        descriptor = os.open(data, os.O_RDONLY)
        self._unlock = weakref.finalize(self, os.close, descriptor)
        # Some network file systems lock no directory, and a replica may well be on one.
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_SH)
        super().__init__(path, isolation_level=None, timeout=_PATIENCE, check_same_thread=False)

    def close(self) -> None:
        super().close()
        self._unlock()


class _WriterConnection(_Connection):
    """Closes its cursors when a write ends.

    A half-read one in a kept traceback would hold the ledger open, and its log untruncated.
    """

    def __init__(self, path: Path) -> None:
        self._cursors: weakref.WeakSet[sqlite3.Cursor] = weakref.WeakSet()
        super().__init__(path, path.parent)

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        cursor = super().execute(sql, parameters)
        if cursor.description:
            self._cursors.add(cursor)
        return cursor

    def rollback(self) -> None:
        while self._cursors:
            self._cursors.pop().close()
        super().rollback()


def connect(data: Path, *, create: bool = False) -> sqlite3.Connection:
    """A connection with no open transaction. Only a writer under the lock may `create`."""
    check_sqlite()
    path = data / LEDGER_FILE
    if not create and not path.is_file():
        raise _no_catalogue(data)
    try:
        db = _WriterConnection(path) if create else _Connection(path, data)
    except (OSError, sqlite3.Error) as error:
        raise CatalogueError(f"{path} cannot be opened: {error}") from error
    try:
        found = format_of(db)
        if found > FORMAT:
            raise CatalogueError(
                f"{data} has data format {found}, and this Reelgraph reads format {FORMAT} or "
                "older. Upgrade Reelgraph."
            )
        if found == 0 and not create:
            raise _no_catalogue(data)
        if create:
            # A backup comes without it.
            db.execute("PRAGMA journal_mode = WAL")
    except BaseException as error:
        db.close()
        if isinstance(error, sqlite3.OperationalError):
            raise CatalogueError(f"{path} cannot be opened: {error}.{_why(data)}") from error
        if isinstance(error, sqlite3.Error):
            raise CatalogueError(f"{path} is not a readable ledger: {error}") from error
        raise
    return db


def connect_behind(front: Path, data: Path) -> sqlite3.Connection:
    """The ledger as `ledger`, behind another database whose tables hide those of the same name."""
    db = _Connection(front, data)
    db.execute("ATTACH ? AS ledger", (os.fspath(data / LEDGER_FILE),))
    return db


def is_unmade(data: Path) -> bool:
    """Whether the ledger is that of a first write which has not been committed."""
    try:
        connect(data).close()
    except NoCatalogueError:
        return True
    return False


def begin_write(db: sqlite3.Connection, base_iri: str) -> None:
    """Open the write transaction. A ledger is made or migrated inside it, so all or nothing."""
    # Some builds of SQLite default to less, and then a power cut can undo a commit whose
    # previous generation has been swept.
    db.execute("PRAGMA synchronous = FULL")
    # Only macOS heeds this.
    db.execute("PRAGMA fullfsync = ON")
    db.execute("PRAGMA cache_size = -262144")
    db.execute("PRAGMA journal_size_limit = 16777216")
    found = format_of(db)
    if found == FORMAT:
        db.execute("BEGIN IMMEDIATE")
        return
    if found:
        steps = "".join(_sql(f"migrations/{n}.sql") for n in range(found + 1, FORMAT + 1))
        db.executescript(f"BEGIN IMMEDIATE; {steps}; PRAGMA user_version = {FORMAT};")
        return
    db.executescript(f"BEGIN IMMEDIATE; {schema()}; PRAGMA user_version = {FORMAT};")
    set_meta(db, base_iri=base_iri, generation=0, triples=0, ontology="", ontology_digest=b"")
    # By this a backup knows its catalogue.
    set_meta(db, identity=secrets.token_hex(16))


def format_of(db: sqlite3.Connection) -> int:
    """0 until the first write has been committed."""
    found: int = db.execute("PRAGMA user_version").fetchone()[0]
    return found


def schema() -> str:
    return _sql("schema.sql")


def meta(db: sqlite3.Connection, key: str) -> Any:
    """`None` if it was never set."""
    row = db.execute("SELECT value FROM meta WHERE key = ?", (key,)).fetchone()
    return row[0] if row else None


def set_meta(db: sqlite3.Connection, **entries: object) -> None:
    db.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", entries.items())


def unpack(packed: str) -> list[tuple[Term, Term]]:
    return _PAIR.findall(packed)


def insert(db: sqlite3.Connection, table: str, rows: Sequence[Sequence[object]]) -> None:
    """Many rows to a statement: `executemany` would give up Python's lock for each, and wait."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[start : start + _ROWS_AT_ONCE]
        marks = ",".join([f"({','.join('?' * len(part[0]))})"] * len(part))
        # The whole write is undone on an error, so the statement needs no journal of its own.
        db.execute(f"INSERT OR FAIL INTO {table} VALUES {marks}", [v for row in part for v in row])


def as_ntriples(subject: Term, packed: str) -> str:
    if not packed:
        return ""
    return subject + " " + packed[:-1].replace("\n", f" .\n{subject} ") + " .\n"


def _sql(name: str) -> str:
    return (Path(__file__).parent / name).read_text("utf-8")


def _why(data: Path) -> str:
    """Even reading a ledger with a write-ahead log makes files beside it."""
    if not os.access(data, os.W_OK):
        return " Its directory is read-only, and only a copy made by `reelgraph backup` may be."
    return "" if os.statvfs(data).f_bavail else " The disk is full."


def _no_catalogue(data: Path) -> CatalogueError:
    return NoCatalogueError(
        f"There is no catalogue in {data}. Make one with `reelgraph load`, or name another "
        "directory with --data."
    )
