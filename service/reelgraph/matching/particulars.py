"""What is known of a film or person, be it a question or a candidate."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from reelgraph.formats.dates import read_date
from reelgraph.matching.identifiers import Identifier
from reelgraph.model.terms import Term

WORK, AGENT = KINDS = ("work", "agent")
_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)", re.ASCII)


class Period(NamedTuple):
    first: int
    last: int
    # "1888-12-28" or "1888-12", where one day or month is meant.
    date: str = ""

    def __str__(self) -> str:
        return self.date or "/".join(map(str, dict.fromkeys((self.first, self.last))))

    def years_from(self, other: "Period") -> int:
        return max(self.first - other.last, other.first - self.last, 0)


class Particulars(NamedTuple):
    # Empty in a question that may mean either kind.
    kind: str = ""
    names: tuple[str, ...] = ()
    years: tuple[Period, ...] = ()
    directors: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    identifiers: frozenset[Identifier] = frozenset()
    born: tuple[Period, ...] = ()
    died: tuple[Period, ...] = ()
    # The titles of some of a person's films.
    films: tuple[str, ...] = ()
    # In no stated role: the director, or anyone else. They can agree, and never differ.
    creators: tuple[str, ...] = ()
    # Identifiers that can agree, and never differ.
    aliases: frozenset[Identifier] = frozenset()
    subject: Term = ""


def periods(wordings: Iterable[str]) -> tuple[Period, ...]:
    """A wording with no year in it says nothing."""
    found = []
    for wording in wordings:
        dating = read_date(wording)
        if dating and dating.begin and dating.end:
            begin, end = dating.begin, dating.end
            is_exact = begin == end and begin.month and not (dating.approximate or dating.uncertain)
            date = str(begin._replace(time="")) if is_exact else ""
            found.append(Period(begin.year, end.year, date))
        elif not dating and (years := [int(year) for year in _YEAR.findall(wording)]):
            found += [Period(year, year) for year in years]
    return tuple(dict.fromkeys(found))
