"""The commands that change or describe a catalogue."""

from typing import Any

import click

from reelgraph import api
from reelgraph.cli import options, output
from reelgraph.cli.output import echo
from reelgraph.errors import UsageError
from reelgraph.formats.sources import find_sources
from reelgraph.ingest.loading import load_sources, remove_records
from reelgraph.ingest.pipeline import DEFAULT_DATASET
from reelgraph.settings import read_settings
from reelgraph.translation import _, ngettext, number


@click.command()
@options.paths_argument
@click.option("--dataset", metavar="NAME", default=DEFAULT_DATASET, show_default=True)
@options.profile_option
@click.option("--replace", is_flag=True, help="Also remove the dataset's other records.")
@click.option("--strict", is_flag=True, help="Load nothing if a record is unreadable or invalid.")
@options.encoding_option
@options.columns_option
@click.option("--base-iri", metavar="IRI", help="For a new data directory: where IRIs are minted.")
@options.language_option
@options.json_option
@options.data_option
def load(
    paths: tuple[str, ...],
    base_iri: str | None,
    language: str,
    as_json: bool,
    data: str | None,
    **how: Any,
) -> None:
    """Add or update the records in files, folders and archives."""
    settings = read_settings(data, base_iri=base_iri)
    sources = find_sources(paths, settings)
    with output.progress(_("Loading")) as progress:
        report = load_sources(
            settings,
            sources,
            all_findings=as_json,
            progress=progress,
            waiting=output.say_waiting,
            **how,
        )
    if as_json:
        output.echo_json(report.as_json(language))
        output.echo_errors(report.delivery)
    else:
        output.echo_summary(report.delivery, language)
        if any(report.tally):
            output.echo_tally(report.dataset, report.tally)
        output.echo_still_invalid(report.delivery)
    output.echo_long_chains(chain.as_json() for chain in report.long_chains)
    if base_iri and report.base_iri != settings.new_base_iri:
        echo(
            _(
                "--base-iri had no effect: this catalogue has %(iri)s. `reelgraph rebuild "
                "--base-iri` moves it.",
                iri=report.base_iri,
            ),
            err=True,
        )
    if report.refusal:
        echo(report.refusal, err=True)
    raise SystemExit(0 if report.ok else 1)


@click.command()
@click.argument("records", metavar="[IRI]...", nargs=-1)
@click.option("--dataset", metavar="NAME", help="Remove from this dataset only.")
@click.option("--all", "whole", is_flag=True, help="Remove all records of the dataset.")
@options.spoken_language_option
@options.json_option
@options.data_option
def remove(
    records: tuple[str, ...], dataset: str | None, whole: bool, as_json: bool, data: str | None
) -> None:
    """Remove records, or a dataset. What other records mention stays."""
    # A script's list of IRIs may be empty, and that must not cost the dataset.
    if whole == bool(records):
        raise UsageError(_("Name the records to remove, or give --dataset NAME --all."))
    removed = remove_records(read_settings(data), records or None, dataset, output.say_waiting)
    if as_json:
        output.echo_json({"removed": removed})
    else:
        echo(ngettext("Removed %(num)s record.", "Removed %(num)s records.", removed))


@click.command()
@options.spoken_language_option
@options.json_option
@options.data_option
def status(as_json: bool, data: str | None) -> None:
    """Say what the catalogue holds."""
    found = api.status(data=data)
    if as_json:
        output.echo_json(found)
        return
    triples = ngettext("%(num)s triple", "%(num)s triples", found["triples"])
    echo(f"{output.records(found['records'])}, {triples}")
    generation = _("generation %(number)s", number=str(found["generation"]))
    rows = {_("Base IRI"): found["base_iri"], _("Format"): f"{found['format']}, {generation}"}
    if (store := found["store"])["kind"] != "embedded":
        backlog = _("%(pending)s subjects pending, %(refused)s statements refused", **store)
        rows[_("Store")] = f"{store['kind']}, {backlog}. {store['problem'] or ''}".rstrip()
    labels = {"profiles": _("Profiles"), "resources": _("Resources"), "findings": _("Findings")}
    for name, label in labels.items():
        counts = ", ".join(f"{key} {number(count)}" for key, count in found[name].items())
        rows[label] = counts or _("none")
    for label, text in rows.items():
        echo(f"{label + ':':<{max(map(len, rows)) + 2}}{text}")
    for dataset in found["datasets"]:
        echo(
            ngettext(
                "Dataset %(name)s: %(num)s record, %(removed)s removed, last changed %(changed)s",
                "Dataset %(name)s: %(num)s records, %(removed)s removed, last changed %(changed)s",
                dataset["records"],
                **dataset,
            )
        )
    if found["rebuild_due"]:
        echo(
            _(
                "A rebuild is due: this catalogue was made by another release or with other "
                "mappings. Run `reelgraph rebuild`."
            )
        )
