"""Making the cards of what a write has touched, once the filmography has followed it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.catalogue.contextual_entities import contextual_entities_of
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.reader import Filmography
from reelgraph.catalogue.index.cards import RANKS, Indexed, decade_of
from reelgraph.catalogue.index.node_cards import Linking, lent_by, names_of, node_cards
from reelgraph.catalogue.index.record_cards import index_entity, index_object
from reelgraph.catalogue.index.updating import IndexUpdate
from reelgraph.catalogue.records import packed_descriptions
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import kind_of
from reelgraph.pool.spreading import by_count, cores, spread

_BATCH = 2_000
_IS_OBJECT = (
    "EXISTS (SELECT 1 FROM members WHERE subject = c.subject AND kind IN ('video', 'object'))"
)
_IS_NODE = "EXISTS (SELECT 1 FROM nodes WHERE subject = c.subject AND is_object = 0)"
_IS_JOINED = "EXISTS (SELECT 1 FROM members WHERE subject = c.subject AND node != subject)"


class _Described(NamedTuple):
    subject: Term
    # Empty if several descriptions have to be put together first.
    kind: str
    packed: str
    # For an object: each subject of its record, with its packed statements.
    record: list[tuple[Term, str]]
    context: Graph


class CardUpdate:
    """For the tables `touched` and `changed_nodes`, and the objects of the records that changed.

    Making it makes the nodes' cards, on every core. The index is complete after `finish`.
    """

    def __init__(self, db: sqlite3.Connection, change: int) -> None:
        self._db, self._update = db, IndexUpdate(db)
        self._filmography = Filmography(db, ledger.meta(db, "base_iri"))
        self._linking = Linking(self._filmography)
        db.execute("CREATE TEMP TABLE carded (subject TEXT PRIMARY KEY) WITHOUT ROWID")
        db.execute(
            """INSERT OR IGNORE INTO carded SELECT subject FROM touched
               UNION ALL SELECT subject FROM changed_nodes
               UNION ALL SELECT subject FROM records WHERE change = ?""",
            (change,),
        )
        if self._update.had_cards:
            _add_dependents(db)
        with closing(spread("index", node_cards, by_count(_nodes(db), _BATCH), cores())) as made:
            for _, cards in made:
                for indexed in self._linking.of_nodes(cards):
                    self._update.put(indexed)

    def finish(self) -> None:
        batches = by_count(_described(self._db, self._update), _BATCH)
        with closing(spread("index", _cards_of, batches, cores())) as made:
            for _, batch in made:
                self._put(batch)
        self._db.execute("DROP TABLE carded")
        self._update.finish()

    def _put(self, batch: list[Indexed]) -> None:
        objects = self._filmography.objects(
            i.card.subject for i in batch if i.card.kind == "object"
        )
        films = self._filmography.nodes(s for s, node in objects.items() if node.copy_of == s)
        for indexed in batch:
            subject = indexed.card.subject
            if subject in objects:
                indexed = self._linking.of_object(indexed, objects[subject], films.get(subject))
            elif indexed.rank is not None:
                indexed.facets += decade_of(indexed.year)
            self._update.put(indexed)


def _nodes(db: sqlite3.Connection) -> Iterator[tuple[str]]:
    """Films last, since they need the others' names. A video that is a film goes as an object."""
    for condition in ("kind != 'film'", "kind = 'film'"):
        yield from db.execute(
            f"""SELECT body FROM carded c CROSS JOIN nodes n USING (subject)
                WHERE is_object = 0 AND {condition} AND NOT {_IS_OBJECT}"""
        )


def _add_dependents(db: sqlite3.Connection) -> None:
    """A film is found by the names of what it links to, and its objects by what they take of it."""
    rows = db.execute(
        """SELECT c.subject, before, body FROM changed_nodes c
           LEFT JOIN nodes USING (subject, is_object) WHERE NOT c.is_object
           AND (before NOT NULL OR EXISTS (SELECT 1 FROM lists WHERE target = c.subject))"""
    )
    renamed, films = [], []
    for subject, *bodies in rows:
        old, new = (body and Node.unpacked(body) for body in bodies)
        if (old and names_of(old)) != (new and names_of(new)):
            renamed.append(subject)
        if old and new and (old.holdings or new.holdings) and lent_by(old) != lent_by(new):
            films.append(subject)
    linking = db.execute(
        f"""SELECT DISTINCT c.subject FROM json_each(?) j
            CROSS JOIN lists l ON l.target = j.value CROSS JOIN listed x ON x.list = l.id
            CROSS JOIN cards c ON c.id = x.card
            WHERE c.rank IN ({RANKS["work"]}, {RANKS["collection"]})""",
        (json.dumps(renamed),),
    )
    db.execute(
        """INSERT OR IGNORE INTO carded SELECT value FROM json_each(?1)
           UNION ALL SELECT json_extract(holding.value, '$[1]') FROM json_each(?1) j
           CROSS JOIN nodes n ON n.subject = j.value AND n.is_object = 0
           CROSS JOIN json_each(n.body, '$.holdings') holding""",
        (json.dumps(films + [subject for (subject,) in linking]),),
    )


def _described(db: sqlite3.Connection, update: IndexUpdate) -> Iterator[_Described]:
    """Those without the card of a node. One that is gone, or joined to another, loses its own."""
    rows = db.execute(
        f"""SELECT c.subject, d.kind, d.own || d.lifted FROM carded c
            {"LEFT" if update.had_cards else "CROSS"} JOIN descriptions d
            ON d.subject = c.subject AND d.kind NOT IN ('aggregation', 'webresource')
               AND ({_IS_OBJECT} OR NOT {_IS_JOINED})
            WHERE {_IS_OBJECT} OR NOT {_IS_NODE} ORDER BY c.subject"""
    )
    for subject, group in groupby(rows, itemgetter(0)):
        _, kinds, texts = zip(*group, strict=True)
        if kinds[0] is None:
            update.remove(subject)
            continue
        record, context = _record_of(db, subject) if "object" in kinds else ([], {})
        packed = "" if record else "".join(texts)
        yield _Described(subject, "" if kinds[1:] else kinds[0], packed, record, context)


def _record_of(db: sqlite3.Connection, subject: Term) -> tuple[list[tuple[Term, str]], Graph]:
    row = db.execute(
        """SELECT id, context_digest FROM records WHERE subject = ? AND NOT deleted
           ORDER BY kind = 'object' DESC, change DESC, id DESC LIMIT 1""",
        (subject,),
    ).fetchone()
    if row is None:
        return [], {}
    if row[1]:
        record = [(s, own + lifted) for s, own, lifted in packed_descriptions(db, row[0])]
        return record, contextual_entities_of(db, subject, _unpacked(record)).graph
    # Of the rest of its record, a card needs only what links to it, and the words of its dates.
    rows = db.execute(
        """SELECT d.subject, d.own || d.lifted FROM holdings h
           CROSS JOIN descriptions d ON d.id = h.description
           WHERE h.record = ?1 AND (d.subject = ?2 OR d.kind IN ('timespan', 'other')
               OR instr(d.own, ?2) OR instr(d.lifted, ?2)) ORDER BY d.subject""",
        (row[0], subject),
    )
    return rows.fetchall(), {}


def _unpacked(record: list[tuple[Term, str]]) -> Graph:
    return {subject: ledger.unpack(packed) for subject, packed in record if packed}


def _cards_of(batch: list[_Described]) -> list[Indexed]:
    made = []
    for subject, kind, packed, record, context in batch:
        if graph := _unpacked(record):
            graph |= {other: graph.get(other, []) + pairs for other, pairs in context.items()}
            made.append(index_object(subject, graph))
        else:
            pairs = sorted(set(ledger.unpack(packed)))
            made.append(index_entity(subject, kind or kind_of(pairs), pairs))
    return made
