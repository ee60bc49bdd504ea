"""The dynamic program, the first-order bound and the polynomial edge versions."""

import networkx as nx
import pytest

import approx
import exact
import planarcert as pc
from approx.embedding.planarity import embed
from certify.cells import Cells
from certify.proof.branching import check_proof
from exact.dynamic import treewidth
from exact.dynamic.orders import elimination_order
from exact.dynamic.outlook import Outlook
from exact.dynamic.treewidth import lightest_removal
from exact.effort import Tables
from planarmodel.generators import generate
from planarsearch.graphs.cycle_graph import cycles_of
from planarsearch.packing.bounds import pack
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.instances import NAMES, feasible_instances

REMOVALS = NAMES[:4]


def by_table(problem, most=Tables.FULL):
    family, known = cycles_of(problem), approx.solve(problem, "cycle").solution
    order = elimination_order(family, 2, Deadline())[0]
    return lightest_removal(family, order, known, most, Deadline())


@pytest.mark.parametrize("narrow", [-1, 3])
@pytest.mark.parametrize("name", REMOVALS)
def test_the_dynamic_program_matches_brute_force(name, narrow, monkeypatch):
    """Tables that are wider than `narrow` are pruned."""
    monkeypatch.setattr(Tables, "NARROW", narrow)
    for problem in [
        *feasible_instances(name, [4, 7, 10], 24, edge_costs=False),
        *feasible_instances(name, [7], 6, edge_costs=False, planar=False),
    ]:
        solution = by_table(problem)
        assert brute.is_feasible(problem, solution)
        assert problem.graph.cost(solution) == brute.optimum(problem)


@pytest.mark.parametrize("most_weight", [1, 100, 10**25])
@pytest.mark.parametrize("name", REMOVALS)
def test_pruning_loses_no_optimum(name, most_weight, monkeypatch):
    problem = generate("delaunay", 50, problem=name, max_weight=most_weight, seed=3)
    monkeypatch.setattr(Tables, "NARROW", 3)
    pruned = by_table(problem)
    monkeypatch.setattr(Tables, "NARROW", 99)
    assert problem.graph.cost(pruned) == problem.graph.cost(by_table(problem))


@pytest.mark.parametrize("seed", range(6))
def test_the_first_bound_is_below_the_optimum(seed, monkeypatch):
    problem, bounds, usual = generate("delaunay", 30, seed=seed), [], Outlook.first_bound

    def first_bound(*arguments):
        bounds.append(usual(*arguments))
        return bounds[0]

    monkeypatch.setattr(Outlook, "first_bound", first_bound)
    monkeypatch.setattr(Tables, "NARROW", 4)
    by_table(problem)
    monkeypatch.setattr(Tables, "NARROW", 99)
    assert 0.8 < bounds[0] / problem.graph.cost(by_table(problem)) <= 1


def test_pruning_reaches_a_width_that_whole_tables_do_not(monkeypatch):
    problem = generate("delaunay", 100)
    assert by_table(problem, Tables.BRIEF)
    monkeypatch.setattr(Tables, "NARROW", 99)
    assert by_table(problem, Tables.BRIEF) is None


@pytest.mark.parametrize("name", REMOVALS)
def test_the_dynamic_program_matches_the_plain_program_in_batches(name, monkeypatch):
    monkeypatch.setattr(treewidth, "_BATCH", 300)
    for seed in range(4):
        problem = generate(
            "random-planar",
            40,
            problem=name,
            seed=seed,
            # With edge costs, each further special node slows the plain program down.
            terminals=3 if seed == 3 else 10,
            edge_costs=seed == 3 and name != "fvs",
        )
        assert (
            problem.graph.cost(by_table(problem))
            == exact.solve(problem, formulation="plain", solver="highs").cost
        )


def test_the_dynamic_program_gives_up_past_its_limits(monkeypatch):
    problem = generate("delaunay", 60)
    assert by_table(problem) and by_table(problem, Tables.FULL._replace(rows=100)) is None
    assert by_table(generate("delaunay", 100), Tables.FULL._replace(states=100)) is None
    monkeypatch.setattr(treewidth, "_MOST_ROWS", 10)
    assert by_table(problem) is None
    assert (
        elimination_order(cycles_of(pc.FeedbackVertexSet(nx.complete_graph(30))), 1, Deadline())
        is None
    )


def packed(problem):
    plane, solution = embed(problem), approx.solve(problem, "cycle").solution
    return problem.graph.units(solution) and pack(
        problem, solution, plane.faces if plane else [], 1, Deadline()
    )


@pytest.mark.parametrize("planar", [True, False])
@pytest.mark.parametrize("name", REMOVALS)
def test_the_checker_confirms_the_first_order_bound(name, planar):
    for problem in feasible_instances(name, [6, 12, 20] if planar else [9], 9, planar=planar):
        if bound := packed(problem):
            assert (
                bound.value
                <= check_proof(Cells(problem, None), bound.proof)
                <= exact.solve(problem).cost
            )


@pytest.mark.parametrize("name", REMOVALS)
def test_the_first_order_bound_comes_near_the_papers_relaxation(name):
    problem = generate("delaunay", 150, problem=name)
    assert packed(problem).value >= 0.99 * exact.relaxation_value(problem)


@pytest.mark.parametrize("name", ["fvs", "directed-fvs", "bipartization", "t-join"])
def test_an_edge_version_is_solved_with_an_equal_bound(name):
    """The small ones cross-check the integer programs by other algorithms."""
    for seed, size in enumerate([12, 11, 10, 20, 400]):
        problem = generate(
            "random-planar",
            size,
            problem=name,
            seed=seed,
            edge_costs=True,
            max_weight=[3, 10**20][seed % 2 * (size < 20)],
        )
        result = pc.solve(problem)
        assert result.proved_optimal
        # The paper's program is so weak for FVS on edges that 20 nodes take minutes.
        for formulation in ("plain", "strong")[size > 12 :] if size < 400 else ():
            assert exact.solve(problem, formulation=formulation, solver="highs").cost == result.cost


def test_fvs_on_edges_leaves_a_heaviest_spanning_forest():
    G = nx.MultiGraph([*nx.petersen_graph().edges, (0, 1), (2, 2), (20, 21), (21, 22), (22, 20)])
    nx.set_edge_attributes(G, {edge: at % 5 for at, edge in enumerate(G.edges)}, "weight")
    result = pc.feedback_vertex_set(G, remove="edges")
    assert result.proved_optimal and result.cost == G.size("weight") - nx.maximum_spanning_tree(
        G
    ).size("weight")


def test_a_wide_part_that_is_free_needs_no_table():
    graph = nx.complete_graph(10)
    nx.set_node_attributes(graph, {node: 0 if node else 10**10 for node in graph}, "weight")
    problem = pc.FeedbackVertexSet(graph)
    assert problem.graph.cost(by_table(problem)) == 0
