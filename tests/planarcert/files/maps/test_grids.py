"""A raster stays in arrays, and is numbered exactly as the same graph would be from networkx."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import shapely

import planarcert as pc
from approx.embedding.planarity import any_embedding
from planarmodel.maps import network_from
from planarmodel.maps.cells import limits
from planarmodel.maps.cells.grid import Grid
from planarmodel.packed import packed

LISTS = {"labels", "edges", "node_weights", "edge_costs", "positions"}


def costs_of(seed, dtype=np.float64):
    """With holes, zeros and ties, and in floats with infinities. The corners have data."""
    generator = np.random.default_rng(seed)
    shape = generator.integers(2, 9, 2)
    costs = generator.choice([0, 1, 2, 7, 100], shape).astype(dtype)
    if costs.dtype.kind == "f":
        costs += generator.choice([0, 0.1, 0.25, 1e-3, np.inf], shape).astype(dtype)
    holes = generator.random(shape) < 0.2
    holes[0, 0] = holes[-1, -1] = False
    costs[0, 0] = costs[-1, -1] = 1
    return np.ma.array(costs, mask=holes)


def corners(costs):
    return [(0, 0), (costs.shape[0] - 1, costs.shape[1] - 1)]


def by_hand(costs, neighbours):
    graph = nx.Graph()
    for cell in zip(*map(np.ndarray.tolist, np.nonzero(~costs.mask)), strict=True):
        graph.add_node(
            cell, weight=math.inf if costs[cell] == np.inf else Fraction(str(costs[cell]))
        )
    for one, other in product(graph, graph):
        if 0 < math.dist(one, other) < (1.1 if neighbours == 4 else 1.5):
            graph.add_edge(one, other)
    return graph


def assert_same(one, other):
    assert one.graph == other.graph and one.digest == other.digest
    assert (one.labels, one.edges, dict(one.index)) == (other.labels, other.edges, other.index)
    assert (one.node_weights, one.edge_costs) == (other.node_weights, other.edge_costs)


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float32, np.float64])
@pytest.mark.parametrize("neighbours", [4, 8])
@pytest.mark.filterwarnings("ignore:a diagonal step")
def test_it_is_the_graph_that_one_would_build_by_hand(dtype, neighbours):
    for seed in range(8):
        graph = by_hand(costs := costs_of(seed, dtype), neighbours)
        for kind, lists, options in [
            (pc.SteinerTree, [corners(costs)], {}),
            (pc.SteinerTree, [corners(costs)], {"weight": None}),
            (pc.FeedbackVertexSet, [], {}),
            (pc.Bipartization, [], {"remove": "edges"}),
        ]:
            problem = kind(costs, *lists, neighbours=neighbours, **options)
            assert problem.source.grid
            assert_same(problem, kind(graph, *lists, **options))


@pytest.mark.parametrize("distance", [False, True])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_what_is_free_or_avoided_is_numbered_as_in_a_plain_network(distance):
    free, barred = shapely.box(-0.4, -1.4, 1.4, 0.4), shapely.box(1.6, -3.4, 2.4, -1.6)
    for seed, lists in product(range(12), ({"existing": [free]}, {"avoid": [barred]})):
        costs = costs_of(seed)
        costs = np.ma.array(np.pad(costs.data, 2, constant_values=3), mask=np.pad(costs.mask, 2))
        network = network_from(costs, distance=distance, **lists)
        plain = replace(network, nodes=dict(network.nodes), edges=list(network.edges))
        problem, ends = pc.SteinerTree(network, corners(costs)), corners(costs)
        assert network.grid and not plain.grid
        assert_same(problem, pc.SteinerTree(plain, ends))
        assert problem.digest != pc.SteinerTree(costs, ends, distance=distance).digest


def test_the_digest_does_not_depend_on_the_size_of_its_blocks(monkeypatch):
    whole = pc.SteinerTree(costs := costs_of(1), corners(costs)).digest
    for block in (1, 2, 7):
        monkeypatch.setattr("planarmodel.problem._BLOCK", block)
        assert pc.SteinerTree(costs, corners(costs)).digest == whole


def test_its_own_drawing_is_an_embedding_that_the_checker_accepts():
    for seed in range(20):
        costs = np.ma.masked_invalid(costs_of(seed))
        problem = pc.SteinerTree(costs, [(0, 0)])
        assert any_embedding(problem) and pc.solve(problem).guarantee == Fraction(12, 5)


def test_planarity_with_diagonals_is_as_networkx_finds_it():
    found = set()
    for costs in [*map(costs_of, range(20)), np.ma.array(np.ones((9, 9)), mask=False)]:
        result = pc.steiner_tree(costs, [(0, 0)], neighbours=8, distance=False, gap=0.5)
        assert result.planar == nx.is_planar(by_hand(costs, 8))
        found.add(result.planar)
    assert found == {False, True}


@pytest.mark.parametrize("distance", [False, True])
def test_a_solve_with_a_gap_and_its_outputs_make_no_list_of_all_nodes(distance, tmp_path):
    costs = np.arange(1, 101).reshape(10, 10) % 7 + 1
    result = pc.solve(problem := pc.SteinerTree(costs, corners(costs), distance=distance), gap=0.02)
    assert str(result) and result.to_json() and result.to_array().any()
    for name in ("tree.csv", "tree.geojson"):
        result.save_solution(tmp_path / name)
    assert not LISTS & vars(problem).keys()
    assert not {"darts_at", "neighbours"} & vars(problem.graph).keys()
    assert pickle.loads(pickle.dumps(problem)).digest == problem.digest


def test_a_label_that_is_no_cell_is_no_node():
    index = pc.SteinerTree(np.array([[1, np.nan], [2, 3]]), []).index
    assert (index[1, 0], index[1.0, np.int8(1)]) == (1, 2)
    for label in [(0, 1), (-1, 0), (2, 0), (0.5, 0), ("1", "0"), (1, 0, 0), 1, (math.nan, 0)]:
        assert label not in index


def test_only_cells_with_data_count_against_the_limit(monkeypatch, cli):
    monkeypatch.setattr(limits, "MAX_CELLS", 6)
    monkeypatch.setattr(limits, "MAX_NODES", 5)
    header = "ncols 4\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -1\n"
    Path("six.asc").write_text(f"{header}1 2 3 4\n5 6 -1 -1\n")
    Path("seven.asc").write_text(f"{header}1 2 3 4\n5 6 7 -1\n")
    assert cli("solve", "six.asc", "--problem", "fvs").status == 0
    for flags in (["seven.asc"], ["six.asc", "--neighbours", 8]):
        ran = cli("solve", *flags, "--problem", "fvs")
        assert ran.status == 2 and "cells with data" in ran.err and "coarsen" in ran.err
    monkeypatch.setattr(limits, "MAX_FRAME", 7)
    assert "with or without data" in cli("solve", "six.asc", "--problem", "fvs").err


def test_the_largest_rasters_need_a_tree_and_a_gap(monkeypatch):
    monkeypatch.setattr("planarcert.api.MAX_NODES", 5)
    costs = np.ones((2, 3))
    assert pc.steiner_tree(costs, corners(costs), gap=0.03).cost == 4
    with pytest.raises(pc.InputError, match="pass --gap"):
        pc.steiner_tree(costs, corners(costs))
    with pytest.raises(pc.InputError, match="gap; coarsen"):
        pc.feedback_vertex_set(costs, gap=0.03)


def test_the_limit_on_the_common_denominator_holds_for_cells(cli):
    cells = " ".join(f"1/{10**29 + at}" for at in range(100))
    Path("g.asc").write_text(f"ncols 100\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n{cells}\n")
    ran = cli("solve", "g.asc", "--problem", "fvs")
    assert ran.status == 2 and "common denominator" in ran.err


def test_a_problem_keeps_what_it_was_given_when_that_is_changed():
    costs, graph = np.ones((1, 2)), nx.path_graph(2)
    nx.set_node_attributes(graph, {0: (0, 0), 1: (1, 0)}, "pos")
    problems = [pc.SteinerTree(given, []) for given in (costs, graph)]
    costs[0] = np.nan
    graph.nodes[0].clear()
    for problem in problems:
        assert problem.positions == [(0, 0), (1, 0)] and problem.node_weights == [1, 1]


@pytest.mark.parametrize("numbers", [[], [0], [0, 7, 10, 100, 909, 0], [2**31 - 1, 5, 10**9]])
def test_numbers_are_written_as_python_writes_them(numbers):
    assert Grid.text_of(packed(numbers)) == ",".join(map(str, numbers))
