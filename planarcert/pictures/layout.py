"""Where to draw each node: on its own coordinates, or else without crossings if that can be."""

import math
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from approx.embedding.planarity import embed
from approx.embedding.plane import Plane
from planarmodel.packed import packed
from planarmodel.problem import Problem

WIDTH, MOST_HEIGHT, MARGIN = 900, 760, 24
_MOST_TO_SPREAD = 400
Point = tuple[float, float]


def layout(problem: Problem) -> tuple[list[Point], float, float]:
    """A point for each of the user's nodes, with y downwards, and the width and height."""
    if not problem.labels:
        return [], WIDTH, 2 * MARGIN
    if problem.positions:
        points = np.array(problem.positions) * (1, -1)
        if _are_degrees(points):
            points[:, 0] *= math.cos(math.radians(points[:, 1].mean()))
    else:
        points = _computed(problem)
    fit, width, height = fitted(points)
    return on_paper(fit(points)), width, height


def fitted(points: Any) -> tuple[Callable[[Any], Any], float, float]:
    """The shift and scaling that put these points on the page, and its width and height."""
    corner, extent = points.min(axis=0), np.ptp(points, axis=0)
    room = np.array([WIDTH, MOST_HEIGHT]) - 2 * MARGIN
    scale = (room / np.maximum(extent, 1e-12 * extent.max() or 1)).min() if extent.max() else 0
    margins = (WIDTH - extent[0] * scale) / 2, MARGIN
    height = round(extent[1] * scale) + 2 * MARGIN
    return lambda some: (some - corner) * scale + margins, WIDTH, height


def on_paper(points: Any) -> list[Point]:
    return [(round(x, 1), round(y, 1)) for x, y in points.tolist()]


def _are_degrees(points: Any) -> bool:
    """Longitudes and latitudes lie in range, are not whole, and sit far from the origin."""
    in_range = (np.abs(points) <= (180, 90)).all() and (points != points.round()).any()
    return bool(
        in_range and np.abs(points.mean(axis=0)).max() > max(2, np.ptp(points, axis=0).max())
    )


def _computed(problem: Problem) -> Any:
    """Each component in a square by its size, packed in rows."""
    graph: Any = nx.Graph()
    graph.add_nodes_from(range(problem.graph.own_size))
    graph.add_edges_from(edge for edge in problem.edges if edge[0] != edge[1])
    points = np.zeros((len(graph), 2))
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    row_width, x, y, row_height = 1.35 * math.sqrt(len(graph)), 0.0, 0.0, 0.0
    for nodes in parts:
        side = math.sqrt(len(nodes))
        if x and x + side > row_width:
            x, y, row_height = 0, y + row_height, 0
        part = nx.convert_node_labels_to_integers(graph.subgraph(nodes), ordering="sorted")
        drawn = _component(part, planar=embed(problem) is not None)
        drawn -= (drawn.min(axis=0) + drawn.max(axis=0)) / 2
        points[nodes] = drawn / (np.ptp(drawn, axis=0).max() or 1) * (side - 0.6) + (
            x + side / 2,
            y + side / 2,
        )
        x, row_height = x + side, max(row_height, side)
    return points


def _component(graph: Any, *, planar: bool) -> Any:
    if len(graph) <= 2:
        return np.array([(node, 0.0) for node in range(len(graph))])
    if not planar:
        spread: Any = (
            nx.spectral_layout(graph) if len(graph) > 400 else nx.kamada_kawai_layout(graph)
        )
        return np.array([spread[node] for node in range(len(graph))])
    embedding: Any = nx.check_planarity(graph)[1]
    darts = {
        ends: 2 * at + side
        for at, (u, v) in enumerate(graph.edges)
        for side, ends in enumerate(((u, v), (v, u)))
    }
    rotation = [darts[tail, embedding[tail][head]["cw"]] for tail, head in darts]
    points = _barycentric(Plane(len(graph), packed(tail for tail, _ in darts), packed(rotation)))
    if not np.isfinite(points).all() or _closest_pair(points) < 1e-9 * np.ptp(points):
        # Deep nesting shrinks Tutte's drawing below what floats resolve; a grid drawing cannot.
        on_grid: Any = nx.combinatorial_embedding_to_pos(embedding)
        points = np.array([on_grid[node] for node in range(len(graph))], dtype=float)
    return _spread(points, np.array(graph.edges)) if len(graph) <= _MOST_TO_SPREAD else points


def _closest_pair(points: Any) -> float:
    return float(np.asarray(KDTree(points).query(points, 2)[0])[:, 1].min())


def _spread(points: Any, edges: Any) -> Any:
    """Springs and repulsion, with steps too short for any node to reach an edge."""
    size, (tails, heads) = len(points), edges.T
    points = points / np.ptp(points, axis=0).max() * 1.4 * math.sqrt(size) @ (1, 1j)
    incident = (np.arange(size)[:, None] == tails) | (np.arange(size)[:, None] == heads)
    for heat in np.linspace(0.3, 0.02, min(400, 20_000_000 // (size * len(edges)))):
        apart = points[:, None] - points
        force = (apart / (np.abs(apart) ** 3 + 1e-12)).sum(axis=1)
        along = points[heads] - points[tails]
        share = np.clip(((points[:, None] - points[tails]) / along).real, 0, 1)
        away = points[:, None] - points[tails] - share * along
        gap = np.where(incident, np.inf, np.abs(away) + 1e-12)
        push = away / gap * np.maximum(0, 0.6 / gap - 1) ** 2
        force += push.sum(axis=1)
        np.add.at(force, tails, along * np.abs(along) - (push * (1 - share)).sum(axis=0))
        np.add.at(force, heads, -along * np.abs(along) - (push * share).sum(axis=0))
        heading = (force / (np.abs(force) + 1e-12))[:, None]
        normal = np.conj(away / gap)
        # Node and edge may each close a third of the gap between them.
        room = (gap / np.maximum(-(heading * normal).real, 1e-9)).min(axis=1)
        for ends in (tails, heads):
            closing = np.maximum((heading[ends].T * normal).real, 1e-9)
            np.minimum.at(room, ends, (gap / closing).min(axis=0))
        points += heading[:, 0] * np.minimum(np.minimum(0.1 * np.abs(force), heat), room / 3)
    return np.column_stack([points.real, points.imag])


def _barycentric(plane: Plane) -> Any:
    """Tutte's drawing, of a triangulation with a ring and a hub in each face.

    Any positive weights keep it free of crossings, so long edges are pulled in round by round,
    which opens up the crowded middle.
    """
    size, origin = plane.size, plane.origin
    outer = max(plane.faces, key=len)
    pairs = list(zip(origin[::2], origin[1::2], strict=True))
    for face, walk in enumerate(plane.faces):
        for dart in walk:
            ring, hub = size + dart, size + len(origin) + face
            pairs += [
                (ring, origin[dart]),
                (ring, origin[dart ^ 1]),
                (ring, size + plane.rotation[dart ^ 1]),
            ]
            if walk is not outer:
                pairs.append((ring, hub))
    total = size + len(origin) + plane.face_count
    tails, heads = np.array(pairs).T
    points = np.zeros((total, 2))
    fixed = size + np.array(outer)
    angles = 2 * np.pi * np.arange(len(outer)) / len(outer)
    points[fixed] = np.column_stack([np.cos(angles), np.sin(angles)])
    free = np.setdiff1d(np.concatenate([tails, heads]), fixed)
    weights = np.where(np.arange(len(pairs)) < len(origin) // 2, 3.0, 1.0)
    for _ in range(max(1, min(30, 400_000 // total))):
        matrix = coo_array((weights, (tails, heads)), shape=(total, total)).tocsr()
        matrix = matrix + matrix.T
        laplacian = (diags_array(matrix.sum(axis=1)) - matrix).tocsr()[free]
        points[free] = splu(laplacian[:, free].tocsc()).solve(
            -(laplacian[:, fixed] @ points[fixed])
        )
        lengths = np.hypot(*(points[tails] - points[heads]).T)
        weights = np.clip(weights * ((lengths + 1e-9) / lengths.mean()) ** 0.3, 1e-4, 1e4)
    return points[:size]
