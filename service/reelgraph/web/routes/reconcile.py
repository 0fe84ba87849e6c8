"""`/reconcile`, for OpenRefine. docs/matching.md describes it."""

import json
import re
from importlib.metadata import version
from typing import Any
from urllib.parse import unquote

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import BadRequest, HTTPException, NotFound, RequestEntityTooLarge

from reelgraph.catalogue.index.candidates import Sort, Summary
from reelgraph.catalogue.lookup import fragments_of
from reelgraph.matching.candidates import facts_of
from reelgraph.matching.particulars import AGENT, WORK
from reelgraph.matching.reasons import dates_of
from reelgraph.model import terms
from reelgraph.model.vocabulary import PREFIXES
from reelgraph.translation import _
from reelgraph.web import links
from reelgraph.web.pages.display import display, page
from reelgraph.web.reconciliation import entities, extension, queries
from reelgraph.web.reconciliation.entities import Json
from reelgraph.web.reconciliation.queries import whole_number
from reelgraph.web.site import site, snapshot

blueprint = Blueprint("reconcile", __name__)

BATCH_SIZE = 100
_MOST_PROPERTIES = 50
_MAX_BODY = 1 << 20
_SUGGESTED, _LAST_SUGGESTION = 10, 200
_SORTS: dict[str, Sort] = {WORK: "film", AGENT: "agent"}
# The one page that another origin may frame. It runs no script and has no form.
_PREVIEW_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' http: https:; form-action 'none'; "
    "base-uri 'none'"
)
# SQLite takes neither.
_NO_TEXT = re.compile("[\0\ud800-\udfff]")


@blueprint.before_request
def _give_way_to_the_data() -> None:
    """A dataset may be called `reconcile`. The site looks for its IRIs after a 404."""
    is_bare = request.endpoint != "reconcile.service" and not request.query_string
    if is_bare and snapshot().resource(terms.iri(snapshot().base_iri + request.path[1:])):
        raise NotFound


@blueprint.errorhandler(BadRequest)
@blueprint.errorhandler(RequestEntityTooLarge)
def _refusal(error: HTTPException) -> tuple[Response, int]:
    """As JSON, whatever is accepted: OpenRefine sends no `Accept`."""
    return jsonify(error=error.description), error.code or 400


@blueprint.route("/reconcile", methods=["GET", "POST"])
@blueprint.route("/reconcile/", methods=["GET", "POST"])
def service() -> Response:
    request.max_content_length = request.max_form_memory_size = _MAX_BODY
    if "queries" in request.values:
        batch = _object_in("queries")
        _check_size(len(batch), BATCH_SIZE, "queries")
        return jsonify(queries.answers(batch))
    if "extend" in request.values:
        return jsonify(_extend(_object_in("extend")))
    if request.method == "POST" and request.content_length and not request.form:
        raise BadRequest(_("Send a form with the field queries or extend."))
    return jsonify(_manifest())


def _manifest() -> Json:
    here = links.absolute("reconcile")
    return {
        "versions": ["0.2"],
        "name": _("%(site)s: films and people", site=site().settings.site_name),
        "identifierSpace": snapshot().base_iri,
        "schemaSpace": PREFIXES["edm"],
        "serviceVersion": version("reelgraph"),
        "logo": links.absolute("static/icon.svg"),
        "defaultTypes": list(entities.types().values()),
        "batchSize": BATCH_SIZE,
        "view": {"url": here + "/view?id={{id}}"},
        "preview": {"url": here + "/preview?id={{id}}", "width": 420, "height": 170},
        "suggest": {
            name: {"service_url": here, "service_path": f"/suggest/{name}"}
            for name in ("entity", "type", "property")
        },
        "extend": {
            "propose_properties": {"service_url": here, "service_path": "/properties"},
            "property_settings": [
                {
                    "name": "limit",
                    "type": "number",
                    "default": 0,
                    "label": _("Limit"),
                    "help_text": _("The most values for one row, or 0 for all."),
                }
            ],
        },
    }


def _object_in(field: str) -> Json:
    try:
        given = _as_text(json.loads(request.values[field]))
    except (ValueError, RecursionError) as error:
        raise BadRequest(_("%(field)s is not JSON: %(error)s", field=field, error=error)) from None
    if not isinstance(given, dict):
        raise BadRequest(_("%(field)s must be a JSON object.", field=field))
    return given


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_text(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_as_text, value))
    return _NO_TEXT.sub(" ", value) if isinstance(value, str) else value


def _check_size(size: int, most: int, field: str) -> None:
    if size > most:
        message = _(
            "%(field)s may have %(most)s entries, and has %(size)s. Send them in several requests.",
            field=field,
            most=most,
            size=size,
        )
        raise RequestEntityTooLarge(message)


def _extend(asked: Json) -> Json:
    ids, properties = asked.get("ids"), asked.get("properties")
    if not (
        isinstance(ids, list)
        and isinstance(properties, list)
        and all(isinstance(id, str) for id in ids)
        and all(isinstance(p, dict) and isinstance(p.get("id"), str) for p in properties)
    ):
        form = '{"ids": ["…"], "properties": [{"id": "…"}]}'
        raise BadRequest(_("extend must have the form %(form)s.", form=form))
    _check_size(len(ids), BATCH_SIZE, "ids")
    _check_size(len(properties), _MOST_PROPERTIES, "properties")
    return extension.extended(ids, properties)


@blueprint.get("/reconcile/properties")
def propose_properties() -> Response:
    kind, names = request.args.get("type", ""), entities.property_names()
    limit = whole_number(request.args.get("limit"), 0)
    offered = [{"id": id, "name": names[id]} for id in extension.OFFERED.get(kind, names)]
    asked = ({"type": kind} if kind else {}) | ({"limit": limit} if limit else {})
    return jsonify(asked | {"properties": offered[: limit or None]})


@blueprint.get("/reconcile/suggest/type")
def suggest_type() -> Response:
    return _suggested(list(entities.types().values()))


@blueprint.get("/reconcile/suggest/property")
def suggest_property() -> Response:
    return _suggested([{"id": id, "name": name} for id, name in entities.property_names().items()])


def _suggested(offered: list[Json]) -> Response:
    prefix = _prefix().casefold()
    found = [x for x in offered if prefix in x["id"] or prefix in x["name"].casefold()]
    return jsonify(result=found[_cursor() :])


@blueprint.get("/reconcile/suggest/entity")
def suggest_entity() -> Response:
    now, prefix, start = snapshot(), _prefix(), _cursor()
    kind = request.args.get("type", "")
    own = entities.summary_of(prefix)
    found = [own] if own else now.index.candidates.identified_by(prefix)
    sorts = [_SORTS[kind]] if kind in _SORTS else list(_SORTS.values())
    lists = [now.index.search.suggest(prefix, start + _SUGGESTED, sort) for sort in sorts]
    # Films and people take turns, so that neither hides the other.
    cards = sorted((place, card) for cards in lists for place, card in enumerate(cards))
    subjects = dict.fromkeys([*(s.subject for s in found), *(card.subject for _, card in cards)])
    shown = now.index.candidates.summaries(list(subjects)[start : start + _SUGGESTED])
    result = [
        entities.entity(facts.subject)
        | {"description": entities.description_of(facts), "notable": [entities.types()[facts.kind]]}
        for facts in map(facts_of, shown)
    ]
    return jsonify(result=result if start < _LAST_SUGGESTION else [])


def _prefix() -> str:
    return _NO_TEXT.sub(" ", request.args.get("prefix", "")[:500]).strip()


def _cursor() -> int:
    return min(whole_number(request.args.get("cursor"), 0), _LAST_SUGGESTION)


@blueprint.get("/reconcile/view")
def view() -> Response:
    location = links.resource_url(_asked_for().subject[1:-1])
    return Response(f"See {location}\n", 303, {"Location": location}, mimetype="text/plain")


@blueprint.get("/reconcile/preview")
def preview() -> Response:
    headers = {"Content-Security-Policy": _PREVIEW_POLICY}
    try:
        summary = _asked_for()
    except NotFound as error:
        return Response(error.description, 404, headers, mimetype="text/plain")
    now, show = snapshot(), display()
    facts = facts_of(summary)
    card = show.card(summary.subject)
    assert card is not None
    body = page(
        "preview.html",
        thing=show.tiles([card])[0],
        facts=facts,
        dates=dates_of(facts),
        films=entities.film_titles(summary.subject, 4) if facts.kind == AGENT else [],
        datasets=sorted(
            {x for s in summary.described for x in now.index.candidates.datasets_of(s)}
        ),
    )
    return Response(body, headers=headers)


def _asked_for() -> Summary:
    """OpenRefine encodes the whole address, so the ID's `&` and `+` arrive bare and `#…` not."""
    raw = request.query_string.decode(errors="replace").removeprefix("id=")
    ids = [_NO_TEXT.sub(" ", id) for id in (unquote(raw), raw, request.args.get("id", ""))]
    if len(hashed := fragments_of(snapshot(), terms.iri(ids[0]), 2)) == 1:
        ids.append(hashed[0][1:-1])
    if summary := next(filter(None, map(entities.summary_of, ids)), None):
        return summary
    raise NotFound(_("This catalogue has no film or person with the ID %(id)s.", id=ids[2]))
