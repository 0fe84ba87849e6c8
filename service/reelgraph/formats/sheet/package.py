"""The XML parts of a workbook that is a zip."""

import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from typing import Literal, TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element

# What a part that is cut off or wrongly written raises.
DAMAGE = (etree.LxmlError, zipfile.BadZipFile, zlib.error, EOFError, ValueError, LookupError)


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        # Programs differ in the case of names, and in their slashes.
        self._members = {_key(member.filename): member for member in archive.infolist()}

    def has(self, part: str) -> bool:
        return _key(part) in self._members

    def read(self, part: str) -> bytes:
        return self.archive.read(self._members[_key(part)])

    def root(self, part: str) -> Element:
        """An empty element for a part that is not there."""
        parser = etree.XMLParser(resolve_entities=False)
        return etree.fromstring(self.read(part) if self.has(part) else b"<absent/>", parser)

    def elements(self, part: str, *names: str) -> Iterator[Element]:
        """Those with these local names, each forgotten once the next is asked for."""
        events: tuple[Literal["end"]] = ("end",)
        tags = [f"{{*}}{name}" for name in names]
        with self.archive.open(self._members[_key(part)]) as stream:
            for _, element in etree.iterparse(
                stream, events, tag=tags, resolve_entities=False, remove_comments=True
            ):
                yield element
                element.clear()
                before, parent = element.getprevious(), element.getparent()
                if before is not None and parent is not None and before.tag == element.tag:
                    parent.remove(before)

    def relationships(self, part: str) -> dict[str, tuple[str, str]]:
        """By ID, the last word of the type, and the part or outside address that is meant."""
        folder, name = posixpath.split(part)
        found = {}
        for link in self.root(posixpath.join(folder, "_rels", f"{name}.rels")):
            kind, target = link.get("Type", "").rpartition("/")[2], link.get("Target", "")
            if kind != "hyperlink":
                target = posixpath.normpath(posixpath.join(folder, target))
            found[link.get("Id", "")] = kind, target
        return found


def local(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their local names."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
