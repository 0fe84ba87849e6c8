"""Search results as a spreadsheet, and that file loaded again."""

import csv
import io

import reelgraph
from reelgraph.web.routes import search
from support import BASE

FILMS = """SELECT ?film (STR(?title) AS ?text) ?year ?director {
  ?film a rdac:C10001 ; rdaw:P10223 ?title OPTIONAL { ?film rdaw:P10219 ?year }
  OPTIONAL { ?film rdaw:P10066 ?director } }"""
OBJECTS = "SELECT * { ?film a rdac:C10001 ; fpr:hasPoster ?poster }"


def rows(response):
    return list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"), newline="")))


def loaded(response, folder):
    (folder / "found.csv").write_bytes(response.data)
    assert reelgraph.load(folder / "found.csv", data=folder / "again", base_iri=BASE).ok
    return folder / "again"


def test_the_results_load_as_the_same_films_and_objects(client, demo_data, tmp_path):
    assert "format=csv" in client.get("/search?q=faust", headers={"Accept": "text/html"}).text
    response = client.get("/search?format=csv")
    assert response.mimetype == "text/csv"
    assert len(rows(response)) == client.get("/search?_mediatype=application/json").json["total"]
    again = loaded(response, tmp_path)
    (films, posters), (before, posters_before) = (
        [set(reelgraph.query(query, data=data)) for query in (FILMS, OBJECTS)]
        for data in (again, demo_data)
    )
    assert (before - films, posters) == (set(), posters_before)
    # A video that is a film comes back as a work with its copy.
    videos = {"Berlin in vier Filmen", "Rainer Werner Fassbinder: Videoessay"}
    assert {str(row.text) for row in films - before} == videos


def test_a_formula_is_guarded_and_read_back(tmp_path):
    (tmp_path / "a.csv").write_text('Titel,Regie\n"=1+1;@x",-Max Marx\n')
    reelgraph.load(tmp_path / "a.csv", data=tmp_path / "data")
    response = reelgraph.create_app(tmp_path / "data").test_client().get("/search?format=csv")
    assert (rows(response)[0]["Title"], rows(response)[0]["Director"]) == (
        "'=1+1;'@x",
        "'-Max Marx",
    )
    again = loaded(response, tmp_path)
    assert [str(row.text) for row in reelgraph.query(FILMS, data=again)] == ["=1+1;@x"]


def test_a_long_list_comes_in_parts_that_say_so(client, monkeypatch):
    whole = rows(client.get("/search?format=csv&kind=work"))
    monkeypatch.setattr(search, "SPREADSHEET_ROWS", 10)
    response = client.get("/search?format=csv&kind=work&page=2")
    assert rows(response) == whole[10:20]
    assert f"results-11-20-of-{len(whole)}.csv" in response.headers["Content-Disposition"]
