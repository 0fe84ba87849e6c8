"""Putting cards into the index and taking them out, with their lists and their entries."""

import sqlite3
from collections import Counter
from typing import Any

from reelgraph.catalogue import ledger
from reelgraph.catalogue.index.cards import Indexed
from reelgraph.catalogue.index.entries import SearchEntry, entry_of
from reelgraph.catalogue.index.entry_updating import EntryUpdate
from reelgraph.model.terms import Term

_BATCH = 20_000


class IndexUpdate:
    """Takes each subject at most once, and is complete after `finish`."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db
        self._last_card = self._last("cards")
        self._last_list = self._last("lists")
        self.had_cards, self._had_lists = bool(self._last_card), bool(self._last_list)
        self._cards: list[tuple[Any, ...]] = []
        self._listed: list[tuple[int, str, int]] = []
        self._lists: dict[tuple[Term, Term], int] = {}
        self._lengths: Counter[int] = Counter()
        self._entry_update = EntryUpdate(db)
        self._entries: list[SearchEntry] = []
        self._gone: list[int] = []

    def put(self, indexed: Indexed) -> None:
        card, rank, position = indexed.card, indexed.rank, indexed.position
        id = self.remove(card.subject)
        if id is None:
            id = self._last_card = self._last_card + 1
        if rank is not None:
            self._entries.append(entry_of(id, rank, indexed))
        lists = [self._lists.get(key) or self._list(key) for key in dict.fromkeys(indexed.lists)]
        for list_id in lists:
            self._lengths[list_id] += 1
            self._listed.append((list_id, position, id))
        self._cards.append((id, *card, rank, position, " ".join(map(str, lists))))
        if len(self._cards) >= _BATCH:
            self._flush()

    def remove(self, subject: Term) -> int | None:
        """Gives the id that the subject's card had, if it had one."""
        query = "DELETE FROM cards WHERE subject = ? RETURNING id, position, lists"
        row = self.db.execute(query, (subject,)).fetchone() if self.had_cards else None
        if row is None:
            return None
        id: int = row[0]
        position, lists = row[1:]
        self._gone.append(id)
        for list_id in map(int, lists.split()):
            self._lengths[list_id] -= 1
            self.db.execute(
                "DELETE FROM listed WHERE list = ? AND position = ? AND card = ?",
                (list_id, position, id),
            )
        return id

    def finish(self) -> None:
        self._flush()
        db = self.db
        rows = [(id, *key, self._lengths.pop(id)) for key, id in sorted(self._lists.items())]
        db.executemany(
            """INSERT INTO lists (id, target, property, length) VALUES (?, ?, ?, ?)
               ON CONFLICT DO UPDATE SET length = length + excluded.length""",
            rows,
        )
        shortened = [(change, id) for id, change in self._lengths.items()]
        db.executemany("UPDATE lists SET length = length + ? WHERE id = ?", shortened)
        db.executemany("DELETE FROM lists WHERE id = ?2 AND length = 0 AND ?1", shortened)
        self._entry_update.finish()

    def _list(self, key: tuple[Term, Term]) -> int:
        query = "SELECT id FROM lists WHERE target = ? AND property = ?"
        row = self.db.execute(query, key).fetchone() if self._had_lists else None
        self._last_list += row is None
        self._lists[key] = row[0] if row else self._last_list
        return self._lists[key]

    def _flush(self) -> None:
        db = self.db
        ledger.insert(db, "cards", self._cards)
        ledger.insert(db, "listed", sorted(self._listed))
        self._entry_update.replace(self._gone, sorted(self._entries))
        self._cards, self._listed, self._entries, self._gone = [], [], [], []

    def _last(self, table: str) -> int:
        last: int = self.db.execute(f"SELECT coalesce(max(id), 0) FROM {table}").fetchone()[0]
        return last
