"""The optimum of any connection problem with few terminals.

`SubsetTrees` gives the cheapest tree on every subset of the k terminals. A last step splits the
terminals into the cheapest inactive subsets. In all it takes O(3^k n + 2^k m log n).
"""

from collections.abc import Callable

import numpy as np

from planarsearch.forests.subset_trees import SubsetTrees
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


def effort(graph: EdgeGraph, terminals: int) -> int:
    """In nodes that a shortest-path search settles. Adding two rows is far quicker than that."""
    count = min(max(terminals - 1, 0), 40)
    steps: int = (2**count + 3**count // 150) * (graph.size + 200)
    return steps * 30 if graph.is_huge else steps


def cheapest_forest(
    graph: EdgeGraph,
    terminals: list[int],
    is_active: Callable[[list[int]], bool],
    deadline: Deadline,
) -> IntArray | None:
    """Its edges. None if time ran out, or if there is no solution."""
    table = SubsetTrees(graph, terminals, np.arange(2 ** max(len(terminals) - 1, 0)), _halves)
    if not table.fill(deadline):
        return None

    def rooted(subset: int) -> tuple[int, int]:
        top = subset.bit_length() - 1
        return subset ^ 1 << top, terminals[top]

    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}
    inactive = [
        s
        for s in range(1, 2 ** len(terminals))
        if not is_active([t for at, t in enumerate(terminals) if s >> at & 1])
    ]
    for subset in inactive:
        best[subset] = table.cost[rooted(subset)], [subset]
        for part in _halves(subset).tolist() if len(inactive) > 1 else ():
            if part in best and subset ^ part in best:
                (one, some), (other, more) = best[part], best[subset ^ part]
                best[subset] = min(best[subset], (one + other, some + more))
    cost, parts = best[2 ** len(terminals) - 1]
    if cost >= graph.total:
        return None
    arcs = [arc for part in parts for arc in table.arcs(*rooted(part))]
    return graph.edges_of(np.array(arcs, np.int64))


def _halves(subset: int) -> IntArray:
    """One side of each way to split the subset in two."""
    halves = np.zeros(1, np.int64)
    for at in range(subset.bit_length() - 1):
        if subset >> at & 1:
            halves = np.concatenate([halves, halves | 1 << at])
    return halves[1:]
