"""Dynamic programming over a tree decomposition, for the removal problems.

Nodes are eliminated one at a time, each with a table on its remaining neighbours. The order decides
the *width*, the most neighbours that any has then, and tables grow exponentially with it.
"""

import random
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import combinations
from typing import Any

import numpy as np

from exact.dynamic.tables import REMOVED, Rules, Table, packed_rows
from planarsearch.graphs.cycle_graph import CycleGraph
from planarsearch.runtime.deadline import Deadline

MOST_WIDTH = 20
_MOST_ROWS = 12_000_000
"""Of one table. With `_MOST_HISTORY`, this keeps the memory within about 2 GB."""

_MOST_HISTORY = 80_000_000
_BATCH = 400_000


class _TooLarge(Exception):
    pass


def elimination_order(
    family: CycleGraph, tries: int, deadline: Deadline
) -> tuple[list[int], int] | None:
    """The best of some greedy orders by least fill, with its width. None if all are too wide."""
    orders = (_least_fill(family, random.Random(seed), deadline) for seed in range(tries))
    best = min(filter(None, orders), key=lambda found: found[2], default=None)
    return best and best[:2]


def _least_fill(
    family: CycleGraph, generator: random.Random, deadline: Deadline
) -> tuple[list[int], int, int] | None:
    """networkx's version looks at every node in each step, which takes minutes on a large map."""
    around: dict[int, set[int]] = {node: set() for node in range(family.graph.size)}
    for _, tail, head in family.core:
        if tail != head:
            around[tail].add(head)
            around[head].add(tail)
    ties = [generator.random() for _ in around]

    def entry(node: int) -> tuple[float, int]:
        others = around[node]
        if len(others) > MOST_WIDTH:
            return 10**6 + len(others), node
        fill = sum(len(others - around[other]) - 1 for other in others) // 2
        return fill + 2 * ties[node], node

    latest = {node: entry(node) for node in around}
    heapify(heap := list(latest.values()))
    order, width, effort = [], 0, 0
    while heap:
        if latest.get(node := (top := heappop(heap))[1]) != top:
            continue
        if len(others := around.pop(node)) > MOST_WIDTH or deadline.passed():
            return None
        del latest[node]
        order.append(node)
        width, effort = max(width, len(others)), effort + 4 ** len(others)
        changed = set(others)
        for other in others:
            around[other].remove(node)
        for one, other in combinations(others, 2):
            if other not in around[one]:
                changed |= around[one] & around[other]
                around[one].add(other)
                around[other].add(one)
        for other in changed:
            latest[other] = entry(other)
            heappush(heap, latest[other])
    return order, width, effort


def lightest_removal(
    family: CycleGraph, order: list[int], most_work: int, deadline: Deadline
) -> list[int] | None:
    """An optimum.

    None if the tables, or the rows tried in all, pass their limits, or time runs out.
    """
    try:
        return _Elimination(family, most_work, deadline).run(order)
    except _TooLarge:
        return None


class _Elimination:
    def __init__(self, family: CycleGraph, most_work: int, deadline: Deadline) -> None:
        total = sum(filter(None, family.graph.weights))
        self.rules = Rules(family, np.int64 if total < 2**62 else object)
        self.work_left = most_work
        self.deadline = deadline
        self.waiting: dict[int, dict[int, tuple[int, int]]] = {
            v: {} for v in range(family.graph.size)
        }
        """The edges at each node that no table has yet."""
        for edge, tail, head in family.core:
            self.waiting[tail][edge] = self.waiting[head][edge] = tail, head
        # Entry 0 is the empty choice. Any other joins two entries, or one and the complement of a
        # node.
        self.history, self.entries = [np.zeros((2, 1), np.int32)], 1

    def run(self, order: list[int]) -> list[int]:
        rank = {node: at for at, node in enumerate(order)}
        buckets: dict[int, list[Table]] = {node: [] for node in order}
        finished = []
        for node in order:
            table, *others = sorted(buckets.pop(node), key=len, reverse=True) or [
                self.rules.single(node)
            ]
            for other in others:
                table = self._join(table, other)
            table = self._with_edges(table)
            while self.waiting[node]:
                (end,) = set(next(iter(self.waiting[node].values()))) - {node}
                table = self._join(table, self.rules.single(end))
            is_removed = table.colour[table.scope.index(node)] == REMOVED
            table, kept = _cheapest(self.rules.without(table, node))
            table = self._recorded(table, np.where(is_removed[kept], ~node, 0))
            if table.scope:
                buckets[min(table.scope, key=rank.__getitem__)].append(table)
            else:
                finished.append(int(table.trail[0]))
        history, chosen = np.concatenate(self.history, axis=1), []
        for entry in finished:
            if entry < 0:
                chosen.append(~entry)
            elif entry:
                finished += history[:, entry].tolist()
        return chosen

    def _recorded(self, table: Table, others: Any) -> Table:
        """Each row now stands for its own choices and those of an entry of `others`."""
        new, trail = np.flatnonzero(others), table.trail.copy()
        self.history.append(np.stack([trail[new], others[new]]).astype(np.int32))
        trail[new] = self.entries + np.arange(len(new))
        if (entries := self.entries + len(new)) > _MOST_HISTORY:
            raise _TooLarge
        self.entries = entries
        return replace(table, trail=trail)

    def _edges_in(self, scope: list[int]) -> dict[int, tuple[int, int]]:
        """An edge goes into the first table that has both its ends, since it rules rows out."""
        edges = {
            e: ends
            for v in scope
            for e, ends in self.waiting[v].items()
            if set(ends).issubset(scope)
        }
        for edge, ends in edges.items():
            for end in set(ends):
                del self.waiting[end][edge]
        return edges

    def _with_edges(self, table: Table) -> Table:
        for edge, ends in self._edges_in(table.scope).items():
            table = self.rules.with_edge(table, edge, *ends)
        return table

    def _join(self, one: Table, other: Table) -> Table:
        shared = [node for node in other.scope if node in one.scope]
        both = [
            np.concatenate([t.colour[t.scope.index(node)] for t in (one, other)]) for node in shared
        ]
        keys = packed_rows(both) if shared else np.zeros(len(one) + len(other), np.int64)
        order = np.argsort(keys[len(one) :], kind="stable")
        starts, ends = (
            np.searchsorted(keys[len(one) :][order], keys[: len(one)], side)
            for side in ("left", "right")
        )
        offsets = np.cumsum(ends - starts)
        if (work_left := self.work_left - int(offsets[-1])) < 0:
            raise _TooLarge
        self.work_left, edges = work_left, self._edges_in(list({*one.scope, *other.scope}))
        parts: list[tuple[Table, Any]] = []
        for first in range(0, offsets[-1], _BATCH):
            pairs = np.arange(first, min(first + _BATCH, offsets[-1]))
            lefts = np.searchsorted(offsets, pairs, "right")
            rights = order[ends[lefts] - (offsets[lefts] - pairs)]
            table, is_sound = self.rules.joined(one.rows(lefts), other.rows(rights))
            table = replace(table, trail=pairs - first).rows(is_sound)
            for edge, (tail, head) in edges.items():
                table = self.rules.with_edge(table, edge, tail, head)
            table = _cheapest(table)[0] if shared and self.rules.kinds else table
            parts.append(
                (
                    replace(table, trail=one.trail[lefts[table.trail]]),
                    other.trail[rights[table.trail]],
                )
            )
            if self.deadline.passed() or sum(len(part) for part, _ in parts) > _MOST_ROWS:
                raise _TooLarge
        arrays = (
            np.concatenate([getattr(part, key) for part, _ in parts], axis=-1)
            for key in ("colour", "links", "cost", "trail")
        )
        table = Table(parts[0][0].scope, *arrays)
        others = np.concatenate([more for _, more in parts])
        if len(parts) > 1 and self.rules.kinds:
            table, kept = _cheapest(table)
            others = others[kept]
        return self._recorded(table, others)


def _cheapest(table: Table) -> tuple[Table, Any]:
    """The cheapest of each set of rows that look alike, and their numbers."""
    columns = [*table.colour, *(column for kind in table.links for column in kind)]
    keys = packed_rows(columns) if columns else np.zeros(len(table), np.int64)
    order = np.argsort(table.cost, kind="stable")
    kept = order[np.unique(keys[order], return_index=True)[1]]
    return table.rows(kept), kept
