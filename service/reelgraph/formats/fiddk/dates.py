"""FID DK's date range: the first and the last second, as in `1926-01-01T00:00:00Z_*`."""

import re

from reelgraph.model.dates import TIME, Dating, Notation, Point, read_point

DATE_PROPERTIES = (
    "dc:date dcterms:created dcterms:issued dcterms:temporal edm:occurredAt rdau:P60074 "
    "rdau:P60524 rdau:P60525 rdau:P60598 rdau:P60599"
)
_MOMENT = r"(?:\*|-?\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ)"
# As its schema has it. `NOTATION` also reads other zones and precisions.
RANGE = re.compile(f"{_MOMENT}_{_MOMENT}", re.ASCII)
_END = rf"(\*|-?\d{{4}}-\d\d-\d\d{TIME})"


def as_range(dating: Dating) -> str:
    begin, end = dating.begin, dating.end
    return f"{begin.first() if begin else '*'}_{end.last() if end else '*'}"


def certain_range(dating: Dating) -> str | None:
    """A range cannot hold a doubt, and to FID DK square brackets are one."""
    is_doubtful = dating.approximate or dating.uncertain or "[" in dating.wording
    return None if is_doubtful else as_range(dating)


def _read(wording: str, match: re.Match[str]) -> Dating | None:
    """FID DK writes a year as its first and last second. Read it back as a year."""
    left, right = match.groups()
    begin, end = read_point(left), read_point(right)
    if (left != "*" and not begin) or (right != "*" and not end) or not (begin or end):
        return None
    if begin and end and begin > end:
        return None
    for precision in (1, 2, 3):
        short = [Point(*p[:precision]) if p else None for p in (begin, end)]  # type: ignore[arg-type]
        if as_range(Dating(wording, short[0], short[1])) == match[0]:
            return Dating(wording, short[0], short[1])
    return Dating(wording, begin, end)


NOTATION = Notation(re.compile(f"{_END}_{_END}", re.ASCII), _read)
