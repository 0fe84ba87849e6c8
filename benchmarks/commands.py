"""The measures of whole commands on real records, start included."""

import json
from collections.abc import Callable, Iterator
from statistics import mean, median

from benchmarks import peers
from benchmarks.catalogues import Catalogues
from benchmarks.deliveries import Delivery
from benchmarks.generate import NAMESPACE
from benchmarks.processes import REELGRAPH, Cost, run
from benchmarks.releases import command_of
from benchmarks.table import Failure, Row
from reelgraph import assets
from reelgraph.profiles.registry import registry

# A command that takes less is run three times.
_LONG_SECONDS = 15


def load(catalogues: Catalogues, delivery: Delivery) -> Iterator[Row]:
    ours = _typical(delivery.load)
    triples = delivery.triples()
    bare = _typical(lambda: peers.bulk_load(triples, delivery.empty("bare")))
    delivery.empty("bare")
    with triples.open("rb") as file:
        count = sum(1 for _ in file)
    figure = (
        f"{ours.seconds / bare.seconds:.1f} × `bulk_load` ({ours.seconds:.1f} s against "
        f"{bare.seconds:.1f} s; {len(delivery.records):,} records, {count:,} triples, "
        f"{ours.megabytes:,.0f} MB)"
    )
    yield Row("`load`", figure, "at most 7 ×", ours.seconds <= 7 * bare.seconds)
    if catalogues.against:
        yield _load_against(catalogues, delivery, ours)


def _load_against(catalogues: Catalogues, delivery: Delivery, first: Cost) -> Row:
    """Ours runs before and after the other's two runs, so that a drift of the machine hits both."""
    command = (*command_of(catalogues.against, catalogues.folder), "load", delivery.files)
    options = ("--base-iri", NAMESPACE, "--data")
    others = [run(*command, *options, delivery.empty("other"), statuses=(0, 1)) for _ in range(2)]
    delivery.empty("other")
    both = [first, delivery.load()]
    ours, theirs = (mean(cost.seconds for cost in costs) for costs in (both, others))
    memory, other = (max(cost.megabytes for cost in costs) for costs in (both, others))
    figure = (
        f"{ours / theirs:.2f} × ({ours:.1f} s against {theirs:.1f} s; "
        f"{memory:,.0f} MB against {other:,.0f} MB)"
    )
    is_met = ours <= 1.25 * theirs and memory < 1500
    return Row(
        f"`load`, against {catalogues.against}", figure, "at most 1.25 ×, under 1.5 GB", is_met
    )


def convert(catalogues: Catalogues, delivery: Delivery) -> Iterator[Row]:
    part = delivery.part(catalogues.most)
    loading = _typical(part.load).seconds
    for profile in registry():
        command = ("convert", part.files, "--base-iri", NAMESPACE, "--to", profile.token)
        runs = [_write(part, *command)]
        runs += [_write(part, *command) for _ in range(2 * (runs[0][1].seconds < _LONG_SECONDS))]
        seconds, records = median(cost.seconds for _, cost in runs), runs[0][0]
        figure = (
            f"{seconds / loading:.1f} × `load` ({seconds:.1f} s against {loading:.1f} s; "
            f"{records:,} written)"
        )
        yield Row(f"`convert` to {profile.token}", figure, "at most 3 ×", seconds <= 3 * loading)


def export(catalogues: Catalogues, delivery: Delivery) -> Iterator[Row]:
    part = delivery.part(catalogues.most)
    for profile in registry():
        records, cost = _export(part, profile.token)
        rate = records / cost.seconds
        figure = f"{rate:,.0f} records/s ({records:,} written in {cost.seconds:.1f} s)"
        yield Row(f"`export`, {profile.token}", figure, "300/s or more", rate >= 300)


def export_memory(_: Catalogues, delivery: Delivery) -> Iterator[Row]:
    fifth = delivery.part(len(delivery.records) // 5)
    if fifth is delivery:
        yield Row("`export`, edm, memory", "not measured: too few files to take a part of them")
        return
    (few, little), (many, much) = _export(fifth, "edm"), _export(delivery, "edm")
    figure = f"{little.megabytes:.0f} MB for {few:,} records, {much.megabytes:.0f} MB for {many:,}"
    yield Row("`export`, edm, memory", figure, "flat", much.megabytes < 1.25 * little.megabytes)


def validate(catalogues: Catalogues, delivery: Delivery) -> Iterator[Row]:
    """On the catalogue's triples, since pySHACL takes one RDF file."""
    file, shapes = delivery.part(catalogues.most).triples(), assets.SHAPES / "dff-edm.ttl"
    ours = run(*REELGRAPH, "validate", file, "--profile", "dff-edm", statuses=(0, 1)).seconds
    options = ("--allow-warnings", "-s", shapes, "-df", "nt")
    theirs = run(peers.tool("pyshacl"), *options, file, statuses=(0, 1))
    if "Conforms:" not in theirs.output:
        raise Failure("pySHACL gave no report.")
    figure = f"{theirs.seconds / ours:.0f} × pySHACL ({ours:.1f} s against {theirs.seconds:.0f} s)"
    yield Row("`validate`", figure, "15 × or more", theirs.seconds / ours >= 15)


def _typical(command: Callable[[], Cost]) -> Cost:
    first = command()
    return first if first.seconds >= _LONG_SECONDS else sorted([first, command(), command()])[1]


def _export(delivery: Delivery, token: str) -> tuple[int, Cost]:
    return _write(delivery, "export", "--data", delivery.data(), "--profile", token)


def _write(delivery: Delivery, *command: object) -> tuple[int, Cost]:
    """Counts the delivery's records that were written, not the further files of their people."""
    out = delivery.empty("out")
    cost = run(*REELGRAPH, *command, "--out", out, statuses=(0, 1))
    if not (out / "report.json").exists():
        raise Failure(f"`{command[0]}` wrote no report for {command[-1]}.")
    exported = json.loads((out / "report.json").read_bytes())["exported"]
    delivery.empty("out")
    return len({each["record"] for each in exported} & delivery.iris), cost
