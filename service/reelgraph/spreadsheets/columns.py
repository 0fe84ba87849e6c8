"""The column table: which column of a list is which field. docs/spreadsheets.md has its keys."""

import difflib
import hashlib
import json
import os
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from dataclasses import field as default
from pathlib import Path
from typing import Any

from reelgraph.errors import UsageError
from reelgraph.formats import encoding
from reelgraph.formats.sheet.rows import tidied
from reelgraph.model.languages import mend_tag
from reelgraph.model.roles import all_roles
from reelgraph.spreadsheets.words import (
    SheetField,
    field_named,
    fields,
    language_code,
    listed,
    word_key,
)

_TABLE_KEYS = {"sheets": list, "language": str, "fixed": dict, "column": list}
_COLUMN_KEYS: dict[str, type] = {
    **dict.fromkeys(("header", "sheet", "field", "separator", "language", "unit", "template"), str),
    "replace": dict,
}
_TYPE_NAMES = {str: "text in quotation marks", list: "a list", dict: "a table"}
_DIGEST = "sha256:"


def _digest(value: str) -> str:
    return _DIGEST + hashlib.sha256(value.encode()).hexdigest()


_ERROR = re.compile(r"#[A-Z/0]+[!?]|#NV|NaN")


class Replacements:
    """By the old value in small letters. A stored table knows a withheld one by its digest."""

    def __init__(self, new_by_old: dict[str, str] | None = None) -> None:
        self._new = new_by_old or {}
        self._has_digests = any(old.startswith(_DIGEST) for old in self._new)

    def _key(self, old: str) -> str:
        return _digest(old) if self._has_digests and old not in self._new else old

    def __bool__(self) -> bool:
        return bool(self._new)

    def __contains__(self, old: str) -> bool:
        return self._key(old) in self._new

    def __getitem__(self, old: str) -> str:
        return self._new[self._key(old)]

    def get(self, old: str, otherwise: str) -> str:
        return self._new.get(self._key(old), otherwise)


@dataclass(frozen=True, eq=False)
class Column:
    # Empty for a fixed value.
    header: str
    field: SheetField
    # With `None`, the field's usual separators apply.
    separator: str | None = None
    language: str = ""
    unit: str = ""
    template: str = ""
    replacements: Replacements = default(default_factory=Replacements)
    # Empty for every worksheet that is read.
    sheet: str = ""

    def values_in(self, cell: str, part: Callable[[str], list[str]]) -> list[str]:
        """After its replacements. `part` parts a cell where the column table has no separator."""
        is_replaced = cell.casefold() in self.replacements
        parts = [self.replaced(cell)]
        if self.separator:
            parts = parts[0].split(self.separator)
        elif self.separator is None:
            parts = part(parts[0])
        parts = [each.strip() for each in parts]
        return [text for each in parts if (text := each if is_replaced else self.replaced(each))]

    def replaced(self, text: str) -> str:
        return self.replacements.get(text.casefold(), text)

    def says_nothing(self, text: str) -> bool:
        if len(text) > 20:
            return False
        key, holds = word_key(text), self.field.holds
        # "NA" and "SD" may be codes, where "n/a" and "s. d." are not.
        is_code = len(text) == 2 and holds in ("identifier", "countries", "label")
        is_zero = holds in ("date", "duration") and not key.strip("0")
        is_word = not is_code and (key in listed("no_value") or key in listed("added_no_value"))
        return not key or is_zero or is_word or bool(_ERROR.fullmatch(text))


@dataclass(frozen=True)
class ColumnTable:
    columns: list[Column]
    # Each header that it names, used or not, with its worksheet.
    named: list[tuple[str, str]]
    fixed: list[tuple[Column, str]]
    sheets: list[str]


def header_key(header: str) -> str:
    return " ".join(header.casefold().split())


def read_column_table(path: str | os.PathLike[str] | None) -> str | None:
    """Its text."""
    if path is None:
        return None
    try:
        return column_table_text(Path(path).read_bytes(), str(path))
    except OSError as error:
        raise UsageError(f"{path}: the column table cannot be read: {error.strerror}") from None


def column_table_text(data: bytes, name: str) -> str:
    """Checked, and decoded however an editor or a shell has saved it."""
    try:
        text = data.decode(encoding.wide_codec(data) or "utf-8-sig")
    except UnicodeDecodeError:
        text = encoding.decoded(data, "windows-1252")
    parse_column_table(text, name)
    return text


def parse_column_table(text: str, name: str = "The column table") -> ColumnTable:
    try:
        return _table(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(
            f"{name}: this is no column table in TOML: {error}. `reelgraph columns` writes one."
        ) from None
    except ValueError as error:
        raise UsageError(f"{name}: {error}") from None


def stored_form(text: str) -> str:
    """What a catalogue keeps of a column table: no comment, unused header or withheld value."""
    entry = tomllib.loads(text)
    entry["column"] = [column for column in entry["column"] if column.get("field")]
    for column in entry["column"]:
        if "replace" in column:
            column["replace"] = {
                old
                if _text(new) or old.startswith(_DIGEST)
                else _digest(_text(old).casefold()): new
                for old, new in column["replace"].items()
            }
    return "".join(f"{key} = {_toml(value)}\n" for key, value in entry.items())


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    # JSON's escapes are TOML's too.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _table(entry: dict[str, Any]) -> ColumnTable:
    _check(entry, _TABLE_KEYS, "")
    language = _language(entry.get("language", ""))
    columns, named = [], []
    for given in entry.get("column", ()):
        if not isinstance(given, dict) or not given.get("header"):
            raise ValueError("each [[column]] needs a header.")
        _check(given, _COLUMN_KEYS, f' for the column "{given["header"]}"')
        named.append((tidied(given["header"]), given.get("sheet", "")))
        if given.get("field"):
            columns.append(_column(given, language))
    if not columns:
        raise ValueError("no [[column]] has a field.")
    fixed = [
        (Column("", _field(name), language=language), _text(value))
        for name, value in entry.get("fixed", {}).items()
    ]
    return ColumnTable(columns, named, fixed, list(map(_text, entry.get("sheets", ()))))


def _column(given: dict[str, Any], language: str) -> Column:
    if "{}" not in given.get("template", "{}"):
        raise ValueError(f'the template of the column "{given["header"]}" has no {{}}.')
    return Column(
        tidied(given["header"]),
        _field(given["field"]),
        given.get("separator"),
        _language(given["language"]) if "language" in given else language,
        given.get("unit", ""),
        given.get("template", ""),
        Replacements(
            {_text(old).casefold(): _text(new) for old, new in given.get("replace", {}).items()}
        ),
        given.get("sheet", ""),
    )


def _check(entry: dict[str, Any], keys: dict[str, Any], where: str) -> None:
    for key, value in entry.items():
        if key not in keys:
            raise ValueError(f"there is no key {key}{where}. Use {', '.join(keys)}.")
        if not isinstance(value, keys[key]):
            raise ValueError(f"{key}{where} must be {_TYPE_NAMES[keys[key]]}.")


def _field(name: str) -> SheetField:
    if found := field_named(name):
        return found
    close = difflib.get_close_matches(name.lower(), [*fields(), *(r.key for r in all_roles())], 1)
    advice = f'Is it "{close[0]}"?' if close else f"Use a role, or {', '.join(fields())}."
    raise ValueError(f'there is no field "{name}". {advice}')


def _language(wording: str) -> str:
    tag = wording and mend_tag(wording if "-" in wording else language_code(wording) or "")
    if wording and not tag:
        raise ValueError(f'"{wording}" is no language. Use a code such as "de".')
    return tag


def _text(value: object) -> str:
    if not isinstance(value, str | int) or isinstance(value, bool):
        raise ValueError(f"{value!r} must be text in quotation marks.")
    return tidied(str(value)) if value != "" else ""
