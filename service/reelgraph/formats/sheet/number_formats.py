"""The text that a cell shows for its value, by its number format (ECMA-376, part 1, 18.8.31).

It differs from the screen where that would mislead: a date is in ISO 8601, a number has no
thousands separator, and no digit that was typed is rounded away.
"""

import math
import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from reelgraph.formats.sheet.date_formats import DateSystem, Token, date_text, time_text

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|(?P<space>_.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|\[(?P<condition>[<>=]{1,2} ?-?\d+(?:\.\d+)?)\]|(?P<elapsed>\[(?:h+|m+|s+)\])"
    r"|\[[^\]]*\]|\*.|AM/PM|A/P|(?P<general>General|Standard|@)|(?P<exponent>E[+-])"
    r"|(?P<era>g+e+)"
    r"|(?P<date>y+|d+)|(?P<month>m+)|(?P<time>h+|s+)|(?P<digit>[0#?])|(?P<sign>[;.,%/])|(?P<other>.)",
    re.IGNORECASE | re.DOTALL,
)
_LITERAL = ("quoted", "escaped", "currency", "other")
_STANDING_FOR = {"space": ("text", " "), "era": ("date", "yyyy")}
_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
# More decimals than anyone types: the number was calculated, and is rounded as it is shown.
_TYPED_DECIMALS = 6
_LONGEST_CODE = 1024
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)
# The formats that a workbook names by number alone. Those missing here show a plain number.
BUILT_IN = {
    **dict.fromkeys((1, 3, 5, 6, 37, 38), "0"),
    **dict.fromkeys((2, 4, 7, 8, 39, 40), "0.00"),
    **dict.fromkeys((14, 15, *range(27, 32), 34, 35, 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((18, 20, 32), "h:mm"),
    **dict.fromkeys((19, 21, 33), "h:mm:ss"),
    **{9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??", 16: "d-mmm", 17: "mmm-yy"},
    **{22: "yyyy-mm-dd h:mm", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"},
}


def plain(number: float) -> str:
    return f"{number:.0f}" if number.is_integer() and abs(number) < 1e21 else f"{number:.15g}"


def number_text(number: float, code: str, system: DateSystem) -> str:
    if code and math.isfinite(number):
        for section in _sections(code)[0]:
            if not section.compare or section.compare(number, section.limit):
                return section.text(number, system)
    return plain(number)


def shown_text(text: str, code: str) -> str:
    """A format may add to a text too, or hide it."""
    tokens = _sections(code)[1] if code and text else None
    if tokens is None:
        return text
    return "".join(text if kind == "general" else literal for kind, literal in tokens)


class _Section:
    """The part of a format for the numbers that meet a condition."""

    def __init__(self, tokens: list[Token], usual_condition: str) -> None:
        condition = dict(tokens).get("condition", usual_condition)
        limit = condition.lstrip("<>=")
        self.compare, self.limit = (
            _COMPARISONS.get(condition.removesuffix(limit)),
            float(limit or 0),
        )
        self._tokens = tokens = [token for token in tokens if token[0] != "condition"]
        self._kinds = {kind for kind, _ in tokens}
        places = [n for n, (kind, _) in enumerate(tokens) if kind == "digit"]
        point = next((n for n, (kind, _) in enumerate(tokens) if kind == "."), len(tokens))
        # A full stop that no digit follows, or that stands in a prefix, is only a full stop.
        self._point = point if places and places[0] - 1 <= point < places[-1] else len(tokens)
        self._before = [n for n in places if n < self._point]
        self._after = [n for n in places if n > self._point]
        self._blank = ["" if k == "," or (k == "digit" and t != "0") else t for k, t in tokens]

    def text(self, number: float, system: DateSystem) -> str:
        tokens, kinds, size = self._tokens, self._kinds, abs(number)
        if ("time" in kinds or "elapsed" in kinds) and "date" not in kinds:
            return time_text(number, tokens)
        if "date" in kinds or "month" in kinds:
            return date_text(number, tokens, system) or plain(number)
        if "exponent" in kinds or ("digit" in kinds and size >= 1e21):
            return plain(number)
        if "digit" not in kinds:
            text = "".join(plain(size) if kind == "general" else t for kind, t in tokens)
        elif "/" in kinds and (fraction := _fraction(size, tokens)):
            text = fraction
        else:
            text = self._decimal(size * 100 if "%" in kinds else size)
        if number >= 0 or text.lstrip().startswith(("-", "(")):
            return text
        return f"-{text}" if kinds & {"digit", "general"} else text

    def _decimal(self, number: float) -> str:
        before, after, texts = self._before, self._after, self._blank.copy()
        digits = f"{Decimal(plain(number)):f}"
        if len(digits.partition(".")[2]) > _TYPED_DECIMALS:
            digits = f"{_ROUNDING.quantize(Decimal(digits), Decimal(1).scaleb(-len(after))):f}"
        whole, _, decimals = digits.partition(".")
        whole, decimals = whole.lstrip("0"), decimals.rstrip("0")
        # The outermost places take the digits that are left.
        for n in reversed(before):
            count = len(whole) if n == before[0] else 1
            texts[n], whole = whole[-count:] or texts[n], whole[:-count]
        for n in after if decimals else ():
            count = len(decimals) if n == after[-1] else 1
            texts[n], decimals = decimals[:count] or texts[n], decimals[count:]
        if after:
            texts[self._point] = whole + ("." if texts[after[0]] else "")
        elif decimals:
            texts[before[-1]] += f".{decimals}"
        return "".join(texts)


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[list[_Section], list[Token] | None]:
    """Those for numbers, and the one for text."""
    parts: list[list[Token]] = [[]]
    for match in _TOKEN.finditer(code[:_LONGEST_CODE]):
        kind = match.lastgroup
        if match[0] == ";":
            parts.append([])
        elif kind in _LITERAL:
            parts[-1].append(("text", match[kind]))
        elif kind:
            parts[-1].append(
                _STANDING_FOR.get(kind, (match[0] if kind == "sign" else kind, match[kind]))
            )
    for_text = parts.pop() if parts[3:] or ("general", "@") in parts[-1] else None
    usual = {2: (">=0", ""), 3: (">0", "<0", "")}.get(len(parts), ("",))
    return list(map(_Section, parts, usual)), for_text


def _fraction(number: float, tokens: list[Token]) -> str | None:
    """As a title of `8 1/2` is stored. None where the slash only parts the digits of a number."""
    code = "".join(text for _, text in tokens)
    if not (match := re.fullmatch(r"([#0?,]+ +)?[#?]+/(?:([#?]+)|[1-9]\d*) *", code)):
        return None
    fraction = Fraction(number).limit_denominator(10 ** len(match[2] or "???") - 1)
    if not math.isclose(fraction, number):
        return plain(number)
    whole, rest = divmod(fraction, 1)
    return f"{whole} {rest}" if match[1] and whole and rest else str(fraction)
