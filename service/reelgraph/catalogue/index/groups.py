"""The descriptions of one film or one agent: those that owl:sameAs links, and a film's copies.

Links count in either direction, and through things that the catalogue does not describe, such as
an authority's record.
"""

import json
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from reelgraph.catalogue.index.cards import Facts
from reelgraph.model.terms import Term

# More descriptions than this share a placeholder, not an identity.
MOST_DESCRIPTIONS = 50


class Member(NamedTuple):
    id: int
    subject: Term
    kind: str
    rank: int
    facts: Facts


class SameThing(NamedTuple):
    # The first stands for all in search results.
    descriptions: list[Member]
    copies: list[Member]


class Groups:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def members(self, subjects: Iterable[Term]) -> list[Member]:
        """Those of the subjects that are searched."""
        rows = self._db.execute(
            """SELECT c.id, c.subject, c.kind, c.rank, c.facts FROM json_each(?) j
               CROSS JOIN cards c ON c.subject = j.value WHERE c.rank IS NOT NULL""",
            (json.dumps(list(subjects)),),
        )
        return [
            Member(id, s, kind, rank, Facts.unpacked(facts)) for id, s, kind, rank, facts in rows
        ]

    def tied_to(self, subject: Term) -> list[Term]:
        """The subject and all that a chain of ties leads to."""
        found, seen = [subject], {subject}
        query = """SELECT other FROM ties WHERE subject = ?1
                   UNION ALL SELECT subject FROM ties WHERE other = ?1"""
        for each in found:
            for (other,) in self._db.execute(query, (each,)):
                if other not in seen:
                    seen.add(other)
                    found.append(other)
        return found

    def same_as(self, subject: Term) -> list[Term]:
        """The other descriptions of a film or agent. A work's own copies are none."""
        tied = self.tied_to(subject)
        for group in groups_of(self.members(tied)) if len(tied) > 1 else ():
            described = [m.subject for m in group.descriptions]
            described += [m.subject for m in group.copies if m.facts.copy_of not in described]
            if subject in described:
                return [other for other in described if other != subject]
        return []


def groups_of(tied: list[Member]) -> list[SameThing]:
    """Films go with films and agents with agents. Anything else stands alone."""
    if len(tied) == 1:
        return [SameThing(tied, [])]
    tied = sorted(tied, key=_fullest_first)
    films = [m for m in tied if m.facts.is_film]
    agents = [m for m in tied if m.kind == "agent"]
    groups = [SameThing([m], []) for m in tied if not m.facts.is_film and m.kind != "agent"]
    works = {m.subject: SameThing([m], []) for m in films if m.kind == "work"}
    if len(agents) > MOST_DESCRIPTIONS:
        groups += [SameThing([m], []) for m in agents]
    elif agents:
        groups.append(SameThing(agents, []))
    if sum(m.facts.copy_of not in works for m in films) > MOST_DESCRIPTIONS:
        for m in films[len(works) :]:
            if m.facts.copy_of in works:
                works[m.facts.copy_of].copies.append(m)
            else:
                groups.append(SameThing([m], []))
        groups += works.values()
    elif films:
        groups.append(
            SameThing(films[: len(works)], films[len(works) :]) if works else SameThing(films, [])
        )
    return groups


def _fullest_first(member: Member) -> tuple[int, int, bool, Term]:
    """The same whatever was loaded first."""
    facts = member.facts
    known = (facts.names, facts.begin, facts.directors, facts.countries)
    return member.rank, -sum(map(bool, known)), facts.begin == facts.end, member.subject
