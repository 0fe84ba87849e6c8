"""FID DK's uncertain dates and places: a property element with the wording in `rdfs:label`.

Read as plain RDF/XML, "[Hamburg?]" would become a name of Hamburg, and a date range in
`rdf:resource` is no IRI. So each such value gets a node of its own, which has the wording.
"""

import re

from lxml import etree
from lxml.etree import _Element as Element

from reelgraph.formats.dates import read_date
from reelgraph.formats.document import Document
from reelgraph.formats.fiddk.dates import DATE_PROPERTIES, RANGE
from reelgraph.formats.fiddk.labelled_links import OPEN, PLACES, STANDS_FOR
from reelgraph.model import iris, terms
from reelgraph.model.records import digest_of
from reelgraph.model.repairs import fault, repair
from reelgraph.model.spelling import respell
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import PREFIXES, term

_DATES = frozenset(map(term, DATE_PROPERTIES.split()))
_DOUBT = re.compile(r"[\[?]")
_XML = "{http://www.w3.org/XML/1998/namespace}"
# No "*//*" and no "|" here: libxml2 merges such node sets in quadratic time.
_CANDIDATES = etree.XPath(
    "descendant::*"
    "[@rdfs:label or contains(@rdf:resource, 'Z_') or starts-with(@rdf:resource, '*_')]"
    "[not(*) and not(@rdf:nodeID) and not(ancestor::*/@rdf:parseType = 'Literal')]",
    namespaces={prefix: PREFIXES[prefix] for prefix in ("rdf", "rdfs")},
)
# Four times as quick, and false for nearly every file.
_MAY_HAVE_ANY = etree.XPath(
    "descendant::*/@rdfs:label or descendant::*/@rdf:resource[contains(., '_')]",
    namespaces={prefix: PREFIXES[prefix] for prefix in ("rdf", "rdfs")},
)
_HAS_OWN_TERMS = etree.XPath(
    "boolean(*[contains(@rdf:about, 'performing-arts.eu/') or self::foaf:Person or bf:*"
    " or *[contains(namespace-uri(), 'rdaregistry.info/Elements/u')]])",
    namespaces={prefix: PREFIXES[prefix] for prefix in ("rdf", "foaf", "bf")},
)


def _name(prefixed_name: str) -> str:
    prefix, _, local = prefixed_name.partition(":")
    return f"{{{PREFIXES[prefix]}}}{local}"


_ABOUT, _RESOURCE, _LABEL = map(_name, ("rdf:about", "rdf:resource", "rdfs:label"))


def give_own_nodes(document: Document, root: Element) -> None:
    """Point each such element under `rdf:RDF` at a new node."""
    if not _MAY_HAVE_ANY(root):
        return
    candidates = [element for element in _CANDIDATES(root) if element.getparent() is not root]
    # Elsewhere a label without a doubt means what RDF says: a name of the target.
    is_fiddk = bool(candidates) and _HAS_OWN_TERMS(root)
    made: set[str] = set()
    for element in candidates:
        tag = etree.QName(element)
        predicate = respell(terms.iri((tag.namespace or "") + tag.localname))
        link, label = element.get(_RESOURCE, "").strip(), element.get(_LABEL, "").strip()
        is_wording = label and (is_fiddk or _DOUBT.search(label))
        if predicate in _DATES and (RANGE.fullmatch(link) or is_wording):
            _replace(document, root, element, predicate, "edm:TimeSpan", made)
        elif predicate in PLACES and is_wording:
            _replace(document, root, element, predicate, "edm:Place", made)
        elif predicate in OPEN and is_wording:
            _replace(document, root, element, predicate, "rdf:Description", made)


def _replace(
    document: Document, root: Element, element: Element, predicate: Term, cls: str, made: set[str]
) -> None:
    link, label = element.get(_RESOURCE, "").strip(), element.get(_LABEL, "").strip()
    text, language = (element.text or "").strip(), _inherited(element, "lang")
    about = next(element.iterancestors()).get(_ABOUT)
    focus = "" if about is None else terms.iri(about)
    name = "wording-" + digest_of(predicate, link, text, label, language).hex()[:12]

    node = etree.Element(_name(cls))
    if base := _inherited(element, "base"):
        node.set(_XML + "base", base)
    if label:
        _add(node, "skos:prefLabel", label, language)
    is_date = cls == "edm:TimeSpan"
    if is_date and (RANGE.fullmatch(link) or read_date(link)):
        link, text = "", link
    if link:
        etree.SubElement(node, "{" + STANDS_FOR[1:-1].replace("#", "#}"), {_RESOURCE: link})
    if is_date and (dating := read_date(text)):
        for end, point in (("edm:begin", dating.begin), ("edm:end", dating.end)):
            if point:
                _add(node, end, str(point), "")
    elif text:
        _add(node, "skos:note", text, language)
        if RANGE.fullmatch(text):
            document.note(fault("fiddk-impossible-date", focus, predicate, terms.literal(text)))

    element.text = None
    for attribute in (_LABEL, _RESOURCE, _XML + "lang", _name("rdf:datatype")):
        element.attrib.pop(attribute, "")
    if about is None:
        element.append(node)
        after = terms.literal(label or text)
    else:
        address = about.strip() + ("-" if "#" in about else "#") + name
        element.set(_RESOURCE, address)
        node.set(_ABOUT, address)
        if address not in made:
            root.append(node)
        made.add(address)
        after = terms.iri(iris.escape(address))
    rule = "fiddk-date-node" if is_date else "fiddk-wording-node"
    document.note(repair(rule, focus, predicate, terms.literal(label or text), after))


def _add(node: Element, name: str, text: str, language: str) -> None:
    child = etree.SubElement(node, _name(name))
    child.text = text
    if language:
        child.set(_XML + "lang", language)


def _inherited(element: Element, attribute: str) -> str:
    found = (e.get(_XML + attribute) for e in (element, *element.iterancestors()))
    return next((value for value in found if value is not None), "")
