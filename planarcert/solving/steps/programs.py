"""Steps that solve a linear relaxation, for any problem."""

from exact.proof import prove
from planarcert.solving.best import Best
from planarcert.solving.effort import Relaxing
from planarsearch.runtime.deadline import Deadline


def relaxation(
    best: Best, _: int, deadline: Deadline, most_edges: int = Relaxing.MOST_EDGES
) -> None:
    problem, start = best.problem, best.solution
    if problem.graph.edge_count <= most_edges:
        nodes, work = 1 if problem.connects else Relaxing.MOST_BRANCHES, Relaxing.WORK
        best.offer_bound(
            prove(problem, start=start, time_limit=deadline, most_work=work, most_nodes=nodes)
        )


def small_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    relaxation(best, effort, deadline, Relaxing.MOST_EDGES_FOR_CUTS)


def branching(best: Best, _: int, deadline: Deadline) -> None:
    """It ends only with a proof or at the deadline."""
    if best.problem.graph.edge_count <= Relaxing.MOST_EDGES:
        best.offer_bound(prove(best.problem, start=best.solution, time_limit=deadline))
