"""Files as a ledger that lasts for one command, so that files and catalogues give the same."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.writer import writing
from reelgraph.errors import InputError, UsageError
from reelgraph.ingest.delivery import Delivery, Progress
from reelgraph.ingest.loading import put_all
from reelgraph.ingest.pipeline import Pipeline
from reelgraph.model.records import Source
from reelgraph.pool.spreading import cores
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings


@contextmanager
def scratch_ledger(
    settings: Settings,
    sources: Iterable[Source | InputError],
    delivery: Delivery,
    dataset: str,
    profile: str | None,
    encoding: str | None,
    columns: str | None = None,
    progress: Progress | None = None,
    processes: int | None = None,
) -> Iterator[Ledger]:
    """The records of files, as a catalogue would hold them. `delivery` gets what was found."""
    base_iri = settings.new_base_iri
    pipeline = Pipeline(
        registry(settings.profile_dirs), base_iri, dataset, profile, encoding, columns
    )
    with (
        tempfile.TemporaryDirectory(prefix="reelgraph-") as scratch,
        writing(Path(scratch), base_iri) as writer,
    ):
        with closing(pipeline.read(sources, processes or cores())) as outcomes:
            put_all(writer, dataset, delivery.take(outcomes, progress))
        if delivery.is_empty:
            raise UsageError("No record could be found, so nothing was converted.")
        yield writer.preview()
