"""The tables of a worksheet: where each begins and ends, and which header rules each row.

This is settled before a cell is read as a value. A row that is in doubt is held back.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import dropwhile, zip_longest
from typing import TypeAlias

from reelgraph.formats.sheet.rows import PREAMBLE, Knows, SheetRow, SheetTable
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.heading import (
    Heading,
    beside,
    heading_of,
    is_header,
    is_label,
    is_lower_level,
    title_headers,
)
from reelgraph.spreadsheets.privacy import is_private_text
from reelgraph.spreadsheets.sections import section_lines
from reelgraph.spreadsheets.shape import (
    Shape,
    is_footer,
    is_legend,
    is_private_caption,
    is_sentence,
    marks_private,
)
from reelgraph.spreadsheets.unread import Doubt, Reason

# The columns that a heading gives, each with its position. None, if it heads no list of films.
ColumnsOf: TypeAlias = Callable[[Heading], list[tuple[int, Column]]]


@dataclass
class HeadedRows:
    """A header, and the rows that it rules."""

    heading: Heading
    # Only one that marks it as private, such as "Loans".
    caption: str = ""
    rows: list[SheetRow] = field(default_factory=list)
    footers: list[int] = field(default_factory=list)


class Layout:
    def __init__(
        self, table: SheetTable, header: SheetRow, knows: Knows, columns_of: ColumnsOf
    ) -> None:
        self._table, self._knows, self._columns_of = table, knows, columns_of
        self.sections: list[HeadedRows] = []
        self.doubts: list[Doubt] = []
        # The numbers of the rows that are held back.
        self.held: set[int] = set()
        # Rows that are in doubt until the list goes on below them, and if a gap is above each.
        self._open: list[tuple[SheetRow, bool]] = []
        self._is_in_other_table = False
        self._last_held = -1
        start = table.rows.index(header)
        self._places = {row.number: n for n, row in enumerate(table.rows)}
        self._hold_table_above(table.rows[:start])
        n, previous = self._begin(start, table.rows[:start]), header.number
        self._headings, self._unclear_headings = section_lines(table.rows[n:])
        while n < len(table.rows):
            row = self._own_part(table.rows[n])
            if any(row.cells):
                is_apart = row.number > previous + 1 and bool(self.sections[-1].rows)
                n, previous = self._take(n, row, is_apart), row.number
            else:
                n += 1
        self._close(is_end=True)
        self.doubts.sort(key=lambda doubt: doubt.first)

    def _hold_table_above(self, above: list[SheetRow]) -> None:
        """The two rows next to the header may be its upper levels."""
        wide = [row for row in above if sum(map(bool, row.cells)) > 2]
        is_table = wide[2:] or (wide[1:] and is_header(wide[0], self._knows))
        if is_table and any(cell[:1].isdigit() for cell in wide[-1].cells):
            above = above[above.index(wide[0]) :]
        else:
            above = list(dropwhile(lambda row: not title_headers(row), above))
            above = above if above[2:] or (above[1:] and not wide) else []
        if above:
            self.doubts.append(Doubt("table", above[0].number, above[-1].number))

    def _heading(self, n: int, above: list[SheetRow]) -> tuple[Heading, int]:
        """Of the header in this place, with the place of the first row below it."""
        rows = self._table.rows
        header = rows[n]
        if rows[n + 1 : n + 2] and is_lower_level(header, lower := rows[n + 1], self._knows):
            pairs = zip_longest(lower.cells, header.cells, fillvalue="")
            above, n = [*above, header], n + 1
            header = SheetRow(lower.number, [own or upper for own, upper in pairs])
        heading = heading_of(self._table, header, above)
        heading.beside = beside(heading.row, self._block(n + 1))
        return heading, n + 1

    def _block(self, start: int) -> list[SheetRow]:
        """The first rows of a table, up to an empty one."""
        rows = self._table.rows[start : start + 4 * PREAMBLE]
        return [row for n, row in enumerate(rows) if row.number == rows[0].number + n]

    def _begin(self, n: int, above: list[SheetRow]) -> int:
        heading, after = self._heading(n, above)
        captions = (max(row.cells) for row in above[-2:] if marks_private(row, heading.row))
        self.sections.append(HeadedRows(heading, next(captions, "")))
        columns = self._columns_of(heading)
        # A column table may name any column.
        heading.beside -= {position for position, _ in columns}
        self._shape = Shape(columns)
        self._levels = [self._own_part(row).cells for row in self._table.rows[n:after]]
        self._titles = set(title_headers(heading.row))
        self._upper = [row.cells for row in above]
        self._is_in_other_table = False
        return after

    def _own_part(self, row: SheetRow) -> SheetRow:
        if not (other := self.sections[-1].heading.beside):
            return row
        return SheetRow(row.number, ["" if n in other else c for n, c in enumerate(row.cells)])

    def _take(self, n: int, row: SheetRow, is_apart: bool) -> int:
        """Decide on the row in this place, and give the place of the next."""
        if lines := self._table.unclear.get(row.number):
            self.held.add(row.number)
            if (doubt := Doubt("quote", *lines)) not in self.doubts[-1:]:
                self.doubts.append(doubt)
            return n + 1
        keeps, breaks = self._shape.fit(row)
        if not keeps and (after := self._take_header(n, row, is_apart)):
            return after
        if self._is_in_other_table:
            if not (is_apart and not breaks and keeps >= max(1, min(2, self._shape.habits))):
                self._hold(row, "table")
                return n + 1
            self._is_in_other_table = False
        is_heading = row.number in self._headings or row.number in self._unclear_headings
        if is_heading and self._shape.names_film(row) and not is_private_caption(row):
            self._take_heading(row)
            return n + 1
        is_apart_still = is_apart or any(apart for _, apart in self._open)
        is_kept = keeps > breaks or (
            keeps == breaks > 0 and (not is_apart_still or self._shape.has_usual_number(row))
        )
        if is_kept and keeps == 1 and not self._shape.has_usual_number(row):
            # A remark may have a year too.
            is_at_edge = is_apart_still or n + 1 == len(self._table.rows)
            is_kept = not (is_at_edge and self._shape.is_worded_as_remark(row))
            is_kept = is_kept and not (is_apart_still and self._shape.is_dated(row))
        if is_kept and not (keeps == 1 and is_footer(row, False)):
            self._close(is_end=False, is_followed=not is_apart)
            self._accept(row)
        elif not keeps and self._starts_other_table(n, row, is_apart, breaks):
            self._leave_list(row)
        elif self._is_plain(row, breaks):
            self._close(is_end=False, is_followed=not is_apart)
            self._accept(row)
        else:
            self._open.append((row, is_apart))
        return n + 1

    def _take_heading(self, row: SheetRow) -> None:
        self._close(is_end=False)
        if row.number in self._headings:
            self.sections[-1].footers.append(row.number)
        else:
            self._hold(row, "remark")

    def _is_plain(self, row: SheetRow, breaks: int) -> bool:
        """In a list without numbers and years, nothing speaks for a row but its width."""
        shape = self._shape
        if breaks or shape.habits or shape.is_sparse(row, 1) or is_footer(row, True):
            return False
        return not (shape.is_worded_as_remark(row) or is_sentence(row))

    def _take_header(self, n: int, row: SheetRow, is_apart: bool) -> int:
        """The place of the next row if this one is a header, and otherwise 0."""
        above = [row for row, _ in self._open if row.number >= self._table.rows[n].number - 3]
        if row.cells in self._upper:
            # A printed list repeats its caption on each page.
            return n + 1
        is_repeat = any(_trimmed(row.cells) == _trimmed(level) for level in self._levels)
        if not is_repeat and not self._is_header(row, is_apart):
            return 0
        before = self._table.rows[n - 1]
        if (before.number in self.held or self._open) and marks_private(before, row):
            captions, self._open = self._open[-1:], self._open[:-1]
            for held in [*(caption for caption, _ in captions), row]:
                self._leave_list(held)
            return n + 1
        if is_repeat:
            # What stands directly above a header is its caption.
            self._close(is_end=True)
            self._is_in_other_table = False
        elif self._columns_of(self._heading(n, above)[0]):
            self._close(is_end=True)
            return self._begin(n, above)
        else:
            self._leave_list(row)
        return n + 1

    def _is_header(self, row: SheetRow, is_apart: bool) -> bool:
        if self._titles.intersection(row.cells) and sum(map(bool, row.cells)) > 1:
            return True
        if not is_header(row, self._knows):
            return False
        # "Film" and "Video" are values too, and the rows above then have them.
        usual = self.sections[-1].rows[-3:]
        fresh = {
            cell
            for n, cell in enumerate(row.cells)
            if cell and is_label(cell, self._knows) and all(cell != r.cell(n) for r in usual)
        }
        is_mostly = 2 * len(fresh) >= sum(map(bool, row.cells))
        is_broken = is_apart or self._is_in_other_table or self._shape.fit(row).breaks > 0
        has_own = not fresh.isdisjoint(self.sections[-1].heading.row.cells)
        is_all = fresh.issuperset(filter(None, row.cells))
        return len(fresh) > 1 and (is_broken or is_all or (is_mostly and has_own))

    def _starts_other_table(self, n: int, row: SheetRow, is_apart: bool, breaks: int) -> bool:
        """By a private caption, or by a header of unknown words with rows below it."""
        below = self._table.rows[n + 1 : n + 2]
        if not below or not self.sections[-1].rows:
            return False
        keeps_below, breaks_below = self._shape.fit(below[0])
        if is_legend(row) and is_apart and not keeps_below:
            return True
        if is_private_caption(row):
            is_heading = is_private_text(max(row.cells)) and not keeps_below
            is_above_header = is_header(below[0], self._knows) or title_headers(below[0])
            return bool(is_apart or is_heading or is_above_header or breaks_below)
        filled = list(filter(None, row.cells))
        if len(filled) < 2 or any(cell[0].isdigit() for cell in filled) or is_footer(row, True):
            return False
        is_labelled = any(is_label(c, self._knows) for c in filled)
        is_apart = is_apart or any(apart for _, apart in self._open)
        if not self._shape.habits:
            return is_apart and (breaks_below > 0 or (is_labelled and not self._is_usual(row)))
        if is_apart and breaks:
            return not self._shape.is_worded_as_remark(row) or breaks_below >= keeps_below
        return breaks > 1 and is_labelled and (breaks_below > 0 or not keeps_below)

    def _is_usual(self, row: SheetRow) -> bool:
        """Its labels are values that the rows above have too."""
        usual = {cell for above in self.sections[-1].rows[-PREAMBLE:] for cell in above.cells}
        return all(c in usual for c in row.cells if c and is_label(c, self._knows))

    def _leave_list(self, row: SheetRow) -> None:
        self._close(is_end=True)
        self._is_in_other_table = True
        self._hold(row, "table")

    def _close(self, *, is_end: bool, is_followed: bool = False) -> None:
        """Decide on the open rows. With `is_followed`, the list goes on directly below them."""
        if not self._open:
            return
        waiting, self._open = self._open, []
        shape, is_apart = self._shape, False
        odd = sum(shape.fit(row).breaks > 0 for row, _ in waiting if not is_footer(row, True))
        for row, has_gap in waiting:
            is_apart = is_apart or has_gap
            is_private = any(map(is_private_text, filter(None, row.cells)))
            keeps, breaks = shape.fit(row)
            is_no_film = is_end or is_apart or breaks or not shape.names_film(row)
            if is_no_film and is_footer(row, is_apart):
                if is_private and sum(map(bool, row.cells)) == 1:
                    self._hold(row, "remark")
                else:
                    self.sections[-1].footers.append(row.number)
                continue
            is_odd = (breaks and is_private) or (is_end and shape.is_dated(row))
            if shape.is_worded_as_remark(row) or (is_odd and is_apart):
                is_doubtful = True
            elif not shape.names_film(row) and sum(map(bool, row.cells)) == 1:
                is_doubtful = False
            elif is_sentence(row) and max(row.cells).endswith("."):
                is_doubtful = True
            elif breaks:
                is_doubtful = is_apart or odd > 1 + 2 * (not is_end) or self._is_short(row)
                is_doubtful = is_doubtful or (breaks > 1 and not keeps)
            elif is_apart and not is_followed:
                is_doubtful = is_sentence(row) or shape.is_sparse(row, 3 if shape.is_narrow else 1)
                is_doubtful = is_doubtful and not shape.is_worded_as_title(row)
            elif is_end:
                is_doubtful = shape.is_sparse(row, 1 if is_sentence(row) else 5)
            else:
                is_doubtful = shape.is_sparse(row, 1 if is_sentence(row) else 5 if is_apart else 9)
            if is_doubtful:
                self._hold(row, "remark")
            else:
                self._accept(row)

    def _is_short(self, row: SheetRow) -> bool:
        """In a text file, as the second line of a cell that has lost its quotation marks."""
        width = len(self.sections[-1].heading.row.cells)
        return bool(self._table.separator) and 1 < len(row.cells) < width

    def _accept(self, row: SheetRow) -> None:
        self.sections[-1].rows.append(self._table.rows[self._places[row.number]])
        self._shape.learn(row)

    def _hold(self, row: SheetRow, reason: Reason) -> None:
        self.held.add(row.number)
        place, last = self._places[row.number], self.doubts[-1] if self.doubts else None
        if last and last.reason == reason and place == self._last_held + 1:
            self.doubts[-1] = replace(last, last=row.number)
        else:
            self.doubts.append(Doubt(reason, row.number, row.number))
        self._last_held = place


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((n + 1 for n, cell in enumerate(cells) if cell), default=0)]
