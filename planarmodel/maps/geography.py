"""Where the nodes and edges of a graph lie. Nodes go by their numbers here, from 0."""

from functools import cached_property
from typing import Any

import numpy as np

from planarmodel.coordinates import positions_of
from planarmodel.maps.systems import LONGITUDE_LATITUDE, Ruler, system_named
from planarmodel.network import Attributes, Network

Geometry = dict[str, Any]
"""As in GeoJSON."""

ROUNDING = 1e-12
"""Of the largest coordinate: how far apart two copies of a point may be computed."""

ON_METRES = 0.01
"""A point that is this close to a line lies on it."""

_FAR = 0.1
"""Of the map's diagonal: a point further than this beyond the map is taken for a mistake."""


class Unplaced(Exception):
    """A point has no node. The message says where it lies."""


class Geography:
    """Of a graph whose nodes are points. The kinds of map refine it."""

    node_word = "nearest node"
    is_cut_for_places = False
    """Whether a place gets a node of its own."""

    def __init__(self, points: Any, system: str | None) -> None:
        self.points = points
        self.system = system
        self.column_types: dict[str, str] = {}
        """Of the layer that it came from, if any."""

    @staticmethod
    def usual_cost(network: Network, *, of_edges: bool) -> str | None:
        """The attribute that is the cost unless the user names another."""
        names = {str(name).lower(): name for row in network.rows(of_edges=of_edges) for name in row}
        return names.get("weight") or names.get("cost") or (network.measured if of_edges else None)

    @cached_property
    def box(self) -> Any:
        """The lower left and upper right corners."""
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    @cached_property
    def ruler(self) -> Ruler:
        return Ruler(self.system, self.box.mean(axis=0))

    @cached_property
    def reach(self) -> float:
        """In the ruler's unit, how close a node or an edge must be to a line to lie on it."""
        return self.hair

    @cached_property
    def hair(self) -> float:
        """The same for an area's rim, which `--snap` does not move."""
        return ON_METRES if self.ruler.unit == "m" else 1e-6 * np.ptp(self.box, axis=0).max()

    def between_x(self, left: float, right: float) -> Any:
        order, values = self._by_x
        return order[np.searchsorted(values, left) : np.searchsorted(values, right, "right")]

    @cached_property
    def _by_x(self) -> tuple[Any, Any]:
        return (order := self.points[:, 0].argsort()), self.points[order, 0]

    def is_far(self, point: Any) -> bool:
        beyond = np.abs(point - point.clip(*self.box))
        return not np.hypot(*beyond) <= _FAR * np.hypot(*np.ptp(self.box, axis=0))

    def node_at(self, point: Any) -> tuple[int, float]:
        """The node for a point that is not far, and the distance by which that moves it."""
        offsets = self._in_space - self.ruler.in_space(point[None])
        return self._moved(point, int((offsets**2).sum(axis=1).argmin()))

    @cached_property
    def _in_space(self) -> Any:
        return self.ruler.in_space(self.points)

    def _moved(self, point: Any, node: int) -> tuple[int, float]:
        return node, float(self.ruler.between(point[None], self.points[node][None])[0])

    def price_edges(self, network: Network, cost: str | None, *, connects: bool) -> None:
        """Get the edges ready to be paid for by this attribute, if any, or refuse."""

    def node_geometry(self, node: int) -> Geometry:
        return {"type": "Point", "coordinates": self.points[node].tolist()}

    def node_key(self, node: int) -> dict[str, Any]:
        """The primary key of its feature, by column."""
        return {}

    def edge_key(self, data: Attributes) -> dict[str, Any]:
        return {}

    def edge_geometry(self, tail: int, head: int, data: Attributes) -> Geometry:
        """OSMnx keeps the course of a bent street as a shapely line, or as its text."""
        course: Any = self.points[[tail, head]].tolist()
        if (text := getattr(data.get("geometry"), "wkt", data.get("geometry"))) is not None:
            kind, _, inside = str(text).rstrip(")").partition(" (")
            if kind == "LINESTRING":
                course = [list(map(float, point.split())) for point in inside.split(",")]
        return {"type": "LineString", "coordinates": course}


def geography_of(network: Network) -> Geography | None:
    """The map that it came from, or else the coordinates of its nodes, if all have them."""
    if isinstance(network.geography, Geography):
        return network.geography
    if (positions := positions_of(network)) is None:
        return None
    first, system = next(iter(network.nodes.values())), None
    if "crs" in network.attributes:
        system = system_named(network.attributes["crs"])
    elif first.keys().isdisjoint(("pos", "x")):
        system = LONGITUDE_LATITUDE
    return Geography(np.array(positions), system)
