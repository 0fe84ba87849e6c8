"""What the catalogue says of itself: quality pages, VoID and DCAT, dumps, sitemaps."""

import zlib
from collections.abc import Iterator
from typing import Any

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotFound

from reelgraph.catalogue.status import changed_at, dump
from reelgraph.errors import ReelgraphError
from reelgraph.formats.rdfxml_writer import XML_DECLARATION, xml_text
from reelgraph.model.terms import Statement, iri, literal
from reelgraph.model.vocabulary import CLASS_OF_KIND, PREFIXES, short_name, term
from reelgraph.sparql.partitions import Partitions
from reelgraph.web import links
from reelgraph.web.pages.display import display, page
from reelgraph.web.pages.findings import findings_of_dataset
from reelgraph.web.responses import conditional, name_download, page_or_rdf
from reelgraph.web.site import close_snapshot, endpoint, site, snapshot

blueprint = Blueprint("datasets", __name__)

_SITEMAP_SIZE = 2000
_SITEMAP = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"'
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"


@blueprint.get("/datasets")
@blueprint.get("/.well-known/void")
def overview() -> Response:
    names = snapshot().counts.records_by_dataset()
    return page_or_rdf(
        lambda: page("datasets.html", datasets=[_summary(name) for name in names]),
        lambda: _catalogue(list(names)),
        "void",
    )


@blueprint.get("/datasets/<name>")
def dataset(name: str) -> Response:
    _check(name)
    return page_or_rdf(lambda: _quality_page(name), lambda: _dataset(name), name)


@blueprint.get("/dumps/<name>.nt.gz")
def download(name: str) -> Response:
    _check(name)
    catalogue = site().catalogue

    def chunks() -> Iterator[bytes]:
        packer = zlib.compressobj(4, wbits=31)
        with catalogue.snapshot() as now:
            yield from filter(None, (packer.compress(lines.encode()) for lines in dump(now, name)))
        yield packer.flush()

    response = Response(chunks(), mimetype="application/gzip")
    response.implicit_sequence_conversion = False
    response.set_etag(f"{changed_at(snapshot(), name)}-{snapshot().generation}")
    name_download(response, f"{name}.nt.gz")
    response.make_conditional(request)
    return response


@blueprint.get("/robots.txt")
def robots() -> Response:
    closed = ("search", "sparql", "validate", "oai", "source", "dumps/")
    lines = ["User-agent: *", *(f"Disallow: {links.url(path)}" for path in closed)]
    lines.append(f"Sitemap: {links.absolute('sitemap.xml')}\n")
    return conditional("\n".join(lines), "text/plain")


@blueprint.get("/sitemap.xml")
def sitemap_index() -> Response:
    numbers = range(snapshot().index.cards.last_id() // _SITEMAP_SIZE + 1)
    return _sitemap("sitemapindex", "sitemap", [links.url(f"sitemap.{n}.xml") for n in numbers])


# At the root, because a sitemap may list only what lies below its own folder.
@blueprint.get("/sitemap.<int(max=1000000000):number>.xml")
def sitemap(number: int) -> Response:
    now, first = snapshot(), number * _SITEMAP_SIZE
    if first > now.index.cards.last_id():
        raise NotFound("The sitemap has no such part.")
    subjects = now.index.cards.searched_subjects(first, first + _SITEMAP_SIZE - 1)
    urls = [links.document_url(subject[1:-1]) for subject in subjects]
    return _sitemap("urlset", "url", urls if number and urls else [links.url(), *urls])


def _sitemap(root: str, element: str, urls: list[str]) -> Response:
    origin = links.origin()
    rows = "".join(f"<{element}><loc>{xml_text(origin + url)}</loc></{element}>\n" for url in urls)
    return conditional(
        f"{XML_DECLARATION}<{root} {_SITEMAP}>\n{rows}</{root}>\n", "application/xml"
    )


def _check(name: str) -> None:
    if name not in snapshot().counts.records_by_dataset():
        raise NotFound(f"There is no dataset {name!r}.")


def _summary(name: str) -> dict[str, Any]:
    now, profiles = snapshot(), site().profiles
    kinds = now.counts.by_topic(name, "kind")
    return {
        "name": name,
        "records": sum(kind.records for kind in kinds),
        "kinds": kinds,
        "profiles": [
            profiles[p.name] for p in now.counts.by_topic(name, "profile") if p.name in profiles
        ],
        "states": {state.name: state.records for state in now.counts.by_topic(name, "state")},
        "changed": changed_at(now, name),
    }


def _quality_page(name: str) -> str:
    now, rules = snapshot(), findings_of_dataset(name)
    usage = [(short_name(count.name), count) for count in now.counts.by_topic(name, "property")]
    summary, show = _summary(name), display()
    tiers = site().ratings.summary(now, name, summary["records"])
    lines = tiers["advice"] + tiers["patterns"] if tiers else []
    named = list({example["record"] for line in lines for example in line["examples"]})
    return page(
        "dataset.html",
        dataset=summary,
        rules=rules,
        usage=usage[:500],
        tiers=tiers,
        records=dict(zip(named, show.values(list(map(iri, named))), strict=True)),
    )


def _count(number: int) -> str:
    return literal(str(number), datatype=PREFIXES["xsd"] + "integer")


def _catalogue(names: list[str]) -> list[Statement]:
    now, node = snapshot(), iri(links.absolute("datasets") + "#catalogue")
    service = iri(links.absolute("sparql"))
    rows = [
        (node, "rdf:type", term("void:Dataset")),
        (node, "rdf:type", term("dcat:Catalog")),
        (node, "dcterms:title", literal(site().settings.site_name)),
        (node, "foaf:homepage", iri(links.absolute())),
        (node, "void:sparqlEndpoint", service),
        (node, "void:triples", _count(now.triples)),
        (node, "void:entities", _count(now.index.search.count())),
        *((node, "void:uriSpace", literal(namespace)) for namespace in links.namespaces()),
        (node, "dcat:service", service),
        (service, "rdf:type", term("dcat:DataService")),
        (service, "dcat:endpointURL", service),
    ]
    statements = [(s, term(name), o) for s, name, o in rows]
    for name in names:
        described = _dataset(name)
        statements += [(node, term(p), described[0][0]) for p in ("void:subset", "dcat:dataset")]
        statements += described
    return statements + _class_partitions(node, _counted_classes())


def _counted_classes() -> Partitions:
    """Empty if the store cannot be asked just now. The rest of the description is still of use."""
    now = snapshot()
    store, version = now.store, (now.generation, now.store.backlog().get("pending"))
    try:
        store.check()
        # A read transaction left open for a long count would keep the ledger's log from shrinking.
        close_snapshot()
        return endpoint().partitions(store.directory, version)
    except ReelgraphError as error:
        request.environ["wsgi.errors"].write(f"VoID is sent without class partitions: {error}\n")
        return {}


def _class_partitions(node: str, classes: Partitions) -> list[Statement]:
    named = {cls: f"{node[:-1]}-{kind}>" for kind, cls in CLASS_OF_KIND.items()}
    rows = []
    for n, (cls, counted) in enumerate(sorted(classes.items())):
        part = named.get(cls, f"_:class{n}")
        rows += [
            (node, "void:classPartition", part),
            (part, "void:class", cls),
            (part, "void:entities", _count(counted.entities)),
        ]
        for m, (predicate, triples) in enumerate(sorted(counted.triples.items())):
            inner = f"_:class{n}property{m}"
            rows += [
                (part, "void:propertyPartition", inner),
                (inner, "void:property", predicate),
                (inner, "void:triples", _count(triples)),
            ]
    return [(s, term(p), o) for s, p, o in rows]


def _dataset(name: str) -> list[Statement]:
    summary, address = _summary(name), links.absolute(f"datasets/{name}")
    node, copy = iri(f"{address}#dataset"), iri(f"{address}#dump")
    file = iri(links.absolute(f"dumps/{name}.nt.gz"))
    rows = [
        (node, "rdf:type", term("void:Dataset")),
        (node, "rdf:type", term("dcat:Dataset")),
        (node, "dcterms:title", literal(name)),
        (node, "dcterms:modified", literal(summary["changed"], "", PREFIXES["xsd"] + "dateTime")),
        *((node, "dcterms:conformsTo", iri(profile.uri)) for profile in summary["profiles"]),
        (node, "dcat:landingPage", iri(address)),
        (node, "void:entities", _count(summary["records"])),
        (node, "void:dataDump", file),
        (node, "dcat:distribution", copy),
        (copy, "rdf:type", term("dcat:Distribution")),
        (copy, "dcat:downloadURL", file),
        (copy, "dcat:mediaType", iri(_MEDIA_TYPES + "application/n-triples")),
        (copy, "dcat:compressFormat", iri(_MEDIA_TYPES + "application/gzip")),
    ]
    kinds = {kind.name: kind.records for kind in summary["kinds"]}
    return [(s, term(p), o) for s, p, o in rows] + _record_partitions(node, kinds)


def _record_partitions(node: str, kinds: dict[str, int]) -> list[Statement]:
    statements = []
    for kind in sorted(kinds.keys() & CLASS_OF_KIND.keys()):
        part = f"{node[:-1]}-{kind}>"
        statements += [
            (node, term("void:classPartition"), part),
            (part, term("void:class"), CLASS_OF_KIND[kind]),
            (part, term("void:entities"), _count(kinds[kind])),
        ]
    return statements
