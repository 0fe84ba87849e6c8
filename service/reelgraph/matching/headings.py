"""Places, terms and series that the vocabularies did not join, paired by their names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.words import folded, plain
from reelgraph.catalogue.reader import Ledger
from reelgraph.matching.identifiers import FILMPORTAL, read_identifier
from reelgraph.matching.likeness import UNLIKE, Grade, Likeness, is_slip
from reelgraph.matching.pairing import MOST_PROPOSED, Proposal, rejected_pairs
from reelgraph.matching.particulars import Particulars
from reelgraph.matching.scoring import Comparison, compare
from reelgraph.model import terms
from reelgraph.model.countries import is_no_country
from reelgraph.model.genres import genre_at
from reelgraph.model.terms import Term

PLACE, TERM, SERIES = "place", "term", "series"
_KINDS = {"country": PLACE, "place": PLACE, "term": TERM, "series": SERIES}
# "Melbourne/VIC/Australia", "Frankfurt (Oder)", "Paris, Texas"
_WHERE_IT_LIES = re.compile(r"\s*[/,(].*")
_PLURAL = re.compile(r"(?<=[^\W\d]{3})(?:ies|e?s|en|[ey])$")
# Shorter words that are one letter apart are mostly two words, as Ireland and Iceland are.
_LEAST_FOR_A_SLIP = 9
_MOST_COMPARED = 200


class Headings:
    def __init__(self, ledger: Ledger, dataset: str) -> None:
        self._dataset = dataset
        self.sources = ledger.filmography.sources(*_KINDS)
        nodes = ledger.filmography.nodes(self.sources).values()
        self._facts = {node.subject: _facts(node) for node in nodes if node.labels}
        self._known = {
            node.subject
            for node in nodes
            if node.kind == "country" or genre_at(node.subject, ledger.base_iri)
        }
        self._rejected = rejected_pairs(ledger)
        self._ours = sorted(s for s in self._facts if dataset in self.sources[s])
        self.asked = Counter(self._facts[subject].kind for subject in self._ours)

    def proposals(self, *, within: bool) -> Iterator[Proposal]:
        """Two places may have one name, so only an authority's IRI makes a pair certain."""
        having: dict[tuple[str, str], list[Term]] = defaultdict(list)
        for subject in self._ours if within else sorted(self._facts.keys() - set(self._ours)):
            for key in _keys(self._facts[subject]):
                having[key].append(subject)
        for subject in self._ours:
            question = self._facts[subject]
            found = {o for key in _keys(question) for o in having.get(key, [])[:_MOST_COMPARED]}
            others = [o for o in sorted(found) if self._is_open(subject, o, within)]
            compared = [_compare(question, self._facts[other]) for other in others]
            likely = [
                c for c in compared if (c.name.share or c.confirmed) and not c.is_contradicted
            ]
            for comparison in sorted(likely, key=lambda c: -c.points)[:MOST_PROPOSED]:
                name = self._dataset if within else min(self.sources[comparison.candidate.subject])
                yield Proposal(question, comparison, name, bool(comparison.confirmed))

    def _is_open(self, one: Term, other: Term, within: bool) -> bool:
        """No pair makes two countries or two genres one."""
        is_shared = not self.sources[one].keys().isdisjoint(self.sources[other])
        return (
            (one < other if within else not is_shared)
            and not {one, other} <= self._known
            and frozenset((one, other)) not in self._rejected
        )


def _facts(node: Node) -> Particulars:
    names = map(terms.text, (*node.labels, *node.get("alternateName")))
    # Its own IRI is often an authority's. Two of those that this site serves say nothing.
    links = frozenset(read_identifier(o[1:-1]) for o in (node.subject, *node.get("sameAs")))
    kind = _KINDS[node.kind]
    told = (name for name in dict.fromkeys(names) if not (kind == PLACE and is_no_country(name)))
    authorities = frozenset(i for i in links if i.authority != FILMPORTAL)
    return Particulars(kind, tuple(told), identifiers=authorities, subject=node.subject)


def _words(name: str) -> tuple[str, ...]:
    return tuple(folded(plain(name.replace("&", " and "))).split())


def _stems(name: str) -> str:
    """In any order, as in "Art, Modern" and "Modern arts"."""
    return " ".join(sorted(_PLURAL.sub("", word) for word in _words(name)))


def _innermost(name: str) -> str:
    return "".join(_words(_WHERE_IT_LIES.sub("", name)))


def _keys(facts: Particulars) -> set[tuple[str, str]]:
    """Two that are alike have one in common. Names with a slip are equal less one letter."""
    keys = {identifier.value for identifier in facts.identifiers}
    for name in facts.names:
        whole = "".join(_words(name))
        keys.update((whole, _stems(name), _innermost(name) if facts.kind == PLACE else ""))
        if len(whole) >= _LEAST_FOR_A_SLIP:
            keys.update(whole[:n] + whole[n + 1 :] for n in range(len(whole)))
    return {(facts.kind, key) for key in keys if key}


def _compare(question: Particulars, other: Particulars) -> Comparison:
    alike = (_likeness(a, b, question.kind) for a in question.names for b in other.names)
    reasons = compare(question._replace(names=()), other).reasons
    return Comparison(other, max(alike, default=UNLIKE), reasons)


def _likeness(one: str, other: str, kind: str) -> Likeness:
    a, b = _words(one), _words(other)
    wholes = "".join(a), "".join(b)
    if not (a and b):
        return UNLIKE
    if wholes[0] == wholes[1]:
        return Likeness(1.0, Grade.SAME)
    is_long = min(map(len, wholes)) >= _LEAST_FOR_A_SLIP
    is_numbered = re.findall(r"\d+", wholes[0]) != re.findall(r"\d+", wholes[1])
    if (is_long and is_slip(a, b) and not is_numbered) or (
        kind != PLACE and _stems(one) == _stems(other)
    ):
        return Likeness(0.88, Grade.SLIP)
    if kind == PLACE and (_innermost(one) == wholes[1] or _innermost(other) == wholes[0]):
        return Likeness(0.85, Grade.SHORTER)
    return UNLIKE
