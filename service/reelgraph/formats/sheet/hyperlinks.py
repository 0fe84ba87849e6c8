"""Where a HYPERLINK formula leads. A workbook stores only the text that it shows."""

import re
from functools import lru_cache
from typing import NamedTuple

from reelgraph.formats.sheet.grid import UNCALCULATED, Grid
from reelgraph.formats.sheet.rows import MergedRange

_TEXT = r'"(?:[^"]|"")*+"'
# OpenDocument writes A1 as [.A1].
_OPERAND = rf"{_TEXT}|[1-9]\d*|(?:\[\.)?(\$?)([A-Z]{{1,3}})(\$?)(\d{{1,7}})\]?"
_ONE = rf"\s*(?:{_OPERAND})\s*"
_JOINED = rf"\s*(?:[\w.]+\.)?CONCAT(?:ENATE)?\({_ONE}(?:[,;&]{_ONE})*\)\s*|{_ONE}(?:&{_ONE})*"
_FORMULA = re.compile(
    rf"\s*HYPERLINK\((?P<target>{_JOINED})(?:[,;](?P<label>.*))?\)\s*", re.I | re.S
)
# A condition whose other outcome is an empty cell: one that shows a text has the link.
_GUARDED = re.compile(
    r'IF\(.*?[,;] ?""[,;] ?(HYPERLINK\(.*\))\)'
    r'|IF(?:ERROR\(|\(.*?[,;] ?)(HYPERLINK\(.*\))[,;] ?""\)',
    re.IGNORECASE,
)
_LONGEST = 8192


class LinkFormula(NamedTuple):
    row: int
    column: int
    formula: str
    # How far the cell is from the one that the formula was written for.
    down: int = 0
    across: int = 0


def is_link(formula: str) -> bool:
    return "HYPERLINK(" in formula.upper() and len(formula) <= _LONGEST


def add_links(grid: Grid, formulas: list[LinkFormula], values: dict[tuple[int, int], str]) -> None:
    """Of those that join texts and cells. `values` has the cells that show another text."""
    for link in formulas:
        formula = link.formula.removeprefix("of:").removeprefix("=")
        if grid.text(link.row, link.column) != UNCALCULATED and formula.upper().count("IF(") < 2:
            guarded = _GUARDED.fullmatch(formula)
            formula = (guarded[1] or guarded[2]) if guarded else formula
        match = _FORMULA.fullmatch(formula)
        if not match or not (target := _joined(match["target"], link, grid, values)):
            continue
        grid.link(MergedRange(link.row, link.column, link.row, link.column), [target])
        if grid.text(link.row, link.column) == UNCALCULATED:
            label = match["label"] or match["target"]
            if re.fullmatch(_JOINED, label, re.IGNORECASE):
                grid.put(link.row, link.column, _joined(label, link, grid, values))


def _joined(code: str, link: LinkFormula, grid: Grid, values: dict[tuple[int, int], str]) -> str:
    """Empty if a cell in it is empty or an error, since the address then lacks a part."""
    parts = []
    for operand in re.finditer(_OPERAND, code, re.IGNORECASE):
        if operand[2]:
            row = int(operand[4]) + (0 if operand[3] else link.down)
            column = position_of(operand[2].upper()) + (0 if operand[1] else link.across)
            text = grid.text(row, column)
            if not text or text.startswith("#"):
                return ""
            parts.append(values.get((row, column), text))
        else:
            parts.append(operand[0].removeprefix('"').removesuffix('"').replace('""', '"'))
    return "".join(parts) if sum(map(len, parts)) <= _LONGEST else ""


@lru_cache(maxsize=1024)
def position_of(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column {letters[:9]!r}")
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1
