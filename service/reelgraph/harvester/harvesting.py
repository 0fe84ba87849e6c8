"""A harvest: fetch the whole list without the write lock, then load it in one write."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from reelgraph.catalogue import harvests
from reelgraph.catalogue.sources import ReadingOptions
from reelgraph.catalogue.sqlite_features import check_sqlite
from reelgraph.catalogue.writer import Writer, writing
from reelgraph.errors import InputError, UsageError
from reelgraph.formats.document import Document
from reelgraph.formats.readers import read_source
from reelgraph.harvester.client import OaiClient, Say
from reelgraph.harvester.fetching import Listing, fetch_list
from reelgraph.harvester.pages import Pages, locked_pages
from reelgraph.harvester.responses import HarvestError
from reelgraph.harvester.shortfall import Shortfall
from reelgraph.ingest.delivery import Delivery, Progress
from reelgraph.ingest.loading import LoadReport, put_all
from reelgraph.ingest.pipeline import DEFAULT_DATASET, Outcome, Pipeline
from reelgraph.model.findings import Findings
from reelgraph.model.records import Deletion, Record, digest_of
from reelgraph.oai.formats import metadata_formats
from reelgraph.profiles.detection import told_by_terms
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings


@dataclass
class HarvestReport(LoadReport):
    url: str = ""
    # The last complete run's time by the source's clock; empty if everything was asked for.
    since: str = ""
    listing: Listing = field(default_factory=Listing)
    shortfall: Shortfall | None = None

    @property
    def ok(self) -> bool:
        return super().ok and (not self.shortfall or self.shortfall.is_accepted)

    def as_json(self, language: str = "en") -> dict[str, Any]:
        head = {"url": self.url, "from": self.since or None}
        pages = {"pages": self.listing.pages, "pages_resumed": self.listing.resumed}
        counts = {
            "announced": self.listing.size,
            "received": self.listing.received,
            "shortfall": self.shortfall.message() if self.shortfall else None,
        }
        return head | pages | counts | super().as_json(language)


def harvest_repository(
    settings: Settings,
    url: str,
    prefix: str,
    *,
    set_spec: str | None = None,
    dataset: str = DEFAULT_DATASET,
    profile: str | None = None,
    full: bool = False,
    replace: bool = False,
    encoding: str | None = None,
    all_findings: bool = True,
    say: Say = lambda _: None,
    fetched: Callable[[Listing], None] | None = None,
    progress: Progress | None = None,
    waiting: Callable[[], None] | None = None,
) -> HarvestReport:
    # Before the fetching, which may take hours.
    check_sqlite()
    pipeline = Pipeline(registry(settings.profile_dirs), "", dataset, profile, encoding)
    format = metadata_formats(pipeline.profiles).get(prefix)
    if format and not format.profile.is_readable and not profile:
        readable = ", ".join(found.token for found in pipeline.profiles.readable())
        raise UsageError(f"Reelgraph writes {prefix} but does not read it. It reads {readable}.")
    named = format.profile.token if format and not profile else ""
    arguments = {"metadataPrefix": prefix} | ({"set": set_spec} if set_spec else {})
    with closing(OaiClient(url, settings, encoding, say)) as client:
        key = digest_of(ascii((client.identity, prefix, set_spec or "", dataset))).hex()
        with locked_pages(settings.data, key) as pages:
            since = "" if full or replace else harvests.last_run(settings.data, key, dataset)
            try:
                listing = fetch_list(client, pages, arguments, since, fetched)
            except HarvestError as error:
                kept = f" The next run resumes from the pages in {pages.folder}."
                raise HarvestError(
                    f"{str(error).rstrip('. ')}. The catalogue is unchanged."
                    + (kept if any(pages) else "")
                ) from None
            delivery = Delivery(findings=Findings(keep_all=all_findings))
            report = HarvestReport(
                dataset, delivery, url=client.address, since=since, listing=listing
            )
            if listing.pages:
                with writing(settings.data, settings.new_base_iri, waiting, settings) as writer:
                    pipeline.base_iri = writer.base_iri
                    _load(writer, _Reading(pipeline, named), pages, report, progress)
                    _commit(writer, report, key, replace)
            else:
                report.refusal = _why_not_replace(report) if replace else ""
                if harvests.is_store_behind(settings.data):
                    with writing(settings.data, None, waiting, settings) as writer:
                        writer.commit()
            pages.discard()
    return report


@dataclass
class _Reading:
    """From saved pages to records."""

    pipeline: Pipeline
    # The profile that the prefix names, if any.
    named: str
    # The identifiers of which something could not be read.
    incomplete: set[str] = field(default_factory=set)
    # Each page with the identifier of a record that a later page has again.
    passed_over: list[tuple[str, str]] = field(default_factory=list)

    def options_of(self, record: Record) -> ReadingOptions:
        is_named = self.named or self.pipeline.profile
        return ReadingOptions(record.profile if is_named else None, self.pipeline.fallback_encoding)

    def outcomes(self, pages: Pages, listing: Listing) -> Iterator[Outcome]:
        for number, page in enumerate(islice(pages, listing.pages), 1):
            if number in listing.empty_pages:
                continue
            for item in read_source(page, self.pipeline.fallback_encoding):
                if not isinstance(item, Document):
                    yield item
                # A record that changed during the harvest comes twice, which is no conflict.
                elif number >= listing.versions.get(item.oai_identifier, ("", 0))[1]:
                    yield from self._records(item)
                else:
                    self.passed_over.append((page.name, item.oai_identifier))

    def _records(self, document: Document) -> list[Record | InputError]:
        # Sources also say "edm" for its profiles, whose own terms then give them away.
        told = (
            told_by_terms(self.pipeline.profiles, document.graph) if self.named == "edm" else None
        )
        document.profile = document.profile or (told.token if told else self.named)
        outcomes = list(self.pipeline.records(document))
        if document.errors or any(isinstance(outcome, InputError) for outcome in outcomes):
            self.incomplete.add(document.oai_identifier)
        return outcomes


def _load(
    writer: Writer,
    reading: _Reading,
    pages: Pages,
    report: HarvestReport,
    progress: Progress | None,
) -> None:
    """Also removes a record whose item now describes something under another IRI."""
    dataset = report.dataset
    earlier: set[int] = set()
    current: set[int] = set()
    for item in report.delivery.take(reading.outcomes(pages, report.listing), progress):
        if item.oai_identifier and item.oai_identifier not in reading.incomplete:
            earlier.update(writer.find(dataset, oai_identifier=item.oai_identifier))
        if isinstance(item, Deletion):
            put_all(writer, dataset, [item])
        else:
            writer.put(dataset, item, reading.options_of(item))
            current.update(writer.find(dataset, subject=item.subject))
    if outdated := earlier - current:
        for id in sorted(outdated.intersection(writer.find(dataset))):
            writer.remove(id)
    unreadable = {(error.file, "") for error in report.delivery.errors}
    for page, identifier in (*reading.passed_over, *unreadable):
        writer.note_passed_over(dataset, page, identifier)


def _commit(writer: Writer, report: HarvestReport, key: str, replace: bool) -> None:
    delivery = report.delivery
    if replace and not (refusal := _why_not_replace(report)):
        writer.remove_others(report.dataset)
    elif replace:
        report.refusal = refusal
    noted, runs = writer.harvest_runs(), harvests.ShortRuns()
    if report.listing.missing:
        report.shortfall = Shortfall.of(report.listing, noted.short_runs(key))
        runs = report.shortfall.runs
    noted.note_short_runs(key, runs)
    # If nothing at all could be read, the next run asks for the same records again.
    has_read = bool(delivery.records or delivery.deletions)
    if report.shortfall and not report.shortfall.is_accepted:
        # After --full too: what is missing may be older than the last complete run.
        noted.note_run(key, report.since)
    elif has_read and report.listing.date:
        noted.note_run(key, report.listing.date)
    report.tally = writer.commit(force=has_read or bool(report.shortfall))
    report.long_chains = writer.long_chains


def _why_not_replace(report: HarvestReport) -> str:
    listing, opening = report.listing, "--replace removed nothing, because"
    if report.delivery.errors:
        return f"{opening} the dataset's other records may be among those that could not be read."
    if not listing.records:
        return f"{opening} the source listed no record."
    if listing.missing:
        sent = f"{listing.size:,} records and sent {listing.received:,}"
        return f"{opening} the source announced {sent}."
    return ""
