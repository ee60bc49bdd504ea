"""An undirected graph with weights on its nodes and lengths on its edges, as flat arrays."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planarmodel.problem import Problem
from planarsearch.runtime.arrays import IntArray, Ints, as_array, copied
from planarsearch.runtime.heaps import new_heap, pop, push, restart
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


class _Layout(NamedTuple):
    """The arcs in the order of their tails. It is the same whatever the prices."""

    first: IntArray
    edge: IntArray
    head: IntArray
    twin: IntArray

    @classmethod
    def of(cls, size: int, tails: IntArray, heads: IntArray) -> "_Layout":
        starts = np.concatenate([tails, heads])
        first = np.append(0, np.cumsum(np.bincount(starts, minlength=size)))
        order = np.argsort(starts, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        head, twin = (np.roll(part, len(tails))[order] for part in (starts, place))
        return cls(first, (order % max(1, len(tails))).astype(np.int32), head, twin)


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
    def of(cls, problem: Problem, unit: int | None = None) -> "EdgeGraph":
        """On the user's nodes, without loops or anything of infinite weight."""
        graph, count = problem.graph, problem.graph.own_size
        expect_graph(count)
        weights, ends = graph.weights, np.frombuffer(graph.origin, np.intc)
        ends = ends.reshape(-1, 4 if graph.subdivided else 2)
        is_kept = ends[:, 0] != ends[:, -1]
        if None in weights:
            is_kept &= np.array([weight is not None for weight in weights])[ends].all(axis=1)
            weights = [weight or 0 for weight in weights]
        prices = as_array(cast(list[int], weights))
        prices[list(problem.terminals)] = 0
        ends = ends if is_kept.all() else ends[is_kept]
        tails, heads = ends[:, 0].astype(np.int64), ends[:, -1].astype(np.int64)
        names = ends[:, 1].astype(np.int64) if graph.subdivided else np.broadcast_to(-1, len(tails))
        lengths = prices[names] if graph.subdivided else np.zeros(len(tails), np.int64)
        return cls(tails, heads, lengths, prices[:count], names).in_units(
            Fraction(unit or problem.grain)
        )

    @property
    def size(self) -> int:
        return len(self.weights)

    @cached_property
    def total(self) -> int:
        """More than any solution costs."""
        return _exact_sum(self.lengths) + _exact_sum(self.weights) + 1

    @property
    def is_huge(self) -> bool:
        """Whether kernels must be interpreted on it."""
        return self.total >= _MOST_TOTAL

    def in_units(self, unit: Fraction) -> "EdgeGraph":
        """With prices rounded down, so that a bound for it holds for this graph too."""
        top, bottom = (self.unit / unit).as_integer_ratio()
        during = np.int64 if self.total * top < 2**62 and bottom < 2**62 else object
        after = np.int64 if self.total * top // bottom < _MOST_TOTAL else object

        def scaled(prices: IntArray) -> IntArray:
            if not prices.any():
                return np.zeros(len(prices), after)  # Until written, it takes no memory.
            if top != bottom:
                prices = prices.astype(during, copy=False) * top // bottom
            return prices.astype(after, copy=False)

        return self.repriced(scaled(self.lengths), scaled(self.weights), unit)

    def repriced(self, lengths: IntArray, weights: IntArray, unit: Fraction) -> "EdgeGraph":
        other = replace(self, lengths=lengths, weights=weights, unit=unit)
        vars(other)["_layout"] = self._layout
        return other

    def in_64_bits(self, most: int) -> "EdgeGraph":
        """In the finest unit for which 64 bits are enough.

        No price stays above `most`, the cost of a solution, so that a few huge ones cannot round
        all others to zero.
        """
        graph = self
        if most < self.total:
            lengths, weights = (np.minimum(p, most) for p in (self.lengths, self.weights))
            graph = self.repriced(lengths, weights, self.unit)
        halvings = (graph.total * _FINEST_UNIT // (_MOST_TOTAL // 2)).bit_length()
        return graph.in_units(self.unit * 2**halvings / _FINEST_UNIT)

    def with_edges(self, kept: IntArray) -> "EdgeGraph":
        parts = {key: getattr(self, key)[kept] for key in ("tails", "heads", "lengths", "names")}
        return replace(self, **parts)

    @cached_property
    def _layout(self) -> Callable[[], _Layout]:
        """Copies with other prices share it, and whichever needs it first works it out."""
        return cache(partial(_Layout.of, self.size, self.tails, self.heads))

    @property
    def first_arc(self) -> IntArray:
        return self._layout().first

    @property
    def edge_of(self) -> IntArray:
        """Of each arc, as are the next five."""
        return self._layout().edge

    @property
    def head_of(self) -> IntArray:
        return self._layout().head

    @property
    def twin_of(self) -> IntArray:
        return self._layout().twin

    @cached_property
    def tail_of(self) -> IntArray:
        return self.at_tails(np.arange(self.size))

    @cached_property
    def prices(self) -> IntArray:
        return self._arc_lengths + self.weights[self.head_of]

    @cached_property
    def twin_prices(self) -> IntArray:
        return self._arc_lengths + self.at_tails(self.weights)

    @cached_property
    def _arc_lengths(self) -> IntArray:
        if self.lengths.any():
            return self.lengths[self.edge_of]
        return np.zeros(len(self.edge_of), self.lengths.dtype)

    @cached_property
    def arcs(self) -> Arcs:
        return Arcs(self.first_arc, self.head_of, self.twin_of, self._arc_lengths, self.weights)

    def at_tails(self, values: NDArray[Any]) -> IntArray:
        """For each arc, the value of the node that it leaves."""
        return values.repeat(np.diff(self.first_arc))

    def edges_of(self, arcs: NDArray[Any]) -> IntArray:
        """Each once, in order. The arcs are given by their numbers, or by a mask."""
        return np.unique(self.edge_of[arcs])

    def nodes_of(self, edges: IntArray) -> IntArray:
        return np.unique(np.concatenate([self.tails[edges], self.heads[edges]]))

    def cost(self, edges: IntArray) -> int:
        """Of distinct edges, with their ends."""
        return int(self.lengths[edges].sum() + self.weights[self.nodes_of(edges)].sum())

    def edges_within(self, solution: Iterable[int]) -> IntArray:
        """The edges that a solution, as nodes of `Problem.graph`, has paid for."""
        nodes = np.array(list(solution), dtype=np.int64)
        is_paid = np.zeros(
            max(self.size, self.names.max(initial=0), nodes.max(initial=0)) + 2, bool
        )
        is_paid[nodes] = is_paid[-1] = True  # The name -1 needs no paying.
        return np.flatnonzero(is_paid[self.tails] & is_paid[self.heads] & is_paid[self.names])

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


def _exact_sum(numbers: IntArray) -> int:
    is_safe = numbers.dtype != object and int(numbers.max(initial=0)) * len(numbers) < 2**63
    return int(numbers.sum() if is_safe else sum(numbers.tolist()))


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
    return terminals_by_part(components(problem.graph.own_size, *pairs.T), problem.terminals)


@Kernel
def shortest_paths(arcs: Arcs, prices: Ints, start: Ints, limit: int) -> tuple[Ints]:
    """Dijkstra's algorithm from every node's `start` distance, below `limit`."""
    first, head = arcs.first, arcs.head
    distance, heap = copied(start), new_heap(len(start) + len(head))
    restart(heap, limit, -1)
    for node in range(len(start)):
        if start[node] < limit:
            push(heap, start[node], node)
    here, node = pop(heap)
    while node >= 0:
        for arc in range(first[node], first[node + 1] if here == distance[node] else 0):
            other, there = head[arc], here + prices[arc]
            if there < distance[other]:
                distance[other] = there
                push(heap, there, other)
        here, node = pop(heap)
    return (distance,)
