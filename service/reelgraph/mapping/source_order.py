"""The order in which a record gives its values. RDF has none, but a cataloguer means one."""

from functools import cached_property
from itertools import groupby
from operator import itemgetter

from reelgraph.model import terms
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import term, terms_as

# After any value that the record has.
LAST = 1_000_000_000
# Where a profile has one property for all titles or names, these lead.
_PREFERRED = frozenset(map(term, ("dc:title", "dcterms:title", "rdaw:P10223", "skos:prefLabel")))
# By these a node that a view makes for a text has that text.
_NAMING = frozenset((*terms_as("wording"), term("dcterms:title"), term("skos:prefLabel")))


class SourceOrder:
    """Of the statements that a list of queries is given for one record."""

    def __init__(self, ntriples: str, resource: Term) -> None:
        self._ntriples = ntriples
        self._resource = resource

    def position(self, statement: Statement) -> int:
        """From 1, among the values that its subject has for its property."""
        s, p, o = statement
        return self._values.get(s, {}).get(p, {}).get(o, LAST)

    def arranged(self, statements: set[Statement]) -> list[Statement]:
        """By subject and property. Values keep their order, also those from another property."""
        result, ordered = [], sorted(statements)
        names: dict[Term, Term] = {}
        for s, p, o in ordered:
            if p in _NAMING:
                names.setdefault(s, o)
        for _, group in groupby(ordered, itemgetter(0, 1)):
            same = list(group)
            result += (
                sorted(same, key=lambda one: self._rank(one, names)) if len(same) > 1 else same
            )
        return result

    def _rank(self, statement: Statement, names: dict[Term, Term]) -> tuple[int, int]:
        position = self.position(statement)
        if position < LAST:
            return position, 0
        value = statement[2]
        if _wording(value) not in self._mentions:
            value = names.get(value, value)
        return LAST, self._mentions.get(_wording(value), LAST)

    @cached_property
    def _values(self) -> dict[Term, dict[Term, dict[Term, int]]]:
        found: dict[Term, dict[Term, dict[Term, int]]] = {}
        for s, p, o in terms.from_ntriples(self._ntriples):
            values = found.setdefault(s, {}).setdefault(p, {})
            values.setdefault(o, len(values) + 1)
        return found

    @cached_property
    def _mentions(self) -> dict[str, int]:
        """Each value's first mention, going outwards from the record's subject."""
        mentions: dict[str, int] = {}
        unvisited = dict(self._values)
        for start in (self._resource, *sorted(unvisited)):
            queue = [start]
            for subject in queue:
                properties = unvisited.pop(subject, {})
                for p in sorted(properties, key=lambda p: (p not in _PREFERRED, p)):
                    for o in properties[p]:
                        mentions.setdefault(_wording(o), len(mentions))
                        if o in unvisited:
                            queue.append(o)
        return mentions


def _wording(value: Term) -> str:
    """A link is the same value as its address, and a text the same in another datatype."""
    return value[1 : value.rfind('"')]
