"""FID DK and DPLA say what the source says: no more, and no less than they can hold."""

import json

import pytest
import rdflib

from reelgraph.model import terms
from reelgraph.model.roles import all_roles
from reelgraph.model.vocabulary import short_name, term
from reelgraph.profiles.registry import registry
from support import IN_COPYRIGHT, poster, rdfxml, read_record, turtle
from view_support import at, render, written

EX = "https://example.org/"
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
BY = "http://creativecommons.org/licenses/by/4.0/"
BOTH = pytest.mark.parametrize("token", ["fiddk", "dpla"])
CREATOR = {"fiddk": "dc:creator", "dpla": "dcterms:creator"}


def video(more="", rights=IN_COPYRIGHT, profile="edm"):
    body = f"""
        :agg a ore:Aggregation ; edm:aggregatedCHO :p1 ; edm:isShownAt :page ;
            edm:dataProvider "Zeche Nord" ; edm:provider "Portal" ; edm:rights <{rights}> .
        :p1 a edm:ProvidedCHO ; dc:title "Zug der Zeit"@de ; dc:type "Kopie" ; edm:type "VIDEO" .
        {more}"""
    return read_record(turtle(body), profile=profile)


def item(described=None, **fields):
    whole = {
        "@id": EX + "agg",
        "dataProvider": "Seaside Library",
        "provider": "Coast Hub",
        "isShownAt": EX + "page",
        "rights": IN_COPYRIGHT,
        "sourceResource": {"@id": EX + "p1", "title": "Pier", "type": "image"} | (described or {}),
    }
    return read_record(json.dumps(whole | fields))


def reasons(record, token):
    return [reason.rule.name for reason in render(registry()[token], record, {}, {}).reasons]


def values(view):
    return {terms.text(o) for pairs in view.values() for _, o in pairs}


def with_file(own, general):
    return video(f":agg edm:hasView :f . :f a edm:WebResource ; edm:rights {own} .", general)


@BOTH
@pytest.mark.parametrize("own", ['"Ask the estate"', f"<{IN_COPYRIGHT}>, <{BY}>", f'<{BY}>, "Ask"'])
def test_a_file_never_falls_back_to_more_open_rights(token, own):
    found = reasons(with_file(own, CC0), token)
    assert found
    assert all("web-resource-rights" in name for name in found)


def test_a_licence_beside_a_files_own_words_is_only_a_note_in_fiddk():
    view = written(with_file(f'<{BY}>, "Ask"', IN_COPYRIGHT), "fiddk")
    assert at(view, "edm:rights", "f") == []
    assert sorted(at(view, "dc:rights", "f")) == ["Ask", BY]
    assert at(view, "edm:rights", "agg") == [IN_COPYRIGHT]


def test_a_licence_beside_a_files_own_words_is_refused_in_dpla():
    assert reasons(with_file(f'<{BY}>, "Ask"', IN_COPYRIGHT), "dpla") == [
        "dpla:web-resource-rights-link",
        "dpla:web-resource-rights-repeated",
    ]


@BOTH
def test_a_file_may_fall_back_to_rights_that_allow_nothing(token):
    view = written(with_file('"Ask the estate"', IN_COPYRIGHT), token)
    assert at(view, "edm:rights", "f") == []
    assert "Ask the estate" in values(view)


@pytest.mark.parametrize("token", ["fiddk", "dpla", "edm"])
@pytest.mark.parametrize("field", ["rights", "edmRights"])
def test_the_name_of_a_statement_in_dpla_json_stays_with_its_file(token, field):
    record = item(rights=CC0, hasView={"@id": EX + "f", field: "In Copyright"}, object=EX + "t")
    assert at(written(record, token), "edm:rights", "f") == [IN_COPYRIGHT]


@BOTH
def test_of_two_providers_the_first_stays(token):
    view = written(item(dataProvider=["Seaside Library", "Alder College"]), token)
    name = "dpla:providedLabel" if token == "dpla" else "skos:prefLabel"
    assert at(view, f"edm:dataProvider {name}", "agg") == ["Seaside Library"]
    assert "Alder College" not in values(view)


@BOTH
def test_of_two_pages_the_first_stays_and_of_two_previews_the_image(token):
    more = ":agg edm:isShownAt :another ; edm:object :clip.mp4, :still.jpg ."
    view = written(video(more), token)
    assert at(view, "edm:isShownAt", "agg") == [EX + "page"]
    assert at(view, "edm:object", "agg") == [EX + "still.jpg"]
    assert at(view, "edm:hasView", "agg") == [EX + "another", EX + "clip.mp4"]


@pytest.mark.parametrize(
    ("files", "shown"),
    [
        (":cover.jpg, :reel.mp4 .", "reel.mp4"),
        (':a, :b . :b a edm:WebResource ; dc:format "video/webm" .', "b"),
        (":cover.jpg, :stream .", "stream"),
        (":reel-2.mp4, :reel-1.mp4 .", "reel-2.mp4"),
    ],
)
def test_a_video_is_shown_by_a_video(files, shown):
    view = written(video(f":agg edm:isShownBy {files}"), "fiddk")
    assert at(view, "edm:isShownBy", "agg") == [EX + shown]


@pytest.mark.parametrize(("token", "row"), [("fiddk", "dc:title"), ("dpla", "dcterms:title")])
def test_the_title_of_the_film_comes_before_its_translation(token, row):
    more = """:p1 dc:title "Vlak času"@cs .
        :w a rdac:C10001 ; rdaw:P10223 "Vlak času"@cs ; fpr:hasFilm :p1 ."""
    view = written(video(more, profile="dff-edm"), token)
    assert (at(view, row), at(view, "dcterms:alternative")) == (["Vlak času"], ["Zug der Zeit"])


def test_without_a_film_the_first_title_is_the_main_one():
    assert at(written(video(':p1 dc:title "A train"@en .'), "fiddk"), "dc:title") == [
        "Zug der Zeit"
    ]


@BOTH
@pytest.mark.parametrize("cls", ["a edm:Agent ;", ""])
@pytest.mark.parametrize("naming", ["skos:prefLabel", "foaf:name", "schema:name", "rdfs:label"])
def test_an_authority_link_and_its_name_both_stay(token, cls, naming):
    view = written(video(f':p1 dc:creator :gnd . :gnd {cls} {naming} "Edda Lohse" .'), token)
    assert at(view, CREATOR[token]) == [EX + "gnd"]
    assert at(view, "skos:prefLabel", "gnd") == ["Edda Lohse"]
    assert at(view, "rdf:type", "gnd") == [terms.text(term("edm:Agent"))]


@BOTH
def test_a_role_on_a_link_is_nobodys_name(token):
    more = ':p1 dc:creator :a, :b . :a rdfs:label "Schnitt" . :b rdfs:label "Schnitt" .'
    view = written(video(more), token)
    assert at(view, CREATOR[token]) == [EX + "a", EX + "b"]
    assert "Schnitt" not in values(view)


@BOTH
def test_a_maker_is_not_referenced(token):
    more = """:p1 dcterms:references :a .
        :a a edm:Agent ; skos:prefLabel "Edda Lohse"@de ; fpr:isCreatorOf :p1 ."""
    view = written(video(more, profile="dff-edm"), token)
    assert [short_name(p) for p, o in view[f"<{EX}p1>"] if o == f"<{EX}a>"] == [CREATOR[token]]


@BOTH
def test_an_iri_that_leads_nowhere_gives_its_name(token):
    link = "<https://reelgraph.example/x>"
    more = f""":p1 dc:subject {link} ; dc:relation {link} .
        {link} a skos:Concept ; skos:prefLabel "Eisenbahn" ."""
    view = written(video(more), token)
    assert at(view, "dc:relation") == ["Eisenbahn"]
    assert not any("reelgraph.example" in text for text in (*view, *values(view)))


def test_every_role_reaches_fiddk_and_is_creator_or_contributor_in_dpla():
    record = video(
        "".join(f':p1 {p} "{r.key}" .' for r in all_roles() for p in (r.property, r.general))
    )
    fiddk, dpla = written(record, "fiddk"), written(record, "dpla")
    for role in all_roles():
        (row,) = [short_name(p) for p, o in fiddk[f"<{EX}p1>"] if o == f'"{role.key}"']
        if "rdaregistry" in role.property:
            assert row == short_name(role.property)
        general = short_name(role.general).replace("dc:", "dcterms:")
        assert role.key in at(dpla, f"{general} dpla:providedLabel")
    assert "cinematographer" in at(fiddk, "rdau:P60397")
    assert "film-editor" in at(fiddk, "dc:contributor")


def test_a_role_that_fiddk_lacks_stays_beside_one_that_it_has():
    more = ":p1 rdau:P60142 :a, :b ; marcrel:flm :a ; dc:contributor :a, :b ."
    assert at(written(video(more), "fiddk"), "dc:contributor") == [EX + "a"]


def test_in_dpla_only_the_film_itself_has_the_films_crew():
    crew = ':w1 rdau:P60142 :a ; dc:contributor :a . :a a edm:Agent ; skos:prefLabel "Edda Lohse" .'
    body = poster(more=crew)
    film = body.replace("hasPoster", "hasFilm").replace("IMAGE", "VIDEO")
    path = "dcterms:contributor skos:prefLabel"
    found = [
        at(written(read_record(turtle(b), profile="dff-edm"), "dpla"), path) for b in (body, film)
    ]
    assert found == [[], ["Edda Lohse"]]


def test_a_citation_has_the_sources_order_and_a_doubtful_year():
    more = """:w1 rdaw:P10066 :second ; dc:date "um 1925" .
        :second a edm:Agent ; foaf:name "Assistenz" ."""
    view = written(read_record(turtle(poster(more=more))), "dpla")
    assert "Der Film (um 1925, director: Regie, Assistenz)" in at(view, "dc:relation")


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("1952", "1952-01-01T00:00:00Z_1952-12-31T23:59:59Z"),
        ({"displayDate": "May 1952", "begin": "1952"}, "1952-05-01T00:00:00Z_1952-05-31T23:59:59Z"),
        ({"begin": "1952", "end": "1954"}, "1952-01-01T00:00:00Z_1954-12-31T23:59:59Z"),
    ],
)
def test_a_certain_date_of_dpla_is_a_range(date, expected):
    view = written(item({"date": date}), "fiddk")
    assert at(view, "dcterms:temporal") == [expected]
    assert terms.text(term("edm:TimeSpan")) not in values(view)


@pytest.mark.parametrize("wording", ["ca. 1952", "1950", "the wet spring"])
def test_a_date_of_dpla_with_a_doubt_or_other_ends_stays_a_time_span(wording):
    view = written(item({"date": {"displayDate": wording, "begin": "1952"}}), "fiddk")
    assert at(view, "dcterms:temporal skos:prefLabel") == [wording]
    assert at(view, "dcterms:temporal edm:begin") == ["1952"]


@pytest.mark.parametrize("date", ["192X", "?1926", "~1926"])
def test_the_edtf_of_a_time_span_stays_as_it_is_in_dpla(date):
    more = f':p1 dc:date :s . :s a edm:TimeSpan ; skos:prefLabel "{date}" ; edm:begin "{date}" .'
    view = written(video(more), "dpla")
    assert at(view, "skos:prefLabel", "s") == at(view, "edm:begin", "s") == [date]


def test_a_bare_name_of_dpla_is_text_and_a_collection_its_title():
    view = written(item({"subject": {"name": "Piers"}, "collection": "Coast views"}), "fiddk")
    assert (at(view, "dc:subject"), at(view, "dcterms:isPartOf")) == (["Piers"], ["Coast views"])


def test_a_collection_is_one_in_dpla_although_its_title_stands_beside_it():
    more = """:p1 dcterms:isPartOf :c, "Wochenschauen" .
        :c a dcmitype:Collection ; dcterms:title "Wochenschauen" ."""
    assert at(written(video(more), "dpla"), "dcterms:isPartOf") == [EX + "c"]


def test_a_rights_holder_is_a_name_in_dpla():
    more = ':p1 dcterms:rightsHolder :a . :a a edm:Agent ; skos:prefLabel "Erben Lohse" .'
    assert at(written(video(more), "dpla"), "dcterms:rightsHolder") == ["Erben Lohse"]


def test_values_have_the_forms_of_the_fiddks_newer_shapes():
    more = """:p1 dc:identifier "K 12"@de ; dcterms:spatial :town ; dcterms:references :w .
        :town a edm:Place ; wgs84_pos:lat "51.50" ; wgs84_pos:long "-0.25" .
        :w a rdac:C10001 ; rdaw:P10223 "Zug der Zeit"@de .
        :agg edm:hasView :f . :f a edm:WebResource ; dc:format "MP4"@de, "Schwarzweiß"@de ."""
    view = written(video(more), "fiddk")
    decimal = term("xsd:decimal")
    assert {o for _, o in view[f"<{EX}town>"]} > {f'"51.50"^^{decimal}', f'"-0.25"^^{decimal}'}
    assert (term("dc:identifier"), '"K 12"') in view[f"<{EX}p1>"]
    assert (term("dc:format"), '"video/mp4"') in view[f"<{EX}f>"]
    assert (at(view, "dc:format", "f"), at(view, "dc:type", "f")) == (
        ["video/mp4"],
        ["Schwarzweiß"],
    )
    assert at(view, "edm:type", "w") == ["VIDEO"]


def own(inside):
    body = f"""
        :agg a ore:Aggregation ; edm:aggregatedCHO <{EX}Record/BSP_9> ; edm:isShownAt :page ;
            edm:dataProvider :archive ; edm:provider :archive ; edm:rights <{IN_COPYRIGHT}> .
        :archive a foaf:Organization ; skos:prefLabel "Archiv"@de .
        <{EX}Record/BSP_9> a edm:ProvidedCHO ; dc:title "Probe"@de ; edm:type "IMAGE" ;
            {inside} ."""
    return read_record(turtle(body), profile="fiddk")


@pytest.mark.parametrize(("more", "expected"), [("", "BSP_9"), ('; bf:shelfMark "F 3"', "F 3")])
def test_the_record_number_serves_where_fiddk_has_no_identifier(more, expected):
    view = written(own(f'dc:type "Foto"@de {more}'), "dff-edm")
    assert at(view, "dc:identifier", "Record/BSP_9") == [expected]


def test_edm_type_stands_in_for_dc_type_in_a_record_of_fiddk():
    assert at(written(own('dc:subject "Tanz"'), "fiddk"), "dc:type", "Record/BSP_9") == ["IMAGE"]


def test_a_films_doubtful_year_is_its_date_of_creation():
    view = written(read_record(turtle(poster(more=':w1 dc:date "um 1925" .'))), "fiddk")
    assert at(view, "dcterms:created skos:prefLabel", "w1") == ["um 1925"]
    assert at(view, "dcterms:temporal", "w1") == []


def test_an_uncertain_place_is_written_once_in_a_films_document(catalogue):
    catalogue.load(
        rdfxml(f"""<edm:ProvidedCHO rdf:about="{EX}w"><dc:title>Tanz</dc:title>
        <dc:type>Filmwerk</dc:type><rdau:P60163 rdf:resource="{EX}town" rdfs:label="[Kiel?]"/>
        </edm:ProvidedCHO>""")
    )
    view = catalogue.view(EX + "w", _profile="fiddk")
    linked = {str(o) for o in view.objects(rdflib.URIRef(EX + "w"))}
    assert "[Kiel?]" in map(str, view.objects())
    assert EX + "town" not in linked
