"""Many films of one title and many people of one name. The cases are model-written."""

import random

import pytest

import reelgraph
from reelgraph.catalogue.index import candidates
from reelgraph.matching import crowds, matcher, pairing, sameness, scoring
from reelgraph.matching.crowds import Crowd
from reelgraph.matching.particulars import AGENT, WORK
from reelgraph.matching.questions import question
from support import turtle


def name(n):
    dice = random.Random(n)
    return " ".join("".join(dice.choices("abcdefghiklmnoprstuvwz", k=8)).title() for _ in "12")


def film(year="", director=""):
    said = 'a rdac:C10001 ; rdaw:P10223 "Home movie"'
    said += f' ; rdaw:P10219 "{year}"' if year else ""
    return said + (f' ; rdaw:P10066 "{director}"' if director else "")


def person(born):
    return f'a edm:Agent ; skos:prefLabel "Ida Brandt" ; rdaGr2:dateOfBirth "{born}"'


# What the nth is, and whether it can be told from the others.
CROWDS = {
    "title": (lambda n: film(1900 + n % 10, name(n)), True),
    "title and year": (lambda n: film(1950, name(n)), True),
    "no year": (lambda n: film("", name(n)), True),
    "everything": (lambda n: film(1950, "Ida Brandt"), False),
    "nothing else": (lambda n: film(), False),
    "people": (lambda n: person(f"{1900 + n % 4}-{1 + n // 4 % 12:02}-{1 + n // 48:02}"), True),
}


def load(catalogue, dataset, numbers, described):
    text = "\n".join(f":{dataset}-{n} {described(n)} ." for n in numbers)
    catalogue.load(turtle(text), f"{dataset}{numbers[0]}", dataset=dataset)


def accepted(catalogue, file):
    reelgraph.match(dataset="a", out=catalogue.folder / file, data=catalogue.data)
    rows = (catalogue.folder / file).read_text("utf-8-sig").splitlines()
    return [[x.rpartition("-")[2] for x in r.split(",")[-2:]] for r in rows if "accept" in r]


@pytest.mark.parametrize("shared_fact", CROWDS)
def test_the_work_grows_as_the_crowd_does(catalogue, monkeypatch, shared_fact):
    described, is_distinct = CROWDS[shared_fact]
    work, counts = [], []

    def counted(function):
        return lambda *arguments: work.append(1) or function(*arguments)

    for module in (crowds, matcher, pairing, sameness):
        monkeypatch.setattr(module, "compare", counted(scoring.compare))
    monkeypatch.setattr(matcher, "facts_of", counted(matcher.facts_of))
    for numbers in (range(30), range(30, 90)):
        for dataset in "ab":
            load(catalogue, dataset, numbers, described)
        work.clear()
        pairs = accepted(catalogue, f"{numbers.stop}.csv")
        counts.append(len(work))
        assert all(ours == theirs for ours, theirs in pairs)
        assert len(pairs) == numbers.stop * is_distinct
    assert counts[1] < 4.5 * counts[0]


def test_the_copies_of_a_list_do_not_hide_a_crowd(catalogue, monkeypatch):
    monkeypatch.setattr(candidates, "_COMMON", 5)
    rows = "".join(f"{n},Home movie,1950,{name(n)}\n" for n in range(100))
    for dataset in "ab":
        catalogue.load(f"ID,Title,Year,Director\n{rows}", "list.csv", dataset=dataset)
    searched, named = [], candidates.Candidates.named

    def counted(self, sort, *arguments, **options):
        searched.append(sort)
        return named(self, sort, *arguments, **options)

    monkeypatch.setattr(candidates.Candidates, "named", counted)
    assert len(accepted(catalogue, "pairs.csv")) == 200
    assert set(searched) == {"agent"}


def test_a_crowd_that_claims_one_film_is_not_certain(catalogue):
    load(catalogue, "a", range(40), lambda n: film(1950, "Ida Brandt" if n != 9 else "Jo Falk"))
    load(catalogue, "b", [0], lambda _: film(1950))
    assert accepted(catalogue, "pairs.csv") == []


@pytest.mark.parametrize("kind", [WORK, AGENT])
def test_a_few_give_the_verdict_that_all_would(kind):
    dice = random.Random(1)
    people = [*map(name, range(25)), "Ida Brandt", "I. Brandt", "Brandt", "Ida Brand", "Brandt Ida"]
    dates = [
        f"{year}{day}" for year in range(1900, 1930) for day in ("", "-03", "-03-04", "-05-06")
    ]
    values = {
        WORK: {"year": [*range(1900, 1960), "1920s"], "director": people, "country": ["DE", "FR"]},
        AGENT: {"born": dates, "died": range(1925, 1990), "film": people},
    }[kind] | {"identifier": [f"Q{n}" for n in range(100, 99999, 7)]}

    def drawn(n):
        given = {k: [str(dice.choice(v))] for k, v in values.items() if dice.random() < 0.8}
        return question(kind, "Ida Brandt", given)._replace(subject=str(n))

    certain = 0
    for _ in range(4):
        crowd = Crowd(list(map(drawn, range(120))), lambda _: "")
        for asked in map(drawn, range(200, 240)):
            few, everyone = (
                matcher.judged(asked, [scoring.compare(asked, member) for member in members])
                for members in (crowd.likeliest(asked, 2), crowd.members)
            )
            if "identifier" not in everyone.ranked[0].confirmed:
                assert few.is_certain == everyone.is_certain
                assert few.ranked[0].score == everyone.ranked[0].score
                certain += few.is_certain
    assert certain > 5
