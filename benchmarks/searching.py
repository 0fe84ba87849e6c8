"""How well and how quickly the search finds the films of a real catalogue."""

import json
import random
import re
import statistics
import string
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from benchmarks import peers
from benchmarks.catalogues import Catalogues
from benchmarks.clients import Client
from benchmarks.deliveries import Delivery
from benchmarks.table import Row
from reelgraph.catalogue.reader import Catalogue

_SAMPLE = 1000


class Film(NamedTuple):
    iri: str
    title: str
    surname: str
    year: str


def search(catalogues: Catalogues, delivery: Delivery) -> Iterator[Row]:
    data = delivery.data()
    dice, films = random.Random(1926), _uniquely_titled(data)
    if len(films) < 2:
        yield Row("Search", "not measured: too few films have a title of their own")
        return
    size = max(10, round(_SAMPLE * catalogues.scale))

    def some(among: list[Film]) -> list[Film]:
        return dice.sample(among, min(size, len(among)))

    directed, dated = [f for f in films if f.surname], [f for f in films if f.year]
    lettered = [f for f in films if re.search("[A-Za-z]", f.title)]
    # What is asked, how far down the film may be, and the share that should be found.
    trials = {
        "title": ([(f, f.title) for f in some(films)], 1, 98),
        "title and director's surname": (
            [(f, f"{f.title} {f.surname}") for f in some(directed)],
            1,
            97,
        ),
        "title and year": ([(f, f"{f.title} {f.year}") for f in some(dated)], 1, 97),
        "title with a slip": ([(f, with_slip(f.title, dice)) for f in some(lettered)], 3, 90),
        "title and surname with a slip": (
            [(f, with_slip(f"{f.title} {f.surname}", dice)) for f in some(directed)],
            3,
            90,
        ),
    }
    times = []
    with peers.reelgraph(data) as server:
        client = Client(server)
        for name, (questions, places, target) in trials.items():
            found = 0
            for film, text in questions:
                answer = client.get(f"/search?q={quote(text)}", "application/json")
                times.append(answer.milliseconds)
                found += film.iri in [r["uri"] for r in json.loads(answer.body)["results"][:places]]
            if questions:
                share = 100 * found / len(questions)
                place = "first" if places == 1 else f"among the first {places}"
                figure = f"{place} for {share:.1f}% of {len(questions):,}"
                yield Row(f"Search by {name}", figure, f"{target}%", share >= target)
    slow, median = statistics.quantiles(times, n=20)[-1], statistics.median(times)
    figure = f"95% under {slow:.0f} ms, median {median:.0f} ms"
    yield Row("These searches", figure, "95% under 100 ms", slow < 100)


def with_slip(text: str, dice: random.Random) -> str:
    """One letter, in any word however short, is wrong, missing or doubled."""
    at = dice.choice([at for at, letter in enumerate(text) if letter.isalpha()])
    wrong = dice.choice(string.ascii_lowercase.replace(text[at].lower(), ""))
    return text[:at] + dice.choice([wrong, "", text[at] * 2]) + text[at + 1 :]


def _uniquely_titled(data: Path) -> list[Film]:
    """No other film's title has the same letters and digits. The index's folding has no say."""
    with closing(Catalogue(data)) as catalogue, catalogue.snapshot() as now:
        films = [
            Film(
                film.subject[1:-1],
                film.names[0],
                film.directors[0].partition(",")[0].split()[-1] if film.directors else "",
                str(film.begin or ""),
            )
            for film in now.index.candidates.summaries(sorted(now.filmography.sources("film")))
        ]
    titles = [" ".join(re.findall(r"\w+", film.title.casefold())) for film in films]
    counts = Counter(titles)
    return [film for film, title in zip(films, titles, strict=True) if counts[title] == 1]
