"""The nodes of people, companies, archives, places, countries, terms and collections."""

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
from reelgraph.catalogue.filmography.linking import DIRECTS, in_english
from reelgraph.catalogue.filmography.node import Node, NodeRow
from reelgraph.catalogue.filmography.rules import ENTITY
from reelgraph.formats.dates import read_date
from reelgraph.model import terms
from reelgraph.model.countries import country_at
from reelgraph.model.dates import Point
from reelgraph.model.genres import genre_at
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import PREFIXES, term
from reelgraph.spreadsheets.notes import Life

_KINDS = {"concept": "term", "collection": "series"}
_LIFE = {"person": ("birthDate", "deathDate"), "organization": ("foundingDate", "dissolutionDate")}
_TYPE = term("dc:type")
_NOTHING_TAKEN = frozenset[Term]()


# A node's IRI, the kind of its members, each member's descriptions, and what others tell of it.
EntityEvidence = tuple[Term, str, list[list[Text]], list[str]]


def entity_rows(base_iri: str, batch: list[EntityEvidence]) -> list[NodeRow]:
    """Of those that a record describes, or that a film or an object has a claim on."""
    rows = []
    for subject, sort, texts, claims in batch:
        descriptions = [description for each in texts for description in descriptions_in(each)]
        if any(d.profile for d in descriptions) or any(claim != DIRECTS for claim in claims):
            rows.append(entity_node(subject, sort, descriptions, claims, base_iri).row())
    return rows


def entity_node(
    subject: Term, sort: str, descriptions: list[Description], claims: list[str], base_iri: str
) -> Node:
    node = Node(subject, _KINDS.get(sort, sort))
    node.described = list(dict.fromkeys(d.subject for d in descriptions if d.profile))
    given = [labels for d in descriptions if (labels := d.labels)]
    worded = [claim for claim in claims if claim[0] == '"']
    others = [label for labels in given for label in labels] + worded
    links = other_iris(subject, descriptions) + [claim for claim in claims if claim[0] == "<"]
    texts = [o for d in descriptions for o in d.literals(ENTITY["description"])]
    dated = []
    if known := country_at(subject) if sort == "place" else None:
        node.kind, given, links = "country", [list(known.labels)], [*known.links, *links]
    elif genre := genre_at(subject, base_iri):
        given, texts = [list(genre.labels)], [*genre.definitions]
    elif sort == "agent":
        node.kind = _kind_of_agent(descriptions, claims)
        if node.kind != "organization":
            headings = (read_heading(terms.text(o), is_person=False) for o in others)
            dated = [heading for heading in headings if heading.life]
            node.kind = "person" if any(h.is_inverted for h in dated) else node.kind
    elif sort == "collection" and descriptions and not _is_series(descriptions):
        node.kind = "collection"
    _name(node, given or ([worded] if worded else []))
    others += [o for d in descriptions for o in d.literals(ENTITY["alternateName"])]
    values = {
        "alternateName": [o for o in node.labels + others if terms.text(o) != node.name],
        "description": texts,
        "sameAs": links,
    }
    if sort == "agent":
        values |= _life(node, descriptions, [h.life for h in dated if h.life])
        identifiers = (o for d in descriptions for o in d.values(ENTITY["identifier"]))
        node.identifiers = list(dict.fromkeys(map(terms.text, identifiers)))
    node.values = once_each(values | as_given(node.kind, descriptions))
    node.hidden_names = [terms.text(o) for d in descriptions for o in d.literals(ENTITY["hidden"])]
    node.further = further_links(descriptions, _NOTHING_TAKEN)
    return node


def _name(node: Node, given: list[list[Term]]) -> None:
    if not given:
        node.name = stopgap_name(node.subject)
        return
    if node.kind in ("person", "agent"):
        given = [[_in_direct_order(label, node.kind) for label in labels] for labels in given]
    names = [terms.text(in_english(labels)) for labels in given]
    node.name = chosen_name(names)
    labels = given[names.index(node.name)]
    # Another source may have the name in a further language. An agent's is not translated: in the
    # same script it is only another form, whatever its language tag.
    if node.kind in ("person", "organization", "agent"):
        own = _is_latin(node.name)
        given = [[o for o in found if _is_latin(terms.text(o)) != own] for found in given]
    by_language = {terms.language(o): o for found in reversed(given) for o in reversed(found)}
    first = in_english(labels)
    by_language |= {terms.language(o): o for o in (*reversed(labels), first)}
    node.labels = [first, *(o for tag, o in sorted(by_language.items()) if tag and o != first)]


def _is_latin(name: str) -> bool:
    return any("a" <= letter <= "z" for letter in name.lower())


def _in_direct_order(label: Term, kind: str) -> Term:
    written = terms.text(label)
    name = read_heading(written, is_person=kind == "person").name
    return label if name == written else terms.with_text(label, name)


def _kind_of_agent(descriptions: list[Description], claims: list[str]) -> str:
    said = [(p, o) for d in descriptions for p, values in d.said.items() for o in values]
    for told in (
        {rules.KIND_BY_CLASS[pair] for pair in said if pair in rules.KIND_BY_CLASS},
        {rules.KIND_BY_PROPERTY[p] for p, _ in said if p in rules.KIND_BY_PROPERTY},
        {claim for claim in claims if claim in rules.AGENT_KINDS},
    ):
        if len(told) == 1:
            return told.pop()
    return "agent"


def _is_series(descriptions: list[Description]) -> bool:
    words = (terms.text(o).casefold() for d in descriptions for o in d.literals([_TYPE]))
    return any(word in rules.SERIES_WORDS for word in words)


def _life(node: Node, descriptions: list[Description], lives: list[Life]) -> dict[str, list[Term]]:
    """One date of each: the first that can be read, of the descriptions and then of the names."""
    values, years = {}, []
    named = {"begin": [x.born for x in lives if x.born], "end": [x.died for x in lives if x.died]}
    for name, schema in zip(("begin", "end"), _LIFE.get(node.kind, ("", "")), strict=True):
        given = (terms.text(o) for d in descriptions for o in d.literals(ENTITY[name]))
        dating = next((d for d in map(read_date, (*given, *named[name])) if d and d.begin), None)
        years.append(dating.begin.year if dating and dating.begin else None)
        if schema and dating and dating.iso8601() and dating.begin and dating.begin == dating.end:
            values[schema] = [_typed(dating.begin)]
    node.begin, node.end = years
    if years != [None, None]:
        node.born, node.died = (_wordings(descriptions, n) or named[n] for n in ("begin", "end"))
        node.dates = f"{node.begin or ''}–{node.end or ''}"
    return values


def _wordings(descriptions: list[Description], name: str) -> list[str]:
    """Of each description, by the first of the properties that has any."""
    given = (next(filter(None, (d.literals([p]) for p in ENTITY[name])), []) for d in descriptions)
    return list(dict.fromkeys(terms.text(o) for found in given for o in found))


def _typed(point: Point) -> Term:
    datatype = "date" if point.day else "gYearMonth" if point.month else "gYear"
    return terms.literal(str(point._replace(time="")), datatype=PREFIXES["xsd"] + datatype)
