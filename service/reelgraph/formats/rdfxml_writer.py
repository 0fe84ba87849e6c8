"""Writing RDF/XML as aggregators expect it: flat, with typed elements, in a schema's order."""

import re
from collections.abc import Iterable
from functools import lru_cache

from reelgraph.errors import UsageError
from reelgraph.formats import registry
from reelgraph.formats.interface import Layout
from reelgraph.model import terms
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import PREFIXES, TYPE, prefixed, prefixes_at

_LABEL = terms.iri(PREFIXES["rdfs"] + "label")
XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
# XML 1.0 has no way to write these, not even as character references.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOCAL_NAME = re.compile(r"[A-Za-z_À-ÖØ-öø-˿Ͱ-ͽͿ-\u1fff][\w.-]*$")


def xml_text(text: str) -> str:
    """Text for an element. A character that XML forbids becomes U+FFFD."""
    escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _FORBIDDEN.sub("\ufffd", escaped).replace("\r", "&#13;")


def xml_attribute(text: str) -> str:
    """Text for an attribute, with its quotation marks."""
    escaped = xml_text(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")
    return f'"{escaped}"'


def write_rdfxml(
    statements: Iterable[Statement],
    layout: Layout | None = None,
    *,
    as_delivery: bool = True,
    profile: str = "",
    base_iri: str = "",
) -> bytes:
    """A delivery in a profile's layout has the dialects' labelled links, as for uncertain places.

    It names its `profile`, because a plain record can conform to several kinds of EDM.
    """
    statements = list(statements)
    labelled: dict[Term, tuple[Term, Term]] = {}
    for dialect in registry.dialects() if layout and as_delivery else ():
        labelled |= dialect.labelled_links(statements)
    classes = {cls: rank for rank, cls in enumerate(layout or ())}
    prefixes = {PREFIXES["rdf"]: "rdf"}

    def name(term: Term) -> str:
        parts = _split(term, base_iri)
        if parts is None:
            raise UsageError(f"RDF/XML cannot express the property {term}. Ask for Turtle")
        namespace, prefix, local = parts
        return f"{prefixes.setdefault(namespace, prefix or f'ns{len(prefixes)}')}:{local}"

    nodes = []
    for position, (subject, pairs) in enumerate(terms.graph_of(statements).items()):
        if subject in labelled:
            continue
        types = sorted({o for p, o in pairs if p == TYPE and terms.is_iri(o) and _split(o)})
        cls = min(types, key=lambda t: classes.get(t, len(classes)), default="")
        nodes.append((classes.get(cls, len(classes)), position, subject, cls, pairs))

    lines = []
    for _, _, subject, cls, pairs in sorted(nodes):
        order = {p: rank for rank, p in enumerate((layout or {}).get(cls, ()))}
        element = name(cls) if cls else "rdf:Description"
        lines.append(f"  <{element} {_reference('about', subject)}>\n")
        distinct = terms.by_predicate(pair for pair in pairs if pair != (TYPE, cls))
        for p, o in sorted(distinct, key=lambda x: order.get(x[0], len(order))):
            if o in labelled:
                lines.append(_labelled_link(name(p), name(_LABEL), *labelled[o]))
            else:
                lines.append(_property(name(p), o))
        lines.append(f"  </{element}>\n")
    declared = sorted((prefix, namespace) for namespace, prefix in prefixes.items())
    head = "".join(f"\n    xmlns:{prefix}={xml_attribute(ns)}" for prefix, ns in declared)
    named = f'<?reelgraph profile="{profile}"?>\n' if profile else ""
    return f"{XML_DECLARATION}{named}<rdf:RDF{head}>\n{''.join(lines)}</rdf:RDF>\n".encode()


def _property(element: str, value: Term) -> str:
    if not terms.is_literal(value):
        return f"    <{element} {_reference('resource', value)}/>\n"
    attribute = ""
    if language := terms.language(value):
        attribute = f" xml:lang={xml_attribute(language)}"
    elif datatype := terms.datatype(value):
        attribute = f" rdf:datatype={xml_attribute(datatype)}"
    elif element == "ebucore:orientation":
        # EDM.xsd wants this one string's datatype spelt out.
        attribute = f' rdf:datatype="{PREFIXES["xsd"]}string"'
    return f"    <{element}{attribute}>{xml_text(terms.text(value))}</{element}>\n"


def _labelled_link(element: str, attribute: str, link: Term, label: Term) -> str:
    wording = f"{attribute}={xml_attribute(terms.text(label))}"
    if language := terms.language(label):
        wording += f" xml:lang={xml_attribute(language)}"
    return f"    <{element} {_reference('resource', link)} {wording}/>\n"


def _reference(attribute: str, term: Term) -> str:
    if terms.is_blank(term):
        return f"rdf:nodeID={xml_attribute('b' + term[2:])}"
    return f"rdf:{attribute}={xml_attribute(term[1:-1])}"


@lru_cache(maxsize=4096)
def _split(term: Term, base_iri: str = "") -> tuple[str, str, str] | None:
    """Namespace, known prefix and local name."""
    if parts := prefixed(term, base_iri):
        return prefixes_at(base_iri)[parts[0]], *parts
    match = _LOCAL_NAME.search(term[1:-1])
    return (term[1 : match.start() + 1], "", match[0]) if match and match.start() else None
