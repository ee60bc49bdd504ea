"""A gap ends the search at the first checked answer that is close enough."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import planarcert as pc
from planarmodel.generators import generate
from tests import brute
from tests.instances import NAMES, feasible_instances, joining

STUBBORN = generate("delaunay", 30, problem="steiner-forest", terminals=12, edge_costs=True, seed=1)
"""With `no_relaxation`, the usual effort leaves a gap on it."""


def phases_of(problem, *arguments, **options):
    phases = []
    result = pc.solve(problem, *arguments, progress=lambda now: phases.append(now.phase), **options)
    return result, phases


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_optimum_lies_between_the_bound_and_the_cost(name, method):
    for at, problem in enumerate(feasible_instances(name, [6, 8, 9], 9, edge_costs=False)):
        gap = [Fraction(0), Fraction(1, 20), Fraction(1, 2)][at % 3]
        result = pc.solve(problem, method, gap=gap)
        assert result.verified and result.lower_bound <= brute.optimum(problem) <= result.cost
        assert result.gap_reached == (result.cost <= (1 + gap) * result.lower_bound)
        assert result.gap_reached or method == "auto"


@pytest.mark.parametrize("name", ["steiner-tree", "steiner-forest", "t-join", "fvs"])
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_wide_gap_skips_the_later_steps(name, method):
    problem = generate("grid", 100, problem=name, terminals=20, seed=2)
    result, phases = phases_of(problem, method, gap=0.9)
    assert result.gap_reached and result.gap > 1 and result.status == "approximate"
    assert len(phases) <= 4 and "the exact search" not in phases


def test_it_is_reached_when_the_cost_is_exactly_that_far_above_the_bound(no_relaxation):
    plain = pc.solve(STUBBORN, gap=0)
    share = plain.gap - 1
    assert pc.solve(STUBBORN, gap=share).gap_reached
    assert pc.solve(STUBBORN, gap=share - Fraction(1, 10**30)).gap_reached is False


def test_a_gap_that_is_not_reached_is_said_and_a_time_limit_reaches_it(cli, no_relaxation):
    pc.write(STUBBORN, "forest.json")
    text, data = (cli("solve", "forest.json", "--gap", "0%", *flag) for flag in ([], ["--json"]))
    assert text.status == data.status == 0 and "NOT REACHED" in text.out
    assert data.json["gap_reached"] is False and "not reached" in data.err
    for flags in (["--time-limit", 1000], ["--method", "exact"]):
        found = cli("solve", "forest.json", "--gap", "0%", "--json", *flags).json
        assert found["gap_reached"] and found["proved_optimal"]


def test_without_the_run_nothing_is_claimed_for_it():
    costs, ends = np.arange(1, 37).reshape(6, 6) % 7 + 1, [(0, 0), (5, 5), (0, 5)]
    usual = pc.steiner_tree(costs, ends).to_json()
    assert usual["guarantee"] == "12/5" and usual["worst_step"] and usual["gap_reached"] is None
    for options in ({"gap": 0.02}, {"distance": True}):
        found = pc.steiner_tree(costs, ends, **options).to_json()
        assert found["guarantee"] is None and found["worst_step"] is None
        assert found["planar"] == ("gap" in options)


@pytest.mark.parametrize("gap", [0.02, "2%", " 2 % ", "0.02", Fraction(1, 50), np.float32(0.02)])
def test_each_spelling_means_the_same(gap):
    from planarcert.solving.goal import goal_of

    assert goal_of(gap) == Fraction(51, 50)


@pytest.mark.parametrize(
    ("gap", "advice"),
    [
        (1.02, "for 2%, pass 0.02"),
        (2, "for 2%, pass 0.02"),
        ("1", "for 1%, pass 0.01"),
        *((bad, "such as 2%") for bad in (-0.1, "-1%", "%", "inf", float("nan"), True, [2], "")),
    ],
)
def test_a_ratio_or_nonsense_is_refused_with_advice(gap, advice):
    with pytest.raises(pc.InputError, match=advice):
        pc.solve(STUBBORN, gap=gap)


@pytest.mark.parametrize("flags", [["--method", "faces"], ["--method", "exact", "--prove"]])
def test_flags_that_contradict_a_gap_are_refused(flags, cli):
    pc.write(STUBBORN, "forest.json")
    ran = cli("solve", "forest.json", "--gap", "2%", *flags)
    assert ran.status == 2 and "gap" in ran.err


@pytest.mark.parametrize("groups", ["ad", "ab ad", "ac", "ae"])
def test_an_infeasible_instance_still_gets_its_certificate(groups):
    problem = joining("ab bc cd a=1 c=∞ e=1", groups)
    with pytest.raises(pc.InfeasibleError) as error:
        pc.solve(problem, gap=0.1)
    assert pc.check(problem, error.value.certificate).infeasible


@pytest.mark.parametrize("terminals", [[], [2], [2, 2]])
def test_fewer_than_two_terminals(terminals):
    result = pc.steiner_tree(nx.path_graph(4), terminals, gap=0.1)
    assert result.gap_reached and result.nodes == terminals[:1]


def test_a_gap_with_no_percent_sign_is_repeated_as_a_percentage(cli):
    pc.write(STUBBORN, "forest.json")
    assert "taken as 50%" in cli("solve", "forest.json", "--gap", "0.5").err
