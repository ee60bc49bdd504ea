"""Our planarity test against networkx's, with every embedding verified by the checker."""

import random

import networkx as nx
import pytest

import planarcert
from approx.embedding.planarity import embed
from certify.embedding import faces_of
from planarmodel.generators import random_graphs


def agrees(graph, **options):
    problem = planarcert.FeedbackVertexSet(graph, **options)
    plane = embed(problem)
    assert (plane is not None) == nx.is_planar(nx.Graph(graph))
    if plane is not None:
        assert faces_of(problem.graph, plane.rotation) == plane.face_of
    return plane is not None


def scrambled(graph, generator):
    nodes = generator.sample(list(graph), len(graph))
    multigraph = nx.MultiGraph()
    multigraph.add_nodes_from(nodes)
    multigraph.add_edges_from(graph.edges(), cost=1)
    return multigraph


def nearly_planar(seed):
    """Perhaps in several parts, with loops, parallel edges and an edge or two too many."""
    generator = random.Random(seed)
    graph = random_graphs.delaunay(generator.choice([5, 8, 12, 20, 60]), generator)
    share = generator.choice([0, 0.2, 0.4, 0.6])
    graph.remove_edges_from([edge for edge in graph.edges if generator.random() < share])
    graph, nodes = nx.MultiGraph(graph), list(graph)
    graph.add_edges_from(generator.choices(nodes, k=2) for _ in range(generator.randrange(4)))
    graph.add_edges_from([edge for edge in graph.edges() if generator.random() < 0.1])
    graph.add_edges_from((node, node) for node in generator.choices(nodes, k=seed % 4))
    return scrambled(graph, generator)


def test_every_graph_of_up_to_seven_nodes():
    generator = random.Random(0)
    assert sum(agrees(scrambled(graph, generator)) for graph in nx.graph_atlas_g()) == 1016


@pytest.mark.parametrize("edge_weight", [None, "cost"])
def test_multigraphs_near_the_edge_of_planarity(edge_weight):
    planar = sum(agrees(nearly_planar(seed), edge_weight=edge_weight) for seed in range(600))
    assert 100 < planar < 500


@pytest.mark.parametrize("make", [nx.cycle_graph, nx.wheel_graph, nx.star_graph, nx.ladder_graph])
def test_long_paths_and_large_degrees_need_no_recursion(make):
    assert agrees(make(3000))
