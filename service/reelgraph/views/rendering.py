"""One record as a delivery in a profile, or the reasons why it cannot be one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from reelgraph.model import iris, terms
from reelgraph.model.records import VIOLATION, WARNING, Finding, Record
from reelgraph.model.repairs import fault
from reelgraph.model.rights import canonical_rights
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import AGGREGATION, TYPE, term
from reelgraph.profiles.record_views import record_views
from reelgraph.profiles.registry import Profile
from reelgraph.profiles.validation import check_many
from reelgraph.settings import Settings
from reelgraph.views.replacements import Replaced, Replacements, with_replacements
from reelgraph.views.text_language import NO_LANGUAGES, TextLanguages, with_language

Defaults = dict[Term, Term]


@dataclass
class Rendering:
    statements: list[Statement] = field(default_factory=list)
    # Why the record cannot conform. With any of these, it is left out.
    reasons: list[Finding] = field(default_factory=list)
    # What the target's rules advise against in a record that is written all the same.
    warnings: list[Finding] = field(default_factory=list)
    # The statements that configured defaults added.
    filled: list[Statement] = field(default_factory=list)
    replaced: list[Replaced] = field(default_factory=list)
    # The written texts that got the configured language.
    tagged: list[Statement] = field(default_factory=list)


def defaults_of(settings: Settings) -> Defaults:
    given = {
        "edm:provider": settings.default_provider,
        "edm:dataProvider": settings.default_data_provider,
        "edm:rights": canonical_rights(settings.default_rights),
    }
    return {
        term(name): terms.iri(value) if iris.is_web_address(value) else terms.literal(value.strip())
        for name, value in given.items()
        if value.strip()
    }


def delivers(profile: Profile, kind: str) -> bool:
    """Whether the profile has records of this kind."""
    return kind in profile.entry["views"].get("delivers", profile.kinds)


def render(profile: Profile, record: Record, context: Graph, defaults: Defaults) -> Rendering:
    return render_many(profile, [(record, context)], defaults)[0]


def render_many(
    profile: Profile,
    records: Sequence[tuple[Record, Graph]],
    defaults: Defaults,
    replacements: Replacements | None = None,
    languages: TextLanguages = NO_LANGUAGES,
    *,
    is_checked: bool = True,
) -> list[Rendering]:
    """Each record with its context."""
    amended = [with_replacements(*piece, replacements or {}) for piece in records]
    tagged = [with_language(record, languages.of(record)) for record, _, _ in amended]
    records = [(record, piece[1]) for (record, _), piece in zip(tagged, amended, strict=True)]
    renderings = [Rendering(filled=gaps(r, defaults), replaced=used) for r, _, used in amended]
    wanted = [n for n, (record, _) in enumerate(records) if delivers(profile, record.kind)]
    inputs = [(with_statements(records[n][0], renderings[n].filled), records[n][1]) for n in wanted]
    views = record_views(profile, inputs)
    checked: list[list[Finding]] = [[] for _ in views]
    if is_checked:
        checked = check_many(profile, [terms.graph_of(view) for view in views])
    for n, view, findings in zip(wanted, views, checked, strict=True):
        renderings[n].statements = view
        if texts := tagged[n][1]:
            written = {o for _, _, o in view}
            renderings[n].tagged = [text for text in texts if text[2] in written]
        renderings[n].reasons = [f for f in findings if f.severity == VIOLATION]
        renderings[n].warnings = [f for f in findings if f.severity == WARNING]
    for (record, _), rendering in zip(records, renderings, strict=True):
        if not rendering.statements:
            kind = "" if delivers(profile, record.kind) else terms.literal(record.kind)
            reason = fault("no-such-record", record.subject, "", kind)
            rendering.reasons = [reason, *record.violations]
    return renderings


def gaps(record: Record, defaults: Defaults) -> list[Statement]:
    """A default fills a gap. It never replaces a value, not even a wrong one."""
    if not defaults:
        return []
    return [
        (subject, predicate, value)
        for subject, pairs in record.hub_graph().items()
        if (TYPE, AGGREGATION) in pairs
        for predicate, value in defaults.items()
        if all(p != predicate for p, _ in pairs)
    ]


def with_statements(record: Record, statements: list[Statement]) -> Record:
    if not statements:
        return record
    return replace(record, graph=terms.graph_of(terms.statements_of(record.graph) + statements))
