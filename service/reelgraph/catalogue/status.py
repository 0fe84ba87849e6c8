"""What a catalogue holds, in figures."""

from collections.abc import Iterator
from typing import Any

from reelgraph.catalogue import ledger
from reelgraph.catalogue.descriptions import lines_by_subject
from reelgraph.catalogue.made_with import is_rebuild_due
from reelgraph.catalogue.reader import Ledger, Snapshot


def status_of(snapshot: Snapshot, profile_dirs: tuple[str, ...]) -> dict[str, Any]:
    db = snapshot.db

    def grouped(query: str) -> dict[str, int]:
        return dict(db.execute(query).fetchall())

    datasets = snapshot.datasets()
    return {
        "format": ledger.format_of(db),
        "rebuild_due": is_rebuild_due(db, profile_dirs),
        "base_iri": snapshot.base_iri,
        "generation": snapshot.generation,
        "records": sum(dataset["records"] for dataset in datasets),
        "triples": snapshot.triples + len(set(ledger.meta(db, "ontology").split("\n")[:-1])),
        "store": snapshot.store.status(),
        "datasets": datasets,
        "profiles": grouped(
            """SELECT profile, count(*) FROM records
               WHERE NOT deleted AND parent IS NULL AND profile <> '' GROUP BY 1"""
        ),
        "resources": grouped(
            """SELECT kind, count(DISTINCT subject) FROM descriptions
               WHERE profile <> '' GROUP BY 1"""
        ),
        "findings": grouped(
            "SELECT iif(repaired, 'repaired', severity), count(*) FROM findings GROUP BY 1"
        ),
    }


def changed_at(now: Ledger, dataset: str) -> str:
    query = (
        "SELECT time FROM changes WHERE id = (SELECT max(change) FROM records WHERE dataset = ?)"
    )
    time: str = now.db.execute(query, (dataset,)).fetchone()[0]
    return time


def state_of_dataset(now: Ledger, dataset: str) -> str:
    """Differs once one of its records has changed, or what other records add to their views."""
    query = "SELECT max(change) FROM records WHERE dataset = ?"
    (change,) = now.db.execute(query, (dataset,)).fetchone()
    identity = ledger.meta(now.db, "identity")
    return f"{identity} {now.base_iri} {change} {now.changes.time_of(change)}"


def dump(now: Ledger, dataset: str) -> Iterator[str]:
    """A dataset's statements as N-Triples, lifted ones included, each once."""
    return map("".join, lines_by_subject(now.db, dataset))
