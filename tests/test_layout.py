"""Rules of the layout that import-linter cannot hold."""

import ast
import re
from collections import defaultdict
from functools import cache

from support import ROOT

PACKAGE = ROOT / "service" / "reelgraph"
CONNECTIONS = {"db", "_db"}
SQL_CALLS = {"execute", "executemany", "executescript", "cursor"}


@cache
def modules():
    paths = sorted(PACKAGE.rglob("*.py"))
    return [(path.relative_to(PACKAGE), ast.parse(path.read_text("utf-8"))) for path in paths]


def nodes():
    return ((path, node) for path, module in modules() for node in ast.walk(module))


def is_catalogue(path):
    return path.parts[0] == "catalogue"


def with_a_connection():
    """The catalogue's functions and classes that take or give a connection, by their full names."""
    for path, module in modules():
        for node in module.body if is_catalogue(path) else ():
            made_by = [each for each in ast.walk(node) if getattr(each, "name", "") == "__init__"]
            for function in [node] if isinstance(node, ast.FunctionDef) else made_by:
                signature = filter(None, (function.args, function.returns))
                if any("sqlite3" in ast.unparse(part) for part in signature):
                    name = ".".join(("reelgraph", *path.with_suffix("").parts, node.name))
                    yield name, isinstance(node, ast.ClassDef)


def uses_of_sqlite(module, functions, classes):
    imported = {}
    for node in ast.walk(module):
        if isinstance(node, ast.Import):
            imported |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}

    def full_name(node):
        if isinstance(node, ast.Attribute):
            return f"{full_name(node.value)}.{node.attr}"
        name = getattr(node, "id", "")
        return imported.get(name, name)

    yield from (name for name in imported.values() if name.partition(".")[0] == "sqlite3")
    for node in ast.walk(module):
        if getattr(node, "attr", "") in CONNECTIONS or full_name(node) in functions:
            yield ast.unparse(node)
        # A class may be named as a type, but making one needs a connection.
        elif isinstance(node, ast.Call) and (
            getattr(node.func, "attr", "") in SQL_CALLS or full_name(node.func) in classes
        ):
            yield ast.unparse(node.func)


def sql_rule():
    names = dict(with_a_connection())
    classes = {name for name, is_class in names.items() if is_class}
    return lambda module: sorted(set(uses_of_sqlite(module, names.keys() - classes, classes)))


def test_only_the_catalogue_touches_sqlite():
    breaches = sql_rule()
    outside = [(path, module) for path, module in modules() if not is_catalogue(path)]
    assert {str(path): found for path, module in outside if (found := breaches(module))} == {}


def test_the_sql_rule_sees_each_way_to_a_connection():
    breaches = sql_rule()
    for source in (
        "import sqlite3 as lite",
        "from sqlite3 import Connection",
        "show(snapshot().db)",
        "writer._db",
        "connection.execute('SELECT 1')",
        "from reelgraph.catalogue import ledger\nledger.connect(data)",
        "from reelgraph.catalogue.ledger import connect as opened\nmap(opened, folders)",
        "from reelgraph.catalogue.reader import Ledger\nLedger(connection)",
    ):
        assert breaches(ast.parse(source)), source
    assert not breaches(ast.parse("from reelgraph.catalogue.reader import Ledger\nnow: Ledger"))


def test_no_public_class_name_means_two_things():
    homes = defaultdict(list)
    for path, node in nodes():
        if isinstance(node, ast.ClassDef) and re.match("[A-Z]", node.name):
            homes[node.name].append(str(path))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
