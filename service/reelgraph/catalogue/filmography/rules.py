"""`ontology/filmography.toml`, as terms."""

import tomllib

from reelgraph import assets
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import TYPE, term

_TABLE = tomllib.loads((assets.ONTOLOGY / "filmography.toml").read_text("utf-8"))


def _terms(section: dict[str, list[str]]) -> dict[str, tuple[Term, ...]]:
    return {name: tuple(map(term, properties)) for name, properties in section.items()}


# The hub's properties behind each name.
FILM, ENTITY = _terms(_TABLE["film"]), _terms(_TABLE["entity"])
AS_GIVEN = {kind: _terms(section) for kind, section in _TABLE["as_given"].items()}
ALWAYS_LENT: list[str] = _TABLE["copy"]["always"]
LENT_IF_LACKING: list[str] = _TABLE["copy"]["if_lacking"]
NO_DESCRIPTION_FROM: list[str] = _TABLE["copy"]["no_description_from"]
OBJECTS: dict[Term, str] = {term(name): schema for name, schema in _TABLE["objects"].items()}
MEDIA: dict[str, str] = _TABLE["media"]

AGENT_KINDS = ("person", "organization")
# The kind of agent that a role, a class or a property tells.
KIND_BY_ROLE = {role.key: "person" for role in all_roles() if role.cast} | {
    key: kind for kind in AGENT_KINDS for key in _TABLE[kind]["roles"]
}
KIND_BY_CLASS = {(TYPE, term(cls)): kind for kind in AGENT_KINDS for cls in _TABLE[kind]["classes"]}
KIND_BY_PROPERTY = {term(p): kind for kind in AGENT_KINDS for p in _TABLE[kind]["properties"]}

ROLE_KEYS = {p: role.key for role in all_roles() for p in (role.property, role.on_work)}
# The keys of credits without a role.
CREATOR, CONTRIBUTOR = "creator", "contributor"
CREDITS = ROLE_KEYS | {p: key for key in (CREATOR, CONTRIBUTOR) for p in FILM[key]}

AUTHORITIES = (term("owl:sameAs"), term("skos:exactMatch"))
# What a film's node stands in for, in its descriptions and in its copies.
OF_FILM = frozenset(CREDITS).union(*(ps for name, ps in FILM.items() if name != "knownGenre"))
OF_COPY = frozenset(CREDITS).union(*(FILM[name] for name in (*ALWAYS_LENT, *LENT_IF_LACKING)))
SERIES_WORDS: list[str] = _TABLE["series"]["types"]
EXCERPT_WORDS: list[str] = _TABLE["video"]["excerpts"]
