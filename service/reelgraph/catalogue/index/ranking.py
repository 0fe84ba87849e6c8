"""What the words of a search find, from the best matches to the worst."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from functools import cached_property

from reelgraph.catalogue.index import bitsets, full_text
from reelgraph.catalogue.index.entries import SURNAME
from reelgraph.catalogue.index.full_text import NAMES, NAMES_AND_CREDITS
from reelgraph.catalogue.index.node_cards import CREDIT_LISTS
from reelgraph.catalogue.index.words import article_first, folded
from reelgraph.model.terms import Term

MAX_WORDS = 32
# Of the people who share a name, so many are followed by their films.
_MOST_PEOPLE = 24
_DIRECTING = json.dumps([CREDIT_LISTS["director"]])


class SearchText:
    """One spelling of a search. Each set of entries is looked up when it is first needed."""

    def __init__(self, db: sqlite3.Connection, text: str) -> None:
        self.db, self.text = db, text
        self.plain = article_first(text)
        self.words = list(dict.fromkeys(folded(self.plain).split()))[:MAX_WORDS]
        self._found: dict[str, int] = {}

    def having(self, columns: str = "", *, starts: bool = False) -> int:
        """The entries with all the words."""
        if not self.words:
            return 0
        # One letter would start a tenth of all words, unless other words narrow that down.
        starts = starts and (len(self.plain) > 1 or not self.plain.isascii())
        wanted = full_text.expression(self.words, columns, starts=starts)
        if starts and wanted not in self._found:
            self._found[wanted] = bitsets.set_of(full_text.starting(self.db, self.words, columns))
        return self._matching(wanted)

    @cached_property
    def hits(self) -> int:
        named = _union(self.named)
        films = self._films_of(self._most_credited(named).values())
        return self.having(starts=True) | named | films | self.identified

    @cached_property
    def named(self) -> list[int]:
        """Those with the very name, then those whose name differs by an article or a note."""
        keys = full_text.name_keys(self.plain)
        found = full_text.with_keys(self.db, keys)
        return [bitsets.set_of(found[key]) for key in keys if key in found]

    @cached_property
    def identified(self) -> int:
        return bitsets.set_of(full_text.identified(self.db, self.text))

    @cached_property
    def titled(self) -> list[int]:
        """Films whose whole title is some of the words, and whose credits have the others."""
        words = self.plain.split()[:MAX_WORDS]
        splits = [
            (key, words[:start] + words[start + size :])
            for size in range(len(words) - 1, 0, -1)
            for start in range(len(words) - size + 1)
            for key in full_text.name_keys(" ".join(words[start : start + size]))[:2]
        ]
        found = full_text.with_keys(self.db, {key for key, _ in splits})
        tiers = []
        for key, rest in splits:
            if key in found:
                # With the title's words, so that a busy director's films are not all fetched.
                titled = full_text.expression(key[1:].split(), NAMES)
                credited = full_text.expression(map(folded, rest), "credits")
                tiers.append(
                    bitsets.set_of(found[key]) & self._matching(f"{titled} AND {credited}")
                )
        return list(filter(None, tiers))

    @property
    def is_exact(self) -> bool:
        return bool(self.named or self.identified or self.titled)

    def tiers(self, agents: int) -> Iterator[int]:
        """A later one may repeat entries of an earlier one."""
        named = _union(self.named)
        yield from self._with_films(named & agents, self.named)
        yield self.identified
        yield from self.titled
        if not named & agents and self.words:
            surnames = [SURNAME + word for word in (folded(self.plain), *self.words)]
            people = _union(map(bitsets.set_of, full_text.with_keys(self.db, surnames).values()))
            # After a film of that very title, other titles are likelier to be meant than people.
            if named:
                yield self.having(NAMES) & ~agents
            yield from self._with_films(people and people & self.having("agent"), [])
        for starts in (False, True):
            yield self.having(NAMES, starts=starts)
            yield self.having(NAMES_AND_CREDITS, starts=starts)
        yield self.hits

    def _with_films(self, people: int, named: list[int]) -> Iterator[int]:
        """People, the most credited first; all else of that name; what they directed; the rest."""
        leading = self._most_credited(people)
        yield from (1 << id for id in leading)
        yield people
        yield from named
        yield self._films_of(leading.values(), _DIRECTING)
        yield self._films_of(leading.values())

    def _most_credited(self, entries: int) -> dict[int, Term]:
        rows = self.db.execute(
            """SELECT c.id, c.subject FROM json_each(?) j CROSS JOIN cards c ON c.id = j.value
               WHERE c.kind = 'agent'
               ORDER BY (SELECT -total(length) FROM lists WHERE target = c.subject), c.subject
               LIMIT ?""",
            (json.dumps(bitsets.members(entries)), _MOST_PEOPLE),
        )
        return dict(rows)

    def _films_of(self, people: Iterable[Term], roles: str | None = None) -> int:
        rows = self.db.execute(
            """SELECT e.id FROM json_each(?1) j CROSS JOIN lists l ON l.target = j.value
               CROSS JOIN listed x ON x.list = l.id CROSS JOIN entries e ON e.id = x.card
               WHERE e.film != ''
               AND (?2 IS NULL OR l.property IN (SELECT value FROM json_each(?2)))""",
            (json.dumps(list(people)), roles),
        )
        return bitsets.set_of([id for (id,) in rows])

    def _matching(self, wanted: str) -> int:
        if wanted not in self._found:
            self._found[wanted] = bitsets.set_of(full_text.matching(self.db, wanted))
        return self._found[wanted]


def _union(found: Iterable[int]) -> int:
    entries = 0
    for each in found:
        entries |= each
    return entries
