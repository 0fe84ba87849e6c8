"""The cards of the filmography's nodes, and what a film gives those of its objects."""

from collections.abc import Iterable
from typing import NamedTuple

from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.filmography.reader import Filmography
from reelgraph.catalogue.index.cards import RANKS, Card, Indexed, decade_of, is_listed, sort_key
from reelgraph.catalogue.index.entries import give_keys
from reelgraph.catalogue.index.words import folded, plain
from reelgraph.model import terms
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

# The facet of the copies that a result leaves to their film.
COPY = ("copy", '"yes"')
# By a facet, the one with its values that select and are not offered.
UNOFFERED = {"country": "no_country"}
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
# But these hold films alone, so that their lengths are counts of films.
FILM_LISTS = {name: rules.FILM[name][0] for name in ("countryOfOrigin", "genre")} | {
    name: term(f"schema:{name}") for name in ("about", "spatialCoverage", "isPartOf")
}
# An archive's films, and its objects that are not copies of them.
ARCHIVE_FILMS, ARCHIVE_OBJECTS = term("schema:provider"), term("edm:dataProvider")

_CREDITED_BY = frozenset(map(term, ("fpr:isCreatorOf", "fpr:isContributorOf")))
_PART_OF = term("dcterms:isPartOf")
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


class NodeCard(NamedTuple):
    """A node's card, still without the names of what a film links to."""

    indexed: Indexed
    people_and_places: list[Term]
    subjects: list[Term]
    # Those of a film's facets and people that its objects take.
    shared_facets: list[str]
    shared_people: list[Term]


def node_cards(bodies: list[tuple[str]]) -> list[NodeCard]:
    """It needs no ledger, and so runs on every core."""
    return [node_card(Node.unpacked(body)) for (body,) in bodies]


def node_card(node: Node) -> NodeCard:
    kind, labels, is_film = CARD_KINDS[node.kind], node.labels, node.kind == "film"
    directors = node.credits.get("director", [])[:3]
    card = Card(node.subject, kind, "\n".join(labels), node.dates, "\n".join(directors))
    is_searched = is_film or (labels and node.kind != "archive")
    lists = [(o, p) for p, o in node.further if is_listed(p, o)]
    lists += [(o, CREDIT_LISTS[key]) for key, agents in node.credits.items() for o in agents]
    lists += [(o, _PART_OF) for o in node.get("isPartOf") if not is_film]
    rank = RANKS[kind] if is_searched else None
    indexed = Indexed(card, rank, sort_key(kind, labels), lists, node.begin)
    indexed.facets = [f'kind "{kind}"']
    identifiers = [*map(terms.text, (node.subject, *node.get("sameAs"))), *node.identifiers]
    give_keys(indexed, names_of(node), identifiers if is_film or kind == "agent" else [])
    numbers = [text for text in node.identifiers if "://" not in text]
    if texts := [*map(terms.text, node.get("description")), *node.texts, *numbers]:
        indexed.words = _folded(texts)
    if node.kind not in ("film", "series"):
        return NodeCard(indexed, [], [], [], [])
    shared = [f"country {o}" for o in node.get("countryOfOrigin")]
    shared += [f"{UNOFFERED['country']} {o}" for o in node.no_countries]
    shared += [f"category {o}" for o in node.get("genre")]
    if is_film:
        lists += [(o, p) for name, p in FILM_LISTS.items() for o in node.get(name)]
        lists += [(archive, ARCHIVE_FILMS) for archive in node.archives]
        indexed.facets += shared + decade_of(node.begin)
        indexed.facets += [f"language {tag}" for tag in node.get("inLanguage")]
        indexed.facets += [f"archive {archive}" for archive in node.archives]
    indexed.credits = " ".join(map(str, _years(node)))
    people = [agent for agents in node.credits.values() for agent in agents]
    linked = [*people, *node.get("countryOfOrigin"), *node.get("spatialCoverage")]
    is_small = len(node.holdings) <= _MOST_COPIES
    return NodeCard(indexed, linked, node.get("about"), shared, linked if is_small else directors)


def lent_by(film: Node) -> object:
    """All that the cards of its objects take from it."""
    card = node_card(film)
    return card.indexed.year, card.indexed.credits, card.shared_facets, card.shared_people


def _years(film: Node) -> list[int]:
    if film.begin is None:
        return []
    end = film.end or film.begin
    is_short = end - film.begin <= _LONGEST_PRODUCTION
    years = range(film.begin, end + 1) if is_short else (film.begin, end)
    return [*years, *(account.year for account in film.accounts if account.year)]


class Linking:
    """Best given agents, places and terms first, then films, then objects: each is read once."""

    def __init__(self, filmography: Filmography) -> None:
        self._filmography = filmography
        self._words: dict[Term, str] = {}
        self._films: dict[Term, _Film] = {}

    def of_nodes(self, cards: list[NodeCard]) -> list[Indexed]:
        words = self._words
        words.update((card.indexed.card.subject, card.indexed.name_words) for card in cards)
        missing = {o for c in cards for o in c.people_and_places + c.subjects if o not in words}
        words.update(dict.fromkeys(missing, ""))
        for subject, node in self._filmography.nodes(missing).items():
            words[subject] = _folded(names_of(node))
        for indexed, linked, subjects, facets, shared in cards:
            if indexed.card.kind in ("work", "collection"):
                lent = " ".join(dict.fromkeys([*map(words.__getitem__, shared), indexed.credits]))
                self._films[indexed.card.subject] = _Film(indexed.year, facets, lent)
            if indexed.card.kind == "work":
                named = [*map(words.__getitem__, linked), indexed.credits]
                indexed.credits = " ".join(dict.fromkeys(named))
                indexed.words = " ".join([indexed.words, *map(words.__getitem__, subjects)])
        return [card.indexed for card in cards]

    def of_object(self, indexed: Indexed, node: Node, film: Node | None) -> Indexed:
        """From what its record says, its own node, and the film that has its IRI, if one has."""
        if node.copy_of:
            # The film is listed in its place.
            taken = (rules.OF_COPY if node.name else rules.OF_FILM) | _CREDITED_BY
            indexed.lists = [(target, p) for target, p in indexed.lists if p not in taken]
            indexed.lists = self._outside_its_films_series(indexed.lists, node.copy_of)
        else:
            indexed.lists += [(archive, ARCHIVE_OBJECTS) for archive in node.get("provider")]
        if film:
            (whole,) = self.of_nodes([node_card(film)])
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
        else:
            indexed.identifier_keys = []
        return indexed

    def _outside_its_films_series(
        self, lists: list[tuple[Term, Term]], subject: Term
    ) -> list[tuple[Term, Term]]:
        wholes = [target for target, p in lists if p == _PART_OF]
        film = self._filmography.node(subject) if wholes else None
        heads = self._filmography.heads(wholes) if film else {}
        said = {whole for whole in wholes if film and heads[whole] in film.get("isPartOf")}
        return [(target, p) for target, p in lists if p != _PART_OF or target not in said]

    def _of_films(self, subjects: list[Term]) -> list[_Film]:
        if missing := [subject for subject in subjects if subject not in self._films]:
            self.of_nodes(list(map(node_card, self._filmography.nodes(missing).values())))
        return [self._films[subject] for subject in subjects]


def _folded(texts: Iterable[str]) -> str:
    return folded(plain(" ".join(texts)))
