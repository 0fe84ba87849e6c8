"""Reading the sheet that `reelgraph match` wrote, once it has been reviewed."""

from collections.abc import Iterator

from reelgraph.errors import InputError
from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.formats.sheet.rows import SheetRow, SheetTable
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.decisions import Decision
from reelgraph.model.records import Record, Source
from reelgraph.model.terms import Term

# Only these columns are read. The others are for the reviewer.
HEADERS = DECISION, IRI, OTHER_IRI = ("decision", "IRI", "other IRI")
ACCEPT, REJECT = "accept", "reject"
_COLUMNS = {header.casefold(): header for header in HEADERS} | {
    "entscheidung": DECISION,
    "andere iri": OTHER_IRI,
}
# Not "x", which is a tick to some and a cross to others.
_WORDS = {
    word: is_same
    for is_same, words in (
        (True, "accept accepted yes y true 1 ok same annehmen angenommen akzeptieren akzeptiert"),
        (True, "ja j wahr gleich"),
        (False, "reject rejected no n false 0 different ablehnen abgelehnt verwerfen verworfen"),
        (False, "nein falsch verschieden"),
    )
    for word in words.split()
}


def column_of(header: str) -> str | None:
    return _COLUMNS.get(" ".join(header.split()).casefold())


def has_decisions(table: SheetTable) -> bool:
    header = table.header(column_of)
    return header is not None and OTHER_IRI in map(column_of, header.cells)


def read_decisions(
    source: Source, tables: list[SheetTable], namespace: str
) -> Iterator[Record | InputError]:
    """One record for each pair that has a decision."""
    rows: dict[frozenset[Term], list[tuple[int, Decision]]] = {}
    errors: list[InputError] = []
    for table in tables:
        for number, read in _rows(table):
            if isinstance(read, str):
                where = f' of the worksheet "{table.name}"' if len(tables) > 1 else ""
                errors.append(InputError(f"row {number}{where} {read}", source.name, number))
            else:
                rows.setdefault(frozenset(read[:2]), []).append((number, read))
    decided = []
    for (first, decision), *repeats in rows.values():
        if against := [number for number, other in repeats if other.is_same != decision.is_same]:
            cause = f"rows {first} and {against[0]} decide the same pair differently"
            errors.append(InputError(f"{cause}, so neither counts", source.name, against[0]))
        else:
            decided.append((first, decision))
    if not (decided or errors):
        cause = f'has no decision yet. Write "{ACCEPT}" or "{REJECT}" in the column "{DECISION}"'
        errors.append(InputError(cause, source.name, 1))
    yield from errors
    # The site serves a record's file, and the reviewer's own columns are not for that.
    kept = [(ACCEPT if d.is_same else REJECT, d.one[1:-1], d.other[1:-1]) for _, d in decided]
    extract = Source.from_bytes(source.name, safe_csv([HEADERS, *kept]), named=True)
    site, slash, dataset = namespace.removesuffix("/").rpartition("/")
    for number, decision in decided:
        record = decision.record(site + slash, dataset)
        record.source, record.line = extract, number
        yield record


def _rows(table: SheetTable) -> Iterator[tuple[int, Decision | str]]:
    """Each row's decision, or what is wrong with the row."""
    header = table.header(column_of)
    assert header is not None
    columns = list(map(column_of, header.cells))
    if wrong := [name for name in HEADERS if columns.count(name) != 1]:
        yield header.number, f'needs exactly one column "{wrong[0]}"'
        return
    positions = list(map(columns.index, HEADERS))
    for row in table.below(header):
        if row.cell(positions[0]):
            yield row.number, _decision(row, positions)


def _decision(row: SheetRow, positions: list[int]) -> Decision | str:
    word, *sides = map(row.cell, positions)
    is_same = _WORDS.get(word.casefold().rstrip(".!"))
    if is_same is None:
        return f'has the unclear decision "{word}". Write "{ACCEPT}" or "{REJECT}", or nothing'
    for header, side in zip(HEADERS[1:], sides, strict=True):
        if not (iris.is_absolute(side) and iris.is_valid(side)):
            return f'has "{side}" under "{header}", which is no IRI'
    one, other = (terms.iri(filmportal.canonical(side)) for side in sides)
    return Decision(one, other, is_same) if one != other else "has the same IRI on both sides"
