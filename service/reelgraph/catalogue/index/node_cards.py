"""The cards of the filmography's nodes, and what a film gives those of its objects."""

from collections.abc import Iterable
from typing import NamedTuple

from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.reader import Filmography
from reelgraph.catalogue.index.cards import RANKS, Card, Indexed, decade_of, is_listed, sort_key
from reelgraph.catalogue.index.words import folded, plain
from reelgraph.model import terms
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

# The facet of the copies that a result leaves to their film.
COPY = ("copy", '"yes"')
CARD_KINDS = {
    "film": "work",
    **dict.fromkeys(("series", "collection"), "collection"),
    **dict.fromkeys(("person", "organization", "agent", "archive"), "agent"),
    **dict.fromkeys(("country", "place"), "place"),
    "term": "concept",
}
# A list goes by the hub's property for it, so that objects which link in that way are in it too.
CREDIT_LISTS = {role.key: role.on_work for role in all_roles()} | {
    key: rules.FILM[key][0] for key in (rules.CREATOR, rules.CONTRIBUTOR)
}
FILM_LISTS = {
    name: rules.FILM[name][0]
    for name in ("countryOfOrigin", "genre", "about", "spatialCoverage", "isPartOf")
}
# An archive's films, and its objects that are not copies of them.
ARCHIVE_FILMS, ARCHIVE_OBJECTS = term("schema:provider"), term("edm:dataProvider")

_CREDITED_BY = frozenset(map(term, ("fpr:isCreatorOf", "fpr:isContributorOf")))
_LONGEST_PRODUCTION = 10
# A work with more copies than this has episodes, each of which would carry the credits of all.
_MOST_COPIES = 20


class _Film(NamedTuple):
    """What its objects take."""

    year: int | None
    facets: list[str]
    credits: str


def names_of(node: Node) -> list[str]:
    """All that it is found by."""
    given = map(terms.text, (*node.labels, *node.get("alternateName")))
    return list(dict.fromkeys([*given, *node.hidden_names]))


class NodeCards:
    """Best given agents, places and terms first, then films, then objects: each is read once."""

    def __init__(self, filmography: Filmography) -> None:
        self._filmography = filmography
        self._words: dict[Term, str] = {}
        self._films: dict[Term, _Film] = {}

    def prepare(self, films: list[Node]) -> None:
        linked = {o for film in films for o in (*_people_and_places(film), *film.get("about"))}
        missing = linked - self._words.keys()
        self._words.update(dict.fromkeys(missing, ""))
        for subject, node in self._filmography.nodes(missing).items():
            self._words[subject] = _folded(names_of(node))

    def of_node(self, node: Node) -> Indexed:
        """A film must have been prepared."""
        kind, labels, names = CARD_KINDS[node.kind], node.labels, names_of(node)
        byline = "\n".join(node.credits.get("director", ())[:3])
        card = Card(node.subject, kind, "\n".join(labels), node.dates, byline)
        is_searched = node.kind == "film" or (labels and node.kind != "archive")
        lists = [(o, p) for p, o in node.further if is_listed(p, o)]
        indexed = Indexed(card, RANKS[kind] if is_searched else None, sort_key(kind, labels), lists)
        indexed.year, indexed.names, indexed.facets = node.begin, names, [f'kind "{kind}"']
        numbers = [text for text in node.identifiers if "://" not in text]
        indexed.words = _folded([*map(terms.text, node.get("description")), *node.texts, *numbers])
        if node.kind == "film" or kind == "agent":
            indexed.identifiers = [o[1:-1] for o in node.get("sameAs")] + node.identifiers
        lists += [(o, CREDIT_LISTS[key]) for key, agents in node.credits.items() for o in agents]
        lists += [(o, FILM_LISTS["isPartOf"]) for o in node.get("isPartOf")]
        if node.kind != "film":
            self._words[node.subject] = _folded(names)
            return indexed
        lists += [(o, p) for name, p in FILM_LISTS.items() for o in node.get(name)]
        lists += [(archive, ARCHIVE_FILMS) for archive in node.archives]
        indexed.credits = self._credits(node, _people_and_places(node))
        indexed.words += "".join([f" {self._words[o]}" for o in node.get("about")])
        indexed.facets += self._remember(node, indexed.credits).facets + decade_of(node.begin)
        indexed.facets += [f"language {tag}" for tag in node.get("inLanguage")]
        indexed.facets += [f"archive {archive}" for archive in node.archives]
        return indexed

    def of_object(self, indexed: Indexed, node: Node, film: Node | None) -> Indexed:
        """From what its record says, its own node, and the film that has its IRI, if one has."""
        if node.copy_of:
            # The film is listed in its place.
            taken = (rules.OF_COPY if node.name else rules.OF_FILM) | _CREDITED_BY
            indexed.lists = [(target, p) for target, p in indexed.lists if p not in taken]
        else:
            indexed.lists += [(archive, ARCHIVE_OBJECTS) for archive in node.get("provider")]
        if film:
            self.prepare([film])
            whole = self.of_node(film)
            own = indexed.card
            whole.card = own._replace(
                labels=whole.card.labels, dates=film.dates, byline=whole.card.byline or own.byline
            )
            whole.lists += indexed.lists
            whole.facets += indexed.facets
            return whole
        films = self._of_films(node.films)
        if indexed.year is None and len(films) == 1:
            indexed.year = films[0].year
        indexed.facets += [facet for film in films for facet in film.facets]
        indexed.facets += decade_of(indexed.year)
        if node.copy_of:
            indexed.facets.append(" ".join(COPY))
            indexed.credits = "".join(film.credits for film in self._of_films([node.copy_of]))
            indexed.identifiers.append(node.subject[1:-1])
        else:
            indexed.identifiers = []
        return indexed

    def _of_films(self, subjects: list[Term]) -> list[_Film]:
        if missing := [subject for subject in subjects if subject not in self._films]:
            nodes = list(self._filmography.nodes(missing).values())
            self.prepare(nodes)
            for node in nodes:
                self._remember(node, self._credits(node, _people_and_places(node)))
        return [self._films[subject] for subject in subjects]

    def _remember(self, node: Node, credits: str) -> _Film:
        facets = [f"country {o}" for o in node.get("countryOfOrigin")]
        facets += [f"category {o}" for o in node.get("genre")]
        if len(node.holdings) > _MOST_COPIES:
            credits = self._credits(node, [*node.credits.get("director", ())[:3]])
        film = self._films[node.subject] = _Film(node.begin, facets, credits)
        return film

    def _credits(self, node: Node, linked: list[Term]) -> str:
        words = [self._words[o] for o in linked]
        if node.begin is not None:
            end = node.end or node.begin
            is_short = end - node.begin <= _LONGEST_PRODUCTION
            words += map(str, range(node.begin, end + 1) if is_short else (node.begin, end))
        words += [str(account.year) for account in node.accounts if account.year]
        return " ".join(dict.fromkeys(words))


def _people_and_places(film: Node) -> list[Term]:
    people = (agent for agents in film.credits.values() for agent in agents)
    return [*people, *film.get("countryOfOrigin"), *film.get("spatialCoverage")]


def _folded(texts: Iterable[str]) -> str:
    return folded(plain(" ".join(texts)))
