"""Nothing private of a list is stored or served, and no film is lost without a word."""

import csv
import gzip
import io
import json
import os
import random
import sqlite3
import zlib
from contextlib import closing

import pytest

import reelgraph
from sheet_support import Sheet, workbook
from support import BASE

MARKER = "Xqzmarke"
# Raise it for a long search.
EXAMPLES = int(os.environ.get("LIST_EXAMPLES", "60"))
HTML = {"Accept": "text/html"}
PUBLIC = {
    "Signatur": lambda n: f"F-{n}",
    "Nr.": str,
    "Jahr": lambda n: str(1900 + n),
    "Regie": lambda n: "Ute Sand",
    "Land": lambda n: "Dänemark",
    "Inhalt": lambda n: 'Sand, Schlick;\nund "Möwen"',
}
PRIVATE = ["Spender", "Preis", "Bemerkung", "Donor", "Von wem", "Beschreibung (intern)"]
REMARKS = [
    f"Schenkung von Erna {MARKER}",
    f"Hinweis: {MARKER} fragen",
    f"{MARKER} hat 300 EUR bekommen",
    f"Bought from {MARKER}",
    f"Frau {MARKER} möchte auf keinen Fall genannt werden.",
]
OTHER_TABLES = [
    [["Nr.", "Spender", "Preis", "Adresse"], ["1", MARKER, "1950", MARKER], ["2", *[MARKER] * 3]],
    [["Name", "Institution", "Telefon"], [MARKER] * 3],
    [["Titel", "Jahr", "Leihnehmer"], [MARKER, "1950", MARKER]],
    [["Donor", "Description"], [MARKER, MARKER], [MARKER, MARKER]],
    [["Leihgaben"], ["Titel", "Jahr", "Regie"], [MARKER, "1950", MARKER]],
]


def laid_out(chance, first):
    """The rows of a list, and its films' titles by their row numbers."""
    headers = ["Titel", *chance.sample(list(PUBLIC), chance.randint(0, 4))]
    headers += chance.sample(PRIVATE, chance.randint(0, 3))
    chance.shuffle(headers)
    rows = chance.choice([[], [[f"Liste {MARKER}"]], [[f"Liste {MARKER}"], []]])
    tail = chance.choice([[], [], [], ["Institution", "Beschreibung"]])
    is_beside = bool(tail) and chance.random() < 0.5
    if is_beside:
        tail = ["", "Spender", *tail]
    elif tail:
        rows.append([""] * len(headers) + ["Stifter"])
    rows.append(headers + tail)
    films = {}
    for n in range(first, first + chance.randint(2, 8)):
        event = chance.random() if films else 1
        if event < 0.15:
            rows.append([])
        elif event < 0.25 and not tail:
            headers = chance.sample(headers, len(headers))
            rows += [*[[]] * chance.randint(0, 1), headers]
        elif event < 0.35:
            rows += [*[[]] * chance.randint(0, 1), remark(chance, headers)]
        title, is_sparse = f"Ebbe {'abcdefghij'[n % 10]}{n // 10}x", films and chance.random() < 0.1
        cells = [
            title if h == "Titel" else "" if is_sparse else PUBLIC.get(h, lambda n: MARKER)(n)
            for h in headers
        ]
        rows.append(cells + [h and MARKER for h in tail if not is_sparse])
        films[len(rows)] = title
    for _ in range(chance.randint(0, 2)):
        rows += [[]] * chance.randint(0, 2)
        rows += chance.choice([[remark(chance, headers)], chance.choice(OTHER_TABLES)])
    indent = [""] * chance.choice([0, 0, 1])
    return [indent + row for row in rows], films


def remark(chance, headers):
    cells = chance.choice([[chance.choice(REMARKS)], ["Achtung:", MARKER]])
    return [""] * chance.choice([0, headers.index("Titel")]) + cells


def saved(chance, rows):
    if chance.random() < 0.4:
        typed = [[int(c) if c.isdigit() else c or None for c in row] for row in rows]
        return "xlsx", workbook(Bestand=typed, Tabelle2=chance.choice(OTHER_TABLES))
    width = max(map(len, rows))
    csv.writer(
        out := io.StringIO(),
        delimiter=chance.choice(";,\t|"),
        quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=chance.choice(["\n", "\r\n"]),
    ).writerows(row + [""] * (width - len(row)) for row in rows)
    return "csv", out.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def example(seed):
    chance = random.Random(seed)
    rows, films = laid_out(chance, 10 * (seed % 10))
    return rows, films, *saved(chance, rows)


def stored(data):
    """Each file of the data directory, and each source in the ledger, unpacked."""
    for path in filter(lambda path: path.is_file(), data.rglob("*")):
        content = path.read_bytes()
        yield gzip.decompress(content) if path.suffix == ".gz" else content
        if content.startswith(b"SQLite format"):
            with closing(sqlite3.connect(path)) as db:
                chunks = db.execute("SELECT data FROM source_chunks").fetchall()
            yield from (zlib.decompress(chunk) for (chunk,) in chunks)


def is_stored(data, word=MARKER):
    return any(word.lower().encode() in content.lower() for content in stored(data))


def test_each_film_is_read_or_named_and_nothing_else_is_read():
    published = total = 0
    for seed in range(EXAMPLES):
        rows, films, _, content = example(seed)
        sheet = Sheet(content)
        kept = b"".join(record.source.open().read() for record in sheet.records[:1])
        assert MARKER not in kept.decode() + repr(sheet.graph), (seed, rows)
        read = {title for film in sheet.films for title in sheet.values(film, "rdaw:P10223")}
        named = {n for s, d in sheet.doubts if s != "Tabelle2" for n in range(d.first, d.last + 1)}
        assert read <= set(films.values()), (seed, rows)
        assert all(title in read or n in named for n, title in films.items()), (seed, rows)
        published, total = published + len(read), total + len(films)
    assert published > 0.95 * total


def test_the_marker_is_in_no_byte_of_the_catalogue_and_in_no_answer(tmp_path):
    (folder := tmp_path / "lists").mkdir()
    for seed in range(EXAMPLES // 6):
        *_, suffix, content = example(seed)
        (folder / f"{seed}.{suffix}").write_bytes(content)
    data = tmp_path / "data"
    assert not reelgraph.load(folder, data=data, base_iri=BASE).ok
    assert is_stored(data, "Ebbe") and not is_stored(data)
    client = reelgraph.create_app(data).test_client()
    found = reelgraph.query("SELECT ?s { ?s a edm:ProvidedCHO }", data=data).bindings
    iris = [
        str(value)
        for row in found
        for value in row.values()
        if "/copy/" in str(value) or "/object/" in str(value)
    ]
    assert iris
    urls = ["/", "/datasets/default", "/search?q=ebbe", "/search?q=ebbe&format=csv"]
    urls += ["/oai?verb=ListRecords&metadataPrefix=oai_dc", *(f"/source?uri={i}" for i in iris)]
    for url in urls + [iri.replace(BASE, "/") for iri in iris]:
        response = client.get(url, headers=HTML, follow_redirects=True)
        assert response.status_code == 200 and MARKER not in response.text, url
    everything = client.get("/sparql", query_string={"query": "SELECT * { ?s ?p ?o }"}).text
    assert "Ebbe" in everything and MARKER not in everything


@pytest.fixture
def load(tmp_path):
    def load(content, table=None, **how):
        (path := tmp_path / "list").write_bytes(
            content if type(content) is bytes else content.encode()
        )
        if table:
            how["columns"] = tmp_path / "columns.toml"
            how["columns"].write_text(table)
        return reelgraph.load(path, data=tmp_path / "data", base_iri=BASE, **how)

    return load


def test_a_column_table_is_kept_without_what_is_private(load, tmp_path):
    load(
        f"Titel;Regie;Von {MARKER}\nEbbe;Ute Sand | Erna {MARKER};x\nFlut;Kai Moor, Uwe Hehl;x\n",
        f"""# "Erna {MARKER}"
        [[column]]
        header = "Titel"
        field = "title"
        [[column]]
        header = "Regie"
        field = "director"
        replace = {{ "Erna {MARKER}" = "", "Uwe Hehl" = "" }}
        [[column]]
        header = "Von {MARKER}"
        """,
    )
    data = tmp_path / "data"
    assert not is_stored(data)
    assert reelgraph.rebuild(data=data)["restamped"] == 0
    names = reelgraph.query("SELECT ?n { ?film rdaw:P10066/skos:prefLabel ?n }", data=data)
    assert sorted(str(row[0]) for row in names) == ["Kai Moor", "Ute Sand"]


def test_a_served_source_holds_no_replaced_value(load, tmp_path):
    load(f"Signatur;Titel;Inhalt\nK1;Ebbe;{MARKER}\nK2;Flut;Wasser\n")
    client = reelgraph.create_app(tmp_path / "data").test_client()
    file = client.get(url := f"/source?uri={BASE}default/object/K2").location
    assert MARKER in client.get(file).text
    load("Signatur;Titel;Inhalt\nK1;Ebbe;Sand\n")
    assert client.get(file).status_code == 410
    assert "Wasser" in (own := client.get(url).text) and MARKER not in own
    reelgraph.rebuild(data=tmp_path / "data", base_iri="https://moved.example/")
    assert reelgraph.create_app(tmp_path / "data").test_client().get(file).status_code == 410


@pytest.mark.parametrize("changed", ["K1;Ebbe;Sand;Erna fragen", "K1;Ebbe;Schlick;"])
def test_a_source_is_served_until_one_of_its_values_is_replaced(load, tmp_path, changed):
    header, first = "Signatur;Titel;Inhalt;Rechte\n", "K1;Ebbe;Schlick;Erna fragen\n"
    load(f"{header}{first}K2;Flut;Wasser;\n")
    client = reelgraph.create_app(tmp_path / "data").test_client()
    file = client.get(url := f"/source?uri={BASE}default/object/K2").location
    load(f"{header}K3;Watt;Würmer;\n{first}")
    reelgraph.rebuild(data=tmp_path / "data")
    assert (client.get(url).location, client.get(file).status_code) == (file, 200)
    load(f"{header}{changed}\n")
    assert client.get(file).status_code == 410


@pytest.mark.parametrize("command", ["load", "erase"])
def test_column_tables_of_the_first_release_lose_their_comments(load, tmp_path, command):
    table = '[[column]]\nheader = "Titel"\nfield = "title"\n'
    load("Titel\nEbbe\n", table)
    load("Titel\nFlut\n", table, encoding="utf-8", dataset="other")
    # As it kept them. The two differ in nothing but what is private.
    with closing(sqlite3.connect((data := tmp_path / "data") / "ledger.sqlite")) as db, db:
        for (id,) in db.execute("SELECT id FROM readings").fetchall():
            written = f'{table}# "Erna {MARKER}"\n[[column]]\nheader = "{MARKER} {id}"\n'
            options = json.dumps({"columns": written})
            db.execute("UPDATE readings SET options = ? WHERE id = ?", (options, id))
    assert is_stored(data)
    if command == "load":
        load("Titel\nWatt\n")
    else:
        reelgraph.erase(data=data)
        assert not is_stored(data)
    with closing(sqlite3.connect(data / "ledger.sqlite")) as db:
        kept = [options for (options,) in db.execute("SELECT options FROM readings ORDER BY id")]
    assert MARKER not in repr(kept) and all("Titel" in options for options in kept[:2])
    assert reelgraph.rebuild(data=data)["restamped"] == 0


def test_replace_removes_nothing_while_a_worksheet_is_not_read(load):
    first = [["Signatur", "Titel"], ["K1", "Ebbe"]]
    assert load(workbook(A=first, B=[["Signatur", "Titel"], ["K2", "Flut"]])).ok
    renamed = workbook(A=first, B=[["Signatur", "Streifen"], ["K2", "Flut"]])
    report = load(renamed, replace=True)
    assert (report.ok, report.as_json()["removed"]) == (False, 0)
    table = 'sheets = ["A"]\ncolumn = [{header="Titel", field="title"}, {header="Signatur", field="inventory_number"}]'  # noqa: E501
    report = load(renamed, table, replace=True)
    assert (report.ok, report.as_json()["removed"]) == (True, 1)


def test_what_an_earlier_release_left_unread_waits_for_a_column_table(load, tmp_path):
    load("Titel;Jahr\nEbbe;1931\n")
    with closing(sqlite3.connect(min((data := tmp_path / "data").glob("*.sqlite*")))) as db, db:
        assert db.execute("DELETE FROM meta WHERE key = 'sheets:default'").rowcount
    book = workbook(
        A=[["Titel", "Jahr", "Paese"], ["Ebbe", 1931, MARKER]],
        B=[["Titel", "Regie"], [MARKER, "Ute Sand"]],
    )
    for _ in range(2):
        report = load(book).as_json()
        assert report["sheets"][0]["waiting"] == ["Paese"]
        assert [(e["sheet"], e["reason"]) for e in report["errors"]] == [("B", "earlier")]
        reelgraph.rebuild(data=data)
    assert not is_stored(data)
    assert load(book, 'sheets = ["A", "B"]\ncolumn = [{header="Titel", field="title"}]').ok
    assert is_stored(data)
    report = load(book, dataset="new").as_json()
    assert (report["added"], report["errors"], report["sheets"][0]["unused"]) == (2, [], [])


def test_the_upload_page_says_what_to_rename_and_names_no_command(client):
    file = (io.BytesIO(b"Streifen;Wann\nEbbe;1931\n"), "list.csv")
    page = client.post("/validate", data={"file": file}, headers={"Accept-Language": "de"}).text
    said = page.partition('role="alert"')[2].partition("</div>")[0]
    assert "Streifen" in said and "Benennen Sie" in said and "reelgraph" not in said
