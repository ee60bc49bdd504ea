"""Dual ascent for a Steiner forest of many pairs, which is nearly one tree.

Give the trees a common root, with an arc to each group at 1/q of the distance across that group.
A forest needs one such arc for each of its trees, and each tree is at least that long. So the
forest costs at least q / (q + 1) of any bound on the one tree.
"""

import math
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush

from exact.graphs.dual_ascent import Ascent
from exact.graphs.steiner_graph import SteinerGraph
from planarmodel.certificate import Proof, Spread, unbranched_proof
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_LANDMARKS = 8
_FACTORS = (1, 2 / 3, 3 / 2, 1 / 2, 2)


def ascend_forest(
    problem: Problem, graph: SteinerGraph, turn: int, deadline: Deadline, most_work: float
) -> tuple[Fraction, Proof, list[int]]:
    """The bound in weight units, its proof, and the reduced costs of the graph's arcs."""
    q = _divisor(graph.groups, turn)
    landmarks, spread = _landmarks(graph, deadline)
    root = graph.size
    rooted = replace(
        graph,
        size=graph.size + 1,
        arcs=graph.arcs + [(root, group[0]) for group in graph.groups],
        costs=[q * cost for cost in graph.costs] + spread,
        groups=[[root], *graph.groups],
    )
    ascent = Ascent(rooted, deadline, most_work)
    rows = [*ascent.proof(problem).rows, Spread(landmarks)]
    unit = Fraction(1, (q + 1) * problem.graph.scale)
    proof = unbranched_proof(None, rows, unit, [1] * len(rows))
    return Fraction(ascent.value, q + 1), proof, ascent.reduced[: len(graph.arcs)]


def _divisor(groups: list[list[int]], turn: int) -> int:
    """A small q gives much of the bound away, and a large one lets every group be a root.

    They balance where an arc costs about the gap between terminals, which for scattered pairs
    shrinks as the square root of their number. Later turns try either side of that.
    """
    terminals = sum(map(len, groups))
    balanced = 2 + math.isqrt(terminals // 2) * terminals // (4 * len(groups))
    return math.ceil(balanced * _FACTORS[turn % len(_FACTORS)])


def _landmarks(graph: SteinerGraph, deadline: Deadline) -> tuple[list[int], list[int]]:
    """Terminals far from each other, and the most that each group's distances from one differ."""
    nearest = {terminal: math.inf for group in graph.groups for terminal in group}
    landmarks: list[int] = []
    spread = [0] * len(graph.groups)
    while len(landmarks) < min(_LANDMARKS, len(nearest)) and not deadline.passed():
        landmarks.append(max(nearest, key=nearest.__getitem__))
        distance = _distances(graph, landmarks[-1])
        for number, group in enumerate(graph.groups):
            if group[0] in distance:
                reached = [distance[terminal] for terminal in group]
                spread[number] = max(spread[number], max(reached) - min(reached))
                nearest.update((t, min(nearest[t], distance[t])) for t in group)
        nearest[landmarks[-1]] = -1
    return landmarks, spread


def _distances(graph: SteinerGraph, start: int) -> dict[int, int]:
    """In integers, since scipy's floats could claim more than the checker finds."""
    leaving, costs = graph.digraph.leaving, graph.costs
    distance: dict[int, int] = {}
    heap = [(0, start)]
    while heap:
        here, node = heappop(heap)
        if node not in distance:
            distance[node] = here
            for arc, head in leaving[node]:
                if head not in distance:
                    heappush(heap, (here + costs[arc], head))
    return distance
