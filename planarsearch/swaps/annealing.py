"""Make a removal lighter by simulated annealing: sweeps of swaps that at first may go uphill.

Each swap may cost a random amount more than it saves, whose mean, the *heat*, falls from sweep to
sweep. The best solution after any sweep is kept. The time is that of at most a few hundred sweeps.
"""

import random
from collections.abc import Mapping, Sequence

import numpy as np

from planarmodel.problem import Problem
from planarsearch.effort import Annealing
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import LARGE_GRAPH, expect_graph
from planarsearch.swaps.presence import Cycles
from planarsearch.swaps.sweep import sweep

_EXPONENTIAL = -np.log((np.arange(256) + 0.5) / 256).round(6)
_ALLOWANCES = 1009
"""How many are drawn for a sweep. A prime, so that they do not fall in step with the balls."""


def cycles_by_values(problem: Problem, edge_values: Sequence[int], modulus: int) -> Cycles:
    """A digraph has the modulus 0, and needs no values."""
    origin = np.array(problem.graph.origin, np.int64)
    darts = np.argsort(origin, kind="stable")
    first = np.searchsorted(origin[darts], np.arange(problem.graph.size + 1))
    value = 1 - (darts & 1)
    if modulus:
        values = np.array([value % modulus for value in edge_values], np.int64)
        value = values[darts >> 1] * (2 * value - 1) % modulus
    return Cycles(first=first, head=origin[darts ^ 1], value=value, modulus=modulus)


def anneal(
    problem: Problem,
    cycles: Cycles,
    solution: list[int],
    movable: list[int],
    hints: Mapping[int, float],
    effort: int,
    deadline: Deadline,
    bound: int,
) -> list[int]:
    """A solution that costs no more, among the `movable` nodes. It stops at a cost of `bound`."""
    graph, generator, most = problem.graph, random.Random(effort), problem.graph.units(solution)
    # A solution's cost becomes 2^40, so that 64 bits are enough.
    weight, wanted = np.full(graph.size, -1), np.zeros(graph.size)
    weight[movable] = [(min(graph.units([node]), most) << 40) // most for node in movable]
    wanted[list(hints)] = list(hints.values())
    # A heavy node with few edges, which the relaxation does not want, goes back first.
    degree = np.maximum(np.diff(np.asarray(cycles.first)), 1)
    priority = (weight * (1.5 - wanted.clip(0, 1)) / degree).astype(np.int64)

    expect_graph(problem.graph.own_size)
    sweeps = effort * _sweeps(len(movable), problem.graph.own_size >= LARGE_GRAPH)
    chosen, nodes = np.zeros(graph.size, np.int64), np.array(movable, np.int64)
    chosen[solution] = 1
    typical, least = np.median(weight[solution]), weight[solution].sum()
    # Steps uphill pay only if there are sweeps enough to come down again.
    hot = Annealing.HEAT * min(1, sweeps / Annealing.MOST_SWEEPS) ** 0.5
    for number in range(sweeps):
        if deadline.passed():
            break
        quench = min(1, (sweeps - number - 1) / Annealing.QUENCHING_SWEEPS)
        heat = typical * hot / Annealing.COOLING ** (number / sweeps) * quench
        draws = _draws(generator, len(nodes) + _ALLOWANCES)
        centres = nodes[np.argsort(draws[_ALLOWANCES:], kind="stable")]
        uphill = (heat * _EXPONENTIAL[draws[:_ALLOWANCES] % 256]).astype(np.int64)
        (chosen,) = sweep(cycles, weight, priority, chosen, centres, draws % 1000, uphill, deadline)
        if (cost := weight @ chosen) < least:
            solution, least = min(solution, np.flatnonzero(chosen).tolist(), key=graph.units), cost
            if graph.units(solution) <= bound:
                break
    return solution


def _sweeps(movable: int, is_compiled: bool) -> int:
    work = Annealing.COMPILED_WORK if is_compiled else Annealing.INTERPRETED_WORK
    most = Annealing.MOST_SWEEPS if is_compiled else Annealing.MOST_INTERPRETED_SWEEPS
    return max(Annealing.FEWEST_SWEEPS, min(most, work // movable))


def _draws(generator: random.Random, count: int) -> IntArray:
    """Python's generator is used, since numpy's streams may change."""
    return np.frombuffer(generator.randbytes(4 * count), "<u4").astype(np.int64)
