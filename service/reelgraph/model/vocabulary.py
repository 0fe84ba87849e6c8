"""Namespaces, and the few terms that Python has to know."""

import re
import tomllib
from functools import lru_cache

from reelgraph import assets
from reelgraph.model.terms import Term

PREFIXES: dict[str, str] = tomllib.loads((assets.ONTOLOGY / "prefixes.toml").read_text("utf-8"))
_PARTS = [
    tomllib.loads(path.read_text("utf-8")) for path in sorted(assets.ONTOLOGY.glob("*.terms.toml"))
]
_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}
_LOCAL_NAME = re.compile(r"(.*[/#])([A-Za-z_][A-Za-z0-9_-]*)", re.DOTALL)


def term(name: str) -> Term:
    """The term for a prefixed name such as `dc:title`, or for a whole IRI."""
    if name.startswith("<"):
        return name
    prefix, _, local = name.partition(":")
    if local.startswith("//") or prefix == "urn":
        return f"<{name}>"
    return f"<{PREFIXES[prefix]}{local}>"


def film_namespace(base_iri: str) -> str:
    return f"{base_iri}ontology/film#"


@lru_cache(maxsize=16)
def prefixes_at(base_iri: str) -> dict[str, str]:
    """With `film:`, which each catalogue has under its own base."""
    return (
        dict(sorted((PREFIXES | {"film": film_namespace(base_iri)}).items()))
        if base_iri
        else PREFIXES
    )


@lru_cache(maxsize=4096)
def prefixed(iri_term: Term, base_iri: str = "") -> tuple[str, str] | None:
    """The prefix and local name of a term in a known namespace."""
    match = _LOCAL_NAME.fullmatch(iri_term[1:-1]) if iri_term.startswith("<") else None
    if match and match[1] in _PREFIX_OF:
        return _PREFIX_OF[match[1]], match[2]
    if match and base_iri and match[1] == film_namespace(base_iri):
        return "film", match[2]
    return None


def short_name(iri_term: Term, base_iri: str = "") -> str:
    """`dc:title` where the namespace is known, else the whole IRI."""
    parts = prefixed(iri_term, base_iri)
    return ":".join(parts) if parts else iri_term[1:-1]


def terms_as(part: str) -> tuple[Term, ...]:
    """The terms of the formats' own vocabularies that play this part, by `*.terms.toml`."""
    found = tuple(term(name) for table in _PARTS for name in table.get(part, ()))
    if not found:
        raise KeyError(part)
    return found


TYPE = term("rdf:type")
AGGREGATION = term("ore:Aggregation")
AGGREGATED_CHO = term("edm:aggregatedCHO")
PROVIDED_CHO = term("edm:ProvidedCHO")
WEB_RESOURCE = term("edm:WebResource")
WORK = term("rdac:C10001")
AGENT = term("edm:Agent")

# From an aggregation to its web resources.
WEB_LINKS = frozenset(
    term(name) for name in ("edm:isShownAt", "edm:isShownBy", "edm:object", "edm:hasView")
)

# Every term that starts like this links a work or an agent to an object.
FPR = "<" + PREFIXES["fpr"]

# From the best name of a thing to the last resort.
LABELS = tuple(
    term(name)
    for name in (
        "rdaw:P10223",
        "skos:prefLabel",
        "dc:title",
        "dcterms:title",
        "foaf:name",
        "rdfs:label",
        *terms_as("wording"),
    )
)

# What a resource is, by class. The first match counts.
KINDS = {
    term(name): kind
    for name, kind in (
        ("edm:ProvidedCHO", "object"),
        *((cls, "object") for cls in terms_as("object-class")),
        ("rdac:C10001", "work"),
        ("edm:Agent", "agent"),
        ("foaf:Person", "agent"),
        ("foaf:Organization", "agent"),
        ("edm:Place", "place"),
        ("skos:Concept", "concept"),
        ("edm:TimeSpan", "timespan"),
        ("edm:Event", "event"),
        ("dcmitype:Collection", "collection"),
        ("ore:Aggregation", "aggregation"),
        ("edm:WebResource", "webresource"),
    )
}
_WORK, _MEDIA = term("rdac:C10001"), term("edm:type")
_ABSTRACT = (TYPE, term("edm:InformationResource"))
# The first class of each kind.
CLASS_OF_KIND = {kind: cls for cls, kind in reversed(KINDS.items())}
_RANK = {cls: rank for rank, cls in enumerate(KINDS)}


def kind_of(pairs: list[tuple[Term, Term]]) -> str:
    """The kind of the subject that has these predicates and objects, or `other`."""
    classes = [o for p, o in pairs if p == TYPE and o in KINDS]
    if len(classes) == 1:
        return KINDS[classes[0]]
    # A work may be classed as an object too. It is then marked as abstract or has no media type.
    if _WORK in classes and (_ABSTRACT in pairs or all(p != _MEDIA for p, _ in pairs)):
        return "work"
    return KINDS[min(classes, key=_RANK.__getitem__)] if classes else "other"


def labels_of(pairs: list[tuple[Term, Term]]) -> list[Term]:
    """The literals of the best label property that the subject has."""
    for predicate in LABELS:
        found = [o for p, o in pairs if p == predicate and o[0] == '"']
        if found:
            return sorted(found)
    return []
