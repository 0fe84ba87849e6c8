"""From paths to files: folders, zip, tar and gzip, recognised by content and not by name."""

import gzip
import io
import lzma
import os
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from operator import attrgetter
from pathlib import Path
from typing import IO

from reelgraph.errors import InputError, UsageError
from reelgraph.formats.memory import fitting
from reelgraph.formats.other_files import document_in
from reelgraph.model.records import SMALL_FILE, Source
from reelgraph.settings import Settings

_MIB = 1 << 20
_IN_MEMORY = 16 * _MIB
# Text and XML pack to a twentieth or so; only a decompression bomb packs to a five-hundredth.
_MAX_RATIO = 500
_SYSTEM_FILES = frozenset({"__MACOSX", "Thumbs.db", "desktop.ini"})
_DAMAGE = (
    *(OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
    # zipfile's way of saying "encrypted" and "unknown compression".
    *(RuntimeError, ValueError),
)


class _OverLimit(InputError):
    """Ends the whole archive, not just one member."""


def find_sources(
    paths: Iterable[str | os.PathLike[str]], settings: Settings
) -> Iterator[Source | InputError]:
    """Every file under the paths, in a fixed order. A path that is not there stops the run."""
    given = [Path(path) for path in paths]
    for path in given:
        if not path.exists():
            raise UsageError(f"{printable(str(path))}: there is no such file or folder")
    return (found for path in given for found in _walk(path, settings, set(), named=True))


def unpack(source: Source, settings: Settings) -> Iterator[Source | InputError]:
    """The file itself, or the files inside it if it is an archive."""
    try:
        yield from _Archive(source, settings).files(source, depth=0)
    except _OverLimit as error:
        yield InputError(error.cause, error.file)


def printable(name: str) -> str:
    """A file name that can be printed and stored, whatever bytes it has."""
    return name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def _walk(
    path: Path, settings: Settings, seen: set[Path], *, named: bool
) -> Iterator[Source | InputError]:
    name = printable(str(path))
    try:
        if path.is_dir():
            # A link may lead back up the tree, and a data directory may lie inside a delivery.
            if path.resolve() not in seen and (named or path.resolve() != settings.data.resolve()):
                seen.add(path.resolve())
                for child in sorted(path.iterdir(), key=attrgetter("name")):
                    if not _is_hidden(child.name):
                        yield from _walk(child, settings, seen, named=False)
        elif path.is_file():
            source = Source(name, path.stat().st_size, lambda: path.open("rb"), named)
            if source.size <= SMALL_FILE:
                source = Source.from_bytes(name, path.read_bytes(), named)
            yield from unpack(source, settings)
        elif named or not path.exists():
            # A pipe can be read only once.
            with path.open("rb") as stream:
                yield from unpack(spool(name, stream, settings.max_file_mb * _MIB), settings)
    except OSError as error:
        yield InputError(f"cannot be read: {error.strerror or error}", name)


def spool(name: str, stream: IO[bytes] | io.BufferedIOBase, limit: int) -> Source:
    """Keep a stream in memory, or on disk if it is large. Stops reading just past `limit`."""
    head = stream.read(min(_IN_MEMORY, limit + 1))
    if len(head) < _IN_MEMORY:
        return Source.from_bytes(name, head, named=True)
    descriptor, location = tempfile.mkstemp(prefix="reelgraph-")
    path = Path(location)
    source = Source(name, 0, lambda: path.open("rb"), named=True)
    weakref.finalize(source, path.unlink)
    with os.fdopen(descriptor, "wb") as file:
        while head and source.size <= limit:
            source.size += file.write(head)
            head = stream.read(_MIB)
    return source


def _is_hidden(name: str) -> bool:
    parts = [part for part in name.replace("\\", "/").split("/") if part not in (".", "..")]
    return any(part.startswith(".") or part in _SYSTEM_FILES for part in parts)


class _Archive:
    """One delivered file and everything inside it, under one budget of unpacked bytes."""

    def __init__(self, outermost: Source, settings: Settings) -> None:
        self.name = outermost.name
        self.settings = settings
        self.max_file = settings.max_file_mb * _MIB
        plausible = max(outermost.size * _MAX_RATIO, 256 * _MIB)
        self.is_bomb = plausible < settings.max_unpacked_mb * _MIB
        self.budget = min(plausible, settings.max_unpacked_mb * _MIB)

    def files(self, source: Source, depth: int) -> Iterator[Source | InputError]:
        try:
            with source.open() as stream:
                head = stream.read(512)
            if head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not self._is_document(source):
                members = self._zip(source)
            elif _is_tar(source, head):
                members = self._tar(source)
            elif head.startswith(b"\x1f\x8b"):
                members = self._gzip(source)
            else:
                is_allowed = source.size <= self.max_file
                yield fitting(source, self.settings) if is_allowed else self._too_large(source.name)
                return
            if depth >= self.settings.max_archive_depth:
                raise _OverLimit(
                    f"archives are nested more than {depth} deep (max_archive_depth)", source.name
                )
            for member in members:
                if isinstance(member, Source):
                    yield from self.files(member, depth + 1)
                else:
                    yield member
        except _DAMAGE as error:
            yield InputError(f"the archive is damaged or cut off: {error}", source.name)

    def _is_document(self, source: Source) -> bool:
        """XLSX, DOCX and the like are zips that stay whole. A workbook counts as unpacked."""
        with source.open() as stream, zipfile.ZipFile(stream) as archive:
            if (kind := document_in(archive)) == "workbook":
                self._spend(sum(member.file_size for member in archive.infolist()))
            return kind is not None

    def _zip(self, source: Source) -> Iterator[Source | InputError]:
        with source.open() as stream, zipfile.ZipFile(stream) as archive:
            members = [m for m in archive.infolist() if not m.is_dir()]
            if sum(member.file_size for member in members) > self.budget:
                raise self._over_budget()
            for member in sorted(members, key=lambda m: m.filename):
                if _is_hidden(member.filename):
                    continue
                name = f"{source.name}/{member.filename}".replace("\\", "/")
                try:
                    if member.flag_bits & 1:
                        yield InputError("is protected by a password", name)
                        continue
                    with archive.open(member) as packed:
                        yield self._take(name, packed, member.file_size)
                except _DAMAGE as error:
                    yield InputError(f"cannot be unpacked: {error}", name)

    def _tar(self, source: Source) -> Iterator[Source | InputError]:
        with source.open() as stream, tarfile.open(fileobj=stream) as archive:
            for member in archive:
                packed = archive.extractfile(member) if member.isfile() else None
                if packed is None or _is_hidden(member.name):
                    self._spend(member.size + tarfile.BLOCKSIZE)
                else:
                    name = f"{source.name}/{printable(member.name).removeprefix('./')}"
                    yield self._take(name, packed, member.size)
            # tarfile ends in silence where the file is cut off at or inside a header.
            archive.fileobj.seek(archive.offset)
            if archive.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise tarfile.ReadError("its end marker is missing")

    def _gzip(self, source: Source) -> Iterator[Source | InputError]:
        with source.open() as stream, gzip.open(stream) as packed:
            yield self._take(source.name.removesuffix(".gz"), packed, 0, named=source.named)

    def _take(
        self, name: str, packed: IO[bytes] | io.BufferedIOBase, declared: int, named: bool = False
    ) -> Source | InputError:
        if declared > self.max_file:
            self._spend(declared)
            return self._too_large(name)
        member = spool(name, packed, min(self.max_file, self.budget))
        member.named = named
        self._spend(member.size)
        return self._too_large(name) if member.size > self.max_file else member

    def _spend(self, size: int) -> None:
        self.budget -= size
        if self.budget < 0:
            raise self._over_budget()

    def _over_budget(self) -> _OverLimit:
        if self.is_bomb:
            return _OverLimit(f"unpacks to more than {_MAX_RATIO} times its size", self.name)
        limit = self.settings.max_unpacked_mb
        return _OverLimit(f"unpacks to more than {limit} MiB (max_unpacked_mb)", self.name)

    def _too_large(self, name: str) -> InputError:
        return InputError(f"is larger than {self.settings.max_file_mb} MiB (max_file_mb)", name)


def _is_tar(source: Source, head: bytes) -> bool:
    if not head.startswith((b"\x1f\x8b", b"BZh", b"\xfd7zXZ")):
        return head[257:263] in (b"ustar\0", b"ustar ")
    with source.open() as stream:
        return tarfile.is_tarfile(stream)
