"""What a cell gives: values, and remarks on them."""

from typing import NamedTuple

from reelgraph.model.roles import Role
from reelgraph.spreadsheets.notes import Life
from reelgraph.spreadsheets.words import SheetField


class Value(NamedTuple):
    field: SheetField
    text: str
    # "text", "link", "agent", "concept", "place", "country", or "wording" for an inexact date.
    form: str = "text"
    language: str = ""
    roles: tuple[Role, ...] = ()
    column: str = ""
    # What may tell a person from a namesake.
    life: Life = Life()
    mark: str = ""


class Remark(NamedTuple):
    """A finding that does not know its row yet. With an `after`, even an empty one, a repair."""

    rule: str
    field: SheetField
    column: str
    value: str
    after: str | None = None
