"""Steps for the problems that join terminals."""

import random
from itertools import islice

from approx.families import demand_of
from exact.connection import Connection
from exact.moat_widths import pack_round_terminals
from planarcert.solving.best import Best
from planarcert.solving.effort import Connecting, Gaps, Shares
from planarmodel.problem import Problem
from planarsearch.ascent.bounds import ascend
from planarsearch.effort import QUICK_REDUCING
from planarsearch.flows.dual import Ways
from planarsearch.flows.search import flow_ascents, flow_bound, flow_value
from planarsearch.forests.search import Need, light_forest
from planarsearch.forests.tours import trees_on_tours
from planarsearch.graphs.arcs import EdgeGraph, groups_of, terminals_by_part
from planarsearch.reductions.connection import ReducedGraph
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import LARGE_GRAPH


def work_for(problem: Problem, effort: int, for_each_node: int) -> int:
    if (size := problem.graph.own_size) < LARGE_GRAPH:
        return effort * Connecting.INTERPRETED_WORK * (size + 100)
    return effort * max(Connecting.LEAST_COMPILED_WORK, for_each_node * size)


def _reduced(best: Best, deadline: Deadline) -> ReducedGraph:
    return best.reductions.reduced_graph(QUICK_REDUCING, deadline.share(Shares.REDUCING))


def few_terminals(best: Best, _: int, deadline: Deadline) -> None:
    """The optimal solution, where the dynamic program is quick."""
    problem, size = best.problem, best.problem.graph.own_size
    connection = Connection(problem, best.solution, deadline, best.reductions.graph)
    entries = size << min(len(problem.terminals), 30)
    if (
        size < LARGE_GRAPH
        or entries > Connecting.MOST_UNREDUCED_TABLE
        or not connection.has_quick_table()
    ):
        _reduced(best, deadline)
    if connection.has_quick_table() and connection.by_table():
        best.offer_solution(connection.best)
        best.is_optimal = True


def first_forest(best: Best, _: int, deadline: Deadline) -> None:
    """One descent, which gives the bound a good solution to aim at."""
    if not best.is_optimal:
        _search(best, 0, 0, deadline)


def forests(best: Best, effort: int, deadline: Deadline) -> None:
    if not best.is_optimal and (effort > 1 or best.has_gap_above(Gaps.SEARCH)):
        by_terminals = Connecting.SEARCH_WORK_A_TERMINAL * len(best.problem.terminals)
        work = work_for(best.problem, effort, min(Connecting.SEARCH_WORK, by_terminals))
        _search(best, work, effort, deadline)


def _search(best: Best, most_work: int, seed: int, deadline: Deadline) -> None:
    problem, reduced, demand = best.problem, _reduced(best, deadline), demand_of(best.problem)
    parts, charges = reduced.groups, None
    is_slow = len(parts) * reduced.graph.size > Connecting.MOST_PATH_WORK
    if not reduced.is_tree and (is_slow or not problem.pairs_to_join):
        whole = best.reductions.whole
        joined = terminals_by_part(
            whole.components(whole.edges_within(best.solution)), problem.terminals
        )
        parts = [reduced.place[part].tolist() for part in joined]
        if demand.modulus is not None or problem.pairs:
            charges = {int(reduced.place[node]): charge for node, charge in demand.charges.items()}
    spare = best.enough_units() - problem.graph.units(problem.terminals)
    enough = spare // reduced.graph.unit - reduced.fixed_cost if best.goal > 1 else -1
    need = Need(parts, charges, demand.modulus)
    edges = light_forest(reduced.graph, need, most_work, seed, deadline, enough=enough)
    best.offer_solution(reduced.solution_of(edges))


def descent(best: Best, _: int, deadline: Deadline) -> None:
    """From the best forest, with no reductions to wait for."""
    whole, need = best.reductions.whole, Need(groups_of(best.problem))
    edges = light_forest(whole, need, 0, 0, deadline, start=whole.edges_within(best.solution))
    best.offer_solution(sorted({*whole.solution_of(edges), *best.problem.terminals}))


def ascents(best: Best, effort: int, deadline: Deadline) -> None:
    """With no effort, there is one pass."""
    work, seed = work_for(best.problem, effort, Connecting.ASCENT_WORK), next(best.ascent_seeds)
    whole = best.reductions.whole
    for bound in ascend(best.problem, whole, best.solution, work, seed, deadline, best.goal):
        best.offer_bound(bound)


def tours(best: Best, effort: int, deadline: Deadline) -> None:
    if best.is_optimal or len((reduced := _reduced(best, deadline)).groups) != 1:
        return
    graph, (terminals,) = reduced.graph.in_64_bits(reduced.graph.total), reduced.groups
    if has_short_tours(graph, terminals):
        trees = islice(trees_on_tours(graph, terminals, deadline), 2 * effort)
        while best.has_gap_above(Gaps.TOURS) and (edges := next(trees, None)) is not None:
            best.offer_solution(reduced.solution_of(edges))


def has_short_tours(graph: EdgeGraph, terminals: list[int]) -> bool:
    count = len(terminals)
    entries = graph.size * count * (count - 1) // 2
    return 3 <= count <= Connecting.MOST_TOUR_TERMINALS and entries <= Connecting.MOST_TOUR_ENTRIES


def is_small_tree(problem: Problem) -> bool:
    """On a fine raster its moats are wide, and the usual ascents leave a few percent."""
    return len(problem.terminals) <= Connecting.MOST_TOUR_TERMINALS and len(groups_of(problem)) == 1


def flow_moats(best: Best, effort: int, deadline: Deadline) -> None:
    """In point-to-point connection. A pass also suggests how the terminals pair up."""
    problem, whole, surplus = best.problem, best.reductions.whole, demand_of(best.problem).charges
    edges, seed = whole.edges_within(best.solution), next(best.ascent_seeds)
    ways, generator = Ways(whole.in_64_bits(whole.cost(edges)), surplus), random.Random(seed)
    work, tries = work_for(problem, effort, Connecting.FLOW_WORK), effort * Connecting.MOST_PAIRINGS
    for turn, dual in enumerate(flow_ascents(ways, edges, work, seed, deadline)):
        if flow_value(problem, dual) > best.bound:
            best.offer_bound(flow_bound(problem, dual))
        if best.is_done or deadline.passed():
            return
        if turn < tries and dual.mates.min(initial=0) >= 0 and not best.is_optimal:
            generator.shuffle(pairs := dual.pairs)
            edges = light_forest(whole, Need(pairs, surplus), 0, seed, deadline)
            best.offer_solution(sorted({*whole.solution_of(edges), *problem.terminals}))


def moat_packing(best: Best, _: int, deadline: Deadline) -> None:
    best.offer_bound(pack_round_terminals(best.problem, deadline))
