"""An entry: the words, keys and facets that a card is found by."""

import re
from typing import NamedTuple

from reelgraph.catalogue.index.cards import RANKS, Indexed
from reelgraph.catalogue.index.words import (
    article_first,
    folded,
    identifier_keys,
    plain,
    without_article,
)
from reelgraph.model.names import turned_round

# How a key begins: a whole name, a title less its article, a surname, an identifier.
NAME, BARE, SURNAME, IDENTIFIER = "=", "-", "@", "#"
UNDATED = 99_999
# Catalogues write several titles into one field, and add notes in brackets.
_BETWEEN_TITLES = re.compile(r" [=/] ")
_NOTE = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")


class SearchEntry(NamedTuple):
    id: int
    rank: int
    sort: str
    year: int
    # One a line.
    facets: str
    keys: str
    # The words of its names, in the one column that says what it is.
    film: str
    agent: str
    other: str
    # A film's people, years and countries.
    credits: str
    words: str


def give_keys(indexed: Indexed, names: list[str], identifiers: list[str]) -> None:
    keys_of = _agent_keys if indexed.card.kind == "agent" else _title_keys
    indexed.name_words = folded(plain(" ".join(names)))
    indexed.keys = [key for name in names for key in keys_of(name)]
    indexed.identifier_keys = [IDENTIFIER + key for i in identifiers for key in identifier_keys(i)]


def entry_of(id: int, rank: int, indexed: Indexed) -> SearchEntry:
    is_film, is_agent = rank == RANKS["work"], rank == RANKS["agent"]
    keys, name_words = indexed.keys + indexed.identifier_keys, indexed.name_words
    return SearchEntry(
        id,
        rank,
        indexed.sort,
        UNDATED if indexed.year is None or is_agent else indexed.year,
        "\n".join(dict.fromkeys(indexed.facets)),
        "\n".join(dict.fromkeys(key for key in keys if key[1:] and "\n" not in key)),
        name_words if is_film else "",
        name_words if is_agent else "",
        "" if is_film or is_agent else name_words,
        indexed.credits,
        indexed.words,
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
