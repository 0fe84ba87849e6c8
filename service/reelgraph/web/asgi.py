"""The WSGI application as an ASGI one, so that a slow client holds no thread.

A request's body is read and a response is sent on the event loop. A thread runs the application
only in between. ASGI also tells what WSGI does not: the path as it was sent, and that a client
has gone.
"""

import asyncio
import io
import sys
import tempfile
import threading
from collections.abc import Awaitable, Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, NamedTuple
from urllib.parse import unquote_to_bytes
from wsgiref.types import WSGIApplication, WSGIEnvironment

from werkzeug.exceptions import RequestTimeout
from werkzeug.wsgi import ClosingIterator

from reelgraph.pool.errors import BusyError
from reelgraph.pool.jobs import cancelled_when
from reelgraph.settings import Settings
from reelgraph.web.app import REFUSAL, largest_body

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

# What a client must send or take within `client_timeout`. A longer body is an upload.
_PIECE = 1 << 16
# A longer response is a download.
_SMALL_RESPONSE = 1 << 20
# A client that is still sending would see a broken connection instead of our 413.
_MOST_DISCARDED = 32 << 20
# Threads that queries and uploads, running or waiting, can never take.
_FREE_THREADS = 8
# Threads that make the next piece of all downloads.
_DOWNLOAD_THREADS = 2


class _ClientGoneError(Exception):
    pass


class _Reply(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes | Generator[bytes, None, None]


class _Slots:
    """Counts the transfers of one kind. Only the event loop uses it."""

    def __init__(self, name: str, most: int) -> None:
        self._name, self._most, self._taken = name, most, 0

    @contextmanager
    def one(self) -> Iterator[None]:
        if self._taken >= self._most:
            raise BusyError(
                f"Too many {self._name} at once (setting max_{self._name}). Try again shortly."
            )
        self._taken += 1
        try:
            yield
        finally:
            self._taken -= 1


class Gateway:
    def __init__(self, app: WSGIApplication, settings: Settings) -> None:
        self._app = app
        self._timeout = settings.client_timeout
        self._largest_body = largest_body(settings)
        self._uploads = _Slots("uploads", settings.max_uploads)
        self._downloads = _Slots("downloads", settings.max_downloads)
        queries = settings.query_processes + settings.query_queue
        checks = settings.upload_processes + settings.upload_queue
        self._threads = ThreadPoolExecutor(_FREE_THREADS + queries + checks, "request")
        self._download_threads = ThreadPoolExecutor(_DOWNLOAD_THREADS, "download")

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        gone = threading.Event()
        with ExitStack() as held, suppress(_ClientGoneError):
            try:
                with ExitStack() as upload:
                    environ = _environ(scope)
                    await self._read_body(environ, receive, upload)
                    held.callback(asyncio.create_task(_watch(receive, gone)).cancel)
                    reply = await self._answer(environ, gone)
                if not isinstance(reply.body, bytes):
                    held.enter_context(closing(reply.body))
                    held.enter_context(self._downloads.one())
            except (BusyError, RequestTimeout) as error:
                # The application words it, as a page, as JSON or as text.
                held.close()
                reply = await self._answer(_environ(scope) | {REFUSAL: error}, gone)
                reply.headers.append((b"connection", b"close"))
            await self._send(reply, send, gone)

    async def _read_body(self, environ: WSGIEnvironment, receive: Receive, held: ExitStack) -> None:
        """Into a temporary file, and only as much as shows the application that it is too long."""
        declared = int(environ.get("CONTENT_LENGTH") or 0)
        most = self._largest_body + _MOST_DISCARDED
        if declared > most or not (declared or "HTTP_TRANSFER_ENCODING" in environ):
            return
        file = environ["wsgi.input"] = held.enter_context(tempfile.SpooledTemporaryFile(_PIECE))  # noqa: SIM115
        size, has_slot, more = 0, False, True
        while more and size <= most:
            if not has_slot and max(size, declared) >= _PIECE:
                held.enter_context(self._uploads.one())
                has_slot = True
            goal = size + _PIECE
            try:
                async with asyncio.timeout(self._timeout):
                    while more and size < goal:
                        message = await receive()
                        if message["type"] == "http.disconnect":
                            raise _ClientGoneError
                        if size <= self._largest_body:
                            file.write(message["body"])
                        size, more = size + len(message["body"]), message.get("more_body", False)
            except TimeoutError:
                raise RequestTimeout("The request came too slowly (client_timeout).") from None
        if size < declared:
            raise _ClientGoneError
        file.seek(0)
        environ["CONTENT_LENGTH"] = str(size)
        environ.pop("HTTP_TRANSFER_ENCODING", None)

    def _answer(self, environ: WSGIEnvironment, gone: threading.Event) -> Awaitable[_Reply]:
        return asyncio.get_running_loop().run_in_executor(self._threads, self._run, environ, gone)

    def _run(self, environ: WSGIEnvironment, gone: threading.Event) -> _Reply:
        started: list[Any] = []
        with cancelled_when(gone.is_set):
            body = ClosingIterator(self._app(environ, lambda *given: started.extend(given)))  # type: ignore[arg-type]
        status, headers = int(started[0][:3]), started[1]
        length = next((int(v) for name, v in headers if name.lower() == "content-length"), None)
        encoded = [(name.encode(), value.encode("latin-1")) for name, value in headers]
        is_empty = environ["REQUEST_METHOD"] == "HEAD" or status in (204, 304)
        if is_empty or (length is not None and length <= _SMALL_RESPONSE):
            with closing(body):
                return _Reply(status, encoded, b"".join(body))
        pieces = _download(body, length)
        next(pieces)
        return _Reply(status, encoded, pieces)

    async def _send(self, reply: _Reply, send: Send, gone: threading.Event) -> None:
        await send(
            {"type": "http.response.start", "status": reply.status, "headers": reply.headers}
        )
        if isinstance(reply.body, bytes):
            await send({"type": "http.response.body", "body": reply.body})
            return
        loop, pieces = asyncio.get_running_loop(), reply.body
        with suppress(TimeoutError):
            while not gone.is_set():
                piece = await loop.run_in_executor(self._download_threads, next, pieces, b"")
                async with asyncio.timeout(self._timeout):
                    await send(
                        {"type": "http.response.body", "body": piece, "more_body": bool(piece)}
                    )
                if not piece:
                    return


def _download(body: ClosingIterator, length: int | None) -> Generator[bytes, None, None]:
    """In pieces. One that was made whole, such as a query's result, waits on disk.

    The first piece is empty and costs nothing. From then on, closing this closes the body.
    """
    with closing(body):
        yield b""
        chunk: Any = next(body, b"") if length else b""
        if len(chunk) != length:
            while chunk is not None:
                yield from (chunk[n : n + _PIECE] for n in range(0, len(chunk), _PIECE))
                del chunk
                chunk = next(body, None)
            return
    with tempfile.TemporaryFile() as file:
        file.write(chunk)
        del body, chunk
        file.seek(0)
        yield from iter(lambda: file.read(_PIECE), b"")


async def _watch(receive: Receive, gone: threading.Event) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
    gone.set()


def _environ(scope: Message) -> WSGIEnvironment:
    path, query = scope["raw_path"], scope["query_string"].decode("latin-1")
    environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(path).decode("latin-1"),
        "RAW_URI": path.decode("latin-1") + (query and f"?{query}"),
        "QUERY_STRING": query,
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": scope["client"][0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.input": io.BytesIO(),
        "wsgi.input_terminated": True,
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for name, value in scope["headers"]:
        key, text = name.decode("latin-1").upper().replace("-", "_"), value.decode("latin-1")
        key = key if key in ("CONTENT_TYPE", "CONTENT_LENGTH") else f"HTTP_{key}"
        if b"_" not in name:
            joint = "; " if key == "HTTP_COOKIE" else ","
            is_list = key in environ and key.startswith("HTTP_")
            environ[key] = environ[key] + joint + text if is_list else text
    return environ
