"""Bringing the filmography into line with a write, for just what the write changed."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import groupby, tee
from operator import itemgetter
from typing import TypeVar

from reelgraph.catalogue import ledger
from reelgraph.catalogue.filmography.entities import entity_rows
from reelgraph.catalogue.filmography.films import film_rows
from reelgraph.catalogue.filmography.joining import FILM_ROLES, Joining, LongChain
from reelgraph.catalogue.filmography.making import OBJECT_KINDS, NodeMaker
from reelgraph.catalogue.filmography.node import Node, NodeRow
from reelgraph.catalogue.filmography.relations import (
    AGGREGATES,
    ITEM,
    VERSION,
    Identity,
    identities,
)
from reelgraph.catalogue.filmography.tables import Member, Members, Tie, Ties, rows_for
from reelgraph.model.terms import Term
from reelgraph.pool.spreading import by_count, cores, spread

Gathered = TypeVar("Gathered")

_BATCH = 2_000
_UNCLAIM = "DELETE FROM claims WHERE target = ? AND claim = ? AND node = ?"


class FilmographyUpdate:
    """For the subjects in the table `restated`. Making it reads what they are, on every core."""

    def __init__(self, db: sqlite3.Connection, change: int) -> None:
        self._db, self._change = db, change
        self._base_iri: str = ledger.meta(db, "base_iri")
        self._members, self._ties = Members(db, self._base_iri), Ties(db)
        self._maker = NodeMaker(db, self._members, self._ties, self._base_iri)
        self._had_nodes = db.execute("SELECT 1 FROM nodes").fetchone() is not None
        # The targets of the claims that came or went.
        self._claimed: set[Term] = set()
        self._stale = self._identify()

    def finish(self) -> list[LongChain]:
        """Gives the chains that were too long to join.

        It leaves the table `changed_nodes`: each node that came, went or changed, as it was before.
        """
        db, members, stale = self._db, self._members, self._stale
        db.execute("DROP TABLE IF EXISTS temp.changed_nodes")
        db.execute("CREATE TEMP TABLE changed_nodes (subject TEXT, is_object INTEGER, before TEXT)")
        joining = Joining(members, self._ties, self._base_iri)
        joining.join(stale)
        moved = members.write()
        stale.update(moved)
        if not members.was_empty:
            stale.update(self._linking_to(moved))
            stale.update(self._holding(stale))
        objects, nodes = self._nodes_of(stale)
        self._put(self._objects(objects), is_object=True)
        films = {s for s in nodes if (m := members.get(s)) and m.role in FILM_ROLES and m.node == s}
        self._put(self._films(films))
        # A film that has gone takes its claims back before any entity is made of them.
        former = {s for s in nodes - films if any(m.role in FILM_ROLES for m in self._versions(s))}
        self._retract(former)
        others = (nodes | self._nodes_of(self._claimed)[1]) - films
        made = self._spread(others, self._maker.entities, entity_rows)
        self._put((batch, rows) for batch, _, rows in made)
        return joining.long_chains

    def _identify(self) -> set[Term]:
        """Gives the subjects that may have another role or node."""
        members, stated = self._members, dict[Term, set[Tie]]()
        members.fetch(s for (s,) in self._db.execute("SELECT subject FROM restated").fetchall())
        retyped = []
        for subject, member, ties in self._identified():
            old = members.get(subject)
            if member or old:
                members.set(subject, member)
            if (old and old.kind) != (member and member.kind):
                retyped.append(subject)
            if member or ties or not members.was_empty:
                stated[subject] = ties
        stale = self._ties.replace(stated) | stated.keys()
        # An aggregation names its object's archive.
        stale.update(o for ties in stated.values() for r, o in ties if r == AGGREGATES)
        if not members.was_empty:
            stale.update(self._neighbours(retyped))
        members.fetch(stale)
        self._ties.fetch(stale)
        return stale

    def _identified(self) -> Iterator[Identity]:
        rows = self._db.execute(
            """SELECT s.subject, d.kind, d.profile, d.own || d.lifted FROM restated s
               LEFT JOIN descriptions d ON d.subject = s.subject AND d.kind != 'webresource'
               ORDER BY s.subject"""
        )
        described = (
            (s, [r[1:] for r in found if r[1]]) for s, found in groupby(rows, itemgetter(0))
        )
        work = partial(identities, self._base_iri)
        with closing(spread("index", work, by_count(described, _BATCH), cores())) as done:
            for _, batch in done:
                yield from batch

    def _neighbours(self, subjects: list[Term]) -> list[Term]:
        self._ties.fetch(subjects)
        return [other for subject in subjects for _, other in self._ties.around(subject)]

    def _linking_to(self, subjects: list[Term]) -> set[Term]:
        """What links to these, in the records that this write has left as they were."""
        queries = [
            f"""SELECT d.subject FROM j JOIN {holders} CROSS JOIN records r ON r.id = x.record
                CROSS JOIN holdings h ON h.record = r.id
                CROSS JOIN descriptions d ON d.id = h.description
                WHERE r.change != {self._change} AND instr(d.own || d.lifted, j.value)"""
            for holders in (
                "mentions x ON x.subject = j.value",
                "descriptions t ON t.subject = j.value JOIN holdings x ON x.description = t.id",
            )
        ]
        queries.append("SELECT c.node FROM j JOIN claims c ON c.target = j.value")
        found = {s for query in queries for (s,) in rows_for(self._db, query, subjects)}
        return found.union(self._neighbours(subjects))

    def _holding(self, subjects: set[Term]) -> set[Term]:
        """The objects of aggregations, and the films of objects: each names the other's archive."""
        self._ties.fetch(subjects)
        found = {o for s in subjects for r, o in self._ties.leaving(s) if r in (AGGREGATES, ITEM)}
        works = {w for s in subjects for r, w in self._ties.reaching(s) if r == VERSION}
        found |= subjects
        self._members.fetch(found)
        self._ties.fetch(found)
        # Also for what was an object until now.
        objects = [s for s in found if any(m.kind in OBJECT_KINDS for m in self._versions(s))]
        return found | works | {film for s in objects for film, _ in self._maker.films_of(s)}

    def _versions(self, subject: Term) -> list[Member]:
        return list(filter(None, (self._members.get(subject), self._members.before.get(subject))))

    def _nodes_of(self, subjects: Iterable[Term]) -> tuple[set[Term], set[Term]]:
        """The objects, and the other nodes, that they are or were a part of."""
        objects, nodes = set[Term](), set[Term]()
        self._members.fetch(subjects)
        for subject in subjects:
            versions = self._versions(subject)
            nodes.update(member.node for member in versions if member.role != "object")
            if any(member.kind in OBJECT_KINDS for member in versions):
                objects.add(subject)
            if self._had_nodes or subject in self._claimed:
                nodes.add(subject)
        self._members.fetch(nodes)
        return objects, nodes

    def _objects(self, subjects: set[Term]) -> Iterator[tuple[list[Term], list[NodeRow]]]:
        for batch in by_count(sorted(subjects), _BATCH):
            yield batch, [node.row() for node in self._maker.objects(batch)]

    def _films(self, subjects: set[Term]) -> Iterator[tuple[list[Term], list[NodeRow]]]:
        for batch, (orders, _), rows in self._spread(subjects, self._maker.films, film_rows):
            # Only now are the IRIs of its texts known, and one of them may be joined to another.
            named = {target for row in rows for target, claim in row.claims if claim[0] == '"'}
            joined = self._members.extract(named).rows
            for n, row in enumerate(rows if joined else ()):
                if any(target in joined for target, _ in row.claims):
                    (rows[n],) = film_rows(self._base_iri, ([orders[n]], self._members))
            yield batch, rows

    def _spread(
        self,
        subjects: set[Term],
        gather: Callable[[list[Term]], Gathered],
        make: Callable[[str, Gathered], list[NodeRow]],
    ) -> Iterator[tuple[list[Term], Gathered, list[NodeRow]]]:
        batches, again = tee(by_count(sorted(subjects), _BATCH))
        work = partial(make, self._base_iri)
        with closing(spread("index", work, map(gather, again), cores())) as done:
            yield from ((batch, *made) for batch, made in zip(batches, done, strict=True))

    def _retract(self, films: set[Term]) -> None:
        query = "SELECT n.body FROM j JOIN nodes n ON n.subject = j.value AND NOT n.is_object"
        nodes = [Node.unpacked(body) for (body,) in rows_for(self._db, query, films)]
        claims = [(*claim, node.subject) for node in nodes for claim in node.claims]
        self._claimed.update(target for target, _, _ in claims)
        self._db.executemany(_UNCLAIM, claims)

    def _put(
        self, made: Iterable[tuple[list[Term], list[NodeRow]]], *, is_object: bool = False
    ) -> None:
        """Each batch of subjects with the nodes that there are of them now."""
        db = self._db
        query = f"""SELECT n.subject, n.body FROM j JOIN nodes n
                    ON n.subject = j.value AND n.is_object = {is_object:d}"""
        for batch, rows in made:
            before: dict[Term, str] = dict(rows_for(db, query, batch)) if self._had_nodes else {}
            after = {row.subject: row for row in rows}
            changed = [s for s in batch if before.get(s) != (after[s].body if s in after else None)]
            old = {(*c, s) for s in changed if s in before for c in Node.unpacked(before[s]).claims}
            new = {(*claim, s) for s in changed if s in after for claim in after[s].claims}
            self._claimed.update(target for target, _, _ in old ^ new)
            db.executemany(_UNCLAIM, old - new)
            ledger.insert(db, "claims", sorted(new - old))
            db.executemany(
                "DELETE FROM nodes WHERE subject = ? AND is_object = ?",
                [(s, is_object) for s in changed if s in before],
            )
            ledger.insert(
                db,
                "nodes",
                [(s, is_object, after[s].kind, after[s].body) for s in changed if s in after],
            )
            ledger.insert(
                db,
                "changed_nodes",
                [(s, is_object, before.get(s)) for s in changed],
            )
