"""The bound for point-to-point connection, and its row, beside brute force."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

import certify
import planarcert as pc
from approx.families import demand_of
from certify.cells import Cells
from certify.proof.rows import Rows
from planarmodel.certificate import Flow, Relief
from planarmodel.generators import generate
from planarsearch.flows.dual import Ways
from planarsearch.flows.search import flow_ascents, flow_bound
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.deadline import Deadline
from tests import brute
from tests.certify.claims import claim
from tests.certify.wrong_flows import flowing
from tests.instances import tiny_joining


def tiny(seed, sizes):
    """With loops, and terminals that count twice or cancel out."""
    rng, (text, _) = random.Random(seed), tiny_joining(seed, sizes)
    nodes = sorted(set(filter(str.isalpha, text)))
    count = rng.randint(1, 3)
    ends = rng.choices(nodes, k=count), rng.choices(nodes, k=count)
    return flowing(f"{text} {2 * rng.choice(nodes)}", *ends)


def bounds(problem, solution, most_work):
    whole = EdgeGraph.of(problem)
    edges = whole.edges_within(solution)
    ways = Ways(whole.in_64_bits(whole.cost(edges)), demand_of(problem).charges)
    return [flow_bound(problem, d) for d in flow_ascents(ways, edges, most_work, 0, Deadline())]


def is_checked(problem, solution, bound):
    return certify.check(problem, claim(problem, solution, max(0, bound.value), proof=bound.proof))


@pytest.mark.parametrize("seed", range(40))
def test_every_pass_gives_a_bound_that_is_checked(seed):
    problem = tiny(seed, (5, 6, 7, 8))
    optimum = pc.solve(problem, "exact", formulation="plain", solver="highs").certificate
    for bound in bounds(problem, optimum.solution, 1500):
        assert bound.value <= optimum.cost and is_checked(problem, optimum.solution, bound)


@pytest.mark.parametrize("seed", range(30))
def test_any_row_holds_for_every_solution(seed):
    problem, rng = tiny(seed, (4,)), random.Random(seed)
    nodes, sides = range(problem.graph.size), range(2 * problem.graph.own_size)
    free = [node for node in nodes if node not in problem.terminals][:9]
    rest = set(nodes).difference(free)
    subsets = ({*some, *rest} for count in range(10) for some in combinations(free, count))
    solutions = [chosen for chosen in subsets if brute.is_feasible(problem, chosen)]
    assert solutions
    for _ in range(60):
        listed = (rng.sample(sides, rng.randint(1, len(sides))) for _ in range(rng.randint(1, 3)))
        reliefs = [Relief(some, rng.choices([-2, 0, 1, 2], k=len(some))) for some in listed]
        row = Flow(Fraction(rng.choice([1, 2]), 2), reliefs)
        coefficients, least = Rows(Cells(problem, None), "a test").add(row)
        assert min(sum(coefficients.get(v, 0) for v in chosen) for chosen in solutions) >= least


@pytest.mark.parametrize("edge_costs", [False, True])
def test_a_map_of_a_thousand_nodes(edge_costs):
    problem = generate("grid", 1000, problem="point-to-point", terminals=20, edge_costs=edge_costs)
    plain = pc.solve(problem, "faces")
    found = bounds(problem, plain.certificate.solution, 400_000)
    assert is_checked(problem, plain.certificate.solution, found[-1])
    assert max(bound.value for bound in found) > plain.lower_bound
