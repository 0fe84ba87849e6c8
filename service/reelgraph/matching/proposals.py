"""The same films, people, places and terms in other datasets or in one, as a sheet to review."""

import os
from contextlib import closing
from pathlib import Path
from typing import Any

from reelgraph.catalogue.filmography.sources import Sources
from reelgraph.catalogue.reader import Catalogue
from reelgraph.errors import UsageError
from reelgraph.formats.sheet.formulas import safe_csv
from reelgraph.ingest.delivery import Progress
from reelgraph.matching.headings import PLACE, SERIES, TERM, Headings
from reelgraph.matching.pairing import Pairing, Proposal
from reelgraph.matching.particulars import AGENT, WORK, Particulars
from reelgraph.matching.reasons import dates_of, reasons_of
from reelgraph.settings import Settings
from reelgraph.spreadsheets.decisions import ACCEPT, DECISION, IRI, OTHER_IRI
from reelgraph.translation import _

_HEADERS = (
    *(DECISION, "kind", "title", "year", "director"),
    *("other title", "other year", "other director", "other dataset"),
    *("score", "reasons", IRI, OTHER_IRI),
)
_KINDS = (WORK, AGENT, SERIES, PLACE, TERM)


def propose_matches(
    settings: Settings,
    dataset: str,
    out: Path,
    progress: Progress | None = None,
    *,
    within: bool = False,
) -> dict[str, Any]:
    """The sheet is written whole or not at all, and never over one that may have been reviewed."""
    if out.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise UsageError(_("The sheet is written as CSV, so let its name end in .csv."))
    if out.exists():
        raise UsageError(_("%(file)s exists already, and may hold decisions.", file=str(out)))
    with closing(Catalogue(settings.data, settings)) as catalogue, catalogue.snapshot() as now:
        if dataset not in (names := now.counts.records_by_dataset()):
            message = _("There is no dataset %(name)s.", name=repr(dataset))
            raise UsageError(f"{message} {_('There is: %(names)s.', names=', '.join(names))}")
        out.parent.mkdir(parents=True, exist_ok=True)
        pairing, headings = Pairing(now, dataset, progress), Headings(now, dataset)
        proposals = pairing.within() if within else pairing.across()
        proposals = sorted([*proposals, *headings.proposals(within=within)], key=_order)
    sources = pairing.sources | headings.sources
    rows = (_row(proposal, dataset, sources) for proposal in proposals)
    partial = out.with_name(f".{out.name}.{os.getpid()}")
    try:
        partial.write_bytes(safe_csv([_HEADERS, *rows]))
        partial.replace(out)
    finally:
        partial.unlink(missing_ok=True)
    return {
        "dataset": dataset,
        "file": str(out),
        "films": pairing.asked[WORK],
        "people": pairing.asked[AGENT],
        "places": headings.asked[PLACE],
        "terms": headings.asked[TERM],
        "proposals": len(proposals),
        "certain": sum(proposal.is_certain for proposal in proposals),
    }


def _order(proposal: Proposal) -> tuple[Any, ...]:
    question, comparison = proposal[:2]
    name = "".join(question.names[:1]).casefold()
    other = (proposal.dataset, comparison.candidate.subject)
    return _KINDS.index(question.kind), name, question.subject, -comparison.points, other


def _row(proposal: Proposal, dataset: str, sources: Sources) -> list[str]:
    """With the IRIs that the two datasets give, so that it outlives the removal of a third."""
    question, comparison = proposal[:2]
    other = comparison.candidate
    kinds = (_("film"), _("person"), _("series"), _("place"), _("term"))
    return [
        ACCEPT if proposal.is_certain else "",
        kinds[_KINDS.index(question.kind)],
        *_side(question),
        *_side(other),
        proposal.dataset,
        str(round(comparison.score)),
        "; ".join(reasons_of(question, comparison)),
        sources[question.subject][dataset][1:-1],
        sources[other.subject][proposal.dataset][1:-1],
    ]


def _side(facts: Particulars) -> tuple[str, str, str]:
    return " = ".join(facts.names[:3]), dates_of(facts), "; ".join(facts.directors)
