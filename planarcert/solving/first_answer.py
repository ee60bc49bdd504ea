"""The quick answer from which `auto` and `exact` start. No time limit cuts it short."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import approx
from approx.feasibility import require_feasible
from approx.oracles.faces import FACES
from planarcert.solving.best import Best
from planarcert.solving.effort import Connecting
from planarcert.solving.first_plan import first_plan
from planarcert.solving.minimal import made_minimal_locally
from planarcert.solving.plans import PLANS, take
from planarcert.solving.progress import Reporter
from planarcert.solving.steps.connection import ascents
from planarcert.solving.steps.prizes import moats_and_plans
from planarcert.solving.steps.wide import first_ascents, is_large_tree, is_wide
from planarmodel.certificate import Certificate
from planarmodel.limits import MAX_NODES
from planarmodel.problem import Problem
from planarsearch.forests.search import built_forest
from planarsearch.graphs.arcs import groups_of
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.side_by_side import in_background

GUARANTEE = Fraction(12, 5)


def first_answer(
    problem: Problem,
    method: str,
    reporter: Reporter | None = None,
    goal: Fraction | None = None,
    *,
    wants_guarantee: bool = True,
    deadline: Deadline | None = None,
    plan: list[int] | None = None,
) -> Best:
    """By the primal-dual run, or by shortest paths and one ascent.

    `goal` is the cost ÷ bound that the user has asked for. A prize-collecting tree starts from
    the `plan`, or else seeks one within its budget until the `deadline`.
    """
    # Each start fills in the digest, which on a large graph is worth the second core.
    best = Best(problem, Certificate(problem.name, "", method), reporter, goal or 1)
    if problem.has_prizes:
        best.report("shortest paths")
        if plan is None:
            plan = first_plan(best.reductions.prizes, method, deadline or Deadline())
        cost, first = (
            problem.objective.cost(plan),
            Certificate(problem.name, problem.digest, method),
        )
        best.start_with(replace(first, solution=plan, cost=cost, lower_bound=Fraction(0)))
        take([moats_and_plans], best, 0, Deadline(), 1)
        return best
    # Diagonal steps cross, so no guarantee would hold for them.
    by_distance = getattr(problem.source.geography, "by_distance", False)
    skips_run = goal is not None or by_distance or problem.graph.own_size > MAX_NODES
    if (skips_run or is_large_tree(problem)) and _is_quick_to_build(problem):
        best.report("shortest paths")
        best.start_with(_by_shortest_paths(best))
        if skips_run or is_wide(best):
            if wants_guarantee and not skips_run:
                best.awaited = in_background(
                    partial(_by_run, problem, method), is_plain_python=True
                )
            take([first_ascents if is_wide(best) else ascents], best, 0, Deadline(), 1)
            return best
    best.report("the primal-dual run")
    best.start_with(_by_run(problem, method))
    return best


def _by_run(problem: Problem, method: str) -> Certificate:
    planar = approx.is_planar(problem) and PLANS[problem.name].is_uncrossable
    oracle = replace(FACES, needs_plane=False) if planar or problem.connects else "cycle"
    guarantee = GUARANTEE if planar else None
    return replace(approx.solve(problem, oracle), method=method, guarantee=guarantee)


def _is_quick_to_build(problem: Problem) -> bool:
    groups = len(groups_of(problem))
    return groups == 1 or 0 < groups * problem.graph.own_size <= Connecting.MOST_PATH_WORK


def _by_shortest_paths(best: Best) -> Certificate:
    problem, whole, groups = best.problem, best.reductions.whole, groups_of(best.problem)
    digest = in_background(lambda: problem.digest, is_plain_python=True)
    graph, terminals, edges = problem.graph, problem.terminals, built_forest(whole, groups)
    part = whole.components(edges)
    is_joined = all((part[group] == part[group[0]]).all() for group in groups)
    if not is_joined or any(graph.weights[terminal] is None for terminal in terminals):
        require_feasible(problem, best.certificate.method)
    solution = made_minimal_locally(problem, sorted({*whole.solution_of(edges), *terminals}))
    cost, paid = graph.cost(solution), graph.cost(terminals)
    first = replace(best.certificate, instance=digest.result())
    return replace(first, solution=solution, cost=cost, lower_bound=paid)
