"""What an EFG record means reaches every profile, and what another profile means reaches EFG."""

import pytest

from efg_support import (
    EX,
    FILM,
    as_xml,
    at,
    back_links,
    document,
    entity,
    film,
    head,
    item,
    relation,
    said,
    title,
)
from reelgraph.model import terms
from reelgraph.model.vocabulary import short_name, term
from reelgraph.profiles.registry import registry
from support import BASE, IN_COPYRIGHT, poster, read_record, turtle
from view_support import record_view, render

COPY = "<rightsStatus>In Copyright</rightsStatus>" + item("i")
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
BY, BY_NC, BY_ND = (
    f"http://creativecommons.org/licenses/{n}/4.0/" for n in ("by", "by-nc", "by-nd")
)
OTHERS = [profile.token for profile in registry() if profile.token != "efg"]


def viewed(record, token):
    """Each property and value of the film's one video in a profile, as they are written."""
    (video,) = record.parts
    return [(short_name(p), terms.text(o)) for _, p, o in record_view(registry()[token], video)]


def creation(inside, copy=COPY):
    manifestation = f"<avManifestation>{head('m')}{copy}</avManifestation>"
    return read_record(entity("avcreation", inside + manifestation))


def written(more, body=None):
    return as_xml(read_record(turtle((body or poster()) + more)))


# --- Roles


@pytest.mark.parametrize(
    ("wording", "properties"),
    [
        ("Actor", {"rdau:P60142", "dc:contributor"}),
        ("musik", {"rdau:P60426", "dc:creator"}),
        ("Director of photography", {"marcrel:cng", "dc:contributor"}),
        ("Producer / Director", {"rdau:P60441", "dc:contributor", "rdaw:P10066"}),
        ("Best boy", {"dc:contributor"}),
        ("", {"dc:contributor"}),
        ("Depicted", {"dc:subject"}),
    ],
)
def test_a_credit_of_a_film_keeps_its_role(wording, properties):
    pairs = film(relation("relPerson", "a", wording)).lifted[f"<{EX}e>"]
    assert {short_name(p) for p, o in pairs if o == f"<{EX}a>"} == properties


def test_a_persons_record_credits_the_person_on_the_film():
    films = relation("relAvCreation", "f", "actor") + relation("relAvCreation", "g", "saw")
    record = read_record(entity("person", f"<name>Rita Roth</name>{films}"))
    assert said(record, "f", "rdau:P60142") == said(record, "f", "dc:contributor") == ["e"]
    assert (said(record, "f", "rdfs:label"), said(record, "e", "edm:isRelatedTo")) == (["f"], ["g"])


@pytest.mark.parametrize("token", OTHERS)
def test_a_film_does_not_refer_to_those_who_made_it(token):
    roles = {"a": "Camera", "b": "Creator", "c": "Best boy", "d": "Related"}
    record = film("".join(relation("relPerson", *pair) for pair in roles.items()), COPY)
    found = {p for p, text in viewed(record, token) if text.removeprefix(EX) in roles}
    assert found
    assert not found & {"dcterms:references", "schema:mentions", "dc:subject", "schema:about"}


def test_roles_are_written_once_and_come_back():
    more = """:p1 rdau:P60429 :a ; dc:creator :a ; rdau:P60062 "Nord" ;
        dc:contributor "Nord", "Ida" .
        :a a edm:Agent ; skos:prefLabel "Rita" ; fpr:isCreatorOf :p1 ."""
    xml = written(more)
    assert at(xml, "relPerson/type") == ["Contributor", "Photographer"]
    assert (at(xml, "relCorporate/type"), at(xml, "note")) == (["Production company"], [])
    assert said(read_record(xml), "p1", "rdau:P60429") == ["a"]


def test_the_cast_of_a_work_is_written_in_the_order_of_the_source():
    names = ["Zoe", "Max", "Ada", "Udo"]
    cast = ", ".join(f'"{name}"' for name in names)
    body = f""":w a rdac:C10001 ; rdaw:P10223 "F" ; rdaw:P10219 "1926" ; rdaw:P10218 "DE" ;
        rdau:P60142 {cast} ; dc:contributor {cast} ."""
    xml = written("", body).decode()
    assert sorted(names, key=xml.index) == names
    assert at(xml.encode(), "relPerson/type") == ["Actor"] * 4


# --- What a manifestation is of its film


@pytest.mark.parametrize("wording", ["Outtakes", "Making of", "Screen test", "Schnittreste"])
def test_an_unknown_relation_is_related_material(wording):
    about = '<description lang="de">Handlung</description>' + relation("relPerson", "a", "Actor")
    record = film(about, f"{title('Reste')}<avCreationRel>{wording}</avCreationRel>{COPY}")
    (video,) = record.parts
    assert (back_links(video, "e"), said(video, "i", "dcterms:references")) == (set(), ["e"])
    assert (said(video, "i", "dc:title"), said(video, "i", "dc:type")) == (["Reste"], [wording])
    assert said(video, "i", "dc:description") == said(video, "i", "dc:contributor") == []
    assert render(registry()["dff-edm"], video, {}, {}).reasons == []


@pytest.mark.parametrize("wording", ["is manifestation of", "Restored version", "Kopie"])
def test_a_copy_or_version_is_the_film(wording):
    assert back_links(film("", f"<avCreationRel>{wording}</avCreationRel>{COPY}"), "e") == {
        "fpr:hasFilm"
    }


# --- Titles, years and collections

ORIGINAL, TRANSLATED = title("Zima", "Original title", "cs"), title("A Winter", "Translation", "en")


@pytest.mark.parametrize("token", OTHERS)
@pytest.mark.parametrize(
    ("of_creation", "of_copy"),
    [(TRANSLATED + ORIGINAL, ""), (ORIGINAL, TRANSLATED), (TRANSLATED, ORIGINAL)],
    ids=["both of the film", "a translated copy", "an original copy"],
)
def test_the_original_title_comes_first(token, of_creation, of_copy):
    record = creation(of_creation + FILM, of_copy + COPY)
    found = viewed(record, token)
    main = [text for p, text in found if p in ("dc:title", "dcterms:title", "schema:name")]
    assert main[0] == "Zima"
    assert "A Winter" in dict(map(reversed, found))


def numbered(text, value):
    part = f"<partDesignation><unit>Folge</unit><value>{value}</value></partDesignation>"
    return title(text, "Original title").replace("<text>", f"{part}<text>")


@pytest.mark.parametrize(
    ("text", "value", "whole"),
    [
        ("Schau", "3", "Schau, Folge 3"),
        ("Schau 3", "3", "Schau 3"),
        ("Schau 13", "3", "Schau 13, Folge 3"),
    ],
)
def test_a_part_number_stays_with_the_title(text, value, whole):
    record = creation(numbered(text, value) + FILM, title(text, "Original title") + COPY)
    assert said(record, "e", "rdaw:P10223") == said(record, "i", "dc:title") == [whole]
    assert said(record, "i", "dcterms:alternative") == []
    assert at(as_xml(record), "identifyingTitle") == [f"{whole} (1926)"]


# DFF-EDM takes no date but ISO 8601.
@pytest.mark.parametrize("token", [token for token in OTHERS if token != "dff-edm"])
@pytest.mark.parametrize("year", ["ca. 1925", "1925?"])
def test_an_uncertain_year_stays_uncertain(token, year):
    record = creation(title("F") + FILM.replace("1926", year))
    assert said(record, "e", "rdaw:P10219") == []
    dates = [text for _, text in viewed(record, token) if "1925" in text]
    assert any(mark in text for text in dates for mark in ("ca.", "~", "?"))


def test_every_year_stays_and_a_word_for_none_is_no_year():
    years = "".join(f"<productionYear>{y}</productionYear>" for y in ("1927", "n/a", "um 1930"))
    record = film(years, COPY)
    assert said(record, "e", "rdaw:P10219") == ["1926"]
    assert said(record, "e", "dc:date") == ["1927", "um 1930"]


@pytest.mark.parametrize("token", ["edm", "dpla", "fiddk", "schema", "dc"])
@pytest.mark.parametrize("element", ["relCollection", "relAvCreation"])
def test_a_collection_or_series_keeps_its_name(token, element):
    whole = f"""<{element}><identifier scheme="local">c1</identifier><title>Seeschau</title>
        <type>is part of</type></{element}>"""
    assert "Seeschau" in [text for _, text in viewed(film(whole, COPY), token)]


@pytest.mark.parametrize("token", OTHERS)
def test_what_needs_an_iri_gets_one_under_the_base(token):
    inside = """<keywords lang="en" type="Form"><term>Home movie</term></keywords>
        <countryOfReference>Austria-Hungary</countryOfReference>"""
    record = film(inside, COPY)
    assert said(record, "e", "rdaw:P10004") == [f"{BASE}efg/form/en/Home%20movie"]
    assert f"{BASE}efg/country/Austria-Hungary" in said(record, "e", "rdaw:P10218")
    values = [text for p, text in viewed(record, token) if p != "rdf:type"]
    assert [text for text in values if "reelgraph.example" in text] == []


def test_a_note_may_have_a_web_site_as_its_source():
    record = document('<note source="http://www.example.org/">Eingerissen</note>')
    assert said(record, "e", "dc:description") == ["Eingerissen"]


# --- Rights and files


@pytest.mark.parametrize("token", ["edm", "dff-edm"])
def test_no_default_replaces_a_status_in_words(token):
    (video,) = film("", f"<rightsStatus>All rights reserved</rightsStatus>{item('i')}").parts
    rendering = render(registry()[token], video, {}, {term("edm:rights"): f"<{CC0}>"})
    assert rendering.reasons
    assert CC0 not in str(rendering.statements)


@pytest.mark.parametrize(
    ("general", "own", "status"),
    [
        (CC0, IN_COPYRIGHT, ["In Copyright"]),
        (IN_COPYRIGHT, CC0, ["In Copyright"]),
        (BY, BY_NC, ["CC BY-NC 4.0"]),
        (BY_ND, BY_NC, ["CC BY-NC 4.0", "CC BY-ND 4.0"]),
        (CC0, "Ask the heirs", ["Ask the heirs"]),
    ],
)
@pytest.mark.parametrize("showing", ["edm:isShownBy", "edm:hasView"])
def test_the_status_is_the_strictest_and_a_file_keeps_its_own(general, own, status, showing):
    rights = f"<{own}>" if own.startswith("http") else f'"{own}"'
    more = f":p1-agg {showing} :a.jpg . :a.jpg a edm:WebResource ; edm:rights {rights} ."
    xml = written(more, poster().replace(IN_COPYRIGHT, general))
    assert at(xml, "rightsStatus") == status
    assert said(read_record(xml), "a.jpg", "edm:rights") == [own]


def test_meaning_and_then_the_source_decide_among_several():
    more = """:p1-agg edm:isShownBy :a.pdf, :z.jpg, :b.jpg ; edm:dataProvider "Amt" ;
        edm:hasView :y.jpg, :c.jpg . :p1 dc:identifier "http://example.org/n", "0815" ."""
    xml = written(more)
    text = xml.decode()
    files = [f"<isShownBy>{EX}{name}<" for name in ("z.jpg", "y.jpg", "c.jpg")]
    assert sorted(files, key=text.index) == files
    assert len(at(xml, "isShownBy")) == 5
    assert (set(at(xml, "provider")), at(xml, "sourceID")) == ({"Archiv"}, ["p1"])


def test_a_place_is_a_country_of_reference_only_by_its_code_or_name():
    more = """:p1 edm:realizes :w1 . :w1 rdaw:P10219 "1931" ; dcterms:spatial "France",
        <http://lexvo.org/id/iso3166/AT>, <https://sws.geonames.org/597427/> ."""
    xml = written(more, poster().replace("IMAGE", "VIDEO").replace("fpr:hasPoster :p1", ""))
    assert sorted(at(xml, "countryOfReference")) == ["AT", "FR"]


def test_a_video_that_realizes_a_film_is_its_manifestation():
    more = """:p1 edm:realizes :w1 . :w1 rdaw:P10219 "1931" ; dcterms:spatial :wien, :at .
        :at skos:prefLabel "Österreich"@de . :wien skos:prefLabel "Wien"@de ."""
    xml = written(more, poster().replace("IMAGE", "VIDEO").replace("fpr:hasPoster :p1", ""))
    assert (at(xml, "avcreation/identifier"), at(xml, "countryOfReference")) == (
        [EX + "w1"],
        ["AT"],
    )
    assert at(xml, "note") == ["Plakat"]


def test_a_role_is_nobodys_name():
    more = ':p1 dc:contributor :a, :b . :a rdfs:label "Camera" . :b rdfs:label "Camera" .'
    assert at(written(more), "relPerson/name") == [EX + "a", EX + "b"]
