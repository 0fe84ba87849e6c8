"""Which datasets have a node, and under which IRI of their own."""

import json
import sqlite3

from reelgraph.catalogue.filmography.joining import precedence
from reelgraph.catalogue.filmography.minted import minted, minted_kind
from reelgraph.model import terms
from reelgraph.model.terms import Term

# By a node's IRI, and then by a dataset's name.
Sources = dict[Term, dict[str, Term]]

_DATASETS = "CROSS JOIN holdings h ON h.description = d.id CROSS JOIN records r ON r.id = h.record"
_DESCRIBED = f"""
    SELECT DISTINCT m.node, r.dataset, m.subject, d.kind FROM members m
    CROSS JOIN nodes n ON n.subject = m.node AND n.is_object = 0
    CROSS JOIN descriptions d ON d.subject = m.subject {_DATASETS}
    WHERE n.kind IN (SELECT value FROM json_each(?)) AND m.role != 'copy' AND d.kind != 'other'"""
_WORDED = f"""
    SELECT DISTINCT n.subject, r.dataset, c.target, c.claim FROM claims c
    CROSS JOIN nodes n ON n.is_object = 0
        AND n.subject = coalesce((SELECT node FROM members WHERE subject = c.target), c.target)
    CROSS JOIN descriptions d ON d.subject IN (
        SELECT c.node UNION ALL SELECT subject FROM members WHERE node = c.node AND node != subject)
    {_DATASETS}
    WHERE c.claim LIKE '"%' AND n.kind IN (SELECT value FROM json_each(?))
    AND n.kind IN ('place', 'term') AND instr(d.own || d.lifted, c.claim) ORDER BY 3"""


def sources_of(db: sqlite3.Connection, base_iri: str, kinds: tuple[str, ...]) -> Sources:
    """A place or a term that came as text has the IRI that stands for the text."""
    found: Sources = {}
    rows = db.execute(_DESCRIBED, (json.dumps(kinds),))
    for node, dataset, own, _ in sorted(rows, key=lambda r: (r[3] != "work", precedence(r[2]))):
        found.setdefault(node, {}).setdefault(dataset, own)
    if "place" in kinds or "term" in kinds:
        for node, dataset, own, wording in db.execute(_WORDED, (json.dumps(kinds),)):
            is_place = minted_kind(base_iri, own) == "place"
            # Two sources of one film may word a place alike, and each has its own.
            if not is_place or own == minted(base_iri, "place", terms.text(wording), dataset):
                found.setdefault(node, {}).setdefault(dataset, own)
    return found
