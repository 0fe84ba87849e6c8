"""Real records: as files, as a data directory and as triples, each made on first use."""

import hashlib
import math
import shutil
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from benchmarks.generate import NAMESPACE
from benchmarks.processes import REELGRAPH, Cost, run
from benchmarks.table import Failure
from reelgraph.catalogue import ledger
from reelgraph.catalogue.descriptions import lines_by_subject
from reelgraph.catalogue.ledger import NoCatalogueError
from reelgraph.catalogue.reader import Catalogue
from reelgraph.catalogue.stores.generations import generation_path
from reelgraph.formats.sources import find_sources
from reelgraph.model.records import Source
from reelgraph.settings import Settings

# Thinning leaves at least this many files.
_FEWEST_FILES = 100


class Record(NamedTuple):
    iri: str
    kind: str
    profile: str


class Delivery:
    """Every `every`-th file at `path`. What is made from them lies in a folder of `work`."""

    def __init__(self, name: str, path: Path, work: Path, every: int = 1) -> None:
        self.name = name
        self._path = path
        self._work = work
        self._every = every

    @cached_property
    def folder(self) -> Path:
        """Named by the files' sizes and times, so that other files never get its catalogue."""
        digest = hashlib.sha256(f"{self._path.resolve()} {self._every}".encode())
        for file in sorted([self._path, *self._path.rglob("*")]):
            if file.is_file():
                digest.update(f"{file.name} {file.stat().st_size} {file.stat().st_mtime}".encode())
        folder = self._work / f"{self._path.name}-{digest.hexdigest()[:8]}"
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    @cached_property
    def files(self) -> Path:
        if self._every == 1:
            return self._path
        step = min(self._every, sum(1 for _ in _sources(self._path)) // _FEWEST_FILES)
        if step <= 1:
            return self._path
        if not (self.folder / "files").exists():
            partial = self.empty("files.partial")
            partial.mkdir()
            for n, source in enumerate(_sources(self._path)):
                if n % step == 0:
                    # Two folders of a delivery may each have a file of this name.
                    copy = partial / f"{n:07d}-{source.file_name}"
                    with source.open() as stream, copy.open("wb") as file:
                        shutil.copyfileobj(stream, file)
            partial.rename(self.folder / "files")
        return self.folder / "files"

    def part(self, most: int) -> "Delivery":
        """Thinned to about so many records, if it comes in enough files. 0 leaves it whole."""
        every = math.ceil(len(self.records) / most) if most else 1
        part = Delivery(self.name, self.files, self._work, every)
        return self if part.files == self.files else part

    def load(self) -> Cost:
        """Into a new data directory. Real deliveries have invalid records, hence the status 1."""
        command = ("load", self.files, "--data", self.empty("data.partial"))
        cost = run(*REELGRAPH, *command, "--base-iri", NAMESPACE, statuses=(0, 1))
        if not records_in(self.folder / "data.partial"):
            raise Failure(f"{self._path} has no record that `load` reads.\n{cost.output[:2000]}")
        (self.folder / "data.partial").rename(self.empty("data"))
        (self.folder / "triples.nt").unlink(missing_ok=True)
        return cost

    def data(self) -> Path:
        if not (self.folder / "data").exists():
            self.load()
        return self.folder / "data"

    @cached_property
    def records(self) -> list[Record]:
        return records_in(self.data())

    @cached_property
    def iris(self) -> set[str]:
        """Of the records, and of the objects that came inside of them."""
        with closing(Catalogue(self.data())) as catalogue, catalogue.snapshot() as now:
            entries = [each for entry in now.entries() for each in (entry, *now.parts(entry))]
        return {entry.subject[1:-1] for entry in entries}

    def store(self) -> Path:
        with closing(Catalogue(self.data())) as catalogue, catalogue.snapshot() as now:
            return generation_path(self.data(), now.generation)

    def triples(self) -> Path:
        """The records and the ontology as N-Triples, without what Reelgraph derives from them."""
        data, path = self.data(), self.folder / "triples.nt"
        if not path.exists():
            partial = path.with_suffix(".partial")
            with closing(ledger.connect(data)) as db, partial.open("w", encoding="utf-8") as file:
                file.write(ledger.meta(db, "ontology"))
                file.writelines(line for lines in lines_by_subject(db) for line in lines)
            partial.rename(path)
        return path

    def empty(self, name: str) -> Path:
        shutil.rmtree(self.folder / name, ignore_errors=True)
        return self.folder / name


def acmi(script: Path, work: Path, every: int) -> Delivery:
    files = work / f"acmi-{every}"
    if not files.exists():
        run(sys.executable, script, every, "--files", files.with_suffix(".partial"))
        files.with_suffix(".partial").rename(files)
    return Delivery("ACMI", files, work)


def records_in(data: Path) -> list[Record]:
    with suppress(NoCatalogueError), closing(Catalogue(data)) as found, found.snapshot() as now:
        return [Record(entry.subject[1:-1], entry.kind, entry.profile) for entry in now.entries()]
    return []


def _sources(path: Path) -> Iterator[Source]:
    return (found for found in find_sources([path], Settings()) if isinstance(found, Source))
