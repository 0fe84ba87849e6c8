"""A film's node, from its descriptions and its copies."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.evidence import (
    Description,
    Text,
    as_given,
    chosen_name,
    descriptions_in,
    further_links,
    once_each,
    other_iris,
    stopgap_name,
)
from reelgraph.catalogue.filmography.headings import read_heading
from reelgraph.catalogue.filmography.joining import is_filmportal
from reelgraph.catalogue.filmography.linking import DIRECTS, Linker
from reelgraph.catalogue.filmography.node import Account, Holding, Node, NodeRow
from reelgraph.catalogue.filmography.rules import CONTRIBUTOR, CREATOR, FILM
from reelgraph.catalogue.filmography.tables import MemberExtract, Members
from reelgraph.formats.dates import read_date
from reelgraph.model import terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

_DIRECTOR, _NAMED_IN_RECORD = term("rdaw:P10066"), term("schema:keywords")
_LONGEST_DATE, _LONGEST_EXCERPT = 40, 80


class FilmEvidence(NamedTuple):
    subject: Term
    is_series: bool
    # In the order of their IRIs' precedence, and the works' before the videos'.
    descriptions: list[Description]
    # By the IRI of their work.
    copies: dict[Term, list[Description]]
    holdings: list[Holding]
    # What agents' records say that they made of its videos: the credit's key, and the agent.
    credited: list[tuple[str, Term]]


class _Date(NamedTuple):
    begin: int | None = None
    end: int | None = None
    wording: str = ""
    # Unless it is one year or a day in one, as EDTF or else as it is worded.
    temporal: str = ""


class FilmOrder(NamedTuple):
    """A film's evidence with its descriptions still as text, to be sent to another process."""

    subject: Term
    is_series: bool
    # Each member's descriptions, after the IRI of its work if it is a copy.
    texts: list[tuple[Term, list[Text]]]
    holdings: list[Holding]
    credited: list[tuple[str, Term]]


def film_rows(
    base_iri: str, batch: tuple[list[FilmOrder], Members | MemberExtract]
) -> list[NodeRow]:
    rows, (orders, members) = [], batch
    for subject, is_series, texts, holdings, credited in orders:
        descriptions, copies = list[Description](), dict[Term, list[Description]]()
        for work, each in texts:
            (copies.setdefault(work, []) if work else descriptions).extend(descriptions_in(each))
        evidence = FilmEvidence(subject, is_series, descriptions, copies, holdings, credited)
        rows.append(_node(evidence, Linker(members, base_iri)).row())
    return rows


def _node(evidence: FilmEvidence, linker: Linker) -> Node:
    descriptions = evidence.descriptions
    copies = [copy for found in evidence.copies.values() for copy in found]
    node = Node(evidence.subject, "series" if evidence.is_series else "film")
    node.holdings = evidence.holdings
    node.datasets = sorted({name for d in descriptions if d.profile for name in d.datasets})
    node.described = list(dict.fromkeys([node.subject, *(d.subject for d in descriptions)]))

    dates = [_date(description, linker) for description in descriptions]
    node.begin, node.end, node.dates, temporal = _earliest(dates)
    values: dict[str, list[Term]] = defaultdict(list)
    values["temporal"] = [terms.literal(temporal)] if temporal else []
    countries = []
    for description, date in zip(descriptions, dates, strict=True):
        said = _values(description, list(FILM), linker, date.begin or node.begin)
        countries.append(said.get("countryOfOrigin", []))
        for name, found in said.items():
            values[name] += found
    _borrow(evidence, values, linker)
    values["sameAs"] = other_iris(node.subject, descriptions)
    node.credits = _credits([*descriptions, *copies], evidence.credited, linker)
    _name(node, descriptions, copies, values)
    # One of its descriptions, or a copy, may point to another.
    for name in ("isPartOf", "about"):
        values[name] = [other for other in values[name] if other != node.subject]
    node.values = once_each(values | as_given(node.kind, descriptions))

    everything = [*descriptions, *copies]
    identifiers = (o for d in everything for o in d.values(FILM["identifier"]))
    iris = (o for d in copies for o in (d.subject, *d.values(rules.AUTHORITIES)))
    node.identifiers = list(dict.fromkeys(map(terms.text, (*identifiers, *iris))))
    shown = set(node.get("description"))
    texts = (o for d in everything for o in d.literals((*FILM["description"], *FILM["knownGenre"])))
    node.texts = list(dict.fromkeys(terms.text(o) for o in texts if o not in shown))
    node.further = further_links([d for d in descriptions if d.kind != "object"], rules.OF_FILM)
    node.further += _read_as_others(descriptions, values, linker)
    if len(descriptions) > 1:
        node.accounts = _accounts(evidence, dates, countries, linker)
    node.claims, node.no_countries = sorted(linker.claims), sorted(linker.no_countries)
    return node


def _read_as_others(
    descriptions: list[Description], values: dict[str, list[Term]], linker: Linker
) -> list[tuple[Term, Term]]:
    """A place such as `Perth/WA/Australia` gives the film a country, and still lists the film."""
    return [
        (_NAMED_IN_RECORD, o)
        for name in ("countryOfOrigin", "genre")
        for description in descriptions
        for o in description.values(FILM[name])
        if (its := linker.described_node(o)) and its not in values[name]
    ]


def _earliest(dates: list[_Date]) -> _Date:
    return min(dates, key=lambda d: (d.begin is None, d.begin, not d.wording, bool(d.temporal)))


def _date(description: Description, linker: Linker) -> _Date:
    """Of the first property that gives any."""
    for predicate in FILM["date"]:
        given = description.said.get(predicate, ())
        if dates := [_read(wordings) for o in given if (wordings := linker.wordings(o))]:
            return _earliest(dates)
    return _Date()


def _read(wordings: list[str]) -> _Date:
    """With its years, where they can be read."""
    dating = next(filter(None, map(read_date, wordings)), None)
    if dating is None:
        return _Date(None, None, wordings[0][:_LONGEST_DATE], wordings[0])
    begin, end = dating.begin, dating.end
    is_exact = dating.iso8601() and begin and end and begin.year == end.year
    # A format may write a year as the range from its first second to its last.
    wording = dating.edtf() if "_" in wordings[0] else wordings[0][:_LONGEST_DATE]
    first, last = (begin.year, (end or begin).year) if begin else (None, None)
    return _Date(first, last, wording, "" if is_exact else dating.edtf())


def _values(
    description: Description, names: list[str], linker: Linker, year: int | None = None
) -> dict[str, list[Term]]:
    dataset, values = description.datasets[0], dict[str, list[Term]]()
    for name in names:
        if name in _READERS and (given := description.values(FILM[name])):
            read = _READERS[name]
            found = [node for o in given if (node := read(linker, o, dataset, year))]
            values.setdefault("genre" if name == "knownGenre" else name, []).extend(found)
    return values


_READERS: dict[str, Callable[[Linker, Term, str, int | None], Term | None]] = {
    "alternateName": lambda _, o, *__: o if o[0] == '"' else None,
    "description": lambda _, o, *__: o if o[0] == '"' else None,
    "countryOfOrigin": lambda linker, o, dataset, year: linker.origin(o, year, dataset),
    "genre": lambda linker, o, *_: linker.genre(o),
    "knownGenre": lambda linker, o, *_: linker.genre(o, only_known=True),
    "about": lambda linker, o, *_: linker.subject(o),
    "inLanguage": lambda linker, o, *_: linker.language(o),
    "spatialCoverage": lambda linker, o, dataset, _: linker.place(o, dataset),
    "isPartOf": lambda linker, o, dataset, _: linker.node(o, "collection", dataset),
}


def _borrow(evidence: FilmEvidence, values: dict[str, list[Term]], linker: Linker) -> None:
    """What a work's descriptions lack comes from its first copy that has it."""
    for work, copies in evidence.copies.items():
        own = [d for d in evidence.descriptions if d.subject == work]
        lacking = [n for n in rules.LENT_IF_LACKING if not any(d.values(FILM[n]) for d in own)]
        for copy in copies:
            is_note = copy.profile in rules.NO_DESCRIPTION_FROM
            wanted = [name for name in lacking if not (is_note and name == "description")]
            for name, found in _values(copy, rules.ALWAYS_LENT + wanted, linker).items():
                values[name] += found
                if found and name in lacking:
                    lacking.remove(name)


def _credits(
    descriptions: list[Description], credited: list[tuple[str, Term]], linker: Linker
) -> dict[str, list[Term]]:
    """Each agent under its roles, and without a role only if it has none."""
    credits: dict[str, list[Term]] = defaultdict(list)
    general: dict[str, list[tuple[Term, str]]] = {CREATOR: [], CONTRIBUTOR: []}
    named: list[Term] = []
    for description in descriptions:
        dataset = description.datasets[0]
        for predicate, agents in description.said.items():
            key = rules.CREDITS.get(predicate)
            if key in general:
                general[key] += [(agent, dataset) for agent in agents]
            elif key:
                kind = rules.KIND_BY_ROLE.get(key, "")
                credits[key] += [linker.node(agent, "agent", dataset, kind) for agent in agents]
                named += agents
                if predicate == _DIRECTOR:
                    linker.claims.update((agent, DIRECTS) for agent in agents if agent[0] == "<")
    for key, agent in credited:
        general[key].append((agent, ""))
    listed = {agent for agents in credits.values() for agent in agents}
    names = None
    for key, given in general.items():
        for agent, dataset in given:
            if agent[0] == '"':
                # A video often has as text the director that its work links to.
                if names is None:
                    names = {read_heading(w).name for o in named for w in linker.wordings(o)}
                if read_heading(terms.text(agent)).name in names:
                    continue
            if (node := linker.node(agent, "agent", dataset)) not in listed:
                listed.add(node)
                credits[key].append(node)
    return once_each(credits)


def _name(
    node: Node,
    descriptions: list[Description],
    copies: list[Description],
    values: dict[str, list[Term]],
) -> None:
    titled = [d for d in descriptions if d.labels] or [d for d in copies if d.labels]
    # filmportal's title stands. A work's is the film's, and a video's may be an edition's.
    leading = [d for d in titled if is_filmportal(d.subject)]
    leading = leading or [d for d in titled if d.kind == "work"] or titled
    labels = [label for description in titled for label in description.labels]
    if labels:
        node.name = chosen_name([terms.text(d.labels[0]) for d in leading])
        node.labels = next(d.labels for d in leading if terms.text(d.labels[0]) == node.name)
    elif values["description"]:
        text = terms.text(values["description"][0])
        node.name = text if len(text) <= _LONGEST_EXCERPT else f"{text[: _LONGEST_EXCERPT - 1]}…"
        node.labels = [terms.literal(node.name)]
    else:
        node.name = stopgap_name(node.subject)
    others = labels + values["alternateName"]
    values["alternateName"] = [o for o in others if terms.text(o) != node.name]
    known = {terms.text(o) for o in others}
    titles = (o for d in copies for o in (*d.labels, *d.literals(FILM["alternateName"])))
    node.hidden_names = [t for t in dict.fromkeys(map(terms.text, titles)) if t not in known]


def _accounts(
    evidence: FilmEvidence, dates: list[_Date], countries: list[list[Term]], linker: Linker
) -> list[Account]:
    """One for each IRI and each distinct thing said under it."""
    held = {holding.object: holding.archives for holding in evidence.holdings}
    accounts: dict[str, Account] = {}
    for description, date, origins in zip(evidence.descriptions, dates, countries, strict=True):
        if description.kind == "other":
            continue
        subject, labels, dataset = description.subject, description.labels, description.datasets[0]
        directing = (p for p in description.said if rules.ROLE_KEYS.get(p) == "director")
        directors = [linker.node(o, "agent", dataset) for o in description.values(directing)]
        name = terms.text(labels[0]) if labels else ""
        origins, directors = list(dict.fromkeys(origins)), list(dict.fromkeys(directors))
        said = Account(subject, [], [], name, date.begin, date.wording, origins, directors)
        account = accounts.setdefault(repr(said), said)
        account.datasets[:] = sorted({*account.datasets, *description.datasets})
        objects = [subject, *description.values(rules.OBJECTS)]
        account.archives[:] = sorted(
            {*account.archives, *(a for o in objects for a in held.get(o, ()))}
        )
    return list(accounts.values()) if len(accounts) > 1 else []
