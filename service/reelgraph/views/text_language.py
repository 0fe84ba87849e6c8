"""The language that the operator states for a dataset's texts, and which values are texts."""

import re
import tomllib
from dataclasses import replace
from typing import NamedTuple

from reelgraph import assets
from reelgraph.errors import UsageError
from reelgraph.formats.dates import read_date
from reelgraph.model import terms
from reelgraph.model.languages import english_name, mend_tag
from reelgraph.model.media import media_type
from reelgraph.model.records import Record
from reelgraph.model.terms import Graph, Statement
from reelgraph.model.vocabulary import kind_of, term
from reelgraph.settings import Settings

_TABLE = {
    key: frozenset(map(term, names.split()))
    for key, names in tomllib.loads((assets.ONTOLOGY / "texts.toml").read_text("utf-8")).items()
}
_TEXTS = _TABLE["properties"] | _TABLE["labels"]
_ADDRESS = re.compile(r"(?:[a-z][a-z0-9+.-]*:|www\.)\S+|\S+\.[a-z][a-z0-9]{2,3}|\S+_\S+")
_DIGIT, _LETTER = re.compile(r"\d"), re.compile(r"[^\W\d_]")
# Three letters that touch no digit and are not all capitals, as those of a shelf mark are.
_WORD = re.compile(r"(?<![\w/.-])(?![A-Z]{3,4}\b)[^\W\d_]{3,}(?![\w/.-]*\d)")
# Scripts without spaces between words.
_UNSPACED = re.compile("[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")


class TextLanguages(NamedTuple):
    default: str
    by_dataset: dict[str, str]

    def of(self, record: Record) -> str:
        return self.by_dataset.get(record.dataset, self.default)


NO_LANGUAGES = TextLanguages("", {})


def text_languages_of(settings: Settings) -> TextLanguages:
    return TextLanguages(
        settings.default_language.strip() and _tag(settings.default_language, "default_language"),
        {name: _tag(given, "dataset_languages") for name, given in settings.dataset_languages},
    )


def with_language(record: Record, language: str) -> tuple[Record, list[Statement]]:
    """The record with that language on its texts that had none, and those texts as they are now."""
    if not language:
        return record, []
    untagged = set(untagged_texts(record.hub_graph(), language))
    if not untagged:
        return record, []

    def tagged(graph: Graph) -> Graph:
        return {
            s: list(
                dict.fromkeys((p, f"{o}@{language}" if (s, p, o) in untagged else o) for p, o in x)
            )
            for s, x in graph.items()
        }

    changed = replace(record, graph=tagged(record.graph), lifted=tagged(record.lifted))
    return changed, [(s, p, f"{o}@{language}") for s, p, o in sorted(untagged)]


def untagged_texts(graph: Graph, language: str = "") -> list[Statement]:
    """The values in words that have no language. Names, identifiers and dates are no such words."""
    identifiers = {
        terms.text(o) for pairs in graph.values() for p, o in pairs if p in _TABLE["identifiers"]
    }
    found = []
    for subject, pairs in graph.items():
        plain = [(p, o) for p, o in pairs if p in _TEXTS and o[-1] == '"']
        if not plain:
            continue
        kind = kind_of(pairs)
        taken = {p for p, o in pairs if language and terms.language(o) == language}
        for p, o in plain:
            text = terms.text(o)
            if (
                (kind in ("agent", "other") and p in _TABLE["labels"])
                or (p in taken and p in _TABLE["one_for_each_language"])
                or ((kind == "timespan" or p in _TABLE["temporal"]) and _DIGIT.search(text))
            ):
                continue
            if text not in identifiers and _is_in_words(text):
                found.append((subject, p, o))
    return found


def _is_in_words(text: str) -> bool:
    if not _LETTER.search(text) or _ADDRESS.fullmatch(text) or media_type(text):
        return False
    if not _DIGIT.search(text):
        return True
    return bool(_WORD.search(text) or _UNSPACED.search(text)) and read_date(text) is None


def _tag(given: str, setting: str) -> str:
    tag = mend_tag(given)
    if not tag or not english_name(tag):
        raise UsageError(f"{given!r} is no language. Give a code such as de or en-GB ({setting}).")
    return tag
