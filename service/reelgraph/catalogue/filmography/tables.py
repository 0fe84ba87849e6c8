"""The filmography's tables during one write, with what has been read kept in memory."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.catalogue.filmography.minted import minted_kind
from reelgraph.model.terms import Term

Tie = tuple[str, Term]


class Member(NamedTuple):
    """An IRI, and the node that it is a part of. `schema.sql` explains the columns."""

    kind: str
    role: str
    node: Term
    anchor: Term = ""
    wording: str = ""


def rows_for(db: sqlite3.Connection, query: str, keys: Iterable[Term]) -> Iterator[Any]:
    """The query has the keys as `j.value`, from the table `j`."""
    query = query.replace("FROM j ", "FROM json_each(?) j CROSS ")
    return db.execute(query, (json.dumps(list(keys)),))


def _implied(base_iri: str, subject: Term) -> Member | None:
    """A minted IRI needs a row only where it is joined to another."""
    kind = minted_kind(base_iri, subject)
    return Member(kind, "minted", subject) if kind else None


class MemberExtract(NamedTuple):
    """Some rows of `members`, for a process that has no ledger."""

    base_iri: str
    rows: dict[Term, Member]

    def get(self, subject: Term) -> Member | None:
        return self.rows.get(subject) or _implied(self.base_iri, subject)


class Members:
    def __init__(self, db: sqlite3.Connection, base_iri: str) -> None:
        self._db, self._base_iri = db, base_iri
        self.was_empty = db.execute("SELECT 1 FROM members").fetchone() is None
        self._known: dict[Term, Member | None] = {}
        # Of those that this write has set.
        self.before: dict[Term, Member | None] = {}

    def fetch(self, subjects: Iterable[Term]) -> None:
        if not self.was_empty and (missing := [s for s in subjects if s not in self._known]):
            self._known.update(dict.fromkeys(missing))
            query = "SELECT m.* FROM j JOIN members m ON m.subject = j.value"
            self._known.update((s, Member(*row)) for s, *row in rows_for(self._db, query, missing))

    def get(self, subject: Term) -> Member | None:
        if member := self._known.get(subject):
            return member
        if not self.was_empty and subject not in self._known:
            self.fetch([subject])
            return self.get(subject)
        return _implied(self._base_iri, subject)

    def extract(self, subjects: set[Term]) -> MemberExtract:
        self.fetch(subjects)
        return MemberExtract(self._base_iri, {s: m for s in subjects if (m := self._known.get(s))})

    def set(self, subject: Term, member: Member | None) -> None:
        if subject not in self.before:
            if not self.was_empty:
                self.fetch([subject])
            self.before[subject] = self._known.get(subject)
        is_implied = member and member.role == "minted" and member.node == subject
        self._known[subject] = None if is_implied else member

    def write(self) -> list[Term]:
        """Gives the subjects whose rows have changed."""
        changed = sorted(s for s, old in self.before.items() if self._known[s] != old)
        gone = [(s,) for s in changed if self.before[s]]
        self._db.executemany("DELETE FROM members WHERE subject = ?", gone)
        ledger.insert(self._db, "members", [(s, *m) for s in changed if (m := self._known[s])])
        return changed


class Ties:
    """The links that decide what a subject is and belongs to, followed in either direction."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._was_empty = db.execute("SELECT 1 FROM ties").fetchone() is None
        self._from: dict[Term, list[Tie]] = defaultdict(list)
        self._to: dict[Term, list[Tie]] = defaultdict(list)
        self._fetched: set[Term] = set()

    def replace(self, stated: dict[Term, set[Tie]]) -> set[Term]:
        """Once, before any is read. Gives both ends of each tie that came or went."""
        old: set[tuple[Term, str, Term]] = set()
        if not self._was_empty:
            query = "SELECT t.* FROM j JOIN ties t ON t.subject = j.value"
            old.update(rows_for(self._db, query, stated))
        new = {(subject, *tie) for subject, ties in stated.items() for tie in ties}
        added = sorted(new - old)
        query = "DELETE FROM ties WHERE subject = ? AND relation = ? AND other = ?"
        self._db.executemany(query, old - new)
        ledger.insert(self._db, "ties", added)
        if self._was_empty:
            for subject, relation, other in added:
                self._from[subject].append((relation, other))
                self._to[other].append((relation, subject))
        return {end for subject, _, other in old ^ new for end in (subject, other)}

    def fetch(self, subjects: Iterable[Term]) -> None:
        if self._was_empty or not (missing := set(subjects) - self._fetched):
            return
        self._fetched |= missing
        query = "SELECT t.* FROM j JOIN ties t ON t.{} = j.value ORDER BY 1, 2, 3"
        for subject, relation, other in rows_for(self._db, query.format("subject"), missing):
            self._from[subject].append((relation, other))
        for subject, relation, other in rows_for(self._db, query.format("other"), missing):
            self._to[other].append((relation, subject))

    def leaving(self, subject: Term) -> list[Tie]:
        if not self._was_empty and subject not in self._fetched:
            self.fetch([subject])
        return self._from.get(subject, [])

    def reaching(self, subject: Term) -> list[Tie]:
        if not self._was_empty and subject not in self._fetched:
            self.fetch([subject])
        return self._to.get(subject, [])

    def around(self, subject: Term) -> list[Tie]:
        return self.leaving(subject) + self.reaching(subject)
