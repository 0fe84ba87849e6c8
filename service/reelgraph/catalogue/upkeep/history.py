"""The table `records` as harvesters see it: in the order of change, removed records included."""

import json
import sqlite3
from collections.abc import Generator
from contextlib import closing
from typing import NamedTuple

from reelgraph.model.terms import Term

# A row's change and id: the order of every list.
Position = tuple[int, int]

# A part has no record in the profile that it came in, where it stands inside its parent.
_SELECTED = """kind IN (SELECT value FROM json_each(:kinds))
    AND (parent IS NULL OR profile <> :profile)"""


class RecordRow(NamedTuple):
    """One dataset's row for an IRI."""

    change: int
    id: int
    datestamp: str
    dataset: str
    is_removed: bool


class Timeline:
    """The records of some kinds, for one profile."""

    def __init__(self, db: sqlite3.Connection, kinds: list[str], profile: str) -> None:
        self._db = db
        self._selected = {"kinds": json.dumps(kinds), "profile": profile}

    def of(self, subject: Term) -> list[RecordRow]:
        """The last changed first."""
        rows = self._db.execute(
            f"""SELECT r.change, r.id, c.time, r.dataset, r.deleted
                FROM records r JOIN changes c ON c.id = r.change
                WHERE r.subject = :subject AND {_SELECTED} ORDER BY 1 DESC, 2 DESC""",
            {"subject": subject, **self._selected},
        )
        return list(map(RecordRow._make, rows))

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


class History:
    """Which records there are and were."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def timeline(self, kinds: list[str], profile: str) -> Timeline:
        return Timeline(self._db, kinds, profile)

    def was_ever_a_record(self, subject: Term, dataset: str | None = None) -> bool:
        query = "SELECT 1 FROM records WHERE subject = ?1 AND (?2 IS NULL OR dataset = ?2)"
        return bool(self._db.execute(query, (subject, dataset)).fetchall())

    def is_live(self, subject: Term, dataset: str) -> bool:
        query = "SELECT 1 FROM records WHERE subject = ? AND dataset = ? AND NOT deleted"
        return bool(self._db.execute(query, (subject, dataset)).fetchall())

    def live_ids(self) -> list[int]:
        return [
            id for (id,) in self._db.execute("SELECT id FROM records WHERE NOT deleted ORDER BY id")
        ]

    def removed_records(self) -> dict[tuple[str, Term], str]:
        """The name of the file that each last came in, by dataset and subject. Parts aside."""
        rows = self._db.execute(
            "SELECT dataset, subject, file FROM records WHERE deleted AND parent IS NULL"
        )
        return {(dataset, subject): file for dataset, subject, file in rows}

    def dataset_names(self) -> list[str]:
        """Of all that have or had records. One seek for each, however many records there are."""
        names, query = [""], "SELECT min(dataset) FROM records WHERE dataset > ?"
        while name := self._db.execute(query, names[-1:]).fetchone()[0]:
            names.append(name)
        return names[1:]

    def datasets_with_removals(self) -> set[str]:
        rows = self._db.execute(
            "SELECT DISTINCT dataset FROM records WHERE deleted AND parent IS NULL"
        )
        return {dataset for (dataset,) in rows}

    def first_new_ids(self) -> dict[int, int]:
        """For each change, an id below which every record is known to be older than it."""
        return dict(
            self._db.execute(
                """SELECT c.id, max(
                       coalesce(max((SELECT max(id) FROM records WHERE change = c.id))
                           OVER (ORDER BY c.id
                                 ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0),
                       coalesce(max((SELECT value + 1 FROM meta WHERE key = 'rebuild:' || c.id))
                           OVER (ORDER BY c.id), 0))
                   FROM changes c"""
            )
        )
