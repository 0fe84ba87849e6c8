"""The people, countries or languages in the cells of one column."""

import re
from collections.abc import Callable, Iterable

from reelgraph.model.countries import country_code
from reelgraph.spreadsheets import names, words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.values import Remark, Value

_STRONG = re.compile(r"[|\n]|(?<!&amp);(?![^()]{0,200}\))")
_WEAK = re.compile(r" ?[/,+&] ?| und | and ")


class NamedReader:
    def __init__(
        self,
        column: Column,
        header: str,
        cells: Iterable[str],
        is_exact: bool,
        says_nothing: Callable[[str], bool],
    ) -> None:
        self._column, self._header, self._says_nothing = column, header, says_nothing
        self._known: dict[str, tuple[Value | Remark, ...]] = {}
        self._found: list[Value | Remark] = []
        self._may_split = column.separator is None and not is_exact
        self._has_roles = False
        if column.field.holds == "names" and not column.field.roles:
            values = {part for cell in set(cells) for part in self._parts(cell)}
            self._has_roles = 2 * sum(map(names.ends_in_role, values)) > len(values)

    def read(self, cell: str) -> tuple[Value | Remark, ...]:
        return tuple(item for part in self._parts(cell) for item in self._part(part))

    def _part(self, text: str) -> tuple[Value | Remark, ...]:
        if text not in self._known:
            self._found = []
            if not self._is_no_value(line := text.replace("\n", " ")):
                filled = (self._column.template or "{}").replace("{}", line)
                getattr(self, f"_{self._column.field.holds}")(filled)
            self._known[text] = tuple(self._found)
        return self._known[text]

    def _parts(self, cell: str) -> list[str]:
        column = self._column
        is_replaced = cell.casefold() in column.replacements
        parts = [column.replacements[cell.casefold()] if is_replaced else cell]
        if column.separator:
            parts = parts[0].split(column.separator)
        elif column.separator is None:
            parts = _STRONG.split(parts[0])
        parts = [part.strip() for part in parts]
        return [text for part in parts if (text := part if is_replaced else self._replaced(part))]

    def _replaced(self, text: str) -> str:
        return self._column.replacements.get(text.casefold(), text)

    def _is_no_value(self, text: str) -> bool:
        if (found := self._says_nothing(text)) and words.word_key(text):
            self._remark("sheet-no-value", text, "")
        return found

    def _add(self, text: str, form: str = "text", *, tagged: bool = False) -> None:
        language = self._column.language if tagged else ""
        self._found.append(Value(self._column.field, text, form, language, (), self._header))

    def _remark(self, rule: str, value: str, after: str | None = None) -> None:
        self._found.append(Remark(rule, self._column.field, self._header, value, after))

    def _countries(self, text: str) -> None:
        parts = [text]
        if not country_code(text) and self._may_split:
            parts = _split(text, country_code, self._replaced)
        for part in parts:
            if code := country_code(part) or country_code(part.replace(".", "")):
                self._add(code, "country")
            elif not self._is_no_value(part):
                self._remark("sheet-country-unknown", part)
                self._add(part, "place", tagged=True)

    def _languages(self, text: str) -> None:
        is_one = not self._may_split or (not _WEAK.search(text) and words.language_code(text))
        for part in [text] if is_one else _split(text, words.language_code, self._replaced):
            if not (code := words.language_code(part)):
                self._remark("sheet-language-unknown", part)
            self._add(code or part)

    def _names(self, text: str) -> None:
        field = self._column.field
        head, comma, last = text.rpartition(", ")
        if comma and last.casefold() in self._column.replacements:
            text = f"{head}, {self._replaced(last)}".removesuffix(", ")
        for credit in names.credits_in(
            text, field.roles, has_roles=self._has_roles, may_split=self._may_split
        ):
            if self._is_no_value(credit.name):
                continue
            if credit.wording:
                self._remark("sheet-role-unknown", text)
            if credit.before:
                self._remark("sheet-name-addition", credit.before, credit.name)
            self._found.append(Value(field, credit.name, "agent", "", credit.roles, self._header))


def _split(text: str, known: Callable[[str], object], replaced: Callable[[str], str]) -> list[str]:
    """At commas, slashes and dashes, if that gives known names. `Korea, Republic of` is one."""
    for separator, test in ((_WEAK, all), (" ?[/,] ?", all), (" ?[-–] ?", all), (" ?/ ?", any)):
        parts = [new for part in re.split(separator, text) if (new := replaced(part.strip()))]
        if test(known(part) for part in parts):
            return parts
    return [text]
