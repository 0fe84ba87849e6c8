"""The matcher on real lists. docs/performance.md has the method."""

import csv
import gzip
import random
import re
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from benchmarks.catalogues import Catalogues
from benchmarks.deliveries import Delivery
from benchmarks.processes import REELGRAPH, run
from benchmarks.table import Row
from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.reader import Catalogue, Ledger
from reelgraph.matching.matcher import comparisons, judged
from reelgraph.matching.particulars import WORK
from reelgraph.matching.questions import question
from reelgraph.model import terms
from reelgraph.model.vocabulary import TYPE, term

_WIKIDATA = "http://www.wikidata.org/entity/"
_SAMPLE = 3000
_ABSENT = 0.3


class Question(NamedTuple):
    text: str
    given: dict[str, list[str]]
    # Empty for a film that the catalogue lacks, or is made to lack.
    right: frozenset[str]
    hidden: frozenset[str] = frozenset()


class Answer(NamedTuple):
    question: Question
    first: str
    is_certain: bool


def lists(catalogues: Catalogues) -> Iterator[Row]:
    if catalogues.lists:
        yield from against_wikidata(catalogues.lists, catalogues.folder / "wikidata")
    else:
        yield Row("Matching, lists against Wikidata", "not measured: give `--lists FOLDER`")


def against_wikidata(samples: Path, data: Path) -> Iterator[Row]:
    with gzip.open(samples / "wikidata-films.tsv.gz", "rt", encoding="utf-8") as file:
        films = list(csv.DictReader(file, delimiter="\t"))
    if not data.exists():
        triples = data.with_suffix(".nt")
        triples.write_text("".join(map(_as_triples, films)), "utf-8")
        run(*REELGRAPH, "load", triples, "--data", data, statuses=(0, 1))
    present = {film["wikidata"] for film in films}
    questions = []
    for path in sorted(samples.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as listed:
            for row in csv.DictReader(listed):
                # Some labels are the answer itself.
                if not row["label"].startswith(row["wikidata"]):
                    right = [f"<{_WIKIDATA}{row['wikidata']}>"] * (row["wikidata"] in present)
                    questions.append(Question(row["label"], {}, frozenset(right)))
    with closing(Catalogue(data)) as catalogue, catalogue.snapshot() as now:
        yield from figures("lists against Wikidata", *answers(now, questions))


def within_catalogue(_: Catalogues, delivery: Delivery) -> Iterator[Row]:
    with closing(Catalogue(delivery.data())) as catalogue, catalogue.snapshot() as now:
        yield from figures("own films", *answers(now, rewritten_films(now)))


def rewritten_films(ledger: Ledger) -> list[Question]:
    """Films with a year and a director, written as another list would write them."""
    subjects_of_all = (
        s
        for name in ledger.counts.records_by_dataset()
        for s in ledger.index.candidates.subjects_in(name)
    )
    films = [
        film for film in ledger.index.candidates.summaries(subjects_of_all) if film.kind == WORK
    ]
    titled: dict[str, list[Summary]] = {}
    for film in films:
        for title in _bare_titles(film):
            titled.setdefault(title, []).append(film)
    dice, questions = random.Random(1), []
    known = [film for film in films if film.begin and film.directors]
    for film in dice.sample(known, min(_SAMPLE, len(known))):
        alike = (other for title in _bare_titles(film) for other in titled[title])
        subjects = frozenset([film.subject, *(o.subject for o in alike if _is_copy(film, o))])
        title = dice.choice(re.sub(r" \[[^]\d]*\]", "", film.names[0]).split(" = "))
        *forenames, surname = film.directors[0].split()
        if dice.random() < 0.5:
            title = re.sub(r"^(The|An?) (.+)", r"\2, \1", title)
            forenames = [f"{name[0]}." for name in forenames]
        given = {
            "year": [str((film.begin or 0) + dice.choice((0, 0, 0, 0, 0, 0, 0, 0, 1, -1)))],
            "director": [f"{surname}, {' '.join(forenames)}".rstrip(", ")],
        }
        is_absent = dice.random() < _ABSENT
        right, hidden = (frozenset[str](), subjects) if is_absent else (subjects, frozenset[str]())
        questions.append(Question(title, given, right, hidden))
    return questions


def _bare_titles(film: Summary) -> set[str]:
    text = re.sub(r"\[\D*?\]|\(\D*?\)", "", "".join(film.names[:1])).casefold()
    return {re.sub(r"^the |\W", "", title.strip()) for title in text.split(" = ")} - {""}


def _is_copy(film: Summary, other: Summary) -> bool:
    """An archive may have a record for each carrier and language version of a film."""
    surnames = [{name.split()[-1][:3] for name in each.directors} for each in (film, other)]
    is_near = film.begin and other.begin and abs(film.begin - other.begin) <= 1
    is_same_director = bool(surnames[0] & surnames[1])
    return (
        is_same_director
        if not other.begin
        else bool(is_near) and (is_same_director or not other.directors)
    )


def answers(ledger: Ledger, questions: list[Question]) -> tuple[list[Answer], float]:
    """With the CPU seconds that they took."""
    start, found = time.process_time(), []
    for each in questions:
        asked = question(WORK, each.text, each.given)
        compared = comparisons(ledger, asked, lambda s, hidden=each.hidden: s not in hidden)  # type: ignore[misc]
        ranked, is_certain = judged(asked, compared)
        found.append(Answer(each, ranked[0].candidate.subject if ranked else "", is_certain))
    return found, time.process_time() - start


def figures(name: str, found: list[Answer], seconds: float) -> Iterator[Row]:
    present = [answer for answer in found if answer.question.right]
    certain = [answer for answer in found if answer.is_certain]
    first = sum(answer.first in answer.question.right for answer in present)
    sure = sum(answer.is_certain for answer in present)
    wrong = sum(answer.first not in answer.question.right for answer in certain)
    for measure, part, whole, target, is_met in (
        ("right film first", first, present, "98%", first >= 0.98 * len(present)),
        ("certain", sure, present, "90%", sure >= 0.9 * len(present)),
        ("certain and wrong", wrong, certain, "under 0.5%", wrong < 0.005 * len(certain)),
    ):
        figure = f"{part / len(whole):.1%} ({part:,} of {len(whole):,})"
        yield Row(f"Matching, {name}: {measure}", figure, target, is_met)
    rate = len(found) / seconds
    figure = (
        f"{rate:,.0f} a CPU second ({len(found):,}, of which {len(found) - len(present):,} absent)"
    )
    yield Row(f"Matching, {name}: questions", figure, "100 a second", rate >= 100)


def _as_triples(film: dict[str, str]) -> str:
    subject = terms.iri(_WIKIDATA + film["wikidata"])
    said = [(TYPE, term("rdac:C10001")), (term("rdaw:P10223"), terms.literal(film["title"], "en"))]
    said += [(term("rdaw:P10219"), terms.literal(film["year"]))] if film["year"] else []
    return terms.to_ntriples((subject, p, o) for p, o in said)
