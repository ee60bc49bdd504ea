"""Each reduction for cycle problems fires where it may, and keeps an optimum."""

from functools import cache

import networkx as nx
import pytest

import exact
import planarcert as pc
from planarsearch.graphs.cycle_graph import cycles_of
from planarsearch.reductions.cycles import ReducedCycles
from tests import brute
from tests.instances import NAMES, feasible_instances, spelled

REMOVALS = NAMES[:4]
K4 = "ab ac ad bc bd cd a=2 b=2 c=2 d=2"


def fvs(text):
    return pc.FeedbackVertexSet(spelled(text))


def directed(text):
    return pc.DirectedFeedbackVertexSet(spelled(text, nx.MultiDiGraph))


def odd(text):
    return pc.Bipartization(spelled(text))


def through_a(text):
    return pc.SubsetFeedbackVertexSet(spelled(text), ["a"])


@pytest.mark.parametrize(
    ("kind", "text", "forced", "parts"),
    [
        (fvs, "aa ab bc a=1", "a", []),
        (fvs, "ab bc ca a=2 b=1 c=2", "b", []),
        (fvs, "ab bc ca a=∞ b=∞ c=9", "c", []),
        # A node on two edges goes if a neighbour is no heavier.
        (fvs, f"{K4} ae be e=2", "", ["abcd"]),
        (fvs, f"{K4} ae be e=1", "", ["abcde"]),
        (fvs, f"{K4} ae be e=2 a=3", "", ["abcd"]),
        (fvs, f"{K4} ae be e=2 a=∞ b=3", "", ["abcde"]),
        (fvs, f"{K4} ae be ce e=9", "", ["abcde"]),
        # A third copy of an edge adds no cycle that matters.
        (fvs, "ab ab ab a=1 b=2", "a", []),
        (fvs, f"{K4} ae be e=1 fg fh fi gh gi hi", "", ["fghi", "abcde"]),
        (odd, "ab bc cd da a=1 b=1 c=1 d=1", "", []),
        (odd, "ab bc ca a=2 b=1 c=2", "b", []),
        (odd, "ab ab ab a=1 b=2", "", []),
        (through_a, "ab bc cb bb a=1 b=1 c=1", "", []),
        (through_a, "ab bc ca a=1 b=2 c=2", "a", []),
        (through_a, "ab bc ca a=2 b=1 c=2", "", ["ab"]),
        (directed, "ab bc ac a=1 b=1 c=1", "", []),
        (directed, "ab ba a=2 b=1", "b", []),
        # So does a node with one arc in or one arc out, if that arc's other end is no heavier.
        (directed, "ab ba bc cb ac ca ad db dc a=2 b=9 c=9 d=2", "", ["abc"]),
        (directed, "ab ba bc cb ac ca da bd cd a=2 b=9 c=9 d=2", "", ["abc"]),
        (directed, "ab ba bc cb ac ca ad db dc a=3 b=1 c=1 d=2", "", ["abcd"]),
        (directed, "ab ba bc cb ac ca a=∞ b=1 c=1 ad da d=1 dc cd", "", ["abcd"]),
        # Once a is taken, no arc enters b.
        (directed, "aa ab bc bd ca cd dc ce ec de ed a=9 b=1 c=2 d=2 e=2", "a", ["cde"]),
    ],
)
def test_what_is_forced_and_what_is_left(kind, text, forced, parts):
    problem = kind(text)
    kernel = ReducedCycles(cycles_of(problem))
    assert "".join(sorted(problem.node_labels(kernel.forced))) == forced
    assert ["".join(problem.node_labels(nodes)) for nodes, _ in kernel.parts()] == parts
    assert set(problem.node_labels(kernel.needless())) == set(problem.labels) - set(
        forced + "".join(parts)
    )


def test_a_bypassed_node_hands_its_place_down_to_a_lighter_one():
    kernel = ReducedCycles(cycles_of(fvs(f"{K4} ae ef fb e=3 f=4 b=5")))
    assert kernel.image([2, 4]) == kernel.image([2, 5]) == {0, 2}


@cache
def with_optima(name):
    problems = feasible_instances(name, [4, 5, 6, 7], 60, edge_costs=False)
    return [(problem, brute.optimum(problem)) for problem in problems]


@pytest.mark.parametrize("name", REMOVALS)
def test_the_optimum_is_kept_and_a_solution_moves_to_one_no_heavier(name):
    for problem, optimum in with_optima(name):
        outcome, kernel = exact.solve(problem), ReducedCycles(cycles_of(problem))
        assert outcome.cost == optimum and brute.is_feasible(problem, outcome.solution)
        finite = {v for v, weight in enumerate(problem.graph.weights) if weight is not None}
        for solution in (finite, outcome.solution):
            moved = kernel.image(solution).union(kernel.forced) - kernel.needless()
            assert brute.is_feasible(problem, moved)
            assert problem.graph.cost(moved) <= problem.graph.cost(solution)


@cache
def larger(name):
    return [cycles_of(problem) for problem in feasible_instances(name, [9, 20], 40)]


@pytest.mark.parametrize(
    ("name", "left"),
    [
        ("fvs", (459, 1052)),
        ("directed-fvs", (106, 226)),
        ("subset-fvs", (565, 1220)),
        ("bipartization", (404, 857)),
    ],
)
def test_how_much_the_rules_leave(name, left):
    """A rule that fires less often gives no wrong answer, so only a count shows it."""
    parts = [part.graph for family in larger(name) for _, part in ReducedCycles(family).parts()]
    assert not any(graph.subdivided for graph in parts)
    assert (sum(g.size for g in parts), sum(g.edge_count for g in parts)) == left
