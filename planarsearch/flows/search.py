"""Many passes for point-to-point connection: first with several caps, then from the best."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from planarmodel.certificate import Flow, Relief
from planarmodel.certificate.building import unbranched_proof
from planarmodel.problem import Problem
from planarsearch.bound import Bound, checked_value
from planarsearch.effort import Ascent, Flows
from planarsearch.flows.dual import FlowDual, Ways
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


def flow_ascents(
    ways: Ways, solution: IntArray, most_work: int, seed: int, deadline: Deadline
) -> Iterator[FlowDual]:
    """At least one dual. `solution`, as edges, guides some of the passes."""
    generator, caps = random.Random(seed), _caps(ways, solution)
    guides = ways.guide(_directed(ways, solution)), np.zeros(len(ways.arcs.head), bool)
    best, work = None, 0
    for turn in count():
        if best is None or turn < len(caps):
            start = FlowDual.zero(ways, caps[turn])
        elif turn < len(caps) + Ascent.FRESH_PASSES:
            start = FlowDual.zero(ways, best.cap * generator.randint(*Flows.CAP_SHIFTS) // 100)
        else:
            dampings = generator.choices(Ascent.DAMPINGS, k=len(best.potentials.first) - 1)
            start = best.damped(np.array(dampings, np.int64))
        guide = guides[turn >= len(caps) and turn % 3 == 1]
        patience = Ascent.PATIENCES[max(0, turn - len(caps) + 1) % len(Ascent.PATIENCES)]
        yield (latest := start.raised(guide, patience, deadline))
        if best is None or latest.value >= best.value:
            best = latest
        if (work := work + latest.work) >= most_work or deadline.passed():
            return


def _caps(ways: Ways, solution: IntArray) -> list[int]:
    weights = ways.graph.weights[ways.graph.nodes_of(solution)]
    typical = int(np.median(weights[weights > 0])) if weights.any() else 0
    return list(dict.fromkeys(typical * percent // 100 for percent in Flows.CAPS))


def _directed(ways: Ways, edges: IntArray) -> NDArray[np.bool_]:
    """True on the arcs by which a spanning forest of these edges carries the flow."""
    graph, top = ways.graph, ways.graph.size
    roots = np.unique(graph.components(edges), return_index=True)[1]
    tails = np.append(graph.tails[edges], np.full(len(roots), top))
    matrix = csr_array(
        (np.ones(len(tails)), (tails, np.append(graph.heads[edges], roots))), (top + 1, top + 1)
    )
    order, parent = breadth_first_order(matrix, top, directed=False)
    surplus = np.zeros(top + 1, np.int64)
    surplus[list(ways.surplus)] = list(ways.surplus.values())
    for node in order[parent[order] != top][:0:-1].tolist():
        surplus[parent[node]] += surplus[node]
    tail, head = graph.tail_of, graph.head_of
    is_up = (parent[tail] == head) & (surplus[tail] > 0)
    return np.asarray(is_up | ((parent[head] == tail) & (surplus[head] < 0)))


def flow_value(problem: Problem, dual: FlowDual) -> Fraction:
    return checked_value(problem, dual.value * dual.ways.graph.unit)


def flow_bound(problem: Problem, dual: FlowDual) -> Bound:
    """Moats round sources become hollows, in which depths are negative."""
    graph, reliefs = dual.ways.graph, []
    for _, places, depths in dual.potentials.by_owner():
        order, sign = places.argsort(), 1 if places[0] < 2 * graph.size else -1
        sides = places[order] % (2 * graph.size)
        reliefs.append(Relief(sides.tolist(), (sign * depths[order]).tolist()))
    unit = graph.unit / problem.graph.scale
    proof = unbranched_proof(None, [Flow(unit, reliefs)], unit, [1])
    return Bound(flow_value(problem, dual), proof, {})
