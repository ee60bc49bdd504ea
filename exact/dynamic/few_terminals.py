"""Dreyfus and Wagner's recurrence, for any connection problem with few terminals.

It gives the cheapest tree on every subset of the terminals. A last step splits the terminals into
the cheapest inactive subsets.
"""

from collections.abc import Callable

import numpy as np

from planarmodel.arrays.arcs import EdgeGraph, shortest_paths
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.kernels import Ints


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
) -> Ints | None:
    """Its edges. None if time ran out, or if there is no solution."""
    table = Trees(graph, terminals, np.arange(2 ** max(len(terminals) - 1, 0)), _halves)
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
    return np.unique(graph.edge_of[np.array(arcs, np.int64)])


def _halves(subset: int) -> Ints:
    """One side of each way to split the subset in two."""
    halves = np.zeros(1, np.int64)
    for at in range(subset.bit_length() - 1):
        if subset >> at & 1:
            halves = np.concatenate([halves, halves | 1 << at])
    return halves[1:]


class Trees:
    """The cheapest tree on a subset of all but the last terminal, and on one more node.

    `subsets` are in order, as bits, from the empty one. A tree may branch only into their `halves`.
    """

    def __init__(
        self, graph: EdgeGraph, terminals: list[int], subsets: Ints, halves: Callable[[int], Ints]
    ) -> None:
        self.graph, self.terminals, self.subsets, self.halves = graph, terminals, subsets, halves
        self.cost = np.zeros((len(subsets), graph.size), graph.weights.dtype)

    def fill(self, deadline: Deadline) -> bool:
        graph = self.graph
        for at, subset in enumerate(self.subsets.tolist()[1:], start=1):
            if deadline.passed():
                return False
            start = self._joined(subset)
            (self.cost[at],) = shortest_paths(graph.arcs, graph.prices, start, graph.total)
        return True

    def _sums(self, subset: int, halves: Ints, nodes: slice | int) -> Ints:
        one, other = (self.subsets.searchsorted(side) for side in (halves, subset ^ halves))
        return self.cost[one, nodes] + self.cost[other, nodes]

    def _joined(self, subset: int) -> Ints:
        """For each node, the cheapest tree on the subset that branches there."""
        graph, halves = self.graph, self.halves(subset)
        least = np.full(graph.size, graph.total, self.cost.dtype)
        if not len(halves):
            least[self.terminals[subset.bit_length() - 1]] = 0
        step = 1 + 50_000 // graph.size
        for at in range(0, len(halves), step):
            sums = self._sums(subset, halves[at : at + step], slice(None))
            least = np.minimum(least, sums.min(axis=0) - graph.weights)
        return least

    def arcs(self, subset: int, node: int) -> list[int]:
        """Those behind an entry of the table."""
        if not subset:
            return []
        graph, arcs = self.graph, self.graph.arcs
        row, joined = self.cost[self.subsets.searchsorted(subset)], self._joined(subset)
        arrival, queue = {node: -1}, [node]
        for node in queue:
            if joined[node] == row[node]:
                break
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                other = int(arcs.head[arc])
                if other not in arrival and row[other] + graph.prices[arcs.twin[arc]] == row[node]:
                    arrival[other] = arc
                    queue.append(other)
        found, halves = [], self.halves(subset)
        if len(halves):
            half = int(halves[self._sums(subset, halves, node).argmin()])
            found = self.arcs(half, node) + self.arcs(subset ^ half, node)
        while arrival[node] >= 0:
            found.append(arrival[node])
            node = int(graph.tail_of[arrival[node]])
        return found
