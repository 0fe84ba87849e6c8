"""Things that are needed again at the end of a long run, kept on disk meanwhile."""

import pickle
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from typing import TypeVar

from reelgraph.model.terms import Term

Value = TypeVar("Value")


class Spool(Mapping[Term, Value]):
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(1 << 24)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets: dict[Term, int] = {}

    def __setitem__(self, key: Term, value: Value) -> None:
        self._offsets[key] = self._file.seek(0, 2)
        pickle.dump(value, self._file)

    def __getitem__(self, key: Term) -> Value:
        self._file.seek(self._offsets[key])
        value: Value = pickle.load(self._file)
        return value

    def __contains__(self, key: object) -> bool:
        return key in self._offsets

    def __iter__(self) -> Iterator[Term]:
        return iter(self._offsets)

    def __len__(self) -> int:
        return len(self._offsets)
