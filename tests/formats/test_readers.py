import http.server
import json
import threading

import pytest

from reelgraph.errors import InputError
from reelgraph.model.records import Record
from support import edm_xml, graph, poster, rdfxml, read, read_record, statements, turtle


@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "pretty-xml", "json-ld"])
@pytest.mark.parametrize("name", ["record", "record.txt", "record.xml", "record.json"])
def test_the_syntax_is_told_from_the_content(syntax, name):
    text = turtle(poster(title="Größe"))
    data = graph(text).serialize(format=syntax)
    assert statements(read_record(data, name)) == statements(read_record(text))


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (rdfxml("<edm:Agent>\n</edm:Place>"), 3, "tag mismatch"),
        (rdfxml("\n<dc:title>A & B</dc:title>"), 3, "&amp;"),
        (rdfxml('<edm:Agent rdf:about="a">\n<dc:x rdf:nodeID="1 2"/></edm:Agent>'), 3, "<dc:x>"),
        (turtle(":a :b :c .\n:a :b ;; ."), 3, "not valid Turtle"),
        (turtle("\n:a nope:b :c ."), 3, "nope"),
        (turtle(":a :b <<( :a :b :c )>> ."), None, "triple terms"),
        ('<urn:a> <urn:b> "c" .\n<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> "cut', 3, "N-Triples"),
        ('{"@id": "urn:a",\n "urn:b": }', 2, "not valid JSON"),
        ('{"@id": "urn:a",\n "urn:b": 1, "urn:b": 2}', 2, "twice"),
        ('{"@id": "urn:a", "urn:b": "\\ud800"}', None, "surrogate"),
        ('{"@id": 5, "urn:b": 1}', None, "not valid JSON-LD"),
        ('{"name": "x"}', None, "not JSON-LD"),
        ('{"urn:a":' * 5000 + "1" + "}" * 5000, None, "nested"),
        ('<a xmlns="urn:a">' + "<a>" * 5000, 1, "depth"),
        (turtle("").encode() + b'\n:a :b "M\xfcller" .', 3, "0xFC"),
        ("", 1, "is empty"),
        (turtle(""), 1, "no statements"),
        (rdfxml(""), 1, "no statements"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", None, "is a picture"),
        ("Guten Tag", 1, "is not XML, Turtle"),
        ("<!DOCTYPE html><html><body>Sign in</body></html>", 1, "HTML page"),
        ("<records><record/></records>", 1, "its element is records"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_bad_input_names_file_line_and_cause(data, line, cause):
    (error,) = read(data, "in/bad")
    assert isinstance(error, InputError)
    assert (error.file, error.line) == ("in/bad", line)
    assert cause in str(error)


def test_a_bad_line_of_a_dump_costs_one_record():
    lines = sorted(graph(turtle(poster("p1") + poster("p2"))).serialize(format="nt").splitlines())
    lines.insert(3, '<https://example.org/p1> <urn:p> "open .')
    error, left_out, record = sorted(read("\n".join(lines) + "\n"), key=lambda o: type(o) is Record)
    assert error.line == 4
    assert "https://example.org/p1 is left out" in left_out.cause
    assert statements(record) == statements(read_record(turtle(poster("p2"))))


def test_a_bad_element_of_a_dump_costs_one_record():
    bad = edm_xml("urn:x:1", '<dc:creator rdf:nodeID="1 2"/>')
    outcomes = read(rdfxml(bad + edm_xml("urn:x:2")))
    assert [o.iri for o in outcomes if isinstance(o, Record)] == ["urn:x:2"]


def test_internal_entities_are_expanded():
    text = '<!DOCTYPE rdf:RDF [<!ENTITY ex "https://example.org/">]>' + rdfxml(edm_xml("&ex;o"))
    assert read_record(text).iri == "https://example.org/o"


def test_nothing_is_fetched_and_no_file_is_read(tmp_path):
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "other.txt").write_text("from another file")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/x"
        body = rdfxml(edm_xml(inside="<dc:subject>&e;</dc:subject>"))
        for target in (url, (tmp_path / "other.txt").as_uri()):
            (error,) = read(f'<!DOCTYPE rdf:RDF [<!ENTITY e SYSTEM "{target}">]>{body}')
            assert "External entities are never read" in error.cause
            assert read_record(f'<!DOCTYPE rdf:RDF SYSTEM "{target}">' + rdfxml(edm_xml())).graph
        for context in (url, [{"@import": url}], {"t": {"@id": "urn:t", "@context": url}}):
            (error,) = read(json.dumps({"@context": context, "@id": "urn:a", "urn:b": 1}))
            assert "fetches nothing" in error.cause
        server.shutdown()
    assert asked == []


def test_a_bad_node_of_a_jsonld_dump_costs_one_record():
    nodes = json.loads(graph(turtle(poster("p1") + poster("p2"))).serialize(format="json-ld"))
    next(n for n in nodes if n["@id"].endswith("/p1"))["urn:x:p"] = {"@value": 1, "@language": "de"}
    text = json.dumps(nodes, indent=1)
    error, *_, record = sorted(read(text), key=lambda outcome: type(outcome) is Record)
    assert text.split("\n")[error.line - 1].strip() == '"@id": "https://example.org/p1",'
    assert record.iri == "https://example.org/p2"
