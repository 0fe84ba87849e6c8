"""The filmography's statements, for the triple store and the dump."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from reelgraph.catalogue import ledger
from reelgraph.catalogue.descriptions import said_of
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.statements import lines_of
from reelgraph.model.terms import Term
from reelgraph.pool.spreading import by_count, cores, spread

_BATCH = 5_000


def differences(db: sqlite3.Connection) -> Iterator[tuple[str, str]]:
    """For each node that the write changed, the N-Triples to take out and those to put in."""
    base_iri = ledger.meta(db, "base_iri")
    rows = db.execute(
        "SELECT before, body FROM changed_nodes LEFT JOIN nodes USING (subject, is_object)"
    )
    batches = by_count(rows, _BATCH)
    with closing(spread("index", partial(_differences, base_iri), batches, cores())) as done:
        for _, batch in done:
            yield from batch


def _differences(
    base_iri: str, batch: list[tuple[str | None, str | None]]
) -> list[tuple[str, str]]:
    found = []
    for bodies in batch:
        before, after = (lines_of(Node.unpacked(b), base_iri) if b else [] for b in bodies)
        gone, new = (set(before) - set(after), set(after) - set(before)) if before else ((), after)
        found.append(("".join(gone), "".join(new)))
    return found


def all_lines(db: sqlite3.Connection) -> Iterator[list[str]]:
    """For each node, its statements as N-Triples."""
    base_iri = ledger.meta(db, "base_iri")
    for (body,) in db.execute("SELECT body FROM nodes ORDER BY subject, is_object"):
        yield lines_of(Node.unpacked(body), base_iri)


def stored_lines(db: sqlite3.Connection, subject: Term) -> set[str]:
    """All that the records and the filmography say of a subject."""
    lines = {f"{subject} {p} {o} .\n" for p, o in said_of(db, subject)}
    bodies = db.execute("SELECT body FROM nodes WHERE subject = ?", (subject,)).fetchall()
    base_iri = ledger.meta(db, "base_iri") if bodies else ""
    return lines.union(*(lines_of(Node.unpacked(body), base_iri) for (body,) in bodies))
