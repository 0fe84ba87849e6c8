"""Printing to a terminal: text, JSON, progress, and what was found in a delivery."""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby

import click

from reelgraph.catalogue.filmography.joining import MOST_DESCRIPTIONS
from reelgraph.catalogue.writer import Tally
from reelgraph.ingest.delivery import Delivery, Progress
from reelgraph.model import terms
from reelgraph.model.findings import Group, Located
from reelgraph.model.records import VIOLATION, WARNING, Finding, Skipped, shown
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import prefixed, short_name
from reelgraph.spreadsheets.account import cell_place, sheet_account
from reelgraph.translation import _, ngettext, number

# A record's text must not steer the terminal.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_LISTED = 20
_SUMMARISED = 4
_VALUE_WIDTH = 160


def echo(text: str = "", *, err: bool = False) -> None:
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    shown = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
    click.echo(shown.encode(encoding, "backslashreplace").decode(encoding), err=err)


def echo_json(report: object) -> None:
    text = json.dumps(report, ensure_ascii=False, indent=2)
    click.echo(text.encode("utf-8", "backslashreplace"))


def records(count: int) -> str:
    return ngettext("%(num)s record", "%(num)s records", count)


def say_waiting() -> None:
    echo(_("Waiting for another command that is writing to this catalogue."), err=True)


@contextmanager
def progress(verb: str) -> Iterator[Progress | None]:
    """A count of records that rewrites its own line, on a terminal only."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    # Its monitor is a thread, and these commands fork.
    tqdm.monitor_interval = 0
    unit = " " + ngettext("record", "records", 0)
    # With a size, because tqdm shows nothing on a terminal that reports none.
    with tqdm(desc=verb, unit=unit, leave=False, miniters=1, ncols=0, nrows=24) as bar:

        def show(count: int) -> None:
            bar.update(count - bar.n)

        yield show


def echo_tally(dataset: str, tally: Tally) -> None:
    echo(
        _(
            "Dataset %(dataset)s: %(added)s added, %(changed)s changed, %(unchanged)s "
            "unchanged, %(removed)s removed.",
            dataset=dataset,
            **tally._asdict(),
        )
    )


def echo_long_chains(chains: Iterable[dict[str, object]]) -> None:
    for chain in chains:
        warning = _(
            "owl:sameAs links %(length)s descriptions in one chain, among them %(example)s. More "
            "than %(most)s stay apart, because they often share a placeholder. Correct the links, "
            "or join them by reviewed pairs.",
            length=chain["length"],
            example=chain["example"],
            most=MOST_DESCRIPTIONS,
        )
        echo(warning, err=True)


def echo_still_invalid(delivery: Delivery) -> None:
    if delivery.invalid:
        echo(_("Still invalid after repairs: %(records)s.", records=records(delivery.invalid)))


def severity_name(severity: str) -> str:
    names = {"violation": _("violation"), "warning": _("warning"), "info": _("info")}
    return names.get(severity, severity)


def echo_delivery(delivery: Delivery, language: str, *, verbose: bool = False) -> None:
    for group in delivery.findings.groups():
        examples = group.examples
        if verbose:
            key = (group.rule, group.severity, group.repaired)
            examples = [
                e
                for e in delivery.findings
                if (e.finding.rule, e.finding.severity, e.finding.repaired) == key
            ]
        _echo_group(group, examples, language)
    echo_sheets(delivery)
    for record, loser, winner in delivery.conflicts[: None if verbose else _LISTED]:
        echo(_conflict(delivery.identifiers.get(record, record), loser, winner))
    for skipped in delivery.skipped[: None if verbose else _LISTED]:
        echo(_skipped(skipped))
    if len(delivery.skipped) > _LISTED and not verbose:
        echo(
            ngettext(
                "Skipped: %(num)s more file",
                "Skipped: %(num)s more files",
                len(delivery.skipped) - _LISTED,
            )
        )
    echo_errors(delivery)


def echo_summary(delivery: Delivery, language: str) -> None:
    """What a load found, in a screen or less: first what is still to be corrected."""
    echo_sheets(delivery)
    groups = delivery.findings.groups()
    broken = [g for g in groups if g.severity == VIOLATION and not g.repaired]
    warnings = [g for g in groups if g.severity == WARNING and not g.repaired]
    # Only the list's author can tell whether a doubtful cell was read rightly.
    doubts = [group for group in warnings if group.rule.name.startswith("sheet-")]
    for group in broken[:_SUMMARISED] + doubts:
        echo(f"{records(group.records)}: {group.rule.message(language)}")
        example = group.examples[0]
        echo("    " + "  ".join(filter(None, (_place(example), _breach(example.finding)))))
    for heading, listed in (
        (_("Further violations"), broken[_SUMMARISED:]),
        (_("Warnings"), warnings),
        (_("Repaired"), [g for g in groups if g.repaired]),
    ):
        # A rule has a group for each advice that it gives.
        by_rule: Counter[str] = Counter()
        for group in listed:
            by_rule[group.rule.name] += group.count
        counts = [f"{name} {number(count)}" for name, count in by_rule.items()]
        if counts:
            echo(f"{heading}: {_first_few(counts)}.")
    if delivery.conflicts:
        record, *files = delivery.conflicts[0]
        first = _conflict(delivery.identifiers.get(record, record), *files)
        echo(first + _and_more(len(delivery.conflicts) - 1))
    if delivery.skipped:
        echo(_skipped(delivery.skipped[0]) + _and_more(len(delivery.skipped) - 1))
    echo_errors(delivery, _SUMMARISED)
    if groups or len(delivery.errors) > _SUMMARISED:
        echo(_("`reelgraph validate --all` lists every finding, and so does `--json`."))


def echo_sheets(delivery: Delivery, *, err: bool = False) -> None:
    # Worksheets in a row that are read alike share the lines about their columns.
    accounts = [(r.file, *sheet_account(r.as_json())) for r in delivery.sheets]
    for (_file, *details), alike in groupby(accounts, lambda lines: (lines[0], *lines[2:])):
        headings = "\n".join(lines[1] for lines in alike)
        echo("\n    ".join((headings, *details)), err=err)


def echo_errors(delivery: Delivery, most: int | None = None) -> None:
    for error in delivery.errors[:most]:
        echo(_("Error: %(error)s", error=error), err=True)
    if most and (rest := len(delivery.errors[most:])):
        echo(ngettext("%(num)s more error.", "%(num)s more errors.", rest), err=True)


def _first_few(items: list[str]) -> str:
    return ", ".join(items[:_SUMMARISED]) + _and_more(len(items[_SUMMARISED:]))


def _and_more(count: int) -> str:
    return " " + _("(and %(num)s more)", num=count) if count else ""


def _conflict(record: str, loser: str, winner: str) -> str:
    return _(
        "Conflict: %(record)s differs between %(loser)s and %(winner)s. The latter counts.",
        record=record,
        loser=loser,
        winner=winner,
    )


def _skipped(skipped: Skipped) -> str:
    return _("Skipped: %(file)s: %(reason)s", file=skipped.file, reason=skipped.reason)


def _echo_group(group: Group, examples: list[Located], language: str) -> None:
    label = severity_name(group.severity)
    if group.repaired:
        label = _("%(severity)s, repaired on load", severity=label)
    times = ngettext("%(num)s time", "%(num)s times", group.count)
    counted = ngettext(
        "%(times)s in %(num)s record", "%(times)s in %(num)s records", group.records, times=times
    )
    echo(f"{group.rule.name} ({label}): {counted}")
    echo(f"  {group.rule.message(language)}")
    for example in examples:
        echo(f"    {_place(example)}")
        if breach := _breach(example.finding):
            echo(f"      {breach}")
    echo()


def _place(example: Located) -> str:
    """The file, the line, and the resource as the file has it."""
    finding, place = example.finding, example.file
    if finding.row:
        return f"{cell_place(place, finding.as_json())}: {finding.identifier}".removesuffix(": ")
    if finding.line:
        place = _("%(file)s, line %(line)s", file=place, line=str(finding.line))
    row = finding.as_json()
    resource = f"{row['class']} {row['identifier']}".strip()
    if not finding.line and not example.record.startswith(str(row["focus"])):
        resource = _(
            "%(resource)s in %(record)s", resource=resource, record=example.record_identifier
        )
    return f"{place}: {resource}" if resource else place


def _breach(finding: Finding) -> str:
    """The property and its value, and what a repair makes of that."""
    is_itself = finding.value == finding.focus and not finding.property
    value = _value(finding.value) if finding.value and not is_itself else ""
    if finding.repaired and finding.after != finding.value:
        after = _value(finding.after) if finding.after else _("(removed)")
        if after == value and finding.after[0] != finding.value[0]:
            # Text has become a link, or a link text.
            value, after = finding.value, finding.after
        value = f"{value or _('(none)')} -> {after}"
    return value if finding.row else f"{finding.as_json()['property']} {value}".strip()


def _value(value: Term) -> str:
    if prefixed(value):
        return short_name(value)
    datatype = terms.datatype(value)
    if datatype and prefixed(terms.iri(datatype)):
        return f"{_quoted(terms.text(value))}^^{short_name(terms.iri(datatype))}"
    return _quoted(shown(value))


def _quoted(value: object) -> str:
    text = str(value).replace("\n", "\\n")
    text = text if len(text) <= _VALUE_WIDTH else f"{text[:100]}…{text[-50:]}"
    return text if text.startswith('"') else f'"{text}"'
