"""What stands in brackets behind a name: life dates, a role, or a remark."""

import re
from typing import NamedTuple

from reelgraph.model.roles import Role, all_roles, roles_named
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.words import word_key

_LAST = re.compile(r"(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|（([^（）]*)）)\.?$")
_YEAR = r"(?:\d\d?\. ?\d\d?\. ?)?(1\d{3}|20\d\d)(?:-\d\d-\d\d)?"
_BORN = r"(?:\*|b\.?|born|geb\.?|geboren|née? en|Jg\.?) ?"
_DIED = r"(?:[†+]|d\.?|died|gest\.?|gestorben|morte? en) ?"
_LIVES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:{_BORN})?{_YEAR} ?(?:[-–—]+|bis|to|[,;]? ?(?=[†+dg])) ?(?:{_DIED})?{_YEAR}",
        rf"(?:{_BORN})?{_YEAR} ?[-–—]+ ?[?.…]*()",
        rf"{_BORN}{_YEAR}()",
        rf"()(?:{_DIED}|\?* ?[-–—] ?){_YEAR}",
    )
]
_QUOTED = re.compile(r'["“„«][^"“”»]*["“”»]')
_OF_ANOTHER = re.compile(
    r"(?:\b(?:by|von|par|nach|après)|(?:après|basad[oa]|tratto) .* d[ei]) [A-ZÀ-Þ]\S*"
    r"(?: \S+){0,2} [A-ZÀ-Þ]\S*$"
)
_NUMERAL = re.compile(r"[IVX]{1,5}|\d{1,2}")
# A shorter span is the time of an engagement.
_SHORTEST_LIFE = 12
_LONGEST_NOTE = 300


class Life(NamedTuple):
    born: str = ""
    died: str = ""


def without_notes(text: str) -> tuple[str, list[str]]:
    """The name, and the notes behind it. A name that is all in brackets is no note."""
    notes: list[str] = []
    while (
        text.endswith((")", "]", "）", ")."))
        and (match := _LAST.search(text, len(text) - _LONGEST_NOTE))
        and match.start()
    ):
        # "Film(s)"
        if len(match[0]) == 3 and text[match.start() - 1].isalpha():
            break
        note = "".join(match.groups("")).strip()
        # "(1901-1980, Kamera)" is two notes.
        parts = re.split("[,;] ", note)
        is_two = parts[1:] and not life_in(note) and any(map(life_in, parts))
        notes[:0] = parts if is_two else [note]
        text = text[: match.start()].rstrip(" ,")
    return text, notes


def life_in(note: str) -> Life | None:
    match = next(filter(None, (pattern.fullmatch(note) for pattern in _LIVES)), None)
    if not match or (all(match.groups()) and int(match[2]) - int(match[1]) < _SHORTEST_LIFE):
        return None
    return Life(*match.groups())


def roles_in(note: str, roles: tuple[Role, ...]) -> tuple[Role, ...]:
    """`roles` are the column's. Only among writers does a word within a note give a role."""
    if named := roles_named(note):
        return named
    # "(from a novel by Max Marx)" gives the role of another.
    if _OF_ANOTHER.search(_QUOTED.sub(" ", note)):
        return ()
    table = words.section("notes")["roles"]
    is_writer = all(role.key in table for role in roles)
    said = _words_of(note) if is_writer else {word_key(note)}
    keys = [key for key, wordings in table.items() if said & set(map(word_key, wordings))]
    if is_writer and said & words.listed("source_words"):
        keys = ["author"]
    return tuple(role for role in all_roles() if role.key in keys)


def is_generation(note: str) -> bool:
    """It belongs to the name, as in `Otto Lenz (II)`."""
    key = word_key(note)
    is_listed = key in words.listed("suffixes") or key in words.listed("generations")
    return is_listed or bool(_NUMERAL.fullmatch(note))


def is_on_the_credit(note: str) -> bool:
    """It speaks of the work on this film, and does not tell who the person is."""
    is_time = bool(re.fullmatch(r"\d{4}(?: ?[-–/] ?\d{4})?", note))
    is_remark = note[:1].islower() and not re.search(r"\d{4}|\?", note)
    is_remark = is_remark or bool(_words_of(note) & words.listed("source_words"))
    return is_time or is_remark or bool(_words_of(note) & words.listed("credit_words"))


def _words_of(note: str) -> set[str]:
    return set(map(word_key, re.findall(r"\w+", _QUOTED.sub(" ", note))))
