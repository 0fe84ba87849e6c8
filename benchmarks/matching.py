"""The matcher on real lists. docs/performance.md has the method."""

import csv
import gzip
import random
import re
import time
from collections import Counter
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
from reelgraph.matching.candidates import credited_in
from reelgraph.matching.matcher import comparisons, judged
from reelgraph.matching.particulars import AGENT, WORK
from reelgraph.matching.questions import question
from reelgraph.model import terms
from reelgraph.model.vocabulary import TYPE, term

_WIKIDATA = "http://www.wikidata.org/entity/"
_SAMPLE = 3000
_ABSENT = 0.3
_LISTED = re.compile(r"(.+) \(([^()]+), (\d{4})\)")
# Two people of one name whose films lie further apart than this are taken for namesakes.
_CAREER = 30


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
    for row in _listed_films(samples):
        # Some labels are the answer itself.
        if not row["label"].startswith(row["wikidata"]):
            right = [f"<{_WIKIDATA}{row['wikidata']}>"] * (row["wikidata"] in present)
            questions.append(Question(row["label"], {}, frozenset(right)))
    with closing(Catalogue(data)) as catalogue, catalogue.snapshot() as now:
        yield from figures("lists against Wikidata", *answers(now, questions))


def _listed_films(samples: Path) -> Iterator[dict[str, str]]:
    for path in sorted(samples.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as listed:
            yield from csv.DictReader(listed)


def within_catalogue(_: Catalogues, delivery: Delivery) -> Iterator[Row]:
    with closing(Catalogue(delivery.data())) as catalogue, catalogue.snapshot() as now:
        yield from figures("own films", *answers(now, rewritten_films(now)))


def rewritten_films(ledger: Ledger) -> list[Question]:
    """Films with a year and a director, written as another list would write them."""
    films = ledger.index.candidates.summaries(sorted(ledger.filmography.sources("film")))
    titled: dict[str, list[Summary]] = {}
    for film in films:
        for title in _bare_titles(film.names[0]):
            titled.setdefault(title, []).append(film)
    dice, questions = random.Random(1), []
    known = [film for film in films if film.begin and film.directors]
    for film in dice.sample(known, min(_SAMPLE, len(known))):
        alike = (other for title in _bare_titles(film.names[0]) for other in titled[title])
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


def _bare_titles(name: str) -> set[str]:
    text = re.sub(r"\[\D*?\]|\(\D*?\)", "", name).casefold()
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


def people(catalogues: Catalogues, delivery: Delivery) -> Iterator[Row]:
    """The directors of the film lists, against all whom the catalogue credits."""
    if not catalogues.lists:
        yield Row("Matching, people", "not measured: give `--lists FOLDER`")
        return
    listed: dict[str, list[tuple[str, int]]] = {}
    for row in _listed_films(catalogues.lists):
        if found := _LISTED.fullmatch(row["label"]):
            for name in found[2].split("/"):
                listed.setdefault(name.strip(), []).append((found[1], int(found[3])))
    with closing(Catalogue(delivery.data())) as catalogue, catalogue.snapshot() as now:
        known, others = _directors(now, listed)
        for way, has_films in (("by name", False), ("by name and other films", True)):
            asked = [q if has_films else q._replace(given={}) for q in known]
            hidden = [q._replace(right=frozenset(), hidden=q.right) for q in asked]
            if not asked:
                yield Row(f"Matching, people {way}", "not measured: no film is in the lists")
                continue
            yield from _figures_of_people(way, answers(now, asked + hidden, AGENT)[0])
            rest = [q if has_films else q._replace(given={}) for q in others]
            certain = [answer for answer in answers(now, rest, AGENT)[0] if answer.is_certain]
            apart = [a for a in certain if _is_of_another_time(now, a, listed[a.question.text])]
            yield Row(
                f"Matching, people {way}: certain, of the {len(rest):,} without a shared film",
                f"{len(certain):,}, of which {len(apart):,} worked over {_CAREER} years apart",
            )


def _directors(
    ledger: Ledger, listed: dict[str, list[tuple[str, int]]]
) -> tuple[list[Question], list[Question]]:
    """Those with a film that the catalogue has too, and the others. No name has a say in it.

    Such a film has the same title and year, and one director on each side. It is the truth, so the
    question leaves it out.
    """
    directed: dict[tuple[str, int | None], list[list[str]]] = {}
    for film in ledger.filmography.of_kinds("film"):
        if directors := film.credits.get("director"):
            for title in _bare_titles(film.name):
                directed.setdefault((title, film.begin), []).append(directors)
    credits = Counter(film for films in listed.values() for film in films)
    known, others = list[Question](), list[Question]()
    for name, films in listed.items():
        shared = {
            (title, year): frozenset(directors[0] for directors in found)
            for title, year in films
            if (found := [d for t in _bare_titles(title) for d in directed.get((t, year), ())])
            and credits[title, year] == 1
            and all(len(directors) == 1 for directors in found)
        }
        truth = next(iter(shared), None)
        given = {"film": [film[0] for film in films if film != truth]}
        (known if truth else others).append(
            Question(name, given, frozenset().union(*shared.values()))
        )
    return known, others


def _is_of_another_time(ledger: Ledger, answer: Answer, films: list[tuple[str, int]]) -> bool:
    cards = credited_in(ledger, answer.first, 300)
    theirs = [film.begin for film in ledger.filmography.nodes(c.subject for c in cards).values()]
    apart = (abs(year - other) for _, year in films for other in theirs if other)
    return min(apart, default=0) > _CAREER


def _figures_of_people(way: str, found: list[Answer]) -> Iterator[Row]:
    present = [answer for answer in found if answer.question.right]
    absent = [answer for answer in found if not answer.question.right]
    certain = [answer for answer in present if answer.is_certain]
    for measure, part, whole in (
        ("right person first", sum(a.first in a.question.right for a in present), present),
        ("certain", len(certain), present),
        ("certain and wrong", sum(a.first not in a.question.right for a in certain), certain),
        ("certain although hidden", sum(a.is_certain for a in absent), absent),
    ):
        figure = f"{part / max(len(whole), 1):.1%} ({part:,} of {len(whole):,})"
        yield Row(f"Matching, people {way}: {measure}", figure)


def answers(
    ledger: Ledger, questions: list[Question], kind: str = WORK
) -> tuple[list[Answer], float]:
    """With the CPU seconds that they took."""
    start, found = time.process_time(), []
    for each in questions:
        asked = question(kind, each.text, each.given)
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
