"""Lists, page by page. A resumption token holds all that the next page needs."""

from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from reelgraph.catalogue.reader import Ledger
from reelgraph.catalogue.upkeep.history import Position
from reelgraph.model.records import digest_of
from reelgraph.oai.arguments import ProtocolError
from reelgraph.oai.items import Item, Items

# How many records that cannot conform one page passes over, and how long it grows.
MOST_PASSED_OVER = 1000
_MOST_CHARACTERS = 16 << 20
_BATCH = 128
_NO_END = 2**62


class Bookmark(NamedTuple):
    """A list, and how far it has been sent."""

    prefix: str
    set: str
    # Whether it was asked for without `from`.
    whole: bool
    # `until`, as a second.
    until: str
    position: Position
    cursor: int


class Page(NamedTuple):
    # Each item with its metadata, which is empty for a deleted one.
    records: list[tuple[Item, str]]
    next: Bookmark | None


def start_of(ledger: Ledger, arguments: dict[str, str]) -> Bookmark:
    since, until = arguments.get("from", ""), arguments.get("until", "")
    first = ledger.changes.first(since)
    until += "T23:59:59Z" if until and "T" not in until else ""
    prefix, within = arguments["metadataPrefix"], arguments.get("set", "")
    return Bookmark(prefix, within, not since, until, (first.id if first else _NO_END, 0), 0)


def as_token(ledger: Ledger, bookmark: Bookmark) -> str:
    """Sealed with the time of its change, so that a mangled or a foreign token is noticed."""
    prefix, within, whole, until, (change, id), cursor = bookmark
    body = ",".join(map(str, (prefix, within, int(whole), until, change, id, cursor)))
    return f"{body},{digest_of(body, ledger.changes.time_of(change)).hex()[:8]}"


def from_token(ledger: Ledger, token: str) -> Bookmark:
    with suppress(ValueError):
        prefix, within, whole, until, *numbers, _ = token.strip().split(",")
        change, id, cursor = map(int, numbers)
        bookmark = Bookmark(prefix, within, whole == "1", until, (change, id), cursor)
        in_range = all(0 <= number < _NO_END for number in (change, id, cursor))
        if in_range and as_token(ledger, bookmark) == token.strip():
            return bookmark
    raise ProtocolError("badResumptionToken", "This repository did not issue that token.")


def page_at(items: Items, bookmark: Bookmark, size: int) -> Page:
    """The next records. It looks one ahead, so that a token never leads to an empty list."""
    ledger, versions = items.ledger, _EarlierVersions(items.ledger)
    records: list[tuple[Item, str]] = []
    passed: Item | None = None
    reached, is_last = bookmark.position, False
    passed_over = characters = 0
    last = ledger.changes.last(bookmark.until).id if bookmark.until else _NO_END

    def rendered(
        remaining: Iterator[tuple[Position, Item]],
    ) -> Iterator[tuple[Position, Item, str]]:
        """In batches, which are cheaper, of about as many as the page still needs."""
        while True:
            wanted = size + 1 - len(records) + passed_over // 4
            batch = list(islice(remaining, min(wanted, _BATCH, MOST_PASSED_OVER + 1 - passed_over)))
            if not batch:
                return
            found = items.metadata([item for _, item in batch])
            yield from ((*pair, one.xml) for pair, one in zip(batch, found, strict=True))

    with closing(items.after(reached, last, bookmark.set, whole=bookmark.whole)) as remaining:
        for position, item, xml in rendered(remaining):
            if xml or not item.record or (not bookmark.whole and versions.had_earlier(item)):
                if len(records) >= size or characters > _MOST_CHARACTERS:
                    break
                records.append((item, xml))
                characters += len(xml)
            elif passed_over < MOST_PASSED_OVER:
                passed, passed_over = item, passed_over + 1
            else:
                break
            reached = position
        else:
            is_last = True
    if not records and passed and (bookmark.cursor or not is_last):
        # The schema allows no page without a header, and this one is true: no record in the format.
        records.append((passed, ""))
    if not records:
        raise ProtocolError("noRecordsMatch", "No record matches these arguments.")
    following = bookmark._replace(position=reached, cursor=bookmark.cursor + len(records))
    return Page(records, None if is_last else following)


class _EarlierVersions:
    """Tells which items a harvester may hold in an earlier version that did conform."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger

    def had_earlier(self, item: Item) -> bool:
        """Ids rise with time, so a higher one with an older stamp proves an earlier version."""
        change, id = item.position
        return id < self._first_new[change] or len(item.sets) > 1 or item.record != id

    @cached_property
    def _first_new(self) -> dict[int, int]:
        return self.ledger.history.first_new_ids()
