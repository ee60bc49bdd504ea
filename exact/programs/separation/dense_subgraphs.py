"""Find subgraphs that a fractional feedback vertex set leaves too dense to be a forest.

An edge survives by 1 − x(u) − x(v), and a node by 1 − x(v). In a forest every subgraph has more
nodes than edges. So hand each edge's amount to its ends, one edge at a time: if the earlier
amounts cannot be shifted off both ends of the new edge, the nodes reached are too dense.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from planarmodel.packed import Packed
from planarsearch.graphs.cycle_graph import TOLERANCE, CycleGraph
from planarsearch.runtime.deadline import Deadline


def dense_subgraphs(
    family: CycleGraph, x: Sequence[float], reach: int, deadline: Deadline
) -> Iterator[list[int]]:
    """Edge sets of violated `Dense` rows, on up to `reach` nodes each."""
    amounts = {edge: 1 - x[u] - x[v] for edge, u, v in family.core if u != v}
    free = [1 - value for value in x]
    held: list[dict[int, float]] = [{} for _ in x]
    """What each node bears of its edges, by their other ends."""
    for edge, tail, head in sorted(family.core, key=lambda e: -round(amounts.get(e[0], 0), 4)):
        if amounts.get(edge, 0) < TOLERANCE or deadline.passed():
            return
        reached = _unload((tail, head), held, free, reach)
        stuck = sum(held[tail].values()) + sum(held[head].values())
        if reached is not None and stuck > 1e-3:
            inside = {
                dart >> 1
                for node in reached
                for dart, other in family.steps[node]
                if other in reached and amounts.get(dart >> 1, 0) > TOLERANCE
            }
            if edges := _without_leaves(family.graph.origin, inside):
                yield edges
        if (amount := amounts[edge] - stuck) > TOLERANCE:
            held[tail][head] = held[tail].get(head, 0) + amount
            free[tail] -= amount


def _unload(
    ends: tuple[int, int], held: list[dict[int, float]], free: list[float], reach: int
) -> dict[int, int] | None:
    """Shift all that can be shifted off the two ends. Returns the nodes reached, if few."""
    while True:
        came_from = dict.fromkeys(ends, -1)
        queue = list(ends)
        for node in queue:
            if free[node] > TOLERANCE and came_from[node] >= 0:
                break
            if len(queue) > reach:
                return None
            for other in held[node]:
                if other not in came_from:
                    came_from[other] = node
                    queue.append(other)
        else:
            return came_from
        path, last = [], node
        while came_from[node] >= 0:
            path.append((came_from[node], node))
            node = came_from[node]
        amount = min(free[last], *(held[giver][taker] for giver, taker in path))
        free[last] -= amount
        free[node] += amount
        for giver, taker in path:
            held[taker][giver] = held[taker].get(giver, 0) + amount
            held[giver][taker] -= amount
            if held[giver][taker] < 1e-9:
                del held[giver][taker]


def _without_leaves(origin: Packed, edges: set[int]) -> list[int]:
    while True:
        degree = Counter(origin[2 * edge + end] for edge in edges for end in (0, 1))
        inner = {e for e in edges if degree[origin[2 * e]] > 1 and degree[origin[2 * e + 1]] > 1}
        if len(inner) == len(edges):
            return sorted(edges)
        edges = inner
