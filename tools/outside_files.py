"""Fetches the outside records and schemas that some tests read, as outside-files.tsv lists them."""

import csv
import hashlib
import io
import zipfile
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import click
import requests

TABLE = Path(__file__).with_name("outside-files.tsv")
_SHARED = Path(__file__).resolve().parents[2] / "shared"
_GITHUB = "https://raw.githubusercontent.com"


class OutsideFile(NamedTuple):
    file: str
    repository: str
    commit: str
    # A `!` leads into a zip file.
    path: str
    licence: str
    # Empty where the bytes at the address are not known.
    sha256: str
    # Why it cannot be fetched, and what it is.
    note: str

    def fits(self, content: bytes) -> bool:
        return self.sha256 in ("", hashlib.sha256(content).hexdigest())


class NotFetched(Exception):
    """One file failed, and the others can go on."""


def read_table(path: Path) -> list[OutsideFile]:
    with path.open(encoding="utf-8", newline="") as lines:
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
        return [OutsideFile(**row) for row in rows]


def content_of(row: OutsideFile, base_url: str, download: Callable[[str], bytes]) -> bytes:
    path, _, member = row.path.partition("!")
    url = f"{base_url.rstrip('/')}/{row.repository}/{row.commit}/{quote(path)}"
    try:
        content = download(url)
        if member:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                content = archive.read(member)
    except (requests.RequestException, zipfile.BadZipFile) as error:
        raise NotFetched(f"{url} cannot be read: {error}") from error
    except KeyError as error:
        raise NotFetched(f"{url} does not hold {member}") from error
    if not row.fits(content):
        found = hashlib.sha256(content).hexdigest()
        raise NotFetched(f"{url} gives the checksum {found}, and the table has {row.sha256}")
    return content


def fetch(row: OutsideFile, into: Path, base_url: str, download: Callable[[str], bytes]) -> str:
    """Says what became of the file. One that is there already is never overwritten."""
    target = into / row.file
    if target.exists():
        if not row.fits(target.read_bytes()):
            raise NotFetched("it is there with another checksum. Delete it to fetch it again")
        return "there already"
    if row.note:
        source = f" ({row.repository} at {row.commit}, {row.path})" if row.repository else ""
        click.echo(f"{row.file} cannot be fetched. {row.note}{source}.")
        return "to be supplied by hand"
    content = content_of(row, base_url, download)
    target.parent.mkdir(parents=True, exist_ok=True)
    # An interrupted run must not leave half a file under the real name.
    part = target.with_name(f".{target.name}.part")
    part.write_bytes(content)
    part.replace(target)
    if not row.sha256:
        click.echo(f"{row.file} was fetched unchecked: the table has no checksum for it.")
    return "fetched"


@click.command(help=__doc__)
@click.option("--into", type=Path, default=_SHARED, help="Default: ../shared.")
@click.option(
    "--table", type=click.Path(exists=True, dir_okay=False, path_type=Path), default=TABLE
)
@click.option("--base-url", default=_GITHUB, help="Serves <repository>/<commit>/<path>.")
def main(into: Path, table: Path, base_url: str) -> None:
    # Several files come from one zip.
    @lru_cache(maxsize=8)
    def download(url: str) -> bytes:
        response = requests.get(url, timeout=60)
        response.raise_for_status()
        return response.content

    counts: Counter[str] = Counter()
    for row in read_table(table):
        try:
            counts[fetch(row, into, base_url, download)] += 1
        except (NotFetched, OSError) as error:
            click.echo(f"{row.file} failed: {error}.", err=True)
            counts["failed"] += 1
    click.echo(f"{into}: " + ", ".join(f"{count} {what}" for what, count in counts.items()) + ".")
    if counts["failed"]:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
