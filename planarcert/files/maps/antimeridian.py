"""Geometry in longitude and latitude, cut where it crosses the antimeridian (RFC 7946, 3.1.9)."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from planarmodel.errors import InputError
from planarmodel.maps.geography import Geometry
from planarmodel.maps.systems import LONGITUDE_LATITUDE, crs_of, reprojection, require_geo

_DIGITS = 9
_SAMPLES = 4
"""Points taken along a side to see which way it runs. Each step is then at most 90°."""


class Globe:
    """Takes geometry from a system on Earth to longitudes from -180 to 180."""

    def __init__(self, system: str) -> None:
        self._change: Callable[[Any], Any] | None = reprojection(system, LONGITUDE_LATITUDE)
        self._is_geographic = system == LONGITUDE_LATITUDE or crs_of(system).is_geographic

    def placed(self, geometry: Geometry) -> Geometry:
        kind = geometry["type"].removeprefix("Multi")
        is_multi = kind != geometry["type"]
        parts = geometry["coordinates"] if is_multi else [geometry["coordinates"]]
        place = {"Point": self._point, "Polygon": self._polygon}.get(kind, self._line)
        pieces = [piece for part in parts if len(part) for piece in place(part)]
        if is_multi or len(pieces) > 1:
            return {"type": f"Multi{kind}", "coordinates": pieces}
        return {"type": kind, "coordinates": pieces[0]}

    def _degrees(self, course: Any) -> Any:
        points = np.array(course, dtype=float)
        if self._change:
            points[:, :2] = self._change(points[:, :2]).round(_DIGITS)
        if not np.isfinite(points).all():
            raise InputError("the map lies off the globe in its coordinate system; write .gpkg")
        return points

    def _unwrapped(self, course: Any, samples: int) -> Any:
        """With longitudes that run on past ±180 where they would jump."""
        points = self._degrees(course)
        if (np.abs(np.diff(points[:, 0])) > 180).any():
            given = np.array(course, dtype=float)
            along = np.linspace(given[:-1], given[1:], samples, endpoint=False, axis=1)
            east = self._degrees(np.vstack([*along, given[-1]]))[:, 0]
            turns = ((np.unwrap(east, period=360) - east) / 360).round()
            points[:, 0] += 360 * turns[::samples]
        return points

    def _point(self, point: Any) -> list[Any]:
        points = self._degrees([point])
        return list(_turned(points, _turn_of(points[0, 0])))

    def _line(self, course: Any) -> list[Any]:
        # Between two longitudes a line takes the short way, as it does when we measure it.
        points = self._unwrapped(course, 1 if self._is_geographic else _SAMPLES)
        if _is_within(points):
            return [points.tolist()]
        # Not by shapely, which the plain install lacks, and which splits a line at its own loops.
        pieces: list[tuple[int, list[Any]]] = []
        for start, end in pairwise(_with_crossings(points)):
            turn = _turn_of((start[0] + end[0]) / 2)
            if not pieces or (turn != pieces[-1][0] and start[0] != end[0]):
                pieces.append((turn, [start]))
            pieces[-1][1].append(end)
        return [_turned(np.array(piece), turn) for turn, piece in pieces]

    def _polygon(self, given: Any) -> list[Any]:
        rings = [self._unwrapped(ring, _SAMPLES) for ring in given]
        if not all(map(_is_within, rings)) or any(ring[0, 0] != ring[-1, 0] for ring in rings):
            require_geo("cutting polygons at the antimeridian", "shapely")
            import shapely

            area = _area(rings[0]).difference(shapely.union_all([*map(_area, rings[1:])]))
            if parts := _polygons_in(area):
                return [part.__geo_interface__["coordinates"] for part in parts]
        return [[ring.tolist() for ring in rings]]


def _is_within(points: Any) -> bool:
    """Longitudes beyond any convention are no longitudes, and are left as they are."""
    return not 180 < np.abs(points[:, 0]).max() <= 720


def _turn_of(east: float) -> int:
    return round(east / 360) if abs(east) <= 720 else 0


def _turned(points: Any, turn: int) -> Any:
    if turn:
        points = np.column_stack([(points[:, 0] - 360 * turn).round(_DIGITS), points[:, 1:]])
    return points.tolist()


def _with_crossings(points: Any) -> list[Any]:
    found = [points[0]]
    for start, end in pairwise(points):
        for east in (-540, -180, 180, 540)[:: 1 if start[0] < end[0] else -1]:
            if min(start[0], end[0]) < east < max(start[0], end[0]):
                share = (east - start[0]) / (end[0] - start[0])
                found.append(np.array([east, *(start + share * (end - start))[1:].round(_DIGITS)]))
        found.append(end)
    return found


def _area(ring: Any) -> Any:
    """What an unwrapped ring encloses. One that ends a whole turn on encloses the nearer pole."""
    import shapely

    if ring[0, 0] != ring[-1, 0]:
        corners = ring[[-1, 0]]
        corners[:, 1] = math.copysign(90, ring[:, 1].mean())
        ring = np.vstack([ring, corners])
    window, pieces = shapely.box(-180, -90, 180, 90), []
    for turn in range(_turn_of(ring[:, 0].min()), _turn_of(ring[:, 0].max()) + 1):
        whole = shapely.make_valid(shapely.Polygon(np.round(_turned(ring, turn), _DIGITS)))
        pieces += _polygons_in(whole.intersection(window))
    return shapely.union_all(pieces)


def _polygons_in(shape: Any) -> list[Any]:
    import shapely

    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area]
