"""The fast engines against slow, literal versions."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import approx
import planarcert
from approx.deletion.reverse_deletion import reverse_delete
from approx.embedding.planarity import embed
from approx.engines.by_definition import PlaneFamily, ResidualGraph
from approx.engines.pockets.parallel_searches import all_but_longest
from approx.families import removal_of
from approx.growth import Growth
from approx.oracles import ORACLES
from approx.primal_dual import run
from planarcert.auditing.hitting import family_cycles
from planarcert.auditing.iterations import NEEDED
from planarcert.raised_sets import nest_shapes, raised_in, raised_shapes
from tests import brute
from tests.instances import NAMES, feasible_instances, weighted

REMOVALS = NAMES[:4]


def replay(problem, oracle):
    """Algorithm 1 in fractions. The caller gives each iteration's M, as lists of nodes."""
    growth = Growth.start(problem)
    growth.pockets = []
    certificate = run(problem, ORACLES[oracle], growth)
    graph, chosen = problem.graph, set(growth.free)
    slack = {v: graph.cost([v]) for v, w in enumerate(graph.weights) if w and v not in chosen}

    def raise_by(number, sets):
        counts = Counter(node for nodes in sets for node in nodes if node in slack)
        alpha = min(slack[node] / count for node, count in counts.items())
        for node, count in counts.items():
            slack[node] -= alpha * count
        assert alpha == growth.steps[number]
        assert sorted(node for node in counts if not slack[node]) == growth.tight[number]
        assert len(raised_in(certificate.run, number)) == len(sets)
        chosen.update(growth.tight[number])

    return growth, certificate, chosen, raise_by


@pytest.mark.parametrize("oracle", NEEDED)
@pytest.mark.parametrize("name", NAMES)
def test_pockets_are_minimal_and_raised_as_printed(name, oracle):
    needed, by_every_subset = NEEDED[oracle], 0
    sizes = [6, 8, 9, 11, 14, 20] if name in REMOVALS else [5, 7, 9]
    for problem in feasible_instances(name, sizes, 60 if name in REMOVALS else 24):
        growth, _, chosen, raise_by = replay(problem, oracle)
        family = PlaneFamily(problem, embed(problem))
        for number, (pocket, contacts) in enumerate(growth.pockets):
            view = ResidualGraph(family, chosen)
            assert view.is_pocket(pocket, needed) and view.contacts(pocket) == set(contacts)
            if len(pocket) <= 9:
                by_every_subset += 1
                smaller = [s for size in range(1, len(pocket)) for s in combinations(pocket, size)]
            else:
                smaller = view.separated_sets(
                    max(needed), pocket[:30] if len(pocket) > 30 else pocket
                )
            assert not any(len(s) < len(pocket) and view.is_pocket(s, needed) for s in smaller)
            raise_by(number, view.faces_in(pocket))
        assert not ResidualGraph(family, chosen).graph
    assert by_every_subset


@pytest.mark.parametrize("name", NAMES)
def test_the_literal_residual_graph_is_the_union_of_unhit_cycles(name):
    for problem in feasible_instances(name, [7] if name in REMOVALS else [4], 12, edge_costs=False):
        family = PlaneFamily(problem, embed(problem))
        chosen = {0, *problem.terminals}
        edges = range(len(family.plane.origin) // 2)
        alive = [e for e in edges if chosen.isdisjoint(family.nodes([2 * e, 2 * e + 1]))]
        assert family.unhit_edges(chosen) == {
            d >> 1 for c in family_cycles(family, alive) for d in c
        }


def active_regions(problem, chosen):
    """The borders of the active regions, from scratch."""
    graph, plane = problem.graph, embed(problem)
    cell = [dart >> 1 for dart in range(len(graph.origin))] if problem.connects else plane.face_of
    cells_at = [{cell[dart] for dart in darts} for darts in graph.darts_at]
    regions = nx.utils.UnionFind(set(cell))
    for node in chosen:
        regions.union(*cells_at[node])
    for region in regions.to_sets():
        border = [v for v, cells in enumerate(cells_at) if cells & region and cells - region]
        if problem.connects:
            active = brute.is_active(
                problem, {t for t in problem.terminals if cells_at[t] & region}
            )
        elif problem.name == "bipartization":
            active = sum(graph.length(d >> 1) for d, c in enumerate(cell) if c in region) % 2
        else:
            active = set(border) & set(problem.special if problem.name == "subset-fvs" else border)
        if active:
            yield border


@pytest.mark.parametrize("name", NAMES)
def test_faces_raises_everything_that_is_active(name):
    for problem in feasible_instances(name, [6, 12, 25], 30):
        growth, _, chosen, raise_by = replay(problem, "faces")
        for number in range(len(growth.steps)):
            if problem.needs_arcs:
                raise_by(
                    number, ResidualGraph(PlaneFamily(problem, embed(problem)), chosen).active_faces
                )
            else:
                raise_by(number, list(active_regions(problem, chosen)))


@pytest.mark.parametrize("name", NAMES)
def test_cycle_raises_one_set_and_for_fvs_one_with_five_branch_nodes(name):
    for problem in feasible_instances(name, [8, 30], 16):
        growth, certificate, chosen, raise_by = replay(problem, "cycle")
        shapes = raised_shapes(problem, certificate, certificate.run)
        for number in range(len(growth.steps)):
            (nodes,) = (shapes[at].nodes for at in raised_in(certificate.run, number))
            if name == "fvs":
                degree = ResidualGraph(PlaneFamily(problem, embed(problem)), chosen).graph.degree
                assert sum(degree[node] > 2 for node in nodes) <= 5
            raise_by(number, [nodes])


@pytest.mark.parametrize("planar", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_reverse_deletion_is_the_literal_one(name, planar):
    sizes = [5, 9, 10] if name in REMOVALS or not planar else [9, 16, 30]
    for seed, problem in enumerate(
        feasible_instances(name, sizes, 30 if planar or name not in REMOVALS else 6, planar=planar)
    ):
        order = [v for v, weight in enumerate(problem.graph.weights) if weight is not None]
        random.Random(seed).shuffle(order)
        kept = set(order)
        for node in reversed(order):
            if brute.is_feasible(problem, kept - {node}):
                kept.remove(node)
        assert reverse_delete(problem, order) == sorted(kept)


@pytest.mark.parametrize("kind", [planarcert.FeedbackVertexSet, planarcert.Bipartization])
def test_faces_raises_everything_round_a_node_of_large_degree(kind):
    weights = [150, *random.Random(0).choices(range(1, 20), k=60)]
    problem = kind(weighted(nx.wheel_graph(61), weights))
    growth, _, chosen, raise_by = replay(problem, "faces")
    for number in range(len(growth.steps)):
        raise_by(number, list(active_regions(problem, chosen)))
    assert len(growth.steps) > 1


def test_the_free_hub_of_a_wheel_is_dropped_last():
    problem = planarcert.FeedbackVertexSet(weighted(nx.wheel_graph(21), [0] + [1] * 20))
    for oracle in ("cycle", "faces", "pocket", "three-pocket"):
        assert approx.solve(problem, oracle).cost == 1


@pytest.mark.parametrize("name", REMOVALS)
def test_witnesses_spelled_out_are_cycles_through_one_chosen_node(name):
    for problem in feasible_instances(name, [9, 20], 12, edge_costs=False):
        certificate = approx.solve(problem, "faces")
        witnesses = certificate.run.witnesses
        shapes = nest_shapes(problem, certificate, witnesses.nest)
        assert sorted(witnesses.nodes) == certificate.solution
        for node, shape in zip(witnesses.nodes, shapes, strict=True):
            cycle = nx.MultiDiGraph([problem.edges[edge] for edge in shape.edges])
            assert nx.is_weakly_connected(cycle) and {d for _, d in cycle.degree} == {2}
            assert set(cycle) & set(certificate.solution) == {node}
            assert brute.must_hit(problem, list(cycle))
            assert not problem.needs_arcs or nx.is_strongly_connected(cycle)


@pytest.mark.parametrize("name", REMOVALS)
def test_the_cycle_search_stops_only_when_no_cycle_is_left(name):
    for problem in feasible_instances(name, [9], 12, planar=False, edge_costs=False):
        chosen, weights = bytearray(problem.graph.size), problem.graph.weights
        for darts in removal_of(problem).cycles(chosen):
            nodes = [problem.graph.origin[dart] for dart in darts]
            assert not any(chosen[node] for node in nodes)
            chosen[next(node for node in nodes if weights[node] is not None)] = True
        assert brute.is_feasible(problem, [v for v, taken in enumerate(chosen) if taken])


def test_lockstep_leaves_an_endless_search_running():
    assert all_but_longest([iter([1, 2]), iter(int, 1), iter([])]) == [[1, 2], None, []]


def test_steps_stay_exact_when_the_unit_of_time_is_refined():
    problem = planarcert.FeedbackVertexSet(weighted(nx.wheel_graph(8), [1] + [5] * 7))
    assert approx.solve(problem, "faces").run.steps[0] == Fraction(1, 7)


def test_a_kuratowski_subgraph_is_shown():
    graph = nx.grid_2d_graph(12, 12)
    graph.add_edges_from([((2, 2), (9, 9)), ((2, 9), (9, 2))])
    with pytest.raises(planarcert.NotPlanarError, match=r"auto or exact.*Kuratowski") as caught:
        approx.solve(planarcert.FeedbackVertexSet(graph), "pocket")
    edges = caught.value.kuratowski
    assert all(graph.has_edge(*edge) for edge in edges) and not nx.is_planar(nx.Graph(edges))
    assert all(nx.is_planar(nx.Graph(set(edges) - {edge})) for edge in edges)
