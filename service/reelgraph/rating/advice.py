"""Which changes raise which records, the greatest effect first."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from reelgraph.rating.changes import Effects, Improvement, rank_of
from reelgraph.rating.metadata import TIERS, Evidence, shortfall, tiers_of

Changes = tuple[Improvement, ...]


class Advice(NamedTuple):
    changes: Changes
    # Each record that rises, by its number, with its tier before and after.
    rises: list[tuple[int, int, int]]

    def as_json(self) -> dict[str, Any]:
        steps = Counter((before, after) for _, before, after in self.rises)
        return {
            "changes": [change._asdict() for change in self.changes],
            "count": len(self.rises),
            "rises": [
                {"from": TIERS[before], "to": TIERS[after], "count": count}
                for (before, after), count in sorted(steps.items())
            ],
        }


class _Alike:
    """Records that every change does the same to. A catalogue has far fewer of these."""

    def __init__(self, evidence: Evidence, effects: Effects) -> None:
        self.evidence = evidence
        self.tier = tiers_of(evidence).overall
        self.effects = dict(sorted(effects, key=lambda effect: rank_of(effect[0])))
        self.numbers: list[int] = []

    def tier_after(self, changes: Iterable[Improvement]) -> int:
        return tiers_of(self._after(changes)).overall

    def combination(self) -> Changes:
        """Changes that raise it together, none of them spare. Empty if there are none."""
        chosen: list[Improvement] = []

        def missing(changes: Iterable[Improvement]) -> float:
            return shortfall(self._after(changes), self.tier + 1)

        while left := missing(chosen):
            # Using what the record has comes before adding to it.
            helpful = next((c for c in self.effects if missing([*chosen, c]) < left), None)
            if helpful is None:
                return ()
            chosen.append(helpful)
        for change in chosen[::-1]:
            if not missing(other for other in chosen if other != change):
                chosen.remove(change)
        return tuple(sorted(chosen, key=lambda change: (rank_of(change), change)))

    def needs(self, changes: Changes) -> bool:
        """Whether these raise it, and would not without any one of them."""
        return (
            all(change in self.effects for change in changes)
            and self.tier_after(changes) > self.tier
            and all(self.tier_after(set(changes) - {spare}) <= self.tier for spare in changes)
        )

    def _after(self, changes: Iterable[Improvement]) -> Evidence:
        # Every change only adds statements, so their evidence adds up.
        return self.evidence.joined(self.effects[change] for change in changes)


def advise(records: Sequence[tuple[Evidence, Effects]]) -> list[Advice]:
    alike: dict[tuple[Evidence, Effects], _Alike] = {}
    for number, key in enumerate(records):
        if key not in alike:
            alike[key] = _Alike(*key)
        alike[key].numbers.append(number)
    raised: dict[Changes, list[_Alike]] = {}
    stuck = []
    for group in alike.values():
        enough = [c for c, after in group.effects.items() if tiers_of(after).overall > group.tier]
        for change in enough:
            raised.setdefault((change,), []).append(group)
        if not enough and group.tier < len(TIERS) - 1:
            stuck.append(group)
    for changes in filter(None, {group.combination() for group in stuck}):
        raised[changes] = [group for group in stuck if group.needs(changes)]
    lines = [Advice(changes, _rises(changes, groups)) for changes, groups in raised.items()]
    return sorted((line for line in lines if line.rises), key=_by_effect)


def _rises(changes: Changes, groups: list[_Alike]) -> list[tuple[int, int, int]]:
    after = [group.tier_after(changes) for group in groups]
    return sorted(
        (n, g.tier, tier) for g, tier in zip(groups, after, strict=True) for n in g.numbers
    )


def _by_effect(line: Advice) -> tuple[object, ...]:
    """The most records, then the most tiers gained, then the least work."""
    gained = sum(after - before for _, before, after in line.rises)
    work = [rank_of(change) for change in line.changes]
    return -len(line.rises), -gained, len(work), work, line.changes
