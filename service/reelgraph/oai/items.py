"""The ledger's records as OAI-PMH items: one for each IRI, whichever datasets have it."""

from collections.abc import Generator
from contextlib import closing
from functools import partial
from typing import NamedTuple

from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.upkeep.history import Position
from reelgraph.model.terms import Term
from reelgraph.oai.formats import MetadataFormat
from reelgraph.oai.metadata import Metadata, metadata_of
from reelgraph.pool.jobs import Pool
from reelgraph.pool.spreading import shared
from reelgraph.settings import Settings
from reelgraph.views.pieces import for_harvest


class Item(NamedTuple):
    subject: Term
    datestamp: str
    sets: list[str]
    # The row that gives the datestamp.
    position: Position
    # The row that gives the metadata. None for a deleted item.
    record: int | None

    @property
    def identifier(self) -> str:
        return self.subject[1:-1]


class Items:
    """The items of one format."""

    def __init__(
        self, ledger: Ledger, format: MetadataFormat, settings: Settings, helpers: Pool
    ) -> None:
        self.ledger = ledger
        self.format = format
        self.settings = settings
        self.helpers = helpers
        self._history = ledger.history.timeline(format.kinds, format.profile.token)

    def find(self, subject: Term, within: str = "") -> Item | None:
        """Within a set that it has left, an item is deleted: nothing else tells its harvester."""
        rows = self._history.of(subject)
        datasets = sorted(row.dataset for row in rows)
        if not rows:
            return None
        position, datestamp = (rows[0].change, rows[0].id), rows[0].datestamp
        live = {row.dataset: row.id for row in rows if not row.is_removed}
        if not live:
            return Item(subject, datestamp, datasets, position, None)
        if within and within not in live:
            return Item(subject, datestamp, [within], position, None)
        return Item(subject, datestamp, sorted(live), position, next(iter(live.values())))

    def after(
        self, position: Position, last_change: int, within: str, *, whole: bool
    ) -> Generator[tuple[Position, Item], None, None]:
        """The items beyond a position, each with its own."""
        with closing(self._history.after(position, last_change, within, whole=whole)) as rows:
            for reached, subject in rows:
                if item := self.find(subject, within):
                    yield reached, item

    def metadata(self, items: list[Item]) -> list[Metadata]:
        """A deleted item has neither XML nor reasons."""
        entries = [self.ledger.entry(item.record) for item in items if item.record]
        pieces = [for_harvest(self.ledger, self.format.profile, entry) for entry in entries]
        work = partial(metadata_of, self.settings, self.format.prefix)
        made = iter(shared(self.helpers, work, pieces))
        return [next(made) if item.record else Metadata("", []) for item in items]
