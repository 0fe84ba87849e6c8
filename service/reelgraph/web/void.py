"""The catalogue and its datasets in VoID (https://www.w3.org/TR/void/) and DCAT."""

from typing import Any

from flask import request

from reelgraph.catalogue.filmography.statements import dataset_iri
from reelgraph.catalogue.status import changed_at
from reelgraph.errors import ReelgraphError
from reelgraph.model.terms import Statement, Term, iri, literal
from reelgraph.model.vocabulary import CLASS_OF_KIND, PREFIXES, film_namespace, term
from reelgraph.sparql.partitions import Partitions
from reelgraph.web import links
from reelgraph.web.site import close_snapshot, endpoint, site, snapshot

_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"


def summary_of(name: str) -> dict[str, Any]:
    now, profiles, settings = snapshot(), site().profiles, site().settings
    kinds = now.counts.by_topic(name, "kind")
    return {
        "name": name,
        "title": dict(settings.dataset_titles).get(name, name),
        "publisher": dict(settings.dataset_publishers).get(name),
        "licence": dict(settings.dataset_licences).get(name),
        "records": sum(kind.records for kind in kinds),
        "kinds": kinds,
        "profiles": [
            profiles[p.name] for p in now.counts.by_topic(name, "profile") if p.name in profiles
        ],
        "states": {state.name: state.records for state in now.counts.by_topic(name, "state")},
        "changed": changed_at(now, name),
    }


def _count(number: int) -> str:
    return literal(str(number), datatype=PREFIXES["xsd"] + "integer")


def catalogue(names: list[str]) -> list[Statement]:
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
    for described in (*map(dataset, names), filmography()):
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


def dataset(name: str) -> list[Statement]:
    summary, address = summary_of(name), links.absolute(f"datasets/{name}")
    # The filmography links to it, and knows the base but not the site's address.
    node = dataset_iri(snapshot().base_iri, name)
    rows = [
        *_downloadable(node, summary["title"], address, f"dumps/{name}.nt.gz"),
        (node, "dcterms:identifier", literal(name)),
        (node, "dcterms:modified", literal(summary["changed"], "", PREFIXES["xsd"] + "dateTime")),
        *((node, "dcterms:conformsTo", iri(profile.uri)) for profile in summary["profiles"]),
        (node, "void:entities", _count(summary["records"])),
    ]
    if (at_site := iri(f"{address}#dataset")) != node:
        rows.append((node, "owl:sameAs", at_site))
    if summary["publisher"]:
        publisher = iri(f"{address}#publisher")
        rows += [
            (node, "dcterms:publisher", publisher),
            (publisher, "rdf:type", term("foaf:Agent")),
            (publisher, "foaf:name", literal(summary["publisher"])),
        ]
    if summary["licence"]:
        licensed = (node, iri(f"{address}#dump"))
        rows += [(s, "dcterms:license", iri(summary["licence"])) for s in licensed]
    kinds = {kind.name: kind.records for kind in summary["kinds"]}
    return [(s, term(p), o) for s, p, o in rows] + _record_partitions(node, kinds)


def filmography() -> list[Statement]:
    base_iri, address = snapshot().base_iri, links.absolute("filmography")
    node = iri(f"{base_iri}filmography#dataset")
    vocabularies = (PREFIXES["schema"], film_namespace(base_iri))
    rows = _downloadable(node, "Filmography", address, "filmography.nt.gz")
    rows += [(node, "void:vocabulary", iri(namespace)) for namespace in vocabularies]
    return [(s, term(p), o) for s, p, o in rows]


def _downloadable(node: Term, title: str, page: str, path: str) -> list[tuple[Term, str, Term]]:
    copy, file = iri(f"{page}#dump"), iri(links.absolute(path))
    return [
        (node, "rdf:type", term("void:Dataset")),
        (node, "rdf:type", term("dcat:Dataset")),
        (node, "dcterms:title", literal(title)),
        (node, "dcat:landingPage", iri(page)),
        (node, "void:dataDump", file),
        (node, "dcat:distribution", copy),
        (copy, "rdf:type", term("dcat:Distribution")),
        (copy, "dcat:downloadURL", file),
        (copy, "dcat:mediaType", iri(_MEDIA_TYPES + "application/n-triples")),
        (copy, "dcat:compressFormat", iri(_MEDIA_TYPES + "application/gzip")),
    ]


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
