"""Each dataset's quality summary, as one web server process holds it."""

import logging
import threading
from contextlib import closing

from reelgraph.catalogue.reader import Ledger
from reelgraph.errors import ReelgraphError
from reelgraph.pool.jobs import Limits, Pool
from reelgraph.rating import summaries
from reelgraph.rating.deliveries import SAMPLE, rate_ledger, rate_sample
from reelgraph.rating.summaries import Summary
from reelgraph.settings import Settings
from reelgraph.views.text_language import text_languages_of

# A dataset of up to this many records is rated while its first visitor waits.
_AT_ONCE = 200
_TIMEOUT = 600


class DatasetRatings:
    def __init__(self, settings: Settings) -> None:
        # A wrong language then stops the server's start, and not a visitor's page.
        text_languages_of(settings)
        # Read now, which spares the first visitor the wait.
        summaries.rules_digest(settings.profile_dirs)
        self._settings = settings
        # By dataset: the basis, and the summary that was made on it.
        self._known: dict[str, tuple[str, Summary]] = {}
        self._sampling = threading.Lock()

    def summary(self, ledger: Ledger, dataset: str, records: int) -> Summary | None:
        """Of the dataset as it is now. None while it is being rated, and empty if that failed."""
        settings = self._settings
        basis = summaries.basis(settings, ledger, dataset)
        if kept := summaries.kept(settings, dataset, basis):
            return kept
        made_on, known = self._known.get(dataset, ("", {}))
        if made_on == basis:
            return known
        if records <= _AT_ONCE:
            made = rate_ledger(settings, ledger, dataset, most=SAMPLE).summary()
            self._known[dataset] = basis, made
            return made
        if self._sampling.acquire(blocking=False):
            threading.Thread(target=self._sample, args=(dataset, basis), daemon=True).start()
        return None

    def _sample(self, dataset: str, basis: str) -> None:
        """In a process of its own, so that it does not slow the pages down."""
        limits = Limits(_TIMEOUT, self._settings.upload_memory_mb, processes=1, queue=0)
        try:
            with closing(Pool("rating", limits)) as pool:
                # If a load comes in between, the basis is out of date and this is never shown.
                self._known[dataset] = basis, pool.run(rate_sample, self._settings, dataset)
        except ReelgraphError as error:
            logging.getLogger("reelgraph").warning("Dataset %s was not rated: %s", dataset, error)
            self._known[dataset] = basis, {}
        finally:
            self._sampling.release()
