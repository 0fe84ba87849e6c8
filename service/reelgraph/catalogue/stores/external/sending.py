"""Draining the outbox (https://www.w3.org/TR/sparql11-update/).

A batch replaces all that the store says of its subjects by what the ledger says now, and leaves
the outbox only afterwards. So it can be repeated, whatever became of an earlier try.
"""

import logging
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress

from reelgraph.catalogue import ledger
from reelgraph.catalogue.filmography.differences import stored_lines
from reelgraph.catalogue.stores.external import outbox
from reelgraph.catalogue.stores.external.client import StoreClient
from reelgraph.catalogue.stores.external.errors import RefusedError
from reelgraph.catalogue.stores.external.outbox import Refusal, by_subject
from reelgraph.catalogue.stores.external.state import (
    BLANK_NODES,
    REBUILD,
    StoreState,
    check_claim,
    graph_in_words,
    mark,
    marked_writes,
    request,
    save_state,
)
from reelgraph.errors import StoreError
from reelgraph.settings import Settings


def drain(db: sqlite3.Connection, settings: Settings, state: StoreState) -> None:
    """For the holder of the write lock, outside a transaction."""
    try:
        with closing(StoreClient(settings)) as client:
            refusals = _Sender(db, client, state).send()
    except _OutOfStepError:
        raise
    except (StoreError, sqlite3.Error) as error:
        db.rollback()
        pending = outbox.backlog(db)["pending"]
        raise StoreError(
            f"{str(error).rstrip('.')}. The ledger has every change. Subjects that the store has "
            f"yet to get: {pending:,}. The next write, such as this command again, sends them."
        ) from None
    if refusals:
        raise StoreError(f"The write is complete, except for {_summary(refusals)}")


def catch_up(db: sqlite3.Connection, settings: Settings, state: StoreState) -> None:
    """Complete an earlier write. A failure is for the `drain` of the present one to report."""
    with suppress(StoreError), closing(StoreClient(settings)) as client:
        if refusals := _Sender(db, client, state).send():
            logging.getLogger("reelgraph").warning(
                "An earlier write is now complete, except for %s", _summary(refusals)
            )


def _summary(refusals: list[Refusal]) -> str:
    statement, cause = refusals[0]
    return (
        f"statements that the external store refused: {len(refusals):,}. They stay in the ledger "
        f"and in documents, and /sparql lacks them. The first is {statement.strip()[:500]} "
        f"The store says: {cause}"
    )


class _Sender:
    def __init__(self, db: sqlite3.Connection, client: StoreClient, state: StoreState) -> None:
        self.db = db
        self.client = client
        self.state = state
        self.ontology = by_subject(ledger.meta(db, "ontology"))

    def send(self) -> list[Refusal]:
        db, client = self.db, self.client
        writes = self._check_store()
        if self.state.phase == "filled" and not outbox.pending(db, 1):
            return []
        self._mark_anew(writes)
        if self.state.phase == "clearing":
            graph = client.settings.store_graph
            client.update(f"CLEAR SILENT GRAPH <{graph}>" if graph else "CLEAR DEFAULT")
            self.state = save_state(db, self.state._replace(phase="filling"))
        # First, because it scans the whole graph.
        if outbox.is_pending(db, BLANK_NODES):
            statements = "".join(self.ontology.get(BLANK_NODES, []))
            client.update(request("replace-blank-nodes.ru", client, statements=statements))
            outbox.tick_off(db, [BLANK_NODES], [])
        refusals = []
        while batch := self._next_batch():
            refused = self._replace(batch)
            outbox.tick_off(db, list(batch), refused)
            refusals += refused
        save_state(db, self.state._replace(phase="filled"))
        return refusals

    def _check_store(self) -> list[str]:
        """The outbox completes only the store that got all the writes before it, and no others."""
        if self.state.phase == "clearing":
            check_claim(self.client, self.state.catalogue)
            return []
        marked = marked_writes(self.client, self.state.catalogue)
        if writes := [write for write in marked if write in self.state.writes]:
            return writes
        raise _OutOfStepError(
            f"{graph_in_words(self.client)} is not as this catalogue left it: it was emptied "
            "or exchanged, or one of the two comes from a backup. The ledger has every change, "
            f"and {REBUILD}"
        )

    def _mark_anew(self, writes: list[str]) -> None:
        write = secrets.token_hex(8)
        save_state(self.db, self.state._replace(writes=[*writes, write]))
        mark(self.client, self.state.catalogue, write)
        self.state = save_state(self.db, self.state._replace(writes=[write]))

    def _next_batch(self) -> dict[str, list[str]]:
        room = self.client.settings.store_batch
        batch: dict[str, list[str]] = {}
        for subject in outbox.pending(self.db, room):
            lines = stored_lines(self.db, subject)
            lines.update(self.ontology.get(subject, ()))
            room -= len(lines) + 1
            if room < 0 and batch:
                break
            batch[subject] = sorted(lines)
        return batch

    def _replace(self, batch: dict[str, list[str]]) -> list[Refusal]:
        client, size = self.client, self.client.settings.store_batch
        delete = request("delete-subjects.ru", client, subjects=" ".join(batch))
        lines = [line for lines in batch.values() for line in lines]
        parts = [lines[start : start + size] for start in range(0, len(lines), size)]
        try:
            # One request, which most engines run as one transaction.
            client.update(" ;\n".join([delete, *map(self._insertion, parts[:1])]))
            parts = parts[1:]
        except RefusedError:
            client.update(delete)
        return [refusal for part in parts for refusal in self._insert(part)]

    def _insert(self, lines: list[str]) -> Iterator[Refusal]:
        """Put in all that the store will take, so that one bad literal holds up nothing else."""
        try:
            self.client.update(self._insertion(lines))
        except RefusedError:
            if len(lines) > 1:
                for part in _split(lines):
                    yield from self._insert(part)
                return
            # The statement is to blame only if the store takes another, and then fails it again.
            mark(self.client, self.state.catalogue, self.state.writes[0])
            try:
                self.client.update(self._insertion(lines))
            except RefusedError as error:
                yield lines[0], error.cause

    def _insertion(self, lines: list[str]) -> str:
        return request("insert-statements.ru", self.client, statements="".join(lines))


class _OutOfStepError(StoreError):
    """Sending again will not help."""


def _split(lines: list[str]) -> tuple[list[str], list[str]]:
    """Typed literals apart from the rest, since engines mostly refuse those; else in halves."""
    typed = [line for line in lines if '"^^<' in line]
    if 0 < len(typed) < len(lines):
        return [line for line in lines if '"^^<' not in line], typed
    return lines[: len(lines) // 2], lines[len(lines) // 2 :]
