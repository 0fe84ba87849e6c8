"""The dates of every profile: ISO 8601, EDTF, and what cataloguers write.

Nothing ambiguous is guessed, and precision is never added: a year does not become 1 January.
EDTF is https://www.loc.gov/standards/datetime/. Year 0 is 1 BC.
"""

import calendar
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

_MONTH_NAMES = (
    "january januar jänner jan|february februar feb|march märz mar mär mrz|april apr|may mai|"
    "june juni jun|july juli jul|august aug|september sept sep|october oktober oct okt|"
    "november nov|december dezember dec dez"
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
TIME = r"T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?"
_FORMS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"(?P<y>-?\d{{4}})(?:-(?P<m>\d\d)(?:-(?P<d>\d\d)(?P<t>{TIME})?)?)?",
        # Not from any year, or every number of eight digits would be a date.
        r"(?P<y>(?:1[5-9]|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<y>\d{4})(?P<s>[/.-])(?P<m>\d\d?)(?P=s)(?P<d>\d\d?)\.?",
        r"(?:(?P<d>\d\d?)\. ?)?(?P<m>\d\d?)\. ?(?P<y>\d{4})",
        r"(?P<m>0[1-9]|1[0-2]|[1-9](?=/))[/-](?P<y>(?:1[5-9]|20)\d\d)",
        rf"(?:(?:the )?{_DAY}(?: of |[ -]?))?(?P<m>[a-zäÄ]{{3,}})(?:\.?,? |[.-])(?P<y>\d{{4}})",
        rf"(?P<m>[a-z]{{3,}})\.? {_DAY},? (?P<y>\d{{4}})",
        rf"(?P<y>\d{{4}}),? (?P<m>[a-zäÄ]{{3,}})\.?(?: {_DAY})?",
        # As Java prints a date. Its time of day is in a zone that has no certain offset.
        r"[a-z]{3} (?P<m>[a-z]{3}) (?P<d>\d\d) \d\d:\d\d:\d\d [a-z]{3,4} (?P<y>\d{4})",
    )
]
_CLOCK = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)")
_MIDNIGHT = re.compile(r" 00:00(?::00(?:\.0+)?)?$")
_ALL_ZERO = re.compile(r"(?=.*0000)[0 ./:TZ_-]+")
_EITHER_ORDER = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})", re.ASCII)
_BEFORE_CHRIST = re.compile(r"([1-9]\d{0,3}) ?(?:v\. ?Chr\.?|BCE?)", re.ASCII)
# "1900s" may be a decade or a century, so it is neither.
_DECADE = re.compile(
    r"(\d{3})[Xxu?]|(\d\d)(?:XX|xx|uu|\?\?)|(?:the )?(\d\d[1-9])0(?:['’]?s|er(?:[ -]Jahre)?)",
    re.ASCII,
)
_CENTURY = re.compile(
    r"([1-9]\d?)(?:\. ?(?:Jahrhundert|Jh\.?|Jhd\.?)|(?:st|nd|rd|th) century)", re.IGNORECASE
)
_SHORT_END = re.compile(r"(\d\d)(\d\d) ?[/–-] ?(1[3-9]|[2-9]\d)", re.ASCII)
_ISO_BEGIN = re.compile(r"(\d{4}-\d\d(?:-\d\d)?)[/-](.+)", re.ASCII)
_DAYS = re.compile(r"(\d\d?\.?) ?(?:[–-]|bis|to) ?(\d\d?\.?)( ?(?:\d\d?\.|[^\W\d]+\.?) ?\d{4})")
_ABOUT = re.compile(
    r"(?:circa|[zc]irka|ca\.?|c\.?|um|etwa|gegen|ungefähr|about|around|approx\.?|approximately|~)"
    r" ?(?=[\d\[])|(?:circa|ca\.|um|about|around) ",
    re.IGNORECASE,
)
_PERHAPS = re.compile(r"(?:vermutlich|verm\.|wohl|wahrscheinlich|probably|possibly) ", re.I)
_MARK = re.compile(r" ?(?:\(\?\)|\[\?\]|[?~%]|\(?(?P<about>circa|ca\.?)\)?)$", re.IGNORECASE)
_OPEN_END = re.compile(r"(?:(seit|since|ab|from)|bis|until) (.+)", re.IGNORECASE)
_BOTH_ENDS = re.compile(
    r"(?:von|from|zwischen|between) (.+?) (?:bis|to|until|und|and) (.+)", re.IGNORECASE
)
# ISO 8601 means a year BC by "-1987", and a cataloguer "until 1987".
_UNTIL_OR_BC = re.compile(r"-(?:1[5-9]|20)\d\d", re.ASCII)
_SEPARATOR = re.compile(r" ?(?:--|[/–—-]) ?| (?:bis|to) ")


class Point(NamedTuple):
    """A year, a month, a day or a time of day. A month or day that is not given is 0."""

    year: int
    month: int = 0
    day: int = 0
    time: str = ""

    def __str__(self) -> str:
        year = f"{self.year:05d}" if self.year < 0 else f"{self.year:04d}"
        return year + "".join(f"-{n:02d}" for n in (self.month, self.day) if n) + self.time

    def first(self) -> "Point":
        return Point(self.year, self.month or 1, self.day or 1, self.time or "T00:00:00Z")

    def last(self) -> "Point":
        month = self.month or 12
        return Point(
            self.year, month, self.day or _days(self.year, month), self.time or "T23:59:59Z"
        )


class Dating(NamedTuple):
    """What a wording says. `begin` or `end` is None where the range is open."""

    wording: str
    begin: Point | None
    end: Point | None
    approximate: bool = False
    uncertain: bool = False

    def iso8601(self) -> str | None:
        """None where ISO 8601-1 could say it only by dropping a doubt or closing an end."""
        if self.approximate or self.uncertain or not (self.begin and self.end):
            return None
        return self.edtf()

    def edtf(self) -> str:
        mark = " ~?%"[self.approximate + 2 * self.uncertain].strip()
        ends = [f"{point}{mark}" if point else ".." for point in (self.begin, self.end)]
        return ends[0] if self.begin == self.end else "/".join(ends)


class Notation(NamedTuple):
    """A format's own way of writing a date. What has its pattern is read by it alone."""

    pattern: re.Pattern[str]
    read: Callable[[str, re.Match[str]], Dating | None]


def is_all_zero(wording: str) -> bool:
    """A database's way of saying "unknown", such as 0000-00-00. It is not 1 BC."""
    return len(wording) < 80 and _ALL_ZERO.fullmatch(wording) is not None


def read_wording(wording: str, notations: Iterable[Notation]) -> Dating | None:
    """For `formats.dates.read_date`, which knows the notations."""
    text = " ".join(wording.split())
    if len(text) > 80 or is_all_zero(text) or _UNTIL_OR_BC.fullmatch(text):
        return None
    for notation in notations:
        if match := notation.pattern.fullmatch(text):
            return notation.read(wording, match)
    # A spreadsheet or a database adds midnight to a day.
    text = _unbracketed(_CLOCK.sub("T", _MIDNIGHT.sub("", text)))
    if match := _BOTH_ENDS.fullmatch(text):
        return _join(wording, match[1], match[2])
    if match := _OPEN_END.fullmatch(text):
        return _join(wording, match[2], "..") if match[1] else _join(wording, "..", match[2])
    bare, approximate, uncertain = _without_doubts(text)
    found = _read_span(bare) or _read_range(bare)
    if not found:
        return _read_range(text, wording)
    return Dating(wording, *found[1:3], approximate or found[3], uncertain or found[4])


def _read_range(text: str, wording: str = "") -> Dating | None:
    if (match := _SHORT_END.fullmatch(text)) and match[3] > match[2]:
        return Dating(wording, Point(int(match[1] + match[2])), Point(int(match[1] + match[3])))
    # "1926-10/1927" is ISO 8601, and not 1926 to October 1927.
    if (match := _ISO_BEGIN.fullmatch(text)) and (found := _join(wording, match[1], match[2])):
        return found
    if match := _DAYS.fullmatch(text):
        return _join(wording, match[1] + match[3], match[2] + match[3])
    readings = {
        _join(wording, text[: cut.start()], text[cut.end() :]) for cut in _SEPARATOR.finditer(text)
    } - {None}
    return readings.pop() if len(readings) == 1 else None


def _join(wording: str, left: str, right: str) -> Dating | None:
    # DFF's database closes a range whose end it does not know with zeros.
    left, right = (".." if is_all_zero(e) and len(e) > 4 else e for e in (left, right))
    first, second = _read_span(left), _read_span(right)
    # A leading dash may mark a year BC, so only EDTF's two dots open the beginning.
    if not (first or (left == ".." and second)) or not (second or right in ("", "..")):
        return None
    begin, end = first and first.begin, second and second.end
    if begin and end and begin.first()[:3] > end.last()[:3]:
        return None
    halves = [half for half in (first, second) if half]
    approximate, uncertain = (any(half[n] for half in halves) for n in (3, 4))
    return Dating(wording, begin, end, approximate, uncertain)


def _unbracketed(text: str) -> str:
    is_one_pair = text[:1] + text[-1:] in ("[]", "()") and text[-1] not in text[:-1]
    return text[1:-1].strip() if is_one_pair else text


def _without_doubts(text: str) -> tuple[str, bool, bool]:
    """The bare date, and whether it was marked as approximate and as uncertain."""
    text = _unbracketed(text)
    if perhaps := _PERHAPS.match(text):
        text = text[perhaps.end() :]
    if about := _ABOUT.match(text):
        text = text[about.end() :]
    # In "192?" the question mark is the missing digit.
    mark = None if _DECADE.fullmatch(text) else _MARK.search(text)
    marks = "" if not mark else "~" if mark["about"] else mark[0]
    return (
        _unbracketed(text[: mark.start()] if mark else text),
        bool(about) or "~" in marks or "%" in marks,
        bool(perhaps) or "?" in marks or "%" in marks,
    )


def _read_span(text: str) -> Dating | None:
    """One point, decade or century, with its marks of doubt."""
    bare, *doubts = _without_doubts(text)
    if match := _DECADE.fullmatch(bare):
        digits = match[1] or match[2] or match[3]
        ends = (Point(int(digits.ljust(4, filler))) for filler in "09")
        return Dating(text, next(ends), next(ends), *doubts)
    if match := _CENTURY.fullmatch(bare):
        return Dating(text, Point(int(match[1]) * 100 - 99), Point(int(match[1]) * 100), *doubts)
    point = read_point(bare)
    return Dating(text, point, point, *doubts) if point else None


def read_point(text: str) -> Point | None:
    if match := _BEFORE_CHRIST.fullmatch(text):
        return Point(1 - int(match[1]))
    if match := _EITHER_ORDER.fullmatch(text):
        a, b, year = map(int, match.groups())
        is_certain = min(a, b) > 0 and (a == b or max(a, b) > 12)
        return _checked(Point(year, min(a, b), max(a, b))) if is_certain else None
    for form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict("0")
            month = int(parts["m"]) if parts["m"].isdigit() else _MONTHS.get(parts["m"].lower())
            time = (match.groupdict().get("t") or "").upper()
            if month is None or (is_all_zero(text) and text != "0000"):
                return None
            return _checked(Point(int(parts["y"]), month, int(parts.get("d", 0)), time))
    return None


def _checked(point: Point) -> Point | None:
    if point.month > 12 or (point.day and not point.month) or (point.time and not point.day):
        return None
    return point if not point.day or point.day <= _days(point.year, point.month) else None


def _days(year: int, month: int) -> int:
    return (31, 28 + calendar.isleap(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)[month - 1]
