"""The Python front door, the plug-ins, and the layering of the packages."""

import ast
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest

import planarcert as pc
from planarcert import testing
from planarcert.solving.plans import PLANS, Plan
from planarmodel.generators import generate
from planarmodel.problems import PROBLEMS
from tests import brute, plugins
from tests.conftest import FIXTURES, ROOT


def test_one_function_for_each_problem():
    G = nx.wheel_graph(7)
    results = [
        pc.feedback_vertex_set(G),
        pc.directed_feedback_vertex_set(nx.cycle_graph(4, nx.DiGraph)),
        pc.subset_feedback_vertex_set(G, [1]),
        pc.bipartization(G, method="exact"),
        pc.steiner_tree(G, [1, 3, 5]),
        pc.steiner_forest(G, [(1, 2), (4, 5)]),
        pc.t_join(G, [1, 4]),
        pc.point_to_point(G, [1, 4], [2, 5]),
    ]
    assert [result.problem.name for result in results] == list(PROBLEMS)
    assert [result.cost for result in results] == [2, 1, 1, 1, 4, 4, 3, 4]


def test_edge_costs_come_back_as_the_users_edges():
    G = nx.Graph([("a", "b", {"km": 0.1}), ("b", "c", {"km": 0.2}), ("a", "c", {"km": 5})])
    tree = pc.steiner_tree(G, ["a", "c"], weight="km")
    assert (tree.nodes, tree.edges, tree.cost) == (
        ["a", "b", "c"],
        [("a", "b"), ("b", "c")],
        Fraction(3, 10),
    )
    for cut in (pc.feedback_vertex_set(G, edge_weight="km"), pc.bipartization(G, weight="km")):
        assert (cut.nodes, cut.edges) == ([], [("a", "b")])


def test_a_default_edge_weight_does_not_turn_fvs_into_an_edge_problem():
    result = pc.feedback_vertex_set(nx.karate_club_graph(), method="exact")
    assert (result.cost, result.edges) == (7, [])


def test_a_certificate_fits_the_graph_however_its_edges_are_listed():
    G = nx.wheel_graph(6)
    H = nx.empty_graph(6)
    H.add_edges_from((v, u) for u, v in reversed(list(G.edges)))
    assert pc.check(pc.FeedbackVertexSet(H), pc.feedback_vertex_set(G).certificate)


@pytest.mark.parametrize("name", PROBLEMS)
def test_auto_is_near_the_optimum_and_repeats(name):
    problem = generate("random-planar", 50, problem=name, terminals=8, seed=7)
    result = pc.solve(problem)
    assert result.cost <= Fraction(102, 100) * pc.solve(problem, "exact").cost
    assert result.lower_bound >= pc.solve(problem, "faces").lower_bound
    assert result.certificate == pc.solve(problem).certificate


def test_a_bare_solution_is_checked_and_bounded():
    problem = pc.FeedbackVertexSet(nx.wheel_graph(7))
    verdict = pc.check(problem, [0, 1, 2])
    assert (verdict.verified, verdict.cost, verdict.lower_bound, verdict.guarantee) == (
        True,
        3,
        2,
        None,
    )
    assert pc.check(problem, [0]).failed_check == "feasible"
    with pytest.raises(pc.InputError, match="99"):
        pc.check(problem, [99])


@pytest.mark.parametrize("name", ["fvs", "directed-fvs", "bipartization", "steiner-forest"])
def test_a_plugged_in_oracle_is_certified_like_our_own(name):
    problem = generate("random-planar", 14, problem=name, terminals=4, seed=3)
    result = pc.solve(problem, pc.Oracle(plugins.all_faces, 3))
    assert result.verified and result.guarantee == 3 and result.worst_step >= 1
    assert result.lower_bound <= brute.optimum(problem) <= result.cost


def test_a_false_claim_for_an_oracle_is_rejected_at_its_iteration():
    problem = pc.read(FIXTURES / "tight-faces.json")
    (row,) = pc.compare(problem, [pc.Oracle(plugins.all_faces, "5/2")])
    assert row["verdict"] == "rejected" and "iteration 0" in row["reason"]
    assert Fraction(row["worst_step"]) > Fraction(5, 2)


@pytest.mark.parametrize(
    ("function", "says"),
    [
        (plugins.not_a_cycle, "not an unhit cycle"),
        (lambda _: [], "no cycle"),
        (lambda _: 3, "not a list"),
        (lambda _: 1 / 0, "ZeroDivision"),
    ],
)
def test_an_oracle_that_misbehaves_is_named(function, says):
    with pytest.raises(pc.SolverError, match=says):
        pc.solve(pc.FeedbackVertexSet(nx.wheel_graph(5)), pc.Oracle(function))


def test_solve_says_whether_a_claim_is_proved_refuted_or_open(cli, monkeypatch):
    monkeypatch.setitem(PLANS, "fvs", Plan((), ()))  # Which leaves a gap.
    problem = generate("delaunay", 30)
    ours, everything = pc.solve(problem), problem.graph.cost(range(problem.graph.size))
    assert ours.lower_bound < ours.cost
    pc.write(problem, "g.json")
    tiny = Fraction(1, 10**9)
    for claim, outcome, status in (
        (everything / ours.lower_bound, "proved", 0),
        (everything / ours.lower_bound - tiny, "open", 0),
        (everything / ours.cost, "open", 0),
        (everything / ours.cost - tiny, "refuted", 1),
    ):
        flags = ["g.json", "--method", "tests.plugins:everything", "--claim", claim]
        ran = cli("solve", *flags, "--json")
        assert (ran.status, ran.json["claim_status"], ran.json["verified"]) == (
            status,
            outcome,
            True,
        )
        assert ran.json["claim"] == str(claim)
    assert "claim        REFUTED" in cli("solve", *flags).out
    assert pc.solve(problem, pc.Algorithm(plugins.nothing, 9)).claim_status == "refuted"
    assert pc.solve(problem, pc.Oracle(plugins.all_faces, 3)).claim_status == "proved"
    assert (
        pc.solve(generate("tight-faces", 60), pc.Oracle(plugins.all_faces, 2)).claim_status
        == "refuted"
    )
    assert (
        ours.claim
        is ours.claim_status
        is pc.solve(problem, plugins.everything).claim_status
        is None
    )


def test_a_whole_algorithm_is_held_to_its_claim():
    methods = [plugins.heaviest_degree_first, pc.Algorithm(plugins.everything, 2), plugins.nothing]
    rows = pc.compare(pc.FeedbackVertexSet(nx.wheel_graph(7)), methods)
    assert [(row["verdict"], row["true_ratio"]) for row in rows] == [
        ("verified", "1"),
        ("broken", "7/2"),
        ("rejected", "0"),
    ]


@pytest.mark.parametrize("method", ["cycle", "faces", "pocket", "three-pocket", "auto", "exact"])
def test_a_users_family_matches_the_built_in_one(method):
    for seed in range(4):
        G = generate("random-planar", 9, seed=seed).to_networkx()
        result = pc.solve(pc.CycleFamily(G, plugins.odd), method)
        optimum = brute.optimum(pc.Bipartization(G))
        assert result.verified and result.lower_bound <= optimum <= result.cost
        assert method != "exact" or result.cost == optimum


@pytest.mark.parametrize(
    ("f", "says"),
    [
        (plugins.holds_0, "symmetry"),
        (lambda s: len(s) in (2, 4), "disjointness"),
        (lambda s: 1, "∅"),
    ],
)
def test_a_function_that_is_not_proper_is_refused(f, says):
    with pytest.raises(pc.InputError, match=says):
        pc.ProperFunction(nx.path_graph(6), f)


def test_the_verdict_says_when_properness_was_only_sampled():
    for size, is_sampled in ((6, False), (14, True)):
        verdict = pc.solve(pc.ProperFunction(nx.cycle_graph(size), plugins.splits_0_from_1)).verdict
        assert verdict.cost == 2 and bool(verdict.assumption) == is_sampled


def test_the_assertions_pass_a_sound_method_and_print_the_smallest_failure():
    testing.assert_holds("three-pocket", examples=25)
    with pytest.raises(AssertionError, match="above 2") as caught:
        testing.assert_holds(plugins.everything, 2, problem="fvs")
    assert str(caught.value).count('"id"') == 1


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: pc.solve(nx.path_graph(3)), "FeedbackVertexSet"),
        (lambda: pc.FeedbackVertexSet([(0, 1)]), "networkx graph"),
        (lambda: pc.feedback_vertex_set(nx.path_graph(3), method="best"), "choose from"),
        (lambda: pc.feedback_vertex_set(nx.path_graph(3), time_limit=-1), "time limit"),
        (lambda: pc.feedback_vertex_set(nx.path_graph(3), prove=True), "exact"),
        (lambda: pc.bipartization(nx.DiGraph([(0, 1)])), "undirected"),
        (lambda: pc.directed_feedback_vertex_set(nx.path_graph(3)), "directed"),
        (lambda: pc.steiner_tree(nx.path_graph(3), [7]), "terminal 7"),
        (lambda: pc.steiner_forest(nx.path_graph(3), [(0, 1, 2)]), "not a pair"),
        (lambda: pc.t_join(nx.path_graph(3), [0]), "even number"),
        (lambda: pc.point_to_point(nx.path_graph(3), [0], []), "as many"),
    ],
)
def test_misuse_names_its_cause(call, says):
    with pytest.raises(pc.InputError, match=says):
        call()


def imports_of(package):
    nodes = (
        node
        for file in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
    )
    names = set()
    for node in nodes:
        names |= {alias.name for alias in node.names} if isinstance(node, ast.Import) else set()
        names |= {node.module} if isinstance(node, ast.ImportFrom) else set()
    return {name.split(".")[0] for name in names} - {package} - sys.stdlib_module_names


def test_the_checker_imports_no_library():
    assert imports_of("certify") == {"planarmodel"}


def test_a_proof_is_checked_with_no_library_installed(tmp_path):
    instance = FIXTURES / "steiner-tree.json"
    pc.solve(pc.read(instance), "exact", prove=True).certificate.save(tmp_path / "proof.json.gz")
    command = [
        sys.executable,
        "-S",
        "-m",
        "planarcert",
        "check",
        instance,
        tmp_path / "proof.json.gz",
    ]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0 and "it is optimal" in ran.stdout, ran.stderr
