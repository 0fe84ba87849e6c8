"""Metis's problem patterns: titles and descriptions that tell a visitor little."""

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.model import terms
from reelgraph.model.terms import Graph, Term, values
from reelgraph.rating.metadata import is_blank
from reelgraph.rating.rules import table, terms_in

LIMITS = table("patterns")
PATTERNS = ("P1", "P2", "P3", "P5", "P6", "P7", "P9", "P12")
_TITLE, _DESCRIPTION, _IDENTIFIER = terms_in("dc:title dc:description dc:identifier")
# Java's IsAlphabetic and IsDigit.
_READABLE = frozenset("Lu Ll Lt Lm Lo Nl Nd".split())
_ALSO_READABLE = {" "} | {
    chr(code)
    for span in (each.split("-") for each in LIMITS["other_alphabetic"].split())
    for code in range(int(span[0], 16), int(span[-1], 16) + 1)
}
_SHOWN = 50


class Problem(NamedTuple):
    pattern: str
    # The title or description, shortened.
    value: str = ""


def problems_of(graph: Graph, subject: Term) -> list[Problem]:
    """All but P1, which takes the whole dataset."""
    return [Problem(pattern, shortened(text)) for pattern, text in _problems(graph, subject)]


def titles_of(graph: Graph, subject: Term) -> tuple[str, ...]:
    """As P1 takes them. It then ignores their case."""
    size = 2 * LIMITS["P1"]["compared_length"]
    cut = (
        _utf_16(title)[:size].decode("utf-16-le", "ignore")
        for title in _texts(graph, subject, _TITLE)
    )
    return tuple(dict.fromkeys(cut))


def shortened(text: str) -> str:
    return text if len(text) <= _SHOWN else text[: _SHOWN - 1] + "…"


def _problems(graph: Graph, subject: Term) -> Iterator[tuple[str, str]]:
    titles, identifiers = _texts(graph, subject, _TITLE), _texts(graph, subject, _IDENTIFIER)
    by_language: dict[str, list[str]] = {}
    for value in _literals(graph, subject, _DESCRIPTION):
        by_language.setdefault(terms.language(value), []).append(terms.text(value))
    descriptions = dict.fromkeys(text for texts in by_language.values() for text in texts)

    lowered = set(map(str.lower, descriptions))
    yield from (("P2", t) for t in dict.fromkeys(map(str.lower, titles)) if t in lowered)
    for title in dict.fromkeys(titles):
        yield from (("P3", title) for text in descriptions if _are_nearly_equal(title, text))
    for title in titles:
        others = sum(not _is_readable(character) for character in title)
        if others > LIMITS["P5"]["most_other_characters"] or any(i in title for i in identifiers):
            yield "P5", title
    yield from (("P6", title) for title in titles if _length(title) <= LIMITS["P6"]["longest"])
    if not descriptions:
        yield "P7", ""
    for texts in by_language.values():
        if max(map(_length, texts)) <= LIMITS["P9"]["longest"]:
            yield from (("P9", text) for text in texts)
    yield from (("P12", t) for t in titles if _length(t) > LIMITS["P12"]["longest_allowed"])


def _is_readable(character: str) -> bool:
    return character in _ALSO_READABLE or unicodedata.category(character) in _READABLE


def _literals(graph: Graph, subject: Term, predicate: Term) -> list[Term]:
    return [o for o in values(graph, subject, predicate) if terms.is_literal(o) and not is_blank(o)]


def _texts(graph: Graph, subject: Term, predicate: Term) -> list[str]:
    return list(map(terms.text, _literals(graph, subject, predicate)))


def _utf_16(text: str) -> bytes:
    return text.encode("utf-16-le", "surrogatepass")


def _length(text: str) -> int:
    return len(_utf_16(text)) // 2


def _are_nearly_equal(title: str, description: str) -> bool:
    limits = LIMITS["P3"]
    shorter, longer = sorted(map(_length, (title, description)))
    if (
        longer - shorter
        > limits["most_length_difference"] + limits["and_share_of_length"] * shorter
    ):
        return False
    is_equal = len(title) == len(description) and all(
        a.upper() == b.upper() or a.lower() == b.lower()
        for a, b in zip(title, description, strict=True)
    )
    return not is_equal and bool(
        _common_length(title, description) / shorter >= limits["least_common_share"]
    )


def _common_length(first: str, second: str) -> int:
    """Of their longest common subsequence. One integer holds a row of the usual table."""
    ours, theirs = (memoryview(_utf_16(text)).cast("H") for text in (first, second))
    places: dict[int, int] = {}
    for n, unit in enumerate(ours):
        places[unit] = places.get(unit, 0) | 1 << n
    row = ones = (1 << len(ours)) - 1
    for unit in theirs:
        matched = row & places.get(unit, 0)
        row = ((row + matched) | (row - matched)) & ones
    return len(ours) - row.bit_count()
