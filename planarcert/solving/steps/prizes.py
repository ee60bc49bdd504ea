"""Steps for a prize-collecting tree."""

from planarcert.solving.best import Best
from planarcert.solving.effort import Gaps, Planning
from planarsearch.bound import is_within
from planarsearch.runtime.deadline import Deadline


def moats_and_plans(best: Best, effort: int, deadline: Deadline) -> None:
    """With no effort, there is one round."""
    problem, search, whole = best.problem, best.plans, best.reductions.prizes
    goal, known = best.goal if effort > 1 else max(best.goal, Gaps.SEARCH), search.dual
    rounds = Planning.ROUNDS if whole.graph.size < Planning.LARGE else Planning.ROUNDS_IF_LARGE
    for _ in range(effort * rounds or 1):
        search.step(deadline)
        assert search.dual is not None
        bound = problem.objective.rounded_up(search.dual.least_cost) * problem.graph.scale
        if deadline.passed() or is_within(goal, problem, whole.cost(search.plan), bound):
            break
    best.offer_solution(whole.solution_of(search.plan))
    if search.dual is not None and search.dual is not known:
        best.offer_bound(search.dual.bound())
