"""The same films and people in other datasets, as a sheet to review."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.reader import Catalogue, Ledger
from reelgraph.errors import UsageError
from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.ingest.delivery import Progress
from reelgraph.matching.candidates import facts_of, with_films
from reelgraph.matching.identifiers import FILMPORTAL, LOCAL, read_identifier
from reelgraph.matching.likeness import Grade
from reelgraph.matching.matcher import FEW, Matcher, judged
from reelgraph.matching.particulars import AGENT, WORK, Particulars
from reelgraph.matching.reasons import dates_of, reasons_of
from reelgraph.matching.scoring import Comparison, compare
from reelgraph.model.terms import Term
from reelgraph.settings import Settings
from reelgraph.spreadsheets.decisions import ACCEPT, DECISION, IRI, OTHER_IRI
from reelgraph.translation import _

_HEADERS = (
    *(DECISION, "kind", "title", "year", "director"),
    *("other title", "other year", "other director", "other dataset"),
    *("score", "reasons", IRI, OTHER_IRI),
)
# A pair is proposed from here on: a name that is much alike, with nothing much against it.
_LEAST_SCORE = 58
_MOST_PER_DATASET = 5
# More different descriptions than this are not all of one film.
_MOST_CLAIMS = 20


class Proposal(NamedTuple):
    question: Particulars
    comparison: Comparison
    dataset: str
    is_certain: bool


def propose_matches(
    settings: Settings, dataset: str, out: Path, progress: Progress | None = None
) -> dict[str, Any]:
    """The sheet is written whole or not at all, and never over one that may have been reviewed."""
    if out.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise UsageError(_("The sheet is written as CSV, so let its name end in .csv."))
    if out.exists():
        raise UsageError(_("%(file)s exists already, and may hold decisions.", file=str(out)))
    with closing(Catalogue(settings.data, settings)) as catalogue, catalogue.snapshot() as now:
        if dataset not in (names := now.counts.records_by_dataset()):
            message = _("There is no dataset %(name)s.", name=repr(dataset))
            raise UsageError(f"{message} {_('There is: %(names)s.', names=', '.join(names))}")
        out.parent.mkdir(parents=True, exist_ok=True)
        proposer = _Proposer(now, dataset)
        proposals = sorted(_without_contested(list(proposer.proposals(progress))), key=_order)
    partial = out.with_name(f".{out.name}.{os.getpid()}")
    try:
        partial.write_bytes(safe_csv([_HEADERS, *map(_row, proposals)]))
        partial.replace(out)
    finally:
        partial.unlink(missing_ok=True)
    return {
        "dataset": dataset,
        "file": str(out),
        "films": proposer.asked[WORK],
        "people": proposer.asked[AGENT],
        "proposals": len(proposals),
        "certain": sum(proposal.is_certain for proposal in proposals),
    }


class _Proposer:
    def __init__(self, ledger: Ledger, dataset: str) -> None:
        self._ledger = ledger
        self._dataset = dataset
        self._elsewhere: set[Term] = set()
        self._rejected = {frozenset(d[:2]) for d in ledger.decisions() if not d.is_same}
        self._rejections = Counter(subject for pair in self._rejected for subject in pair)
        self._dataset_of = cache(lambda subject: ledger.index.candidates.datasets_of(subject)[0])
        self._matcher = Matcher(ledger, lambda s: s in self._elsewhere, self._dataset_of)
        self.asked: Counter[str] = Counter()

    def proposals(self, progress: Progress | None) -> Iterator[Proposal]:
        candidates = self._ledger.index.candidates
        ours = candidates.subjects_in(self._dataset)
        others = self._ledger.counts.records_by_dataset().keys() - {self._dataset}
        theirs = {subject for name in others for subject in candidates.subjects_in(name)}
        self._elsewhere = theirs.difference(ours)
        shortlist = self._shortlist(set(ours)) if len(ours) > 2 * len(self._elsewhere) else None
        for subject in ours:
            for summary in candidates.summaries([subject]):
                self.asked[AGENT if summary.kind == AGENT else WORK] += 1
                if shortlist is None or subject in shortlist:
                    yield from self._for(
                        *self._question(summary), (shortlist or {}).get(subject, [])
                    )
                if progress:
                    progress(self.asked.total())

    def _shortlist(self, ours: set[Term]) -> dict[Term, list[Summary]]:
        """Those of a large dataset that the few films and people elsewhere find, each with them."""
        found: dict[Term, list[Summary]] = {}
        matcher = Matcher(self._ledger, ours.__contains__)
        for summary in self._ledger.index.candidates.summaries(sorted(self._elsewhere)):
            question = self._question(summary)[0]
            for comparison in matcher.comparisons(question):
                found.setdefault(comparison.candidate.subject, []).append(summary)
        # A crowd answers with a few of its members, and each of the others asks for itself.
        return {subject: [] for subject in matcher.crowded()} | found

    def _question(self, summary: Summary) -> tuple[Particulars, list[Term]]:
        """With all the descriptions that it is joined with, itself included.

        Two archives' own numbers say nothing, and nor do two IRIs that this site serves.
        """
        facts = facts_of(self._ledger, summary)
        joined = summary.described
        own = {read_identifier(subject[1:-1]) for subject in joined}
        aliases = frozenset(i for i in own if i.authority == FILMPORTAL)
        known = frozenset(i for i in facts.identifiers if i.authority != LOCAL)
        facts = facts._replace(identifiers=known - aliases, aliases=aliases)
        return with_films(self._ledger, facts) if facts.kind == AGENT else facts, joined

    def _for(
        self, question: Particulars, joined: list[Term], known: list[Summary]
    ) -> Iterator[Proposal]:
        """Each other dataset may have the film once, so a candidate has rivals only in its own."""
        by_dataset: dict[str, list[Comparison]] = {}
        few = FEW + sum(self._rejections[subject] for subject in joined)
        for comparison in self._matcher.comparisons(question, known, few):
            name = self._dataset_of(comparison.candidate.subject)
            by_dataset.setdefault(name, []).append(comparison)
        for name, compared in by_dataset.items():
            ranked, is_certain = judged(question, compared)
            # A name alone is enough for a list's cell, but not to publish owl:sameAs unread.
            is_certain = is_certain and bool(ranked[0].confirmed)
            is_settled = is_certain or any(c.candidate.head == question.head for c in ranked)
            open_ones = [
                Proposal(question, comparison, name, is_certain and place == 0)
                for place, comparison in enumerate(ranked)
                if _is_likely(comparison, is_alone=not is_settled or (is_certain and place == 0))
                and not self._is_decided(question, joined, comparison.candidate)
            ]
            yield from open_ones[:_MOST_PER_DATASET]

    def _is_decided(self, question: Particulars, joined: list[Term], other: Particulars) -> bool:
        """A rejection also holds for the descriptions that either side has been joined with."""
        if other.head == question.head:
            return True
        found = self._ledger.index.candidates.summaries([other.subject] if self._rejected else [])
        theirs = [subject for summary in found for subject in summary.described]
        return any(frozenset((a, b)) in self._rejected for a in joined for b in theirs)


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
            rivals = claims.setdefault(proposal.comparison.candidate.head, {})
            rivals.setdefault(_as_described(proposal.question), proposal.question)
    for proposal in proposals:
        ours = proposal.question
        rivals = claims[proposal.comparison.candidate.head] if proposal.is_certain else {}
        is_contested = len(rivals) > _MOST_CLAIMS or any(
            _differ(ours, rival) for rival in rivals.values() if rival.head != ours.head
        )
        yield proposal._replace(is_certain=False) if is_contested else proposal


def _as_described(facts: Particulars) -> Particulars:
    """Equal for an archive's records of one film that differ only in their own IRIs."""
    authorities = frozenset(i for i in facts.identifiers if i.is_authority)
    return facts._replace(
        subject="", head="", aliases=frozenset(), identifiers=authorities, films=()
    )


def _differ(one: Particulars, other: Particulars) -> bool:
    comparison = compare(one, other)
    return comparison.is_contradicted or comparison.name.grade is not Grade.SAME


def _order(proposal: Proposal) -> tuple[Any, ...]:
    question, comparison = proposal[:2]
    name = "".join(question.names[:1]).casefold()
    return question.kind != WORK, name, question.subject, -comparison.points, proposal.dataset


def _row(proposal: Proposal) -> list[str]:
    question, comparison = proposal[:2]
    other = comparison.candidate
    return [
        ACCEPT if proposal.is_certain else "",
        _("film") if question.kind == WORK else _("person"),
        *_side(question),
        *_side(other),
        proposal.dataset,
        str(round(comparison.score)),
        "; ".join(reasons_of(question, comparison)),
        question.subject[1:-1],
        other.subject[1:-1],
    ]


def _side(facts: Particulars) -> tuple[str, str, str]:
    return " = ".join(facts.names[:3]), dates_of(facts), "; ".join(facts.directors)
