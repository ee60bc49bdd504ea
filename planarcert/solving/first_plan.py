"""A plan that serves the terminals of a prize-collecting tree, or the proof that there is none."""

import math
from collections.abc import Iterator
from fractions import Fraction

from exact.proof import prove_within
from planarcert.solving.effort import Planning, Relaxing
from planarcert.solving.steps.programs import is_fit_to_relax
from planarmodel.budgets import without_prizes
from planarmodel.certificate import Certificate
from planarmodel.failures import InfeasibleError, SolverError
from planarmodel.numbers import readable
from planarmodel.problem import Problem
from planarsearch.bound import Bound
from planarsearch.prizes.feasibility import terminals_tree
from planarsearch.prizes.pricing import PrizeGraph
from planarsearch.prizes.search import PrizeSearch
from planarsearch.runtime.deadline import Deadline


class Undecided(SolverError):
    """The budget lies between the terminals' checked bound and the cheapest tree found."""


def first_plan(whole: PrizeGraph, method: str, deadline: Deadline) -> list[int]:
    problem, graph = whole.problem, whole.problem.graph
    solution = whole.solution_of(terminals_tree(whole, method))
    if problem.objective.budget is None or graph.units(solution) <= problem.objective.budget:
        return solution
    budget, least = Fraction(problem.objective.budget, graph.scale), Fraction(0)
    is_patient = method == "exact" or deadline.is_set()
    attempts = _attempts(without_prizes(problem), solution, deadline, is_patient)
    for solution, bound in attempts:
        if graph.cost(solution) <= budget:
            return solution
        if (least := max(least, bound.value)) > budget:
            raise InfeasibleError(
                f"no solution: serving the terminals spends at least {readable(least, down=True)}, "
                f"which is past the budget; {readable(graph.cost(solution), up=True)} is enough",
                [],
                Certificate(problem.name, problem.digest, method, proof=bound.proof),
            )
    raise Undecided(
        "no plan within the budget was found, and no proof that there is none: serving the "
        f"terminals spends at least {readable(least, down=True)}, and "
        f"{readable(graph.cost(solution), up=True)} is enough; raise the budget, or "
        + ("the time limit" if is_patient else "pass --time-limit or --method exact")
    )


def _attempts(
    bare: Problem, solution: list[int], deadline: Deadline, is_patient: bool
) -> Iterator[tuple[list[int], Bound]]:
    """Ever cheaper ways to serve the terminals, each with a bound on what that must spend."""
    whole, may_relax = PrizeGraph.of(bare), is_fit_to_relax(bare)
    search = PrizeSearch(whole, whole.tree_of(solution))
    rounds = math.inf if deadline.is_set() and not may_relax else Planning.ROUNDS_FOR_TERMINALS
    bound = search.step(Deadline()).bound()
    yield whole.solution_of(search.plan), bound
    while search.turn < rounds and not deadline.passed():
        if search.step(deadline) is search.dual:
            bound = search.dual.bound()
        yield whole.solution_of(search.plan), bound
    if (may_relax or is_patient) and not deadline.passed():
        work = math.inf if is_patient else Relaxing.WORK_FOR_A_GOAL
        bound = prove_within(Fraction(1), bare, whole.solution_of(search.plan), deadline, work)
        yield bound.solution or [], bound
