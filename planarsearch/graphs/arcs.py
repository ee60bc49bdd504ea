"""An undirected graph with weights on its nodes and lengths on its edges, as flat arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planarmodel.problem import Problem
from planarsearch.runtime.arrays import IntArray, Ints, as_array, copied
from planarsearch.runtime.kernels import Kernel, expect_graph

_MOST_TOTAL = 2**46
"""For the sum of all prices. What is left of 62 bits lets kernels add and scale such sums."""
_FINEST_UNIT = 1024
"""Into how many parts a unit is split where the bits allow, for noise and for small moats."""


class Arcs(NamedTuple):
    """For kernels. The arcs that leave node v are `first[v]` up to `first[v + 1]`."""

    first: Ints
    head: Ints
    twin: Ints
    length: Ints
    weight: Ints
    """Of each node. Taking an arc costs its length and the weight of its head."""


class Groups(NamedTuple):
    """Group i is `members[first[i]]` up to `members[first[i + 1]]`. The first is its root."""

    first: IntArray
    members: IntArray

    @classmethod
    def of(cls, groups: Sequence[Sequence[int]]) -> "Groups":
        starts = np.cumsum([0, *map(len, groups)], dtype=np.int64)
        return cls(starts, np.array([v for group in groups for v in group], dtype=np.int64))


@dataclass(frozen=True)
class EdgeGraph:
    """Each edge is two arcs. Terminals weigh nothing here, since every solution pays for them."""

    tails: IntArray
    heads: IntArray
    lengths: IntArray
    weights: IntArray
    names: IntArray
    """For each edge, the node of `Problem.graph` that bears its cost, or -1."""
    unit: Fraction = Fraction(1)
    """What 1 stands for, among the weights of `Problem.graph`."""

    @classmethod
    def of(cls, problem: Problem) -> "EdgeGraph":
        """On the user's nodes, without loops or anything of infinite weight."""
        graph, count = problem.graph, len(problem.labels)
        expect_graph(count)
        usable = np.array([weight is not None for weight in graph.weights], dtype=np.bool_)
        prices = as_array([weight or 0 for weight in graph.weights])
        prices[list(problem.terminals)] = 0
        ends = np.array(graph.origin, dtype=np.int64).reshape(-1, 4 if graph.subdivided else 2)
        ends = ends[usable[ends].all(axis=1) & (ends[:, 0] != ends[:, -1])]
        names = ends[:, 1].copy() if graph.subdivided else np.full(len(ends), -1)
        lengths = prices[names] if graph.subdivided else np.zeros(len(ends), np.int64)
        whole = cls(ends[:, 0].copy(), ends[:, -1].copy(), lengths, prices[:count], names)
        return whole.in_units(Fraction(problem.grain))

    @property
    def size(self) -> int:
        return len(self.weights)

    @cached_property
    def total(self) -> int:
        """More than any solution costs."""
        return int(sum(self.lengths.tolist()) + sum(self.weights.tolist())) + 1

    @property
    def is_huge(self) -> bool:
        """Whether kernels must be interpreted on it."""
        return self.total >= _MOST_TOTAL

    def in_units(self, unit: Fraction) -> "EdgeGraph":
        """With prices rounded down, so that a bound for it holds for this graph too."""
        top, bottom = (self.unit / unit).as_integer_ratio()
        kind = np.int64 if self.total * top < 2**62 and bottom < 2**62 else object
        lengths, weights = (p.astype(kind) * top // bottom for p in (self.lengths, self.weights))
        kind = np.int64 if self.total * top // bottom < _MOST_TOTAL else object
        return replace(self, lengths=lengths.astype(kind), weights=weights.astype(kind), unit=unit)

    def in_64_bits(self, most: int) -> "EdgeGraph":
        """In the finest unit for which 64 bits are enough.

        No price stays above `most`, the cost of a solution, so that a few huge ones cannot round
        all others to zero.
        """
        graph = self
        if most < self.total:
            lengths, weights = (np.minimum(p, most) for p in (self.lengths, self.weights))
            graph = replace(self, lengths=lengths, weights=weights)
        halvings = (graph.total * _FINEST_UNIT // (_MOST_TOTAL // 2)).bit_length()
        return graph.in_units(self.unit * 2**halvings / _FINEST_UNIT)

    def with_edges(self, kept: IntArray) -> "EdgeGraph":
        parts = {key: getattr(self, key)[kept] for key in ("tails", "heads", "lengths", "names")}
        return replace(self, **parts)

    @cached_property
    def _order(self) -> IntArray:
        return np.argsort(np.concatenate([self.tails, self.heads]), kind="stable")

    @cached_property
    def edge_of(self) -> IntArray:
        """Of each arc, as are the next four."""
        return self._order % max(1, len(self.tails))

    @cached_property
    def tail_of(self) -> IntArray:
        return np.concatenate([self.tails, self.heads])[self._order]

    @cached_property
    def head_of(self) -> IntArray:
        return np.concatenate([self.heads, self.tails])[self._order]

    @cached_property
    def twin_of(self) -> IntArray:
        place = np.empty_like(self._order)
        place[self._order] = np.arange(len(place))
        return place[(self._order + len(self.tails)) % max(1, len(place))]

    @cached_property
    def prices(self) -> IntArray:
        return self.lengths[self.edge_of] + self.weights[self.head_of]

    @cached_property
    def first_arc(self) -> IntArray:
        return np.searchsorted(self.tail_of, np.arange(self.size + 1))

    @cached_property
    def arcs(self) -> Arcs:
        lengths = self.lengths[self.edge_of]
        return Arcs(self.first_arc, self.head_of, self.twin_of, lengths, self.weights)

    def nodes_of(self, edges: IntArray) -> IntArray:
        return np.unique(np.concatenate([self.tails[edges], self.heads[edges]]))

    def cost(self, edges: IntArray) -> int:
        """Of distinct edges, with their ends."""
        return int(self.lengths[edges].sum() + self.weights[self.nodes_of(edges)].sum())

    def edges_within(self, solution: Iterable[int]) -> IntArray:
        """The edges that a solution, as nodes of `Problem.graph`, has paid for."""
        nodes = np.array(list(solution), dtype=np.int64)
        ends = np.isin(self.tails, nodes) & np.isin(self.heads, nodes)
        return np.flatnonzero(ends & ((self.names < 0) | np.isin(self.names, nodes)))

    def solution_of(self, edges: IntArray) -> list[int]:
        """As nodes of `Problem.graph`, but for any terminal that stands alone."""
        names = self.names[edges]
        return [*self.nodes_of(edges).tolist(), *names[names >= 0].tolist()]

    def components(self, edges: IntArray) -> IntArray:
        """Each node's component, by these edges."""
        return components(self.size, self.tails[edges], self.heads[edges])

    def distances(self, sources: Sequence[int]) -> IntArray:
        """`total` where there is no path."""
        start = np.full(self.size, self.total, dtype=self.weights.dtype)
        start[sources] = 0
        return shortest_paths(self.arcs, self.prices, start, self.total)[0]


def components(size: int, tails: IntArray, heads: IntArray, *, strong: bool = False) -> IntArray:
    matrix = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    return connected_components(matrix, strong, "strong")[1].astype(np.int64)


def terminals_by_part(part: IntArray, terminals: Sequence[int]) -> list[list[int]]:
    """The terminals of each part that has two or more."""
    groups: dict[int, list[int]] = {}
    for terminal, number in zip(terminals, part[list(terminals)].tolist(), strict=True):
        groups.setdefault(number, []).append(terminal)
    return [group for group in groups.values() if len(group) > 1]


def groups_of(problem: Problem) -> list[list[int]]:
    """The sets of terminals that pairs link up."""
    pairs = np.array(problem.pairs_to_join, dtype=np.int64).reshape(-1, 2)
    return terminals_by_part(components(len(problem.labels), *pairs.T), problem.terminals)


@Kernel
def shortest_paths(arcs: Arcs, prices: Ints, start: Ints, limit: int) -> tuple[Ints]:
    """Dijkstra's algorithm from every node's `start` distance, below `limit`."""
    distance, heap = copied(start), [(limit, 0)]
    for node in range(len(start)):
        if start[node] < limit:
            heappush(heap, (start[node], node))
    while heap[0][0] < limit:
        here, node = heappop(heap)
        if here == distance[node]:
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                other, there = arcs.head[arc], here + prices[arc]
                if there < distance[other]:
                    distance[other] = there
                    heappush(heap, (there, other))
    return (distance,)
