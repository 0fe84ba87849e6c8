"""The filmography's terms, as a query finds them. The records are model-written."""

from contextlib import closing

import pytest

import reelgraph
from reelgraph.catalogue import reader
from support import BASE, turtle

EXAMPLE = "https://example.org/"
PORTAL = "https://www.filmportal.de/" + "B" * 32
GERMANY, WEST = "http://lexvo.org/id/iso3166/DE", "http://www.wikidata.org/entity/Q713750"


def work(name, title="Harbour Lights", *more):
    subject = f"<{name}>" if "/" in name else f":{name}"
    return " ; ".join([f'{subject} a rdac:C10001 ; rdaw:P10223 "{title}"@en', *more]) + " .\n"


def video(name, holder="North Archive", *more):
    return (
        f":{name}-agg a ore:Aggregation ; edm:aggregatedCHO :{name} ; "
        f'edm:dataProvider "{holder}" .\n'
        + " ; ".join([f':{name} a edm:ProvidedCHO ; edm:type "VIDEO" ; dc:title "{name}"', *more])
        + " .\n"
    )


def named(name, cls, label):
    return f':{name} a {cls} ; skos:prefLabel "{label}"@en .\n'


@pytest.fixture
def load(catalogue):
    return lambda dataset, *parts: catalogue.load(turtle("".join(parts)), dataset=dataset)


@pytest.fixture
def ask(catalogue):
    def ask(pattern, variables="?x"):
        query = f"""PREFIX film: <{BASE}ontology/film#> PREFIX : <{EXAMPLE}>
                    SELECT {variables} {{ {pattern} }}"""
        rows = reelgraph.query(query, data=catalogue.data)
        return sorted(" ".join(str(v).removeprefix(EXAMPLE) for v in row) for row in rows)

    return ask


def test_joined_descriptions_are_one_film_under_the_filmportal_uri(load, ask):
    load("north", work("a", "Harbour Lights [DVD]", 'rdaw:P10219 "1931"', "owl:sameAs :q1"))
    load("south", work("b", "Harbour Lights", 'rdaw:P10219 "1929"', "owl:sameAs :q1"))
    assert ask("?x a schema:Movie ; schema:name ?n", "?x ?n") == ["a Harbour Lights"]

    load("portal", work(PORTAL, "Hafenlichter", "owl:sameAs :b"))
    film = "?f a schema:Movie"
    assert ask("?x schema:name ?n ; a ?class FILTER (?class = schema:Movie)", "?x ?n") == [
        f"{PORTAL} Hafenlichter"
    ]
    assert ask("VALUES ?x { :a :b } ?x schema:name ?n") == []
    assert ask(f"{film} ; schema:sameAs ?x") == ["a", "b", "q1"]
    assert ask(f"{film} ; schema:alternateName ?x") == ["Harbour Lights", "Harbour Lights [DVD]"]
    assert ask(
        f'{film} ; film:year ?x ; schema:dateCreated "1929"^^xsd:gYear FILTER (?x < 1930)'
    ) == ["1929"]
    assert len(ask(f"{film} ; void:inDataset ?x")) == 3


def test_an_equal_name_joins_no_films_and_no_people(load, ask):
    for dataset in ("north", "south"):
        load(dataset, work(dataset, "Harbour Lights", 'rdaw:P10066 "Roth, Rita"'))
    assert ask('?x schema:name "Harbour Lights"') == ["north", "south"]
    assert len(ask('?x a schema:Person ; schema:name "Rita Roth"')) == 2


def test_a_dataset_that_repeats_a_description_is_named_too(catalogue, load, ask):
    load("north", work("a"))
    load("south", work("a"))
    assert ask(":a void:inDataset ?x") == [
        f"{BASE}datasets/north#dataset",
        f"{BASE}datasets/south#dataset",
    ]
    catalogue.remove(dataset="north")
    assert ask(":a void:inDataset ?x") == [f"{BASE}datasets/south#dataset"]


@pytest.mark.parametrize(
    ("wording", "year", "temporal"),
    [("1926-10-14", ["1926"], []), ("1925/1926", ["1925"], ["1925/1926"]), ("lost", [], ["lost"])],
)
def test_a_period_or_a_doubt_is_temporal(load, ask, wording, year, temporal):
    load("north", work("a", "Film", f'rdaw:P10219 "{wording}"'))
    assert (ask(":a film:year ?x"), ask(":a schema:temporal ?x")) == (year, temporal)


def test_a_copy_lends_what_is_about_the_film(load, ask):
    facts = (
        'dc:description "A ferry is late." ; dc:subject "Ferries" ; dc:contributor :d , :e ; '
        'dc:language "eng" ; dcterms:created "2019" ; dc:format "35 mm"'
    )
    people = named("d", "edm:Agent", "Roth, Rita") + named("e", "edm:Agent", "Max Marx")
    load(
        "north",
        work("a", "Film", "fpr:hasFilm :v ; rdaw:P10066 :d"),
        video("v", "N", facts),
        people,
    )
    assert ask("?x a schema:Movie") == ["a"]
    assert ask(":a schema:description|schema:inLanguage|schema:about/schema:name ?x") == [
        *("A ferry is late.", "Ferries", "en")
    ]
    assert ask(":a film:year ?x") == []
    assert ask(":a schema:director [ a schema:Person ; schema:name ?x ]") == ["Rita Roth"]
    assert ask(":a schema:contributor [ a schema:Thing ; schema:name ?x ]") == ["Max Marx"]
    assert ask(":a schema:encoding/schema:provider ?y ; film:archive ?y . ?y schema:name ?x") == [
        "N"
    ]


def test_a_lists_note_on_a_copy_is_no_synopsis(catalogue, ask):
    catalogue.load(
        "Inventory number,Title,Condition\n1,Film,Scratched\n",
        "list.csv",
        columns=str(
            catalogue.write(
                "columns.toml",
                "".join(
                    f'[[column]]\nheader = "{header}"\nfield = "{field}"\n'
                    for header, field in [
                        ("Inventory number", "inventory_number"),
                        ("Title", "title"),
                        ("Condition", "object_description"),
                    ]
                ),
            )
        ),
    )
    assert ask("?y a edm:ProvidedCHO ; dc:description ?x") == ["Scratched"]
    assert ask("?y schema:description ?x") == []


def test_a_video_of_no_work_is_a_film_and_a_trailer_is_none(load, ask):
    load("north", video("alone"), work("a", "Film", "fpr:hasTrailer :t"), video("t"))
    assert ask("?x a schema:Movie") == ["a", "alone"]
    assert ask(":alone schema:encoding ?x ; schema:name ?n", "?x ?n") == ["alone alone"]
    assert ask(":a schema:trailer ?x . ?x a schema:VideoObject") == ["t"]


def test_a_video_that_names_its_film_and_is_typed_a_trailer_is_no_film(load, ask):
    load("north", work("a"), video("t", "N", 'dc:type "Trailer"@en ; dcterms:references :a'))
    assert ask("?x a schema:Movie") == ["a"]
    assert ask(":a schema:subjectOf ?x") == ["t"]


def test_a_print_without_a_link_has_its_archive(catalogue, ask):
    catalogue.load(
        """<efgEntity xmlns="http://www.europeanfilmgateway.eu/efg"><avcreation>
        <identifier scheme="CP_CATEGORY_ID">SA_1</identifier>
        <title lang="en"><text>Salt Road</text></title>
        <avManifestation><identifier scheme="CP_CATEGORY_ID">SA_m1</identifier>
        <item><identifier scheme="CP_CATEGORY_ID">SA_i1</identifier>
        <provider>South Archive</provider><type>Video</type></item>
        </avManifestation></avcreation></efgEntity>""",
        "film.xml",
    )
    assert ask("?f schema:encoding/schema:provider/schema:name ?x") == ["South Archive"]


def test_a_series_is_no_film_and_its_episodes_take_nothing(load, ask):
    series = work("s", "Ferry Tales", 'rdaw:P10066 "Rita Roth" ; rdaw:P10219 "1950"')
    load("north", series, work("e", "The Storm", "dcterms:isPartOf :s"))
    assert ask("?x a schema:Movie") == ["e"]
    assert ask(":e schema:isPartOf [ a schema:CreativeWorkSeries ; schema:name ?x ]") == [
        "Ferry Tales"
    ]
    assert ask("?x schema:director|film:year ?y") == []


@pytest.mark.parametrize(
    ("origin", "year", "expected"),
    [
        (":place", 1965, [GERMANY]),
        ("<http://www.wikidata.org/entity/Q183>", 1965, [GERMANY]),
        ('"DE"', 1965, [GERMANY]),
        ('"BRD"', 1965, [WEST]),
        ('"BRD"', 1995, [GERMANY]),
        ('"Melbourne/VIC/Australia"', 1965, ["http://lexvo.org/id/iso3166/AU"]),
        ('"Unknown"', 1965, []),
    ],
)
def test_a_place_reaches_its_country(load, ask, origin, year, expected):
    film = work("a", "Film", f'rdaw:P10218 {origin} ; rdaw:P10219 "{year}"')
    load("north", film, named("place", "edm:Place", "Deutschland"))
    assert ask(":a schema:countryOfOrigin ?x") == expected
    assert ask(":a schema:countryOfOrigin ?x . ?x a schema:Country ; schema:name ?n") == expected


def test_a_link_does_not_make_west_germany_germany(load, ask):
    place = named("west", "edm:Place", "West Germany") + f":west owl:sameAs <{GERMANY}> ."
    load("north", work("a", "Film", "rdaw:P10218 :west"), place)
    assert ask(":a schema:countryOfOrigin ?x") == [WEST]


def test_a_reviewed_pair_joins_an_uncertain_place_to_a_country(catalogue, load, ask):
    load("north", work("a", "Film", "rdaw:P10218 :p"), named("p", "edm:Place", "Teutonia"))
    assert ask(":a schema:countryOfOrigin [ a schema:Place ; schema:name ?x ]") == ["Teutonia"]
    load("south", work("b", "Film", "rdaw:P10218 :q"), named("q", "edm:Place", "Germany"))
    pairs = f"decision,IRI,other IRI\naccept,{EXAMPLE}p,{EXAMPLE}q\n"
    catalogue.load(pairs, "pairs.csv", dataset="pairs")
    assert ask("?f schema:countryOfOrigin ?x") == [GERMANY, GERMANY]


def test_wordings_of_a_genre_or_a_subject_are_one_term(load, ask):
    terms = named("doc", "skos:Concept", "Documentary film") + named("f", "skos:Concept", "Ferries")
    load("north", work("a", "One", "rdaw:P10004 :doc ; dc:subject :f"), terms)
    load(
        "south",
        work("b", "Two", 'edm:hasType "Dokumentarfilm", "War" ; dc:subject "ferries", "War"'),
    )
    genres = f"{BASE}ontology/genres#"
    assert ask("?f schema:genre ?x") == [f"{genres}documentary"] * 2 + [f"{genres}war"]
    assert ask('?f schema:about ?x . ?x schema:name "Ferries"') == ["f", "f"]
    # A film about war is no war film.
    assert ask(":b schema:about ?y . ?y schema:name ?x") == ["Ferries", "War"]


def test_a_statement_stays_while_a_record_or_the_filmography_has_it(catalogue, load, ask):
    load("north", work("a", "Old"))
    load("south", ':a schema:name "Old", "Other" .')
    load("north", work("a", "New"))
    assert ask(":a schema:name ?x") == ["New", "Old", "Other"]
    load("south", ':a schema:name "New" .')
    catalogue.remove(dataset="south")
    assert ask(":a schema:name ?x") == ["New"]


def test_a_long_chain_stays_apart_but_for_its_reviewed_pairs(catalogue, load, ask):
    load("north", *(work(f"w{n}", f"Film {n}", "owl:sameAs :unknown") for n in range(50)))
    assert len(ask("?x a schema:Movie")) == 1
    load("north", work("w50", "Film 50", "owl:sameAs :unknown"))
    assert len(ask("?x a schema:Movie")) == 51
    pairs = f"decision,IRI,other IRI\naccept,{EXAMPLE}w1,{EXAMPLE}w2\n"
    catalogue.load(pairs, "pairs.csv", dataset="pairs")
    assert len(ask("?x a schema:Movie")) == 50


def test_a_person_has_one_name_in_its_natural_order_and_a_life(load, ask):
    life = """:d rdaGr2:dateOfBirth "1890-03-02" ; rdaGr2:dateOfDeath "ca. 1950" ;
        rdaGr2:placeOfBirth "Kiel" ."""
    load("north", named("d", "edm:Agent", "Roth, Rita"), life)
    assert ask(":d a schema:Person ; schema:name ?x") == ["Rita Roth"]
    assert ask(":d schema:alternateName ?x") == ["Roth, Rita"]
    dates = "schema:birthDate|schema:deathDate|schema:birthPlace"
    assert ask(f":d {dates} ?x") == ["1890-03-02", "Kiel"]


@pytest.mark.parametrize(
    ("credit", "cls", "name", "life"),
    [
        ("Roth, Rita, 1901-1980", "Person", "Rita Roth", ["1901", "1980"]),
        ("Roth, Rita (1901-1980).", "Person", "Rita Roth", ["1901", "1980"]),
        ("Roth, Rita, b. 1901", "Person", "Rita Roth", ["1901"]),
        ("Nordlicht (1917-1945)", "Thing", "Nordlicht", []),
        ("Van Roth, Rita", "Thing", "Rita Van Roth", []),
        ("Nordmole College, Kiel", "Thing", "Nordmole College, Kiel", []),
        ("Nordlicht, GmbH", "Thing", "Nordlicht, GmbH", []),
        ("Nordlicht Film, Kiel", "Thing", "Nordlicht Film, Kiel", []),
        ("Harbour Council, 1920-1950", "Thing", "Harbour Council, 1920-1950", []),
    ],
)
def test_a_heading_gives_a_name_and_a_life(load, ask, credit, cls, name, life):
    load("north", video("v", "North Archive", f'dc:creator "{credit}"'))
    assert ask(f":v schema:creator [ a schema:{cls} ; schema:name ?x ]") == [name]
    assert ask(":v schema:creator/(schema:birthDate|schema:deathDate) ?x") == life


def test_a_copys_heading_does_not_repeat_the_works_director(load, ask):
    film = work("a", "Film", "rdaw:P10066 :d", "fpr:hasFilm :v")
    copy = video("v", "North Archive", 'dc:creator "Roth, Rita, 1901-1980"')
    load("north", film, copy, named("d", "edm:Agent", "Rita Roth"))
    assert ask(":a schema:director|schema:creator ?x") == ["d"]


@pytest.mark.parametrize("dates", ['"1931", "1929"', '"1929", "1931"', '"(lost)", "1929"'])
def test_the_earliest_of_a_records_dates_is_the_year(load, ask, dates):
    load("north", video("v", "North Archive", f"dc:date {dates}", 'dcterms:issued "1900"'))
    assert ask(":v film:year ?x") == ["1929"]


def test_a_joined_person_has_one_name_in_each_script(catalogue, load):
    load("north", ':a a edm:Agent ; skos:prefLabel "R. M. Roth"@de .')
    load("south", ':b a edm:Agent ; skos:prefLabel "Rita Roth"@en, "Рита Рот"@bg ; owl:sameAs :a .')
    with closing(reader.Catalogue(catalogue.data)) as opened, opened.snapshot() as now:
        assert now.filmography.node(f"<{EXAMPLE}b>").labels == ['"R. M. Roth"@de', '"Рита Рот"@bg']


def test_a_persons_surname_may_have_several_words(load, ask):
    load("north", work("a", "Film", 'rdaw:P10066 "Roth Vidal, Rita"'))
    assert ask(":a schema:director/schema:name ?x") == ["Rita Roth Vidal"]


def test_a_film_is_not_about_itself(load, ask):
    load("north", work("a", "Film", "fpr:hasFilm :v"), video("v", "North", 'dc:subject :a, "Sea"'))
    assert ask(":a schema:about/schema:name ?x") == ["Sea"]
