"""The two tools that look for mistakes must find the known ones, and no others."""

from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planarcert as pc
from approx.engines.pockets.search import PocketSearch
from planarcert.auditing.hitting import mask_of, minimal_hitting_sets
from planarcert.auditing.statements import STATEMENTS, audit_one
from tests.conftest import FIXTURES

COUNTEREXAMPLES = {
    "theorem-2.1-as-worded": "active-boundaries",
    "whole-graph-as-worded": "whole-graph",
    "line-9-as-worded": "any-minimal-subset",
    "outer-face-as-worded": "outer-face",
    "any-minimal-pocket": "two-outer-faces",
}


def test_every_true_statement_holds_on_the_atlas_and_is_really_tried(cli):
    ran = cli("audit", "--atlas", 5, "--json")
    assert ran.status == 0 and ran.json["passed"]
    assert {name for name, total in ran.json["statements"].items() if not total["cases"]} == {
        "claim"
    }


@pytest.mark.parametrize("statement", [name for name in STATEMENTS if STATEMENTS[name].known_false])
def test_a_statement_that_is_false_as_worded_has_its_fixture(statement, cli):
    path = FIXTURES / "counterexamples" / f"{COUNTEREXAMPLES[statement]}.json"
    ran = cli("audit", path, "--statement", statement, "--json", "--output", "found.json")
    assert ran.status == 1 and len(ran.json["failures"][0]["evidence"]) > 1
    assert pc.read("found.json").digest == pc.read(path).digest
    assert cli("audit", path).status == 0


def test_graph_lists_are_audited_as_every_problem(cli):
    Path("list.g6").write_bytes(
        b"".join(
            nx.to_graph6_bytes(G, header=False) for G in (nx.wheel_graph(5), nx.complete_graph(5))
        )
    )
    assert cli("audit", "list.g6", "--json").json["statements"]["theorem-b.1"]["instances"] >= 4


@pytest.mark.parametrize(
    ("flags", "statement"),
    [
        ("--family tests.plugins:even", "definition-2.1"),
        ("--function tests.plugins:holds_0", "definition-2.2"),
        ("--oracle tests.plugins:all_faces --claim 3/2 --problem fvs", "claim"),
    ],
)
def test_audit_finds_fault_with_users_code(flags, statement, cli):
    ran = cli("audit", "--atlas", 5, "--statement", statement, *flags.split())
    assert ran.status == 1 and f"FAIL {statement}" in ran.out


def test_audit_notices_an_engine_that_stops_short_of_a_minimal_pocket(monkeypatch):
    monkeypatch.setattr(PocketSearch, "_shrink", lambda *_: False)
    found = audit_one(pc.FeedbackVertexSet(nx.ladder_graph(4)), ["minimal-pocket"], ["pocket"])
    assert "smaller pocket" in found["minimal-pocket"]["counterexample"]


def test_an_audit_that_tests_nothing_does_not_pass(cli):
    assert cli("audit", FIXTURES / "tight-pocket.json").status == 2


@given(st.lists(st.sets(st.integers(0, 6), min_size=1), max_size=7))
def test_minimal_hitting_sets(sets):
    hitting = [
        set(some)
        for size in range(8)
        for some in combinations(range(7), size)
        if all(s & set(some) for s in sets)
    ]
    expected = [mask_of(h) for h in hitting if not any(other < h for other in hitting)]
    assert sorted(minimal_hitting_sets(map(mask_of, sets))) == sorted(expected)


@pytest.mark.parametrize(("method", "claim"), [("pocket", "9/4"), ("faces", "5/2")])
def test_hunt_refutes_the_wrong_factors(method, claim, cli):
    ran = cli("hunt", "--method", method, "--claim", claim, "--rounds", 40, "--json")
    assert (ran.status, ran.json["broken"]) == (1, "factor")
    problem = pc.read(ran.json["output"])
    assert (
        pc.solve(problem, method).cost > Fraction(claim) * pc.check(problem, ran.json["rival"]).cost
    )


def test_hunt_leaves_a_true_factor_standing(cli):
    ran = cli("hunt", "--method", "three-pocket", "--claim", "12/5", "--rounds", 6, "--json")
    assert (ran.status, ran.json["broken"], ran.json["lost_rounds"]) == (0, None, 0)
    assert 2 <= Fraction(ran.json["worst_ratio"]) <= Fraction(12, 5) and not list(Path().iterdir())


@pytest.mark.parametrize(
    ("function", "broken"), [("heaviest_degree_first", "factor"), ("nothing", "answer")]
)
def test_hunt_shrinks_a_whole_algorithms_failure_to_a_triangle(function, broken, cli):
    ran = cli(
        "hunt",
        "--method",
        f"tests.plugins:{function}",
        "--claim",
        3,
        "--problem",
        "fvs",
        "--rounds",
        5,
        "--json",
    )
    assert ran.json["broken"] == broken and len(pc.read(ran.json["output"]).labels) <= 4


def test_hunt_on_a_users_family(cli):
    ran = cli(
        "hunt",
        "--method",
        "faces",
        "--family",
        "tests.plugins:odd",
        "--claim",
        "1.1",
        "--max-nodes",
        7,
        "--rounds",
        9,
        "--json",
    )
    assert ran.json["broken"] == "factor"
