"""A node: what the catalogue knows of one film, person, country, term or object."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

from reelgraph.model.terms import Term

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


class Holding(NamedTuple):
    """An object of a film, and who holds it."""

    # An fpr property, or dcterms:references for an object that only names the film.
    relation: Term
    object: Term
    archives: list[Term]


class Account(NamedTuple):
    """What one source says of a film, so that a page can show each side of a disagreement."""

    subject: Term
    datasets: list[str]
    # Those that hold the objects which came with it.
    archives: list[Term]
    name: str
    year: int | None
    # As it is worded.
    dates: str
    countries: list[Term]
    directors: list[Term]


class NodeRow(NamedTuple):
    subject: Term
    kind: str
    body: str
    claims: list[tuple[Term, str]]


@dataclass
class Node:
    subject: Term
    # film, series, collection; person, organization, agent, archive; country, place, term; object
    kind: str
    name: str = ""
    # The literals to choose from by a visitor's language. None if the name is a stopgap.
    labels: list[Term] = field(default_factory=list)
    # By local name in schema.org, all that needs no rule of its own.
    values: dict[str, list[Term]] = field(default_factory=dict)
    # By key in roles.toml, or under "creator" or "contributor" for a credit without a role.
    credits: dict[str, list[Term]] = field(default_factory=dict)
    holdings: list[Holding] = field(default_factory=list)
    # A film's first and last year, or an agent's birth and death, and how a page words them.
    begin: int | None = None
    end: int | None = None
    dates: str = ""
    # Of a film or a series.
    datasets: list[str] = field(default_factory=list)
    # The IRIs that records describe it under. The node's own comes first, if they describe that.
    described: list[Term] = field(default_factory=list)
    # Of a film whose sources differ in anything, or that has several IRIs.
    accounts: list[Account] = field(default_factory=list)
    # An object's edm:type, the films that it belongs to, and the one that it is a whole copy of.
    media: str = ""
    films: list[Term] = field(default_factory=list)
    copy_of: Term = ""

    # The rest is in no statement. These find it: also its copies' titles, numbers and notes.
    identifiers: list[str] = field(default_factory=list)
    hidden_names: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    # What a film's records give in place of a country, such as "Unknown".
    no_countries: list[Term] = field(default_factory=list)
    # Each birth and death of an agent as its records word them, for the matcher.
    born: list[str] = field(default_factory=list)
    died: list[str] = field(default_factory=list)
    # Its descriptions' other links, each with its property of the hub.
    further: list[tuple[Term, Term]] = field(default_factory=list)
    # What it tells of the things that it links to: see the table `claims`.
    claims: list[tuple[Term, str]] = field(default_factory=list)

    def get(self, name: str) -> list[Term]:
        return self.values.get(name, [])

    @property
    def iris(self) -> list[Term]:
        """Its own, and those that records describe it under."""
        return list(dict.fromkeys([self.subject, *self.described]))

    @property
    def is_work(self) -> bool:
        """Whether it is a film, or a series that records describe as they do a film."""
        return self.kind == "film" or bool(self.datasets)

    @property
    def has_several_sources(self) -> bool:
        return len(self.datasets) > 1 or len(self.described) > 1

    @property
    def archives(self) -> list[Term]:
        """Those that hold any object of a film."""
        return list(dict.fromkeys(a for holding in self.holdings for a in holding.archives))

    def row(self) -> NodeRow:
        body = _encode({name: v for name, v in vars(self).items() if v or v == 0})
        return NodeRow(self.subject, self.kind, body, self.claims)

    @classmethod
    def unpacked(cls, packed: str) -> "Node":
        fields = json.loads(packed)
        for name, make in _ROWS:
            if name in fields:
                fields[name] = list(map(make, fields[name]))
        return cls(**fields)


_ROWS = (
    ("holdings", Holding._make),
    ("accounts", Account._make),
    ("further", tuple),
    ("claims", tuple),
)
