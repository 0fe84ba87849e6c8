"""EFG's wordings, as the mappings and the loss report ask for them."""

import re
from collections.abc import Iterable

from reelgraph.formats.efg.wordings import meaning_of, wording_of
from reelgraph.formats.interface import Values
from reelgraph.model.terms import literal


def _relation_meanings(wording: str) -> Iterable[str]:
    return filter(None, (meaning_of(table, wording) for table in ("film", "whole", "role")))


VALUES = Values(
    functions={"efgMeaning": meaning_of, "efgWording": wording_of},
    roles={"efg": lambda role: literal(role.name)},
    rights=lambda wording: meaning_of("rights", wording),
    relation_paths=re.compile(r"/rel[A-Z]\w+/type$|/avCreationRel$"),
    relation_meanings=_relation_meanings,
)
