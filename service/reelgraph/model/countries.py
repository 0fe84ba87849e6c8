"""Countries and earlier states (ISO 3166), from `ontology/countries.tsv`, which explains itself."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

from reelgraph import assets
from reelgraph.errors import InputError
from reelgraph.model.terms import Statement, Term, iri, literal, text
from reelgraph.model.vocabulary import TYPE, term

# The usual spellings of each authority's IRIs. The group is named after the column with its keys.
_AUTHORITY = re.compile(
    r"<https?://(?:www\.|sws\.|m\.)?(?:"
    r"lexvo\.org/(?:id|page|data)/iso3166/(?P<code>\w+)"
    r"|wikidata\.org/(?:entity/|wiki/(?:Special:EntityData/)?)(?P<wikidata>Q\d+)"
    r"|geonames\.org/(?P<geonames>\d+)(?:/about\.rdf|/[\w%-]+\.html)?"
    r"|publications\.europa\.eu/resource/authority/country/(?P<alpha3>\w+)"
    r"|id\.loc\.gov/vocabulary/countries/(?P<marc>\w+)"
    r"|d-nb\.info/standards/vocab/gnd/geographic-area-code(?:\.html|/)?#X[A-Z]-(?P<gnd>\w+)"
    r")(?:/|\.html|\.rdf|\.json)?>",
    re.IGNORECASE,
)
_SHOWN, _READ = ("en", "de"), ("fr", "it", "es", "nl", "names")
# What each value of a column looks like.
_COLUMNS = {
    "code": r"[A-Z]{2}|[A-Z]{4}|none|uncertain",
    **dict.fromkeys((*_SHOWN, *_READ, "origins", "regions", "in_those_years"), ".+"),
    "alpha3": r"[A-Z]{3}",
    "wikidata": r"Q\d+",
    "geonames": r"\d+",
    "marc": r"[a-z]{2,3}",
    "gnd": r"[A-Z]{4}",
    "successors": r"[A-Z]{2}|[A-Z]{4}",
    "years": r"\d{4}-\d{4}",
}
_Row: TypeAlias = dict[str, list[str]]


class Country(NamedTuple):
    subject: Term
    # Empty for West Germany, which has none.
    code: str
    # English, then German.
    labels: tuple[Term, ...]
    links: tuple[Term, ...]
    successors: tuple[Term, ...]
    predecessors: tuple[Term, ...]


def all_countries() -> tuple[Country, ...]:
    return tuple(_table().countries.values())


def country_at(iri: Term) -> Country | None:
    """The country that an IRI of Lexvo, the GND, GeoNames, Wikidata, the EU or MARC stands for."""
    match = _AUTHORITY.fullmatch(iri)
    if not match or not match.lastgroup:
        return None
    return _table().keys.get(f"{match.lastgroup} {match[match.lastgroup].upper()}")


def country_named(text: str) -> Country | None:
    """The country that a name certainly is, wherever a place is meant."""
    return _table().names.get(_plain(text))


def origin_named(text: str, year: int | None) -> Country | None:
    """The country that a wording means as the country of production of a film of that year."""
    table, wording = _table(), _plain(text)
    country = table.origins.get(wording)
    if country is None:
        return _country_around(text, year) if "/" in text and not is_no_country(text) else None
    if wording in table.years and year not in table.years[wording]:
        return table.countries[country.successors[0]]
    return country


def depends_on_year(text: str) -> bool:
    return _plain(text) in _table().years


def is_no_country(text: str) -> bool:
    """Whether the wording only says that no country is known, or no single one."""
    return _plain(text) in _table().no_country


def country_statements() -> list[Statement]:
    statements = []
    for country in all_countries():
        pairs = [(TYPE, term("schema:Country"))]
        pairs += [(term("schema:name"), literal(text(country.labels[0])))]
        pairs += [(term("schema:alternateName"), label) for label in country.labels[1:]]
        pairs += [(term("schema:sameAs"), link) for link in country.links]
        statements += [(country.subject, p, o) for p, o in pairs]
    return statements


def country_meant(wording: str) -> Country | None:
    """By its IRI, a code or a name. Not by a longer wording that only an origin would mean."""
    table, key = _table(), _plain(wording)
    if country := table.names.get(key) or country_at(iri(wording)):
        return country
    country = origin_named(wording, None) if "/" not in wording else None
    own = (country.code, *map(text, country.labels)) if country else ()
    is_code = len(key.replace(" ", "")) <= 3
    return country if is_code or key in table.years or key in map(_plain, own) else None


def country_code(wording: str) -> str | None:
    """For a state that has none, its successor's has to stand."""
    country = country_meant(wording)
    return country and (country.code or _table().countries[country.successors[0]].code)


def country_name(wording: str, language: str) -> str | None:
    country = country_meant(wording)
    return text(country.labels[_SHOWN.index(language)]) if country and language in _SHOWN else None


def _country_around(path: str, year: int | None) -> Country | None:
    """The country at the end of `Melbourne/VIC/Australia`, unless another stands before it."""
    table = _table()
    inner, _, last = path.rpartition("/")
    country = origin_named(last, year)
    if country is None:
        return None
    # `SA/Australia` is a region, but `CA/US` two countries.
    regions = table.regions[country.subject] if country_named(last) else set()
    for place in {*inner.split("/"), *re.split(r"[/,;|&+()\d-]| and | und | et ", inner)}:
        wording = _plain(place)
        if wording in table.uncertain or (wording and wording in table.no_country):
            return None
        if wording not in regions and origin_named(place, year) not in (None, country):
            return None
    return country


@lru_cache(maxsize=4096)
def _plain(wording: str) -> str:
    """A slash and a question mark stay: they mean a second place and a doubt."""
    letters = unicodedata.normalize("NFKD", wording.casefold().replace("&", " and "))
    words = re.findall(r"[^\W_]+|[/?]", "".join(c for c in letters if not unicodedata.combining(c)))
    return " ".join("saint" if word == "st" else word for word in words)


class CountryTable:
    """The file's rows, checked and indexed."""

    def __init__(self, path: Path) -> None:
        self._file = str(path)
        self.countries: dict[Term, Country] = {}
        self.keys: dict[str, Country] = {}
        self.names: dict[str, Country] = {}
        self.origins: dict[str, Country] = {}
        self.years: dict[str, range] = {}
        self.regions: dict[Term, set[str]] = {}
        self.no_country, self.uncertain = {""}, set[str]()
        rows = {}
        for line, row in self._rows(path):
            if row["code"] in (["none"], ["uncertain"]):
                wordings = self.no_country if row["code"] == ["none"] else self.uncertain
                wordings.update(map(_plain, row["names"]))
            else:
                rows[line] = row
        subjects = {line: self._subject(row, line) for line, row in rows.items()}
        by_code = {code: subjects[line] for line, row in rows.items() for code in row["code"]}
        for line, row in rows.items():
            if unknown := [code for code in row["successors"] if code not in by_code]:
                raise InputError(f"No row has the successor's code {unknown[0]}.", self._file, line)
            earlier = (n for n, other in rows.items() if set(row["code"]) & {*other["successors"]})
            country = Country(
                subjects[line],
                "".join(row["code"]),
                tuple(literal(row[tag][0], tag) for tag in _SHOWN),
                tuple(link for link in _links(row) if link != subjects[line]),
                tuple(by_code[code] for code in row["successors"]),
                tuple(subjects[n] for n in earlier),
            )
            self._index(country, row, line)

    def _rows(self, path: Path) -> Iterator[tuple[int, _Row]]:
        header: list[str] = []
        for line, content in enumerate(path.read_text("utf-8-sig").splitlines(), 1):
            if content.startswith("#") or not content.strip():
                continue
            cells = content.rstrip().split("\t")
            if not header:
                header = cells
                if odd := sorted(_COLUMNS.keys() ^ set(header)):
                    cause = f"The header lacks, or should not have: {', '.join(odd)}."
                    raise InputError(cause, self._file, line)
                continue
            if len(cells) > len(header):
                raise InputError("The row has more cells than the header.", self._file, line)
            row: _Row = {column: [] for column in header}
            for column, cell in zip(header, cells, strict=False):
                row[column] = [value.strip() for value in cell.split("|") if value.strip()]
                if odd := [v for v in row[column] if not re.fullmatch(_COLUMNS[column], v)]:
                    raise InputError(f'"{odd[0]}" is no value of {column}.', self._file, line)
            yield line, row

    def _subject(self, row: _Row, line: int) -> Term:
        if len(row["en"]) != 1 or len(row["de"]) != 1 or len(row["code"]) > 1:
            cause = "A country needs one name each in en and de, and at most one code."
            raise InputError(cause, self._file, line)
        if row["in_those_years"] and not len(row["years"]) == len(row["successors"]) == 1:
            raise InputError("in_those_years needs years and one successor.", self._file, line)
        # Codes that begin with X are not ISO's own.
        if len(code := "".join(row["code"])) == 2 and code[0] != "X":
            return iri(f"http://lexvo.org/id/iso3166/{code}")
        if not row["wikidata"]:
            cause = f"{row['en'][0]} needs a code of two letters, or a Wikidata number."
            raise InputError(cause, self._file, line)
        return _links(row)[0]

    def _index(self, country: Country, row: _Row, line: int) -> None:
        def claim(index: dict[str, Country], key: str, wording: str) -> None:
            other = index.setdefault(key, country)
            if other is not country:
                cause = f'"{wording}" is claimed by {text(other.labels[0])} and by {row["en"][0]}.'
                raise InputError(cause, self._file, line)

        if not country.code and not country.successors:
            raise InputError(f"{row['en'][0]} needs a code or a successor.", self._file, line)
        self.countries[country.subject] = country
        self.regions[country.subject] = set(map(_plain, row["regions"]))
        for column in ("code", "alpha3", "wikidata", "geonames", "marc", "gnd"):
            for key in row[column] + (row["code"] if column == "gnd" else []):
                claim(self.keys, f"{column} {key.upper()}", key)
        names = [name for column in (*_SHOWN, *_READ) for name in row[column]]
        others = row["code"] + row["alpha3"] + row["origins"] + row["in_those_years"]
        for wording in names + others:
            if _plain(wording) in self.no_country or _plain(wording) in self.uncertain:
                cause = f'"{wording}" is claimed by {row["en"][0]} and by "none" or "uncertain".'
                raise InputError(cause, self._file, line)
            claim(self.origins, _plain(wording), wording)
        self.names |= dict.fromkeys({*map(_plain, names)} - {*map(_plain, others)}, country)
        for wording in row["in_those_years"]:
            first, last = map(int, row["years"][0].split("-"))
            self.years[_plain(wording)] = range(first, last + 1)


def _links(row: _Row) -> list[Term]:
    forms = {
        "wikidata": "http://www.wikidata.org/entity/{}",
        "geonames": "https://sws.geonames.org/{}/",
        "alpha3": "http://publications.europa.eu/resource/authority/country/{}",
    }
    return [iri(form.format(row[column][0])) for column, form in forms.items() if row[column]]


@cache
def _table() -> CountryTable:
    return CountryTable(assets.ONTOLOGY / "countries.tsv")
