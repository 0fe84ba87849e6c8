"""The names in a cell, each with its roles: `Roth, Rita; Max Marx, camera`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.model.names import turned_round
from reelgraph.model.roles import Role, roles_named
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.words import word_key

_ROLE_FIRST = re.compile(r"([^:]{2,40}): ?(.+)")
_ADDITION = re.compile(r"(.+?) ?\(([^()]+)\)")
_CHARACTER = re.compile(r"(.+?) (?:als|as) .+")
_LIFE = re.compile(r"[*†]? ?\d{4}(?: ?[-–] ?(?:\d{4})?)?")
_AND_OTHERS = re.compile(r",? (?:u\. ?a\.|et al\.?|and others)$")
_JOINED = re.compile(r", ?| und | and | u\. | & | \+ | ?/ ?")


class Credit(NamedTuple):
    name: str
    roles: tuple[Role, ...]
    # A role that is not known.
    wording: str = ""
    # The value as it was, if something behind the name has been left out.
    before: str = ""


def ends_in_role(value: str) -> bool:
    return ", " in value and bool(roles_named(value.rpartition(", ")[2]))


def credits_in(
    value: str, roles: tuple[Role, ...], *, has_roles: bool, may_split: bool
) -> Iterator[Credit]:
    """`roles` are the column's. With `has_roles`, most of its values end in a comma and a role."""
    bracketed = re.split(r"(?<=\)), ", value) if may_split else [value]
    for part in bracketed:
        names, named, wording = _with_roles(part, roles, has_roles)
        is_company = any(role.key in words.section("roles")["companies"] for role in named)
        for name in _several(names) if may_split and not (is_company or has_roles) else [names]:
            bare = name if is_company else _without_addition(name, named)
            yield Credit(bare, named, wording, name if bare != name else "")


def _with_roles(
    value: str, roles: tuple[Role, ...], has_roles: bool
) -> tuple[str, tuple[Role, ...], str]:
    if (match := _ROLE_FIRST.fullmatch(value)) and (named := roles_named(match[1])):
        return match[2], named, ""
    if (match := _ADDITION.fullmatch(value)) and (named := roles_named(match[2])):
        # In the cast, "Sprecher" or "Dancer" may be the character.
        return (value, roles, "") if any(r.cast for r in roles) else (match[1], named, "")
    name, comma, last = value.rpartition(", ")
    # In "Gerda, Ton" and "Roth, Max" the last word is a forename.
    if comma and (has_roles or " " in name or last[0].islower() or not roles):
        if named := roles_named(last):
            return name, named, ""
        is_wording = last.islower() and not _is_name_part(last)
        if (has_roles or is_wording) and not roles:
            return name, roles, last
    return value, roles, ""


def _several(names: str) -> list[str]:
    """Only whole names are parted, so `Roth, Rita` and `Hans und Rita Roth` stay as they are."""
    names = _AND_OTHERS.sub("", names)
    for separator in (_JOINED, re.compile(r" und | and | & | ?/ ?")):
        parts = separator.split(names)
        if "(" not in names and all(_is_whole_name(part) for part in parts):
            return parts
    return [names]


def _is_whole_name(name: str) -> bool:
    return sum(not _is_name_part(word) for word in name.split()) > 1


def _is_name_part(word: str) -> bool:
    return word_key(word) in words.listed("particles") or word_key(word) in words.listed("suffixes")


def _without_addition(name: str, roles: tuple[Role, ...]) -> str:
    is_cast = any(role.cast for role in roles)
    if (match := _ADDITION.fullmatch(name)) and (is_cast or _LIFE.fullmatch(match[2])):
        return match[1]
    return match[1] if is_cast and (match := _CHARACTER.fullmatch(name)) else name


def identifying_name(name: str) -> str:
    """By which `Roth, Rita` and `Rita Roth` are known for one name. IRIs are minted from it."""
    surname, comma, forenames = name.partition(", ")
    is_inverted = comma and "," not in forenames and not _is_name_part(forenames)
    return turned_round(surname, forenames) if is_inverted else name
