"""The home page and `/search`."""

import json
from functools import partial
from typing import Any, NamedTuple

from flask import Blueprint, Response, request

from reelgraph.catalogue.index.cards import FACETS, SEARCHED
from reelgraph.catalogue.index.filters import selected_by
from reelgraph.catalogue.index.search import ORDERS, Results
from reelgraph.model import terms
from reelgraph.model.terms import Term
from reelgraph.translation import _
from reelgraph.web import links
from reelgraph.web.pages import phrasing
from reelgraph.web.pages.display import PAGE_SIZE, Pager, Shown, asked_page, display, page
from reelgraph.web.pages.results_csv import results_as_csv
from reelgraph.web.responses import conditional, name_download, negotiate
from reelgraph.web.site import snapshot

blueprint = Blueprint("search", __name__)

_TYPES = {"html": "text/html", "json": "application/json", "csv": "text/csv"}
SPREADSHEET_ROWS = 10_000
_SUGGESTIONS = 8
_FACET_VALUES = 30
_FEATURED = 12
_HOME_FACETS, _HOME_VALUES = ("country", "category", "archive"), 8
_LONGEST_QUERY = 500


class Option(NamedTuple):
    """One value of a facet."""

    value: str
    label: str
    results: int
    is_chosen: bool


@blueprint.get("/")
def home() -> Response:
    now, show = snapshot(), display()
    counted = {terms.text(kind): n for kind, n in now.index.search.count_by("kind").items()}
    main = "work" if "work" in counted else "object"
    decades = {int(terms.text(d)): n for d, n in now.index.search.count_by("decade", main).items()}
    tiles = show.tiles(now.index.search.first(main, 4 * _FEATURED))
    counts = {name: now.index.search.commonest(name, "work", _HOME_VALUES) for name in _HOME_FACETS}
    body = page(
        "home.html",
        facets={name: _options(name, found, []) for name, found in counts.items() if found},
        kinds={kind: counted[kind] for kind in SEARCHED if kind in counted},
        main=main,
        decades=_chart(decades),
        featured=sorted(tiles, key=lambda tile: not tile.picture)[:_FEATURED],
        datasets=now.counts.records_by_dataset(),
    )
    return conditional(body, "text/html")


@blueprint.get("/search")
def search() -> Response:
    extension = "csv" if request.args.get("format") == "csv" else negotiate(_TYPES)
    show = display()
    text = request.args.get("q", "")[:_LONGEST_QUERY]
    filters = {name: found for name in FACETS if (found := _chosen(name))}
    number = asked_page()
    order = request.args.get("sort", "")
    order = order if order in ORDERS else ORDERS[0]
    find = partial(
        show.index.search.results, text, filters, order=order, correct="exact" not in request.args
    )
    if extension == "csv":
        skipped = (number - 1) * SPREADSHEET_ROWS
        return _spreadsheet(find(skipped, SPREADSHEET_ROWS), skipped)
    results = find((number - 1) * PAGE_SIZE, PAGE_SIZE)
    facets = {name: _options(name, results.facets[name], filters.get(name, [])) for name in FACETS}
    pager, tiles = Pager(results.total, number), show.tiles(results.cards)
    if extension == "html":
        body = page(
            "search.html",
            query=text,
            tiles=tiles,
            facets=facets,
            pager=pager,
            results=results,
            order=order,
            spreadsheet_rows=SPREADSHEET_ROWS,
        )
    else:
        answer = {
            "query": text,
            "corrected": results.corrected or None,
            "sort": order,
            "total": results.total,
            "page": number,
            "pages": pager.pages,
            "results": [_as_json(tile) for tile in tiles],
            "facets": {
                name: [{"value": o.value, "label": o.label, "count": o.results} for o in options]
                for name, options in facets.items()
            },
        }
        body = json.dumps(answer, ensure_ascii=False, indent=2)
    response = conditional(body, _TYPES[extension])
    response.headers["Vary"] = "Accept"
    return response


@blueprint.get("/search/suggest")
def suggest() -> Response:
    show = display()
    cards = show.index.search.suggest(request.args.get("q", "")[:_LONGEST_QUERY], _SUGGESTIONS)
    answer = [_as_json(tile) | {"kind_label": show.t.kind(tile.kind)} for tile in show.tiles(cards)]
    return conditional(json.dumps(answer, ensure_ascii=False), "application/json")


def _spreadsheet(results: Results, skipped: int) -> Response:
    response = conditional(results_as_csv(snapshot(), results.cards), _TYPES["csv"])
    size = len(results.cards)
    part = f"-{skipped + 1}-{skipped + size}-of-{results.total}"
    name_download(response, f"results{part if 0 < size < results.total else ''}.csv")
    response.headers["Vary"] = "Accept"
    return response


def _chosen(name: str) -> list[Term]:
    given = list(dict.fromkeys(filter(None, request.args.getlist(name))))[:_FACET_VALUES]
    return list(dict.fromkeys(o for value in given for o in selected_by(snapshot(), name, value)))


def _options(name: str, counts: list[tuple[Term, int]], chosen: list[Term]) -> list[Option]:
    if name == "kind" and chosen:
        # A video that is a film is of two kinds, but choosing the other gives all of that kind.
        counts = [(value, count) for value, count in counts if value in chosen]
    listed, counted = dict(counts[:_FACET_VALUES]), dict(counts)
    listed.update((value, counted.get(value, 0)) for value in chosen)
    display().fetch(listed)
    options = [
        Option(terms.text(value), _label(name, value), count, value in chosen)
        for value, count in listed.items()
    ]
    return sorted(options, key=lambda o: (len(o.value), o.value)) if name == "decade" else options


def _label(name: str, value: Term) -> str:
    show, text = display(), terms.text(value)
    if name == "decade":
        return _("%(decade)ss", decade=text)
    if name == "language":
        return phrasing.language(text)
    if name == "kind":
        return show.t.kinds(text)
    return show.t.name("media", text) if name == "media" else show.value(value).text


def _as_json(tile: Shown) -> dict[str, Any]:
    return {
        "uri": tile.iri,
        "label": tile.text,
        "kind": tile.kind,
        "dates": tile.dates or None,
        "byline": tile.byline or None,
        "media": tile.media or None,
        "picture": tile.picture or None,
        "page": tile.url,
        "data": links.document_url(tile.iri, "ttl"),
    }


def _chart(decades: dict[int, int]) -> list[tuple[int, int]]:
    """With the empty decades between, unless a stray date would make those hundreds."""
    every = range(min(decades, default=0), max(decades, default=-1) + 1, 10)
    return [(d, decades.get(d, 0)) for d in (every if len(every) <= 24 else sorted(decades))]
