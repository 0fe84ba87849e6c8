"""Parting a cell of several values. Nothing is parted inside brackets."""

import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from reelgraph.spreadsheets import words

# These always part values, "^^" in Omeka's lists. In "&amp;", a semicolon parts nothing.
STRONG = re.compile(r"[|\n；、]|\^\^|(?<!&amp);")
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|（[^（）]*）")
_WEAK = re.compile(r"[/／,，+&·]|(?<= )(?:and|und|et|e|y|en|u\.|[-–])(?= \S)", re.IGNORECASE)
_LISTING = ("/", "／", ",", "，", "+")
_DASH = re.compile("[-–]")
# No name of a country or a language has more pieces.
_LONGEST = 4
# A longer text is no list of them.
LONGEST_LIST = 1000
_LONGEST_ENDING = 30


class CellPiece(NamedTuple):
    text: str
    start: int
    end: int
    # The separator in front of it.
    before: str


def pieces(text: str, separator: re.Pattern[str]) -> list[CellPiece]:
    """Without the empty ones."""
    if not separator.search(text):
        return [CellPiece(text.strip(), 0, len(text), "")] if text.strip() else []
    found, start, before = [], 0, ""
    for match in separator.finditer(unbracketed(text)):
        if part := text[start : match.start()].strip():
            found.append(CellPiece(part, start, match.start(), before))
        start, before = match.end(), match[0].strip()
    if part := text[start:].strip():
        found.append(CellPiece(part, start, len(text), before))
    return found


def parted(text: str, separator: re.Pattern[str]) -> list[str]:
    return [piece.text for piece in pieces(text, separator)]


def unbracketed(text: str) -> str:
    """Of the same length, with the brackets blanked out."""
    return _BRACKETS.sub(lambda match: "\0" * len(match[0]), text)


def spanning(text: str, first: CellPiece, last: CellPiece) -> CellPiece:
    return CellPiece(text[first.start : last.end].strip(), first.start, last.end, first.before)


def without_others(text: str) -> str:
    """Without an `et al.` at its end."""
    match = _and_others().search(text, len(text) - _LONGEST_ENDING)
    return text[: match.start()].rstrip(" ,/") if match else text


@cache
def _and_others() -> re.Pattern[str]:
    wordings = (re.escape(wording.removesuffix(".")) for wording in words.section("and_others"))
    listed = "|".join(wordings).replace(r"\.\ ", r"\. ?")
    # The last is how IMDb cuts a list short.
    return re.compile(rf"[ ,/](?:{listed}|\d+ more credits?(?: »)?)\.?$")


class KnownNames:
    """For a column whose values should be among known names. The longest of them wins."""

    def __init__(self, known: Callable[[str], object], cells: set[str]) -> None:
        self._known = known
        # The separators that stand between two known names somewhere in the column.
        self._usual: set[str] = set()
        for cell in cells:
            found = self._longest(cell)
            for one, other in pairwise(found):
                if known(one.text) and known(other.text):
                    self._usual.add(other.before)

    def parts(self, text: str) -> list[CellPiece]:
        """Unknown pieces stay together, unless the cell or the column shows a list."""
        found = self._longest(text)
        has_known = any(self._known(piece.text) for piece in found)
        parts: list[CellPiece] = []
        for piece in found:
            is_listed = piece.before in _LISTING and (has_known or piece.before in self._usual)
            if not parts or is_listed or self._known(piece.text) or self._known(parts[-1].text):
                parts.append(piece)
            else:
                parts[-1] = spanning(text, parts[-1], piece)
        return [part for piece in parts for part in self._at_dashes(piece)]

    def _longest(self, text: str) -> list[CellPiece]:
        if len(text) > LONGEST_LIST:
            return [CellPiece(text, 0, len(text), "")]
        rest, found = pieces(text, _WEAK), []
        start = 0
        while start < len(rest):
            runs = (rest[start : start + n] for n in range(_LONGEST, 1, -1))
            joined = ((len(run), self._as_one(text, run)) for run in runs if run[1:])
            count, piece = next(((n, one) for n, one in joined if one), (1, rest[start]))
            found.append(piece)
            start += count
        return found

    def _as_one(self, text: str, run: list[CellPiece]) -> CellPiece | None:
        whole = spanning(text, run[0], run[-1])
        # Punctuation does not count in a name, but "Serbien, Montenegro" is two.
        is_list = all(piece.before in _LISTING for piece in run[1:])
        if is_list and all(self._known(piece.text) for piece in run):
            return None
        if self._known(whole.text):
            return whole
        if len(run) == 2 and run[1].before == ",":
            direct = f"{run[1].text} {run[0].text}"
            return whole._replace(text=direct) if self._known(direct) else None
        return None

    def _at_dashes(self, piece: CellPiece) -> list[CellPiece]:
        if self._known(piece.text):
            return [piece]
        parts = parted(piece.text, _DASH)
        is_list = parts and all(map(self._known, parts))
        return [piece._replace(text=part) for part in parts] if is_list else [piece]
