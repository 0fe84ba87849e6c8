"""The IRI that an authority's ID in a cell stands for."""

import re
from collections.abc import Callable

from reelgraph.model import filmportal, iris

_GND = re.compile(
    r"(?:https?://d-nb\.info/gnd/|\(DE-588\) ?|gnd[:/ ] ?)?(1\d{7,8}[\dX]|\d{1,8}-[\dX])/?", re.I
)
_WIKIDATA = re.compile(
    r"(?:https?://(?:www\.)?wikidata\.org/(?:wiki|entity)/|wd:)?(Q[1-9]\d*)", re.I
)
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_IMDB = re.compile(
    r"(?:(?:https?://)?(?:\w+\.)?imdb\.(?:com|de|fr|it|es)/(?:\w\w/)?(?:title|name)/|imdb:? ?)?"
    r"(tt|nm)0*([1-9]\d{0,8})(?:[/?#]\S*)?",
    re.IGNORECASE | re.ASCII,
)
# Without its "tt", a shorter number is more likely a rating or a rank.
_IMDB_NUMBER = re.compile(r"\d{5,8}", re.ASCII)


def _uri(text: str) -> str | None:
    is_uri = iris.is_absolute(text) and iris.is_valid(text) and text[1] != ":"
    return filmportal.canonical(text) if is_uri else None


def _filmportal(text: str) -> str | None:
    path = re.sub(r"^(https?://)?(www\.)?filmportal\.de/|[?#].*", "", text, flags=re.IGNORECASE)
    found = filmportal.canonical_path(path.replace("-", "") if _UUID.fullmatch(path) else path)
    return filmportal.NAMESPACE + found if found and "/" not in found else None


def _gnd(text: str) -> str | None:
    match = _GND.fullmatch(text)
    return f"https://d-nb.info/gnd/{match[1].upper()}" if match else None


def _wikidata(text: str) -> str | None:
    match = _WIKIDATA.fullmatch(text)
    return f"http://www.wikidata.org/entity/{match[1].upper()}" if match else None


def _imdb(text: str, prefix: str, folder: str) -> str | None:
    match = _IMDB.fullmatch(text)
    is_of_kind = match and match[1].lower() == prefix
    return (
        f"https://www.imdb.com/{folder}/{prefix}{match[2]:0>7}/" if match and is_of_kind else None
    )


def _imdb_title(text: str) -> str | None:
    return _imdb(f"tt{text}" if _IMDB_NUMBER.fullmatch(text) else text, "tt", "title")


def _person(text: str) -> str | None:
    known = _filmportal(text) or _gnd(text) or _wikidata(text)
    return known or _uri(text) or _imdb(text, "nm", "name")


# By what a field holds.
READERS: dict[str, Callable[[str], str | None]] = {
    "uri": _uri,
    "filmportal": _filmportal,
    "gnd": _gnd,
    "wikidata": _wikidata,
    "imdb": _imdb_title,
    "authorities": _person,
}
