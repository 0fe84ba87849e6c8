"""Films and agents as the matcher sees them, and the likely ones for a name or an identifier."""

import json
import math
import sqlite3
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from reelgraph.catalogue import ledger
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.reader import Filmography
from reelgraph.catalogue.filmography.rules import CREATOR
from reelgraph.catalogue.index import full_text
from reelgraph.catalogue.index.words import article_first, folded, plain
from reelgraph.model import terms
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Term

Sort = Literal["film", "agent"]

# A word that more names have than this picks none of them out.
_COMMON = 400
_WORKS = ("film", "series")
_MATCHED = (*_WORKS, "person", "organization", "agent")
_CAST = [role.key for role in all_roles() if role.cast]
_MOST_WORDS = 12
# What the very name is worth, and a name that is one slip away, beside about 1 to 7 for a word.
_SAME_NAME, _NEAR_NAME = 200, 100


class Summary(NamedTuple):
    """A film or an agent of the filmography, with names in place of links."""

    subject: Term
    # work or agent
    kind: str
    # The IRIs that records describe it under.
    described: list[Term]
    names: list[str]
    # A film's first and last year, or an agent's birth and death.
    begin: int | None
    end: int | None
    # Each source's date of a film, and of an agent's birth and death, as it is worded.
    dates: list[str]
    born: list[str]
    died: list[str]
    directors: list[str]
    # In dc:creator, where profiles without roles have the director, or the production company.
    creators: list[str]
    cast: list[str]
    # In any role or none.
    credited: list[str]
    countries: list[str]
    # With the IRIs that it is owl:sameAs or skos:exactMatch.
    identifiers: list[str]


class Candidates:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._filmography = Filmography(db, ledger.meta(db, "base_iri"))

    def named(
        self, sort: Sort, name: str, *, hints: Iterable[str] = (), limit: int = 20
    ) -> list[Summary]:
        """The likeliest first. No word has to match, and one slip in a word is forgiven.

        Those with the very name, articles aside, may exceed the limit.
        `hints`, such as a director and a year, decide between films with the same words.
        """
        text = article_first(name)
        words = list(dict.fromkeys(text.split()))[:_MOST_WORDS]
        if not words:
            return []
        scores: Counter[int] = Counter()
        for ids in full_text.with_keys(self._db, full_text.name_keys(text)).values():
            scores.update(dict.fromkeys(ids, _SAME_NAME))
        named = list(scores)[:_COMMON]
        if not scores:
            for ids in full_text.near_names(self._db, text).values():
                scores.update(dict.fromkeys(ids, _NEAR_NAME))
        self._add(scores, full_text.expression(map(folded, words), sort))
        spellings = [folded(word) for word in words]
        for word in words:
            if not self._add(scores, full_text.expression([folded(word)], sort)):
                near = [folded(each) for each in full_text.near_words(self._db, word)]
                spellings += near
                if near:
                    self._add(scores, " OR ".join(full_text.expression([w], sort) for w in near))
        any_word = " OR ".join(full_text.expression([w], sort) for w in spellings)
        for hint in filter(None, (folded(plain(hint)).split() for hint in hints)):
            longest = full_text.expression([max(reversed(hint), key=len)], "credits")
            self._add(scores, f"({any_word}) AND {longest}")
        rows = self._db.execute(
            f"""SELECT e.id, length(e.{sort}) FROM json_each(?) j
                CROSS JOIN entries e ON e.id = j.value WHERE e.{sort} != ''""",
            (json.dumps([id for id, _ in scores.most_common(10 * limit + len(named))]),),
        )
        best = sorted(rows, key=lambda row: (-scores[row[0]], abs(row[1] - len(text)), row[0]))
        same = sum(scores[id] >= _SAME_NAME for id, _ in best)
        return self._summaries([id for id, _ in best[: max(limit, same)]])

    def namesakes(self, sort: Sort, name: str, more_than: int) -> list[Summary] | None:
        """All with the very name, articles aside, if so many entries have it. Copies count."""
        keyed = full_text.with_keys(self._db, full_text.name_keys(article_first(name)))
        ids = sorted({id for ids in keyed.values() for id in ids})
        if len(ids) > more_than:
            query = f"""SELECT e.id FROM json_each(?) j CROSS JOIN entries e ON e.id = j.value
                        WHERE e.{sort} != ''"""
            ids = [id for (id,) in self._db.execute(query, (json.dumps(ids),))]
        return self._summaries(ids) if len(ids) > more_than else None

    def has_word(self, sort: Sort, word: str) -> bool:
        """Whether any name has this folded word."""
        return bool(full_text.matching(self._db, full_text.expression([word], sort), 1))

    def identified_by(self, identifier: str) -> list[Summary]:
        """Those with this IRI, identifier or authority ID, or with an IRI that ends in it."""
        return self._summaries(full_text.identified(self._db, identifier)[:_COMMON])

    def summaries(self, subjects: Iterable[Term]) -> list[Summary]:
        """The films and agents that have these IRIs, each once and in their order."""
        found = {node.subject: node for node in self._filmography.nodes(subjects).values()}
        nodes = [node for node in found.values() if node.kind in _MATCHED and node.labels]
        linked = {o for n in nodes for o in (*n.get("countryOfOrigin"), *n.get("spatialCoverage"))}
        linked.update(o for node in nodes for agents in node.credits.values() for o in agents)
        names = self._filmography.names(linked)
        return [_summary(node, names) for node in nodes]

    def datasets_of(self, subject: Term) -> list[str]:
        """Those that say what the subject is. One that only links it is not among them."""
        rows = self._db.execute(
            """SELECT DISTINCT r.dataset FROM descriptions d
               CROSS JOIN holdings h ON h.description = d.id CROSS JOIN records r ON r.id = h.record
               WHERE d.subject = ? AND d.kind != 'other' ORDER BY 1""",
            (subject,),
        )
        return [dataset for (dataset,) in rows]

    def _summaries(self, ids: list[int]) -> list[Summary]:
        query = "SELECT subject FROM json_each(?) j CROSS JOIN cards c ON c.id = j.value"
        return self.summaries(
            [subject for (subject,) in self._db.execute(query, (json.dumps(ids),))]
        )

    def _add(self, scores: Counter[int], wanted: str) -> bool:
        """The fewer entries match, the more it counts for each. Says whether any does."""
        ids = full_text.matching(self._db, wanted, _COMMON)
        if 0 < len(ids) < _COMMON:
            scores.update(dict.fromkeys(ids, 1 + round(math.log(_COMMON / len(ids)))))
        return bool(ids)


def _summary(node: Node, names: dict[Term, str]) -> Summary:
    def named(subjects: Iterable[Term]) -> list[str]:
        return list(dict.fromkeys(names[subject] for subject in subjects if subject in names))

    def credited(keys: Iterable[str]) -> list[str]:
        return named(agent for key in keys for agent in node.credits.get(key, ()))

    titles = map(terms.text, (*node.labels, *node.get("alternateName")))
    return Summary(
        node.subject,
        "work" if node.kind in _WORKS else "agent",
        node.described or [node.subject],
        list(dict.fromkeys(titles)),
        node.begin,
        node.end,
        [account.dates for account in node.accounts if account.year],
        node.born,
        node.died,
        credited(["director"]),
        credited([CREATOR, "filmmaker"]),
        credited(_CAST),
        credited(node.credits),
        named(node.get("countryOfOrigin") or node.get("spatialCoverage")),
        [*node.identifiers, *(o[1:-1] for o in node.get("sameAs"))],
    )
