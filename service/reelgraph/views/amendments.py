"""What the operator states for deliveries: defaults, replacements, and the language of texts."""

from dataclasses import replace
from typing import NamedTuple

from reelgraph.model import iris, terms
from reelgraph.model.records import Record
from reelgraph.model.rights import canonical_rights
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import AGGREGATION, TYPE, term
from reelgraph.settings import Settings
from reelgraph.views.replacements import (
    Replaced,
    Replacements,
    replacements_of,
    with_replacements,
)
from reelgraph.views.text_language import (
    NO_LANGUAGES,
    TextLanguages,
    text_languages_of,
    with_language,
)
from reelgraph.views.view import Piece

Defaults = dict[Term, Term]


class Amended(NamedTuple):
    piece: Piece
    replaced: list[Replaced]
    # The texts that got a language, as they are now.
    tagged: list[Statement]
    # The statements that defaults added.
    filled: list[Statement]


class Amendments(NamedTuple):
    defaults: Defaults
    replacements: Replacements
    languages: TextLanguages

    def applied(self, piece: Piece) -> Amended:
        record, context, replaced = with_replacements(*piece, self.replacements)
        record, tagged = with_language(record, self.languages.of(record))
        if filled := _gaps(record, self.defaults):
            graph = terms.graph_of(terms.statements_of(record.graph) + filled)
            record = replace(record, graph=graph)
        return Amended(Piece(record, context), replaced, tagged, filled)


NO_AMENDMENTS = Amendments({}, {}, NO_LANGUAGES)


def amendments_of(settings: Settings) -> Amendments:
    return Amendments(defaults_of(settings), replacements_of(settings), text_languages_of(settings))


def defaults_of(settings: Settings) -> Defaults:
    given = {
        "edm:provider": settings.default_provider,
        "edm:dataProvider": settings.default_data_provider,
        "edm:rights": canonical_rights(settings.default_rights),
    }
    return {
        term(name): terms.iri(value) if iris.is_web_address(value) else terms.literal(value.strip())
        for name, value in given.items()
        if value.strip()
    }


def _gaps(record: Record, defaults: Defaults) -> list[Statement]:
    """A default fills a gap. It never replaces a value, not even a wrong one."""
    if not defaults:
        return []
    return [
        (subject, predicate, value)
        for subject, pairs in record.hub_graph().items()
        if (TYPE, AGGREGATION) in pairs
        for predicate, value in defaults.items()
        if all(p != predicate for p, _ in pairs)
    ]
