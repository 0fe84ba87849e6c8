"""Rating records by their EDM view."""

from collections.abc import Sequence
from typing import NamedTuple

from reelgraph.model import terms
from reelgraph.model.records import Finding, Record
from reelgraph.model.terms import Graph, Statement, Term, values
from reelgraph.model.vocabulary import TYPE
from reelgraph.profiles.registry import registry
from reelgraph.rating.changes import (
    SOME_LANGUAGE,
    STATE_LANGUAGE,
    Effects,
    effects_of,
    look_ups,
)
from reelgraph.rating.content import ContentTier, content_tier
from reelgraph.rating.metadata import Evidence, Tiers, evidence_of, tiers_of
from reelgraph.rating.patterns import Problem, problems_of, titles_of
from reelgraph.rating.rules import terms_in
from reelgraph.settings import Settings
from reelgraph.views.rendering import defaults_of, render_many
from reelgraph.views.replacements import replacements_of
from reelgraph.views.text_language import TextLanguages, text_languages_of, untagged_texts

EDM = "edm"
_PROXY_FOR, _IS_EUROPEANAS = terms_in("ore:proxyFor edm:europeanaProxy")

Pieces = Sequence[tuple[Record, Graph]]


class Rating(NamedTuple):
    evidence: Evidence
    effects: Effects
    # The links that Europeana's look-ups could gain by, and the tier that they could lead to.
    links: list[str]
    reachable: int
    content: ContentTier
    problems: list[Problem]
    titles: tuple[str, ...]
    # Why an export would leave the record out.
    reasons: list[Finding]

    @property
    def tiers(self) -> Tiers:
        return tiers_of(self.evidence)


def rate(settings: Settings, token: str, pieces: Pieces, is_thorough: bool = True) -> list[Rating]:
    """Objects, each with its context. Unless thorough, they have no `effects` and no `reasons`."""
    profile, languages = registry(settings.profile_dirs)[token], text_languages_of(settings)
    given = (defaults_of(settings), replacements_of(settings))
    renderings = render_many(profile, pieces, *given, languages, is_checked=is_thorough)
    ratings = [
        _rating(record, rendering.statements, rendering.reasons, is_thorough)
        for (record, _), rendering in zip(pieces, renderings, strict=True)
    ]
    # The setting works on the record, before its view. So the view is made again with it.
    wanting = [
        n
        for n, rating in enumerate(ratings)
        if is_thorough
        and rating.evidence.tagged != rating.evidence.used
        and not languages.of(pieces[n][0])
        and untagged_texts(pieces[n][0].hub_graph())
    ]
    stated = TextLanguages(SOME_LANGUAGE, {})
    again = render_many(profile, [pieces[n] for n in wanting], *given, stated, is_checked=False)
    for n, rendering in zip(wanting, again, strict=True):
        record, rating = pieces[n][0], ratings[n]
        after = evidence_of(_as_metis_reads(record, rendering.statements), record.subject)
        if after != rating.evidence:
            ratings[n] = rating._replace(effects=((STATE_LANGUAGE, after), *rating.effects))
    return ratings


def _rating(
    record: Record, view: list[Statement], reasons: list[Finding], is_thorough: bool
) -> Rating:
    graph, subject = _as_metis_reads(record, view), record.subject
    evidence = evidence_of(graph, subject)
    return Rating(
        evidence,
        effects_of(graph, subject, evidence) if is_thorough else (),
        *look_ups(graph, subject, evidence, record.base_iri),
        content_tier(graph, subject, record.hub_graph()),
        problems_of(graph, subject),
        titles_of(graph, subject),
        reasons,
    )


def _as_metis_reads(record: Record, view: list[Statement]) -> Graph:
    """In Europeana's own form an aggregator's proxy counts too, although no view has it."""
    graph, own = terms.graph_of(view), record.graph
    for proxy, pairs in own.items():
        if (_PROXY_FOR, record.subject) in pairs and not _is_europeanas(own, proxy):
            added = [(p, o) for p, o in pairs if p not in (TYPE, _PROXY_FOR)]
            graph.setdefault(record.subject, []).extend(added)
            graph |= {o: own[o] for _, o in added if o in own and o not in graph}
    return graph


def _is_europeanas(graph: Graph, proxy: Term) -> bool:
    return "true" in map(terms.text, values(graph, proxy, _IS_EUROPEANAS))
