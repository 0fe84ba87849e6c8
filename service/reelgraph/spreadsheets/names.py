"""The credits in a column: each name with its roles and life dates, and without its notes."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.model.countries import country_named
from reelgraph.model.names import turned_round
from reelgraph.model.roles import Role, roles_named
from reelgraph.spreadsheets import notes, words
from reelgraph.spreadsheets.headers import column_for
from reelgraph.spreadsheets.notes import Life, without_notes
from reelgraph.spreadsheets.people import Named, NameHabits, is_body, is_name_part, is_whole
from reelgraph.spreadsheets.several import pieces, without_others

_ROLE_FIRST = re.compile(r"(?:^|[,/.] )([^:,/.()]{2,40}(?:[/.][^:,/.() ]{0,20})?): ?")
_CHARACTER = re.compile(r"(.+?) (?:als|as|\.\.\.|…) .+")
_FIRST_NAME = re.compile(r"[^,/&(]*")
_BEHIND = re.compile(r", ?| [-–] (?!\d)")
_BARE_LIFE = re.compile(
    r"(?<=[^\W\d]|\.),? <?((?:[*†] ?|(?:[bd]|geb|gest)\. )?\d{4}(?: ?[-–†] ?(?:\d{4})?)?)>?"
    r"(?=$|,| /)"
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
                listed = without_others(_without_opener(names))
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
                opener, _, ending = names.partition(listed)
                if opener:
                    credits[-1] = credits[-1]._replace(before=opener + found[0].text)
                if ending:
                    credits[0] = credits[0]._replace(before=found[-1].text + ending)
            yield from reversed(credits)

    def _with_roles(self, value: str) -> list[tuple[str, tuple[Role, ...], str]]:
        """Runs of names, each with the roles that stand before or behind it, or their wording."""
        roles = self._roles
        labels = list(_ROLE_FIRST.finditer(value)) if ":" in value else []
        known = [label for label in labels if _labelled(label[1])]
        if known:
            # Only a column without roles of its own can credit a name without one.
            labels = known if roles else [m for m in labels if m in known or m[0][0] == ","]
            ends = [*(label.start() for label in labels[1:]), len(value)]
            runs = [(value[: labels[0].start()], roles, "")]
            runs += [
                (value[m.end() : n], _labelled(m[1]), "" if m in known else m[1])
                for m, n in zip(labels, ends, strict=True)
            ]
            return [(_life_in_brackets(names), named, said) for names, named, said in runs if names]
        if not self._has_roles and (led := _led_by_role(value, roles)):
            value, roles = led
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


def _labelled(label: str) -> tuple[Role, ...]:
    """Before a colon, the header of a role counts too: `Buch`, `Guion`."""
    named, column = roles_named(label), column_for(label)
    return column.field.roles if column and len(column.field.roles) > len(named) else named


def _leads(text: str) -> Iterator[tuple[str, str]]:
    """Its first word or two, each with the rest, where that still begins with a full name."""
    parts = text.split(" ", 2)
    for count in range(len(parts) - 1, 0, -1) if parts[2:] else ():
        rest = " ".join(parts[count:])
        if (first := _FIRST_NAME.match(rest)) and rest[:1].isupper() and is_whole(first[0]):
            yield " ".join(parts[:count]), rest


def _led_by_role(value: str, roles: tuple[Role, ...]) -> tuple[str, tuple[Role, ...]] | None:
    """`Music by Rita Roth`. In a column of one role, `Ton` without `by` is a forename."""
    if roles and " by " not in value:
        return None
    for lead, rest in _leads(value):
        is_plain = lead.replace(" ", "").isalpha() and not is_body(value)
        if is_plain and (not roles or lead.endswith(" by")) and (named := roles_named(lead)):
            return rest, named
    return None


def _without_opener(names: str) -> str:
    """`Mit Rita Roth`, but not `MIT Media Lab`."""
    if names[:3].isupper() or not names.casefold().startswith(("u.", *words.listed("openers"))):
        return names
    opened = (r for lead, r in _leads(names) if words.word_key(lead) in words.listed("openers"))
    return next(opened, names) if not is_body(names) else names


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
