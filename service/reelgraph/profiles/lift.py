"""Records into the hub. Many at once cost less than each alone."""

from collections.abc import Sequence

from reelgraph.mapping.construct import STEP, construct_many
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.profiles.registry import Profile


def lift(profile: Profile, records: Sequence[Record]) -> None:
    """Give each record what its profile adds for the hub."""
    if not profile.lift:
        return
    inputs = [(record, lift_input(profile, record)) for record in records]
    inputs = [(record, ntriples) for record, ntriples in inputs if ntriples]
    results = construct_many(profile.lift, [(text, record.subject) for record, text in inputs])
    for (record, _), lifted in zip(inputs, results, strict=True):
        own = set(terms.statements_of(record.graph))
        record.lifted = terms.graph_of(s for s in lifted if s not in own)


def lift_input(profile: Profile, record: Record) -> str:
    graph, read = record.graph, profile.lift_reads
    if read:
        graph = {s: [(p, o) for p, o in pairs if p.startswith(read)] for s, pairs in graph.items()}
    ntriples = terms.as_ntriples(graph)
    if ntriples and record.base_iri:
        ntriples += f"{record.subject} {STEP}base> <{record.base_iri}> .\n"
    return ntriples
