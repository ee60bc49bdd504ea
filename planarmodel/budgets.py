"""One prize-collecting instance under other terms. The copies share its graph."""

from dataclasses import replace

from planarmodel.objective import Objective
from planarmodel.problem import Problem
from planarmodel.weights import Exact


def with_budget(problem: Problem, budget: Exact) -> Problem:
    objective = replace(problem.objective, budget=int(budget * problem.graph.scale))
    return _copy(problem, objective, budget)


def without_prizes(problem: Problem) -> Problem:
    """Its optimum is the least that serving the terminals can spend."""
    return _copy(problem, Objective(problem.graph, problem.terminals), None)


def _copy(problem: Problem, objective: Objective, budget: Exact | None) -> Problem:
    other = object.__new__(type(problem))  # `copy` would leave the map behind, as pickling does.
    vars(other).update(vars(problem), objective=objective, budget=budget)
    vars(other).pop("digest", None)
    return other
