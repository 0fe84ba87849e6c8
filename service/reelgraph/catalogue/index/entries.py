"""An entry: what a card is found by, with what its people, copies and other descriptions add."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reelgraph.catalogue.index.cards import Facts
from reelgraph.catalogue.index.groups import Member, SameThing
from reelgraph.catalogue.index.words import (
    article_first,
    folded,
    identifier_keys,
    plain,
    without_article,
)
from reelgraph.model import terms
from reelgraph.model.countries import country_name
from reelgraph.model.names import turned_round
from reelgraph.model.terms import Term

# How a key begins: a whole name, a title less its article, a surname, an identifier.
NAME, BARE, SURNAME, IDENTIFIER = "=", "-", "@", "#"
# The facet of the copies that a result leaves to their film.
COPY = ("copy", '"yes"')
UNDATED = 99_999
_LONGEST_PRODUCTION = 10
# Catalogues write several titles into one field, and add notes in brackets.
_BETWEEN_TITLES = re.compile(r" [=/] ")
_NOTE = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")


class SearchEntry(NamedTuple):
    id: int
    # The entry that stands for it in results: itself, its film, or another description.
    head: int
    rank: int
    sort: str
    year: int
    # One a line. Another description has no facets, and so is in no result.
    facets: str
    keys: str
    # The words of its names, in the one column that says what it is.
    film: str
    agent: str
    other: str
    # A film's people, years and countries.
    credits: str
    words: str


class Names:
    """What people and places are called, each looked up once."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._names: dict[Term, list[str]] = {}
        self._words: dict[Term, str] = {}

    def of(self, value: Term) -> list[str]:
        if value[0] == '"':
            return [terms.text(value)]
        if value not in self._names:
            query = "SELECT facts FROM cards WHERE subject = ?"
            row = self._db.execute(query, (value,)).fetchone()
            self._names[value] = Facts.unpacked(row[0]).names if row else []
        return self._names[value]

    def of_place(self, value: Term) -> list[str]:
        """A country also in English and German. An undescribed IRI may end in its code."""
        names = self.of(value)
        known = names or [value[1:-1].rpartition("/")[2]]
        return names + [n for k in known for tag in ("en", "de") if (n := country_name(k, tag))]

    def words(self, people: Iterable[Term], places: Iterable[Term]) -> Iterator[str]:
        for values, names in ((people, self.of), (places, self.of_place)):
            for value in values:
                key = names.__name__ + value
                if key not in self._words:
                    self._words[key] = folded(plain(" ".join(names(value))))
                yield self._words[key]


def entries_of(group: SameThing, names: Names) -> Iterator[SearchEntry]:
    head, members = group.descriptions[0], group.descriptions + group.copies
    credits = _credits(members, names) if head.facts.is_film else ""
    yield _entry(head, members, head, _facets(group.descriptions), credits)
    for other in group.descriptions[1:]:
        yield _entry(other, [other], head, [], credits)
    # With hundreds of episodes, each would otherwise carry the credits of all.
    for copy in group.copies:
        own = credits if len(members) == 2 else _credits([*group.descriptions, copy], names)
        yield _entry(copy, [copy], head, [*copy.facts.facets, " ".join(COPY)], own)


def _entry(
    own: Member, members: list[Member], head: Member, facets: list[str], credits: str
) -> SearchEntry:
    facts, is_agent = own.facts, own.kind == "agent"
    is_own_copy = facts.copy_of == head.subject
    column = "agent" if is_agent else "film" if facts.is_film and not is_own_copy else "other"
    names = list(dict.fromkeys(name for m in members for name in m.facts.names))
    keys = [key for name in names for key in (_agent_keys if is_agent else _title_keys)(name)]
    if is_agent or facts.is_film:
        identifiers = (i for m in members for i in (m.subject[1:-1], *m.facts.identifiers))
        keys += [IDENTIFIER + key for i in identifiers for key in identifier_keys(i)]
    years = (m.facts.begin for m in members if m.kind == own.kind != "agent")
    name_words = folded(plain(" ".join(names)))
    return SearchEntry(
        own.id,
        head.id,
        own.rank,
        facts.sort,
        next((year for year in years if year is not None), UNDATED),
        "\n".join(dict.fromkeys(facets)),
        "\n".join(dict.fromkeys(key for key in keys if key[1:] and "\n" not in key)),
        name_words if column == "film" else "",
        name_words if column == "agent" else "",
        name_words if column == "other" else "",
        credits,
        " ".join(dict.fromkeys(m.facts.words for m in members if m.facts.words)),
    )


def _title_keys(title: str) -> list[str]:
    whole = article_first(title)
    keys = [NAME + folded(whole)]
    if (bare := without_article(whole)) != whole:
        keys.append(BARE + folded(bare))
    parts = _BETWEEN_TITLES.split(_NOTE.sub("", title) if title[-1:] in ")]" else title)
    if parts != [title]:
        keys += [BARE + folded(without_article(article_first(part))) for part in parts]
    return keys


def _agent_keys(name: str) -> list[str]:
    surname, comma, rest = _NOTE.sub("", name).partition(",")
    keys = [NAME + folded(plain(name))]
    if comma:
        # What follows a second comma is life dates or a title.
        natural = folded(plain(turned_round(surname, rest.partition(",")[0])))
        return [*keys, NAME + natural, SURNAME + folded(plain(surname))]
    words = folded(plain(surname))
    first, _, last = words.rpartition(" ")
    return [*keys, NAME + words, BARE + f"{last} {first}".strip(), SURNAME + last]


def _credits(members: list[Member], names: Names) -> str:
    words: list[str] = []
    for facts in (member.facts for member in members):
        words += names.words(facts.credited, facts.countries + facts.places)
        if facts.begin is not None:
            end = facts.end or facts.begin
            is_short = end - facts.begin <= _LONGEST_PRODUCTION
            words += map(str, range(facts.begin, end + 1) if is_short else (facts.begin, end))
    return " ".join(dict.fromkeys(words))


def _facets(descriptions: list[Member]) -> list[str]:
    """Those of all descriptions, but one decade only."""
    facets = [facet for member in descriptions for facet in member.facts.facets]
    decades = [facet for facet in facets if facet.startswith("decade ")]
    return [facet for facet in facets if facet not in decades] + decades[:1]
