"""Answering a question: the index's candidates, scored and in order."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from reelgraph.catalogue.index.candidates import Sort, Summary
from reelgraph.catalogue.index.words import article_first
from reelgraph.catalogue.reader import Ledger
from reelgraph.matching.candidates import credited_in, facts_of, with_films
from reelgraph.matching.crowds import Crowd
from reelgraph.matching.identifiers import Identifier
from reelgraph.matching.likeness import Grade
from reelgraph.matching.names import compare_names, read_name
from reelgraph.matching.particulars import AGENT, KINDS, WORK, Particulars
from reelgraph.matching.scoring import Comparison, compare, disowned, is_certain
from reelgraph.matching.titles import titles_in
from reelgraph.model.terms import Term

# Beside all that have the very name.
_CANDIDATES = 8
# Of a question's titles, identifiers and directors, so many are looked up.
_MOST_LOOKED_UP = 8
_MOST_FILMS = 200
# More namesakes than this are a crowd. Of those in it that fare alike, a few are compared.
_MOST_NAMESAKES, FEW = 12, 5


class Matches(NamedTuple):
    # The best first, and each film or person once.
    ranked: list[Comparison]
    # Of the first.
    is_certain: bool


class Matcher:
    """For many questions to one state of the catalogue: it reads each crowd once."""

    def __init__(
        self,
        ledger: Ledger,
        is_wanted: Callable[[Term], bool] = bool,
        group_of: Callable[[Term], str] = lambda _: "",
    ) -> None:
        self._ledger = ledger
        self._index = ledger.index.candidates
        self._is_wanted = is_wanted
        self._group_of = group_of
        self._crowds: dict[tuple[str, str, bool], Crowd] = {}

    def crowded(self) -> set[Term]:
        """The members of the crowds that have been met."""
        return {member.subject for crowd in self._crowds.values() for member in crowd.members}

    def comparisons(
        self, question: Particulars, known: Iterable[Summary] = (), few: int = FEW
    ) -> list[Comparison]:
        """With the wanted candidates for which there is something to say, `known` or looked up."""
        found: dict[str, Comparison] = {}

        def take(candidates: Iterable[Particulars]) -> None:
            for facts in candidates:
                if facts.subject not in found and question.kind in ("", facts.kind):
                    found[facts.subject] = compare(question, facts)

        identified = list(self._by_identifier(question))
        take(self._facts(question, [*known, *identified]))
        for kind in [question.kind] if question.kind else KINDS:
            take(self._by_name(question, kind, few))
        is_found = any(
            "identifier" in c.confirmed or (c.name.grade >= Grade.SHORTER and not c.is_contradicted)
            for c in found.values()
        )
        if not is_found and question.kind != AGENT and (question.years or not question.names):
            take(self._by_director(question, few))
        owners = [facts_of(s) for s in identified if s.subject != question.subject]
        shown = [c for c in found.values() if _is_worth_showing(question, c)]
        return disowned(question, shown, owners)

    def _facts(self, question: Particulars, summaries: Iterable[Summary]) -> Iterator[Particulars]:
        for summary in summaries:
            if self._is_wanted(summary.subject):
                facts = facts_of(summary)
                needs_films = question.films and compare_names(question.names, facts.names).share
                yield with_films(self._ledger, facts) if needs_films else facts

    def _by_identifier(self, question: Particulars) -> Iterator[Summary]:
        for identifier in sorted(question.identifiers | question.aliases)[:_MOST_LOOKED_UP]:
            for spelling in _spellings(identifier):
                yield from self._index.identified_by(spelling)

    def _by_name(self, question: Particulars, kind: str, few: int) -> Iterator[Particulars]:
        sort: Sort = "agent" if kind == AGENT else "film"
        hints = [*(question.directors or question.creators)[:2]]
        hints += [str(period.first) for period in question.years[:1]]
        for name in _wordings(question.names, kind):
            key = (sort, article_first(name), bool(question.films))
            if key not in self._crowds:
                namesakes = self._index.namesakes(sort, name, _MOST_NAMESAKES)
                if namesakes is None:
                    helping = hints if kind == WORK else []
                    named = self._index.named(sort, name, hints=helping, limit=_CANDIDATES)
                    yield from self._facts(question, named)
                    continue
                self._gather(key, question, namesakes)
            yield from self._crowds[key].likeliest(question._replace(kind=kind), few)

    def _by_director(self, question: Particulars, few: int) -> Iterator[Particulars]:
        for director in question.directors[:2]:
            # Most lists have many directors that the catalogue lacks, and this tells so at once.
            words = read_name(director).words
            if not (words and self._index.has_word("agent", words[-1])):
                continue
            key = ("director", name := " ".join(words), False)
            if key not in self._crowds:
                namesakes = self._index.namesakes("agent", name, _MOST_NAMESAKES)
                if namesakes is None:
                    people = self._index.named("agent", name, limit=_CANDIDATES)
                    films = self._facts(question, self._films_of(director, people))
                    yield from (film for film in films if _may_be_from(film, question))
                    continue
                self._gather(key, question, self._films_of(director, namesakes))
            yield from self._crowds[key].likeliest(question._replace(kind=WORK), few)

    def _films_of(self, director: str, people: list[Summary]) -> list[Summary]:
        return self._index.summaries(
            card.subject
            for person in people
            if compare_names((director,), tuple(person.names)).grade >= Grade.SHORTER
            for card in credited_in(self._ledger, person.subject, _MOST_FILMS)[:_MOST_FILMS]
        )

    def _gather(self, key: tuple[str, str, bool], asked: Particulars, found: list[Summary]) -> None:
        members = self._facts(asked, sorted(found, key=lambda summary: summary.subject))
        self._crowds[key] = Crowd(list(members), self._group_of)


def comparisons(
    ledger: Ledger, question: Particulars, is_wanted: Callable[[Term], bool] = bool
) -> list[Comparison]:
    """For a single question."""
    return Matcher(ledger, is_wanted).comparisons(question)


def judged(question: Particulars, compared: list[Comparison]) -> Matches:
    ranked = sorted(compared, key=lambda c: (-c.score, -c.points, c.candidate.subject))
    return Matches(ranked, bool(ranked) and is_certain(question, ranked[0], ranked[1:]))


def _is_worth_showing(question: Particulars, comparison: Comparison) -> bool:
    confirmed = comparison.confirmed
    if comparison.name.share or confirmed & {"identifier", "number"}:
        return True
    # The title may be a translation.
    return "director" in confirmed and (
        "year" in confirmed or not (question.names or question.years)
    )


def _spellings(identifier: Identifier) -> list[str]:
    """The index knows an identifier as it is written, and an address by its ending too."""
    value = identifier.value
    return [value, f"(DE-588){value}"] if identifier.authority == "GND" else [value]


def _wordings(names: tuple[str, ...], kind: str) -> list[str]:
    if kind == AGENT:
        found = [" ".join(read_name(name).words) for name in names]
    else:
        found = [w for name in names for title in titles_in(name) for w in title.wordings]
    return list(dict.fromkeys(found))[:_MOST_LOOKED_UP]


def _may_be_from(film: Particulars, question: Particulars) -> bool:
    apart = (a.years_from(b) for a in question.years for b in film.years)
    return min(apart, default=0) <= 1
