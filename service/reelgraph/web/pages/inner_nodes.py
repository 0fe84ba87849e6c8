"""A film's copies and events, shown in place. Nested nodes become plain lines.

The files `ontology/*.terms.toml` say which part each term plays.
"""

from typing import NamedTuple

from reelgraph.catalogue.index.cards import Properties, properties_of
from reelgraph.model import iris, terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import FPR, TYPE, short_name, term, terms_as
from reelgraph.model.vocabulary import LABELS as NAMING
from reelgraph.translation import _
from reelgraph.web.pages.display import Fact, Shown, display
from reelgraph.web.pages.facts import (
    LABELLED,
    VALUES_A_PAGE,
    in_words,
    once,
    terms_named,
    yes_or_no,
)
from reelgraph.web.pages.language import LABELS
from reelgraph.web.site import snapshot

# Each node costs a query. Those beyond are links.
_NODES_A_PAGE, _COPIES = 300, 50
_NESTED, _RELATIONS = (tuple(t[:-1] for t in terms_as(part)) for part in ("nested", "relation"))
_TEXT, _TARGET, _TARGET_NAME = map(terms_as, ("text", "target", "target-name"))
_TYPE, _UNIT, _URL, _HOLDER = map(terms_as, ("type", "unit", "url", "holder"))
_TITLE, _KIND, _ITEM, _THUMBNAIL = map(terms_as, ("copy-title", "copy-kind", "item", "thumbnail"))
_HAS_COLOUR, _HAS_SOUND = map(terms_as, ("has-colour", "has-sound"))
_PART_NUMBER, _GROUPS = map(terms_as, ("part-number", "group"))
_VALUE = term("rdf:value")
_NAMES = {*NAMING, *terms_as("event-name")}
_FLAGS = {*_HAS_COLOUR, *_HAS_SOUND, *terms_as("flag")}
_PLAIN = {*_TYPE, *_URL, *terms_as("plain")}
_TECHNICAL = {TYPE, term("dc:identifier"), *_THUMBNAIL, *terms_as("technical")}
# What the lift makes of the relations and the type, with less detail.
_LIFTED = set(terms_named("edm:isRelatedTo edm:hasType"))
_ORDER = {term(name): n for n, name in enumerate(LABELS["copies"])}


class InPlace(NamedTuple):
    copies: list[Shown]
    events: list[Shown]
    # A record's own word for each agent's role, by the agent's IRI.
    roles: dict[str, str]


def in_place(described: list[Term], said: Properties, title: str) -> InPlace:
    show, nodes = display(), _Nodes(described)
    linked = [o for p, found in said.items() if not p.startswith(FPR) for o in found[:_COPIES]]
    show.fetch(linked)
    events = [o for o in dict.fromkeys(linked) if (card := show.card(o)) and card.kind == "event"]
    roles = _roles(said)
    copies = nodes.copies(_all(said, terms_as("copy"))[:_COPIES], title)
    return InPlace(copies, nodes.events(events), roles)


def _roles(said: Properties) -> dict[str, str]:
    """It also tells the display what the relations call those that have no record."""
    show, roles = display(), {}
    nodes = [o for p in said if p.startswith(_RELATIONS) for o in said[p] if terms.is_iri(o)]
    for node in nodes[:_NODES_A_PAGE]:
        relation = properties_of(snapshot().statements(node))
        for target in _all(relation, _TARGET)[:1]:
            if name := _first(relation, _TARGET_NAME):
                show.names[target] = name
            roles[show.value(target).iri] = _first(relation, _TYPE)
    return roles


class _Nodes:
    """The inner nodes of one page, each read once."""

    def __init__(self, described: list[Term]) -> None:
        self.show = display()
        self._seen, self._described = set(described), set(described)

    def copies(self, nodes: list[Term], title: str) -> list[Shown]:
        """Each is headed by what sets it apart from the film: its kind, or its own title."""
        found = []
        for n, node in enumerate(nodes, 1):
            copy, own = self.show.value(node), self._read(node)
            if own:
                naming = next((p for p in _TITLE if p in own), _TITLE[0])
                titles = [self._value(naming, o) for o in _take(own, _TITLE)]
                own[naming] = []
                named = [
                    t for t in titles if t and not title.casefold().startswith(t.text.casefold())
                ]
                numbered = _("Copy %(num)s", num=n) if len(nodes) > 1 else _("Copy")
                copy.url = ""
                copy.text = _first(own, _KIND) or numbered
                _take(own, _KIND)
                picture = _first(own, _THUMBNAIL)
                copy.picture = picture if iris.is_web_address(picture) else ""
                copy.facts = [Fact(self._label(naming), short_name(naming), named)] if named else []
                copy.facts += self._facts(own, "")
            found.append(copy)
        return found

    def events(self, nodes: list[Term]) -> list[Shown]:
        found = self.show.values(nodes)
        for node, event in zip(nodes, found, strict=True):
            own, card = self._read(node), self.show.card(node)
            classes = [o for o in own.get(TYPE, ()) if self.show.t.term(o) != short_name(o)]
            if classes and card and not card.labels:
                event.text = self.show.t.term(classes[0])
            event.facts = self._facts(own, event.text)
        return found

    def _read(self, node: Term) -> Properties:
        if not terms.is_iri(node) or node in self._seen or len(self._seen) > _NODES_A_PAGE:
            return {}
        self._seen.add(node)
        return properties_of(snapshot().statements(node))

    def _facts(self, own: Properties, heading: str) -> list[Fact]:
        rows: dict[Term, list[Shown]] = {}
        self._collect(own, rows)
        said, found = [Shown(heading)], []
        # A lifted statement repeats the record's own, which is the more exact and so comes first.
        for p in sorted(rows, key=lambda p: (_ORDER.get(p, len(_ORDER)), p in LABELLED, p)):
            is_repeat = p in LABELLED or p in _NAMES
            known = {value.text for value in said} if is_repeat else ()
            if values := [v for v in once(p, rows[p]) if v.text not in known]:
                said += values
                found.append(Fact(self._label(p), short_name(p), values))
        return found

    def _collect(self, own: Properties, rows: dict[Term, list[Shown]]) -> None:
        nested = any(p.startswith(_NESTED) for p in own)
        for predicate in [p for p in own if p not in _TECHNICAL and not (nested and p in _LIFTED)]:
            self.show.fetch(own[predicate][:VALUES_A_PAGE])
            for o in own[predicate][:VALUES_A_PAGE]:
                inner = self._read(o) if self._is_unnamed(o) else {}
                if predicate in _ITEM and inner:
                    # An item with no address is a print on a shelf.
                    self._collect({p: inner.get(p, []) for p in _HOLDER}, rows)
                elif predicate in _GROUPS and inner and not _all(inner, _TEXT):
                    self._collect(inner, rows)
                elif value := self._value(predicate, o, inner):
                    rows.setdefault(predicate, []).append(value)

    def _value(self, predicate: Term, value: Term, inner: Properties | None = None) -> Shown | None:
        """A value with its qualifiers as a note, such as "Bulgarian (Intertitles)"."""
        if predicate in _FLAGS:
            return Shown(yes_or_no(value))
        inner = self._read(value) if inner is None else inner
        if self._described.intersection((value, *_all(inner, _TARGET))):
            return None
        if not inner:
            return in_words(predicate, [self.show.value(value)])[0]
        shown = self._main_value(inner)
        in_words(predicate, [shown])
        if shown.text and (units := _take(inner, _UNIT)):
            shown.text += " " + terms.text(units[0])
        if iris.is_web_address(address := _first(inner, _URL)):
            shown.url, shown.is_external = address, True
            _take(inner, _URL)
        notes = [
            text if p in _PLAIN else f"{self._label(p)}: {text}"
            for p in inner
            if p not in _TECHNICAL and (text := self._texts(p, inner[p]))
        ]
        if shown.text:
            shown.note = "; ".join(notes)
        else:
            shown.text = "; ".join(notes)
        return shown if shown.text else None

    def _main_value(self, inner: Properties) -> Shown:
        """Takes it out of `inner`."""
        name = _take(inner, _TARGET_NAME)
        for target in _take(inner, _TARGET):
            card = self.show.card(target)
            return self.show.value(name[0] if name and not (card and card.labels) else target)
        if _all(inner, _PART_NUMBER):
            return Shown(" ".join(map(terms.text, _take(inner, (*_UNIT, *_PART_NUMBER)))))
        flags = {
            part: found[0] for part in (_HAS_COLOUR, _HAS_SOUND) if (found := _take(inner, part))
        }
        for text in (*_take(inner, (*_TEXT, _VALUE)), *name):
            return self.show.value(text)
        wordings = {
            _HAS_COLOUR: (_("Black and white"), _("In colour")),
            _HAS_SOUND: (_("Silent"), _("With sound")),
        }
        said = (wordings[part][terms.text(flag) in ("true", "1")] for part, flag in flags.items())
        return Shown(", ".join(said))

    def _texts(self, predicate: Term, values: list[Term]) -> str:
        shown = (self._value(predicate, value) for value in values[:VALUES_A_PAGE])
        return ", ".join(v.text + (f" ({v.note})" if v.note else "") for v in shown if v)

    def _is_unnamed(self, value: Term) -> bool:
        card = self.show.card(value) if terms.is_iri(value) else None
        return card is not None and card.kind == "other" and not card.labels

    def _label(self, predicate: Term) -> str:
        if short_name(predicate) in LABELS["copies"]:
            return self.show.t.name("copies", short_name(predicate))
        return self.show.t.term(predicate)


def _all(own: Properties, part: tuple[Term, ...]) -> list[Term]:
    return [o for p in part for o in own.get(p, ())]


def _take(own: Properties, part: tuple[Term, ...]) -> list[Term]:
    return [o for p in part for o in own.pop(p, ())]


def _first(own: Properties, part: tuple[Term, ...]) -> str:
    return next(map(terms.text, _all(own, part)), "")
