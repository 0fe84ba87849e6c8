"""The embedded store: reading a generation, and making the next from the ledger."""

import secrets
import sqlite3
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from pyoxigraph import NamedNode, RdfFormat, parse

from reelgraph.catalogue import ledger
from reelgraph.catalogue.stores.generations import (
    Generation,
    NewGeneration,
    generation_path,
    seal,
    unreadable,
)
from reelgraph.model.terms import Term

# Above this much N-Triples, Oxigraph's bulk loader beats a transaction.
_BULK_CHARACTERS = 4_000_000
# The bulk loader takes six times as much memory as it is given at once.
_SPOOL_CHARACTERS = 40_000_000


class EmbeddedStore:
    """A `TripleStore`."""

    def __init__(self, directory: Path) -> None:
        """Raises `OSError` or `RuntimeError` if the generation has gone or is damaged."""
        self.directory = directory
        self._generation = Generation(directory)

    def check(self) -> None:
        self._generation.check()

    def is_mentioned(self, subject: Term) -> bool:
        node = NamedNode(subject[1:-1])
        patterns = ((node, None, None), (None, None, node), (None, node, None))
        return any(next(self._generation.store.quads_for_pattern(*p), None) for p in patterns)

    def backlog(self) -> dict[str, int]:
        return {}

    def health(self) -> dict[str, Any]:
        return {}

    def status(self) -> dict[str, Any]:
        try:
            # Counting reads it whole, and so finds damage inside its files.
            len(self._generation.store)
        except RuntimeError as error:
            raise unreadable(self.directory.parents[1], error) from error
        return {"kind": "embedded"}


class NextGeneration:
    """The next generation while it is made. A bulk load needs no Python, and runs meanwhile."""

    def __init__(self, generation: NewGeneration, thread: Executor, ontology: str) -> None:
        self._generation, self._thread = generation, thread
        self._loading: list[Future[None]] = []
        self._ontology_subjects = {line.partition(" ")[0] for line in ontology.split("\n")}
        # A record may have repeated a statement of the ontology.
        self.lacks_ontology = False

    def apply(self, differences: Iterable[tuple[str, str]]) -> None:
        """All its removals come after what was applied before, and before its own additions."""
        if spools := _add_or_spool(self._generation, self._added(differences)):
            self._loading.append(self._thread.submit(_bulk_load, self._generation, spools))

    def settle(self) -> None:
        if self._loading:
            self._loading.append(self._thread.submit(_optimize, self._generation))

    def wait(self) -> None:
        for loading in self._loading:
            loading.result()

    def _added(self, differences: Iterable[tuple[str, str]]) -> Iterator[str]:
        for gone, new in differences:
            if gone:
                self.wait()
                _remove(self._generation, gone)
                self.lacks_ontology |= gone.partition(" ")[0] in self._ontology_subjects
            yield new


@contextmanager
def next_generation(
    db: sqlite3.Connection, data: Path, old_ontology: str, *, fresh: bool = False
) -> Iterator[NextGeneration]:
    """Make the next generation and name it in the open transaction.

    A `fresh` one starts from the ontology alone and never reads the previous generation, which may
    be missing or corrupt.
    """
    current = ledger.meta(db, "generation")
    path = generation_path(data, current + 1)
    fresh = fresh or not current
    ontology, previous = ledger.meta(db, "ontology"), generation_path(data, current)
    try:
        with (
            closing(NewGeneration(path, None if fresh else previous)) as generation,
            ThreadPoolExecutor(1) as thread,
        ):
            if ontology != old_ontology and not fresh:
                _remove(generation, old_ontology)
            draft = NextGeneration(generation, thread, ontology)
            yield draft
            draft.wait()
            if fresh or ontology != old_ontology or draft.lacks_ontology:
                # `extend` keeps blank node labels, by which a later version is removed.
                generation.store.extend(parse(ontology, RdfFormat.N_TRIPLES))
            generation.store.flush()
    except (RuntimeError, FileNotFoundError) as error:
        # Oxigraph has no class of its own for a damaged store.
        if type(error) is RuntimeError or isinstance(error, FileNotFoundError):
            raise unreadable(data, error) from error
        raise
    seal(path)
    ledger.set_meta(db, generation=current + 1)


def _remove(draft: NewGeneration, lines: str) -> None:
    for quad in parse(lines, RdfFormat.N_TRIPLES, lenient=True):
        draft.store.remove(quad)


def _add_or_spool(draft: NewGeneration, added: Iterator[str]) -> list[Path]:
    head = "".join(_up_to(_BULK_CHARACTERS, added))
    if len(head) < _BULK_CHARACTERS:
        draft.store.load(head, RdfFormat.N_TRIPLES, lenient=True)
        return []
    spools: list[Path] = []
    while head:
        # Inside the generation, so that a killed load's spools are swept with it.
        spools.append(draft.path / f"added-{secrets.token_hex(8)}.nt")
        with spools[-1].open("w", encoding="utf-8", newline="\n") as file:
            file.write(head)
            file.writelines(_up_to(_SPOOL_CHARACTERS, added))
        head = "".join(_up_to(_BULK_CHARACTERS, added))
    return spools


def _up_to(characters: int, texts: Iterator[str]) -> Iterator[str]:
    for text in texts:
        yield text
        characters -= len(text)
        if characters <= 0:
            return


def _bulk_load(draft: NewGeneration, spools: list[Path]) -> None:
    for spool in spools:
        draft.store.bulk_load(path=spool, format=RdfFormat.N_TRIPLES, lenient=True)
        spool.unlink()


def _optimize(draft: NewGeneration) -> None:
    draft.store.optimize()
