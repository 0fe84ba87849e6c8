"""The commands that check and write deliveries."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from reelgraph.cli import options, output
from reelgraph.cli.output import echo
from reelgraph.cli.signals import cleaning_up_on_signals
from reelgraph.exports.exporting import convert_sources, export_catalogue
from reelgraph.exports.report import ExportReport
from reelgraph.formats.sources import find_sources
from reelgraph.ingest.pipeline import DEFAULT_DATASET
from reelgraph.ingest.validating import validate_sources
from reelgraph.model.repairs import repair_table
from reelgraph.settings import read_settings
from reelgraph.spreadsheets.account import cell_place
from reelgraph.translation import _, ngettext, number

_LISTED = 10
_FIELDS = 25
_WARNINGS = 5


@click.command()
@options.paths_argument
@options.profile_option
@options.encoding_option
@options.columns_option
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "csv", "shacl"]),
    default="text",
    help="A summary, or every finding as JSON, CSV or a SHACL report in Turtle.",
)
@click.option("--all", "verbose", is_flag=True, help="List every finding, not just examples.")
@options.language_option
@options.json_option
@options.data_option
def validate(
    paths: tuple[str, ...],
    form: str,
    verbose: bool,
    language: str,
    as_json: bool,
    data: str | None,
    **how: Any,
) -> None:
    """Check files as they are, and say what a load would repair."""
    settings = read_settings(data)
    sources = find_sources(paths, settings)
    with output.progress(_("Checking")) as progress:
        report = validate_sources(settings, sources, progress=progress, **how)
    delivery = report.delivery
    if as_json or form == "json":
        output.echo_json(report.as_json(language))
    elif form == "text":
        output.echo_delivery(delivery, language, verbose=verbose)
        verdict = ngettext(
            "%(num)s record: %(valid)s valid, %(repairable)s valid once a load repairs them, "
            "%(invalid)s invalid.",
            "%(num)s records: %(valid)s valid, %(repairable)s valid once a load repairs them,"
            " %(invalid)s invalid.",
            delivery.records,
            valid=delivery.valid,
            repairable=delivery.repairable,
            invalid=delivery.invalid,
        )
        if delivery.errors:
            verdict += " " + _("%(num)s unreadable.", num=len(delivery.errors))
        echo(verdict)
    else:
        click.echo(report.as_csv(language) if form == "csv" else report.as_shacl(), nl=False)
    raise SystemExit(0 if report.ok else 1)


def _output_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        options.data_option,
        options.json_option,
        options.language_option,
        options.export_settings,
        click.option("--out", metavar="DIR", required=True, type=Path, help="Where to write."),
    ):
        command = option(command)
    return command


@click.command()
@click.option("--profile", "token", metavar="TOKEN", required=True, help="The profile to write.")
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@_output_options
def export(
    token: str, dataset: str | None, out: Path, language: str, as_json: bool, **settings: Any
) -> None:
    """Write the catalogue's records in a profile, with a report of what was lost."""
    with cleaning_up_on_signals(), output.progress(_("Exporting")) as progress:
        report = export_catalogue(
            read_settings(**settings),
            token,
            out,
            dataset=dataset,
            language=language,
            progress=progress,
            on_wait=_say_waiting,
        )
    _finish(report, out, as_json)


@click.command()
@options.paths_argument
@click.option("--to", "token", metavar="TOKEN", required=True, help="The profile to write.")
@options.profile_option
@options.encoding_option
@options.columns_option
@click.option("--dataset", metavar="NAME", default=DEFAULT_DATASET, help="For minted IRIs.")
@click.option("--base-iri", metavar="IRI", help="Where IRIs for relative identifiers are minted.")
@_output_options
def convert(paths: tuple[str, ...], token: str, out: Path, as_json: bool, **given: Any) -> None:
    """Write the records of files in another profile. Needs no catalogue."""
    how = {
        name: given.pop(name) for name in ("dataset", "profile", "encoding", "columns", "language")
    }
    settings = read_settings(**given)
    sources = find_sources(paths, settings)
    with cleaning_up_on_signals(), output.progress(_("Converting")) as progress:
        report = convert_sources(
            settings, sources, token, out, progress=progress, on_wait=_say_waiting, **how
        )
    _finish(report, out, as_json)


def _say_waiting() -> None:
    echo(_("Waiting for another export that is writing to this folder."), err=True)


def _finish(report: ExportReport, out: Path, as_json: bool) -> None:
    if as_json:
        output.echo_json(report.as_json(report.language))
    else:
        _echo_export(report, out)
    if report.delivery:
        output.echo_errors(report.delivery)
    raise SystemExit(0 if report.ok else 1)


def _echo_loss(rows: list[dict[str, Any]]) -> None:
    """The fields that lose most. The report has every field."""
    lossy = [row for row in rows if row["dropped"] or row["broader"]]
    lossy = [row for row in lossy if row["property"] != "rdf:type"]
    lossy.sort(key=lambda row: -row["dropped"])
    if not lossy:
        return
    shown, heading = lossy[:_FIELDS], _("Not all carried over")
    columns = {"carried": _("carried"), "broader": _("broader"), "dropped": _("dropped")}
    width = max(map(len, [heading, *(row["property"] for row in shown)]))
    cell = max(8, *map(len, columns.values()))
    echo(f"{heading:<{width}}  " + " ".join(name.rjust(cell) for name in columns.values()))
    for row in shown:
        counts = " ".join(number(row[key]).rjust(cell) for key in columns)
        remarks = sorted(row["into"], key=lambda name: -row["into"][name])
        remarks[2:] = ["…"] if remarks[2:] else []
        if row["name_only"]:
            remarks.append(_("name without link: %(num)s", num=row["name_only"]))
        echo(f"{row['property']:<{width}}  {counts}  {', '.join(remarks)}".rstrip())
    if len(lossy) > len(shown):
        echo(_("Further fields, listed in the report: %(num)s.", num=len(lossy) - len(shown)))


def _echo_needs(needs: list[dict[str, Any]]) -> None:
    for need in needs[:_LISTED]:
        echo(
            ngettext(
                "Still needed in %(num)s row: %(message)s",
                "Still needed in %(num)s rows: %(message)s",
                need["records"],
                message=need["message"],
            )
        )
        if need["column"]:
            echo("    " + _("Fill in or correct the column “%(name)s”.", name=need["column"]))
        elif header := need["known_header"]:
            echo("    " + _("A column “%(name)s” gives it.", name=header))


def _echo_export(report: ExportReport, out: Path) -> None:
    if report.delivery:
        output.echo_sheets(report.delivery)
    for n, row in enumerate(report.left_out):
        if n == _LISTED:
            echo(_("Left out: %(num)s more, listed in the report.", num=len(report.left_out) - n))
            break
        first = row["reasons"][0]
        source = cell_place(row["source"], first | {"column": None})
        echo(_("Left out: %(record)s (%(source)s)", record=row["record"], source=source))
        if first.get("row"):
            # What a spreadsheet's rows lack is summed up below.
            continue
        # An aggregation and its files often share a fault. The report names each.
        reasons = [(r["message"], r["property"], r["value"][:200]) for r in row["reasons"]]
        for message, *place in dict.fromkeys(reasons):
            where = " ".join(filter(None, place))
            echo(f"    {message}" + (f" [{where}]" if where else ""))
    _echo_needs(report.needs.as_json())
    _echo_loss(report.loss.as_json())
    for row in sorted(report.warnings.values(), key=lambda row: -row["records"])[:_WARNINGS]:
        echo(
            ngettext(
                "Warning on %(num)s written record: %(message)s",
                "Warning on %(num)s written records: %(message)s",
                row["records"],
                message=row["message"],
            )
        )
    for old, count in report.replaced.items():
        echo(
            ngettext(
                "Replaced %(old)s in %(num)s record.",
                "Replaced %(old)s in %(num)s records.",
                count,
                old=old,
            )
        )
    if report.added:
        echo(_("Linked entities that got a file of their own: %(num)s.", num=report.added))
    if report.unlinked:
        echo(
            _(
                "Relations written as notes, for lack of a target: %(num)s.",
                num=len(report.unlinked),
            )
        )
    for name, count in sorted(report.filled.items()):
        echo(
            ngettext(
                "The default %(name)s filled a gap in %(num)s record.",
                "The default %(name)s filled a gap in %(num)s records.",
                count,
                name=name,
            )
        )
    groups = report.delivery.findings.groups() if report.delivery else []
    if repaired := [f"{g.rule.name} {number(g.count)}" for g in groups if g.repaired]:
        echo(_("Repaired on reading: %(rules)s.", rules=", ".join(repaired)))
    # The loss report begins after reading, and cannot show what went wrong there.
    for group in groups:
        if group.rule.name in repair_table() and not group.repaired and group.severity != "info":
            message = group.rule.message(report.language)
            echo(
                ngettext(
                    "Not repaired in %(num)s record: %(message)s",
                    "Not repaired in %(num)s records: %(message)s",
                    group.records,
                    message=message,
                )
            )
    echo(
        ngettext(
            "Wrote %(num)s record as %(profile)s to %(folder)s, left out %(left_out)s. The "
            "report is %(report)s.",
            "Wrote %(num)s records as %(profile)s to %(folder)s, left out %(left_out)s. The "
            "report is %(report)s.",
            len(report.exported),
            profile=report.profile,
            folder=out / "records",
            left_out=len(report.left_out),
            report=out / "report.json",
        )
    )
