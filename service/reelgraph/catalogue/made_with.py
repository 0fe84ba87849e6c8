"""The code and the mappings that the records were made with, kept in the table `meta`.

They are compared by content, so no release has a version number to remember to raise.
"""

import hashlib
import json
import sqlite3
import zlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from reelgraph import assets
from reelgraph.catalogue import ledger

_PACKAGE = Path(__file__).parents[1]
_MAPPINGS = ("queries/*/profile.toml", "queries/*/*.rq", "shapes/*.ttl")
_NO_PROFILES = ("external", "filmography", "hub", "research")
_READING_CODE = ("ingest/**/*.py", "catalogue/contextual_entities.py")
_OUTPUT_CODE = (
    *(f"{package}/**/*.py" for package in ("model", "formats", "mapping", "spreadsheets")),
    *("profiles/**/*.py", "views/**/*.py", "oai/formats.py"),
)


class MadeWith(NamedTuple):
    # Digests of the code and tables that only reading uses, and of those that output uses too.
    reading: str
    output: str
    # For the built-in profiles and each of `profile_dirs`: the queries and shapes by their paths.
    mappings: list[dict[str, str]]


@cache
def today(profile_dirs: tuple[str, ...]) -> MadeWith:
    roots = (assets.ROOT, *map(Path, profile_dirs))
    mappings = [
        {
            path.relative_to(root).as_posix(): path.read_text("utf-8-sig", "replace")
            for path in _files(root, *_MAPPINGS)
            if root != assets.ROOT or path.parent.name not in _NO_PROFILES
        }
        for root in roots
    ]
    repairs = [path for root in roots for path in _files(root, "shapes/*.toml")]
    tables = _files(assets.ROOT, "ontology/*", "queries/*/*.toml")
    tables = [path for path in tables if path.name != "profile.toml"]
    reading = _digest(_files(_PACKAGE, *_READING_CODE) + repairs)
    return MadeWith(reading, _digest(_files(_PACKAGE, *_OUTPUT_CODE) + tables), mappings)


@cache
def derived_tables_today() -> str:
    """A digest of all that decides what the derived tables hold."""
    own = ("index/**/*.py", "filmography/*.py", "contextual_entities.py", "schema.sql")
    below = ("model/*.py", "formats/**/dates.py")
    code = _files(_PACKAGE, *below, *(f"catalogue/{pattern}" for pattern in own))
    return _digest(code + _files(assets.ONTOLOGY, "*"))


@cache
def release(profile_dirs: tuple[str, ...]) -> str:
    """A digest of all the code and data that an answer of the site can depend on."""
    folders = (assets.LOCALE, assets.ONTOLOGY, assets.QUALITY, assets.QUERIES, assets.TEMPLATES)
    files = _files(_PACKAGE, "**/*.py") + [f for folder in folders for f in _files(folder, "**/*")]
    return _digest(files + [f for root in profile_dirs for f in _files(Path(root), *_MAPPINGS)])


def recorded(db: sqlite3.Connection) -> MadeWith | None:
    """As of the first write or the last rebuild. Format 1 did not keep it."""
    packed = ledger.meta(db, "made_with")
    return MadeWith(**json.loads(zlib.decompress(packed))) if packed else None


def record(db: sqlite3.Connection, profile_dirs: tuple[str, ...]) -> None:
    ledger.set_meta(db, made_with=_packed(profile_dirs))


def is_rebuild_due(db: sqlite3.Connection, profile_dirs: tuple[str, ...]) -> bool:
    return (
        recorded(db) != today(profile_dirs)
        or ledger.meta(db, "derived_tables") != derived_tables_today()
    )


@cache
def _packed(profile_dirs: tuple[str, ...]) -> bytes:
    return zlib.compress(json.dumps(today(profile_dirs)._asdict()).encode())


def _files(root: Path, *patterns: str) -> list[Path]:
    found = {path for pattern in patterns for path in root.glob(pattern)}
    return sorted(path for path in found if path.is_file() and not path.name.startswith("."))


def _digest(files: list[Path]) -> str:
    digest = hashlib.sha256()
    for path in files:
        digest.update(path.name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
