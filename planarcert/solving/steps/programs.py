"""Steps that solve a linear relaxation, for any problem."""

from exact.proof import prove_within
from planarcert.solving.best import Best
from planarcert.solving.effort import Relaxing
from planarmodel.problem import Problem
from planarsearch.runtime.deadline import Deadline


def is_fit_to_relax(problem: Problem) -> bool:
    return problem.graph.edge_count <= Relaxing.MOST_EDGES


def relaxation(
    best: Best, _: int, deadline: Deadline, most_edges: int = Relaxing.MOST_EDGES
) -> None:
    problem, start = best.problem, best.solution
    if problem.graph.edge_count <= most_edges:
        nodes = 1 if problem.connects else Relaxing.MOST_BRANCHES
        if problem.has_prizes or problem.pairs_to_join:  # Directed cuts leave little to branch on.
            nodes = max(nodes, Relaxing.BRANCHES_BY_EDGES // (1 + problem.graph.edge_count))
        best.offer_bound(prove_within(best.goal, problem, start, deadline, Relaxing.WORK, nodes))


def small_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    relaxation(best, effort, deadline, Relaxing.MOST_EDGES_FOR_CUTS)


def tiny_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    relaxation(best, effort, deadline, Relaxing.TINY_EDGES * (1 + best.problem.graph.subdivided))


def limited_branching(best: Best, _: int, deadline: Deadline) -> None:
    if is_fit_to_relax(best.problem):
        work = Relaxing.WORK_FOR_A_GOAL
        best.offer_bound(prove_within(best.goal, best.problem, best.solution, deadline, work))


def branching(best: Best, _: int, deadline: Deadline) -> None:
    """It ends only with a proof or at the deadline."""
    if is_fit_to_relax(best.problem):
        best.offer_bound(prove_within(best.goal, best.problem, best.solution, deadline))
