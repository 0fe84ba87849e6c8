"""What a subject's own descriptions say that it is, and which ties they give it."""

import re
from collections.abc import Sequence

from reelgraph.catalogue import ledger
from reelgraph.catalogue.filmography import rules
from reelgraph.catalogue.filmography.minted import minted
from reelgraph.catalogue.filmography.tables import Member, Tie
from reelgraph.model import terms
from reelgraph.model.countries import country_at, country_named
from reelgraph.model.decisions import NO_PROFILE, SAME_AS
from reelgraph.model.genres import genre_at, genre_named
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import AGGREGATED_CHO, FPR, LABELS, kind_of, term, terms_as

# The relations of ties. One from a film to an object has the local name of its fpr property.
SAME, REVIEWED, WORDING = "same", "reviewed", "wording"
HAS_FILM, REALIZES, REFERENCES = "hasFilm", "realizes", "references"
PART_OF, HAS_PART, AGGREGATES, PROVIDER = "isPartOf", "hasPart", "aggregates", "provider"
# A print that is no object, because it has no link: from the work to a version, and on to it.
VERSION, ITEM = "version", "item"
JOINING = frozenset((SAME, REVIEWED, WORDING))
TO_OBJECTS = {p[len(FPR) : -1]: p for p in rules.OBJECTS}
# From an agent to an object, with the key of the credit.
CREDITING = {"isCreatorOf": rules.CREATOR, "isContributorOf": rules.CONTRIBUTOR}

DATA_PROVIDER, MEDIA, _BEGIN, _MATCH = map(
    term, ("edm:dataProvider", "edm:type", "edm:begin", "skos:exactMatch")
)
_TYPE = term("dc:type")
HOLDERS = terms_as("holder")
_RELATIONS = {
    SAME_AS: SAME,
    AGGREGATED_CHO: AGGREGATES,
    DATA_PROVIDER: PROVIDER,
    term("edm:realizes"): REALIZES,
    term("dcterms:references"): REFERENCES,
    term("dcterms:isPartOf"): PART_OF,
    term("dcterms:hasPart"): HAS_PART,
    **dict.fromkeys(terms_as("copy"), VERSION),
    **dict.fromkeys(terms_as("item"), ITEM),
    **{f"{FPR}{name}>": name for name in (*TO_OBJECTS, *CREDITING)},
}
_NAMING = (*LABELS, _BEGIN)
_WANTED = "|".join(map(re.escape, (*_RELATIONS, *_NAMING, *HOLDERS, MEDIA, _MATCH, _TYPE)))
_LINE = re.compile(f"\n({_WANTED}) (.*)")
_NAMED = frozenset(("agent", "place", "concept", "collection", "timespan", "other"))


Identity = tuple[Term, Member | None, set[Tie]]


def identities(
    base_iri: str, batch: list[tuple[Term, list[tuple[str, str, str]]]]
) -> list[Identity]:
    return [(subject, *_identified(subject, rows, base_iri)) for subject, rows in batch]


def _identified(
    subject: Term, rows: Sequence[tuple[str, str, str]], base_iri: str
) -> tuple[Member | None, set[Tie]]:
    """From the kind, profile and text of each description. Its role and node are still open."""
    kinds = {kind for kind, _, _ in rows} - {"other"}
    kind = kind_of(ledger.unpack("".join(r[2] for r in rows))) if len(kinds) > 1 else ""
    kind = kind or next(iter(kinds), "other")
    ties: set[Tie] = set()
    said: dict[Term, list[Term]] = {}
    for _, profile, packed in sorted(rows, key=lambda row: row[2]) if rows[1:] else rows:
        for p, o in _LINE.findall("\n" + packed):
            if relation := _RELATIONS.get(p):
                if o[0] == "<" and o != subject:
                    ties.add((REVIEWED if profile == NO_PROFILE else relation, o))
            else:
                said.setdefault(p, []).append(o)
    if kind == "object" and any(o.startswith('"VIDEO"') for o in said.get(MEDIA, ())):
        words = (terms.text(o).casefold() for o in said.get(_TYPE, ()))
        names_film = any(relation == REFERENCES for relation, _ in ties)
        kind = "object" if names_film and any(w in rules.EXCERPT_WORDS for w in words) else "video"
    if kind in ("work", "video", "object"):
        return Member(kind, "", subject), ties
    if kind == "other" and any(p in said for p in HOLDERS):
        return Member("item", "", subject), ties
    labels = _labels(said, kind) if kind in _NAMED else []
    if kind not in _NAMED or (kind == "other" and not labels):
        return None, ties
    anchor = ""
    if kind == "place":
        links = sorted(o for relation, o in ties if relation == SAME) + said.get(_MATCH, [])
        anchor = _country(subject, labels, links)
    elif kind == "concept":
        anchor = _genre(subject, labels, base_iri)
        wordings = [terms.text(label) for label in _in_our_languages(labels)]
        ties.update((WORDING, minted(base_iri, kind, wording)) for wording in wordings)
    return Member(kind, kind, subject, anchor, "\n".join(labels)), ties


def _labels(said: dict[Term, list[Term]], kind: str) -> list[Term]:
    for predicate in _NAMING if kind == "timespan" else LABELS:
        if predicate in said and (labels := [o for o in said[predicate] if o[0] == '"']):
            return list(dict.fromkeys(labels))
    return []


def _in_our_languages(labels: list[Term]) -> list[Term]:
    """A thesaurus has thirty, and among so many one wording means two things."""
    if len(labels) < 2:
        return labels
    return [o for o in labels if terms.language(o)[:2] in ("", "en", "de")] or labels[:1]


def _country(subject: Term, labels: list[Term], links: list[Term]) -> Term:
    named = map(country_named, map(terms.text, _in_our_languages(labels)))
    found = country_at(subject) or next(filter(None, (*named, *map(country_at, links))), None)
    return found.subject if found else ""


def _genre(subject: Term, labels: list[Term], base_iri: str) -> Term:
    named = map(genre_named, map(terms.text, _in_our_languages(labels)))
    found = genre_at(subject, base_iri) or next(filter(None, named), None)
    return found.subject(base_iri) if found else ""
