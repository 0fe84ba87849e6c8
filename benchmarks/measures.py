"""The measures by name, and taking them so that one failure costs only its own rows."""

import sys
import time
import traceback
from collections.abc import Callable, Iterator
from typing import NamedTuple

from benchmarks import commands, documents, harvesting, matching, nominal, querying, searching
from benchmarks.catalogues import Catalogues
from benchmarks.deliveries import Delivery
from benchmarks.growth.rows import growth
from benchmarks.table import Failure, Row

FAILED = "failed: "


class Measure(NamedTuple):
    of_delivery: tuple[Callable[[Catalogues, Delivery], Iterator[Row]], ...] = ()
    once: Callable[[Catalogues], Iterator[Row]] | None = None
    tools: tuple[str, ...] = ()
    is_default: bool = True


MEASURES = {
    "load": Measure((commands.load,)),
    "convert": Measure((commands.convert,)),
    "export": Measure((commands.export,)),
    "oai": Measure((harvesting.oai,)),
    "documents": Measure((documents.documents,), tools=("node", "npm")),
    "sparql": Measure((querying.sparql,), tools=("oxigraph",)),
    "search": Measure((searching.search,)),
    "nominal": Measure(once=nominal.load),
    "lookups": Measure((nominal.lookups,)),
    "pages": Measure(once=nominal.pages),
    "change": Measure(once=nominal.change),
    "memory": Measure((commands.export_memory, harvesting.oai_memory), is_default=False),
    "research": Measure((querying.research,), tools=("oxigraph",), is_default=False),
    "validate": Measure((commands.validate,), tools=("pyshacl",), is_default=False),
    "matching": Measure(
        (matching.within_catalogue, matching.people), matching.lists, is_default=False
    ),
    "growth": Measure(once=growth, is_default=False),
}


def take(
    name: str, measure: Measure, catalogues: Catalogues, deliveries: list[Delivery]
) -> Iterator[Row]:
    start = time.monotonic()
    if measure.once:
        yield from _guarded(name, measure.once(catalogues))
    if measure.of_delivery and not deliveries:
        yield Row(f"`{name}`", "not measured: give `--records PATH`")
    for delivery in deliveries:
        for step in measure.of_delivery:
            for row in _guarded(name, step(catalogues, delivery)):
                yield row._replace(measure=f"{delivery.name}: {row.measure}")
    print(f"({name} took {time.monotonic() - start:.0f} s)", file=sys.stderr)


def _guarded(name: str, rows: Iterator[Row]) -> Iterator[Row]:
    try:
        yield from rows
    except Exception as error:
        print(error if isinstance(error, Failure) else traceback.format_exc(), file=sys.stderr)
        cause = str(error) if isinstance(error, Failure) else repr(error)
        yield Row(f"`{name}`", FAILED + cause.partition("\n")[0].replace("|", "\\|"))
