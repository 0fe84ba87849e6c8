"""What of a repaired record its profile's shapes are to judge."""

from reelgraph.ingest.mending.structure import AGGREGATES, PROXY, PROXY_FOR
from reelgraph.model.records import Finding
from reelgraph.model.terms import Graph, values
from reelgraph.model.vocabulary import AGGREGATION, TYPE, term

_ANNOTATION = "<http://www.w3.org/ns/dqv#QualityAnnotation>"
_HAS_ANNOTATION = "<http://www.w3.org/ns/dqv#hasQualityAnnotation>"
_ORGANIZATION = (TYPE, term("foaf:Organization"))


def judged_part(graph: Graph, findings: list[Finding]) -> Graph:
    """Some repairs keep what the profile forbids, for queries and other profiles.

    Their finding has reported it, and the shapes must not call it invalid besides.
    """
    rules = {finding.rule.name for finding in findings}
    if "organization-class" in rules:
        graph = {s: [x for x in pairs if x != _ORGANIZATION] for s, pairs in graph.items()}
    return _without_enrichments(graph) if rules & {"proxy", "enrichment"} else graph


def _without_enrichments(graph: Graph) -> Graph:
    """Without what Europeana and aggregators added to the provider's record."""
    return {
        subject: [(p, o) for p, o in pairs if p != _HAS_ANNOTATION]
        for subject, pairs in graph.items()
        if not (
            (TYPE, _ANNOTATION) in pairs
            or ((TYPE, PROXY) in pairs and values(graph, subject, PROXY_FOR))
            or ((TYPE, AGGREGATION) not in pairs and values(graph, subject, AGGREGATES))
        )
    }
