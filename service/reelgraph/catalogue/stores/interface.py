"""What a reader can ask of the triple store, whether it is embedded or external."""

from pathlib import Path
from typing import Any, Protocol

from reelgraph.model.terms import Term


class TripleStore(Protocol):
    @property
    def directory(self) -> Path | None:
        """Where another process can open or copy it, for as long as this object lives.

        `None` for a store that has no files here, and is reached by the settings.
        """

    def check(self) -> None:
        """Raise a `ReelgraphError` unless it can answer for this catalogue."""

    def is_mentioned(self, subject: Term) -> bool:
        """Whether any statement has this IRI, in any position."""

    def backlog(self) -> dict[str, int]:
        """What the ledger has and it lacks: `pending` subjects and `refused` statements.

        Empty for a store that cannot fall behind.
        """

    def health(self) -> dict[str, Any]:
        """What `/health` says of it."""

    def status(self) -> dict[str, Any]:
        """What `reelgraph status` says of it."""
