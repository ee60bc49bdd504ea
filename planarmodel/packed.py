"""Long tables of node, dart or set numbers.

A list points to an object for each number, so a look-up at random misses the processor's cache
twice. On a large graph that is most of the time taken. An array needs a tenth of the memory.
"""

from array import array
from collections.abc import Iterable
from itertools import accumulate
from typing import TypeAlias

Packed: TypeAlias = "array[int]"


def packed(numbers: Iterable[int] = ()) -> Packed:
    return array("i", numbers)


def filled(number: int, count: int) -> Packed:
    return array("i", [number]) * count


def group(keys: Packed, count: int) -> list[Packed]:
    """For each number below `count`, the places in `keys` that hold it."""
    sizes = [0] * count
    for key in keys:
        sizes[key] += 1
    free = packed(accumulate(sizes, initial=0))
    places = filled(0, len(keys))
    for place, key in enumerate(keys):
        places[free[key]] = place
        free[key] += 1
    return [places[end - size : end] for end, size in zip(free, sizes, strict=False)]
