"""The tables `outbox` and `refusals`: what an external store is owed, and what it refused."""

import secrets
import sqlite3
from contextlib import closing

from reelgraph.catalogue import ledger
from reelgraph.catalogue.stores.external.client import StoreClient
from reelgraph.catalogue.stores.external.state import (
    BLANK_NODES,
    StoreState,
    check_claim,
    request,
    save_state,
    state_of,
)
from reelgraph.settings import Settings

# A statement in N-Triples, and the store's reason for not taking it.
Refusal = tuple[str, str]


def adopt_store(db: sqlite3.Connection, settings: Settings) -> None:
    """Make the store of the settings the catalogue's, and owe it everything.

    The store is tried first, so that a wrong setting leaves the catalogue as it was.
    """
    known = state_of(db)
    catalogue = known.catalogue if known else secrets.token_hex(8)
    with closing(StoreClient(settings)) as client:
        check_claim(client, catalogue)
        client.update(request("delete-subjects.ru", client, subjects="<urn:x-reelgraph:nothing>"))
    forget_store(db)
    save_state(db, StoreState(catalogue, [], "clearing"))
    queue(db, "descriptions")
    queue(db, "nodes")
    queue_ontology(db, ledger.meta(db, "ontology"))


def forget_store(db: sqlite3.Connection) -> None:
    """Forget the external store, if there is one. What it holds stays there."""
    if db.execute("DELETE FROM meta WHERE key = 'external'").rowcount:
        db.execute("DELETE FROM outbox")
        db.execute("DELETE FROM refusals")


def queue(db: sqlite3.Connection, table: str) -> None:
    db.execute(f"INSERT OR IGNORE INTO outbox SELECT subject FROM {table}")


def queue_ontology(db: sqlite3.Connection, ontology: str) -> None:
    db.executemany("INSERT OR IGNORE INTO outbox VALUES (?)", [(s,) for s in by_subject(ontology)])


def pending(db: sqlite3.Connection, limit: int) -> list[str]:
    return [subject for (subject,) in db.execute("SELECT subject FROM outbox LIMIT ?", (limit,))]


def is_pending(db: sqlite3.Connection, subject: str) -> bool:
    return bool(db.execute("SELECT 1 FROM outbox WHERE subject = ?", (subject,)).fetchone())


def tick_off(db: sqlite3.Connection, subjects: list[str], refusals: list[Refusal]) -> None:
    """In a transaction of its own."""
    keys = [(subject,) for subject in subjects]
    db.execute("BEGIN IMMEDIATE")
    db.executemany("DELETE FROM outbox WHERE subject = ?", keys)
    db.executemany("DELETE FROM refusals WHERE subject = ?", keys)
    rows = [(line.partition(" ")[0], line, cause) for line, cause in refusals]
    db.executemany("INSERT INTO refusals VALUES (?, ?, ?)", rows)
    db.commit()


def backlog(db: sqlite3.Connection) -> dict[str, int]:
    """The subjects that the store has yet to get, and the statements that it would not take."""
    query = "SELECT (SELECT count(*) FROM outbox), (SELECT count(*) FROM refusals)"
    return dict(zip(("pending", "refused"), db.execute(query).fetchone(), strict=True))


def is_behind(db: sqlite3.Connection) -> bool:
    """Whether there is an external store, and a write that it has not got in full."""
    state = state_of(db)
    return bool(state and (state.phase != "filled" or pending(db, 1)))


def by_subject(ontology: str) -> dict[str, list[str]]:
    """The lines of the ontology, under their entries in the outbox."""
    lines: dict[str, list[str]] = {}
    for line in ontology.split("\n")[:-1]:
        subject, _, value = line.split(" ", 2)
        has_blank = subject[0] == "_" or value[0] == "_"
        lines.setdefault(BLANK_NODES if has_blank else subject, []).append(line + "\n")
    return lines
