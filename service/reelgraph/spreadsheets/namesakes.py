"""People of one name whom their life dates tell apart."""

from collections.abc import Iterable

from reelgraph.spreadsheets.notes import Life


def told_apart(lives: Iterable[Life], earliest_undated: int | None) -> dict[Life, tuple[Life, str]]:
    """For the dates given with one name: all that is known of that person, and what its IRI adds.

    `earliest_undated` is the year of the first film that gives the name without dates.
    """
    people: list[Life] = []
    found = {}
    for life in sorted(set(lives), key=lambda life: (not all(life), life)):
        fitting = [person for person in people if _fits(life, person)]
        if len(fitting) != 1:
            people.append(life)
        found[life] = fitting[0] if len(fitting) == 1 else life
    born = people[0].born
    if len(people) == 1 and not (born and earliest_undated and earliest_undated < int(born)):
        return dict.fromkeys((*found, Life()), (people[0], ""))
    return {life: (person, "-".join(person).rstrip("-")) for life, person in found.items()}


def _fits(life: Life, fuller: Life) -> bool:
    return all(own in ("", other) for own, other in zip(life, fuller, strict=True))
