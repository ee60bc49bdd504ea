"""Make a removal lighter, by sweeps of swaps that at first may go a little uphill."""

import random
from collections.abc import Mapping, Set

import numpy as np

from approx.deletion.reverse_deletion import reverse_delete
from approx.families import family_of, removal_of
from approx.local_search.swapping import Cycles, sweep
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.kernels import LARGE_GRAPH, Ints, expect_graph

_PRIME = 2**61 - 1
_HOT, _COOLING = 0.6, 5
"""The mean step uphill at first, as a share of a typical weight; and by what factor it falls."""

_SMALL_WORK, _LARGE_WORK = 25_000, 500_000
"""Sweeps × nodes at effort 1, interpreted and compiled, within the bounds below."""

_FEWEST_SWEEPS, _MOST_SWEEPS = 12, 250
_EXPONENTIAL = -np.log((np.arange(256) + 0.5) / 256).round(6)


def improve(
    problem: Problem,
    solution: list[int],
    hints: Mapping[int, float],
    aside: Set[int],
    effort: int,
    deadline: Deadline,
    bound: int = 0,
) -> list[int]:
    """A minimal solution that costs no more. `hints` say how much a relaxation wants each node.

    The nodes set `aside` are not in the solution and are never tried. It stops at a cost of
    `bound`.
    """
    graph = problem.graph
    finite = [v for v, weight in enumerate(graph.weights) if weight is not None and v not in aside]
    finite.sort(
        key=lambda v: (
            -round(hints.get(v, 0), 3),
            (graph.units([v]) << 20) // max(1, len(graph.darts_at[v]) - 1),
        )
    )
    solution = min(solution, reverse_delete(problem, finite), key=graph.units)
    if family_of(problem).is_listed or graph.units(solution) <= bound:
        return solution
    expect_graph(len(problem.labels))
    cycles, generator = (
        _cycles(problem, finite, hints, graph.units(solution)),
        random.Random(effort),
    )
    is_large = len(problem.labels) >= LARGE_GRAPH
    sweeps = (_LARGE_WORK if is_large else _SMALL_WORK) // len(finite)
    sweeps = effort * max(_FEWEST_SWEEPS, min(_MOST_SWEEPS if is_large else 60, sweeps))
    chosen, movable = np.zeros(graph.size, np.int64), np.array(finite, np.int64)
    chosen[solution] = 1
    typical, least = np.median(cycles.weight[solution]), cycles.weight[solution].sum()
    # Steps uphill pay only if there are sweeps enough to come down again.
    hot = _HOT * min(1, sweeps / _MOST_SWEEPS) ** 0.5
    for number in range(sweeps):
        if deadline.passed():
            break
        heat = typical * hot / _COOLING ** (number / sweeps) * min(1, (sweeps - number - 1) / 20)
        draws = _draws(generator, len(movable) + 1009)
        centres = movable[np.argsort(draws[1009:], kind="stable")]
        allowances = (heat * _EXPONENTIAL[draws[:1009] % 256]).astype(np.int64)
        (chosen,) = sweep(cycles, chosen, centres, draws % 1000, allowances, deadline)
        if (cost := cycles.weight @ chosen) < least:
            solution, least = min(solution, np.flatnonzero(chosen).tolist(), key=graph.units), cost
            if graph.units(solution) <= bound:
                break
    return made_minimal(problem, solution)


def _draws(generator: random.Random, count: int) -> Ints:
    """Python's generator is used, since numpy's streams may change."""
    return np.frombuffer(generator.randbytes(4 * count), "<u4").astype(np.int64)


def _cycles(problem: Problem, movable: list[int], hints: Mapping[int, float], most: int) -> Cycles:
    """Weights are scaled so that `most`, a solution's cost, is 2^40."""
    graph, removal = problem.graph, removal_of(problem)
    origin = np.array(graph.origin, np.int64)
    darts = np.argsort(origin, kind="stable")
    first = np.searchsorted(origin[darts], np.arange(graph.size + 1))
    modulus = 0 if problem.needs_arcs else _PRIME if removal.is_active(2) else 2
    value = 1 - (darts & 1)
    if modulus:
        values = np.array([value % modulus for value in removal.edge_values()], np.int64)
        value = values[darts >> 1] * (2 * value - 1) % modulus
    weight, wanted = np.full(graph.size, -1), np.zeros(graph.size)
    weight[movable] = [(min(graph.units([node]), most) << 40) // most for node in movable]
    wanted[list(hints)] = list(hints.values())
    # A heavy node with few edges, which the relaxation does not want, goes back first.
    priority = (weight * (1.5 - wanted.clip(0, 1)) / np.maximum(np.diff(first), 1)).astype(np.int64)
    return Cycles(first, origin[darts ^ 1], value, weight, priority, np.array([modulus]))


def made_minimal(problem: Problem, solution: list[int]) -> list[int]:
    """Drop needless nodes, the heaviest first."""
    return reverse_delete(problem, sorted(solution, key=lambda node: problem.graph.units([node])))
