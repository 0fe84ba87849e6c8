"""Data extension: further columns for the entities that a list has been matched with."""

from collections.abc import Iterable

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.matching.candidates import BIRTH, DEATH, credited_in, dates_in, facts_of
from reelgraph.matching.particulars import AGENT, WORK
from reelgraph.web.reconciliation import entities
from reelgraph.web.reconciliation.entities import Json
from reelgraph.web.reconciliation.queries import whole_number
from reelgraph.web.site import snapshot

OFFERED = {
    WORK: ("uri", "year", "director", "country", "identifier", "name"),
    AGENT: ("uri", "born", "died", "identifier", "film", "name"),
}
_TYPES = {"director": AGENT, "film": WORK}
_MOST_FILMS = 500


def extended(ids: list[str], properties: list[Json]) -> Json:
    """Every ID and property comes back, without values where it is not known."""
    names, types = entities.property_names(), entities.types()
    meta = [
        {"id": id, "name": names.get(id, id)}
        | ({"type": types[_TYPES[id]]} if id in _TYPES else {})
        for id in (wanted["id"] for wanted in properties)
    ]
    rows = {}
    for id in ids:
        joined = _descriptions(id)
        rows[id] = {p["id"]: _column(joined, p["id"])[: _limit(p)] for p in properties}
    return {"meta": meta, "rows": rows}


def _limit(wanted: Json) -> int | None:
    settings = wanted.get("settings")
    return whole_number(settings.get("limit"), 0) or None if isinstance(settings, dict) else None


def _descriptions(id: str) -> list[Summary]:
    return [own] if (own := entities.summary_of(id)) else []


def _column(joined: list[Summary], name: str) -> list[Json]:
    """The entity's own values, else those of a description that is the same."""
    if name == "identifier":
        return _strings(i for summary in joined for i in summary.identifiers)
    offering = (s for s in joined if name in OFFERED[AGENT if s.kind == AGENT else WORK])
    return next(filter(None, (_values(summary, name) for summary in offering)), [])


def _values(summary: Summary, name: str) -> list[Json]:
    now, subject = snapshot(), summary.subject
    if name == "year":
        years = facts_of(now, summary).years
        return [{"int": y.first} if y.first == y.last else {"str": str(y)} for y in years]
    if name == "director":
        film = now.filmography.nodes([subject])[subject]
        return [entities.entity(o) for o in film.credits.get("director", ())]
    if name == "film":
        cards = credited_in(now, subject, _MOST_FILMS)
        return [
            entities.entity(film.subject)
            for film in now.index.candidates.summaries([c[0] for c in cards])
        ]
    if name in ("born", "died"):
        # As text, because the API's dates have a time of day, and these may lack even the day.
        return _strings(dates_in(now.statements(subject), BIRTH if name == "born" else DEATH))
    texts = {"uri": [subject[1:-1]], "name": summary.names, "country": summary.countries}
    return _strings(texts[name])


def _strings(texts: Iterable[str]) -> list[Json]:
    return [{"str": text} for text in dict.fromkeys(texts)]
