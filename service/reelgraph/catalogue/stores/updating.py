"""Bringing the triple store, embedded or external, into line with a write."""

import sqlite3
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path

from pyoxigraph import RdfFormat, parse, serialize

from reelgraph.catalogue import ledger
from reelgraph.catalogue.descriptions import lines_by_subject
from reelgraph.catalogue.filmography.differences import all_lines, stored_lines
from reelgraph.catalogue.index import derived_tables
from reelgraph.catalogue.stores import embedded
from reelgraph.catalogue.stores.external import outbox, sending
from reelgraph.catalogue.stores.external.client import StoreClient
from reelgraph.catalogue.stores.external.state import state_of
from reelgraph.errors import UsageError
from reelgraph.model.ontologies import ontologies
from reelgraph.model.records import digest_of
from reelgraph.settings import Settings, read_settings


def check_settings(db: sqlite3.Connection, settings: Settings | None) -> Settings | None:
    """At the start of a write: the settings, unless they name the other kind of store.

    A new catalogue takes the store that they name. One that exists moves only by `refill`.
    """
    if settings is None:
        return None
    if state := state_of(db):
        # Fails if the settings name no store.
        StoreClient(settings).close()
        if outbox.is_behind(db) and derived_tables.are_current(db):
            # Now, since this write may never commit: a repeated `remove` finds nothing to remove.
            db.rollback()
            sending.catch_up(db, settings, state)
            ledger.begin_write(db, "")
    elif settings.store_url and not ledger.meta(db, "generation"):
        outbox.adopt_store(db, settings)
    elif settings.store_url:
        raise UsageError(
            "store_url is set, and this catalogue keeps its triples in the embedded store. "
            "Run `reelgraph rebuild` to move them to the external one, or unset it."
        )
    return settings


def ontology_is_current(db: sqlite3.Connection) -> bool:
    return bool(ledger.meta(db, "ontology_digest") == digest_of(*ontologies().values()))


class StoreChange:
    """The store's part in the open transaction. It begins with the first differences."""

    def __init__(self, db: sqlite3.Connection, data: Path, stack: ExitStack) -> None:
        self._db, self._data, self._stack = db, data, stack
        self._draft: embedded.NextGeneration | None = None
        self._has_begun = False

    def apply(self, table: str, differences: Iterable[tuple[str, str]]) -> None:
        """Each is one subject's N-Triples to take out and to put in. `table` lists the subjects."""
        if not self._has_begun:
            self._begin()
        if self._draft:
            self._draft.apply(self._guarded(differences))
        else:
            outbox.queue(self._db, table)
            # Running through them counts the triples.
            deque(differences, maxlen=0)

    def settle(self) -> None:
        """No more differences follow. The store may go on working until the change ends."""
        if self._draft:
            self._draft.settle()

    def _begin(self) -> None:
        db, self._has_begun = self._db, True
        before = _renew_ontology(db)
        if not state_of(db):
            self._draft = self._stack.enter_context(
                embedded.next_generation(db, self._data, before)
            )
            return
        if (ontology := ledger.meta(db, "ontology")) != before:
            outbox.queue_ontology(db, before + ontology)
        ledger.set_meta(db, generation=ledger.meta(db, "generation") + 1)

    def _guarded(self, differences: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        """A record and the filmography may say the same, and it stays while either does."""
        for gone, new in differences:
            if gone:
                new += "".join(stored_lines(self._db, gone.partition(" ")[0]))
            yield gone, new


@contextmanager
def changing(db: sqlite3.Connection, data: Path) -> Iterator[StoreChange]:
    with ExitStack() as stack:
        yield StoreChange(db, data, stack)


def forget_filmography(db: sqlite3.Connection) -> None:
    """Before another release's derived tables go: an external store is owed their subjects."""
    if state_of(db) and db.execute("SELECT 1 FROM sqlite_master WHERE name = 'nodes'").fetchone():
        outbox.queue(db, "nodes")


def renew(db: sqlite3.Connection, data: Path) -> None:
    """After the derived tables were made anew. Which statements the old ones gave is not known."""
    before = _renew_ontology(db)
    if not state_of(db):
        shed_traces(db, data)
        return
    for table in ("descriptions", "tombstones", "nodes"):
        outbox.queue(db, table)
    outbox.queue_ontology(db, before + ledger.meta(db, "ontology"))
    _count_only(db, _everything(db))


def refill(db: sqlite3.Connection, data: Path, settings: Settings | None = None) -> None:
    """Make the store hold what the ledger and the ontology say, whatever it holds now.

    The store is the one that the settings name, by default those of the data directory. For an
    open write transaction. Call `after_commit` once that is committed.
    """
    settings = settings or read_settings(data)
    _renew_ontology(db)
    if settings.store_url:
        outbox.adopt_store(db, settings)
        _count_only(db, _everything(db))
        return
    outbox.forget_store(db)
    shed_traces(db, data)


def shed_traces(db: sqlite3.Connection, data: Path) -> None:
    """Make an embedded store from nothing: a changed copy keeps deleted terms in its files."""
    if not state_of(db):
        ontology = ledger.meta(db, "ontology")
        with embedded.next_generation(db, data, ontology, fresh=True) as draft:
            draft.apply(chain(_everything(db), (("", "".join(x)) for x in all_lines(db))))
            draft.settle()


def after_commit(db: sqlite3.Connection, data: Path, settings: Settings | None = None) -> None:
    """Send an external store all that it is owed. An embedded one is complete with the commit."""
    # A write that changed nothing has not committed, and is to leave no trace.
    db.rollback()
    if state := state_of(db):
        sending.drain(db, settings or read_settings(data), state)


def _count_only(db: sqlite3.Connection, differences: Iterable[tuple[str, str]]) -> None:
    """Running through the differences counts the triples. The generation gets no directory."""
    deque(differences, maxlen=0)
    ledger.set_meta(db, generation=ledger.meta(db, "generation") + 1)


def _everything(db: sqlite3.Connection) -> Iterator[tuple[str, str]]:
    """The differences between an empty store and the ledger."""
    count = 0
    for lines in lines_by_subject(db):
        count += len(lines)
        yield "", "".join(lines)
    ledger.set_meta(db, triples=count)


def _renew_ontology(db: sqlite3.Connection) -> str:
    """Put today's ontology into the ledger. Returns the one that was there."""
    before: str = ledger.meta(db, "ontology")
    if not ontology_is_current(db):
        ontology = "".join(_as_ntriples(turtle) for turtle in ontologies().values())
        ledger.set_meta(db, ontology=ontology, ontology_digest=digest_of(*ontologies().values()))
    return before


def _as_ntriples(turtle: str) -> str:
    quads = parse(turtle, RdfFormat.TURTLE, rename_blank_nodes=True)
    return (serialize(quads, format=RdfFormat.N_TRIPLES) or b"").decode()
