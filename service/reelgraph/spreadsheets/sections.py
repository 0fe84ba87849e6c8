"""The lines that head the parts of a list, such as "1930s". They may stand where titles do."""

import re
from itertools import pairwise

from reelgraph.formats.sheet.rows import SheetRow
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.privacy import speaks_of

_DECADE_OR_GAUGE = re.compile(
    r"(?:(?:die|the|filme der|films of the) )?"
    r"(?:1[89]|20)?\d0(?:'?s|er(?:[ -]Jahre)?)|\d\d?(?:[.,]5)?[ -]?mm(?:[ -]film[es]?)?",
    re.I,
)
_YEARS = re.compile(r"(\d{4})(?: ?(?:[-\u2013]|bis|to) ?(\d{4}))?")
_YEAR = re.compile(r"\b\d{4}\b")


def names_section(text: str) -> bool:
    """A decade, a gauge or a kind of films."""
    text = text.strip(" :-=*")
    return bool(_DECADE_OR_GAUGE.fullmatch(text)) or words.word_key(text) in words.listed(
        "sections"
    )


def section_lines(rows: list[SheetRow]) -> tuple[set[int], set[int]]:
    """The numbers of the rows that head a part, and of those that may, or may be a film."""
    lines = [(row, below) for row, below in pairwise(rows) if _is_lone(row) and not _is_lone(below)]
    letters = [row for row, _ in lines if len(max(row.cells)) == 1 and max(row.cells).isupper()]
    plain = {row.number for row, below in lines if _heads(max(row.cells), below)}
    # "M" is a film.
    plain |= {row.number for row in letters if letters[1:]}
    unclear = {row.number for row, _ in lines if _names_collection(max(row.cells))}
    # Where many films have only a title, some will follow an empty row.
    if lines and sum(map(_is_lone, rows)) < 2 * len(lines):
        starts = {rows[0].number} | {b.number for a, b in pairwise(rows) if b.number > a.number + 1}
        if len(starts) > 1 and starts <= {row.number for row, _ in lines}:
            unclear |= starts
    return plain, unclear - plain


def _is_lone(row: SheetRow) -> bool:
    return len(row.cells) - row.cells.count("") == 1


def _heads(text: str, below: SheetRow) -> bool:
    if span := _YEARS.fullmatch(text):
        years = _YEAR.findall(" ".join(below.cells))
        return any(span[1] <= year <= (span[2] or span[1]) for year in years)
    return names_section(text)


def _names_collection(text: str) -> bool:
    first, *others = text.split() or [""]
    return bool(others) and any(speaks_of(word, "collections") for word in (first, others[-1]))
