"""A film and its objects as statements of the hub, by the properties in `fields.toml`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from reelgraph.model import vocabulary
from reelgraph.model.countries import origin_named
from reelgraph.model.terms import Graph, Term, iri, literal
from reelgraph.model.vocabulary import TYPE, WEB_LINKS, term
from reelgraph.spreadsheets import words
from reelgraph.spreadsheets.grouping import Film
from reelgraph.spreadsheets.holdings import HeldItem
from reelgraph.spreadsheets.identity import slug
from reelgraph.spreadsheets.names import identifying_name
from reelgraph.spreadsheets.namesakes import told_apart
from reelgraph.spreadsheets.notes import Life
from reelgraph.spreadsheets.values import Value
from reelgraph.spreadsheets.words import fields, word_key

_LABEL, _SAME_AS, _REFERENCES = map(term, ("skos:prefLabel", "owl:sameAs", "dcterms:references"))
_TITLE, _DC_TYPE, _MEDIA = map(term, ("dc:title", "dc:type", "edm:type"))
_COMPANY = (TYPE, term("foaf:Organization"))
_CLASSES = {
    "agent": vocabulary.AGENT,
    "concept": term("skos:Concept"),
    "place": term("edm:Place"),
}
_LIFE = (term("rdaGr2:dateOfBirth"), term("rdaGr2:dateOfDeath"))


class Describer:
    """For all the rows of a file, which spell a person or a subject in one way."""

    def __init__(self, holdings: Sequence[HeldItem], namespace: str) -> None:
        self._namespace = namespace
        # Each name with its IRI, and each IRI with its best spelling.
        self._iris: dict[tuple[str, str, str], Term] = {}
        self._labels: dict[Term, Value] = {}
        self._companies: set[Term] = set()
        self._directors: dict[tuple[HeldItem, str], Term] = {}
        # Each person by the IRI of the name and the dates given with it.
        self._dated: dict[tuple[Term, Life], Term] = {}
        self._lives: dict[Term, Life] = {}
        self._tell_namesakes_apart(holdings)
        for holding in holdings:
            self._pair_directors(holding)
            for value in (v for found in holding.values.values() for v in found):
                if value.form in _CLASSES:
                    self._note(self._entity(holding, value), value)

    def film(self, film: Film, subject: Term) -> Graph:
        """What all its rows say of it, with the people, places and concepts that it names."""
        graph: Graph = {subject: [(TYPE, vocabulary.WORK)]}
        said = [
            (holding, value)
            for holding in film.holdings
            for found in holding.values.values()
            for value in found
            if _is_of_film(holding, value)
        ]
        said += _agreed(film)
        if film.holdings[1:]:
            _note_differences(film)
        rank = {name: n for n, name in enumerate(fields())}
        counts = Counter(v.text for _, v in said if v.field.holds in ("title", "date"))
        said.sort(key=lambda x: (rank.get(x[1].field.name, len(rank)), -counts[x[1].text]))
        self._say(graph, subject, said, _year_in(film.mark("year")))
        others = sorted(iri(given) for given in film.mark("filmportal"))
        graph[subject] += [(_SAME_AS, other) for other in others if other != subject]
        return graph

    def object(self, holding: HeldItem, subject: Term, film: Term, about_film: Graph) -> Graph:
        """The record of one row. `film` is empty for a row that names none."""
        aggregation = aggregation_of(subject)
        graph = {node: list(pairs) for node, pairs in about_film.items()}
        graph[subject] = own = [(TYPE, vocabulary.PROVIDED_CHO)]
        graph[aggregation] = [(TYPE, vocabulary.AGGREGATION), (vocabulary.AGGREGATED_CHO, subject)]
        values = [v for found in holding.values.values() for v in found]
        values = [v for v in values if not _is_of_film(holding, v)]
        values.sort(key=lambda value: value.field.name != "inventory_number")
        for node, is_delivery in ((subject, False), (aggregation, True)):
            said = [(holding, v) for v in values if (v.field.of == "aggregation") == is_delivery]
            self._say(graph, node, said)
        if holding.type.name == "copy" and film in graph:
            # What is the film's is said once. The lift says it of the copy.
            shared = set(graph[film])
            own[:] = [pair for pair in own if pair[0] not in _either() or pair not in shared]
        for predicate, link in list(graph[aggregation]):
            if predicate in WEB_LINKS and link not in graph:
                graph[link] = [(TYPE, vocabulary.WEB_RESOURCE)]
        if "object_title" not in holding.values:
            title = [literal(holding.title.text, holding.title.language)] if holding.title else []
            own += [(_TITLE, o) for o in title or vocabulary.labels_of(graph.get(film, []))]
        if "type" not in holding.values:
            own.append((_DC_TYPE, literal(holding.type.word)))
        if holding.type.media:
            own.append((_MEDIA, literal(holding.type.media)))
        if film:
            own.append((_REFERENCES, film))
        if film and holding.type.relation:
            graph.setdefault(film, []).append((holding.type.relation, subject))
        return graph

    def _say(
        self,
        graph: Graph,
        subject: Term,
        said: list[tuple[HeldItem, Value]],
        year: int | None = None,
    ) -> None:
        pairs = graph[subject]
        taken: dict[Term, Term] = {}
        for holding, value in said:
            field = value.field
            if value.form == "country" and (country := origin_named(value.text, year)):
                node = country.subject
                graph[node] = [(TYPE, _CLASSES["place"]), *((_LABEL, n) for n in country.labels)]
            elif value.form in _CLASSES:
                node = self._entity(holding, value)
                graph.setdefault(node, self._description(node, value))
            else:
                node = (
                    iri(value.text) if value.form == "link" else literal(value.text, value.language)
                )
            if value.roles:
                is_film = pairs[0] == (TYPE, vocabulary.WORK)
                pairs += [(r.on_work if is_film else r.property, node) for r in value.roles]
            elif value.form == "wording":
                pairs.append((field.further, node))
            elif field.further:
                is_first = taken.setdefault(field.property, node) == node
                pairs.append((field.property if is_first else field.further, node))
            elif field.property:
                pairs.append((field.property, node))

    def _entity(self, holding: HeldItem, value: Value) -> Term:
        if value.form == "agent" and (given := self._directors.get((holding, value.text))):
            return given
        node = self._named(value)
        return self._dated.get((node, value.life), node) if self._dated else node

    def _named(self, value: Value) -> Term:
        key = (value.form, value.text, value.mark)
        if key not in self._iris:
            name = f"{value.text} {value.mark}".strip()
            name = identifying_name(name) if value.form == "agent" else name
            self._iris[key] = iri(f"{self._namespace}{value.form}/{slug(name)}")
        return self._iris[key]

    def _tell_namesakes_apart(self, holdings: Sequence[HeldItem]) -> None:
        people = [
            (holding, value)
            for holding in holdings
            for found in holding.values.values()
            for value in found
            if value.form == "agent"
        ]
        dated: dict[Term, list[tuple[HeldItem, Value]]] = {
            self._named(value): [] for _, value in people if any(value.life)
        }
        for holding, value in people if dated else ():
            dated.get(self._named(value), []).append((holding, value))
        for node, mentions in dated.items():
            undated = [(holding, value) for holding, value in mentions if not any(value.life)]
            lives = (value.life for _, value in mentions if any(value.life))
            found = told_apart(lives, _year_in(holding.text("year") for holding, _ in undated))
            for given, (life, addition) in found.items():
                person = self._dated[node, given] = f"{node[:-1]}~{addition}>" if addition else node
                self._lives[person] = life
            for holding, value in undated if Life() not in found else ():
                holding.remark("sheet-namesake-undated", value)

    def _note(self, node: Term, value: Value) -> None:
        known = self._labels.setdefault(node, value)
        if any(value.life):
            # A director's own URI has not been given dates yet.
            self._lives.setdefault(node, value.life)
        if known[1:4] != value[1:4]:
            self._labels[node] = min(known, value, key=_spelling)
        if any(role.key in words.section("roles")["companies"] for role in value.roles):
            self._companies.add(node)

    def _description(self, node: Term, value: Value) -> list[tuple[Term, Term]]:
        pairs, label = [(TYPE, _CLASSES[value.form])], self._labels[node]
        if life := self._lives.get(node):
            pairs += [(p, literal(year)) for p, year in zip(_LIFE, life, strict=True) if year]
        pairs += [_COMPANY] if node in self._companies else []
        return [*pairs, (_LABEL, literal(label.text, label.language))]

    def _pair_directors(self, holding: HeldItem) -> None:
        uris = holding.values.get("director_uri", ())
        if uris and len(uris) == len(holding.directors):
            for director, uri in zip(holding.directors, uris, strict=True):
                self._directors[holding, director.text] = iri(uri.text)
        elif uris:
            holding.remark("sheet-directors-unmatched", uris[0])


def aggregation_of(subject: Term) -> Term:
    return f"{subject[:-1]}{'-' if '#' in subject else '#'}aggregation>"


def _year_in(dates: Iterable[str]) -> int | None:
    """The earliest."""
    return min((int(year) for date in dates for year in re.findall(r"\d{4}", date)), default=None)


@cache
def _either() -> set[Term]:
    return {field.property for field in fields().values() if field.of == "either"}


def _spelling(value: Value) -> tuple[object, ...]:
    text = value.text
    return (text.isupper(), text.islower(), "," in text, text.isascii(), text, value.language)


def _is_of_film(holding: HeldItem, value: Value) -> bool:
    is_video = holding.type.media in ("VIDEO", "") and holding.type.name != "unknown"
    if value.roles and not is_video:
        return not all(role.key in words.section("roles")["of_objects"] for role in value.roles)
    if value.field.of == "either":
        # A poster does not run for ninety minutes.
        is_still = holding.type.media in ("IMAGE", "TEXT")
        return holding.type.name == "work" or (is_still and value.field.holds == "duration")
    if holding.type.name == "work":
        return value.field.of == "film" or value.field.holds == "identifier"
    return value.field.of == "film"


def _agreed(film: Film) -> list[tuple[HeldItem, Value]]:
    """A language or a running time is the film's too, unless its copies differ in it."""
    agreed = []
    for name in (field.name for field in fields().values() if field.of == "either"):
        copies = [holding for holding in film.holdings if holding.type.name == "copy"]
        if fields()[name].holds == "text":
            # Lists often describe a film in the first of its rows only.
            copies = [holding for holding in copies if name in holding.values]
        if len({frozenset(v.text for v in h.values.get(name, ())) for h in copies}) == 1:
            agreed += [(copies[0], value) for value in copies[0].values.get(name, ())]
    return agreed


def _note_differences(film: Film) -> None:
    for name in ("title", "year", "filmportal"):
        stated = [(holding, value) for holding in film.holdings if (value := holding.first(name))]
        counts = Counter(word_key(value.text) for _, value in stated)
        for holding, value in stated if len(counts) > 1 else ():
            if word_key(value.text) != counts.most_common(1)[0][0]:
                holding.remark("sheet-film-differs", value)
