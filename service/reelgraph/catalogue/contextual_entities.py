"""What other records add to a record's views.

A record's own word stands: its views never take another record's description of something that
it describes itself. They do take the works, agents, places and concepts that it only points to,
the fpr links that other records make to its object, and the credits that people's records give
them on its films. Where a relation only names an agent, the rest comes from its own record.
"""

import sqlite3
from collections.abc import Callable
from typing import NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.formats.registry import profiles_that_only_name
from reelgraph.model.fanning_out import FANNING_OUT, MOST_COPIED
from reelgraph.model.roles import role_of
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGENT, FPR, TYPE, term

_CONTEXTUAL = "('work', 'agent', 'place', 'concept', 'timespan', 'event')"
# Links that name something outside the record on purpose.
_OUTWARD = frozenset(
    term(name)
    for name in (
        "rdf:type owl:sameAs edm:rights edm:provider edm:dataProvider dcterms:identifier "
        "dcterms:conformsTo skos:exactMatch skos:closeMatch skos:broader skos:narrower "
        "skos:related skos:inScheme dcterms:hasPart dcterms:isPartOf"
    ).split()
)
_CREDITS = (term("dc:creator"), term("dc:contributor"))
_LABEL = term("rdfs:label")
_NAMING = frozenset([TYPE, term("skos:prefLabel"), term("skos:altLabel")])
_IS_WORK = (TYPE, term("rdac:C10001"))
# From an object to its work, to the work's director, to the director's birthplace.
_STEPS = 3


class ContextualEntities(NamedTuple):
    graph: Graph
    # Every subject that was looked for, found or not.
    mentions: set[Term]


def undescribed(graph: Graph) -> set[Term]:
    """What the graph points to and does not describe. A person's credits describe no film."""
    described = {s for s, pairs in graph.items() if not _only_credits(pairs)}
    return {
        o
        for pairs in graph.values()
        for p, o in pairs
        if o[0] == "<" and o not in described and p not in _OUTWARD and not p.startswith(FPR)
    }


def only_named(hub: Graph, subject: Term, profile: str) -> set[Term]:
    """The agents that a record's relations lead to, where its syntax has only their names."""
    if profile not in profiles_that_only_name():
        return set()
    return {s for s, pairs in hub.items() if s != subject and (TYPE, AGENT) in pairs}


def back_links_in(hub: Graph, subject: Term) -> list[tuple[Term, Term, Term]]:
    """The rows of `back_links` that a record makes: what it links to, from where, and how."""
    links = []
    for s, pairs in hub.items():
        links += [(o, s, p) for p, o in pairs if p.startswith(FPR) and o != subject and o[0] == "<"]
        if s != subject and _only_credits(pairs):
            links += [(s, o, p) for p, o in pairs if o == subject and p != _LABEL]
    return links


def credits_elsewhere(db: sqlite3.Connection, graph: Graph) -> Graph:
    """The credits of the graph's films that it lacks, from the records of those credited."""
    found: Graph = {}
    for work, pairs in graph.items():
        if _IS_WORK in pairs and (links := _links_to(db, work)):
            stated = set(pairs)
            credits = [(p, s) for s, p in links if not p.startswith(FPR) and (p, s) not in stated]
            if credits:
                found[work] = credits
    return found


def contextual_entities_of(
    db: sqlite3.Connection,
    subject: Term,
    hub: Graph,
    profile: str = "",
    describe: Callable[[sqlite3.Connection, Term], list[tuple[Term, Term]]] | None = None,
) -> ContextualEntities:
    """`describe` is `description_of` with a cache, from a caller that asks for many records."""
    describe = describe or description_of
    added = credits_elsewhere(db, hub)
    wanted = undescribed(hub) | (undescribed(added) - hub.keys())
    for entity, relation in _links_to(db, subject):
        if not relation.startswith(FPR):
            continue
        if (relation, subject) not in hub.get(entity, ()):
            added.setdefault(entity, []).append((relation, subject))
        if entity not in hub:
            wanted.add(entity)
    mentions: set[Term] = set()
    for _ in range(_STEPS):
        mentions |= wanted
        found = {s: pairs for s in sorted(wanted) if (pairs := describe(db, s))}
        for entity, pairs in found.items():
            if sum(p in FANNING_OUT for p, _ in pairs) > MOST_COPIED:
                found[entity] = [(p, o) for p, o in pairs if p not in FANNING_OUT or o in hub]
        for work, credits in credits_elsewhere(db, found).items():
            found[work] = found[work] + credits
        for entity, pairs in found.items():
            added.setdefault(entity, []).extend(pairs)
        wanted = undescribed(found) - mentions - hub.keys()
    named = only_named(hub, subject, profile)
    for agent in sorted(named):
        if facts := _facts(db, agent, profile):
            added.setdefault(agent, []).extend(facts)
    return ContextualEntities(added, mentions | named)


def _only_credits(pairs: list[tuple[Term, Term]]) -> bool:
    """As a person's record has them for a film, perhaps with a label."""
    if not all(p == _LABEL or p in _CREDITS or role_of(p) for p, _ in pairs):
        return False
    return any(p != _LABEL for p, _ in pairs)


def _links_to(db: sqlite3.Connection, target: Term) -> list[tuple[Term, Term]]:
    query = "SELECT DISTINCT subject, relation FROM back_links WHERE object = ? ORDER BY 1, 2"
    return db.execute(query, (target,)).fetchall()


def _facts(db: sqlite3.Connection, agent: Term, profile: str) -> list[tuple[Term, Term]]:
    """What its own record says of an agent in the hub, apart from its names and its works."""
    row = db.execute(
        """SELECT d.lifted FROM records r JOIN holdings h ON h.record = r.id
           JOIN descriptions d ON d.id = h.description AND d.subject = r.subject
           WHERE r.subject = ? AND r.profile = ? ORDER BY length(d.lifted) DESC, 1 LIMIT 1""",
        (agent, profile),
    ).fetchone()
    pairs = ledger.unpack(row[0]) if row else []
    return [(p, o) for p, o in pairs if p not in _NAMING and not p.startswith(FPR)]


def description_of(db: sqlite3.Connection, subject: Term) -> list[tuple[Term, Term]]:
    """One record's description, so that cardinalities hold: the entity's own, else the fullest."""
    rows = db.execute(
        f"""SELECT d.own || d.lifted FROM records r
            JOIN holdings h ON h.record = r.id
            JOIN descriptions d ON d.id = h.description AND d.subject = r.subject
            WHERE r.subject = ? AND d.kind IN {_CONTEXTUAL}""",
        (subject,),
    ).fetchall()
    rows = (
        rows
        or db.execute(
            f"SELECT own || lifted FROM descriptions WHERE subject = ? AND kind IN {_CONTEXTUAL}",
            (subject,),
        ).fetchall()
    )
    candidates = (
        [(p, o) for p, o in ledger.unpack(packed) if not p.startswith(FPR)] for (packed,) in rows
    )
    return max(candidates, key=lambda pairs: (len(pairs), pairs), default=[])
