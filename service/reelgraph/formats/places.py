"""Where a file says what, so that a finding can name the line and the file's own identifier."""

from array import array
from collections.abc import Iterable
from itertools import chain

from reelgraph.model.terms import Term


class Places:
    """Filled by a reader as far as it knows lines, and by each repair that renames a resource."""

    def __init__(self) -> None:
        # Where the document begins.
        self.start = 0
        # Lines of the file before the piece that was parsed.
        self.offset = 0
        # Hashes in arrays, because a dump has millions of statements and few are asked for.
        self._stated: dict[Term, array[int]] = {}
        self._deferred: dict[Term, list[Iterable[tuple[int, Term, str]]]] = {}
        self._lines: dict[Term, dict[int, int]] = {}
        self._identifiers: dict[Term, str] = {}
        self._earlier: dict[Term, list[Term]] = {}

    def add(self, subject: Term, line: int, predicate: Term = "", text: str = "") -> None:
        if subject not in self._stated:
            self._stated[subject] = array("q")
        self._stated[subject].extend((hash((predicate, text.strip())), hash(predicate), line))

    def defer(self, subject: Term, stated: Iterable[tuple[int, Term, str]]) -> None:
        """Like `add` for each, but only once a line of the subject is asked for."""
        self._stated.setdefault(subject, array("q"))
        self._deferred.setdefault(subject, []).append(stated)

    def name(self, subject: Term, identifier: str) -> None:
        """The file calls this resource otherwise than its term does."""
        self._identifiers[subject] = identifier

    def renamed(self, old: Term, new: Term) -> None:
        if old != new and old not in self._earlier.setdefault(new, []):
            self._earlier[new].append(old)

    def identifier(self, node: Term) -> Term | str:
        """The name that the file has for it, else its earliest term."""
        seen = {node}
        while node not in self._identifiers and node not in self._stated:
            earlier = self._earlier.get(node, [node])[0]
            if earlier in seen:
                break
            seen.add(node := earlier)
        return self._identifiers.get(node, node)

    def line(self, node: Term, wanted: Iterable[tuple[Term, str | None]]) -> int:
        """Of the first wanted predicate and text that the node has, else of the node, else 0.

        A text of None stands for any.
        """
        tables = [table for name in self._names(node) if (table := self._table(name))]
        for predicate, text in wanted:
            key = hash(predicate) if text is None else hash((predicate, text.strip()))
            for table in tables:
                if key in table:
                    return table[key]
        return next(iter(tables[-1].values())) if tables else 0

    def _names(self, node: Term) -> list[Term]:
        names = [node]
        for name in names:
            names += [old for old in self._earlier.get(name, ()) if old not in names]
        return names

    def _table(self, subject: Term) -> dict[int, int] | None:
        if subject in self._stated and subject not in self._lines:
            for row in chain.from_iterable(self._deferred.pop(subject, ())):
                self.add(subject, *row)
            stated = self._stated[subject]
            table = self._lines[subject] = {}
            for n in range(0, len(stated), 3):
                table.setdefault(stated[n], stated[n + 2])
                table.setdefault(stated[n + 1], stated[n + 2])
        return self._lines.get(subject)
