"""How a record of data format 1 was read, which that format did not keep.

`--encoding` left a finding. `--profile` shows where a record's profile is not the one that the
release of that format detected, so its signs are kept in `ontology/format-1-signs.toml`.
"""

import tomllib
from functools import cache

from reelgraph import assets
from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.sources import Delivered, ReadingOptions
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.vocabulary import TYPE, kind_of


@cache
def _signs() -> list[tuple[str, tuple[str, ...], tuple[str, ...]]]:
    table = tomllib.loads((assets.ONTOLOGY / "format-1-signs.toml").read_text("utf-8"))
    return [(token, tuple(row["terms"]), tuple(row["subjects"])) for token, row in table.items()]


def with_options(ledger: Ledger, records: list[Delivered]) -> list[Delivered]:
    """The records, with options for those that have none."""
    unknown = [record for record in records if record.options is None and record.sha256]
    # One record of a load shows the option for all of them.
    named = {
        (record.change, record.dataset, record.profile)
        for record in unknown
        if _detected(ledger.record(ledger.entry(record.id))) != record.profile
    }

    def options_of(record: Delivered) -> ReadingOptions:
        is_named = (record.change, record.dataset, record.profile) in named
        return ReadingOptions(record.profile if is_named else None, encoding_of(ledger, record))

    return [record._replace(options=record.options or options_of(record)) for record in records]


def _detected(record: Record) -> str:
    used = {o if p == TYPE else p for pairs in record.graph.values() for p, o in pairs}
    for token, telling, subjects in _signs():
        if record.subject.startswith(subjects) or any(term.startswith(telling) for term in used):
            return token
    kind = kind_of(record.graph.get(record.subject, []))
    return "edm" if kind in ("object", "aggregation", "other") else "dff-edm"


def encoding_of(ledger: Ledger, record: Delivered) -> str | None:
    findings = ledger.findings(ledger.entry(record.id))
    names = (terms.text(f.after) for f in findings if f.rule.name == "encoding")
    return next((name for name in names if name != "UTF-8"), None)
