"""Writing simple Dublin Core as OAI-PMH has it (http://www.openarchives.org/OAI/2.0/oai_dc.xsd)."""

import re

from reelgraph.formats.interface import SyntaxWriter
from reelgraph.formats.rdfxml_writer import XML_DECLARATION, xml_text
from reelgraph.model import terms
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import PREFIXES, term

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"

# The schema leaves the order free. This is the order of the element set.
_ELEMENTS = {
    term(f"dc:{name}"): f"dc:{name}"
    for name in (
        "title creator subject description publisher contributor date type format identifier "
        "source language relation coverage rights"
    ).split()
}
# What xs:language takes of a tag. It has no room for a base direction, as in ar--rtl.
_LANGUAGE = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*(?=-|$)")


def write_oai_dc(statements: list[Statement], subject: Term) -> bytes:
    graph = terms.graph_of(s for s in statements if s[0] == subject)
    lines = []
    for predicate, element in _ELEMENTS.items():
        # Many harvesters link to the first identifier, so the record's own URI leads.
        values = terms.values(graph, subject, predicate)
        for value in sorted(values, key=lambda v: terms.text(v) != terms.text(subject)):
            language = _LANGUAGE.match(terms.language(value))
            attribute = f' xml:lang="{language[0]}"' if language else ""
            lines.append(f"  <{element}{attribute}>{xml_text(terms.text(value))}</{element}>\n")
    return (
        f'{XML_DECLARATION}<oai_dc:dc xmlns:oai_dc="{NAMESPACE}" xmlns:dc="{PREFIXES["dc"]}"\n'
        '    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"\n'
        f'    xsi:schemaLocation="{NAMESPACE} {SCHEMA}">\n{"".join(lines)}</oai_dc:dc>\n'
    ).encode()


WRITER = SyntaxWriter(
    syntax="oai_dc",
    extension="xml",
    media_type="application/xml",
    write=lambda _, statements, subject: write_oai_dc(statements, subject),
)
