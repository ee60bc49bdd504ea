"""Every way to solve a prize-collecting tree, and the checker's rows, against brute force."""

import random
from fractions import Fraction

import pytest

import certify
import planarcert as pc
from certify.proof.potentials import Network
from planarcert.solving.bare_solutions import solution_of
from planarmodel.certificate import Budget, Credited, Prized
from tests.certify.claims import proving
from tests.prizes.cases import planning, random_case

WAYS = {
    "auto": {},
    "strong": {"method": "exact"},
    "plain": {"method": "exact", "formulation": "plain"},
    "proof": {"method": "exact", "prove": True},
}


def agrees_with_brute_force(seed, way):
    case = random_case(seed)
    problem, optimum = case.problem(), case.optimum()
    if optimum is None:
        with pytest.raises(pc.InfeasibleError) as raised:
            pc.solve(problem, **WAYS[way])
        assert certify.check(problem, raised.value.certificate).infeasible
        return
    result = pc.solve(problem, **WAYS[way])
    assert result.verified and result.lower_bound <= optimum <= result.cost
    assert result.spent == case.least_spent(result.nodes)
    assert result.collected == case.lost(()) - case.lost(result.nodes)
    assert way == "auto" or result.cost == optimum
    # Floats steer the branching, and cannot tell costs of thirty digits apart.
    assert way != "proof" or result.proved_optimal or case.lost(()) + result.spent >= 10**15


@pytest.mark.parametrize("way", WAYS)
def test_against_brute_force(way):
    for seed in range(16 if way == "plain" else 48):
        agrees_with_brute_force(seed, way)


def random_row(problem, rng):
    """It obeys the rules, but is no ascent's."""
    size, potentials = problem.graph.own_size, []

    def some():
        return rng.sample(range(size), rng.randint(1, size))

    for _ in range(rng.randint(0, 3)):
        depth = {node: rng.randint(0, 6) for node in some()}
        payers, credits = sorted(some(), key=lambda node: depth.get(node, 0)), []
        for node in payers:
            credits.append(rng.choice([0, depth.get(node, 0) - sum(credits)]))
        potentials.append(Credited(list(depth), list(depth.values()), payers, credits))
    order = [] if problem.roots else some()
    stakes = [rng.randint(0, 3) for _ in order]
    return Prized(Fraction(1), potentials, order, stakes, rng.randint(0, 9) * bool(order))


def test_no_row_that_the_checker_takes_cuts_off_a_plan():
    tight = 0
    for seed in range(120):
        case, rng = random_case(seed, 5), random.Random(seed)
        problem = case.problem()
        solutions = [solution_of(problem, nodes) for nodes, _ in case.plans()]
        for _ in range(15):
            terms, least = Network(problem, "").prized(random_row(problem, rng), problem.roots)
            for solution in solutions:
                value = sum(terms.get(node, 0) for node in solution)
                assert value >= least
                tight += value == least and len(solution) > 1
    assert tight > 50


def test_a_budget_is_priced():
    """A multiplier shows that about half of the prize is lost, and branching that all is."""
    problem = planning("ab bc b=8", {"c": 7, "a": 1}, roots="a", budget=4)
    rows = [Prized(Fraction(1), [Credited([1, 2], [8, 8], [2], [8])], [], [], 0), Budget()]
    assert pc.check(problem, proving(problem, [0], 3, rows))
    assert not pc.check(problem, proving(problem, [0], 4, rows))
    assert pc.solve(problem).collected_bound == 1


@pytest.mark.parametrize(
    ("problem", "nodes", "spent", "cost"),
    [
        (planning("ab bc cd a=9 b=1 d=2", {"b": 20}, roots="ad"), "bcd", 3, 3),
        (planning("ab bc cd a=1 b=9 c=9 d=1", {"a": 5, "d": 5}, roots="ad"), "ad", 2, 2),
        (planning("ab a=3", {"b": 2}, roots="a"), "", 0, 2),
        (planning("ab a=3", {"b": 2}, terminals="a"), "ab", 3, 3),
        (planning("ab bc b=9", {"a": 3, "c": 4}), "c", 0, 3),
        (planning("ab bc a=1 b=∞", {"b": 7, "c": 4}, roots="a"), "", 0, 11),
        (planning("ab3 ac3 ad4", {"b": 3, "c": 3, "d": 5}, roots="a", budget=6), "abc", 6, 5),
    ],
)
def test_what_the_model_means(problem, nodes, spent, cost):
    result = pc.solve(problem)
    assert ("".join(result.nodes), result.spent, result.cost) == (nodes, spent, cost)
    assert result.proved_optimal
