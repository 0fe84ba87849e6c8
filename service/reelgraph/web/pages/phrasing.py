"""Dates, durations and codes as a person would write them. Any other wording stays as it is."""

import re
from datetime import datetime

from babel.dates import format_date, format_skeleton
from babel.units import format_unit

from reelgraph.formats.dates import read_date
from reelgraph.model import languages
from reelgraph.model.dates import Dating, Point
from reelgraph.translation import ENGLISH, _, current

# ISO 8601, EDTF and ranges of two moments. Years alone, as in 1925/1926, are read as they stand.
_CODED_DATE = re.compile(r"[-\d:TZ+_*/.~?%]+")
_YEARS = re.compile(r"\d{4}(/\d{4})?")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)")
_ISO_DURATION = re.compile(r"PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,5})S)?")
_BREAK_IN_A_SENTENCE = re.compile(r"[^\n]{39}[a-z,] ?\n *[a-z]|[^\n]{30} (?:at|by|in|of|the) ?\n")
_BREAK_AFTER_A_WORD = re.compile(r"(?<=[\w,;]) ?\n *(?=[\w(])")
_LANGUAGE_CODE = re.compile(r"[A-Za-z]{2,3}|http.*/iso639-\d/\w+")


def date(wording: str) -> str:
    is_coded = _CODED_DATE.fullmatch(wording) and not _YEARS.fullmatch(wording)
    dating = read_date(wording) if is_coded else None
    return _dating(dating) if dating else wording


def duration(wording: str) -> str:
    match = _CLOCK.fullmatch(wording) or _ISO_DURATION.fullmatch(wording)
    amounts = map(int, match.groups("0")) if match else ()
    parts = [
        format_unit(amount, f"duration-{unit}", "short", locale=current().locale)
        for amount, unit in zip(amounts, ("hour", "minute", "second"), strict=False)
        if amount
    ]
    return " ".join(parts) or wording


def language(wording: str) -> str:
    if not _LANGUAGE_CODE.fullmatch(wording):
        return wording
    code = languages.two_letter_code(wording) or languages.three_letter_code(wording)
    name = current().locale.languages.get(code) or languages.english_name(wording)
    return str(name or wording)


def unwrapped(text: str) -> str:
    """Without the line breaks that an editor has put inside sentences."""
    is_wrapped = _BREAK_IN_A_SENTENCE.search(text)
    return _BREAK_AFTER_A_WORD.sub(" ", text) if is_wrapped else text


def _dating(dating: Dating) -> str:
    begin, end = _point(dating.begin), _point(dating.end)
    if not (begin and end):
        text = _("from %(date)s", date=begin) if begin else _("until %(date)s", date=end)
    else:
        text = begin if begin == end else f"{begin}{' – ' if ' ' in begin + end else '–'}{end}"
    text = _("about %(date)s", date=text) if dating.approximate else text
    return text + "?" * dating.uncertain


def _point(point: Point | None) -> str:
    if point is None:
        return ""
    if not point.month or not 0 < point.year < 10000:
        return str(point) if point.month else str(point.year)
    # The site's English is British.
    locale = "en_GB" if current().tag == ENGLISH else current().locale
    day = datetime(point.year, point.month, point.day or 1)
    text = (
        format_date(day, "long", locale)
        if point.day
        else format_skeleton("yMMMM", day, locale=locale)
    )
    return text + (f", {point.time[1:].replace('Z', ' UTC')}" if point.time.strip("T0:Z") else "")
