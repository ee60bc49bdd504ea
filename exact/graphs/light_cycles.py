"""The kernel that finds cycles of a family whose nodes' values sum to less than 1."""

from heapq import heappop, heappush
from typing import NamedTuple

from planarmodel.runtime.kernels import Ints, Kernel, copied, ints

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
    stop: Ints,
) -> tuple[Ints, Ints, int]:
    """Up to `each` among the `reach` nodes nearest to each start. With full reach, none is missed.

    Returns where each cycle ends in the list of their darts, that list, and the work done.
    """
    size, origin = len(value), steps.origin
    # A node's mark is that in which the two halves of a cycle of the family differ.
    distance, mark, arrival, depth = ints(size, 0), ints(size, 0), ints(size, 0), ints(size, 0)
    seen, settled, found_on = ints(size, -1), ints(size, -1), ints(size, 0)
    ends, darts, work = [0], [0], 0
    for start in starts:
        room, count, found = WHOLE - _SHORT - value[start], 0, 0
        if found_on[start] > each or work > most_work or stop[0]:
            continue
        heap = [(0, start)]
        distance[start], mark[start], arrival[start], depth[start], seen[start] = (
            0,
            0 if kind == ODD else -1,
            -1,
            0,
            start,
        )
        while heap and count < reach and found < each and room > 0:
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
                    further = here + value[other] + _HOP
                    # Both halves of an undirected cycle are found before either has half its value.
                    is_near = (
                        further < room if kind == DIRECTED else 2 * here < room and further < room
                    )
                    if is_near and (seen[other] != start or further < distance[other]):
                        distance[other], mark[other], arrival[other], seen[other] = (
                            further,
                            onward,
                            dart,
                            start,
                        )
                        depth[other] = depth[node] + 1
                        heappush(heap, (further, other))
                    continue
                closes = other == start if kind == DIRECTED else dart ^ 1 != arrival[node]
                if (
                    closes
                    and found < each
                    and onward != mark[other]
                    and here + distance[other] < room
                ):
                    down, up, down_from = node, other, len(darts)
                    while down != up:
                        if depth[down] >= depth[up]:
                            down = origin[arrival[down]]
                        else:
                            up = origin[arrival[up]]
                    for _ in range(depth[node] - depth[down] + 1):
                        darts.append(dart)
                    step = node
                    for place in range(len(darts) - 2, down_from - 1, -1):
                        darts[place] = arrival[step]
                        step = origin[arrival[step]]
                    while other != down:
                        darts.append(arrival[other] ^ 1)
                        other = origin[arrival[other]]
                    for place in range(down_from, len(darts)):
                        found_on[origin[darts[place]]] += 1
                    ends.append(len(darts) - 1)
                    found += 1
        work += count + 1
    return copied(ends)[1:], copied(darts)[1:], work
