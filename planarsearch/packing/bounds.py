"""A bound for a removal problem of any size, by first-order steps on a growing set of rows.

For FVS the rows of all dense subgraphs are there from the start, in a compact form: in a forest
each edge can be given to one of its ends so that no node gets two. Their multipliers, one for each
edge, are the counts of a single `Rank` row. Each round adds the cycles that the point violates, and
halved sums of rows. Rounds and steps are limited, so the time is near linear in the edges.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from planarmodel.certificate import Proof, Rank
from planarmodel.certificate.building import unbranched_proof
from planarmodel.problem import Problem
from planarmodel.union_find import UnionFind
from planarsearch.bound import Bound, checked_value
from planarsearch.effort import Packing
from planarsearch.graphs.cycle_graph import cycles_of
from planarsearch.packing.first_order import FirstOrder
from planarsearch.rows.constraint import Constraint
from planarsearch.rows.cycles import CycleRows
from planarsearch.rows.dual import MULTIPLIER_SCALE, Listing, Prices
from planarsearch.rows.rounding import rounded, zero_half_cuts
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_LARGE_FACE, _LARGE_LONE_FACE = 30, 300


def pack(
    problem: Problem,
    solution: list[int],
    faces: Sequence[Sequence[int]],
    effort: int,
    deadline: Deadline,
) -> Bound:
    """`faces` are the darts round each face, if the graph is planar."""
    family, cost = cycles_of(problem), problem.graph.units(solution)
    cycles = CycleRows(family)
    edges = np.array([edge for edge, *_ in family.core] if family.is_plain else [], np.int64)
    base, least = _orientation_rows(cycles, edges)
    costs = [min(weight, cost) / cost for weight in cycles.costs]
    solver = FirstOrder(costs + [0.0] * 2 * len(edges), base, least)
    is_small = problem.graph.edge_count <= Packing.MOST_EDGES_FOR_ROUNDING
    if family.is_plain:
        solver.add(_local_rows(cycles, faces, is_small, deadline.share(Packing.FIRST_ROWS_SHARE)))
    usual_work = Packing.WORK_FOR_EACH_EDGE * (problem.graph.edge_count + 1000)
    most_work = effort * min(usual_work, Packing.MOST_WORK)
    values = [solver.step(Packing.FIRST_STEPS if solver.rows else 0, deadline)]
    rounds = deadline.share(Packing.ROUNDS_SHARE)
    for number in range(1, 1 + Packing.MOST_ROUNDS * effort):
        x = solver.x[: len(costs)].tolist()
        rows = cycles.light_cycles(x, Packing.REACH_FOR_EACH_ROUND * number, rounds)
        if is_small and len(values) > 2:
            rows += zero_half_cuts(solver.rows, x, rounds, Packing.ROUNDING_BLOCK * effort)
        solver.drop_idle_rows()
        solver.add(rows)
        values.append(solver.step(Packing.ROUND_STEPS, deadline))
        gain = max(values[-3:]) - values[-4] if len(values) > 4 else math.inf
        is_stalled = gain < Packing.STALL / effort * (1 - values[-4:][0])
        if is_stalled or rounds.passed() or solver.work > most_work:
            break
    solver.step(Packing.LAST_STEPS * effort, deadline.share(Packing.LAST_STEPS_SHARE))
    whole = [int(value * 2**60) * cost * MULTIPLIER_SCALE >> 60 for value in solver.y.tolist()]
    multipliers = [
        (row, value)
        for row, value in zip(solver.rows, whole[solver.lasting :], strict=True)
        if value
    ]
    counted = [(edge, count) for edge, count in zip(edges.tolist(), whole, strict=False) if count]
    if counted:
        multipliers.append((rank_row(cycles, counted), 1))
    listing = Listing(problem.graph.scale)
    leaf = listing.leaf(multipliers)
    value = checked_value(
        problem, Fraction(max(0, Prices.of(cycles.costs, multipliers).base), MULTIPLIER_SCALE)
    )
    hints = dict(zip(cycles.nodes, solver.x.tolist(), strict=False))
    return Bound(value, Proof(None, listing.rows, listing.duals, [leaf]), hints)


def _orientation_rows(cycles: CycleRows, edges: IntArray) -> tuple[coo_array, NDArray[np.float64]]:
    """An edge is met or given to an end; a node is chosen, or is given one edge at most."""
    graph, count, columns = cycles.graph, len(edges), len(cycles.costs)
    column = np.full(graph.size, -1)
    column[cycles.nodes] = np.arange(columns)
    ends = np.array(graph.origin, np.int64).reshape(-1, 2)[edges].ravel()
    nodes, place = np.unique(ends, return_inverse=True)
    halves, shares = np.repeat(np.arange(count), 2), columns + np.arange(2 * count)
    rows = np.concatenate([halves, halves, count + place, count + np.arange(len(nodes))])
    cells = np.concatenate([column[ends], shares, shares, column[nodes]])
    signs = np.where(rows < count, 1.0, -1.0)
    shape = count + len(nodes), columns + 2 * count
    matrix = coo_array((signs[cells >= 0], (rows[cells >= 0], cells[cells >= 0])), shape=shape)
    return matrix, np.concatenate([np.ones(count), -np.ones(len(nodes))])


def _local_rows(
    cycles: CycleRows, faces: Sequence[Sequence[int]], is_small: bool, deadline: Deadline
) -> Iterator[Constraint]:
    """Each face; then all faces at a node. Each row comes with its rounded forms."""
    graph, core = cycles.graph, {edge for edge, *_ in cycles.family.core}
    face_of = {dart: number for number, darts in enumerate(faces) for dart in darts}
    edges = [{dart >> 1 for dart in darts} & core for darts in faces]
    groups = [{face} for face in range(len(faces))]
    if is_small and faces:
        groups += [{face_of[dart] for dart in darts} for darts in graph.darts_at if len(darts) > 2]
    for group in dict.fromkeys(map(frozenset, groups)):
        most = _LARGE_LONE_FACE if len(group) == 1 else _LARGE_FACE
        inside = sorted({edge for f in group if len(edges[f]) <= most for edge in edges[f]})
        if deadline.passed():
            return
        if inside and (row := cycles.dense_row(inside)).least > 0:
            yield row
            yield from (
                rounded([row], divisor)
                for divisor in (2, 3)
                if row.least > 1 and row.least % divisor
            )


def rank_row(cycles: CycleRows, counted: list[tuple[int, int]]) -> Constraint:
    """From edges with their counts."""
    origin, trees = cycles.graph.origin, UnionFind(cycles.graph.size)
    load, least = dict[int, int](), 0
    for edge, count in sorted(counted, key=lambda pair: -pair[1]):
        ends = origin[2 * edge : 2 * edge + 2]
        for node in ends:
            load[node] = load[node] + count if node in load else 0
        if not trees.union(*ends):
            least += count
    terms = {cycles.column[node]: value for node, value in load.items() if node in cycles.column}
    return Constraint.of(terms, least, Rank(*map(list, zip(*counted, strict=True))))


def heaviest_forest(problem: Problem) -> Bound:
    """FVS with costs on edges alone: keep a heaviest forest, as Kruskal does.

    Its dual is the costs.
    """
    graph, size = problem.graph, problem.graph.own_size
    endless = sum(filter(None, graph.weights)) + 1
    costs = [endless if weight is None else weight for weight in graph.weights[size:]]
    trees, heaviest_first = UnionFind(size), sorted(range(len(costs)), key=lambda e: -costs[e])
    solution = [size + edge for edge in heaviest_first if not trees.union(*problem.edges[edge])]
    halves = [half for half in range(graph.edge_count) if costs[half >> 1]]
    row = Rank(halves, [costs[half >> 1] for half in halves])
    proof = unbranched_proof(None, [row], Fraction(1, graph.scale), [1])
    return Bound(graph.cost(solution), proof, {}, solution)
