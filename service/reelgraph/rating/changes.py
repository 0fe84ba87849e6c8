"""Changes that an archive could make to a record, and what Europeana's look-ups could add."""

from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.model import iris, terms
from reelgraph.model.terms import Graph, Term, values
from reelgraph.model.vocabulary import TYPE, short_name, term
from reelgraph.rating.metadata import (
    COMPLETE,
    LANGUAGE_PROPERTIES,
    PREF_LABEL,
    Evidence,
    classes_of,
    evidence_of,
    tiers_of,
)
from reelgraph.rating.rules import table, terms_in
from reelgraph.views.text_language import untagged_texts

_RULES = table("advice")
_ADD = terms_in(_RULES["add"])
_RESTATE = {term(old): term(new) for old, new in _RULES["restate"].items()}
_CLASS_UNDER = {term(p): term(cls) for p, cls in _RULES["describe"].items()}
_VOCABULARIES = {start: cls and term(cls) for start, cls in _RULES["vocabularies"].items()}
# Stands for whichever language is the true one. ISO 639 keeps it for local use.
SOME_LANGUAGE = "qaa"
_TEXT, _TAGGED_TEXT = terms.literal("text"), terms.literal("text", SOME_LANGUAGE)
_ENTITY = "_:entity"
_ACTIONS = ("state-language", "tag", "tag-names", "restate", "describe", "label", "add")


class Improvement(NamedTuple):
    action: str
    property: str = ""
    # The class to describe, or the property to restate a value under.
    target: str = ""


STATE_LANGUAGE = Improvement("state-language")
# A record's evidence after each change that makes a difference to it.
Effects = tuple[tuple[Improvement, Evidence], ...]


def rank_of(change: Improvement) -> tuple[int, int]:
    """The least work first."""
    listed = [*map(short_name, _ADD if change.action == "add" else _CLASS_UNDER), change.property]
    return _ACTIONS.index(change.action), listed.index(change.property)


def effects_of(view: Graph, subject: Term, before: Evidence) -> Effects:
    after = (
        (
            Improvement(action, short_name(p), target and short_name(target)),
            evidence_of(graph, subject),
        )
        for action, p, target, graph in _changed(view, subject, before)
    )
    return tuple((change, evidence) for change, evidence in after if evidence != before)


def look_ups(view: Graph, subject: Term, before: Evidence, base_iri: str) -> tuple[list[str], int]:
    """The links that could raise a part of the tier once they are described, and the tier then."""
    gains: dict[str, list[Evidence]] = {}
    for p, o in view.get(subject, ()):
        for cls in _classes_behind(view, p, o, base_iri):
            described = {subject: [(p, o)], o: [*_complete(cls), (PREF_LABEL, _TAGGED_TEXT)]}
            gains.setdefault(terms.text(o), []).append(evidence_of(described, subject))
    now, best = tiers_of(before), tiers_of(before.joined(e for es in gains.values() for e in es))

    def helps(after: Evidence) -> bool:
        return (
            (best.language > now.language and after.tagged != before.tagged)
            or (best.enabling > now.enabling and after[2:4] != before[2:4])
            or (best.contextual > now.contextual and after.classes != before.classes)
        )

    return [link for link, found in gains.items() if helps(before.joined(found))], best.overall


def _changed(
    view: Graph, subject: Term, before: Evidence
) -> Iterator[tuple[str, Term, Term, Graph]]:
    own = view.get(subject, [])
    used = {p for p, _ in own}

    def adding(p: Term, o: Term) -> Graph:
        return view | {subject: [*own, (p, o)]}

    wanting = before.used - before.tagged
    untagged = untagged_texts(view) if wanting else []
    texts = {p: o for s, p, o in untagged if s == subject}
    names = {s: o for s, p, o in untagged if p == PREF_LABEL}
    for p in (p for p in LANGUAGE_PROPERTIES if p in wanting):
        if p in texts:
            yield "tag", p, "", adding(p, f"{texts[p]}@{SOME_LANGUAGE}")
        elif named := next((o for o in values(view, subject, p) if o in names), None):
            name = (PREF_LABEL, f"{names[named]}@{SOME_LANGUAGE}")
            yield "tag-names", p, "", view | {named: [*view[named], name]}
        else:
            yield "label", p, "", adding(p, _TAGGED_TEXT)
    restated = {new: old for old, new in _RESTATE.items() if old in used and new not in used}
    for new, old in restated.items():
        pairs = [(new if p == old else p, o) for p, o in own]
        yield "restate", old, new, view | {subject: own + pairs}
    for p, cls in _CLASS_UNDER.items():
        if p in used and cls not in before.classes:
            yield "describe", p, cls, adding(p, _ENTITY) | {_ENTITY: _complete(cls)}
    for p in _ADD:
        if p not in used and p not in restated:
            yield "add", p, "", adding(p, _TAGGED_TEXT)


def _complete(cls: Term) -> list[tuple[Term, Term]]:
    return [(TYPE, cls), *((choice[0], _TEXT) for choice in COMPLETE[cls])]


def _classes_behind(view: Graph, p: Term, link: Term, base_iri: str) -> list[Term]:
    """What a look-up could find. An unlisted address counts where it stands for an entity."""
    address = terms.text(link)
    if p == TYPE or not terms.is_iri(link) or not iris.is_web_address(address):
        return []
    rest = address.partition("://")[2]
    listed = next((cls for start, cls in _VOCABULARIES.items() if rest.startswith(start)), None)
    if listed is None:
        is_own = bool(base_iri) and address.startswith(base_iri)
        is_bare = not is_own and not values(view, link, TYPE)
        return [_CLASS_UNDER[p]] if is_bare and p in _CLASS_UNDER else []
    if listed:
        return [listed]
    if stated := classes_of(view, link):
        return stated
    return [_CLASS_UNDER[p]] if p in _CLASS_UNDER and p != term("dc:subject") else list(COMPLETE)
