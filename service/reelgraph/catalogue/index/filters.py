"""From a filter's value in an address to the facet's values that it selects."""

from reelgraph.catalogue.filmography.linking import Linker
from reelgraph.catalogue.filmography.tables import Members
from reelgraph.catalogue.reader import Ledger
from reelgraph.model import iris, terms
from reelgraph.model.terms import Term

# "BRD" is one country or another by a film's year.
_YEARS = (None, *range(1900, 2030, 10))


def selected_by(ledger: Ledger, facet: str, given: str) -> list[Term]:
    """A country or a category may be given as a record has it, and means what the films have."""
    # A parameter does not say whether it is a link or a text.
    is_link = iris.is_absolute(given) and iris.is_valid(given)
    readings = [*([terms.iri(given)] if is_link else []), terms.literal(given)]
    search = ledger.index.search
    if found := search.having(facet, readings):
        return found
    if facet not in ("country", "category"):
        return readings[:1]
    linker = Linker(Members(ledger.db, ledger.base_iri), ledger.base_iri)
    if facet == "category":
        meant = [linker.genre(value) for value in readings]
    else:
        datasets = ledger.counts.records_by_dataset()
        meant = [linker.origin(o, y, name) for o in readings for y in _YEARS for name in datasets]
    nodes = [node for node in dict.fromkeys(meant) if node]
    return search.having(facet, nodes) or readings[:1]
