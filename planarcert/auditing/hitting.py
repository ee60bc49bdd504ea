"""All cycles of a small family, and all its minimal hitting sets. Sets are bit masks."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

from approx.engines.by_definition import PlaneFamily
from planarcert.auditing.finding import TooLarge
from planarmodel.cycles import simple_cycles

MOST_CYCLES = 60_000
MOST_HITTING_SETS = 20_000


def mask_of(items: Iterable[int]) -> int:
    return sum(1 << item for item in set(items))


def members(mask: int) -> list[int]:
    return [item for item in range(mask.bit_length()) if mask >> item & 1]


def family_cycles(family: PlaneFamily, edges: Collection[int]) -> list[list[int]]:
    """As dart lists, shortest first."""
    cycles = list(islice(simple_cycles(family.plane.origin, sorted(edges)), MOST_CYCLES + 1))
    if len(cycles) > MOST_CYCLES:
        raise TooLarge
    return sorted(filter(family.contains, cycles), key=len)


def minimal_hitting_sets(sets: Iterable[int]) -> Iterator[int]:
    minimal: list[int] = []
    for mask in sorted(set(sets), key=int.bit_count):
        if all(other & ~mask for other in minimal):
            minimal.append(mask)

    def extend(
        chosen: int, banned: int, unhit: Sequence[int], own: list[list[int]]
    ) -> Iterator[int]:
        """`own` lists, for each chosen item, the sets that it alone hits."""
        if not unhit:
            yield chosen
            return
        for item in members(unhit[0] & ~banned):
            bit = 1 << item
            still_own = [[mask for mask in masks if not mask & bit] for masks in own]
            if all(still_own):
                hit, rest = [m for m in unhit if m & bit], [m for m in unhit if not m & bit]
                yield from extend(chosen | bit, banned, rest, [*still_own, hit])
            banned |= bit

    for count, found in enumerate(extend(0, 0, minimal, [])):
        if count >= MOST_HITTING_SETS:
            raise TooLarge
        yield found
