"""Sets of cells, days or people as the bits of an int.

A *cell* is one duty on one day, numbered `day * len(duties) + duty`. A set of cells is an int with those bits set,
and so is a person's row of the roster. Counting what someone holds among some cells is then one `&`.
"""

from collections.abc import Iterable, Iterator


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    at = -1
    while mask:
        step = (mask & -mask).bit_length()
        at += step
        mask >>= step
        yield at


def mask_of(positions: Iterable[int]) -> int:
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def mask_or(masks: Iterable[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union
