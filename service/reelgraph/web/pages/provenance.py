"""The data behind a page: its records, what validation found in them, and every statement."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.cards import Properties
from reelgraph.catalogue.reader import Entry, Resource
from reelgraph.model.decisions import DECISION
from reelgraph.model.terms import Term
from reelgraph.translation import _
from reelgraph.web import links
from reelgraph.web.pages.display import Fact, Shown, display
from reelgraph.web.pages.facts import all_facts
from reelgraph.web.site import site, snapshot

_SOURCES, _FINDINGS, _OTHER_IRIS = 5, 50, 50


class Origin(NamedTuple):
    entry: Entry
    # None for the record of the very IRI that was asked for.
    record: Shown | None
    profile: str
    source_url: str


@dataclass
class Provenance:
    iri: str
    # The node's other IRIs. Each has documents and statements of its own.
    other_iris: list[Shown]
    origins: list[Origin]
    has_more_origins: bool
    # As in a report's JSON, with the file.
    findings: list[dict[str, Any]]
    more_findings: int
    statements: list[Fact]


def provenance_of(resource: Resource, node: Node | None, own: Properties) -> Provenance:
    now, entry, subject = snapshot(), resource.entry, resource.subject
    others = [o for o in node.iris if o != subject] if node else []
    whole = now.entry(entry.parent) if entry and entry.parent else entry
    entries = [whole] if whole else []
    for each in others if resource.kind == "object" and whole else [subject, *others]:
        if len(entries) <= _SOURCES:
            entries += [e for e in now.holders(each, _SOURCES + 1) if e not in entries]
    files = {
        finding: each.file
        for each in reversed(entries[:_SOURCES])
        for finding in now.findings(each)
        if each == whole or finding.focus == subject or finding.focus in others
    }
    findings = sorted(files, key=lambda f: (f.repaired, f.severity[0] != "v"))
    display().fetch(each.subject for each in entries)
    return Provenance(
        iri=subject[1:-1],
        other_iris=[Shown(o[1:-1], url=links.document_url(o[1:-1])) for o in others[:_OTHER_IRIS]],
        origins=[_origin(each, subject) for each in entries[:_SOURCES]],
        has_more_origins=len(entries) > _SOURCES,
        findings=[f.as_json(display().t.tag) | {"file": files[f]} for f in findings[:_FINDINGS]],
        more_findings=max(0, len(findings) - _FINDINGS),
        statements=all_facts(own),
    )


def _origin(entry: Entry, subject: Term) -> Origin:
    show, profiles = display(), site().profiles
    record = show.as_stated(entry.subject) if entry.subject != subject else None
    if record and entry.kind == DECISION:
        record = replace(record, text=_("Reviewed match"))
    token = entry.profile
    title = show.t.text(profiles[token].title) if token in profiles else token
    return Origin(entry, record, title, links.source_url(entry))
