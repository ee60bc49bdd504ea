"""Subset-FVS instances on which an oracle comes close to its factor (section 4.4 of the paper).

Each node of a plane base graph becomes a wheel with a special hub, whose ring alternates ports and
rim nodes, and each base edge joins two ports. A special node on some of those edges makes every
face active. The ports go tight first and all are needed, yet the special nodes are far cheaper.
The base must have small faces: a minimal pocket can leave a few faces out.
"""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import networkx as nx

EPSILON = Fraction(1, 1000)


def faces_family(size: int) -> "nx.Graph[int]":
    """Tends to 3. The base is a cycle of `size` + 2 nodes."""
    return _wheels(nx.cycle_graph(size + 2))


def pocket_family(size: int) -> "nx.Graph[int]":
    """Tends to 18/7. The base is cubic: a tube of `size` rings of hexagons."""
    base: nx.Graph[Any] = nx.Graph()
    for ring in range(size):
        nx.add_cycle(base, [(ring, at) for at in range(6)])
        base.add_edges_from(((ring, 2 * at + 1), (ring + 1, 2 * at)) for at in range(3))
    base.add_edges_from(((-1, 0), (0, 2 * at)) for at in range(3))
    nx.add_cycle(base, [(size, 2 * at) for at in range(3)])
    return _wheels(base)


def three_pocket_family(size: int) -> "nx.Graph[int]":
    """Tends to 12/5. The base is 4-regular: a diagonal lattice tube closed by two triangles."""
    base: nx.Graph[Any] = nx.Graph()
    for ring in range(size):
        for at in range(3):
            base.add_edges_from(((ring, at), (ring + 1, (at + turn) % 3)) for turn in (0, 1))
    for ring in (0, size):
        nx.add_cycle(base, [(ring, at) for at in range(3)])
    return _wheels(base)


def _wheels(base: "nx.Graph[Any]") -> "nx.Graph[int]":
    embedding: Any = nx.check_planarity(base)[1]
    graph: nx.Graph[Any] = nx.Graph()
    for node in base:
        others = list(embedding.neighbors_cw_order(node))
        for other, following in pairwise(others + others[:1]):
            rim = ("rim", node, other)
            nx.add_path(graph, [("port", node, other), rim, ("port", node, following)])
            graph.add_edge(rim, ("hub", node))
    cover = _edges_touching_every_face(embedding)
    for tail, head in base.edges:
        middle = [("star", tail, head)] if {(tail, head), (head, tail)} & cover else []
        nx.add_path(graph, [("port", tail, head), *middle, ("port", head, tail)])
    kinds = [node[0] for node in graph]
    numbered = nx.convert_node_labels_to_integers(graph)
    for node, kind in enumerate(kinds):
        numbered.nodes[node]["weight"] = numbered.degree[node] + (0 if kind == "port" else EPSILON)
    special = [node for node, kind in enumerate(kinds) if kind in ("hub", "star")]
    numbered.graph.update(problem="subset-fvs", special=special)
    return numbered


def _edges_touching_every_face(embedding: Any) -> set[tuple[Any, Any]]:
    """A minimum edge cover of the dual."""
    face_of: dict[tuple[Any, Any], int] = {}
    for dart in embedding.edges:
        if dart not in face_of:
            walk = embedding.traverse_face(*dart)
            face_of.update(dict.fromkeys(pairwise(walk + walk[:1]), len(face_of)))
    dual: nx.Graph[int] = nx.Graph()
    for (tail, head), face in face_of.items():
        dual.add_edge(face, face_of[head, tail], dart=(tail, head))
    return {dual.edges[first, second]["dart"] for first, second in nx.min_edge_cover(dual)}
