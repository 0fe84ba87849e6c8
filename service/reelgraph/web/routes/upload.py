"""`/validate`: check and convert a file, and keep nothing of it."""

import base64
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import RequestEntityTooLarge

from reelgraph.errors import ReelgraphError, UsageError
from reelgraph.formats.sources import printable
from reelgraph.pool.errors import LimitError
from reelgraph.spreadsheets.columns import column_table_text
from reelgraph.translation import _
from reelgraph.web.negotiation import best_media_type
from reelgraph.web.pages.display import page
from reelgraph.web.pages.language import language
from reelgraph.web.responses import name_download
from reelgraph.web.site import close_snapshot, site, snapshot
from reelgraph.web.upload_job import CONVERTED, TIERS, UPLOAD, check_upload

blueprint = Blueprint("upload", __name__)

_MIB = 1 << 20
# A larger result is not put into the page. The form's second button gets it.
_EMBEDDED = 4 * _MIB
_DEFAULT_TARGET = "edm"


class _TooLarge(LimitError):
    http_status = 413


@blueprint.get("/validate")
def form() -> Response:
    return _page()


@blueprint.post("/validate")
def check() -> Response:
    as_json = best_media_type(["text/html", "application/json"]) == "application/json"
    try:
        with tempfile.TemporaryDirectory(prefix="reelgraph-upload-") as scratch:
            result = _run(Path(scratch))
            converted = Path(scratch) / CONVERTED
            wants_zip = "download" in request.form
            if wants_zip and result["exported"]:
                response = Response(converted.read_bytes(), mimetype="application/zip")
                name_download(response, f"{Path(result['file']).stem}.{result['target']}.zip")
            elif as_json:
                response = jsonify(result)
            else:
                is_small = converted.stat().st_size <= _EMBEDDED
                packed = base64.b64encode(converted.read_bytes()).decode() if is_small else ""
                table = base64.b64encode((Path(scratch) / TIERS).read_bytes()).decode()
                response = _page(result=result, converted=packed, tiers_csv=table)
            if wants_zip and not result["exported"]:
                response.status_code = 422
    except ReelgraphError as error:
        if as_json:
            raise
        response = _page(error=str(error), is_read=not isinstance(error, _TooLarge))
        response.status_code = error.http_status
    response.headers["Cache-Control"] = "no-store"
    return response


def _run(folder: Path) -> dict[str, Any]:
    settings = site().settings
    request.max_content_length = settings.upload_max_mb * _MIB + 16384
    try:
        files = [file for file in request.files.getlist("file") if file.filename]
    except RequestEntityTooLarge:
        limit = f"{settings.upload_max_mb} MiB (upload_max_mb)"
        raise _TooLarge(_("The file is larger than %(limit)s.", limit=limit)) from None
    if not files:
        raise UsageError(_("Choose a file to check."))
    if len(files) > 1:
        raise UsageError(_("Send several files as one zip."))
    (file,) = files
    file.save(folder / UPLOAD)
    name = printable(str(file.filename).replace("\\", "/").rpartition("/")[2])[-200:]
    settings = replace(settings, base_iri=snapshot().base_iri)
    if stated := request.form.get("text_language", "").strip():
        settings = replace(settings, default_language=stated, dataset_languages=())
    close_snapshot()
    profile, target = request.form.get("profile") or None, request.form.get("to") or _DEFAULT_TARGET
    how = (profile, target, language(), _column_table())
    return site().uploads.run(check_upload, settings, folder, name, *how)


def _column_table() -> str | None:
    file = request.files.get("columns")
    if not file or not file.filename:
        return None
    if len(data := file.read(_MIB + 1)) > _MIB:
        raise UsageError(_("The column table is larger than 1 MiB."))
    return column_table_text(data, printable(file.filename)[-200:])


def _page(is_read: bool = True, **context: Any) -> Response:
    chosen = request.form if is_read else {}
    body = page(
        "validate.html",
        profiles=site().profiles,
        limits=site().settings,
        source=chosen.get("profile", ""),
        target=chosen.get("to", _DEFAULT_TARGET),
        text_language=chosen.get("text_language", ""),
        **context,
    )
    return Response(body, mimetype="text/html")
