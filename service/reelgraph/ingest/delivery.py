"""Going through a delivery once, and keeping count of what was in it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Protocol

from reelgraph.errors import InputError
from reelgraph.ingest.pipeline import Outcome
from reelgraph.model.findings import Findings
from reelgraph.model.records import VIOLATION, Deletion, Record, Skipped
from reelgraph.model.repairs import fault
from reelgraph.model.terms import Term, literal
from reelgraph.spreadsheets.listing import SheetReading

# Called with the number of records so far.
Progress = Callable[[int], None]


class Report(Protocol):
    """What a command has to say."""

    @property
    def ok(self) -> bool:
        """False if a record was left out or, for `validate`, is invalid."""

    def as_json(self, language: str = "en") -> dict[str, Any]: ...


@dataclass
class Delivery:
    """What reading found, whatever was then done with the records."""

    records: int = 0
    deletions: int = 0
    # Records with no violation as delivered, and those whose violations are all repaired.
    valid: int = 0
    repairable: int = 0
    # Records that still break their profile after the repairs.
    invalid: int = 0
    errors: list[InputError] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    sheets: list[SheetReading] = field(default_factory=list)
    # The identifier, the file that loses and the file that counts.
    conflicts: list[tuple[str, str, str]] = field(default_factory=list)
    # How the files spell the identifiers of those conflicts.
    identifiers: dict[str, str] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)

    @property
    def is_empty(self) -> bool:
        return not (self.records or self.deletions or self.errors)

    def take(
        self, outcomes: Iterable[Outcome], progress: Progress | None = None
    ) -> Iterator[Record | Deletion]:
        seen: dict[Term, tuple[bytes, str]] = {}
        for outcome in outcomes:
            if isinstance(outcome, InputError):
                self.errors.append(outcome)
            elif isinstance(outcome, Skipped):
                self.skipped.append(outcome)
            elif isinstance(outcome, SheetReading):
                self.sheets.append(outcome)
            elif isinstance(outcome, Deletion):
                self.deletions += 1
                yield outcome
            else:
                digest = outcome.unordered_digest
                earlier, file = seen.get(outcome.subject, (digest, ""))
                if digest != earlier:
                    self.conflicts.append((outcome.iri, file, outcome.file))
                    self.identifiers[outcome.iri] = outcome.identifier or outcome.iri
                    loser = literal(file.rpartition("/")[2])
                    conflict = fault("conflicting-duplicate", outcome.subject, "", loser)
                    outcome.findings.append(
                        conflict._replace(line=outcome.line, identifier=outcome.identifier)
                    )
                seen[outcome.subject] = (digest, outcome.file)
                self.records += 1
                if outcome.violations:
                    self.invalid += 1
                elif any(finding.severity == VIOLATION for finding in outcome.findings):
                    self.repairable += 1
                else:
                    self.valid += 1
                self.findings.add(outcome)
                if progress:
                    progress(self.records)
                yield outcome

    def as_json(self, language: str = "en") -> dict[str, Any]:
        return {
            "records": self.records,
            "deletions": self.deletions,
            "invalid": self.invalid,
            "errors": [error.as_json() for error in self.errors],
            "skipped": [skipped._asdict() for skipped in self.skipped],
            "sheets": [reading.as_json() for reading in self.sheets],
            "conflicts": [
                {"record": record, "superseded": loser, "file": winner}
                for record, loser, winner in self.conflicts
            ],
            **self.findings.as_json(language),
        }
