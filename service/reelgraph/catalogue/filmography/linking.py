"""From a value in a record, be it a link or a text, to the node that it stands for."""

from functools import lru_cache

from reelgraph.catalogue.filmography.minted import minted
from reelgraph.catalogue.filmography.tables import MemberExtract, Members
from reelgraph.model import terms
from reelgraph.model.countries import (
    Country,
    country_at,
    country_named,
    is_no_country,
    origin_named,
)
from reelgraph.model.genres import Genre, genre_at, genre_meant, genre_named
from reelgraph.model.languages import three_letter_code, two_letter_code
from reelgraph.model.terms import Term

# Claims besides a name, which is a literal, and a kind.
USED, DIRECTS = "used", "directs"


class Linker:
    """For one node. It gathers the node's claims."""

    def __init__(self, members: Members | MemberExtract, base_iri: str) -> None:
        self._members, self._base_iri = members, base_iri
        self.claims: set[tuple[Term, str]] = set()
        self.no_countries: set[Term] = set()

    def wordings(self, value: Term) -> list[str]:
        if value[0] == '"':
            return [terms.text(value)]
        member = self._members.get(value)
        return _texts(member.wording) if member and member.wording else []

    def node(self, value: Term, kind: str, dataset: str = "", claim: str = "") -> Term:
        """`kind` is what a text or a resource of no class is taken for."""
        if value[0] == '"':
            name, value = value, minted(self._base_iri, kind, terms.text(value), dataset)
            self.claims.add((value, name))
        member = self._members.get(value)
        if member is None:
            return self._in_vocabulary(value, kind) or value
        if claim:
            self.claims.add((value, claim))
        if member.kind == "other":
            self.claims.add((value, kind))
        return value if member.role == "copy" else member.node

    def described_node(self, value: Term) -> Term | None:
        member = self._members.get(value) if value[0] == "<" else None
        return member.node if member else None

    def subject(self, value: Term) -> Term:
        genre = genre_named(terms.text(value)) if value[0] == '"' else None
        return self._used(genre) if genre else self.node(value, "concept")

    def genre(self, value: Term, *, only_known: bool = False) -> Term | None:
        member = self._members.get(value) if value[0] == "<" else None
        if member and genre_at(member.node, self._base_iri):
            return member.node
        find = genre_named if only_known else genre_meant
        if genre := next(filter(None, map(find, self.wordings(value))), None):
            return self._used(genre)
        return None if only_known else self.subject(value)

    def place(self, value: Term, dataset: str) -> Term:
        country = country_named(terms.text(value)) if value[0] == '"' else None
        return self._used(country) if country else self.node(value, "place", dataset)

    def origin(self, value: Term, year: int | None, dataset: str) -> Term | None:
        member = self._members.get(value) if value[0] == "<" else None
        if country := country_at(member.node if member else value):
            return self._used(country)
        wordings = self.wordings(value)
        if country := next(filter(None, (origin_named(text, year) for text in wordings)), None):
            return self._used(country)
        if any(map(is_no_country, wordings)):
            self.no_countries.add(value if value[0] == "<" else terms.literal(wordings[0]))
            return None
        return self.node(value, "place", dataset)

    def archive(self, value: Term) -> Term:
        """One name is one archive, since deliveries give it as text or under IRIs of their own."""
        member = self._members.get(value) if value[0] == "<" else None
        if value[0] == '"':
            return self.node(value, "archive")
        if not (member and member.wording):
            return value
        labels = member.wording.split("\n")
        archive = self.node(in_english(labels), "archive")
        self.claims.update((archive, label) for label in labels)
        if not value.startswith(self._base_iri, 1):
            self.claims.add((archive, value))
        return archive

    def language(self, value: Term) -> Term | None:
        wordings = [terms.text(value), *self.wordings(value)]
        code = next(filter(None, map(language_tag, wordings)), None)
        return terms.literal(code) if code else None

    def _in_vocabulary(self, value: Term, kind: str) -> Term | None:
        found = kind != "agent" and (country_at(value) or genre_at(value, self._base_iri))
        return self._used(found) if found else None

    def _used(self, found: Country | Genre) -> Term:
        subject = found.subject if isinstance(found, Country) else found.subject(self._base_iri)
        self.claims.add((subject, USED))
        return subject


def in_english(labels: list[Term]) -> Term:
    """Else the first."""
    if len(labels) == 1:
        return labels[0]
    return next((o for o in labels if terms.language(o).partition("-")[0] == "en"), labels[0])


@lru_cache(maxsize=4096)
def _texts(wording: str) -> list[str]:
    return [terms.text(label) for label in wording.split("\n")]


def language_tag(wording: str) -> str | None:
    return two_letter_code(wording) or three_letter_code(wording)
