"""The index as its readers see it."""

import sqlite3

from reelgraph.catalogue.index.candidates import Candidates
from reelgraph.catalogue.index.card_reading import Cards
from reelgraph.catalogue.index.lists import LinkLists
from reelgraph.catalogue.index.search import Search


class Index:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.cards = Cards(db)
        self.lists = LinkLists(db)
        self.search = Search(db)
        self.candidates = Candidates(db)
