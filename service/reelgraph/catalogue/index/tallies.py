"""Running counts for each dataset: its records, the properties they use, and their findings."""

import sqlite3
from collections import Counter
from typing import NamedTuple

from reelgraph.model.records import Record

_LOOKS = 10_000


class Count(NamedTuple):
    name: str
    records: int
    occurrences: int


class Tallies:
    """The changes of one write. A record that goes is counted with the sign -1."""

    def __init__(self) -> None:
        self._looks: Counter[tuple[str, str, tuple[str, ...]]] = Counter()
        self._records: Counter[tuple[str, str, str]] = Counter()
        self._occurrences: Counter[tuple[str, str, str]] = Counter()

    def count_record(self, dataset: str, record: Record, sign: int) -> None:
        self.count(dataset, "kind", [record.kind], sign)
        self.count(dataset, "profile", [record.profile], sign)
        self.count(dataset, "property", [p for ps in record.graph.values() for p, _ in ps], sign)

    def count_findings(
        self, dataset: str, findings: list[tuple[int, str, bool]], sign: int
    ) -> None:
        """Each as the id of its rule, its severity, and whether it was repaired."""
        names = [f"{rule} {severity} {repaired:d}" for rule, severity, repaired in findings]
        self.count(dataset, "finding", names, sign)
        states = ["repaired" if repaired else severity for _, severity, repaired in findings]
        self.count(dataset, "state", states, sign)

    def count(self, dataset: str, topic: str, names: list[str], sign: int) -> None:
        # Most records look alike, so the names are taken apart only once for each look.
        self._looks[dataset, topic, tuple(names)] += sign
        if len(self._looks) > _LOOKS:
            self._add_up()

    def write(self, db: sqlite3.Connection) -> None:
        self._add_up()
        db.executemany(
            """INSERT INTO tallies VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
               records = records + excluded.records,
               occurrences = occurrences + excluded.occurrences""",
            [(*key, self._records[key], n) for key, n in self._occurrences.items()],
        )
        db.execute("DELETE FROM tallies WHERE records = 0")
        self._records.clear()
        self._occurrences.clear()

    def _add_up(self) -> None:
        for (dataset, topic, names), records in self._looks.items():
            for name, occurrences in Counter(names).items():
                self._records[dataset, topic, name] += records
                self._occurrences[dataset, topic, name] += records * occurrences
        self._looks.clear()


class DatasetCounts:
    """What the tallies have come to."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def by_topic(self, dataset: str | None, topic: str) -> list[Count]:
        """Of one dataset or of all, the most frequent first."""
        rows = self._db.execute(
            """SELECT name, sum(records), sum(occurrences) FROM tallies
               WHERE topic = ?2 AND (?1 IS NULL OR dataset = ?1) GROUP BY 1 ORDER BY 2 DESC, 1""",
            (dataset, topic),
        )
        return list(map(Count._make, rows))

    def records_by_dataset(self) -> dict[str, int]:
        query = (
            "SELECT dataset, sum(records) FROM tallies WHERE topic = 'kind' GROUP BY 1 ORDER BY 1"
        )
        return dict(self._db.execute(query))
