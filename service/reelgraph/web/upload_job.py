"""Checking and converting an uploaded file. This runs in a process that can be killed."""

import tempfile
import zipfile
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from reelgraph.catalogue.reader import Ledger
from reelgraph.exports.exporting import convert_sources
from reelgraph.formats.sources import unpack
from reelgraph.ingest.validating import ValidationReport
from reelgraph.model.records import Source
from reelgraph.rating.deliveries import SAMPLE, rate_ledger
from reelgraph.settings import Settings
from reelgraph.spreadsheets.unread import Unread
from reelgraph.translation import speaking

UPLOAD, CONVERTED, TIERS = "upload", "converted.zip", "tiers.csv"
# A page lists this many of each thing. The report in the zip has them all.
LISTED = 100
_UNPACKED_RATIO = 16


def check_upload(
    settings: Settings,
    folder: Path,
    name: str,
    profile: str | None,
    target: str,
    language: str,
    columns: str | None = None,
) -> dict[str, Any]:
    """Read `folder/upload`, leave `converted.zip` and `tiers.csv` beside it, and sum them up."""
    # The caller removes this folder, whatever becomes of the process.
    tempfile.tempdir = str(folder)
    unpacked = settings.upload_max_mb * _UNPACKED_RATIO
    limited = replace(settings, max_unpacked_mb=unpacked, max_file_mb=unpacked)
    path, out = folder / UPLOAD, folder / "out"
    source = Source(name, path.stat().st_size, lambda: path.open("rb"), named=True)
    quality: dict[str, Any] = {}

    def rate(ledger: Ledger) -> None:
        rated = rate_ledger(limited, ledger, None, most=SAMPLE)
        quality.update(rated.summary())
        (folder / TIERS).write_bytes(rated.as_csv(language))

    # In this process alone, which is the one that the limits watch.
    report = convert_sources(
        limited,
        unpack(source, limited),
        target,
        out,
        profile=profile,
        columns=columns,
        language=language,
        processes=1,
        on_loaded=rate,
    )
    with zipfile.ZipFile(folder / CONVERTED, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(out.rglob("*")):
            if file.is_file():
                archive.write(file, file.relative_to(out))
    delivery = report.delivery
    assert delivery is not None
    errors = delivery.errors[:LISTED]
    with speaking(lambda: language):
        translated = {e: e.for_visitor() for e in errors if isinstance(e, Unread)}
    return {
        "file": name,
        "target": target,
        "conforms": ValidationReport(delivery).ok and not delivery.is_empty,
        "records": delivery.records,
        "valid": delivery.valid,
        "repairable": delivery.repairable,
        "invalid": delivery.invalid,
        "unreadable": len(delivery.errors),
        "errors": [translated[e] if isinstance(e, Unread) else str(e) for e in errors],
        # The other errors are in English.
        "translated": list(translated.values()),
        "skipped": [skipped._asdict() for skipped in delivery.skipped[:LISTED]],
        "sheets": [reading.as_json() for reading in delivery.sheets[:LISTED]],
        "needs": report.needs.as_json(),
        "rules": delivery.findings.summary(language),
        "exported": len(report.exported),
        "left_out_count": len(report.left_out),
        "left_out": list(islice(report.left_out, LISTED)),
        "filled": dict(report.filled),
        "loss": report.loss.as_json(),
        "quality": quality,
    }
