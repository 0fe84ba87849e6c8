"""Files that get sent in place of a list or beside one, and what to tell their sender."""

import io
import re
import zipfile
import zlib
from contextlib import suppress
from typing import NamedTuple

from reelgraph.model.records import Source
from reelgraph.translation import _

ZIP = b"PK\x03\x04"
# The container of Office's files before 2007, and of any with a password.
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SIGNS = re.compile(
    rb"(?P<pdf>\s*%PDF-\d)|(?P<text>\{\\rtf)"
    rb"|(?P<picture>\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\0|MM\0[*+]|BM.{4}\0{4}|RIFF.{4}WEBP"
    rb"|8BPS\0|\0{3}\x0cjP  |\0.{3}ftyp(?:hei|mif1|avif))"
    rb"|(?P<media>\0.{3}ftyp|RIFF.{4}(?:AVI |WAVE)|\x1aE\xdf\xa3|ID3[\2-\4]|OggS\0|\x06\x0e\+4)"
    rb"|(?P<database>\0\x01\0\0Standard (?:Jet|ACE)|SQLite format 3\0)"
    rb"|(?P<archive>7z\xbc\xaf|Rar!\x1a)",
    re.DOTALL,
)
# By a member of the zip, by the word in its `mimetype`, or by a stream of the compound file.
_HOLDING = {
    **dict.fromkeys(("xl/workbook.xml", "xl/workbook.bin", "spreadsheet"), "workbook"),
    **dict.fromkeys(("workbook", "book"), "workbook"),
    **dict.fromkeys(("word/document.xml", "word/document2.xml", "worddocument"), "word"),
    **dict.fromkeys(("ppt/presentation.xml", "powerpoint document"), "powerpoint"),
    **{"text": "text", "presentation": "slides", "graphics": "picture", "base": "database"},
    **{"index/document.iwa": "numbers", "encryptedpackage": "protected"},
}
_OPEN_DOCUMENT = re.compile(rb"application/vnd\.oasis\.opendocument\.([a-z]+)")
# Which the reader of workbooks will name.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
_BY_APPLE = {"pages": "text", "key": "slides"}


class OtherFile(NamedTuple):
    # "a PDF document"
    what: str
    cause: str
    # It is an error even in a folder, where a poster or a letter is only passed over.
    may_be_list: bool


def other_file(source: Source) -> OtherFile | None:
    """None for a workbook that can be read, for an archive, and for text."""
    with source.open() as stream:
        head = stream.read(32)
    if head.startswith(ZIP):
        kind = None
        with suppress(*_DAMAGE), source.open() as stream, zipfile.ZipFile(stream) as z:
            kind = document_in(z)
        extension = source.name.rpartition(".")[2].lower()
        kind = _BY_APPLE.get(extension, kind) if kind == "numbers" else kind
    elif head.startswith(COMPOUND):
        kind = _compound(source)
    else:
        kind = match.lastgroup if (match := _SIGNS.match(head)) else None
    return _described(kind) if kind and kind != "workbook" else None


def document_in(archive: zipfile.ZipFile) -> str | None:
    """The kind of document that a zip is. None for one that only holds files."""
    names = {name.replace("\\", "/").lower() for name in archive.NameToInfo}
    if "mimetype" in archive.NameToInfo and not archive.getinfo("mimetype").flag_bits & 1:
        with archive.open("mimetype") as packed:
            match = _OPEN_DOCUMENT.match(packed.read(100))
        if match and (kind := _HOLDING.get(match[1].decode())):
            if kind == "workbook" and "META-INF/manifest.xml" in archive.NameToInfo:
                with archive.open("META-INF/manifest.xml") as packed:
                    return "protected" if b"encryption-data" in packed.read(1 << 20) else kind
            return kind
    return next((kind for name, kind in _HOLDING.items() if "/" in name and name in names), None)


def _compound(source: Source) -> str | None:
    from xlrd.compdoc import CompDoc

    with source.open() as stream:
        data = stream.read()
    try:
        entries = CompDoc(data, io.StringIO(), ignore_workbook_corruption=True).dirlist
    # It is damaged, which the reader of workbooks will say.
    except Exception:
        return None
    # Only those at the top: a letter may have a workbook inside it.
    names = {entries[n].name.lower() for n in entries[0].children}
    return next((kind for name, kind in _HOLDING.items() if name in names), "office")


def protected() -> str:
    return _("is protected by a password. Open it, and save a copy without the password")


def _described(kind: str) -> OtherFile:
    if kind == "protected":
        return OtherFile("", protected(), True)
    if kind == "numbers":
        cause = _("is an Apple Numbers file. In Numbers, choose File, Export To, Excel")
        return OtherFile("", cause, True)
    copy = _("If it has a table, copy that into a spreadsheet, and save it as XLSX or CSV")
    original = _("Use the list that it was made from, saved as XLSX or CSV")
    export = _("Export the table of films as XLSX or CSV")
    instead = _("Use a list of the films, saved as XLSX or CSV")
    what, advice = {
        "pdf": (_("a PDF document"), original),
        "picture": (_("a picture"), instead),
        "media": (_("a video or sound file"), instead),
        "word": (_("a Word document"), copy),
        "text": (_("a word processor's document"), copy),
        "powerpoint": (_("a PowerPoint presentation"), copy),
        "slides": (_("a presentation"), copy),
        "office": (_("an e-mail or another Office file"), instead),
        "database": (_("a database"), export),
        "archive": (_("a 7z or RAR archive"), _("Unpack it, or pack its files as a zip")),
    }[kind]
    cause = _("is %(what)s, which cannot be read as a list. %(advice)s", what=what, advice=advice)
    return OtherFile(what, cause, False)
