"""Copying a catalogue as it is at one moment, while it is served and loaded.

The copy's ledger is written under another name and renamed last, so a directory with a ledger is
whole. It has no write-ahead log, so reading it writes nothing; its first writer turns that on.
"""

import fcntl
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from reelgraph.catalogue import ledger
from reelgraph.catalogue.changes import Changes
from reelgraph.catalogue.fsync import make_directory, sync
from reelgraph.catalogue.reader import Catalogue, Snapshot
from reelgraph.catalogue.stores.generations import copy_generation, generation_path, sweep
from reelgraph.catalogue.transaction import LOCK_FILE
from reelgraph.errors import CatalogueError, UsageError
from reelgraph.model.records import digest_of
from reelgraph.settings import SETTINGS_FILE

_UNFINISHED = "unfinished-backup"


def back_up(data: Path, target: Path) -> dict[str, Any]:
    """Into a new or empty directory, or over an earlier backup of the same catalogue."""
    if target.resolve().is_relative_to(data.resolve()):
        raise UsageError(f"A backup belongs outside the data directory, and {target} is in it.")
    try:
        with closing(Catalogue(data, with_index=False)) as catalogue, catalogue.snapshot() as now:
            _check(now, target)
            with _claimed(target):
                settings_digest = _check(now, target)
                _write(now, data, target, settings_digest)
            files = [target / ledger.LEDGER_FILE, *_generation(now.db, target).glob("*")]
            return {
                "backup": str(target),
                "records": sum(dataset["records"] for dataset in now.datasets()),
                "generation": now.generation,
                "changed": now.changes.last().time,
                "bytes": sum(file.stat().st_size for file in files),
            }
    except (OSError, sqlite3.Error) as error:
        raise CatalogueError(f"No backup was made in {target}: {error}") from error


def _check(now: Snapshot, target: Path) -> bytes | None:
    """Refuse what must not be overwritten. Gives the digest of an earlier backup's settings."""
    if not (target / ledger.LEDGER_FILE).exists():
        names = {path.name for path in target.iterdir()} if target.exists() else set()
        if names - {"lost+found", LOCK_FILE} and _UNFINISHED not in names:
            raise _refusal(target, "is not empty, and holds no backup")
        return None
    with closing(ledger.connect(target)) as db:
        earlier = dict(db.execute("SELECT key, value FROM meta"))
        if "backup" not in earlier or db.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
            raise _refusal(target, "is a data directory that has been opened for writing")
        if earlier["identity"] != ledger.meta(now.db, "identity"):
            raise _refusal(target, "holds a backup of another catalogue")
        last = Changes(db).last()
    if now.changes.time_of(last.id) != last.time:
        raise _refusal(target, "holds a backup with changes that this catalogue lacks")
    with _unread(target):
        digest: bytes = earlier["backup"]
        return digest


def _refusal(target: Path, reason: str) -> UsageError:
    return UsageError(f"{target} {reason}, so it is left alone. Name a new or empty directory.")


@contextmanager
def _claimed(target: Path) -> Iterator[None]:
    make_directory(target)
    with (target / LOCK_FILE).open("ab") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise _refusal(target, "is being written by another command") from None
        yield


@contextmanager
def _unread(target: Path) -> Iterator[None]:
    """Keep readers out. One that had the earlier ledger open would go on reading that."""
    descriptor = os.open(target, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise _refusal(target, "is being served or read") from None
        yield
    finally:
        os.close(descriptor)


def _write(now: Snapshot, data: Path, target: Path, settings_digest: bytes | None) -> None:
    staging = target / _UNFINISHED
    staging.mkdir(exist_ok=True)
    try:
        _clear(target)
        settings = _copy_settings(data, target, staging, settings_digest)
        _copy_ledger(now.db, staging / ledger.LEDGER_FILE, settings)
        if now.store.directory:
            copy_generation(now.store.directory, staging / "generation")
        with _unread(target):
            if now.store.directory:
                _move_files(staging / "generation", _generation(now.db, target))
            _move_files(staging, target)
    finally:
        with suppress(OSError, CatalogueError):
            _clear(target)
            # Without a ledger, only this says that the settings here are a backup's.
            if (target / ledger.LEDGER_FILE).exists() or not (target / SETTINGS_FILE).exists():
                staging.rmdir()


def _clear(target: Path) -> None:
    """Delete what an unfinished backup has left, and the generations of earlier ones."""
    for path in (target / _UNFINISHED).iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    if (target / ledger.LEDGER_FILE).exists():
        with closing(ledger.connect(target)) as db:
            sweep(target, ledger.meta(db, "generation"))
    else:
        sweep(target, 0)
        with suppress(FileNotFoundError):
            (target / "generations").rmdir()


def _copy_settings(data: Path, target: Path, staging: Path, earlier: bytes | None) -> bytes:
    """Settings that were edited in an earlier backup stay. Gives the digest of those copied."""
    if earlier is not None and _digest(target / SETTINGS_FILE) not in (earlier, b""):
        return earlier
    with suppress(FileNotFoundError):
        # It may hold a password, so it has its permissions before it has its content.
        (staging / SETTINGS_FILE).touch((data / SETTINGS_FILE).stat().st_mode & 0o777)
        shutil.copyfile(data / SETTINGS_FILE, staging / SETTINGS_FILE)
        sync(staging / SETTINGS_FILE)
    return _digest(staging / SETTINGS_FILE) or earlier or b""


def _digest(path: Path) -> bytes:
    return digest_of(path.read_bytes().hex()) if path.exists() else b""


def _copy_ledger(source: sqlite3.Connection, path: Path, settings_digest: bytes) -> None:
    with closing(sqlite3.connect(path, isolation_level=None)) as copy:
        # In one step and within the source's open transaction, so it is of that moment.
        source.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
        (verdict,) = copy.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(f"the ledger is damaged ({' '.join(verdict.split())})")
        ledger.set_meta(copy, backup=settings_digest)
    sync(path)


def _move_files(source: Path, target: Path) -> None:
    """File by file, since an earlier backup may have this very generation. The ledger goes last."""
    make_directory(target)
    files = [path for path in source.iterdir() if path.is_file()]
    for path in sorted(files, key=lambda path: path.name == ledger.LEDGER_FILE):
        path.replace(target / path.name)
    sync(target)


def _generation(db: sqlite3.Connection, target: Path) -> Path:
    return generation_path(target, ledger.meta(db, "generation"))
