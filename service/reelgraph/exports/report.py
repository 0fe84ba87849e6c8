"""The report of an export or conversion, as `report.json` has it."""

import json
import tempfile
import weakref
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from reelgraph.exports.loss.table import Loss
from reelgraph.exports.needs import Needs
from reelgraph.ingest.delivery import Delivery
from reelgraph.model import terms
from reelgraph.model.vocabulary import short_name
from reelgraph.views.rendering import Rendering


class Rows:
    """A list of JSON objects that lives on disk, so that a large export's memory stays flat."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(1 << 20)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._count = 0

    def append(self, row: dict[str, Any]) -> None:
        self._file.seek(0, 2)
        self._file.write(json.dumps(row, ensure_ascii=False).encode() + b"\n")
        self._count += 1

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[dict[str, Any]]:
        self._file.seek(0)
        return (json.loads(line) for line in self._file)


class ExportReport:
    def __init__(self, profile: str, language: str, delivery: Delivery | None = None) -> None:
        self.profile = profile
        self.language = language
        # For a conversion: what reading the files found.
        self.delivery = delivery
        self.exported = Rows()
        self.left_out = Rows()
        self.defaults = Rows()
        self.filled: Counter[str] = Counter()
        self.replacements = Rows()
        # How many records each old value was replaced in.
        self.replaced: Counter[str] = Counter()
        # Entities that are linked to and could not be written, and relations that became notes.
        self.not_added = Rows()
        self.unlinked = Rows()
        self.added = 0
        # By rule: in how many written records it warns, and the first of them.
        self.warnings: dict[str, dict[str, Any]] = {}
        self.needs = Needs(language)
        self.loss = Loss()

    def add_written(self, iri: str, source: str, file: str, rendering: Rendering) -> None:
        """With no source, it is an entity that was added because others link to it."""
        self.exported.append({"record": iri, "source": source, "file": file})
        self.added += not source
        for rule in dict.fromkeys(finding.rule for finding in rendering.warnings):
            first = {"rule": rule.name, "message": rule.message(self.language), "example": iri}
            self.warnings.setdefault(rule.name, first | {"records": 0})["records"] += 1
        for _, predicate, value in rendering.filled:
            name = short_name(predicate)
            self.defaults.append({"record": iri, "property": name, "value": terms.text(value)})
            self.filled[name] += 1
        if rendering.tagged:
            self.defaults.append(
                {
                    "record": iri,
                    "property": "xml:lang",
                    "value": terms.language(rendering.tagged[0][2]),
                    "of": sorted({short_name(p) for _, p, _ in rendering.tagged}),
                }
            )
            self.filled["xml:lang"] += 1
        for subject, predicate, before, after in rendering.replaced:
            self.replacements.append(
                {
                    "record": iri,
                    "file": file,
                    "subject": terms.text(subject),
                    "property": short_name(predicate),
                    "before": terms.text(before),
                    "after": terms.text(after),
                }
            )
        self.replaced.update({terms.text(one.before) for one in rendering.replaced})

    @property
    def ok(self) -> bool:
        return not len(self.left_out) and not (self.delivery and self.delivery.errors)

    def as_json(self, language: str = "en") -> dict[str, Any]:
        """The reasons are in the language that the export was asked for."""
        parts = self._parts(language)
        return {key: list(v) if isinstance(v, Rows) else v for key, v in parts.items()}

    def write(self, path: Path) -> None:
        with path.open("w", encoding="utf-8", newline="\n") as file:
            for n, (key, value) in enumerate(self._parts(self.language).items()):
                file.write(f'{"," if n else "{"}\n"{key}": ')
                if isinstance(value, Rows):
                    file.write("[")
                    for m, row in enumerate(value):
                        file.write(f"{',' if m else ''}\n  {json.dumps(row, ensure_ascii=False)}")
                    file.write("\n]")
                else:
                    json.dump(value, file, ensure_ascii=False, indent=2)
            file.write("\n}\n")

    def _parts(self, language: str) -> dict[str, Any]:
        parts: dict[str, Any] = {
            # By this key a later load knows the file for a report and passes over it.
            "reelgraph": "export report",
            "profile": self.profile,
            "counts": {"exported": len(self.exported), "left_out": len(self.left_out)},
            "left_out": self.left_out,
            "needs": self.needs.as_json(),
            "warnings": sorted(self.warnings.values(), key=lambda row: -row["records"]),
            "defaults": self.defaults,
            "replacements": self.replacements,
            "not_added": self.not_added,
            "unlinked": self.unlinked,
            "loss": self.loss.as_json(),
            "exported": self.exported,
        }
        return parts | {"input": self.delivery.as_json(language)} if self.delivery else parts
