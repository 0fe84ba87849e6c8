"""Which IRIs are one node: those that owl:sameAs or a wording joins, and a film's copies.

Links count in either direction, and through what no record describes, such as an authority's IRI.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reelgraph.catalogue.filmography.relations import (
    HAS_FILM,
    HAS_PART,
    JOINING,
    PART_OF,
    REALIZES,
    REVIEWED,
    TO_OBJECTS,
    VERSION,
)
from reelgraph.catalogue.filmography.tables import Member, Members, Ties
from reelgraph.model import filmportal
from reelgraph.model.countries import country_at
from reelgraph.model.genres import genre_at
from reelgraph.model.terms import Term

# More descriptions than this share a placeholder, not an identity.
MOST_DESCRIPTIONS = 50
# The roles of the members that make a film or a series.
FILM_ROLES = ("film", "series", "copy")

_SORTS = ("agent", "place", "concept", "collection")
_FILMPORTAL = f"<{filmportal.NAMESPACE}"
# A video that a film has in one of these ways is no film.
_EXCERPTS = frozenset(name for name in TO_OBJECTS if name.startswith("has")) - {HAS_FILM}

Group = list[tuple[Term, Member]]


class LongChain(NamedTuple):
    """Descriptions that owl:sameAs links, and that stay apart because they are too many."""

    example: Term
    length: int

    def as_json(self) -> dict[str, object]:
        return {"example": self.example[1:-1], "length": self.length}


def is_filmportal(subject: Term) -> bool:
    """Of a film or a person. An object's address there begins with `node/`."""
    return subject.startswith(_FILMPORTAL) and len(subject) == len(_FILMPORTAL) + 33


def precedence(subject: Term) -> tuple[bool, str]:
    return not is_filmportal(subject), subject[1:-1]


class Joining:
    def __init__(self, members: Members, ties: Ties, base_iri: str) -> None:
        self._members, self._ties, self._base_iri = members, ties, base_iri
        self.long_chains: list[LongChain] = []

    def join(self, subjects: set[Term]) -> None:
        """Give these their roles, and all that is joined to them its node."""
        members, starts = self._members, set(subjects)
        for subject in subjects:
            member, old = members.get(subject), members.before.get(subject)
            if member and member.kind in ("work", "video", "object", "item"):
                role, anchor = self._role(subject, member.kind)
                members.set(subject, Member(member.kind, role, subject, anchor))
            # A copy that leaves its work may have been all that joined the work to another.
            starts.update(m.anchor for m in (member, old) if m and m.role == "copy")
        for chain in self._chains(starts, JOINING):
            if len(chain) > 1:
                self._give_nodes(chain)
            elif member := members.get(chain[0]):
                self._set([(chain[0], member)], member.anchor or chain[0])

    def _role(self, subject: Term, kind: str) -> tuple[str, Term]:
        leaving, reaching = self._ties.leaving(subject), self._ties.reaching(subject)
        if kind == "work":
            if any(relation in (HAS_FILM, VERSION) for relation, _ in leaving):
                return "film", ""
            parts = [o for r, o in leaving if r == HAS_PART] + [
                s for r, s in reaching if r == PART_OF
            ]
            return "series" if any(map(self._is_work, parts)) else "film", ""
        if kind == "item":
            return "object", ""
        works = {s for relation, s in reaching if relation == HAS_FILM}
        is_whole = kind == "video" and not any(relation in _EXCERPTS for relation, _ in reaching)
        if is_whole:
            works.update(o for relation, o in leaving if relation == REALIZES)
        # A tape of several films is not one of them.
        described = list(filter(self._is_work, works))
        if len(described) == 1:
            return "copy", described[0]
        return "film" if is_whole and not described else "object", ""

    def _is_work(self, subject: Term) -> bool:
        member = self._members.get(subject)
        return member is not None and member.kind == "work"

    def _chains(self, starts: Iterable[Term], relations: frozenset[str]) -> Iterator[list[Term]]:
        seen: set[Term] = set()
        for start in starts:
            if start in seen:
                continue
            seen.add(start)
            chain = [start]
            for subject in chain:
                for relation, other in self._ties.around(subject):
                    if other not in seen and (
                        relation in relations
                        or (relation in (HAS_FILM, REALIZES) and self._is_copy(subject, other))
                    ):
                        seen.add(other)
                        chain.append(other)
            yield chain

    def _is_copy(self, one: Term, other: Term) -> bool:
        a, b = self._members.get(one), self._members.get(other)
        return bool(a and b and (a.anchor == other or b.anchor == one))

    def _give_nodes(self, chain: list[Term]) -> None:
        groups: dict[str, Group] = defaultdict(list)
        for subject in chain:
            if member := self._members.get(subject):
                groups["film" if member.role in FILM_ROLES else member.kind].append(
                    (subject, member)
                )
        for sort, group in groups.items():
            if sort in ("place", "concept"):
                self._join_under_vocabulary(sort, group, chain)
            elif sort == "film" or sort in _SORTS:
                for part in self._believable(group):
                    self._set(part, _head(part))

    def _believable(self, group: Group) -> list[Group]:
        described = [subject for subject, member in group if member.role != "copy"]
        if len(described) <= MOST_DESCRIPTIONS:
            return [group]
        given = dict(group)
        chains = self._chains(given, frozenset([REVIEWED]))
        parts = [[(s, given[s]) for s in chain if s in given] for chain in chains]
        if len(parts) > 1:
            self.long_chains.append(LongChain(min(described, key=precedence), len(described)))
        return parts

    def _join_under_vocabulary(self, sort: str, group: Group, chain: list[Term]) -> None:
        """No link makes two countries or two genres one: West Germany stays itself."""
        known = {member.anchor for _, member in group if member.anchor}
        for subject in chain:
            if sort == "place" and (country := country_at(subject)):
                known.add(country.subject)
            elif sort == "concept" and genre_at(subject, self._base_iri):
                known.add(subject)
        node = min(known) if known else _head(group)
        for subject, member in group:
            self._set([(subject, member)], member.anchor or node)

    def _set(self, group: Group, node: Term) -> None:
        for subject, member in group:
            if member.node != node:
                self._members.set(subject, Member(*member[:2], node, *member[3:]))


def _head(group: Group) -> Term:
    if len(group) == 1:
        return group[0][0]
    heads = [(m.role == "minted", precedence(s), s) for s, m in group if m.role != "copy"]
    return min(heads)[2]
