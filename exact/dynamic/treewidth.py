"""Dynamic programming over a tree decomposition, for the removal problems.

Nodes are eliminated one at a time, each with a table on its scope, and tables grow exponentially
with the width. So wide ones keep only the rows that, by the bounds of `outlook.py`, can lead to a
solution within a *limit*. The limit rises until there is one.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations_with_replacement
from math import gcd
from typing import Any

import numpy as np

from exact.dynamic.orders import Decomposition
from exact.dynamic.outlook import Outlook
from exact.dynamic.tables import REMOVED, Rules, Table, packed_rows
from exact.effort import Tables, TableWork
from planarsearch.graphs.cycle_graph import CycleGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_MOST_ROWS = 12_000_000
"""Of one table. With `_MOST_HISTORY`, this keeps the memory within about 2 GB."""

_MOST_HISTORY = 80_000_000
_BATCH = 400_000


class _TooLarge(Exception):
    pass


def lightest_removal(
    family: CycleGraph, order: list[int], known: list[int], most: TableWork, deadline: Deadline
) -> list[int] | None:
    """An optimum, given a `known` solution.

    None if the tables, or the rows tried in all, pass their limits, or time runs out.
    """
    if not family.graph.units(known):
        return known
    with suppress(_TooLarge):
        if (tree := Decomposition(family, order)).states <= most.states:
            return _Elimination(family, tree, most.rows, deadline).run(known)
    return None


class _Elimination:
    def __init__(
        self, family: CycleGraph, tree: Decomposition, most_rows: int, deadline: Deadline
    ) -> None:
        total = sum(filter(None, family.graph.weights))
        self.family, self.tree, self.rows_left, self.deadline = family, tree, most_rows, deadline
        self.rules = Rules(family, np.int64 if total < 2**62 else object)
        between: dict[frozenset[int], list[tuple[int, int, int]]] = {}
        for edge in family.core:
            between.setdefault(frozenset(edge[1:]), []).append(edge)
        self.edges: dict[int, list[tuple[int, int, int]]] = {}
        """An edge goes into the first table that has both its ends, since it rules rows out."""
        for node in tree.nodes:
            pairs = map(frozenset, combinations_with_replacement(tree.bag[node], 2))
            self.edges[node] = [edge for pair in pairs for edge in between.pop(pair, ())]
        # Entry 0 is the empty choice, and a negative one the complement of a node. Any other joins
        # two entries.
        self.history, self.entries = [np.zeros((2, 1), np.int32)], 1

    def run(self, known: list[int]) -> list[int]:
        tree, tables = self.tree, dict[int, Table]()
        top = [node for node in tree.nodes if tree.width[node] > Tables.NARROW]
        for node in tree.nodes[: len(tree.nodes) - len(top)]:
            states = np.arange(1 << len(tree.bag[node]))
            joined = [tables.pop(child) for child in tree.children[node]]
            children = [(table, np.zeros(len(table), np.int64)) for table in joined]
            tables[node] = self._eliminated(node, states, np.zeros_like(states), children)
        if top:
            return self._within_limits(tables, top, known)
        return [node for table in tables.values() for node in self._chosen(table)]

    def _within_limits(
        self, tables: dict[int, Table], top: list[int], known: list[int]
    ) -> list[int]:
        graph = self.family.graph
        outlook = Outlook(self.family, self.tree, top, cost := graph.units(known))
        limit, grain = outlook.first_bound(tables, self.deadline), gcd(*filter(None, graph.weights))
        rise = max(1, grain, cost // (1 + Tables.RISES_A_NODE * len(known)))
        rise = max(rise, (cost - limit) // Tables.MOST_RISES)
        history, entries = len(self.history), self.entries
        while True:
            limit = min(limit + rise, graph.units(known) - grain)
            if len(last := self._pruned(dict(tables), outlook, outlook.scaled(limit))):
                known = min(known, self._chosen(last), key=graph.units)
            if graph.units(known) <= limit + grain:
                return known
            self.history[history:], self.entries = [], entries

    def _pruned(self, tables: dict[int, Table], outlook: Outlook, limit: int) -> Table:
        """The last table, or the first with no row. It has an optimum that is within the limit."""
        excess, width = {node: outlook.take(node, table) for node, table in tables.items()}, -1
        for done, node in enumerate(outlook.top):
            if width < (width := self.tree.width[node]):
                outlook.refresh(done)
            slack = limit - outlook.bounds(node)
            states = np.flatnonzero(slack >= 0)
            children = [(tables.pop(c), excess.pop(c)) for c in self.tree.children[node]]
            if not len(table := self._eliminated(node, states, slack[states], children)):
                break
            tables[node], excess[node] = table, outlook.take(node, table)
        return table

    def _chosen(self, last: Table) -> list[int]:
        history, entries, chosen = np.concatenate(self.history, axis=1), [int(last.trail[0])], []
        for entry in entries:
            if entry < 0:
                chosen.append(~entry)
            elif entry:
                entries += history[:, entry].tolist()
        return chosen

    def _eliminated(
        self, node: int, states: IntArray, slack: IntArray, children: list[tuple[Table, Any]]
    ) -> Table:
        """Each state's rows may together be its `slack` above the least, by their excess."""
        # With colours, a state has about this many rows.
        self._spend(len(states) * (1 if self.rules.kinds else 2 ** (len(self.tree.bag[node]) // 2)))
        table = self.rules.of_states(self.tree.bag[node], states, slack, self.edges[node])
        for at, (child, excess) in enumerate(sorted(children, key=lambda pair: len(pair[0]))):
            # Only a second child can make rows that look alike.
            table = self._join(_cheapest(table)[0] if at > 1 else table, child, excess)
        is_removed = table.colour[-1] == REMOVED
        table, kept = _cheapest(self.rules.without_last(table))
        return self._recorded(table, np.where(is_removed[kept], ~node, 0))

    def _spend(self, rows: int) -> None:
        self.rows_left -= rows
        if self.rows_left < 0 or self.deadline.passed():
            raise _TooLarge

    def _recorded(self, table: Table, others: Any) -> Table:
        """Each row now stands for its own choices and those of an entry of `others`."""
        trail = np.where(table.trail, table.trail, others)
        new = np.flatnonzero((others != 0) & (table.trail != 0))
        self.history.append(np.stack([trail[new], others[new]]).astype(np.int32))
        trail[new] = self.entries + np.arange(len(new))
        if (entries := self.entries + len(new)) > _MOST_HISTORY:
            raise _TooLarge
        self.entries = entries
        return replace(table, trail=trail)

    def _join(self, one: Table, other: Table, excess: IntArray) -> Table:
        parts: list[tuple[Table, Any]] = []
        for lefts, rights in self._pairs(one, other, excess):
            table, is_sound = self.rules.joined(one.rows(lefts), other.rows(rights))
            table = replace(table, slack=table.slack - excess[rights]).rows(is_sound)
            table, kept = _cheapest(table) if len(lefts) == _BATCH else (table, slice(None))
            parts.append((table, other.trail[rights[is_sound][kept]]))
            if self.deadline.passed() or sum(len(part) for part, _ in parts) > _MOST_ROWS:
                raise _TooLarge
        table = Table.stacked([part for part, _ in parts])
        return self._recorded(table, np.concatenate([trail for _, trail in parts]))

    def _pairs(self, one: Table, other: Table, excess: IntArray) -> Iterator[tuple[Any, Any]]:
        """In batches, the rows that agree on their colours, and whose slack covers the excess."""
        colours = [one.colour[[one.scope.index(node) for node in other.scope]], other.colour]
        keys = packed_rows(np.concatenate(colours, axis=1), len(one) + len(other))
        levels = np.unique(excess)
        mine, theirs = np.split(keys * (len(levels) + 1), [len(one)])
        order = np.argsort(theirs := theirs + levels.searchsorted(excess), kind="stable")
        starts = theirs[order].searchsorted(mine)
        ends = theirs[order].searchsorted(mine + levels.searchsorted(one.slack, "right"))
        offsets, count = np.cumsum(ends - starts), int((ends - starts).sum())
        self._spend(count)
        for first in range(0, count or 1, _BATCH):
            pairs = np.arange(first, min(first + _BATCH, count))
            lefts = np.searchsorted(offsets, pairs, "right")
            yield lefts, order[ends[lefts] - (offsets[lefts] - pairs)]


def _cheapest(table: Table) -> tuple[Table, Any]:
    """The cheapest of each set of rows that look alike, and their numbers."""
    keys = packed_rows([*table.colour, *chain.from_iterable(table.links)], len(table))
    order = np.argsort(table.cost, kind="stable")
    kept = order[np.unique(keys[order], return_index=True)[1]]
    return table.rows(kept), kept
