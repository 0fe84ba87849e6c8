"""What the rows of a spreadsheet still need for a delivery, by the columns that would give it."""

from typing import Any

from reelgraph.model.records import Finding, Record, Rule, properties_in
from reelgraph.model.rights_in_words import UNNAMED
from reelgraph.spreadsheets.words import fields

# These come from the type of the object.
_TYPED = ("edm:type",)


def in_its_row(reason: Finding, record: Record) -> Finding:
    """With the place of the finding that reading made on the same property, or else its row."""
    wanted = set(properties_in(reason.property))
    same = [f for f in record.findings if wanted.intersection(properties_in(f.property))]
    if not (known := next(iter(same or record.findings), None)):
        return reason
    if worded := next((f.rule for f in same if f.rule.name == UNNAMED), None):
        # The profile speaks of URIs, where the list has words.
        reason = reason._replace(rule=reason.rule._replace(en=worded.en, de=worded.de))
    column = known.column if same else ""
    reason = reason._replace(line=known.line, identifier=known.identifier)
    return reason._replace(sheet=known.sheet, row=known.row, column=column)


class Needs:
    def __init__(self, language: str) -> None:
        self._language = language
        self._rows: dict[tuple[Rule, str], dict[str, Any]] = {}

    def add(self, reasons: list[Finding]) -> None:
        """The reasons why one record is left out."""
        for key, reason in {(r.rule, r.column): r for r in reasons}.items():
            if key not in self._rows:
                self._rows[key] = {
                    "rule": reason.rule.name,
                    "message": reason.rule.message(self._language),
                    "column": reason.column or None,
                    "known_header": self._header(reason),
                    "records": 0,
                }
            self._rows[key]["records"] += 1

    def _header(self, reason: Finding) -> str | None:
        names = str(reason.as_json()["property"]).split(", ")
        wanted = properties_in(reason.property)
        found = [f for f in fields().values() if f.property in wanted and f.of != "film"]
        found += [fields()["type"]] if set(names) & set(_TYPED) else []
        return found[0].headers[self._language == "de"] if found else None

    def as_json(self) -> list[dict[str, Any]]:
        return sorted(self._rows.values(), key=lambda row: -row["records"])
