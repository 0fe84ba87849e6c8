"""Comparing the names of people: inverted, with initials, or with the surname first."""

import re
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz

from reelgraph.catalogue.index.words import folded, plain
from reelgraph.matching.likeness import UNLIKE, Grade, Likeness, is_slip
from reelgraph.model.names import turned_round

_GENERATIONS = {
    **dict.fromkeys(("jr", "jnr", "junior"), "jr"),
    **dict.fromkeys(("sr", "snr", "senior"), "sr"),
    **{numeral: numeral for numeral in ("ii", "iii", "iv")},
}
_HONORIFICS = frozenset(("dr", "prof", "sir", "dame", "mr"))
_NOTES = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|<[^<>]*>|,\s*[\d*†][^,]*$")
_JOINED_INITIALS = re.compile(r"\b[A-Z]{2,3}\b")
_SEVERAL = re.compile(r"\s*[;/|\n]\s*|\s(?:&|and|und|et)\s")
_UNKNOWN = frozenset(("", "unknown", "unbekannt", "n n", "anonymous", "anonym", "various", "n a"))


class Name(NamedTuple):
    # In the order in which it is spoken.
    words: tuple[str, ...]
    generation: str
    # It may be several people's, as "Joel & Ethan Moss" is.
    is_joined: bool = False

    @property
    def is_full(self) -> bool:
        return len(self.words) > 1 and len(self.words[0]) > 1 and len(self.words[-1]) > 1


@lru_cache(maxsize=65536)
def read_name(text: str) -> Name:
    text = _NOTES.sub(" ", text).strip() or text
    if not text.isupper():
        text = _JOINED_INITIALS.sub(_apart, text)
    parts = [folded(plain(part)).split() for part in text.split(",")]
    generation = ""
    for words in parts:
        if words and words[-1] in _GENERATIONS and sum(map(len, parts)) > 2:
            generation = _GENERATIONS[words.pop()]
    spoken = turned_round(*map(" ".join, parts)).split()
    if len(spoken) > 2 and spoken[0] in _HONORIFICS:
        del spoken[0]
    return Name(
        tuple(spoken), generation, bool(_SEVERAL.search(text)) or len(parts) > 2 + bool(generation)
    )


def _apart(match: re.Match[str]) -> str:
    """The initials of "FW Murnau", but not the surname of "Ang LEE"."""
    is_word = match[0].lower() in _GENERATIONS or (len(match[0]) > 2 and set(match[0]) & {*"AEIOU"})
    return match[0] if is_word else " ".join(match[0])


def names_in(cell: str) -> list[str]:
    """The people in one cell. A comma divides only whole names, so not "Lang, Fritz"."""
    names = []
    for piece in _SEVERAL.split(cell):
        listed = piece.split(",")
        names.append(piece)
        if len(listed) > 2 or (len(listed) == 2 and all(" " in name.strip() for name in listed)):
            names += listed
    return [name.strip() for name in names if plain(name) not in _UNKNOWN]


def compare_names(asked: tuple[str, ...], found: tuple[str, ...]) -> Likeness:
    pairs = ((read_name(a), read_name(b)) for a in asked for b in found)
    return max((_compare(a, b) for a, b in pairs if a.words and b.words), default=UNLIKE)


def _compare(a: Name, b: Name) -> Likeness:
    likeness = _compare_words(a.words, b.words)
    if a.is_joined != b.is_joined and a.words != b.words and likeness.grade > Grade.SIMILAR:
        return Likeness(0.65, Grade.SIMILAR)
    if a.generation == b.generation or likeness.grade <= Grade.SIMILAR:
        return likeness
    if a.generation and b.generation:
        return Likeness(0.55, Grade.OTHER_NUMBER)
    return Likeness(min(likeness.share, 0.85), Grade.SHORTER)


def _compare_words(a: tuple[str, ...], b: tuple[str, ...]) -> Likeness:
    one, other = "".join(a), "".join(b)
    if one == other:
        return Likeness(1.0, Grade.SAME)
    # East Asian and Hungarian names are written either way round, and so are careless lists.
    turned = [(a, b), (a[1:] + a[:1], b), (a, b[1:] + b[:1])]
    if any("".join(x) == "".join(y) for x, y in turned):
        return Likeness(0.92, Grade.SLIP)
    if any(_abbreviates(x, y) for x, y in turned):
        return Likeness(0.85, Grade.SHORTER)
    if min(len(one), len(other)) > 7 and is_slip(a, b):
        return Likeness(0.85, Grade.SLIP)
    short, long = sorted((a, b), key=len)
    if len(short) < len(long) and short in (long[-len(short) :], long[:1]):
        return Likeness(0.65, Grade.SHORTER if short[-1] == long[-1] else Grade.SIMILAR)
    ratio = max(fuzz.ratio("".join(x), "".join(y)) for x, y in turned) / 100
    # Translated or transcribed: Frederick for Friedrich, Eizenshtein for Eisenstein.
    if a[0][0] == b[0][0] and fuzz.ratio(a[-1], b[-1]) >= 75:
        return Likeness(0.8 * max(ratio, 0.7), Grade.SIMILAR)
    if ratio >= 0.8 and a[-1] != b[-1]:
        return Likeness(0.7 * ratio, Grade.SIMILAR)
    return UNLIKE


def _abbreviates(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    """One surname, and the fewer forenames are among the others, in full or as initials."""
    if a[-1] != b[-1] or len(a[-1]) < 2 or min(len(a), len(b)) < 2:
        return False
    few, many = sorted((a[:-1], b[:-1]), key=len)
    rest = iter(many[1:])
    return _fits(few[0], many[0]) and all(any(_fits(x, y) for y in rest) for x in few[1:])


def _fits(a: str, b: str) -> bool:
    return a == b or a == b[0] or b == a[0]
