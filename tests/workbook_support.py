"""Workbooks and other files, built in memory."""

import io
import struct
import zipfile

import xlwt

_NAMESPACES = {
    **{n: n for n in ("office", "table", "text", "style")},
    "number": "datastyle",
}


def saved(workbook):
    workbook.save(out := io.BytesIO())
    return out.getvalue()


def zipped(members):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def edited(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in members[part]
    return zipped(members | {part: members[part].replace(old.encode(), new.encode())})


def open_document(kind, members):
    return zipped({"mimetype": f"application/vnd.oasis.opendocument.{kind}"} | members)


def ods(*tables, styles=""):
    """Each table is the XML of its columns and rows."""
    declared = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in _NAMESPACES.items()
    )
    body = "".join(
        f'<table:table table:name="T{n}" table:style-name="t{n}">{rows}</table:table>'
        for n, rows in enumerate(tables, 1)
    )
    content = (
        f'<office:document-content {declared} xmlns:xlink="http://www.w3.org/1999/xlink">'
        f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>"
        f"<office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>"
    )
    return open_document("spreadsheet", {"content.xml": content})


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_cell(text="", attributes="", beside=""):
    paragraph = text and f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{beside}{paragraph}</table:table-cell>"


def xlsb(*sheets):
    """Each sheet has numbers by row and column, counted from 0."""

    def record(kind, body=b""):
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    members, listed, links = {}, b"", ""
    for n, cells in enumerate(sheets, 1):
        listed += record(156, struct.pack("<II", 0, n) + wide(f"rId{n}") + wide(f"T{n}"))
        links += f'<Relationship Id="rId{n}" Type="x/worksheet" Target="worksheets/{n}.bin"/>'
        rows = b"".join(
            record(0, struct.pack("<I13x", row)) + record(5, struct.pack("<I4xd", column, value))
            for (row, column), value in cells.items()
        )
        members[f"xl/worksheets/{n}.bin"] = (
            record(148, bytes(16)) + record(145) + rows + record(146)
        )
    members["xl/workbook.bin"] = listed + record(144) + record(157) + record(132)
    members["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    package = '<Relationship Id="a" Type="{}" Target="xl/workbook.bin"/>'.format(
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    )
    return zipped(members | {"_rels/.rels": f"<Relationships>{package}</Relationships>"})


def compound(stream="Workbook"):
    """An empty XLS, whose one stream may have another name."""

    def entry(name):
        return name.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(name) + 2)

    (workbook := xlwt.Workbook()).add_sheet("A")
    return saved(workbook).replace(entry("Workbook"), entry(stream))


def protected_xls():
    """Its second record becomes the one that announces a password."""
    return compound().replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00", 1)
