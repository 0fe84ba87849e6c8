"""Values that the operator wants written in place of others, such as retired rights URIs."""

from dataclasses import replace
from typing import NamedTuple

from reelgraph.model import iris, terms
from reelgraph.model.records import Record
from reelgraph.model.rights import canonical_rights
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, TYPE, term
from reelgraph.settings import Settings

# The new text for each old one.
Replacements = dict[str, str]

_RIGHTS = term("edm:rights")


class Replaced(NamedTuple):
    subject: Term
    predicate: Term
    before: Term
    after: Term


def replacements_of(settings: Settings) -> Replacements:
    """A record's rights URIs were respelled on reading, so the operator's are too."""
    return {canonical_rights(old): canonical_rights(new) for old, new in settings.replacements}


def with_replacements(
    record: Record, context: Graph, replacements: Replacements
) -> tuple[Record, Graph, list[Replaced]]:
    used: list[Replaced] = []
    if not replacements:
        return record, context, used
    graph, lifted, context = (
        _replaced(given, replacements, used) for given in (record.graph, record.lifted, context)
    )
    return replace(record, graph=graph, lifted=lifted) if used else record, context, used


def _replaced(graph: Graph, replacements: Replacements, used: list[Replaced]) -> Graph:
    changed = dict(graph)
    for subject, pairs in graph.items():
        found = [
            Replaced(subject, p, o, _new_value(p, o, new))
            for p, o in pairs
            if (new := replacements.get(terms.text(o))) and p not in (TYPE, AGGREGATED_CHO)
        ]
        if found:
            used += found
            after = {(one.predicate, one.before): one.after for one in found}
            changed[subject] = list(dict.fromkeys((p, after.get((p, o), o)) for p, o in pairs))
    return changed


def _new_value(predicate: Term, old: Term, new: str) -> Term:
    """A link stays a link, and a text keeps its language."""
    if terms.is_literal(old) and predicate != _RIGHTS:
        return terms.literal(new, terms.language(old))
    return terms.iri(new) if iris.is_absolute(new) and iris.is_valid(new) else terms.literal(new)
