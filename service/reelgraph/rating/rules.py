"""The properties and thresholds, from the files in `quality/`."""

import tomllib
from typing import Any

from reelgraph import assets
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term


def table(name: str) -> dict[str, Any]:
    return tomllib.loads((assets.QUALITY / f"{name}.toml").read_text("utf-8-sig"))


def terms_in(names: str) -> tuple[Term, ...]:
    return tuple(map(term, names.split()))
