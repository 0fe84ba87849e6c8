"""The page of the filmography's classes and terms."""

import threading
from collections import Counter
from typing import NamedTuple

from reelgraph.catalogue.reader import Ledger
from reelgraph.model import terms
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import PREFIXES, TYPE, short_name
from reelgraph.views.vocabularies import meanings
from reelgraph.web.pages.display import Shown, display, page
from reelgraph.web.pages.language import wording
from reelgraph.web.pages.workbench import cell, questions
from reelgraph.web.site import snapshot

_LONGEST_EXAMPLE = 80


class TermUsage(NamedTuple):
    # By class or property.
    counts: Counter[Term]
    examples: dict[Term, Statement]


class TermRow(NamedTuple):
    name: str
    meaning: str
    number: int
    # The example. A class has no value.
    subject: Shown | None
    value: Shown | None


# For the last state that was asked for. Counting reads every node, so one thread does it.
_counted: dict[object, TermUsage] = {}
_counting = threading.Lock()


def filmography_page() -> str:
    now = snapshot()
    (counts, examples), meant = _usage(now), meanings(now.base_iri)
    classes, properties = list[TermRow](), list[TermRow]()
    for key, number in counts.most_common():
        subject, predicate, value = examples[key]
        # SPARQL can write `schema:3DModel`, though XML cannot.
        name = short_name(key, now.base_iri).replace(PREFIXES["schema"], "schema:")
        meaning = wording().text(meant.get(key, {}))
        if predicate == TYPE:
            classes.append(TermRow(name, meaning, number, _shown(subject), None))
        else:
            properties.append(TermRow(name, meaning, number, _shown(subject), _shown(value)))
    return page(
        "filmography.html",
        classes=classes,
        properties=properties,
        questions=questions("filmography"),
        is_stored=now.is_filmography_stored,
    )


def _shown(value: Term) -> Shown | None:
    if terms.is_literal(value):
        text = terms.text(value)
        is_long = len(text) > _LONGEST_EXAMPLE
        return Shown(text[:_LONGEST_EXAMPLE] + "…" * is_long, terms.language(value))
    return display().value(value) if display().card(value) else cell(value)


def _usage(now: Ledger) -> TermUsage:
    """From the ledger, so also where the store lacks the filmography."""
    with _counting:
        if (state := now.state) not in _counted:
            _counted.clear()
            _counted[state] = _count(now)
        return _counted[state]


def _count(now: Ledger) -> TermUsage:
    usage = TermUsage(Counter(), {})
    for lines in now.filmography.lines():
        for line in lines:
            s, p, o = line[:-3].split(" ", 2)
            key = o if p == TYPE else p
            usage.counts[key] += 1
            if key not in usage.examples:
                usage.examples[key] = s, p, o
    return usage
