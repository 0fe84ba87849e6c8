"""CSV and its relatives (https://www.rfc-editor.org/rfc/rfc4180), however they were saved."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from reelgraph.errors import InputError, UsageError
from reelgraph.formats import encoding
from reelgraph.formats.sheet.rows import PREAMBLE, Knows, SheetTable, known_in, rows_of
from reelgraph.model.records import Source

_SEPARATORS = "\t;,|"
# For a list of one column. No text has it.
_NO_SEPARATOR = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\s*', re.IGNORECASE)
_SAMPLE = 4 * PREAMBLE
# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" in Western Europe.
_CODE_PAGES = ("windows-1252", "macintosh", "cp850")
_LIKELY = re.compile("[äöüßéèàçáíóúñâêôëïåøæ]|(?<![a-z])[ÄÖÜÉ]| [–—] |(?<= )[„“‘]|[a-z][’“”]")
# In lines.
_LONGEST_CELL = 20


class _Quoted(NamedTuple):
    """A row with quotation marks. It has no cells if they break the rules."""

    number: int
    first_line: int
    last_line: int
    cells: list[str] | None


def read_delimited(source: Source, knows: Knows, fallback: str | None) -> SheetTable:
    if fallback and not encoding.is_known(fallback):
        raise UsageError(f"There is no encoding {fallback!r}.")
    lines, assumed = _decoded(source, fallback)
    if lines:
        lines[0] = lines[0].lstrip("\ufeff")
    csv.field_size_limit(max(source.size, csv.field_size_limit()))
    if lines and (declared := _DECLARED.fullmatch(lines[0])) and declared[1] not in '"\r\n':
        separator, lines, skipped = declared[1], lines[1:], 1
    else:
        skipped = 0
        separator = max(_SEPARATORS + _NO_SEPARATOR, key=lambda s: _fit(lines, s, knows))
    quoted: list[_Quoted] = []
    rows = rows_of(enumerate(_records(lines, separator, quoted), 1))
    table = SheetTable("", rows, separator=separator, assumed_encoding=assumed)
    if quoted and (header := table.header(knows) or table.widest()):
        for first, last, numbers in _unclear(quoted, lines, separator, len(header.cells)):
            table.unclear |= dict.fromkeys(numbers, (first + skipped + 1, last + skipped + 1))
    return table


def _unclear(
    quoted: list[_Quoted], lines: list[str], separator: str, width: int
) -> Iterator[tuple[int, int, range]]:
    """Where quotation marks can be read in two ways: the first and last line, and the rows."""
    # Prose has a space after its commas.
    tight = re.compile(re.escape(separator) + ("" if separator == "\t" else "(?! )"))
    for number, first, last, cells in quoted:
        if cells is None:
            if more := _continuation(lines, first, separator, width):
                is_whole = len(_leniently(lines[first].rstrip("\r\n"), separator)) == width
                yield first, first + more, range(number + is_whole, number + more + 1)
        elif lines[first].count(separator) >= width - 1:
            # The line is a whole row without its marks, and they enclose other cells.
            enclosed = [
                len(tight.findall(c)) for c in cells if first == last or "\n" in c or "\r" in c
            ]
            if first == last:
                is_unclear = len(cells) < width == lines[first].count(separator) + 1 and any(
                    enclosed
                )
            else:
                are_rows = lines[last].count(separator) >= width - 1 or len(cells) != width
                is_unclear = are_rows and sum(enclosed) >= (width - 1 if len(cells) == width else 1)
            if is_unclear and width > 1:
                yield first, last, range(number, number + 1)


def _continuation(lines: list[str], faulty: int, separator: str, width: int) -> int:
    """How many lines after one with a stray mark may be the rest of its cell."""
    mark = re.escape(separator)
    following = [line.rstrip("\r\n") for line in lines[faulty + 1 : faulty + 1 + _LONGEST_CELL]]
    for n, line in enumerate(following, 1):
        if '"' in line:
            if re.match(rf'(?:[^"]|"")*+(?<!{mark})(?<!^)" *(?:{mark}|$)|" *$', line):
                return n
            break
    short = takewhile(lambda line: line and len(_leniently(line, separator)) != width, following)
    return len(list(short))


def _fit(lines: list[str], separator: str, knows: Knows) -> tuple[int, int, int]:
    """By the known headers that it gives, then by the rows that are as wide as the header."""
    sample = SheetTable(rows=rows_of(enumerate(islice(_records(lines, separator), _SAMPLE))))
    widths = Counter(len(row.cells) for row in sample.rows)
    if header := sample.header(knows):
        return known_in(header, knows), len(header.cells), widths[len(header.cells)]
    width, count = max(widths.items(), key=lambda x: (x[0] > 1, x[1], x[0]), default=(0, 0))
    return 0, count if width > 1 else 0, width


def _records(
    lines: list[str], separator: str, quoted: list[_Quoted] | None = None
) -> Iterator[list[str]]:
    """A line with a stray quotation mark is read alone, so that it cannot swallow the next."""
    start = number = 0
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True)
        done = 0
        try:
            for cells in reader:
                first, done, number = start + done, reader.line_num, number + 1
                if quoted is not None and '"' in lines[first] and separator in "".join(cells):
                    quoted.append(_Quoted(number, first, start + done - 1, cells))
                yield cells
            return
        except csv.Error:
            number += 1
            if quoted is not None:
                quoted.append(_Quoted(number, start + done, start + done, None))
            yield _leniently(lines[start + done].rstrip("\r\n"), separator)
            start += done + 1


def _leniently(line: str, separator: str) -> list[str]:
    mark = re.escape(separator)
    cell = rf' *"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}'
    return [q.replace('""', '"') or plain for q, plain in re.findall(cell, line + separator)]


def _decoded(source: Source, fallback: str | None) -> tuple[list[str], str]:
    """The lines, and the encoding that had to be assumed for them."""
    with source.open() as stream:
        data = stream.read()
    if wide := encoding.wide_codec(data[:1024]):
        try:
            data = data.decode(wide).encode()
        except UnicodeDecodeError:
            raise InputError(f"is damaged or cut off {wide.upper()}", source.name) from None
    # Line by line, since lists are pasted together from files of both kinds.
    lines = data.splitlines(keepends=True)
    del data
    foreign = {n for n, line in enumerate(lines) if not _is_utf8(line)}
    sample = b"".join(lines[n] for n in sorted(foreign)[:2000])
    codec = fallback or max(
        _CODE_PAGES, key=lambda codec: len(_LIKELY.findall(sample.decode(codec, "replace")))
    )
    texts = []
    for n, line in enumerate(lines):
        try:
            texts.append(encoding.decoded(line, codec) if n in foreign else line.decode())
        except UnicodeDecodeError:
            cause = f"is not in the encoding {codec}. Name the true one with --encoding"
            raise InputError(cause, source.name, n + 1) from None
        lines[n] = b""
    return texts, codec if foreign and not fallback else ""


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True
