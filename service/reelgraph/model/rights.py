"""The URIs of rights statements (https://rightsstatements.org/) and Creative Commons licences."""

import re
import tomllib
from typing import Any

from reelgraph import assets


def _words(text: str) -> str:
    # A question mark is a doubt, and no punctuation.
    return " ".join(re.findall(r"\w+|\?", text.casefold()))


TABLE: dict[str, Any] = tomllib.loads((assets.ONTOLOGY / "rights.toml").read_text("utf-8"))
_NAMED: dict[str, str] = {
    _words(name): uri for uri, names in TABLE["names"].items() for name in names
}
_LICENCE = re.compile(r"cc (by(?: nc)?(?: sa| nd)?) ([234] 0|2 5)(?: international| unported)?")
_CURRENT_LICENCE = re.compile(
    r"http://creativecommons\.org/licenses/(by(?:-nc)?(?:-sa|-nd)?)/4\.0/"
)
_RETIRED = re.compile(
    r"https?://(?:www\.)?europeana\.eu/(?:portal/)?rights/([\w-]+)(?:/|\.html)?", re.I
)

_RIGHTS_STATEMENT = re.compile(
    r"https?://(?:www\.)?rightsstatements\.org/(?:vocab|page|data)/([\w-]+)/1\.0/?(?:[?#].*)?",
    re.IGNORECASE,
)
_STATEMENTS = {
    name.lower(): name
    for name in (
        "InC InC-OW-EU InC-EDU InC-NC InC-RUU NoC-CR NoC-NC NoC-OKLR NoC-US CNE UND NKC".split()
    )
}
_CREATIVE_COMMONS = re.compile(
    r"https?://(?:www\.)?creativecommons\.org/((?:licenses|publicdomain)/[a-z-]+/\d\.\d"
    r"(?:/(?!deed|legalcode)[a-z]+)?)(?:/(?:(?:deed|legalcode)[\w.-]*/?)?)?(?:[?#].*)?",
    re.IGNORECASE,
)


def canonical_rights(address: str) -> str:
    """The one spelling of a rights statement or Creative Commons licence. Never another one."""
    if (match := _RIGHTS_STATEMENT.fullmatch(address)) and match[1].lower() in _STATEMENTS:
        return f"http://rightsstatements.org/vocab/{_STATEMENTS[match[1].lower()]}/1.0/"
    match = _CREATIVE_COMMONS.fullmatch(address)
    return f"http://creativecommons.org/{match[1].lower()}/" if match else address


def rights_named(text: str) -> str | None:
    """The URI that a name stands for, if it can stand for no other."""
    if match := _LICENCE.fullmatch(_words(text)):
        kind, version = match[1].replace(" ", "-"), match[2].replace(" ", ".")
        return f"http://creativecommons.org/licenses/{kind}/{version}/"
    return _NAMED.get(_words(text))


def name_of_rights(address: str) -> str | None:
    """A name that `rights_named` reads back. Older licences, with their ports, have none."""
    if match := _CURRENT_LICENCE.fullmatch(address):
        return f"CC {match[1].upper()} 4.0"
    return next(iter(TABLE["names"].get(address, ())), None)


def successor_of(address: str) -> str | None:
    """The statement that most likely takes the place of a retired one of Europeana."""
    match = _RETIRED.fullmatch(address)
    return TABLE["retired"].get(match[1].lower()) if match else None
