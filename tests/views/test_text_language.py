import pytest

import reelgraph
from quality_support import record
from support import graph, turtle

WORDS = ["Ein Plakat", "M", "Rocky 2", "Berlin, 1920er Jahre", "第1話", "Kopie: 35 mm"]
NO_WORDS = [
    *("1926", "12.03.1927", "März 1927", "ca. 1925", "19. Jahrhundert", "35 mm", "4:3"),
    *("image/jpeg", "JPEG", "https://example.org/a", "urn:nbn:de:1", "scan.tif", "SDK 1234"),
    *("BW-1234", "Inv-Nr-12", "Mappe sieben"),
]
POSTER = 'edm:type "IMAGE" ; dc:type "Plakat" ; dc:identifier "Mappe sieben" ; dc:title "Faust"'


def converted(folder, says, more="", to="edm", **settings):
    path = folder / "in.ttl"
    path.write_text(turtle(record("o", says, more=more)), "utf-8")
    report = reelgraph.convert(path, to=to, out=folder / "out", default_language="de", **settings)
    (written,) = (folder / "out/records").iterdir()
    return written.read_text("utf-8"), report.as_json()


def test_only_words_without_a_language_get_it(tmp_path):
    subjects = ", ".join(f'"{text}"' for text in WORDS + NO_WORDS)
    says = f"""{POSTER}, "Fausto"@it ; dc:subject {subjects}, $c ; dc:creator "Ada", $a ;
        dcterms:created "Sommer" ; dcterms:temporal "Frühe 1920er", "Vorkriegszeit" """
    more = """$a a edm:Agent ; skos:prefLabel "Murnau" .
        $c a skos:Concept ; skos:prefLabel "Devil", "Teufel"@de ; skos:note "Aus der Sage" ."""
    text, report = converted(tmp_path, says, more)
    languages = {str(o): o.language for o in graph(text, "xml").objects() if hasattr(o, "language")}
    german = {text for text, language in languages.items() if language == "de"}
    assert german == {*WORDS, "Plakat", "Faust", "Vorkriegszeit", "Teufel", "Aus der Sage"}
    assert languages["Fausto"] == "it"
    assert set(NO_WORDS) < languages.keys()
    assert report["defaults"] == [
        {
            "record": "https://example.org/o",
            "property": "xml:lang",
            "value": "de",
            "of": ["dc:subject", "dc:title", "dc:type", "dcterms:temporal", "skos:note"],
        }
    ]
    assert not any(row["dropped"] for row in report["loss"])


@pytest.mark.parametrize("token", ["dff-edm", "dpla", "fiddk", "efg", "dc"])
def test_it_reaches_every_profile(tmp_path, token):
    text, report = converted(tmp_path, POSTER, to=token)
    assert '"de"' in text
    assert [row["property"] for row in report["defaults"]] == ["xml:lang"]


def test_each_dataset_has_its_own_in_exports_and_oai_pmh(catalogue, tmp_path):
    for name in ("one", "two"):
        catalogue.load(turtle(record(name, POSTER)), dataset=name)
    settings = 'default_language = "German"\n[dataset_languages]\ntwo = "bg"\n'
    (catalogue.data / "reelgraph.toml").write_text(settings)
    report = reelgraph.export(profile="edm", out=tmp_path / "out", data=catalogue.data).as_json()
    assert [row["value"] for row in report["defaults"]] == ["de", "bg"]
    client = reelgraph.create_app(catalogue.data).test_client()
    for name, language in (("one", "de"), ("two", "bg")):
        listed = client.get(f"/oai?verb=ListRecords&metadataPrefix=edm&set={name}").text
        assert f'<dc:title xml:lang="{language}">Faust<' in listed
    assert (
        '"Faust"@'
        not in client.get("/resource?uri=https://example.org/one", follow_redirects=True).text
    )


def test_a_wrong_language_is_named(tmp_path):
    with pytest.raises(reelgraph.ReelgraphError, match="'germna' is no language"):
        reelgraph.create_app(tmp_path, default_language="germna")
