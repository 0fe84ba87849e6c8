"""The metadata tier and its three parts."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from reelgraph.model import terms
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import PREFIXES, TYPE, term
from reelgraph.rating.rules import table, terms_in

_RULES = table("metadata")
TIERS: tuple[str, ...] = tuple(_RULES["tiers"])
LANGUAGE_PROPERTIES = terms_in(_RULES["language"]["properties"])
PREF_LABEL = term("skos:prefLabel")
_CLASSES = {term(name): rules for name, rules in _RULES["classes"].items()}
COMPLETE = {cls: list(map(terms_in, rules["complete"])) for cls, rules in _CLASSES.items()}

_COUNTED = frozenset(LANGUAGE_PROPERTIES)
_LABELLED = frozenset(terms_in(_RULES["language"]["classes"]))
_GROUP = {p: cls for cls, rules in _CLASSES.items() for p in terms_in(rules["any_value"])}
_LINKED = {(p, cls) for cls, rules in _CLASSES.items() for p in terms_in(rules["link"])}
_LINKING = (
    *(f"<{PREFIXES[prefix]}" for prefix in _RULES["contextual"]["namespaces"].split()),
    *terms_in(_RULES["contextual"]["properties"]),
)


class Evidence(NamedTuple):
    """All that the tier depends on. A further statement can only add to each set."""

    # Of the properties that count for language.
    used: frozenset[Term]
    tagged: frozenset[Term]
    # The enabling properties, and their groups.
    elements: frozenset[Term]
    groups: frozenset[Term]
    # The classes that have a complete entity.
    classes: frozenset[Term]

    def joined(self, others: Iterable["Evidence"]) -> "Evidence":
        return Evidence(*(frozenset().union(*sets) for sets in zip(self, *others, strict=True)))


class Tiers(NamedTuple):
    """Each as its place in `TIERS`."""

    language: int
    enabling: int
    contextual: int

    @property
    def overall(self) -> int:
        return min(self)


def evidence_of(graph: Graph, subject: Term) -> Evidence:
    used, tagged, elements, groups, classes = (set[Term]() for _ in Evidence._fields)
    for p, o in graph.get(subject, ()):
        if is_blank(o):
            continue
        linked = classes_of(graph, o)
        if p in _COUNTED:
            used.add(p)
            if terms.language(o) or (not _LABELLED.isdisjoint(linked) and _has_language(graph[o])):
                tagged.add(p)
        if found := [_GROUP[p]] if p in _GROUP else [c for c in linked if (p, c) in _LINKED]:
            elements.add(p)
            groups.update(found)
        if p.startswith(_LINKING):
            classes.update(cls for cls in linked if _is_complete(graph[o], cls))
    return Evidence(*map(frozenset, (used, tagged, elements, groups, classes)))


def tiers_of(evidence: Evidence) -> Tiers:
    return _tiers(*map(len, evidence))


def shortfall(evidence: Evidence, tier: int) -> float:
    """Roughly, how many properties, groups and classes are missing for a tier above the lowest."""
    return sum(_missing(tier, *map(len, evidence)))


def classes_of(graph: Graph, value: Term) -> list[Term]:
    """Those that make it an entity."""
    return [o for p, o in graph.get(value, ()) if p == TYPE and o in COMPLETE]


def is_blank(value: Term) -> bool:
    return not terms.text(value).strip()


@lru_cache(maxsize=4096)
def _tiers(*counts: int) -> Tiers:
    missing = [(tier, _missing(tier, *counts)) for tier in range(1, len(TIERS))]
    return Tiers(*(max((t for t, m in missing if not m[part]), default=0) for part in range(3)))


def _missing(
    tier: int, used: int, tagged: int, elements: int, groups: int, classes: int
) -> tuple[float, int, int]:
    language, enabling, contextual = (
        _RULES[part]["at_least"][TIERS[tier]] for part in Tiers._fields
    )
    return (
        0 if used and tagged / used >= language else language * (used or 1) - tagged,
        max(enabling["properties"] - elements, 0) + max(enabling["groups"] - groups, 0),
        max(contextual - classes, 0),
    )


def _has_language(pairs: list[tuple[Term, Term]]) -> bool:
    return any(p == PREF_LABEL and terms.language(o) and not is_blank(o) for p, o in pairs)


def _is_complete(pairs: list[tuple[Term, Term]], cls: Term) -> bool:
    present = {p for p, o in pairs if not is_blank(o)}
    return all(not present.isdisjoint(choice) for choice in COMPLETE[cls])
