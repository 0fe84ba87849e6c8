"""Making the ledger's tables that can be worked out from its records.

Where another release made them, a write makes them again. A reader writes nothing to the ledger,
which may be a read-only backup, and makes its own in a temporary file.
"""

import sqlite3
import tempfile
import weakref
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from re import findall
from shutil import rmtree

from reelgraph.catalogue import ledger
from reelgraph.catalogue.changes import Changes
from reelgraph.catalogue.filmography.joining import LongChain
from reelgraph.catalogue.filmography.updating import FilmographyUpdate
from reelgraph.catalogue.index.card_updating import CardUpdate
from reelgraph.catalogue.index.tallies import Tallies
from reelgraph.catalogue.made_with import derived_tables_today
from reelgraph.catalogue.records import read_record
from reelgraph.errors import CatalogueError
from reelgraph.pool.spreading import keeping_helpers

_TABLE = r"CREATE (?:VIRTUAL )?TABLE (\w+)"
TABLES = findall(_TABLE, ledger.schema().partition("-- Derived tables")[2])


class Aside:
    """Today's derived tables for one state of a ledger. The file goes with this object."""

    def __init__(self, data: Path) -> None:
        self._data = data
        try:
            folder = tempfile.mkdtemp(prefix="reelgraph-index-")
            weakref.finalize(self, rmtree, folder, ignore_errors=True)
            self._path = Path(folder) / "derived.sqlite"
            with closing(self.connect()) as db:
                db.execute("PRAGMA main.synchronous = OFF")
                db.execute("BEGIN")
                self.state = outdated_state(db)
                has = {name for (name,) in db.execute("SELECT name FROM ledger.sqlite_master")}
                # The tables of a later format stand empty, as its migration would leave them.
                _recreate(db, sorted(set(findall(_TABLE, ledger.schema())) - has))
                _fill(db)
                db.commit()
        except (OSError, sqlite3.Error) as error:
            raise CatalogueError(
                f"The index in {data} is another release's, and no new one could be made in the "
                f"folder for temporary files ({error}). Set TMPDIR, or run `reelgraph rebuild`."
            ) from error

    def connect(self) -> sqlite3.Connection:
        return ledger.connect_behind(self._path, self._data)


def are_current(db: sqlite3.Connection) -> bool:
    return bool(ledger.meta(db, "derived_tables") == derived_tables_today())


def outdated_state(db: sqlite3.Connection) -> object:
    """`None` if the tables are current, and else something that differs after each write."""
    return None if are_current(db) else (Changes(db).last(), ledger.meta(db, "generation"))


def remake(db: sqlite3.Connection) -> list[LongChain]:
    """For an open write transaction. Nothing that the tables hold now is read."""
    long_chains = _fill(db)
    mark_current(db)
    return long_chains


def mark_current(db: sqlite3.Connection) -> None:
    ledger.set_meta(db, derived_tables=derived_tables_today())


@keeping_helpers()
def _fill(db: sqlite3.Connection) -> list[LongChain]:
    _recreate(db, TABLES)
    _count(db)
    db.execute("DROP TABLE IF EXISTS temp.touched")
    db.execute("CREATE TEMP TABLE touched (subject TEXT PRIMARY KEY) WITHOUT ROWID")
    db.execute("INSERT INTO touched SELECT DISTINCT subject FROM descriptions")
    db.execute("DROP TABLE IF EXISTS temp.restated")
    db.execute("CREATE TEMP TABLE restated (subject TEXT PRIMARY KEY) WITHOUT ROWID")
    db.execute("INSERT INTO restated SELECT subject FROM touched")
    long_chains = FilmographyUpdate(db, change=0).finish()
    CardUpdate(db, change=0).finish()
    return long_chains


def _recreate(db: sqlite3.Connection, tables: list[str]) -> None:
    with closing(sqlite3.connect(":memory:")) as model:
        model.executescript(ledger.schema())
        for table in tables:
            db.execute(f"DROP TABLE IF EXISTS main.{table}")
            query = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND sql NOT NULL"
            for (statement,) in model.execute(f"{query} ORDER BY rowid", (table,)):
                db.execute(statement)


def _count(db: sqlite3.Connection) -> None:
    tallies = Tallies()
    for dataset, *head in db.execute(
        """SELECT dataset, id, subject, kind, profile FROM records
           WHERE NOT deleted AND parent IS NULL"""
    ):
        tallies.count_record(dataset, read_record(db, *head), +1)
    rows = db.execute(
        """SELECT r.id, r.dataset, f.rule, f.severity, f.repaired
           FROM findings f JOIN records r ON r.id = f.record ORDER BY f.record"""
    )
    for (_, dataset), findings in groupby(rows, itemgetter(0, 1)):
        tallies.count_findings(dataset, [row[2:] for row in findings], +1)
    tallies.write(db)
