"""What the catalogue says of itself: quality pages, VoID and DCAT, dumps, sitemaps."""

from flask import Blueprint, Response
from werkzeug.exceptions import NotFound

from reelgraph.catalogue.status import changed_at, dump
from reelgraph.formats.rdfxml_writer import XML_DECLARATION, xml_text
from reelgraph.model.terms import iri
from reelgraph.model.vocabulary import short_name
from reelgraph.web import links, void
from reelgraph.web.dumps import dump_response
from reelgraph.web.pages.display import display, page
from reelgraph.web.pages.findings import findings_of_dataset
from reelgraph.web.responses import conditional, page_or_rdf
from reelgraph.web.site import site, snapshot

blueprint = Blueprint("datasets", __name__)

_SITEMAP_SIZE = 2000
_SITEMAP = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"'


@blueprint.get("/datasets")
@blueprint.get("/.well-known/void")
def overview() -> Response:
    names = snapshot().counts.records_by_dataset()
    return page_or_rdf(
        lambda: page("datasets.html", datasets=[void.summary_of(name) for name in names]),
        lambda: void.catalogue(list(names)),
        "void",
    )


@blueprint.get("/datasets/<name>")
def dataset(name: str) -> Response:
    _check(name)
    return page_or_rdf(lambda: _quality_page(name), lambda: void.dataset(name), name)


@blueprint.get("/dumps/<name>.nt.gz")
def download(name: str) -> Response:
    _check(name)
    tag = f"{changed_at(snapshot(), name)}-{snapshot().generation}"
    return dump_response(name, tag, lambda now: dump(now, name))


@blueprint.get("/robots.txt")
def robots() -> Response:
    closed = ("search", "sparql", "validate", "oai", "source", "dumps/", "filmography.nt.gz")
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


def _quality_page(name: str) -> str:
    now, rules = snapshot(), findings_of_dataset(name)
    usage = [(short_name(count.name), count) for count in now.counts.by_topic(name, "property")]
    summary, show = void.summary_of(name), display()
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
