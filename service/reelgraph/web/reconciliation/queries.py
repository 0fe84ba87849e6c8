"""Answering a batch of queries."""

from typing import Any

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.matching.identifiers import FILMPORTAL, read_identifier
from reelgraph.matching.matcher import FEW, Matcher, judged
from reelgraph.matching.particulars import KINDS, Particulars
from reelgraph.matching.questions import PROPERTIES, question
from reelgraph.matching.reasons import reasons_of
from reelgraph.matching.scoring import Comparison
from reelgraph.translation import _
from reelgraph.web.reconciliation import entities
from reelgraph.web.reconciliation.entities import Json
from reelgraph.web.site import snapshot

_DEFAULT_LIMIT, _HIGHEST_LIMIT = 10, 100
_MOST_VALUES = 20
_KNOWN = {name for names in PROPERTIES.values() for name in names}


def answers(batch: Json) -> Json:
    matcher = Matcher(snapshot())
    return {key: _answer(matcher, query) for key, query in batch.items()}


def _answer(matcher: Matcher, query: object) -> Json:
    """A fault is told beside an empty result, because an HTTP error would spoil the whole batch."""
    if not isinstance(query, dict):
        return {"result": [], "error": _("A query is a JSON object.")}
    kind = _kind(query)
    if kind is None:
        return {"result": [], "error": _("The types are work and agent.")}
    asked, known = _question(kind, query)
    limit = min(whole_number(query.get("limit"), _DEFAULT_LIMIT), _HIGHEST_LIMIT)
    ranked, is_certain = judged(asked, matcher.comparisons(asked, known, max(limit, FEW)))
    shown = enumerate(ranked[:limit])
    return {"result": [_candidate(asked, c, is_certain and not place) for place, c in shown]}


def whole_number(given: object, default: int) -> int:
    try:
        number = int(float(given)) if isinstance(given, int | float | str) else -1
    except (ValueError, OverflowError):
        return default
    return number if number >= 0 else default


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _kind(query: Json) -> str | None:
    """Empty for either kind, and None where nothing can be of the types asked for."""
    wanted = {text.lower() for value in listed(query.get("type")) for text in _texts(value, "id")}
    known, strictness = wanted.intersection(KINDS), query.get("type_strict")
    if (strictness == "all" and (len(wanted) > 1 or wanted != known)) or (
        strictness == "any" and wanted and not known
    ):
        return None
    return known.pop() if len(known) == 1 else ""


def _question(kind: str, query: Json) -> tuple[Particulars, list[Summary]]:
    """With the entities whose IDs it has."""
    given: dict[str, list[str]] = {}
    for pair in listed(query.get("properties")):
        name = str(pair.get("pid")).lower() if isinstance(pair, dict) else ""
        name = "identifier" if name == "uri" else name
        if name in _KNOWN:
            key = "id" if name == "identifier" else "name"
            values = given.setdefault(name, [])
            values += [text for v in listed(pair.get("v")) for text in _texts(v, key)]
            del values[_MOST_VALUES:]
    text = "".join(_texts(query.get("query"), "name"))
    asked = question(kind, text, given)
    # An ID of this service finds its entity, be it in the query or under `identifier`.
    ids = [*given.get("identifier", []), *([text] if _may_be_id(text) else [])]
    own = {id: subject[1:-1] for id in ids if (subject := entities.subject_of(id))}
    identifiers = asked.identifiers.union(map(read_identifier, own.values()))
    asked = asked._replace(identifiers=identifiers, names=() if text in own else asked.names)
    return asked, list(filter(None, map(entities.summary_of, own)))


def _may_be_id(text: str) -> bool:
    return " " not in text and ("/" in text or read_identifier(text).authority == FILMPORTAL)


def _texts(value: object, key: str) -> list[str]:
    """A cell that has been reconciled comes as an object, and a year as a number."""
    if isinstance(value, dict):
        if key == "name" and not value.get(key) and isinstance(value.get("id"), str):
            known = entities.summary_of(value["id"])
            return known.names[:1] if known else []
        value = value.get(key)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    is_text = isinstance(value, str | int | float) and not isinstance(value, bool)
    return [text] if is_text and (text := str(value).strip()) else []


def _candidate(asked: Particulars, comparison: Comparison, is_certain: bool) -> Json:
    facts = comparison.candidate
    reasons = "; ".join(reasons_of(asked, comparison))
    features = {"name": round(comparison.name.share, 2)} if asked.names else {}
    features |= {reason.field: reason.points for reason in comparison.reasons}
    return entities.entity(facts.subject) | {
        "type": [entities.types()[facts.kind]],
        "score": comparison.score,
        "match": is_certain,
        "description": " – ".join(filter(None, (entities.description_of(facts), reasons))),
        "features": [{"id": id, "value": value} for id, value in features.items()],
    }
