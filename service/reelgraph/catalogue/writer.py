"""Changing a catalogue: one writer at a time, and one commit point."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalogue import changes, ledger, made_with, sources
from reelgraph.catalogue.changeset import apply_changeset, open_changeset
from reelgraph.catalogue.contextual_entities import (
    back_links_in,
    credits_elsewhere,
    only_named,
    undescribed,
)
from reelgraph.catalogue.filmography.joining import LongChain
from reelgraph.catalogue.harvests import HarvestRuns
from reelgraph.catalogue.index import derived_tables
from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.records import finding_columns, read_record
from reelgraph.catalogue.sources import ReadingOptions
from reelgraph.catalogue.stores import updating
from reelgraph.catalogue.transaction import transaction
from reelgraph.catalogue.upkeep.erasure import Erasure
from reelgraph.catalogue.upkeep.rebasing import Rebasing
from reelgraph.catalogue.upkeep.restamping import Restamping
from reelgraph.model.records import Finding, Record, Rule, Source, digest_of
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import kind_of
from reelgraph.settings import Settings

_NO_OPTIONS = ReadingOptions()
_REMEMBERED = 150_000
# Kinds of description that no two records share, as a rule.
_UNSHARED = ("object", "aggregation", "webresource")


class Tally(NamedTuple):
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0


class _State(NamedTuple):
    """A record's row, as far as it decides whether anything changed. No digest: not there."""

    digest: bytes | None
    delivery_digest: bytes | None
    change: int


class Writer:
    """An open write. Nothing is visible, and nothing is lost, until `commit` has returned."""

    def __init__(
        self, db: sqlite3.Connection, data: Path, settings: Settings | None, rebuilding: bool
    ) -> None:
        # A rebuild writes a record's rows again even if the record is the same.
        self._rebuilding = rebuilding
        self._db = db
        self.data = data
        self._settings = updating.check_settings(db, settings)
        self.base_iri: str = ledger.meta(db, "base_iri")
        self._changeset = open_changeset(db)
        self._is_first = not ledger.meta(db, "generation")
        if self._is_first:
            derived_tables.mark_current(db)
        self._before: dict[int, _State] = {}
        self._now: dict[int, _State] = {}
        self._part_ids: set[int] = set()
        # The ids of descriptions that many records repeat, by profile.
        self._recent: dict[str, dict[tuple[Term, str, str], int]] = {}
        self._datasets: set[str] = set()
        self._sources: dict[str, int] = {}
        self._readings: dict[ReadingOptions, int] = {}
        # The sources that records were put from, by dataset and name.
        self._files: dict[tuple[str, str], set[int]] = {}
        self._rules: dict[Rule, int] = {}
        # Once it is committed: the descriptions that owl:sameAs links and that were not joined.
        self.long_chains: list[LongChain] = []

    def ledger(self) -> Ledger:
        """The records as they are within this write. The index follows only at its end."""
        return Ledger(self._db)

    def harvest_runs(self) -> HarvestRuns:
        return HarvestRuns(self._db)

    def erasure(self) -> Erasure:
        return Erasure(self._db, self.data)

    def rebasing(self, new_base_iri: str) -> Rebasing:
        return Rebasing(self._db, self.base_iri, new_base_iri)

    def restamping(self) -> Restamping:
        return Restamping(self._db)

    def put(self, dataset: str, record: Record, options: ReadingOptions = _NO_OPTIONS) -> None:
        """Add a record, or replace the dataset's record with the same IRI."""
        if dataset not in self._datasets:
            self._datasets.add(dataset)
            sources.note_if_new(self._db, dataset)
        if options not in self._readings:
            self._readings[options] = sources.store_options(self._db, options)
        reading = self._readings[options]
        id, was_there = self._put(dataset, record, reading, None)
        kept = {self._put(dataset, part, reading, id)[0] for part in record.parts}
        for part in self._parts(id) if was_there else ():
            if part not in kept:
                self.remove(part)

    def restate_column_tables(self, restated: Callable[[str], str]) -> None:
        sources.restate_column_tables(self._db, restated)

    def note_passed_over(self, dataset: str, file: str, identifier: str = "") -> None:
        """After the puts: a file has a record that was not put, which a takedown has to know.

        Without an identifier, the record could not be read.
        """
        for id in self._files.get((dataset, file), ()):
            sources.note_passed_over(self._db, id, dataset, identifier)

    def note_version(self, sha256: str, dataset: str, subject: Term, digest: bytes) -> None:
        """After `note_passed_over`: a file is not served if its version is another."""
        sources.note_version(self._db, sha256, dataset, subject, digest)

    def _put(
        self, dataset: str, record: Record, reading: int, parent: int | None
    ) -> tuple[int, bool]:
        source = record.source
        sha256, file = (source.sha256, source.file_name) if source else ("", "")
        delivery = digest_of(
            sha256, file, record.oai_identifier, repr((reading, parent, record.findings))
        )
        row = self._db.execute(
            """SELECT id, digest, delivery_digest, change, parent, source FROM records
               WHERE subject = ? AND dataset = ?""",
            (record.subject, dataset),
        ).fetchone()
        if parent and row and row[1] and not row[4]:
            # The object has a record of its own, which a part never replaces.
            return row[0], True
        id = row[0] if row else None
        old = _State(*row[1:4]) if row else _State(None, None, 0)
        new = _State(record.digest, delivery, self._change_for(id, old, record.digest))
        is_restated = new.digest != old.digest or self._rebuilding
        if new != old or is_restated:
            source_id = source and self._source_id(source)
            if row and row[5] != source_id and not parent:
                if row[5] and new.digest == old.digest and self._refuses_as_before(row[0], record):
                    sources.note_repeated(self._db, row[5], dataset, record.subject)
                else:
                    sources.note_replaced(self._db, dataset, record.subject, reading)
            if source_id and not parent:
                self._files.setdefault((dataset, record.file), set()).add(source_id)
                sources.note_taken(self._db, source_id, dataset, record.subject, reading)
            if row:
                self._release(row[0], statements=is_restated)
            cursor = self._db.execute(
                """INSERT INTO records (subject, dataset, kind, profile, digest, delivery_digest,
                                        change, source, file, oai_identifier, parent)
                   VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                   ON CONFLICT DO UPDATE SET kind = ?3, profile = ?4, digest = ?5,
                       delivery_digest = ?6, change = ?7, source = ?8, file = ?9,
                       oai_identifier = coalesce(?10, oai_identifier), parent = ?11, deleted = 0""",
                (
                    *(record.subject, dataset, record.kind, record.profile, *new),
                    *(source_id, file, record.oai_identifier or None),
                    parent,
                ),
            )
            id = id or cursor.lastrowid
            assert id is not None
            if is_restated:
                self._hold(id, record)
                if not parent:
                    self._changeset.tallies.count_record(dataset, record, +1)
            self._note(id, dataset, record.findings)
        assert id is not None
        self._before.setdefault(id, old)
        self._now[id] = new
        (self._part_ids.add if parent else self._part_ids.discard)(id)
        return id, bool(row)

    def _refuses_as_before(self, id: int, record: Record) -> bool:
        """A value that was refused or repaired is in the file, though in no statement."""
        rows = self._db.execute("SELECT value FROM findings WHERE record = ?", (id,))
        return {value for (value,) in rows} <= {finding.value for finding in record.findings}

    def find(
        self,
        dataset: str | None = None,
        *,
        subject: Term | None = None,
        oai_identifier: str | None = None,
    ) -> list[int]:
        """The ids of the live records, parts aside, that match all that is given."""
        given = {"dataset": dataset, "subject": subject, "oai_identifier": oai_identifier}
        # The plus keeps SQLite off the dataset index where a narrower one applies.
        plus = "+" if subject or oai_identifier else ""
        where = "".join(
            f" AND {plus if name == 'dataset' else ''}{name} = :{name}"
            for name, value in given.items()
            if value is not None
        )
        query = f"SELECT id FROM records WHERE NOT deleted AND parent IS NULL{where}"
        return [id for (id,) in self._db.execute(query, given)]

    def parent_of(self, subject: Term) -> Term | None:
        """The record that an object came inside of."""
        row = self._db.execute(
            """SELECT p.subject FROM records r JOIN records p ON p.id = r.parent
               WHERE r.subject = ? AND NOT r.deleted""",
            (subject,),
        ).fetchone()
        return row[0] if row else None

    def remove(self, id: int) -> None:
        row = self._db.execute(
            "SELECT digest, delivery_digest, change, parent FROM records WHERE id = ?", (id,)
        ).fetchone()
        old = _State(*row[:3])
        if row[3]:
            self._part_ids.add(id)
        elif not self._rebuilding:
            sources.note_removal(self._db, id)
        for part in self._parts(id):
            self.remove(part)
        self._release(id, statements=True)
        self._now[id] = _State(None, None, self._change_for(id, old, None))
        self._before.setdefault(id, old)
        self._db.execute(
            """UPDATE records SET deleted = 1, digest = ?, delivery_digest = ?, change = ?,
               context_digest = NULL, source = NULL WHERE id = ?""",
            (*self._now[id], id),
        )

    def remove_others(self, dataset: str) -> None:
        """Remove the dataset's records that this write has not put."""
        for id in self.find(dataset):
            if id not in self._now:
                self.remove(id)

    def commit(self, *, force: bool = False) -> Tally:
        """Make the write visible. One that changed nothing leaves no trace, unless forced."""
        self._recent.clear()
        counted = self._now.keys() - self._part_ids
        pairs = [(self._before[id].digest, self._now[id].digest) for id in counted]
        tally = Tally(
            added=sum(1 for old, new in pairs if new and not old),
            changed=sum(1 for old, new in pairs if new and old and new != old),
            unchanged=sum(1 for old, new in pairs if new and new == old),
            removed=sum(1 for old, new in pairs if old and not new),
        )
        same = all(self._before[id][:2] == now[:2] for id, now in self._now.items())
        is_current = updating.ontology_is_current(self._db) and derived_tables.are_current(self._db)
        if force or not same or not is_current:
            if self._is_first:
                made_with.record(self._db, self._settings.profile_dirs if self._settings else ())
            self._forget_the_unpublished()
            self.long_chains = apply_changeset(self._db, self.data, self._changeset)
            self._db.commit()
        updating.after_commit(self._db, self.data, self._settings)
        return tally

    def commit_rebuild(self, settings: Settings) -> None:
        """Make the derived tables and the store that the settings name anew, and commit."""
        made_with.record(self._db, settings.profile_dirs)
        self.long_chains = derived_tables.remake(self._db)
        updating.refill(self._db, self.data, settings)
        # Last of all, so that a harvest during a long rebuild is not stamped later than it.
        changes.renew_after(self._db, self._changeset.change - 1)
        self._db.commit()
        updating.after_commit(self._db, self.data, settings)

    def commit_erasure(self) -> None:
        """Make anew the derived tables and the embedded store, which keep traces, and commit."""
        is_current = derived_tables.are_current(self._db)
        if not is_current:
            updating.forget_filmography(self._db)
        derived_tables.remake(self._db)
        (updating.shed_traces if is_current else updating.renew)(self._db, self.data)
        self._db.commit()

    def preview(self) -> Ledger:
        """End the write with no triple store and no commit, and read what it has come to."""
        apply_changeset(self._db, None, self._changeset)
        return self.ledger()

    def _forget_the_unpublished(self) -> None:
        """A record that came and went within this write is no deletion to tell harvesters of."""
        ids = [id for id, now in self._now.items() if not (now.digest or self._before[id].change)]
        self._db.executemany(
            """DELETE FROM records WHERE id = ?1
               AND NOT EXISTS (SELECT 1 FROM records WHERE parent = ?1)""",
            [(id,) for id in sorted(ids, key=lambda id: id not in self._part_ids)],
        )

    def _parts(self, id: int) -> list[int]:
        rows = self._db.execute("SELECT id FROM records WHERE parent = ? AND NOT deleted", (id,))
        return [part for (part,) in rows]

    def _change_for(self, id: int | None, old: _State, digest: bytes | None) -> int:
        """A record that ends a write as it began keeps its datestamp."""
        first = self._before.get(id, old) if id else old
        return first.change if digest == first.digest and first.change else self._changeset.change

    def _source_id(self, source: Source) -> int:
        if source.sha256 not in self._sources:
            self._sources[source.sha256] = sources.store(self._db, source)
        return self._sources[source.sha256]

    def _hold(self, id: int, record: Record) -> None:
        db, hub = self._db, record.hub_graph()
        recent = self._recent.setdefault(record.profile, {})
        if len(recent) > _REMEMBERED:
            recent.clear()
        held = []
        for key in record.descriptions:
            if (description := recent.get(key)) is None:
                kind = kind_of(hub[key[0]])
                description = self._describe(record.profile, kind, *key)
                if kind not in _UNSHARED:
                    recent[key] = description
            held.append((id, description))
        ledger.insert(db, "holdings", held)
        back_links = [(o, id, s, p) for o, s, p in back_links_in(hub, record.subject)]
        if back_links:
            db.executemany("INSERT OR IGNORE INTO back_links VALUES (?, ?, ?, ?)", back_links)
            self._changeset.linked.update(link[0] for link in back_links)
        if (
            undescribed(hub)
            or only_named(hub, record.subject, record.profile)
            or credits_elsewhere(db, hub)
        ):
            self._changeset.dependent.add(id)

    def _describe(self, profile: str, kind: str, subject: Term, own: str, lifted: str) -> int:
        key = (subject, digest_of(profile, own, lifted))
        cursor = self._db.execute(
            "INSERT OR IGNORE INTO descriptions VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            (*key, kind, profile, own, lifted),
        )
        if cursor.rowcount and cursor.lastrowid:
            return cursor.lastrowid
        query = "SELECT id FROM descriptions WHERE subject = ? AND digest = ?"
        id: int = self._db.execute(query, key).fetchone()[0]
        if self._rebuilding:
            self._db.execute(
                "UPDATE descriptions SET kind = ?1 WHERE id = ?2 AND kind <> ?1", (kind, id)
            )
        return id

    def _note(self, id: int, dataset: str, findings: list[Finding]) -> None:
        if findings:
            rows = [
                (id, n, self._rule(f.rule), *finding_columns(f)) for n, f in enumerate(findings)
            ]
            self._db.executemany("INSERT INTO findings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
            self._changeset.tallies.count_findings(
                dataset, [(self._rule(f.rule), f.severity, f.repaired) for f in findings], +1
            )

    def _rule(self, rule: Rule) -> int:
        if rule not in self._rules:
            self._rules[rule] = self._db.execute(
                """INSERT INTO rules VALUES (NULL, ?, ?, ?, ?, ?)
                   ON CONFLICT DO UPDATE SET name = name RETURNING id""",
                rule,
            ).fetchone()[0]
        return self._rules[rule]

    def _release(self, id: int, *, statements: bool) -> None:
        db, changeset = self._db, self._changeset
        source, dataset, is_counted, *head = db.execute(
            """SELECT source, dataset, parent IS NULL AND NOT deleted, subject, kind, profile
               FROM records WHERE id = ?""",
            (id,),
        ).fetchone()
        if source:
            changeset.sources.add(source)
        findings = db.execute(
            "DELETE FROM findings WHERE record = ? RETURNING rule, severity, repaired", (id,)
        )
        changeset.tallies.count_findings(dataset, findings.fetchall(), -1)
        if statements:
            if is_counted:
                changeset.tallies.count_record(dataset, read_record(db, id, *head), -1)
            held = db.execute("DELETE FROM holdings WHERE record = ? RETURNING description", (id,))
            changeset.released.update(description for (description,) in held)
            links = db.execute("DELETE FROM back_links WHERE record = ? RETURNING object", (id,))
            changeset.linked.update(object for (object,) in links)
            changeset.dependent.add(id)


@contextmanager
def writing(
    data: Path,
    base_iri: str | None,
    waiting: Callable[[], None] | None = None,
    settings: Settings | None = None,
    *,
    rebuilding: bool = False,
) -> Iterator[Writer]:
    """Take the data directory's lock and open a write. With a `base_iri`, make what is missing."""
    with transaction(data, base_iri, waiting) as db:
        yield Writer(db, data, settings, rebuilding)
