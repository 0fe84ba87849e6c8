"""What every request can reach: the settings, the catalogue, the profiles and the queries."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import wraps
from typing import TypeVar

from flask import current_app, g
from jinja2 import Environment

from reelgraph.catalogue.reader import Catalogue, Snapshot
from reelgraph.errors import CatalogueError
from reelgraph.pool.jobs import Pool
from reelgraph.profiles.registry import Registry
from reelgraph.settings import Settings
from reelgraph.sparql.endpoint import Endpoint
from reelgraph.sparql.shared_endpoint import SharedEndpoint
from reelgraph.web.ratings import DatasetRatings

T = TypeVar("T")
# The key of the endpoint among an application's extensions.
ENDPOINT = "reelgraph.sparql"


@dataclass(frozen=True)
class Site:
    settings: Settings
    catalogue: Catalogue
    profiles: Registry
    uploads: Pool
    oai_helpers: Pool
    ratings: DatasetRatings
    # By language.
    templates: dict[str, Environment]


def per_request(make: Callable[[], T]) -> Callable[[], T]:
    """Make a value once in each request, and keep it in `g` under the function's name."""
    name = make.__name__

    @wraps(make)
    def get() -> T:
        if name not in g:
            g.setdefault(name, make())
        value: T = g.get(name)
        return value

    return get


@per_request
def site() -> Site:
    found: Site = current_app.extensions["reelgraph"]
    return found


def endpoint() -> Endpoint | SharedEndpoint:
    """The one that `reelgraph serve` has put there, or else one for this process alone."""
    # Made on first use, so after a server that preloads the app has forked.
    extensions = current_app.extensions
    found: Endpoint | SharedEndpoint = extensions.get(ENDPOINT) or extensions.setdefault(
        ENDPOINT, Endpoint(site().settings)
    )
    return found


@per_request
def snapshot() -> Snapshot:
    """The catalogue as this request sees it."""
    closing = g.snapshot_closing = ExitStack()
    return closing.enter_context(site().catalogue.snapshot())


def base_iri() -> str:
    """For what answers without a catalogue too: the one that a new catalogue would get."""
    try:
        return snapshot().base_iri
    except CatalogueError:
        return site().settings.new_base_iri


def close_snapshot(_: BaseException | None = None) -> None:
    if g.pop("snapshot", None):
        g.pop("snapshot_closing").close()
