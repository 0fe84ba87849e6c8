"""Reading the lists of what links to a resource."""

import json
import sqlite3
from typing import NamedTuple

from reelgraph.catalogue.index.card_reading import CARD
from reelgraph.catalogue.index.cards import Card
from reelgraph.model.terms import Term

_GIVEN = "(SELECT value FROM json_each(?1))"


class LinkList(NamedTuple):
    """All that links to a target by one property; for fpr, the objects that the target has."""

    # One for each description of the target that has such a list.
    ids: list[int]
    property: Term
    length: int


class LinkLists:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def to(self, *targets: Term) -> list[LinkList]:
        rows = self._db.execute(
            f"""SELECT property, json_group_array(id), max(length) FROM lists
                WHERE target IN {_GIVEN} GROUP BY property""",
            (json.dumps(targets),),
        )
        found = []
        for predicate, ids, length in rows:
            if "," in ids:
                query = f"SELECT count(DISTINCT card) FROM listed WHERE list IN {_GIVEN}"
                (length,) = self._db.execute(query, (ids,)).fetchone()
            found.append(LinkList(json.loads(ids), predicate, length))
        return found

    def cards(self, listing: LinkList, offset: int, limit: int) -> list[Card]:
        """By year, then by name."""
        # One list is read in its stored order, and only several have to be sorted.
        lists = ", ".join(map(str, listing.ids))
        rows = self._db.execute(
            f"""SELECT {CARD} FROM (
                    SELECT DISTINCT position, card FROM listed WHERE list IN ({lists})
                    ORDER BY position, card LIMIT ? OFFSET ?) l
                CROSS JOIN cards c ON c.id = l.card ORDER BY l.position, l.card""",
            (limit, offset),
        )
        return list(map(Card._make, rows))

    def apart_from(self, listing: LinkList, others: list[LinkList]) -> list[Term]:
        """All of a list that the others lack."""
        rows = self._db.execute(
            f"""SELECT c.subject FROM listed x CROSS JOIN cards c ON c.id = x.card
                WHERE x.list IN {_GIVEN} AND x.card NOT IN (
                    SELECT y.card FROM json_each(?2) j CROSS JOIN listed y ON y.list = j.value)
                ORDER BY x.position, x.card""",
            (json.dumps(listing.ids), json.dumps([id for other in others for id in other.ids])),
        )
        return list(dict.fromkeys(subject for (subject,) in rows))
