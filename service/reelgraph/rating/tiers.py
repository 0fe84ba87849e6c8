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
from reelgraph.views.amendments import amendments_of
from reelgraph.views.rendering import render_many
from reelgraph.views.text_language import TextLanguages, untagged_texts
from reelgraph.views.view import Piece

EDM = "edm"
_PROXY_FOR, _IS_EUROPEANAS = terms_in("ore:proxyFor edm:europeanaProxy")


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


def rate(
    settings: Settings, token: str, pieces: Sequence[Piece], is_thorough: bool = True
) -> list[Rating]:
    """Of objects. Unless thorough, they have no `effects` and no `reasons`."""
    profile, given = registry(settings.profile_dirs)[token], amendments_of(settings)
    renderings = render_many(profile, pieces, given, is_checked=is_thorough)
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
        and not given.languages.of(pieces[n].record)
        and untagged_texts(pieces[n].record.hub_graph())
    ]
    stated = given._replace(languages=TextLanguages(SOME_LANGUAGE, {}))
    again = render_many(profile, [pieces[n] for n in wanting], stated, is_checked=False)
    for n, rendering in zip(wanting, again, strict=True):
        record, rating = pieces[n].record, ratings[n]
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
