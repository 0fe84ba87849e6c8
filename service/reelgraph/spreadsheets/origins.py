"""The fields of a list that a record's statements come from."""

from functools import cache

from reelgraph.model.roles import role_of
from reelgraph.model.terms import Term
from reelgraph.spreadsheets.words import fields, object_types

_PLACES = {"work": ("film", "either"), "object": ("object", "either")}


@cache
def fields_behind(kind: str, predicate: Term) -> str:
    """Of a statement about a work, object or aggregation. Empty where no cell says it."""
    if role := role_of(predicate):
        return role.key
    if predicate in {found.relation for found in object_types().values()}:
        return "type"
    near = [f for f in fields().values() if f.of in _PLACES.get(kind, (kind,))]
    first = [f.name for f in near if f.property == predicate]
    return ", ".join(first or [f.name for f in near if f.further == predicate])
