"""Where one name ends and the next begins, by the habits of the whole column."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.notes import without_notes
from reelgraph.spreadsheets.several import CellPiece, parted, pieces, spanning, unbracketed
from reelgraph.spreadsheets.words import word_key

# Han, kana and Hangul, which put no space into a name.
_UNSPACED = re.compile(r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0002ffff·]+")
_WIDE = re.compile(r" /|/ |／|，|،| [·•] ")
# Not that of "A/S" or "50/50".
_SLASH = re.compile(r"(?<=[^\s\d]{2})/(?=[^\s\d]{2}|\w\.)")
_COMMA = re.compile(",")
# Among small letters, "U." is an initial.
_AND = re.compile(
    r",? (?:and|und(?! zu[mr]? )|et|sowie|(?-i:u|(?<=[A-Z]{2} )U)\.|&amp;|&|\+) "
    r"|(?<=[^\W\d]{3})[&+](?=\w{3})",
    re.IGNORECASE,
)
_WORDED = re.compile(r" (?:and|und|et) ", re.IGNORECASE)
_COMMA_OR_AND = re.compile(f"{_AND.pattern}|,", re.IGNORECASE)
# These join the parts of one name too.
_PERHAPS = re.compile(
    r" (?:e|y|en|och|og|i|и|with|mit|avec|con|or|oder|ou|nach|after|aka|alias|feat\.|[-–]) "
    r"|\\|(?<=[a-z]{3})\. "
)
_AFTER_NOTE = re.compile(r"(?<=[)\0]), ")
_NICKNAME = re.compile(r"""(?<!\w)["'“„‘].*["'”“’](?!\w)""")
_INITIAL = re.compile(r"(?:\w\.[- ]?)+|[A-Z]|Ph\. ?D\.?|PhD")
# Of more than a name: also six words, or six Han characters.
_SIGNS = re.compile(r"[:?()\[\]]|\d{4}|^(?:\S+ ){5}|[\u3400-\u9fff・]{6}")


class Named(NamedTuple):
    text: str
    # It may be several names.
    is_doubtful: bool = False


class NameHabits:
    """What a column's other cells show: its order of names, its separators, and its names."""

    def __init__(self, values: Iterable[str], *, of_bodies: bool, has_separator: bool) -> None:
        """`has_separator`: some of its cells part names in a way that leaves no doubt."""
        listed = [parted(value, _WIDE) for value in values]
        segments = {segment for found in listed for segment in found}
        self._has_separator = has_separator or any(found[1:] for found in listed)
        self.of_bodies = of_bodies or 3 * sum(map(is_body, segments)) > len(segments) > 5
        # The names that stand somewhere where they cannot be part of another.
        self._names: set[str] = set()
        self._inverted = self._lists = 0
        in_lists: set[str] = set()
        # Two pieces with a comma between them, which are not both whole names.
        open_pairs = 0
        if not self.of_bodies:
            segments = {part for segment in segments for part in _at_slashes(segment)}
        for segment in segments:
            units = [unit.text for unit in _units(segment, _COMMA_OR_AND)]
            if len(units) == 1 or (not self.of_bodies and all(map(is_whole, units))):
                is_list = len(units) > 1 and "," in unbracketed(segment)
                (in_lists if is_list else self._names).update(map(_key, units))
                self._lists += is_list
            else:
                self._inverted += any(_is_inverted(_texts(c)) for c in parted(segment, _AND))
                open_pairs += len(units) == len(_texts(segment)) == 2 and not _is_unspaced(units[0])
        if not self._lists and open_pairs > 2:
            self._inverted = open_pairs
        self._is_listing = not self._inverted and self._lists > max(1, open_pairs - 1)
        # Among inverted names, "Ruiz Vega, Ana Luz" is no proof of two people.
        if self._lists >= max(self._inverted, open_pairs):
            self._names |= in_lists
        self._members = {segment for found in listed if found[1:] for segment in found}

    def names_in(self, text: str, *, of_bodies: bool = False) -> list[Named]:
        found = []
        for segment in parted(text, _WIDE):
            if of_bodies or self.of_bodies:
                found += self._bodies(segment)
            else:
                found += [name for part in _at_slashes(segment) for name in self._people(part)]
        return found

    def _knows(self, name: str) -> bool:
        return _key(name) in self._names

    def _bodies(self, text: str) -> list[Named]:
        """A company may have anything in its name, so only those that stand alone are parted."""
        units = [u.text for part in parted(text, _SLASH) for u in _units(part, _COMMA_OR_AND)]
        if len(units) < 2:
            return [Named(text)]
        if all(map(self._knows, units)):
            return list(map(Named, units))
        if _SLASH.search(unbracketed(text)):
            return [Named(text, True)]
        # "Ohm Film & Cie"
        if len(units) == 2 and all(map(is_body, units[1].split())):
            return [Named(text)]
        is_one = self._has_separator and not _WORDED.search(text)
        is_one = is_one or (text in self._members and not all(" " in unit for unit in units))
        return [Named(text, not is_one or any(map(self._knows, units)))]

    def _people(self, text: str) -> list[Named]:
        units = _units(text, _COMMA_OR_AND)
        if len(units) < 2:
            return self._one(text)
        if any(is_body(unit.text) for unit in units) and not all(is_whole(u.text) for u in units):
            return self._bodies(text)
        noted = parted(text, _AFTER_NOTE)
        if noted[1:] and all(_is_inverted(_texts(part)) for part in noted):
            return list(map(Named, noted))
        if all(unit.before == "," for unit in units[1:]):
            return self._at_commas(text, units)
        chunks = parted(text, _AND)
        if all(len(_texts(chunk)) == 2 for chunk in chunks) or (
            any(_is_inverted(_texts(chunk)) for chunk in chunks)
            and all(_is_inverted(_texts(c)) or (is_whole(c) and "," not in c) for c in chunks)
        ):
            return [name for chunk in chunks for name in self._people(chunk)]
        if self._inverted > self._lists and "," in text:
            if all("," in chunk or self._knows(chunk) for chunk in chunks):
                return [name for chunk in chunks for name in self._people(chunk)]
            return [Named(text, True)]
        return self._joined(text, units)

    def _joined(self, text: str, units: list[CellPiece]) -> list[Named]:
        """`Joel & Ethan Moss` may share a surname, and `Cher & Anna Brook` do not."""
        found: list[Named] = []
        open_since: CellPiece | None = None
        for unit, following in zip(units, [*units[1:], None], strict=True):
            is_alone = is_whole(unit.text) or self._knows(unit.text) or _is_unspaced(unit.text)
            if following and not is_alone:
                completed = f"{unit.text} {without_notes(following.text)[0].partition(' ')[2]}"
                if following.before != "," and not open_since and self._knows(completed):
                    found.append(Named(completed))
                    continue
                if following.before != "," or not is_whole(following.text):
                    open_since = open_since or unit
                    continue
            if open_since:
                found.append(Named(spanning(text, open_since, unit).text, True))
            else:
                found += self._one(unit.text)
            open_since = None
        return found

    def _at_commas(self, text: str, units: list[CellPiece]) -> list[Named]:
        names = [unit.text for unit in units]
        whole = list(map(is_whole, names))
        each = [name for text in names for name in self._one(text)]
        # A note stands at the end of a name.
        if all(map(self._knows, names)) or all(without_notes(name)[1] for name in names[:-1]):
            return each
        # "Ohm I., Marx M."
        if all(" " in name and _INITIAL.fullmatch(name.rpartition(" ")[2]) for name in names):
            return each
        has_initials = all(_INITIAL.fullmatch(without_notes(name)[0]) for name in names[1::2])
        if self._inverted > self._lists or (has_initials and len(names) % 2 == 0):
            # A name of one word would put the pairs out of step.
            if len(names) % 2 or (names[2:] and any(map(self._knows, names))):
                return [Named(text, True)]
            pairs = zip(units[::2], units[1::2], strict=True)
            return [
                Named(spanning(text, a, b).text, is_whole(a.text) and is_whole(b.text))
                for a, b in pairs
            ]
        if all(whole) or (all(map(_is_unspaced, names)) and (any(whole) or names[2:])):
            return each
        if _is_inverted(names):
            return [Named(text, self._lists > self._inverted or self._knows(names[0]))]
        if self._is_listing:
            return each
        if len(names) == 2:
            return each if any(map(self._knows, names)) else [Named(text, True)]
        may_be_pairs = len(names) % 2 == 0 and not any(map(all, pairwise(whole)))
        return [Named(text, True)] if may_be_pairs else self._joined(text, units)

    def _one(self, text: str) -> list[Named]:
        name = without_notes(text)[0]
        spaced = name.split()
        if spaced[1:] and all(_is_unspaced(word) and len(word) > 1 for word in spaced):
            # Two words may be a Japanese surname and forename.
            if name == text and (spaced[2:] or all(map(self._knows, spaced))):
                return list(map(Named, spaced))
            return [Named(text, len(spaced[0]) > 2)]
        sides = parted(text, _PERHAPS)
        if sides[1:] and all(map(is_whole, sides)):
            is_list = all(map(self._knows, sides))
            return list(map(Named, sides)) if is_list else [Named(text, True)]
        is_odd = _SLASH.search(name) or _SIGNS.search(name.strip("[]")) or " - " in name
        return [Named(text, bool(is_odd or _has_prose(name)) and not is_body(name))]


def _has_prose(name: str) -> bool:
    """A word in small letters beside others with capitals, as in `probably Rita Roth`."""
    return not name.islower() and any(
        word.islower()
        and len(word_key(word)) > 3
        and not (is_name_part(word) or word_key(word) in words.listed("small_words"))
        for word in _NICKNAME.sub("", name).split()
    )


def _at_slashes(text: str) -> list[str]:
    parts = parted(text, _SLASH)
    if len(parts) != 2 or "," in text or _is_unspaced(parts[0]):
        return parts
    # "Joel/Ethan Moss"
    return [text] if is_whole(parts[1]) and not is_whole(parts[0]) else parts


def _units(text: str, separator: re.Pattern[str]) -> list[CellPiece]:
    """`Jr.`, `M.D.` and `Co.` stay with the name before them."""
    units: list[CellPiece] = []
    for piece in pieces(text, separator):
        name = without_notes(piece.text)[0]
        is_degree = units and _INITIAL.fullmatch(name) and is_whole(units[-1].text)
        if is_degree or (units and all(map(is_name_part, name.split()))):
            units[-1] = spanning(text, units[-1], piece)
        else:
            units.append(piece)
    return units


def _texts(text: str) -> list[str]:
    return [unit.text for unit in _units(text, _COMMA)]


def _key(name: str) -> str:
    return word_key(without_notes(name)[0])


def is_name_part(word: str) -> bool:
    return word_key(word) in words.listed("particles") or word_key(word) in words.listed("suffixes")


def _is_unspaced(name: str) -> bool:
    return bool(_UNSPACED.fullmatch(without_notes(name)[0]))


@lru_cache(maxsize=1 << 12)
def is_whole(text: str) -> bool:
    """It has a forename and a surname. `Rita M.` and `von Roth` have not."""
    name = without_notes(text)[0]
    if _is_unspaced(name):
        return len(name) > 2
    own = [word for word in name.partition(",")[0].split() if not is_name_part(word)]
    return len(own) > 1 and not _INITIAL.fullmatch(own[-1])


def _is_inverted(units: list[str]) -> bool:
    if len(units) != 2 or is_whole(units[0]) or without_notes(units[0])[1]:
        return False
    if _is_unspaced(units[0]) or _INITIAL.fullmatch(units[0].rpartition(" ")[2]):
        return False
    return not is_whole(units[1]) or units[0][0].islower()


def is_body(name: str) -> bool:
    found = re.findall(r"\w+", without_notes(name)[0])
    return any(word_key(word) in words.listed("body_words") for word in found)
