"""Steps for a *wide* Steiner tree: one that takes few of its large graph's nodes.

Reductions remove little from such a graph, and a local search wastes its time far from the tree.
So ascents, which see the whole graph, take turns with searches in a corridor.
"""

from collections.abc import Iterator
from functools import partial

from planarcert.solving.best import Best
from planarcert.solving.effort import Connecting, Gaps, Wide
from planarcert.solving.steps.connection import has_short_tours
from planarmodel.problem import Problem
from planarsearch.ascent.bounds import bound_of, value_of
from planarsearch.ascent.dual import LayeredDual
from planarsearch.ascent.search import ascents
from planarsearch.forests.corridors import Corridor
from planarsearch.forests.search import Need, light_forest
from planarsearch.forests.tours import trees_on_tours
from planarsearch.graphs.arcs import groups_of
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.side_by_side import side_by_side


def is_large_tree(problem: Problem) -> bool:
    is_large = problem.graph.own_size >= Wide.FEWEST_NODES
    return is_large and groups_of(problem) == [list(problem.terminals)]


def is_wide(best: Best) -> bool:
    if not is_large_tree(best.problem):
        return False
    size = best.problem.graph.own_size
    return size > Wide.ALWAYS_ABOVE or size >= Wide.ONE_IN * sum(v < size for v in best.solution)


def first_ascents(best: Best, _: int, deadline: Deadline) -> None:
    best.unused_duals.append(dual := next(_duals(best, deadline)))
    best.offer_bound(bound_of(best.problem, dual))


def ascents_and_corridors(best: Best, effort: int, deadline: Deadline) -> None:
    problem, whole, duals = best.problem, best.reductions.whole, _duals(best, deadline)
    is_few, saved = len(problem.terminals) <= Connecting.MOST_TOUR_TERMINALS, best.cost
    for turn in range(effort * (Wide.TURNS_IF_FEW if is_few else Wide.TURNS)):
        if (dual := next(duals, None)) is None:
            return
        if (raised := value_of(problem, dual) - best.bound) > 0:
            best.offer_bound(bound_of(problem, dual))
        is_last = turn + 1 >= effort * Wide.TURNS
        # Towards a gap, a corridor waits while the ascents close more of it.
        is_due = is_last or best.goal == 1 or saved >= raised
        is_hopeful = turn < effort or (saved > 0 and is_due)
        if is_hopeful and best.has_gap_above(Gaps.SEARCH) and not deadline.passed():
            best.report("a corridor")
            before, seed = best.cost, effort + turn
            edges = _in_corridor(best, dual, seed, deadline, is_quick=effort == 1 and not turn)
            best.offer_solution(whole.solution_of(edges))
            saved = before - best.cost
        del dual  # The next ones need the memory.
        if not best.has_gap_above(Gaps.LONGER_ASCENTS if is_last else Gaps.SEARCH):
            return
        best.report("ascents")


def _duals(best: Best, deadline: Deadline) -> Iterator[LayeredDual]:
    while best.unused_duals:
        yield best.unused_duals.pop()
    whole, terminals = best.reductions.whole, list(best.problem.terminals)
    edges, seed = whole.edges_within(best.solution), next(best.ascent_seeds)
    graph = whole.in_64_bits(whole.cost(edges))
    yield from ascents(graph, [terminals], edges, Wide.ENDLESS_WORK, seed, deadline)


def _in_corridor(
    best: Best, dual: LayeredDual, seed: int, deadline: Deadline, *, is_quick: bool
) -> IntArray:
    """Edges of the whole graph. One search goes on from the best tree, and one starts anew."""
    corridor = Corridor.round(best.reductions.whole.edges_within(best.solution), dual)
    graph, terminals = corridor.graph, corridor.terminals
    work = 0 if is_quick else Wide.SEARCH_WORK * graph.size
    search = partial(light_forest, graph, Need([terminals]), work, seed, deadline)

    def anew() -> IntArray:
        if best.has_gap_above(Gaps.TOURS) and has_short_tours(graph, terminals):
            return next(trees_on_tours(graph, terminals, deadline), corridor.tree)
        return search()

    trees = side_by_side(partial(search, start=corridor.tree), anew)
    edges: IntArray = graph.names[min(trees, key=graph.cost)]
    return edges
