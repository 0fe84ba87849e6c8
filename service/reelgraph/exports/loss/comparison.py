"""What became of each value of a record, read off the output.

The values are looked for in rounds, from the surest sign to the weakest. A written value that is
accounted for in one round proves nothing in the later ones.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple
from urllib.parse import unquote

from reelgraph.exports.loss.fields import Field
from reelgraph.exports.loss.meanings import (
    Meaning,
    ends_of,
    meanings,
    meanings_of_property,
    meanings_of_relation,
    medium_of,
)
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import (
    AGGREGATED_CHO,
    FPR,
    LABELS,
    TYPE,
    WEB_LINKS,
    kind_of,
    term,
    terms_as,
)

_NAMES = {*LABELS, term("schema:name"), *terms_as("target-name")}
# Where a value stands in several places, these say the least of it.
_VAGUE = re.compile(r"references$|relation$|mentions$|description$|/note$|/identif\w+$")
_TITLES = (term("dc:title"), term("rdaw:P10223"))
_TYPES = (TYPE, term("edm:type"), term("dcterms:type"), *terms_as("type"))
_SHORT = 12
_WORD = re.compile(r"\w+")


class Fate(NamedTuple):
    # `carried`, `broader` or `dropped`.
    outcome: str
    # Where it stands. Empty if other fields have the same value, and any may be its origin.
    into: str = ""
    # For a dropped link: its target's name was written in its place.
    name_only: bool = False


CARRIED, DROPPED = Fate("carried"), Fate("dropped")
Keys = Callable[[Field], Iterable[Hashable]]


def compare(
    record: Record,
    source: list[Field],
    written: list[Field],
    look_ups: Mapping[str, set[Meaning]],
) -> dict[Field, Fate]:
    # In JSON, a name stands for the link to its node as well. Unlinked, it says nothing.
    linked = {field.value for field in (*source, *written)} | {record.subject}
    named = {field.subject for field in source if field.predicate in LABELS} - linked
    if unlinked := named - {field.subject for field in source if field.predicate == TYPE}:
        written = [field for field in written if field.subject not in unlinked]
    output = {field.statement for field in written}
    fates = {field: CARRIED for field in source if field.statement in output}
    if len(fates) == len(source):
        return fates
    given = {field.statement for field in source}
    places = [field for field in written if field.statement not in given]
    return _Comparison(record, source, written, places, fates).run(look_ups)


class _Comparison:
    def __init__(
        self,
        record: Record,
        source: list[Field],
        written: list[Field],
        places: list[Field],
        fates: dict[Field, Fate],
    ) -> None:
        self.record = record
        self.source = source
        self.written = written
        self.fates = fates
        self.hosts = {field.subject for field in written}
        # A node of no known kind that was not written has the last claim: the language of an
        # annotation is not the object's because both are English.
        classed = {field.subject for field in source if field.predicate == TYPE} - self.hosts
        self.aside = {node for node in classed if kind_of(record.graph[node]) == "other"}
        self.classes = [field for field in places if field.predicate == TYPE]
        self.reclassed = {field.subject for field in self.classes}
        self.places = [field for field in places if field.predicate != TYPE]
        self.unspent = self.places
        self.linked = {field.value for field in source} | {record.subject}
        self.leading: dict[Term, list[Field]] = defaultdict(list)
        for field in written:
            self.leading[field.value].append(field)

    def run(self, look_ups: Mapping[str, set[Meaning]]) -> dict[Field, Fate]:
        self._frame()
        self._rounds(look_ups)
        if self.aside:
            self.aside = set()
            self._rounds(look_ups)
        self._dissolved_links()
        return {field: self.fates.get(field, DROPPED) for field in self.source}

    def _rounds(self, look_ups: Mapping[str, set[Meaning]]) -> None:
        def looked_up(field: Field) -> Iterable[Meaning]:
            words = (words for sort, words in _meant(field) if sort == "words")
            return look_ups.get(next(words, ""), ())

        self._match(_same_statement, _same_statement)
        unspent = self.unspent
        self._match(_relation, _both_ends, self.written)
        # The same link may be the object's `dcterms:references` too.
        self.unspent = unspent
        self._match(_both_ends, _both_ends)
        self._match(self._text, lambda place: [terms.text(place.value)])
        # An attribute such as `type="VN"` is a code of its own, whatever else it may spell.
        elements = [place for place in self.unspent if "@" not in place.name]
        self._match(_meant, lambda place: _meant(place) | ends_of(place.value), elements)
        self._match(looked_up, lambda place: () if "@" in place.name else _meant(place))
        self._quotations()
        self._match(_relation_type, lambda p: meanings_of_property(p.predicate), self.places)
        self._match(_medium, _medium, self.classes)

    def _open(self) -> list[Field]:
        return [f for f in self.source if f not in self.fates and f.subject not in self.aside]

    def _frame(self) -> None:
        for field in [field for field in self.source if field not in self.fates]:
            if field.predicate == TYPE:
                is_kept = field.subject in self.reclassed
                self.fates[field] = Fate("broader", "another class") if is_kept else DROPPED
            elif field.predicate == AGGREGATED_CHO and field.subject not in self.hosts:
                self.fates[field] = Fate("broader", "the object itself")

    def _text(self, field: Field) -> list[str]:
        """Of a link to the record's object, what tells is the other end."""
        is_inward = field.value == self.record.subject and field.predicate not in WEB_LINKS
        return [terms.text(field.subject if is_inward else field.value)]

    def _match(self, of_source: Keys, of_place: Keys, among: list[Field] | None = None) -> None:
        wanted: dict[Hashable, list[Field]] = defaultdict(list)
        for field in self._open():
            for key in of_source(field):
                wanted[key].append(field)
        if not wanted:
            return
        found: dict[Hashable, list[Field]] = defaultdict(list)
        for place in self.unspent if among is None else among:
            for key in of_place(place):
                if key in wanted:
                    found[key].append(place)
        self._settle([(wanted[key], places) for key, places in found.items()])

    def _settle(self, matches: list[tuple[list[Field], list[Field]]]) -> None:
        """Each match has the fields with one value, and the places that show it."""
        spent: set[Field] = set()
        for fields, places in matches:
            spent.update(places)
            names = {name for place in places for name in self._names_of(place)}
            into = min(names, key=lambda name: (bool(_VAGUE.search(name)), name))
            has_rivals = len({field.name for field in fields}) > 1
            same = {f for f in fields if f.name in names and f.subject in self.hosts}
            is_spare = bool(names - {field.name for field in same})
            for field in fields:
                if not has_rivals:
                    self.fates[field] = CARRIED if field.name in names else Fate("broader", into)
                elif field in same:
                    self.fates[field] = CARRIED
                elif is_spare:
                    self.fates.setdefault(field, Fate("broader"))
        self.unspent = [place for place in self.unspent if place not in spent]

    def _names_of(self, place: Field) -> list[str]:
        """The name of a node that the source has no link to stands under the written link."""
        is_name = place.predicate in LABELS and place.predicate not in _TITLES
        is_new = is_name and place.subject not in self.linked
        links = self.leading.get(place.subject) if is_new else None
        return [link.name for link in links] if links else [place.name]

    def _quotations(self) -> None:
        """A value inside a longer one, as `Faust (1926)` has a title and a year."""
        wanted: dict[str, list[Field]] = defaultdict(list)
        for field in self._open():
            wanted[self._text(field)[0]].append(field)
        if not wanted:
            return
        texts = {place: unquote(terms.text(place.value)) for place in self.unspent}
        by_word: dict[str, list[Field]] = defaultdict(list)
        for place, text in texts.items():
            for word in set(_WORD.findall(text)):
                by_word[word].append(place)
        matches = []
        for text, fields in wanted.items():
            # A link counts only as the address that was made of an identifier.
            is_identifier = any(_is_identifier(field) for field in fields)
            words = _WORD.findall(text)
            candidates = min((by_word.get(word, []) for word in words), key=len, default=[])
            places = [
                place
                for place in candidates
                if (is_identifier or not texts[place].startswith("http"))
                # A very short value is no coincidence only in a short text, such as `76 m`.
                and (len(text) > 2 or is_identifier or len(texts[place]) < _SHORT)
                and _quotes(texts[place], text)
            ]
            if places:
                matches.append((fields, places))
        self._settle(matches)

    def _dissolved_links(self) -> None:
        """A link to a node of the record, where the node's name was written instead."""
        names: dict[Term, list[Term]] = defaultdict(list)
        kept: dict[Term, list[Fate]] = defaultdict(list)
        for field in self.source:
            if field.predicate in _NAMES:
                names[field.subject].append(field.value)
            if field.predicate != TYPE and self.fates.get(field, DROPPED) != DROPPED:
                kept[field.subject].append(self.fates[field])
        shown: dict[Hashable, list[Field]] = defaultdict(list)
        for place in self.places:
            shown[terms.text(place.value)].append(place)
        for field in self._open():
            is_inward = field.value == self.record.subject
            node = field.subject if is_inward else field.value
            if not kept[node] or node in self.hosts:
                continue
            if not self._is_local(node):
                self.fates[field] = Fate("dropped", name_only=bool(names[node]))
                continue
            places = [place for name in names[node] for place in shown[terms.text(name)]]
            if any(field.name in self._names_of(place) for place in places):
                self.fates[field] = CARRIED
            else:
                intos = {fate.into for fate in kept[node]}
                self.fates[field] = Fate("broader", intos.pop() if len(intos) == 1 else "")

    def _is_local(self, node: Term) -> bool:
        """Whether its IRI was made on reading or only marks a part, so that nobody misses it."""
        record = self.record
        return node.startswith((f"<{record.base_iri or ' '}", f"<{record.iri.partition('#')[0]}#"))


def _same_statement(field: Field) -> list[Hashable]:
    return [(field.subject, field.name, terms.text(field.value))]


def _meant(field: Field) -> frozenset[Meaning]:
    return meanings(field.name, field.value)


def _medium(field: Field) -> Iterable[Hashable]:
    return filter(None, [medium_of(terms.text(field.value))]) if field.predicate in _TYPES else ()


def _relation_type(field: Field) -> Iterable[Hashable]:
    return meanings_of_relation(field.name, field.value)


def _relation(field: Field) -> Iterable[Hashable]:
    """`fpr:isCreatorOf` may only repeat the object's own `dc:creator`."""
    return _both_ends(field) if field.predicate.startswith(FPR) else ()


def _both_ends(field: Field) -> Iterator[Hashable]:
    if not terms.is_literal(field.value):
        yield frozenset((field.subject, field.value))


def _is_identifier(field: Field) -> bool:
    return field.name.endswith("/identifier")


def _quotes(text: str, part: str) -> bool:
    """As whole words, and not as a piece of a date or a compound."""
    start = text.find(part)
    while start >= 0:
        around = text[max(start - 1, 0) : start] + text[start + len(part) :][:1]
        if not any(character.isalnum() or character in "-_" for character in around):
            return True
        start = text.find(part, start + 1)
    return False
