"""`reelgraph harvest`"""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import click

from reelgraph.cli import options, output
from reelgraph.cli.output import echo
from reelgraph.harvester.fetching import Listing
from reelgraph.harvester.harvesting import HarvestReport, harvest_repository
from reelgraph.ingest.pipeline import DEFAULT_DATASET
from reelgraph.settings import read_settings
from reelgraph.translation import _, ngettext

_SECONDS_BETWEEN_LINES = 5


@click.command()
@click.argument("url")
@click.option("--prefix", metavar="PREFIX", required=True, help="The source's metadataPrefix.")
@click.option("--set", "set_spec", metavar="SPEC", help="Only this set of the source.")
@click.option("--dataset", metavar="NAME", default=DEFAULT_DATASET, show_default=True)
@options.profile_option
@click.option("--full", is_flag=True, help="Ask for every record, not only for what has changed.")
@click.option("--replace", is_flag=True, help="As --full, and remove the dataset's other records.")
@options.encoding_option
@click.option("--base-iri", metavar="IRI", help="For a new data directory: where IRIs are minted.")
@options.language_option
@options.json_option
@options.data_option
def harvest(
    base_iri: str | None, language: str, as_json: bool, data: str | None, **how: Any
) -> None:
    """Load what has changed in an OAI-PMH repository since the last harvest."""
    with ExitStack() as stack:
        report = harvest_repository(
            read_settings(data, base_iri=base_iri),
            all_findings=as_json,
            say=lambda text: echo(text, err=True),
            fetched=_page_lines(),
            progress=_loading_line(stack),
            waiting=output.say_waiting,
            **how,
        )
    if as_json:
        output.echo_json(report.as_json(language))
        output.echo_errors(report.delivery)
    else:
        _echo_report(report, language)
    output.echo_long_chains(chain.as_json() for chain in report.long_chains)
    if report.shortfall:
        echo(report.shortfall.message(), err=True)
    if report.refusal:
        echo(report.refusal, err=True)
    raise SystemExit(0 if report.ok else 1)


def _echo_report(report: HarvestReport, language: str) -> None:
    output.echo_delivery(report.delivery, language)
    since = " " + _("since %(date)s", date=report.since) if report.since else ""
    if report.delivery.is_empty and not report.shortfall:
        echo(_("%(url)s has no matching records%(since)s.", url=report.url, since=since))
        return
    echo(
        ngettext(
            "Harvested %(num)s page from %(url)s%(since)s.",
            "Harvested %(num)s pages from %(url)s%(since)s.",
            report.listing.pages,
            url=report.url,
            since=since,
        )
    )
    output.echo_tally(report.dataset, report.tally)
    output.echo_still_invalid(report.delivery)


def _page_lines() -> Callable[[Listing], None]:
    """Whole lines, so that the log of a scheduled harvest has them too."""
    due = 0.0

    def show(listing: Listing) -> None:
        nonlocal due
        if time.monotonic() >= due or (listing.is_complete and sys.stderr.isatty()):
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            records = output.records(listing.records)
            if listing.size:
                records = _("%(records)s of about %(size)s", records=records, size=listing.size)
            line = _(
                "Fetched page %(page)s: %(records)s so far.", page=listing.pages, records=records
            )
            echo(line, err=True)

    return show


def _loading_line(stack: ExitStack) -> Callable[[int], None]:
    """Appears with the first record, after the lines of the fetch."""
    line = None

    def show(count: int) -> None:
        nonlocal line
        if count == 1:
            line = stack.enter_context(output.progress(_("Loading")))
        if line:
            line(count)

    return show
