"""A card: what lists and search results show of a resource, and what they find it by."""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import NamedTuple

from reelgraph.catalogue.index.words import filing_title, plain
from reelgraph.model import terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, FPR, TYPE, WEB_LINKS, term

# The kinds that a search finds, in the order in which it lists them.
SEARCHED = ("work", "agent", "object", "collection", "event", "place", "concept")
FACETS = (
    *("kind", "media", "decade", "country", "category"),
    *("language", "archive", "provider", "rights"),
)
RANKS = {kind: rank for rank, kind in enumerate(SEARCHED)}

Properties = dict[Term, list[Term]]

_UNLISTED = frozenset((TYPE, AGGREGATED_CHO, *WEB_LINKS)).union(
    map(term, "owl:sameAs edm:preview rdf:subject rdf:predicate rdf:object".split())
)


class Card(NamedTuple):
    subject: Term
    kind: str
    # Literals, one a line.
    labels: str = ""
    dates: str = ""
    # A film's directors or an object's provider, one term a line.
    byline: str = ""
    media: str = ""
    picture: str = ""


@dataclass(slots=True)
class Indexed:
    """A card with all that the index keeps of it."""

    card: Card
    # Its place among the searched kinds.
    rank: int | None
    sort: str
    # The target and the property of each list that it is in.
    lists: list[tuple[Term, Term]]
    year: int | None = None
    # The folded words of its names, and the keys of its whole names and of its identifiers.
    name_words: str = ""
    keys: list[str] = field(default_factory=list)
    identifier_keys: list[str] = field(default_factory=list)
    # Each as "facet term".
    facets: list[str] = field(default_factory=list)
    # Folded: a film's people, years and countries, and any other text.
    credits: str = ""
    words: str = ""

    def __reduce__(self) -> tuple[object, ...]:
        # It comes from another process, and a class with slots is slow to pickle by itself.
        return Indexed, _VALUES(self)

    @property
    def position(self) -> str:
        """Its place in the lists."""
        return ("~" if self.year is None else f"{self.year + 10000:05d}") + self.sort[:12]


_VALUES = attrgetter(*(each.name for each in fields(Indexed)))


def properties_of(pairs: list[tuple[Term, Term]]) -> Properties:
    found: Properties = {}
    for p, o in pairs:
        if p in found:
            found[p].append(o)
        else:
            found[p] = [o]
    return found


def is_listed(predicate: Term, value: Term) -> bool:
    return value[0] == "<" and predicate not in _UNLISTED and not predicate.startswith(FPR)


def sort_key(kind: str, labels: list[Term]) -> str:
    if not labels:
        return "\uffff"
    if kind in ("agent", "place"):
        return plain(terms.text(labels[0]))
    return filing_title(terms.text(labels[0]), terms.language(labels[0]))


def decade_of(year: int | None) -> list[str]:
    return [] if year is None else [f'decade "{year // 10 * 10}"']
