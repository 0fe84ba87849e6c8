"""`make bench`: take each measure on real records or the nominal catalogue, print the table."""

import argparse
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from benchmarks.catalogues import Catalogues
from benchmarks.deliveries import Delivery, acmi
from benchmarks.measures import FAILED, MEASURES, take
from benchmarks.peers import TRIFID, find_tool
from benchmarks.table import Failure, Row, table

SHARED = Path(__file__).resolve().parents[2] / "shared"
_NO_RECORDS = f"""There are no real records at {SHARED}, so their measures are left out.
Give a folder, archive or file that `reelgraph load` reads: make bench BENCH="--records PATH"."""


def main(argv: list[str] | None = None) -> int:
    arguments = _arguments(argv)
    rows: list[Row] = []
    with tempfile.TemporaryDirectory(prefix="reelgraph-benchmark-") as scratch:
        try:
            for row in _rows(arguments, (arguments.work or Path(scratch)).absolute()):
                missed = " MISSED" if row.is_met is False else ""
                print(f"{row.measure}: {row.figure}{missed}", file=sys.stderr)
                rows.append(row)
        except KeyboardInterrupt:
            rows.append(Row("The other measures", f"{FAILED}interrupted"))
    print(table(rows))
    print(
        f"\nScale {arguments.scale:g}; {os.cpu_count()} cores, {platform.machine()}; "
        f"Python {platform.python_version()}, pyoxigraph {version('pyoxigraph')}, "
        f"oxigraph {version('oxigraph')}, pySHACL {version('pyshacl')}, {TRIFID}"
    )
    return int(any(row.figure.startswith(FAILED) for row in rows))


def _arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    default = [name for name, measure in MEASURES.items() if measure.is_default]
    others = [name for name in MEASURES if name not in default]
    add("measures", nargs="*", help=f"of: {', '.join(default)}; only if named: {', '.join(others)}")
    add("--records", type=Path, action="append", metavar="PATH", help="a delivery; may be repeated")
    add("--work", type=Path, help="keep the catalogues and Trifid here, for reuse")
    add("--scale", type=float, default=1.0, help="below 1 for a quick try")
    add("--most", type=int, default=4000, help="the records that long lists are cut to; 0: all")
    add("--only", default="", help="of `growth`, the rows that match this pattern")
    add("--lists", type=Path, help="of `matching`, the folder with the film lists")
    add("--against", default="", metavar="COMMIT", help="of `load`, measure this commit too")
    arguments = parser.parse_intermixed_args(argv)
    if unknown := set(arguments.measures) - MEASURES.keys():
        parser.error(f"there is no measure {min(unknown)!r}")
    if absent := [path for path in arguments.records or () if not path.exists()]:
        parser.error(f"{absent[0]}: there is no such file or folder")
    if arguments.scale <= 0 or arguments.most < 0:
        parser.error("--scale must be above 0, and --most 0 or more")
    arguments.measures = arguments.measures or default
    return arguments


def _rows(arguments: argparse.Namespace, work: Path) -> Iterator[Row]:
    names = arguments.measures
    missing = {name: [t for t in MEASURES[name].tools if not find_tool(t)] for name in names}
    for name, tools in missing.items():
        if tools:
            print(f"`{name}` is left out: install {' and '.join(tools)}.", file=sys.stderr)
    film_lists = SHARED / "samples" / "matching"
    lists = arguments.lists or (film_lists if film_lists.exists() else None)
    catalogues = Catalogues(
        work, arguments.scale, arguments.most, arguments.only, lists, arguments.against
    )
    deliveries = _deliveries(arguments, work)
    if any(MEASURES[name].of_delivery and not deliveries[name] for name in names):
        print(_NO_RECORDS, file=sys.stderr)
    for name in names:
        if missing[name]:
            yield Row(f"`{name}`", f"not measured: install {' and '.join(missing[name])}")
        else:
            yield from take(name, MEASURES[name], catalogues, deliveries[name])


def _deliveries(arguments: argparse.Namespace, work: Path) -> dict[str, list[Delivery]]:
    """For each measure. Unless others are given, `convert` has the EFG samples, the rest ACMI."""
    every, names = max(1, round(1 / arguments.scale)), arguments.measures
    if arguments.records:
        given = [Delivery(path.name, path.absolute(), work, every) for path in arguments.records]
        return dict.fromkeys(names, given)
    script, efg, real = SHARED / "acmi.py", SHARED / "samples" / "efg", []
    if script.exists() and any(MEASURES[name].of_delivery for name in set(names) - {"convert"}):
        try:
            real = [acmi(script, work, every)]
        except Failure as error:
            print(error, file=sys.stderr)
    samples = [Delivery("EFG samples", efg, work, every)] if efg.exists() else []
    return dict.fromkeys(names, real) | {"convert": samples}


if __name__ == "__main__":
    sys.exit(main())
