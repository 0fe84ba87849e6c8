"""In words, for the command line and the pages: how a sheet was read, and where a finding is."""

from collections.abc import Iterator, Mapping
from typing import Any

from reelgraph.translation import _, ngettext

_LISTED = 20


def cell_place(file: str, finding: Mapping[str, Any]) -> str:
    """From a finding's JSON."""
    sheet, row, column = (finding.get(key) for key in ("sheet", "row", "column"))
    parts = (
        file,
        sheet and _("sheet “%(name)s”", name=sheet),
        row and _("row %(number)s", number=str(row)),
        column and _("column “%(name)s”", name=column),
    )
    return ", ".join(filter(None, parts))


def sheet_account(reading: Mapping[str, Any], for_visitor: bool = False) -> Iterator[str]:
    """A heading and the details, from a `SheetReading`'s JSON."""
    place = cell_place(reading["file"], reading)
    if not reading["header_row"]:
        yield _("%(place)s: not read. A column table can name it under `sheets`.", place=place)
        return
    counts = (
        ngettext("%(num)s row", "%(num)s rows", reading["rows"]),
        ngettext("%(num)s film", "%(num)s films", reading["films"]),
        ngettext("%(num)s object", "%(num)s objects", reading["objects"]),
    )
    yield f"{place}: {', '.join(counts)}."
    if (assumed := reading["assumed_encoding"]) and for_visitor:
        yield _("It is not UTF-8, and was read as %(name)s.", name=assumed)
    elif assumed:
        yield _(
            "It is not UTF-8, and was read as %(name)s. --encoding names another.", name=assumed
        )
    used = ", ".join(f"“{entry['column']}” ({entry['field']})" for entry in reading["used"])
    yield _("Columns used: %(names)s.", names=used)
    if unused := ", ".join(f"“{name}”" for name in reading["unused"]):
        yield _("Columns not used, which stay private: %(names)s.", names=unused)
    if waiting := ", ".join(f"“{name}”" for name in reading["waiting"]):
        yield _(
            "An earlier release left these out of the dataset, so they wait for a column table: "
            "%(names)s.",
            names=waiting,
        )
    if rows := reading["passed_over"]:
        numbers = ", ".join(map(str, rows[:_LISTED])) + (", …" if rows[_LISTED:] else "")
        yield _("Rows passed over, as naming no film or object: %(numbers)s.", numbers=numbers)
