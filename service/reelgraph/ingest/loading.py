"""Loading records into a catalogue, and removing them."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from reelgraph.catalogue.filmography.joining import LongChain
from reelgraph.catalogue.lookup import forms_of
from reelgraph.catalogue.sources import ReadingOptions
from reelgraph.catalogue.writer import Tally, Writer, writing
from reelgraph.errors import InputError, UsageError
from reelgraph.ingest.delivery import Delivery, Progress
from reelgraph.ingest.pipeline import DEFAULT_DATASET, Pipeline, check_dataset
from reelgraph.model import filmportal, iris, terms
from reelgraph.model.findings import Findings
from reelgraph.model.records import Deletion, Record, Source
from reelgraph.pool.collector import collected_rarely
from reelgraph.pool.spreading import cores
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from reelgraph.spreadsheets.columns import stored_form
from reelgraph.spreadsheets.unread import Unread
from reelgraph.translation import _

_NO_OPTIONS = ReadingOptions()


@dataclass
class LoadReport:
    dataset: str
    delivery: Delivery
    tally: Tally = field(default_factory=Tally)
    # Why the load as a whole, or its removals, were not carried out.
    refusal: str = ""
    base_iri: str = ""
    long_chains: list[LongChain] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.delivery.errors and not self.refusal

    def as_json(self, language: str = "en") -> dict[str, Any]:
        head = {"dataset": self.dataset, **self.tally._asdict(), "refusal": self.refusal or None}
        chains = {"long_chains": [chain.as_json() for chain in self.long_chains]}
        return head | chains | self.delivery.as_json(language)


@collected_rarely()
def load_sources(
    settings: Settings,
    sources: Iterable[Source | InputError],
    *,
    dataset: str = DEFAULT_DATASET,
    profile: str | None = None,
    replace: bool = False,
    strict: bool = False,
    encoding: str | None = None,
    columns: str | None = None,
    all_findings: bool = True,
    progress: Progress | None = None,
    waiting: Callable[[], None] | None = None,
) -> LoadReport:
    # Wrong arguments are refused before a data directory is made.
    pipeline = Pipeline(registry(settings.profile_dirs), "", dataset, profile, encoding, columns)
    options = ReadingOptions(profile, encoding, columns and stored_form(columns))
    report = LoadReport(dataset, Delivery(findings=Findings(keep_all=all_findings)))
    delivery = report.delivery
    with writing(settings.data, settings.new_base_iri, waiting, settings) as writer:
        pipeline.base_iri = report.base_iri = writer.base_iri
        pipeline.earlier = writer.ledger().sources.is_of_earlier_release(dataset)
        writer.restate_column_tables(stored_form)
        with closing(pipeline.read(sources, cores())) as outcomes:
            put_all(writer, dataset, delivery.take(outcomes, progress), options)
        if strict and (delivery.errors or delivery.invalid or delivery.conflicts):
            report.refusal = _(
                "Nothing was loaded, because --strict allows no unreadable, invalid or "
                "conflicting record."
            )
            return report
        if not delivery.records and not delivery.deletions:
            report.refusal = _("Nothing was loaded, because no record could be found.")
            return report
        if replace and delivery.errors:
            report.refusal = _(
                "--replace removed nothing, because the dataset's other records may be among "
                "those that could not be read."
            )
        elif replace:
            writer.remove_others(dataset)
        # What a list holds back is not in its extract.
        for file in {error.file for error in delivery.errors if not isinstance(error, Unread)}:
            writer.note_passed_over(dataset, file)
        report.tally = writer.commit()
        report.long_chains = writer.long_chains
    return report


def put_all(
    writer: Writer,
    dataset: str,
    items: Iterable[Record | Deletion],
    options: ReadingOptions = _NO_OPTIONS,
) -> None:
    for item in items:
        if isinstance(item, Record):
            writer.put(dataset, item, options)
        else:
            for id in writer.find(dataset, oai_identifier=item.oai_identifier):
                writer.remove(id)


def remove_records(
    settings: Settings,
    identifiers: Iterable[str] | None,
    dataset: str | None,
    waiting: Callable[[], None] | None = None,
) -> int:
    """Remove the records with these IRIs, or with `None` a whole dataset. All or nothing."""
    # Before the lock is taken, since the caller's iterable may be slow.
    wanted = None if identifiers is None else list(identifiers)
    if wanted is None and dataset is None:
        raise UsageError("Name the records to remove, or a dataset.")
    if dataset is not None:
        check_dataset(dataset)
    with writing(settings.data, None, waiting, settings) as writer:
        if wanted is not None:
            ids = {id for identifier in wanted for id in _find(writer, identifier, dataset)}
        elif not (ids := set(writer.find(dataset))):
            raise UsageError(f"The dataset {dataset!r} has no records.")
        for id in sorted(ids):
            writer.remove(id)
        return writer.commit().removed


def _find(writer: Writer, identifier: str, dataset: str | None) -> list[int]:
    spellings = [identifier, *forms_of(identifier)]
    spellings.append(filmportal.canonical(filmportal.NAMESPACE + identifier))
    spellings.append(f"{writer.base_iri}{dataset or DEFAULT_DATASET}/{iris.as_path(identifier)}")
    for spelling in spellings:
        if ids := writer.find(dataset, subject=terms.iri(spelling)):
            return ids
    if ids := writer.find(dataset, oai_identifier=identifier):
        return ids
    for spelling in spellings:
        if parent := writer.parent_of(terms.iri(spelling)):
            raise UsageError(
                f"{identifier} came inside the record {terms.text(parent)}, so nothing was "
                "removed. Remove that record, or load it again without this object."
            )
    where = f" in the dataset {dataset!r}" if dataset else ""
    raise UsageError(
        f"There is no record {identifier}{where}, so nothing was removed. A record goes by the "
        "IRI of its object; a work or agent that objects mention goes with the last of them."
    )
