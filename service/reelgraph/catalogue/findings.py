"""A dataset's findings, by rule."""

from typing import NamedTuple

from reelgraph.catalogue.reader import Entry, Ledger
from reelgraph.model.records import SEVERITIES, Rule


class Breaches(NamedTuple):
    """How often one rule is broken."""

    id: int
    rule: Rule
    severity: str
    repaired: bool
    records: int
    occurrences: int


def breaches_by_rule(now: Ledger, dataset: str) -> list[Breaches]:
    """The gravest and most frequent first."""
    found = []
    for name, records, occurrences in now.counts.by_topic(dataset, "finding"):
        id, severity, repaired = name.split()
        query = "SELECT name, en, de, shape, component FROM rules WHERE id = ?"
        rule = Rule(*now.db.execute(query, (id,)).fetchone())
        found.append(Breaches(int(id), rule, severity, repaired == "1", records, occurrences))
    return sorted(found, key=lambda row: (row.repaired, SEVERITIES.index(row.severity)))


def breaking_records(
    now: Ledger, dataset: str, breaches: Breaches, offset: int, limit: int
) -> list[Entry]:
    rows = now.db.execute(
        """SELECT DISTINCT f.record FROM findings f CROSS JOIN records r ON r.id = f.record
           WHERE f.rule = ? AND f.severity = ? AND f.repaired = ? AND r.dataset = ?
           ORDER BY f.record LIMIT ? OFFSET ?""",
        (breaches.id, breaches.severity, breaches.repaired, dataset, limit, offset),
    )
    return [now.entry(id) for (id,) in rows.fetchall()]
