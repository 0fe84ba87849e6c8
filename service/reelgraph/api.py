"""The commands as functions. `reelgraph` exports them; see docs/python.md."""

import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from reelgraph.catalogue.reader import Catalogue
from reelgraph.catalogue.status import status_of
from reelgraph.catalogue.transaction import clear_leftovers
from reelgraph.catalogue.upkeep.backup import back_up
from reelgraph.errors import UsageError
from reelgraph.exports.exporting import convert_sources, export_catalogue
from reelgraph.formats.sources import find_sources
from reelgraph.harvester.harvesting import harvest_repository
from reelgraph.ingest.delivery import Report
from reelgraph.ingest.loading import load_sources, remove_records
from reelgraph.ingest.pipeline import DEFAULT_DATASET
from reelgraph.ingest.rebuild import rebuild_catalogue
from reelgraph.ingest.takedowns import erase_removed
from reelgraph.ingest.validating import validate_sources
from reelgraph.matching.proposals import propose_matches
from reelgraph.model.terms import to_ntriples
from reelgraph.profiles.registry import registry
from reelgraph.rating.deliveries import rate_dataset, rate_sources
from reelgraph.settings import read_settings
from reelgraph.sparql.job import Query
from reelgraph.sparql.local import answer_locally
from reelgraph.spreadsheets.columns import read_column_table
from reelgraph.views.resources import description

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result

StrPath: TypeAlias = str | os.PathLike[str]


def load(
    paths: StrPath | Iterable[StrPath],
    *,
    data: StrPath | None = None,
    dataset: str = DEFAULT_DATASET,
    profile: str | None = None,
    replace: bool = False,
    strict: bool = False,
    encoding: str | None = None,
    columns: StrPath | None = None,
    **settings: Any,
) -> Report:
    """Add or update the records in files, folders and archives."""
    chosen = read_settings(data, **settings)
    return load_sources(
        chosen,
        find_sources(_several(paths), chosen),
        dataset=dataset,
        profile=profile,
        replace=replace,
        strict=strict,
        encoding=encoding,
        columns=read_column_table(columns),
    )


def validate(
    paths: StrPath | Iterable[StrPath],
    *,
    profile: str | None = None,
    encoding: str | None = None,
    columns: StrPath | None = None,
    **settings: Any,
) -> Report:
    """Check files as they are."""
    chosen = read_settings(**settings)
    sources = find_sources(_several(paths), chosen)
    return validate_sources(
        chosen, sources, profile=profile, encoding=encoding, columns=read_column_table(columns)
    )


def convert(
    paths: StrPath | Iterable[StrPath],
    *,
    to: str,
    out: StrPath,
    dataset: str = DEFAULT_DATASET,
    profile: str | None = None,
    encoding: str | None = None,
    columns: StrPath | None = None,
    **settings: Any,
) -> Report:
    """Write the records of files in a profile."""
    chosen = read_settings(**settings)
    sources = find_sources(_several(paths), chosen)
    return convert_sources(
        chosen,
        sources,
        to,
        Path(out),
        dataset=dataset,
        profile=profile,
        encoding=encoding,
        columns=read_column_table(columns),
    )


def export(
    *,
    profile: str,
    out: StrPath,
    data: StrPath | None = None,
    dataset: str | None = None,
    **settings: Any,
) -> Report:
    """Write a catalogue's records in a profile."""
    return export_catalogue(read_settings(data, **settings), profile, Path(out), dataset=dataset)


def quality(
    paths: StrPath | Iterable[StrPath] | None = None,
    *,
    data: StrPath | None = None,
    dataset: str | None = None,
    profile: str | None = None,
    encoding: str | None = None,
    columns: StrPath | None = None,
    **settings: Any,
) -> Report:
    """How Europeana will rate files, or a dataset of the catalogue, and what would raise them."""
    chosen = read_settings(data, **settings)
    if paths is not None and dataset is None:
        sources = find_sources(_several(paths), chosen)
        return rate_sources(
            chosen, sources, profile=profile, encoding=encoding, columns=read_column_table(columns)
        )
    if paths is None and dataset is not None:
        return rate_dataset(chosen, dataset)
    raise UsageError("Name either paths or a dataset.")


def harvest(
    url: str,
    *,
    prefix: str,
    set: str | None = None,
    data: StrPath | None = None,
    dataset: str = DEFAULT_DATASET,
    profile: str | None = None,
    full: bool = False,
    replace: bool = False,
    encoding: str | None = None,
    **settings: Any,
) -> Report:
    """Load what has changed in an OAI-PMH repository since the last harvest."""
    return harvest_repository(
        read_settings(data, **settings),
        url,
        prefix,
        set_spec=set,
        dataset=dataset,
        profile=profile,
        full=full,
        replace=replace,
        encoding=encoding,
    )


def remove(
    records: str | Iterable[str] | None = None,
    *,
    data: StrPath | None = None,
    dataset: str | None = None,
    **settings: Any,
) -> int:
    """Remove records by IRI, or with `records` left out a whole dataset. Returns how many went."""
    wanted = [records] if isinstance(records, str) else records
    return remove_records(read_settings(data, **settings), wanted, dataset)


def status(*, data: StrPath | None = None, **settings: Any) -> dict[str, Any]:
    """What `reelgraph status --json` prints."""
    chosen = read_settings(data, **settings)
    clear_leftovers(chosen.data)
    catalogue = Catalogue(chosen.data, chosen, with_index=False)
    with closing(catalogue), catalogue.snapshot() as now:
        return status_of(now, chosen.profile_dirs)


def describe(
    iri: str, *, profile: str | None = None, data: StrPath | None = None, **settings: Any
) -> "Graph":
    """A resource as the site serves it: in this profile, else in the one that it came in."""
    from reelgraph.formats.rdflib_terms import rdflib_graph

    chosen = read_settings(data, **settings)
    with closing(Catalogue(chosen.data, chosen)) as catalogue, catalogue.snapshot() as now:
        statements = description(now, registry(chosen.profile_dirs), str(iri), profile)
    return rdflib_graph(to_ntriples(statements))


def query(text: str, *, data: StrPath | None = None, **settings: Any) -> "Result":
    """Answer a SPARQL query from the catalogue. Only the limits that are given here apply."""
    from reelgraph.sparql.rdflib_results import result_of

    answer = answer_locally(read_settings(data, **settings), Query(text, "json", "nt"), settings)
    return result_of(text, answer)


def match(
    *,
    dataset: str,
    out: StrPath,
    within: bool = False,
    data: StrPath | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Write a sheet of pairs to review. Returns what `reelgraph match --json` prints.

    With `within`, they are the duplicates inside the dataset.
    """
    return propose_matches(read_settings(data, **settings), dataset, Path(out), within=within)


def backup(target: StrPath, *, data: StrPath | None = None) -> dict[str, Any]:
    """Copy the catalogue to a directory. Returns what `reelgraph backup --json` prints."""
    directory = read_settings(data).data
    clear_leftovers(directory)
    return back_up(directory, Path(target).absolute())


def rebuild(
    *, data: StrPath | None = None, base_iri: str | None = None, **settings: Any
) -> dict[str, Any]:
    """Make the catalogue anew from its files. Returns what `reelgraph rebuild --json` prints."""
    return rebuild_catalogue(read_settings(data, **settings), base_iri)


def erase(*, data: StrPath | None = None, **settings: Any) -> dict[str, Any]:
    """Delete the bytes of removed records. Returns what `reelgraph erase --json` prints."""
    return erase_removed(read_settings(data, **settings))


def _several(paths: StrPath | Iterable[StrPath]) -> Iterable[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else paths
