"""Keeping an export's records until it can be told what became of them."""

import pickle
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from reelgraph.exports.loss.audit import Audit, Waiting, loss_of, subjects_in
from reelgraph.exports.loss.table import Loss
from reelgraph.model.records import Record
from reelgraph.model.terms import Statement, Term
from reelgraph.pool.spool import Spool
from reelgraph.pool.spreading import in_batches, spread
from reelgraph.profiles.registry import Profile, Registry

# The views of a record and its parts, each after the subject of the file that it went into.
Views = list[tuple[Term, list[Statement]]]

_BATCH_BYTES = 1 << 21


class LossAccount:
    """Where a profile writes entities apart, the records wait until all files are known."""

    def __init__(self, profiles: Registry, target: Profile, loss: Loss) -> None:
        self._profiles = profiles
        self._target = target
        self._loss = loss
        self._audit = Audit(profiles, target, loss)
        # Pickled, as they are handed to other processes.
        self._files: Spool[bytes] = Spool()
        self._waiting: Spool[tuple[bytes, set[Term]]] = Spool()

    def add_record(self, record: Record, views: Views) -> None:
        if views and self._target.apart:
            subjects = subjects_in(record) | {holder for holder, _ in views}
            self._waiting[record.subject] = (pickle.dumps((record, views)), subjects)
        else:
            self._audit.add(record, [view for _, view in views], {})

    def add_file(self, subject: Term, statements: list[Statement]) -> None:
        if self._target.apart:
            self._files[subject] = pickle.dumps(statements)

    def close(self, processes: int) -> None:
        work = partial(loss_of, self._profiles, self._target.token)
        with closing(spread("loss report", work, self._batches(), processes)) as done:
            for _, loss in done:
                self._loss.extend(loss)

    def _batches(self) -> Iterator[Waiting]:
        for batch in in_batches(self._waiting.values(), lambda each: len(each[0]), _BATCH_BYTES):
            named = {subject for _, subjects in batch for subject in subjects}
            files = {subject: self._files[subject] for subject in named if subject in self._files}
            yield Waiting([record for record, _ in batch], files)
