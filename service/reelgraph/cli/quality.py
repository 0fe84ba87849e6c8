"""The command that tells how Europeana will rate records."""

from typing import Any

import click

from reelgraph.cli import options, output
from reelgraph.cli.output import echo
from reelgraph.cli.signals import cleaning_up_on_signals
from reelgraph.errors import UsageError
from reelgraph.formats.sources import find_sources
from reelgraph.rating import wording
from reelgraph.rating.deliveries import rate_dataset, rate_sources
from reelgraph.rating.metadata import TIERS
from reelgraph.rating.report import QualityReport
from reelgraph.settings import read_settings
from reelgraph.translation import _, ngettext, number

_EXAMPLES = 3
# Up to this many records are listed one by one without being asked for.
_FEW = 5


@click.command()
@click.argument("paths", metavar="[PATH...]", nargs=-1)
@click.option("--dataset", metavar="NAME", help="Rate this dataset of the catalogue, not files.")
@options.profile_option
@options.encoding_option
@options.columns_option
@click.option("--base-iri", metavar="IRI", help="Where IRIs for relative identifiers are minted.")
@options.export_settings
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "csv"]),
    default="text",
    help="A summary, or every record as JSON or CSV.",
)
@click.option("--all", "verbose", is_flag=True, help="List every record and all advice.")
@options.language_option
@options.json_option
@options.data_option
def quality(
    paths: tuple[str, ...],
    dataset: str | None,
    form: str,
    verbose: bool,
    language: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Say how Europeana will rate files or a dataset, and what would raise them."""
    if bool(paths) == (dataset is not None):
        raise UsageError(_("Name either files or a dataset (--dataset NAME)."))
    how = {name: given.pop(name) for name in ("profile", "encoding", "columns")}
    settings = read_settings(**given)
    with cleaning_up_on_signals(), output.progress(_("Rating")) as progress:
        if dataset is None:
            report = rate_sources(settings, find_sources(paths, settings), progress=progress, **how)
        else:
            report = rate_dataset(settings, dataset, progress)
    if as_json or form == "json":
        output.echo_json(report.as_json(language))
    elif form == "csv":
        click.echo(report.as_csv(language), nl=False)
    else:
        _echo_report(report, language, verbose)
    if report.delivery:
        output.echo_errors(report.delivery)
    raise SystemExit(0 if report.ok else 1)


def _echo_report(report: QualityReport, language: str, verbose: bool) -> None:
    summary = report.summary()
    if verbose or summary["rated"] <= _FEW:
        for row in report.rows(language):
            _echo_record(row)
    echo(ngettext("%(num)s record rated.", "%(num)s records rated.", summary["rated"]))
    for remark in wording.remarks(summary):
        echo(remark)
    if not summary["rated"]:
        return
    _echo_tiers(summary)
    _echo_advice(report.as_json(language)["advice"] if verbose else summary["advice"])
    echo("\n" + _("Content tier"))
    for tier in summary["content_tiers"]:
        counted = f"{wording.content_range(tier)}: {output.records(tier['count'])}."
        echo(f"  {counted} {wording.content_limit(tier)}".rstrip())
    if summary["patterns"]:
        echo("\n" + _("Problem patterns"))
    for row in summary["patterns"]:
        name = wording.pattern_name(row["pattern"])
        echo(f"  {row['pattern']:<3} {name}: {output.records(row['count'])}")
    if not verbose:
        echo(
            "\n" + _("--all lists every record and all advice, and so do --json and --format csv.")
        )


def _echo_record(row: dict[str, Any]) -> None:
    echo(f"{row['identifier']} ({row['source']})")
    overall, *parts = wording.part_names().items()
    tier = wording.at_least(row[overall[0]], row["at_least"])
    echo(f"  {overall[1]}: {tier} ({', '.join(f'{name} {row[key]}' for key, name in parts)})")
    if row["at_least"]:
        echo("  " + _("Links that Europeana may look up: %(links)s", links=" ".join(row["links"])))
    content = row["content_tier"]
    echo(f"  {_('Content tier')}: {wording.content_range(content)}{wording.estimate(content)}")
    for problem in row["problems"]:
        value = " ".join(problem["value"].splitlines())
        name = wording.pattern_name(problem["pattern"])
        echo(f"  {problem['pattern']} {name}" + (f': "{value}"' if value else ""))
    for message in dict.fromkeys(reason["message"] for reason in row["reasons"]):
        echo(f"  {_('Left out of an export')}: {message}")
    echo()


def _echo_tiers(summary: dict[str, Any]) -> None:
    names = wording.part_names()
    width, cell = max(map(len, names.values())) + 2, len(number(summary["rated"])) + 3
    echo("\n" + " " * width + "".join(tier.rjust(cell) for tier in TIERS))
    for n, (key, name) in enumerate(names.items()):
        counts = "".join(number(count).rjust(cell) for count in summary["tiers"][key].values())
        echo(("  " * bool(n) + name).ljust(width) + counts)


def _echo_advice(lines: list[dict[str, Any]]) -> None:
    if lines:
        echo("\n" + _("What would raise the metadata tier"))
    for place, line in enumerate(lines, 1):
        echo(f"{place:>3}. {wording.sentence(line)}")
        names = line.get("records") or [
            f"{' '.join(e['title'].split()) or e['identifier']} ({e['source']})"
            for e in line["examples"][:_EXAMPLES]
        ]
        for name in names:
            echo(f"       {name}")
        if rest := line["count"] - len(names):
            echo("       " + _("(and %(num)s more)", num=rest))
