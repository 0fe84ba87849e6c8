"""A node as statements, in the terms of https://schema.org/ and of the catalogue's `film:`."""

from collections import Counter
from functools import cache

from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.node import Node
from reelgraph.model import terms
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import PREFIXES, TYPE, film_namespace, term

SCHEMA, _XSD = PREFIXES["schema"], PREFIXES["xsd"]
CLASSES = {
    "film": "Movie",
    "series": "CreativeWorkSeries",
    "collection": "Collection",
    "person": "Person",
    "organization": "Organization",
    "archive": "Organization",
    "agent": "Thing",
    "country": "Country",
    "place": "Place",
    "term": "DefinedTerm",
}
# With a year, a country or a director, a series would count wherever a query names no class.
OF_SERIES = ("alternateName", "description", "sameAs", "isPartOf")
_NAME, _CREATED, _CONTRIBUTOR, _CREATOR, _IN_DATASET = map(
    term, "schema:name schema:dateCreated schema:contributor schema:creator void:inDataset".split()
)


def dataset_iri(base_iri: str, name: str) -> Term:
    return f"<{base_iri}datasets/{name}#dataset>"


@cache
def credit_terms(base_iri: str) -> dict[str, tuple[Term, ...]]:
    """By a credit's key. A role that schema.org's term does not tell also has one in `film:`."""
    uses = Counter([_CREATOR, *(role.schema for role in all_roles())])
    found = {rules.CREATOR: (_CREATOR, _CONTRIBUTOR), rules.CONTRIBUTOR: (_CONTRIBUTOR,)}
    for role in all_roles():
        first, *rest = role.key.split("-")
        own = f"<{film_namespace(base_iri)}{first}{''.join(map(str.title, rest))}>"
        is_told = role.schema and (uses[role.schema] == 1 or role.schema == f"<{SCHEMA}{role.key}>")
        found[role.key] = (role.schema or _CONTRIBUTOR, *([] if is_told else [own]))
    return found


def class_and_name(node: Node) -> list[tuple[Term, Term]]:
    if not node.name:
        return []
    cls = CLASSES.get(node.kind) or rules.MEDIA.get(node.media, "MediaObject")
    return [(TYPE, f"<{SCHEMA}{cls}>"), (_NAME, terms.literal(node.name))]


def pairs_of(node: Node, base_iri: str) -> list[tuple[Term, Term]]:
    """Its properties and values, each once."""
    pairs = class_and_name(node)
    for name, values in node.values.items():
        if node.kind != "series" or name in OF_SERIES:
            predicate = f"<{SCHEMA}{name}>"
            pairs += [(predicate, value) for value in values]
    if node.kind != "film":
        return pairs + [(_IN_DATASET, dataset_iri(base_iri, name)) for name in node.datasets]
    film, credited = film_namespace(base_iri), credit_terms(base_iri)
    if node.begin is not None:
        year = f"{node.begin:0{4 + (node.begin < 0)}d}"
        pairs.append((_CREATED, f'"{year}"^^<{_XSD}gYear>'))
        pairs.append((f"<{film}year>", f'"{node.begin}"^^<{_XSD}integer>'))
    pairs += [(p, o) for key, agents in node.credits.items() for p in credited[key] for o in agents]
    for relation, held, archives in node.holdings:
        pairs.append((f"<{SCHEMA}{rules.OBJECTS.get(relation, 'subjectOf')}>", held))
        pairs += [(f"<{film}archive>", archive) for archive in archives]
    pairs += [(_IN_DATASET, dataset_iri(base_iri, name)) for name in node.datasets]
    return list(dict.fromkeys(pairs))


def lines_of(node: Node, base_iri: str) -> list[str]:
    subject = node.subject
    return [f"{subject} {p} {o} .\n" for p, o in pairs_of(node, base_iri)]
