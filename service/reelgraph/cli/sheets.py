"""The command that proposes a column table."""

import click

from reelgraph.cli import options
from reelgraph.errors import InputError, UsageError
from reelgraph.formats.readers import is_sheet
from reelgraph.formats.sheet.tables import has_table_extension
from reelgraph.formats.sources import find_sources
from reelgraph.settings import read_settings
from reelgraph.spreadsheets.proposal import propose
from reelgraph.translation import _


@click.command()
@click.argument("path", metavar="SHEET")
@options.encoding_option
@options.spoken_language_option
@options.data_option
def columns(path: str, encoding: str | None, data: str | None) -> None:
    """Print a column table for a spreadsheet, to edit and to name with --columns."""
    sheets = []
    for source in find_sources([path], read_settings(data)):
        if isinstance(source, InputError):
            raise source
        if is_sheet(source) and (source.named or has_table_extension(source)):
            sheets.append(source)
    if not sheets:
        raise UsageError(_("%(path)s is no spreadsheet, and holds none.", path=path))
    if sheets[1:]:
        names = ", ".join(source.name for source in sheets)
        raise UsageError(_("Name one spreadsheet. There are several: %(names)s.", names=names))
    # As bytes, because TOML is UTF-8 whatever the terminal is.
    click.echo(propose(sheets[0], encoding).encode(), nl=False)
