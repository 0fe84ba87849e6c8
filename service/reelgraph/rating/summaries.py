"""A dataset's summary, kept in the data directory for its page."""

import json
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from reelgraph import assets
from reelgraph.catalogue import made_with
from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.status import state_of_dataset
from reelgraph.model.records import digest_of
from reelgraph.settings import Settings, read_settings
from reelgraph.views.amendments import defaults_of
from reelgraph.views.replacements import replacements_of
from reelgraph.views.text_language import text_languages_of

Summary = dict[str, Any]


def basis(settings: Settings, ledger: Ledger, dataset: str) -> str:
    """A digest of all that the dataset's ratings depend on."""
    languages = text_languages_of(settings)
    stated = (
        defaults_of(settings),
        replacements_of(settings),
        languages.by_dataset.get(dataset, languages.default),
    )
    state = state_of_dataset(ledger, dataset)
    return digest_of(dataset, state, repr(stated), rules_digest(settings.profile_dirs)).hex()


def keep(settings: Settings, ledger: Ledger, dataset: str, summary: Summary) -> None:
    """Not after a trial with other settings than the directory's, which the site could not use."""
    made_on = basis(settings, ledger, dataset)
    if made_on != basis(read_settings(settings.data), ledger, dataset):
        return
    for line in summary["advice"] + summary["patterns"]:
        # Only IRIs, so that a record that is erased leaves nothing of its own here.
        line["examples"] = [{"record": example["record"]} for example in line["examples"]]
    path = _path(settings, dataset)
    unfinished = path.with_suffix(f".{os.getpid()}.tmp")
    # In a read-only backup the page does without it.
    with suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        try:
            unfinished.write_text(json.dumps({"basis": made_on, "summary": summary}), "utf-8")
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)


def kept(settings: Settings, dataset: str, made_on: str) -> Summary | None:
    """Only one that was made on this basis."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        found = json.loads(_path(settings, dataset).read_bytes())
        if found["basis"] == made_on:
            return dict(found["summary"])
    return None


def _path(settings: Settings, dataset: str) -> Path:
    return settings.data / "quality" / f"{dataset}.json"


@cache
def rules_digest(profile_dirs: tuple[str, ...]) -> str:
    files = sorted([*assets.QUALITY.glob("*.toml"), *Path(__file__).parent.glob("*.py")])
    own = (path.read_bytes().hex() for path in files)
    return digest_of(repr(made_with.today(profile_dirs)), *own).hex()
