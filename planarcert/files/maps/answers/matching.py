"""Which nodes and edges the features of an answer are.

Geometry decides, since our numbers mean something else on another map, and a column of the user's
may have taken the place of ours. Attributes only tell apart what has the same geometry.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from planarcert.files.maps.answers.features import (
    edge_feature,
    node_feature,
    service_features,
    shows_edges,
)
from planarcert.files.maps.antimeridian import Globe
from planarcert.files.maps.geojson import Feature, json_value
from planarmodel.errors import InputError
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import ROUNDING, Geography, Geometry
from planarmodel.maps.layer import Layer
from planarmodel.maps.systems import LONGITUDE_LATITUDE, Ruler, is_on_earth, reprojection
from planarmodel.problem import Problem

_METRES = 0.001
"""How far a point may have moved. GeoJSON's nine decimals move it by a tenth of this."""


def matched(problem: Problem, geography: Geography, layer: Layer, *, is_geojson: bool) -> set[int]:
    """Nodes of `problem.graph`. In a connection problem, an edge brings its ends."""
    size = problem.graph.own_size
    service = service_features(problem, geography, list(range(size)))
    edge_count = len(problem.edges) if shows_edges(problem, geography) else 0

    def written(item: int) -> Feature:
        """The items are the nodes, then the edges, then the service lines."""
        if item < size:
            return node_feature(problem, geography, item)
        if item < size + edge_count:
            return edge_feature(problem, geography, item - size)
        return service[item - size - edge_count]

    def meaning(item: int) -> Any:
        """Equal for two items if it does not matter which is chosen."""
        if not size <= item < size + edge_count:
            return item if item < size else None
        return problem.edges[item - size], problem.edge_costs and problem.edge_costs[item - size]

    vertices = _first_vertices(problem, geography, edge_count, service)
    twins, used = _same_geometry(geography, layer, vertices, written, is_geojson), set[int]()
    for at, row in enumerate(layer.rows):
        if not twins[at]:
            raise InputError(
                f"{layer.title(at)} is no part of the map; "
                "pass the map and the flags that it was solved with"
            )
        scores = {item: _agreement(own, row) for item, own in twins[at].items()}
        best = [item for item, score in scores.items() if score == max(scores.values())]
        if len(set(map(meaning, best))) > 1:
            raise InputError(
                f"{layer.title(at)} could be any of {len(best)} features of the map "
                "that lie in the same place; keep the attributes that we write"
            )
        used.add(min(best, key=used.__contains__))
    chosen = {item for item in used if item < size}
    for item in (item for item in used if size <= item < size + edge_count):
        if not (problem.connects or problem.edge_costs):
            raise InputError("it has lines, but edges have no costs here; pass --edge-weight")
        chosen.update(problem.edges[item - size] if problem.connects else ())
        chosen.update([item] if problem.edge_costs else ())
    return chosen


def _first_vertices(
    problem: Problem, geography: Geography, edge_count: int, service: list[Feature]
) -> Any:
    """A point on each item, by which to find the few that a feature can be."""
    if isinstance(geography, Raster):
        of_nodes = geography.place(geography.cells)
    else:
        of_nodes = [_first(geography.node_geometry(node)) for node in range(problem.graph.own_size)]
    edges = (problem.source.edges[place] for place in problem.edge_places[:edge_count])
    lines = [geography.edge_geometry(problem.index[u], problem.index[v], d) for u, v, d in edges]
    lines += [geometry for geometry, _ in service]
    return np.vstack([of_nodes, np.reshape(list(map(_first, lines)), (-1, 2))])


def _first(geometry: Geometry) -> Any:
    point = geometry["coordinates"]
    while isinstance(point[0], list | tuple):
        point = next(filter(len, point))
    return point[:2]


def _same_geometry(
    geography: Geography,
    layer: Layer,
    vertices: Any,
    written: Callable[[int], Feature],
    is_geojson: bool,
) -> dict[int, dict[int, dict[str, Any]]]:
    """For each feature, the items that have its geometry, with their attributes.

    The map goes to the layer's system, as in writing, since a cut at the antimeridian cannot be
    undone exactly.
    """
    system, globe = geography.system, None
    change = reprojection(system, layer.system)
    vertices = change(vertices) if change else vertices
    items = np.flatnonzero(np.isfinite(vertices).all(axis=1))
    vertices = vertices[items]
    if is_geojson and layer.system == LONGITUDE_LATITUDE and system and is_on_earth(system):
        globe = Globe(system)
        # Longitudes may have been turned, and 180° east is 180° west.
        vertices = np.vstack([np.add(vertices, (turn, 0)) for turn in (0, -360, 360)])
        items = np.tile(items, 3)
    reach = ROUNDING * np.abs(vertices).max(initial=0)
    if is_on_earth(system) and is_on_earth(layer.system):
        reach = _METRES / Ruler(layer.system, np.zeros(2)).scale.max()
    near = shapely.STRtree(layer.shapes).query(shapely.points(vertices), "dwithin", distance=reach)
    twins: dict[int, dict[int, dict[str, Any]]] = defaultdict(dict)
    for item, at in zip(items[near[0]].tolist(), near[1].tolist(), strict=True):
        geometry, attributes = written(item)
        shape = shapely.geometry.shape(globe.placed(geometry) if globe else geometry)
        shape = shapely.transform(shape, change) if change and not globe else shape
        if _coincide(shape, layer.shapes[at], reach):
            twins[at][item] = attributes
    return twins


def _coincide(one: Any, other: Any, reach: float) -> bool:
    """The Hausdorff distance takes quadratic time, so the quick tests come first."""
    if shapely.get_dimensions(one) != shapely.get_dimensions(other):
        return False
    if np.abs(shapely.bounds(one) - shapely.bounds(other)).max() > reach:
        return False
    parts = [shapely.get_parts(shapely.normalize(shape)) for shape in (one, other)]
    if len(parts[0]) == len(parts[1]) and shapely.equals_exact(*parts, reach).all():
        return True
    return bool(shapely.hausdorff_distance(one, other) <= reach)


def _agreement(own: dict[str, Any], row: dict[str, Any]) -> int:
    return sum(json_value(value) == json_value(row.get(name)) for name, value in own.items())
