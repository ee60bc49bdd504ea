"""The nodes and edges that a line or an area covers."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import Geography
from planarmodel.maps.polygons import Polygons
from planarmodel.network import Network


def nodes_under(geography: Geography, shape: Any, *, is_barrier: bool) -> Any:
    """An area holds those whose points lie in it. A barrier takes every cell that it enters."""
    is_area = shapely.get_dimensions(shape) == 2
    if isinstance(geography, Raster) and (is_barrier or not is_area):
        cells = cells_along(geography, shape.boundary if is_area else shape, is_rim=is_area)
        along = np.setdiff1d(geography.node_of[*cells.T], [-1])
        return np.union1d(along, _inside(geography, shape)) if is_area else along
    if is_area:
        return _inside(geography, shape)
    if isinstance(geography, Polygons):
        return geography.entered_by(shape)
    return _inside(geography, _widened(geography, shape, geography.reach))


def _inside(geography: Geography, area: Any) -> Any:
    near = geography.between_x(*area.bounds[::2])
    shapely.prepare(area)
    return np.sort(near[shapely.intersects_xy(area, *geography.points[near].T)])


def _widened(geography: Geography, shape: Any, by: float) -> Any:
    scale = geography.ruler.scale
    wide = shapely.buffer(shapely.transform(shape, lambda points: points * scale), by)
    return shapely.transform(wide, lambda points: points / scale)


def cells_along(raster: Raster, line: Any, *, is_rim: bool = False) -> Any:
    """Those that it passes through. An area's rim that lies on a cell's side does not enter it."""
    size, found = np.array(raster.has_data.shape), [np.empty((0, 2))]
    in_cells = shapely.transform(line, lambda points: raster.cell_at(points).round(7))
    for part in shapely.get_parts(shapely.clip_by_rect(in_cells, -1, -1, *(size + 1))):
        points = shapely.get_coordinates(part)
        steps = np.arange(len(points))
        marks = [steps, *(_whole_at(points[:, axis]) for axis in (0, 1))]
        marks_in_order = np.unique(np.concatenate(marks).round(9))
        between = (marks_in_order[:-1] + marks_in_order[1:]) / 2
        middles = np.column_stack([np.interp(between, steps, axis) for axis in points.T])
        if is_rim:
            middles = middles[(middles != np.floor(middles)).all(axis=1)]
        # A line on the raster's last side belongs to the cells that it has there.
        cells = np.floor(middles) - (middles == size)
        found.append(cells)
        if not (is_rim or raster.by_distance):  # Through a corner, cells must still share sides.
            found.append(np.column_stack([cells[1:, 0], cells[:-1, 1]]))
    cells = np.concatenate(found).astype(int)
    return cells[((cells >= 0) & (cells < size)).all(axis=1)]


def _whole_at(values: Any) -> Any:
    """Where the path through the values passes whole numbers, in steps from its start."""
    low, high = np.sort([values[:-1], values[1:]], axis=0)
    counts = np.where(low < high, np.floor(high) - np.ceil(low) + 1, 0).astype(int)
    step = np.repeat(np.arange(len(counts)), counts)
    whole = np.ceil(low)[step] + np.arange(len(step)) - (counts.cumsum() - counts)[step]
    return step + (whole - values[step]) / (values[step + 1] - values[step])


class Courses:
    """The edges of a graph whose nodes are points. Edges go by their places in its list."""

    def __init__(self, network: Network, geography: Geography) -> None:
        self._map, number = geography, {label: at for at, label in enumerate(network.nodes)}
        lines = (geography.edge_geometry(number[u], number[v], d) for u, v, d in network.edges)
        self._tree = shapely.STRtree([shapely.LineString(line["coordinates"]) for line in lines])

    def within(self, shapes: Sequence[Any]) -> list[list[int]]:
        """For each shape, the edges of which it covers a stretch, and the others the rest."""
        reaches = [self._map.hair if shape.area else self._map.reach for shape in shapes]
        zones = [_widened(self._map, *both) for both in zip(shapes, reaches, strict=True)]
        covered = set(self._tree.query(shapely.union_all(zones), "covers").tolist())
        met = (self._tree.query(zone, "intersects").tolist() for zone in zones)
        return [
            [edge for edge in edges if edge in covered and self._runs_in(edge, zone)]
            for edges, zone in zip(met, zones, strict=True)
        ]

    def _runs_in(self, edge: int, zone: Any) -> bool:
        line = self._tree.geometries[edge]
        inside = shapely.transform(line.intersection(zone), lambda p: p * self._map.ruler.scale)
        return bool(inside.length > 3 * self._map.reach or zone.covers(line))

    def beyond(self, line: Any, edges: list[int]) -> Any:
        """What is left of a line on the map, away from the edges that it follows."""
        followed = shapely.multilinestrings(self._tree.geometries[edges])
        rest = line.difference(_widened(self._map, followed, 3 * self._map.reach))
        return rest.intersection(self._frame)

    @cached_property
    def _frame(self) -> Any:
        corners = shapely.total_bounds(self._tree.geometries).reshape(2, 2)
        return _widened(self._map, shapely.multipoints(corners).envelope, self._map.reach)

    def links_edges(self, line: Any) -> bool:
        """Whether a stretch of the line leads from one edge to another."""
        stretches = shapely.get_parts(shapely.line_merge(line)) if line.length else []
        for stretch in stretches:
            zone = _widened(self._map, stretch, 4 * self._map.reach)
            met = self._tree.geometries[self._tree.query(zone, "intersects")]
            touched = shapely.union_all(shapely.intersection(met, zone))
            if shapely.get_num_geometries(_widened(self._map, touched, self._map.reach)) > 1:
                return True
        return False

    def cut_by(self, shape: Any) -> list[int]:
        """The edges that enter an area, or that cross a line between their ends."""
        if shapely.get_dimensions(shape) == 2:
            inner = _widened(self._map, shape, -self._map.hair)
            return list(self._tree.query(inner or shape, "intersects").tolist())
        zone, lines = _widened(self._map, shape, self._map.reach), self._tree.geometries
        met = self._tree.query(shape, "intersects").tolist()
        return [edge for edge in met if not zone.intersects(lines[edge].boundary)]
