"""From files to records: read, repair, split, mint, detect the profile, lift, validate."""

import re
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import groupby
from typing import TypeAlias

from reelgraph.errors import InputError, UsageError
from reelgraph.formats import encoding
from reelgraph.formats.document import Document
from reelgraph.formats.readers import is_sheet, read_source
from reelgraph.formats.registry import reader_of
from reelgraph.formats.sheet.tables import is_workbook
from reelgraph.ingest.lifting import lifted_and_validated
from reelgraph.ingest.locating import locate
from reelgraph.ingest.mending.cleaning import clean
from reelgraph.ingest.mending.structure import mend_structure
from reelgraph.ingest.mending.values import mend_values
from reelgraph.ingest.mending.wrappers import unwrap
from reelgraph.ingest.minting import Minter
from reelgraph.ingest.order import misplaced_elements
from reelgraph.ingest.shapes_input import judged_part
from reelgraph.ingest.splitting import Draft, split
from reelgraph.model.records import SMALL_FILE, Deletion, Record, Skipped, Source
from reelgraph.model.terms import Graph, by_predicate
from reelgraph.pool.spreading import in_batches, spread
from reelgraph.profiles.detection import detect
from reelgraph.profiles.registry import Profile, Registry
from reelgraph.spreadsheets.columns import parse_column_table
from reelgraph.spreadsheets.listing import SheetReading
from reelgraph.spreadsheets.reader import read_sheet

Outcome: TypeAlias = Record | Deletion | Skipped | SheetReading | InputError

DEFAULT_DATASET = "default"
# A dataset's name is a path segment of minted IRIs and an OAI-PMH setSpec.
_DATASET = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}")
RESERVED_NAMES = frozenset(
    "datasets doc dumps health node oai ontology profiles resource search shapes sitemaps source "
    "sparql static validate".split()
)

# What one process is given at a time.
_BATCH_FILES, _BATCH_BYTES = 256, 1 << 20


def check_dataset(name: str) -> str:
    if not _DATASET.fullmatch(name):
        raise UsageError(
            f"{name!r} cannot name a dataset. Use up to 100 ASCII letters, digits, '.', '-' and "
            "'_', starting with a letter or digit."
        )
    if name in RESERVED_NAMES:
        raise UsageError(f"{name!r} cannot name a dataset, because /{name} is a route of the site.")
    return name


def _is_small(source: Source | InputError) -> bool:
    """All the records of such a file are held at once. A workbook has many for its size."""
    if isinstance(source, InputError):
        return True
    return source.is_in_memory and source.size <= SMALL_FILE and not is_workbook(source)


def _size(source: Source | InputError) -> int:
    return source.size if isinstance(source, Source) else 0


class Pipeline:
    """Turns the files of one dataset into records. It touches no catalogue."""

    def __init__(
        self,
        profiles: Registry,
        base_iri: str,
        dataset: str = DEFAULT_DATASET,
        profile: str | None = None,
        fallback_encoding: str | None = None,
        columns: str | None = None,
        earlier: bool = False,
    ) -> None:
        """`columns` is the text of a column table."""
        if fallback_encoding and not encoding.is_known(fallback_encoding):
            raise UsageError(f"There is no encoding {fallback_encoding!r}.")
        self.profiles = profiles
        self.base_iri = base_iri
        self.dataset = check_dataset(dataset)
        self.profile = profiles.for_input(profile) if profile else None
        self.fallback_encoding = fallback_encoding
        self.columns = parse_column_table(columns) if columns else None
        # Whether the first release loaded the dataset. What it left unread then stays so.
        self.earlier = earlier
        self._options = (profile, fallback_encoding, columns)

    def __reduce__(self) -> tuple[object, ...]:
        return Pipeline, (self.profiles, self.base_iri, self.dataset, *self._options, self.earlier)

    def read(
        self, sources: Iterable[Source | InputError], processes: int = 1
    ) -> Generator[Outcome, None, None]:
        """In the files' order, and the same whatever the number of processes."""
        for is_spread, run in groupby(sources, lambda s: processes > 1 and _is_small(s)):
            if not is_spread:
                yield from lifted_and_validated(self._unlifted(run), self.profiles)
                continue
            batches = in_batches(run, _size, _BATCH_BYTES, _BATCH_FILES)
            with closing(spread("reading", self._read_batch, batches, processes)) as done:
                yield from (outcome for _, outcomes in done for outcome in outcomes)

    def _read_batch(self, sources: list[Source | InputError]) -> list[Outcome]:
        outcomes = list(self.read(sources))
        for outcome in outcomes:
            if isinstance(outcome, Record):
                outcome.work_out_digests()
        return outcomes

    def records(self, document: Document) -> Iterator[Record | InputError]:
        return lifted_and_validated(self._split(document), self.profiles)

    def _unlifted(self, sources: Iterable[Source | InputError]) -> Iterator[Outcome]:
        for source in sources:
            if isinstance(source, InputError):
                yield source
                continue
            for item in self._items(source):
                if isinstance(item, Document):
                    yield from self._split(item)
                    continue
                if isinstance(item, Record):
                    item.base_iri = self.base_iri
                yield item

    def _items(self, source: Source) -> Iterable[Document | Outcome]:
        try:
            if is_sheet(source):
                namespace = f"{self.base_iri}{self.dataset}/"
                return read_sheet(
                    source, namespace, self.columns, self.fallback_encoding, self.earlier
                )
        except OSError as error:
            return [InputError(f"cannot be read: {error.strerror or error}", source.name)]
        return read_source(source, self.fallback_encoding)

    def _split(self, document: Document) -> Iterator[Record | InputError]:
        had_statements = bool(document.graph)
        clean(document)
        if had_statements and not document.graph:
            yield InputError("holds no statement with a value", document.source.name, 1)
            return
        unwrap(document)
        mend_structure(document)
        minter = Minter(f"{self.base_iri}{self.dataset}/", document)
        reader = reader_of(document.syntax)

        def locating(record: Record) -> None:
            locate(record, document.places, minter.delivered)
            if reader and reader.name_findings:
                reader.name_findings(record)

        for draft in split(document):
            if isinstance(draft, InputError):
                yield draft
                continue
            minter.mint(draft)
            record = self._record(draft, document)
            record.locate = locating
            yield record

    def _profile(self, draft: Draft, document: Document) -> Profile:
        if document.profile:
            return self.profiles[document.profile]
        declared = (p for p in self.profiles.readable() if p.token == document.declared_profile)
        if named := self.profile or next(declared, None):
            return named

        def mended(profile: Profile) -> Graph:
            graph = dict(draft.graph)
            return judged_part(graph, draft.findings + mend_values(profile, graph))

        return detect(self.profiles, draft.subject, draft.graph, mended)

    def _record(self, draft: Draft, document: Document) -> Record:
        profile = self._profile(draft, document)
        findings = draft.findings
        if document.syntax == "rdfxml" and profile.entry.get("order_matters"):
            findings += misplaced_elements(profile, draft.graph)
        findings += mend_values(profile, draft.graph)
        graph = {s: by_predicate(pairs) for s, pairs in sorted(draft.graph.items())}
        return Record(
            draft.subject,
            "",
            profile.token,
            graph,
            findings=findings,
            source=document.source,
            oai_identifier=document.oai_identifier,
            base_iri=self.base_iri,
        )
