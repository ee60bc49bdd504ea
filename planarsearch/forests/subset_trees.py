"""The cheapest trees on subsets of the terminals, by dynamic programming.

A tree on a subset and a node v is a shortest path from v to a node at which it branches into trees
on two smaller subsets. So each subset takes O(n) for each way to split it, and one run of
Dijkstra's algorithm.

S. E. Dreyfus and R. A. Wagner, "The Steiner problem in graphs", Networks 1 (1971), 195–207.
"""

from collections.abc import Callable

import numpy as np

from planarsearch.graphs.arcs import EdgeGraph, shortest_paths
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


class SubsetTrees:
    """The cheapest tree on a subset of all but the last terminal, and on one more node.

    `subsets` are in order, as bits, from the empty one. A tree may branch only into their `halves`.
    """

    def __init__(
        self,
        graph: EdgeGraph,
        terminals: list[int],
        subsets: IntArray,
        halves: Callable[[int], IntArray],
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

    def _sums(self, subset: int, halves: IntArray, nodes: slice | int) -> IntArray:
        one, other = (self.subsets.searchsorted(side) for side in (halves, subset ^ halves))
        return self.cost[one, nodes] + self.cost[other, nodes]

    def _joined(self, subset: int) -> IntArray:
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
