"""An index that followed many writes equals one that was made in a single write."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from support import Catalogue, poster, turtle

NAMES = st.sampled_from(["p1", "p2", "p3"])
VERSIONS = st.tuples(st.sampled_from(["w1", "w2"]), st.sampled_from(["Alt", " Neu"]))


def index_of(catalogue):
    queries = [
        "SELECT subject, kind, labels, picture, position FROM cards",
        """SELECT target, property, length, subject FROM lists l
           LEFT JOIN listed ON list = l.id LEFT JOIN cards c ON c.id = card""",
        "SELECT subject, keys, film, other, credits FROM entries LEFT JOIN cards USING (id)",
        "SELECT name, value, count FROM facets",
        "SELECT topic, iif(topic = 'finding', '', name), records, occurrences FROM tallies",
        "SELECT value FROM meta WHERE key = 'triples'",
    ]
    with closing(sqlite3.connect(catalogue.data / "ledger.sqlite")) as db:
        tables = [sorted(db.execute(query)) for query in queries]
    searches = [
        catalogue.client.get(f"/search?{query}&_mediatype=application/json").json
        for query in ("q=alt", "q=neu", "q=film", "media=IMAGE")
    ]
    return tables, [(sorted(r["uri"] for r in s["results"]), s["facets"]) for s in searches]


def record(name, version):
    work, title = version
    return turtle(
        poster(name, work, title, f"Film {title}", f':{work} rdaw:P10219 "192{name[1]}" .')
    )


@settings(max_examples=8)
@given(st.lists(st.tuples(NAMES, st.none() | VERSIONS), min_size=3, max_size=6))
def test_any_history_gives_the_index_of_its_outcome(steps):
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        followed, fresh, held = Catalogue(Path(first)), Catalogue(Path(second)), {}
        for name, version in [("p0", ("w1", "Alt")), *steps]:
            if version:
                held[name] = version
                followed.load(record(name, version))
            elif held.pop(name, None):
                followed.remove(f"https://example.org/{name}")
        fresh.load([fresh.write(name, record(name, version)) for name, version in held.items()])
        assert index_of(followed) == index_of(fresh)
