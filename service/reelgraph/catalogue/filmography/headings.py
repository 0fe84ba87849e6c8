"""An agent's name as a catalogue files it, such as `Lang, Fritz, 1890-1976`."""

import re
from typing import NamedTuple

from reelgraph.model.names import in_direct_order
from reelgraph.spreadsheets.notes import Life, life_in
from reelgraph.spreadsheets.people import is_body

_DATED = re.compile(r"(.+?)(?:,? \(([^()]+)\)|, ([^,()]+?))\.?")
# As in "Houghton, Mifflin and Company", whose comma follows no surname.
_ENUMERATION = re.compile(r" (?:and|und|et) ")
_SURNAME = re.compile(r"(?:(?:v[ao]n|de[lnr]?|d[aiu]|l[ae]) )*\S+,", re.IGNORECASE)


class AgentHeading(NamedTuple):
    # In its natural order, and without the dates.
    name: str
    life: Life | None = None
    is_inverted: bool = False


def read_heading(text: str, *, is_person: bool = True) -> AgentHeading:
    """Unless it `is_person`, several words before the comma may be a body, and its town follow."""
    if "," not in text and "(" not in text:
        return AgentHeading(text)
    dated = _DATED.fullmatch(text)
    life = life_in(dated[2] or dated[3]) if dated else None
    name = dated[1] if dated and life else text
    # A body's years may be those of a session or of a series of its papers.
    if _ENUMERATION.search(name) or is_body(name):
        return AgentHeading(text)
    natural = in_direct_order(name) if is_person or _SURNAME.match(name) else name
    return AgentHeading(natural, life, natural != name)
