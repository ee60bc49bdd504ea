"""Cycles of a family whose nodes' values sum to less than 1, by shortest paths from each start.

An edge between two settled nodes closes a cycle with their paths. It is in the family if the two
differ in their *mark*: the first dart, or the parity. A start costs O(k log k) for a reach of k.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarsearch.runtime.arrays import Ints, copied, empty_list, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel

WHOLE = 2**40
_SHORT = WHOLE // 10**4
_HOP = 2**10
"""Added to each node's value, so that of two light cycles the shorter is found."""

THROUGH_START, ODD, DIRECTED = 0, 1, 2


class Steps(NamedTuple):
    """The darts that a cycle may take from node v are `dart[first[v]]` up to `first[v + 1]`."""

    first: Ints
    dart: Ints
    origin: Ints
    parity: Ints
    """Of each edge."""


@Kernel
def light_cycles(
    steps: Steps,
    kind: int,
    value: Ints,
    starts: Ints,
    reach: int,
    each: int,
    most_work: int,
    deadline: Deadline,
) -> tuple[Ints, Ints]:
    """Up to `each` among the `reach` nodes nearest to each start. With full reach, none is missed.

    Returns where each cycle ends in the list of their darts, and that list.
    """
    size, origin = len(value), steps.origin
    distance, mark, arrival, depth = ints(size, 0), ints(size, 0), ints(size, 0), ints(size, 0)
    seen, settled, cycles_at = ints(size, -1), ints(size, -1), ints(size, 0)
    ends, darts, work = empty_list(0), empty_list(0), 0
    for start in starts:
        limit, count, found = WHOLE - _SHORT - value[start], 0, 0
        if cycles_at[start] > each or work > most_work or has_passed(deadline):
            continue
        heap, mark[start] = [(0, start)], 0 if kind == ODD else -1
        distance[start], arrival[start], depth[start], seen[start] = 0, -1, 0, start
        while heap and count < reach and found < each and limit > 0:
            here, node = heappop(heap)
            if settled[node] == start:
                continue
            settled[node], count = start, count + 1
            for at in range(steps.first[node], steps.first[node + 1]):
                dart = steps.dart[at]
                other, onward = origin[dart ^ 1], dart if node == start else mark[node]
                if kind == ODD:
                    onward = mark[node] ^ steps.parity[dart >> 1]
                if settled[other] != start:
                    there = here + value[other] + _HOP
                    # Both halves of an undirected cycle are found before either has half its value.
                    is_near = there < limit and (kind == DIRECTED or 2 * here < limit)
                    if is_near and (seen[other] != start or there < distance[other]):
                        distance[other], mark[other], seen[other] = there, onward, start
                        arrival[other], depth[other] = dart, depth[node] + 1
                        heappush(heap, (there, other))
                    continue
                closes = other == start if kind == DIRECTED else dart ^ 1 != arrival[node]
                is_light = here + distance[other] < limit
                if closes and is_light and found < each and onward != mark[other]:
                    for step in _closed_by(dart, origin, arrival, depth):
                        darts.append(step)
                        cycles_at[origin[step]] += 1
                    ends.append(len(darts))
                    found += 1
        work += count + 1
    return copied(ends), copied(darts)


def _closed_by(dart: int, origin: Ints, arrival: Ints, depth: Ints) -> list[int]:
    """The cycle that goes down the tree of paths to the dart, and from its end up again."""
    tail, head, down, up = origin[dart], origin[dart ^ 1], [dart], empty_list(0)
    while tail != head:
        if depth[tail] >= depth[head]:
            down.append(arrival[tail])
            tail = origin[arrival[tail]]
        else:
            up.append(arrival[head] ^ 1)
            head = origin[arrival[head]]
    return down[::-1] + up
