"""What only a film's page has: who holds what, and where its sources differ."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from reelgraph.catalogue.filmography.node import Account, Node
from reelgraph.matching.titles import titles_in
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import short_name, term
from reelgraph.translation import _
from reelgraph.web import links
from reelgraph.web.pages import phrasing
from reelgraph.web.pages.display import Fact, Shown, display
from reelgraph.web.pages.facts import name_key

# Beside the title.
_LEADING = ("rdaw:P10004", "rdaw:P10066", "rdaw:P10218")
_YEAR, _DATE, _LANGUAGE = "rdaw:P10219", "dc:date", "dc:language"
_SUBJECT_OF, _REFERENCES = term("fpr:isSubjectOf"), term("dcterms:references")


class HoldingArchive(NamedTuple):
    archive: Shown
    # A link to each shelf that has objects of this archive, with their number as its note.
    holdings: list[Shown]


class Side(NamedTuple):
    values: list[Shown]
    sources: list[Shown]


class Disagreement(NamedTuple):
    label: str
    sides: list[Side]


@dataclass
class FilmParts:
    summary: list[Fact]
    crew: list[Fact]
    details: list[Fact]
    holders: list[HoldingArchive]
    disagreements: list[Disagreement]


def film_of(node: Node, subject: Term, crew: list[Fact], details: list[Fact]) -> FilmParts:
    dates = set(map(phrasing.date, [node.dates, *(account.dates for account in node.accounts)]))
    rest = []
    for fact in details:
        values = fact.values
        if fact.name in (_YEAR, _DATE):
            values = [value for value in values if value.text not in dates]
        elif fact.name == _LANGUAGE:
            _link_languages(node, values)
        rest += [fact._replace(values=values)] if values and fact.name not in _LEADING else []
    return FilmParts(
        summary=[fact for fact in crew + details if fact.name in _LEADING],
        crew=[fact for fact in crew if fact.name not in _LEADING],
        details=rest,
        holders=_holders(node, subject),
        disagreements=_disagreements(node.accounts),
    )


def _link_languages(node: Node, values: list[Shown]) -> None:
    """A language is no node, so it leads to the search."""
    for value in values:
        if f'"{(tag := value.wording or value.text)}"' in node.get("inLanguage"):
            value.url = links.url("search", language=tag)


def _holders(node: Node, subject: Term) -> list[HoldingArchive]:
    show = display()
    show.fetch([*node.archives, *(holding.object for holding in node.holdings)])
    counts: dict[Term, Counter[tuple[Term, str]]] = {a: Counter() for a in node.archives}
    for relation, each, archives in node.holdings:
        # A print with no link has no page, and the video of this very page has no tile.
        shelf = short_name(relation) if show.is_object(each) else "copies"
        for archive in archives:
            counts[archive][relation, "main" if each == subject else shelf] += 1
    return [
        HoldingArchive(show.value(archive), [_shelf(*where, n) for where, n in held.items()])
        for archive, held in counts.items()
    ]


def _shelf(relation: Term, anchor: str, count: int) -> Shown:
    t = display().t
    # "Subject of" heads a shelf well, but is nothing that one can hold.
    words = t.heading(_REFERENCES if relation == _SUBJECT_OF else relation)
    return Shown(words, url=f"#{anchor}", note=t.number(count) if count > 1 else "")


def _disagreements(accounts: list[Account]) -> list[Disagreement]:
    show = display()
    aspects: dict[str, Callable[[Account], list[Shown]]] = {
        _YEAR: lambda a: [Shown(phrasing.date(a.dates), wording=str(a.year or ""))],
        "rdaw:P10223": lambda a: [Shown(_without_carrier(a.name))],
        "rdaw:P10218": lambda a: show.values(a.countries),
        "rdaw:P10066": lambda a: show.values(a.directors),
    }
    found = []
    for name, values_of in aspects.items():
        sides: dict[frozenset[str], Side] = {}
        for account in accounts:
            # To say nothing is not to disagree.
            if values := [value for value in values_of(account) if value.text]:
                meaning = frozenset(name_key(value.wording or value.text) for value in values)
                side = sides.setdefault(meaning, Side(values, []))
                side.sources.extend(s for s in _sources(account) if s not in side.sources)
        if len(sides) > 1:
            found.append(Disagreement(show.t.term(term(name)), list(sides.values())))
    return found


def _without_carrier(name: str) -> str:
    """`X [DVD]` does not contradict `X`, as `X [extract]` may."""
    titles = titles_in(name) if name.endswith(("]", ")")) else ()
    if not titles or any(title.supplied for title in titles):
        return name
    return " = ".join(title.wordings[0] for title in titles)


def _sources(account: Account) -> list[Shown]:
    return display().values(account.archives) or [
        Shown(_("Dataset %(name)s", name=name), url=links.url(f"datasets/{name}"))
        for name in account.datasets
    ]
