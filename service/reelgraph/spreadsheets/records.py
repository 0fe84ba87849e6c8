"""The records of a list, with findings that name their worksheet, row and column."""

from collections.abc import Iterator
from functools import partial

from reelgraph.model.records import Finding, Record, Source, properties_in
from reelgraph.model.repairs import fault, repair
from reelgraph.model.terms import Graph, Term, by_predicate, iri, literal
from reelgraph.model.vocabulary import term
from reelgraph.spreadsheets.columns import Column
from reelgraph.spreadsheets.grouping import Film, films_of
from reelgraph.spreadsheets.holdings import HeldItem, holdings_of
from reelgraph.spreadsheets.identity import Identities
from reelgraph.spreadsheets.listing import FilmList
from reelgraph.spreadsheets.statements import Describer
from reelgraph.spreadsheets.values import Remark
from reelgraph.spreadsheets.words import PROFILE, fields, object_types, type_named

_TITLE = term("dc:title")


def records_of(
    listings: list[FilmList], fixed: list[tuple[Column, str]], source: Source, namespace: str
) -> Iterator[Record]:
    """One for each object, and one for each film that has none."""
    copy = object_types()["copy"]
    of_films = [x for x in listings if type_named(x.reading.sheet, True) in (None, copy)]
    if any(listing.has("object") for listing in of_films):
        for listing in of_films:
            listing.is_of_works = not listing.has("object", "aggregation")
    holdings = [holding for listing in listings for holding in holdings_of(listing, fixed)]
    films = films_of(holdings)
    identities, describer = Identities(films, namespace), Describer(holdings, namespace)
    for film in films:
        subject = iri(identities.films[film]) if _is_named(film) else ""
        about_film = describer.film(film, subject) if subject else {}
        if not any(holding.title for holding in film.holdings):
            # Left undescribed, it is taken from the records that do describe it.
            about_film = about_film if about_film.get(subject, [])[1:] else {}
        graphs: dict[HeldItem, tuple[Term, Graph]] = {}
        for holding in film.holdings:
            if holding in identities.objects and holding not in identities.repeats:
                node = iri(identities.objects[holding])
                graphs[holding] = node, describer.object(holding, node, subject, about_film)
                holding.listing.reading.objects += 1
        if not graphs and about_film:
            graphs[film.holdings[0]] = subject, about_film
        yield from _records(film, subject, graphs, identities, source)
        for reading in {id(h.listing): h.listing.reading for h in film.holdings}.values():
            reading.films += bool(subject)


def _is_named(film: Film) -> bool:
    named = ("film_uri", "filmportal", "film_id")
    return any(holding.title or holding.first(*named) for holding in film.holdings)


def _records(
    film: Film,
    subject: Term,
    graphs: dict[HeldItem, tuple[Term, Graph]],
    identities: Identities,
    source: Source,
) -> Iterator[Record]:
    records = {}
    for holding, (node, graph) in graphs.items():
        ordered = {s: by_predicate(pairs) for s, pairs in sorted(graph.items())}
        record = records[holding] = Record(node, "", PROFILE, ordered, source=source)
        record.line, record.identifier = holding.row.number, _called(holding)
        record.locate = partial(_locate, holding)
    for holding in film.holdings if records else ():
        # A row that gives no record of its own has its findings in one of the same film.
        owner = identities.repeats.get(holding, holding)
        record = records.get(owner) or next(iter(records.values()))
        for remark in holding.remarks:
            focus = subject if subject and remark.field.of == "film" else record.subject
            record.findings.append(_placed(_finding(remark, focus), holding, remark.column))
    yield from records.values()


def _finding(remark: Remark, focus: Term) -> Finding:
    field, value = remark.field, literal(remark.value)
    predicate = field.roles[0].on_work if field.roles else field.property
    if remark.after is None:
        return fault(remark.rule, focus, predicate, value)
    return repair(remark.rule, focus, predicate, value, remark.after and literal(remark.after))


def _called(holding: HeldItem) -> str:
    return value.text if (value := holding.number or holding.title) else ""


def _placed(finding: Finding, holding: HeldItem, column: str) -> Finding:
    row, sheet = holding.row.number, holding.listing.reading.sheet
    return finding._replace(
        line=row, row=row, sheet=sheet, column=column, identifier=_called(holding)
    )


def _locate(holding: HeldItem, record: Record) -> None:
    """What the shapes have found is in the column that has, or should have, the property."""
    listing = holding.listing
    for n, finding in enumerate(record.findings):
        if not finding.row:
            wanted = properties_in(finding.property)
            wanted += [fields()["title"].property] if _TITLE in wanted else []
            headers = (listing.headers[m] for m, c in listing.columns if c.field.property in wanted)
            record.findings[n] = _placed(finding, holding, next(headers, ""))
