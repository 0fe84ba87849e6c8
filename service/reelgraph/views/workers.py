"""Spreading the batches of a large export or rating over the machine's cores."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from typing import TypeVar

from reelgraph.mapping.construct import STEP
from reelgraph.model import terms
from reelgraph.model.vocabulary import PREFIXES
from reelgraph.pool.spreading import spread
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from reelgraph.views.amendments import amendments_of
from reelgraph.views.jobs import Job
from reelgraph.views.rendering import Rendering, render_many
from reelgraph.views.view import Piece

# Tells a view that the kinds of `views.apart` get files of their own.
_IN_DELIVERY = (f"{STEP}inDelivery>", terms.literal("true", datatype=PREFIXES["xsd"] + "boolean"))

Result = TypeVar("Result")
Work = Callable[[Settings, str, list[Piece]], list[Result]]


def rendered(
    settings: Settings, token: str, batches: Iterator[list[Job]], processes: int
) -> Generator[tuple[Job, list[Rendering]], None, None]:
    return by_job(_render, settings, token, batches, processes)


def by_job(
    work: Work[Result], settings: Settings, token: str, batches: Iterator[list[Job]], processes: int
) -> Generator[tuple[Job, list[Result]], None, None]:
    """Each job with what `work` makes of its pieces in a profile, in the jobs' order."""
    with closing(
        spread("export", partial(_of_jobs, work, settings, token), batches, processes)
    ) as done:
        for jobs, results in done:
            remaining = iter(results)
            yield from ((job, list(islice(remaining, len(job.pieces)))) for job in jobs)


def _of_jobs(work: Work[Result], settings: Settings, token: str, jobs: list[Job]) -> list[Result]:
    return work(settings, token, [piece for job in jobs for piece in job.pieces])


def _render(settings: Settings, token: str, pieces: list[Piece]) -> list[Rendering]:
    profile = registry(settings.profile_dirs)[token]
    if profile.apart:
        pieces = [
            Piece(r, context | {r.subject: [*context.get(r.subject, ()), _IN_DELIVERY]})
            for r, context in pieces
        ]
    return render_many(profile, pieces, amendments_of(settings))
