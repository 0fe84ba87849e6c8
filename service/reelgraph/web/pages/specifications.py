"""The ontologies and profiles as pages."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from reelgraph.formats.turtle import statements_in
from reelgraph.model import terms
from reelgraph.model.ontologies import ontologies
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import TYPE, short_name, term
from reelgraph.profiles.registry import Profile
from reelgraph.views.vocabularies import vocabularies
from reelgraph.web.pages.display import page
from reelgraph.web.pages.language import language, wording_of
from reelgraph.web.site import base_iri, site

_TARGETS = ("sh:targetClass", "sh:targetSubjectsOf", "sh:targetObjectsOf")


def overview_page() -> str:
    names = (*ontologies(), *vocabularies(base_iri()))
    listed = {name: _ontology(name, language(), base_iri())["head"] for name in names}
    return page("profiles.html", profiles=site().profiles, ontologies=listed)


def ontology_page(name: str) -> str:
    return page("ontology.html", name=name, **_ontology(name, language(), base_iri()))


def profile_page(profile: Profile) -> str:
    rules = _rules(profile.shapes, language()) if profile.shapes else {}
    return page("profile.html", profile=profile, rules=rules)


@lru_cache(maxsize=64)
def _ontology(name: str, tag: str, base: str) -> dict[str, Any]:
    turtle = ontologies().get(name)
    graph = terms.graph_of(statements_in(turtle) if turtle else vocabularies(base)[name])
    itself = terms.iri(f"{base}ontology/{name}")
    head, entries = {"label": name}, []
    for subject in filter(terms.is_iri, graph):
        entry: dict[str, Any] = {
            "name": short_name(subject, base),
            "label": _text(graph, subject, tag, "rdfs:label")
            or _text(graph, subject, tag, "skos:prefLabel"),
            "definition": _text(graph, subject, tag, "skos:definition"),
            "comment": _text(graph, subject, tag, "rdfs:comment"),
            "is_class": any(o.endswith("#Class>") for o in terms.values(graph, subject, TYPE)),
            "domain": _names(graph, subject, "rdfs:domain"),
            "range": _names(graph, subject, "rdfs:range"),
            "broader": _names(graph, subject, "rdfs:subClassOf", "rdfs:subPropertyOf"),
        }
        if subject == itself or (TYPE, term("owl:Ontology")) in graph[subject]:
            head = entry | {"label": entry["label"] or name}
        else:
            entries.append(entry)
    return {"head": head, "entries": entries}


@cache
def _rules(path: Path, tag: str) -> dict[str, list[dict[str, str]]]:
    """By what they apply to."""
    graph = terms.graph_of(statements_in(path.read_text("utf-8-sig")))
    rules: dict[str, list[dict[str, str]]] = {}
    for shape in filter(terms.is_iri, graph):
        if message := _text(graph, shape, tag, "sh:message"):
            severity = _names(graph, shape, "sh:severity") or ["sh:Violation"]
            rule = {
                "name": shape[1:-1].rpartition("#")[2],
                "message": message,
                "severity": severity[0].removeprefix("sh:").lower(),
            }
            targets = _names(graph, shape, *_TARGETS)
            heading = ", ".join(targets[:3]) + (" …" if len(targets) > 3 else "")
            rules.setdefault(heading, []).append(rule)
    return rules


def _text(graph: Graph, subject: Term, tag: str, name: str) -> str:
    found = terms.values(graph, subject, term(name))
    return wording_of(tag).said(found) if found else ""


def _names(graph: Graph, subject: Term, *properties: str) -> list[str]:
    """Named classes or properties, also out of a union, and the value that a restriction sets."""
    names = []
    for value in (o for name in properties for o in terms.values(graph, subject, term(name))):
        if terms.is_blank(value):
            names += _names(graph, value, "owl:unionOf", "rdf:first", "rdf:rest", "owl:hasValue")
        elif value != term("rdf:nil"):
            names.append(short_name(value) if terms.is_iri(value) else terms.text(value))
    return names
