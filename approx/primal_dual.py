"""Algorithm 1, from a problem to its certificate."""

from collections.abc import Sequence
from fractions import Fraction

from approx.by_definition import ViolationOracle, grow_by_definition
from approx.deletion import reverse_delete
from approx.feasibility import require_feasible
from approx.growth import Growth
from approx.oracles import ORACLES
from approx.oracles.oracle import Oracle
from approx.planarity import embed, require_plane
from approx.plane import Plane
from approx.witnesses import laminar_witnesses
from planarmodel.certificate import Certificate, Run
from planarmodel.errors import InputError, brief
from planarmodel.garbage import rare_garbage_collection
from planarmodel.problem import Problem
from planarmodel.problems import CycleFamily


def solve(problem: Problem, oracle: str | Oracle = "three-pocket") -> Certificate:
    """Run Algorithm 1 with one oracle, and nothing else. The lower bound is its own dual.

    On a planar graph the cost is at most 3, 18/7 or 12/5 times the bound for `faces`, `pocket`
    and `three-pocket`. `cycle` works on any graph, and gives 5 for planar FVS.
    Raises `NotPlanarError` or `InfeasibleError`.
    """
    return solve_recording(problem, oracle, Growth.start(problem))


@rare_garbage_collection()
def solve_recording(problem: Problem, oracle: str | Oracle, growth: Growth) -> Certificate:
    """As `solve`, and leave the course of the run in `growth`."""
    if isinstance(oracle, str):
        if oracle not in ORACLES:
            raise InputError(f"unknown oracle {brief(oracle)}; choose from {', '.join(ORACLES)}")
        oracle = ORACLES[oracle]
    plane = require_plane(problem, oracle.name) if oracle.needs_plane else embed(problem)
    require_feasible(problem, oracle.name)
    oracle.grow(problem, plane, growth)
    solution = reverse_delete(problem, growth.order())
    return _certificate(problem, plane, oracle, growth, solution)


def plugged_oracle(name: str, violation: ViolationOracle, factor: Fraction | None) -> Oracle:
    """A user's function as an oracle, with the factor that they claim for it."""

    def grow(problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
        assert plane is not None
        return grow_by_definition(problem, plane, growth, violation)

    return Oracle(name, grow, lambda _: factor)


def _certificate(
    problem: Problem, plane: Plane | None, oracle: Oracle, growth: Growth, solution: Sequence[int]
) -> Certificate:
    factor = oracle.factor(problem) if plane else None
    if factor is None and isinstance(problem, CycleFamily):
        plane = None  # Laminar witnesses need an uncrossable family, and nothing claims that.
    run = Run(
        oracle=oracle.name,
        factor=factor,
        solution=list(solution),
        steps=growth.steps,
        clocks=growth.clocks,
        regions=growth.regions,
        rows=growth.rows,
        spans=growth.spans,
        witnesses=laminar_witnesses(problem, plane, solution) if plane else None,
    )
    return Certificate(
        problem=problem.name,
        instance=problem.digest,
        method=oracle.name,
        solution=list(solution),
        cost=problem.graph.cost(solution),
        lower_bound=problem.graph.cost(problem.terminals) + growth.dual_value(),
        guarantee=factor,
        embedding=list(plane.rotation) if plane else None,
        run=run,
    )
