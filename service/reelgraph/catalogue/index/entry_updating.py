"""Bringing entries, with their words, keys and facets, into line with the cards."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator

from reelgraph.catalogue.index import bitsets
from reelgraph.catalogue.index.entries import Names, SearchEntry, entries_of
from reelgraph.catalogue.index.groups import Groups, groups_of
from reelgraph.model.terms import Term

_BATCH = 5_000
_WORDS = "film, agent, other, credits, words"


def update_entries(db: sqlite3.Connection, stale: Iterable[Term], gone: list[int]) -> None:
    """Of the stale subjects and all that is tied to them. `gone` are cards no longer searched."""
    has_entries = db.execute("SELECT 1 FROM entries").fetchone() is not None
    joined: dict[str, list[int]] = defaultdict(list)
    left: dict[str, list[int]] = defaultdict(list)
    names, made = Names(db), list[int]()
    _remove(db, gone, left)
    for batch in _in_batches(db, stale):
        found = {m.subject: m for m in Groups(db).members(s for tied in batch for s in tied)}
        entries = sorted(
            entry
            for tied in batch
            for group in groups_of([found[s] for s in tied if s in found])
            for entry in entries_of(group, names)
        )
        ids = [entry.id for entry in entries]
        if has_entries:
            _remove(db, ids, left)
        made += ids
        db.executemany(
            f"INSERT INTO entries VALUES ({', '.join('?' * len(SearchEntry._fields))})", entries
        )
        db.executemany(
            "INSERT INTO entry_keys VALUES (?, ?)", _keys((e.id, e.keys) for e in entries)
        )
        for entry in entries:
            for facet in filter(None, entry.facets.split("\n")):
                joined[facet].append(entry.id)
    # FTS5 starts a new segment whenever the ids do not rise.
    db.execute(
        f"""INSERT INTO card_words (rowid, {_WORDS}) SELECT id, {_WORDS} FROM entries
            WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id""",
        (json.dumps(made),),
    )
    for facet in joined.keys() | left.keys():
        _update_facet(db, facet, joined[facet], left[facet])


def _in_batches(db: sqlite3.Connection, stale: Iterable[Term]) -> Iterator[list[list[Term]]]:
    seen: set[Term] = set()
    batch = []
    for subject in stale:
        if subject not in seen:
            batch.append(Groups(db).tied_to(subject))
            seen.update(batch[-1])
            if len(batch) == _BATCH:
                yield batch
                batch = []
    yield batch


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
