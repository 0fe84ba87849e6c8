"""Objects that come inside another record, as the items of a film's manifestations do.

The other profiles want a record for each object, so each is cut out as a part: a record that has
lifted statements only, and that comes and goes with its parent.
"""

from reelgraph.formats.document import Document
from reelgraph.ingest.splitting import Draft, split
from reelgraph.model.records import Record, Source
from reelgraph.model.terms import by_predicate
from reelgraph.model.vocabulary import PROVIDED_CHO, TYPE


def parts_of(record: Record) -> list[Record]:
    is_object = (TYPE, PROVIDED_CHO)
    objects = {s for s, pairs in record.lifted.items() if is_object in pairs} - {record.subject}
    if not objects:
        return []
    source = record.source or Source.from_bytes("", b"")
    drafts = split(Document(source, "turtle", dict(record.lifted)))
    return [
        Record(
            draft.subject,
            "object",
            record.profile,
            graph={},
            lifted={s: by_predicate(pairs) for s, pairs in sorted(draft.graph.items())},
            source=record.source,
            base_iri=record.base_iri,
        )
        for draft in drafts
        if isinstance(draft, Draft) and draft.subject in objects
    ]
