"""Reading a date in any wording, the formats' own notations included."""

from functools import lru_cache

from reelgraph.formats import registry
from reelgraph.model.dates import Dating, read_wording


@lru_cache(maxsize=8192)
def read_date(wording: str) -> Dating | None:
    """None if the wording is no date, or could be more than one."""
    return read_wording(wording, (found for values in registry.values() for found in values.dates))
