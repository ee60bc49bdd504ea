"""Certificates worked by hand, on either side of each of the checker's comparisons."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest

import certify
import planarcert as pc
from planarmodel.certificate import (
    Branch,
    Certificate,
    Cut,
    Cycle,
    Dense,
    Dual,
    Layer,
    Layered,
    Leaf,
    Moat,
    Nest,
    Potential,
    Proof,
    Rank,
    Regions,
    Rootless,
    Rounded,
    Run,
    Spread,
    Witnesses,
)
from tests.certify.by_definition import embedding
from tests.certify.claims import ONE, claim, darts, proving, running, with_run

TINY = Fraction(1, 10**9)


def weighted(G, weights):
    nx.set_node_attributes(G, dict(enumerate(weights)), "weight")
    return G


def failure(problem, certificate):
    return certify.check(problem, certificate).failed_check


# The example of docs/certificate.md.
TRIANGLE = pc.FeedbackVertexSet(weighted(nx.cycle_graph(3), [2, 3, 5]))
RING = Cycle([0, 4, 3])
WITNESS = Witnesses(Nest([-1], [0, -1]), [0])
REGIONS, SPANS = Nest([-1, -1], [1, 0]), [[1, 0, 0], [0, 0, 0]]
RUN = Run("faces", 3 * ONE, [0], [ONE], [0], REGIONS, [], SPANS, WITNESS)
GOOD = claim(TRIANGLE, [0], 2, "faces", guarantee=3 * ONE, embedding=[2, 4, 0, 5, 1, 3], run=RUN)
PLUGIN = with_run(replace(GOOD, method="plugin:test", guarantee=None), oracle="plugin:test")

# Node 3 is a dead end that may not be chosen.
PATH = weighted(nx.Graph([(0, 1), (1, 2), (2, 3)]), [1, 4, 2, "inf"])
TREE, FOREST = pc.SteinerTree(PATH, [0, 2]), pc.SteinerForest(PATH, [(0, 2)])
K4 = pc.FeedbackVertexSet(nx.complete_graph(4))
BOWTIE = pc.FeedbackVertexSet(nx.Graph([(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0)]))
DEEP = [Potential(2, [1, 2], [4, 4])]


def test_the_example_of_the_specification():
    verdict = certify.check(TRIANGLE, GOOD)
    assert verdict == certify.Verdict(True, None, None, False, 2, 2, 3, [1], None)


@pytest.mark.parametrize(
    ("problem", "solution", "rows", "values", "root", "bound"),
    [
        (TRIANGLE, [2], [RING], [2], None, 2),
        # The row gives 4, and the nodes 0 and 1 are overloaded by 2 and 1.
        (TRIANGLE, [2], [RING], [4], None, 1),
        # 2 Σ x ≥ 3, halved and rounded up.
        (K4, [0, 1, 2], [Dense([*range(6)], [1] * 6), Rounded([0], 2)], [0, 1], None, 2),
        (TREE, [0, 1, 2], [Cut(0, [1])], [3], None, 7),
        (TREE, [0, 1, 2], [Moat(2, [[2], [1]], [0, 4])], [1], 0, 7),
        (TREE, [0, 1, 2], [Layered(ONE, [Layer(0, 4, DEEP)])], [1], None, 7),
        # The root's depth of 4 is in the coefficient of r, and is lost again.
        (FOREST, [0, 1, 2], [Rootless(ONE, [Potential(0, [0, 1], [4, 4])])], [1], None, 3),
        (FOREST, [0, 1, 2], [Rootless(ONE, DEEP)], [1], None, 7),
    ],
)
def test_a_proof_gives_its_bound_and_no_more(problem, solution, rows, values, root, bound):
    assert failure(problem, proving(problem, solution, bound, rows, values, root)) is None
    assert failure(problem, proving(problem, solution, bound + TINY, rows, values, root)) == "bound"


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({"instance": "0" * 64}, "instance"),
        ({"instance": "f" * 64}, "instance"),
        ({"solution": None}, "incomplete"),
        ({"lower_bound": None}, "incomplete"),
        ({"solution": [0, 3]}, "range"),
        ({"solution": [4]}, "range"),
        ({"cost": 2 + TINY}, "cost"),
        ({"cost": None}, "cost"),
        ({"lower_bound": -TINY}, "bound-sign"),
        ({"lower_bound": Fraction(2, 3)}, None),
        ({"lower_bound": Fraction(2, 3) - TINY}, "guarantee"),
        ({"method": "plugin:test", "guarantee": ONE}, None),
        ({"method": "plugin:test", "guarantee": 1 + TINY}, None),
        ({"method": "plugin:test", "guarantee": 1 - TINY}, "factor-range"),
        ({"method": "auto", "guarantee": Fraction(12, 5)}, None),
        ({"method": "cycle", "guarantee": None}, "method-run"),
        ({"method": "pocket", "guarantee": None}, "method-run"),
        ({"run": None, "lower_bound": 0}, "guarantee-run"),
        ({"run": None, "lower_bound": 0, "guarantee": None}, "method-run"),
        ({"embedding": [2, 4, 0, 5, 1, 3, 6]}, "embedding-size"),
        ({"embedding": [2, 4, 0, 5, 1, -3]}, "range"),
        ({"embedding": [0, 4, 2, 5, 1, 3]}, "rotation"),
        ({"embedding": [1, 0, 3, 2, 5, 4]}, "rotation"),
        ({"embedding": [0, 2, 1, 4, 5, 3]}, "rotation"),
        ({"embedding": None}, "no-embedding"),
    ],
)
def test_the_top_level(changes, check):
    assert failure(TRIANGLE, replace(GOOD, **changes)) == check


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({"solution": []}, "feasible"),
        ({"solution": [3]}, "range"),
        ({"factor": ONE}, None),
        ({"clocks": []}, "clocks"),
        ({"steps": [ONE, 0], "clocks": [0, 0], "spans": [[0, 0, 1], [1, 0, 1]]}, None),
        ({"steps": [1 + TINY]}, "overload"),
        ({"steps": [1 - TINY]}, "tight"),
        ({"spans": [[0, 0]]}, "span"),
        ({"spans": [[0, 0, 0, 0]]}, "span"),
        ({"spans": [[0, -1, 0]]}, "span"),
        ({"spans": [[0, 0, 1]]}, "span"),
        ({"spans": [[0, 0, 2]]}, "span"),
        ({"spans": [[0, 1, 0]], "steps": [ONE, ONE], "clocks": [0, 0]}, "span"),
        ({"spans": [[-1, 0, 0], [0, 0, 0]]}, "range"),
        ({"spans": [[0, 0, 1]], "steps": [ONE, ONE], "clocks": [1, 0]}, "span-clock"),
        ({"regions": Nest([-1, -1, 1], [0, 2]), "spans": [[1, 0, 0], [2, 0, 0]]}, "member"),
        ({"witnesses": None, "factor": None}, "witnesses"),
        ({"witnesses": Witnesses(Nest([-1, -1], [0, 1]), [0])}, "witness-count"),
        ({"witnesses": Witnesses(Nest([-1, -1], [0, 1]), [0, 0])}, "repeat"),
        ({"witnesses": Witnesses(Nest([-1, -1], [0, 1]), [0, 1])}, "witness-hit"),
    ],
)
def test_a_run(changes, check):
    assert failure(TRIANGLE, with_run(PLUGIN, **changes)) == check


@pytest.mark.parametrize("changes", [{"factor": ONE}, {"witnesses": WITNESS}])
def test_a_factor_or_a_witness_needs_an_embedding(changes):
    bare = running(TRIANGLE, [0], 2, [RING], [2], [[0, 0, 0]])
    assert failure(TRIANGLE, with_run(bare, **changes)) == "witnesses"


@pytest.mark.parametrize(
    ("spans", "check"),
    [
        ([[0, 1, 2], [0, 0, 0]], None),
        ([[0, 0, 2], [0, 1, 1]], "member"),
        ([[0, 0, 1], [0, 1, 2]], "member"),
    ],
)
def test_a_set_may_come_back_once_it_has_left(spans, check):
    assert failure(TRIANGLE, running(TRIANGLE, [0], 2, [RING], [1, 0, 1], spans)) == check


@pytest.mark.parametrize(
    ("spans", "check"),
    [
        ([[0, 2, 2], [1, 0, 1]], None),
        ([[0, 0, 0], [1, 0, 2], [2, 1, 2]], None),
        ([[0, 0, 2], [1, 0, 0], [2, 1, 1], [2, 2, 2]], None),
        ([[0, 0, 2], [1, 0, 0], [2, 0, 1]], "member"),
        ([[0, 0, 2], [1, 0, 0], [2, 0, 0], [2, 1, 1]], "member"),
    ],
)
def test_two_parallel_edges_let_a_cycle_count_twice(spans, check):
    G = weighted(nx.MultiGraph([(0, 1), (0, 1), (0, 2), (1, 2)]), [0, 1, 1])
    problem = pc.FeedbackVertexSet(G)
    rows = [Cycle(darts(problem, [0, 1, 2]))] * 3
    assert failure(problem, running(problem, [0], 0, rows, [0] * 3, spans)) == check


def test_a_third_span_cannot_hide_an_overlap():
    spans = [[0, 0, 0], [0, 2, 2], [1, 0, 1]]
    assert failure(TRIANGLE, running(TRIANGLE, [0], 0, [RING] * 2, [0] * 3, spans)) == "member"


@pytest.mark.parametrize(("degree", "most"), [(2, 1), (3, 3), (4, 6)])
def test_a_plugins_cut_counts_once_for_each_two_corners(degree, most):
    problem = pc.SteinerTree(weighted(nx.star_graph(degree), [0] + [1] * degree), [1, 2])
    for count, check in ((most, None), (most + 1, "member")):
        run = running(problem, [0, 1, 2], 2, [Cut(1, [0])], [0], [[0, 0, 0]] * count)
        assert failure(problem, run) == check


def test_each_iteration_is_held_to_the_factor():
    # The chain of triangles 0 1 2, 1 3 4 and 2 5 6, whose middle one has both chosen nodes.
    G = nx.empty_graph(7)
    for cycle in (cycles := [[0, 1, 2], [1, 3, 4], [2, 5, 6]]):
        nx.add_cycle(G, cycle)
    problem = pc.FeedbackVertexSet(weighted(G, [9, 2, 2, 9, 9, 9, 9]))
    planar = pc.solve(problem, "faces").certificate
    assert sorted(planar.solution) == [1, 2]
    rows = [Cycle(darts(problem, cycle)) for cycle in cycles]
    good = running(problem, [1, 2], 3, rows, [1, 1], [[1, 0, 0], [2, 0, 0], [0, 1, 1]])
    good = with_run(replace(good, embedding=planar.embedding), witnesses=planar.run.witnesses)
    verdict = certify.check(problem, with_run(good, factor=2 * ONE))
    assert (verdict.step_ratios, verdict.worst_step) == ([1, 2], 2)
    assert failure(problem, with_run(good, factor=2 - TINY)) == "iteration"


def test_steps_may_have_a_common_denominator_of_4000_digits_and_no_more():
    def run(last):
        steps = [Fraction(1, 2**4000), Fraction(1, last)]
        return running(TRIANGLE, [0], 0, [RING], steps, [[0, 0, 1]])

    assert failure(TRIANGLE, run(5**3999)) == "tight"
    with pytest.raises(pc.InputError, match="denominator"):
        certify.check(TRIANGLE, run(5**4000))


@pytest.mark.parametrize(
    ("problem", "row", "check"),
    [
        (TRIANGLE, Cycle([]), "cycle-simple"),
        (TRIANGLE, Cycle([0, 4]), "cycle-simple"),
        (TRIANGLE, Cycle([5, 1]), "cycle-simple"),
        (BOWTIE, Cycle(darts(BOWTIE, [0, 1, 2, 0, 3, 4])), "cycle-simple"),
        (pc.SteinerTree(nx.cycle_graph(3), [0, 1]), RING, "cycle-family"),
        (TREE, Cut(0, [1, -1]), "range"),
        (TRIANGLE, Dense([-1], [1]), "range"),
        (TRIANGLE, Dense([0], [1, 1]), "dense-counts"),
        (TRIANGLE, Dense([0, 1], [1]), "dense-counts"),
        (TRIANGLE, Dense([0], [0]), "dense-counts"),
        (TRIANGLE, Dense([], []), "dense-counts"),
        (TRIANGLE, Rank([], []), None),
        (TRIANGLE, Rounded([], 0), "divisor"),
        (TRIANGLE, Rounded([], 1), None),
        (FOREST, Moat(2, [[2], [2]], [1, 1]), "repeat"),
        (FOREST, Moat(2, [[2]], [1, 1]), "moat-widths"),
        (FOREST, Moat(2, [[2], [1]], [1]), "moat-widths"),
        (FOREST, Moat(2, [[2], [1]], [1, -1]), "moat-widths"),
        (FOREST, Moat(2, [], []), "moat-widths"),
        (FOREST, Moat(2, [[1], [2]], [0, 1]), None),
        (FOREST, Spread([-1]), "range"),
        (FOREST, Rootless(ONE, [Potential(2, [2, 2], [1, 1])]), "repeat"),
        (FOREST, Rootless(ONE, [Potential(2, [2], [1, 1])]), "depths"),
        (FOREST, Rootless(ONE, [Potential(2, [1, 2], [1, -1])]), "depths"),
        (FOREST, Rootless(ONE, [Potential(2, [], [])]), None),
        (TREE, Regions(Nest([-1], [0, -1, -1]), []), "multiplier"),
        (TREE, Regions(Nest([-1], [0, -1, -1]), [1, 1]), "multiplier"),
        (TREE, Regions(Nest([-1, -1], [0, 1, 1]), [1, -1]), "multiplier"),
        (TREE, Regions(Nest([], [-1, -1, -1]), []), None),
        (TREE, Regions(Nest([], [-1, -1, -1, -1]), []), "cell-count"),
        (TREE, Regions(Nest([], [-1, -1]), []), "cell-count"),
        (TREE, Regions(Nest([-1], [0, -1, -2]), [0]), "range"),
        (TREE, Regions(Nest([-1], [0, -1, 1]), [0]), "range"),
        (TREE, Regions(Nest([-2], [0, -1, -1]), [0]), "laminar"),
        (TREE, Regions(Nest([0], [0, -1, -1]), [0]), "laminar"),
        (TREE, Regions(Nest([1, -1], [0, -1, -1]), [0, 0]), "laminar"),
        (pc.SteinerTree(nx.empty_graph(3), [0]), Regions(Nest([], []), []), None),
    ],
)
def test_the_form_of_a_row(problem, row, check):
    assert failure(problem, proving(problem, [0, 1, 2], 0, [row], [0])) == check


@pytest.mark.parametrize(
    ("dual", "tree", "check"),
    [
        (Dual(ONE, [-1], [1]), [Leaf(0)], "range"),
        (Dual(ONE, [0], []), [Leaf(0)], "multiplier"),
        (Dual(ONE, [0], [1, 1]), [Leaf(0)], "multiplier"),
        (Dual(ONE, [], []), [Branch(-3), Leaf(0), Leaf(0)], "range"),
        (Dual(ONE, [], []), [Branch(0), Leaf(0), Leaf(0)], "branch"),
        (Dual(ONE, [], []), [Branch(3), Leaf(0), Leaf(0)], "branch"),
    ],
)
def test_the_form_of_a_proof(dual, tree, check):
    proof = Proof(None, [Cut(0, [1])], [dual], tree)
    assert failure(TREE, claim(TREE, [0, 1, 2], proof=proof)) == check


@pytest.mark.parametrize("problem", [FOREST, pc.TJoin(PATH, [0, 2])])
def test_only_a_tree_has_a_root(problem):
    assert failure(problem, proving(problem, [0, 1, 2], 0, [], root=0)) == "root"


@pytest.mark.parametrize("problem", [TREE, FOREST, pc.Bipartization(nx.cycle_graph(3))])
def test_the_factor_2_is_for_fvs_alone(problem):
    certificate = claim(problem, [0, 1, 2], 0, "bafna-berman-fujito", guarantee=2 * ONE)
    assert failure(problem, certificate) == "factor"


def test_an_oracle_keeps_its_factor_for_a_users_family():
    problem = pc.CycleFamily(weighted(nx.cycle_graph(3), [2, 3, 5]), lambda _: True)
    assert failure(problem, replace(GOOD, problem=problem.name, instance=problem.digest)) is None


def test_an_obstruction_gives_the_verdict_infeasible():
    problem = pc.FeedbackVertexSet(weighted(nx.cycle_graph(3), ["inf"] * 3))
    certificate = Certificate("fvs", problem.digest, "auto", obstruction=RING)
    assert certify.check(problem, certificate) == certify.Verdict(True, infeasible=True)


@pytest.mark.parametrize(("nodes", "is_sampled"), [(3, False), (10, False), (11, True)])
def test_a_function_is_assumed_proper_only_past_10_nodes(nodes, is_sampled):
    problem = pc.ProperFunction(nx.path_graph(nodes), lambda held: (0 in held) != (1 in held))
    verdict = certify.check(problem, claim(problem, [0, 1]))
    assert verdict and bool(verdict.assumption) == is_sampled


def test_a_graph_with_no_edge_may_have_a_planar_run():
    problem = pc.SteinerTree(nx.empty_graph(1), [0])
    run = Run("faces", 3 * ONE, [0], [], [], None, [], [], Witnesses(Nest(), []))
    assert certify.check(problem, claim(problem, [0], 1, embedding=embedding(problem), run=run))


def with_costs(kind, G, *arguments):
    nx.set_edge_attributes(G, 1, "cost")
    return kind(G, *arguments, edge_weight="cost")


def test_an_odd_cycle_is_found_however_it_is_numbered():
    for rest in permutations(range(1, 5)):
        G = nx.empty_graph(5)
        nx.add_cycle(G, [0, *rest])
        for problem in (pc.Bipartization(G), with_costs(pc.Bipartization, G)):
            assert failure(problem, claim(problem, [])) == "feasible"


@pytest.mark.parametrize(("size", "check"), [(3, None), (4, "cycle-family"), (5, None)])
def test_edge_costs_do_not_change_which_cycles_are_odd(size, check):
    problem = with_costs(pc.Bipartization, weighted(nx.cycle_graph(size), [1] * size))
    middle = {frozenset(ends): size + j for j, ends in enumerate(problem.edges)}
    cycle = [u for v in range(size) for u in (v, middle[frozenset([v, (v + 1) % size])])]
    assert failure(problem, proving(problem, [0], 1, [Cycle(darts(problem, cycle))])) == check


def test_a_cycle_is_found_through_a_special_node_that_is_the_tail_of_its_edges():
    G = nx.empty_graph(6)
    nx.add_cycle(G, [3, 4, 5])
    problem = pc.SubsetFeedbackVertexSet(G, [3])
    assert failure(problem, claim(problem, [])) == "feasible"


def test_a_path_with_edge_costs_has_no_cycle_of_a_users_family():
    problem = with_costs(pc.CycleFamily, nx.path_graph(3), lambda _: True)
    assert failure(problem, claim(problem, [])) is None


def test_a_loop_is_a_directed_rim():
    problem = pc.DirectedFeedbackVertexSet(nx.DiGraph([(0, 0)]))
    certificate = proving(problem, [0], 1, [Regions(Nest([-1], [0, -1]), [1])])
    assert failure(problem, replace(certificate, embedding=[1, 0])) is None


def test_a_potential_puts_no_load_on_the_way_out_of_an_infinite_node():
    problem = with_costs(pc.SteinerTree, weighted(nx.path_graph(3), ["inf", 0, 0]), [1, 2])
    row = Layered(ONE, [Layer(2, 1, [Potential(1, [1], [1])])])
    # Twice the row overloads the edge between the terminals by 1, and no other.
    assert failure(problem, proving(problem, [1, 2, 4], 1, [row], [2])) is None
