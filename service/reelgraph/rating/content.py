"""What can be known of the content tier without fetching a file."""

import re
from typing import Any, NamedTuple

from reelgraph.model import terms
from reelgraph.model.media import media_type
from reelgraph.model.terms import Graph, Term, values
from reelgraph.model.vocabulary import AGGREGATED_CHO
from reelgraph.rating.rules import table, terms_in

_RULES = table("content")
_CAPS = {int(tier): tuple(uris) for tier, uris in _RULES["licences"].items() if tier.isdigit()}
HIGHEST = max(_CAPS)
_OEMBED = tuple(_RULES["embeddable"]["media_types"])
_STANDARD = terms.iri(_RULES["embeddable"]["standard"])
_SERVICE, _CONFORMS_TO = terms_in("svcs:has_service dcterms:conformsTo")
_PLAYERS = re.compile(
    "|".join(re.escape(start).replace(r"\*", ".*") for start in _RULES["embeddable"]["addresses"])
)
_MEDIUM, _RIGHTS, _SHOWN_AT, _SHOWN_BY, _VIEW = terms_in(
    "edm:type edm:rights edm:isShownAt edm:isShownBy edm:hasView"
)
_MIME_TYPE, _FORMAT, _WIDTH, _HEIGHT = terms_in(
    "ebucore:hasMimeType dc:format ebucore:width ebucore:height"
)


class ContentTier(NamedTuple):
    at_least: int
    at_most: int
    # What keeps `at_most` from the highest tier: "type", "file" or "licence".
    limited_by: str = ""
    # From the media types and sizes that the record states, if it states them for every file.
    estimate: int | None = None


def content_tier(view: Graph, subject: Term, stated: Graph) -> ContentTier:
    """`stated` is the record itself, which may have the measurements that its view leaves out."""
    media = {terms.text(o) for o in values(view, subject, _MEDIUM)}
    rules = _RULES["types"].get(media.pop()) if len(media) == 1 else None
    if rules is None:
        return ContentTier(0, 0, "type")
    delivered = [x for pairs in view.values() if (AGGREGATED_CHO, subject) in pairs for x in pairs]
    page = _RULES["landing_page"] * any(p == _SHOWN_AT for p, _ in delivered)
    rights = [o for p, o in delivered if p == _RIGHTS]
    caps = {
        o: _cap(values(view, o, _RIGHTS) or rights) for p, o in delivered if p in (_SHOWN_BY, _VIEW)
    }
    if not caps:
        return ContentTier(0, 0 if rules.get("needs_file") else page, "file")
    cap = max(caps.values())
    limit = "licence" if cap < HIGHEST else ""
    embedded = {file for file in caps if _has_oembed_service(view, file)}
    in_player = any(p == _SHOWN_BY and _PLAYERS.match(terms.text(o)) for p, o in delivered)
    if rules.get("embeddable") and (embedded or in_player):
        return ContentTier(cap, cap, limit)
    floor = page if rules.get("landing_page") else 0
    kinds = {file: _OEMBED[0] if file in embedded else _media_type(stated, file) for file in caps}
    tiers = [_file_tier(stated, file, kind, rules["files"]) for file, kind in kinds.items()]
    known = [
        min(max(t, floor), c) for t, c in zip(tiers, caps.values(), strict=True) if t is not None
    ]
    return ContentTier(0, cap, limit, max(known) if len(known) == len(caps) else None)


def _cap(rights: list[Term]) -> int:
    others: int = _RULES["licences"]["others"]
    tiers = [
        next((tier for tier, uris in _CAPS.items() if terms.text(o).startswith(uris)), others)
        for o in rights
    ]
    return max(tiers, default=others)


def _has_oembed_service(view: Graph, file: Term) -> bool:
    services = values(view, file, _SERVICE)
    return any(_STANDARD in values(view, service, _CONFORMS_TO) for service in services)


def _media_type(graph: Graph, file: Term) -> str:
    stated = values(graph, file, _MIME_TYPE) + values(graph, file, _FORMAT)
    kinds = filter(None, (media_type(terms.text(o)) for o in stated))
    return next((kind for kind in kinds if not kind.startswith(_OEMBED)), "")


def _file_tier(graph: Graph, file: Term, kind: str, rows: list[dict[str, Any]]) -> int | None:
    if not kind:
        return None
    width, height = (_length(graph, file, p) for p in (_WIDTH, _HEIGHT))
    for row in rows:
        if kind.startswith(row["media_type"]):
            sizes = {"pixels": width * height, "height": height}
            needed = [(size, row[name]) for name, size in sizes.items() if name in row]
            if not all(size for size, _ in needed):
                return None
            if all(size >= least for size, least in needed):
                return int(row["tier"])
    return 0


def _length(graph: Graph, file: Term, predicate: Term) -> int:
    texts = map(terms.text, values(graph, file, predicate))
    return next((int(text) for text in texts if re.fullmatch("[0-9]{1,9}", text)), 0)
