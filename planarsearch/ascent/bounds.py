"""Bounds for Steiner trees and forests from dual ascent, as proofs for the checker.

A forest of very many groups cannot have a layer for each, but it is nearly one tree. So give the
trees a common root, with an arc to each group at 1/q of the distance across that group. A forest
needs one such arc for each of its trees, and each tree is at least that long. So the forest costs
at least q / (q + 1) of any bound on the one tree.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from planarmodel.certificate import (
    Layer,
    Layered,
    Potential,
    Rootless,
    Row,
    Spread,
)
from planarmodel.certificate.building import unbranched_proof
from planarmodel.problem import Problem
from planarsearch.ascent.dual import LayeredDual
from planarsearch.ascent.search import ascents, fits_layers
from planarsearch.bound import Bound, checked_value
from planarsearch.effort import Ascent
from planarsearch.graphs.arcs import EdgeGraph, groups_of
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_LANDMARKS = 8
_FACTORS = (1, 2 / 3, 3 / 2, 1 / 2, 2)


def ascend(
    problem: Problem,
    whole: EdgeGraph,
    solution: list[int],
    most_work: int,
    seed: int,
    deadline: Deadline,
    gap: Fraction = Fraction(1),
) -> Iterator[Bound]:
    """It stops early once the solution's cost is within that `gap` of the bound."""
    groups, edges = groups_of(problem), whole.edges_within(solution)
    graph = whole.in_64_bits(whole.cost(edges))
    if groups and fits_layers(graph, groups):
        needed = problem.graph.units(solution) / gap - problem.graph.units(problem.terminals)
        dual = best_dual(graph, groups, edges, needed - whole.unit, most_work, seed, deadline)
        yield bound_of(problem, dual)
    if len(groups) >= Ascent.MANY_GROUPS or not fits_layers(graph, groups):
        yield from _from_common_root(problem, whole, groups, most_work, deadline)


def value_of(problem: Problem, dual: LayeredDual) -> Fraction:
    return checked_value(problem, dual.value * dual.graph.unit)


def bound_of(problem: Problem, dual: LayeredDual) -> Bound:
    """Its numbers are divided by what they have in common, which shortens the certificate."""
    # Where nodes bear some load too, the checker splits it at each edge's cost, in whole units.
    numbers = dual.potentials.depth, dual.share, dual.graph.lengths * dual.graph.weights.any()
    common = math.gcd(*(int(np.gcd.reduce(some)) for some in numbers)) or 1
    potentials = dual.potentials._replace(depth=dual.potentials.depth // common)
    less = replace(dual, potentials=potentials, share=dual.share // common)
    unit = dual.graph.unit * common / problem.graph.scale
    proof = unbranched_proof(None, [layered_row(less, unit)], unit, [1])
    return Bound(value_of(problem, dual), proof, {})


def best_dual(
    graph: EdgeGraph,
    groups: list[list[int]],
    edges: IntArray,
    enough: Fraction,
    most_work: int,
    seed: int,
    deadline: Deadline,
) -> LayeredDual:
    duals = ascents(graph, groups, edges, most_work, seed, deadline)
    best = next(duals)
    while best.value * graph.unit <= enough and (dual := next(duals, None)):
        best = max(best, dual, key=lambda either: either.value)
    return best


def layered_row(dual: LayeredDual, unit: Fraction) -> Layered:
    first, members = dual.groups
    layers = [
        Layer(root, share, [])
        for root, share in zip(members[first[:-1]].tolist(), dual.share.tolist(), strict=True)
    ]
    for layer, potential in _listed(dual):
        layers[layer].potentials.append(potential)
    return Layered(unit, layers)


def _listed(dual: LayeredDual) -> Iterator[tuple[int, Potential]]:
    """In the order of the nodes, which is quicker to check and compresses better."""
    members = dual.groups.members.tolist()
    node_lists, depth_lists = map(_lister, dual.potentials[1:])
    for owner, nodes, depths in dual.potentials.by_owner():
        (layer, member), order = divmod(owner, len(members)), nodes.argsort()
        yield (
            layer,
            Potential(members[member], node_lists(nodes[order]), depth_lists(depths[order])),
        )


def _lister(numbers: IntArray) -> Callable[[IntArray], list[int]]:
    """Where the numbers must repeat, equal ones become one object, to save memory."""
    if (largest := numbers.max(initial=0)) >= len(numbers):
        return lambda some: some.tolist()
    objects = np.arange(largest + 1).astype(object)
    return lambda some: objects[some].tolist()


def _from_common_root(
    problem: Problem, whole: EdgeGraph, groups: list[list[int]], most_work: int, deadline: Deadline
) -> Iterator[Bound]:
    graph = whole.in_64_bits(whole.total)
    landmarks, spread = _landmarks(graph, groups, deadline)
    roots, work = np.array([group[0] for group in groups]), 0
    for factor in _FACTORS:
        q = math.ceil(_balanced_divisor(groups) * factor)
        rooted = EdgeGraph(
            np.concatenate([graph.tails, roots]),
            np.concatenate([graph.heads, np.full(len(roots), graph.size)]),
            np.concatenate([graph.lengths, spread // q]),
            np.append(graph.weights, 0),
            np.concatenate([graph.names, np.full(len(roots), -1)]),
        )
        start = LayeredDual.zero(rooted, [[graph.size, *(v for group in groups for v in group)]])
        dual = start.raised(np.zeros(len(rooted.edge_of), bool), Ascent.PATIENCES[0], deadline)
        unit, one = graph.unit / problem.graph.scale, Fraction(1, problem.graph.scale)
        rows: list[Row] = [Rootless(unit, [p for _, p in _listed(dual)]), Spread(landmarks)]
        common = Fraction(1, math.lcm(unit.denominator, one.denominator))
        values = [int(q * unit / common), int(one / common)]
        proof = unbranched_proof(None, rows, common / (q + 1), values)
        # Prices that were rounded down may shift a difference of distances by 1 for each step.
        doubt = 0 if (whole.unit / graph.unit).denominator == 1 else 2 * graph.size * len(groups)
        value = (q * dual.value - doubt) * graph.unit / (q + 1)
        yield Bound(checked_value(problem, max(value, Fraction(0))), proof, {})
        if (work := work + dual.work) >= most_work // 4 or deadline.passed():
            return


def _balanced_divisor(groups: list[list[int]]) -> int:
    """A small q gives much of the bound away, and a large one lets every group be a root.

    They balance where an arc costs about the gap between terminals, which for scattered pairs
    shrinks as the square root of their number.
    """
    terminals = sum(map(len, groups))
    return 2 + math.isqrt(terminals // 2) * terminals // (4 * len(groups))


def _landmarks(
    graph: EdgeGraph, groups: list[list[int]], deadline: Deadline
) -> tuple[list[int], IntArray]:
    """Terminals far from each other, and the most that each group's distances from one differ."""
    terminals = np.array([terminal for group in groups for terminal in group])
    starts = np.cumsum([0, *map(len, groups[:-1])])
    nearest, spread = np.full(len(terminals), graph.total), np.zeros(len(groups), np.int64)
    landmarks: list[int] = []
    while len(landmarks) < min(_LANDMARKS, len(terminals)) and not deadline.passed():
        landmarks.append(int(terminals[farthest := nearest.argmax()]))
        reached = graph.distances(landmarks[-1:])[terminals]
        spread = np.maximum(
            spread, np.maximum.reduceat(reached, starts) - np.minimum.reduceat(reached, starts)
        )
        nearest = np.minimum(nearest, reached)
        nearest[farthest] = -1
    return landmarks, spread
