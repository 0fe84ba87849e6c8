"""FID DK's uncertain values in RDF/XML, and the repairs to its date ranges."""

from reelgraph.formats.dates import read_date
from reelgraph.formats.fiddk.dates import DATE_PROPERTIES, RANGE, certain_range
from reelgraph.formats.fiddk.labelled_links import labelled_links
from reelgraph.formats.fiddk.uncertain import give_own_nodes
from reelgraph.formats.interface import Dialect, Repair
from reelgraph.model import terms
from reelgraph.model.records import Finding
from reelgraph.model.repairs import repair
from reelgraph.model.terms import Term


def _range_as_link(focus: Term, predicate: Term, link: Term, text: str) -> Finding | None:
    if not RANGE.fullmatch(text):
        return None
    return repair("fiddk-range-as-link", focus, predicate, link, terms.literal(text))


def _date_range(value: Term) -> Term:
    dating = read_date(terms.text(value)) if terms.is_literal(value) else None
    written = certain_range(dating) if dating else None
    if written and written != terms.text(value) and RANGE.fullmatch(written):
        return terms.literal(written)
    return value


def _impossible(value: Term) -> str:
    text = terms.text(value)
    return "fiddk-impossible-date" if RANGE.fullmatch(text) and not read_date(text) else ""


DIALECT = Dialect(
    mend_rdfxml=give_own_nodes,
    labelled_links=labelled_links,
    link_as_literal=_range_as_link,
    repairs={"date-ranges": [Repair("fiddk-date-form", _date_range, DATE_PROPERTIES, _impossible)]},
)
