"""Answering a question: the index's candidates, scored and in order."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.index.cards import Card
from reelgraph.catalogue.reader import Ledger
from reelgraph.matching.candidates import credited_in, facts_of, with_films
from reelgraph.matching.identifiers import Identifier
from reelgraph.matching.likeness import Grade
from reelgraph.matching.names import compare_names, read_name
from reelgraph.matching.particulars import AGENT, KINDS, WORK, Particulars, periods
from reelgraph.matching.scoring import Comparison, compare, is_certain
from reelgraph.matching.titles import titles_in
from reelgraph.model.terms import Term

# Beside all that have the very name.
_CANDIDATES = 8
# Of a question's titles, identifiers and directors, so many are looked up.
_MOST_LOOKED_UP = 8
_MOST_FILMS = 200


class Matches(NamedTuple):
    # The best first, and each film or person once.
    ranked: list[Comparison]
    # Of the first.
    is_certain: bool


def find_matches(ledger: Ledger, question: Particulars) -> Matches:
    return judged(question, comparisons(ledger, question))


def comparisons(
    ledger: Ledger,
    question: Particulars,
    is_wanted: Callable[[Term], bool] = bool,
    known: Iterable[Summary] = (),
) -> list[Comparison]:
    """With every wanted candidate for which there is something to say, `known` or looked up."""
    found: dict[str, Comparison] = {}

    def take(summaries: Iterable[Summary]) -> None:
        for summary in summaries:
            if summary.subject not in found and is_wanted(summary.subject):
                facts = facts_of(ledger, summary)
                if question.films and compare_names(question.names, facts.names).share:
                    facts = with_films(ledger, facts)
                if question.kind in ("", facts.kind):
                    found[summary.subject] = compare(question, facts)

    take(known)
    take(_by_identifier(ledger, question))
    for kind in [question.kind] if question.kind else KINDS:
        take(_by_name(ledger, question, kind))
    is_found = any(
        "identifier" in c.confirmed or (c.name.grade >= Grade.SHORTER and not c.is_contradicted)
        for c in found.values()
    )
    if not is_found and question.kind != AGENT and (question.years or not question.names):
        take(_by_director(ledger, question))
    return [c for c in found.values() if _is_worth_showing(question, c)]


def judged(question: Particulars, compared: list[Comparison]) -> Matches:
    """Descriptions that are known to be the same are one candidate, and no rivals."""
    best: dict[str, Comparison] = {}
    for comparison in sorted(compared, key=lambda c: (-c.score, -c.points, c.candidate.subject)):
        best.setdefault(comparison.candidate.head, comparison)
    ranked = list(best.values())
    return Matches(ranked, bool(ranked) and is_certain(question, ranked[0], ranked[1:]))


def _is_worth_showing(question: Particulars, comparison: Comparison) -> bool:
    confirmed = comparison.confirmed
    if comparison.name.share or confirmed & {"identifier", "number"}:
        return True
    # The title may be a translation.
    return "director" in confirmed and (
        "year" in confirmed or not (question.names or question.years)
    )


def _by_identifier(ledger: Ledger, question: Particulars) -> Iterator[Summary]:
    for identifier in sorted(question.identifiers | question.aliases)[:_MOST_LOOKED_UP]:
        for spelling in _spellings(identifier):
            yield from ledger.index.candidates.identified_by(spelling)


def _spellings(identifier: Identifier) -> list[str]:
    """The index knows an identifier as it is written, and an address by its ending too."""
    value = identifier.value
    return [value, f"(DE-588){value}"] if identifier.authority == "GND" else [value]


def _by_name(ledger: Ledger, question: Particulars, kind: str) -> Iterator[Summary]:
    if kind == AGENT:
        names = [" ".join(read_name(name).words) for name in question.names]
        for name in list(dict.fromkeys(names))[:_MOST_LOOKED_UP]:
            yield from ledger.index.candidates.named("agent", name, limit=_CANDIDATES)
        return
    hints = [*(question.directors or question.creators)[:2]]
    hints += [str(period.first) for period in question.years[:1]]
    titles = [title for name in question.names for title in titles_in(name)]
    for wording in list(dict.fromkeys(w for t in titles for w in t.wordings))[:_MOST_LOOKED_UP]:
        yield from ledger.index.candidates.named("film", wording, hints=hints, limit=_CANDIDATES)


def _by_director(ledger: Ledger, question: Particulars) -> Iterator[Summary]:
    for director in question.directors[:2]:
        # Most lists have many directors that the catalogue lacks, and this tells so at once.
        surname = read_name(director).words[-1:]
        if not (surname and ledger.index.candidates.has_word("agent", surname[0])):
            continue
        for person in _by_name(ledger, Particulars(names=(director,)), AGENT):
            if compare_names((director,), tuple(person.names)).grade >= Grade.SHORTER:
                cards = credited_in(ledger, person.subject, _MOST_FILMS)[:_MOST_FILMS]
                works = [card for card in cards if card.kind == WORK] or cards
                timely = (card.subject for card in works if _may_be_from(card, question))
                yield from ledger.index.candidates.summaries(timely)


def _may_be_from(card: Card, question: Particulars) -> bool:
    apart = (a.years_from(b) for a in question.years for b in periods([card.dates]))
    return min(apart, default=0) <= 1
