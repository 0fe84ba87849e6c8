"""A date in a cell. Where it could be read in two ways, the other dates of its column decide."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from reelgraph.formats.dates import read_date

_WHOLE_NUMBER = re.compile(r"(1[89]|20)(\d\d)[.,]0+|([12])[.,'’\s](\d{3})(?:[.,]0+)?")
_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})")
_TWO_PARTS = re.compile(r"(\d\d)(\d\d) ?([-–/]) ?(\d\d)", re.ASCII)
_IN_FIGURES = re.compile(r"[\d ./:T-]{8,}")
_DAY = re.compile(r"(\d{4})-\d\d-\d\d")
# The days from which spreadsheet programs count, and the numbers that can be a film's year.
_EPOCHS = (date(1899, 12, 30), date(1904, 1, 1))
_YEARS = range(1885, 2041)


class CellDate(NamedTuple):
    text: str
    is_exact: bool
    # The finding about it. With an `after`, a repair.
    rule: str = ""
    after: str | None = None


class DateReader:
    def __init__(self, cells: Iterable[str], is_exact: bool) -> None:
        """A list that `is_exact` was written by a program, in ISO 8601."""
        distinct = set(cells)
        slashed = list(filter(None, map(_SLASHED.fullmatch, distinct)))
        days = [n for n in (1, 2) if any(int(match[n]) > 12 for match in slashed)]
        # Which part of 02/11/1990 is the day, if the column's other dates leave no doubt.
        self._day = days[0] if len(days) == 1 else 0
        days_given = set(filter(None, map(self._day_in, distinct)))
        # Among other days of early cinema, one in the spring of 1905 is a day too.
        early = (day for day in days_given if "1895" < day < "1915" and not _year_as_day(day))
        self._has_early_days = is_exact or any(early)
        pairs = [(int(m[2]), int(m[4])) for m in map(_TWO_PARTS.fullmatch, distinct) if m]
        self._has_spans = not is_exact and any(end > max(year, 12) for year, end in pairs)
        has_months = any(0 < end <= min(year, 12) for year, end in pairs)
        self._has_months = is_exact or has_months or (bool(days_given) and not self._has_spans)

    def read(self, text: str) -> CellDate:
        if match := _WHOLE_NUMBER.fullmatch(text):
            text = "".join(match.groups(""))
        if (match := _TWO_PARTS.fullmatch(text)) and (span := self._span(match)):
            return span
        if not self._has_early_days and (year := _year_as_day(self._day_in(text))):
            # With both readings, so that nothing later takes the text for a certain day.
            return CellDate(f"{text} ({year}?)", False, "sheet-year-as-day")
        dating, rule = read_date(text), ""
        if not dating and (dating := read_date(self._ordered(text))):
            rule = "sheet-date-order"
        if dating and (exact := dating.iso8601()):
            return CellDate(exact, True, rule, dating.edtf() if rule else None)
        return CellDate(text, False, "sheet-date-uncertain" if dating else "sheet-date-unread")

    def _span(self, match: re.Match[str]) -> CellDate | None:
        """`1910-11` is two years or November. None where the usual reading holds."""
        century, year, end = int(match[1]), int(match[2]), int(match[4])
        if (year, end) == (99, 0):
            return CellDate(f"{century}99/{century + 1}00", True)
        if not year < end <= 12:
            return None
        if self._has_spans and not self._has_months:
            span = f"{century}{year:02}/{century}{end:02}"
            return CellDate(span, True, "sheet-date-span", span)
        is_month = not self._has_spans and (self._has_months or end > year + 2)
        return None if is_month else CellDate(match[0], False, "sheet-span-or-month")

    def _ordered(self, text: str) -> str:
        match = _SLASHED.fullmatch(text) if self._day else None
        return f"{match[3]}-{match[3 - self._day]}-{match[self._day]}" if match else text

    def _day_in(self, text: str) -> str:
        """In ISO 8601, if the text is one day in figures."""
        dating = read_date(self._ordered(text)) if _IN_FIGURES.fullmatch(text) else None
        match = (
            _DAY.match(dating.iso8601() or "") if dating and dating.begin == dating.end else None
        )
        return match[0] if match else ""


def _year_as_day(day: str) -> int | None:
    """A cell that is formatted as a date shows the number 1927 as 10 April 1905."""
    numbers = ((date.fromisoformat(day) - epoch).days for epoch in _EPOCHS)
    return next((n for n in numbers if n in _YEARS), None) if day.startswith("190") else None
