"""`match` on nodes, across datasets and within one. The cases are model-written."""

import csv
import io
import json

import pytest

import reelgraph
from support import Catalogue, run, turtle

SAME = "<http://www.w3.org/2002/07/owl#sameAs>"
STORM = "A ferryman takes a stranger across the river on the night of the great storm."
FAIR = "Two sisters sell their last goat at the autumn fair, and walk home by the coast."


def film(id, title, year=1931, director="Ada Berg", synopsis="", more=""):
    said = {"rdaw:P10219": year, "rdaw:P10066": director, "dc:description": synopsis}
    given = "".join(f' ; {p} "{value}"' for p, value in said.items() if value)
    return f':{id} a rdac:C10001 ; rdaw:P10223 "{title}"{given} {more and ";"} {more} .'


def load(catalogue, **datasets):
    for name, lines in datasets.items():
        assert catalogue.load(turtle("\n".join(lines)), name, dataset=name)["errors"] == []


def rows(catalogue, dataset="a", **options):
    out = catalogue.folder / "pairs.csv"
    out.unlink(missing_ok=True)
    reelgraph.match(dataset=dataset, out=out, data=catalogue.data, **options)
    return list(csv.DictReader(io.StringIO(out.read_text("utf-8-sig"))))


def pairs(catalogue, dataset="a", **options):
    found = rows(catalogue, dataset, **options)
    sides = ([row[column].rpartition("/")[2] for column in ("IRI", "other IRI")] for row in found)
    return sorted((*ids, row["decision"]) for ids, row in zip(sides, found, strict=True))


def decide(catalogue, decided, word="accept"):
    lines = [f"{word},{row['IRI']},{row['other IRI']}" for row in decided]
    sheet = "\n".join(["decision,IRI,other IRI", *lines])
    assert catalogue.load(sheet, "reviewed.csv", dataset="links")["errors"] == []


def search(catalogue, **query):
    query |= {"kind": "work", "_mediatype": "application/json"}
    return catalogue.client.get("/search", query_string=query).json


def test_a_pair_has_the_two_datasets_own_iris_and_outlives_a_third(catalogue):
    load(
        catalogue,
        a=[film("ours", "Ferry", more=f"{SAME} :first")],
        b=[film("theirs", "Ferry")],
        c=[film("first", "Ferry")],
    )
    assert pairs(catalogue) == [("ours", "theirs", "accept")]
    assert pairs(catalogue, "b") == [("theirs", "ours", "accept")]
    decide(catalogue, rows(catalogue))
    assert pairs(catalogue) == pairs(catalogue, "c") == []
    catalogue.remove(dataset="c")
    assert search(catalogue)["total"] == 1


def test_a_shared_film_is_not_proposed_and_is_still_a_rival(catalogue):
    shared = film("shared", "Ferry", director="Per Holm")
    load(catalogue, a=[shared, film("ours", "Ferry", director="")], b=[shared, film("b", "Ferry")])
    assert pairs(catalogue) == [("ours", "b", "")]


def test_each_sources_year_counts(catalogue):
    load(
        catalogue,
        a=[film("ours", "Ferry", 1936, ""), film("german", "Die Fähre", 1936)],
        b=[film("early", "Ferry", 1929), film("late", "Ferry", 1936, more=f"{SAME} :early")],
    )
    assert pairs(catalogue) == [("german", "early", ""), ("ours", "early", "accept")]


@pytest.mark.parametrize(
    ("records", "decision"),
    [
        ([film("b1", "Ferry"), film("b2", "Ferry [DVD]")], "accept"),
        ([film("b1", "Ferry", synopsis=STORM), film("b2", "Ferry", synopsis=FAIR)], ""),
        ([film("b1", "Ferry"), film("b2", "Ferry [study extract]")], ""),
    ],
)
def test_several_records_are_accepted_if_they_are_one_film(catalogue, records, decision):
    load(catalogue, a=[film("ours", "Ferry")], b=records)
    assert pairs(catalogue) == [("ours", "b1", decision), ("ours", "b2", decision)]


def test_several_records_are_accepted_though_each_has_a_filmportal_uri(catalogue):
    titles = {"A" * 32: "Ferry", "B" * 32: "Ferry [DVD]"}
    records = [
        film("id", title).replace(":id", f"<https://www.filmportal.de/{id}>")
        for id, title in titles.items()
    ]
    load(catalogue, a=[film("ours", "Ferry")], b=records)
    assert pairs(catalogue) == [("ours", id, "accept") for id in titles]


# Each has a title and a director of its own.
WITHIN = {
    "carriers": (["X", "X [DVD]", "X (Captioned)"], {}, ["accept"] * 3),
    "a new synopsis for the disc": (["X", "X [DVD]"], {"synopsis": [STORM, FAIR]}, ["accept"]),
    "one synopsis": (["X", "X"], {"synopsis": [STORM, STORM + " With extras."]}, ["accept"]),
    "two synopses": (["X", "X"], {"synopsis": [STORM, FAIR]}, [""]),
    "an unknown note": (["X", "X [trailer]"], {}, [""]),
    "a remake": (["X", "X [DVD]"], {"year": [1931, 1961]}, []),
    "numbered parts": (["X. Part 1", "X. Part 2", "X [Teil 3]"], {}, []),
    "named parts": (["X", "X: the storm", "X: the fair"], {}, []),
    "annuals": (["X (1931)", "X (1932)"], {"year": [1931, 1932]}, []),
    "episodes": (["X"] * 3, {"synopsis": [STORM, FAIR, "The miller's son goes to sea."]}, []),
    "told episodes": (["X"] * 2, {"synopsis": [f"Episode {n}. {STORM}" for n in (1, 2)]}, []),
    "subtitled episodes": (["X"] * 3, {"more": [f'dcterms:alternative "{t}"' for t in "ABC"]}, []),
    "a long run": (["X"] * 7, {}, []),
}


@pytest.fixture(scope="module")
def duplicates(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("duplicates"))
    words = "Amber Basalt Cobalt Dolomite Emerald Flint Granite Hematite Ivory Jasper Kyanite"
    names = dict(zip(WITHIN, [*words.split(), "Lignite", "Marble"], strict=True))
    load(
        catalogue,
        a=[
            film(
                f"{names[case]}-{n}",
                title.replace("X", names[case]),
                director=names[case],
                **{key: values[n] for key, values in given.items()},
            )
            for case, (titles, given, _) in WITHIN.items()
            for n, title in enumerate(titles)
        ],
        b=[film("other", "Amber", director="Amber")],
    )
    return names, pairs(catalogue, within=True)


@pytest.mark.parametrize("case", WITHIN)
def test_duplicates_are_proposed_once_and_episodes_are_not(duplicates, case):
    names, found = duplicates
    assert [row[2] for row in found if row[0].startswith(names[case])] == WITHIN[case][2]


def test_decided_duplicates_are_not_proposed_again(catalogue):
    people = [f':p{n} a edm:Agent ; skos:prefLabel "Ida Brandt" .' for n in (1, 2)]
    load(catalogue, a=[film("x", "Ferry"), film("y", "Ferry [DVD]"), *people])
    out = catalogue.folder / "by-command.csv"
    said = run("match", "--within", "--dataset=a", "--json", "--out", out, "--data", catalogue.data)
    assert [json.loads(said.stdout)[key] for key in ("films", "proposals", "certain")] == [2, 2, 1]
    films, namesakes = rows(catalogue, within=True)
    decide(catalogue, [films])
    decide(catalogue, [namesakes], "reject")
    assert (search(catalogue)["total"], rows(catalogue, within=True)) == (1, [])


def labelled(id, cls, label, more=""):
    return f':{id} a {cls} ; skos:prefLabel "{label}"@en {more and ";"} {more} .'


def test_places_and_terms_are_proposed_and_a_reviewed_pair_is_one(catalogue):
    ours = 'rdaw:P10218 :tangier, "Atlantis", :dutch ; rdaw:P10004 :harbour ; dc:subject "Ferries"'
    theirs = (
        'rdaw:P10218 :tanger, "Atlantis", :nl ; rdaw:P10004 "Harbour film" ; dc:subject "Ferry"'
    )
    link = "skos:exactMatch <http://www.wikidata.org/entity/Q4115189>"
    load(
        catalogue,
        a=[
            film("one", "Fog", more=ours),
            labelled("tangier", "edm:Place", "Tangier Zone", link),
            labelled("dutch", "edm:Place", "Netherlnds"),
            labelled("harbour", "skos:Concept", "Harbour films"),
            labelled("unknown", "edm:Place", "Unknown"),
        ],
        b=[
            film("two", "Peat", 1950, more=theirs),
            labelled("tanger", "edm:Place", "Zone de Tanger", link),
            labelled("nl", "edm:Place", "Netherlands"),
            labelled("none", "edm:Place", "Unknown"),
        ],
    )
    found = rows(catalogue)
    assert [(r["kind"], r["title"], r["other title"][:14], r["decision"]) for r in found] == [
        ("place", "Atlantis", "Atlantis", ""),
        ("place", "Netherlnds", "Netherlands = ", ""),
        ("place", "Tangier Zone", "Zone de Tanger", "accept"),
        ("term", "Ferries", "Ferry", ""),
        ("term", "Harbour films", "Harbour film", ""),
    ]
    decide(catalogue, found)
    for base_iri in (None, "https://new.test/"):
        if base_iri:
            reelgraph.rebuild(data=catalogue.data, base_iri=base_iri)
        facets = search(catalogue)["facets"]
        assert [[o["count"] for o in facets[n]] for n in ("country", "category")] == [[2] * 3, [2]]
        subjects = "SELECT DISTINCT ?term { ?film schema:about ?term }"
        assert len(list(reelgraph.query(subjects, data=catalogue.data))) == 1
        assert rows(catalogue) == []
