"""Repairs to the values of single properties, once a record's profile is known."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from reelgraph.formats import registry
from reelgraph.formats.dates import read_date
from reelgraph.formats.interface import Repair
from reelgraph.model import iris, terms
from reelgraph.model.dates import is_all_zero
from reelgraph.model.languages import two_letter_code
from reelgraph.model.records import Finding
from reelgraph.model.repairs import fault, repair
from reelgraph.model.rights import canonical_rights, rights_named
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import AGENT, PREFIXES, term
from reelgraph.profiles.registry import Profile

_MEDIA_TYPES = ("TEXT", "IMAGE", "SOUND", "VIDEO", "3D")
_XSD = PREFIXES["xsd"]
_ORGANIZATION = term("foaf:Organization")


def _rights_name(value: Term) -> Term:
    address = rights_named(terms.text(value)) if terms.is_literal(value) else None
    return terms.iri(address) if address else value


def _rights(value: Term) -> Term:
    address = terms.text(value)
    if terms.is_literal(value) and not iris.is_web_address(address):
        return value
    return terms.iri(canonical_rights(address))


def _media_type(value: Term) -> Term:
    word = terms.text(value).upper()
    return terms.literal(word) if word in _MEDIA_TYPES else value


def _date(value: Term) -> Term:
    dating = read_date(terms.text(value)) if terms.is_literal(value) else None
    iso = dating.iso8601() if dating else None
    if iso is None or iso == terms.text(value) or terms.text(value) == f"{iso}/{iso}":
        return value
    return terms.literal(iso)


def _language(value: Term) -> Term:
    code = two_letter_code(terms.text(value))
    return terms.literal(code) if code and code != terms.text(value) else value


def _no_zeros(value: Term) -> Term:
    return "" if terms.is_literal(value) and is_all_zero(terms.text(value)) else value


def _link(value: Term) -> Term:
    address = terms.text(value)
    return terms.iri(address) if iris.is_web_address(address) else value


def _day(value: Term) -> Term:
    dating = read_date(terms.text(value)) if terms.is_literal(value) else None
    point = dating.begin if dating and dating.iso8601() and dating.begin == dating.end else None
    if not (point and point.day) or point.time:
        return value
    return terms.literal(str(point), datatype=_XSD + "date")


def _typed(datatype: str, pattern: str) -> Callable[[Term], Term]:
    def mend(value: Term) -> Term:
        match = re.fullmatch(pattern, terms.text(value)) if terms.is_literal(value) else None
        return terms.literal(match[1], datatype=_XSD + datatype) if match else value

    return mend


def _agent(cls: Term) -> Term:
    return AGENT if cls == _ORGANIZATION else cls


_NUMBER = r"([0-9]{1,18})"
_ALWAYS: list[Repair] = [
    Repair("rights-name", _rights_name, "edm:rights odrl:inheritFrom"),
    Repair("rights-form", _rights, "edm:rights odrl:inheritFrom"),
    Repair("media-type", _media_type, "edm:type"),
    Repair(
        "zero-date",
        _no_zeros,
        "dc:date dcterms:created dcterms:issued dcterms:temporal edm:occurredAt rdau:P60074 "
        "rdau:P60524 rdau:P60525 rdau:P60598 rdau:P60599 "
        "edm:begin edm:end rdaw:P10219 rdaGr2:dateOfBirth rdaGr2:dateOfDeath "
        "rdaGr2:dateOfEstablishment rdaGr2:dateOfTermination cc:deprecatedOn",
    ),
    Repair("value-datatype", _day, "cc:deprecatedOn"),
]
# For the profiles that name them under `repairs`: elsewhere these values are right as they are.
_ON_REQUEST: dict[str, list[Repair]] = {
    "dates": [Repair("date-form", _date, "dcterms:created dc:date rdaw:P10219 edm:begin edm:end")],
    "language-codes": [Repair("language-code", _language, "dc:language")],
    "identifier-links": [Repair("link-as-text", _link, "dcterms:identifier")],
    "edm-forms": [
        Repair("organization-class", _agent, "rdf:type"),
        Repair("value-datatype", _typed("hexBinary", r"#?([0-9A-Fa-f]{6})"), "edm:componentColor"),
        Repair("value-datatype", _typed("long", _NUMBER), "ebucore:fileByteSize"),
        Repair("value-datatype", _typed("double", r"([0-9]+(?:\.[0-9]+)?)"), "ebucore:frameRate"),
        Repair(
            "value-datatype",
            _typed("integer", _NUMBER),
            "ebucore:width ebucore:height ebucore:sampleSize ebucore:sampleRate",
        ),
        Repair(
            "value-datatype",
            _typed("nonNegativeInteger", _NUMBER),
            "edm:spatialResolution ebucore:bitRate ebucore:audioChannelNumber",
        ),
    ],
}


@cache
def _repairs_of(profile: Profile) -> dict[Term, list[Repair]]:
    offered = _ON_REQUEST | {
        name: list(rows) for own in registry.dialects() for name, rows in own.repairs.items()
    }
    requested = (row for name in profile.entry.get("repairs", ()) for row in offered[name])
    table: dict[Term, list[Repair]] = {}
    for row in (*_ALWAYS, *requested):
        remembering = row._replace(mend=lru_cache(maxsize=4096)(row.mend))
        for name in row.properties.split():
            table.setdefault(term(name), []).append(remembering)
    return table


def mend_values(profile: Profile, graph: Graph) -> list[Finding]:
    """Mend the graph, whose lists may be shared with other records and so are replaced."""
    table = _repairs_of(profile)
    findings, renamed = [], {}
    for subject, pairs in graph.items():
        changed = {}
        for p, o in pairs:
            value = o
            for rule, mend, _, fault_of in table.get(p, ()):
                if value and (mended := mend(value)) != value:
                    findings.append(repair(rule, subject, p, value, mended))
                    value = changed[p, o] = mended
                elif value and fault_of and (broken := fault_of(value)):
                    findings.append(fault(broken, subject, p, value))
            if value != o and o in graph and value[:1] == "<":
                renamed[o] = value
        if changed:
            graph[subject] = [(p, new) for p, o in pairs if (new := changed.get((p, o), o))]
            # That it is an organisation is more than edm:Agent says, and other profiles have it.
            graph[subject] += [pair for pair in changed if pair[1] == _ORGANIZATION]
    # A licence that the record describes moves along with the links to it.
    for old, new in renamed.items():
        graph[new] = graph.get(new, []) + graph.pop(old)
    return findings
