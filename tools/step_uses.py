"""Which steps a mapping query writes and which it reads, found in its text."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from reelgraph.mapping.construct import STEP
from reelgraph.mapping.scanner import is_variable, read_tokens

_OPENING, _CLOSING = ("{", "("), ("}", ")")


class Uses(NamedTuple):
    writes: set[str]
    reads: set[str]


def uses(query: str) -> Uses:
    """A step is written if it is a property of the template, itself or through a variable."""
    _, tokens = read_tokens(query, "x:", {})
    end = _end(tokens, tokens.index("{"))
    template, pattern = tokens[:end], tokens[end:]
    given = dict(_given(pattern))
    sources = defaultdict(set)
    for n, variable in given.items():
        sources[variable].add(pattern[n])
    written = _properties(template)
    while more := {source for token in written for source in sources[token]} - written:
        written |= more
    matched = _properties(pattern)

    def is_read(n: int) -> bool:
        if n in given:
            return given[n] in matched
        # A query may test which of its own steps it has chosen.
        return pattern[n] not in written or pattern[n - 1] not in ("=", "!=", "(", ",")

    return Uses(_names(written), _names({t for n, t in enumerate(pattern) if is_read(n)}))


def _names(tokens: set[str]) -> set[str]:
    """As the queries write them. All rows count as one step, and `form:` stands for any form."""
    names = {"step:" + token[len(STEP) : -1] for token in tokens if token.startswith(STEP)}
    return {
        "row:" if name.startswith("step:row/") else name.replace("step:form/", "form:")
        for name in names - {"step:"}
    }


def _end(tokens: list[str], opening: int) -> int:
    depth = 0
    for n in range(opening, len(tokens)):
        depth += (tokens[n] in _OPENING) - (tokens[n] in _CLOSING)
        if not depth:
            return n
    raise ValueError("A bracket is not closed.")


def _properties(tokens: list[str]) -> set[str]:
    """What follows a semicolon or a subject, in braces that hold no table."""
    found, tables = set(), {n for n, _ in _cells(tokens)}
    brackets: list[str] = []
    for n, (token, following) in enumerate(pairwise(tokens)):
        if token in _OPENING:
            brackets.append(token)
        elif token in _CLOSING:
            del brackets[-1:]
        elif brackets[-1:] == ["{"] and n not in tables:
            is_subject = token[0] in "?<" and tokens[n - 1] in ("{", "}", ".", ")")
            if is_subject or token == ";":
                found.add(following)
    return found


def _cells(tokens: list[str]) -> Iterator[tuple[int, str]]:
    """The place of each cell of a VALUES table, with its column."""
    for start in (n for n, token in enumerate(tokens) if token == "VALUES"):
        opening = tokens.index("{", start)
        columns = list(filter(is_variable, tokens[start:opening]))
        cells = [
            n
            for n in range(opening + 1, _end(tokens, opening))
            if tokens[n] not in ("(", ")") and "^^" not in tokens[n - 1 : n + 1]
        ]
        yield from ((n, columns[count % len(columns)]) for count, n in enumerate(cells))


def _given(tokens: list[str]) -> Iterator[tuple[int, str]]:
    """The place of each term that a variable can get as its value, with that variable."""
    yield from _cells(tokens)
    for start in (n for n, token in enumerate(tokens) if token == "BIND"):
        end = _end(tokens, start + 1)
        yield from ((n, tokens[end - 1]) for n in _results(tokens, start + 2, end - 2))


def _results(tokens: list[str], start: int, end: int) -> Iterator[int]:
    """The terms that an expression may give unchanged."""
    if end - start == 1:
        yield start
    elif tokens[start] in ("IF", "COALESCE") and _end(tokens, start + 1) == end - 1:
        commas, n = [start + 1], start + 2
        while n < end - 1:
            commas += [n] if tokens[n] == "," else []
            n = (_end(tokens, n) if tokens[n] in _OPENING else n) + 1
        arguments = list(pairwise([*commas, end - 1]))
        for before, after in arguments[tokens[start] == "IF" :]:
            yield from _results(tokens, before + 1, after)
