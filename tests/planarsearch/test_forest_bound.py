"""Directed cuts for Steiner forests: the ascent, and the rows that the checker allows it."""

import random
from fractions import Fraction
from itertools import combinations, compress

import networkx as nx
import pytest

import approx
import exact
import planarcert as pc
from certify.cells import Cells
from certify.proof.branching import check_proof
from certify.proof.rows import Rows
from planarmodel.certificate import Layer, Layered, Moat, Potential, Rootless, Spread
from planarmodel.generators import generate
from planarsearch.ascent.bounds import ascend
from planarsearch.reductions.shared import Reductions
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.instances import feasible_instances, instance


def with_any_pairs(seed):
    """They may share terminals, and a terminal may be paired with itself."""
    generator = random.Random(seed)
    graph = instance("steiner-forest", 7, seed, edge_costs=False).to_networkx()
    pairs = [generator.choices(range(7), k=2) for _ in range(generator.randint(1, 4))]
    return pc.SteinerForest(graph, pairs)


def columns_of(problem, chosen):
    """The point that the specification gives to a solution."""
    graph = problem.graph
    groups = [group for group in nx.connected_components(nx.Graph(problem.pairs)) if len(group) > 1]
    ones, seen = set(chosen), set()
    for root in sorted(map(min, groups)):
        queue = [] if root in seen else [root]
        ones.update(~node for node in queue)
        seen.add(root)
        for dart in (dart for node in queue for dart in graph.darts_at[node]):
            if (other := graph.origin[dart ^ 1]) in chosen and other not in seen:
                seen.add(other)
                queue.append(other)
                ones.add(graph.size + dart)
    return ones


def test_every_row_that_the_checker_accepts_holds_for_every_solution():
    tight = 0
    for seed in range(60):
        problem, generator = with_any_pairs(seed), random.Random(seed)
        rows = Rows(Cells(problem, None), "the proof")
        for first, second in problem.pairs:
            for terminal in (first, second) if first != second else ():
                others = generator.sample([v for v in range(7) if v != terminal], 5)
                layers = [[terminal, *others[: seed % 3]], others[2:3], others[3:]]
                rows.add(Moat(terminal, layers, generator.choices(range(4), k=3)))
                rows.add(Spread(generator.sample(range(7), 2)))
        finite = [v for v, weight in enumerate(problem.graph.weights) if weight is not None]
        for chosen in (set(some) for size in range(8) for some in combinations(finite, size)):
            if brute.is_feasible(problem, chosen):
                ones = columns_of(problem, chosen)
                for columns, coefficients, least, _ in rows.inequalities:
                    total = sum(compress(coefficients, map(ones.__contains__, columns)))
                    assert total >= least
                    tight += total == least
    assert tight > 100


def any_potentials(problem, terminals, generator):
    size = len(problem.labels)
    for terminal in generator.choices(terminals, k=3):
        nodes = list({terminal, *generator.sample(range(size), generator.randint(0, size - 1))})
        yield Potential(
            terminal, nodes, [generator.randrange(4) + 4 * (v == terminal) for v in nodes]
        )


@pytest.mark.parametrize("edge_costs", [False, True])
def test_any_layered_or_rootless_row_holds_for_every_solution(edge_costs):
    tight = 0
    for seed in range(40):
        generator = random.Random(seed)
        problem = (
            instance("steiner-forest", 5, seed, edge_costs=True)
            if edge_costs
            else with_any_pairs(seed)
        )
        groups = [sorted(g) for g in nx.connected_components(nx.Graph(problem.pairs)) if len(g) > 1]
        finite = [v for v, weight in enumerate(problem.graph.weights) if weight is not None]
        if not groups or len(finite) > 11:
            continue
        rows, terminals = Rows(Cells(problem, None), "the proof"), [v for g in groups for v in g]
        for _ in range(12):
            unit = Fraction(generator.randint(1, 9), generator.randint(1, 3))
            layers = [
                Layer(
                    generator.choice(group),
                    generator.randrange(9),
                    list(any_potentials(problem, terminals, generator)),
                )
                for group in generator.sample(groups, generator.randint(1, len(groups)))
            ]
            rows.add(Layered(unit, layers))
            rows.add(Rootless(unit, list(any_potentials(problem, terminals, generator))))
        for chosen in (set(some) for size in range(12) for some in combinations(finite, size)):
            if brute.is_feasible(problem, chosen):
                ones = columns_of(problem, chosen)
                for columns, coefficients, least, _ in rows.inequalities:
                    total = sum(compress(coefficients, map(ones.__contains__, columns)))
                    assert total >= least
                    tight += total == least > 0
    assert tight > 5


@pytest.mark.parametrize("edge_costs", [False, True])
def test_the_checker_confirms_each_ascent_and_the_optimum_is_no_lower(edge_costs, monkeypatch):
    monkeypatch.setattr("planarsearch.effort.Ascent.MANY_GROUPS", 1)
    problems = list(feasible_instances("steiner-forest", [5, 8, 12, 20], 30, edge_costs=edge_costs))
    problems += [p for p in map(with_any_pairs, range(30)) if brute.optimum(p) is not None]
    for seed, problem in enumerate(problems):
        best = exact.solve(problem, formulation="plain", solver="highs")
        for bound in ascend(
            problem, Reductions(problem).whole, best.solution, 3000, seed, Deadline()
        ):
            assert bound.value <= check_proof(Cells(problem, None), bound.proof) <= best.cost


def test_auto_proves_far_more_than_the_primal_dual_for_many_pairs():
    problem = generate("grid", 1600, problem="steiner-forest", terminals=300, edge_costs=True)
    result = pc.solve(problem)
    assert result.verified
    assert result.lower_bound > Fraction(5, 4) * approx.solve(problem, "faces").lower_bound
