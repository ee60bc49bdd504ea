"""The shortcuts of the pocket search, on graphs too large for the literal oracle."""

import math
import random
from collections import Counter

import pytest

import approx
import certify
from approx.embedding.hitting_instance import hitting_instance
from approx.embedding.planarity import embed
from approx.engines.pockets import search as pockets
from approx.engines.pockets import separators
from approx.engines.pockets.residual import Residual
from approx.engines.pockets.separators import sides_at_cut_node, smaller_side
from planarmodel.generators import generate, random_problem
from planarmodel.problems import PROBLEMS
from tests.sweep.cases import hubs


def sparse_instances(name):
    for seed, family in enumerate(["grid", "delaunay", "random-planar"]):
        yield generate(family, 60, problem=name, seed=seed, terminals=10, max_weight=9)
    # In these a pocket has its outside in two pieces, so two faces of its noose share a node.
    if name == "fvs":
        yield generate("random-planar", 150, seed=2125, max_weight=10)
    if name == "steiner-tree":
        yield generate(
            "grid", 20, problem=name, seed=2204, max_weight=3, terminals=10, edge_costs=True
        )


@pytest.fixture(autouse=True)
def _always_use_the_flow(monkeypatch):
    monkeypatch.setattr(pockets, "_SPARSE", 0)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_search_of_every_corner_finds_no_smaller_pocket(name, monkeypatch):
    quick, reviewed = pockets.PocketSearch.minimal_pocket, []

    def reviewed_in_full(stack):
        top, residual = quick(stack), stack.residual
        nodes, search = top.shell.nodes, stack._corner_search(top, counted=())
        for node in list(nodes):
            sides = sides_at_cut_node(residual, node, nodes) if residual.is_cut_node(node) else ()
            assert not any(stack._keep_only(top, side) for side in sides)
            assert not any(stack._cut_at_corner(top, d, 0, search) for d in residual.darts_at[node])
        reviewed.append(len(nodes))
        return top

    monkeypatch.setattr(pockets.PocketSearch, "minimal_pocket", reviewed_in_full)
    for problem in sparse_instances(name):
        assert certify.check(problem, approx.solve(problem, "three-pocket"))
    assert reviewed


@pytest.mark.parametrize("name", ["subset-fvs", "steiner-forest", "point-to-point"])
def test_the_flow_spares_nearly_every_search_that_would_find_nothing(name, monkeypatch):
    searches = Counter()

    def counting(*arguments):
        searches[pockets._SPARSE] += 1
        return smaller_side(*arguments)

    monkeypatch.setattr(pockets, "smaller_side", counting)
    problem = generate("delaunay", 800, problem=name, terminals=40)
    with_flow = approx.solve(problem, "three-pocket")
    monkeypatch.setattr(pockets, "_SPARSE", math.inf)
    assert approx.solve(problem, "three-pocket") == with_flow
    assert 0 < 5 * searches[0] < searches[math.inf]


def test_a_hub_misses_no_noose_by_trying_only_the_faces_nearby(monkeypatch):
    problem = generate("grid", 400, problem="steiner-tree", terminals=120)
    residual = Residual(hitting_instance(problem, embed(problem)), problem.terminals)
    nodes = set(range(len(residual.darts_at)))
    corners = max(residual.darts_at, key=len)
    nooses = separators.Nooses(residual, nodes, 3, [0] * len(nodes), 0)

    def listed():
        tried = sum(len(list(nooses._partners(corner))) for corner in corners)
        return tried, [set(nooses.at_corner(corner, once=False)) for corner in corners]

    fewer, nearby = listed()
    monkeypatch.setattr(separators, "_LARGE_DEGREE", math.inf)
    all_pairs, everywhere = listed()
    assert nearby == everywhere and any(nearby) and fewer < all_pairs


@pytest.mark.parametrize("name", ["bipartization", "fvs", "steiner-forest"])
def test_the_hub_filter_spares_searches_and_changes_no_answer(name, monkeypatch):
    searches = Counter()

    def counting(*arguments):
        searches[pockets._HUB_DEGREE] += 1
        return smaller_side(*arguments)

    monkeypatch.setattr(pockets, "smaller_side", counting)
    for seed in range(4):
        rng = random.Random(seed)
        problem = random_problem(name, hubs(30, rng), rng, 1000, 10, edge_costs=seed > 0)
        answers = []
        for degree in (3, math.inf):
            monkeypatch.setattr(pockets, "_HUB_DEGREE", degree)
            answers.append(approx.solve(problem, "three-pocket"))
        assert answers[0] == answers[1]
    assert searches[3] < searches[math.inf]
