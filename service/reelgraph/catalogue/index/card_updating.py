"""Making the cards of the subjects that a write has touched."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.catalogue.contextual_entities import contextual_entities_of
from reelgraph.catalogue.index.cards import index_entity, index_object
from reelgraph.catalogue.index.updating import CardRow, IndexUpdate, card_row
from reelgraph.catalogue.records import packed_descriptions
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import kind_of, term
from reelgraph.pool.spreading import cores, in_batches, spread

_BATCH = 2_000
_SAME_AS = re.compile(f"\n{re.escape(term('owl:sameAs'))} (<.*)")


class _Described(NamedTuple):
    subject: Term
    # Empty if several descriptions have to be put together first.
    kind: str
    packed: str
    # For an object: each subject of its record, with its packed statements.
    record: list[tuple[Term, str]]
    context: Graph


def update_cards(db: sqlite3.Connection, change: int) -> IndexUpdate:
    """For the subjects in the table `touched`, and the objects of the records that changed.

    The index is complete once the caller has called `finish`.
    """
    update = IndexUpdate(db)
    db.execute("CREATE TEMP TABLE carded (subject TEXT PRIMARY KEY) WITHOUT ROWID")
    db.execute(
        """INSERT OR IGNORE INTO carded SELECT subject FROM touched
           UNION ALL SELECT subject FROM records WHERE change = ?""",
        (change,),
    )
    batches = in_batches(_described(db, update), lambda _: 1, _BATCH)
    with closing(spread("index", _cards_of, batches, cores())) as done:
        for _, rows in done:
            for row in rows:
                update.put(row)
    db.execute("DROP TABLE carded")
    return update


def _described(db: sqlite3.Connection, update: IndexUpdate) -> Iterator[_Described]:
    """A subject that is no longer described loses its card here."""
    rows = db.execute(
        f"""SELECT c.subject, d.kind, d.own || d.lifted FROM carded c
            {"LEFT" if update.had_cards else "CROSS"} JOIN descriptions d
            ON d.subject = c.subject AND d.kind NOT IN ('aggregation', 'webresource')
            ORDER BY c.subject"""
    )
    for subject, group in groupby(rows, itemgetter(0)):
        _, kinds, texts = zip(*group, strict=True)
        if kinds[0] is None:
            update.remove(subject)
            continue
        record, context = _record_of(db, subject) if "object" in kinds else ([], {})
        yield _Described(subject, "" if kinds[1:] else kinds[0], "".join(texts), record, context)


def _record_of(db: sqlite3.Connection, subject: Term) -> tuple[list[tuple[Term, str]], Graph]:
    row = db.execute(
        """SELECT id, context_digest FROM records WHERE subject = ? AND NOT deleted
           ORDER BY kind = 'object' DESC, change DESC, id DESC LIMIT 1""",
        (subject,),
    ).fetchone()
    if row is None:
        return [], {}
    record = [(s, own + lifted) for s, own, lifted in packed_descriptions(db, row[0])]
    return record, contextual_entities_of(db, subject, _unpacked(record)).graph if row[1] else {}


def _unpacked(record: list[tuple[Term, str]]) -> Graph:
    return {subject: ledger.unpack(packed) for subject, packed in record if packed}


def _cards_of(batch: list[_Described]) -> list[CardRow]:
    rows = []
    for subject, kind, packed, record, context in batch:
        if graph := _unpacked(record):
            graph |= {other: graph.get(other, []) + pairs for other, pairs in context.items()}
            indexed = index_object(subject, graph)
        else:
            pairs = sorted(set(ledger.unpack(packed)))
            indexed = index_entity(subject, kind or kind_of(pairs), pairs)
        rows.append(card_row(indexed, _SAME_AS.findall(f"\n{packed}")))
    return rows
