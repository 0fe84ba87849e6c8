"""Personal names that are written with the surname first."""

import re

# One comma between two runs of letters. "Meier, Schulz & Co" and "Davis, Jr." are not inverted.
_INVERTED = re.compile(r"([^,&()\d]+), (?!(?:Jr|Sr|jun|sen|Inc|Ltd|I+)\b)([^,&()\d]+)")


def turned_round(surname: str, *following: str) -> str:
    """The parts of `Lang, Fritz` as `Fritz Lang`, for a caller that knows them to be inverted."""
    return " ".join((*following, surname))


def in_direct_order(name: str) -> str:
    """As it may be published: turned round only where it is plainly an inverted name."""
    match = _INVERTED.fullmatch(name)
    return turned_round(*match.groups()) if match else name
