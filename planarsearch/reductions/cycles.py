"""Shrink a cycle-hitting instance by rules that keep an optimum, and split it into components.

A node with a loop is chosen. A dead end goes, and so does a node whose cycles all pass through one
that is no heavier. Each rule takes away a node or an edge, so without hubs the time is linear.
"""

from collections.abc import Collection, Iterator

from planarmodel.graph import Graph
from planarmodel.packed import packed
from planarsearch.graphs.cycle_graph import CycleGraph


class ReducedCycles:
    def __init__(self, family: CycleGraph) -> None:
        self.family, self.weights = family, family.graph.weights
        self.forced: list[int] = []
        """Nodes with a loop of the family."""
        self.heir: dict[int, int] = {}
        """For a bypassed node, one that is no heavier and is on all its cycles."""
        self._edges: dict[int, tuple[int, int, int]] = {}
        """Tail, head and parity."""
        self._at: list[dict[int, None]] = [{} for _ in self.weights]
        self._copies: dict[tuple[int, int, int], int] = {}
        self._next_edge = 0
        self._pending: dict[int, None] = {}
        for edge, tail, head in family.core:
            self._add(tail, head, family.lengths[edge] if family.lengths else 0)
        while self._pending:
            self._reduce(self._pending.popitem()[0])

    def parts(self) -> Iterator[tuple[list[int], CycleGraph]]:
        """Each component's nodes, and the component with its nodes renumbered in that order."""
        edges = list(self._edges.values())
        whole = self._family(list(range(len(self.weights))), edges)
        component = whole.components()
        grouped: dict[int, list[tuple[int, int, int]]] = {}
        for edge, tail, _ in whole.core:
            grouped.setdefault(component[tail], []).append(edges[edge])
        for part in sorted(grouped.values(), key=len):
            nodes = sorted({node for tail, head, _ in part for node in (tail, head)})
            yield nodes, self._family(nodes, part)

    def parts_with(
        self, solution: Collection[int]
    ) -> Iterator[tuple[list[int], CycleGraph, list[int]]]:
        """Also each one's share of the solution's image."""
        image = self.image(solution)
        for nodes, part in self.parts():
            yield nodes, part, [at for at, node in enumerate(nodes) if node in image]

    def needless(self) -> set[int]:
        """The nodes that have been ruled out. Some optimum has none of them."""
        return {node for node, edges in enumerate(self._at) if not edges}.difference(self.forced)

    def image(self, solution: Collection[int]) -> set[int]:
        """A solution that is no heavier and avoids the bypassed nodes."""
        moved = set()
        for node in solution:
            while node in self.heir:
                node = self.heir[node]
            moved.add(node)
        return moved

    def _family(self, nodes: list[int], edges: list[tuple[int, int, int]]) -> CycleGraph:
        family, number = self.family, {node: at for at, node in enumerate(nodes)}
        origin = packed(number[node] for tail, head, _ in edges for node in (tail, head))
        return CycleGraph(
            Graph(origin, [self.weights[node] for node in nodes], family.graph.scale, False),
            family.directed,
            None if family.lengths is None else [odd for _, _, odd in edges],
            None
            if family.special is None
            else frozenset(number[v] for v in nodes if v in family.special),
        )

    def _add(self, tail: int, head: int, odd: int) -> None:
        family = self.family
        key = (tail, head, odd) if family.directed or tail < head else (head, tail, odd)
        # A second copy matters only where two equal edges make a cycle of the family.
        if self._copies.get(key, 0) < (1 if family.directed or family.lengths else 2):
            self._copies[key] = self._copies.get(key, 0) + 1
            self._edges[self._next_edge] = key
            self._at[tail][self._next_edge] = self._at[head][self._next_edge] = None
            self._next_edge += 1
        self._pending[tail] = self._pending[head] = None

    def _remove(self, edges: Collection[int]) -> None:
        for edge in list(edges):
            tail, head, _ = key = self._edges.pop(edge)
            self._copies[key] -= 1
            for node in (tail, head):
                self._at[node].pop(edge, None)
                self._pending[node] = None

    def _reduce(self, node: int) -> None:
        family, edges = self.family, [self._edges[edge] for edge in self._at[node]]
        if loops := [odd for tail, head, odd in edges if tail == head]:
            if any(loops) if family.lengths else family.is_special(node):
                self.forced.append(node)
                self._remove(self._at[node])
            else:
                self._remove([e for e in self._at[node] if len(set(self._edges[e][:2])) == 1])
            return
        ends = [(tail + head - node, odd) for tail, head, odd in edges]
        if family.directed:
            before = [end for end, edge in zip(ends, edges, strict=True) if edge[1] == node]
            after = [end for end, edge in zip(ends, edges, strict=True) if edge[0] == node]
        elif len(ends) > 2:
            return
        else:
            before, after = ends[:1], ends[1:]
        if (
            before
            and after
            and not self._bypass(node, [s[0][0] for s in (before, after) if len(s) == 1])
        ):
            return
        self._remove(self._at[node])
        for tail, first in before:
            for head, second in after:
                self._add(tail, head, first ^ second)

    def _bypass(self, node: int, guards: list[int]) -> bool:
        """Whether the node can be done without, given nodes that are on all its cycles."""
        weight, special = self.weights[node], self.family.special
        if not guards or (special is not None and node in special):
            return False
        for guard in guards if weight is not None else ():
            if (
                (other := self.weights[guard]) is not None
                and weight is not None
                and other <= weight
            ):
                self.heir[node] = guard
                return True
        return weight is None
