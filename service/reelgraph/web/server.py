"""The production server: granian's processes around the application."""

import errno
import multiprocessing
import os
import resource
import signal
import socket
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection, wait
from types import FrameType

from flask import Flask
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from reelgraph.errors import ReelgraphError, UsageError
from reelgraph.settings import Settings
from reelgraph.sparql.dispatcher import Dispatcher
from reelgraph.sparql.shared_endpoint import SharedEndpoint
from reelgraph.web.app import build_app
from reelgraph.web.asgi import Gateway
from reelgraph.web.routes.sparql import stop_queries
from reelgraph.web.site import ENDPOINT

# Open connections of a web process. More wait until one closes.
_CONNECTIONS = 4096
# Seconds that requests get to finish when the server stops.
_GRACE = 3
_LOG_TO_STDERR = {
    "handlers": {
        name: {"class": "logging.StreamHandler", "formatter": "generic"}
        for name in ("console", "access")
    }
}


def free_address(host: str, port: int) -> str:
    """The IP address for a host, once it is sure that nothing listens on the port there.

    Granian shares its port (SO_REUSEPORT), so a second server would start without complaint and
    take half of the first one's visitors.
    """
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(address)
    except (OSError, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise UsageError(
                f"Port {port} on {host} is already in use. Choose another with --port."
            ) from error
        cause = error.strerror if isinstance(error, OSError) else "not a host name"
        raise UsageError(f"Cannot listen on {host}, port {port}: {cause}.") from error
    return str(address[0])


def run(settings: Settings, listening: Callable[[], None]) -> None:
    """Serve until SIGINT, SIGTERM or SIGHUP. `listening` is called once connections succeed."""
    address = free_address(settings.host, settings.port)
    server = Granian(
        "reelgraph",
        address=address,
        port=settings.port,
        interface=Interfaces.ASGINL,
        http=HTTPModes.http1,
        websockets=False,
        workers=settings.workers,
        backpressure=_allow_connections(),
        respawn_failed_workers=True,
        workers_kill_timeout=_GRACE,
        log_level=LogLevels.error,
        log_dictconfig=_LOG_TO_STDERR,
    )
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    stopping, announce_stop = multiprocessing.Pipe(duplex=False)
    loaded, announce_loaded = multiprocessing.Pipe(duplex=False)
    server.on_startup(partial(_announce_signals, announce_stop, under_nohup))
    threading.Thread(
        target=_await_connection, args=(loaded, address, settings.port, listening), daemon=True
    ).start()
    # The query processes are shared, so one web process may keep them all busy.
    settings = replace(settings, query_processes=settings.workers * settings.query_processes)
    dispatcher = Dispatcher(replace(settings, query_queue=settings.workers * settings.query_queue))
    with stopping, announce_stop, closing(dispatcher):
        # Granian exits with 1 if a web process ended first, and systemd signals them all at once.
        with suppress(SystemExit):
            loader = partial(_load_app, settings, dispatcher.door, stopping, announce_loaded)
            server.serve(target_loader=loader, wrap_loader=False)
        if not stopping.poll():
            raise ReelgraphError("The server stopped because its web processes keep failing.")


def _allow_connections() -> int:
    """Raise the limit on open files, and give half of them to connections."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 2 * _CONNECTIONS if hard == resource.RLIM_INFINITY else min(2 * _CONNECTIONS, hard)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        except (OSError, ValueError):
            wanted = soft
    return wanted // 2


def _announce_signals(announce_stop: Connection, under_nohup: bool) -> None:
    """Tell the web processes of a signal to stop, and then hand it to granian's own handler."""
    granians, server = signal.getsignal(signal.SIGTERM), os.getpid()
    assert callable(granians)

    def stop(number: int, frame: FrameType | None) -> None:
        # The web processes inherit this handler.
        if os.getpid() == server and not announce_stop.closed:
            announce_stop.send_bytes(b"stop")
            granians(number, frame)

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    # Granian would restart its workers, and so outlive the terminal that it was started in.
    signal.signal(signal.SIGHUP, signal.SIG_IGN if under_nohup else stop)


def _await_connection(
    loaded: Connection, address: str, port: int, listening: Callable[[], None]
) -> None:
    # Idle until a web process has the app, so that this thread holds no lock when granian forks.
    wait([loaded])
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.02)
        else:
            listening()
            return


def _load_app(
    settings: Settings, door: socket.socket, stopping: Connection, announce_loaded: Connection
) -> Gateway:
    """Runs in each web process."""
    # Ctrl-C is for the server alone: granian's workers can miss two signals that come together.
    os.setpgrp()
    # Until granian installs its own, the handlers inherited from the server would swallow these.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    app = build_app(settings)
    app.extensions[ENDPOINT] = SharedEndpoint(door, settings)
    threading.Thread(target=_clean_up, args=(app,)).start()
    threading.Thread(target=_follow_server, args=(app, stopping), daemon=True).start()
    announce_loaded.send_bytes(b"loaded")
    return Gateway(app, settings)


def _clean_up(app: Flask) -> None:
    """A forked process runs no exit handlers, but it does wait for its threads."""
    threading.main_thread().join()
    stop_queries(app)
    app.extensions["reelgraph"].catalogue.close()


def _follow_server(app: Flask, stopping: Connection) -> None:
    """Do not let queries hold up a shutdown, and do not outlive a server that was killed."""
    server = multiprocessing.parent_process()
    assert server is not None
    wait([stopping, server.sentinel])
    stop_queries(app)
    server.join()
    os._exit(1)
