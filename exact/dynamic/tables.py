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
_ARRAYS = ("colour", "links", "cost", "trail", "slack")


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

    slack: Any
    """While a bag's children are joined, by how much more each row's bound may rise."""
    edges: tuple[tuple[int, int], ...]
    """The ends of those within the scope that it has taken in."""

    def __len__(self) -> int:
        return len(self.cost)

    def rows(self, some: Any) -> "Table":
        return replace(self, **{key: getattr(self, key)[..., some] for key in _ARRAYS})

    @staticmethod
    def stacked(parts: list["Table"]) -> "Table":
        whole: dict[str, Any] = {
            key: np.concatenate([getattr(part, key) for part in parts], axis=-1) for key in _ARRAYS
        }
        return replace(parts[0], **whole)

    def states(self) -> Any:
        """For each row, a bit for each node of the scope that is removed."""
        states = np.zeros(len(self), np.int32)
        for at, colours in enumerate(self.colour):
            states |= np.left_shift(colours == REMOVED, at, dtype=np.int32)
        return states


class Rules:
    """How tables are made and combined for one family of cycles."""

    def __init__(self, family: CycleGraph, cost_type: Any) -> None:
        self.family, self.cost_type = family, cost_type
        self.link_type = np.int32 if family.directed else np.int8
        self.kinds = 0 if family.lengths is not None else 1 if family.special is None else 2

    def of_states(
        self, bag: list[int], states: Any, slack: Any, edges: list[tuple[int, int, int]]
    ) -> Table:
        """The rows for these states, in which nothing but the edges links the nodes."""
        weights, places = self.family.graph.weights, np.arange(len(bag), dtype=np.int8)
        is_usable = states & sum(1 << at for at, v in enumerate(bag) if weights[v] is None) == 0
        states, slack = states[is_usable], slack[is_usable]
        colour = (~states >> places[:, None] & 1).astype(np.int8)
        links: Any = np.zeros((self.kinds, *colour.shape), self.link_type)
        links += 0 if self.family.directed else places[:, None]
        cost, trail = np.zeros(len(states), self.cost_type), np.zeros_like(states)
        table = Table(bag, colour, links, cost, trail, slack, tuple((u, v) for _, u, v in edges))
        for at, node in enumerate(bag):
            if self.family.lengths is not None:
                other = table.rows(table.colour[at] != REMOVED)
                other.colour[at] = 2
                table = Table.stacked([table, other])
            for edge, tail, head in edges:
                if node in (tail, head) and {tail, head}.issubset(bag[: at + 1]):
                    table = self._with_edge(table, edge, tail, head)
        return table

    def joined(self, one: Table, other: Table) -> tuple[Table, Any]:
        """Row by row, for a table on a part of the first one's scope that has the same colours.

        Also flags the rows without a cycle. The first one's links are changed.
        """
        place, links = np.array([one.scope.index(v) for v in other.scope], np.int8), one.links
        table = replace(one, cost=one.cost + other.cost, edges=one.edges + other.edges)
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

    def _with_edge(self, table: Table, edge: int, tail: int, head: int) -> Table:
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

    def without_last(self, table: Table) -> Table:
        """The last node leaves the scope, and is paid for where it is removed.

        It is the first of no component that has another.
        """
        *scope, node = table.scope
        weight, links = self.family.graph.weights[node] or 0, table.links[:, :-1]
        return replace(
            table,
            scope=scope,
            colour=table.colour[:-1],
            links=links & (1 << len(scope)) - 1 if self.family.directed else links,
            cost=table.cost + (table.colour[-1] == REMOVED).astype(self.cost_type) * weight,
            edges=tuple(ends for ends in table.edges if node not in ends),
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


def packed_rows(columns: Any, count: int) -> Any:
    """One number for each row, which is the same exactly for equal rows."""
    key, keys = np.zeros(count, np.int64), 1
    for column in columns:
        values = int(column.max(initial=0)) + 1
        if keys * values >= 2**62:
            distinct, key = np.unique(key, return_inverse=True)
            keys = len(distinct)
        key, keys = key * values + column, keys * values
    return key
