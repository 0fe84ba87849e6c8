"""Handing a query to a pool, as the job that fits the store."""

from pathlib import Path

from reelgraph.pool.jobs import Pool
from reelgraph.settings import Settings
from reelgraph.sparql import forwarding, job
from reelgraph.sparql.job import Answer, Query


def run_query(
    pool: Pool, settings: Settings, query: Query, directory: Path | None, base_iri: str
) -> Answer:
    if directory is None:
        return pool.run(forwarding.answer, query, settings, base_iri)
    return pool.run(job.answer, query, directory, base_iri, settings.query_max_result_mb)
