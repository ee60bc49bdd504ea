"""Lower bounds on what the part of a graph that has no table yet must cost.

They come from a dynamic program over the same bags, whose states say only which nodes are removed.
It sees a cycle only if that is short and lies in one bag. For FVS, *prices* stand in for the
others. A forest can give each of its edges to one end, and no node gets two. So a kept edge may be
charged the lower price of its ends, if each kept node is paid its own. A finished table takes part
by its cheapest row in each state, and a component in that counts as a star round its dearest node.

An array over some nodes has a cell for each state: bit i is set if node i is removed. Numbers are
whole, with costs rounded down, so the bounds are exact.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from exact.dynamic.orders import Decomposition
from exact.dynamic.tables import REMOVED, Table
from exact.effort import Tables
from planarsearch.graphs.cycle_graph import CycleGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_BITS = 30
"""Costs are scaled so that the known solution's has this many."""
_BARRED = 2**40
"""For a state that cannot be. It is above any limit, and sums of it still fit."""


class Outlook:
    def __init__(self, family: CycleGraph, tree: Decomposition, top: list[int], known: int) -> None:
        """`top` is the nodes with no table, children first. A solution costs `known`."""
        self.tree, self.top, self._known = tree, top, known
        self._family, self._shift = family, _BITS - known.bit_length()
        weights = (known + 1 if weight is None else weight for weight in family.graph.weights)
        self._weights = np.array(list(map(self.scaled, weights)), np.int64)
        self._prices = np.zeros(family.graph.size, np.int64)
        self._edges: dict[int, list[int]] = {node: [] for node in top}
        """The far ends of those whose first end to go is this node."""
        for _, *ends in family.core:
            first, last = sorted(ends, key=tree.rank.__getitem__)
            self._edges.get(first, []).append(last)
        self._barred = {node: np.zeros(1 << len(tree.bag[node]) - 1, np.bool_) for node in top}
        """By the state of its scope, whether the node must be removed."""
        self._bar_short_cycles()
        self._places = {
            child: _sums(_bits_in(tree.bag[child][:-1], tree.bag[node]))
            for node in top
            for child in tree.children[node]
        }
        """For each state of its parent's bag, that of its scope."""
        self._within: dict[int, IntArray] = {}
        self._beyond: dict[int, IntArray] = {}
        """By the state of a node's scope: the least at and below it, and the least of the rest."""

    def scaled(self, cost: int) -> int:
        """A cost of 0 or more, in the unit of the bounds."""
        return min(cost, self._known + 1) << max(0, self._shift) >> max(0, -self._shift)

    def _bar_short_cycles(self) -> None:
        family, tree = self._family, self.tree
        values = [1 / (Tables.SHORT_CYCLE + 1)] * family.graph.size
        starts = [node for node in family.starts if node in self._barred]
        for darts in family.light_cycles(values, starts, 30, 30, Deadline()):
            nodes = {family.graph.origin[dart] for dart in darts}
            first = min(nodes, key=tree.rank.__getitem__)
            if first in self._barred and nodes.issubset(bag := tree.bag[first]):
                self._barred[first] |= _sums([node in nodes for node in bag[:-1]]) == 0

    def _values(self, table: Table) -> IntArray:
        """Each row's cost and charges, but for those on edges that others account for."""
        costs = np.minimum(table.cost, self._known + 1) >> max(0, -self._shift)
        values, prices = costs.astype(np.int64) << max(0, self._shift), self._prices[table.scope]
        if prices.any():
            for at, is_leaf in self._leaves(table):
                values += prices[at] * is_leaf
            is_kept = dict(zip(table.scope, table.colour != REMOVED, strict=True))
            for one, other in table.edges:
                values -= min(self._prices[[one, other]]) * (is_kept[one] & is_kept[other])
        return np.asarray(values)

    def _leaves(self, table: Table) -> Iterable[tuple[int, Any]]:
        """For each place in the scope, flags on the rows in which it hangs from a dearer node."""
        seen = np.zeros(len(table), np.int32)
        for at in np.argsort(-self._prices[table.scope], kind="stable").tolist():
            bit = np.left_shift(1, table.links[0, at], dtype=np.int32)
            yield at, (seen & bit) != 0
            seen |= bit

    def take(self, node: int, table: Table) -> IntArray:
        """Returns by how much each row is above the least in its state."""
        states, values = table.states(), self._values(table)
        self._within[node] = least = np.full(1 << len(table.scope), _BARRED)
        np.minimum.at(least, states, values)
        return np.asarray(values - least[states])

    def _own(self, node: int) -> IntArray:
        """By the state of its bag, the least at and below a node."""
        scope, prices, ends = self.tree.bag[node][:-1], self._prices, self._edges[node]
        charges = [min(prices[node], prices[other]) * ends.count(other) for other in scope]
        kept = _sums([-charge for charge in charges], sum(charges) - prices[node])
        kept[self._barred[node]] = _BARRED
        cells = np.append(kept, np.full(len(kept), self._weights[node]))
        for child in self.tree.children[node]:
            cells += self._within[child][self._places[child]]
        return cells

    def bounds(self, node: int) -> IntArray:
        """By the state of its bag, on a whole solution. Its children have been taken."""
        return np.asarray((self._own(node).reshape(2, -1) + self._beyond[node]).ravel())

    def refresh(self, done: int) -> None:
        """Work the bounds out again, when so many of the top have tables."""
        tree, rest = self.tree, self.top[done:]
        cells = self._climb(rest)
        self._beyond = {rest[-1]: np.zeros(1, np.int64)}
        for node in reversed(rest):
            whole = (cells.pop(node).reshape(2, -1) + self._beyond[node]).ravel()
            for child in filter(cells.__contains__, tree.children[node]):
                least = _least_on(whole, tree.bag[node], tree.bag[child][:-1])
                self._beyond[child] = np.minimum(least - self._within[child], _BARRED)

    def _climb(self, nodes: list[int]) -> dict[int, IntArray]:
        cells = {}
        for node in nodes:
            cells[node] = self._own(node)
            self._within[node] = np.minimum(np.minimum(*cells[node].reshape(2, -1)), _BARRED)
        return cells

    def first_bound(self, tables: Mapping[int, Table], deadline: Deadline) -> int:
        """In the graph's unit. Prices are set by subgradient steps, with momentum."""
        degrees = np.array([max(1, len(steps) - 1) for steps in self._family.steps])
        self._prices[:] = np.median(self._weights // degrees) * self._family.is_plain
        best, kept, pace, way = 0, self._prices, 2.0, np.zeros(len(degrees))
        steps = min(Tables.MOST_PRICINGS, Tables.PRICING_STATES // self.tree.states)
        for _ in range(max(steps, Tables.FEWEST_PRICINGS)):
            bound, surplus = self._relaxed(tables)
            if bound > best:
                best, kept = bound, self._prices
            else:
                pace *= Tables.SLOWING
            surplus[(self._prices == 0) & (surplus < 0)] = 0
            if deadline.passed() or not surplus.any():
                break
            way = (2 * way + surplus) / 3
            step = pace * (self.scaled(self._known) - bound) / (surplus @ surplus)
            self._prices = np.clip(self._prices + step * way, 0, 2**_BITS).astype(np.int64)
        self._prices = kept
        return best >> max(0, self._shift) << max(0, -self._shift)

    def _relaxed(self, tables: Mapping[int, Table]) -> tuple[int, IntArray]:
        """The bound; and in a state that has it, the edges that each node gets beyond one."""
        excess = {node: self.take(node, table) for node, table in tables.items()}
        cells, prices, is_removed = self._climb(self.top), self._prices, dict[int, bool]()
        surplus, bound = np.zeros(len(prices), np.int64), int(self._within[self.top[-1]][0])
        if not self._family.is_plain:
            return bound, surplus

        def state_of(node: int) -> int:
            return sum(is_removed[v] << at for at, v in enumerate(self.tree.bag[node][:-1]))

        def charge(edges: Iterable[Sequence[int]], count: int) -> None:
            for ends in edges:
                if not any(is_removed[end] for end in ends):
                    surplus[min(ends, key=prices.__getitem__)] += count

        for node in reversed(self.top):
            kept, removed = cells[node].reshape(2, -1)[:, state_of(node)]
            is_removed[node] = bool(removed < kept)
            surplus[node] -= not is_removed[node]
            charge(((node, other) for other in self._edges[node]), 1)
        for node, table in tables.items():
            is_least = (table.states() == state_of(node)) & (excess[node] == 0)
            for at, is_leaf in self._leaves(table.rows(np.flatnonzero(is_least)[:1])):
                surplus[table.scope[at]] += is_leaf.sum()
            charge(table.edges, -1)
        return bound, surplus


def _least_on(cells: IntArray, nodes: list[int], some: list[int]) -> IntArray:
    """From an array over the nodes, one over some of them, which come in the same order."""
    for at in reversed(range(len(nodes))):
        if nodes[at] not in some:
            halves = cells.reshape(-1, 2, 1 << at)
            cells = np.minimum(halves[:, 0], halves[:, 1]).ravel()
    return cells


def _bits_in(some: list[int], nodes: list[int]) -> list[int]:
    return [1 << some.index(node) if node in some else 0 for node in nodes]


def _sums(amounts: Sequence[int], start: int = 0) -> IntArray:
    """By state, `start` plus the amounts of the nodes that are removed."""
    sums = np.full(1 << len(amounts), start, np.int64)
    for at, amount in enumerate(amounts):
        np.add(sums[: 1 << at], amount, out=sums[1 << at : 2 << at])
    return sums
