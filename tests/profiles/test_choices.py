"""What EDM, DFF-EDM, Dublin Core and schema.org do alike. The records are model-written."""

import shutil
from dataclasses import replace

import pytest

from reelgraph.model import terms
from reelgraph.model.vocabulary import short_name
from reelgraph.profiles.registry import registry
from support import IN_COPYRIGHT, ROOT, poster, read_record, turtle
from view_support import record_view

EX = "https://example.org/"
VIDEO = f""":o a edm:ProvidedCHO ; dc:title "Titel" ; edm:type "VIDEO" .
    :a a ore:Aggregation ; edm:aggregatedCHO :o ; edm:rights <{IN_COPYRIGHT}> ."""
CREDITS = """
    :w1 rdau:P60142 :star ; rdau:P60426 :composer ; marcrel:cng :camera ;
        dc:contributor :star, :composer, :camera .
    :star a edm:Agent ; skos:prefLabel "Star" ; owl:sameAs <https://authority.example/1> .
    :composer a edm:Agent ; skos:prefLabel "Musik" .
    :camera a edm:Agent ; skos:prefLabel "Bild" ."""


def view(to, body, profiles=None):
    """As {(subject, property): values}, in short names and in their order."""
    record = replace(read_record(turtle(body), profile="dff-edm"), profile="another")
    found = {}
    for s, p, o in record_view((profiles or registry())[to], record):
        s, o = (terms.text(t).replace(EX, ":") for t in (s, o))
        found.setdefault((s, short_name(p)), []).append(o)
    return found


@pytest.mark.parametrize(
    ("to", "row"),
    [
        ("edm", (":a", "edm:isShownBy")),
        ("dff-edm", (":a", "edm:isShownBy")),
        ("schema", (":o", "schema:contentUrl")),
    ],
)
@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        (":cover.jpg, :reel.mp4", ":reel.mp4"),
        (":z.mp4, :a.mp4", ":z.mp4"),
        (":cover.jpg, :stream", ":stream"),
        (':stream, :file . :file dc:format "video/mp4"', ":file"),
        ("<file:///D:/reel.mp4>, :stream", ":stream"),
    ],
)
def test_a_video_is_shown_by_its_first_video_file(to, row, files, chosen):
    assert view(to, f"{VIDEO} :a edm:isShownBy {files} .")[row] == [chosen]


@pytest.mark.parametrize("to", ["edm", "dff-edm"])
def test_the_first_provider_and_an_image_as_the_thumbnail(to):
    found = view(to, VIDEO + ':a edm:dataProvider "Zeche", "Amt" ; edm:object :a.mp4, :b.png .')
    assert found[":a", "edm:dataProvider"] == ["Zeche"]
    assert (found[":a", "edm:object"], found[":a", "edm:hasView"]) == ([":b.png"], [":a.mp4"])


@pytest.mark.parametrize("to", ["edm", "dff-edm"])
def test_a_provider_whose_link_was_made_up_is_given_by_name(to):
    body = VIDEO + f':a edm:provider <{EX}o#agent> . <{EX}o#agent> skos:prefLabel "Portal" .'
    found = view(to, body)
    assert found[":a", "edm:provider"] == ["Portal"]
    assert ":o#agent" not in {subject for subject, _ in found}


@pytest.mark.parametrize("to", ["dff-edm", "dc"])
def test_the_title_comes_before_the_other_titles(to):
    found = view(to, VIDEO + ':o dcterms:alternative "Anders" .')
    assert found[":o", "dc:title"] == ["Titel", "Anders"]


def test_the_title_of_a_work_comes_first_in_dublin_core():
    work = ':w a rdac:C10001 ; dcterms:alternative "A Ferry"@en ; rdaw:P10223 "Die Fähre"@de .'
    assert view("dc", work)[":w", "dc:title"] == ["Die Fähre", "A Ferry"]


@pytest.mark.parametrize("relation", ["isCreatorOf", "isContributorOf"])
@pytest.mark.parametrize("to", ["edm", "dff-edm", "dc", "schema"])
def test_making_an_object_is_not_being_its_subject(to, relation):
    found = view(to, VIDEO + f':x a edm:Agent ; skos:prefLabel "X" ; fpr:{relation} :o .')
    rows = {p for (s, p), values in found.items() if s == ":o" and {":x", "X"} & set(values)}
    assert {row.partition(":")[2] for row in rows} <= {relation[2:-2].lower()}
    assert rows or found[":x", f"fpr:{relation}"] == [":o"]


@pytest.mark.parametrize(
    ("to", "expected"),
    [
        ("edm", [":star", ":composer", ":camera"]),
        ("dff-edm", [":star", ":composer", ":camera"]),
        ("dc", ["Star", "Musik", "Bild"]),
    ],
)
def test_the_film_itself_has_the_credits_of_its_work_and_a_poster_has_none(to, expected):
    film = poster(more=CREDITS).replace("hasPoster", "hasFilm").replace("IMAGE", "VIDEO")
    assert sorted(view(to, film)[":p1", "dc:contributor"]) == sorted(expected)
    assert not set(expected) & {
        o for found in view(to, poster(more=CREDITS)).values() for o in found
    }


def test_roles_reach_schema_org_and_the_rest_are_contributors():
    found = view("schema", ':w1 a rdac:C10001 ; rdaw:P10223 "Film" .' + CREDITS)
    assert found[":w1", "schema:actor"] == [":star"]
    assert found[":w1", "schema:musicBy"] == [":composer"]
    assert found[":w1", "schema:contributor"] == [":camera"]
    assert found[":star", "rdf:type"] == ["https://schema.org/Person"]
    assert found[":star", "schema:sameAs"] == ["https://authority.example/1"]
    assert found[":camera", "schema:name"] == ["Bild"]


def test_the_film_itself_has_the_roles_of_its_work_in_schema_org():
    found = view("schema", VIDEO + ":w1 fpr:hasFilm :o ; rdaw:P10066 :d ." + CREDITS)
    roles = [found[":o", f"schema:{name}"] for name in ("director", "actor", "contributor")]
    assert roles == [[":d"], [":star"], [":camera"]]


def test_an_image_has_no_actors_in_schema_org():
    credit = ':o rdau:P60142 "Star" ; dc:contributor "Star" .'
    assert view("schema", VIDEO + credit)[":o", "schema:actor"] == ["Star"]
    assert view("schema", VIDEO.replace("VIDEO", "IMAGE") + credit)[":o", "schema:contributor"] == [
        "Star"
    ]


def test_a_copy_of_a_profile_finds_the_common_queries(tmp_path):
    shutil.copytree(ROOT / "queries/dc", tmp_path / "queries/copy")
    assert view("copy", VIDEO, registry((str(tmp_path),))) == view("dc", VIDEO)


@pytest.mark.parametrize(
    ("to", "row", "value"),
    [
        ("edm", (":o", "dcterms:created"), "1926"),
        ("dff-edm", (":w", "fpr:hasFilm"), ":o"),
        ("dc", (":o", "dc:date"), "1926"),
        ("schema", (":o", "schema:encodesCreativeWork"), ":w"),
    ],
)
def test_a_video_that_realizes_a_work_is_the_film(to, row, value):
    body = (
        VIDEO
        + """:o edm:realizes :w ; dcterms:references :w .
        :w a rdac:C10001 ; rdaw:P10223 "Film" ; rdaw:P10219 "1926" ."""
    )
    assert view(to, body)[row] == [value]
    assert row not in view(to, body.replace("VIDEO", "IMAGE"))


def test_the_media_type_stands_in_where_edm_needs_a_subject_or_type():
    assert view("edm", VIDEO)[":o", "dc:type"] == ["VIDEO"]
    assert (":o", "dc:type") not in view("edm", VIDEO + ':o dc:subject "Hafen" .')


@pytest.mark.parametrize("to", ["edm", "dff-edm", "dc", "schema"])
def test_dcmi_terms_in_an_edm_record_reach_every_view(to):
    record = read_record(turtle(VIDEO + ':o dcterms:creator "Ida" .'), profile="edm")
    made = record_view(registry()[to], record)
    assert [short_name(p).partition(":")[2] for _, p, o in made if o == '"Ida"'] == ["creator"]
