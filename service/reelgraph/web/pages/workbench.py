"""The SPARQL page for browsers: the editor, the research questions, and a result as a table."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from flask import Response, request

from reelgraph import assets
from reelgraph.errors import CatalogueError, ReelgraphError
from reelgraph.formats.writers import FORMATS
from reelgraph.model import terms
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import KINDS, prefixed, prefixes_at, short_name, term
from reelgraph.sparql.job import Answer
from reelgraph.sparql.results import TABLE_FORMATS
from reelgraph.views.vocabularies import meanings
from reelgraph.web import links
from reelgraph.web.pages.display import Shown, page
from reelgraph.web.pages.language import LABELS, ontology_labels, wording
from reelgraph.web.site import site, snapshot

# A table of more rows helps nobody, and the downloads have them all.
ROWS = 1000
_TITLE = re.compile(r"\A# (.*)\n")


class Question(NamedTuple):
    name: str
    title: str
    query: str


class Table(NamedTuple):
    columns: list[str]
    rows: list[list[Shown | None]]
    total: int
    downloads: dict[str, str]


@cache
def questions(folder: str = "research") -> list[Question]:
    """Each file begins with its question, as a comment."""
    texts = {p.stem: p.read_text("utf-8") for p in sorted(assets.QUERIES.glob(f"{folder}/*.rq"))}
    return [
        Question(name, _TITLE.findall(text)[0], _TITLE.sub("", text).strip())
        for name, text in texts.items()
    ]


def workbench(query: str | None, result: Answer | ReelgraphError | None = None) -> Response:
    context: dict[str, Any] = {}
    if isinstance(result, ReelgraphError):
        line = getattr(result, "line", None)
        lines = (query or "").split("\n")
        context = {"error": str(result), "line": line, "column": getattr(result, "column", None)}
        context["faulty"] = lines[line - 1].rstrip() if line and line <= len(lines) else ""
    elif result is not None:
        context = {"table": _table(result)}
    try:
        base_iri, is_stored = snapshot().base_iri, snapshot().is_filmography_stored
    except CatalogueError:
        # The page is there to show that very error.
        base_iri, is_stored = "", True
    body = page(
        "sparql.html",
        query=query or questions()[0].query,
        questions=questions(),
        prefixes=prefixes_at(base_iri),
        is_stored=is_stored,
        completions=_completions(wording().tag, base_iri),
        limits=site().settings,
        is_shareable=request.method == "GET",
        **context,
    )
    return Response(body, mimetype="text/html")


def _table(answer: Answer) -> Table:
    """From TSV or N-Triples, whose rows can be counted without being parsed."""
    total = answer.body.count(b"\n")
    lines = [line.decode() for line in answer.body.split(b"\n", ROWS + 1)[: ROWS + 1]]
    if answer.extension == "nt":
        statements = terms.from_ntriples("\n".join(lines[:ROWS]))
        rows = [[cell(value) for value in statement] for statement in statements]
        return Table(["s", "p", "o"], rows, total, {e: f.name for e, f in FORMATS.items()})
    downloads = {extension: found.name for extension, found in TABLE_FORMATS.items()}
    if lines[0] in ("true", "false"):
        return Table(["ASK"], [[Shown(lines[0])]], 1, downloads)
    rows = [[cell(value) for value in line.split("\t")] for line in lines[1:total]]
    return Table([name[1:] for name in lines[0].split("\t")], rows, total - 1, downloads)


def cell(value: Term) -> Shown | None:
    if value.startswith("<") and not value.startswith("<<"):
        iri, base_iri = value[1:-1], snapshot().base_iri
        path, _, fragment = iri.removeprefix(base_iri).partition("#")
        is_the_sites = fragment and (path == "ontology/film" or path.startswith("datasets/"))
        url = f"{links.url(path)}#{fragment}" if is_the_sites else links.resource_url(iri)
        return Shown(short_name(value, base_iri), url=url, iri=iri)
    if value.startswith('"'):
        return Shown(terms.text(value), terms.language(value).partition("--")[0])
    return Shown(value) if value else None


@lru_cache(maxsize=16)
def _completions(_: str, base_iri: str) -> dict[str, str]:
    """Each known term with its label in the request's language, which is the cache's key."""
    known = {*map(term, LABELS["properties"]), *KINDS, *ontology_labels()}
    t = wording()
    labels = {short_name(o): t.kind(KINDS[o]) if o in KINDS else t.term(o) for o in known}
    labels = {name: labels[name] for name in map(short_name, filter(prefixed, known))}
    for o, meaning in meanings(base_iri).items() if base_iri else ():
        if prefixed(o, base_iri):
            labels.setdefault(short_name(o, base_iri), t.text(meaning))
    return dict(sorted(labels.items()))
