"""What may hold films and was not read. As an error, it stops `--replace` from removing records.

It names a place, and never the text of a row, which may be private.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from reelgraph.errors import InputError
from reelgraph.spreadsheets.account import cell_place
from reelgraph.translation import ENGLISH, _, speaking

Reason: TypeAlias = Literal[
    "remark", "table", "beside", "quote", "private", "hidden", "earlier", "untitled", "lacking"
]
_SHOWN_HEADERS, _HEADER_WIDTH = 12, 60


@dataclass(frozen=True)
class Doubt:
    reason: Reason
    # Rows, or with "quote" the lines of the file. 0 for a whole worksheet.
    first: int = 0
    last: int = 0
    # The headers that the message names, or with "beside" the letters of the columns.
    names: tuple[str, ...] = ()


class Unread(InputError):
    def __init__(self, doubt: Doubt, file: str, sheet: str = "") -> None:
        self.doubt, self.sheet = doubt, sheet
        with speaking(lambda: ENGLISH):
            place = cell_place("", {"sheet": sheet})
            cause = ": ".join(filter(None, (place, self._said())))
        super().__init__(cause, file, doubt.first or None)

    def __reduce__(self) -> tuple[object, ...]:
        return Unread, (self.doubt, self.file, self.sheet)

    def __str__(self) -> str:
        if self.doubt.reason != "untitled":
            return self.for_visitor()
        return f"{self.for_visitor()} " + _("`reelgraph columns` proposes a column table.")

    def for_visitor(self) -> str:
        """For someone who has no command line."""
        return f"{cell_place(self.file, {'sheet': self.sheet})}: {self._said()}"

    def as_json(self) -> dict[str, object]:
        about = {"sheet": self.sheet, "reason": self.doubt.reason}
        return super().as_json() | about | {"last_line": self.doubt.last or None}

    def _said(self) -> str:
        said = _explained(self.doubt)
        if self.sheet and self.doubt.reason in ("private", "hidden", "earlier", "untitled"):
            said += " " + _("Under `sheets`, a column table names the worksheets that are wanted.")
        return said


def _explained(doubt: Doubt) -> str:
    first, last = str(doubt.first), str(doubt.last)
    rows = (
        _("Rows %(first)s to %(last)s are held back.", first=first, last=last)
        if doubt.last > doubt.first
        else _("Row %(number)s is held back.", number=first)
    )
    names = ", ".join(f'"{name[:_HEADER_WIDTH]}"' for name in doubt.names[:_SHOWN_HEADERS])
    names += ", …" if doubt.names[_SHOWN_HEADERS:] else ""
    match doubt.reason:
        case "remark":
            return f"{rows} " + _(
                "This is not shaped like the list's other rows, and may be a remark. Give a film "
                "its number or year, and move anything else out of the list."
            )
        case "table":
            return f"{rows} " + _(
                "This seems to be another table. Move it to a worksheet or file of its own, or "
                "give it the list's headers."
            )
        case "beside":
            return _(
                "The columns %(names)s are not read, since they seem to be another table beside "
                "the list. Move it to a worksheet of its own, or name them in a column table.",
                names=names,
            )
        case "quote":
            return _(
                "A quotation mark in line %(first)s leaves open where its cell ends, so all up to "
                "line %(last)s is held back. Remove the mark, or save the list as XLSX.",
                first=first,
                last=last,
            )
        case "private":
            return _("Not read, since it may list loans, donors or purchases.")
        case "hidden":
            return _("Not read, since it is hidden.")
        case "earlier":
            return _(
                "Not read, since an earlier release left it out of this dataset. It waits for a "
                "column table."
            )
        case "lacking":
            return _(
                "Not read, since it lacks %(names)s, which the column table names.", names=names
            )
        case "untitled":
            return _(
                "Not read, since it has no header that is known for a film's title. It has "
                '%(names)s. Rename the column of the titles to "Title".',
                names=names,
            )
