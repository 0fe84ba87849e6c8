"""Parsing an OAI-PMH response record by record, so that a broken one costs no other.

Each record is parsed between the response's own beginning and end, which declare its namespaces.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice, pairwise
from typing import NamedTuple

from lxml.etree import _Element as Element

from reelgraph.errors import InputError
from reelgraph.formats.xml import is_well_formed, parse_xml

_PREFIX = rb"(?:[\w.-]+:)?"
_ANY_RECORD = re.compile(rb"<%srecord[\s>]" % _PREFIX)
_START = re.compile(rb"<%srecord(?:\s[^<>]*)?>\s*<%sheader[\s>]" % (_PREFIX, _PREFIX))
_END = re.compile(rb"</%srecord\s*>" % _PREFIX)
_IDENTIFIER = re.compile(rb"<%sidentifier\s*>([^<>]*)<" % _PREFIX)
# Some sources paste each record's whole file into the response.
_INNER_DECLARATION = re.compile(
    rb"(<%s(?:metadata|about)(?:\s[^<>]*)?>\s*)(?:\xef\xbb\xbf)?<\?xml(\s[^<>]*)\?>" % _PREFIX
)
_WAS_DECLARED = b"<?was-declared"


class RecordText(NamedTuple):
    """The response with only one of its records, as a rule."""

    root: Element
    # What to add to a line of `root` to get the line of the response.
    offset: int = 0
    had_declaration: bool = False


def has_records(data: bytes) -> bool:
    return _START.search(data) is not None


def pieces(data: bytes, name: str) -> Iterator[RecordText | InputError]:
    """Raises `InputError` if the response is broken outside its records, as when it is cut off."""
    data = _INNER_DECLARATION.sub(rb"\1%s\2?>" % _WAS_DECLARED, data)
    if frame_of(data, name) is None:
        yield RecordText(parse_xml(data, name), 0, _WAS_DECLARED in data)
        return
    begin, end = _span(data)
    head, tail = data[:begin], data[end:]
    is_sound = cache(lambda: is_well_formed(data))
    starts = (match.start() for match in _START.finditer(data, begin + 1, end))
    offset, record = 0, b""
    for start, stop in pairwise(chain([begin], starts, [end])):
        record += data[start:stop]
        try:
            yield RecordText(
                parse_xml(head + record + tail, name, offset), offset, _WAS_DECLARED in record
            )
        except InputError as error:
            # Then the cut went through a comment, a text or a record that quotes another.
            if stop < end and is_sound():
                continue
            if (before := _sound_beginning(head, record, tail)) is not None:
                yield RecordText(before, offset, _WAS_DECLARED in record)
            yield error if before is not None else _of_record(error, record)
        offset += record.count(b"\n")
        record = b""


def frame_of(data: bytes, name: str) -> Element | None:
    """A response without its records, if it has some and all else is well-formed."""
    begin, end = _span(data)
    try:
        return parse_xml(data[:begin] + data[end:], name) if begin < end else None
    except InputError:
        return None


def _span(data: bytes) -> tuple[int, int]:
    """From the start of the first record to the end of the last."""
    first = _ANY_RECORD.search(data)
    return first.start() if first else 0, max((m.end() for m in _END.finditer(data)), default=0)


def _sound_beginning(head: bytes, text: bytes, tail: bytes) -> Element | None:
    """The record with which the text begins, if the fault lies behind it."""
    # The first end tag may be that of a MARC record inside.
    for match in islice(_END.finditer(text), 3):
        try:
            return parse_xml(head + text[: match.end()] + tail, "")
        except InputError:
            continue
    return None


def _of_record(error: InputError, record: bytes) -> InputError:
    match = _IDENTIFIER.search(record)
    if not match:
        return error
    identifier = match[1].decode(errors="replace").strip()
    return InputError(f"the record {identifier} {error.cause}", error.file, error.line)
