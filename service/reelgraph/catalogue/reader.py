"""Reading a catalogue: consistent snapshots of the ledger and its generation."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from reelgraph.catalogue import descriptions, ledger, made_with
from reelgraph.catalogue.changes import Changes
from reelgraph.catalogue.contextual_entities import contextual_entities_of, description_of
from reelgraph.catalogue.decisions import decisions
from reelgraph.catalogue.filmography.reader import Filmography
from reelgraph.catalogue.index import derived_tables
from reelgraph.catalogue.index.derived_tables import Aside
from reelgraph.catalogue.index.reader import Index
from reelgraph.catalogue.index.tallies import DatasetCounts
from reelgraph.catalogue.made_with import MadeWith
from reelgraph.catalogue.records import read_findings, read_record
from reelgraph.catalogue.sources import SourceFiles
from reelgraph.catalogue.stores.embedded import EmbeddedStore
from reelgraph.catalogue.stores.external.client import StoreClient
from reelgraph.catalogue.stores.external.reading import ExternalStore
from reelgraph.catalogue.stores.external.state import state_of
from reelgraph.catalogue.stores.generations import generation_path, unreadable
from reelgraph.catalogue.stores.interface import TripleStore
from reelgraph.catalogue.upkeep.history import History
from reelgraph.model.decisions import DECISION, NO_PROFILE, Decision
from reelgraph.model.records import Finding, Record
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.settings import Settings, read_settings

_ENTRY = """SELECT r.id, r.subject, r.dataset, r.kind, r.profile, c.time, r.file,
    coalesce(s.sha256, ''), r.parent, coalesce(r.oai_identifier, '')
    FROM records r JOIN changes c ON c.id = r.change LEFT JOIN sources s ON s.id = r.source"""
# Where datasets share a record, the one changed last speaks for it, unless it is of no class.
_LATEST_FIRST = "ORDER BY r.kind = 'other', r.change DESC, r.id DESC"


class Entry(NamedTuple):
    """A record's row in the ledger."""

    id: int
    subject: Term
    dataset: str
    kind: str
    profile: str
    datestamp: str
    file: str
    source: str
    # For a part: the id of the record that it came inside of.
    parent: int | None
    oai_identifier: str


class Resource(NamedTuple):
    """Something that the catalogue knows by its IRI."""

    subject: Term
    kind: str
    # The profile it came in; empty for what is only mentioned or belongs to an ontology.
    profile: str
    # The record that it is the object, aggregation or sole entity of.
    entry: Entry | None


class Ledger:
    """The records as one transaction sees them."""

    def __init__(self, db: sqlite3.Connection) -> None:
        # For the modules of this package alone.
        self.db = db
        self.base_iri: str = ledger.meta(db, "base_iri")
        self._details, self._describe = descriptions.details_of, description_of

    def remembering(self) -> "Ledger":
        """The same, for a caller that reads many records which point to the same entities."""
        other = copy(self)
        other._details, other._describe = lru_cache(self._details), lru_cache(self._describe)
        return other

    @cached_property
    def filmography(self) -> Filmography:
        return Filmography(self.db, self.base_iri)

    @property
    def is_filmography_stored(self) -> bool:
        """Whether the triple store has it. An earlier release's gets it with the next write."""
        return derived_tables.are_current(self.db)

    @cached_property
    def index(self) -> Index:
        return Index(self.db)

    @cached_property
    def counts(self) -> DatasetCounts:
        return DatasetCounts(self.db)

    @cached_property
    def changes(self) -> Changes:
        return Changes(self.db)

    @cached_property
    def history(self) -> History:
        return History(self.db)

    @cached_property
    def sources(self) -> SourceFiles:
        return SourceFiles(self.db)

    @property
    def triples(self) -> int:
        """As the last write counted them, so the triple store is not asked."""
        number: int = ledger.meta(self.db, "triples")
        return number

    @property
    def generation(self) -> int:
        """Rises with each write that changes the triple store."""
        number: int = ledger.meta(self.db, "generation")
        return number

    @property
    def state(self) -> tuple[object, ...]:
        """Differs after each write, and between catalogues."""
        return ledger.meta(self.db, "identity"), self.generation, *self.changes.last()

    def resource(self, subject: Term) -> Resource | None:
        """What the records describe under this IRI."""
        entry = self._entry(f"WHERE r.subject = ? AND NOT r.deleted {_LATEST_FIRST}", subject)
        own = entry and Resource(subject, entry.kind, "" if entry.parent else entry.profile, entry)
        if own and own.kind != "other":
            return own
        row = self.db.execute(
            """SELECT kind, profile FROM descriptions WHERE subject = ? AND profile <> ?
               ORDER BY kind = 'other', id LIMIT 1""",
            (subject, NO_PROFILE),
        ).fetchone()
        # A record that only links a film, as by owl:sameAs, does not make it something else.
        if row is None or (own and row[0] == "other"):
            return own
        (kind, profile), entry = row, None
        if kind == "aggregation":
            entry = self._entry(
                f"""JOIN holdings h ON h.record = r.id
                    JOIN descriptions d ON d.id = h.description
                    WHERE d.subject = ? AND r.kind IN ('object', 'aggregation') {_LATEST_FIRST}""",
                subject,
            )
        return Resource(subject, kind, "" if entry and entry.parent else profile, entry)

    def statements(self, subject: Term, *, with_pairs: bool = True) -> list[tuple[Term, Term]]:
        """All that the records say of a subject, lifted statements included."""
        return descriptions.said_of(self.db, subject, with_pairs=with_pairs)

    def details(self, subject: Term) -> list[Statement]:
        """Its names and classes."""
        return self._details(self.db, subject)

    def with_neighbours(self, subject: Term) -> list[Statement]:
        """All that the records and the ontology say of a subject and of what it points to."""
        return descriptions.with_neighbours(self.db, subject)

    def holders(self, subject: Term, limit: int) -> list[Entry]:
        """Some of the records that describe a subject."""
        rows = self.db.execute(
            f"""{_ENTRY} WHERE r.id IN (
                SELECT coalesce(x.parent, x.id) FROM descriptions d
                JOIN holdings h ON h.description = d.id JOIN records x ON x.id = h.record
                WHERE d.subject = ? LIMIT ?)""",
            (subject, limit),
        )
        return list(map(Entry._make, rows))

    def is_gone(self, subject: Term) -> bool:
        found = self.db.execute("SELECT 1 FROM tombstones WHERE subject = ?", (subject,))
        return found.fetchone() is not None

    def entries(self, dataset: str | None = None) -> Iterator[Entry]:
        """The live records by IRI, each IRI once, without parts and reviewers' decisions."""
        rows = self.db.execute(
            f"""{_ENTRY} WHERE NOT r.deleted AND r.parent IS NULL AND r.kind <> ?2
                AND (?1 IS NULL OR r.dataset = ?1)
                ORDER BY r.subject, r.kind = 'other', r.change DESC, r.id DESC""",
            (dataset, DECISION),
        )
        previous = None
        for entry in map(Entry._make, rows):
            if entry.subject != previous:
                yield entry
            previous = entry.subject

    def object_ids(self, dataset: str | None) -> list[int]:
        """Of the live records and parts that are objects."""
        rows = self.db.execute(
            """SELECT id FROM records WHERE kind = 'object' AND NOT deleted
               AND (?1 IS NULL OR dataset = ?1) ORDER BY id""",
            (dataset,),
        )
        return [id for (id,) in rows]

    def entry(self, id: int) -> Entry:
        return Entry._make(self.db.execute(f"{_ENTRY} WHERE r.id = ?", (id,)).fetchone())

    def parts(self, entry: Entry) -> list[Entry]:
        condition = "WHERE r.parent = ? AND NOT r.deleted ORDER BY r.subject"
        return list(map(Entry._make, self.db.execute(f"{_ENTRY} {condition}", (entry.id,))))

    def record(self, entry: Entry) -> Record:
        record = read_record(self.db, entry.id, entry.subject, entry.kind, entry.profile)
        record.base_iri, record.dataset = self.base_iri, entry.dataset
        return record

    def context(self, record: Record) -> Graph:
        subject, hub = record.subject, record.hub_graph()
        return contextual_entities_of(self.db, subject, hub, record.profile, self._describe).graph

    def findings(self, entry: Entry) -> list[Finding]:
        return read_findings(self.db, entry.id)

    def decisions(self) -> list[Decision]:
        return decisions(self.db)

    def made_with(self) -> MadeWith | None:
        return made_with.recorded(self.db)

    def datasets(self) -> list[dict[str, Any]]:
        """Each dataset that has or had records, with its counts."""
        rows = self.db.execute(
            """SELECT dataset, sum(NOT deleted), sum(deleted),
                      (SELECT time FROM changes WHERE id = m.last)
               FROM records JOIN (SELECT dataset, max(change) AS last FROM records GROUP BY 1) m
               USING (dataset) WHERE parent IS NULL GROUP BY dataset ORDER BY dataset"""
        )
        return [dict(zip(("name", "records", "removed", "changed"), r, strict=True)) for r in rows]

    def _entry(self, condition: str, value: object) -> Entry | None:
        row = self.db.execute(f"{_ENTRY} {condition} LIMIT 1", (value,)).fetchone()
        return Entry._make(row) if row else None


class Snapshot(Ledger):
    """The ledger and the triple store at one moment, whatever loads finish meanwhile.

    An external store knows no moments, and is read as it is now.
    """

    def __init__(self, db: sqlite3.Connection, store: TripleStore) -> None:
        super().__init__(db)
        self.store = store


class Catalogue:
    """A data directory, open for reading from any number of threads.

    The ledger says whether the store is external. The settings, by default those of the data
    directory, say how to reach it. Without `with_index`, the derived tables may be another
    release's, and are not to be read.
    """

    def __init__(
        self, data: Path, settings: Settings | None = None, *, with_index: bool = True
    ) -> None:
        self.data = data
        self._with_index = with_index
        self._aside: Aside | None = None
        self._settings = settings
        self._client: StoreClient | None = None
        self._idle: list[tuple[sqlite3.Connection, Aside | None]] = []
        self._embedded: EmbeddedStore | None = None
        self._number = 0
        self._opening = threading.Lock()

    @contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        try:
            db, aside = self._idle.pop()
        except IndexError:
            db, aside = ledger.connect(self.data), None
        try:
            failed = None
            while True:
                db.execute("BEGIN")
                state = derived_tables.outdated_state(db) if self._with_index else None
                if state != (aside and aside.state):
                    stale, (db, aside) = db, self._reconnect(state)
                    stale.close()
                    continue
                number = ledger.meta(db, "generation")
                try:
                    store = self._store(db, number)
                    break
                except (OSError, RuntimeError) as error:
                    # A load may have swept this generation since the ledger was read: look again.
                    db.rollback()
                    if number == failed:
                        raise unreadable(self.data, error) from error
                    failed = number
            yield Snapshot(db, store)
        finally:
            db.rollback()
            self._idle.append((db, aside))

    def close(self) -> None:
        while self._idle:
            self._idle.pop()[0].close()
        self._embedded = self._aside = None
        if self._client:
            self._client.close()

    def __del__(self) -> None:
        self.close()

    def _reconnect(self, state: object) -> tuple[sqlite3.Connection, Aside | None]:
        """With derived tables of this release for that state of the ledger, or a later one."""
        with self._opening:
            if state is None:
                self._aside = None
                return ledger.connect(self.data), None
            if self._aside is None or self._aside.state != state:
                self._aside = Aside(self.data)
            return self._aside.connect(), self._aside

    def _store(self, db: sqlite3.Connection, generation: int) -> TripleStore:
        if state := state_of(db):
            self._embedded = None
            return ExternalStore(db, state, self._connect)
        return self._open(generation)

    def _connect(self) -> StoreClient:
        with self._opening:
            if self._client is None:
                self._client = StoreClient(self._settings or read_settings(self.data))
            return self._client

    def _open(self, number: int) -> EmbeddedStore:
        with self._opening:
            if self._embedded is None or self._number != number:
                self._embedded = EmbeddedStore(generation_path(self.data, number))
                self._number = number
            return self._embedded
