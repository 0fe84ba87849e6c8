"""The commands that run SPARQL: on a data directory, and as a mapping on files."""

import os
import re
import sys
from pathlib import Path
from typing import Any

import click

from reelgraph.cli import options, output
from reelgraph.cli.signals import cleaning_up_on_signals
from reelgraph.errors import UsageError
from reelgraph.exports.preview import previews
from reelgraph.formats.sources import find_sources
from reelgraph.formats.writers import FORMATS
from reelgraph.ingest.delivery import Delivery
from reelgraph.ingest.pipeline import DEFAULT_DATASET
from reelgraph.ingest.scratch import scratch_ledger
from reelgraph.mapping.construct import MappingQuery, decode_query
from reelgraph.profiles.registry import registry
from reelgraph.settings import read_settings
from reelgraph.sparql.errors import NotAcceptableError
from reelgraph.sparql.job import Query
from reelgraph.sparql.local import answer_locally
from reelgraph.sparql.protocol import formats_named
from reelgraph.sparql.results import TABLE_FORMATS
from reelgraph.translation import _


@click.command()
@click.argument("given", metavar="TEXT_OR_FILE")
@click.option(
    "--format",
    "form",
    metavar="NAME",
    help=f"{', '.join(TABLE_FORMATS)} for a table, {', '.join(FORMATS)} for a graph."
    "  [default: csv, ttl]",
)
@options.json_option
@options.data_option
def query(given: str, form: str | None, as_json: bool, data: str | None) -> None:
    """Answer a SPARQL query from the data directory, with no server. "-" reads standard input."""
    form = "json" if as_json else form
    table, graph = formats_named([form]) if form else ("csv", "ttl")
    try:
        answer = answer_locally(read_settings(data), Query(_text(given), table, graph))
    except NotAcceptableError:
        if table and graph:
            raise
        fitting = ", ".join(FORMATS if table else TABLE_FORMATS)
        message = _("This form of query has no such format. Choose from %(all)s.", all=fitting)
        raise UsageError(message) from None
    _echo_document(answer.body)


def _echo_document(content: bytes) -> None:
    """Byte for byte, except on a terminal, which a record's text must not steer."""
    if sys.stdout.isatty():
        output.echo(content.decode().replace("\r\n", "\n").removesuffix("\n"))
    else:
        click.echo(content, nl=content[-1:] not in b"\n")


def _text(given: str) -> str:
    if given == "-":
        return decode_query(sys.stdin.buffer.read(), given)
    # Unlike pathlib, this has no error for a query that is too long for a file's name.
    if os.path.exists(given):  # noqa: PTH110
        return decode_query(Path(given).read_bytes(), given)
    if not re.search(r"[{<]|^\s*DESCRIBE\s", given, re.IGNORECASE):
        raise UsageError(_("%(given)s is neither a file nor a query.", given=given))
    return decode_query(os.fsencode(given), "TEXT")


@click.command()
@options.paths_argument
@click.option("--to", "token", metavar="TOKEN", required=True, help="The profile to show.")
@click.option(
    "--query",
    "path",
    metavar="FILE",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Run this CONSTRUCT query in place of the profile's views.",
)
@options.profile_option
@options.encoding_option
@options.columns_option
@click.option("--dataset", metavar="NAME", default=DEFAULT_DATASET, help="For minted IRIs.")
@click.option("--base-iri", metavar="IRI", help="Where IRIs for relative identifiers are minted.")
@options.language_option
@options.data_option
def preview(
    paths: tuple[str, ...], token: str, path: Path | None, language: str, **given: Any
) -> None:
    """Print what a profile makes of the records of files, as Turtle, with the findings."""
    how = {name: given.pop(name) for name in ("dataset", "profile", "encoding", "columns")}
    settings, delivery = read_settings(**given), Delivery()
    target = registry(settings.profile_dirs).for_output(token)
    mapping = MappingQuery.read(path) if path else None
    is_ok = True
    sources = find_sources(paths, settings)
    with cleaning_up_on_signals(), scratch_ledger(settings, sources, delivery, **how) as ledger:
        for shown in previews(settings, ledger, target, mapping):
            _echo_document(f"{shown.as_turtle(language)}\n".encode())
            is_ok &= shown.ok
    output.echo_sheets(delivery, err=True)
    output.echo_errors(delivery)
    raise SystemExit(0 if is_ok and not delivery.errors else 1)
