"""Comparing titles as catalogues and lists write them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz

from reelgraph.catalogue.index.words import ARTICLES, folded, plain
from reelgraph.matching.likeness import UNLIKE, Grade, Likeness, is_slip

_PART_WORDS = frozenset(
    map(
        folded,
        "part parts pt teil teile episode episodes ep folge vol volume band chapter kapitel no nr "
        "number nummer partie parte deel reel rolle akt season staffel series".split(),
    )
)
_NUMBER_WORDS = {
    folded(plain(word)): str(number)
    for number, words in enumerate(
        (
            "one first eins erster erste erstes premiere prima",
            "two second zwei zweiter zweite zweites deux deuxieme seconda segunda",
            "three third drei dritter dritte drittes trois troisieme terza",
            "four fourth vier vierter vierte viertes",
            "five fifth fünf fünfter fünfte",
            "six sixth sechs sechster sechste",
            "seven seventh sieben siebter siebte",
            "eight eighth acht achter achte",
            "nine ninth neun neunter neunte",
            "ten tenth zehn zehnter zehnte",
            "eleven eleventh",
            "twelve twelfth zwölf",
            "thirteen thirteenth dreizehn",
        ),
        1,
    )
    for word in words.split()
}
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {"x" * (n // 10) + _UNITS[n % 10]: str(n) for n in range(1, 40)}
_SPELLINGS = dict.fromkeys(("und", "et"), "and") | {"doctor": "dr", "doktor": "dr", "mister": "mr"}
_NAMELESS = frozenset(
    (*ARTICLES, *_PART_WORDS, *"untitled unidentified ohne titel sans titre film".split())
)
_ORDINAL = re.compile(r"0*(\d+)(?:st|nd|rd|th)?")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
# In round brackets only these are notes. Anything else may belong to the title.
_NOTE = re.compile(
    r"(?:(?:18|19|20)\d\d(?:[/–-]\d+)?|tv|film|movie|motion picture|dvd|vhs|blu-?ray|video"
    r"|\d+ ?mm|3-?d|omu|widescreen|captioned|subtitled|dubbed|restored|silent|"
    r"ntsc|pal|b[&/]w|colou?r|sic|videorecording|[, ])++"
    r"|.*(?:version|fassung)",
    re.IGNORECASE,
)
# A full stop divides only after a whole word, so not in "Dr. Mabuse" or "Mrs. Miniver".
_DIVIDER = re.compile(
    r"(?:,?\s(?:or|oder))?\s*:\s|\s[-–—/]+\s|"
    r"\s*[—;()]\s*|(?<=[^\W\d]{4})[.?!]\s|,\s(?:or|oder|ou|eine?|an?)\b,?\s"
)
_ARTICLE_BEHIND = re.compile(
    rf"(.+?)(?:, ?| \(| \[)({'|'.join(sorted(ARTICLES))})['’]?[)\]]?"
    r"(?=$|\s*[:=(\[]|\.(?:\s|$)|\s[-–]\s)",
    re.IGNORECASE,
)
_APOSTROPHE = re.compile(r"(?<=\w)['’`´](?=s\b)")
_FRACTION = re.compile("[¼½¾⅓⅔]")
_THOUSANDS = re.compile(r"(?<=\d)[,.](?=000\b)")
_DIGITS = re.compile(r"(?<=[^\W\d]{3})(?=\d)")


class Title(NamedTuple):
    """One title, in the form in which it is compared."""

    article: str
    words: tuple[str, ...]
    # Before and after the first divider, without articles or spaces. Empty if there is none.
    main: str
    subtitle: str
    numbers: tuple[str, ...]
    # As it is written, without notes, and then its main title: what to search for.
    wordings: tuple[str, ...]
    # What square brackets add to a title of its own: a note, or what tells two films apart.
    supplied: str = ""

    @property
    def key(self) -> str:
        return "".join(self.words)


@lru_cache(maxsize=65536)
def titles_in(text: str) -> tuple[Title, ...]:
    """Several where parallel titles are given, as in `Eclipse = L'eclisse`."""
    return tuple(filter(None, map(_title, text.split(" = "))))


def compare_titles(asked: tuple[str, ...], found: tuple[str, ...]) -> Likeness:
    ours = [title for text in asked for title in titles_in(text)]
    theirs = [title for text in found for title in titles_in(text)]
    best = max((_compare(a, b) for a in ours for b in theirs), default=UNLIKE)
    # Two parts may share the title of the whole as a further title.
    numbers = [{title.numbers for title in side if title.numbers} for side in (ours, theirs)]
    if best.grade > Grade.SIMILAR and all(numbers) and numbers[0].isdisjoint(numbers[1]):
        return Likeness(0.55, Grade.OTHER_NUMBER)
    return best


def _title(text: str) -> Title | None:
    text = _THOUSANDS.sub("", _FRACTION.sub(r" \g<0>", text))
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    behind = _ARTICLE_BEHIND.match(text)
    # "Henry (I)" is no Italian title.
    if behind and (behind[2].lower() != "i" or "," in behind[0]):
        text = f"{behind[2]} {behind[1]}{text[behind.end() :]}"
    text = _with_supplied_title(text)
    added = (m[1] for m in _BRACKETS.finditer(text) if m[1] and not _without_note(m).strip())
    supplied = "".join(word for x in added if not _NOTE.fullmatch(x) for word in _words(x))
    bare = _BRACKETS.sub(_without_note, text)
    title = _parted(bare.strip(" .-") if plain(bare) else text)
    return title._replace(supplied=supplied) if title else None


def _with_supplied_title(text: str) -> str:
    """Square brackets hold the title itself, unless words that name a film come before them."""
    for match in _BRACKETS.finditer(text):
        if match[1] and not _NOTE.fullmatch(match[1]) and not _without_note(match).strip():
            before = _words(_BRACKETS.sub(" ", text[: match.start()]))
            if all((word.isdigit() and len(word) < 4) or word in _NAMELESS for word in before):
                return f"{text[: match.start()]}{match[1]}{text[match.end() :]}"
            break
    return text


def _parted(text: str) -> Title | None:
    pieces = [(piece, words) for piece in _DIVIDER.split(text) if (words := _words(piece))]
    if not pieces:
        return Title("", (text,), "", "", (), (text,)) if text else None
    article, first = _without_article(pieces[0][1])
    rest = [word for _, words in pieces[1:] for word in _without_article(words)[1]]
    # Dividers are often left out or added, so the whole keeps the articles inside it.
    whole = _words(text)
    whole = _without_article(whole)[1] if article else whole
    numbers = tuple(word for word in (*first, *rest) if word[0].isdigit())
    if not rest:
        return Title(article, tuple(first), "", "", numbers, (text,))
    if sum(word[0].isdigit() for word in whole) < len(numbers):
        whole = first + [word for _, words in pieces[1:] for word in words]
    return Title(
        article, tuple(whole), "".join(first), "".join(rest), numbers, (text, pieces[0][0])
    )


def _without_note(match: re.Match[str]) -> str:
    inside = match[1] or match[2] or ""
    words = folded(plain(inside)).split()
    is_part = bool(_PART_WORDS.intersection(words)) or (
        len(words) == 1 and (words[0] in _ROMAN or (words[0].isdigit() and len(words[0]) < 4))
    )
    if is_part:
        return f" ({inside}) "
    return " " if match[1] is not None or _NOTE.fullmatch(inside) else match[0]


def _words(text: str) -> list[str]:
    """With every number in digits, and without the word for "part" beside one."""
    text = _DIGITS.sub(" ", _APOSTROPHE.sub("", text.replace("&", " and ")))
    given = folded(plain(text)).split()
    words = []
    for n, word in enumerate(given):
        beside = given[max(n - 1, 0) : n + 2]
        is_marked = not _PART_WORDS.isdisjoint(beside)
        if word in _ROMAN and (len(word) > 1 or is_marked or n == len(given) - 1):
            word = _ROMAN[word]
        elif ordinal := _ORDINAL.fullmatch(word):
            word = ordinal[1]
        elif len(word) == 1 and n and given[n - 1] in _PART_WORDS and word.isascii():
            word = str(ord(word) - ord("a") + 1)
        words.append(_NUMBER_WORDS.get(word) or _SPELLINGS.get(word, word))
    return [
        word
        for n, word in enumerate(words)
        if word not in _PART_WORDS or not any(w.isdigit() for w in words[max(n - 1, 0) : n + 2])
    ]


def _without_article(words: list[str]) -> tuple[str, list[str]]:
    return (words[0], words[1:]) if len(words) > 1 and words[0] in ARTICLES else ("", words)


def _compare(a: Title, b: Title) -> Likeness:
    likeness = _compare_words(a, b)
    if a.numbers != b.numbers and likeness.grade > Grade.DIFFERENT:
        return Likeness(min(likeness.share, 0.55), Grade.OTHER_NUMBER)
    if a.supplied and b.supplied and a.supplied != b.supplied and likeness.grade > Grade.SIMILAR:
        return Likeness(0.7, Grade.SIMILAR)
    return likeness


def _compare_words(a: Title, b: Title) -> Likeness:
    one, other = a.key, b.key
    if a.article + one == b.article + other:
        return Likeness(1.0, Grade.SAME)
    if one == other:
        if a.article and b.article:
            return Likeness(0.92, Grade.SLIP)
        return Likeness(0.98, Grade.SAME)
    if a.main and (a.main, a.subtitle) == (b.main, b.subtitle):
        return Likeness(0.98, Grade.SAME)
    if min(len(one), len(other)) > 4 and is_slip(a.words, b.words):
        return Likeness(0.88, Grade.SLIP)
    if one == b.main or other == a.main:
        return Likeness(0.85, Grade.SHORTER)
    if one == b.subtitle or other == a.subtitle:
        return Likeness(0.8, Grade.SHORTER)
    ratio = fuzz.ratio(one, other) / 100
    if a.main and a.main == b.main:
        ratio = max(ratio, 0.8)
    short, long = sorted((a.words, b.words), key=len)
    if short in (long[: len(short)], long[-len(short) :]):
        ratio = max(ratio, 0.75 + 0.15 * len(short) / len(long))
    elif sorted(short) == sorted(long):
        ratio = max(ratio, 0.9)
    return Likeness(1.6 * (ratio - 0.5), Grade.SIMILAR) if ratio >= 0.65 else UNLIKE
