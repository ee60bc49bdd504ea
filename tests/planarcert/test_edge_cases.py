"""Small inputs of the kinds on which graph and ILP tools fail, for every method."""

import json
import signal
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import planarcert as pc
from exact.solvers import cbc, highs, installed
from exact.solvers.task import Answer
from planarmodel.generators import generate
from tests.conftest import start, wait_until

WAYS = {name: {"method": name} for name in ("auto", "cycle", "faces", "pocket", "three-pocket")}
WAYS |= {"proof": {"method": "exact", "prove": True}, "general": {}}
WAYS |= {
    f"plain-{s}": {"method": "exact", "formulation": "plain", "solver": s} for s in installed()
}
WAYS |= {f"strong-{s}": {"method": "exact", "solver": s} for s in installed()}
GENERAL = {"fvs": "bafna-berman-fujito", "steiner-tree": "klein-ravi"}


@pytest.fixture(params=WAYS)
def solve(request):
    def run(problem):
        result = pc.solve(
            problem, **WAYS[request.param] or {"method": GENERAL.get(problem.name, "auto")}
        )
        assert result.verified
        return result

    return run


def graph(edges, kind=nx.Graph, **weights):
    G = kind([tuple(edge) for edge in edges.split()])
    nx.set_node_attributes(G, dict.fromkeys(G, 1) | weights, "weight")
    return G


def triangle(*weights, labels="abc"):
    G = nx.cycle_graph(labels)
    nx.set_node_attributes(G, dict(zip(labels, weights, strict=True)), "weight")
    return pc.FeedbackVertexSet(G)


def answer(result):
    return set(result.nodes), result.cost


def test_zero_weights(solve):
    result = solve(pc.SteinerTree(graph("ab bc cd da", a=0, b=0, c=0, d=0), ["a", "c"]))
    assert answer(result) in [(set("abc"), 0), (set("adc"), 0)]


def test_useless_free_nodes(solve):
    assert answer(solve(pc.SteinerTree(graph("st ta ab", a=0, b=0), ["s", "t"]))) == ({"s", "t"}, 2)


def test_one_terminal(solve):
    assert answer(solve(pc.SteinerTree(nx.path_graph(3), [1]))) == ({1}, 1)


def test_unrelated_component(solve):
    G = nx.path_graph(3)
    G.add_node(9)
    assert solve(pc.SteinerTree(G, [0, 2])).cost == solve(pc.SteinerForest(G, [(0, 2)])).cost == 3


def test_no_solution(solve):
    G = graph("ab cd")
    for problem in (pc.SteinerForest(G, [("a", "c")]), pc.SteinerTree(G, ["a", "c"])):
        with pytest.raises(pc.InfeasibleError, match="'a' and 'c'") as caught:
            solve(problem)
        assert caught.value.witness == ["a", "b"]
        assert pc.check(problem, caught.value.certificate).infeasible


def test_parallel_edges(solve):
    G = graph("ab ab", nx.MultiGraph, a=3, b=2)
    assert answer(solve(pc.FeedbackVertexSet(G))) == ({"b"}, 2)
    assert answer(solve(pc.Bipartization(G))) == (set(), 0)


@pytest.mark.parametrize("kind", [pc.FeedbackVertexSet, pc.Bipartization])
def test_loop(solve, kind):
    assert answer(solve(kind(graph("ab bb bc", b=5)))) == ({"b"}, 5)


def test_weights_not_hops(solve):
    problem = pc.SteinerTree(graph("sa at sb bc ct", a=10, s=0, t=0), ["s", "t"])
    assert answer(solve(problem)) == (set("sbct"), 2)


def test_numbers_saved_as_text(solve):
    assert solve(triangle("10", "9", "100")).cost == 9


def test_mistyped_attribute():
    G = nx.cycle_graph(3)
    nx.set_node_attributes(G, 1, "cost")
    with pytest.raises(pc.InputError, match=r"'cots'.*nodes have 'cost'"):
        pc.FeedbackVertexSet(G, weight="cots")


def test_mixed_labels(solve):
    labels = ["s", 1, "y", "1", "t"]
    assert solve(pc.SteinerTree(nx.path_graph(labels), ["s", "t"])).nodes == labels


def corners():
    G = nx.relabel_nodes(nx.grid_2d_graph(3, 3), "r{0[0]}c{0[1]}".format)
    return pc.SteinerTree(G, ["r0c0", "r0c2", "r2c0", "r2c2"])


def test_ties(solve):
    result = solve(corners())
    assert result.lower_bound <= 7 <= result.cost
    assert result.cost == 7 or result.status == "approximate"


@pytest.mark.parametrize("method", ["auto", "exact", "cycle", "faces", "pocket", "three-pocket"])
def test_ties_do_not_depend_on_the_hash_seed(method, tmp_path):
    pc.write(corners(), tmp_path / "grid.json")
    arguments = ["solve", tmp_path / "grid.json", "--method", method, "--certificate", "-"]
    runs = [start(*arguments, PYTHONHASHSEED=seed) for seed in ("1", "2")]
    first, second = (json.loads(run.communicate()[0]) for run in runs)
    assert first == second and first["solution"]


def test_nothing_to_do(solve):
    assert answer(solve(pc.DirectedFeedbackVertexSet(graph("ab bc ac", nx.DiGraph)))) == (set(), 0)
    assert answer(solve(pc.FeedbackVertexSet(nx.Graph()))) == (set(), 0)
    assert answer(solve(pc.SteinerTree(nx.Graph(), []))) == (set(), 0)


def test_frozen_graph(solve):
    G = nx.freeze(nx.cycle_graph(3))
    before = json.dumps(nx.to_dict_of_dicts(G)), repr(G.nodes(data=True)), dict(G.graph)
    assert solve(pc.FeedbackVertexSet(G)).cost == 1
    assert before == (json.dumps(nx.to_dict_of_dicts(G)), repr(G.nodes(data=True)), G.graph)


def test_labels_that_a_solver_would_merge(solve):
    assert solve(triangle(3, 2, 1, labels=["a-b", "a_b", "a b"])).nodes == ["a b"]


@pytest.mark.parametrize("base", [10**15, 10**350], ids=["1e15", "1e350"])
def test_huge_weights(solve, base):
    assert answer(solve(triangle(base, base + 2, base + 1))) == ({"a"}, base)


def test_tiny_weights(solve):
    assert answer(solve(triangle(3e-9, 1e-9, 2e-9))) == ({"b"}, Fraction(1, 10**9))


def test_a_terminal_on_the_way(solve):
    assert solve(pc.SteinerTree(graph("ab bc ax xc", b=5, x=2), ["a", "b", "c"])).cost == 7


@pytest.mark.parametrize("bad", [-1, float("nan"), None, "heavy", True, "1e999999999", [1]])
def test_bad_weight(bad):
    with pytest.raises(pc.InputError, match="node 'b'"):
        triangle(1, bad, 1)


def test_missing_weight():
    G = graph("ab bc")
    del G.nodes["b"]["weight"]
    with pytest.raises(pc.InputError, match="node 'b' has no 'weight'"):
        pc.FeedbackVertexSet(G)


def hard():
    return generate("delaunay", 1200, max_weight=3)


@pytest.mark.parametrize("formulation", ["plain", "strong"])
@pytest.mark.parametrize("solver", installed())
def test_solver_stops_on_time(solver, formulation):
    result = pc.solve(hard(), "exact", time_limit=1, solver=solver, formulation=formulation)
    assert (result.verified, result.status) == (True, "approximate")
    assert 0 < result.lower_bound < result.cost


@pytest.mark.parametrize("value", [0.5, 0.0, 1.0, float("nan")])
@pytest.mark.parametrize("module", [cbc, highs])
def test_solver_returns_nonsense(module, value, monkeypatch):
    monkeypatch.setattr(
        module, "_run", lambda task, **_: Answer(True, [[value] * len(task.program.costs)])
    )
    solver = module.__name__.rpartition(".")[2]
    with pytest.raises(pc.SolverError):
        pc.solve(generate("delaunay", 12), "exact", formulation="plain", solver=solver)


def children_named(parent, word):
    listed = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    with suppress(OSError):  # A short solve can end between the two looks.
        return [pid for pid in listed if word in Path(f"/proc/{pid}/comm").read_text()]


@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_interrupt(sent, status, tmp_path, cli):
    pc.write(hard(), "hard.json")
    (scratch := tmp_path / "scratch").mkdir()
    flags = "--method exact --formulation plain --solver cbc --certificate best.json"
    process = start("solve", "hard.json", *flags.split(), TMPDIR=str(scratch))
    solvers = wait_until(lambda: children_named(process.pid, "cbc"), process)
    process.send_signal(sent)
    _, errors = process.communicate()
    assert process.returncode == status and "Traceback" not in errors
    assert not list(scratch.iterdir())
    assert not any(Path(f"/proc/{pid}").exists() for pid in solvers)
    assert sent != signal.SIGINT or cli("check", "hard.json", "best.json").status == 0
