"""Holding a record against the files that were written of it."""

import pickle
from functools import lru_cache
from typing import NamedTuple

from reelgraph.exports.loss.comparison import Fate, compare
from reelgraph.exports.loss.fields import Field, as_reported, source_fields, written_fields
from reelgraph.exports.loss.meanings import look_ups
from reelgraph.exports.loss.table import Loss
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import TYPE, kind_of
from reelgraph.profiles.registry import Profile, Registry
from reelgraph.profiles.syntaxes import syntax_of

_OF_THE_OBJECT = ("object", "aggregation", "webresource")


class Waiting(NamedTuple):
    """Records with their views, and the files that they may stand in. All are pickled."""

    records: list[bytes]
    files: dict[Term, bytes]


def loss_of(profiles: Registry, token: str, waiting: Waiting) -> Loss:
    """For a profile that writes entities apart."""
    loss = Loss()
    audit = Audit(profiles, profiles[token], loss)
    file_of = lru_cache(64)(lambda subject: _File(pickle.loads(waiting.files[subject])))
    for record, views in map(pickle.loads, waiting.records):
        written = [file_of(holder).share_of(view) for holder, view in views]
        others = subjects_in(record) - {holder for holder, _ in views}
        audit.add(
            record, written, {s: waiting.files[s] for s in sorted(others) if s in waiting.files}
        )
    return loss


def subjects_in(record: Record) -> set[Term]:
    return record.graph.keys() | record.lifted.keys()


class Audit:
    def __init__(self, profiles: Registry, target: Profile, loss: Loss) -> None:
        self._profiles = profiles
        self._target = target
        self._loss = loss

    def add(
        self, record: Record, written: list[list[Statement]], others: dict[Term, bytes]
    ) -> None:
        """With nothing written, it was left out. `others` are the pickled files of its entities."""
        source = source_fields(self._profiles[record.profile], record)
        if written:
            fates = self._fates(record, source, written)
        else:
            fates = dict.fromkeys(source, Fate("left_out"))
        if others:
            fates |= self._elsewhere(record, fates, others)
        self._loss.add(as_reported(record, fates.items()))

    def _elsewhere(
        self, record: Record, fates: dict[Field, Fate], others: dict[Term, bytes]
    ) -> dict[Field, Fate]:
        """What the record says of its films and agents may stand in their files."""
        own = {s for s, pairs in record.graph.items() if kind_of(pairs) in _OF_THE_OBJECT}
        source = [field for field in fates if field.subject not in own]
        missing = [field for field in source if fates[field].outcome == "dropped"]
        if syntax_of(self._target).paths:
            missing = [field for field in missing if field.predicate != TYPE]
        # Only an entity's own values, and those of a node near it, such as its director's name.
        nodes = {field.subject for field in missing}
        for _ in range(2):
            nodes |= {field.subject for field in source if field.value in nodes}
        files = [pickle.loads(file) for subject, file in others.items() if subject in nodes]
        if not files:
            return {}
        found = self._fates(record, source, files)
        return {field: found[field] for field in missing if found[field].outcome != "dropped"}

    def _fates(
        self, record: Record, source: list[Field], views: list[list[Statement]]
    ) -> dict[Field, Fate]:
        target = self._target
        written = dict.fromkeys(f for view in views for f in written_fields(target, view))
        queries = (*self._profiles[record.profile].lift, *target.record_view, *target.entity_view)
        return compare(record, source, list(written), look_ups(queries))


class _File:
    def __init__(self, statements: list[Statement]) -> None:
        self._graph = graph = terms.graph_of(statements)
        # The links to each node, and each node's other statements.
        self._links: dict[tuple[Term, Term], list[Term]] = {}
        self._values: dict[Term, list[Statement]] = {node: [] for node in graph}
        for s, p, o in statements:
            if o in graph:
                self._links.setdefault((s, o), []).append(p)
            else:
                self._values[s].append((s, p, o))

    def share_of(self, view: list[Statement]) -> list[Statement]:
        """A view as it stands in the file, where a relation may have become a note."""
        graph, statements = terms.graph_of(view), []
        for node, pairs in graph.items():
            if node not in self._graph or self._graph[node] == pairs:
                statements += [(node, p, o) for p, o in pairs]
                continue
            statements += self._values[node]
            # With no link in the file, it is an element that another view had brought already.
            parts = [(p, o) for p, o in pairs if o in graph]
            statements += [(node, q, o) for p, o in parts for q in self._links.get((node, o), [p])]
        return statements
