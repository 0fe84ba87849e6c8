"""Writing statements as Turtle, RDF/XML, JSON-LD and N-Triples. Equal input, equal bytes."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

from reelgraph.formats.interface import SyntaxWriter, Target
from reelgraph.formats.rdfxml_writer import write_rdfxml
from reelgraph.model import terms
from reelgraph.model.terms import Graph, Statement, Term
from reelgraph.model.vocabulary import TYPE, prefixed, prefixes_at


class Write(Protocol):
    def __call__(self, statements: Iterable[Statement], *, base_iri: str = "") -> bytes:
        """With a catalogue's base, its own terms are abbreviated too."""


class Format(NamedTuple):
    name: str
    media_type: str
    aliases: tuple[str, ...]
    write: Write


def write_ntriples(statements: Iterable[Statement], *, base_iri: str = "") -> bytes:
    return terms.to_ntriples(sorted(set(statements))).encode()


def write_turtle(statements: Iterable[Statement], *, base_iri: str = "") -> bytes:
    used: set[str] = set()

    def name(term: Term) -> str:
        if term[0] == '"' and term[-1] == ">":
            value, _, datatype = term.rpartition("^^")
            return f"{value}^^{name(datatype)}"
        return _compact(term, used, base_iri) or term

    blocks = []
    for subject, pairs in _ordered(statements).items():
        lines, previous = [name(subject)], None
        for p, o in pairs:
            if p == previous:
                lines.append(f" ,\n        {name(o)}")
            else:
                lines.append(" ;\n    " if previous else "\n    ")
                lines.append(f"{'a' if p == TYPE else name(p)} {name(o)}")
            previous = p
        blocks.append("".join(lines) + " .\n")
    head = "".join(
        f"@prefix {prefix}: <{prefixes_at(base_iri)[prefix]}> .\n" for prefix in sorted(used)
    )
    return "\n".join([head, *blocks] if head else blocks).encode()


def as_jsonld(statements: Iterable[Statement], *, base_iri: str = "") -> dict[str, Any]:
    """Flattened and compacted, with its context inline."""
    graph = _ordered(statements)
    used: set[str] = set()
    # An IRI like <dc:x> would be read as a prefixed name, so its scheme cannot be a prefix.
    schemes = {
        term[1:].partition(":")[0]
        for subject, pairs in graph.items()
        for term in (subject, *(t for pair in pairs for t in pair))
        if term[0] == "<" and not term.startswith("<http")
    }

    def name(term: Term) -> str:
        parts = prefixed(term, base_iri)
        return (parts and parts[0] not in schemes and _compact(term, used, base_iri)) or terms.text(
            term
        )

    def value(term: Term) -> object:
        if not terms.is_literal(term):
            return {"@id": terms.text(term)}
        if language := terms.language(term):
            return {"@value": terms.text(term), "@language": language}
        if datatype := terms.datatype(term):
            return {"@value": terms.text(term), "@type": name(terms.iri(datatype))}
        return terms.text(term)

    nodes = []
    for subject, pairs in graph.items():
        node: dict[str, list[object]] = {"@id": [terms.text(subject)]}
        for p, o in pairs:
            if p == TYPE and not terms.is_literal(o):
                node.setdefault("@type", []).append(name(o))
            else:
                node.setdefault(name(p), []).append(value(o))
        nodes.append({key: found[0] if len(found) == 1 else found for key, found in node.items()})
    return {
        "@context": {prefix: prefixes_at(base_iri)[prefix] for prefix in sorted(used)},
        "@graph": nodes,
    }


def write_jsonld(statements: Iterable[Statement], *, base_iri: str = "") -> bytes:
    document = as_jsonld(statements, base_iri=base_iri)
    return (json.dumps(document, ensure_ascii=False, indent=2) + "\n").encode()


def _compact(term: Term, used: set[str], base_iri: str) -> str | None:
    parts = prefixed(term, base_iri) if term[0] == "<" else None
    if parts is None:
        return None
    used.add(parts[0])
    return f"{parts[0]}:{parts[1]}"


def _ordered(statements: Iterable[Statement], *, base_iri: str = "") -> Graph:
    """Subjects in the order they first come; each with its classes first, then by property."""
    graph = terms.graph_of(statements)
    return {
        s: sorted(terms.by_predicate(pairs), key=lambda x: x[0] != TYPE)
        for s, pairs in graph.items()
    }


# By file extension, in the order of preference.
FORMATS = {
    "ttl": Format("Turtle", "text/turtle", ("application/x-turtle", "text/n3"), write_turtle),
    "rdf": Format("RDF/XML", "application/rdf+xml", ("application/xml", "text/xml"), write_rdfxml),
    "jsonld": Format("JSON-LD", "application/ld+json", ("application/json",), write_jsonld),
    "nt": Format("N-Triples", "application/n-triples", ("text/plain",), write_ntriples),
}


def _in_layout(profile: Target, statements: list[Statement], _: Term) -> bytes:
    return write_rdfxml(statements, profile.layout, profile=profile.token)


def _writer(syntax: str, extension: str) -> SyntaxWriter:
    _, media_type, _, write = FORMATS[extension]
    return SyntaxWriter(syntax, extension, media_type, lambda _, view, __: write(view), is_rdf=True)


RDFXML = SyntaxWriter("rdfxml", "xml", FORMATS["rdf"].media_type, _in_layout, is_rdf=True)
RDF_WRITERS = (RDFXML, _writer("jsonld", "jsonld"), _writer("turtle", "ttl"))
