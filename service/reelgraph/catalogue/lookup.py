"""From an IRI, in any of the ways in which it may be written, to the resource that is meant."""

import sqlite3
from collections.abc import Iterable
from itertools import product

from reelgraph.catalogue.index.node_cards import CARD_KINDS
from reelgraph.catalogue.reader import Ledger, Resource, Snapshot
from reelgraph.errors import UsageError
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.terms import Term

_TABLES = ("descriptions", "tombstones")
_MOST_SPELLINGS = 50


class UnknownIriError(UsageError):
    """Nothing in the catalogue has the IRI."""


class RemovedIriError(UsageError):
    """What had the IRI has been removed."""


def forms_of(given: str) -> list[str]:
    """The IRIs that the catalogue may have for one that a person gave, the likeliest first."""
    escaped = iris.escape(given)
    return [escaped, filmportal.canonical(escaped)]


def look_up(
    now: Snapshot, asked: str, forms: Iterable[str], decoded: Iterable[tuple[str, str]] = ()
) -> Resource:
    """The first of the forms that is described, else a node, else removed, else mentioned.

    Failing that, an IRI that has other percent-escapes or adds a fragment: `decoded` has the
    namespaces and the decoded paths to try. `asked` is what an error calls the IRI.
    """
    subjects = [terms.iri(form) for form in dict.fromkeys(forms)]
    for subject in subjects:
        if resource := now.resource(subject):
            return resource
    for subject in subjects:
        if node := now.filmography.node(subject):
            return Resource(subject, CARD_KINDS[node.kind], "", None)
    if any(map(now.is_gone, subjects)):
        raise _removed(asked)
    for subject in subjects:
        if iris.is_valid(subject[1:-1]) and now.store.is_mentioned(subject):
            return Resource(subject, "other", "", None)
    alike = [s for start, path in decoded for s in _subjects_decoding_to(now.db, start, path)]
    for subject in alike:
        if resource := now.resource(subject):
            document = terms.iri(subject[1:-1].partition("#")[0])
            is_shared = document != subject and len(fragments_of(now, document, 2)) > 1
            return Resource(document, "other", "", None) if is_shared else resource
    if alike:
        raise _removed(asked)
    raise UnknownIriError(f"This catalogue knows nothing about {asked}.")


def fragments_of(now: Ledger, document: Term, limit: int) -> list[Term]:
    """The described subjects that are this IRI with a fragment."""
    return _subjects(now.db, f"{document[:-1]}#", limit, _TABLES[:1])


def _removed(asked: str) -> RemovedIriError:
    return RemovedIriError(f"{asked} has been removed from this catalogue.")


def _subjects_decoding_to(db: sqlite3.Connection, namespace: str, decoded: str) -> list[Term]:
    """Present and removed ones, and those that only add a fragment, which come last.

    It follows the index one character at a time, so an unknown path ends after a few steps.
    """
    beginnings = [f"<{namespace}"]
    for character in decoded:
        longer = (known + way for known in beginnings for way in _ways(character))
        beginnings = [each for each in longer if _subjects(db, each, 1)][:_MOST_SPELLINGS]
        if not beginnings:
            return []
    return [s for end in ">#" for each in beginnings for s in _subjects(db, each + end, 1)]


def _ways(character: str) -> list[str]:
    digits = character.encode(errors="replace").hex("%")
    cases = product(*(dict.fromkeys((digit.upper(), digit)) for digit in digits))
    plain = [] if character in "%?#<>" else [character]
    return [*plain, *("%" + "".join(each) for each in cases)]


def _subjects(
    db: sqlite3.Connection, beginning: str, limit: int, tables: tuple[str, ...] = _TABLES
) -> list[Term]:
    query = "SELECT DISTINCT subject FROM {} WHERE subject >= ? AND subject < ? ORDER BY 1 LIMIT ?"
    values = (beginning, beginning + "\U0010ffff", limit)
    return [subject for table in tables for (subject,) in db.execute(query.format(table), values)]
