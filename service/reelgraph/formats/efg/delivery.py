"""An export as EFG takes it: each entity once, and every relation leading to one of them.

A record's view is only a piece of that. Five videos each bring the creation of their film, and a
relation names a person who may have no record anywhere.
"""

import zlib
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.formats.efg.elements import (
    ENTITIES,
    IDENTIFIER,
    ROWS,
    TARGET,
    TARGETS,
    TEXT,
    efg,
    is_entity,
    root_of,
    with_fragment,
)
from reelgraph.formats.efg.wordings import wording_of
from reelgraph.formats.interface import File
from reelgraph.model import terms
from reelgraph.model.terms import Graph, Statement, Term, literal, values
from reelgraph.model.vocabulary import TYPE

_SCHEME, _SOURCE, _KIND = efg("scheme"), efg("recordSource"), efg("type")
_TARGET_ID, _TARGET_NAME = efg("targetIdentifier"), efg("targetName")
_CLASSES = {efg(cls): cls for cls in ROWS}
_RELATIONS = {
    row.property: row.path for rows in ROWS.values() for row in rows.values() if row.path in TARGETS
}
_AGENT_RELATIONS = {
    "Person": efg("relPerson"),
    "CorporateBody": efg("relCorporate"),
    "Group": efg("relGroup"),
}
_ONLY_OF_PERSONS = frozenset(map(efg, ("sex", "place", "date", "viewBiography")))
# What a creation has once, however many pieces bring it.
_SINGLE = frozenset((TYPE, IDENTIFIER, _SCHEME, efg("identifyingTitle")))
_URI = literal("URI")
# The scheme of the identifier that the views give an agent who is only a name.
_BY_NAME = literal("Name digest")
# The entities that a relation says enough about, with the row that takes its name.
_NAMED_IN = {
    "Person": "name",
    "CorporateBody": "name",
    "Group": "name",
    "Collection": "title",
    "PublicationEvent": "name",
    "DecisionEvent": "note",
    "ProductionEvent": "note",
}


class _Identity(NamedTuple):
    cls: str
    identifier: Term
    scheme: Term


class _Mention(NamedTuple):
    """What a relation says of its target, and who supplied the record that has the relation."""

    identity: _Identity
    name: Term
    source: tuple[tuple[Term, Term], ...]


class EfgDelivery:
    """One file for each entity, which any later view may add to."""

    def __init__(self) -> None:
        # Compressed, because a whole catalogue waits here.
        self._pieces: dict[Term, list[bytes]] = {}
        self._identities: dict[Term, _Identity] = {}
        self._mentions: dict[Term, _Mention] = {}
        self._namesakes: dict[Term, Term] = {}
        self._settled: set[Term] = set()
        self._persons: set[Term] = set()

    def add(self, statements: list[Statement], subject: Term) -> Term:
        """The entity in whose file the view will stand."""
        graph = terms.graph_of(statements)
        root = root_of(graph, subject)
        source = _first(graph, root, _SOURCE)
        # The view of an entity can only name the host of its IRI. Whoever mentioned it supplied it.
        host = literal(terms.text(root).partition("://")[2].partition("/")[0])
        if root in self._mentions and _first(graph, source, efg("provider")) == host:
            graph[source] = list(self._mentions[root].source)
        pieces = self._pieces.setdefault(root, [])
        # An entity's own view leads those of its videos.
        place = 0 if root == subject else len(pieces)
        pieces.insert(place, zlib.compress(terms.as_ntriples(graph).encode(), 1))
        self._settled.add(subject)
        if any(p in _ONLY_OF_PERSONS for p, _ in graph[root]):
            self._persons.add(root)
        supplier = tuple(pair for pair in graph.get(source, ()) if pair[0] != efg("sourceID"))
        for node, pairs in graph.items():
            cls = _class_of(graph, node)
            if is_entity(cls) and (node == subject or node not in self._identities):
                identifier, scheme = (_first(graph, node, p) for p in (IDENTIFIER, _SCHEME))
                self._identities[node] = _Identity(cls, identifier, scheme)
            for p, relation in pairs:
                if p in _RELATIONS:
                    self._mention(graph, p, relation, supplier)
        return root

    def wanted(self) -> list[Term]:
        """The targets that the catalogue may have more to say about. Each is asked for once."""
        wanted = [
            target
            for target, (identity, _, _) in self._mentions.items()
            if target not in self._settled
            and identity.cls not in ("", "NonAVCreation")
            and identity.scheme == _URI
        ]
        self._settled.update(wanted)
        return wanted

    def finished(self, *, is_last: bool) -> Iterator[File]:
        if not is_last:
            return
        mentioned = {
            target: mention
            for target, mention in self._mentions.items()
            if target not in self._identities and mention.name and mention.identity.cls in _NAMED_IN
        }
        self._identities |= {target: mention.identity for target, mention in mentioned.items()}
        self._tell_apart()
        for root, pieces in self._pieces.items():
            texts = (zlib.decompress(piece).decode() for piece in pieces)
            yield self._linked(root, _merged(root, list(map(_graph_of, texts))))
        for target, mention in mentioned.items():
            yield self._linked(target, _from_mention(target, mention))

    def _mention(
        self, graph: Graph, p: Term, relation: Term, source: tuple[tuple[Term, Term], ...]
    ) -> None:
        cls = ENTITIES.get(TARGETS[_RELATIONS[p]], "")
        identifier, scheme, name, target = (
            _first(graph, relation, q) for q in (_TARGET_ID, _SCHEME, _TARGET_NAME, TARGET)
        )
        if scheme == _BY_NAME and target.endswith(f"{terms.text(identifier)}>"):
            target = self._namesakes.setdefault(identifier, target)
        known = self._mentions.get(target)
        # An agent of unknown kind is called a person, so any other word for it knows better.
        if not known or not known.name or (name and known.identity.cls == "Person" != cls):
            self._mentions[target] = _Mention(_Identity(cls, identifier, scheme), name, source)

    def _tell_apart(self) -> None:
        """Two datasets may both number from 1. In one delivery, such entities go by their IRIs."""
        used = Counter(identity[:2] for identity in self._identities.values())
        for node, identity in self._identities.items():
            if used[identity[:2]] > 1:
                self._identities[node] = _Identity(identity.cls, literal(terms.text(node)), _URI)

    def _linked(self, root: Term, graph: Graph) -> File:
        """With the identifiers of the delivery, and a note for each relation that leads out."""
        unlinked = []
        for node in [node for node in graph if node in self._identities]:
            _, identifier, scheme = self._identities[node]
            own = {TYPE: efg(self._class(node)), IDENTIFIER: identifier, _SCHEME: scheme}
            pairs = []
            for p, o in graph[node]:
                if p not in _RELATIONS:
                    pairs.append((p, own.get(p, o)))
                elif target := self._target(graph, o):
                    _, identifier, scheme = self._identities[target]
                    said = {TARGET: target, _TARGET_ID: identifier, _SCHEME: scheme}
                    graph[o] = [(q, said.get(q, value)) for q, value in graph[o]]
                    is_agent = p in _AGENT_RELATIONS.values()
                    element = _AGENT_RELATIONS.get(self._class(target), p) if is_agent else p
                    pairs.append((element, o))
                else:
                    unlinked.append(_first(graph, o, TARGET))
                    graph[o] = _as_note(graph, o, _RELATIONS[p])
                    pairs.append((efg("note"), o))
            graph[node] = pairs
        return File(root, terms.statements_of(graph), list(dict.fromkeys(unlinked)))

    def _target(self, graph: Graph, relation: Term) -> Term:
        target = _first(graph, relation, TARGET)
        if target not in self._identities and _first(graph, relation, _SCHEME) == _BY_NAME:
            target = self._namesakes.get(_first(graph, relation, _TARGET_ID), "")
        return target if target in self._identities else ""

    def _class(self, node: Term) -> str:
        """A company that the hub knows only as an agent is told by the relations to it."""
        cls = self._identities[node].cls
        told = self._mentions[node].identity.cls if node in self._mentions else ""
        is_unsure = cls == "Person" and node not in self._persons
        return told if is_unsure and told in _AGENT_RELATIONS else cls


def film_with_videos(views: list[list[Statement]]) -> list[Statement]:
    """A film's own view, with all that the views of its videos add, as in a delivery."""
    if not views[0]:
        return []
    root, film = views[0][0][0], terms.graph_of(views[0])
    videos = [terms.graph_of(view) for view in views[1:]]
    # A video of two films is written under one of them.
    videos = [video for video in videos if values(video, root, efg("manifestation"))]
    if values(film, root, _SOURCE):
        # It names all its archives already, perhaps in other words than a video's record.
        for video in videos:
            video[root] = [(p, o) for p, o in video[root] if p != _SOURCE]
    return terms.statements_of(_merged(root, [film, *videos]))


def _graph_of(ntriples: str) -> Graph:
    return terms.graph_of(terms.from_ntriples(ntriples))


def _first(graph: Graph, node: Term, predicate: Term) -> Term:
    return next((o for p, o in graph.get(node, ()) if p == predicate), "")


def _class_of(graph: Graph, node: Term) -> str:
    return _CLASSES.get(_first(graph, node, TYPE), "")


def _merged(root: Term, pieces: list[Graph]) -> Graph:
    """The first piece whole, and of the others each element that says something new."""
    merged = pieces[0]
    if len(pieces) == 1:
        return merged
    seen = {(p, _content(merged, o)) for p, o in merged[root]}
    taken = {p for p, _ in merged[root]} & _SINGLE
    for piece in pieces[1:]:
        for p, o in piece[root]:
            if p not in taken and (element := (p, _content(piece, o))) not in seen:
                seen.add(element)
                merged[root].append((p, o))
                _copy(piece, o, merged)
        taken |= {p for p, _ in piece[root]} & _SINGLE
    return merged


def _content(graph: Graph, node: Term) -> object:
    """What an element says, whatever its parts are called."""
    if node not in graph:
        return node
    return frozenset((p, _content(graph, o)) for p, o in graph[node] if p != TARGET)


def _copy(source: Graph, node: Term, into: Graph) -> None:
    if node in source and node not in into:
        into[node] = source[node]
        for p, o in source[node]:
            if p != TARGET:
                _copy(source, o, into)


def _from_mention(target: Term, mention: _Mention) -> Graph:
    cls, identifier, scheme = mention.identity
    source, name = (terms.iri(with_fragment(target[1:-1], n)) for n in ("source", "name"))
    pairs = [(TYPE, efg(cls)), (IDENTIFIER, identifier), (_SCHEME, scheme), (_SOURCE, source)]
    graph = {target: pairs, source: list(mention.source)}
    row = ROWS[cls][_NAMED_IN[cls]]
    pairs.append((row.property, name if row.cls else mention.name))
    if row.cls:
        graph[name] = [(TYPE, efg(row.cls)), (TEXT, mention.name)]
    if kind := wording_of("event", cls):
        pairs.append((_KIND, literal(kind)))
    return graph


def _as_note(graph: Graph, relation: Term, element: str) -> list[tuple[Term, Term]]:
    kind, name, identifier = (
        "".join(map(terms.text, values(graph, relation, p)[:1]))
        for p in (_KIND, _TARGET_NAME, _TARGET_ID)
    )
    text = f"{name} ({identifier})" if name and name != identifier else identifier
    return [
        (TYPE, efg("Note")),
        (efg("source"), literal(element)),
        (TEXT, literal(f"{kind}: {text}" if kind else text)),
    ]
