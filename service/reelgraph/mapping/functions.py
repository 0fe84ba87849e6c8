"""Functions that the mappings need and SPARQL lacks. Each is unbound where it has no answer."""

import hashlib
from collections.abc import Callable
from typing import Any

from pyoxigraph import Literal, NamedNode

from reelgraph.formats import registry
from reelgraph.formats.dates import read_date
from reelgraph.mapping import credits, forms, values
from reelgraph.model import countries, iris, languages, media
from reelgraph.model.dates import Dating, Point
from reelgraph.model.names import in_direct_order
from reelgraph.model.openness import is_more_open
from reelgraph.model.rights import canonical_rights

FUNCTION_NAMESPACE = "https://reelgraph.example/function/"


def _on_text(function: Callable[..., str | None]) -> Callable[..., Literal | None]:
    def call(*arguments: Any) -> Literal | None:
        result = function(*(argument.value for argument in arguments))
        return None if result is None else Literal(result)

    return call


def _on_date(part: Callable[[Dating], Point | str | None]) -> Callable[[str], str | None]:
    def call(wording: str) -> str | None:
        dating = read_date(wording)
        found = part(dating) if dating else None
        return None if found is None else str(found)

    return call


def _point(dating: Dating) -> str | None:
    iso = dating.iso8601()
    return iso if iso and "/" not in iso else None


def _years(dating: Dating) -> str:
    begin, end = (point and Point(point.year) for point in (dating.begin, dating.end))
    return dating._replace(begin=begin, end=end).edtf()


def _period(begin: str, end: str) -> str:
    return begin if begin == end else f"{begin}/{end}"


def _interval(begin: str, end: str) -> str | None:
    dating = read_date(f"{begin or '..'}/{end or '..'}")
    return dating.edtf() if dating else None


def _digest(*texts: str) -> str:
    return hashlib.md5("".join(texts).encode(), usedforsecurity=False).hexdigest()[:12]


def _web_address(text: str) -> str | None:
    address = iris.escape(f"http://{text}" if text.startswith("www.") else text)
    return address if iris.is_web_address(address) else None


def _rights_address(text: str) -> str | None:
    address = _web_address(text)
    return address and canonical_rights(address)


def _origin(wording: str, date: str = "") -> str | None:
    dating = read_date(date) if date else None
    year = dating.begin.year if dating and dating.begin else None
    # "Paris/France" is more than its country.
    country = countries.origin_named(wording, year) if "/" not in wording else None
    return country.subject[1:-1] if country else None


def _country_code(wording: str) -> str | None:
    # An export gives a record's link to another authority as it is, and adds nothing to it.
    country = countries.country_at(f"<{wording}>")
    return None if country and country.subject[1:-1] != wording else countries.country_code(wording)


_ON_TEXT: dict[str, Callable[..., str | None]] = {
    "iso8601": _on_date(Dating.iso8601),
    "point": _on_date(_point),
    "edtf": _on_date(Dating.edtf),
    "interval": _interval,
    "digest": _digest,
    "period": _period,
    "begin": _on_date(lambda dating: dating.begin),
    "end": _on_date(lambda dating: dating.end),
    "year": _on_date(lambda dating: Point(dating.begin.year) if dating.begin else None),
    "years": _on_date(_years),
    "iso639-1": languages.two_letter_code,
    "iso639-3": languages.three_letter_code,
    "languageName": languages.english_name,
    "origin": _origin,
    "countryCode": _country_code,
    "countryName": countries.country_name,
    "mediaType": media.media_type,
    "medium": media.medium,
    "webAddress": _web_address,
    "rightsAddress": _rights_address,
    "inDirectOrder": in_direct_order,
    **{name: call for own in registry.values() for name, call in own.functions.items()},
}

_ON_VALUES: dict[str, Callable[..., values.Value | None]] = {
    "linkOrText": values.link_or_text,
    "asText": values.as_text,
    "plainText": values.plain_text,
    "asLink": values.as_link,
    "fragment": values.fragment,
    "cell": values.cell,
    "withLanguage": values.with_language,
    "typed": values.typed,
    "joined": values.joined,
    "languageRank": values.language_rank,
    "ranked": values.ranked,
    "unranked": values.unranked,
    "isMoreOpen": lambda one, other: Literal(is_more_open(one.value, other.value)),
    "fits": forms.fits,
    "asEdtf": forms.as_edtf,
    "between": forms.between,
    "areNameParts": forms.are_name_parts,
    "role": credits.role,
    "roleIn": credits.role_in,
}

# It needs the record, so `construct` supplies it.
POSITION = NamedNode(FUNCTION_NAMESPACE + "position")

Functions = dict[NamedNode, Callable[..., Any]]
FUNCTIONS: Functions = {
    NamedNode(FUNCTION_NAMESPACE + name): _on_text(function) for name, function in _ON_TEXT.items()
} | {NamedNode(FUNCTION_NAMESPACE + name): function for name, function in _ON_VALUES.items()}
