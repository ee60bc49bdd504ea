"""Steps for the problems that join terminals."""

from fractions import Fraction
from itertools import islice

from approx.families import demand_of
from approx.local_search.forests.search import Need, light_forest
from exact.bounds.directed_cuts import ascend
from exact.bounds.moat_packing import pack_round_terminals
from exact.connection import Connection
from exact.dynamic.tours import MOST_ENTRIES, MOST_TERMINALS, entries, trees_on_tours
from exact.reductions.connection.shrinking import Shrinking
from planarcert.solving.best import Best
from planarmodel.arrays.arcs import EdgeGraph, groups_of, terminals_by_part
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.kernels import LARGE_GRAPH, Ints

_CLOSE = Fraction(10_003, 10_000)
"""A gap this small is not worth a longer search, unless more effort is asked for."""

_FAIR, _WIDE = Fraction(1005, 1000), Fraction(1015, 1000)
"""The gaps above which a tree on few terminals gets more work on its solution, and on its bound."""

_MOST_UNREDUCED_TABLE = 1_500_000
_MOST_PATH_WORK = 3_000_000
"""Groups × nodes. Beyond, building a forest group by group would take too long."""


def _work(size: int, effort: int, for_each_node: int) -> int:
    """A small graph gets more for each node, but little enough to be interpreted."""
    floor = 1200 * (size + 100) if size < LARGE_GRAPH else 4_000_000
    return effort * max(floor, for_each_node * size)


def first_forest(best: Best, _: int, deadline: Deadline) -> None:
    """One descent, which gives the bound a good solution to aim at."""
    if not best.is_optimal:
        _search(best, 0, 0, deadline)


def forests(best: Best, effort: int, deadline: Deadline) -> None:
    if not best.is_optimal and (effort > 1 or best.cost > _CLOSE * best.bound):
        for_each_node = min(300, 10 * len(best.problem.terminals))
        _search(best, _work(len(best.problem.labels), effort, for_each_node), effort, deadline)


def _search(best: Best, most_work: int, seed: int, deadline: Deadline) -> None:
    problem = best.problem
    if best.shrunk is None:
        best.shrunk = Shrinking(problem)
        best.shrunk.reduce(3, 20, deadline.share(0.3))
    shrunk, demand = best.shrunk, demand_of(problem)
    parts, charges = shrunk.groups, None
    if not problem.pairs_to_join or len(parts) * shrunk.graph.size > _MOST_PATH_WORK:
        whole = EdgeGraph.of(problem)
        joined = terminals_by_part(
            whole.components(whole.edges_within(best.solution)), problem.terminals
        )
        parts = parts if shrunk.is_tree else [shrunk.place[part].tolist() for part in joined]
        if not shrunk.is_tree and (demand.modulus is not None or problem.pairs):
            charges = {int(shrunk.place[node]): charge for node, charge in demand.charges.items()}
    need = Need(parts, charges, demand.modulus)
    best.offer_solution(
        shrunk.solution_of(light_forest(shrunk.graph, need, most_work, seed, deadline))
    )


def very_few_terminals(best: Best, _: int, deadline: Deadline) -> None:
    """Before any reduction or search, which a first run would have to wait to have compiled."""
    size, count = len(best.problem.labels), len(best.problem.terminals)
    if size >= LARGE_GRAPH and size << min(count, 30) <= _MOST_UNREDUCED_TABLE:
        _by_table(best, Shrinking(best.problem), deadline)


def few_terminals(best: Best, _: int, deadline: Deadline) -> None:
    if best.shrunk is not None and not best.is_optimal:
        _by_table(best, best.shrunk, deadline)


def _by_table(best: Best, shrunk: Shrinking, deadline: Deadline) -> None:
    """The optimal solution, where the dynamic program is quick."""
    connection = Connection(best.problem, best.solution, lent_search, deadline, shrunk)
    if connection.has_quick_table() and connection.by_table():
        best.offer_solution(connection.best)
        best.is_optimal = True


def ascents(best: Best, effort: int, deadline: Deadline) -> None:
    work = _work(len(best.problem.labels), effort, 60)
    for bound in ascend(best.problem, best.solution, work, effort - 1, deadline):
        best.offer_bound(bound)


def tours(best: Best, effort: int, deadline: Deadline) -> None:
    shrunk = best.shrunk
    if shrunk is None or len(shrunk.groups) != 1 or best.is_optimal:
        return
    graph, (terminals,) = shrunk.graph.fitted(shrunk.graph.total), shrunk.groups
    if 3 <= len(terminals) <= MOST_TERMINALS and entries(graph, len(terminals)) <= MOST_ENTRIES:
        trees = islice(trees_on_tours(graph, terminals, deadline), 2 * effort)
        while best.cost > _FAIR * best.bound and (edges := next(trees, None)) is not None:
            best.offer_solution(shrunk.solution_of(edges))


def longer_ascents(best: Best, _: int, deadline: Deadline) -> None:
    """One pass leaves a few percent on a fine raster."""
    problem = best.problem
    is_tree = len(groups_of(problem)) == 1
    if is_tree and len(problem.terminals) <= MOST_TERMINALS and best.cost > _WIDE * best.bound:
        work = 8 * _work(len(problem.labels), 1, 60)
        for bound in ascend(problem, best.solution, work, 1, deadline, _WIDE):
            best.offer_bound(bound)


def moat_packing(best: Best, _: int, deadline: Deadline) -> None:
    best.offer_bound(pack_round_terminals(best.problem, deadline))


def lent_search(graph: EdgeGraph, groups: list[list[int]], seed: int, deadline: Deadline) -> Ints:
    """For `exact`, which does not import `approx`."""
    return light_forest(graph, Need(groups), 600 * graph.size, seed, deadline)
