"""Scoring one candidate against a question, field by field, and when that is certain."""

import re
from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from reelgraph.catalogue.index.words import plain
from reelgraph.matching.identifiers import LOCAL
from reelgraph.matching.likeness import Grade, Likeness
from reelgraph.matching.names import compare_names, read_name
from reelgraph.matching.particulars import WORK, Particulars, Period
from reelgraph.matching.titles import compare_titles, titles_in
from reelgraph.model.countries import country_code

# An identical title or name. The other fields add to this or take from it.
_NAME_POINTS = 70
# Lists give the present country of a film from a former one.
_SUCCESSORS = (
    {"DE", "DD"},
    {
        "SU",
        "RU",
        "UA",
        "BY",
        "GE",
        "AM",
        "AZ",
        "KZ",
        "KG",
        "UZ",
        "TJ",
        "TM",
        "MD",
        "EE",
        "LV",
        "LT",
    },
    {"YU", "RS", "HR", "SI", "BA", "ME", "MK"},
    {"CN", "HK"},
)


class Verdict(Enum):
    AGREES = "agrees"
    # Within the margin, which is as good as agreeing.
    NEAR = "near"
    # Too weak to confirm anything, or to rule it out.
    VAGUE = "vague"
    DIFFERS = "differs"


class Reason(NamedTuple):
    field: str
    verdict: Verdict
    points: float
    # The two sides' values.
    asked: str
    found: str


class Comparison(NamedTuple):
    candidate: Particulars
    name: Likeness
    # One for each field beside the name that both sides have.
    reasons: tuple[Reason, ...]

    @property
    def points(self) -> float:
        return _NAME_POINTS * self.name.share + sum(reason.points for reason in self.reasons)

    @property
    def score(self) -> float:
        """From 0 to 100. What is contradicted stays below an identical name alone."""
        most = _NAME_POINTS - 1 if self.is_contradicted else 100
        return round(min(max(self.points, 0), most), 1)

    @property
    def confirmed(self) -> set[str]:
        """The fields that speak for it. Too many films share a country for that to count."""
        agreeing = (Verdict.AGREES, Verdict.NEAR)
        return {r.field for r in self.reasons if r.verdict in agreeing} - {"country"}

    @property
    def is_contradicted(self) -> bool:
        differing = {r.field for r in self.reasons if r.verdict is Verdict.DIFFERS}
        # Each partner in a co-production may list only itself.
        if "identifier" in self.confirmed or {"year", "director"} <= self.confirmed:
            differing.discard("country")
        return bool(differing) or self.name.grade is Grade.OTHER_NUMBER


def compare(question: Particulars, candidate: Particulars) -> Comparison:
    if candidate.kind == WORK:
        name = compare_titles(question.names, candidate.names)
        reasons = [*_year(question, candidate), *_director(question, candidate)]
        reasons += _country(question, candidate)
    else:
        name = compare_names(question.names, candidate.names)
        reasons = [*_life("born", question.born, candidate.born), *_films(question, candidate)]
        reasons += _life("died", question.died, candidate.died)
        reasons += _lifetimes(question, candidate)
    return Comparison(candidate, name, (*reasons, *_identifier(question, candidate)))


def disowned(
    question: Particulars, compared: list[Comparison], owners: list[Particulars]
) -> list[Comparison]:
    """An identifier that belongs to something else speaks against all that lack it."""
    for owner in owners:
        held = compare(question, owner)
        is_other = held.is_contradicted or question.kind not in ("", owner.kind)
        # Another title may be a translation, if something else agrees.
        is_unlike = question.names and not held.name.share and held.confirmed == {"identifier"}
        if "identifier" in held.confirmed and (is_other or is_unlike):
            value = next(r.found for r in held.reasons if r.field == "identifier")
            against = Reason("owner", Verdict.DIFFERS, -20, value, "".join(owner.names[:1]))
            return [
                c
                if "identifier" in c.confirmed or c.candidate.subject == owner.subject
                else c._replace(reasons=(*c.reasons, against))
                for c in compared
            ]
    return compared


def is_certain(question: Particulars, best: Comparison, others: list[Comparison]) -> bool:
    """Enough speaks for it, nothing against it, and no other candidate does as well."""
    rivals = (other for other in others if _is_rival(best, other))
    return not best.is_contradicted and _is_enough(question, best) and not any(rivals)


def _is_enough(question: Particulars, best: Comparison) -> bool:
    confirmed, grade = best.confirmed, best.name.grade
    if "identifier" in confirmed:
        return True
    if any(r.verdict is Verdict.VAGUE for r in best.reasons) and not confirmed:
        return False
    if best.candidate.kind == WORK:
        if grade is Grade.SAME:
            # However long a title is, the catalogue's film may be a remake of the one meant.
            return bool(confirmed)
        is_same_year = any(r.field == "year" and r.verdict is Verdict.AGREES for r in best.reasons)
        return grade >= Grade.SHORTER and is_same_year and "director" in confirmed
    if grade is Grade.SAME:
        is_full = all(read_name(name).is_full for name in question.names)
        return bool(confirmed) or (is_full and not (question.films and best.candidate.films))
    return grade >= Grade.SHORTER and len(confirmed) >= (1 if best.name.share > 0.8 else 2)


def _is_rival(best: Comparison, other: Comparison) -> bool:
    if "identifier" in other.confirmed - best.confirmed or _is_named_instead(best, other):
        return True
    if other.name.grade >= Grade.SHORTER or "identifier" in other.confirmed:
        return not other.is_contradicted and not _outdoes(best, other)
    # Where the same people made others with such a title, a subtitle may name an episode.
    is_inexact = best.name.grade < Grade.SAME and "identifier" not in best.confirmed
    is_sibling = other.name.share >= 0.45 and other.confirmed >= best.confirmed
    return best.candidate.kind == WORK and is_inexact and is_sibling


def _is_named_instead(best: Comparison, other: Comparison) -> bool:
    """The identifier points at one and the name at the other, so either cell may be wrong."""
    own = other._replace(reasons=tuple(r for r in other.reasons if r.field != "owner"))
    return (
        "identifier" in best.confirmed - other.confirmed
        and best.name.grade < Grade.SHORTER <= other.name.grade
        and not own.is_contradicted
        and len(own.confirmed) >= len(best.confirmed) - 1
    )


def _outdoes(best: Comparison, other: Comparison) -> bool:
    ours, theirs = best.confirmed, other.confirmed
    if "identifier" in ours | theirs:
        return "identifier" not in theirs
    if ours == theirs:
        # "F. Lang" may well be the Fritz Lang who is meant, while "Fritz Lange" is not.
        is_open = not ours and other.name.share > 0.8 and other.name.grade is Grade.SHORTER
        return best.name.grade is Grade.SAME and other.name.grade < Grade.SAME and not is_open
    return ours > theirs and best.name.grade >= other.name.grade


def _year(question: Particulars, candidate: Particulars) -> Iterator[Reason]:
    pairs = [(a.years_from(b), a, b) for a in question.years for b in candidate.years]
    if not pairs:
        return
    apart, asked, found = min(pairs)
    if apart > 2:
        verdict, points = Verdict.DIFFERS, -min(10 + 2 * apart, 30)
    elif apart == 2 or max(asked.last - asked.first, found.last - found.first) > 5:
        verdict, points = Verdict.VAGUE, 2
    else:
        # One list has the year of production, and another that of the release.
        verdict, points = (Verdict.NEAR, 9) if apart else (Verdict.AGREES, 13)
    yield Reason("year", verdict, points, str(asked), str(found))


def _director(question: Particulars, candidate: Particulars) -> Iterator[Reason]:
    asked, found = (side.directors or side.creators for side in (question, candidate))
    grade = compare_names(asked, found).grade
    if grade >= Grade.SHORTER:
        verdict, points = Verdict.AGREES, 14
    elif grade is Grade.SIMILAR:
        verdict, points = Verdict.NEAR, 9
    elif question.directors and candidate.directors:
        verdict, points = Verdict.DIFFERS, -22
    else:
        return
    yield Reason("director", verdict, points, "; ".join(asked), "; ".join(found))


def _country(question: Particulars, candidate: Particulars) -> Iterator[Reason]:
    asked, found = ({_code(name) for name in side.countries} for side in (question, candidate))
    sides = ["; ".join(side.countries) for side in (question, candidate)]
    if asked & found or any(asked & family and found & family for family in _SUCCESSORS):
        yield Reason("country", Verdict.AGREES, 3, *sides)
    # A wording that is not understood may mean the same country.
    elif asked and found and all(code.isupper() for code in asked | found):
        yield Reason("country", Verdict.DIFFERS, -8, *sides)


@lru_cache(maxsize=4096)
def _code(country: str) -> str:
    """The ISO code, else the name in small letters."""
    bare = re.sub(r"\(.*\)|^West |^.*/", "", country)
    return country_code(country) or country_code(bare) or plain(country)


def _life(field: str, asked: tuple[Period, ...], found: tuple[Period, ...]) -> Iterator[Reason]:
    pairs = [(a.years_from(b), _days_differ(a, b), a, b) for a in asked for b in found]
    if not pairs:
        return
    apart, days_differ, a, b = min(pairs)
    if apart > 1 or days_differ:
        verdict, points = Verdict.DIFFERS, -30 if apart > 1 else -10
    elif apart or max(a.last - a.first, b.last - b.first) > 2:
        verdict, points = Verdict.VAGUE, 3
    else:
        verdict, points = Verdict.AGREES, 13
    yield Reason(field, verdict, points, str(a), str(b))


def _days_differ(a: Period, b: Period) -> bool:
    """At the coarser of the two precisions."""
    return not (a.date.startswith(b.date) or b.date.startswith(a.date))


def _lifetimes(question: Particulars, candidate: Particulars) -> Iterator[Reason]:
    for one, other in ((question, candidate), (candidate, question)):
        if one.born and other.died and min(one.born).first > max(other.died).last:
            sides = (f"*{min(one.born)}", f"†{max(other.died)}")
            yield Reason("lifetime", Verdict.DIFFERS, -30, *sides[:: 1 if one is question else -1])


def _films(question: Particulars, candidate: Particulars) -> Iterator[Reason]:
    """Two archives hold different films, so having none in common says nothing."""
    theirs = {title.key: text for text in candidate.films for title in titles_in(text)}
    for text in question.films:
        for title in titles_in(text):
            if title.key in theirs:
                yield Reason("film", Verdict.AGREES, 14, text, theirs[title.key])
                return


def _identifier(question: Particulars, candidate: Particulars) -> Iterator[Reason]:
    asked, found = question.identifiers, candidate.identifiers
    shared = (asked | question.aliases) & found
    for authority in sorted(
        {i.authority for i in asked if i.is_authority} - {i[0] for i in shared}
    ):
        ours, theirs = (
            [i.value for i in ids if i.authority == authority] for ids in (asked, found)
        )
        if theirs:
            yield Reason(
                "identifier", Verdict.DIFFERS, -40, f"{authority} {min(ours)}", min(theirs)
            )
            return
    if known := sorted(i for i in shared if i.authority != LOCAL):
        # By itself it outweighs an identical name with everything else agreeing.
        yield Reason("identifier", Verdict.AGREES, 101, known[0].value, known[0].value)
    elif bare := {i.value for i in asked if i.authority == LOCAL} & {i.value for i in found}:
        yield Reason("number", Verdict.AGREES, 20, min(bare), min(bare))
