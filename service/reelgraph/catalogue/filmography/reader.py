"""The filmography as its readers see it."""

import sqlite3
from collections.abc import Iterable, Iterator

from reelgraph.catalogue.filmography.differences import all_lines
from reelgraph.catalogue.filmography.entities import entity_node
from reelgraph.catalogue.filmography.linking import DIRECTS
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.sources import Sources, sources_of
from reelgraph.catalogue.filmography.tables import rows_for
from reelgraph.model.countries import country_at
from reelgraph.model.genres import genre_at
from reelgraph.model.terms import Term

# The node that an IRI stands for. A copy stands for itself, and not for its film.
NODE_OF = """coalesce(
    (SELECT node FROM members WHERE subject = j.value AND role != 'copy'), j.value)"""


class Filmography:
    def __init__(self, db: sqlite3.Connection, base_iri: str) -> None:
        self._db, self._base_iri = db, base_iri

    def node(self, subject: Term) -> Node | None:
        """The film, agent, place or term that has this IRI as one of its own.

        A country or a genre of the vocabularies is one even if no film has it.
        """
        if found := self.nodes([subject]).get(subject):
            return found
        if country := country_at(subject):
            used = self.nodes([country.subject]).get(country.subject)
            return used or entity_node(country.subject, "place", [], [], self._base_iri)
        is_genre = genre_at(subject, self._base_iri)
        return entity_node(subject, "concept", [], [], self._base_iri) if is_genre else None

    def nodes(self, subjects: Iterable[Term]) -> dict[Term, Node]:
        query = f"""SELECT j.value, n.body FROM j JOIN nodes n
                    ON n.subject = {NODE_OF} AND n.is_object = 0"""
        return {s: Node.unpacked(body) for s, body in rows_for(self._db, query, subjects)}

    def names(self, subjects: Iterable[Term]) -> dict[Term, str]:
        """Of the nodes among them that have more than a stopgap."""
        query = """SELECT n.subject, json_extract(n.body, '$.name') FROM j JOIN nodes n
                   ON n.subject = j.value AND n.is_object = 0
                   WHERE json_extract(n.body, '$.labels') NOT NULL"""
        return dict(rows_for(self._db, query, subjects))

    def objects(self, subjects: Iterable[Term]) -> dict[Term, Node]:
        """Each with its archives and its films."""
        query = """SELECT j.value, n.body FROM j JOIN nodes n
                   ON n.subject = j.value AND n.is_object = 1"""
        return {s: Node.unpacked(body) for s, body in rows_for(self._db, query, subjects)}

    def heads(self, subjects: Iterable[Term]) -> dict[Term, Term]:
        """Each IRI with that of its node, or with itself."""
        return dict(rows_for(self._db, f"SELECT j.value, {NODE_OF} FROM json_each(?) j", subjects))

    def of_kinds(self, *kinds: str) -> Iterator[Node]:
        """In the order of their IRIs."""
        query = """SELECT body FROM nodes WHERE kind IN (SELECT value FROM json_each(?))
                   ORDER BY subject"""
        return (Node.unpacked(body) for (body,) in rows_for(self._db, query, kinds))

    def sources(self, *kinds: str) -> Sources:
        """For each node of these kinds, the datasets that have it, each with its own IRI."""
        return sources_of(self._db, self._base_iri, kinds)

    def film_directed_by(self, agent: Term) -> Term | None:
        """One whose record names this very IRI."""
        query = "SELECT node FROM claims WHERE target = ? AND claim = ? LIMIT 1"
        row = self._db.execute(query, (agent, DIRECTS)).fetchone()
        return row[0] if row else None

    def lines(self) -> Iterator[list[str]]:
        """For each node, its statements as N-Triples."""
        return all_lines(self._db)
