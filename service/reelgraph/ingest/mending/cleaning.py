"""Repairs to single terms: spellings, malformed IRIs, language tags, empty and padded text."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from reelgraph.errors import InputError
from reelgraph.formats import registry
from reelgraph.formats.document import Document
from reelgraph.formats.elements import plain_text
from reelgraph.formats.turtle import RELATIVE_BASE
from reelgraph.formats.xml import parse_xml
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.languages import mend_tag
from reelgraph.model.records import Finding
from reelgraph.model.repairs import repair
from reelgraph.model.spelling import respell
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, PREFIXES, TYPE, WEB_LINKS, kind_of, term

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_BARE_SCHEME = re.compile(r"\s*https?:/*\s*", re.IGNORECASE)
# Browsers follow these all the same.
_WRONG_SLASHES = re.compile(r"^\s*(https?:)(?:/?|///+)(?=[\w-]+\.)", re.IGNORECASE)
_PADDING = " \t\n\r\xa0\u2009\u200b\u3000\ufeff"
# These name a page or another spelling on purpose, so filmportal's forms stay as they are.
_VERBATIM = WEB_LINKS | {term("owl:sameAs"), term("dcterms:identifier")}
# No profile takes text for these.
_LINKS = WEB_LINKS | {
    term(name)
    for name in (
        "edm:aggregatedCHO edm:preview owl:sameAs rdfs:seeAlso skos:broadMatch skos:closeMatch "
        "skos:exactMatch skos:inScheme skos:narrowMatch skos:relatedMatch svcs:has_service"
    ).split()
}
_ORDINARY_START = re.compile(f"<(?!{re.escape(RELATIVE_BASE)})https?://[a-z0-9]").match
_ORDINARY_TEXT = re.compile(r'"([^"\\\x00-\x1f\x7f\ufffe\uffff]+)"(?:@([a-z]+))?').fullmatch
_XSD_STRING = PREFIXES["xsd"] + "string"
_XML_LITERAL = PREFIXES["rdf"] + "XMLLiteral"


def clean(document: Document) -> None:
    """Leave only valid terms in the document. Relative identifiers stay for `minting`."""
    _Cleaner(document).run()


class _Cleaner:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.described = set(document.graph)

    def run(self) -> None:
        document = self.document
        delivered, notes = document.graph, document.findings
        document.graph, document.findings = {}, {}
        for subject in list(delivered):
            pairs = delivered.pop(subject)
            focus = self._subject(subject, pairs)
            document.places.renamed(subject, focus)
            for finding in _once(notes.pop(subject, ())):
                document.note(finding._replace(focus=focus))
            self._describe(document.graph, focus, pairs)
        for finding in (finding for rest in notes.values() for finding in rest):
            document.note(finding._replace(focus=""))
        document.unreadable = {self._node(s, "", "", []) for s in document.unreadable}

    def _subject(self, subject: Term, pairs: list[tuple[Term, Term]]) -> Term:
        if _is_ordinary(subject):
            return subject
        notes: list[Finding] = []
        link = min(WEB_LINKS) if "filmportal" in subject and kind_of(pairs) == "webresource" else ""
        focus = self._node(subject, "", link, notes)
        for finding in notes:
            self.document.note(finding._replace(focus=focus, property=""))
        return focus

    def _describe(self, graph: Graph, focus: Term, pairs: list[tuple[Term, Term]]) -> None:
        kept, classes = [], set()
        notes: list[Finding] = []
        for pair in pairs:
            p, o = pair
            if p != TYPE and _is_sound(pair):
                kept.append(pair)
                continue
            p = self._predicate(p, focus, o, notes)
            if p and o[0] == '"':
                o = self._literal(o, focus, p, notes)
                if o and p in _LINKS and iris.is_web_address(iris.escape(terms.text(o))):
                    link = terms.iri(iris.escape(terms.text(o)))
                    notes.append(repair("link-as-text", focus, p, o, link))
                    o = link
            elif p:
                o = self._node(o, focus, p, notes)
            if p == TYPE and o and respell(o) != o:
                notes.append(repair("spelling", focus, p, o, respell(o)))
                o = respell(o)
            if p == TYPE and self.document.syntax == "rdfxml":
                if o in classes:
                    notes.append(repair("declared-twice", focus, p, o, o))
                classes.add(o)
            if p and o:
                kept.append(pair if pair == (p, o) else (p, o))
        for finding in dict.fromkeys(notes):
            self.document.note(finding)
        if kept:
            graph.setdefault(focus, []).extend(_without_repeats(kept))
        elif notes:
            # With nothing left to hang them on, the repairs are the file's.
            self.document.findings.setdefault("", []).extend(self.document.findings.pop(focus))

    def _predicate(self, predicate: Term, focus: Term, value: Term, notes: list[Finding]) -> Term:
        if not (mended := _mended_predicate(predicate)):
            notes.append(repair("unknown-property", focus, predicate, value))
            return ""
        if mended != predicate:
            notes.append(repair("spelling", focus, mended, predicate, mended))
        return mended

    def _node(self, node: Term, focus: Term, predicate: Term, notes: list[Finding]) -> Term:
        if node[0] == "_" or _is_ordinary(node):
            return node
        reference = node[1:-1].removeprefix(RELATIVE_BASE)
        if not reference.strip() or (focus and _BARE_SCHEME.fullmatch(reference)):
            if not focus or (predicate == AGGREGATED_CHO and node in self.described):
                return "<>"
            notes.append(repair("empty-link", focus, predicate, "<>"))
            return ""
        for dialect in registry.dialects() if focus and node not in self.described else ():
            if finding := dialect.link_as_literal(focus, predicate, node, reference):
                notes.append(finding)
                return finding.after
        if reference.lstrip().startswith("www.") and "." in reference.lstrip()[4:]:
            reference = "http://" + reference.lstrip()
        elif not iris.is_absolute(reference.lstrip()):
            return terms.iri(reference.strip())
        reference = _WRONG_SLASHES.sub(r"\1//", reference)
        if not iris.is_valid(reference):
            reference = iris.escape(reference)
        if not iris.is_valid(reference):
            if not focus or node in self.described:
                return terms.iri(reference.replace(":", "%3A"))
            notes.append(repair("not-an-iri", focus, predicate, node, terms.literal(node[1:-1])))
            return terms.literal(node[1:-1])
        if reference != node[1:-1]:
            notes.append(repair("iri-syntax", focus, predicate, node, terms.iri(reference)))
        canonical = filmportal.canonical(reference) if "filmportal" in reference else reference
        if canonical == node[1:-1]:
            return node
        if canonical != reference and predicate not in _VERBATIM:
            notes.append(repair("filmportal-uri", focus, predicate, node, terms.iri(canonical)))
            reference = canonical
        return terms.iri(reference)

    def _literal(self, value: Term, focus: Term, predicate: Term, notes: list[Finding]) -> Term:
        text, tag, datatype = terms.text(value), terms.language(value), terms.datatype(value)
        mended = _FORBIDDEN_IN_XML.sub(" ", text)
        rules = ["control-character"] if mended != text else []
        if datatype == _XML_LITERAL:
            with suppress(InputError):
                element = parse_xml(f"<text>{mended}</text>".encode(), "")
                mended, datatype = plain_text(element), ""
                rules.append("markup")
        if not mended.strip(_PADDING):
            notes.append(repair("empty-value", focus, predicate, value))
            return ""
        if mended != (mended := mended.strip(_PADDING)):
            rules.append("padded-value")
        if mended != (mended := unicodedata.normalize("NFC", mended)):
            rules.append("unicode-form")
        if value.endswith('"@'):
            rules.append("empty-language-tag")
        if tag and tag.lower() != (tag := mend_tag(tag)):
            rules.append("language-tag")
        if datatype and datatype != (datatype := _datatype(datatype)):
            rules.append("datatype")
        result = terms.literal(mended, tag, "" if datatype == _XSD_STRING else datatype)
        notes.extend(repair(rule, focus, predicate, value, result) for rule in rules)
        return result


@lru_cache(maxsize=1 << 14)
def _is_sound(pair: tuple[Term, Term]) -> bool:
    """Whether a statement is like most, in which no rule can find anything."""
    p, o = pair
    return _mended_predicate(p) == p and not (o[0] == '"' and p in _LINKS) and _is_ordinary(o)


@lru_cache(maxsize=1 << 14)
def _is_ordinary(value: Term) -> bool:
    if value[0] != '"':
        address = value[1:-1]
        is_valid = _ORDINARY_START(value) is not None and iris.is_valid(address)
        return is_valid and filmportal.canonical(address) == address
    match = _ORDINARY_TEXT(value)
    if match is None or (match[2] and mend_tag(match[2]) != match[2]):
        return False
    return match[1].strip(_PADDING) == match[1] and unicodedata.is_normalized("NFC", value)


@lru_cache(maxsize=4096)
def _mended_predicate(predicate: Term) -> Term:
    """Empty if it has no namespace."""
    mended = respell(terms.iri(iris.escape(predicate[1:-1])))
    return mended if iris.is_valid(mended[1:-1]) and not mended.startswith(RELATIVE_BASE, 1) else ""


def _once(findings: Iterable[Finding]) -> Iterable[Finding]:
    """A dump may repeat a faulty resource in every record. Its first line stands for all."""
    first: dict[Finding, Finding] = {}
    for finding in findings:
        first.setdefault(finding._replace(line=0), finding)
    return first.values()


def _without_repeats(pairs: list[tuple[Term, Term]]) -> list[tuple[Term, Term]]:
    """A class is repeated only where new statements follow it: it tells whose they are."""
    if len(set(pairs)) == len(pairs):
        return pairs
    kept: list[tuple[Term, Term]] = []
    seen: set[tuple[Term, Term, Term]] = set()
    cls, is_announced = "", True
    for p, o in pairs:
        if p == TYPE:
            cls, is_announced = o, False
        if (cls, p, o) not in seen:
            seen.add((cls, p, o))
            kept += [(p, o)] if is_announced or p == TYPE else [(TYPE, cls), (p, o)]
            is_announced = True
    return kept


def _datatype(datatype: str) -> str:
    if datatype.startswith("xsd:"):
        datatype = PREFIXES["xsd"] + datatype[4:]
    if not iris.is_valid(datatype) or datatype.endswith(("#langString", "#dirLangString")):
        return ""
    return "" if datatype.startswith(RELATIVE_BASE) else respell(terms.iri(datatype))[1:-1]
