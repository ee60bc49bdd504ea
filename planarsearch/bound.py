"""A lower bound with its proof for the checker."""

from dataclasses import dataclass
from fractions import Fraction

from planarmodel.certificate import Proof
from planarmodel.problem import Problem
from planarmodel.weights import Exact


@dataclass(frozen=True)
class Bound:
    value: Fraction
    proof: Proof
    hints: dict[int, float]
    """How much the relaxation wants each node, from 0 to 1."""
    solution: list[int] | None = None
    """The best that was met on the way."""


def fixed_units(problem: Problem) -> int:
    """What every solution costs: the terminals, unless a budget pays, and prizes out of bounds."""
    graph, objective = problem.graph, problem.objective
    barred = sum(prize for v, prize in objective.prizes.items() if graph.weights[v] is None)
    return barred + (graph.units(problem.terminals) if objective.budget is None else 0)


def checked_value(problem: Problem, units: Fraction) -> Fraction:
    """With what every solution costs, and rounded up as the checker rounds."""
    return problem.objective.rounded_up(units + fixed_units(problem))


def is_within(gap: Fraction, problem: Problem, cost: Exact, bound: Exact) -> bool:
    """Whether cost ÷ bound is at most `gap`. Under a budget, that is on what is collected.

    Both are in the units of the graph.
    """
    if problem.objective.budget is None:
        return cost <= gap * bound
    total = problem.objective.units(())
    return total - bound <= gap * (total - cost)
