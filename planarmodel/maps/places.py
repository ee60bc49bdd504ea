"""Terminals and the other lists, given as places on the map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from planarmodel.errors import InputError
from planarmodel.maps.geography import Geography, Unplaced, geography_of
from planarmodel.maps.layer import Layer
from planarmodel.maps.systems import reprojection
from planarmodel.network import Network


@dataclass(frozen=True)
class Place:
    title: str
    points: Any
    """An array of one or more. An area falls back on its point if it covers no node."""
    area: Any = None


class Locator:
    """Finds nodes, by number, for places in the given system."""

    def __init__(self, network: Network, role: str, system: str | None) -> None:
        if (geography := geography_of(network)) is None:
            raise InputError(f"a {role} is given as a place, but the nodes have no coordinates")
        self._map: Geography = geography
        self._role, self._change = role, reprojection(system, geography.system)
        self._moves: list[tuple[float, str]] = []
        self._covered = 0

    def nodes(self, place: Place) -> list[int]:
        if place.area is not None:
            import shapely

            area = shapely.transform(place.area, self._change) if self._change else place.area
            if np.isfinite(shapely.get_coordinates(area)).all():
                shapely.prepare(area)
                inside = np.flatnonzero(shapely.intersects_xy(area, *self._map.points.T))
                if len(inside):
                    self._covered += len(inside)
                    return [int(node) for node in inside]
        return [self._node(place.title, point) for point in place.points]

    def on_map(self, point: Any) -> Any | None:
        point = self._change(point[None])[0] if self._change else point
        turn = self._map.ruler.turn  # A map of the Pacific may count longitudes past 180.
        shifts = (0, turn, -turn) if turn and abs(point[0]) <= turn else (0,)
        spellings = (np.add(point, (shift, 0)) for shift in shifts if np.isfinite(point).all())
        return next((one for one in spellings if not self._map.is_far(one)), None)

    def is_at(self, given: Any, node: int) -> bool:
        """Whether the point goes to that node, or to one that is hardly nearer."""
        if (point := self.on_map(given)) is None:
            return False
        try:
            found, distance = self._map.node_at(point)
        except Unplaced:
            return False
        own = self._map.ruler.between(point[None], self._map.points[node][None])[0]
        return bool(found == node or (own <= 1.001 * distance and self._map.node_word != "cell"))

    def _node(self, title: str, given: Any) -> int:
        subject = f"{self._role} {title}, at {given[0]:.10g} {given[1]:.10g}, lies"
        if (point := self.on_map(given)) is None:
            (left, bottom), (right, top) = self._map.box
            hint = "is it in another coordinate system, or are x and y swapped?"
            if self.on_map(given[::-1]) is not None:
                hint = "x and y seem to be swapped: the coordinate system has east first"
            raise InputError(
                f"{subject} far outside the map, where x is from {left:.10g} to {right:.10g} "
                f"and y from {bottom:.10g} to {top:.10g}; {hint}"
            )
        try:
            node, distance = self._map.node_at(point)
        except Unplaced as error:
            raise InputError(f"{subject} {error}") from None
        self._moves.append((distance, title))
        return node

    def summary(self) -> str:
        parts = ["reprojected"] if self._change else []
        if self._covered:
            parts.append(f"its polygons cover {self._covered} nodes, each a {self._role}")
        if self._moves:
            distance, title = max(self._moves, key=lambda move: move[0])
            parts.append(
                f"each of {len(self._moves)} points goes to its {self._map.node_word}, "
                f"the largest distance moved being {self._map.ruler.text(distance)} for {title}"
            )
        return ", ".join(parts) or "no places"


def places_in(layer: Layer, *, lines_are_pairs: bool = False) -> list[Place]:
    import shapely

    places = []
    for at, shape in enumerate(layer.shapes):
        title, rank = layer.title(at), shapely.get_dimensions(shape)
        if rank < 0 or (rank == 1 and not lines_are_pairs):
            raise InputError(f"{title} is not a point or a polygon; mend or remove it")
        points = shapely.get_coordinates(shape.point_on_surface() if rank == 2 else shape)
        places.append(
            Place(title, points[[0, -1]] if rank == 1 else points, shape if rank == 2 else None)
        )
    return places
