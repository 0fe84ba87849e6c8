"""The credits in a column: each name with its roles and life dates, and without its notes."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.model.countries import country_named
from reelgraph.model.names import turned_round
from reelgraph.model.roles import Role, roles_named
from reelgraph.spreadsheets import notes, words
from reelgraph.spreadsheets.notes import Life, without_notes
from reelgraph.spreadsheets.people import Named, NameHabits, is_body, is_name_part
from reelgraph.spreadsheets.several import pieces

_ROLE_FIRST = re.compile(r"(?:^|[,/.] )([^:,/.()]{2,40}(?:[/.][^:,/.() ]{0,20})?): ?")
_CHARACTER = re.compile(r"(.+?) (?:als|as) .+")
_AND_OTHERS = re.compile(r",? (?:u\. ?v?\.? ?a\.|et al\.?|and others|und andere|etc\.|\.\.\.|…)$")
_BEHIND = re.compile(r", ?| [-–] (?!\d)")
_BARE_LIFE = re.compile(
    r"(?<=[^\W\d]|\.),? ((?:[*†] ?|[bd]\. )?\d{4}(?: ?[-–] ?(?:\d{4})?)?)(?=$|,| /)"
)
_JOINING = re.compile(r"[,/&]| (?:and|und|et) ")
_LISTED = re.compile(r" / |, (?![^()]*\))")
# A note behind so many names that also stand without it is no part of any of them.
_USUAL_NOTE = 3


class Credit(NamedTuple):
    name: str
    roles: tuple[Role, ...]
    life: Life = Life()
    # A note that is not understood, and may tell namesakes apart.
    mark: str = ""
    # A role that is not known.
    wording: str = ""
    # The value as it was, if something behind the name has been left out.
    before: str = ""
    is_doubtful: bool = False


class CreditReader:
    """For the values of one column, whose `roles` hold unless a value names its own."""

    def __init__(
        self, values: set[str], roles: tuple[Role, ...], *, may_split: bool, has_separator: bool
    ) -> None:
        self._roles = roles
        # Most values end in a comma and a role.
        self._has_roles = not roles and 2 * sum(map(_ends_in_role, values)) > len(values)
        self._notes_are_roles = (
            2 * sum(value.endswith((")", "）")) for value in values) > len(values) > 2
        )
        self._habits: NameHabits | None = None
        self._usual_notes: set[str] = set()
        if may_split and not self._has_roles:
            names = {names for value in values for names, _, _ in self._with_roles(value)}
            of_bodies = _are_companies(roles)
            self._habits = NameHabits(names, of_bodies=of_bodies, has_separator=has_separator)
            self._usual_notes = _usual_notes(names)
        # A column of names with roles has each in a value of its own, so none is parted further.
        self._doubts = NameHabits((), of_bodies=False, has_separator=True) if may_split else None

    def credits_in(self, value: str) -> Iterator[Credit]:
        for names, roles, wording in self._with_roles(value):
            found = [Named(names)]
            if self._habits:
                listed = _AND_OTHERS.sub("", names)
                found = self._habits.names_in(listed, of_bodies=_are_companies(roles))
            elif (
                self._doubts
                and _JOINING.search(names)
                and not (_are_companies(roles) or is_body(names))
            ):
                found = [Named(names, len(self._doubts.names_in(names)) > 1 or "," not in names)]
            credits: list[Credit] = []
            for name in reversed(found):
                # In "Rita Roth, Max Marx (Kamera)", the role is of both if the column has none.
                shared = credits[-1].roles if credits and not roles else ()
                credit = self._credit(name, roles)
                if not (credit.roles or credit.wording):
                    credit = credit._replace(roles=shared, wording=wording)
                credits.append(credit)
            if credits and self._habits and listed != names:
                credits[0] = credits[0]._replace(before=found[-1].text + names[len(listed) :])
            yield from reversed(credits)

    def _with_roles(self, value: str) -> list[tuple[str, tuple[Role, ...], str]]:
        """Runs of names, each with the roles that stand before or behind it, or their wording."""
        roles = self._roles
        labels = (
            [m for m in _ROLE_FIRST.finditer(value) if roles_named(m[1])] if ":" in value else []
        )
        if labels:
            ends = [*(label.start() for label in labels[1:]), len(value)]
            runs = [(value[: labels[0].start()], roles, "")]
            runs += [
                (value[m.end() : n], roles_named(m[1]), "")
                for m, n in zip(labels, ends, strict=True)
            ]
            return [(_life_in_brackets(names), named, "") for names, named, _ in runs if names]
        name, comma, last = value.rpartition(", ")
        if self._has_roles and not any(map(_is_role_word, name.split(", ")[1:])):
            named = roles_named(last) if comma else ()
            if comma and (not last.endswith(")") or (last[0].islower() and "(" in last)):
                return [(_life_in_brackets(name), named, "" if named else last)]
            return [(name, named, "") if named else (value, roles, "")]
        runs, start = [], 0
        for piece in pieces(value, _BEHIND)[1:]:
            name = value[start : piece.start].rstrip(" ,-–")
            if runs and not name and (further := roles_named(piece.text)):
                runs[-1], start = (runs[-1][0], runs[-1][1] + further, ""), piece.end
            # In "Gerda, Ton" and "Roth, Max" the last word is a forename.
            if not name or not (" " in name or piece.text[0].islower() or not roles):
                continue
            named = () if "(" in piece.text else roles_named(piece.text)
            is_wording = piece.text.islower() and not roles and not is_name_part(piece.text)
            if named or (is_wording and piece.end == len(value) and piece.text[0].isalpha()):
                runs.append((name.lstrip(" ,"), named, "" if named else piece.text))
                start = piece.end
        runs += [(rest, roles, "")] if (rest := value[start:].lstrip(" ,")) else []
        return [(_life_in_brackets(names), named, wording) for names, named, wording in runs]

    def _credit(self, named: Named, roles: tuple[Role, ...]) -> Credit:
        name, found = without_notes(named.text)
        is_cast, is_company = any(role.cast for role in roles), _are_companies(roles)
        life, given, kept, marks, is_left_out = Life(), list[Role](), [], [], False
        wording = ""
        for note in found:
            if note in self._usual_notes and not notes.roles_in(note, roles):
                is_left_out = True
            elif not is_company and (dates := notes.life_in(note)):
                life = dates
            elif notes.is_generation(note) and not (
                is_cast and note[1:].islower() and note.isalpha()
            ):
                kept.append(note)
            elif is_cast:
                # "Sprecher" or "Dancer" may be the character.
                is_left_out = True
            elif noted := notes.roles_in(note, roles):
                given += noted
                is_left_out |= not roles_named(note)
            elif (
                is_company
                or self._has_roles
                or is_body(name)
                or (self._habits and self._habits.of_bodies)
            ):
                kept.append(note)
            elif self._notes_are_roles and not roles:
                wording = note
            elif notes.is_on_the_credit(note):
                is_left_out = True
            else:
                marks.append(note)
        if len(kept) == len(found):
            name = named.text
        else:
            name += "".join(f" ({note})" for note in kept)
        if is_cast and (match := _CHARACTER.fullmatch(name)):
            name, is_left_out = match[1], True
        return Credit(
            name,
            tuple(dict.fromkeys(given)) or roles,
            life,
            " ".join(f"({mark})" for mark in marks),
            wording,
            before=named.text if is_left_out else "",
            is_doubtful=named.is_doubtful,
        )


def _ends_in_role(value: str) -> bool:
    return ", " in value and bool(roles_named(value.rpartition(", ")[2]))


def _is_role_word(text: str) -> bool:
    return text.islower() and bool(roles_named(text))


def _are_companies(roles: tuple[Role, ...]) -> bool:
    return any(role.key in words.section("roles")["companies"] for role in roles)


def _life_in_brackets(names: str) -> str:
    """`Roth, Rita, 1901-1980` as `Roth, Rita (1901-1980)`."""
    return _BARE_LIFE.sub(lambda m: f" ({m[1]})" if notes.life_in(m[1]) else m[0], names)


def _usual_notes(values: set[str]) -> set[str]:
    if not any("(" in value for value in values):
        return set()
    names = [without_notes(name) for name in {n for v in values for n in _LISTED.split(v)}]
    bare = {name for name, found in names if not found}
    counts = Counter(note for name, found in names if name in bare for note in found)
    return {
        note
        for note, count in counts.items()
        if count >= _USUAL_NOTE and words.word_key(note)
        if not (notes.is_generation(note) or notes.life_in(note) or country_named(note))
    }


def identifying_name(name: str) -> str:
    """By which `Roth, Rita` and `Rita Roth` are known for one name. IRIs are minted from it."""
    surname, comma, forenames = name.partition(", ")
    is_inverted = comma and "," not in forenames and not is_name_part(forenames)
    return turned_round(surname, forenames) if is_inverted else name
