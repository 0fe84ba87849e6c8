"""`reelgraph backup`, `reelgraph erase` and `reelgraph rebuild`"""

from typing import Any

import click

from reelgraph import api
from reelgraph.cli import options, output
from reelgraph.cli.output import echo
from reelgraph.ingest.rebuild import rebuild_catalogue
from reelgraph.ingest.takedowns import erase_removed
from reelgraph.settings import read_settings
from reelgraph.translation import _, ngettext, number


@click.command()
@click.argument("target", metavar="DIR")
@options.spoken_language_option
@options.json_option
@options.data_option
def backup(target: str, as_json: bool, data: str | None) -> None:
    """Copy the catalogue to DIR, also while it is served and loaded.

    DIR is new, empty, or an earlier backup of this catalogue. The copy is a data directory.
    """
    report = api.backup(target, data=data)
    if as_json:
        output.echo_json(report)
    else:
        echo(
            ngettext(
                "Backed up %(num)s record, last changed %(changed)s, to %(backup)s (%(size)s MiB).",
                "Backed up %(num)s records, last changed %(changed)s, to %(backup)s (%(size)s "
                "MiB).",
                report["records"],
                **report,
                size=number(round(report["bytes"] / 2**20, 1)),
            )
        )


@click.command()
@options.spoken_language_option
@options.json_option
@options.data_option
def erase(as_json: bool, data: str | None) -> None:
    """Delete all that is left of removed records from the data directory, but their identifiers.

    That includes each delivered file that holds one. The other records of such a file stay.
    """
    report = erase_removed(read_settings(data), output.say_waiting)
    if as_json:
        output.echo_json(report)
        return
    echo(_("Erased the removed records. Earlier backups and exports still have them."))
    if report["files"]:
        echo(
            ngettext(
                "Deleted %(num)s delivered file that held one. Records that stay without their "
                "file: %(records_without_file)s.",
                "Deleted %(num)s delivered files that held one. Records that stay without their "
                "file: %(records_without_file)s.",
                report["files"],
                **report,
            )
        )


@click.command()
@click.option("--base-iri", metavar="IRI", help="Also move the minted IRIs to this base.")
@options.spoken_language_option
@options.json_option
@options.data_option
def rebuild(base_iri: str | None, as_json: bool, data: str | None) -> None:
    """Read the catalogue's files again with today's mappings, and remake the store and index."""
    with output.progress(_("Rebuilding")) as progress:
        report = rebuild_catalogue(read_settings(data), base_iri, output.say_waiting, progress)
    output.echo_long_chains(report["long_chains"])
    if as_json:
        output.echo_json(report)
        return
    echo(
        ngettext(
            "Rebuilt the triple store and the index from %(num)s record.",
            "Rebuilt the triple store and the index from %(num)s records.",
            report["records"],
        )
    )
    _echo_rereading(report)
    old, new = report["previous_base_iri"], report["base_iri"]
    if old != new:
        echo(
            ngettext(
                "Moved the minted IRIs of %(num)s record from %(old)s to %(new)s",
                "Moved the minted IRIs of %(num)s records from %(old)s to %(new)s",
                report["moved"],
                old=old,
                new=new,
            )
        )
    if report["left"]:
        echo(
            ngettext(
                "Delivered IRIs under %(old)s stay as they are, in %(num)s record. Add it to the "
                "setting `namespaces` to go on serving them at their paths.",
                "Delivered IRIs under %(old)s stay as they are, in %(num)s records. Add it to the"
                " setting `namespaces` to go on serving them at their paths.",
                report["left"],
                old=old,
            )
        )


def _echo_rereading(report: dict[str, Any]) -> None:
    echo(
        ngettext(
            "%(num)s record has a new datestamp.",
            "%(num)s records have a new datestamp.",
            report["restamped"],
        )
    )
    if report["added"]:
        echo(
            ngettext(
                "Added %(num)s record that could not be read before.",
                "Added %(num)s records that could not be read before.",
                report["added"],
            )
        )
    if report["not_reread"]:
        echo(
            ngettext(
                "%(num)s record could not be read from its file again, and keeps its statements.",
                "%(num)s records could not be read from their files again, and keep their "
                "statements.",
                report["not_reread"],
            )
        )
    if report["not_added"]:
        echo(
            ngettext(
                "The files hold %(num)s record under an IRI that the catalogue does not know. "
                "It was not added. To add it, load or harvest its dataset again.",
                "The files hold %(num)s records under IRIs that the catalogue does not know. "
                "They were not added. To add them, load or harvest their datasets again.",
                report["not_added"],
            )
        )
