"""Entries by their words and keys. All words are plain, so nothing in them is FTS5 syntax."""

import json
import sqlite3
from collections.abc import Iterable

from reelgraph.catalogue.index.entries import BARE, IDENTIFIER, NAME
from reelgraph.catalogue.index.words import folded, identifier_keys, slips, without_article

NAMES = "film agent other"
NAMES_AND_CREDITS = f"{NAMES} credits"
# Up to this many entries are quicker read than searched again.
_READ = 1000
_LONGEST_WORD = 30
_LONGEST_NAME = 80


def expression(words: Iterable[str], columns: str = "", *, starts: bool = False) -> str:
    """For entries that have all these folded words, or words that start like them."""
    each = " ".join(f'"{word}"{"*" if starts else ""}' for word in words)
    return f"{{{columns}}}: ({each})" if columns else each


def matching(db: sqlite3.Connection, wanted: str, limit: int = -1) -> list[int]:
    query = """SELECT json_group_array(rowid)
               FROM (SELECT rowid FROM card_words WHERE card_words MATCH ? LIMIT ?)"""
    ids: list[int] = json.loads(db.execute(query, (wanted, limit)).fetchone()[0])
    return ids


def starting(db: sqlite3.Connection, words: list[str], columns: str) -> list[int]:
    """The entries in which each of the folded words begins a word."""
    # FTS5 gathers all words that start with "a" before it looks at the other words.
    longest = sorted((word for word in words if len(word) > 3), key=len)[-2:]
    if 0 < len(longest) < len(words):
        ids = matching(db, expression(longest, columns, starts=True), _READ)
        if len(ids) < _READ:
            text = " || ' ' || ".join((columns or f"{NAMES_AND_CREDITS} words").split())
            rows = db.execute(
                f"""SELECT e.id, ' ' || {text} FROM json_each(?) j
                    CROSS JOIN entries e ON e.id = j.value""",
                (json.dumps(ids),),
            )
            return [id for id, text in rows if all(f" {word}" in text for word in words)]
    return matching(db, expression(words, columns, starts=True))


def with_keys(db: sqlite3.Connection, keys: Iterable[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    query = "SELECT k.key, entry FROM json_each(?) j CROSS JOIN entry_keys k ON k.key = j.value"
    for key, id in db.execute(query, (json.dumps(list(keys)),)):
        found.setdefault(key, []).append(id)
    return found


def name_keys(plain_text: str) -> list[str]:
    """The very name first, then the same but for an article."""
    whole, bare = folded(plain_text), folded(without_article(plain_text))
    return list(dict.fromkeys([NAME + whole, BARE + whole, NAME + bare, BARE + bare]))


def identified(db: sqlite3.Connection, identifier: str) -> list[int]:
    """By a film's or an agent's IRI, an identifier or an authority's ID, or the end of an IRI."""
    ids = []
    for key in identifier_keys(identifier)[:1]:
        ids += with_keys(db, [IDENTIFIER + key]).get(IDENTIFIER + key, [])
    return ids


def near_names(db: sqlite3.Connection, plain_text: str) -> dict[str, list[int]]:
    """The whole names that are one slip away, each with its entries."""
    if not 2 < len(plain_text) <= _LONGEST_NAME:
        return {}
    spellings = _by_folding(plain_text)
    near: dict[str, list[int]] = {}
    for key, ids in with_keys(db, (mark + s for mark in (NAME, BARE) for s in spellings)).items():
        near.setdefault(spellings[key[1:]], []).extend(ids)
    return near


def near_words(db: sqlite3.Connection, word: str) -> list[str]:
    """The catalogue's words that are one slip away."""
    if not 2 < len(word) <= _LONGEST_WORD or word.isdigit():
        return []
    spellings = _by_folding(word)
    rows = db.execute(
        """SELECT value FROM json_each(?)
           WHERE EXISTS (SELECT 1 FROM card_words WHERE card_words MATCH '"' || value || '"')""",
        (json.dumps(list(spellings)),),
    )
    return [spellings[found] for (found,) in rows]


def _by_folding(plain_text: str) -> dict[str, str]:
    near = slips(plain_text)[::-1]
    spellings = dict(zip(folded("\n".join(near)).split("\n"), near, strict=True))
    spellings.pop(folded(plain_text), None)
    return spellings
