"""Dates, times and durations, which a workbook stores as numbers of days."""

from datetime import datetime, timedelta
from enum import Enum
from typing import TypeAlias

# A piece of a number format: its kind, and its text.
Token: TypeAlias = tuple[str, str]

_DAY = 86400
_SECONDS = {"h": 3600, "m": 60, "s": 1}
# Up to here a time is a duration, whose hours go on counting. Beyond, its date is hidden.
_LONGEST_DAYS = 60
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
_ZERO = datetime(1899, 12, 30)


class DateSystem(Enum):
    # Counts a 29 February 1900, which never was.
    EXCEL_1900 = "1900"
    EXCEL_1904 = "1904"
    OPEN_DOCUMENT = "1899"


def days_of(iso: str) -> float:
    """An ISO 8601 date or time in the system of OpenDocument."""
    is_time = iso[2:3] == ":"
    moment = datetime.fromisoformat(f"{_ZERO.date()}T{iso}" if is_time else iso)
    return (moment.replace(tzinfo=None) - _ZERO) / timedelta(1)


def date_text(days: float, tokens: list[Token], system: DateSystem) -> str | None:
    """The parts that the format shows. None for a number that is no day."""
    if system is DateSystem.EXCEL_1904:
        days += 1462
    # 0 is what a formula or a database gives for no date.
    elif days == 0:
        return None
    elif system is DateSystem.EXCEL_1900 and 0 < days < 61:
        if not 1 <= days < 60:
            return None
        days += 1
    try:
        moment = _ZERO + timedelta(seconds=round(days * _DAY))
    except OverflowError:
        return None
    fields = [(n, t.lower()) for n, (kind, t) in enumerate(tokens) if kind in ("date", "month")]
    # Three or four are the day of the week.
    shown = {text[0] for _, text in fields if not text.startswith("ddd")}
    if "y" not in shown or shown == {"y", "d"}:
        return "".join(
            _part(moment, text) if k in ("date", "month") else text for k, text in tokens
        )
    iso = moment.isoformat()
    if any(kind == "time" for kind, _ in tokens):
        return iso.removesuffix("T00:00:00")
    # As in "ca. 1927" and "1927?".
    before = "".join(text for _, text in tokens[: fields[0][0]])
    after = "".join(text for _, text in tokens[fields[-1][0] + 1 :])
    return before + iso[: 1 + 3 * len(shown)] + (after if after.isascii() and after != "." else "")


def _part(moment: datetime, code: str) -> str:
    letter, width = code[0].lower(), len(code)
    if letter == "y":
        return str(moment.year)
    if width > 2:
        return _MONTHS[moment.month - 1] if letter == "m" else ""
    return f"{moment.month if letter == 'm' else moment.day:0{width}d}"


def time_text(days: float, tokens: list[Token]) -> str:
    """On a clock of 24 hours. The first unit takes all that is above it: 25:30 is not 1:30."""
    if abs(days) > _LONGEST_DAYS and all(kind != "elapsed" for kind, _ in tokens):
        days %= 1
    decimals = sum(kind == "digit" for kind, _ in tokens)
    seconds, rest = divmod(round(abs(days) % 1e9 * _DAY * 10**decimals), 10**decimals)
    digits = iter(f"{rest:0{decimals}d}")
    texts = ["-" if days < 0 else ""]
    for kind, text in tokens:
        if kind in ("time", "month", "elapsed"):
            code = text.strip("[]").lower()
            count, seconds = divmod(seconds, _SECONDS[code[0]])
            texts.append(f"{count:0{min(len(code), 2)}d}")
        else:
            texts.append(next(digits) if kind == "digit" else text)
    return "".join(texts)
