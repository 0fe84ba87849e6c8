"""FID DK's ranges and roles, as the mappings ask for them."""

from reelgraph.formats.dates import read_date
from reelgraph.formats.fiddk.dates import NOTATION, as_range, certain_range
from reelgraph.formats.interface import Values
from reelgraph.model.roles import Role
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import PREFIXES

_RDA = "<" + PREFIXES["rdau"]


def _range(wording: str) -> str | None:
    dating = read_date(wording)
    return as_range(dating) if dating else None


def _certain_range(wording: str) -> str | None:
    dating = read_date(wording)
    return certain_range(dating) if dating else None


def _range_as_edtf(text: str) -> str | None:
    """Only for a range, so that any other wording can stay as it is."""
    dating = read_date(text) if "_" in text else None
    return dating.edtf() if dating else None


def _role(role: Role) -> Term | None:
    return role.property if role.property.startswith(_RDA) else None


VALUES = Values(
    functions={"fiddkRange": _range, "certainRange": _certain_range, "rangeAsEdtf": _range_as_edtf},
    roles={"fiddk": _role},
    dates=[NOTATION],
)
