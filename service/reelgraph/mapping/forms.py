"""The `fn:` functions that test the form of a value, or keep a value that has it."""

import re
from collections.abc import Callable
from decimal import Decimal

from pyoxigraph import Literal, NamedNode

from reelgraph.formats.dates import read_date
from reelgraph.mapping.values import Value, as_link

# A date, an interval or a set, as the shapes have it: https://www.loc.gov/standards/datetime/
EDTF = (
    r"^(([.][.])?/)?([~?%]?(Y-?[0-9E]+|-?[0-9X]{4})[~?%]?"
    r"(-[~?%]?(0[1-9]|1[0-2]|2[1-4]|[01X]X)[~?%]?"
    r"(-[~?%]?(0[1-9]|[12][0-9]|3[01]|[0-3X]X)[~?%]?(T[0-9:.]+(Z|[+-][0-9:]+)?)?)?)?"
    r"(/([.][.]$)?|$)){1,2}$|^[\[{][-0-9X.,~?% ]+[\]}]$"
)
_EDTF = re.compile(EDTF)
# Oxigraph's xsd:decimal has eighteen places.
_DECIMAL = re.compile(r"[+-]?(?=\.?[0-9])[0-9]*(\.[0-9]{0,18}0*)?")


def _matching(pattern: str) -> Callable[[Value], bool]:
    compiled = re.compile(pattern)
    return lambda value: compiled.fullmatch(value.value) is not None


def _degrees(most: int) -> Callable[[Value], bool]:
    return lambda value: bool(_DECIMAL.fullmatch(value.value)) and abs(Decimal(value.value)) <= most


_TESTS: dict[str, Callable[[Value], bool]] = {
    "link": lambda value: isinstance(value, NamedNode),
    "address": lambda value: as_link(value) is not None,
    "medium": _matching("TEXT|IMAGE|SOUND|VIDEO|3D"),
    "latitude": _degrees(90),
    "longitude": _degrees(180),
    "ISBN": _matching("([0-9][- ]?){9}[0-9Xx]|97[89]([- ]?[0-9]){10}"),
    "ISSN": _matching("[0-9]{4}-?[0-9]{3}[0-9Xx]"),
}


def fits(value: Value, test: Value) -> Literal | None:
    return Literal(_TESTS[test.value](value)) if test.value in _TESTS else None


def as_edtf(value: Value) -> Literal | None:
    """`fn:edtf` would spell 192X as an interval, and knows no seasons or sets."""
    if isinstance(value, Literal) and _EDTF.fullmatch(value.value):
        return Literal(value.value)
    dating = read_date(value.value)
    return Literal(dating.edtf()) if dating else None


def between(begin: Value, end: Value) -> Literal | None:
    """An end that is "" is unknown, which EDTF writes as nothing, and not open."""
    if begin.value == end.value:
        return Literal(begin.value) if begin.value else None
    dating = read_date(f"{begin.value or '..'}/{end.value or '..'}")
    return Literal(dating.edtf().replace("..", "")) if dating else None


def are_name_parts(one: Value, other: Value) -> Literal:
    """Whether one of them is a single word, and neither holds the other as whole words."""
    shorter, longer = sorted((one.value, other.value), key=len)
    has_single_word = " " not in shorter or " " not in longer
    return Literal(has_single_word and f" {shorter} " not in f" {longer} ")
