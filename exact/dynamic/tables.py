"""Tables of partial solutions to a removal problem, as numpy arrays with one row for each.

A row says what the part of the graph seen so far looks like from a few nodes, its *scope*. Each of
those is removed, or kept with a colour. Where it matters, `links` says how the kept ones hang
together:

- for cycles through special nodes, the first node of each one's component, and then the first that
  it reaches without passing a special node;
- for directed cycles, the nodes that each reaches, as bits.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planarsearch.graphs.cycle_graph import CycleGraph

REMOVED = 0


@dataclass(frozen=True)
class Table:
    scope: list[int]
    colour: Any
    """By node of the scope, and by row."""
    links: Any
    """By kind of link, by node of the scope, and by row."""
    cost: Any
    """Of the removed nodes that have left the scope."""
    trail: Any
    """For each row, its number in the history from which the solution is read back."""

    def __len__(self) -> int:
        return len(self.cost)

    def rows(self, some: Any) -> "Table":
        return Table(
            self.scope,
            self.colour[:, some],
            self.links[:, :, some],
            self.cost[some],
            self.trail[some],
        )


class Rules:
    """How tables are made and combined for one family of cycles."""

    def __init__(self, family: CycleGraph, cost_type: Any) -> None:
        self.family, self.cost_type = family, cost_type
        self.link_type = np.int32 if family.directed else np.int8
        self.kinds = 0 if family.lengths is not None else 1 if family.special is None else 2

    def single(self, node: int) -> Table:
        colours = [1, 2] if self.family.lengths is not None else [1]
        if self.family.graph.weights[node] is not None:
            colours.append(REMOVED)
        count = len(colours)
        links = np.zeros((self.kinds, 1, count), self.link_type)
        return Table(
            [node],
            np.array([colours], np.int8),
            links,
            np.zeros(count, self.cost_type),
            np.zeros(count, np.int64),
        )

    def joined(self, one: Table, other: Table) -> tuple[Table, Any]:
        """Row by row, for tables that agree on their shared nodes.

        Also flags the rows without a cycle.
        """
        new = [at for at, node in enumerate(other.scope) if node not in one.scope]
        scope = one.scope + [other.scope[at] for at in new]
        place = np.array([scope.index(node) for node in other.scope], np.int8)
        fresh = np.zeros((self.kinds, len(new), len(one)), self.link_type)
        if not self.family.directed:
            fresh += np.arange(len(one.scope), len(scope), dtype=np.int8)[:, None]
        links = np.concatenate([one.links, fresh], axis=1)
        table = Table(
            scope,
            np.concatenate([one.colour, other.colour[new]]),
            links,
            one.cost + other.cost,
            one.trail,
        )
        is_sound = np.ones(len(one), np.bool_)
        if self.family.directed:
            for at, bits in zip(place, other.links[0], strict=True):
                links[0, at] |= sum((bits >> old & 1) << int(to) for old, to in enumerate(place))
            return table, _close(links[0], place)
        for kind in reversed(range(self.kinds)):
            for at, firsts in enumerate(other.links[kind]):
                is_linked = firsts != at
                if kind + 1 < self.kinds:
                    is_linked &= other.links[1, at] == at
                if is_linked.any():
                    is_sound &= _link(
                        links, place[at], place[firsts], is_linked, is_plain=kind == 1
                    )
        return table, is_sound

    def with_edge(self, table: Table, edge: int, tail: int, head: int) -> Table:
        first, second, family = table.scope.index(tail), table.scope.index(head), self.family
        is_there = (table.colour[first] != REMOVED) & (table.colour[second] != REMOVED)
        if family.lengths is not None:
            return table.rows(
                ~is_there | ((table.colour[first] != table.colour[second]) == family.lengths[edge])
            )
        links = table.links.copy()
        if family.directed:
            links[0, first] |= is_there.astype(np.int32) << second
            return replace(table, links=links).rows(_close(links[0], [first, second]))
        is_plain = not (family.is_special(tail) or family.is_special(head))
        is_sound = _link(links, first, np.full(len(table), second), is_there, is_plain=is_plain)
        return replace(table, links=links).rows(is_sound)

    def without(self, table: Table, node: int) -> Table:
        """The node leaves the scope, and is paid for where it is removed."""
        at = table.scope.index(node)
        rest = [other for other in range(len(table.scope)) if other != at]
        cost = table.cost + (table.colour[at] == REMOVED).astype(self.cost_type) * (
            self.family.graph.weights[node] or 0
        )
        links = table.links[:, rest]
        if self.family.directed:
            links = links & (1 << at) - 1 | links >> at + 1 << at
        elif rest and self.kinds:
            heir = (links == at).argmax(axis=1).astype(np.int8)[:, None]
            links = np.where(links == at, heir, links - (links > at))
        return Table(
            [table.scope[other] for other in rest], table.colour[rest], links, cost, table.trail
        )


def _link(links: Any, first: int, seconds: Any, is_there: Any, *, is_plain: bool) -> Any:
    """Add an edge in place. Flags the rows in which it closes no cycle through a special node."""
    rows = np.arange(links.shape[2])
    is_same = []
    for labels in links[: 1 + is_plain]:
        one, other = labels[first], labels[seconds, rows]
        is_same.append(one == other)
        low, high = np.minimum(one, other), np.where(is_there, np.maximum(one, other), -1)
        labels -= (labels == high) * (high - low)
    return ~(is_there & is_same[0]) | (is_plain and is_same[1])


def _close(reach: Any, through: Any) -> Any:
    """Warshall's closure in place. Flags the rows in which no node reaches itself."""
    for at in map(int, through):
        reach |= (reach >> at & 1) * reach[at]
    return ~(reach >> np.arange(len(reach))[:, None] & 1).any(axis=0)


def packed_rows(columns: Any) -> Any:
    """One number for each row, which is the same exactly for equal rows."""
    key, keys = np.zeros(columns[0].shape if len(columns) else 1, np.int64), 1
    for column in columns:
        values = int(column.max(initial=0)) + 1
        if keys * values >= 2**62:
            distinct, key = np.unique(key, return_inverse=True)
            keys = len(distinct)
        key, keys = key * values + column, keys * values
    return key
