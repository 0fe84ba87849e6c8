"""The service's types, properties and entities, and what it calls them."""

from typing import Any, TypeAlias

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.lookup import forms_of
from reelgraph.matching.candidates import credited_in
from reelgraph.matching.particulars import AGENT, WORK, Particulars
from reelgraph.matching.reasons import dates_of
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.terms import Term
from reelgraph.translation import _
from reelgraph.web import links
from reelgraph.web.pages.display import display
from reelgraph.web.site import snapshot

Json: TypeAlias = dict[str, Any]


def types() -> dict[str, Json]:
    return {WORK: {"id": WORK, "name": _("Film")}, AGENT: {"id": AGENT, "name": _("Person")}}


def property_names() -> dict[str, str]:
    return {
        "uri": "URI",
        "name": _("Title or name"),
        "year": _("Year"),
        "director": _("Director"),
        "country": _("Country"),
        "identifier": _("Identifier"),
        "born": _("Born"),
        "died": _("Died"),
        "film": _("Films"),
    }


def id_of(subject: Term) -> str:
    """The path on this site, unless it has none or that path leads to something else."""
    path = links.local_path(subject[1:-1])
    return path if path and subject_of(path) == subject else subject[1:-1]


def subject_of(id: str) -> Term | None:
    forms = forms_of(id.strip())
    id = forms[0]
    spellings = forms if iris.is_absolute(id) else []
    # A path may have a colon in it, and so look like an IRI.
    paths = filter(None, (id, filmportal.canonical_path(id)))
    spellings += [namespace + path for path in paths for namespace in links.namespaces()]
    found = snapshot().index.cards.of(map(terms.iri, spellings))
    return next(iter(found), None)


def summary_of(id: str) -> Summary | None:
    """Each description's ID stands for the whole film or person, and so does that of a copy."""
    now, subject = snapshot(), subject_of(id)
    if subject is None:
        return None
    held = now.filmography.objects([subject]).get(subject)
    return next(iter(now.index.candidates.summaries([(held and held.copy_of) or subject])), None)


def entity(subject: Term) -> Json:
    return {"id": id_of(subject), "name": display().value(subject).text}


def film_titles(person: Term, limit: int) -> list[str]:
    cards = credited_in(snapshot(), person, limit)
    return list(dict.fromkeys(display().value(card.subject).text for card in cards))[:limit]


def description_of(facts: Particulars) -> str:
    """What tells it from its namesakes."""
    further = film_titles(facts.subject, 2) if facts.kind == AGENT else facts.directors[:3]
    return ", ".join(filter(None, (dates_of(facts), *further)))
