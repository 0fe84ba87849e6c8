"""Rights as a person words them in a list, in German or English, by `ontology/rights.toml`."""

import re
from collections import Counter
from functools import cache, lru_cache
from typing import NamedTuple

from reelgraph.model.records import Rule
from reelgraph.model.repairs import rule_named
from reelgraph.model.rights import TABLE, canonical_rights, rights_named

# The rule that a wording breaks if it names no one statement.
UNNAMED = "sheet:rights-not-a-statement"
_LONGEST = 300
# A question mark is a doubt, and no punctuation.
_WORD = re.compile(r"\d[.,]\d|\d+|[^\W\d_]+|\?")
_TWICE = re.compile(r"(.+?) ?(?:\((.+)\)|[ ,;:]+(https?://\S+))")
_TERMS = ("by", "nc", "sa", "nd")
_MOST_WORDS = 4


class _Licence(NamedTuple):
    kind: str
    versions: set[str]
    # "" stands for "International".
    ports: set[str]
    # Nothing else is said, and nothing is said in two ways that differ.
    is_clean: bool


def rights_worded(text: str) -> str | None:
    """The URI of the one statement that the whole text names."""
    if len(text) > _LONGEST:
        return None
    if found := _statement(text):
        return found
    # "In Copyright (InC)", or a name with its address.
    match = _TWICE.fullmatch(text)
    both = {_statement(match[1]), _statement(match[2] or match[3])} if match else set()
    return both.pop() if len(both) == 1 else None


def likely_rights(text: str, language: str) -> list[str]:
    """Wordings that `rights_worded` reads, for a person to choose from."""
    licence = _licence(text[:_LONGEST])
    if not licence.kind:
        likely = next(row for row in TABLE["likely"] if re.search(row["pattern"], text.lower()))
        return list(likely[language])
    versions = TABLE["licence"]["versions"]
    ports = sorted(licence.ports - {""}) or (["de"] if language == "de" else [])
    return [
        f"CC {licence.kind} {version} {port}".strip().upper()
        for version in sorted(licence.versions, reverse=True) or ("4.0", "3.0")
        for port in ("", *ports)
        if not port or port in versions[version].split()
    ]


@lru_cache(maxsize=1024)
def offering(rule: Rule, text: str) -> Rule:
    """The rule, with a message that offers what the text may mean."""
    advice = rule_named("sheet-rights-likely")
    en = ", ".join(f'"{name}"' for name in likely_rights(text, "en"))
    de = ", ".join(f"„{name}“" for name in likely_rights(text, "de"))
    return rule._replace(en=advice.en.replace("{likely}", en), de=advice.de.replace("{likely}", de))


def _statement(text: str) -> str | None:
    if text.startswith(("http://", "https://")):
        return None if " " in text else canonical_rights(text)
    if found := rights_named(text) or _wordings().get(_key(text)):
        return found
    kind, versions, ports, is_clean = _licence(text)
    if not (kind and is_clean and len(versions) == 1 and len(ports) < 2):
        return None
    version, port = versions.pop(), "".join(ports)
    if port and port not in TABLE["licence"]["versions"][version].split():
        return None
    return f"http://creativecommons.org/licenses/{kind}/{version}/{port}".rstrip("/") + "/"


def _licence(text: str) -> _Licence:
    found: dict[str, Counter[str]] = {
        part: Counter() for part in ("short", "long", "version", "port", "filler", "other")
    }
    words = _words(text)
    while words:
        lengths = range(min(len(words), _MOST_WORDS), 0, -1)
        length = next((n for n in lengths if "".join(words[:n]) in _phrases()), 1)
        part, meaning = _phrases().get("".join(words[:length]), ("other", ""))
        found[part][meaning] += 1
        words = words[length:]
    short, long = found["short"], found["long"]
    terms = short | long
    # "by" alone is a word like any other.
    is_licence = "by" in terms and (long or found["filler"] or not found["other"])
    kind = "-".join(t for t in _TERMS if t in terms and not (t == "sa" and "nd" in terms))
    agrees = not (short and long and short != long) and set(terms.values()) == {1}
    is_clean = agrees and not found["other"] and not {"sa", "nd"} <= terms.keys()
    return _Licence(kind if is_licence else "", set(found["version"]), set(found["port"]), is_clean)


def _words(text: str) -> list[str]:
    return [word.replace(",", ".") for word in _WORD.findall(text.casefold())]


def _key(text: str) -> str:
    return "".join(_words(text))


@cache
def _wordings() -> dict[str, str]:
    rows = (*TABLE["names"].items(), *TABLE["wordings"].items())
    return {_key(wording): uri for uri, wordings in rows for wording in wordings}


@cache
def _phrases() -> dict[str, tuple[str, str]]:
    """Each with the part of a licence that it is, and what it says."""
    table = TABLE["licence"]
    found = {_key(word): ("filler", "") for word in table["fillers"]}
    found |= {_key(word): ("port", "") for word in table["unported"]}
    for version, ports in table["versions"].items():
        found |= {version: ("version", version)} | {port: ("port", port) for port in ports.split()}
    for part, rows in (("port", table["countries"]), ("long", table["terms"])):
        found |= {_key(word): (part, meaning) for meaning, words in rows.items() for word in words}
    return found | {term: ("short", term) for term in _TERMS}
