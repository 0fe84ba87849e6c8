"""The catalogues are complete and sound, and a further language is one more file."""

import json
import os
import shutil
import subprocess
import sys

import pytest
import requests
from babel.messages import Message
from babel.messages.pofile import read_po

from reelgraph import assets
from reelgraph.errors import ReelgraphError
from reelgraph.translation import Language, catalogue_files, forms, placeholders_match
from servers import running
from support import ROOT, turtle
from tools import messages


def entries(path):
    with path.open("rb") as file:
        return [message for message in read_po(file) if message.id]


def test_german_is_up_to_date():
    path = catalogue_files()["de"]
    assert path.read_text() == messages.as_text(messages.updated(path)), "run `make messages`"


def test_german_translates_every_message():
    found = entries(catalogue_files()["de"])
    assert [m.id for m in found if m.fuzzy or not all(forms(m.string))] == []


@pytest.mark.parametrize("tag", catalogue_files())
def test_translations_have_the_english_placeholders(tag):
    translated = [m for m in entries(catalogue_files()[tag]) if all(forms(m.string))]
    assert [m.id for m in translated if not placeholders_match(m)] == []


@pytest.mark.parametrize("german", ["Seite", "Seite %(seite)s", "Seite %(page)", "%(page)s %"])
def test_a_wrong_placeholder_is_noticed(german):
    assert not placeholders_match(Message("Page %(page)s", german))


def test_a_merge_conflict_is_resolved_with_both_sides(tmp_path):
    sides = ['msgid "Browse"\nmsgstr "Parcourir"\n', 'msgid "Cast"\nmsgstr "Distribution"\n']
    path = tmp_path / "fr.po"
    path.write_text("{0} ours\n{3}{1}\n{4}{2} theirs\n".format("<" * 7, "=" * 7, ">" * 7, *sides))
    merged = messages.updated(path)
    assert [merged[id].string for id in ("Browse", "Cast")] == ["Parcourir", "Distribution"]


def test_a_faulty_file_is_named(tmp_path, monkeypatch):
    (tmp_path / "fr.po").write_text('msgid "Browse"\nmsgstring "Parcourir"\n')
    monkeypatch.setitem(catalogue_files(), "fr", tmp_path / "fr.po")
    with pytest.raises(ReelgraphError, match=r"fr\.po is no valid PO file"):
        Language("fr").text({"en": "Browse"})


POLISH = {
    "Browse": 'Przeglądaj <i>"wszystko"</i>',
    "Director": "Reżyseria",
    "%(num)s result": ("%(num)s wynik", "%(num)s wyniki", "%(num)s wyników"),
    "%(num)s triple": ("%(num)s trójka", "%(num)s trójki", "%(num)s trójek"),
    "Error %(status)s": "Błąd %(kod)s",
    "Which films are there, and from when?": "Jakie są filmy?",
}


@pytest.fixture(scope="module")
def with_polish(tmp_path_factory):
    """The environment for the package as a wheel lays it out, with one file added."""
    root = tmp_path_factory.mktemp("installed")
    data = shutil.copytree(ROOT / "service/reelgraph", root / "reelgraph") / "data"
    for folder in (assets.DEMO, assets.ONTOLOGY, assets.QUERIES, assets.SHAPES, assets.LOCALE):
        shutil.copytree(folder, data / folder.name)
    for folder in (assets.QUALITY, assets.STATIC, assets.TEMPLATES):
        (data / folder.name).symlink_to(folder)
    catalogue = messages.updated(data / "locale/pl.po")
    for message in filter(lambda message: message.id, catalogue):
        english = forms(message.id)[0]
        if english in POLISH:
            message.string = POLISH[english]
        elif english.endswith(".") and not message.pluralizable:
            message.string = f"PL {english}"
    (data / "locale/pl.po").write_text(messages.as_text(catalogue), "utf-8-sig")
    return {"PYTHONPATH": str(root)}


def test_one_more_file_translates_the_site(with_polish, demo_data):
    with running("--data", demo_data, "--workers", 1, env=with_polish) as server:

        def page(path, wish="pl-PL, en;q=0.5"):
            headers = {"Accept": "text/html", "Accept-Language": wish}
            return requests.get(server.url + path, headers=headers, timeout=30).text

        assert 'hreflang="pl" rel="nofollow">Polski<' in page("", "de")
        film = page("CFF7C3B9E2FA42808CA1AA64B803765F")
        assert '<html lang="pl"' in film and "Reżyseria" in film and ">Deutsch<" in film
        assert "Przeglądaj &lt;i&gt;&#34;wszystko" in film
        assert "Download Turtle" in film
        assert "43 wyniki" in page("search?kind=work")
        assert "Jakie są filmy?" in page("sparql")
        assert "Error 400" in page("resource")
        assert "PL Add a title." in page("profiles/efg")


def test_one_more_file_translates_the_commands(with_polish, demo_data, tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "reelgraph", *map(str, arguments)]
        environment = os.environ | with_polish
        return subprocess.run(command, env=environment, capture_output=True, text=True).stdout

    triples = json.loads(run("status", "--data", demo_data, "--json"))["triples"]
    grouped = f"{triples:,}".replace(",", "\N{NO-BREAK SPACE}")
    assert f"{grouped} trój" in run("status", "--data", demo_data, "--lang", "pl")

    file = tmp_path / "a.ttl"
    file.write_text(turtle(':a a edm:ProvidedCHO ; dc:title " padded " .'))
    rules = json.loads(run("validate", file, "--profile", "edm", "--json", "--lang", "pl"))["rules"]
    assert {rule["repaired"] for rule in rules} == {True, False}
    assert all(rule["message"].startswith("PL ") for rule in rules)


def test_a_visitors_words_stay_text_inside_a_message(client):
    page = client.get("/search?q=<b>%(num)s", headers={"Accept-Language": "de"}).text
    assert "&lt;b&gt;%(num)s" in page and "0 Treffer" in page
