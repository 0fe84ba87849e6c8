"""What the rows of a list have in common, by which a remark or another table is told from them."""

import re
from collections import Counter
from typing import NamedTuple

from reelgraph.formats.sheet.rows import SheetRow
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.heading import NAMING, NUMBERS, field_of
from reelgraph.spreadsheets.privacy import (
    MONEY,
    PRIVATE,
    is_private_text,
    is_sum_or_address,
    speaks_of,
)
from reelgraph.spreadsheets.words import word_key

_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")
_DIGITS = re.compile(r"\d+")
_TOTAL = re.compile(r"([^\d:(]+?) ?(?:[:(].*|\d.*)?", re.DOTALL)
_FOOTER = re.compile(
    r"\d[./-]\d+[./-]\d|^©|^\d+ (?:Film|Tit|Kopie|cop|row|Zeile|Eintr|rec)\w*"
    r"(?: (?:insgesamt|gesamt|(?:in )?total|in all))?$",
    re.I,
)
_DAY_OR_MONTH = re.compile(
    r"\d[./]\d\d?[./]\d|\d{4}-\d\d-\d|^(?:\d\d?\.? )?[JFMASOND][^\W\d]{2,8}\.? \d{4}$"
)
# As before a signature.
_PLACE_AND_DAY = re.compile(r"[^\d,]+, (?:den )?\d\d?\. ?(?:\d\d?\.|[^\W\d]+) ?\d{2,4}")
_SENTENCE = re.compile(r"^(?:[*#]+|\d\)) |(?:\S+ ){3}\S*\w\w\.$|(?:\S+ ){8}")
_DITTO_MARKS = ('"', "〃", "„", "“", "”", '-"-')
# Other articles begin names too: "De Vries", "La Roche".
_PLAIN_ARTICLES = ("the", "der", "die", "das", "ein", "eine")
# The share of a column's cells that makes a habit.
_HABIT = 0.7
_LONGEST_ADDRESS = 48


class RowFit(NamedTuple):
    """How many of a row's cells keep the habits of their columns, and how many break them."""

    keeps: int
    breaks: int


class Shape:
    """It learns from each row that is taken for one of the list."""

    def __init__(self, columns: list[tuple[int, Column]]) -> None:
        kinds = {n: _kind(column) for n, column in columns}
        self._kinds = {n: kind for n, kind in kinds.items() if kind}
        self._titles = [n for n, column in columns if column.field.name in NAMING]
        self._people = [n for n, column in columns if column.field.holds == "names"]
        self._formats = [n for n, column in columns if column.field.name in ("format", "extent")]
        self._filled: Counter[int] = Counter()
        self._kept: Counter[int] = Counter()
        self._patterns: set[tuple[int, str]] = set()
        self._numbers: set[tuple[int, str]] = set()
        self._rows = self._cells = self._lone = self._days = 0

    def learn(self, row: SheetRow) -> None:
        filled = len(row.cells) - row.cells.count("")
        self._rows += 1
        self._cells += filled
        self._lone += filled == 1
        for n, kind in self._kinds.items():
            if cell := row.cell(n):
                self._filled[n] += 1
                self._kept[n] += _is_of(kind, cell)
                self._days += kind == "year" and len(cell) > 4 and bool(_DAY_OR_MONTH.search(cell))
                if kind == "number":
                    self._patterns.add((n, _DIGITS.sub("0", cell)))
                    self._numbers.add((n, cell))

    def fit(self, row: SheetRow) -> RowFit:
        keeps = breaks = 0
        for n, kind in self._kinds.items():
            if not (cell := row.cell(n)) or self._kept[n] < _HABIT * self._filled[n]:
                continue
            if kind == "number" and cell.isdigit():
                # Any table may count its rows.
                is_usual = (n, "0") in self._patterns or not self._filled[n]
                keeps += is_usual and (n, cell) not in self._numbers and self._has_no_year(row)
                breaks += not is_usual
            elif _is_of(kind, cell):
                keeps += (
                    kind != "number"
                    or (n, _DIGITS.sub("0", cell)) in self._patterns
                    or (" " not in cell)
                )
            elif self._filled[n] and not _is_blank(cell):
                is_other = cell.isdigit() or is_sum_or_address(cell) or not _DIGITS.search(cell)
                breaks += bool(is_other or kind == "number")
        for cell in filter(None, map(row.cell, self._people)):
            if len(cell) < _LONGEST_ADDRESS and ("@" in cell or _DIGITS.search(cell)):
                breaks += cell.isdigit() or is_sum_or_address(cell)
        breaks += any(MONEY.search(row.cell(n)) for n in self._formats)
        return RowFit(keeps, breaks)

    def is_dated(self, row: SheetRow) -> bool:
        """As a signature is: by a day or month, where the films have years."""
        years = (row.cell(n) for n, kind in self._kinds.items() if kind == "year")
        return bool(self._rows) and not self._days and any(map(_DAY_OR_MONTH.search, years))

    def has_usual_number(self, row: SheetRow) -> bool:
        """A new one, with the letters of the others."""
        return any(
            not cell.isdigit()
            and (n, _DIGITS.sub("0", cell)) in self._patterns
            and (n, cell) not in self._numbers
            for n in self._kinds
            if (cell := row.cell(n))
        )

    def _has_no_year(self, row: SheetRow) -> bool:
        return not any(row.cell(n) for n, kind in self._kinds.items() if kind == "year")

    @property
    def habits(self) -> int:
        """The columns that most rows fill, and in one way."""
        return sum(self._kept[n] >= _HABIT * self._rows > 0 for n in self._kinds)

    def names_film(self, row: SheetRow) -> bool:
        return any(map(row.cell, self._titles))

    def is_sparse(self, row: SheetRow, shortest_remark: int) -> bool:
        """It lacks all that the others have. In a narrow list, a short title is enough."""
        filled = list(filter(None, row.cells))
        if not self._rows or (len(filled) == 1 and self._lone > (1 - _HABIT) * self._rows):
            return False
        is_lacking = len(filled) == 1 or (self._is_numbered and not any(map(row.cell, self._kinds)))
        is_long = max(cell.count(" ") for cell in filled) + 1 >= shortest_remark
        return bool(is_lacking and is_long)

    @property
    def _is_numbered(self) -> bool:
        return any(
            kind == "number" and self._kept[n] >= _HABIT * self._rows
            for n, kind in self._kinds.items()
        )

    def is_worded_as_title(self, row: SheetRow) -> bool:
        """As "The Last Train", which is too short for a remark and is nobody's name."""
        first, *others = max(row.cells).split()
        is_short = 0 < len(others) < 3 and all(word.isalpha() for word in (first, *others))
        if self._is_numbered or not is_short or word_key(first) not in _PLAIN_ARTICLES:
            return False
        return not speaks_of(max(row.cells), *PRIVATE, "collections")

    @property
    def is_narrow(self) -> bool:
        return self._cells <= 2 * self._rows

    def is_worded_as_remark(self, row: SheetRow) -> bool:
        filled = list(filter(None, row.cells))
        label, colon, rest = filled[0].partition(":")
        if colon and (speaks_of(label, "remarks", *PRIVATE) or (filled[1:] and not rest)):
            return True
        if (
            len(filled) > 1
            and " " not in label
            and speaks_of(label, "remarks")
            and " " in filled[1]
        ):
            return True
        if len(filled) > 1 and _PLACE_AND_DAY.fullmatch(filled[0]) and not self.fit(row).keeps:
            return True
        # A film's own row may name its donor, in a column that is not used.
        said = filled if len(filled) == 1 else list(map(row.cell, self._titles))
        return any(cell and is_private_text(cell) and not _is_name(cell) for cell in said)


def _is_name(cell: str) -> bool:
    """As "The Donor"."""
    first, *others = cell.split()
    return len(others) == 1 and word_key(first) in words.listed("articles")


def is_sentence(row: SheetRow) -> bool:
    filled = list(filter(None, row.cells))
    return len(filled) == 1 and bool(_SENTENCE.search(filled[0]))


def is_private_caption(row: SheetRow) -> bool:
    """As `Loans` or `Gifts (confidential)` over a table. "The Gift" is a film."""
    first, *others = filter(None, row.cells)
    name, _, note = first.partition("(")
    if others or len(name.split()) > 2 or first.partition(":")[2]:
        return False
    return speaks_of(first.split()[0], *PRIVATE) or speaks_of(note, *PRIVATE)


def is_legend(row: SheetRow) -> bool:
    """The line above a key to the list's signs."""
    first, *others = filter(None, row.cells)
    is_named = first.endswith(":") or word_key(first) == "key" or speaks_of(first, "other")
    return not others and " " not in first and is_named


def marks_private(row: SheetRow, header: SheetRow) -> bool:
    """Directly above a header, any private word makes a line such a caption."""
    first, *others = filter(None, row.cells)
    titles = [n for n, cell in enumerate(header.cells) if field_of(cell) in NAMING]
    if titles and row.cells.index(first) > titles[0]:
        # It is the header of a group.
        return False
    is_adjacent = not others and row.number + 1 == header.number and not first.partition(":")[2]
    return is_private_caption(row) or (is_adjacent and speaks_of(first, *PRIVATE))


def is_footer(row: SheetRow, is_apart: bool) -> bool:
    """A sum, or the day on which the list was made."""
    first, *others = filter(None, row.cells)
    word = _TOTAL.fullmatch(first)
    # "Source" with a year is a film.
    is_dated = ":" not in first and any(map(_YEAR.fullmatch, others))
    if word and word_key(word[1]) in words.listed("totals") and not is_dated:
        return all(cell[0].isdigit() or cell[0] in "=€$£" for cell in others)
    return (is_apart or first[0] == "©") and not others and bool(_FOOTER.search(first))


def is_ditto(cell: str) -> bool:
    return len(cell) < 7 and (cell in _DITTO_MARKS or word_key(cell) in words.listed("ditto"))


def _is_blank(cell: str) -> bool:
    return not word_key(cell) or word_key(cell) in words.listed("no_value") or is_ditto(cell)


def _kind(column: Column) -> str:
    field = column.field
    if field.name in (*NUMBERS, "film_id") or field.holds in ("wikidata", "gnd", "filmportal"):
        return "number"
    if field.holds in ("links", "uri") and not column.template:
        return "link"
    return "year" if field.holds in ("date", "origin") else ""


def _is_of(kind: str, cell: str) -> bool:
    if kind == "year":
        return bool(_YEAR.search(cell)) and (len(cell) == 4 or not MONEY.search(cell))
    if kind == "link":
        return "://" in cell or "www." in cell
    return cell.count(" ") < 4 and bool(_DIGITS.search(cell))
