"""Moving the datestamp of a film or agent with a record of its own, when others say more of it.

Its Dublin Core has what all records say of it, and the names of what they point to. No table notes
those links, which would slow every load of a list of films. They are read from the descriptions.
"""

import sqlite3
from functools import cache

from reelgraph.catalogue.descriptions import details_in, merged
from reelgraph.model.terms import Term

# For so few subjects, SQLite finds the descriptions that have them sooner than Python.
_FEW = 16
_ENTITIES = """
    SELECT r.subject, d.own || d.lifted FROM records r CROSS JOIN descriptions d USING (subject)
    WHERE +r.change < ? AND NOT r.deleted
    AND r.kind IN ('work', 'agent', 'place', 'concept', 'timespan', 'event', 'collection')"""
_NEAR = """
    AND EXISTS (SELECT 1 FROM touched t WHERE t.subject = r.subject
                OR instr(d.own, t.subject) OR instr(d.lifted, t.subject))"""


def restamp_entities(db: sqlite3.Connection, change: int, last_description: int) -> None:
    """From the write's tables `touched` and `dropped`."""
    if change == 1:
        return
    touched = {subject for (subject,) in db.execute("SELECT subject FROM touched")}

    def versions(subject: Term) -> tuple[list[str], list[str]]:
        rows = db.execute(
            """SELECT digest, id <= ?2, 1, own || lifted FROM descriptions
               WHERE subject = ?1 AND profile <> ''
               UNION ALL SELECT digest, 1, 0, packed FROM dropped
               WHERE subject = ?1 AND profile <> '' ORDER BY 1""",
            (subject, last_description),
        ).fetchall()
        return [row[3] for row in rows if row[1]], [row[3] for row in rows if row[2]]

    @cache
    def is_restated(subject: Term) -> bool:
        before, after = versions(subject)
        return merged(before) != merged(after)

    @cache
    def is_renamed(subject: Term) -> bool:
        before, after = versions(subject)
        return details_in(before) != details_in(after)

    query = _ENTITIES + (_NEAR if len(touched) <= _FEW else "")
    changed = {
        subject
        for subject, packed in (db.execute(query, (change,)) if touched else ())
        if (subject in touched and is_restated(subject))
        or any(map(is_renamed, touched.intersection(packed.split())))
    }
    # Only the row that speaks for it, since the one changed last does.
    db.executemany(
        """UPDATE records SET change = ?1 WHERE id = (
               SELECT id FROM records WHERE subject = ?2 AND NOT deleted
               ORDER BY change DESC, id DESC LIMIT 1)""",
        [(change, subject) for subject in sorted(changed)],
    )
