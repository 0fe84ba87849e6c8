import json

import pytest

import reelgraph
from support import IN_COPYRIGHT, edm_xml, rdfxml, run

RETIRED = "http://www.europeana.eu/rights/rr-f/"
RECORDS = rdfxml(
    edm_xml("urn:x:old").replace(IN_COPYRIGHT, RETIRED)
    + edm_xml("urn:x:new", inside='<dc:subject xml:lang="de">Kino</dc:subject>')
)


def written(out):
    return "".join(path.read_text() for path in (out / "records").iterdir())


def test_nothing_is_replaced_unasked_and_each_use_is_reported(catalogue):
    source, out = catalogue.write("in.xml", RECORDS), catalogue.folder / "out"
    result = run("convert", source, "--to", "edm", "--out", out)
    assert (result.returncode, "--replace-value" in result.stdout) == (1, True)
    options = ["--replace-value", RETIRED, IN_COPYRIGHT, "--replace-value", "Kina", "Cinema"]
    result = run("convert", source, "--to", "edm", "--out", out, *options)
    assert result.returncode == 0
    assert f"Replaced {RETIRED} in 1 record." in result.stdout
    assert "Replaced Kina in 0 records." in result.stdout
    (row,) = json.loads((out / "report.json").read_text())["replacements"]
    assert (row["record"], row["property"]) == ("urn:x:old", "edm:rights")
    assert (row["before"], row["after"]) == (RETIRED, IN_COPYRIGHT)
    assert IN_COPYRIGHT in (out / row["file"]).read_text()
    assert RETIRED not in written(out)


def test_export_and_oai_follow_the_settings_file_and_the_catalogue_stays(catalogue):
    catalogue.load(RECORDS)
    https = IN_COPYRIGHT.replace("http:", "https:")
    catalogue.write(
        "data/reelgraph.toml", f'[replacements]\n"{RETIRED}" = "{https}"\nKino = "Film"'
    )
    out = catalogue.folder / "out"
    assert reelgraph.export(profile="edm", out=out, data=catalogue.data).ok
    assert '<dc:subject xml:lang="de">Film<' in written(out)
    client = reelgraph.create_app(catalogue.data).test_client()
    harvested = client.get("/oai?verb=ListRecords&metadataPrefix=edm").text
    assert ("urn:x:old" in harvested, ">Film<" in harvested) == (True, True)
    assert RETIRED not in harvested
    assert RETIRED in client.get("/doc.ttl?uri=urn:x:old").text


def test_a_rights_text_becomes_a_link(catalogue):
    body = edm_xml().replace(
        f'<edm:rights rdf:resource="{IN_COPYRIGHT}"/>', "<edm:rights>Nur bei uns</edm:rights>"
    )
    source, out = catalogue.write("in.xml", rdfxml(body)), catalogue.folder / "out"
    assert not reelgraph.convert(source, to="edm", out=out).ok
    assert reelgraph.convert(
        source, to="edm", out=out, replacements={"Nur bei uns": IN_COPYRIGHT}
    ).ok


@pytest.mark.parametrize("given", ["a=b", ["a", "b"], {"a": ""}, {"a": 1}, 3])
def test_a_faulty_table_is_refused(tmp_path, given):
    with pytest.raises(reelgraph.ReelgraphError, match="replacements must be a table"):
        reelgraph.convert(tmp_path, to="edm", out=tmp_path, replacements=given)
