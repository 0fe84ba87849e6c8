"""The end of a write: work out what its puts and removals amount to, and apply that."""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from reelgraph.catalogue import changes, ledger, sources
from reelgraph.catalogue.changes import Changes
from reelgraph.catalogue.contextual_entities import contextual_entities_of
from reelgraph.catalogue.entity_datestamps import restamp_entities
from reelgraph.catalogue.filmography.differences import differences
from reelgraph.catalogue.filmography.joining import LongChain
from reelgraph.catalogue.filmography.updating import FilmographyUpdate
from reelgraph.catalogue.index import derived_tables
from reelgraph.catalogue.index.card_updating import CardUpdate
from reelgraph.catalogue.index.tallies import Tallies
from reelgraph.catalogue.records import read_record
from reelgraph.catalogue.stores import updating
from reelgraph.model import terms
from reelgraph.model.records import digest_of
from reelgraph.model.terms import Term
from reelgraph.pool.spreading import keeping_helpers


@dataclass
class Changeset:
    """What a write has touched so far."""

    change: int
    # Descriptions with a higher id are new in this write.
    last_description: int
    # Descriptions and sources that a record let go of; others may still hold them.
    released: set[int] = field(default_factory=set)
    sources: set[int] = field(default_factory=set)
    # Objects that gained or lost an fpr link from another record, and films a credit.
    linked: set[Term] = field(default_factory=set)
    # Records whose context has to be worked out anew.
    dependent: set[int] = field(default_factory=set)
    tallies: Tallies = field(default_factory=Tallies)


def open_changeset(db: sqlite3.Connection) -> Changeset:
    change = Changes(db).last().id + 1
    last = db.execute("SELECT coalesce(max(id), 0) FROM descriptions").fetchone()[0]
    return Changeset(change, last)


def apply_changeset(
    db: sqlite3.Connection, data: Path | None, changeset: Changeset
) -> list[LongChain]:
    """With no data directory, the filmography, the index and the triple store are left out."""
    db.execute("CREATE TEMP TABLE dropped (subject TEXT, digest BLOB, profile TEXT, packed TEXT)")
    db.execute("CREATE INDEX temp.dropped_by_subject ON dropped (subject)")
    db.execute("CREATE TEMP TABLE touched (subject TEXT PRIMARY KEY) WITHOUT ROWID")
    _drop_unheld(db, changeset)
    _mark_tombstones(db)
    _restamp_dependents(db, changeset)
    restamp_entities(db, changeset.change, changeset.last_description)
    long_chains = []
    if data and derived_tables.are_current(db):
        long_chains = _derive(db, data, changeset)
    elif data:
        updating.forget_filmography(db)
        long_chains = derived_tables.remake(db)
        updating.renew(db, data)
    # Last of all, so that a harvest during a long load is not stamped later than these records.
    changes.add(db, changeset.change)
    return long_chains


def _note_restated(db: sqlite3.Connection, changeset: Changeset) -> None:
    """The subjects that a record took or let go of, also where another dataset says the same."""
    db.execute("CREATE TEMP TABLE restated (subject TEXT PRIMARY KEY) WITHOUT ROWID")
    db.execute(
        """INSERT OR IGNORE INTO restated SELECT subject FROM touched
           UNION ALL SELECT subject FROM descriptions WHERE id IN (
               SELECT value FROM json_each(?1)
               UNION ALL SELECT description FROM records r CROSS JOIN holdings h ON h.record = r.id
                   WHERE ?2 AND r.change = ?3 AND description <= ?2)""",
        (json.dumps(list(changeset.released)), changeset.last_description, changeset.change),
    )


@keeping_helpers()
def _derive(db: sqlite3.Connection, data: Path, changeset: Changeset) -> list[LongChain]:
    """The store loads its statements beside the steps that take only one core."""
    _note_restated(db, changeset)
    filmography = FilmographyUpdate(db, changeset.change)
    with updating.changing(db, data) as store:
        if db.execute("SELECT 1 FROM touched").fetchone() or not updating.ontology_is_current(db):
            store.apply("touched", _differences(db, changeset))
        long_chains = filmography.finish()
        # What it has read would stay in memory while the index is made.
        del filmography
        cards = CardUpdate(db, changeset.change)
        if db.execute("SELECT 1 FROM changed_nodes").fetchone():
            store.apply("changed_nodes", differences(db))
        store.settle()
        changeset.tallies.write(db)
        cards.finish()
    return long_chains


def _drop_unheld(db: sqlite3.Connection, changeset: Changeset) -> None:
    for id in sorted(changeset.released):
        row = db.execute(
            """DELETE FROM descriptions WHERE id = ?1
               AND NOT EXISTS (SELECT 1 FROM holdings WHERE description = ?1)
               RETURNING subject, digest, profile, own || lifted""",
            (id,),
        ).fetchone()
        if row and id <= changeset.last_description:
            db.execute("INSERT INTO dropped VALUES (?, ?, ?, ?)", row)
    db.execute(
        """INSERT OR IGNORE INTO touched SELECT subject FROM dropped
           UNION ALL SELECT subject FROM descriptions WHERE id > ?""",
        (changeset.last_description,),
    )
    sources.drop_unused(db, changeset.sources)


def _mark_tombstones(db: sqlite3.Connection) -> None:
    # A reviewer's owl:sameAs has no profile, and keeps neither of its ends alive.
    alive = """(EXISTS (SELECT 1 FROM descriptions WHERE subject = x.subject AND profile <> '')
               OR EXISTS (SELECT 1 FROM records WHERE subject = x.subject AND NOT deleted))"""
    db.execute(f"DELETE FROM tombstones AS x WHERE subject IN touched AND {alive}")
    db.execute(f"INSERT OR IGNORE INTO tombstones SELECT subject FROM dropped x WHERE NOT {alive}")


def _restamp_dependents(db: sqlite3.Connection, changeset: Changeset) -> None:
    """Move the datestamp of each record whose views this write changed through another record."""
    ids = set(changeset.dependent)
    # An entity's own record outranks other descriptions, so its coming or going counts too.
    rows = db.execute(
        """SELECT record FROM mentions WHERE subject IN touched
           UNION SELECT m.record FROM records r JOIN mentions m USING (subject) WHERE r.change = ?1
           UNION SELECT id FROM records r WHERE change = ?1
                 AND EXISTS (SELECT 1 FROM back_links WHERE object = r.subject)""",
        (changeset.change,),
    )
    ids.update(id for (id,) in rows)
    for subject in changeset.linked:
        rows = db.execute(
            """SELECT id FROM records WHERE subject = ?1
               UNION SELECT h.record FROM descriptions d JOIN holdings h ON h.description = d.id
                     WHERE d.subject = ?1 AND d.kind = 'work'""",
            (subject,),
        )
        ids.update(id for (id,) in rows)
    for id in sorted(ids):
        db.execute("DELETE FROM mentions WHERE record = ?", (id,))
        row = db.execute(
            "SELECT subject, kind, profile FROM records WHERE id = ? AND NOT deleted", (id,)
        ).fetchone()
        if row is None:
            continue
        hub = read_record(db, id, *row).hub_graph()
        graph, mentions = contextual_entities_of(db, row[0], hub, row[2])
        db.executemany("INSERT INTO mentions VALUES (?, ?)", [(id, s) for s in mentions])
        digest = digest_of(terms.to_ntriples(sorted(terms.statements_of(graph)))) if graph else None
        db.execute(
            """UPDATE records SET context_digest = ?1, change = ?2
               WHERE id = ?3 AND context_digest IS NOT ?1""",
            (digest, changeset.change, id),
        )


def _differences(db: sqlite3.Connection, changeset: Changeset) -> Iterator[tuple[str, str]]:
    """For each touched subject, the N-Triples to take out of the store and those to put in."""
    rows = db.execute(
        """SELECT subject, id <= ?, 1, own || lifted FROM touched JOIN descriptions USING (subject)
           UNION ALL SELECT subject, 1, 0, packed FROM dropped ORDER BY 1""",
        (changeset.last_description,),
    )
    count = ledger.meta(db, "triples")
    for subject, group in groupby(rows, itemgetter(0)):
        found = list(group)
        if len(found) == 1 and not found[0][1]:
            count += found[0][3].count("\n")
            yield "", ledger.as_ntriples(subject, found[0][3])
            continue
        before = {line for _, was, _, packed in found if was for line in packed.split("\n")[:-1]}
        after = {line for _, _, now, packed in found if now for line in packed.split("\n")[:-1]}
        count += len(after) - len(before)
        # The store takes two spellings of a number for one, so what remains is put in again.
        gone, new = before - after, after if before - after else after - before
        yield (
            "".join([f"{subject} {line} .\n" for line in gone]),
            "".join([f"{subject} {line} .\n" for line in new]),
        )
    ledger.set_meta(db, triples=count)
