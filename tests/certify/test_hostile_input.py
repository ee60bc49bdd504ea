"""No certificate can get past the screening, stall the checker, or raise anything else."""

import json
import lzma
import random
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import approx
import certify
import planarcert as pc
from certify import budget
from planarmodel.certificate import (
    Branch,
    Cut,
    Cycle,
    Dense,
    Dual,
    Layer,
    Layered,
    Leaf,
    Nest,
    Potential,
    Proof,
    Regions,
    Rounded,
    Spread,
)
from tests.certify.claims import claim, darts, proving, running
from tests.conftest import ROOT
from tests.fuzzing import ROUNDS, damaged

RING = pc.FeedbackVertexSet(nx.cycle_graph(3))
ROW = Cycle(darts(RING, [0, 1, 2]))
GOOD = approx.solve(RING, "faces")


@pytest.mark.parametrize(
    ("certificate", "says"),
    [
        (proving(RING, [0, 1, 2], 3, [ROW], [np.int64(2**63 - 1)]), r"values\[0\]"),
        (replace(GOOD, lower_bound=float("nan")), "lower_bound"),
        (replace(GOOD, guarantee=float("nan")), "guarantee"),
        (replace(GOOD, lower_bound=Fraction(np.int64(1))), "lower_bound"),
        (replace(GOOD, solution=[True]), "solution"),
        (replace(GOOD, solution=[10**5000]), "4000 digits"),
        (replace(GOOD, method=None), "method"),
        (replace(GOOD, run=vars(GOOD.run)), "a Run"),
        (pc.Certificate("fvs", RING.digest, "auto", obstruction=Rounded([], 1)), "obstruction"),
        (running(RING, [0], 1, [Rounded([], 1)], [1], [[0, 0, 0]]), r"run.rows\[0\]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_certificate_built_in_python_is_screened_as_json_is(certificate, says):
    with pytest.raises(pc.InputError, match=says):
        pc.check(RING, certificate)


def test_whole_numbers_and_tuples_may_stand_for_fractions_and_lists():
    assert pc.check(RING, replace(GOOD, lower_bound=1, solution=tuple(GOOD.solution))).cost == 1


def _greedy_certificates():
    grid = nx.grid_2d_graph(100, 100)
    forest = pc.SteinerForest(grid, [((0, 0), (0, 1))])
    yield "landmarks", forest, proving(forest, [0, 1], 0, [Spread(list(range(10**4)))])
    yield "spreads", forest, proving(forest, [0, 1], 0, [Spread([])] * 9000)
    ring = pc.FeedbackVertexSet(nx.cycle_graph(1000))
    chain = [Dense(list(range(1000)), [1] * 1000), *(Rounded([at, at], 1) for at in range(7000))]
    yield "doubling", ring, proving(ring, [0], 0, chain)
    steps = [10**3999, *[1] * 700_000]
    yield "steps", RING, running(RING, [0], 0, [ROW], steps, [[0, 0, len(steps) - 1]])
    large = pc.FeedbackVertexSet(nx.cycle_graph(30_000))
    tree = [step for node in range(20_000) for step in (Branch(node), Leaf(0))] + [Leaf(0)]
    empty = Dual(Fraction(1), [], [])
    yield "depth", large, claim(large, [0], proof=Proof(None, [], [empty], tree))
    never = pc.CycleFamily(nx.complete_graph(30), lambda _: False)
    yield "cycles", never, claim(never, [])
    path = pc.SteinerTree(nx.path_graph(30_000), [0, 29_999])
    yield "cuts", path, proving(path, list(range(30_000)), 0, [Cut(0, [29_998])] * 5000)
    star = nx.star_graph(300)
    nx.set_node_attributes(star, 1, "weight"), nx.set_edge_attributes(star, 1, "weight")
    star = pc.SteinerTree(star, [1, 2])
    row = Layered(Fraction(3**4000, 2**13_000), [Layer(1, 0, [Potential(2, [0], [1])])])
    yield "unit", star, proving(star, [0, 1, 2, 301, 302], 0, [row] * 3)


@pytest.mark.parametrize(
    ("problem", "certificate"),
    [pytest.param(*rest, id=name) for name, *rest in _greedy_certificates()],
)
def test_a_certificate_past_the_budget_is_refused(problem, certificate, monkeypatch):
    monkeypatch.setattr("certify.budget.FREE_STEPS", 0)
    monkeypatch.setattr("certify.budget.FREE_KEPT", 0)
    monkeypatch.setattr("certify.budget.STEPS_PER_NUMBER", 20)
    with pytest.raises(pc.InputError, match="budget"):
        pc.check(problem, certificate)


def test_the_work_on_a_set_does_not_grow_with_the_pairs():
    class Counted(tuple):
        walks = 0

        def __iter__(self):
            Counted.walks += 1
            return super().__iter__()

    walks = []
    for rows in (1, 30):
        problem = pc.SteinerForest(nx.path_graph(9), nx.complete_graph(9).edges)
        problem.pairs, Counted.walks = Counted(problem.pairs), 0
        row = Regions(Nest([-1], [0] * 4 + [-1] * 4), [1])
        assert certify.check(problem, proving(problem, list(range(9)), 9, [row] * rows, [0] * rows))
        walks.append(Counted.walks)
    assert walks[0] == walks[1]


def test_terminals_repeated_many_times_keep_their_proof():
    problem = pc.PointToPoint(nx.path_graph(3), [0] * 25_000, [2] * 25_000)
    certificate = proving(problem, [0, 1, 2], 3, [Cut(0, [1])] * 2000, [1] + [0] * 1999)
    assert pc.check(problem, certificate).lower_bound == 3
    with budget.budget_for(problem, certificate) as allowed:
        assert allowed.steps > budget.FREE_STEPS + 50_000 * budget.STEPS_PER_NUMBER


def padded():
    """It keeps 100,000 numbers, and has as many in a row that nothing uses."""
    ring = pc.FeedbackVertexSet(nx.cycle_graph(100))
    copies = [Dense(list(range(100)), [1] * 100), *[Rounded([1], 1)] * 1000]
    return ring, proving(ring, [0], 0, [Rounded([], 1), *copies, Rounded([0] * 10**5, 1)])


def test_padding_cannot_buy_memory_past_the_ceiling(monkeypatch):
    monkeypatch.setattr(budget, "FREE_KEPT", 0)
    assert pc.check(*padded())
    monkeypatch.setattr(budget, "MOST_KEPT", 90_000)
    with pytest.raises(pc.InputError, match="budget"):
        pc.check(*padded())


def test_padding_that_compresses_away_buys_nothing(cli, monkeypatch):
    monkeypatch.setattr(budget, "FREE_KEPT", 0)
    problem, certificate = padded()
    pc.write(problem, "ring.json")
    for name, status in (("padded.json", 0), ("padded.json.xz", 2)):
        certificate.save(name)
        assert cli("check", "ring.json", name).status == status
    assert pc.Certificate.load("padded.json.xz") == certificate
    with pytest.raises(pc.InputError, match="budget"):
        pc.check(problem, pc.Certificate.load("padded.json.xz"))


@pytest.mark.parametrize("padding", ["[]", "{}", '"1"', "0,0,0,0,0,0,0,0"])
def test_padding_is_refused_before_it_is_parsed(padding, cli, monkeypatch):
    monkeypatch.setattr("planarmodel.certificate.certificate.FREE_CERTIFICATE_WORDS", 500_000)
    pc.write(RING, "ring.json")
    Path("c.xz").write_bytes(
        lzma.compress(f"[{padding},".encode() + f"{padding},".encode() * 10**5)
    )
    assert "budget" in cli("check", "ring.json", "c.xz").err
    with pytest.raises(pc.InputError, match="budget"):
        pc.Certificate.load("c.xz")


def test_a_loop_that_pays_nothing_is_stopped(monkeypatch):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr(budget, "SECONDS_PER_STEP", 1e-9)
    monkeypatch.setattr("certify.checker.check_run", endless)
    with pytest.raises(pc.InputError, match="budget"):
        pc.check(RING, GOOD)


def test_memory_that_is_not_paid_for_is_stopped():
    """In a process of its own, whose peak is still low."""
    code = """
import pytest, certify.budget, certify.checker
import networkx, approx, planarcert
RING = planarcert.FeedbackVertexSet(networkx.cycle_graph(3))
GOOD = approx.solve(RING, "faces")
def hoard(*_):
    kept = [b"x" * 2**16 for _ in range(8000)]
    while True: pass
certify.budget.MOST_BYTES, certify.budget.SECONDS_PER_STEP = 2**20, 1
certify.checker.check_run = hoard
with pytest.raises(certify.budget.OverBudget):
    certify.check(RING, GOOD)
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=100)


def test_a_slow_function_of_the_users_is_not_held_against_the_certificate(monkeypatch):
    def slow(_):
        until = time.process_time() + 0.4
        while time.process_time() < until:
            pass
        return True

    monkeypatch.setattr(budget, "SECONDS_PER_STEP", 1e-8)
    problem = pc.CycleFamily(nx.cycle_graph(3), slow)
    assert pc.check(problem, proving(problem, [0], 1, [ROW]))


def test_the_budget_is_reported_with_status_2(cli):
    _, problem, certificate = next(_greedy_certificates())
    pc.write(problem, "grid.json")
    certificate.save("greedy.json")
    ran = cli("check", "grid.json", "greedy.json")
    assert (ran.status, ran.out) == (2, "") and "budget" in ran.err


def test_a_users_function_comes_with_its_caveat_everywhere(cli):
    cli("generate", "grid", "--size", 12, "-o", "g.json")
    for flag, name in (("--function", "splits_0_from_1"), ("--family", "even")):
        flags = ["g.json", flag, f"tests.plugins:{name}"]
        assert cli("solve", *flags, "--prove", "--json").json["assumption"]
        assert "assuming" in cli("solve", *flags).out
        assert "assuming" in cli("compare", *flags, "--method", "auto").out
    assert cli("solve", "g.json", "--json").json["assumption"] is None


def test_a_users_family_may_have_long_cycles():
    problem = pc.CycleFamily(nx.cycle_graph(1100), lambda _: True)
    assert pc.check(problem, claim(problem, [])).failed_check == "feasible"


def test_a_cycle_that_an_oracle_repeats_counts_once():
    problem = pc.FeedbackVertexSet(nx.MultiGraph([*nx.wheel_graph(7).edges, (0, 1), (0, 1)]))
    once = pc.solve(problem, pc.Oracle(lambda residual: residual.active_faces))
    repeats = pc.Oracle(lambda r: r.active_faces + [f[::-1] for f in r.active_faces if len(f) > 3])
    assert once.verified and pc.solve(problem, repeats).verdict == once.verdict


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/saved/*/*.cert.json")), ids=lambda p: p.name
)
def test_any_bytes_give_a_verdict_or_an_input_error(path, tmp_path):
    problem = pc.read(path.with_name(path.name.split(".")[0] + ".json"))
    rng, file, verdicts = random.Random(path.name), tmp_path / "c.json", 0
    original = json.dumps(json.loads(path.read_text())).encode()
    for _ in range(ROUNDS):
        file.write_bytes(damaged(original, rng))
        with suppress(pc.InputError):
            verdicts += isinstance(pc.check(problem, pc.Certificate.load(file)), pc.Verdict)
    assert verdicts
