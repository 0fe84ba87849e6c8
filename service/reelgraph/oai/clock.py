"""The `responseDate`: a time from which a harvester can go on without missing a record.

A write stamps its records some seconds before anyone can see them. So while one is under way, the
date of a response is no later than that write's start.
"""

import fcntl
import os
from datetime import UTC, datetime
from pathlib import Path
from time import time
from typing import NamedTuple

from reelgraph.catalogue import changes
from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.transaction import LOCK_FILE


class Moment(NamedTuple):
    now: str
    # If a write is under way: a time that its start is not before.
    write_began: str | None

    def response_date(self, ledger: Ledger) -> str:
        if self.write_began is None:
            return self.now
        # A write's stamp is never before that of the last one.
        return min(self.now, max(self.write_began, ledger.changes.last().time))


def read_clock(data: Path) -> Moment:
    """Must be taken before the ledger is read."""
    now = _datestamp(time())
    try:
        with (data / LOCK_FILE).open("rb") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return Moment(now, _datestamp(os.fstat(lock.fileno()).st_mtime))
    except (FileNotFoundError, NotADirectoryError):
        pass
    except OSError:
        # There is no telling, so assume a write.
        return Moment(now, _datestamp(0))
    return Moment(now, None)


def _datestamp(seconds: float) -> str:
    return changes.as_datestamp(datetime.fromtimestamp(seconds, UTC))
