"""The strong programs and the proofs, against the paper's plain programs."""

import json
import random
from fractions import Fraction
from functools import cache

import highspy
import networkx as nx
import pytest

import certify
import exact
import planarcert as pc
from exact.solvers import installed
from planarcert.solving.steps.removal import narrowed
from planarmodel.certificate import Branch
from planarmodel.generators import generate
from planarsearch.graphs.cycle_graph import cycles_of
from planarsearch.reductions.cycles import ReducedCycles
from planarsearch.reductions.shared import Reductions
from tests import brute
from tests.certify.claims import claim
from tests.conftest import FIXTURES
from tests.instances import NAMES, feasible_instances, instance, weighted


def assert_proved(problem, optimum):
    bound = exact.prove(problem)
    verdict = certify.check(problem, claim(problem, bound.solution, bound.value, proof=bound.proof))
    assert verdict and verdict.lower_bound == verdict.cost == optimum
    return bound


@pytest.mark.parametrize("name", NAMES)
def test_every_way_reaches_the_plain_optimum(name):
    problems = [
        *feasible_instances(name, [7, 11, 14], 12),
        *feasible_instances(name, [9], 4, planar=False),
    ]
    for problem in problems:
        optimum = exact.solve(problem, formulation="plain", solver="cbc").cost
        for solver in installed():
            for formulation in ("strong", "plain"):
                outcome = exact.solve(problem, solver=solver, formulation=formulation)
                assert outcome.optimal and outcome.cost == optimum
                assert brute.is_feasible(problem, outcome.solution)
        assert_proved(problem, optimum)


@pytest.mark.parametrize("solver", installed())
@pytest.mark.parametrize("name", ["fvs", "bipartization", "steiner-tree", "steiner-forest"])
def test_solvers_agree_with_the_proof_where_the_relaxation_is_not_enough(name, solver):
    problem = generate("delaunay", 32, problem=name, max_weight=5, terminals=8, seed=2)
    assert_proved(problem, exact.solve(problem, solver=solver).cost)


def test_a_moat_may_border_a_node_of_infinite_weight():
    problem = instance("steiner-tree", 17, 3)
    assert None in problem.graph.weights
    assert_proved(problem, exact.solve(problem).cost)


@pytest.mark.parametrize("name", NAMES[:4])
def test_reductions_shrink_sparse_graphs_and_keep_the_optimum(name):
    before = after = 0
    for problem in feasible_instances(name, [10], 25, edge_costs=False):
        before += len(problem.labels)
        after += sum(len(nodes) for nodes, _ in ReducedCycles(cycles_of(problem)).parts())
        assert exact.solve(problem).cost == brute.optimum(problem)
    assert after < 0.8 * before


@cache
def with_near_ties(base, seed):
    rng = random.Random(seed)
    G = weighted(nx.icosahedral_graph(), [base + rng.randrange(9) for _ in range(12)])
    problem = pc.FeedbackVertexSet(G)
    return problem, brute.optimum(problem)


@pytest.mark.parametrize("base", [10**8, 10**18, 10**350], ids=["1e8", "1e18", "1e350"])
@pytest.mark.parametrize("solver", installed())
def test_near_ties_at_large_weights_are_told_apart(base, solver):
    for seed in range(2):
        problem, optimum = with_near_ties(base, seed)
        for formulation in ("plain", "strong"):
            outcome = exact.solve(problem, solver=solver, formulation=formulation)
            assert outcome.optimal and outcome.cost == optimum


def test_lengths_with_sixteen_digits_are_proved_optimal():
    G, rng = nx.grid_2d_graph(7, 7), random.Random(0)
    nx.set_edge_attributes(G, {edge: 100 * rng.random() for edge in G.edges}, "length")
    result = pc.steiner_tree(G, rng.sample(list(G), 6), weight="length", method="exact", prove=True)
    assert result.status == "proved-optimal"


def test_a_tree_cut_short_still_proves_a_bound():
    problem = generate("delaunay", 70, max_weight=1)
    root, partial = (exact.prove(problem, most_nodes=nodes) for nodes in (1, 6))
    assert any(isinstance(step, Branch) for step in partial.proof.tree)
    assert certify.check(
        problem, claim(problem, partial.solution, partial.value, proof=partial.proof)
    )
    assert root.value <= partial.value < problem.graph.cost(partial.solution)


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(FIXTURES.rglob("*.json")) if p.stem != "baseline"],
    ids=lambda path: path.stem,
)
def test_each_fixture_is_proved_to_have_its_stated_optimum(path, cli):
    ran = cli(
        "solve", path, "--method", "exact", "--prove", "--json", "--certificate", "proof.json"
    )
    stated = json.loads(path.read_text())["graph"]["optimum"]
    assert (ran.json["status"], ran.json["cost"], ran.json["lower_bound"]) == (
        "proved-optimal",
        stated,
        stated,
    )
    assert cli("check", path, "proof.json", "--json").json["status"] == "proved-optimal"


def test_only_a_proof_is_called_proved_optimal():
    problem = pc.FeedbackVertexSet(nx.cycle_graph(3))
    statuses = [
        pc.solve(problem, **way).status
        for way in ({}, {"method": "exact"}, {"method": "exact", "prove": True})
    ]
    assert statuses == ["approximate", "optimal", "proved-optimal"]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("name", ["fvs", "steiner-tree"])
def test_the_written_model_has_the_same_optimum(name, suffix, tmp_path):
    result = pc.solve(
        generate("grid", 16, problem=name, terminals=3),
        "exact",
        model_file=tmp_path / f"m.{suffix}",
    )
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / f"m.{suffix}"))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(float(result.cost))


def test_relaxation_values():
    assert exact.relaxation_value(pc.FeedbackVertexSet(nx.complete_graph(4))) == pytest.approx(
        4 / 3
    )
    assert exact.relaxation_value(pc.FeedbackVertexSet(nx.path_graph(4))) == 0
    ring = weighted(nx.cycle_graph(6), [0, 1] * 3)
    assert exact.relaxation_value(pc.SteinerTree(ring, [0, 2, 4])) == pytest.approx(Fraction(3, 2))


def test_exact_on_its_own_refuses_a_false_start_and_an_infeasible_instance():
    with pytest.raises(pc.InputError, match="not a solution"):
        exact.solve(pc.FeedbackVertexSet(nx.cycle_graph(3)), start=[])
    with pytest.raises(pc.InfeasibleError):
        exact.solve(pc.SteinerTree(nx.empty_graph(2), [0, 1]))


@pytest.mark.parametrize("name", NAMES[:4])
def test_the_reductions_of_auto_keep_a_solution_and_an_optimum(name):
    set_aside = 0
    for problem in feasible_instances(name, [5, 8], 24, edge_costs=False):
        weights, optimum = problem.graph.weights, brute.optimum(problem)
        finite = [node for node, weight in enumerate(weights) if weight is not None]
        for solution in (finite, exact.solve(problem).solution):
            start, aside = narrowed(Reductions(problem), solution)
            assert brute.is_feasible(problem, start) and aside.isdisjoint(start)
        assert problem.graph.cost(start) == optimum
        set_aside += len(aside)
    assert set_aside


def test_scip_may_run_out_of_time_in_any_stage(monkeypatch):
    scip, stages = pytest.importorskip("exact.solvers.scip"), set()
    violated, problem = scip._LazyRows.violated, generate("delaunay", 30)

    def late(handler, solution):
        stages.add(stage := handler.model.getStage())
        handler.task.deadline.interrupted |= stage >= scip.SCIP_STAGE.INITSOLVE
        return violated(handler, solution)

    monkeypatch.setattr(scip._LazyRows, "violated", late)
    assert not exact.solve(problem, solver="scip", formulation="plain").optimal
    assert scip.SCIP_STAGE.INITSOLVE in stages
