"""Whatever was loaded, replaced, removed and decided, a rebuild makes the same filmography."""

import random

import pytest

import reelgraph
from catalogue.tables import derived_tables
from support import BASE, turtle

EXAMPLE = "https://example.org/"
FILMS = [":w1", ":w2", ":w3", "<https://www.filmportal.de/" + "A" * 32 + ">"]
AGENTS = [":a1", ":a2", ":a3"]
PLACES = [":c1", ":c2", "<http://lexvo.org/id/iso3166/DE>"]
TERMS = [":t1", ":t2", ":t3"]
VIDEOS = [":v1", ":v2", ":v3", ":v4"]
PLACE_NAMES = ["Germany", "BRD", "Unknown", "Atlantis", "Melbourne/VIC/Australia", "Bulgaria"]
WORDINGS = ["Documentary", "Documentary film", "War", "Ferries", "ferries", "Harbours"]
NAMES = ["Roth, Rita", "Rita Roth", "Max Marx"]


class Deliveries:
    """Small records about few things, so that they meet in every way."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def one(self, things, texts=()):
        return self.random.choice([*things, *(f'"{text}"' for text in texts)])

    def some(self, *statements):
        return "".join(f" ; {each}" for each in statements if self.random.random() < 0.35)

    def entity(self):
        one, some = self.one, self.some
        return self.random.choice(
            [
                f"{one(AGENTS)} a edm:Agent ; skos:prefLabel {one([], NAMES)}"
                + some(
                    f"owl:sameAs {one([*AGENTS, ':gnd'])}",
                    f"fpr:isContributorOf {one(VIDEOS)}",
                    'edm:begin "1890"',
                    'schema:name "Rita Roth"',
                ),
                f"{one(PLACES)} a edm:Place ; skos:prefLabel {one([], PLACE_NAMES)}"
                + some(f"owl:sameAs {one([*PLACES, '<http://www.wikidata.org/entity/Q219>'])}"),
                f"{one(TERMS)} a skos:Concept ; skos:prefLabel {one([], WORDINGS)}",
                f"{one([*TERMS, *AGENTS, *FILMS])} rdfs:label {one([], WORDINGS)}",
            ]
        )

    def work(self):
        one = self.one
        title = one([], ["Night Ferry", "Night Ferry [DVD]", "Nachtfähre"])
        return f"{one(FILMS)} a rdac:C10001 ; rdaw:P10223 {title}" + self.some(
            f"rdaw:P10219 {one([], ['1929', '1965', '1925/1926'])}",
            f"rdaw:P10066 {one(AGENTS, NAMES[:1])}",
            f"rdau:P60062 {one(AGENTS)}",
            f"rdaw:P10218 {one(PLACES, PLACE_NAMES[:2])}",
            f"rdaw:P10004 {one(TERMS)}",
            f"dc:subject {one([*TERMS, *FILMS, *AGENTS], WORDINGS)}",
            f"fpr:{self.random.choice(['hasFilm', 'hasFilm', 'hasTrailer'])} {one(VIDEOS)}",
            f"dcterms:isPartOf {one(FILMS, ['Ferry Tales'])}",
            f"owl:sameAs {one([*FILMS, *VIDEOS, ':wikidata'])}",
            'schema:name "Night Ferry"',
        )

    def video(self):
        one = self.one
        video = one(VIDEOS)
        holder = one(AGENTS[:1], ["North Archive", "South Archive"])
        return (
            f"{video}-agg a ore:Aggregation ; edm:aggregatedCHO {video} ; "
            f"edm:dataProvider {holder} .\n"
            f"{video} a edm:ProvidedCHO ; edm:type {one([], ['VIDEO', 'VIDEO', 'IMAGE'])} ; "
            f"dc:title {one([], ['Print', 'Scan'])}"
        ) + self.some(
            f"dc:contributor {one(AGENTS, NAMES)}",
            f"dc:subject {one([*TERMS, *PLACES], WORDINGS)}",
            f"dc:description {one([], ['A crossing', 'A storm'])}",
            f"dc:language {one([], ['en', 'eng', 'de'])}",
            f"edm:realizes {one(FILMS)}",
            f"dcterms:references {one(FILMS)}",
            f"owl:sameAs {one([*FILMS, *VIDEOS])}",
        )

    def delivery(self):
        makers = [self.work, *self.random.choices([self.work, self.video, self.entity], k=4)]
        return turtle("".join(f"{make()} .\n" for make in makers))

    def decision(self):
        pair = self.random.sample(self.random.choice([FILMS[:3], AGENTS, PLACES[:2], TERMS]), 2)
        verdict = self.random.choice(["accept", "accept", "reject"])
        return f"decision,IRI,other IRI\n{verdict},{','.join(EXAMPLE + s[1:] for s in pair)}\n"


def take_a_step(catalogue, deliveries):
    choose = deliveries.random.choice
    dataset, step = choose(["north", "south", "east"]), deliveries.random.random()
    try:
        if step < 0.65:
            catalogue.load(deliveries.delivery(), dataset=dataset, replace=step < 0.25)
        elif step < 0.8:
            catalogue.load(deliveries.decision(), "pairs.csv", dataset="pairs")
        elif step < 0.95:
            catalogue.remove(EXAMPLE + choose([*FILMS[:3], *VIDEOS, *AGENTS, *TERMS])[1:])
        else:
            catalogue.remove(dataset=choose([dataset, "pairs"]))
    except reelgraph.ReelgraphError:
        # There was no such record.
        assert step >= 0.8


def state_of(catalogue):
    stored = {
        statement
        for statement in catalogue.triples(with_filmography=True)
        if "_:" not in "".join(statement)
    }
    return [*derived_tables(catalogue.data), stored]


@pytest.mark.parametrize("seed", range(4))
def test_any_history_ends_with_the_filmography_of_a_rebuild(catalogue, seed):
    deliveries = Deliveries(seed)
    catalogue.load(deliveries.delivery(), dataset="north")
    for _ in range(3):
        for _ in range(4):
            take_a_step(catalogue, deliveries)
        followed = state_of(catalogue)
        reelgraph.rebuild(data=catalogue.data)
        for table, remade in zip(followed, state_of(catalogue), strict=True):
            assert set(table) == set(remade)

    for dataset in catalogue.status()["datasets"]:
        if dataset["records"]:
            catalogue.remove(dataset=dataset["name"])
    *tables, stored = state_of(catalogue)
    assert tables[1:] == [[]] * len(tables[1:])
    left = [s for s in stored if EXAMPLE in "".join(s) or BASE in "".join(s) or "lexvo" in s[0]]
    assert left == []
