"""Reading EFG XML (https://www.europeanfilmgateway.eu/), whatever its namespace.

<person> with the identifier P1     person/P1, which `minting` puts under the dataset
an identifier that is a URI         that URI
a record's second <name>            person/P1#name-2
"""

import re
from collections import Counter
from urllib.parse import quote

from lxml.etree import _Element as Element

from reelgraph.errors import InputError
from reelgraph.formats.document import Document
from reelgraph.formats.efg.elements import (
    ENTITIES,
    NAMESPACE,
    POSITION,
    ROWS,
    TARGET,
    TARGETS,
    TEXT,
    efg,
    is_entity,
    with_fragment,
)
from reelgraph.formats.efg.fields import Fields, local_name, read_fields
from reelgraph.formats.efg.paths import name_elements
from reelgraph.formats.interface import SyntaxReader
from reelgraph.formats.places import Places
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.records import Source, digest_of
from reelgraph.model.repairs import repair
from reelgraph.model.terms import Graph, Term, literal
from reelgraph.model.vocabulary import PREFIXES, TYPE

_ELEMENTS = {name.lower(): name for name in ENTITIES}
_WELL_KNOWN_SCHEME = re.compile(r"https?://|urn:", re.IGNORECASE)
_BOOLEAN, _INTEGER = (PREFIXES["xsd"] + name for name in ("boolean", "integer"))


def efg_documents(source: Source, root: Element) -> list[Document]:
    """One document for each entity under the element. None if it holds no EFG."""
    wrappers = list(root.iter("{*}efgEntity"))
    if not wrappers:
        # Other formats have a <person> too, so without efgEntity only the namespace tells.
        candidates = [root] if _is_bare_entity(root) else root.iterchildren("*")
        return [_read(source, e, is_wrapped=False) for e in candidates if _is_bare_entity(e)]
    documents = []
    for wrapper in wrappers:
        children = list(wrapper.iterchildren("*"))
        if not children:
            documents.append(_refused(source, wrapper, "has an empty efgEntity"))
        documents += [
            _read(source, child, is_wrapped=len(children) == 1)
            for child in children
            if local_name(child.tag) != "efgEntity"
        ]
    return documents


def _is_bare_entity(element: Element) -> bool:
    return local_name(element.tag).lower() in _ELEMENTS and "filmgateway" in str(element.tag)


def _refused(source: Source, element: Element, cause: str) -> Document:
    cause += f". It must hold one of {', '.join(ENTITIES)}"
    return Document(source, "efg", errors=[InputError(cause, source.name, element.sourceline)])


def _read(source: Source, element: Element, is_wrapped: bool) -> Document:
    given = local_name(element.tag)
    name = _ELEMENTS.get(given.lower())
    if name is None:
        return _refused(source, element, f"has an efgEntity with the element {given}")
    fields, findings = read_fields(element, ENTITIES[name])
    namespace = str(element.tag).rpartition("}")[0][1:]
    for rule, before, after in (
        ("efg-namespace", namespace, NAMESPACE),
        ("efg-spelling", given, name),
        ("efg-wrapper", name, name if is_wrapped else f"efgEntity/{name}"),
    ):
        if before != after:
            findings.append(repair(rule, "", "", literal(before), literal(after)))
    entity = _reference(name, fields) or f"{name}/unidentified-{digest_of(repr(fields)).hex()[:16]}"
    describer = _Describer(_video_of(fields) or entity)
    describer.describe(entity, fields)
    document = Document(source, "efg", describer.graph, profile="efg", places=describer.places)
    document.places.start = fields.line
    document.subject = terms.iri(describer.subject)
    for finding in findings:
        document.note(finding._replace(focus=document.subject))
    return document


def _reference(element: str, fields: Fields) -> str:
    """The same for an entity and for every relation to it. Empty if there is no identifier."""
    identifier = fields.first("identifier")
    is_uri = fields.first("identifier/@scheme") == "URI" or _WELL_KNOWN_SCHEME.match(identifier)
    if is_uri and iris.is_valid(iris.escape(identifier)):
        return filmportal.canonical(iris.escape(identifier))
    if {"", ".", ".."} & set(identifier.split("/")):
        # A path would lose such a segment, and two identifiers would become one.
        identifier = identifier.replace("/", "%2F").replace(".", "%2E")
    return f"{element}/{quote(identifier)}" if identifier else ""


def _video_of(creation: Fields) -> str:
    """The video that a record was written for, if it was written from another profile.

    Each video of a film has such a record, and they must not replace one another.
    """
    manifestations = creation.parts.get("avManifestation", [])
    for item in manifestations[0].parts.get("item", []) if len(manifestations) == 1 else ():
        video = _reference("item", item)
        if manifestations[0].first("identifier") == with_fragment(video, "manifestation"):
            return video
    return ""


class _Describer:
    """Goes by the table's order, as the writer does, so that the numbers survive a round trip."""

    def __init__(self, subject: str) -> None:
        self.subject = subject
        self.graph: Graph = {}
        self.counts: Counter[str] = Counter()
        self.places = Places()

    def describe(
        self, reference: str, fields: Fields, language: str = "", within: str = ""
    ) -> None:
        """`within` is the identifier of the entity around it."""
        language = fields.language or language
        identifier = (is_entity(fields.cls) and fields.first("identifier")) or within
        self._note_places(terms.iri(reference), fields, identifier or "[]")
        pairs = self.graph[terms.iri(reference)] = [(TYPE, efg(fields.cls))]
        for path, row in ROWS[fields.cls].items():
            tag = language if row.property == TEXT else ""
            for text in fields.texts.get(path, ()):
                datatype = _BOOLEAN if row.is_boolean() else ""
                pairs.append((row.property, literal(text, tag, datatype)))
            parts = fields.parts.get(path, [])
            if parts and is_entity(row.cls):
                parts = sorted(parts, key=lambda part: part.first("identifier"))
            for position, part in enumerate(parts, 1):
                pairs.append((row.property, self._part(path, part, position, language, identifier)))

    def _note_places(self, node: Term, fields: Fields, identifier: str) -> None:
        rows = ROWS[fields.cls]
        self.places.name(node, identifier)
        self.places.add(node, fields.line)
        for path, text, line in fields.lines:
            self.places.add(node, line, rows[path].property, text)
        for path, parts in fields.parts.items():
            self.places.add(node, parts[0].line, rows[path].property)

    def _part(self, path: str, part: Fields, position: int, language: str, within: str) -> Term:
        reference = _reference(path, part) if is_entity(part.cls) else ""
        if not reference or terms.iri(reference) in self.graph:
            self.counts[path] += 1
            name = f"{path.rstrip('*')}-{self.counts[path]}"
            reference = with_fragment(reference or self.subject, name)
        self.describe(reference, part, language, within)
        pairs = self.graph[terms.iri(reference)]
        if path in TARGETS:
            target = _reference(TARGETS[path], part) or f"{reference}-target"
            pairs.append((TARGET, terms.iri(target)))
        if part.cls == "Name":
            pairs.append((POSITION, literal(str(position), datatype=_INTEGER)))
        return terms.iri(reference)


READER = SyntaxReader(
    syntax="efg",
    profile="efg",
    from_xml=efg_documents,
    xml_record="efgEntity",
    has_iris=False,
    name_findings=name_elements,
    relations_only_name=True,
)
