"""Full-text search with facets."""

import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from reelgraph.catalogue.index import bitsets
from reelgraph.catalogue.index.candidates import Candidates, Sort
from reelgraph.catalogue.index.card_reading import CARD
from reelgraph.catalogue.index.cards import FACETS, RANKS, SEARCHED, Card
from reelgraph.catalogue.index.corrections import corrections
from reelgraph.catalogue.index.full_text import NAMES
from reelgraph.catalogue.index.node_cards import COPY, UNOFFERED
from reelgraph.catalogue.index.ranking import SearchText
from reelgraph.catalogue.index.words import folded, plain
from reelgraph.model import terms
from reelgraph.model.terms import Term

_COLUMNS = {"relevance": "sort", "year": "year, sort", "title": "sort, year"}
ORDERS = tuple(_COLUMNS)
# Up to this many results are read one by one. More are counted by their bits.
_FEW = 1500
# Of a large result, only the catalogue's most frequent values of each facet are counted.
_COUNTED = 100
# Choosing one of these leaves out the films, so their copies are shown and counted.
_OF_OBJECTS = ("kind", "media", "provider", "rights")

Filters = Mapping[str, Sequence[Term]]
_unpack = lru_cache(maxsize=1024)(bitsets.unpack)


class Results(NamedTuple):
    total: int
    cards: list[Card]
    facets: dict[str, list[tuple[Term, int]]]
    # The search as it was probably meant, if that is not what was typed.
    corrected: str = ""
    # Whether what was typed has results too.
    has_typed: bool = True


class Search:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def results(
        self,
        text: str,
        filters: Filters,
        offset: int,
        limit: int,
        *,
        order: str = "relevance",
        correct: bool = True,
    ) -> Results:
        """Every word must occur, whole or as a beginning, and every chosen facet must match."""
        typed, allowed = SearchText(self._db, text), _any_of(self._db, "kind", None)
        meant = corrections(typed) if correct else []
        # Beside results of its own, a search gets only the names that it nearly is.
        near = [tier for wording in meant for tier in (*wording.named, *wording.titled)]
        main = meant[0] if meant and not typed.hits else typed
        # Punctuation alone asks for nothing, which is not the same as asking for everything.
        hits = main.hits if text.strip() else allowed
        for tier in near:
            hits |= tier
        hits &= allowed
        for name, values in filters.items():
            hits &= _selected(self._db, name, values)
        shown = hits
        if not filters.keys() & _OF_OBJECTS[1:] and '"work"' in filters.get("kind", ['"work"']):
            shown &= ~_any_of(self._db, COPY[0], None)
        if order == "relevance":
            ids = _by_relevance(self._db, _tiers(main, near), shown, offset, limit)
        else:
            ids = _in_order(self._db, shown, order, None, offset, limit)
        added = [
            w for w in meant if main is not typed or any(t & hits & ~typed.hits for t in w.named)
        ]
        corrected = _as_written(added[0], typed) if added else ""
        facets = _facets(self._db, hits, shown)
        for name, values in filters.items():
            # A chosen value has its count even where it is rare or not offered.
            for value in sorted(set(values).difference(dict(facets[name]))):
                if count := (shown & _selected(self._db, name, [value])).bit_count():
                    facets[name].append((value, count))
        return Results(shown.bit_count(), _cards(self._db, ids), facets, corrected, main is typed)

    def suggest(self, text: str, limit: int, sort: Sort | None = None) -> list[Card]:
        """The best names for what has been typed so far, of anything or of films or agents only."""
        typed = SearchText(self._db, text)
        allowed = _any_of(self._db, "kind", None) & ~_any_of(self._db, COPY[0], None)
        if hits := typed.having(sort or NAMES, starts=True) & allowed:
            tiers = [*typed.named, typed.having(NAMES)]
            return _cards(self._db, _by_relevance(self._db, tiers, hits, 0, limit))
        return self.results(text, {}, 0, limit).cards if typed.words and not sort else []

    def first(self, kind: str, limit: int) -> list[Card]:
        cards = _any_of(self._db, "kind", [f'"{kind}"'])
        return _cards(
            self._db, _in_order(self._db, cards, "relevance", SEARCHED.index(kind), 0, limit)
        )

    def count(self) -> int:
        """Of all that can be found."""
        return _any_of(self._db, "kind", None).bit_count()

    def having(self, name: str, values: list[Term]) -> list[Term]:
        """Those of the values that a facet has."""
        query = """SELECT f.value FROM json_each(?) j CROSS JOIN facets f
                   ON f.name = ? AND f.value = j.value"""
        return [value for (value,) in self._db.execute(query, (json.dumps(values), name))]

    def commonest(self, name: str, kind: str, limit: int) -> list[tuple[Term, int]]:
        """Of a facet's most frequent values, those that most cards of one kind have."""
        counts = _counts(self._db, name, _any_of(self._db, "kind", [f'"{kind}"']), 3 * limit)
        return sorted(counts, key=lambda item: (-item[1], item[0]))[:limit]

    def count_by(self, name: str, kind: str | None = None) -> dict[Term, int]:
        """How many cards, of one kind or of any, have each value of a facet."""
        if kind is None:
            return dict(self._db.execute("SELECT value, count FROM facets WHERE name = ?", (name,)))
        cards = _any_of(self._db, "kind", [f'"{kind}"'])
        rows = self._db.execute("SELECT value, cards FROM facets WHERE name = ?", (name,))
        return {value: n for value, packed in rows if (n := (cards & _unpack(packed)).bit_count())}


def _any_of(db: sqlite3.Connection, name: str, values: Sequence[Term] | None) -> int:
    condition = "" if values is None else "AND value IN (SELECT value FROM json_each(:values))"
    given = {"name": name, "values": json.dumps(values)}
    cards = 0
    for (packed,) in db.execute(f"SELECT cards FROM facets WHERE name = :name {condition}", given):
        cards |= _unpack(packed)
    return cards


def _selected(db: sqlite3.Connection, name: str, values: Sequence[Term]) -> int:
    unoffered = _any_of(db, UNOFFERED[name], values) if name in UNOFFERED else 0
    return _any_of(db, name, values) | unoffered


def _tiers(main: SearchText, near: list[int]) -> Iterator[int]:
    """Names that are one slip away come first, but never between a person and their films."""
    if main.words or main.identified:
        agents = _any_of(main.db, "kind", ['"agent"'])
        if not any(tier & agents for tier in main.named):
            yield from near
        yield from main.tiers(agents)


def _as_written(meant: SearchText, typed: SearchText) -> str:
    """With each corrected word as the catalogue spells it, and the others as they were typed."""
    ids = bitsets.members(next(iter((*meant.named, *meant.titled)), meant.hits))[:3]
    cards = _cards(meant.db, ids)
    texts = [terms.text(label) for card in cards for label in card.labels.split("\n") if label]
    for found in Candidates(meant.db).summaries([card.subject for card in cards]):
        texts += found.names + found.credited + found.countries
    words = re.findall(r"[^\W_]+", " ".join([*reversed(texts), typed.text]))
    written = {folded(plain(word)): word for word in words}
    return " ".join(written.get(folded(word), word) for word in meant.plain.split())


def _by_relevance(
    db: sqlite3.Connection, tiers: Iterable[int], hits: int, offset: int, limit: int
) -> list[int]:
    """Within a tier by kind, then by name. What is in no tier comes last."""
    ids: list[int] = []
    kinds = [_any_of(db, "kind", [f'"{kind}"']) for kind in SEARCHED]
    for tier in chain(tiers, [hits]):
        for rank, kind in enumerate(kinds if tier & hits else ()):
            cards = tier & hits & kind
            # A video that is a film has two kinds, and goes by the first.
            hits ^= cards
            ids += _in_order(db, cards, "relevance", rank, offset, limit - len(ids))
            offset = max(0, offset - cards.bit_count())
        hits &= ~tier
        if len(ids) == limit or not hits:
            break
    return ids


def _in_order(
    db: sqlite3.Connection, cards: int, order: str, rank: int | None, offset: int, limit: int
) -> list[int]:
    size = cards.bit_count()
    if offset >= size or not limit:
        return []
    if size <= _FEW:
        condition = "id IN (SELECT value FROM json_each(?1))"
        chosen: str | bytes = json.dumps(bitsets.members(cards))
    else:
        condition = "substr(?1, id + 1, 1) = x'31'" + (
            "" if rank is None else f" AND rank = {rank}"
        )
        chosen = bitsets.as_digits(cards)
    rows = db.execute(
        f"""SELECT id FROM entries WHERE {condition}
            ORDER BY {_COLUMNS[order]}, id LIMIT ?2 OFFSET ?3""",
        (chosen, min(limit, size - offset), offset),
    )
    return [id for (id,) in rows]


def _cards(db: sqlite3.Connection, ids: list[int]) -> list[Card]:
    """A video that is a film is found as one."""
    rows = db.execute(
        f"""SELECT c.rank, {CARD} FROM json_each(?) j CROSS JOIN cards c ON c.id = j.value
            ORDER BY j.key""",
        (json.dumps(ids),),
    )
    return [
        Card(subject, "work" if rank == RANKS["work"] else kind, *rest)
        for rank, subject, kind, *rest in rows
    ]


def _counts(db: sqlite3.Connection, name: str, cards: int, limit: int) -> list[tuple[Term, int]]:
    query = "SELECT value, cards FROM facets WHERE name = ? ORDER BY count DESC LIMIT ?"
    rows = db.execute(query, (name, limit))
    return [(value, n) for value, packed in rows if (n := (cards & _unpack(packed)).bit_count())]


def _facets(db: sqlite3.Connection, hits: int, shown: int) -> dict[str, list[tuple[Term, int]]]:
    """Each count is the number of results that choosing the value gives."""
    counts: Counter[str] = Counter()
    if hits.bit_count() <= _FEW:
        query = "SELECT facets FROM entries WHERE id IN (SELECT value FROM json_each(?))"
        for cards, names in ((shown, FACETS), (hits ^ shown, _OF_OBJECTS)):
            rows = db.execute(query, (json.dumps(bitsets.members(cards)),))
            lines = (line for (facets,) in rows for line in facets.split("\n"))
            counts.update(line for line in lines if line.startswith(names))
    else:
        for name in FACETS:
            for value, count in _counts(db, name, hits if name in _OF_OBJECTS else shown, _COUNTED):
                counts[f"{name} {value}"] = count
    facets: dict[str, list[tuple[Term, int]]] = {name: [] for name in FACETS}
    for line, count in sorted((+counts).items(), key=lambda item: (-item[1], item[0])):
        name, _, value = line.partition(" ")
        facets[name].append((value, count))
    return facets
