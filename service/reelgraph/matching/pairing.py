"""A dataset's films and people, paired with those of other datasets or with each other."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.reader import Ledger
from reelgraph.ingest.delivery import Progress
from reelgraph.matching.candidates import as_question, facts_of, with_films
from reelgraph.matching.likeness import Grade
from reelgraph.matching.matcher import Matcher, judged
from reelgraph.matching.particulars import AGENT, WORK, Particulars
from reelgraph.matching.sameness import MOST_RECORDS, Records, Sameness
from reelgraph.matching.scoring import Comparison, compare, is_certain
from reelgraph.model.terms import Term

MOST_PROPOSED = 5
# A pair is proposed from here on: a name that is much alike, with nothing much against it.
_LEAST_SCORE = 58
# More different descriptions than this are not all of one film.
_MOST_CLAIMS = 20


class Proposal(NamedTuple):
    question: Particulars
    comparison: Comparison
    dataset: str
    is_certain: bool


def rejected_pairs(ledger: Ledger) -> set[frozenset[Term]]:
    """Of nodes: a rejection also holds for all that either side has been joined with."""
    pairs = [decision[:2] for decision in ledger.decisions() if not decision.is_same]
    nodes = ledger.filmography.heads(side for pair in pairs for side in pair)
    return {frozenset(map(nodes.__getitem__, pair)) for pair in pairs}


class Pairing:
    def __init__(self, ledger: Ledger, dataset: str, progress: Progress | None) -> None:
        self._ledger, self._dataset, self._progress = ledger, dataset, progress
        self.sources = ledger.filmography.sources("film", "person", "organization", "agent")
        self._ours = {node for node, own in self.sources.items() if dataset in own}
        self._rejected = rejected_pairs(ledger)
        self._rejections = Counter(subject for pair in self._rejected for subject in pair)
        self._records = Records(ledger, self._rejected)
        self.asked: Counter[str] = Counter()

    def across(self) -> list[Proposal]:
        """What two datasets share already is proposed to neither, and is still a rival."""
        elsewhere = {node for node, own in self.sources.items() if own.keys() - {self._dataset}}
        matcher = Matcher(
            self._ledger, elsewhere.__contains__, lambda s: " ".join(sorted(self.sources[s]))
        )
        is_large = len(self._ours) > 2 * len(elsewhere)
        shortlist = self._shortlist(elsewhere) if is_large else None
        proposals: list[Proposal] = []
        for summary in self._each():
            if shortlist is None or summary.subject in shortlist:
                question, known = self._question(summary), (shortlist or {}).get(summary.subject)
                compared = matcher.comparisons(question, known or (), self._few(question))
                proposals += self._in_other_datasets(question, compared)
        return list(_without_contested(proposals))

    def within(self) -> list[Proposal]:
        """Each pair once. It is certain where both are certain of the very same others."""
        matcher = Matcher(self._ledger, self._ours.__contains__)
        pairs: dict[frozenset[Term], Proposal] = {}
        groups: dict[Term, set[Term]] = {}
        crowded: set[Term] = set()
        possible: set[frozenset[Term]] = set()
        for summary in self._each():
            question = self._question(summary)
            compared = matcher.comparisons(question, few=self._few(question))
            others = [c for c in compared if c.candidate.subject != question.subject]
            alike = [
                (c, s) for c in judged(question, others).ranked if (s := self._same(question, c))
            ]
            certain = {c.candidate.subject for c, same in alike if same is Sameness.CERTAIN}
            if len(certain) >= MOST_RECORDS:
                alike = [(c, _among_many(question, c, same)) for c, same in alike]
            elif certain:
                groups[question.subject] = {question.subject, *certain}
            if sum(same is Sameness.POSSIBLE for _, same in alike) > 1:
                crowded.add(question.subject)
            for comparison, same in alike[:MOST_PROPOSED]:
                pair = frozenset((question.subject, comparison.candidate.subject))
                pairs.setdefault(pair, Proposal(question, comparison, self._dataset, False))
                if same is Sameness.POSSIBLE:
                    possible.add(pair)
        closed = {s: g for s, g in groups.items() if all(groups.get(other) == g for other in g)}
        return [
            proposal._replace(is_certain=pair <= closed.get(proposal.question.subject, set()))
            for pair, proposal in pairs.items()
            # Two such records may be one film. Three or more are its episodes.
            if not (pair in possible and pair & crowded)
        ]

    def _each(self) -> Iterator[Summary]:
        for subject in sorted(self._ours):
            for summary in self._ledger.index.candidates.summaries([subject]):
                self.asked[summary.kind] += 1
                yield summary
                if self._progress:
                    self._progress(self.asked.total())

    def _few(self, question: Particulars) -> int:
        """Enough of a crowd to see that it is too many for one film."""
        return MOST_RECORDS + 1 + self._rejections[question.subject]

    def _shortlist(self, elsewhere: set[Term]) -> dict[Term, list[Summary]]:
        """Those of a large dataset that the few films and people elsewhere find, each with them."""
        found: dict[Term, list[Summary]] = {}
        matcher = Matcher(self._ledger, self._ours.__contains__)
        for summary in self._ledger.index.candidates.summaries(sorted(elsewhere)):
            for comparison in matcher.comparisons(self._question(summary)):
                found.setdefault(comparison.candidate.subject, []).append(summary)
        # A crowd answers with a few of its members, and each of the others asks for itself.
        return {subject: [] for subject in matcher.crowded()} | found

    def _question(self, summary: Summary) -> Particulars:
        facts = as_question(facts_of(summary), summary.described)
        return with_films(self._ledger, facts) if facts.kind == AGENT else facts

    def _in_other_datasets(
        self, question: Particulars, compared: list[Comparison]
    ) -> Iterator[Proposal]:
        """Each other dataset may have the film, so a candidate has rivals only in its own."""
        ours = self.sources[question.subject].keys()
        by_dataset: dict[str, list[Comparison]] = {}
        for comparison in compared:
            for name in self.sources[comparison.candidate.subject].keys() - ours:
                by_dataset.setdefault(name, []).append(comparison)
        ranked = {name: judged(question, by_dataset[name]).ranked for name in sorted(by_dataset)}
        certain = {name: self._certain(question, found) for name, found in ranked.items()}
        proposed: set[Term] = set()
        for name, found in ranked.items():
            open_ones = [
                c
                for c in found
                if _is_likely(c, is_alone=not certain[name] or c.candidate.subject in certain[name])
                and ours.isdisjoint(self.sources[c.candidate.subject])
                and frozenset((question.subject, c.candidate.subject)) not in self._rejected
            ]
            for comparison in open_ones[:MOST_PROPOSED]:
                if (other := comparison.candidate.subject) not in proposed:
                    proposed.add(other)
                    is_sure = all(other in certain[each] for each in self.sources[other])
                    yield Proposal(question, comparison, name, is_sure)

    def _certain(self, question: Particulars, ranked: list[Comparison]) -> set[Term]:
        """The best, and the archive's other records of that film, which are no rivals."""
        best, *others = ranked
        # A name alone is enough for a list's cell, but not to publish owl:sameAs unread.
        if not (best.confirmed and is_certain(question, best, [])):
            return set()
        group = [best]
        if question.kind == WORK:
            group += [c for c in others if self._records.are_one([best.candidate, c.candidate])]
            group = group if self._records.are_one([c.candidate for c in group]) else [best]
        rivals = [c for c in others if c not in group]
        sure = {c.candidate.subject for c in group if is_certain(question, c, rivals)}
        return sure if best.candidate.subject in sure else set()

    def _same(self, question: Particulars, comparison: Comparison) -> Sameness:
        grade, confirmed = comparison.name.grade, comparison.confirmed
        if grade < Grade.SHORTER and "identifier" not in confirmed:
            return Sameness.DIFFERENT
        if question.kind == WORK:
            return self._records.sameness(question, comparison)
        pair = frozenset((question.subject, comparison.candidate.subject))
        if comparison.is_contradicted or pair in self._rejected:
            return Sameness.DIFFERENT
        if grade is Grade.SAME:
            return Sameness.CERTAIN if confirmed else Sameness.LIKELY
        return Sameness.LIKELY if confirmed else Sameness.DIFFERENT


def _among_many(question: Particulars, comparison: Comparison, same: Sameness) -> Sameness:
    """So many records without a note to tell their carriers are rather a series."""
    return Sameness.POSSIBLE if question.names == comparison.candidate.names else same


def _is_likely(comparison: Comparison, *, is_alone: bool) -> bool:
    """Beside a pair that is settled, only a second description of the same is worth a row."""
    confirmed = comparison.confirmed
    if "identifier" in confirmed:
        return True
    if not is_alone:
        return comparison.name.grade >= Grade.SHORTER and comparison.score > 75
    # Under another title, it may be a translation.
    is_same_making = {"year", "director"} <= confirmed and not comparison.is_contradicted
    return is_same_making or comparison.score >= _LEAST_SCORE


def _without_contested(proposals: list[Proposal]) -> Iterator[Proposal]:
    """Where two different films of ours would be one of theirs, at least one is wrong."""
    claims: dict[Term, dict[Particulars, Particulars]] = {}
    for proposal in proposals:
        if proposal.is_certain:
            rivals = claims.setdefault(proposal.comparison.candidate.subject, {})
            rivals.setdefault(_as_described(proposal.question), proposal.question)
    for proposal in proposals:
        ours = proposal.question
        rivals = claims[proposal.comparison.candidate.subject] if proposal.is_certain else {}
        is_contested = len(rivals) > _MOST_CLAIMS or any(
            _differ(ours, rival) for rival in rivals.values() if rival.subject != ours.subject
        )
        yield proposal._replace(is_certain=False) if is_contested else proposal


def _as_described(facts: Particulars) -> Particulars:
    """Equal for an archive's records of one film that differ only in their own IRIs."""
    authorities = frozenset(i for i in facts.identifiers if i.is_authority)
    return facts._replace(subject="", aliases=frozenset(), identifiers=authorities, films=())


def _differ(one: Particulars, other: Particulars) -> bool:
    comparison = compare(one, other)
    return comparison.is_contradicted or comparison.name.grade is not Grade.SAME
