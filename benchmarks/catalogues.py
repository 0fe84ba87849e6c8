"""What the measures work on: the options of a run, and the nominal catalogue."""

import re
import shutil
from pathlib import Path

from benchmarks import generate
from benchmarks.processes import REELGRAPH, Cost, run


class Catalogues:
    def __init__(
        self,
        folder: Path,
        scale: float,
        most: int = 0,
        only: str = "",
        lists: Path | None = None,
        against: str = "",
    ) -> None:
        self.folder = folder
        self.scale = scale
        # The records that a long list is cut to. 0: all.
        self.most = most
        self.lists = lists
        # Another commit, to measure too.
        self.against = against
        self.only = re.compile(only)
        folder.mkdir(parents=True, exist_ok=True)

    def generated(self) -> Path:
        path = self.folder / f"generated-{self.scale:g}.nt"
        if not path.exists():
            generate.write(path.with_suffix(".partial"), self.scale)
            path.with_suffix(".partial").rename(path)
        return path

    def nominal(self) -> Path:
        data = self.generated().with_suffix("")
        if not data.exists():
            self.load_nominal()
        return data

    def load_nominal(self) -> Cost:
        file, partial = self.generated(), self.empty("nominal.partial")
        cost = run(*REELGRAPH, "load", file, "--data", partial, "--base-iri", generate.NAMESPACE)
        partial.rename(self.empty(file.stem))
        return cost

    def empty(self, name: str) -> Path:
        shutil.rmtree(self.folder / name, ignore_errors=True)
        return self.folder / name
