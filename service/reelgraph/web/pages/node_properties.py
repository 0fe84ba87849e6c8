"""A node's values under the hub's properties, and what only its descriptions say."""

import re

from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.linking import language_tag
from reelgraph.catalogue.filmography.node import Node
from reelgraph.catalogue.index.cards import Properties, properties_of
from reelgraph.catalogue.index.node_cards import CREDIT_LISTS
from reelgraph.model import terms
from reelgraph.model.countries import country_at, is_no_country
from reelgraph.model.genres import all_genres, genre_at, genre_named
from reelgraph.model.terms import Term
from reelgraph.web.pages.display import display
from reelgraph.web.pages.facts import terms_named
from reelgraph.web.site import snapshot

_SAME, _BROADER, _NARROWER = terms_named("owl:sameAs skos:broader skos:narrower")
_PREDECESSORS, _SUCCESSORS = terms_named("schema:successorOf schema:predecessorOf")
_TAKEN = (
    *("description", "countryOfOrigin", "genre", "about"),
    *("inLanguage", "spatialCoverage", "isPartOf"),
)
_LIFE = {
    "person": terms_named("rdaGr2:dateOfBirth rdaGr2:dateOfDeath"),
    "organization": terms_named("rdaGr2:dateOfEstablishment rdaGr2:dateOfTermination"),
}
_SPAN = terms_named("edm:begin edm:end")
# As in `Melbourne/VIC/Australia` or `Comedy -- Italy`, of which a node is only one step.
_PATH = re.compile(r"/|\s(?:--?|\u2013)\s")


def properties_of_node(node: Node, subject: Term, own: Properties) -> Properties:
    """`own` is what the caller has read of one of its IRIs."""
    now = snapshot()
    pairs = [
        pair
        for each in node.described
        for pair in (_pairs(own) if each == subject else now.statements(each))
    ]
    said = properties_of(list(dict.fromkeys(pairs)))
    for predicate in rules.AUTHORITIES:
        said.pop(predicate, None)
    said[_SAME] = [o for o in node.get("sameAs") if o not in node.described]
    if node.is_work:
        _put_film(node, said)
    elif country := country_at(node.subject) if node.kind == "country" else None:
        # West Germany's own IRI is Wikidata's.
        own_link = [node.subject] if "wikidata" in node.subject else []
        said[_SAME] = [*own_link, *country.links, *said[_SAME]]
        said[_PREDECESSORS], said[_SUCCESSORS] = [*country.predecessors], [*country.successors]
    elif genre := genre_at(node.subject, now.base_iri):
        text = rules.ENTITY["description"][0]
        said[text] = [*node.get("description"), *said.get(text, ())]
        for other in all_genres():
            if genre.key == other.broader or other.key == genre.broader:
                relation = _BROADER if other.key == genre.broader else _NARROWER
                said.setdefault(relation, []).append(other.subject(now.base_iri))
    elif node.kind in _LIFE:
        for vague, exact in zip(_SPAN, _LIFE[node.kind], strict=True):
            said.setdefault(exact, said.pop(vague, []))
    return said


def _pairs(own: Properties) -> list[tuple[Term, Term]]:
    return [(p, o) for p, values in own.items() for o in values]


def _put_film(node: Node, said: Properties) -> None:
    for predicate in [p for p in said if p in rules.CREDITS]:
        del said[predicate]
    said |= {CREDIT_LISTS[key]: agents for key, agents in node.credits.items()}
    given = {name: [o for p in rules.FILM[name] for o in said.pop(p, ())] for name in _TAKEN}
    display().fetch(
        o for found in (given, node.values, said) for x in found.values() for o in x[:50]
    )
    for name, values in given.items():
        taken = node.get(name)
        rest = [rest for o in values if o not in taken and (rest := _untaken(name, o))]
        said[rules.FILM[name][0]] = taken + rest
    for predicate in filter(said.__contains__, rules.FILM["knownGenre"]):
        said[predicate] = [o for o in said[predicate] if not genre_named(display().wording(o))]


def _untaken(name: str, value: Term) -> Term | None:
    """A description's value, if it says more than the node's."""
    if name == "description":
        return value
    if name not in ("inLanguage", "countryOfOrigin", "genre"):
        return None
    wording = display().wording(value)
    if name == "inLanguage":
        return None if language_tag(terms.text(value)) or language_tag(wording) else value
    is_lost = _PATH.search(wording) or (name == "countryOfOrigin" and is_no_country(wording))
    return value if wording and is_lost else None
