"""Kernels that find edges to drop, nodes to bypass and edges to contract.

The *special distance* of two nodes is the least, over the walks between them, of the dearest
stretch between terminals. A stretch costs its edges and its inner nodes, so it is what a tree must
pay to be joined up along it. Only in a Steiner tree is every terminal sure to be in the same
component, so elsewhere no terminal is a stop, and this is the plain distance.

Each search looks at k nodes at most, so a pass of the first two rules takes O(n k log k). The third
takes O(m log n). They are the special-distance, bottleneck-degree and nearest-vertex tests, here
with weights on nodes too: C. W. Duin and A. Volgenant, "Reduction tests for the Steiner problem in
graphs", Networks 19 (1989), 549–567.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Ints, ints
from planarsearch.runtime.kernels import Kernel

_MOST_DEGREE = 4


class _Walks(NamedTuple):
    """From one start. A node's entries hold only if it was `seen` under that search's stamp."""

    dropped: Ints
    """Arcs that may not be used."""
    seen: Ints
    dearest: Ints
    """The dearest stretch of the walk to each node."""
    stretch: Ints
    """Its last stretch."""
    first_arc: Ints


def _no_walks(arcs: Arcs) -> _Walks:
    size = len(arcs.weight)
    return _Walks(
        dropped=ints(len(arcs.head), 0),
        seen=ints(size, -1),
        dearest=ints(size, 0),
        stretch=ints(size, 0),
        first_arc=ints(size, 0),
    )


def _walk(
    arcs: Arcs, is_stop: Ints, walks: _Walks, start: int, stamp: int, limit: int, most_nodes: int
) -> None:
    """Find walks, not always the best, whose stretches cost at most `limit`."""
    seen, dearest, stretch, head = walks.seen, walks.dearest, walks.stretch, arcs.head
    seen[start], dearest[start], stretch[start] = stamp, 0, 0
    heap = [(0, start)]
    while heap and most_nodes > 0:
        worst, node = heappop(heap)
        if worst != dearest[node]:
            continue
        here = 0 if node == start or is_stop[node] else stretch[node] + arcs.weight[node]
        most_nodes -= 1 + (arcs.first[node + 1] - arcs.first[node]) // 8
        for arc in range(arcs.first[node], arcs.first[node + 1] if most_nodes >= 0 else 0):
            other, there = head[arc], here + arcs.length[arc]
            if there > limit or walks.dropped[arc] or other == start:
                continue
            # On a tie, a longer walk is of more use than the single edge that is under test.
            is_direct = seen[other] == stamp and head[walks.first_arc[other]] == other
            if seen[other] != stamp or max(worst, there) < dearest[other] + (
                is_direct and node != start and head[walks.first_arc[node]] != other
            ):
                seen[other], dearest[other], stretch[other] = stamp, max(worst, there), there
                walks.first_arc[other] = arc if node == start else walks.first_arc[node]
                heappush(heap, (dearest[other], other))


@Kernel
def long_edges(arcs: Arcs, is_stop: Ints, most_nodes: int) -> tuple[Ints]:
    """Flags on the arcs that are no shorter than the special distance by another way."""
    size = len(arcs.weight)
    walks = _no_walks(arcs)
    for node in range(size):
        longest = 0
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            longest = max(longest, 0 if walks.dropped[arc] else arcs.length[arc])
        if longest:
            _walk(arcs, is_stop, walks, node, node, longest, most_nodes)
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                other = arcs.head[arc]
                if walks.seen[other] == node and walks.dearest[other] <= arcs.length[arc]:
                    way = walks.first_arc[other]
                    if way != arc and not walks.dropped[way]:
                        walks.dropped[arc] = walks.dropped[arcs.twin[arc]] = 1
    return (walks.dropped,)


@Kernel
def needless_junctions(
    arcs: Arcs, is_terminal: Ints, is_stop: Ints, most_nodes: int
) -> tuple[Ints, Ints, Ints]:
    """Nodes, no two adjacent, at which some optimum does not branch.

    Returns flags on them, and the pairs of their arcs that must become edges. A node passes if each
    three or more of its neighbours can be spanned, at special distances, for no more than through
    it.
    """
    size, first, length = len(arcs.weight), arcs.first, arcs.length
    walks = _no_walks(arcs)
    gone, barred, apart = ints(size, 0), ints(size, 0), ints(_MOST_DEGREE**2, 0)
    lefts, rights, count = ints(len(arcs.head), 0), ints(len(arcs.head), 0), 0
    most_degree = _MOST_DEGREE if most_nodes else 2
    for node in range(size):
        base, degree = first[node], first[node + 1] - first[node]
        if is_terminal[node] or barred[node] or not 0 < degree <= most_degree:
            continue
        whole = arcs.weight[node]
        for at in range(degree):
            whole += length[base + at]
        needed = 0
        for one in range(degree - 1):
            if degree > 2:
                _walk(arcs, is_stop, walks, arcs.head[base + one], base + one, whole, most_nodes)
            for two in range(one + 1, degree):
                other = arcs.head[base + two]
                through = length[base + one] + arcs.weight[node] + length[base + two]
                cell = one * _MOST_DEGREE + two
                apart[cell] = through
                if walks.seen[other] == base + one and walks.dearest[other] < through:
                    apart[cell] = walks.dearest[other]
                elif needed < degree:
                    lefts[count + needed], rights[count + needed] = base + one, base + two
                    needed += 1
                else:
                    needed = degree + 1
        passes = needed <= degree
        for left_out in range(3 if degree == 3 else 0, 4 if degree >= 3 else 0):
            one, two, three = int(left_out <= 0), 1 + (left_out <= 1), 2 + (left_out <= 2)
            a, b = apart[one * _MOST_DEGREE + two], apart[one * _MOST_DEGREE + three]
            c = apart[two * _MOST_DEGREE + three]
            star = whole - (length[base + left_out] if degree == 4 else 0)
            passes &= a + b + c - max(a, b, c) <= star
        if degree == 4:
            a, b, c = apart[1], apart[2], apart[_MOST_DEGREE + 2]
            last = min(apart[3], apart[_MOST_DEGREE + 3], apart[2 * _MOST_DEGREE + 3])
            passes &= a + b + c - max(a, b, c) + last <= whole
        if passes:
            gone[node], count = 1, count + needed
            for arc in range(base, base + degree):
                barred[arcs.head[arc]] = 1
    return gone, lefts[:count], rights[:count]


@Kernel
def short_links(arcs: Arcs, is_terminal: Ints, endless: int) -> tuple[Ints]:
    """Flags on arcs that some optimal Steiner tree has, all at once.

    A tree must leave each terminal, and each terminal's Voronoi region. If every other edge that
    does so costs as much as a whole path by the shortest one to another terminal, that one is safe.
    """
    size, first, head, length = len(arcs.weight), arcs.first, arcs.head, arcs.length
    distance, owner, exit_arc = ints(size, endless), ints(size, -1), ints(size, -1)
    heap = [(endless, 0)]
    for node in range(size):
        if is_terminal[node]:
            distance[node], owner[node] = 0, node
            heappush(heap, (0, node))
    while len(heap) > 1:
        here, node = heappop(heap)
        for arc in range(first[node], first[node + 1] if here == distance[node] else 0):
            other, there = head[arc], here + length[arc] + arcs.weight[head[arc]]
            if there < distance[other]:
                distance[other], owner[other] = there, owner[node]
                exit_arc[other] = arc if is_terminal[node] else exit_arc[node]
                heappush(heap, (there, other))
    # For each arc from a terminal or out of a region, a path by it to another terminal.
    path, far_end = ints(len(head), endless), ints(len(head), 0)
    shortest, second = ints(2 * size, -1), ints(2 * size, endless)
    for node in range(size):
        for arc in range(first[node], first[node + 1] if owner[node] >= 0 else 0):
            crosses = owner[head[arc]] != owner[node]
            whole = distance[node] + length[arc] + distance[head[arc]]
            for way in (arc, exit_arc[node]):
                if crosses and way >= 0 and whole < path[way]:
                    path[way], far_end[way] = whole, owner[head[arc]]
            for cut in (owner[node] if crosses else -1, size + node if is_terminal[node] else -1):
                if cut >= 0 and (shortest[cut] < 0 or length[arc] < length[shortest[cut]]):
                    second[cut] = endless if shortest[cut] < 0 else length[shortest[cut]]
                    shortest[cut] = arc
                elif cut >= 0:
                    second[cut] = min(second[cut], length[arc])
    chosen, locked = ints(len(head), 0), ints(size, 0)
    for cut in range(2 * size):
        arc = shortest[cut]
        if arc >= 0 and path[arc] < endless and path[arc] <= second[cut] and not locked[cut % size]:
            chosen[arc] = locked[cut % size] = locked[far_end[arc]] = 1
    return (chosen,)
