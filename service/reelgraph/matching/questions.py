"""A question, from what a list has in its cells."""

import re
from collections.abc import Iterable, Mapping

from reelgraph.matching.identifiers import LOCAL, read_identifier
from reelgraph.matching.names import names_in
from reelgraph.matching.particulars import AGENT, WORK, Particulars, periods
from reelgraph.model.countries import country_code

PROPERTIES = {
    WORK: ("name", "year", "director", "country", "identifier"),
    AGENT: ("name", "born", "died", "film", "identifier"),
}
# Longer text is no title, and comparing it would only take time.
_LONGEST = 500
_YEAR = r"(?:18|19|20)\d\d"
_FILM = re.compile(
    rf"(.+?)\s*[(\[]([^()\[\]]*?)\b({_YEAR}(?:[/–-]\d\d(?:\d\d)?)?)\b([^()\[\]]*)[)\]]"
)
_LIFE = re.compile(r"(.+?)(?:\s*[(\[<]|,\s*)\*?(\d{4})?\s*[–-]\s*†?(\d{4})?[)\]>]?\.?")
_PERSON = re.compile(r"[^\W\d_][^\d:]*\s\S+")
_LISTED = re.compile(r"\s*[;|\n]\s*")


def question(kind: str, text: str, given: Mapping[str, Iterable[str]] | None = None) -> Particulars:
    """`given` has the values of the `PROPERTIES`. What the text adds in brackets fills its gaps."""
    cells = {name: [v[:_LONGEST] for v in values] for name, values in (given or {}).items()}
    text = " ".join(text.split())[:_LONGEST]
    identifiers = {read_identifier(v) for v in _split(cells.get("identifier", []), _LISTED)}
    if text and (named := read_identifier(text)).authority != LOCAL and not _is_word(text):
        return Particulars(kind, identifiers=frozenset({named, *identifiers}))
    text, added = _with_life(text) if kind == AGENT else _with_year(text)
    cells = added | {name: values for name, values in cells.items() if any(values)}
    countries = [
        country
        for cell in _split(cells.get("country", []), _LISTED)
        for country in ([cell] if country_code(cell) else _split([cell], re.compile("[/,]")))
    ]
    return Particulars(
        kind,
        tuple(dict.fromkeys(filter(None, (text, *cells.get("name", []))))),
        periods(cells.get("year", [])),
        tuple(name for cell in cells.get("director", []) for name in names_in(cell)),
        tuple(countries),
        frozenset(identifiers),
        periods(cells.get("born", [])),
        periods(cells.get("died", [])),
        tuple(_split(cells.get("film", []), _LISTED)),
    )


def _is_word(text: str) -> bool:
    """There are films called "Q1" and "Q2"."""
    return len(text) < 3


def _split(cells: list[str], divider: re.Pattern[str]) -> list[str]:
    return [value.strip() for cell in cells for value in divider.split(cell) if value.strip()]


def _with_year(text: str) -> tuple[str, dict[str, list[str]]]:
    """`Faust (1926)`, `Faust (F. W. Murnau, 1926)`, `Faust (Germany 1926)`."""
    match = _FILM.fullmatch(text)
    if not match:
        return text, {}
    added: dict[str, list[str]] = {"year": [match[3]], "director": [], "country": []}
    for piece in _split([match[2], match[4]], re.compile("[,;]")):
        name = re.sub(r"^(?:dir\.?|directed by|regie|r):? ", "", piece, flags=re.IGNORECASE)
        if all(map(country_code, piece.split("/"))):
            added["country"].append(piece)
        elif _PERSON.fullmatch(name) and name[0].isupper() and name.split()[-1][0].isupper():
            added["director"].append(name)
        elif re.search(r"\d|\b[IVX]+\b", piece):
            # It may be the number of a part.
            return text, {}
    return match[1], added


def _with_life(text: str) -> tuple[str, dict[str, list[str]]]:
    """`Lang, Fritz (1890-1976)`, `Lang, Fritz, 1890-1976`."""
    match = _LIFE.fullmatch(text)
    if not match or not (match[2] or match[3]):
        return text, {}
    return match[1], {"born": [match[2] or ""], "died": [match[3] or ""]}
