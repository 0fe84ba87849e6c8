"""The files of a delivery: which there are, and which are still wanted for it to be whole."""

import re
import unicodedata
from collections.abc import Iterator
from urllib.parse import unquote

from reelgraph.formats.interface import File, Files
from reelgraph.model.records import digest_of
from reelgraph.model.terms import Statement, Term
from reelgraph.model.vocabulary import TYPE
from reelgraph.profiles.registry import Profile
from reelgraph.profiles.syntaxes import syntax_of


class RecordFiles:
    """One file for each view."""

    def __init__(self, profile: Profile) -> None:
        self._follows_links = bool(profile.apart)
        self._ready: list[File] = []
        self._linked: set[Term] = set()
        self._known: set[Term] = set()

    def add(self, statements: list[Statement], subject: Term) -> Term:
        self._ready.append(File(subject, statements, []))
        if self._follows_links:
            self._known.add(subject)
            described = {s for s, _, _ in statements}
            self._linked.update(
                o for _, p, o in statements if o[0] == "<" and p != TYPE and o not in described
            )
        return subject

    def wanted(self) -> list[Term]:
        wanted = sorted(self._linked - self._known)
        self._known.update(wanted)
        return wanted

    def finished(self, *, is_last: bool) -> Iterator[File]:
        ready, self._ready = self._ready, []
        return iter(ready)


def files_for(profile: Profile) -> Files:
    own = syntax_of(profile).files
    return own() if own else RecordFiles(profile)


def file_stem(iri: str) -> str:
    """Readable, safe on any file system, and different for any two IRIs."""
    tail = unquote(iri.rstrip("/#").rpartition("/")[2]).replace("ß", "ss")
    plain = unicodedata.normalize("NFKD", tail).encode("ascii", "ignore").decode()
    slug = re.sub(r"[^A-Za-z0-9_]+", "-", plain).strip("-_")[-60:].lstrip("-_")
    return f"{slug or 'record'}-{digest_of(iri).hex()[:16]}"
