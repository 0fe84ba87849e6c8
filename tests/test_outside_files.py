"""The script that fetches the outside files, against a server on loopback, and its table."""

import hashlib
import io
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from tools.outside_files import TABLE, OutsideFile, main, read_table


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


SERVED = {
    "/an/archive/c0ffee/a%20film.xml": b"<film/>",
    "/an/archive/c0ffee/all.zip": zipped({"in/1.xml": "<one/>", "2.xml": "<two/>"}),
}


def row(file, path, content=None, note=""):
    sha256 = hashlib.sha256(content).hexdigest() if content else ""
    return OutsideFile(file, "an/archive", "c0ffee", path, "MIT", sha256, note)


FILM = row("samples/film.xml", "a film.xml", b"<film/>")


@pytest.fixture
def script(tmp_path, monkeypatch):
    asked, into, table = [], tmp_path / "shared", tmp_path / "table.tsv"

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200 if self.path in SERVED else 404)
            self.end_headers()
            self.wfile.write(SERVED.get(self.path, b"Not found"))

        def log_message(self, *_):
            pass

    def run(*rows):
        table.write_text("".join("\t".join(r) + "\n" for r in (OutsideFile._fields, *rows)))
        url = f"http://127.0.0.1:{server.server_port}/"
        return CliRunner().invoke(
            main, ["--table", table, "--into", into, "--base-url", url], catch_exceptions=False
        )

    def files():
        found = (path for path in into.rglob("*") if path.is_file())
        return {str(path.relative_to(into)): path.read_bytes() for path in found}

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield SimpleNamespace(run=run, files=files, asked=asked, into=into)
        server.shutdown()


def test_files_and_members_of_a_zip_are_fetched_once(script):
    rows = FILM, row("z/1", "all.zip!in/1.xml", b"<one/>"), row("z/2", "all.zip!2.xml", b"<two/>")
    first, second = script.run(*rows), script.run(*rows)
    assert script.files() == {FILM.file: b"<film/>", "z/1": b"<one/>", "z/2": b"<two/>"}
    assert script.asked == list(SERVED)
    assert (first.exit_code, first.output) == (0, f"{script.into}: 3 fetched.\n")
    assert (second.exit_code, second.output) == (0, f"{script.into}: 3 there already.\n")


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("a film.xml", "gives the checksum"),
        ("gone.xml", "404"),
        ("all.zip!3.xml", "does not hold 3.xml"),
        ("a film.xml!1.xml", "not a zip file"),
    ],
)
def test_a_failure_is_named_and_costs_only_its_own_file(script, path, cause):
    result = script.run(row("bad.xml", path, b"<other/>"), FILM)
    assert result.exit_code == 1
    assert re.search(f"bad.xml failed: .*{cause}", result.output)
    assert script.files() == {FILM.file: b"<film/>"}


def test_a_changed_file_is_not_overwritten(script):
    script.run(FILM)
    (script.into / FILM.file).write_bytes(b"edited")
    result = script.run(FILM)
    assert result.exit_code == 1
    assert "another checksum" in result.output
    assert script.files() == {FILM.file: b"edited"}


def test_a_file_with_a_note_is_explained_and_not_fetched(script):
    result = script.run(row("short.xml", "a film.xml", note="Derived: its first line"))
    assert (result.exit_code, script.asked, script.files()) == (0, [], {})
    assert "short.xml cannot be fetched. Derived: its first line (an/archive" in result.output


def test_a_file_without_a_checksum_says_so(script):
    assert "fetched unchecked" in script.run(FILM._replace(sha256="")).output
    assert script.files() == {FILM.file: b"<film/>"}


def test_each_row_of_the_table_has_a_fixed_address_or_a_note():
    rows = read_table(TABLE)
    assert len({r.file for r in rows}) == len(rows) > 0
    fixed = re.compile(r"[\w.-]+/[\w.-]+ [0-9a-f]{40} \S+ .+")
    assert [r.file for r in rows if not r.note and not fixed.fullmatch(" ".join(r[1:5]))] == []


def test_the_checksums_are_those_of_the_files_that_the_tests_read(shared):
    there = [r for r in read_table(TABLE) if r.sha256 and (shared / r.file).exists()]
    assert there
    assert [r.file for r in there if not r.fits((shared / r.file).read_bytes())] == []
