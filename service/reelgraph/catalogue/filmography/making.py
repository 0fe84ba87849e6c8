"""Gathering what a batch of nodes is made of, and making them."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator

from reelgraph.catalogue.filmography import relations
from reelgraph.catalogue.filmography.entities import EntityEvidence
from reelgraph.catalogue.filmography.evidence import (
    descriptions_of,
    stopgap_name,
    texts_of,
)
from reelgraph.catalogue.filmography.films import FilmOrder
from reelgraph.catalogue.filmography.joining import FILM_ROLES, precedence
from reelgraph.catalogue.filmography.linking import Linker
from reelgraph.catalogue.filmography.node import Holding, Node
from reelgraph.catalogue.filmography.relations import (
    AGGREGATES,
    CREDITING,
    HAS_FILM,
    ITEM,
    REALIZES,
    REFERENCES,
    TO_OBJECTS,
    VERSION,
)
from reelgraph.catalogue.filmography.tables import Member, MemberExtract, Members, Ties, rows_for
from reelgraph.model import terms
from reelgraph.model.countries import country_at
from reelgraph.model.genres import genre_at
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

OBJECT_KINDS = ("video", "object", "item")

_LINK = re.compile(r"> (<[^>]*>)\n")
_IS_COPY, _REFERENCES = TO_OBJECTS[HAS_FILM], term("dcterms:references")
_SORTS = ("agent", "place", "concept", "collection", "archive")


class NodeMaker:
    """Objects come first, then films, then the rest: each needs those before it in the tables."""

    def __init__(self, db: sqlite3.Connection, members: Members, ties: Ties, base_iri: str) -> None:
        self._db, self._members, self._ties, self._base_iri = db, members, ties, base_iri
        self._archives: dict[Term, list[Term]] = {}

    def objects(self, subjects: list[Term]) -> Iterator[Node]:
        members, ties = self._members, self._ties
        found = {s: m for s in subjects if (m := members.get(s)) and m.kind in OBJECT_KINDS}
        ties.fetch(found)
        aggregations = {s: [a for r, a in ties.reaching(s) if r == AGGREGATES] for s in found}
        said = descriptions_of(self._db, [*found, *(a for s in aggregations.values() for a in s)])
        for subject, member in found.items():
            own, linker = said[subject], Linker(members, self._base_iri)
            films = list(dict.fromkeys(film for _, film in self.films_of(subject)))
            if member.kind == "item" and not films:
                continue
            delivered = [d for a in aggregations[subject] for d in said[a]]
            holders = [o for d in delivered for o in d.values([relations.DATA_PROVIDER])]
            holders = holders or [o for d in own for o in d.values(relations.HOLDERS)]
            archives = self._archives[subject] = list(dict.fromkeys(map(linker.archive, holders)))
            node = Node(subject, "object", films=films, claims=sorted(linker.claims))
            node.values = {"provider": archives} if archives else {}
            node.copy_of = member.node if member.role in ("film", "copy") else ""
            # A video that is a film has the film's class and name, under whichever IRI.
            if member.role != "film" and member.kind != "item":
                label = next((labels[0] for d in own if (labels := d.labels)), None)
                node.name = terms.text(label) if label else stopgap_name(subject)
                media = (terms.text(o) for d in own for o in d.values([relations.MEDIA]))
                node.media = next(media, "")
            yield node

    def films_of(self, subject: Term) -> Iterator[tuple[Term, Term]]:
        """The descriptions that an object belongs to, each with its node."""
        ties, member = self._ties, self._members.get(subject)
        linked = [subject] if member and member.role == "film" else []
        for relation, other in ties.reaching(subject):
            if relation in TO_OBJECTS:
                linked.append(other)
            elif relation == ITEM:
                linked += [work for r, work in ties.reaching(other) if r == VERSION]
        linked += [o for r, o in ties.leaving(subject) if r in (REALIZES, REFERENCES)]
        for other in linked:
            film = self._members.get(other)
            if film and (film.kind == "work" or other == subject):
                yield other, film.node

    def films(self, subjects: list[Term]) -> tuple[list[FilmOrder], MemberExtract]:
        """For `film_rows`, which needs no ledger and so runs on every core."""
        groups = {
            node: group
            for node, group in self._groups(subjects).items()
            if group[0][1].role in FILM_ROLES
        }
        everything = [subject for group in groups.values() for subject, _ in group]
        self._ties.fetch(everything)
        texts = texts_of(self._db, everything, with_datasets=True)
        objects = {node: self._objects_of(group) for node, group in groups.items()}
        self._fetch_archives({o for found in objects.values() for _, o in found})
        orders, linked = [], set[Term]()
        for node, group in groups.items():
            said, credited = [], list[tuple[str, Term]]()
            for subject, member in sorted(group, key=lambda each: each[1].kind != "work"):
                said.append((member.anchor if member.role == "copy" else "", texts[subject]))
                ties = self._ties.reaching(subject)
                credited += [(CREDITING[r], agent) for r, agent in ties if r in CREDITING]
            holdings = [Holding(p, o, self._archives.get(o, [])) for p, o in objects[node]]
            is_series = any(m.role == "series" for _, m in group) and not any(
                holding.relation == _IS_COPY for holding in holdings
            )
            orders.append(FilmOrder(node, is_series, said, holdings, credited))
            linked.update(agent for _, agent in credited)
        linked.update(_LINK.findall("".join(text[4] for each in texts.values() for text in each)))
        return orders, self._members.extract(linked)

    def entities(self, subjects: list[Term]) -> list[EntityEvidence]:
        """Likewise for `entity_rows`."""
        groups = self._groups(subjects)
        targets = {*subjects, *(subject for group in groups.values() for subject, _ in group)}
        claims: dict[Term, set[str]] = defaultdict(set)
        query = "SELECT DISTINCT c.target, c.claim FROM j JOIN claims c ON c.target = j.value"
        for target, claim in rows_for(self._db, query, targets):
            claims[target].add(claim)
        sorts = {s: sort for s in subjects if (sort := self._sort(s, groups.get(s, []), claims))}
        texts = texts_of(self._db, (s for node in sorts for s, _ in groups.get(node, ())))
        found = []
        for node, sort in sorts.items():
            group = [subject for subject, _ in groups.get(node, ())]
            told = {claim for subject in (node, *group) for claim in claims.get(subject, ())}
            found.append((node, sort, [texts[s] for s in group if s in texts], sorted(told)))
        return found

    def _sort(
        self, node: Term, group: list[tuple[Term, Member]], claims: dict[Term, set[str]]
    ) -> str:
        """Empty for what is no such node."""
        kind = group[0][1].kind if group else ""
        if kind in ("", "other"):
            if (country := country_at(node)) and country.subject == node:
                return "place"
            if genre_at(node, self._base_iri):
                return "concept"
        if kind == "other":
            return next((sort for sort in _SORTS if sort in claims.get(node, ())), "")
        return kind if kind in _SORTS else ""

    def _groups(self, nodes: list[Term]) -> dict[Term, list[tuple[Term, Member]]]:
        """Each node's members, by their precedence."""
        joined: dict[Term, list[Term]] = defaultdict(list)
        query = """SELECT m.node, m.subject FROM j JOIN members m
                   ON m.node = j.value AND m.node != m.subject"""
        for node, subject in rows_for(self._db, query, nodes):
            joined[node].append(subject)
        self._members.fetch([*nodes, *(s for found in joined.values() for s in found)])
        groups = {}
        for node in nodes:
            subjects = [node, *sorted(joined[node], key=precedence)] if node in joined else [node]
            if group := [
                (s, m) for s in subjects if (m := self._members.get(s)) and m.node == node
            ]:
                groups[node] = group
        return groups

    def _objects_of(self, group: list[tuple[Term, Member]]) -> list[tuple[Term, Term]]:
        ties, get = self._ties, self._members.get
        found = [(_IS_COPY, s) for s, member in group if member.kind != "work"]
        named = []
        for work in (s for s, member in group if member.kind == "work"):
            for relation, other in ties.leaving(work):
                if relation in TO_OBJECTS:
                    found.append((TO_OBJECTS[relation], other))
                elif relation == VERSION:
                    items = [o for r, o in ties.leaving(other) if r == ITEM]
                    found += [(_IS_COPY, o) for o in items if (m := get(o)) and m.kind == "item"]
            named += [s for r, s in ties.reaching(work) if r in (REALIZES, REFERENCES)]
        linked = {o for _, o in found}
        named = [s for s in named if s not in linked and (m := get(s)) and m.kind in OBJECT_KINDS]
        return list(dict.fromkeys(found + [(_REFERENCES, subject) for subject in named]))

    def _fetch_archives(self, objects: set[Term]) -> None:
        query = "SELECT n.body FROM j JOIN nodes n ON n.subject = j.value AND n.is_object"
        for (body,) in rows_for(self._db, query, objects - self._archives.keys()):
            node = Node.unpacked(body)
            self._archives[node.subject] = node.get("provider")
