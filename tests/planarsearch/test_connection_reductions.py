"""Each reduction for connection problems fires where it may, and keeps an optimum."""

from functools import cache

import numpy as np
import pytest

from certify.checker import check_solution
from planarsearch.effort import Reducing
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.reductions.connection import ReducedGraph
from planarsearch.reductions.rules import long_edges, needless_junctions, short_links
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.instances import joining, tiny_joining

REACH = 50


@cache
def arrays(text, groups):
    """The graph without parallel edges, its terminals, and those at which a stretch ends."""
    reduced = ReducedGraph(joining(text, groups))
    return reduced.graph, reduced.is_terminal, reduced.is_terminal * reduced.is_tree


def letters(nodes):
    return "".join(sorted(chr(ord("a") + node) for node in nodes))


def edges_at(graph, flags):
    arcs = np.flatnonzero(flags)
    return " ".join(sorted({letters([graph.tail_of[a], graph.head_of[a]]) for a in arcs}))


def dropped(text, groups, reach=REACH):
    graph, _, stops = arrays(text, groups)
    return edges_at(graph, *long_edges(graph.arcs, stops, reach))


def bypassed(text, groups, reach=REACH):
    """The nodes that go, and the edges that come."""
    graph, terminals, stops = arrays(text, groups)
    gone, *sides = needless_junctions(graph.arcs, terminals, stops, reach)
    new = zip(*(graph.head_of[side] for side in sides), strict=True)
    return letters(np.flatnonzero(gone)), " ".join(sorted(map(letters, new)))


def contracted(text, groups):
    graph, terminals, _ = arrays(text, groups)
    return edges_at(graph, *short_links(graph.arcs, terminals, 2 * graph.total))


@pytest.mark.parametrize(
    ("text", "groups", "edges"),
    [
        ("ab2 ac1 bc1", "ab", "ab"),
        ("ab3 ac2 bc2", "ab", ""),
        ("ab3 ac1 bc1 c=1", "ab", "ab"),
        ("ab3 ac1 bc1 c=2", "ab", ""),
        # The weights of its own ends are paid either way.
        ("ab2 ac1 bc1 ad1 be1 a=5 b=5", "de", "ab"),
        # A terminal ends a stretch, but in a forest it may lie in another component.
        ("ab3 ac2 bc2 cd1", "abcd", "ab"),
        ("ab3 ac2 bc2 cd1", "abd", ""),
        ("ab3 ac2 bc2 cd1", "ab cd", ""),
        # Each of the three is needless, but only while the other two are there.
        ("ab1 ac1 bc1", "abc", "ac"),
    ],
)
def test_an_edge_goes_if_another_way_is_no_dearer(text, groups, edges):
    assert dropped(text, groups) == edges


@pytest.mark.parametrize(
    ("text", "groups", "reach", "edges"),
    [
        ("ab0 ac0 ae0 bd1 cd0 de0", "abe", 3, "bd"),
        ("ab2 ad1 ae2 bc1 bd1 be2 bf2 ce2", "cde", 4, "ab ae be"),
    ],
)
def test_a_short_reach_is_not_spent_on_what_is_settled(text, groups, reach, edges):
    assert dropped(text, groups, reach) == edges


def wheel(spoke, rim):
    return f"ae{spoke} be{spoke} ce{spoke} de{spoke} ab{rim} bc{rim} cd{rim} ad{rim}"


@pytest.mark.parametrize(
    ("text", "groups", "node", "edges"),
    [
        ("ab1 bc1", "ab", "c", ""),
        ("ab1 bc1", "ac", "b", "ac"),
        ("ab1 bc1", "abc", "", ""),
        ("ab1 bc1 cd1", "ad", "b", "ac"),
        ("ad3 bd3 cd3 ab4 bc5 ac5", "abc", "d", ""),
        ("ad3 bd3 cd3 ab5 bc5 ac5", "abc", "", ""),
        ("ad3 bd3 cd3 ab5 bc5 ac5 d=1", "abc", "d", ""),
        ("ad3 bd3 cd3 ab3", "abc", "d", "ac bc"),
        ("ad3 bd3 cd3 ab4", "abc", "", ""),
        (wheel(3, 4), "abcd", "e", ""),
        (wheel(10, 13), "abcd", "e", ""),
        # The rim spans any three for no more than the hub does, but not all four.
        (wheel(10, 14), "abcd", "", ""),
        (wheel(10, 15), "abcd", "", ""),
    ],
)
def test_a_node_goes_if_no_tree_needs_to_branch_there(text, groups, node, edges):
    assert bypassed(text, groups) == (node, edges)


@pytest.mark.parametrize(
    ("text", "groups", "edges"),
    [
        ("ab1", "ab", "ab"),
        ("ac2 bc1 ad3 bd3", "ab", "ac"),
        ("ac2 bc2 ad3 bd3", "ab", ""),
        ("ac1 bc1 ad3 bd3 c=1", "ab", "bc"),
        ("ac1 bc1 ad3 bd3 c=2", "ab", ""),
        # Neither terminal has a safe edge, but the way out of their regions is one.
        ("ac1 ad1 cd1 ce2 be1 bf1 ef1 df4", "ab", "ce"),
        ("ac1 ad1 cd1 ce2 be1 bf1 ef1 df3", "ab", ""),
        # Edges are taken together, unless they could close a cycle.
        ("ab0 ac1 bc0 cd0", "abc", "ab bc"),
        ("ab5 ad4 bc2 bd4 cd4", "abd", "ad bd"),
        ("ac2 ad2 bc0 cd0", "abd", "ac cd"),
        ("ab2 ac2 cd1", "bcd", "ac cd"),
        ("ac1 ae2 ag2 bc1 be1 bf1 cg2 de2 df1 fg1", "bdg", "df fg"),
        ("ad1 ae2 bd1 bf1 bg1 cf1 cg2 de1 df1 dg1 ef2", "aeg", "ad"),
    ],
)
def test_an_edge_is_taken_if_every_other_way_out_costs_a_whole_path(text, groups, edges):
    assert contracted(text, groups) == edges


def test_a_group_that_has_become_one_node_is_gone():
    (reduced := ReducedGraph(joining("ac1 bc2", "ab"))).reduce(Reducing(9, REACH), Deadline())
    assert (reduced.groups, reduced.fixed_cost, reduced.graph.size) == ([], 3, 1)


def test_a_link_between_two_regions_becomes_a_terminal():
    reduced = ReducedGraph(joining("ac1 ad1 cd1 ce2 be1 bf1 ef1 df4", "ab"))
    RULES["short links"](reduced)
    assert (reduced.groups, reduced.fixed_cost) == ([[0, 1, 2]], 2)
    assert letters(np.flatnonzero(reduced.is_terminal)) == "abc"


def lightest(graph, groups):
    edges = list(zip(*(a.tolist() for a in (graph.tails, graph.heads, graph.lengths)), strict=True))
    cost, numbers = brute.lightest_forest(edges, graph.weights.tolist(), groups)
    return cost, np.array(numbers, np.int64)


@cache
def with_optimum(text, groups):
    """The problem, and what its optimum costs beyond the terminals."""
    problem = joining(text, groups)
    numbers = [[problem.labels.index(label) for label in group] for group in groups.split()]
    return problem, lightest(EdgeGraph.of(problem), numbers)[0] * problem.grain


def drop_long_edges(reduced):
    (flags,) = long_edges(reduced.graph.arcs, reduced.is_terminal * reduced.is_tree, REACH)
    reduced.keep(np.unique(reduced.graph.edge_of[flags == 0]))


RULES = {
    "long edges": drop_long_edges,
    "paths": lambda reduced: reduced._bypass(0),
    "junctions": lambda reduced: reduced._bypass(REACH),
    "short links": lambda reduced: reduced.is_tree and reduced._contract(),
    "all": lambda reduced: reduced.reduce(Reducing(9, REACH), Deadline()),
}


def assert_keeps_the_optimum(rule, text, groups):
    problem, optimum = with_optimum(text, groups)
    RULES[rule](reduced := ReducedGraph(problem))
    cost, edges = lightest(reduced.graph, reduced.groups)
    assert (reduced.fixed_cost + cost) * problem.grain == optimum, (text, groups)
    solution = reduced.solution_of(edges)
    assert min(solution) >= 0
    assert check_solution(problem, solution) == optimum + problem.graph.cost(problem.terminals)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_keeps_the_optimum_among_ties(rule):
    for seed in range(80):
        assert_keeps_the_optimum(rule, *tiny_joining(seed))


TRAPS = {
    "the hub of a wheel": (wheel(10, 15), "abcd"),
    "two short links that close a cycle": ("ab2 ad2 bc1 bd2 cd2", "abd"),
    "each new edge has its own two arcs": ("ac2 ad2 bc0 cd0", "abd"),
    "a terminal has no arc by which it was reached": ("ab2 ac2 ad3 cd2", "abd"),
    "arc 0 is the shortest": ("ab1 ac1 ad2 bd1 cd1", "abd"),
    "a terminal that is paired with itself is no stop": ("ab3 ac2 bc2", "ab cc"),
    "nothing to join": ("ab1 bc1", "aa cc"),
    "no edge has a cost": ("ac bc ad bd c=1 d=2", "ab"),
}


@pytest.mark.parametrize("trap", TRAPS)
def test_no_rule_falls_into_a_trap(trap):
    for rule in RULES:
        assert_keeps_the_optimum(rule, *TRAPS[trap])


@cache
def larger():
    return [tiny_joining(seed, (9, 14, 26)) for seed in range(150)]


# A rule that fires less often gives no wrong answer, so only a count shows it. A rule that fires
# more often needs an argument. Change the counts below only with the rule.


@pytest.mark.parametrize(("reach", "count"), [(2, 251), (5, 580), (REACH, 814)])
def test_how_many_edges_are_long(reach, count):
    assert sum(len(dropped(*case, reach).split()) for case in larger()) == count


@pytest.mark.parametrize(
    ("reach", "counts"), [(0, (442, 275)), (3, (653, 641)), (REACH, (701, 494))]
)
def test_how_many_junctions_are_needless(reach, counts):
    nodes, edges = zip(*(bypassed(*case, reach) for case in larger()), strict=True)
    assert (len("".join(nodes)), len(" ".join(edges).split())) == counts


def test_how_many_links_are_short():
    assert sum(len(contracted(*case).split()) for case in larger()) == 371


@pytest.mark.parametrize(("rounds", "left"), [(1, (197, 309)), (9, (108, 145))])
def test_how_much_all_rules_leave(rounds, left):
    nodes = edges = 0
    for case in larger()[:30]:
        (reduced := ReducedGraph(joining(*case))).reduce(Reducing(rounds, REACH), Deadline())
        nodes, edges = nodes + reduced.graph.size, edges + len(reduced.graph.tails)
    assert (nodes, edges) == left


@pytest.mark.parametrize(("text", "groups"), [("ab3 ac1 bc1 cd1", "ab"), ("ad bd cd", "abc")])
def test_past_the_deadline_there_is_one_pass_over_paths_and_no_more(text, groups):
    reduced = ReducedGraph(joining(text, groups))
    reduced.reduce(Reducing(9, REACH), Deadline(0))
    assert (reduced.graph.size, len(reduced.graph.tails)) == (len(groups) + 1, 3)
