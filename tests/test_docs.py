"""The manual names every setting, command, route and public function, and its links hold.

Names are compared whole, so `--data-provider` does not stand in for `--data`.
"""

import json
import re
from dataclasses import fields

import pytest

import reelgraph
from reelgraph.cli import main
from reelgraph.settings import Settings
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
OPTIONS = {
    name: {o for param in command.params for o in param.opts if o.startswith("--")}
    for name, command in main.commands.items()
}


def prose(text):
    return re.sub(r"(?ms)^```.*?^```", "", text)


def options_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][\w-]*", text))


def calls_in(text):
    """Each `reelgraph COMMAND` that begins a line or inline code, with the options after it."""
    calls = re.findall(r"(?m)(?:^|^\$ |`|/bin/)reelgraph ([a-z][\w-]*)([^`#\n]*)", text)
    return [(name, options_in(rest)) for name, rest in calls]


def unknown_calls(text):
    return [
        (name, options)
        for name, options in calls_in(text)
        if name not in OPTIONS or options - OPTIONS[name] - {"--help"}
    ]


def route(rule):
    """Without a final slash, and without the names of its variable parts or how they are cut."""
    return re.sub(r"<.*?>(\.<.*?>)*", "<>", rule).rstrip("/") or "/"


def routes_in(text):
    return {route(path) for path in re.findall(r"`(/[^`?\s]*)[^`]*`", prose(text))}


def anchors_in(text):
    """As GitHub makes them of the headings."""
    anchors = set()
    for heading in re.findall(r"(?m)^#+ (.*)", prose(text)):
        anchor = first = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while anchor in anchors:
            repeats += 1
            anchor = f"{first}-{repeats}"
        anchors.add(anchor)
    return anchors


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page.read_text("utf-8"))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_in(target.read_text("utf-8"))):
            broken.append(link)
    return broken


def test_every_setting_is_listed_with_its_default():
    page = (ROOT / "docs/settings.md").read_text("utf-8")
    rows = dict(re.findall(r"^\| `(\w+)` \| *`?(.*?)`? *\|", page, re.MULTILINE))
    assert rows == {
        f.name: "" if f.default in ("", ()) else json.dumps(f.default)
        for f in fields(Settings)
        if f.name != "data"
    }


def test_every_command_is_mentioned():
    assert set(OPTIONS) - {name for name, _ in calls_in(MANUAL)} == set()


def test_every_option_is_mentioned():
    assert set().union(*OPTIONS.values()) - options_in(MANUAL) == set()


def test_the_commands_shown_exist_and_take_the_options_shown():
    assert unknown_calls(MANUAL) == []


def test_every_route_is_mentioned(client):
    rules = client.application.url_map.iter_rules()
    routes = {route(rule.rule) for rule in rules if not rule.rule.startswith("/static/")}
    assert routes - routes_in(MANUAL) == set()


def test_every_public_name_exists_and_is_mentioned():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+)", page, re.MULTILINE)) == set(reelgraph.__all__)
    assert all(callable(getattr(reelgraph, name)) for name in reelgraph.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_their_anchors_hold(page):
    assert broken_links(page) == []


def test_a_longer_name_does_not_stand_in_for_a_shorter_one():
    assert options_in("`--data-provider`, `--replace-value`, 1922--to") == {
        "--data-provider",
        "--replace-value",
    }
    assert calls_in("`reelgraph loads --all`, sudo -u reelgraph export") == [("loads", {"--all"})]
    assert routes_in("`/search/suggest?q=` and `/doc/<path>.html`") == {
        "/search/suggest",
        "/doc/<>.html",
    }


def test_a_command_or_option_that_does_not_exist_is_noticed():
    text = "reelgraph load --data x\nreelgraph load --data-provider x\nreelgraph loads"
    assert unknown_calls(text) == [("load", {"--data-provider"}), ("loads", set())]


def test_a_missing_page_or_anchor_is_noticed(tmp_path):
    (tmp_path / "b.md").write_text("# The `/health` route\n## Twice\n## Twice\n```sh\n# Code\n```")
    good = ["#here", "b.md", "b.md#the-health-route", "b.md#twice-1", "https://example.org/#x"]
    bad = ["#twice", "c.md", "b.md#the-health", "b.md#twice-2", "b.md#code"]
    (tmp_path / "a.md").write_text("# Here\n" + " ".join(f"[x]({link})" for link in good + bad))
    assert broken_links(tmp_path / "a.md") == bad
