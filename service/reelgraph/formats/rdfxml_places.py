"""Noting the line of each resource and statement of RDF/XML, which Oxigraph does not tell."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from urllib.parse import urljoin

from lxml import etree
from lxml.etree import _Element as Element

from reelgraph.formats.elements import line_of
from reelgraph.formats.places import Places
from reelgraph.model.spelling import respell
from reelgraph.model.terms import Term, iri
from reelgraph.model.vocabulary import PREFIXES, TYPE

_ABOUT, _ID, _NODE_ID, _RESOURCE, _PARSE_TYPE = (
    f"{{{PREFIXES['rdf']}}}{name}" for name in ("about", "ID", "nodeID", "resource", "parseType")
)
_HAS_BASE = etree.XPath("boolean(descendant-or-self::*/@xml:base)")
_IS_NESTED = etree.XPath("boolean(*/*/*)")
_numbers = count()


def note_places(places: Places, root: Element, *, may_keep: bool) -> None:
    """Also gives each anonymous resource a label, by which its statements will be known.

    Few lines are ever asked for, so a flat tree that `may_keep` is read only then.
    """
    has_base, is_deferred = bool(_HAS_BASE(root)), may_keep and not _IS_NESTED(root)
    for node in root.iterchildren("*"):
        if not is_deferred:
            _note_node(places, node, has_base)
        elif (subject := _subject(places, node, has_base)) and node.sourceline:
            places.defer(subject, (row for row, _ in _stated(node)))


def _note_node(places: Places, node: Element, has_base: bool) -> None:
    subject = _subject(places, node, has_base)
    # The nodes that a repair added stand on no line.
    if not node.sourceline:
        return
    for row, element in _stated(node):
        places.add(subject, *row)
        if (
            element is not node
            and len(element)
            and element.get(_PARSE_TYPE) in (None, "Collection")
        ):
            for inner in element.iterchildren("*"):
                _note_node(places, inner, has_base)


def _stated(node: Element) -> Iterator[tuple[tuple[int, Term, str], Element]]:
    """The line, predicate and text of its class and of each property, with the element."""
    line = line_of(node)
    yield (line, TYPE, _term(str(node.tag))[1:-1]), node
    for element in node.iterchildren("*"):
        line = line_of(element) or line
        yield (line, _term(str(element.tag)), element.get(_RESOURCE) or element.text or ""), element


def _subject(places: Places, node: Element, has_base: bool) -> Term:
    name = node.get(_ABOUT)
    if name is None and _ID in node.attrib:
        name = f"#{node.get(_ID)}"
    if name is None:
        if _NODE_ID not in node.attrib:
            node.set(_NODE_ID, f"anonymous.{next(_numbers)}")
        return f"_:{node.get(_NODE_ID)}"
    if not has_base:
        return iri(name)
    try:
        subject = iri(urljoin(node.base or "", name))
    except ValueError:
        return iri(name)
    places.name(subject, name)
    return subject


@lru_cache(maxsize=4096)
def _term(tag: str) -> Term:
    return respell(iri(tag.removeprefix("{").replace("}", "", 1)))
