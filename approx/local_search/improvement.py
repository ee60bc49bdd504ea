"""Make a removal lighter. Effort is counted in work, never in time, so that results repeat."""

from collections.abc import Mapping, Set

from approx.deletion.reverse_deletion import reverse_delete
from approx.local_search.swapping import swap
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline


def improve(
    problem: Problem,
    solution: list[int],
    hints: Mapping[int, float],
    aside: Set[int],
    effort: int,
    deadline: Deadline,
) -> list[int]:
    """A minimal solution that costs no more. `hints` say how much a relaxation wants each node.

    The nodes set `aside` are not in the solution and are never tried.
    """
    graph = problem.graph
    finite = [v for v, weight in enumerate(graph.weights) if weight is not None and v not in aside]
    finite.sort(
        key=lambda v: (
            -round(hints.get(v, 0), 3),
            (graph.units([v]) << 20) // max(1, len(graph.darts_at[v]) - 1),
        )
    )
    solution = min(solution, reverse_delete(problem, finite), key=graph.units)
    found = swap(problem, solution, aside, effort, deadline)
    return min(solution, made_minimal(problem, found), key=graph.units)


def made_minimal(problem: Problem, solution: list[int]) -> list[int]:
    """Drop needless nodes, the heaviest first."""
    return reverse_delete(problem, sorted(solution, key=lambda node: problem.graph.units([node])))
