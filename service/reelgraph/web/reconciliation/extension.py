"""Data extension: further columns for the entities that a list has been matched with."""

from collections.abc import Iterable

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.matching.candidates import credited_in, facts_of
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
        summary = entities.summary_of(id)
        rows[id] = {p["id"]: _values(summary, p["id"])[: _limit(p)] for p in properties}
    return {"meta": meta, "rows": rows}


def _limit(wanted: Json) -> int | None:
    settings = wanted.get("settings")
    return whole_number(settings.get("limit"), 0) or None if isinstance(settings, dict) else None


def _values(summary: Summary | None, name: str) -> list[Json]:
    if summary is None or name not in OFFERED[summary.kind]:
        return []
    now, subject = snapshot(), summary.subject
    if name == "year":
        # The film's own, whatever its other sources give.
        years = facts_of(summary).years[:1]
        return [{"int": y.first} if y.first == y.last else {"str": str(y)} for y in years]
    if name == "director":
        film = now.filmography.nodes([subject])[subject]
        return [entities.entity(o) for o in film.credits.get("director", ())]
    if name == "film":
        return [entities.entity(card.subject) for card in credited_in(now, subject, _MOST_FILMS)]
    texts = {
        "uri": [subject[1:-1]],
        "name": summary.names,
        "country": summary.countries,
        "identifier": summary.identifiers,
        # As text, because the API's dates have a time of day, and these may lack even the day.
        "born": summary.born,
        "died": summary.died,
    }
    return _strings(texts[name])


def _strings(texts: Iterable[str]) -> list[Json]:
    return [{"str": text} for text in dict.fromkeys(texts)]
