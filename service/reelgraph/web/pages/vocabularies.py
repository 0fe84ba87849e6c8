"""The tables of genres and of countries as pages, with an anchor for each entry."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from reelgraph.model import terms
from reelgraph.model.countries import Country, all_countries
from reelgraph.model.genres import all_genres
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term
from reelgraph.translation import _
from reelgraph.views.vocabularies import vocabularies
from reelgraph.web.pages.display import page
from reelgraph.web.pages.language import wording
from reelgraph.web.site import base_iri


class Concept(NamedTuple):
    anchor: str
    label: str
    iri: str
    definition: str
    # Each heading with its texts and their addresses.
    related: dict[str, list[tuple[str, str]]]


class ConceptGroup(NamedTuple):
    anchor: str
    heading: str
    entries: list[Concept]


def _genres_page() -> str:
    base, said = base_iri(), wording().said
    graph = terms.graph_of(vocabularies(base)["genres"])
    names = {genre.key: said(list(genre.labels)) for genre in all_genres()}
    entries = {
        genre.subject(base): Concept(
            genre.key,
            names[genre.key],
            genre.subject(base)[1:-1],
            said(list(genre.definitions)),
            {_("A kind of"): [(names[key], f"#{key}") for key in [genre.broader] if key]},
        )
        for genre in all_genres()
    }
    titles = {s: said(terms.values(graph, s, term("skos:prefLabel"))) for s in graph}
    sections = [
        ConceptGroup(group[1:-1].rpartition("#")[2], titles[group], [entries[o] for o in members])
        for group in graph
        if (members := terms.values(graph, group, term("skos:member")))
    ]
    return _page("genres", next(iter(titles.values())), sections)


def _countries_page() -> str:
    countries = {country.subject: country for country in all_countries()}
    names = {subject: wording().said(list(c.labels)) for subject, c in countries.items()}

    def named(subjects: Sequence[Term]) -> list[tuple[str, str]]:
        return [(names[subject], f"#{_anchor(countries[subject])}") for subject in subjects]

    present, earlier = (
        ConceptGroup("present", _("Present countries"), []),
        ConceptGroup("earlier", _("Earlier states"), []),
    )
    for subject, country in countries.items():
        related = {
            _("Followed by"): named(country.successors),
            _("Preceded by"): named(country.predecessors),
            _("Elsewhere"): [(urlsplit(o[1:-1]).netloc, o[1:-1]) for o in country.links],
        }
        entry = Concept(_anchor(country), names[subject], subject[1:-1], "", related)
        (earlier if country.successors else present).entries.append(entry)
    return _page("countries", _("Countries"), [present, earlier])


def _anchor(country: Country) -> str:
    return country.code or country.subject[1:-1].rpartition("/")[2]


def _page(name: str, title: str, sections: list[ConceptGroup]) -> str:
    for section in sections:
        section.entries.sort(
            key=lambda entry: unicodedata.normalize("NFKD", entry.label.casefold())
        )
    return page("vocabulary.html", name=name, title=title, sections=sections)


PAGES: dict[str, Callable[[], str]] = {"genres": _genres_page, "countries": _countries_page}
