"""What the mappings must not cost a record's tier."""

import json

import reelgraph

FILM = """<efgEntity xmlns="http://www.europeanfilmgateway.eu/efg"><avcreation>
  <identifier>film</identifier><title lang="de"><text>Faust</text></title>
  <productionYear>1926</productionYear>
  <relPerson><identifier>fwm</identifier><name>F. W. Murnau</name><type>Director</type></relPerson>
  <avManifestation><identifier>copy</identifier><format><colour>Black &amp; White</colour></format>
    <item><identifier>item</identifier><type>Video</type>
      <isShownBy>https://example.org/faust.mp4</isShownBy></item>
  </avManifestation></avcreation></efgEntity>"""
PERSON = """<efgEntity xmlns="http://www.europeanfilmgateway.eu/efg"><person>
  <identifier>fwm</identifier><name>Friedrich Wilhelm Murnau</name>
  <typeOfActivity>Director</typeOfActivity></person></efgEntity>"""


def test_an_efg_film_gains_by_its_directors_own_record(catalogue):
    def rating():
        (row,) = reelgraph.quality(dataset="default", data=catalogue.data).as_json()["records"]
        return row

    catalogue.load(FILM, "film.xml")
    assert (rating()["metadata_tier"], rating()["evidence"]["untagged"]) == ("A", [])
    catalogue.load(PERSON, "person.xml")
    assert rating()["metadata_tier"] == "B"
    view = catalogue.get(rating()["record"], _profile="edm").text
    assert '"F. W. Murnau"' in view
    assert "Friedrich" not in view


def test_a_dcmi_type_has_its_language(catalogue):
    item = {"id": "a1", "sourceResource": {"title": "Faust", "type": "moving image"}}
    path = catalogue.write("item.json", json.dumps({"count": 1, "docs": [item]}))
    (row,) = reelgraph.quality(path).as_json()["records"]
    assert row["evidence"]["tagged"] == ["dc:type"]
