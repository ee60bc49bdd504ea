"""Reduced costs rule out only what no better solution has, if it is better by a single unit."""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest

import planarcert as pc
from exact import connection
from exact.connection import Connection
from exact.effort import Eliminating, Tables
from exact.optimum import _solve
from exact.programs.program import Program
from exact.solvers import searcher
from exact.solvers.task import TRUSTED_COST, Task
from planarmodel.generators import generate
from planarsearch.ascent.search import ascents
from planarsearch.forests.construction import connect
from planarsearch.graphs.arcs import Groups
from planarsearch.reductions.connection import ReducedGraph
from planarsearch.rows.constraint import Constraint
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.instances import joining, spelled, tiny_joining


class Cover(Program):
    """Each set needs one of its columns. It repairs badly, so the start stays the one to beat."""

    gains_by_rounding = False

    def __init__(self, costs, sets):
        self.nodes, self.costs = list(range(len(costs))), costs
        self.rows = [Constraint.cover(columns) for columns in sets]

    def violated(self, x):
        return [row for row in self.rows if row.slack(x) < 0]

    def separate(self, x, deadline, *, thorough):
        return []

    def repair(self, x, deadline):
        return self.nodes

    def columns_of(self, nodes):
        return list(nodes)


def rounded(x, _):
    return [column for column, value in enumerate(x) if value]


def handed_over(program, start, ceiling=None):
    """The task that the solver gets, or None if the start is called optimal without it."""
    tasks = []
    is_optimal = _solve(Task(program, start, Deadline(), ceiling=ceiling), tasks.append)
    assert bool(is_optimal) != bool(tasks)
    return tasks[0] if tasks else None


@pytest.mark.parametrize("grain", [1, 7])
@pytest.mark.parametrize(
    ("start", "ceiling", "excluded"),
    [(0, None, None), (1, None, {2, 3}), (2, None, {3}), (3, None, set()), (3, 5, {1, 2})],
)
def test_a_column_goes_unless_a_cheaper_solution_can_have_it(start, ceiling, excluded, grain):
    program = Cover([grain * cost for cost in (4, 5, 6, 7)], [range(4)])
    task = handed_over(program, [start], ceiling and grain * ceiling)
    assert (task and task.excluded) == excluded


def test_a_ceiling_between_two_multiples_of_the_grain_is_rounded_up():
    program = Cover([10, 20, 30], [range(3)])
    assert handed_over(program, [2], ceiling=10) is None
    assert handed_over(program, [2], ceiling=11).excluded == {1}


def test_the_solver_gets_the_rows_and_the_gap():
    program = Cover([4, 5, 10], [range(3)])
    task = handed_over(program, [2])
    assert (task.rows, task.gap) == (program.rows, 0.5)


def test_a_repaired_point_becomes_the_solution_to_beat():
    program = Cover([4, 5], [range(2)])
    program.repair = rounded
    assert handed_over(program, [1]) is None


@pytest.mark.parametrize(("start", "is_optimal"), [([0], True), ([1], False)])
def test_with_no_time_only_a_free_solution_is_optimal(start, is_optimal):
    assert _solve(Task(Cover([0, 1], [range(2)]), start, Deadline(0)), None) is is_optimal


@pytest.mark.parametrize(("start", "is_optimal"), [(0, True), (1, False), (2, False)])
def test_time_that_runs_out_in_the_relaxation_proves_nothing(start, is_optimal):
    program, deadline = Cover([4, 5, 8], [range(3)]), Deadline()

    def last_repair(*_):
        deadline.interrupted = True
        return program.nodes

    program.repair = last_repair
    assert _solve(Task(program, [start], deadline), None) is is_optimal


def test_a_solvers_word_on_huge_costs_is_checked():
    program = Cover([TRUSTED_COST + 1, TRUSTED_COST + 2], [range(2)])

    def wrong_solver(_):
        program.repair = rounded
        return True

    task = Task(program, [1], Deadline())
    assert _solve(task, wrong_solver) and task.best == [0]


def test_no_cheaper_cover_loses_a_column():
    excluded = 0
    for seed in range(25):
        rng = random.Random(seed)
        sets = [rng.sample(range(6), rng.randint(2, 3)) for _ in range(6)]
        program = Cover(rng.choices([1, 2, 3], k=6), sets)
        choices = (list(some) for count in range(7) for some in combinations(range(6), count))
        covers = [some for some in choices if not program.violated(program.point(some))]
        for cost, start in sorted({program.cost(some): some for some in covers}.items())[:3]:
            cheaper = {c for some in covers if program.cost(some) < cost for c in some}
            task = handed_over(program, start)
            assert cheaper.isdisjoint(task.excluded) if task else not cheaper
            excluded += len(task.excluded) if task else 0
    assert excluded


class Unreduced(ReducedGraph):
    """Only the reduced costs drop edges."""

    chances = 0

    def reduce(self, effort, deadline):
        self.chances += 1


def dearest_forest(graph, *_):
    edges = enumerate(zip(graph.tails.tolist(), graph.heads.tolist(), graph.lengths, strict=True))
    whole = nx.Graph((u, v, {"weight": length, "at": at}) for at, (u, v, length) in edges)
    return np.array(sorted(data["at"] for *_, data in nx.maximum_spanning_edges(whole)), np.int64)


def edges_of(graph):
    return list(zip(*(a.tolist() for a in (graph.tails, graph.heads, graph.lengths)), strict=True))


@cache
def with_start(seed):
    """A tiny problem, its optimum, and a solution that costs one more: an idle edge is in it."""
    text, groups = tiny_joining(seed, (7, 8))
    problem = joining(f"{text} yz1", groups)
    reduced = ReducedGraph(problem)
    graph = reduced.graph
    edges = brute.lightest_forest(edges_of(graph), graph.weights.tolist(), reduced.groups)[1]
    best = reduced.solution_of(np.array(edges, np.int64))
    return problem, problem.graph.cost(best), [*best, problem.graph.size - 1]


def by_shortest_paths(graph, groups, *_):
    used, _ = connect(graph.in_64_bits(graph.total).arcs, Groups.of(groups))
    return np.unique(graph.edge_of[used > 0])


def searching(problem, known, heuristic, deadline, reduced):
    """With a heuristic of the test's own, since a good one would hide a wrong bound."""
    search = Connection(problem, known, deadline, reduced)
    search._forest = lambda *given: heuristic(reduced.graph, reduced.groups, *given)
    return search


@pytest.fixture
def no_table_and_few_ascents(monkeypatch):
    monkeypatch.setattr(Tables, "QUICK", 0)
    monkeypatch.setattr(Tables, "LONG", 0)
    monkeypatch.setattr(connection, "ascents", lambda *given: islice(ascents(*given), 3))


@pytest.mark.usefixtures("no_table_and_few_ascents")
@pytest.mark.parametrize("shrinking", [Unreduced, ReducedGraph])
def test_a_start_one_above_the_optimum_is_beaten(shrinking):
    for seed in range(16):
        problem, optimum, start = with_start(seed)
        assert problem.graph.cost(start) == optimum + 1
        search = searching(problem, start, dearest_forest, Deadline(), shrinking(problem))
        assert search.solve(lambda task: _solve(task, searcher("highs")))
        assert problem.graph.cost(search.best) == optimum
        assert brute.is_feasible(problem, search.best)


@pytest.mark.usefixtures("no_table_and_few_ascents")
@pytest.mark.parametrize("grain", [1, 7])
@pytest.mark.parametrize(("start", "left"), [("c", None), ("d", "c"), ("e", "cd"), ("f", "cde")])
def test_a_path_stays_only_if_it_is_cheaper_than_the_start(start, left, grain):
    weights = " ".join(f"{v}={grain * w}" for v, w in zip("acdef", (3, 4, 5, 6, 7), strict=True))
    problem = joining(f"ac bc ad bd ae be af bf g={2 * grain} ag gh {weights}", "abh")
    (reduced := Unreduced(problem))._contract()
    assert reduced.fixed_cost == 2
    known = [problem.labels.index(label) for label in f"abgh{start}"]
    search = searching(problem, known, dearest_forest, Deadline(), reduced)
    search._offer, kept = lambda _: None, []
    search._by_program = lambda *_: kept.extend(search.reduced.graph.weights.tolist())
    assert search.solve(None) is (None if left else True)
    assert [weight for weight in kept if weight] == [4 + at for at in range(len(left or ""))]
    # The reductions go first, and again after each round but the second that drops nothing.
    assert reduced.chances == (3 if left else 1)


def from_everything(problem, heuristic=None, deadline=None, shrinking=Unreduced):
    everything = list(range(problem.graph.size))
    return searching(problem, everything, heuristic, deadline or Deadline(), shrinking(problem))


TWO_PATHS = "ac bc ad bd c=1 d=2"


def test_joining_few_terminals_needs_no_bound():
    search = from_everything(joining(TWO_PATHS, "ab"))
    assert search.solve(None) is True and search.best == [0, 1, 2]


@pytest.mark.usefixtures("no_table_and_few_ascents")
def test_joining_needs_no_bound_if_the_reductions_do_it_all():
    search = from_everything(joining(TWO_PATHS, "ab"), shrinking=ReducedGraph)
    assert search.solve(None) is True and search.best == [0, 1, 2]


@pytest.mark.usefixtures("no_table_and_few_ascents")
def test_if_joining_is_no_longer_possible_the_start_is_optimal():
    search = from_everything(joining("ac bc c=1", "ab"))
    search.reduced.keep(np.array([0]))
    assert search.solve(None) is True and search.best == [0, 1, 2]


@pytest.mark.usefixtures("no_table_and_few_ascents")
def test_joining_is_left_to_the_papers_program_where_layers_do_not_apply(monkeypatch):
    assert from_everything(pc.TJoin(spelled(TWO_PATHS), ["a", "b"])).solve(None) is None
    monkeypatch.setattr(connection, "fits_layers", lambda *_: False)
    assert from_everything(joining(TWO_PATHS, "ab")).solve(None) is None


@pytest.mark.usefixtures("no_table_and_few_ascents")
def test_joining_that_runs_out_of_time_proves_nothing():
    def last_heuristic(graph, *_):
        deadline.interrupted = True
        return np.arange(len(graph.tails))

    deadline = Deadline()
    assert from_everything(joining(TWO_PATHS, "ab"), last_heuristic, deadline).solve(None) is False


@pytest.mark.usefixtures("no_table_and_few_ascents")
def test_joining_hands_the_last_rounds_dual_to_the_solver(monkeypatch):
    monkeypatch.setattr(Eliminating, "MOST_ROUNDS", 1)
    search = from_everything(joining(TWO_PATHS, "ab"), lambda g, *_: np.arange(len(g.tails)))
    assert search.solve(lambda task: _solve(task, searcher("highs"))) is True
    assert search.best == [0, 1, 2]


@cache
def grids():
    names = ("steiner-tree", "steiner-forest")
    return [generate("grid", 36, problem=n, terminals=8, seed=s) for n in names for s in range(4)]


@pytest.mark.usefixtures("no_table_and_few_ascents")
def test_how_much_a_round_of_ascents_leaves_for_joining():
    """An edge that stays gives no wrong answer, so only a count shows it."""
    rounds = [from_everything(p, by_shortest_paths)._bound(0, Deadline()) for p in grids()]
    assert sum(np.count_nonzero(kept) for _, kept in rounds) == 51
    assert sum(int(dual.value * dual.graph.unit) for dual, _ in rounds) == 1789


@cache
def duals(seed):
    reduced = ReducedGraph(joining(*tiny_joining(seed, (8, 10))))
    found = ascents(
        reduced.graph, reduced.groups, dearest_forest(reduced.graph), 10**4, 0, Deadline()
    )
    dual, rng = next(found), random.Random(seed)
    # Other shares leave a root with credit over or lacking.
    return dual, replace(dual, share=dual.share + rng.choices(range(-2, 3), k=len(dual.share)))


def test_a_detour_is_the_cheapest_way_from_the_root_by_the_arc_to_a_terminal():
    layers = 0
    for dual in (dual for seed in range(60) for dual in duals(seed)):
        first, members = (part.tolist() for part in dual.groups)
        arcs = list(zip(dual.graph.tail_of.tolist(), dual.graph.head_of.tolist(), strict=True))
        for layer, reduced in enumerate(dual.reduced.tolist()):
            graph = nx.DiGraph()
            graph.add_weighted_edges_from((*a, r) for a, r in zip(arcs, reduced, strict=True))
            graph.add_edge("start", members[first[layer]], weight=max(0, dual.slack[layer]))
            for group in range(layer, len(dual.share)):
                surplus = max(0, dual.credit[layer, group] - dual.share[group]) * (group > layer)
                ends = members[first[group] + (group == layer) : first[group + 1]]
                graph.add_weighted_edges_from((end, "end", surplus) for end in ends)
            down = nx.shortest_path_length(graph, source="start", weight="weight")
            up = nx.shortest_path_length(graph, target="end", weight="weight")
            assert dual.detours(layer, 5).tolist() == [
                min(5, down[u] + cost + up[v]) for (u, v), cost in zip(arcs, reduced, strict=True)
            ]
            layers += layer
    assert layers
