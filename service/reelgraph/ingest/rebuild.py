"""Remaking all that follows from the ledger's files, as one write."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from reelgraph.catalogue.writer import writing
from reelgraph.errors import UsageError
from reelgraph.ingest.base_move import BaseMove
from reelgraph.ingest.delivery import Progress
from reelgraph.ingest.rereading import Rereading
from reelgraph.pool.collector import collected_rarely
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings, read_settings
from reelgraph.views.changed import records_with_changed_views


@collected_rarely()
def rebuild_catalogue(
    settings: Settings,
    base_iri: str | None = None,
    waiting: Callable[[], None] | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Only an argument moves the base: a setting that lingers must not rename a catalogue."""
    if base_iri == "":
        raise UsageError("base_iri must be an http or https address, and is empty.")
    wanted = base_iri and read_settings(settings.data, base_iri=base_iri).new_base_iri
    profiles = registry(settings.profile_dirs)
    with writing(settings.data, None, waiting, rebuilding=True) as writer:
        move = BaseMove(writer.base_iri, wanted or writer.base_iri)
        rebasing, restamping = writer.rebasing(move.new), writer.restamping()
        if move.is_one:
            rebasing.move_base()
        counts = Rereading(writer, profiles, move, progress).run()
        now = writer.preview()
        # Under a new base every record has changed, since its views link to its source there.
        if move.is_one:
            rebasing.forget_moved_contents()
            changed = now.history.live_ids()
        else:
            changed = records_with_changed_views(now, settings.profile_dirs)
        restamped = restamping.restamp(changed)
        writer.commit_rebuild(settings)
        return {
            "records": sum(dataset["records"] for dataset in now.datasets()),
            "generation": now.generation,
            "base_iri": move.new,
            "previous_base_iri": move.old,
            "restamped": restamped,
            **asdict(counts),
            "left": rebasing.count_left() if move.is_one else 0,
            "long_chains": [chain.as_json() for chain in writer.long_chains],
        }
