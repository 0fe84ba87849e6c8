"""The formats that have a folder of their own. No other module names one.

A folder has any of these modules, and each is imported when it is first needed:

reader.py     READER     a syntax that `load` takes
writer.py     WRITER     a syntax that `export` writes
dialect.py    DIALECT    what its RDF has beyond plain statements
values.py     VALUES     its `fn:` functions, and its ways of writing dates, roles and rights
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from reelgraph.formats.interface import Dialect, SyntaxReader, SyntaxWriter, Values

# Readers are asked in this order.
FOLDERS: tuple[str, ...] = (
    "reelgraph.formats.efg",
    "reelgraph.formats.dpla",
    "reelgraph.formats.fiddk",
    "reelgraph.formats.oai_dc",
)


def readers() -> tuple[SyntaxReader, ...]:
    return _declared(FOLDERS, "reader")


def writers() -> tuple[SyntaxWriter, ...]:
    return _declared(FOLDERS, "writer")


def dialects() -> tuple[Dialect, ...]:
    return _declared(FOLDERS, "dialect")


def values() -> tuple[Values, ...]:
    return _declared(FOLDERS, "values")


def reader_of(syntax: str) -> SyntaxReader | None:
    """None for a document in RDF."""
    return next((reader for reader in readers() if reader.syntax == syntax), None)


def paths_need_findings(profile: str) -> bool:
    """Whether it takes a record's findings to tell what its file called its fields."""
    return any(reader.paths_need_findings for reader in readers() if reader.profile == profile)


def profiles_that_only_name() -> list[str]:
    """Those whose relations only name an agent, whose facts come from its own record."""
    return [reader.profile for reader in readers() if reader.relations_only_name]


@cache
def _declared(folders: tuple[str, ...], module: str) -> tuple[Any, ...]:
    names = (f"{folder}.{module}" for folder in folders)
    return tuple(getattr(import_module(name), module.upper()) for name in names if find_spec(name))
