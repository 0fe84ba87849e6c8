"""Telling a record's profile, where nobody has named it."""

from collections.abc import Callable
from functools import lru_cache

from reelgraph.model import terms
from reelgraph.model.records import VIOLATION
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import TYPE, kind_of
from reelgraph.profiles.registry import HUB, Profile, Registry
from reelgraph.profiles.validation import check


def detect(
    profiles: Registry, subject: Term, graph: Graph, mended: Callable[[Profile], Graph]
) -> Profile:
    """`mended` gives the record as a profile's own repairs would leave it."""
    told, hinted = _signs(profiles, _terms_of(graph))
    by_subject = [p for p in profiles.readable() if subject.startswith(p.telling_subjects)]
    candidates = sorted({*told[:1], *hinted, *by_subject}, key=lambda p: (-p.priority, p.token))
    if told:
        # A profile may share the terms of one with a lower priority, such as RDA's.
        candidates = candidates[: candidates.index(told[0]) + 1]
    else:
        is_delivery = kind_of(graph.get(subject, [])) in ("object", "aggregation", "other")
        candidates = list(dict.fromkeys([*candidates, profiles["edm" if is_delivery else HUB]]))
    if len(candidates) == 1:
        return candidates[0]
    violations = {}
    for profile in candidates:
        findings = check(profile, terms.as_ntriples(mended(profile)))
        violations[profile] = sum(finding.severity == VIOLATION for finding in findings)
        if not violations[profile]:
            break
    return min(violations, key=violations.__getitem__)


def told_by_terms(profiles: Registry, graph: Graph) -> Profile | None:
    """The profile whose own terms the statements use, if any."""
    return next(iter(_signs(profiles, _terms_of(graph))[0]), None)


def _terms_of(graph: Graph) -> frozenset[Term]:
    return frozenset([o if p == TYPE else p for pairs in graph.values() for p, o in pairs])


@lru_cache(maxsize=1024)
def _signs(profiles: Registry, used: frozenset[Term]) -> tuple[list[Profile], list[Profile]]:
    """The profiles whose own terms are used, by priority, and those that are only hinted at."""
    ranked = sorted(profiles.readable(), key=lambda profile: -profile.priority)
    return (
        [p for p in ranked if any(term.startswith(p.telling_terms) for term in used)],
        [p for p in ranked if any(term.startswith(p.hinting_terms) for term in used)],
    )
