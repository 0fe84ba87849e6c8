"""A row of a list, read: what it says of a film, and of the object that the archive holds."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from reelgraph.formats.sheet.rows import SheetRow
from reelgraph.model.media import medium
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.cells import CellReader
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.listing import FilmList
from reelgraph.spreadsheets.values import Remark, Value
from reelgraph.spreadsheets.words import ObjectType

_BY_MEDIUM = {"IMAGE": "still", "TEXT": "text", "SOUND": "sound"}
_FOOTAGE = re.compile(r"[\d.,' ]*\d\d[\d.,]* ?(?:m|ft|feet)\.?")
_OF_PICTURES = ("photographer", "designer", "illustrator")
_UNKNOWN = ObjectType("unknown", "")


@dataclass(eq=False)
class HeldItem:
    listing: FilmList
    row: SheetRow
    # By the names of their fields.
    values: dict[str, tuple[Value, ...]] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    # Its file is a picture of the film, and is not the object.
    is_illustrated: bool = False

    def take(self, found: tuple[Value | Remark, ...]) -> None:
        self.remarks += [item for item in found if isinstance(item, Remark)]
        values = (item for item in found if isinstance(item, Value))
        for name, group in groupby(values, lambda value: value.field.name):
            self.values[name] = (*self.values.get(name, ()), *group)

    def first(self, *names: str) -> Value | None:
        return next((self.values[name][0] for name in names if name in self.values), None)

    def text(self, *names: str) -> str:
        return value.text if (value := self.first(*names)) else ""

    def remark(self, rule: str, value: Value | None) -> None:
        if value:
            self.remarks.append(Remark(rule, value.field, value.column, value.text))

    @cached_property
    def title(self) -> Value | None:
        return self.first("title", "original_title", "other_title")

    @cached_property
    def number(self) -> Value | None:
        return self.first("inventory_number", "identifier")

    @property
    def directors(self) -> list[Value]:
        named = (value for values in self.values.values() for value in values if value.roles)
        return [value for value in named if any(role.key == "director" for role in value.roles)]

    @cached_property
    def type(self) -> ObjectType:
        """By its cell, its worksheet's name, its format or its file. Otherwise it is a copy."""
        by_sheet = words.type_named(self.listing.reading.sheet, with_added=True)
        types = words.object_types()
        if "type" in self.values:
            return words.type_in(self.text("type"), with_added=True) or by_sheet or _UNKNOWN
        if self.listing.is_of_works:
            return types["work"]
        by_format = words.type_named(self.text("format"))
        if by_format and by_format.name == "sound":
            by_format = None
        by_file = _BY_MEDIUM.get(medium(self.text("file")) or "", "copy")
        return by_sheet or by_format or types["copy" if self.is_illustrated else by_file]

    @property
    def runs(self) -> bool:
        """It has a running time, or a length that no picture has."""
        return "running_time" in self.values or bool(_FOOTAGE.fullmatch(self.text("extent")))

    def files(self, *media: str) -> tuple[Value, ...]:
        return tuple(file for file in self.values.get("file", ()) if medium(file.text) in media)

    @property
    def is_film(self) -> bool:
        """Its values describe the film as a whole, and not a poster or a trailer."""
        return self.type.name in ("copy", "work")

    @property
    def content(self) -> list[tuple[str, str]]:
        return sorted((name, value.text) for name, found in self.values.items() for value in found)

    @cached_property
    def order(self) -> tuple[object, ...]:
        """Whatever the order of the rows: copies first, and `F 9` before `F 10`."""
        number = self.number.text if self.number else ""
        padded = re.sub(r"\d+", lambda digits: digits[0].zfill(20), number)
        return (not self.is_film, not number, padded, number, self.content)


def holdings_of(listing: FilmList, fixed: list[tuple[Column, str]]) -> list[HeldItem]:
    # A list that has its films' URIs was written by a program, which parts values in one way.
    is_exact = any(column.field.name == "film_uri" for _, column in listing.columns)
    readers = [
        (n, CellReader(column, listing.headers[n], (r.cells[n] for r in listing.rows), is_exact))
        for n, column in listing.columns
    ]
    defaults = [(c.field.name, CellReader(c, "", [text]).read(text)) for c, text in fixed]
    holdings = []
    for row in listing.rows:
        holding = HeldItem(listing, row)
        for n, reader in readers:
            if row.cells[n]:
                holding.take(reader.read(row.cells[n]))
        # A cell that could not be used is not empty.
        faulty = {remark.field.name for remark in holding.remarks if remark.after is None}
        for name, found in defaults:
            if name not in holding.values and name not in faulty:
                holding.take(found)
        holdings.append(holding)
    _find_illustrations([h for h in holdings if "type" not in h.values and h.files("IMAGE")])
    return holdings


def _find_illustrations(pictured: list[HeldItem]) -> None:
    """What runs is a film and no still. If most of these rows run, the others are films too."""
    is_habit = 2 * sum(holding.runs for holding in pictured) > len(pictured)
    for holding in pictured:
        pictures = holding.files("IMAGE")
        is_film = is_habit or holding.runs or holding.files("VIDEO")
        if not is_film or holding.first(*_OF_PICTURES) or holding.first("file") not in pictures:
            continue
        holding.is_illustrated = True
        if holding.type.name == "copy":
            thumbnail = words.fields()["thumbnail"]
            others = tuple(file for file in holding.values.pop("file") if file not in pictures)
            holding.take((*others, *(picture._replace(field=thumbnail) for picture in pictures)))
