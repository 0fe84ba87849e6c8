"""The profiles that Reelgraph knows. Each is a folder of queries with a `profile.toml`."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from reelgraph import assets
from reelgraph.errors import ProfileError, UsageError
from reelgraph.formats.interface import Layout
from reelgraph.formats.registry import dialects
from reelgraph.mapping.construct import MappingQuery
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import KINDS, PREFIXES, term

HUB = "dff-edm"
_TOKEN = re.compile(r"[a-z][a-z0-9_-]*")
# Each key of `profile.toml` with its type. docs/adding-a-profile.md says what they mean.
KEYS: dict[str, tuple[type, ...]] = {
    name: types
    for types, names in {
        (str,): "uri syntax views.source_link oai.prefix oai.namespace oai.schema",
        (str, dict): "title description",
        (int,): "position detect.priority",
        (bool,): "order_matters views.merges views.filmography",
        (dict,): "order",
        (list,): "profile_of lift lift_reads repairs detect.terms detect.hints detect.subjects "
        "views.kinds views.delivers views.apart "
        "views.record views.entity views.own_record views.own_entity",
    }.items()
    for name in names.split()
}
_TYPE_NAMES = {str: "text", int: "a number", bool: "true or false", dict: "a table", list: "a list"}
_CHOICES = {
    "repairs": {"dates", "language-codes", "identifier-links", "edm-forms"},
    "views.kinds": {*KINDS.values(), "other"},
    "views.delivers": {*KINDS.values(), "other"},
    "views.apart": set(KINDS.values()) - {"object", "aggregation", "webresource"},
}


@dataclass(frozen=True, eq=False)
class Profile:
    token: str
    uri: str
    title: dict[str, str]
    description: dict[str, str]
    # Whether records can come in it. Others are for output only.
    is_readable: bool
    # The kinds of resource it has a view of.
    kinds: frozenset[str]
    # The kinds that get a file of their own in an export, if another file links to them.
    apart: frozenset[str]
    # Whether it has room for all that several records say of an entity.
    merges: bool
    # Whether an entity's document is its node of the filmography, where it has one.
    shows_filmography: bool
    lift: tuple[MappingQuery, ...]
    # The beginnings of the only properties that the lift needs, if it names any.
    lift_reads: tuple[str, ...]
    record_view: tuple[MappingQuery, ...]
    entity_view: tuple[MappingQuery, ...]
    # The views of what came in this very profile.
    own_record_view: tuple[MappingQuery, ...]
    own_entity_view: tuple[MappingQuery, ...]
    shapes: Path | None
    # Each class with its properties in the schema's order. Those of one group may be mixed.
    order: dict[Term, list[list[Term]]]
    layout: Layout
    # The beginnings of its own terms, and of the terms and subjects that only hint at it.
    telling_terms: tuple[str, ...]
    hinting_terms: tuple[str, ...]
    telling_subjects: tuple[str, ...]
    priority: int
    # The whole `profile.toml`, for the modules that have their own keys in it.
    entry: dict[str, Any]


class Registry:
    def __init__(self, profiles: Iterable[Profile], profile_dirs: tuple[str, ...] = ()) -> None:
        self._profile_dirs = profile_dirs
        ranked = sorted(profiles, key=lambda p: (p.entry.get("position", 99), p.token))
        self._profiles = {profile.token: profile for profile in ranked}

    def __reduce__(self) -> tuple[object, ...]:
        """Another process reads the folders for itself, and only once."""
        return registry, (self._profile_dirs,)

    def __iter__(self) -> Iterator[Profile]:
        """Without a profile that has no views, as that of spreadsheets."""
        return (profile for profile in self._profiles.values() if profile.kinds)

    def __contains__(self, token: str) -> bool:
        return token in self._profiles

    def __getitem__(self, token: str) -> Profile:
        if token not in self._profiles:
            raise UsageError(
                f"There is no profile {token!r}. Use {', '.join(p.token for p in self)}."
            )
        return self._profiles[token]

    def readable(self) -> list[Profile]:
        return [profile for profile in self if profile.is_readable]

    def for_output(self, token: str) -> Profile:
        if not self[token].kinds:
            raise UsageError(f"The profile {token!r} is for input only.")
        return self[token]

    def for_input(self, token: str) -> Profile:
        if not self[token].kinds:
            raise UsageError(f"The profile {token!r} is known by the file. Leave it out.")
        if not self[token].is_readable:
            raise UsageError(f"The profile {token!r} is for output only.")
        return self[token]


@lru_cache(maxsize=8)
def registry(profile_dirs: tuple[str, ...] = ()) -> Registry:
    """The built-in profiles, and those of folders that have `queries/` and `shapes/` like ours."""
    profiles = []
    for root in (assets.ROOT, *map(Path, profile_dirs)):
        entries = sorted(root.glob("queries/*/profile.toml"))
        if not entries:
            raise ProfileError(f"{root} has no queries/<token>/profile.toml")
        for path in entries:
            try:
                profiles.append(_read_profile(path))
            except KeyError as error:
                raise ProfileError(f"{path}: {error} is missing or unknown") from error
            except (OSError, ValueError, TypeError) as error:
                raise ProfileError(f"{path}: {error}") from error
    return Registry(profiles, profile_dirs)


def _read_profile(path: Path) -> Profile:
    entry = tomllib.loads(path.read_text("utf-8-sig"))
    _check_keys(entry)
    token, views, detect = path.parent.name, entry["views"], entry.get("detect", {})
    if not _TOKEN.fullmatch(token) or token == "alt":
        raise ValueError("the folder's name must be a token of small letters, digits, - and _")
    if "source_link" in views:
        # An unknown prefix is named now, and not in the middle of an export.
        term(views["source_link"])

    def queries(names: list[str]) -> tuple[MappingQuery, ...]:
        return tuple(MappingQuery.read(_query_path(path.parent, name)) for name in names)

    shapes = path.parents[2] / "shapes" / f"{token}.ttl"
    order = {
        term(cls): [[term(name) for name in group.split()] for group in groups]
        for cls, groups in entry.get("order", {}).items()
    }
    return Profile(
        token=token,
        uri=entry["uri"],
        title=_by_language(entry["title"]),
        description=_by_language(entry.get("description", "")),
        is_readable="lift" in entry,
        kinds=frozenset(views.get("kinds", ["object"])),
        apart=frozenset(views.get("apart", [])),
        merges=views.get("merges", False),
        shows_filmography=views.get("filmography", False),
        lift=queries(entry.get("lift", [])),
        lift_reads=tuple(map(_beginning, entry.get("lift_reads", []))),
        record_view=queries(views["record"]),
        entity_view=queries(views.get("entity", [])),
        own_record_view=queries(views.get("own_record", views["record"])),
        own_entity_view=queries(views.get("own_entity", views.get("entity", []))),
        shapes=shapes if shapes.is_file() else None,
        order=order,
        layout={cls: [p for group in groups for p in group] for cls, groups in order.items()},
        telling_terms=tuple(map(_beginning, detect.get("terms", []))),
        hinting_terms=tuple(map(_beginning, detect.get("hints", []))),
        telling_subjects=tuple(f"<{start}" for start in detect.get("subjects", [])),
        priority=detect.get("priority", 0),
        entry=entry,
    )


def _check_keys(table: dict[str, Any], prefix: str = "") -> None:
    """A misspelt key would otherwise leave its default in force without a word."""
    for key, value in table.items():
        name = prefix + key
        if name in ("detect", "views", "oai") and isinstance(value, dict):
            _check_keys(value, f"{name}.")
        elif name not in KEYS:
            raise ValueError(f"there is no key {name}")
        elif not isinstance(value, KEYS[name]):
            raise ValueError(f"{name} must be {' or '.join(_TYPE_NAMES[t] for t in KEYS[name])}")
        elif name in _CHOICES and not _choices(name).issuperset(table[key]):
            raise ValueError(f"{name} must be among {', '.join(sorted(_choices(name)))}")


def _choices(key: str) -> set[str]:
    if key == "repairs":
        return _CHOICES[key].union(*(dialect.repairs for dialect in dialects()))
    return _CHOICES[key]


def _by_language(text: str | dict[str, str]) -> dict[str, str]:
    return {"en": text} if isinstance(text, str) else {"en": text["en"]} | text


def _beginning(name: str) -> str:
    """`fpr:` stands for every term of the namespace, `marcrel:fnd` for that term alone."""
    prefix, _, local = name.partition(":")
    if prefix in PREFIXES:
        return term(name) if local else f"<{PREFIXES[prefix]}"
    return f"<{name}"


def _query_path(folder: Path, name: str) -> Path:
    """A copy of a built-in profile's folder still finds the queries that the profiles share."""
    is_built_in = name.startswith("../common/") and not (folder / name).exists()
    return assets.QUERIES / name.removeprefix("../") if is_built_in else folder / name
