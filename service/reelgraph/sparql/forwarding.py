"""Answering one query from an external store. Like `job`, this runs in a query process."""

from functools import lru_cache

from pyoxigraph import QueryResultsFormat, QuerySolutions, QueryTriples, Store, parse_query_results

from reelgraph.catalogue.stores.external.client import StoreClient
from reelgraph.catalogue.stores.external.errors import (
    CutShortError,
    InterruptedByStoreError,
    RefusedError,
    TooLargeError,
)
from reelgraph.catalogue.stores.external.querying import Plan
from reelgraph.catalogue.stores.external.solutions import Solutions
from reelgraph.errors import UsageError
from reelgraph.mapping.scanner import as_text, is_iri, read_tokens
from reelgraph.mapping.syntax import Parser
from reelgraph.model import terms
from reelgraph.model.vocabulary import prefixes_at
from reelgraph.pool.errors import LimitError, TimeLimitError
from reelgraph.settings import Settings
from reelgraph.sparql import guard
from reelgraph.sparql.errors import StoreFailedError
from reelgraph.sparql.job import Answer, Query, evaluate, graph_answer, write
from reelgraph.sparql.respelling import respelled
from reelgraph.sparql.results import check_size

_NO_GRAPH = "<urn:x-reelgraph:nothing>"
_CASTS = "<http://www.w3.org/2001/XMLSchema#"
# Virtuoso reads these as calls into its SQL, even where they stand as predicates.
_PROCEDURES = ("<bif:", "<sql:")
# The pool's clock is to run out first, since its message names the limit.
_TIMEOUT_MARGIN = 5


def answer(query: Query, settings: Settings, base_iri: str) -> Answer:
    limit_mb = settings.query_max_result_mb
    # On an empty store the query meets the same guard and the same errors, and shows its form.
    with evaluate(query, Store(), base_iri) as empty:
        own_base, tokens = read_tokens(respelled(query.text), base_iri, prefixes_at(base_iri))
        if query.default_graphs or query.named_graphs or "FROM" in tokens:
            # The catalogue has no named graphs, and the store's others are not for visitors.
            return write(empty, query, base_iri, limit_mb)
    plan = Plan(own_base, _confined(tokens, own_base))

    def select(text: str, limit: int | None) -> Solutions:
        return _select(settings, text, limit)

    if isinstance(empty, QueryTriples):
        return graph_answer(
            lambda: terms.to_ntriples(plan.graph(select)).encode(), query, base_iri, limit_mb
        )
    rows = plan.table(select).rows
    if isinstance(empty, QuerySolutions):
        names = [variable.value for variable in empty.variables]
        table = [["?" + name for name in names], *([r.get(n, "") for n in names] for r in rows)]
        text = "".join(["\t".join(row) + "\n" for row in table])
    else:
        text = "true" if rows else "false"
    return write(parse_query_results(text, QueryResultsFormat.TSV), query, base_iri, limit_mb)


def _confined(tokens: list[str], base_iri: str) -> list[str]:
    """The query with no way to other graphs or to the engine's own functions."""
    confined = list(tokens)
    # For each open bracket: whether triple patterns stand in it, and not expressions.
    in_patterns = [False]
    for n, token in enumerate(tokens):
        if token in ("{", "[", "{|", "(", "<<("):
            in_patterns.append(token != "(")
        elif token in ("}", "]", "|}", ")", ")>>"):
            in_patterns = in_patterns[:-1] or [False]
        elif token == "SELECT":
            in_patterns[-1] = False
        elif token == "GRAPH":
            confined[n + 1 : n + 2] = [_NO_GRAPH]
        elif is_iri(token) and not token.startswith(_CASTS):
            in_expression = not in_patterns[-1] or tokens[n - 1] == "FILTER"
            is_call = in_expression and tokens[n + 1 : n + 2] == ["("]
            if is_call or token.lower().startswith(_PROCEDURES):
                raise UsageError(f"The query cannot be evaluated: {token} is not supported.")
    # What is sent must pass the guard too, and not only what was received.
    text, parser = as_text(tokens), Parser(base_iri, {})
    guard.check(text, parser)
    if parser.failure(text):
        raise UsageError("The query is not standard SPARQL. Put spaces around its operators.")
    return confined


def _select(settings: Settings, text: str, limit: int | None) -> Solutions:
    most_bytes = settings.query_max_result_mb * 2**20
    timeout = settings.query_timeout + _TIMEOUT_MARGIN
    try:
        return _client(settings).select(text, limit=limit, timeout=timeout, most_bytes=most_bytes)
    except TooLargeError:
        check_size(most_bytes + 1, settings.query_max_result_mb)
        raise
    except CutShortError as error:
        raise LimitError(f"{error} Ask for it in parts, with ORDER BY, LIMIT and OFFSET.") from None
    except InterruptedByStoreError as error:
        raise TimeLimitError(str(error)) from None
    except RefusedError as error:
        kind = StoreFailedError if error.status >= 500 else UsageError
        raise kind(f"The external store cannot evaluate the query: {error.cause}") from None


@lru_cache(maxsize=1)
def _client(settings: Settings) -> StoreClient:
    return StoreClient(settings)
