"""The delivered files: their bytes, the records in each, and the options they were read with."""

import json
import os
import sqlite3
import tempfile
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from reelgraph.model.records import SMALL_FILE, Source
from reelgraph.model.terms import Term

# Each download keeps one in memory. Format 1 has larger ones, which are unpacked in such pieces.
_CHUNK = 1 << 18


class ReadingOptions(NamedTuple):
    """What a load was told about its files. A rebuild reads them the same way."""

    profile: str | None = None
    encoding: str | None = None
    # The text of a column table.
    columns: str | None = None

    def as_text(self) -> str:
        return json.dumps({name: value for name, value in self._asdict().items() if value})


class Delivered(NamedTuple):
    """A live record that is no part, and how it came."""

    id: int
    subject: Term
    dataset: str
    profile: str
    change: int
    file: str
    oai_identifier: str
    # Empty if the file has been erased.
    sha256: str
    # `None` for a record that format 1 wrote.
    options: ReadingOptions | None


def store(db: sqlite3.Connection, source: Source) -> int:
    """The file's id. Bytes that the ledger has already are not read."""
    if known := db.execute("SELECT id FROM sources WHERE sha256 = ?", (source.sha256,)).fetchone():
        return int(known[0])
    id: int = db.execute(
        "INSERT INTO sources (sha256, size) VALUES (?, ?) RETURNING id",
        (source.sha256, source.size),
    ).fetchone()[0]
    with source.open() as stream:
        for position, chunk in enumerate(iter(lambda: stream.read(_CHUNK), b"")):
            db.execute(
                "INSERT INTO source_chunks VALUES (?, ?, ?)",
                (id, position, zlib.compress(chunk, 1)),
            )
    return id


def store_options(db: sqlite3.Connection, options: ReadingOptions) -> int:
    id: int = db.execute(
        """INSERT INTO readings (options) VALUES (?)
           ON CONFLICT DO UPDATE SET options = options RETURNING id""",
        (options.as_text(),),
    ).fetchone()[0]
    return id


def restate_column_tables(db: sqlite3.Connection, restated: Callable[[str], str]) -> None:
    """The first release kept them as they were written, with their comments."""
    for id, text in db.execute("SELECT id, options FROM readings").fetchall():
        options = ReadingOptions(**json.loads(text))
        if options.columns and (columns := restated(options.columns)) != options.columns:
            text = options._replace(columns=columns).as_text()
            # Two tables may now be equal, and each keeps its id.
            while db.execute("SELECT 1 FROM readings WHERE options = ?", (text,)).fetchone():
                text += " "
            db.execute("UPDATE readings SET options = ? WHERE id = ?", (text, id))


def note_if_new(db: sqlite3.Connection, dataset: str) -> None:
    """Before a dataset's first record: this release began it, and not an earlier one."""
    db.execute(
        """INSERT OR IGNORE INTO meta SELECT 'sheets:' || ?1, 2
           WHERE NOT EXISTS (SELECT 1 FROM records WHERE dataset = ?1)""",
        (dataset,),
    )


def note_taken(
    db: sqlite3.Connection, source: int, dataset: str, subject: Term, reading: int
) -> None:
    db.execute(
        "INSERT OR REPLACE INTO source_contents VALUES (?, ?, ?, ?, 0)",
        (source, dataset, subject, reading),
    )


def note_repeated(db: sqlite3.Connection, source: int, dataset: str, subject: Term) -> None:
    """Another file has brought the record unchanged, so this one holds nothing outdated."""
    db.execute(
        "UPDATE source_contents SET reading = NULL WHERE (source, dataset, identifier) = (?, ?, ?)",
        (source, dataset, subject),
    )


def note_replaced(db: sqlite3.Connection, dataset: str, subject: Term, reading: int) -> None:
    """Another file has changed the record, so those that were repeated are outdated too."""
    db.execute(
        """UPDATE source_contents INDEXED BY source_contents_by_identifier SET reading = ?
           WHERE identifier = ? AND dataset = ? AND reading IS NULL""",
        (reading, subject, dataset),
    )


def note_version(
    db: sqlite3.Connection, sha256: str, dataset: str, subject: Term, digest: bytes
) -> None:
    """A rebuild has read a record in a file other than the one that it now comes from."""
    db.execute(
        """UPDATE source_contents AS c SET reading = latest.reading
           FROM records r JOIN source_contents latest
                ON (latest.source, latest.dataset, latest.identifier) = (r.source, ?2, ?3)
           WHERE r.subject = ?3 AND r.dataset = ?2 AND r.digest <> ?4 AND c.reading IS NULL
           AND c.source = (SELECT id FROM sources WHERE sha256 = ?1)
           AND c.dataset = ?2 AND c.identifier = ?3""",
        (sha256, dataset, subject, digest),
    )


def note_passed_over(db: sqlite3.Connection, source: int, dataset: str, identifier: str) -> None:
    """Once the write's records are in. With no identifier, it may be any removed record."""
    db.execute(
        """INSERT OR IGNORE INTO source_contents VALUES (?1, ?2, ?3, NULL, iif(?3 = '',
               EXISTS (SELECT 1 FROM records WHERE dataset = ?2 AND deleted AND parent IS NULL),
               NOT EXISTS (SELECT 1 FROM records WHERE (subject = ?3 OR oai_identifier = ?3)
                           AND +dataset = ?2 AND NOT deleted)))""",
        (source, dataset, identifier),
    )


def note_removal(db: sqlite3.Connection, record: int) -> None:
    db.execute(
        """UPDATE source_contents SET removed = 1 FROM records r
           WHERE r.id = ? AND source_contents.dataset = r.dataset AND NOT removed
           AND identifier IN (r.subject, r.oai_identifier, '')""",
        (record,),
    )


class SourceFiles:
    """The files that the ledger keeps, each known by its SHA-256 digest."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def digests(self) -> list[str]:
        return [sha256 for (sha256,) in self._db.execute("SELECT sha256 FROM sources")]

    def size_of(self, sha256: str) -> int | None:
        row = self._db.execute("SELECT size FROM sources WHERE sha256 = ?", (sha256,)).fetchone()
        return row[0] if row else None

    def chunks_of(self, sha256: str) -> Iterator[bytes]:
        rows = self._db.execute(
            """SELECT data FROM source_chunks JOIN sources s ON s.id = source
               WHERE s.sha256 = ? ORDER BY position""",
            (sha256,),
        )
        for (packed,) in rows:
            unpacker = zlib.decompressobj()
            piece = unpacker.decompress(packed, _CHUNK)
            while piece:
                yield piece
                piece = unpacker.decompress(unpacker.unconsumed_tail, _CHUNK)
            if not unpacker.eof:
                raise zlib.error("a piece of the file is cut short")

    def unpacked(self, sha256: str, name: str) -> Source:
        """The file as a load would get it: in memory, or in a temporary file if it is large."""
        size = self.size_of(sha256) or 0
        if size <= SMALL_FILE:
            return Source.from_bytes(name, b"".join(self.chunks_of(sha256)), named=True)
        descriptor, location = tempfile.mkstemp(prefix="reelgraph-")
        path = Path(location)
        source = Source(name, size, lambda: path.open("rb"), named=True)
        weakref.finalize(source, path.unlink)
        with os.fdopen(descriptor, "wb") as file:
            file.writelines(self.chunks_of(sha256))
        return source

    def datasets_using(self, sha256: str) -> list[str]:
        rows = self._db.execute(
            "SELECT DISTINCT dataset FROM records JOIN sources s ON s.id = source WHERE sha256 = ?",
            (sha256,),
        )
        return [dataset for (dataset,) in rows]

    def holds_removed(self, sha256: str, dataset: str) -> bool | None:
        """Whether the dataset has removed a record of the file. `None` where format 1 wrote it."""
        # Left to itself, SQLite takes the primary key and reads every record of the file.
        row = self._db.execute(
            """SELECT EXISTS (SELECT 1 FROM source_contents INDEXED BY source_contents_removed
                              WHERE source = s.id AND dataset = ?2 AND removed)
               FROM sources s WHERE sha256 = ?1
               AND EXISTS (SELECT 1 FROM source_contents WHERE source = s.id AND dataset = ?2)""",
            (sha256, dataset),
        ).fetchone()
        return bool(row[0]) if row else None

    def holds_replaced(self, sha256: str, dataset: str) -> bool:
        """Whether the dataset now has one of the file's records from another file, changed."""
        row = self._db.execute(
            """SELECT 1 FROM sources s CROSS JOIN source_contents c CROSS JOIN records r
               WHERE s.sha256 = ?1 AND c.source = s.id AND c.dataset = ?2 AND c.reading NOT NULL
               AND r.subject = c.identifier AND r.dataset = ?2 AND r.parent IS NULL
               AND NOT r.deleted AND r.source IS NOT s.id""",
            (sha256, dataset),
        ).fetchone()
        return row is not None

    def is_of_earlier_release(self, dataset: str) -> bool:
        """Whether a release began it that knew fewer headers, and read fewer worksheets."""
        row = self._db.execute(
            """SELECT EXISTS (SELECT 1 FROM records WHERE dataset = ?1)
               AND NOT EXISTS (SELECT 1 FROM meta WHERE key = 'sheets:' || ?1)""",
            (dataset,),
        ).fetchone()
        return bool(row[0])

    def delivered_records(self, sha256: str | None = None) -> list[Delivered]:
        """Of one file or of all, in the order in which they first came."""
        readings = {
            id: ReadingOptions(**json.loads(text))
            for id, text in self._db.execute("SELECT id, options FROM readings")
        }
        rows = self._db.execute(
            f"""SELECT r.id, r.subject, r.dataset, r.profile, r.change, r.file,
                      coalesce(r.oai_identifier, ''), coalesce(s.sha256, ''), c.reading
               FROM records r LEFT JOIN sources s ON s.id = r.source
               LEFT JOIN source_contents c
                    ON (c.source, c.dataset, c.identifier) = (r.source, r.dataset, r.subject)
               WHERE NOT r.deleted AND r.parent IS NULL {"AND s.sha256 = :file" if sha256 else ""}
               ORDER BY r.id""",
            {"file": sha256},
        )
        return [Delivered._make((*row, readings.get(reading))) for *row, reading in rows]


def drop_unused(db: sqlite3.Connection, ids: Iterable[int]) -> None:
    keys = [(id,) for id in ids]
    unused = "NOT EXISTS (SELECT 1 FROM records WHERE source = ?1)"
    db.executemany(f"DELETE FROM source_chunks WHERE source = ?1 AND {unused}", keys)
    db.executemany(f"DELETE FROM source_contents WHERE source = ?1 AND {unused}", keys)
    db.executemany(f"DELETE FROM sources WHERE id = ?1 AND {unused}", keys)
