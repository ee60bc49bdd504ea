"""The chain bound ≤ optimum ≤ cost ≤ γ × bound, for every problem and method."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import approx
import certify
import exact
import planarcert
from planarcert.solving.methods import default_methods
from planarcert.testing import instances
from planarmodel.generators import generate
from planarmodel.problems import PROBLEMS
from tests import brute
from tests.instances import NAMES, feasible_instances, instance

FACTORS = {"faces": 3, "pocket": Fraction(18, 7), "three-pocket": Fraction(12, 5)}
ANY_WEIGHT = st.one_of(st.integers(0, 20), st.sampled_from([1, 1, "inf", "1/3", "0.25"]))


def assert_chain(problem):
    optimum = brute.optimum(problem)
    if optimum is None:
        for method in (*FACTORS, "cycle", "auto", "exact"):
            with pytest.raises(planarcert.InfeasibleError) as caught:
                planarcert.solve(problem, method)
            assert certify.check(problem, caught.value.certificate).infeasible
        return
    outcome = exact.solve(problem, formulation="plain", solver="cbc")
    assert outcome.optimal and outcome.cost == optimum
    for method in default_methods(problem):
        result = planarcert.solve(problem, method)
        saved = planarcert.Certificate.from_json(result.certificate.to_json())
        assert certify.check(problem, saved), method
        assert brute.is_feasible(problem, saved.solution)
        assert result.lower_bound <= optimum <= result.cost
        factor = {"auto": Fraction(12, 5), **FACTORS}.get(method)
        if problem.name == "fvs":
            factor = {"cycle": 5, "bafna-berman-fujito": 2}.get(method, factor)
        assert result.guarantee == factor
        assert factor is None or result.cost <= factor * result.lower_bound


@pytest.mark.parametrize("name", PROBLEMS)
@settings(max_examples=40)
@given(data=st.data())
def test_node_weights(name, data):
    assert_chain(data.draw(instances(name, 9, weights=ANY_WEIGHT, simple=False)))


@pytest.mark.parametrize("name", PROBLEMS)
@settings(max_examples=15)
@given(data=st.data())
def test_edge_costs(name, data):
    assert_chain(data.draw(instances(name, 4, weights=ANY_WEIGHT, edge_costs=True, simple=False)))


@settings(max_examples=40)
@given(st.integers(2, 9), st.integers(0, 10**6))
def test_a_users_proper_function(size, seed):
    assert_chain(instance("proper-function", size, seed, edge_costs=False))


@pytest.mark.parametrize("name", NAMES)
def test_larger_instances_verify(name):
    for problem in feasible_instances(name, [15, 25, 45], 9):
        for oracle in ("cycle", *FACTORS):
            assert certify.check(problem, approx.solve(problem, oracle))


@pytest.mark.parametrize("name", NAMES)
def test_graphs_that_are_not_planar_get_a_bound_but_no_guarantee(name):
    problems = feasible_instances(name, [9], 16, planar=False, edge_costs=False)
    problems = [problem for problem in problems if not approx.is_planar(problem)]
    assert problems
    for problem in problems:
        optimum = brute.optimum(problem)
        for method in ("auto", "cycle", "exact"):
            result = planarcert.solve(problem, method)
            assert (result.verified, result.planar, result.guarantee) == (True, False, None)
            assert result.lower_bound <= optimum <= result.cost
        assert result.cost == optimum


def over_special_nodes(problem, oracle):
    result = planarcert.solve(problem, oracle)
    assert result.verified and planarcert.check(problem, result.certificate)
    assert certify.checker.check_solution(problem, list(problem.special)) > 0
    return result.cost / problem.graph.cost(problem.special)


@pytest.mark.parametrize(
    ("oracle", "size", "passes"),
    [("faces", 200, "2.9"), ("pocket", 1400, "2.5"), ("three-pocket", 900, "2.3")],
)
def test_tight_families(oracle, size, passes):
    problem = generate(f"tight-{oracle}", size)
    assert Fraction(passes) < over_special_nodes(problem, oracle) <= FACTORS[oracle]
    for stronger, factor in FACTORS.items():
        if factor < FACTORS[oracle]:
            assert over_special_nodes(problem, stronger) <= factor < Fraction(passes)


def test_auto_falls_back_on_three_pocket_when_faces_is_not_enough():
    problem = generate("tight-faces", 200)
    assert planarcert.solve(problem, "faces").worst_step > Fraction(12, 5)
    result = planarcert.solve(problem, time_limit=0)
    assert result.verified and result.certificate.run.oracle == "three-pocket"
    assert result.cost <= Fraction(12, 5) * result.lower_bound
