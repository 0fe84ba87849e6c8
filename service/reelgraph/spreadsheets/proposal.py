"""A column table for a list, to be edited: what `reelgraph columns` prints."""

import json
import re
import textwrap
from collections import Counter
from collections.abc import Iterator

from reelgraph.errors import InputError
from reelgraph.formats.sheet.tables import read_tables
from reelgraph.model.records import Source
from reelgraph.spreadsheets.choice import choose
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.headers import column_for
from reelgraph.spreadsheets.layout import Layout
from reelgraph.spreadsheets.listing import Worksheet
from reelgraph.spreadsheets.privacy import PRIVATE, is_private_text, speaks_of
from reelgraph.spreadsheets.words import fields
from reelgraph.translation import _

_EXAMPLES, _EXAMPLE_WIDTH, _JUDGED = 3, 60, 50


def propose(source: Source, fallback_encoding: str | None = None) -> str:
    tables = read_tables(source, column_for, fallback_encoding)
    sheets = choose(tables, None, source.name).lists
    if not sheets:
        filled = [table for table in tables if table.rows]
        if not filled:
            raise InputError("is empty", source.name, 1)
        table = max(
            filled, key=lambda table: (not table.is_hidden, sum(len(r.cells) for r in table.rows))
        )
        layout = Layout(table, table.widest() or table.rows[0], column_for, lambda _: [])
        sheets = [Worksheet(table, layout.sections[0], None)]
    # The tables of one worksheet share their entries.
    sheets = list({sheet.table.name: sheet for sheet in reversed(sheets)}.values())[::-1]
    is_uniform = all(sheet.headers == sheets[0].headers for sheet in sheets)
    lines = list(_preface(source, sheets, [table.name for table in tables if table.name]))
    for sheet in sheets[:1] if is_uniform else sheets:
        columns = {column.header: column for column in sheet.columns}
        for n, name in enumerate(sheet.names):
            if sheet.header.cell(n) or sheet.cells(name):
                lines += ["", "[[column]]", f"header = {_string(name)}"]
                lines += [] if is_uniform else [f"sheet = {_string(sheet.table.name)}"]
                lines += _entry(name, columns.get(name))
                lines += ["# " + _samples(sheet, name, is_used=name in columns)]
    return "\n".join(lines) + "\n"


def _preface(source: Source, sheets: list[Worksheet], worksheets: list[str]) -> Iterator[str]:
    yield from _comment(
        _(
            "A column table for %(file)s. Edit it, and name it with --columns. A column whose "
            "field is empty is not read, and stays private.",
            file=source.file_name,
        )
    )
    if assumed := sheets[0].table.assumed_encoding:
        yield from _comment(_("The encoding was taken to be %(name)s.", name=assumed))
    for heading, owners in (
        (_("Fields of the film:"), ("film", "either")),
        (_("Fields of the object:"), ("object", "aggregation")),
    ):
        yield from _comment(
            f"{heading} {', '.join(f.name for f in fields().values() if f.of in owners)}"
        )
    yield from _comment(_("Any role is a field too:") + " director, cinematographer, actor, …")
    yield from _comment(_("A column may also have:") + ' separator = "|", language = "de",')
    yield '#   replace = { "old" = "new" }, template = "https://example.org/{}.jpg", unit = "m"'
    yield ""
    if worksheets[1:]:
        yield from _comment(_("The worksheets are:") + " " + ", ".join(map(_string, worksheets)))
        yield f"sheets = [{', '.join(_string(sheet.table.name) for sheet in sheets)}]"
    yield from _comment(_("The language of titles, descriptions and subjects:"))
    yield '# language = "de"'
    yield ""
    yield from _comment(_("Values for the rows that have none:"))
    yield from (
        "[fixed]",
        '# holder = "…"',
        '# rights = "http://rightsstatements.org/vocab/InC/1.0/"',
    )


def _entry(header: str, column: Column | None) -> Iterator[str]:
    hint = "" if column else _hint(header)
    remark = "  # " + _("perhaps %(field)s", field=_string(hint)) if hint else ""
    yield f"field = {_string(column.field.name if column else '')}{remark}"
    for key in ("language", "unit"):
        if value := getattr(column, key, ""):
            yield f"{key} = {_string(value)}"


def _samples(sheet: Worksheet, name: str, *, is_used: bool) -> str:
    """A column table is passed around, and kept with the archive's scripts."""
    cells = sheet.cells(name)
    common = [cell for cell, _count in Counter(cells).most_common(_EXAMPLES)]
    is_private = (
        speaks_of(name, *PRIVATE, "remarks", "sources")
        or speaks_of(sheet.table.name, *PRIVATE)
        or sheet.is_apart(name)
        or not sheet.header.cell(sheet.names.index(name))
        or any(map(is_private_text, common + cells[:_JUDGED]))
    )
    if cells and is_private and not is_used:
        return _("(looks private, so no sample is shown)")
    examples = [
        _string(cell if len(cell) <= _EXAMPLE_WIDTH else f"{cell[:_EXAMPLE_WIDTH]}…")
        for cell in common
    ]
    return ", ".join(examples) or _("(empty)")


def _hint(header: str) -> str:
    """By a known word in it. That is too little to publish a column by, so it is only a comment."""
    parts = re.findall(r"[^\W\d_]+", header)
    for length in (2, 1):
        for start in range(len(parts) - length, -1, -1):
            column = column_for(" ".join(parts[start : start + length]))
            if column and column.field.name not in ("type", "category"):
                return column.field.name
    return ""


def _comment(text: str) -> list[str]:
    printable = "".join(c if c.isprintable() else " " for c in text)
    return textwrap.wrap(printable, 100, initial_indent="# ", subsequent_indent="# ")


def _string(text: str) -> str:
    """JSON's escapes are TOML's too."""
    return json.dumps(text, ensure_ascii=False)
