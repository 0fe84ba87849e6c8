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
_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
# More decimals than anyone types: the number was calculated, and is rounded as it is shown.
_TYPED_DECIMALS = 6
_LONGEST_CODE = 255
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
    if not code or not math.isfinite(number):
        return plain(number)
    tokens = _section_for(number, _sections(code)[0])
    kinds = {kind for kind, _ in tokens}
    if kinds & {"time", "elapsed"} and "date" not in kinds:
        return time_text(number, tokens)
    if kinds & {"date", "month"}:
        return date_text(number, tokens, system) or plain(number)
    if "exponent" in kinds:
        return plain(number)
    if "digit" not in kinds:
        text = "".join(plain(abs(number)) if kind == "general" else t for kind, t in tokens)
    elif "/" in kinds and (fraction := _fraction(abs(number), tokens)):
        text = fraction
    else:
        text = _decimal(abs(number) * (100 if "%" in kinds else 1), tokens)
    has_sign = text.lstrip().startswith(("-", "(")) or not kinds & {"digit", "general"}
    return text if number >= 0 or has_sign else f"-{text}"


def shown_text(text: str, code: str) -> str:
    """A format may add to a text too, or hide it."""
    tokens = _sections(code)[1] if code and text else None
    if tokens is None:
        return text
    return "".join(text if kind == "general" else literal for kind, literal in tokens)


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[list[list[Token]], list[Token] | None]:
    """Those for numbers, and the one for text."""
    sections: list[list[Token]] = [[]]
    for match in _TOKEN.finditer(code if len(code) <= _LONGEST_CODE else "General"):
        if match[0] == ";":
            sections.append([])
        elif kind := match.lastgroup:
            text = " " if kind == "space" else match[kind]
            if kind == "era":
                kind, text = "date", "yyyy"
            kind = "text" if kind in (*_LITERAL, "space") else text if kind == "sign" else kind
            sections[-1].append((kind, text))
    for_text = sections.pop() if sections[3:] or ("general", "@") in sections[-1] else None
    return sections, for_text


def _section_for(number: float, sections: list[list[Token]]) -> list[Token]:
    usual = {2: (">=0", ""), 3: (">0", "<0", "")}.get(len(sections), ("",))
    has_conditions = any(kind == "condition" for tokens in sections for kind, _ in tokens)
    for tokens, otherwise in zip(sections, usual, strict=False):
        if has_conditions and len(sections) < 3:
            otherwise = ""
        condition = next((text for kind, text in tokens if kind == "condition"), otherwise)
        limit = condition.lstrip("<>=")
        compare = _COMPARISONS.get(condition.removesuffix(limit))
        if not compare or compare(number, float(limit)):
            return [token for token in tokens if token[0] != "condition"]
    return [("general", "")]


def _decimal(number: float, tokens: list[Token]) -> str:
    places = [n for n, (kind, _) in enumerate(tokens) if kind == "digit"]
    point = next((n for n, (kind, _) in enumerate(tokens) if kind == "."), len(tokens))
    # A full stop that no digit follows, or that stands in a prefix, is only a full stop.
    point = point if places[0] - 1 <= point < places[-1] else len(tokens)
    before, after = [n for n in places if n < point], [n for n in places if n > point]
    exact = Decimal(plain(number)) if math.isfinite(number) else Decimal()
    if len(f"{exact:f}".partition(".")[2]) > _TYPED_DECIMALS:
        exact = _ROUNDING.quantize(exact, Decimal(1).scaleb(-len(after)))
    whole, _, decimals = f"{exact:f}".partition(".")
    whole, decimals = whole.lstrip("0"), decimals.rstrip("0")
    texts = ["" if kind == "," else text for kind, text in tokens]
    for n in places:
        texts[n] = texts[n].strip("#?")
    # The outermost places take the digits that are left.
    for n in reversed(before):
        count = len(whole) if n == before[0] else 1
        texts[n], whole = whole[-count:] or texts[n], whole[:-count]
    for n in after:
        count = len(decimals) if n == after[-1] else 1
        texts[n], decimals = decimals[:count] or texts[n], decimals[count:]
    if after:
        texts[point] = whole + ("." if any(texts[n] for n in after) else "")
    elif decimals:
        texts[before[-1]] += f".{decimals}"
    return "".join(texts)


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
