"""Another commit of Reelgraph, to be measured in the same run and with the same packages."""

import subprocess
import sys
from pathlib import Path
from shutil import unpack_archive

from benchmarks.table import Failure

_CHECKOUT = Path(__file__).resolve().parents[1]


def command_of(commit: str, work: Path) -> tuple[str, ...]:
    """What stands for `reelgraph` in a command line."""
    folder = work / f"release-{_git('rev-parse', '--verify', f'{commit}^{{commit}}')}"
    if not folder.exists():
        archive = folder.with_suffix(".zip")
        _git("archive", "--output", str(archive), commit)
        unpack_archive(archive, folder.with_suffix(".partial"))
        folder.with_suffix(".partial").rename(folder)
    return "env", f"PYTHONPATH={folder / 'service'}", sys.executable, "-m", "reelgraph"


def _git(*arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=_CHECKOUT, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"`git {' '.join(arguments)}` failed: {done.stderr.strip()}")
    return done.stdout.strip()
