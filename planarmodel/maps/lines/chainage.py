"""Positions along lines as whole numbers, called ticks, so that lengths add up exactly."""

import math
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planarmodel.errors import InputError
from planarmodel.maps.systems import Ruler

_DIGITS = 5
"""Of a typical line's length, where the map's units are unknown."""


class Chainage:
    """The lines are laid end to end, one tick apart. So a tick names a line and a point on it."""

    def __init__(self, parts: Any, ruler: Ruler) -> None:
        self.ruler = ruler
        self.vertices, part = shapely.get_coordinates(parts, return_index=True)
        goes_on = np.diff(part) == 0
        steps = ruler.between(self.vertices[:-1], self.vertices[1:]) * goes_on
        if not np.isfinite(steps).all():
            raise InputError("some coordinates lie off the globe; check the coordinate system")
        self.lengths = lengths = np.bincount(part[:-1], steps, len(parts))
        self.typical = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
        self._exponent = -3 if ruler.unit == "m" else math.floor(math.log10(self.typical)) - _DIGITS
        while lengths.sum() / 10.0**self._exponent > 2**52:
            self._exponent += 1
        self.tick = 10.0**self._exponent
        first = np.searchsorted(part, np.arange(len(parts)))
        along = np.append(0, steps.cumsum())
        own = np.rint((along - along[first][part]) / self.tick).astype(np.int64)
        sizes = own[np.append(first[1:], len(own)) - 1]
        self.starts = np.append(0, (sizes + 1).cumsum()[:-1])
        self.stops = self.starts + sizes
        self.ticks = self.starts[part] + own
        """Of the vertices."""
        self.sides = np.flatnonzero(goes_on)
        """A side runs from the vertex with this number to the next."""
        self.flat = self.vertices * ruler.scale

    @cached_property
    def tree(self) -> Any:
        """Of the sides, on a plane in the ruler's unit."""
        ends = np.stack([self.flat[self.sides], self.flat[self.sides + 1]], axis=1)
        return shapely.STRtree(shapely.linestrings(ends))

    def length(self, ticks: int) -> Decimal:
        return Decimal(ticks).scaleb(self._exponent)

    def part_of(self, ticks: Any) -> Any:
        return np.searchsorted(self.starts, ticks, "right") - 1

    def points(self, ticks: Any) -> Any:
        at = np.searchsorted(self.ticks, ticks)
        before = np.maximum(at - 1, 0)
        short = (self.ticks[at] - ticks) / np.maximum(self.ticks[at] - self.ticks[before], 1)
        return self.vertices[at] + short[:, None] * (self.vertices[before] - self.vertices[at])

    def course(self, start: int, stop: int) -> list[list[float]]:
        between = slice(*np.searchsorted(self.ticks, (start + 1, stop)))
        first, last = self.points(np.array([start, stop])).tolist()
        return [first, *self.vertices[between].tolist(), last]

    def on_side(self, sides: Any, shares: Any) -> Any:
        low, high = self.ticks[self.sides[sides]], self.ticks[self.sides[sides] + 1]
        return low + np.rint(shares * (high - low)).astype(np.int64)

    def feet(self, points: Any, sides: Any) -> tuple[Any, Any]:
        """The tick of each side that is nearest to its point, and how far away that is."""
        start = self.flat[self.sides[sides]]
        way, offset = self.flat[self.sides[sides] + 1] - start, points * self.ruler.scale - start
        shares = ((way * offset).sum(1) / np.maximum((way**2).sum(1), 1e-300)).clip(0, 1)
        return self.on_side(sides, shares), np.hypot(*(offset - shares[:, None] * way).T)

    def nearest(self, points: Any) -> Any:
        """The nearest tick of all. Of several sides that are as near, the first counts.

        A line of no length is no street, and is passed over.
        """
        flat = shapely.points(points * self.ruler.scale)
        point, side = self.tree.query_nearest(flat)
        first = np.full(len(points), len(self.sides))
        np.minimum.at(first, point, side)
        is_long = (self.starts < self.stops)[self.part_of(self.ticks[self.sides])]
        if is_long.any() and (astray := ~is_long[first]).any():
            others = shapely.STRtree(self.tree.geometries[is_long])
            first[astray] = np.flatnonzero(is_long)[others.nearest(flat[astray])]
        return self.feet(points, first)[0]
