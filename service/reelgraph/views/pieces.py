"""What a view reads, from the ledger: a record as it was delivered, or an entity as it is known.

A record's own word stands in a delivery, since two records' titles together would break the
profile. A film or a person has no one record, so its documents say what all records say of it.
"""

from reelgraph.catalogue.reader import Entry, Ledger, Resource
from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import FPR, TYPE, term
from reelgraph.profiles.registry import Profile
from reelgraph.views.view import Piece

Pairs = list[tuple[Term, Term]]

_DIRECTOR = term("rdaw:P10066")


def has_view(profile: Profile, resource: Resource) -> bool:
    if not (resource.profile or resource.entry or profile.shows_filmography):
        # No record describes it, so the hub has nothing to map.
        return False
    return (resource.entry.kind if resource.entry else resource.kind) in profile.kinds


def for_document(ledger: Ledger, profile: Profile | None, resource: Resource) -> Piece:
    """With no profile, all that the records and the ontology say of it and its neighbours."""
    entry, subject = resource.entry, resource.subject
    if profile is None:
        known = terms.graph_of(ledger.with_neighbours(subject))
        return Piece(Record(subject, resource.kind, "", known), {})
    if not entry or entry.kind != "object":
        return _merged(ledger, resource)
    if entry.parent and profile.token == entry.profile:
        entry = ledger.entry(entry.parent)
    return delivered(ledger, entry)


def for_harvest(ledger: Ledger, profile: Profile, entry: Entry) -> Piece:
    """An item of OAI-PMH: the record, or its document where the profile has room for all of it."""
    if not profile.merges or entry.kind == "object" or entry.kind not in profile.kinds:
        return delivered(ledger, entry)
    # A reviewed pair is the catalogue's own word, and changes no archive's record.
    resource = Resource(entry.subject, entry.kind, entry.profile, entry)
    piece = _merged(ledger, resource, with_pairs=False)
    # The language that is stated for one dataset's texts says nothing of another's.
    if set(ledger.index.candidates.datasets_of(entry.subject)) <= {entry.dataset}:
        piece.record.dataset = entry.dataset
    return piece


def delivered(ledger: Ledger, entry: Entry) -> Piece:
    return with_context(ledger, ledger.record(entry))


def with_context(ledger: Ledger, record: Record) -> Piece:
    return Piece(record, ledger.context(record))


def linked(ledger: Ledger, resource: Resource) -> Piece:
    """A film or an agent for a delivery that links to it, and has no record of it."""
    subject = resource.subject
    around = _neighbourhood(ledger, subject, ledger.statements(subject))
    # Its objects link to it, and not all of them need be in this delivery.
    own = [(p, o) for p, o in around.pop(subject, []) if not p.startswith(FPR)]
    record = Record(subject, resource.kind, resource.profile, {subject: own})
    if resource.entry:
        record = ledger.record(resource.entry)
    record.base_iri = ledger.base_iri
    described = record.graph.keys() | record.lifted.keys()
    context = {s: pairs for s, pairs in around.items() if s not in described}
    return Piece(record, context | ledger.context(record))


def _merged(ledger: Ledger, resource: Resource, *, with_pairs: bool = True) -> Piece:
    subject = resource.subject
    own = ledger.statements(subject, with_pairs=with_pairs)
    context = _neighbourhood(ledger, subject, own)
    # Its record has the parts that lie more than a step away.
    hub = ledger.record(resource.entry).hub_graph() if resource.entry else {}
    graph = {s: context.pop(s, []) + hub.get(s, []) for s in dict.fromkeys([subject, *hub])}
    return Piece(Record(subject, resource.kind, resource.profile, graph), context)


def _neighbourhood(ledger: Ledger, subject: Term, own: Pairs) -> Graph:
    """Its statements, with the names and classes of what they point to."""
    statements = [(subject, p, o) for p, o in own]
    for neighbour in dict.fromkeys(o for p, o in own if o[0] == "<" and p != TYPE):
        statements += ledger.details(neighbour)
    # One film is enough to tell that an agent is a director, and so a person.
    if film := ledger.filmography.film_directed_by(subject):
        statements.append((film, _DIRECTOR, subject))
    return terms.graph_of(statements)
