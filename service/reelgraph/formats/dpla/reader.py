"""The JSON of the DPLA API, as the registry knows it."""

from typing import Any

from reelgraph.formats.dpla.api import is_dpla_api, read_dpla_api
from reelgraph.formats.dpla.paths import field_paths, is_from_api, name_fields
from reelgraph.formats.interface import Items, SyntaxReader
from reelgraph.model.records import Source


def _from_json(source: Source, value: Any) -> "Items | None":
    return read_dpla_api(source, value) if is_dpla_api(value) else None


READER = SyntaxReader(
    syntax="dpla-api",
    profile="dpla",
    from_json=_from_json,
    name_findings=name_fields,
    field_paths=lambda record: field_paths(record) if is_from_api(record) else None,
    paths_need_findings=True,
)
