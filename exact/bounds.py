"""Lower bounds that come with a proof for the checker."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from exact.branching import Tree
from exact.cycle_graph import CycleGraph
from exact.dual_ascent import Ascent
from exact.forest_ascent import ascend_forest
from exact.formulations import plain_program, provable_program, started_relaxation
from exact.optimum import starting_solution, with_free_nodes
from exact.patches import Packing
from exact.relaxation import Relaxation
from exact.steiner_graph import SteinerGraph
from planarmodel.certificate import Proof
from planarmodel.deadline import Deadline
from planarmodel.problem import Problem


@dataclass(frozen=True)
class Bound:
    value: Fraction
    proof: Proof
    hints: dict[int, float]
    """How much the relaxation wants each node, from 0 to 1."""
    solution: list[int] | None = None
    """The best that was met on the way."""


def prove(
    problem: Problem,
    *,
    start: Collection[int] | None = None,
    time_limit: float | Deadline | None = None,
    most_work: float = math.inf,
    most_nodes: float = math.inf,
) -> Bound:
    """Branch until the bound meets the best solution. A tree cut short still proves its bound."""
    deadline = time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
    program = provable_program(problem)
    best = program.columns_of(starting_solution(problem, start))
    program.grain = problem.grain
    relaxation = started_relaxation(program, deadline)
    relaxation.most_work = most_work
    tree = Tree(relaxation, best, len(program.nodes))
    tree.grow(most_nodes)
    return Bound(
        _total(problem, tree.bound()),
        tree.proof(problem.graph.scale),
        dict(zip(program.nodes, tree.root_point, strict=False)),
        with_free_nodes(problem, program.nodes_of(tree.best)),
    )


def ascend(problem: Problem, turn: int, deadline: Deadline, most_work: float) -> Bound | None:
    """Dual ascent for a Steiner tree or forest. Each `turn` roots it in another way."""
    graph = SteinerGraph.of(problem)
    if not graph.groups:
        return None
    if problem.name == "steiner-forest":
        units, proof, reduced = ascend_forest(problem, graph, turn, deadline, most_work)
    else:
        ascent = Ascent(graph.rooted_at(graph.root_for(turn)), deadline, most_work)
        units, proof, reduced = Fraction(ascent.value), ascent.proof(problem), ascent.reduced
    saturated = (
        v for buys, cost in zip(graph.buys, reduced, strict=True) if not cost for v in buys
    )
    return Bound(_total(problem, units), proof, dict.fromkeys(saturated, 1.0))


def pack(
    problem: Problem, solution: list[int], known: Fraction, effort: int, deadline: Deadline
) -> Bound:
    """For a removal problem of any size, a patch at a time. `known` is the bound to beat."""
    packing = Packing(CycleGraph.of(problem), solution)
    packing.grow(effort, deadline, known / (problem.graph.cost(solution) or 1))
    return Bound(_total(problem, packing.value()), packing.proof(), packing.wanted)


def _total(problem: Problem, units: Fraction) -> Fraction:
    """With the terminals' weight, and rounded up as the checker rounds."""
    graph = problem.graph
    rounded = math.ceil(units / problem.grain) * problem.grain
    return Fraction(rounded + graph.units(problem.terminals), graph.scale)


def relaxation_value(problem: Problem, *, time_limit: float | None = None) -> float | None:
    """The optimum of the linear relaxation of the paper's program, in floating point.

    None if time ran out. For t-join, point-to-point and a user's function, separation is a
    heuristic, so the value may be too low.
    """
    program = plain_program(problem)
    relaxation = Relaxation(program, Deadline(time_limit), rounding=False)
    if program.costs:
        relaxation.tighten(2 * (sum(program.costs) + program.grain))
    units = Fraction(relaxation.value) * relaxation.unit + problem.graph.units(problem.terminals)
    return float(units / problem.graph.scale) if relaxation.complete or not program.costs else None
