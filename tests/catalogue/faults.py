"""Causing faults for real, and telling whether a catalogue came through whole."""

import errno
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from pyoxigraph import Store

from reelgraph.catalogue import ledger, reader
from reelgraph.catalogue.stores import embedded
from reelgraph.cli import main
from support import ROOT, poster, stored, turtle

# Forks of a process that has only imported the command start much sooner than new interpreters.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(["reelgraph.cli", "pytest", "rdflib"])
# The calls into native code that change the disk.
_STEPS = set("backup load bulk_load optimize flush commit fsync replace unlink rmdir".split())
LONG_STEPS = ("backup", "bulk_load", "optimize", "flush", "commit")


def version(folder, title, names=("p1", "p2", "p3")):
    path = folder / f"{title}.ttl"
    path.write_text(turtle("".join(poster(n, title=title, work_title=title) for n in names)))
    return path


def contents(data):
    """What visitors get from the store, the records and the index, which have to agree."""
    with closing(reader.Catalogue(data)) as opened, opened.snapshot() as now:
        assert now.db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        triples = {f"{quad.triple} ." for quad in stored(now)}
        ontology = set(ledger.meta(now.db, "ontology").splitlines())
        rows = now.db.execute("SELECT subject, own || lifted FROM descriptions")
        stated = {line for row in rows for line in ledger.as_ntriples(*row).splitlines()}
        filmography = {line[:-1] for lines in now.filmography.lines() for line in lines}
        assert triples == stated | ontology | filmography
        cards = now.db.execute("SELECT subject, labels FROM cards").fetchall()
        return frozenset(stated), frozenset(cards)


def generations(data):
    return sorted(path.name for path in (data / "generations").iterdir())


@contextmanager
def bulk_path():
    """A few records take the way of millions: spool files, the bulk loader and a compaction."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(embedded, "_BULK_CHARACTERS", 1)
        yield


def start(log, *arguments, **faults):
    """The command in a process of its own. Its output goes to the file `log`."""
    process = _PROCESSES.Process(target=_command, args=(log, arguments), kwargs=faults)
    process.start()
    return process


def finish(log, *arguments, **faults):
    """The exit status, or minus the signal."""
    process = start(log, *arguments, **faults)
    process.join()
    assert "Traceback" not in log.read_text(), log.read_text()
    return process.exitcode


def steps_in(log):
    """Of a command that ran with `kill_at=""`: each step as "call in caller", in order."""
    lines = log.read_text().splitlines()
    return list(dict.fromkeys(line[5:] for line in lines if line.startswith("step ")))


def _command(log, arguments, bulk=False, kill_at=None, delay=0.0, largest_file=None):
    output = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND)
    os.dup2(output, 1)
    os.dup2(output, 2)
    if bulk:
        embedded._BULK_CHARACTERS = 1
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))

    def watch(frame, event, function):
        if event == "c_call" and function.__name__ in _STEPS:
            if isinstance(function.__self__, str | bytes):
                return
            while "/reelgraph/catalogue/" not in frame.f_code.co_filename:
                if not (frame := frame.f_back):
                    return
            step = f"{function.__name__} in {frame.f_code.co_name}"
            if frame.f_code.co_name == "sync":
                step += f" for {frame.f_back.f_code.co_name}"
            os.write(output, f"step {step}\n".encode())
            if step == kill_at and delay:
                threading.Timer(delay, os.kill, (os.getpid(), signal.SIGKILL)).start()
            elif step == kill_at:
                os.kill(os.getpid(), signal.SIGKILL)

    if kill_at is not None:
        threading.setprofile(watch)
        sys.setprofile(watch)
    main([str(argument) for argument in arguments])


@contextmanager
def refusing(method):
    """Each call of this method of a triple store fails as on a full disk."""

    def watch(frame, event, function):
        called = event == "c_call" and function.__name__ == method
        if called and isinstance(function.__self__, Store) and "/catalogue/" in repr(frame):
            # This frame joins the traceback, and is not to hold the store.
            del function
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)
        threading.setprofile(None)


def open_files(folder):
    """What this process has open under a folder, deleted files too."""
    links = [os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()]
    return [link for link in links if link.startswith(f"{folder.resolve()}/")]


def with_mount(mount, function, *arguments):
    """Call a function in a process that alone sees the outcome of `mount`."""
    private = ["unshare", "--map-root-user", "--mount"]
    mount = [str(part) for part in ("mount", *mount)]
    if not shutil.which("unshare") or subprocess.run([*private, *mount]).returncode:
        pytest.skip("this system does not let a process mount file systems for itself")
    program = (
        "import runpy, subprocess, sys, pathlib\n"
        f"subprocess.run({mount!r}, check=True)\n"
        f"function = runpy.run_path({function.__code__.co_filename!r})[{function.__name__!r}]\n"
        "function(*map(pathlib.Path, sys.argv[1:]))"
    )
    done = subprocess.run(
        [*private, sys.executable, "-c", program, *arguments],
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def leave_free(disk: Path, size):
    """Fill a file system but for so many bytes. `None` gives all the room back."""
    (disk / "ballast").unlink(missing_ok=True)
    if size is not None:
        (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - size))
