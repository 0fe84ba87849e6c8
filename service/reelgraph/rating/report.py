"""The ratings of a delivery: record by record, and summed up."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.ingest.delivery import Delivery
from reelgraph.model.vocabulary import short_name
from reelgraph.rating import wording
from reelgraph.rating.advice import Advice, advise
from reelgraph.rating.metadata import TIERS, Tiers
from reelgraph.rating.patterns import PATTERNS, Problem, shortened
from reelgraph.rating.tiers import Rating
from reelgraph.translation import speaking

T = TypeVar("T")

# A summary names this many records for each line, and has this many lines of advice.
_EXAMPLES = 20
_LINES = 8
# So that a page of advice is not all of one kind.
_LINES_OF_A_KIND = 3
_COLUMNS = (
    "record source title metadata_tier language enabling contextual could_rise_to links "
    "content_at_least content_at_most patterns problems left_out reasons advice tier_after_advice"
).split()


class Rated(NamedTuple):
    record: str
    # Its name in its file, where that is another.
    identifier: str
    source: str
    rating: Rating
    # Another file of the delivery has a later version, which counts.
    is_superseded: bool = False


class QualityReport:
    def __init__(self, delivery: Delivery | None = None) -> None:
        # For files: what reading them found.
        self.delivery = delivery
        self.rated: list[Rated] = []
        self.not_rated: list[dict[str, str]] = []
        # For a sample: how many objects it was drawn from.
        self.sample_of = 0
        self._known: dict[Any, Any] = {}

    def add(self, rated: Rated) -> None:
        rating = rated.rating
        effects = tuple((self._once(c), self._once(after)) for c, after in rating.effects)
        rating = rating._replace(evidence=self._once(rating.evidence), effects=self._once(effects))
        self.rated.append(rated._replace(rating=rating))

    @property
    def ok(self) -> bool:
        """No tier is a fault. A file that could not be read is."""
        return not (self.delivery and self.delivery.errors)

    @cached_property
    def advice(self) -> list[Advice]:
        return advise([(r.rating.evidence, r.rating.effects) for r in self.rated])

    def summary(self) -> dict[str, Any]:
        """Small whatever the delivery's size, and in no language."""
        ratings = [rated.rating for rated in self.rated]
        tiers = Counter(rating.tiers for rating in ratings)
        parts = {"metadata_tier": "overall"} | {part: part for part in Tiers._fields}
        content = Counter(rating.content[:3] for rating in ratings)
        found: dict[str, list[int]] = {pattern: [] for pattern in PATTERNS}
        for n, rated in enumerate(self.rated):
            for pattern in {problem.pattern for problem in self._problems(rated)}:
                found[pattern].append(n)
        open_ones = [n for n, r in enumerate(ratings) if r.reachable > r.tiers.overall]
        hosts = Counter(h for n in open_ones for h in {x.split("/")[2] for x in ratings[n].links})
        return {
            "rated": len(ratings),
            "sample_of": self.sample_of or None,
            "left_out": sum(bool(rating.reasons) for rating in ratings),
            "not_rated": len(self.not_rated),
            "could_rise": len(open_ones),
            "look_ups": [{"host": h, "count": n} for h, n in sorted(hosts.items(), key=_most)[:10]],
            "tiers": {
                key: {
                    name: sum(count for t, count in tiers.items() if getattr(t, part) == tier)
                    for tier, name in enumerate(TIERS)
                }
                for key, part in parts.items()
            },
            "content_tiers": [
                {"at_least": str(low), "at_most": str(high), "limited_by": why, "count": count}
                for (low, high, why), count in sorted(content.items())
            ],
            "patterns": [
                {"pattern": pattern, "count": len(numbers), "examples": self._examples(numbers)}
                for pattern, numbers in found.items()
                if numbers
            ],
            "advice": [
                line.as_json() | {"examples": self._examples([n for n, *_tiers in line.rises])}
                for line in self._leading_advice()
            ],
        }

    def as_json(self, language: str = "en") -> dict[str, Any]:
        with speaking(lambda: language):
            report = {
                # By this key a later load knows the file for a report and passes over it.
                "reelgraph": "quality report",
                "summary": {key: v for key, v in self.summary().items() if key != "advice"},
                "advice": [self._line(line) for line in self.advice],
                "records": list(self.rows(language)),
                "not_rated": self.not_rated,
            }
        return report | {"input": self.delivery.as_json(language)} if self.delivery else report

    def as_csv(self, language: str = "en") -> bytes:
        """A row for each record, with the best advice that raises it."""
        with speaking(lambda: language):
            best: dict[int, tuple[str, str]] = {}
            for line in reversed(self.advice):
                task = wording.task(line.as_json())
                best |= {n: (task, TIERS[after]) for n, _, after in line.rises}
            rows = (
                _cells(row, *best.get(n, ("", ""))) for n, row in enumerate(self.rows(language))
            )
            return safe_csv(
                chain([_COLUMNS], ([row[key] or "" for key in _COLUMNS] for row in rows))
            )

    def rows(self, language: str) -> Iterator[dict[str, Any]]:
        for rated in self.rated:
            rating = rated.rating._replace(problems=self._problems(rated))
            yield {
                "record": rated.record,
                "identifier": rated.identifier or rated.record,
                "source": rated.source,
                "title": next(iter(rating.titles), ""),
                **rating_as_json(rating),
                "left_out": bool(rating.reasons),
                "reasons": [reason.as_json(language) for reason in rating.reasons],
            }

    @cached_property
    def _title_counts(self) -> Counter[str]:
        counted = () if self.sample_of else (r for r in self.rated if not r.is_superseded)
        return Counter(title.upper() for rated in counted for title in rated.rating.titles)

    def _problems(self, rated: Rated) -> list[Problem]:
        titles = () if rated.is_superseded else rated.rating.titles
        repeated = [title for title in titles if self._title_counts[title.upper()] > 1]
        return [Problem("P1", shortened(title)) for title in repeated] + rated.rating.problems

    def _leading_advice(self) -> list[Advice]:
        kinds: Counter[str] = Counter()
        lines = []
        for line in self.advice:
            kind = line.changes[0].action if len(line.changes) == 1 else ""
            kinds[kind] += 1
            if kinds[kind] <= _LINES_OF_A_KIND:
                lines.append(line)
        return lines[:_LINES]

    def _line(self, line: Advice) -> dict[str, Any]:
        row = line.as_json()
        named = [self.rated[n].record for n, *_tiers in line.rises]
        return {"message": wording.sentence(row), **row, "records": named}

    def _examples(self, numbers: list[int]) -> list[dict[str, str]]:
        named = (self.rated[n] for n in numbers[:_EXAMPLES])
        return [
            {
                "record": r.record,
                "identifier": r.identifier or r.record,
                "source": r.source,
                "title": shortened(next(iter(r.rating.titles), "")),
            }
            for r in named
        ]

    def _once(self, value: T) -> T:
        """Most records are rated alike, and then share one object."""
        known: T = self._known.setdefault(value, value)
        return known


def rating_as_json(rating: Rating) -> dict[str, Any]:
    tiers, evidence, content = rating.tiers, rating.evidence, rating.content
    is_open = rating.reachable > tiers.overall
    return {
        "metadata_tier": TIERS[tiers.overall],
        **{part: TIERS[tier] for part, tier in tiers._asdict().items()},
        "at_least": is_open,
        "could_rise_to": TIERS[rating.reachable] if is_open else None,
        "links": rating.links,
        "content_tier": {
            "at_least": str(content.at_least),
            "at_most": str(content.at_most),
            "limited_by": content.limited_by,
            "estimate": None if content.estimate is None else str(content.estimate),
        },
        "patterns": list(dict.fromkeys(problem.pattern for problem in rating.problems)),
        "problems": [problem._asdict() for problem in rating.problems],
        "evidence": {
            name: sorted(map(short_name, found))
            for name, found in (
                ("tagged", evidence.tagged),
                ("untagged", evidence.used - evidence.tagged),
                ("enabling_elements", evidence.elements),
                ("enabling_groups", evidence.groups),
                ("complete_classes", evidence.classes),
            )
        },
    }


def _cells(row: dict[str, Any], advice: str, tier_after: str) -> dict[str, Any]:
    return row | {
        "links": " ".join(row["links"]),
        "content_at_least": row["content_tier"]["at_least"],
        "content_at_most": row["content_tier"]["at_most"],
        "patterns": " ".join(row["patterns"]),
        "problems": ". ".join(map(wording.pattern_name, row["patterns"])),
        "left_out": str(row["left_out"]).lower(),
        "reasons": " ".join(dict.fromkeys(reason["message"] for reason in row["reasons"])),
        "advice": advice,
        "tier_after_advice": tier_after,
    }


def _most(item: tuple[str, int]) -> tuple[int, str]:
    return -item[1], item[0]
