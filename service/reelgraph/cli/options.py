"""Options that several commands share."""

from collections.abc import Callable
from functools import partial

import click

from reelgraph.spreadsheets.columns import read_column_table
from reelgraph.translation import ENGLISH, languages, speaking


def _or_the_groups(ctx: click.Context, _: click.Parameter, value: str | None) -> str | None:
    return value or (ctx.parent.params.get("data") if ctx.parent else None)


def _speak(ctx: click.Context, _: click.Parameter, value: str) -> str:
    # On the root, so that it still holds when an error is printed.
    ctx.find_root().with_resource(speaking(lambda: value))
    return value


data_option = click.option(
    "--data",
    metavar="DIR",
    callback=_or_the_groups,
    help="The data directory.  [default: $REELGRAPH_DATA, else ./reelgraph-data]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Report as JSON.")
paths_argument = click.argument("paths", metavar="PATH...", nargs=-1, required=True)
profile_option = click.option(
    "--profile", metavar="TOKEN", help="The profile of the input.  [default: detected]"
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The encoding of files that are not UTF-8 and do not say so."
)
columns_option = click.option(
    "--columns",
    metavar="FILE",
    callback=lambda _context, _option, path: read_column_table(path),
    help="The column table of spreadsheets.  [default: by their headers]",
)
_language = partial(
    click.option,
    "--lang",
    "language",
    type=click.Choice(languages()),
    default=ENGLISH,
    callback=_speak,
    help="The language of the report.",
)
language_option = _language()
# For a command that only prints, and so need not be told.
spoken_language_option = _language(expose_value=False)


def export_settings(command: Callable[..., None]) -> Callable[..., None]:
    """The flags for what an export fills in or replaces."""
    for option in (
        click.option(
            "--replace-value",
            "replacements",
            metavar="OLD NEW",
            nargs=2,
            multiple=True,
            callback=lambda _context, _option, pairs: pairs or None,
            help="Write NEW wherever a record has the value OLD. May be repeated.",
        ),
        click.option(
            "--text-language", "default_language", metavar="TAG", help="For texts without one."
        ),
        click.option("--rights", "default_rights", metavar="URI", help="For records without any."),
        click.option("--data-provider", "default_data_provider", help="For records without one."),
        click.option("--provider", "default_provider", help="For records without one."),
    ):
        command = option(command)
    return command
