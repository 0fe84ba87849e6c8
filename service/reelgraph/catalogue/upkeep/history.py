"""The table `records` as harvesters see it: in the order of change, removed records included."""

import json
import sqlite3
from collections.abc import Generator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from reelgraph.catalogue import changes, ledger
from reelgraph.model.terms import Term

# A row's change and id: the order of every list.
Position = tuple[int, int]

# A part has no record in the profile that it came in, where it stands inside its parent.
_SELECTED = """kind IN (SELECT value FROM json_each(:kinds))
    AND (parent IS NULL OR profile <> :profile)"""


class Holding(NamedTuple):
    """One dataset's row for an IRI."""

    change: int
    id: int
    datestamp: str
    dataset: str
    is_removed: bool


class History:
    """The records of some kinds, for one profile."""

    def __init__(self, db: sqlite3.Connection, kinds: list[str], profile: str) -> None:
        self._db = db
        self._selected = {"kinds": json.dumps(kinds), "profile": profile}

    def of(self, subject: Term) -> list[Holding]:
        """The last changed first."""
        rows = self._db.execute(
            f"""SELECT r.change, r.id, c.time, r.dataset, r.deleted
                FROM records r JOIN changes c ON c.id = r.change
                WHERE r.subject = :subject AND {_SELECTED} ORDER BY 1 DESC, 2 DESC""",
            {"subject": subject, **self._selected},
        )
        return list(map(Holding._make, rows))

    def after(
        self, position: Position, last_change: int, dataset: str, *, whole: bool
    ) -> Generator[tuple[Position, Term], None, None]:
        """The IRIs beyond a position, each once, in one dataset or with "" in all.

        A `whole` dataset is read off its own index. A part of one cannot be, because another
        dataset may have changed a record that they share.
        """
        index, in_set = "records_by_change", "1"
        outdated = "(+change, +id) > (r.change, r.id)"
        if dataset and whole:
            index, in_set, outdated = "records_by_dataset", "dataset = :set", "+change > :last"
        elif dataset:
            in_set = "EXISTS (SELECT 1 FROM records WHERE subject = r.subject AND dataset = :set)"
        given = {"change": position[0], "id": position[1], "last": last_change, "set": dataset}
        # In two steps, since SQLite does not seek to a pair of values that ends in the row id.
        for beyond in (
            "change = :change AND id > :id AND :change <= :last",
            "change > :change AND change <= :last",
        ):
            query = f"""SELECT change, id, subject FROM records r INDEXED BY {index}
                WHERE {beyond} AND {_SELECTED} AND {in_set} AND NOT EXISTS (
                    SELECT 1 FROM records WHERE subject = r.subject AND {outdated} AND {_SELECTED})
                ORDER BY change, id"""
            with closing(self._db.execute(query, given | self._selected)) as rows:
                for change, id, subject in rows:
                    yield (change, id), subject


class Standing(NamedTuple):
    """The records before a rebuild."""

    highest_id: int
    # For each IRI that several datasets have: their rows, the one that speaks for it last.
    shared: list[list[int]]


def was_ever_a_record(db: sqlite3.Connection, subject: Term, dataset: str | None = None) -> bool:
    query = "SELECT 1 FROM records WHERE subject = ?1 AND (?2 IS NULL OR dataset = ?2)"
    return bool(db.execute(query, (subject, dataset)).fetchall())


def is_live(db: sqlite3.Connection, subject: Term, dataset: str) -> bool:
    query = "SELECT 1 FROM records WHERE subject = ? AND dataset = ? AND NOT deleted"
    return bool(db.execute(query, (subject, dataset)).fetchall())


def datasets_with_removals(db: sqlite3.Connection) -> set[str]:
    rows = db.execute("SELECT DISTINCT dataset FROM records WHERE deleted AND parent IS NULL")
    return {dataset for (dataset,) in rows}


def live_ids(db: sqlite3.Connection) -> list[int]:
    return [id for (id,) in db.execute("SELECT id FROM records WHERE NOT deleted ORDER BY id")]


def removed_records(db: sqlite3.Connection) -> dict[tuple[str, Term], str]:
    """The name of the file that each last came in, by dataset and subject. Parts aside."""
    rows = db.execute("SELECT dataset, subject, file FROM records WHERE deleted AND parent IS NULL")
    return {(dataset, subject): file for dataset, subject, file in rows}


def standing(db: sqlite3.Connection) -> Standing:
    rows = db.execute(
        """SELECT subject, id FROM records WHERE NOT deleted AND subject IN (
               SELECT subject FROM records WHERE NOT deleted GROUP BY 1 HAVING count(*) > 1)
           ORDER BY subject, change, id"""
    )
    shared = [[id for _, id in group] for _, group in groupby(rows, itemgetter(0))]
    return Standing(db.execute("SELECT coalesce(max(id), 0) FROM records").fetchone()[0], shared)


def restamp(db: sqlite3.Connection, ids: list[int], before: Standing) -> int:
    """Give these records the last change too. Returns how many have it, parts aside.

    Where datasets share a record the one changed last speaks for it, so that order is kept.
    """
    change, update = changes.last(db).id, "UPDATE records SET change = ? WHERE id = ?"
    db.executemany(update, [(change, id) for id in ids])
    stamped = {id for (id,) in db.execute("SELECT id FROM records WHERE change = ?", (change,))}
    for rows in before.shared:
        for later, id in enumerate(rows if stamped.intersection(rows) else ()):
            changes.add(db, change + later)
            db.execute(update, (change + later, id))
    if stamped:
        ledger.set_meta(db, **{f"rebuild:{change}": before.highest_id})
    query = "SELECT count(*) FROM records WHERE change >= ? AND NOT deleted AND parent IS NULL"
    count: int = db.execute(query, (change,)).fetchone()[0]
    return count


def dataset_names(db: sqlite3.Connection) -> list[str]:
    """Of all that have or had records. One seek for each, however many records there are."""
    names, query = [""], "SELECT min(dataset) FROM records WHERE dataset > ?"
    while name := db.execute(query, names[-1:]).fetchone()[0]:
        names.append(name)
    return names[1:]


def first_new_ids(db: sqlite3.Connection) -> dict[int, int]:
    """For each change, an id below which every record is known to have been there before it."""
    return dict(
        db.execute(
            """SELECT c.id, max(
                   coalesce(max((SELECT max(id) FROM records WHERE change = c.id))
                       OVER (ORDER BY c.id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0),
                   coalesce(max((SELECT value + 1 FROM meta WHERE key = 'rebuild:' || c.id))
                       OVER (ORDER BY c.id), 0))
               FROM changes c"""
        )
    )
