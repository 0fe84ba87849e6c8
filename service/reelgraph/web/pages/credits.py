"""Cast and crew, by role."""

from typing import NamedTuple

from reelgraph.catalogue.index.cards import Properties
from reelgraph.model.roles import role_of, roles_named
from reelgraph.model.vocabulary import short_name
from reelgraph.web.pages.display import Fact
from reelgraph.web.pages.facts import ROLES, facts, terms_named

GENERAL = terms_named("dc:creator dc:contributor")
_CAST = {short_name(p) for p in ROLES if (role := role_of(p)) and role.cast}


class Credits(NamedTuple):
    cast: list[Fact]
    # The roles in the table's order, then those that only the record names, then no role.
    crew: list[Fact]


def credits_of(said: Properties, wordings: dict[str, str], *, by_name: bool) -> Credits:
    """`wordings` are a record's own words for agents' roles, by their IRIs."""
    worded: dict[str, Fact] = {}
    general = []
    for fact in facts(said, GENERAL, by_name=by_name):
        for value in fact.values:
            if wording := wordings.get(value.iri):
                # A catalogue loaded before the table had this role has it only as a wording.
                role = next(iter(roles_named(wording)), None)
                label = wording[:1].upper() + wording[1:]
                name = short_name(role.property) if role and role.cast else fact.name
                worded.setdefault(label, Fact(label, name, [])).values.append(value)
        rest = [value for value in fact.values if not wordings.get(value.iri)]
        general += [fact._replace(values=rest)] if rest or fact.pager else []
    found = [*facts(said, ROLES, by_name=by_name), *worded.values(), *general]
    return Credits([f for f in found if f.name in _CAST], [f for f in found if f.name not in _CAST])
