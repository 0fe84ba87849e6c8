"""The fields and words of lists, from `queries/sheet/fields.toml` and `words.toml`."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

from babel import Locale

from reelgraph import assets
from reelgraph.formats.sheet.grid import UNCALCULATED
from reelgraph.model import languages
from reelgraph.model.roles import Role, all_roles, roles_named
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

PROFILE = "sheet"
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# A shorter word ends too many others.
_SHORTEST_ENDING = 4


class SheetField(NamedTuple):
    name: str
    of: str
    holds: str
    property: Term = ""
    further: Term = ""
    single: bool = False
    headers: tuple[str, ...] = ()
    roles: tuple[Role, ...] = ()


class ObjectType(NamedTuple):
    name: str
    word: str
    relation: Term = ""
    media: str = ""


@lru_cache(maxsize=1 << 12)
def word_key(text: str) -> str:
    """Its small letters and digits, without accents. `Länge` is `laenge`."""
    text = unicodedata.normalize("NFKD", text.casefold().translate(_UMLAUTS))
    # The marks of other scripts are vowels, or make another letter.
    return "".join(c for c in text if c.isalnum() or (c > "\u036f" and _is_mark(c)))


def _is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"


@cache
def table(name: str) -> dict[str, Any]:
    return tomllib.loads((assets.QUERIES / PROFILE / f"{name}.toml").read_text("utf-8"))


def section(name: str) -> Any:
    return table("words")[name]


@cache
def listed(name: str) -> frozenset[str]:
    return frozenset(map(word_key, section(name)))


def is_error(cell: str) -> bool:
    """What a spreadsheet program shows where it has no value to show."""
    return cell.startswith(("#", "Err:", "Fehler:")) and bool(_errors().fullmatch(cell))


@cache
def _errors() -> re.Pattern[str]:
    return re.compile(
        "|".join([*map(re.escape, section("errors")), UNCALCULATED, r"#{3,}|\w+:5\d\d"])
    )


@cache
def fields() -> dict[str, SheetField]:
    """Without the roles."""
    return {
        name: SheetField(
            name,
            row["of"],
            row["holds"],
            property=term(row["property"]) if "property" in row else "",
            further=term(row["further"]) if "further" in row else "",
            single=row.get("single", False),
            headers=tuple(row["headers"]),
        )
        for name, row in table("fields").items()
    }


def field_named(name: str) -> SheetField | None:
    """A field, or roles by their keys or wordings, such as `producer/director`."""
    if name in fields():
        return fields()[name]
    keyed = {role.key: (role,) for role in all_roles()}
    parts = [keyed.get(p.replace("_", "-")) or roles_named(p) for p in name.split("/")]
    if not all(parts):
        return None
    roles = tuple(role for part in parts for role in part)
    return SheetField("/".join(role.key for role in roles), "film", "names", roles=roles)


@cache
def object_types() -> dict[str, ObjectType]:
    return {
        name: ObjectType(name, row["words"][0], term(row["relation"]), row["media"])
        if "relation" in row
        else ObjectType(name, row["words"][0])
        for name, row in section("types").items()
    }


@cache
def _type_words() -> dict[str, ObjectType]:
    rows = section("types").items()
    return {word_key(word): object_types()[name] for name, row in rows for word in row["words"]}


@cache
def _added_type_words() -> dict[str, ObjectType]:
    rows = section("added_types").items()
    return {word_key(word): object_types()[name] for name, words in rows for word in words}


def type_named(wording: str, with_added: bool = False) -> ObjectType | None:
    """Without the added words, it answers as the first release did."""
    key = word_key(wording)
    return _type_words().get(key) or (_added_type_words().get(key) if with_added else None)


@lru_cache(maxsize=4096)
def type_in(wording: str, with_added: bool = False) -> ObjectType | None:
    """The type that it names, or that one of its words ends in."""
    if found := type_named(wording, with_added):
        return found
    words = [word_key(word) for word in re.findall(r"\w+", wording)]
    added = {_added_type_words().get(word) for word in words if with_added}
    for word, found in _type_words().items():
        if found in added:
            return found
        is_ending = len(word) >= _SHORTEST_ENDING
        if found.relation and any(w.endswith(word) if is_ending else w == word for w in words):
            return found
    return None


@cache
def _language_names() -> dict[str, str]:
    names = {
        word_key(name): code
        for locale in ("en", "de")
        for code, name in Locale(locale).languages.items()
        if "_" not in code
    }
    more = section("languages").items()
    return names | {word_key(word): code for code, words in more for word in words}


def language_code(wording: str) -> str | None:
    """Of two letters where there is one."""
    if code := _language_names().get(word_key(wording)):
        return code
    # ISO 639-3 has a language for most words of three letters, "OmU" among them.
    if (code := languages.two_letter_code(wording)) or len(wording) <= 3:
        return code or (wording if wording in ("zxx", "mul", "und", "gsw", "nds") else None)
    return languages.three_letter_code(wording)
