"""The checker, tested as an adversary would test a proof."""

import ast
import copy
import json
import random
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import approx
import certify
import exact
import planarcert as pc
from approx.baselines import bafna
from certify.laminar import Laminar
from certify.verdict import reject
from exact.moat_widths import pack_round_terminals
from planarmodel.certificate import Cut, Layer, Layered, Nest, Potential
from planarsearch.ascent.bounds import ascend
from planarsearch.reductions.shared import Reductions
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.certify.claims import ONE, claim, proving
from tests.certify.wrong_certificates import CORPUS
from tests.conftest import ROOT
from tests.instances import NAMES, instance

CHECKS = sorted(
    {
        call.args[0].value
        for file in (ROOT / "certify").rglob("*.py")
        for call in ast.walk(ast.parse(file.read_text()))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "reject"
    }
)


def assert_rejected(wrong):
    saved = pc.Certificate.from_json(json.loads(json.dumps(wrong.certificate.to_json())))
    verdict = certify.check(wrong.problem, saved)
    assert not verdict and verdict.lower_bound is None
    assert verdict.failed_check == wrong.check, verdict.reason
    assert wrong.says in verdict.reason


@pytest.mark.parametrize("wrong", CORPUS, ids=lambda wrong: f"{wrong.check}: {wrong.name}")
def test_a_wrong_certificate_is_rejected_for_its_reason(wrong):
    assert_rejected(wrong)


@pytest.mark.parametrize("disabled", CHECKS)
def test_disabling_any_one_check_makes_a_test_fail(disabled, monkeypatch):
    def lenient(check, reason):
        if check != disabled:
            reject(check, reason)

    cases = [wrong for wrong in CORPUS if wrong.check == disabled]
    assert cases, "the corpus has no certificate for this check"
    for name, module in list(sys.modules.items()):
        if name.startswith("certify.") and hasattr(module, "reject"):
            monkeypatch.setattr(module, "reject", lenient)
    for wrong in cases:
        with pytest.raises((AssertionError, LookupError, ValueError, ArithmeticError, TypeError)):
            assert_rejected(wrong)


def test_the_specification_names_every_check():
    text = (ROOT / "docs" / "certificate.md").read_text()
    assert [check for check in CHECKS if f"`{check}`" not in text] == []


def test_the_order_of_a_solutions_nodes_does_not_matter():
    problem = pc.FeedbackVertexSet(nx.complete_graph(4))
    good = approx.solve(problem, "faces")
    assert len(good.solution) == 2
    assert certify.check(problem, replace(good, solution=good.solution[::-1]))


def test_a_potential_puts_no_load_on_the_way_into_an_infinite_node():
    G = nx.Graph([(0, 1, {"weight": 1}), (0, 2, {"weight": 0})])
    nx.set_node_attributes(G, {0: 0, 1: 0, 2: "inf"}, "weight")
    problem = pc.SteinerTree(G, [0, 1])
    row = Layered(ONE, [Layer(0, 1, [Potential(1, [1, 2], [1, 1])])])
    assert certify.check(problem, proving(problem, [0, 1, 3], 1, [row])).lower_bound == 1


def test_a_share_may_be_negative_and_a_guarantee_null():
    problem = pc.SteinerTree(nx.path_graph(3), [0, 2])
    rows = [Layered(ONE, [Layer(0, -1, [])]), Cut(0, [1])]
    assert certify.check(problem, proving(problem, [0, 1, 2], 3, rows, [0, 1]))
    assert not certify.check(problem, proving(problem, [0, 1, 2], 3, rows, [1, 1]))
    assert certify.check(problem, replace(approx.solve(problem, "pocket"), guarantee=None))


def test_only_version_2_may_hold_its_rows():
    problem = pc.SteinerTree(nx.path_graph(3), [0, 2])
    data = proving(problem, [0, 1, 2], 2, [Layered(ONE, [])]).to_json()
    with pytest.raises(pc.InputError, match="parts of a later one"):
        pc.check(problem, data | {"version": 1})
    assert pc.check(problem, claim(problem, [0, 1, 2]).to_json() | {"version": 2})


@cache
def valid(name, seed, method):
    problem = instance(name, 4 + seed % 5, seed, edge_costs=seed % 5 == 0)
    try:
        certificate = approx.solve(problem, "faces" if method in ("proof", "other") else method)
    except pc.InfeasibleError as error:
        return problem, error.certificate.to_json(), None
    if method == "proof":
        bound = exact.prove(problem)
        certificate = claim(problem, bound.solution, bound.value, proof=bound.proof)
    elif method == "other" and name == "fvs":
        certificate = bafna.solve(problem)
    elif method == "other" and name == "steiner-forest":
        for bound in ascend(
            problem, Reductions(problem).whole, certificate.solution, 0, seed, Deadline()
        ):
            certificate = claim(problem, certificate.solution, bound.value, proof=bound.proof)
    elif method == "other" and name in ("t-join", "point-to-point"):
        if bound := pack_round_terminals(problem, Deadline()):
            certificate = claim(problem, certificate.solution, bound.value, proof=bound.proof)
    elif method == "other" and (
        bound := name == "steiner-tree" and pc.solve(problem, "klein-ravi")
    ):
        certificate = bound.certificate
    return problem, certificate.to_json(), brute.optimum(problem)


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


def mutate(data, rng):
    # Each field is as likely as another, however many numbers it holds.
    section = rng.choice([data, data, *(v for v in data.values() if v and isinstance(v, dict))])
    owner, key = rng.choice(list(places(section)))
    value = owner[key]
    if isinstance(value, int):
        owner[key] = rng.choice(
            [value + 1, value - 1, 2 * value, -value, value ^ 1, rng.randrange(8)]
        )
    elif isinstance(value, str) and value[:1].isdigit() and len(value) < 60:
        owner[key] = str(
            Fraction(value) * rng.choice([2, 3, -1, 0, Fraction(1, 2), Fraction(11, 10)])
        )
    elif isinstance(value, list) and value and rng.random() < 0.9:
        at, other = rng.randrange(len(value)), rng.randrange(len(value))
        value[at : at + 1] = rng.choice(
            [[], [value[at]] * 2, [value[other]], [value[at], rng.randrange(8)]]
        )
    else:
        owner[key] = rng.choice([None, [], "pocket", "plugin:x", "cut", "1", {}])


def boldest(problem, certificate):
    """Claim all that the changed evidence seems to give, so that a hole in a rule would show."""
    if certificate.solution is None:
        return certificate
    with suppress(IndexError, ValueError):
        certificate = replace(certificate, cost=problem.graph.cost(certificate.solution))
    bold = replace(certificate, lower_bound=Fraction(10**9))
    verdict = certify.check(problem, bold)
    if verdict.failed_check != "bound" or "about" in verdict.reason:
        return certificate
    return replace(
        certificate, lower_bound=Fraction(verdict.reason.split("bound of ")[1].split(",")[0])
    )


@pytest.mark.parametrize("name", NAMES)
def test_whatever_is_accepted_after_mutation_is_true(name):
    outcomes = Counter()

    @settings(max_examples=60)
    @given(
        st.integers(0, 40),
        st.sampled_from(["cycle", "faces", "three-pocket", "proof", "proof", "other"]),
        st.integers(),
    )
    def holds(seed, method, randomness):
        problem, original, optimum = valid(name, seed, method)
        rng = random.Random(randomness)
        for _ in range(25):
            data = copy.deepcopy(original)
            for _ in range(rng.randint(1, 3)):
                mutate(data, rng)
            try:
                certificate = pc.Certificate.from_json(data)
            except pc.InputError:
                continue
            for each in (certificate, boldest(problem, certificate)):
                verdict = certify.check(problem, each)
                outcomes[verdict.verified] += data != original
                if verdict.infeasible:
                    assert optimum is None
                elif verdict:
                    assert brute.is_feasible(problem, each.solution)
                    assert (
                        each.lower_bound
                        <= optimum
                        <= each.cost
                        == problem.graph.cost(each.solution)
                    )
                    assert each.guarantee is None or each.cost <= each.guarantee * optimum

    holds()
    assert outcomes[True] > 20 and outcomes[False] > 500


@given(st.data())
def test_sums_over_a_laminar_family_match_its_listed_sets(data):
    parent = [data.draw(st.integers(-1, at - 1)) for at in range(data.draw(st.integers(0, 9)))]
    cells = data.draw(st.lists(st.integers(-1, len(parent) - 1), min_size=1, max_size=10))
    groups = data.draw(st.lists(st.lists(st.integers(0, len(cells) - 1), max_size=5), max_size=5))
    listed = [set() for _ in parent]
    for cell, number in enumerate(cells):
        while number >= 0:
            listed[number].add(cell)
            number = parent[number]
    splits = [
        [bool(members & {*group} and {*group} - members) for group in groups] for members in listed
    ]
    sets, values = (
        Laminar(Nest(parent, cells), len(cells), "sets"),
        [3**at for at in range(len(parent))],
    )
    assert sets.splits((group, 1) for group in groups) == [sum(row) for row in splits]
    assert sets.holds((cell, 1) for cell in range(len(cells))) == [
        len(members) for members in listed
    ]
    assert sets.loads(values, groups) == [
        sum(value * row[at] for value, row in zip(values, splits, strict=True))
        for at in range(len(groups))
    ]


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"version": 4}, "version 4 is not known"),
        ({"version": True}, "version True"),
        ({"optimal": True}, "unknown field 'optimal'"),
        ({"cost": 1.5}, "certificate.cost"),
        ({"cost": "1e999999999"}, "certificate.cost"),
        ({"cost": "9" * 5000}, "at most 4000 digits"),
        ({"cost": "1/0"}, "certificate.cost"),
        ({"solution": [True]}, r"solution\[0\]"),
        ({"obstruction": {"kind": "__import__"}}, "kind"),
    ],
)
def test_an_unreadable_certificate_is_bad_input(change, says):
    with pytest.raises(pc.InputError, match=says):
        pc.Certificate.from_json(valid("fvs", 1, "faces")[1] | change)


def test_steps_with_an_enormous_common_denominator_are_refused():
    problem, data, _ = valid("fvs", 1, "faces")
    steps = [f"1/{10**3000 + odd}" for odd in (1, 3)]
    with pytest.raises(pc.InputError, match="4000 digits"):
        pc.check(problem, data | {"run": data["run"] | {"steps": steps}})
