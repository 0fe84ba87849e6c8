"""A file that is no list is called what it is, however it arrives."""

import io

import pytest

import reelgraph
from workbook_support import compound, open_document, protected_xls, zipped

LIST = b"Titel;Jahr\nDie Mole;1931\n"
MANIFEST = {"META-INF/manifest.xml": "<manifest:encryption-data/>"}
PASSED_OVER = {
    "a.pdf": (b"%PDF-1.7\nTitel;Jahr\nA;1950\n", "a PDF document"),
    "a.png": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
    "a.jpg": (b"\xff\xd8\xff\xe0\0\x10JFIF", "a picture"),
    "a.docx": (zipped({"word/document.xml": "<w/>"}), "a Word document"),
    "a.doc": (compound("WordDocument"), "a Word document"),
    "a.pptx": (zipped({"ppt/presentation.xml": "<p/>"}), "a PowerPoint presentation"),
    "a.ppt": (compound("PowerPoint Document"), "a PowerPoint presentation"),
    "a.odt": (open_document("text", {"content.xml": "<t/>"}), "a word processor's document"),
    "a.pages": (zipped({"Index/Document.iwa": "x"}), "a word processor's document"),
}
LISTS = {
    "a.numbers": (zipped({"Index/Document.iwa": "x"}), "Export To, Excel"),
    "a.xlsx": (compound("EncryptedPackage"), "protected by a password"),
    "a.xls": (protected_xls(), "protected by a password"),
    "a.ods": (open_document("spreadsheet", MANIFEST | {"content.xml": "?"}), "by a password"),
    "a.csv": (b"%PDF-1.7\nTitel;Jahr\nA;1950\n", "a PDF document"),
    "no-extension": (compound("EncryptedPackage"), "protected by a password"),
}


@pytest.mark.parametrize("name", PASSED_OVER | LISTS)
def test_named_directly(catalogue, name):
    data, what = (PASSED_OVER | LISTS)[name]
    report = reelgraph.validate(catalogue.write(name, data)).as_json()
    (error,) = report["errors"]
    assert what in error["cause"]
    assert (error["file"].endswith(name), report["records"]) == (True, 0)


@pytest.mark.parametrize("is_zipped", [False, True])
def test_beside_a_list_only_what_may_hold_films_is_an_error(catalogue, is_zipped):
    files = {name: data for name, (data, _) in (PASSED_OVER | LISTS).items()} | {"b.csv": LIST}
    for name, data in ({"all.zip": zipped(files)} if is_zipped else files).items():
        catalogue.write(f"in/{name}", data)
    report = reelgraph.validate(catalogue.folder / "in").as_json()
    skipped = {x["file"].rpartition("/")[2]: x["reason"] for x in report["skipped"]}
    errors = {x["file"].rpartition("/")[2]: x["cause"] for x in report["errors"]}
    assert skipped == {name: what for name, (_, what) in PASSED_OVER.items()}
    assert errors.keys() == LISTS.keys()
    assert all(what in errors[name] for name, (_, what) in LISTS.items())
    assert report["records"] == 1


def test_a_list_may_begin_like_another_file(catalogue):
    path = catalogue.write("a.csv", b"BMI-Nr.;Titel\n1;Die Mole\n")
    assert reelgraph.validate(path).as_json()["records"] == 1


@pytest.mark.parametrize("name", ["a.docx", "a.xlsx"])
def test_uploaded(client, name):
    data, what = (PASSED_OVER | LISTS)[name]
    response = client.post(
        "/validate", data={"file": (io.BytesIO(data), name)}, headers={"Accept": "text/html"}
    )
    response.request.input_stream.close()
    assert what in response.text
