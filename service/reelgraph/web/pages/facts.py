"""A resource's statements, arranged for its page: each value once, and in words."""

from collections.abc import Callable, Iterable, Sequence

from reelgraph.catalogue.index.cards import Properties
from reelgraph.catalogue.index.words import folded, plain
from reelgraph.formats.dates import read_date
from reelgraph.model import terms
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import LABELS as NAMING
from reelgraph.model.vocabulary import TYPE, short_name, term, terms_as
from reelgraph.translation import _
from reelgraph.web.pages import phrasing
from reelgraph.web.pages.display import Fact, Pager, Shown, display
from reelgraph.web.pages.language import LABELS


def terms_named(names: str) -> list[Term]:
    return [term(name) for name in names.split()]


# In the order in which a page shows them.
LABELLED = [term(name) for name in LABELS["properties"]]
ROLES = list(dict.fromkeys(p for role in all_roles() for p in (role.on_work, role.property)))
VALUES_A_PAGE = 50
_DATES = terms_named(
    "dcterms:created dcterms:issued dc:date dcterms:temporal rdaw:P10219 edm:begin edm:end "
    "edm:occurredAt rdaGr2:dateOfBirth rdaGr2:dateOfDeath rdaGr2:dateOfEstablishment "
    "rdaGr2:dateOfTermination rdau:P60074 rdau:P60524 rdau:P60525 rdau:P60598 rdau:P60599"
)
_PHRASINGS: dict[Term, Callable[[str], str]] = {
    **dict.fromkeys((*_DATES, *terms_as("date")), phrasing.date),
    **dict.fromkeys((term("dc:language"), *terms_as("language")), phrasing.language),
    **dict.fromkeys((term("dcterms:extent"), *terms_as("duration")), phrasing.duration),
}
_RELATED = terms_named(
    "dcterms:isPartOf dcterms:hasPart edm:wasPresentAt dc:creator dc:contributor"
)
# Lifts and cataloguers repeat a value under a vaguer property. It is shown under the exact one.
_MORE_EXACT = {
    term(vague): exact
    for vague, exact in {
        "dc:creator": ROLES,
        "dc:contributor": [*ROLES, term("dc:creator")],
        "dc:date": terms_named("dcterms:created dcterms:issued rdaw:P10219 edm:occurredAt"),
        "dc:coverage": terms_named("dcterms:spatial dcterms:temporal"),
        "dc:format": terms_named("dcterms:medium dcterms:extent"),
        "dc:type": terms_named("edm:type rdaw:P10004"),
        "edm:hasType": terms_named("dc:type rdaw:P10004"),
        "dc:rights": terms_named("edm:rights"),
        "dcterms:identifier": terms_named("dc:identifier"),
        "dcterms:alternative": list(NAMING),
        "skos:altLabel": list(NAMING),
        "dc:relation": [*ROLES, *_RELATED],
        "edm:isRelatedTo": [*ROLES, *_RELATED, *terms_named("dc:relation dcterms:references")],
    }.items()
}


def facts(
    own: Properties, chosen: Iterable[Term], prefix: str = "", *, by_name: bool = False
) -> list[Fact]:
    """The chosen properties, with text in the visitor's language where there is a choice."""
    show, found = display(), []
    for predicate in filter(own.get, chosen):
        exact = [o for p in _MORE_EXACT.get(predicate, ()) for o in own.get(p, ())]
        said = set(exact)
        values = [o for o in for_visitor(own[predicate]) if o not in said]
        fact = _paged(predicate, values, prefix, show.value)
        before = in_words(predicate, show.values(exact)) if values and exact else []
        if shown := once(predicate, in_words(predicate, fact.values), before, by_name=by_name):
            found.append(fact._replace(values=shown))
    return found


def all_facts(own: Properties) -> list[Fact]:
    """Every statement as it stands."""
    order = sorted(own, key=lambda p: (p != TYPE, p))
    return [_paged(p, own[p], "all-", display().as_stated) for p in order]


def in_words(predicate: Term, values: list[Shown]) -> list[Shown]:
    phrase = _PHRASINGS.get(predicate)
    for value in values:
        if phrase:
            is_bare_link = phrase is phrasing.language and not value.kind
            text = phrase(wording := value.iri if is_bare_link and value.iri else value.text)
            if text != wording:
                value.wording, value.text, value.language = value.text, text, ""
        elif value.url and not value.iri:
            value.text = display().t.rights(f"<{value.text.rstrip('/')}/") or value.text
    return values


def yes_or_no(value: Term) -> str:
    answers = {"true": _("yes"), "1": _("yes"), "false": _("no"), "0": _("no")}
    return answers.get(terms.text(value), terms.text(value))


def once(
    predicate: Term, values: list[Shown], before: Sequence[Shown] = (), *, by_name: bool = False
) -> list[Shown]:
    """Without what repeats another value.

    Links with one name are still two things, unless `by_name`: each archive that describes a film
    has an IRI of its own for the same director.
    """

    def meaning(value: Shown) -> object:
        dating = read_date(value.wording or value.text) if predicate in _DATES else None
        return dating._replace(wording="") if dating else " ".join(value.text.casefold().split())

    def key(value: Shown) -> tuple[object, bool]:
        # A date or language with a link of its own says no more than one without.
        if value.iri and predicate not in _PHRASINGS:
            return name_key(value.text) if by_name else value.iri, True
        return meaning(value), bool(value.iri)

    if len(values) < 2 and not before:
        return values
    said = set(map(key, before))
    said |= {(meaning(value), False) for value in (*before, *values) if value.iri}
    kept = []
    for value in values:
        if (its := key(value)) not in said:
            kept.append(value)
            said.add(its)
    return kept


def name_key(name: str) -> str:
    """The same for `F. W. Murnau` and `F.W. Murnau`."""
    return folded(plain(name)).replace(" ", "") or name


def _paged(
    predicate: Term, values: list[Term], prefix: str, shown: Callable[[Term], Shown]
) -> Fact:
    show, name = display(), short_name(predicate)
    pager = None
    if len(values) > VALUES_A_PAGE:
        pager = Pager.of(len(values), f"{prefix or 'value-'}{name}", VALUES_A_PAGE)
        values = values[pager.offset : pager.offset + pager.size]
    show.fetch(values)
    return Fact(show.t.term(predicate), name, list(map(shown, values)), pager)


def for_visitor(values: list[Term]) -> list[Term]:
    tag = display().t.tag.partition("-")[0]
    tags = [terms.language(value).partition("-")[0] for value in values]
    if tag not in tags:
        return values
    return [value for value, its in zip(values, tags, strict=True) if its in (tag, "")]
