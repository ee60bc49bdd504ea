"""The roots of a Steiner forest, and what a tree must cost for having one.

A group is two or more terminals that pairs link up. A solution's components hold whole groups, and
the root of a component is the least terminal of its groups.
"""

from collections.abc import Iterable
from heapq import heappop, heappush

from certify.partition import Partition
from planarmodel.problem import Problem


def groups_of(problem: Problem) -> dict[int, list[int]]:
    """Each group, under its least terminal."""
    linked = Partition(problem.graph.size)
    for first, second in problem.pairs_to_join:
        linked.join(first, second)
    groups: dict[int, list[int]] = {}
    for terminal in problem.terminals:
        groups.setdefault(linked.find(terminal), []).append(terminal)
    return {min(group): group for group in groups.values() if len(group) > 1}


def spreads(
    problem: Problem,
    prices: list[int | None],
    groups: dict[int, list[int]],
    landmarks: Iterable[int],
) -> dict[int, int]:
    """For each group, a price that some path between two of its terminals cannot be below."""
    spread = dict.fromkeys(groups, 0)
    for landmark in landmarks:
        distance = _distances(problem, prices, landmark)
        for root, group in groups.items():
            if reached := [distance[terminal] for terminal in group if terminal in distance]:
                spread[root] = max(spread[root], max(reached) - min(reached))
    return spread


def _distances(problem: Problem, prices: list[int | None], start: int) -> dict[int, int]:
    """Dijkstra's algorithm. A node costs the same from every side, so its first price is final."""
    distance, heap = {start: 0}, [(0, start)]
    while heap:
        here, node = heappop(heap)
        for other in problem.graph.neighbours[node]:
            if other not in distance and (price := prices[other]) is not None:
                distance[other] = here + price
                heappush(heap, (here + price, other))
    return distance
