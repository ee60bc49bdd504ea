"""Steps that solve a linear relaxation, for any problem."""

from exact.proof import prove
from planarcert.solving.best import Best
from planarmodel.runtime.deadline import Deadline

_LP_WORK = 1_500_000
_MOST_NODES = 12
_MOST_EDGES = 40_000
_MOST_EDGES_FOR_CUTS = 4_000


def relaxation(best: Best, _: int, deadline: Deadline, most_edges: int = _MOST_EDGES) -> None:
    if best.problem.graph.edge_count <= most_edges:
        best.offer_bound(
            prove(
                best.problem,
                start=best.solution,
                time_limit=deadline,
                most_work=_LP_WORK,
                most_nodes=1 if best.problem.connects else _MOST_NODES,
            )
        )


def small_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    relaxation(best, effort, deadline, _MOST_EDGES_FOR_CUTS)


def branching(best: Best, _: int, deadline: Deadline) -> None:
    """It ends only with a proof or at the deadline."""
    if best.problem.graph.edge_count <= _MOST_EDGES:
        best.offer_bound(prove(best.problem, start=best.solution, time_limit=deadline))
