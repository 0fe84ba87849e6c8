"""What can be known of the content tier without fetching a file."""

import re
from typing import Any, NamedTuple

from reelgraph.model import terms
from reelgraph.model.media import media_type
from reelgraph.model.terms import Graph, Term, values
from reelgraph.model.vocabulary import AGGREGATED_CHO, TYPE, WEB_RESOURCE
from reelgraph.rating.rules import table, terms_in

_RULES = table("content")
_CAPS = {int(tier): tuple(uris) for tier, uris in _RULES["licences"].items() if tier.isdigit()}
HIGHEST = max(_CAPS)
_OEMBED = tuple(_RULES["embeddable"]["media_types"])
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
    if rules.get("embeddable") and _is_embeddable(view, delivered):
        return ContentTier(cap, cap, limit)
    floor = page if rules.get("landing_page") else 0
    tiers = [_file_tier(stated, file, rules["files"]) for file in caps]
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


def _is_embeddable(view: Graph, delivered: list[tuple[Term, Term]]) -> bool:
    files = (s for s, pairs in view.items() if (TYPE, WEB_RESOURCE) in pairs)
    return any(p == _SHOWN_BY and _PLAYERS.match(terms.text(o)) for p, o in delivered) or any(
        _media_type(view, file).startswith(_OEMBED) for file in files
    )


def _media_type(graph: Graph, file: Term) -> str:
    stated = values(graph, file, _MIME_TYPE) + values(graph, file, _FORMAT)
    return next(filter(None, (media_type(terms.text(o)) for o in stated)), "")


def _file_tier(graph: Graph, file: Term, rows: list[dict[str, Any]]) -> int | None:
    kind = _media_type(graph, file)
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
