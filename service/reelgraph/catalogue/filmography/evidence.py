"""The descriptions that nodes are made of, and the rules that choose among them."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import unquote

from reelgraph.catalogue import ledger
from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.tables import rows_for
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import FPR, LABELS, TYPE

_NOTE = re.compile(r"[)\]]$")
_DATASETS = """(SELECT group_concat(DISTINCT r.dataset) FROM holdings h
    CROSS JOIN records r ON r.id = h.record WHERE h.description = d.id)"""


# A description as the ledger gives it: subject, kind, profile, datasets and statements.
Text = tuple[Term, str, str, str, str]


class Description(NamedTuple):
    subject: Term
    # "other" for one that does not say what its subject is.
    kind: str
    profile: str
    datasets: list[str]
    said: dict[Term, list[Term]]
    labels: list[Term]

    def values(self, predicates: Iterable[Term]) -> list[Term]:
        said = self.said
        return [o for p in predicates if p in said for o in said[p]]

    def literals(self, predicates: Iterable[Term]) -> list[Term]:
        said = self.said
        return [o for p in predicates if p in said for o in said[p] if o[0] == '"']


def texts_of(
    db: sqlite3.Connection, subjects: Iterable[Term], *, with_datasets: bool = False
) -> dict[Term, list[Text]]:
    query = f"""SELECT d.subject, d.kind, d.profile, {_DATASETS if with_datasets else "''"},
        d.own || d.lifted FROM j JOIN descriptions d ON d.subject = j.value"""
    found: dict[Term, list[Text]] = {}
    for row in rows_for(db, query, subjects):
        found.setdefault(row[0], []).append(row)
    return found


def descriptions_in(texts: list[Text]) -> list[Description]:
    """Of one subject. The fullest comes first, whatever was loaded first."""
    found = []
    if len(texts) > 1:
        texts = sorted(texts, key=lambda text: (-len(text[4]), text[4], text[2]))
    for subject, kind, profile, datasets, packed in texts:
        said: dict[Term, list[Term]] = {}
        for p, o in ledger.unpack(packed):
            if p in said:
                said[p].append(o)
            else:
                said[p] = [o]
        names = sorted(datasets.split(",")) if datasets else []
        named = ([o for o in said[p] if o[0] == '"'] for p in LABELS if p in said)
        found.append(
            Description(subject, kind, profile, names, said, next(filter(None, named), []))
        )
    return found


def descriptions_of(
    db: sqlite3.Connection, subjects: Iterable[Term]
) -> dict[Term, list[Description]]:
    found = texts_of(db, subjects)
    return {subject: descriptions_in(texts) for subject, texts in found.items()}


def chosen_name(names: list[str]) -> str:
    """The one that most sources give, then one without a note such as `[DVD]`, then the first."""
    if len(names) == 1:
        return names[0]
    votes = Counter(names)
    return min(votes, key=lambda name: (-votes[name], bool(_NOTE.search(name))))


def stopgap_name(subject: Term) -> str:
    return unquote(subject[1:-1].rstrip("/#").rpartition("/")[2]) or subject[1:-1]


def other_iris(subject: Term, descriptions: list[Description]) -> list[Term]:
    """Its other descriptions' IRIs, and its authority links."""
    found = (o for d in descriptions for o in (d.subject, *d.values(rules.AUTHORITIES)))
    return [o for o in dict.fromkeys(found) if o != subject and o[0] == "<"]


def further_links(
    descriptions: list[Description], taken: frozenset[Term]
) -> list[tuple[Term, Term]]:
    return list(
        dict.fromkeys(
            (p, o)
            for description in descriptions
            for p, values in description.said.items()
            if p not in taken and p != TYPE and p not in rules.AUTHORITIES and not p.startswith(FPR)
            for o in values
            if o[0] == "<"
        )
    )


def as_given(kind: str, descriptions: list[Description]) -> dict[str, list[Term]]:
    taken = rules.AS_GIVEN.get(kind, {}).items()
    return {name: [o for d in descriptions for o in d.values(hub)] for name, hub in taken}


def once_each(values: dict[str, list[Term]]) -> dict[str, list[Term]]:
    return {name: list(dict.fromkeys(found)) for name, found in values.items() if found}
