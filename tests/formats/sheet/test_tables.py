"""Rows from files, however they were saved."""

import pytest

from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.formats.sheet.tables import read_tables
from reelgraph.formats.sources import unpack
from reelgraph.model.records import Source
from reelgraph.settings import read_settings

ROWS = [["Titel", "Jahr"], ["Größe, die", "1927"], ["Brücke", ""]]


def tables(data, encoding=None):
    (source,) = unpack(Source.from_bytes("list", data, named=True), read_settings())
    return read_tables(source, {"Titel", "Jahr"}.__contains__, encoding)


def cells(data, encoding=None):
    return [row.cells for row in tables(data, encoding)[0].rows]


@pytest.mark.parametrize("separator", "\t;,|")
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "windows-1252", "macintosh", "cp850"]
)
def test_any_separator_and_encoding(separator, codec):
    text = 'Titel# Jahr \r\n\r\n"Größe, die"#1927\rBrücke#\n#\n'.replace("#", separator)
    (table,) = tables(text.encode(codec))
    assert [tuple(row) for row in table.rows] == list(zip((1, 3, 4), ROWS, strict=True))
    assert table.assumed_encoding == ("" if codec.startswith("utf") else codec)


def test_lines_in_two_encodings():
    assert cells("Titel;Jahr\nGröße, die;1927\n".encode() + "Brücke;".encode("cp1252")) == ROWS


def test_a_named_encoding_counts():
    assert cells("Titel\nŁódź\n".encode("cp1250"), "cp1250") == [["Titel"], ["Łódź"]]


def test_one_column_is_not_split_at_its_commas():
    assert cells(b"Titel\nA, Der\nB, Die\n") == [["Titel"], ["A, Der"], ["B, Die"]]


def test_a_stray_quotation_mark_swallows_no_row():
    found = cells(b'sep=;\nTitel;Jahr\n"Open;1927\n"M" again;1931\n"a;b";1932\n')
    assert found[1:] == [['"Open', "1927"], ['"M" again', "1931"], ["a;b", "1932"]]


def test_what_is_written_safely_is_read_back():
    rows = [["Titel", "Jahr"], ["=1+1", "-5"], ["@home;-x", "'tis"], ['"+"', "a\n=b"]]
    assert b'"\'=1+1"' in safe_csv(rows)
    assert cells(safe_csv(rows)) == rows
