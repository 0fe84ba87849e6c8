"""The role table, as the mappings ask for it."""

from collections.abc import Callable

from pyoxigraph import Literal, NamedNode

from reelgraph.formats import registry
from reelgraph.mapping.values import Value
from reelgraph.model import terms
from reelgraph.model.roles import Role, role_of, roles_named
from reelgraph.model.terms import Term

_ROLE_IN: dict[str, Callable[[Role], Term | None]] = {
    "dc": lambda role: role.general,
    "object": lambda role: role.property,
    "schema": lambda role: role.schema,
    "work": lambda role: role.on_work,
    **{target: choose for own in registry.values() for target, choose in own.roles.items()},
}


def role(wording: Value, number: Value | None = None) -> NamedNode | None:
    index = 0 if number is None else int(number.value) - 1
    named = roles_named(wording.value)
    return NamedNode(named[index].property[1:-1]) if 0 <= index < len(named) else None


def role_in(predicate: Value, target: Value) -> Value | None:
    found, choose = role_of(str(predicate)), _ROLE_IN.get(target.value)
    chosen = choose(found) if found and choose else None
    if not chosen:
        return None
    return Literal(terms.text(chosen)) if terms.is_literal(chosen) else NamedNode(chosen[1:-1])
