"""A graph with a family of cycles, and the searches for its light cycles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from planarmodel.graph import Graph
from planarmodel.problem import Problem
from planarsearch.graphs.arcs import components
from planarsearch.graphs.light_cycles import (
    DIRECTED,
    ODD,
    THROUGH_START,
    WHOLE,
    Steps,
    light_cycles,
)
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import expect_graph

TOLERANCE = 1e-6
"""Below this, a fractional value counts as zero."""

CYCLE_PROBLEMS = ("fvs", "directed-fvs", "subset-fvs", "bipartization")
"""Those whose cycles a `CycleGraph` can describe."""


def cycles_of(problem: Problem) -> "CycleGraph":
    """For any other removal problem, all cycles."""
    graph, name = problem.graph, problem.name
    expect_graph(problem.graph.own_size)
    lengths = [*map(graph.length, range(graph.edge_count))] if name == "bipartization" else None
    special = frozenset(problem.special) if name == "subset-fvs" else None
    return CycleGraph(graph, problem.needs_arcs, lengths, special)


def dead_ends(graph: Graph) -> set[int]:
    """The nodes that go when leaves are removed again and again."""
    degree = [len(darts) for darts in graph.darts_at]
    leaves = [node for node, count in enumerate(degree) if count <= 1]
    for leaf in leaves:
        for other in graph.neighbours[leaf]:
            degree[other] -= 1
            if degree[other] == 1:
                leaves.append(other)
    return set(leaves)


def _parts(size: int, arcs: Sequence[tuple[int, int]], *, strong: bool = False) -> list[int]:
    tails, heads = np.array(arcs, dtype=np.int64).reshape(-1, 2).T
    labels: list[int] = components(size, tails, heads, strong=strong).tolist()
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

    @property
    def is_plain(self) -> bool:
        return not self.directed and self.lengths is None and self.special is None

    @cached_property
    def core(self) -> list[tuple[int, int, int]]:
        """Number, tail and head of each edge, less many that are plainly on no cycle."""
        graph = self.graph
        ends = list(zip(graph.origin[::2], graph.origin[1::2], strict=True))
        if self.directed:
            part = _parts(graph.size, ends, strong=True)
            return [(edge, u, v) for edge, (u, v) in enumerate(ends) if part[u] == part[v]]
        gone = dead_ends(graph)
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
        return _parts(self.graph.size, [(tail, head) for _, tail, head in self.core])

    def is_special(self, node: int) -> bool:
        return self.special is None or node in self.special

    def suspects(self, x: Sequence[float]) -> list[int]:
        """Nodes from which a cycle of value zero can be found. None if there is no such cycle."""
        edges = [(edge, u, v) for edge, u, v in self.core if x[u] + x[v] < TOLERANCE]
        size = self.graph.size
        if self.directed:
            part = _parts(size, [(u, v) for _, u, v in edges], strong=True)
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

    def light_cycles(
        self,
        x: Sequence[float],
        starts: Sequence[int],
        reach: int,
        each: int,
        deadline: Deadline,
        most_work: int = 2**60,
    ) -> list[list[int]]:
        """Cycles of value below 1 among the `reach` nodes nearest to each start, as dart lists.

        With full reach, there is one if any such cycle passes through a start.
        """
        kind = DIRECTED if self.directed else THROUGH_START if self.lengths is None else ODD
        values = (np.array(x) * WHOLE).astype(np.int64)
        ends, darts = light_cycles(
            self._arrays, kind, values, np.array(starts, np.int64), reach, each, most_work, deadline
        )
        listed = darts.tolist()
        return [listed[start:end] for start, end in pairwise([0, *ends.tolist()])]

    @cached_property
    def _arrays(self) -> Steps:
        first = np.cumsum([0, *map(len, self.steps)])
        darts = np.array([dart for steps in self.steps for dart, _ in steps], np.int64)
        return Steps(
            first,
            darts,
            np.array(self.graph.origin, np.int64),
            np.array(self.lengths or [], np.int64),
        )
