"""Reading RDF/XML (https://www.w3.org/TR/rdf-syntax-grammar/).

Oxigraph parses it. What Oxigraph would refuse, but has a certain meaning, is mended first.
"""

import re
from collections.abc import Iterable
from copy import deepcopy

from lxml import etree
from lxml.etree import _Element as Element
from pyoxigraph import Quad, RdfFormat, parse

from reelgraph.errors import InputError
from reelgraph.formats import registry
from reelgraph.formats.document import Document
from reelgraph.formats.elements import line_of, plain_text
from reelgraph.formats.namespaces import undisguised
from reelgraph.formats.rdfxml_places import note_places
from reelgraph.formats.turtle import cause
from reelgraph.model.repairs import repair
from reelgraph.model.terms import Term, iri, literal
from reelgraph.model.vocabulary import PREFIXES

RDF = PREFIXES["rdf"]
_XML = "http://www.w3.org/XML/1998/namespace"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
ABOUT, RESOURCE, LANG = f"{{{RDF}}}about", f"{{{RDF}}}resource", f"{{{_XML}}}lang"
_DATATYPE, _PARSE_TYPE = f"{{{RDF}}}datatype", f"{{{RDF}}}parseType"
# Up to so many resources, a tree may stay in memory until its records are checked.
_SMALL = 200
_BARE = ("about", "resource", "datatype", "nodeID", "parseType")


def _select(condition: str) -> etree.XPath:
    inside_literal = "ancestor::*/@rdf:parseType = 'Literal'"
    return etree.XPath(
        f"descendant::*[{condition}][not({inside_literal})]", namespaces={"rdf": RDF}
    )


_FOREIGN_ATTRIBUTES = _select(f"@*[namespace-uri() != '{RDF}' and namespace-uri() != '{_XML}']")
# Twice as quick, and false for nearly every file.
_MAY_HAVE_FOREIGN = etree.XPath(
    "count(descendant::*/@*) != count(descendant::*/@rdf:*) + count(descendant::*/@xml:*)",
    namespaces={"rdf": RDF},
)
_LINKS_WITH_MORE = _select("@rdf:resource and (@xml:lang or node() or @rdf:datatype)")
_MIXED = _select("* and text()[normalize-space()] and not(@rdf:parseType)")
_NOT_FLAT = [
    # Not one union, which libxml2 makes in quadratic time.
    etree.XPath(path, namespaces={"rdf": RDF})
    for path in ("*/*/*[@rdf:about]", "rdf:Description[rdf:type]")
]
_TAGGED_AND_TYPED = _select("@rdf:datatype and @xml:lang")


def is_rdf_root(element: Element) -> bool:
    return _is_rdf(etree.QName(element).namespace) and etree.QName(element).localname == "RDF"


def read_rdfxml(
    document: Document, roots: Iterable[Element], *, is_small: bool = False
) -> Document:
    """Add the statements under each `rdf:RDF`: a whole one, or the pieces of a large one."""
    for root in roots:
        _mend_rdf_namespace(document, root)
        for name in [name for name in root.attrib if not name.startswith(f"{{{_XML}}}")]:
            del root.attrib[name]
        for dialect in registry.dialects():
            dialect.mend_rdfxml(document, root)
        _mend(document, root)
        document.places.start = document.places.start or line_of(root)
        note_places(document.places, root, may_keep=is_small and len(root) <= _SMALL)
        try:
            document.add(_parse(root))
        except SyntaxError:
            _read_one_by_one(document, root)
    return document


def empty_copy(root: Element) -> Element:
    return etree.Element(root.tag, dict(root.attrib), root.nsmap)


def _parse(root: Element) -> list[Quad]:
    text = etree.tostring(root, encoding="utf-8", with_tail=False)
    return list(parse(undisguised(text), RdfFormat.RDF_XML, lenient=True))


def _read_one_by_one(document: Document, root: Element) -> None:
    """A bad element costs only the records that need it."""
    for node in list(root):
        alone = empty_copy(root)
        alone.append(node)
        node.tail = None
        try:
            document.add(_parse(alone))
        except SyntaxError as error:
            culprit = _culprit(root, node)
            name = ":".join(filter(None, (culprit.prefix, etree.QName(culprit).localname)))
            reason = f"<{name}> is not valid RDF/XML: {cause(error)}"
            document.errors.append(
                InputError(reason, document.source.name, line_of(culprit) or None)
            )
            # What it describes is incomplete, and so is an object that it belongs to.
            for inner in node.iter("*"):
                if ABOUT in inner.attrib:
                    document.unreadable.add(iri(inner.attrib[ABOUT]))
                if etree.QName(inner).localname == "aggregatedCHO" and RESOURCE in inner.attrib:
                    document.unreadable.add(iri(inner.attrib[RESOURCE]))


def _culprit(root: Element, node: Element) -> Element:
    """The property element that fails by itself, else the node."""
    for child in node:
        alone = empty_copy(root)
        etree.SubElement(alone, f"{{{RDF}}}Description").append(deepcopy(child))
        try:
            _parse(alone)
        except SyntaxError:
            return child
    return node


def _is_rdf(namespace: str | None) -> bool:
    return (namespace or "").replace("https:", "http:").rstrip("#/") == RDF[:-1]


def _mend_rdf_namespace(document: Document, root: Element) -> None:
    wrong = etree.QName(root).namespace
    if wrong == RDF:
        return
    for element in root.iter("*"):
        element.tag = str(element.tag).replace(f"{{{wrong}}}", f"{{{RDF}}}")
        for name in [name for name in element.attrib if name.startswith(f"{{{wrong}}}")]:
            element.set(name.replace(f"{{{wrong}}}", f"{{{RDF}}}"), element.attrib.pop(name))
    document.note(
        repair("spelling", "", "", iri(wrong or ""), iri(RDF))._replace(line=line_of(root))
    )


def _mend(document: Document, root: Element) -> None:
    def note(name: str, element: Element, before: Term, after: Term = "") -> None:
        tag = etree.QName(element)
        predicate = iri((tag.namespace or "") + tag.localname) if _is_property(element) else ""
        finding = repair(name, _subject(element), predicate, before, after)
        document.note(finding._replace(line=line_of(element)))

    for element in _FOREIGN_ATTRIBUTES(root) if _MAY_HAVE_FOREIGN(root) else ():
        for name in [n for n in element.attrib if n in _BARE]:
            element.set(f"{{{RDF}}}{name}", element.attrib.pop(name))
            note("spelling", element, literal(name), literal(f"rdf:{name}"))
        # RDF can say nothing about a literal, so attributes beside text have no place in it.
        is_text = _is_property(element) and (len(element) or (element.text or "").strip())
        for name in list(element.attrib):
            namespace = etree.QName(name).namespace
            if namespace not in (RDF, _XML) and (is_text or namespace in (None, _XSI)):
                value = element.attrib.pop(name)
                if namespace != _XSI:
                    note("attribute", element, literal(f"{etree.QName(name).localname}={value}"))
    for element in _MIXED(root):
        if _is_property(element) and not any(ABOUT in inner.attrib for inner in element):
            markup = "".join(etree.tostring(inner, encoding="unicode") for inner in element)
            markup = re.sub(r' xmlns(:[^=]+)?="[^"]*"', "", markup)
            before, text = (element.text or "") + markup, plain_text(element)
            element[:], element.text = [], text
            note("markup", element, literal(before), literal(text))
    for element in _LINKS_WITH_MORE(root):
        link, text = element.attrib[RESOURCE], (element.text or "").strip()
        if len(element):
            continue
        if text:
            twin = deepcopy(element)
            del twin.attrib[RESOURCE]
            element.addnext(twin)
            note("link-and-text", element, literal(f"<{link}> {text}"), literal(text))
        elif element.get(LANG):
            note("language-on-link", element, literal(link, element.attrib[LANG]), iri(link))
        element.text = None
        element.attrib.pop(LANG, "")
        element.attrib.pop(_DATATYPE, "")
    for element in [found for select in _NOT_FLAT for found in select(root)]:
        note("nesting", element, _subject(element), _subject(element))
    for element in _TAGGED_AND_TYPED(root):
        text, datatype = element.text or "", element.attrib[_DATATYPE]
        if datatype.endswith(("#string", "#langString")) and element.get(LANG):
            del element.attrib[_DATATYPE]
        elif language := element.attrib.pop(LANG):
            note("language-tag", element, literal(text, language), literal(text, "", datatype))


def _is_property(element: Element) -> bool:
    """Node and property elements alternate, except below `rdf:parseType="Resource"`."""
    ancestors = list(element.iterancestors())
    top = next(n for n, ancestor in enumerate(ancestors) if ancestor.tag == f"{{{RDF}}}RDF")
    return sum(1 + (a.get(_PARSE_TYPE) == "Resource") for a in ancestors[:top]) % 2 == 1


def _subject(element: Element) -> Term:
    for candidate in (element, *element.iterancestors()):
        if ABOUT in candidate.attrib:
            return iri(candidate.attrib[ABOUT])
    return ""
