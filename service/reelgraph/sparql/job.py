"""Answering one query. This runs in a query process, which starts faster the less it imports."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from pyoxigraph import NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Store

from reelgraph.catalogue.stores.generations import Generation
from reelgraph.errors import CatalogueError, UsageError
from reelgraph.formats.sheet.formulas import without_formulas
from reelgraph.formats.writers import FORMATS, Format
from reelgraph.mapping.syntax import Parser
from reelgraph.model.vocabulary import prefixes_at
from reelgraph.sparql import guard
from reelgraph.sparql.errors import NotAcceptableError
from reelgraph.sparql.respelling import respelled, with_columns_named
from reelgraph.sparql.results import (
    TABLE_FORMATS,
    TableFormat,
    as_ntriples,
    check_size,
    write_graph,
    write_table,
)

Result: TypeAlias = QuerySolutions | QueryBoolean | QueryTriples

_RELEASE_INTERVAL = 1.0
# The generation that the last query read, kept open for the next.
_open: dict[Path, Generation] = {}
# The one in memory, if this process is a fork of the one that read it.
copies: dict[Path, Store] = {}


class Query(NamedTuple):
    text: str
    # The extension to write a table or a graph in; `None` if the client accepts none.
    table_format: str | None = "json"
    graph_format: str | None = "ttl"
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    for_spreadsheet: bool = False


class Answer(NamedTuple):
    body: bytes
    extension: str


def answer(query: Query, generation: Path, base_iri: str, limit_mb: int) -> Answer:
    with evaluate(query, _store(generation), base_iri) as result:
        return write(result, query, base_iri, limit_mb)


@contextmanager
def evaluate(query: Query, store: Store, base_iri: str) -> Iterator[Result]:
    """The result of a query that passes the guard. It is lazy, so read it inside the block."""
    prefixes = prefixes_at(base_iri)
    parser = Parser(base_iri, prefixes)
    text, in_place = respelled(query.text), respelled(query.text, "_")
    # The first names a refusal's place rightly. Each text that runs is judged as well.
    for checked in dict.fromkeys((in_place, text)):
        guard.check(checked, parser)

    def columns_of(text: str) -> list[str]:
        solutions = Store().query(text, base_iri=base_iri, prefixes=prefixes)
        return (
            [v.value for v in solutions.variables] if isinstance(solutions, QuerySolutions) else []
        )

    try:
        text = with_columns_named(text, columns_of)
        guard.check(text, parser)
        yield store.query(text, base_iri=base_iri, prefixes=prefixes, **_dataset(query))
    except SyntaxError:
        raise guard.rejection(in_place, parser) from None
    except RuntimeError as error:
        raise UsageError(f"The query cannot be evaluated: {error}.") from None
    except OSError as error:
        raise _unreadable(error) from None


def write(result: Result, query: Query, base_iri: str, limit_mb: int) -> Answer:
    if isinstance(result, QueryTriples):
        return graph_answer(lambda: as_ntriples(result, limit_mb), query, base_iri, limit_mb)
    extension = query.table_format or _refuse("SELECT and ASK", TABLE_FORMATS)
    body = write_table(result, extension, limit_mb)
    if query.for_spreadsheet:
        body = without_formulas(body, extension)
    check_size(len(body), limit_mb)
    return Answer(body, extension)


def graph_answer(
    ntriples: Callable[[], bytes], query: Query, base_iri: str, limit_mb: int
) -> Answer:
    extension = query.graph_format or _refuse("CONSTRUCT and DESCRIBE", FORMATS)
    lines = ntriples()
    check_size(len(lines), limit_mb)
    body = write_graph(lines, extension, base_iri)
    check_size(len(body), limit_mb)
    return Answer(body, extension)


def _dataset(query: Query) -> dict[str, Any]:
    """Either protocol parameter replaces the whole of FROM and FROM NAMED."""
    if not query.default_graphs and not query.named_graphs:
        return {}
    return {
        "default_graph": [_graph(iri, "default-graph-uri") for iri in query.default_graphs],
        "named_graphs": [_graph(iri, "named-graph-uri") for iri in query.named_graphs],
    }


def _graph(iri: str, parameter: str) -> NamedNode:
    try:
        return NamedNode(iri)
    except ValueError as error:
        raise UsageError(f"{parameter} must be an absolute IRI, not {iri!r}: {error}.") from None


def _refuse(forms: str, formats: Mapping[str, Format | TableFormat]) -> str:
    offers = ", ".join(format.media_type for format in formats.values())
    raise NotAcceptableError(f"Accept allows none of the formats for {forms}: {offers}.")


def _store(path: Path) -> Store:
    if path in copies:
        return copies[path]
    generation = _open.get(path)
    if generation is None:
        _open.clear()
        try:
            generation = _open[path] = Generation(path)
        except (OSError, RuntimeError) as error:
            raise _unreadable(error) from None
        threading.Thread(target=_release_when_old, args=(path,), daemon=True).start()
    # The request's own snapshot keeps the generation on disk until the answer is back.
    return generation.store


def _release_when_old(path: Path) -> None:
    """An idle process must not keep a replaced generation from being swept."""
    with suppress(OSError):
        while True:
            time.sleep(_RELEASE_INTERVAL)
            if path not in _open or max(path.parent.iterdir(), default=path) > path:
                break
    _open.pop(path, None)


def _unreadable(error: Exception) -> CatalogueError:
    return CatalogueError(f"The triple store cannot be read: {error}")
