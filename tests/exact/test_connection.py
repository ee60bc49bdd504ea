"""The reductions, the dynamic program, the matching and the local search, against slower truths."""

import random

import networkx as nx
import numpy as np
import pytest

import exact
import planarcert as pc
from certify.checker import check_solution
from exact.connection import Connection
from exact.moat_widths import pack_round_terminals
from planarmodel.generators import generate
from planarsearch.effort import Reducing
from planarsearch.forests.search import Need, light_forest
from planarsearch.forests.tours import trees_on_tours
from planarsearch.graphs.arcs import EdgeGraph, groups_of
from planarsearch.reductions.connection import ReducedGraph
from planarsearch.reductions.rules import long_edges
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.certify.claims import claim
from tests.instances import NAMES, feasible_instances, weighted
from tests.sweep.cases import case

CONNECTIONS = NAMES[4:]


def optimum_by_table(problem, reduced):
    finite = [v for v, weight in enumerate(problem.graph.weights) if weight is not None]
    connection = Connection(problem, finite, Deadline(), reduced)
    assert connection.by_table() and brute.is_feasible(problem, connection.best)
    return problem.graph.cost(connection.best)


@pytest.mark.parametrize("name", CONNECTIONS)
def test_the_dynamic_program_matches_brute_force(name):
    problems = [
        *feasible_instances(name, [6, 11], 14, edge_costs=False),
        *feasible_instances(name, [4], 8, edge_costs=True),
    ]
    for problem in problems:
        assert optimum_by_table(problem, ReducedGraph(problem)) == brute.optimum(problem)


def drop_long_edges(reduced):
    (dropped,) = long_edges(reduced.graph.arcs, reduced._stops, 50)
    reduced.keep(np.unique(reduced.graph.edge_of[dropped == 0]))


REDUCTIONS = {
    "long edges": drop_long_edges,
    "paths": lambda reduced: reduced._bypass(0),
    "junctions": lambda reduced: reduced._bypass(50),
    "short links": lambda reduced: reduced.is_tree and reduced._contract(),
    "all": lambda reduced: reduced.reduce(Reducing(9, 50), Deadline()),
}


@pytest.mark.parametrize("reduction", REDUCTIONS)
@pytest.mark.parametrize("edge_costs", [False, True], ids=["nodes", "both"])
def test_each_reduction_keeps_the_optimum(reduction, edge_costs):
    """The dynamic program on the whole graph, which brute force vouches for, reaches further."""
    removed = 0
    for name, count in (("steiner-tree", 120), ("steiner-forest", 30), ("point-to-point", 10)):
        for problem in feasible_instances(name, [8, 12, 15], count, edge_costs=edge_costs):
            reduced = ReducedGraph(problem)
            optimum, before = optimum_by_table(problem, reduced), len(reduced.graph.tails)
            if reduction == "long edges":
                reduced._bypass(0)  # With node weights alone, only this gives edges a length.
            REDUCTIONS[reduction](reduced)
            assert optimum_by_table(problem, reduced) == optimum
            removed += before - len(reduced.graph.tails)
    assert removed > 100


@pytest.mark.parametrize("max_weight", [2, 100])
def test_the_reductions_keep_the_optimum_with_edge_costs_alone(max_weight):
    for seed in range(40):
        problem = generate(
            ["grid", "random-planar"][seed % 2],
            50,
            problem="steiner-tree",
            seed=seed,
            terminals=6,
            max_weight=max_weight,
            edge_costs=True,
        )
        reduced = ReducedGraph(problem)
        optimum = optimum_by_table(problem, reduced)
        reduced.reduce(Reducing(9, 50), Deadline())
        assert optimum_by_table(problem, reduced) == optimum and reduced.graph.size < 45


@pytest.mark.parametrize("name", ["steiner-tree", "steiner-forest"])
def test_elimination_and_the_directed_program_match_the_dynamic_one(name, monkeypatch):
    monkeypatch.setattr("exact.effort.Tables.QUICK", 0)
    monkeypatch.setattr("exact.effort.Tables.LONG", 0)
    for seed in range(12):
        problem = generate(
            "grid", 90, problem=name, seed=seed, terminals=8, edge_costs=seed % 3 == 0
        )
        outcome = exact.solve(problem)
        assert outcome.optimal and outcome.cost == optimum_by_table(problem, ReducedGraph(problem))


def test_the_search_merges_two_paths_into_one_tree():
    """Each pair has a path of its own at 18, and both could share one at 30."""
    G = nx.Graph([("a", "p"), ("p", "b"), ("c", "q"), ("q", "d"), *(("hub", v) for v in "abcd")])
    nx.set_node_attributes(G, dict.fromkeys("abcd", 0) | {"p": 18, "q": 18, "hub": 30}, "weight")
    problem = pc.SteinerForest(G, [("a", "b"), ("c", "d")])
    graph = EdgeGraph.of(problem)
    edges = light_forest(graph, Need(groups_of(problem)), 5000, 0, Deadline())
    assert problem.graph.cost(graph.solution_of(edges)) == 30


def test_the_search_splits_a_tree_whose_middle_nobody_needs():
    problem = pc.TJoin(weighted(nx.path_graph(7), [0, 1, 0, 9, 0, 1, 0]), [0, 2, 4, 6])
    graph, need = EdgeGraph.of(problem), Need([[0, 2, 4, 6]], dict.fromkeys([0, 2, 4, 6], 1), 2)
    assert graph.cost(light_forest(graph, need, 0, 0, Deadline())) == 2


@pytest.mark.parametrize("seed", [seed for seed in range(120) if seed % 9 in (4, 5)])
def test_the_search_returns_a_solution_on_every_shape(seed):
    problem = case(seed, 200)[1]
    graph, groups = EdgeGraph.of(problem), groups_of(problem)
    part = graph.components(np.arange(len(graph.tails)))
    if all(len(set(part[group])) == 1 for group in groups):
        edges = light_forest(graph, Need(groups), 20_000, seed, Deadline())
        assert check_solution(problem, sorted({*graph.solution_of(edges), *problem.terminals})) >= 0
        assert nx.is_forest(nx.MultiGraph(zip(graph.tails[edges], graph.heads[edges], strict=True)))


@pytest.mark.parametrize("name", CONNECTIONS[2:])
def test_the_checker_confirms_the_moats(name):
    for problem in feasible_instances(name, [6, 12, 30], 40):
        if bound := pack_round_terminals(problem, Deadline()):
            solution = bound.solution or pc.solve(problem, "cycle").certificate.solution
            assert pc.check(problem, claim(problem, solution, bound.value, proof=bound.proof))


@pytest.mark.parametrize("seed", range(10))
def test_a_t_join_on_edges_costs_what_a_matching_on_distances_does(seed):
    rng = random.Random(seed)
    problem = generate(
        "random-planar",
        80,
        problem="t-join",
        seed=seed,
        terminals=30,
        edge_costs=True,
        max_weight=rng.choice([2, 100]),
    )
    distance = dict(nx.all_pairs_dijkstra_path_length(problem.to_networkx()))
    ends = problem.terminals
    complete = nx.Graph([(u, v, {"weight": distance[u][v]}) for u in ends for v in ends if u < v])
    result = pc.solve(problem)
    assert result.proved_optimal and result.cost == sum(
        distance[u][v] for u, v in nx.min_weight_matching(complete)
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_tree_on_a_tour_is_a_solution_and_for_three_terminals_the_best(seed):
    generator = np.random.default_rng(seed)
    cells = [(row, column) for row, column in generator.permutation(16).reshape(8, 2).tolist()]
    problem = pc.SteinerTree(generator.integers(0, 40, (16, 16)), cells[: 3 + seed % 3 * 2])
    reduced, optimum = ReducedGraph(problem), exact.solve(problem).cost
    graph = reduced.graph.in_64_bits(reduced.graph.total)
    edges = next(trees_on_tours(graph, reduced.groups[0], Deadline()))
    cost = check_solution(problem, reduced.solution_of(edges))
    assert optimum <= cost <= optimum * (1 if seed % 3 == 0 else 1.05)
