"""Many films of one title, or people of one name: the few that are worth comparing.

Those that fare alike against a question in every field can stand in for each other, as its match
and as its rival. So a crowd is parted by how its members fare, and a few of each part are taken.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import reduce
from operator import or_
from typing import Any, TypeAlias

from rapidfuzz import fuzz, process

from reelgraph.matching.likeness import Grade
from reelgraph.matching.names import Name, compare_names, read_name
from reelgraph.matching.particulars import AGENT, Particulars, Period
from reelgraph.matching.scoring import compare
from reelgraph.matching.titles import titles_in

# Some of a crowd, with a bit for each member.
Part: TypeAlias = int

# Fields with few different values: the question's, and the member's that it is held against.
_COARSE = (
    *(("years", "years"), ("countries", "countries")),
    *(("born", "born"), ("died", "died"), ("born", "died"), ("died", "born")),
)
_MOST_SPELLINGS = 12
# Below this score, one is enough to show.
_HOPELESS = 50


class Crowd:
    """Members of different groups are no rivals, so each group has its own few."""

    def __init__(self, members: list[Particulars], group_of: Callable[[str], str]) -> None:
        self.members = members
        self._having: dict[str, dict[Any, Part]] = defaultdict(dict)
        self._by_verdict: dict[Hashable, list[Part]] = {}
        for place, member in enumerate(members):
            for field, value in (("group", group_of(member.subject)), *_marks(member)):
                self._having[field][value] = self._having[field].get(value, 0) | 1 << place
        self._directors = list(self._having["director"])
        self._spellings = ["".join(read_name(name).words) for name in self._directors]

    def likeliest(self, question: Particulars, few: int) -> Iterator[Particulars]:
        parts = list(self._having["group"].values())
        for divider in filter(None, self._dividers(question)):
            parts = [half for part in parts for half in (part & divider, part & ~divider) if half]
        for part in parts:
            for taken in range(1, few + 1):
                member = self.members[(part & -part).bit_length() - 1]
                yield member
                part &= part - 1
                if not part or (taken == 1 and compare(question, member).score < _HOPELESS):
                    break

    def _with(self, field: str, values: Iterable[Hashable]) -> Part:
        return reduce(or_, (self._having[field].get(value, 0) for value in values), 0)

    def _dividers(self, question: Particulars) -> Iterator[Part]:
        marks = list(_marks(question))
        for field in ("subject", "name", "wording", "film", "authority"):
            yield self._with(field, (value for name, value in marks if name == field))
        for asked, found in _COARSE:
            if value := _coarse(question, asked):
                yield from self._verdicts(asked, value, found)
        for field in ("born", "died"):
            if dates := [period.date for period in getattr(question, field) if period.date]:
                coarser = (date[:length] for date in dates for length in (0, 7, 10))
                yield self._with(f"{field} on", coarser) | self._with(f"{field} in", dates)
        if names := question.directors or question.creators:
            yield self._with("has director", [True])
            yield from self._directed_by(names)

    def _verdicts(self, asked: str, value: Any, found: str) -> list[Part]:
        if (key := (asked, value, found)) not in self._by_verdict:
            parts: dict[Hashable, Part] = defaultdict(int)
            kind = self.members[0].kind if self.members else ""
            for theirs, part in self._having[found].items():
                sides = (Particulars(kind)._replace(**x) for x in ({asked: value}, {found: theirs}))
                parts[tuple(reason[:3] for reason in compare(*sides).reasons)] |= part
            self._by_verdict[key] = list(parts.values())
        return self._by_verdict[key]

    def _directed_by(self, names: tuple[str, ...]) -> Iterator[Part]:
        """By that very name, by a form of it, and by one that is spelt similarly."""
        read = [name for name in map(read_name, names) if name.words]
        yield self._with("director's name", read)
        for name in read:
            first, last = name.words[0], name.words[-1]
            if len(name.words) == 1:
                yield self._with("surname", [last])
            else:
                forms = [(first[0], last), ("", last), (last[0], first), (name.words[1][0], first)]
                yield self._with("initial and surname", forms)
        alike = (
            self._directors[place]
            for name in read
            for *_, place in process.extract(
                "".join(name.words),
                self._spellings,
                scorer=fuzz.ratio,
                limit=_MOST_SPELLINGS,
                score_cutoff=50,
            )
        )
        yield self._with(
            "director", (n for n in alike if compare_names(names, (n,)).grade >= Grade.SIMILAR)
        )


def _marks(facts: Particulars) -> Iterator[tuple[str, Hashable]]:
    yield "subject", facts.subject
    for text in facts.names:
        if facts.kind == AGENT:
            yield "name", read_name(text)
        else:
            for title in titles_in(text):
                yield "name", (title.article, title.key, title.supplied)
                yield "wording", title.key
    yield from (("film", title.key) for text in facts.films for title in titles_in(text))
    yield from (("authority", i.authority) for i in facts.identifiers if i.is_authority)
    yield from ((field, _coarse(facts, field)) for field in ("years", "countries", "born", "died"))
    for field in ("born", "died"):
        for period in getattr(facts, field):
            yield from ((f"{field} on", period.date), (f"{field} in", period.date[:7]))
    yield "has director", bool(facts.directors)
    for text in facts.directors or facts.creators:
        yield "director", text
        yield from _name_marks(read_name(text))


def _name_marks(name: Name) -> Iterator[tuple[str, Hashable]]:
    if words := name.words:
        yield "director's name", name
        yield "surname", words[-1]
        yield "initial and surname", (words[0][0] if len(words) > 1 else "", words[-1])


def _coarse(facts: Particulars, field: str) -> tuple[Any, ...]:
    """Dates by their years alone."""
    values = getattr(facts, field)
    return tuple(Period(v.first, v.last) if isinstance(v, Period) else v for v in values)
