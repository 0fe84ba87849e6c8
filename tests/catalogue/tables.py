"""A ledger's tables in a form in which two catalogues can be compared."""

import sqlite3
from contextlib import closing

from reelgraph.catalogue import ledger


def rows(data, query):
    with closing(sqlite3.connect(data / ledger.LEDGER_FILE)) as db:
        return sorted(db.execute(query), key=repr)


def derived_tables(data):
    """Without ids, which depend on the order of the loads."""
    return [
        rows(data, query)
        for query in (
            """SELECT dataset, topic, iif(topic = 'finding', '', name), records, occurrences
               FROM tallies""",
            "SELECT subject, kind, labels, dates, byline, rank, position FROM cards",
            """SELECT c.subject, sort, year, facets, keys,
                      film, agent, other, credits, words
               FROM entries e JOIN cards c USING (id)""",
            "SELECT key, subject FROM entry_keys LEFT JOIN cards ON id = entry",
            *(f"SELECT * FROM {table}" for table in ("members", "ties", "claims", "nodes")),
            "SELECT subject FROM card_words('plakat OR film') w JOIN cards c ON c.id = w.rowid",
            "SELECT name, value, count FROM facets",
            """SELECT target, property, length, l.position, subject
               FROM lists JOIN listed l ON list = lists.id JOIN cards ON cards.id = card""",
        )
    ]


def live_records(data):
    return [
        rows(data, query)
        for query in (
            """SELECT subject, dataset, kind, profile, digest, context_digest, file, oai_identifier,
                      (SELECT sha256 FROM sources WHERE id = source)
               FROM records WHERE NOT deleted""",
            "SELECT subject, digest, kind, own, lifted FROM descriptions",
            """SELECT r.subject, position, name, severity, focus, value, after, details
               FROM findings JOIN records r ON r.id = record JOIN rules ON rules.id = rule""",
            "SELECT r.subject, m.subject FROM mentions m JOIN records r ON r.id = record",
            "SELECT object, subject, relation FROM back_links",
            "SELECT value FROM meta WHERE key IN ('triples', 'base_iri')",
        )
    ]
