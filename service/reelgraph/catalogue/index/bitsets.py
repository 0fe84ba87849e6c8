"""Sets of cards as integers, one bit for each id.

Counting what two of them share takes microseconds, where GROUP BY over a large result takes most
of a second.
"""

import zlib
from collections import deque
from collections.abc import Sequence
from itertools import repeat

_ONE = ord("1")
_DENSE = 32


def set_of(ids: Sequence[int]) -> int:
    highest = max(ids, default=0)
    # Reading a digit for every card pays only where a good share of them is in the set.
    if len(ids) * _DENSE <= highest:
        bits = bytearray(highest // 8 + 1)
        for id in ids:
            bits[id >> 3] |= 1 << (id & 7)
        return int.from_bytes(bits, "little")
    digits = bytearray(b"0") * (highest + 1)
    deque(map(digits.__setitem__, ids, repeat(_ONE)), maxlen=0)
    return int(digits[::-1], 2)


def as_digits(cards: int) -> bytes:
    """A "1" at the index of each member."""
    return bin(cards)[:1:-1].encode()


def members(cards: int) -> list[int]:
    digits, found = as_digits(cards), []
    id = digits.find(_ONE)
    while id >= 0:
        found.append(id)
        id = digits.find(_ONE, id + 1)
    return found


def pack(cards: int) -> bytes:
    return zlib.compress(cards.to_bytes((cards.bit_length() + 7) // 8, "little"), 1)


def unpack(packed: bytes) -> int:
    return int.from_bytes(zlib.decompress(packed), "little")
