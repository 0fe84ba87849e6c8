"""The forms and genres of films, from `ontology/genres.toml`, which explains itself."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from reelgraph import assets
from reelgraph.errors import InputError
from reelgraph.model.terms import Statement, Term, iri, literal, text
from reelgraph.model.vocabulary import TYPE, term

_PATH = "ontology/genres"
_LANGUAGES = ("en", "de")
_TEXTS = (*_LANGUAGES, "en_definition", "de_definition")
_LISTS = ("words", "field_words")
# The endings in which singular and plural differ in the table's six languages.
_ENDING = re.compile(r"(?<=\w{3})(?:ien|i[aeo]|en|(?<=c)h[ie]|[aeioy])?s?\b")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SUBDIVISION = re.compile(r"\s(?:--?|\u2013)\s")


class Genre(NamedTuple):
    key: str
    # English, then German.
    labels: tuple[Term, ...]
    definitions: tuple[Term, ...]
    broader: str
    is_form: bool
    # Those that name it wherever they stand, as plain text.
    wordings: tuple[str, ...]

    def subject(self, base_iri: str) -> Term:
        return iri(f"{base_iri}{_PATH}#{self.key}")


def all_genres() -> tuple[Genre, ...]:
    return tuple(_table().genres.values())


def genre_at(iri: Term, base_iri: str) -> Genre | None:
    start = f"<{base_iri}{_PATH}#"
    return _table().genres.get(iri[len(start) : -1]) if iri.startswith(start) else None


def genre_named(text: str) -> Genre | None:
    """The form or genre that a wording names, even as a subject heading."""
    return _find(_table().named, text)


def genre_meant(text: str) -> Genre | None:
    """The form or genre that the value of such a field means.

    Of a path such as `Comedy/Black comedy`, that is the narrowest known step. `Comedy/Drama` is no
    path but two terms, and so means no one term.
    """
    meant = _table().meant
    if whole := _find(meant, text):
        return whole
    path, *subdivisions = _SUBDIVISION.split(text)
    parts = [path] if _find(meant, path) else path.split("/")
    steps = [genre for part in parts + subdivisions if (genre := _find(meant, part))]
    keys = {genre.key for genre in steps}
    return next((genre for genre in steps if keys <= set(_table().lineage(genre))), None)


def scheme(base_iri: str) -> list[Statement]:
    """The whole table in SKOS, with a collection each of the forms and of the genres."""
    table, whole = _table(), iri(base_iri + _PATH)
    label = term("skos:prefLabel")
    groups = {True: iri(f"{base_iri}{_PATH}#Forms"), False: iri(f"{base_iri}{_PATH}#Genres")}
    statements = [(whole, TYPE, term("skos:ConceptScheme"))]
    statements += [(group, TYPE, term("skos:Collection")) for group in groups.values()]
    for node, name in ((whole, "scheme"), (groups[True], "form"), (groups[False], "genre")):
        statements += [(node, label, literal(table.titles[name][t], t)) for t in _LANGUAGES]
    for genre in all_genres():
        subject = genre.subject(base_iri)
        pairs = [(TYPE, term("skos:Concept")), (term("skos:inScheme"), whole)]
        pairs += [(label, name) for name in genre.labels]
        pairs += [(term("skos:definition"), definition) for definition in genre.definitions]
        others = [w for w in genre.wordings if w not in map(text, genre.labels)]
        pairs += [(term("skos:hiddenLabel"), literal(wording)) for wording in others]
        if genre.broader:
            broader = table.genres[genre.broader].subject(base_iri)
            pairs.append((term("skos:broader"), broader))
            statements.append((broader, term("skos:narrower"), subject))
        else:
            pairs.append((term("skos:topConceptOf"), whole))
            statements.append((whole, term("skos:hasTopConcept"), subject))
        statements += [(subject, p, o) for p, o in pairs]
        statements.append((groups[genre.is_form], term("skos:member"), subject))
    return statements


def _find(index: dict[str, Genre], wording: str) -> Genre | None:
    apart, joined = _stems(wording)
    return index.get(apart) or index.get(joined)


@lru_cache(maxsize=4096)
def _stems(wording: str) -> tuple[str, str]:
    """The wording without its endings: word by word, and written as one word."""
    letters = unicodedata.normalize("NFKD", wording.casefold().replace("&", " and "))
    letters = re.sub("[\u0300-\u036f'\u2019]", "", letters)
    # A slash and a question mark stay: they mean a second term and a doubt.
    words = re.findall(r"[^\W_]+|[/?]", letters)
    return _ENDING.sub("", " ".join(words)), _ENDING.sub("", "".join(words))


class GenreTable:
    """The file's terms, checked and indexed."""

    def __init__(self, path: Path) -> None:
        self._file = str(path)
        self.genres: dict[str, Genre] = {}
        self.named: dict[str, Genre] = {}
        self.meant: dict[str, Genre] = {}
        try:
            sections = tomllib.loads(path.read_text("utf-8-sig"))
        except tomllib.TOMLDecodeError as error:
            raise InputError(str(error), self._file) from error
        self.titles: dict[str, dict[str, str]] = sections.pop("titles", {})
        for kind, entries in sections.items():
            if kind not in ("form", "genre") or not isinstance(entries, dict):
                raise InputError(f"[{kind}] must be [form.{kind}] or [genre.{kind}].", self._file)
            for key, entry in entries.items():
                if fault := self._fault(key, entry):
                    raise InputError(f"[{kind}.{key}] {fault}.", self._file)
                self._add(key, entry, kind == "form")
        for genre in self.genres.values():
            self.lineage(genre)

    def lineage(self, genre: Genre) -> list[str]:
        """The term's key, and those of all its broader terms."""
        keys = [genre.key]
        while key := self.genres[keys[-1]].broader:
            if key in keys or key not in self.genres:
                fault = "leads in a circle" if key in keys else "is no term"
                raise InputError(f'"{key}", the broader term of {keys[-1]}, {fault}.', self._file)
            keys.append(key)
        return keys

    def _fault(self, key: str, entry: object) -> str:
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", key) or key in self.genres:
            return "needs a key of its own, of small letters, digits and hyphens"
        if not isinstance(entry, dict):
            return "must be a table"
        if odd := sorted(entry.keys() - {*_TEXTS, *_LISTS, "broader"}):
            return f"has the unknown key {odd[0]}"
        for name in (*_TEXTS, *(entry.keys() & {"broader"})):
            if not _is_text(entry.get(name)):
                return f"needs a text as {name}"
        for name in _LISTS:
            if not isinstance(words := entry.get(name, []), list) or not all(map(_is_text, words)):
                return f"needs a list of texts as {name}"
        return ""

    def _add(self, key: str, entry: dict[str, Any], is_form: bool) -> None:
        words, field_words = (entry.get(name, []) for name in _LISTS)
        labels = [entry[tag] for tag in _LANGUAGES]
        only_in_field = {stem for wording in field_words for stem in _spellings(wording)}
        naming = [w for w in dict.fromkeys(labels + words) if only_in_field.isdisjoint(_stems(w))]
        genre = self.genres[key] = Genre(
            key,
            tuple(literal(entry[tag], tag) for tag in _LANGUAGES),
            tuple(literal(entry[f"{tag}_definition"], tag) for tag in _LANGUAGES),
            entry.get("broader", ""),
            is_form,
            tuple(naming),
        )
        self.named |= {stem: genre for wording in naming for stem in _spellings(wording)}
        for wording in labels + words + field_words:
            for stem in _spellings(wording):
                if (other := self.meant.setdefault(stem, genre)) is not genre:
                    cause = f'"{wording}" is claimed by {other.key} and by {key}.'
                    raise InputError(cause, self._file)


def _spellings(wording: str) -> set[str]:
    return {*_stems(wording), *_stems(wording.lower().translate(_UMLAUTS))}


def _is_text(value: object) -> bool:
    return isinstance(value, str) and any(c.isalnum() for c in value)


@cache
def _table() -> GenreTable:
    return GenreTable(assets.ONTOLOGY / "genres.toml")
