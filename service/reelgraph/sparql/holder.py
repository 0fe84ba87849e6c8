"""Reading a generation into memory. This runs in the process that query processes are forks of."""

import os
from pathlib import Path
from typing import NoReturn

from pyoxigraph import DefaultGraph, RdfFormat, Store, parse

from reelgraph.catalogue.stores.generations import Generation
from reelgraph.errors import CatalogueError
from reelgraph.pool.errors import LimitError
from reelgraph.pool.process import resident_mb
from reelgraph.sparql import job

# Bytes of N-Triples between two looks at the budget, and the MiB that they may come to.
_PIECE = 1 << 20
_PIECE_MB = 16


def copy_to_memory(generation: Path, budget_mb: int) -> None:
    """Raises a `LimitError` before this process would pass the budget."""
    source, sink = os.pipe()
    # RocksDB starts threads, and a process that has any is not safe to fork.
    dumper = os.fork()
    if not dumper:
        os.close(source)
        _dump(generation, sink)
    os.close(sink)
    store = Store()
    with os.fdopen(source, "rb") as dump:
        while lines := dump.readlines(_PIECE):
            if resident_mb(os.getpid()) + _PIECE_MB > budget_mb:
                raise LimitError(f"It does not fit into {budget_mb} MiB (setting query_copy_mb).")
            # Not `load`, which gives blank nodes new labels.
            store.extend(parse(b"".join(lines), RdfFormat.N_TRIPLES, lenient=True))
    if os.waitpid(dumper, 0)[1]:
        raise CatalogueError("The triple store cannot be read.")
    job.copies[generation] = store


def _dump(path: Path, sink: int) -> NoReturn:
    status = 1
    try:
        generation = Generation(path)
        with os.fdopen(sink, "wb") as output:
            generation.store.dump(output, RdfFormat.N_TRIPLES, from_graph=DefaultGraph())
        status = 0
    finally:
        os._exit(status)
