"""The columns of a list that has no column table, by their headers."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

from reelgraph.model.roles import all_roles
from reelgraph.model.vocabulary import short_name
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.words import field_named, fields, word_key

_LONGEST = 80
# What does not change a header's meaning: "Darsteller 2", "Director(s)", "Regisseur*in".
_ENDING = re.compile(r"[ _.-]*\(?\d\d?\)?$|\((?:s|e|n|en|in|innen)\)$|[/*:_]-?in(?:nen)?$", re.I)
_QUALIFIED = re.compile(r"(.+?)(?: ?[(\[](?:in )?([^()]+)[)\]]|(?: in |[ _@.,/-]+)(\w+\.?))")
_WEB = re.compile(r"https?://|www\.", re.IGNORECASE)
_TAGGED = ("title", "titles", "text", "concepts")
TITLES = ("title", "original_title", "other_title", "object_title")


@cache
def _known() -> dict[str, str]:
    """Each header with its field, the better ones of a field first."""
    headers = words.section("headers")
    roles = [role for role in all_roles() if role.key in headers["roles"]]
    known = {word_key(wording): role.key for role in roles for wording in role.wordings}
    for wording in headers["no_roles"]:
        known.pop(word_key(wording), None)
    known |= {word_key(short_name(role.property)): role.key for role in roles}
    known |= {word_key(w): key for key, more in headers["more_roles"].items() for w in more}
    known |= {word_key(header): f.name for f in fields().values() for header in f.headers}
    known |= dict.fromkeys(map(word_key, headers["type_or"]), "type")
    return known | dict.fromkeys(map(word_key, headers["last_titles"]), "title")


@lru_cache(maxsize=4096)
def column_for(header: str) -> Column | None:
    """What the header alone says. One with a word that is not known, as `intern`, says nothing."""
    if len(header) > _LONGEST:
        return None
    name = short_name(f"<{header.strip('<>')}>") if "://" in header else " ".join(header.split())
    found = _plain(name) or _qualified(name) or _joined(name)
    return found and replace(found, header=header)


def _plain(name: str) -> Column | None:
    key = _known().get(word_key(name)) or _known().get(word_key(_ENDING.sub("", name)))
    field = field_named(key) if key else None
    return Column(name, field) if field else None


def _qualified(name: str) -> Column | None:
    """With a language or a unit: `Titel (dt.)`, `English title`, `Länge in m`."""
    first, _, rest = name.replace("_", " ").partition(" ")
    readings = [(rest, first)]
    if match := _QUALIFIED.fullmatch(name):
        readings.insert(0, (match[1], match[2] or match[3]))
    units = {word_key(word): unit for word, unit in words.section("headers")["units"].items()}
    for base, qualifier in readings:
        if not (column := _plain(base)):
            continue
        field = column.field
        if (unit := units.get(word_key(qualifier))) and field.holds in ("duration", "label"):
            return Column(
                name, fields()["running_time"] if unit in ("min", "s") else field, unit=unit
            )
        # "Title no." and "Subject ID" are neither Norwegian nor Indonesian.
        is_tagged = field.holds in _TAGGED and word_key(qualifier) not in ("no", "nr", "id")
        if is_tagged and (language := words.language_code(qualifier)):
            return Column(name, field, language=language)
    return None


def _joined(name: str) -> Column | None:
    """`Titel / Title`, and `Buch und Regie`."""
    parts = [_plain(part) for part in re.split(r"[/(),&]| und | and ", name) if part.strip()]
    found = [part.field for part in parts if part]
    if len(found) < 2 or len(found) < len(parts):
        return None
    names = list(dict.fromkeys(field.name for field in found))
    is_one = len(names) == 1 or all(field.roles for field in found)
    field = field_named("/".join(names)) if is_one else None
    return Column(name, field) if field else None


def columns_for(headers: list[str], cells_of: Callable[[str], set[str]]) -> list[Column]:
    """Also by their cells, where a header alone could mislead."""
    guesses = filter(None, map(column_for, headers))
    columns = [c for guess in guesses if (c := _confirmed(guess, cells_of(guess.header)))]
    last = set(map(word_key, words.section("headers")["last_titles"]))
    if any(c.field.name in TITLES[:3] and word_key(c.header) not in last for c in columns):
        columns = [c for c in columns if word_key(c.header) not in last]
    order = {header: n for n, header in enumerate(_known())}
    best: dict[str, Column] = {}
    for column in sorted(columns, key=lambda c: order.get(word_key(c.header), len(order))):
        best.setdefault(column.field.name, column)
    return [c for c in columns if not c.field.single or best[c.field.name] is c]


def _confirmed(column: Column, cells: set[str]) -> Column | None:
    field = column.field
    filled = [c for c in cells if word_key(c) and word_key(c) not in words.listed("no_value")]
    if not filled:
        return column
    is_ticked = all(word_key(cell) in words.listed("yes_or_no") for cell in filled)
    if is_ticked and field.holds not in ("identifier", "title", "duration"):
        return None
    # "Datei" may hold paths on the archive's own disks.
    if field.holds == "links" and not any(map(_WEB.search, filled)):
        return None
    others = {word_key(h): name for h, name in words.section("headers")["type_or"].items()}
    if (other := others.get(word_key(column.header))) is None or _names_types(filled, other):
        return column
    return Column(column.header, fields()[other]) if other else None


def _names_types(cells: list[str], otherwise: str) -> bool:
    """`Spielfilm` ends in `Film` and is a category, and `35 mm` alone is a format."""
    if any((found := words.type_in(cell)) and found.name != "copy" for cell in cells):
        return True
    return otherwise != "format" and all(map(words.type_named, cells))
