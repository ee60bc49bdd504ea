"""Why a set of nodes is no solution, in the user's terms."""

from collections.abc import Collection

from approx.families import demand_of, removal_of
from approx.families.connection import violated_cuts
from planarmodel.errors import brief, listing
from planarmodel.problem import Problem

_MOST_SHOWN = 40


def what_is_left(problem: Problem, solution: Collection[int]) -> str | None:
    """A cycle that the solution misses, or terminals that it does not join."""
    if problem.has_prizes:
        return None  # The checker has named the node, or the amount.
    chosen = bytearray(problem.graph.size)
    for node in solution:
        chosen[node] = True
    if not problem.connects:
        for darts in removal_of(problem).cycles(chosen):
            labels = problem.node_labels(problem.graph.origin[dart] for dart in darts)
            if problem.needs_arcs and darts[0] & 1:
                labels.reverse()
            steps = [*map(brief, labels[:_MOST_SHOWN]), *(["..."] if labels[_MOST_SHOWN:] else [])]
            link = " -> " if problem.needs_arcs else " - "
            return f"the cycle {link.join([*steps, steps[0]])} is left"
        return None
    for _, nodes in violated_cuts(problem, demand_of(problem), chosen):
        inside = set(nodes)
        for first, second in problem.pairs_to_join:
            if (first in inside) != (second in inside):
                return (
                    f"{brief(problem.labels[first])} and "
                    f"{brief(problem.labels[second])} are not joined"
                )
        stranded = problem.node_labels(node for node in problem.terminals if node in inside)
        return f"the terminals {listing(stranded)} are joined to no others, and need to be"
    return None
