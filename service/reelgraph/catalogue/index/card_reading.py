"""Reading the cards."""

import json
import sqlite3
from collections.abc import Iterable

from reelgraph.catalogue.filmography.reader import NODE_OF
from reelgraph.catalogue.index.cards import Card
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

CARD = ", ".join(f"c.{name}" for name in Card._fields)
_PICTURED = "hasPoster isDepictedIn hasImage hasFilm hasTrailer hasTeaser hasExtract"
_PORTRAITS = json.dumps([term(f"fpr:{name}") for name in _PICTURED.split()])


class Cards:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def of(self, subjects: Iterable[Term]) -> dict[Term, Card]:
        """An IRI that is joined to another has the card of their node."""
        rows = self._db.execute(
            f"""SELECT j.value, {CARD} FROM json_each(?) j CROSS JOIN cards c ON c.id = coalesce(
                    (SELECT id FROM cards WHERE subject = j.value),
                    (SELECT id FROM cards WHERE subject = {NODE_OF}))""",
            (json.dumps(list(subjects)),),
        )
        return {subject: Card._make(row) for subject, *row in rows}

    def portraits(self, subjects: Iterable[Term]) -> dict[Term, str]:
        """A picture for each work or agent that has one: a poster, else a photo, else a video's."""
        rows = self._db.execute(
            """SELECT s.value, (
                   SELECT c.picture FROM json_each(?2) p
                   CROSS JOIN lists l ON l.property = p.value AND l.target IN (
                       SELECT s.value UNION ALL
                       SELECT subject FROM members WHERE node = s.value AND node != subject)
                   CROSS JOIN listed x ON x.list = l.id
                   CROSS JOIN cards c ON c.id = x.card WHERE c.picture != '' LIMIT 1)
               FROM json_each(?1) s""",
            (json.dumps(list(subjects)), _PORTRAITS),
        )
        return {subject: picture for subject, picture in rows if picture}

    def last_id(self) -> int:
        last: int = self._db.execute("SELECT coalesce(max(id), 0) FROM cards").fetchone()[0]
        return last

    def searched_subjects(self, first: int, last: int) -> list[Term]:
        query = "SELECT subject FROM cards WHERE id BETWEEN ? AND ? AND +rank IS NOT NULL"
        return [subject for (subject,) in self._db.execute(query, (first, last))]
