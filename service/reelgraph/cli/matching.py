"""The command that proposes the same films and people in other datasets."""

import shlex
from pathlib import Path

import click

from reelgraph.cli import options, output
from reelgraph.cli.output import echo
from reelgraph.matching.proposals import propose_matches
from reelgraph.settings import read_settings
from reelgraph.translation import _


@click.command()
@click.option("--dataset", metavar="NAME", required=True, help="The dataset to find matches for.")
@click.option("--out", metavar="FILE", required=True, help="The CSV file to write.")
@click.option("--within", is_flag=True, help="Propose the duplicates inside the dataset instead.")
@options.spoken_language_option
@options.json_option
@options.data_option
def match(dataset: str, out: str, within: bool, as_json: bool, data: str | None) -> None:
    """Propose the same films, people, places and terms in other datasets, as a sheet to review."""
    with output.progress(_("Matching")) as progress:
        report = propose_matches(read_settings(data), dataset, Path(out), progress, within=within)
    if as_json:
        output.echo_json(report)
        return
    echo(
        _(
            "Films: %(films)s. People: %(people)s. Places: %(places)s. Terms: %(terms)s. "
            "Pairs proposed in %(file)s: %(proposals)s, of which certain: %(certain)s.",
            **report,
        )
    )
    if report["proposals"]:
        echo(_('Write "accept" or "reject" in the column "decision", and load the sheet:'))
        words = ["reelgraph", "load", out, "--dataset", f"{dataset[:92]}-matches"]
        echo("  " + shlex.join(words + (["--data", data] if data else [])))
