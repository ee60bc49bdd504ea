"""Seeded planar graphs. Each node has coordinates `x` and `y` that draw it without crossings."""

import random
from itertools import combinations

import networkx as nx

from planarmodel.errors import InputError


def grid(rows: int, columns: int) -> "nx.Graph[int]":
    graph: nx.Graph[int] = nx.Graph()
    for node in range(rows * columns):
        graph.add_node(node, x=node % columns, y=node // columns)
        if node % columns:
            graph.add_edge(node - 1, node)
        if node >= columns:
            graph.add_edge(node - columns, node)
    return graph


def delaunay(size: int, generator: random.Random) -> "nx.Graph[int]":
    """The Delaunay triangulation of points drawn uniformly from a square."""
    from scipy.spatial import Delaunay

    points = [(round(generator.random(), 7), round(generator.random(), 7)) for _ in range(size)]
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(points))
    triangles = Delaunay(points).simplices.tolist() if size >= 3 else [list(range(size))]
    graph.add_edges_from(sorted({e for t in triangles for e in combinations(sorted(t), 2)}))
    return graph


def random_planar(size: int, generator: random.Random, density: float = 0.8) -> "nx.Graph[int]":
    """A connected Delaunay graph in which each edge outside a random tree stays with `density`."""
    if not 0 <= density <= 1:
        raise InputError(f"the density must be between 0 and 1, not {density}")
    graph = delaunay(size, generator)
    edges = list(graph.edges)
    generator.shuffle(edges)
    parts = nx.utils.UnionFind(graph)
    for tail, head in edges:
        if parts[tail] != parts[head]:
            parts.union(tail, head)
        elif generator.random() >= density:
            graph.remove_edge(tail, head)
    return graph


def oriented(graph: "nx.Graph[int]", generator: random.Random) -> "nx.DiGraph[int]":
    """Give each edge a random direction."""
    digraph: nx.DiGraph[int] = nx.DiGraph()
    digraph.add_nodes_from(graph.nodes(data=True))
    digraph.add_edges_from((u, v) if generator.random() < 0.5 else (v, u) for u, v in graph.edges())
    return digraph
