"""Reading an external store beside one snapshot of the ledger.

The store has no snapshots, and may be behind. "Nothing there" is believed only of a store that is
known to be complete.
"""

import sqlite3
from collections.abc import Callable
from typing import Any

from reelgraph.catalogue.stores.external import outbox
from reelgraph.catalogue.stores.external.client import StoreClient
from reelgraph.catalogue.stores.external.state import (
    REBUILD,
    StoreState,
    graph_in_words,
    marked_writes,
)
from reelgraph.errors import StoreError
from reelgraph.model.terms import Term

_BEHIND = "A write is sending to it, or was interrupted and is completed by the next."


class ExternalStore:
    """A `TripleStore`."""

    directory = None

    def __init__(
        self, db: sqlite3.Connection, state: StoreState, client: Callable[[], StoreClient]
    ) -> None:
        self._db = db
        self._state = state
        # Called only on need: much is read from the ledger alone, and needs no settings.
        self._client = client

    def check(self) -> None:
        client = self._client()
        is_ours = marked_writes(client, self._state.catalogue)
        if self._state.phase != "filled":
            raise StoreError(f"The external store is not filled yet. {_BEHIND}")
        if not is_ours:
            raise StoreError(f"{graph_in_words(client)} does not hold this catalogue. {REBUILD}")

    def is_mentioned(self, subject: Term) -> bool:
        patterns = (f"{subject} ?p ?o", f"?s ?p {subject}", f"?s {subject} ?o")
        if self._client().select("ASK { {" + "} UNION {".join(patterns) + "} }").rows:
            return True
        self.check()
        if outbox.pending(self._db, 1):
            raise StoreError(f"The external store is behind the ledger. {_BEHIND}")
        return False

    def backlog(self) -> dict[str, int]:
        return outbox.backlog(self._db)

    def health(self) -> dict[str, Any]:
        return {"store": "external", **self.backlog()}

    def status(self) -> dict[str, Any]:
        problem = None
        try:
            self.check()
        except StoreError as error:
            problem = str(error)
        return {"kind": "external", **self.backlog(), "problem": problem}
