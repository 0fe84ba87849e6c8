"""Putting entries into the index and taking them out, with their words, keys and facets."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable

from reelgraph.catalogue import ledger
from reelgraph.catalogue.index import bitsets
from reelgraph.catalogue.index.entries import SearchEntry

_WORDS = "film, agent, other, credits, words"


class EntryUpdate:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._joined: dict[str, list[int]] = defaultdict(list)
        self._left: dict[str, list[int]] = defaultdict(list)
        self._made: list[int] = []

    def replace(self, gone: list[int], entries: list[SearchEntry]) -> None:
        db = self._db
        if gone:
            _remove(db, gone, self._left)
        ledger.insert(db, "entries", entries)
        ledger.insert(db, "entry_keys", _keys((e.id, e.keys) for e in entries))
        for entry in entries:
            self._made.append(entry.id)
            for facet in entry.facets.split("\n"):
                self._joined[facet].append(entry.id)

    def finish(self) -> None:
        # FTS5 starts a new segment whenever the ids do not rise.
        self._db.execute(
            f"""INSERT INTO card_words (rowid, {_WORDS}) SELECT id, {_WORDS} FROM entries
                WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id""",
            (json.dumps(self._made),),
        )
        for facet in self._joined.keys() | self._left.keys():
            _update_facet(self._db, facet, self._joined[facet], self._left[facet])


def _keys(entries: Iterable[tuple[int, str]]) -> list[tuple[str, int]]:
    return sorted((key, id) for id, keys in entries for key in keys.split("\n") if key)


def _remove(db: sqlite3.Connection, ids: list[int], left: dict[str, list[int]]) -> None:
    chosen, given = "WHERE id IN (SELECT value FROM json_each(?))", (json.dumps(ids),)
    db.execute(
        f"""INSERT INTO card_words (card_words, rowid, {_WORDS})
            SELECT 'delete', id, {_WORDS} FROM entries {chosen} ORDER BY id""",
        given,
    )
    rows = db.execute(f"DELETE FROM entries {chosen} RETURNING id, keys, facets", given).fetchall()
    db.executemany("DELETE FROM entry_keys WHERE key = ? AND entry = ?", _keys(r[:2] for r in rows))
    for id, _, facets in rows:
        for facet in filter(None, facets.split("\n")):
            left[facet].append(id)


def _update_facet(db: sqlite3.Connection, facet: str, joined: list[int], left: list[int]) -> None:
    key = facet.split(" ", 1)
    query = "DELETE FROM facets WHERE name = ? AND value = ? RETURNING cards"
    row = db.execute(query, key).fetchone()
    cards = bitsets.unpack(row[0]) & ~bitsets.set_of(left) if row else 0
    if cards := cards | bitsets.set_of(joined):
        db.execute(
            "INSERT INTO facets VALUES (?, ?, ?, ?)", (*key, cards.bit_count(), bitsets.pack(cards))
        )
