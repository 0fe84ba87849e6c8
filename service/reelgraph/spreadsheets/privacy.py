"""Whether a header, a name or a cell looks private, by `queries/sheet/private.toml`."""

import re
import tomllib
from functools import cache, lru_cache

from reelgraph import assets
from reelgraph.spreadsheets.words import PROFILE, word_key

PRIVATE = ("loans", "dealings", "secret")
_WORD = re.compile(r"[^\W_]+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SHORTEST_ENDING, _SHORTEST_BEGINNING = 5, 7
MONEY = re.compile(r"\d[,.-]* ?(?:[€$£]|(?:EUR|Euro|DM|USD|GBP|CHF)\b)|(?:[€$£]|\bEUR) ?\d")
_CONTACT = re.compile(r"\w@[\w-]+\.\w|(?:\+\d\d|\b0\d{2,4})[ /]\d[\d /-]{5,}")
_ADDRESS = re.compile(
    r"(?:str\.|stra(?:ß|ss)e|weg|gasse|platz|allee) ?\d|\b\d+ \w+ (?:street|road|lane|avenue)\b",
    re.IGNORECASE,
)


@cache
def _entries(kind: str) -> list[str]:
    text = (assets.QUERIES / PROFILE / "private.toml").read_text("utf-8")
    return list(tomllib.loads(text)[kind])


def _words(text: str) -> str:
    return " ".join(map(word_key, _WORD.findall(text)))


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    def bounded(entry: str) -> str:
        letters = 0 if kind == "phrases" else len(entry)
        before = "" if letters >= _SHORTEST_ENDING else r"\b"
        return before + entry + ("" if letters >= _SHORTEST_BEGINNING else r"\b")

    return re.compile("|".join(bounded(_words(entry)) for entry in _entries(kind)))


@lru_cache(maxsize=1 << 12)
def speaks_of(text: str, *kinds: str) -> bool:
    """Whether it has a word of one of these lists."""
    found = _words(_CAMEL.sub(" ", text))
    return any(_pattern(kind).search(found) for kind in kinds)


def is_public_group(header: str) -> bool:
    return word_key(header) in map(word_key, _entries("groups"))


def is_sum_or_address(cell: str) -> bool:
    """No year or name looks so, though a title may."""
    return bool(MONEY.search(cell) or _CONTACT.search(cell) or _ADDRESS.search(cell))


def is_private_text(cell: str) -> bool:
    """It names a sum of money, a way to reach someone, a gift, a purchase or a loan."""
    return bool(MONEY.search(cell) or _CONTACT.search(cell)) or speaks_of(cell, "phrases")
