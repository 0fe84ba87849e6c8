"""What a value means, so that it is recognised in other words: `AT` as Austria, say."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache

from reelgraph.formats import registry
from reelgraph.formats.dates import read_date
from reelgraph.mapping.construct import MappingQuery
from reelgraph.mapping.tables import rows_of
from reelgraph.model import countries, iris, languages, terms
from reelgraph.model.media import media_type
from reelgraph.model.rights import canonical_rights
from reelgraph.model.roles import role_of, roles_named
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import PREFIXES

# A sort of value, and the value in one spelling.
Meaning = tuple[str, str]

_LONGEST = 200
_MEDIA = {name: name for name in ("video", "image", "sound", "text")}
_MEDIA |= {"movingimage": "video", "stillimage": "image", "audio": "sound"}
_DIGIT = re.compile(r"\d")
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,3}):(\d\d)(?:[.:]\d+)?")
_PERIOD = re.compile(r"PT(?:(\d{1,6})H)?(?:(\d{1,6})M)?(?:(\d{1,6})(?:\.\d+)?S)?")


def meanings(name: str, value: Term) -> frozenset[Meaning]:
    """The field's name settles whether `no` is a language."""
    return _meanings(value, _subject_of(name)) if len(value) <= _LONGEST else frozenset()


@lru_cache(maxsize=1024)
def _subject_of(name: str) -> str:
    return next((word for word in ("lang", "rights", "licen") if word in name.lower()), "")


@lru_cache(maxsize=16384)
def _meanings(value: Term, about: str) -> frozenset[Meaning]:
    text = terms.text(value)
    found = set(_readings(text, about))
    if len(text) > 3:
        found.add(("words", plain(text)))
    return frozenset((sort, meant) for sort, meant in found if meant)


@lru_cache(maxsize=4096)
def ends_of(value: Term) -> set[Meaning]:
    """A written period shows the dates at which it begins and ends."""
    text = terms.text(value)
    dating = read_date(text) if len(text) <= _LONGEST and text[:1].isdigit() else None
    return {("date", str(end)) for end in (dating.begin, dating.end) if end} if dating else set()


def _bare(address: str) -> str:
    return address.partition("://")[2].rstrip("/") or address


def _readings(text: str, about: str) -> Iterator[tuple[str, str | None]]:
    if about == "lang" or "/iso639-" in text:
        yield "language", languages.three_letter_code(text)
        return
    if len(text) > 3 or text.isupper():
        yield "country", (country := countries.country_meant(text)) and country.subject
    yield "medium", medium_of(text)
    yield "format", media_type(text)
    if "://" in text or text.startswith("www."):
        yield "address", _bare(canonical_rights(iris.escape(text)))
    elif about:
        named = (own.rights(text) for own in registry.values() if own.rights)
        yield "address", _bare(next(filter(None, named), ""))
    elif _DIGIT.search(text):
        yield "date", (dating := read_date(text)) and dating.edtf()
        if parts := _CLOCK.fullmatch(text) or _PERIOD.fullmatch(text):
            hours, minutes, seconds = (int(part or 0) for part in parts.groups())
            yield "seconds", str(hours * 3600 + minutes * 60 + seconds)
    else:
        yield from (("role", role.key) for role in roles_named(text))


def medium_of(text: str) -> str | None:
    """For a value of `edm:type`, a DCMI type, or a class of schema.org."""
    name = text.removeprefix(PREFIXES["dcmitype"]).removeprefix(PREFIXES["schema"])
    return _MEDIA.get(name.lower().replace(" ", "").removesuffix("object"))


def meanings_of_relation(name: str, value: Term) -> set[Meaning]:
    """Empty unless the field is the type of a relation."""
    found: set[Meaning] = set()
    for own in registry.values():
        if own.relation_meanings and own.relation_paths and own.relation_paths.search(name):
            wording = terms.text(value)
            found.update(("role", role.key) for role in roles_named(wording))
            found.update(("relation", meaning) for meaning in own.relation_meanings(wording))
    return found


@lru_cache(maxsize=1024)
def meanings_of_property(predicate: Term) -> frozenset[Meaning]:
    """A wording such as `Regie` may live on as the property that a link has."""
    role = role_of(predicate)
    local = re.split("[#/]", predicate[:-1])[-1]
    if role:
        return frozenset({("role", role.key)})
    if predicate.startswith(f"<{PREFIXES['schema']}"):
        return frozenset(("role", role.key) for role in roles_named(local))
    return frozenset({("relation", local)})


def plain(text: str) -> str:
    """Its words in small letters and in alphabetical order, as `Lang, Fritz` is Fritz Lang."""
    return " ".join(sorted(re.findall(r"\w+", text.casefold())))


@cache
def look_ups(queries: tuple[MappingQuery, ...]) -> dict[str, set[Meaning]]:
    """For each text in a `VALUES` table of these mappings, the other cells of its rows."""
    found: dict[str, set[Meaning]] = defaultdict(set)
    for row in (row for query in queries for row in rows_of(query.text)):
        cells = [plain(terms.text(cell)) for cell in row if len(terms.text(cell)) > 1]
        for cell in cells:
            found[cell].update(("words", other) for other in cells if other != cell)
    return dict(found)
