"""The spelling that a search with a slip in it was meant to have."""

import sqlite3
from itertools import islice, product

from reelgraph.catalogue.index import bitsets, full_text
from reelgraph.catalogue.index.full_text import NAMES, NAMES_AND_CREDITS
from reelgraph.catalogue.index.ranking import MAX_WORDS, SearchText
from reelgraph.catalogue.index.words import folded

_MOST_SPELLINGS = 60
_MOST_COMPARED = 8
# Where each word is in the catalogue, any may be the slip. Up to this many are tried.
_MOST_SUSPECTS = 6


def corrections(typed: SearchText) -> list[SearchText]:
    """The likeliest first. None if the words as they were typed are in a name or in credits."""
    if not typed.words or typed.is_exact:
        return []
    if _count(db := typed.db, typed.words, NAMES_AND_CREDITS, limit=1):
        return []
    near = full_text.near_names(db, typed.plain)
    if near and typed.hits and (begun := typed.having(NAMES, starts=True)):
        completed = {name: ids for name, ids in near.items() if bitsets.set_of(ids) & begun}
        # One word that begins others is likelier unfinished than wrong.
        near = completed if completed or len(typed.words) == 1 else near
    spellings = sorted(near, key=lambda name: (-len(near[name]), name))
    if not spellings and not typed.hits:
        words = typed.plain.split()[:MAX_WORDS]
        spellings = _word_by_word(db, words) or _title_beside_credits(db, words)
    found = [SearchText(db, spelling) for spelling in spellings[:_MOST_COMPARED]]
    return sorted(found, key=lambda wording: not wording.is_exact)


def _word_by_word(db: sqlite3.Connection, words: list[str]) -> list[str]:
    unknown = [word for word in words if not _count(db, [word], limit=1)]
    if len(unknown) > 2 or (not unknown and len(words) > _MOST_SUSPECTS):
        return []
    if unknown:
        choices = [full_text.near_words(db, w) or [w] if w in unknown else [w] for w in words]
        spellings = [list(each) for each in islice(product(*choices), _MOST_SPELLINGS)]
    else:
        spellings = [
            [*words[:at], other, *words[at + 1 :]]
            for at, word in enumerate(words)
            if len(word) > 3
            for other in full_text.near_words(db, word)[:_MOST_SPELLINGS]
        ]
    # A real word is replaced only to reach a name, since some description has nearly any words.
    for columns in (NAMES_AND_CREDITS, "") if unknown else (NAMES_AND_CREDITS,):
        counts = {" ".join(each): _count(db, each, columns) for each in spellings}
        if any(counts.values()):
            return sorted(filter(counts.__getitem__, counts), key=lambda s: (-counts[s], s))
    return []


def _title_beside_credits(db: sqlite3.Connection, words: list[str]) -> list[str]:
    """A slip that makes another word, or is in a short one, shows only in the whole title."""
    for start, end in ((0, -1), (0, -2), (1, len(words))):
        before, title, after = words[:start], words[start:end], words[end:]
        if title and _count(db, before + after, "credits", limit=1):
            near = sorted(full_text.near_names(db, " ".join(title)))
            spellings = ([*before, *name.split(), *after] for name in near)
            if found := [" ".join(s) for s in spellings if _count(db, s, NAMES_AND_CREDITS)]:
                return found
    return []


def _count(db: sqlite3.Connection, words: list[str], columns: str = "", limit: int = 1000) -> int:
    return len(full_text.matching(db, full_text.expression(map(folded, words), columns), limit))
