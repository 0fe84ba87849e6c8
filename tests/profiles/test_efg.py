"""EFG into the hub, and the hub into EFG."""

from collections import Counter

import pytest
from lxml import etree

from efg_support import (
    EX,
    as_xml,
    at,
    back_links,
    document,
    entity,
    film,
    item,
    relation,
    said,
    title,
    video,
)
from reelgraph.errors import UsageError
from reelgraph.formats.efg.writer import write_efg
from reelgraph.model import terms
from reelgraph.model.countries import country_code, country_name
from reelgraph.model.records import Record
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from support import BASE, FIXTURES, IN_COPYRIGHT, poster, read, read_record, statements, turtle
from view_support import render


@pytest.fixture(scope="module")
def every_row():
    records = read((FIXTURES / "every-row.efg.xml").read_bytes())
    return {record.iri.removeprefix(EX): record for record in records}


@pytest.fixture(scope="module")
def schema(shared):
    return etree.XMLSchema(etree.parse(shared / "schemas/efg/efg_3.2.07.xsd"))


def test_kinds(every_row):
    kinds = Counter(record.kind for record in every_row.values())
    assert kinds == {"work": 1, "object": 1, "agent": 3, "collection": 1, "event": 5}


def test_the_own_view_is_the_record_whatever_other_records_add(every_row):
    context = {r.subject: r.hub_graph()[r.subject] for r in every_row.values()}
    for record in every_row.values():
        others = {s: pairs for s, pairs in context.items() if s != record.subject}
        rendering = render(registry()["efg"], record, others, {})
        assert (set(rendering.statements), rendering.reasons) == (statements(record), [])


def test_a_creation_is_a_work_and_its_item_an_object(every_row):
    record = every_row["film"]
    assert said(record, "film", "rdaw:P10223") == ["Müllers Straße, Teil 2"]
    assert said(record, "film", "rdaw:P10219") == ["1925/1926"]
    assert said(record, "film", "rdaw:P10218") == ["http://lexvo.org/id/iso3166/DE"]
    (part,) = record.parts
    assert said(part, "film", "rdaw:P10066") == ["director"]
    assert said(part, "director", "skos:prefLabel") == ["Rita Roth"]
    assert said(part, "film", "fpr:hasFilm") == ["video"]
    assert "film" in said(part, "video", "dcterms:references")
    assert said(part, "video#aggregation", "edm:rights") == [IN_COPYRIGHT]
    assert said(part, "video.mp4", "dcterms:extent") == ["00:28:17"]


@pytest.mark.parametrize("token", [p.token for p in registry() if p.token != "efg"])
def test_the_objects_pass_in_every_other_profile(every_row, token):
    for record in (every_row["poster"], *every_row["film"].parts):
        assert render(registry()[token], record, {}, {}).reasons == []


def test_the_original_title_is_preferred_and_identifies():
    record = film(title("Faust, eine Sage", "Original title") + title("Tale", "Translated", "EN"))
    assert said(record, "e", "rdaw:P10223") == ["Faust, eine Sage"]
    assert at(as_xml(record), "identifyingTitle") == ["Faust, eine Sage (1926)"]
    view = render(registry()["efg"], record, {}, {}).statements
    assert statements(read_record(as_xml(record))) == set(view)


def test_only_a_director_directs():
    roles = {"a": "Director", "b": "Director of photography", "c": "Assistant director"}
    record = film("".join(relation("relPerson", *pair) for pair in roles.items()))
    assert said(record, "e", "rdaw:P10066") == ["a"]


@pytest.mark.parametrize(
    ("wording", "link"),
    [
        ("", "hasFilm"),
        ("Trailer", "hasTrailer"),
        ("Excerpt", "hasExtract"),
        ("teaser trailer", "hasTeaser"),
    ],
)
def test_what_a_video_is_of_its_film(wording, link):
    synopsis = '<description lang="de">Handlung</description>'
    record = film(synopsis, f"<avCreationRel>{wording}</avCreationRel>{item('i')}")
    assert back_links(record, "e") == {f"fpr:{link}"}
    assert said(record, "i", "dc:title") == ["Faust"]
    assert said(record, "i", "dc:description") == ["Handlung"] * (link == "hasFilm")


def test_a_trailer_that_is_a_creation_advertises_its_film():
    record = film(relation("relAvCreation", "f", "is trailer of"), item("i"))
    assert back_links(record, "f") == {"fpr:hasTrailer"}
    assert not back_links(film(relation("relAvCreation", "f", "has trailer"), item("i")), "f")


@pytest.mark.parametrize(
    ("types", "role", "links"),
    [
        (("image", "Poster"), "", {"fpr:hasPoster"}),
        (("Image", "Photo"), "", {"fpr:hasImage"}),
        (("text", "Programme"), "is poster of", {"fpr:hasText"}),
        (("text", "Review"), "is about", {"fpr:isSubjectOf"}),
        (("audio", "Song"), "is about", {"fpr:hasSound"}),
        (("costume", "Hat"), "", set()),
    ],
)
def test_what_a_document_is_of_its_film(types, role, links):
    kinds = "<type>{}</type><specificType>{}</specificType>".format(*types)
    record = document(relation("relAvCreation", "f", role), kinds + item("i"))
    assert (record.kind, record.parts) == ("object", [])
    assert back_links(record, "f") == links
    assert said(record, "e", "dcterms:references") == ["f"]


def test_each_item_with_a_link_is_an_object():
    items = item("a") + item("b", "www.example.org/b c") + item("c", "") + item("d", "im Lesesaal")
    assert [part.iri for part in film("", items).parts] == [EX + "a", EX + "b"]
    (second,) = document("", f"<type>image</type>{items}").parts
    assert said(second, "b#aggregation", "edm:isShownAt") == ["http://www.example.org/b%20c"]


def test_a_document_without_a_link_has_its_rights_and_thumbnail():
    inside = f"<rightsStatus>{IN_COPYRIGHT}</rightsStatus><thumbnail>{EX}t.jpg</thumbnail>"
    record = document(manifestation=inside)
    assert said(record, "e#aggregation", "edm:rights") == [IN_COPYRIGHT]
    assert said(record, "e#aggregation", "edm:object") == ["t.jpg"]


def test_a_document_without_manifestation_is_still_an_object():
    record = read_record(entity("nonavcreation", title("Blatt")))
    assert (record.kind, said(record, "e", "dc:title")) == ("object", ["Blatt"])


@pytest.mark.parametrize(
    ("status", "statement"),
    [
        ("in copyright – eu orphan work", "http://rightsstatements.org/vocab/InC-OW-EU/1.0/"),
        ("https://rightsstatements.org/page/InC/1.0/?language=en", IN_COPYRIGHT),
        ("No known copyright / Orphan Work", None),
    ],
)
def test_rights_are_a_statement_only_where_that_is_certain(status, statement):
    record = film("", f"<rightsStatus>{status}</rightsStatus>{item('i')}")
    assert said(record, "i#aggregation", "edm:rights") == [statement or status]
    assert said(record, "i", "dc:rights") == [status] * (not statement)


@pytest.mark.parametrize(
    ("names", "label"),
    [
        ('type="PN">Rita|type="PN">Roth', "Rita Roth"),
        ('type="PN">Rita Roth|type="PN">Рита Рот', "Rita Roth"),
        (">Rita Roth|>Rita", "Rita Roth"),
        (">Rita|>Roth|>Ruby", "Rita"),
        ('type="SV">Rita Rot|type="VN">Roth, Rita', "Rita Roth"),
        ('part="surname">Roth|part="forename">Rita|part="forename">Ruby', "Rita Roth"),
        (">Rita Roth, Jr.", "Rita Roth, Jr."),
    ],
)
def test_a_persons_label(names, label):
    record = read_record(entity("person", "".join(f"<name {n}</name>" for n in names.split("|"))))
    assert said(record, "e", "skos:prefLabel") == [label]


def test_countries():
    assert [country_code(c) for c in ("bg", "Österreich", "DDR", "CS")] == ["BG", "AT", "DD", None]
    assert country_name("BG", "de") == "Bulgarien"


def test_a_poster_is_a_non_audiovisual_creation_and_comes_back():
    source = read_record((FIXTURES / "every-row.dff-edm.ttl").read_bytes())
    xml = as_xml(source)
    assert "Müllers Straße" in at(xml, "nonavcreation/relAvCreation/title")
    back = read_record(xml)
    assert (back.subject, back.kind, back.parts) == (source.subject, "object", [])
    for subject, names in {
        "object": "dc:title dc:description dc:identifier dc:language dcterms:created dc:date "
        "edm:type dcterms:identifier dcterms:provenance",
        "work": "fpr:hasPoster rdaw:P10223",
        "sitter": "fpr:isDepictedIn skos:prefLabel",
        "artist": "fpr:isCreatorOf",
        "front.jpg": "edm:rights dc:format",
    }.items():
        for name in names.split():
            assert said(back, subject, name) == said(source, subject, name) != [], name
    for name in "dataProvider provider isShownAt isShownBy object hasView rights".split():
        expected = said(source, "aggregation", f"edm:{name}")
        assert said(back, "object#aggregation", f"edm:{name}") == expected


@pytest.mark.parametrize("link", ["fpr:hasFilm", "fpr:hasTrailer", "fpr:hasIncipit"])
def test_a_video_is_an_item_of_its_film_and_keeps_its_iri(link):
    xml = as_xml(read_record(video(link)))
    assert at(xml, "avcreation/identifier") == [EX + "w1"]
    assert at(xml, "identifyingTitle") == ["Der Film (1926)"]
    assert at(xml, "countryOfReference") == ["DE"]
    back = read_record(xml)
    assert (back.iri, back.kind, back_links(back, "w1")) == (EX + "p1", "object", {link})
    assert said(back, "w1", "rdaw:P10066") == ["director"]
    assert as_xml(back) == xml


def test_values_that_efg_has_once_do_not_cost_the_record():
    more = """:p1 dcterms:medium "Papier"@de, "Papier"@fr, "Stoff" ; dc:type :unknown ;
        dc:identifier "p2" ; dcterms:provenance "Kauf", "Nachlass" ."""
    xml = as_xml(read_record(turtle(poster(more=more))))
    assert (at(xml, "physicalFormat"), at(xml, "provenance")) == (["Papier"], ["Kauf"])
    assert at(xml, "note") == ["Nachlass", "Papier", "Stoff", EX + "unknown", "p2"]


def test_what_is_mandatory_is_not_made_up():
    def reasons(text):
        return {f.rule.name for f in render(registry()["efg"], read_record(text), {}, {}).reasons}

    no_film = turtle(poster().replace("IMAGE", "VIDEO").replace("hasPoster", "isSubjectOf"))
    assert reasons(no_film) == {"efg:country-missing", "efg:production-year-missing"}
    no_archive = turtle(poster().replace('edm:dataProvider "Archiv"@de ;', ""))
    assert reasons(no_archive) == {"efg:record-source-missing", "efg:item-provider-missing"}


@pytest.mark.parametrize(
    ("body", "path", "value"),
    [
        ('a edm:Agent ; skos:prefLabel "Rita" ; edm:begin "1888"', "person/date", "1888"),
        ('a edm:Agent, foaf:Organization ; skos:prefLabel "Nord"', "corporate/name", "Nord"),
        (
            'a edm:Event ; skos:prefLabel "Fest" ; edm:hasType "Premiere"',
            "publicationEvent/name",
            "Fest",
        ),
        ('a dcmitype:Collection ; dcterms:title "Plakate"', "collection/title/text", "Plakate"),
        (
            'a rdac:C10001 ; rdaw:P10223 "F" ; rdaw:P10219 "1926-10" ; rdaw:P10218 "Italien"',
            "productionYear",
            "1926",
        ),
    ],
)
def test_an_entity_of_the_hub(body, path, value):
    record = read_record(turtle(f":e {body} ."), profile="edm")
    xml = as_xml(record)
    assert (at(xml, path), at(xml, "provider")) == ([value], ["example.org"])
    assert (read_record(xml).subject, read_record(xml).kind) == (record.subject, record.kind)


def test_every_fixture_of_another_profile_passes_the_schema(schema):
    for path in FIXTURES.glob("every-row.*.ttl"):
        for record in read(path.read_bytes()):
            if record.kind == "object":
                schema.assertValid(etree.fromstring(as_xml(record)))


def test_the_catalogue_serves_records_parts_and_mentions(catalogue, every_row):
    videos = [as_xml(read_record(video("fpr:hasFilm", name))) for name in ("p1", "p2")]
    paths = [catalogue.write(f"{n}.xml", xml) for n, xml in enumerate(videos)]
    report = catalogue.load([FIXTURES / "every-row.efg.xml", *paths])
    assert report["conflicts"] == []

    def served(name):
        response = catalogue.get(EX + name, "application/xml", _profile="efg")
        assert response.status_code == 200
        return response.data

    assert served("film") == served("video") == as_xml(every_row["film"])
    assert served("studio") == as_xml(every_row["studio"])
    assert served("p2") == videos[1]
    assert at(served("choir"), "group/name") == ["Der Chor"]
    assert at(served("w1"), "avcreation/title/text") == ["Der Film"]


def test_removing_a_part_names_its_record(catalogue):
    catalogue.load([FIXTURES / "every-row.efg.xml"])
    with pytest.raises(UsageError, match=f"came inside the record {EX}film,"):
        catalogue.remove(EX + "video")


def test_the_samples(shared, schema):
    paths = sorted((shared / "samples/efg").glob("*/*.xml"))
    records = [record for path in paths for record in read(path.read_bytes())]
    assert all(isinstance(record, Record) for record in records)
    assert Counter(r.kind for r in records) == {"work": 72, "agent": 68, "collection": 3}
    assert sum(len(record.parts) for record in records) == 64
    for record in records:
        name = "rdaw:P10223" if record.kind == "work" else "skos:prefLabel"
        assert len(terms.values(record.lifted, record.subject, term(name))) == 1
        assert record.iri.startswith(BASE)
        schema.assertValid(etree.fromstring(write_efg(sorted(statements(record)), record.subject)))


@pytest.mark.parametrize(
    ("wording", "year", "country"),
    [
        ("BRD", 1965, "http://www.wikidata.org/entity/Q713750"),
        ("BRD", 1995, "http://lexvo.org/id/iso3166/DE"),
        ("ČSSR", 1965, "http://www.wikidata.org/entity/Q33946"),
    ],
)
def test_an_earlier_state_stays_itself(wording, year, country):
    facts = f"<countryOfReference>{wording}</countryOfReference>"
    facts += f"<productionYear>{year}</productionYear>"
    record = read_record(entity("avcreation", title("Faust") + facts))
    assert said(record, "e", "rdaw:P10218") == [country]


def test_west_germany_is_written_with_the_code_of_germany():
    work = ':w1 rdaw:P10218 <http://www.wikidata.org/entity/Q713750> ; rdaw:P10219 "1965" .'
    body = poster(more=work).replace("IMAGE", "VIDEO").replace("fpr:hasPoster", "fpr:hasFilm")
    assert at(as_xml(read_record(turtle(body))), "countryOfReference") == ["DE"]
