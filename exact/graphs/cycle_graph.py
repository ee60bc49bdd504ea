"""A graph with a family of cycles, and the searches for its light cycles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from exact.graphs import TOLERANCE
from planarmodel.graph import Graph
from planarmodel.problem import Problem

_HOP = 1e-9
"""Added to each node's value, so that of two light cycles the shorter is found."""


def components(size: int, arcs: Sequence[tuple[int, int]], *, strong: bool = False) -> list[int]:
    ends = np.array(arcs, dtype=np.int32).reshape(-1, 2)
    matrix = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
    labels: list[int] = connected_components(matrix, strong, "strong")[1].tolist()
    return labels


@dataclass(frozen=True)
class CycleGraph:
    """The family is the directed cycles, the odd ones, or those through a special node."""

    graph: Graph
    directed: bool
    lengths: list[int] | None
    """Each edge's parity, if only odd cycles count."""
    special: frozenset[int] | None
    """None if every node is special."""

    @classmethod
    def of(cls, problem: Problem, *, odd: bool = False, special: bool = False) -> "CycleGraph":
        graph = problem.graph
        lengths = [graph.length(edge) for edge in range(graph.edge_count)] if odd else None
        return cls(
            graph, problem.needs_arcs, lengths, frozenset(problem.special) if special else None
        )

    @property
    def is_plain(self) -> bool:
        return not self.directed and self.lengths is None and self.special is None

    @cached_property
    def core(self) -> list[tuple[int, int, int]]:
        """Number, tail and head of each edge, less many that are plainly on no cycle."""
        graph = self.graph
        ends = list(zip(graph.origin[::2], graph.origin[1::2], strict=True))
        if self.directed:
            part = components(graph.size, ends, strong=True)
            return [(edge, u, v) for edge, (u, v) in enumerate(ends) if part[u] == part[v]]
        gone = graph.dead_ends()
        return [(edge, u, v) for edge, (u, v) in enumerate(ends) if not {u, v} & gone]

    @cached_property
    def steps(self) -> list[list[tuple[int, int]]]:
        """The darts of the core that a cycle may take from each node, with their heads."""
        steps: list[list[tuple[int, int]]] = [[] for _ in range(self.graph.size)]
        for edge, tail, head in self.core:
            steps[tail].append((2 * edge, head))
            if not self.directed:
                steps[head].append((2 * edge + 1, tail))
        return steps

    @cached_property
    def starts(self) -> list[int]:
        """Every cycle of the family passes through one of these."""
        return [node for node, steps in enumerate(self.steps) if steps and self.is_special(node)]

    def components(self) -> list[int]:
        """Each node's component of the core."""
        return components(self.graph.size, [(tail, head) for _, tail, head in self.core])

    def is_special(self, node: int) -> bool:
        return self.special is None or node in self.special

    def suspects(self, x: Sequence[float]) -> list[int]:
        """Nodes from which a cycle of value zero can be found. None if there is no such cycle."""
        edges = [(edge, u, v) for edge, u, v in self.core if x[u] + x[v] < TOLERANCE]
        size = self.graph.size
        if self.directed:
            part = components(size, [(u, v) for _, u, v in edges], strong=True)
            return sorted({u for _, u, v in edges if part[u] == part[v]})
        leader, parity, found = list(range(size)), [0] * size, set()
        # With the plain edges in first, an edge at a special node may close no cycle.
        edges.sort(key=lambda edge: self.is_special(edge[1]) or self.is_special(edge[2]))
        for edge, *ends in edges:
            roots, odd = [], self.lengths[edge] if self.lengths else 0
            for node in ends:
                while (above := leader[node]) != node:
                    parity[node] ^= parity[above]
                    odd ^= parity[node]
                    leader[node] = leader[above]
                    node = leader[node]
                roots.append(node)
            if roots[0] != roots[1]:
                leader[roots[0]], parity[roots[0]] = roots[1], odd
            elif odd or self.lengths is None:
                found.update([node for node in ends if self.is_special(node)][:1])
        return sorted(found)

    def light_cycles(self, x: Sequence[float], start: int, reach: int) -> Iterator[list[int]]:
        """Cycles of value below 1 among the `reach` nodes nearest to `start`, as dart lists.

        With full reach, there is one if any such cycle passes through `start`.
        """
        steps, lengths, directed = self.steps, self.lengths, self.directed
        room = 1 - x[start] - TOLERANCE
        arrival: dict[int, int] = {}
        # The distance, and the mark in which the two halves of a cycle of the family differ.
        settled: dict[int, tuple[float, int]] = {}
        heap = [(0.0, start, -1, 0 if lengths else -1)] if room > 0 else []
        while heap and len(settled) < reach:
            distance, node, came_by, mark = heappop(heap)
            if node in settled:
                continue
            arrival[node], settled[node] = came_by, (distance, mark)
            for dart, other in steps[node]:
                onward = mark ^ lengths[dart >> 1] if lengths else dart if node == start else mark
                if other not in settled:
                    if (further := distance + x[other] + _HOP) < room:
                        heappush(heap, (further, other, dart, onward))
                elif other == start if directed else dart ^ 1 != came_by:
                    other_distance, other_mark = settled[other]
                    if onward != other_mark and distance + other_distance < room:
                        yield self._closed(dart, arrival)

    def _closed(self, dart: int, arrival: dict[int, int]) -> list[int]:
        origin = self.graph.origin
        node, darts = origin[dart], [dart]
        while arrival[node] >= 0:
            darts.append(arrival[node])
            node = origin[arrival[node]]
        down = {origin[step]: depth for depth, step in enumerate(darts)}
        node, back = origin[dart ^ 1], []
        while node not in down:
            back.append(arrival[node] ^ 1)
            node = origin[arrival[node]]
        return darts[down[node] :: -1] + back
