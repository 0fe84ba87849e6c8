"""The filmography's vocabularies as documents. None of them is in the triple store."""

import tomllib
from collections import defaultdict
from functools import lru_cache

from reelgraph import assets
from reelgraph.catalogue.filmography.statements import credit_terms
from reelgraph.model.countries import country_statements
from reelgraph.model.genres import scheme
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Statement, Term, iri, literal
from reelgraph.model.vocabulary import TYPE, film_namespace, term

_TABLE = tomllib.loads((assets.ONTOLOGY / "meanings.toml").read_text("utf-8-sig"))
_LANGUAGES = ("en", "de")
_LABEL, _MEANING = term("rdfs:label"), term("rdfs:comment")

# By language.
Texts = dict[str, str]


@lru_cache(maxsize=4)
def vocabularies(base_iri: str) -> dict[str, list[Statement]]:
    """By their names under `ontology/`. Each begins with what it says of itself."""
    return {
        "film": _head(base_iri, "film", "owl:Ontology") + _film_terms(base_iri),
        "genres": scheme(base_iri),
        "countries": _head(base_iri, "countries", "void:Dataset") + country_statements(),
    }


@lru_cache(maxsize=4)
def meanings(base_iri: str) -> dict[Term, Texts]:
    """Of the filmography's classes and properties."""
    found = {term(name): texts for name, texts in _TABLE["terms"].items()}
    found |= {iri(film_namespace(base_iri) + name): row for name, row in _TABLE["film"].items()}
    roles: dict[Term, list[Texts]] = defaultdict(list)
    for role in all_roles():
        for predicate in credit_terms(base_iri)[role.key]:
            roles[predicate].append(dict(role.names))
    for predicate, names in roles.items():
        worded = {tag: ", ".join(name[tag] for name in names) for tag in _LANGUAGES}
        found.setdefault(predicate, {t: _TABLE["role"][t].format(role=worded[t]) for t in worded})
    return {subject: {tag: texts[tag] for tag in _LANGUAGES} for subject, texts in found.items()}


def _head(base_iri: str, name: str, cls: str) -> list[Statement]:
    subject, row = iri(f"{base_iri}ontology/{name}"), _TABLE["vocabularies"][name]
    return [(subject, TYPE, term(cls)), *_explained(subject, row["label"], row)]


def _film_terms(base_iri: str) -> list[Statement]:
    namespace = film_namespace(base_iri)
    rows = [
        (iri(namespace + name), row["label"], term("rdfs:range"), term(row["range"]))
        for name, row in _TABLE["film"].items()
    ]
    for role in all_roles():
        general, *own = credit_terms(base_iri)[role.key]
        rows += [(p, dict(role.names), term("rdfs:subPropertyOf"), general) for p in own]
    statements = []
    for subject, label, p, o in rows:
        statements += [
            (subject, TYPE, term("rdf:Property")),
            *_explained(subject, label, meanings(base_iri)[subject]),
            (subject, term("rdfs:domain"), term("schema:Movie")),
            (subject, p, o),
            (subject, term("rdfs:isDefinedBy"), iri(namespace.removesuffix("#"))),
        ]
    return statements


def _explained(subject: Term, label: Texts, meaning: Texts) -> list[Statement]:
    pairs = ((_LABEL, label), (_MEANING, meaning))
    return [(subject, p, literal(texts[tag], tag)) for p, texts in pairs for tag in _LANGUAGES]
