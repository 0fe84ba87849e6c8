"""Whether two records of one archive are one film, or episodes or parts that share a title.

Such records agree in year and director either way, so their notes and synopses have to tell.
"""

import re
from enum import IntEnum
from functools import lru_cache
from itertools import combinations

from rapidfuzz import fuzz

from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.words import plain
from reelgraph.catalogue.reader import Ledger
from reelgraph.matching.candidates import as_question
from reelgraph.matching.likeness import Grade
from reelgraph.matching.particulars import Particulars
from reelgraph.matching.scoring import Comparison, Verdict, compare
from reelgraph.matching.titles import compare_titles, titles_in
from reelgraph.model import terms
from reelgraph.model.terms import Term

# More records than this that nothing tells apart are rather a series than one film's carriers.
MOST_RECORDS = 5

_BRACKETED = re.compile(r"\[[^\[\]]*\]|\([^()]*\)")
_YEAR = re.compile(r"\b(?:18|19|20)\d\d\b")
_EPISODE = re.compile(r"\b(?:episode|ep|part|folge|teil) (?:number |no |nr )?(\d+)\b")
# A shorter synopsis, such as "Newsreel.", fits many films.
_TELLING, _COMPARED = 40, 1000
_ALIKE = 90


class Sameness(IntEnum):
    DIFFERENT = 0
    # As episodes would look too.
    POSSIBLE = 1
    LIKELY = 2
    CERTAIN = 3


class Records:
    """The films of one state of the catalogue."""

    def __init__(self, ledger: Ledger, rejected: set[frozenset[Term]]) -> None:
        self._rejected = rejected
        self._node = lru_cache(1024)(lambda subject: ledger.filmography.nodes([subject])[subject])

    def are_one(self, films: list[Particulars]) -> bool:
        return len(films) <= MOST_RECORDS and all(
            self._is_one(*pair) for pair in combinations(films, 2)
        )

    def _is_one(self, one: Particulars, other: Particulars) -> bool:
        asked = as_question(one, self._node(one.subject).described)
        return self.sameness(asked, compare(asked, other)) is Sameness.CERTAIN

    def sameness(self, one: Particulars, comparison: Comparison) -> Sameness:
        other = comparison.candidate
        if comparison.is_contradicted or frozenset((one.subject, other.subject)) in self._rejected:
            return Sameness.DIFFERENT
        a, b = self._node(one.subject), self._node(other.subject)
        if _are_parts(a, b):
            return Sameness.DIFFERENT
        is_alike = _are_synopses_alike(a, b)
        if compare_titles(one.names[:1], other.names[:1]).grade is Grade.SAME:
            is_apart = _exclude(*(set(node.get("isPartOf")) for node in (a, b)))
            return _under_one_title(one, comparison, is_alike, is_apart)
        return _under_two_titles(one, comparison, is_alike)


def _under_one_title(
    one: Particulars, comparison: Comparison, is_alike: bool | None, is_in_other_series: bool
) -> Sameness:
    sides, confirmed = (one.names, comparison.candidate.names), comparison.confirmed
    keys = [{title.key for name in names for title in titles_in(name)} for names in sides]
    supplied = [{title.supplied for title in titles_in(names[0])} - {""} for names in sides]
    # A further title or an unknown note may name an episode or an extract.
    if supplied[0] != supplied[1] or (keys[0] - keys[1] and keys[1] - keys[0]):
        return Sameness.LIKELY if is_alike else Sameness.POSSIBLE
    notes = [_BRACKETED.findall(names[0].casefold()) for names in sides]
    years = [reason.verdict for reason in comparison.reasons if reason.field == "year"]
    is_same_making = years == [Verdict.AGREES] and "director" in confirmed
    if is_alike:
        is_certain = "director" in confirmed or years in ([], [Verdict.AGREES])
    elif notes[0] != notes[1]:
        is_certain = is_same_making or (is_alike is None and bool(confirmed))
    else:
        is_certain = is_alike is None and (is_same_making or "identifier" in confirmed)
    if is_certain and not is_in_other_series:
        return Sameness.CERTAIN
    return Sameness.LIKELY if is_alike or notes[0] != notes[1] else Sameness.POSSIBLE


def _under_two_titles(one: Particulars, comparison: Comparison, is_alike: bool | None) -> Sameness:
    ours, theirs = one.names, comparison.candidate.names
    # Episodes have their series' title as a further one.
    grade = max(compare_titles(ours[:1], theirs).grade, compare_titles(ours, theirs[:1]).grade)
    confirmed = comparison.confirmed
    if grade < Grade.SHORTER:
        return Sameness.POSSIBLE if "identifier" in confirmed else Sameness.DIFFERENT
    bare = [(_BRACKETED.sub(" ", names[0]),) for names in (ours, theirs)]
    if compare_titles(*bare).grade is Grade.SAME and (is_alike or confirmed):
        return Sameness.LIKELY if is_alike else Sameness.POSSIBLE
    is_same_making = {"year", "director"} <= confirmed or "identifier" in confirmed
    is_possible = is_alike or (is_alike is None and is_same_making)
    return Sameness.POSSIBLE if is_possible else Sameness.DIFFERENT


def _are_parts(a: Node, b: Node) -> bool:
    return (
        a.subject in b.get("isPartOf")
        or b.subject in a.get("isPartOf")
        or _exclude(*(set(_YEAR.findall(node.name)) for node in (a, b)))
        or _exclude(*(set(_EPISODE.findall(" ".join(_synopses(n)))[:1]) for n in (a, b)))
    )


def _exclude(one: set[str], other: set[str]) -> bool:
    return bool(one and other) and one.isdisjoint(other)


def _synopses(film: Node) -> list[str]:
    return [plain(terms.text(o)[:_COMPARED]) for o in film.get("description")[:MOST_RECORDS]]


def _are_synopses_alike(a: Node, b: Node) -> bool | None:
    """None where they do not tell. One may go on where the other ends, as with a DVD's extras."""
    ours, theirs = _synopses(a), _synopses(b)
    if not (ours and theirs):
        return None
    # Episodes may share a blurb and add their own, so each text needs its like.
    few, many = sorted((ours, theirs), key=len)
    if not all(any(_is_alike(x, y) for y in many) for x in few):
        return False
    return True if max(map(len, few)) >= _TELLING else None


def _is_alike(one: str, other: str) -> bool:
    length = max(min(len(one), len(other)), _TELLING)
    return fuzz.ratio(one[:length], other[:length]) >= _ALIKE
