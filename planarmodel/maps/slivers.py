"""Which polygons face each other across a narrow gap, and not just corner to corner."""

import math
from typing import Any

import numpy as np
import shapely

from planarmodel.errors import InputError
from planarmodel.limits import MAX_EDGES

_SLOPE = math.tan(math.radians(25))
"""Sides that part more steeply than this make a corner, not a sliver."""
_SHARE = 0.05
"""Of the shorter outline: a stretch this long is a border, however wide the gap."""


def across_slivers(tree: Any, pairs: Any, width: float, least: float) -> Any:
    """For each pair of the tree's polygons, whether a gap of up to `width` is their border.

    The length that a border needs does not depend on `width`, so a larger one only adds borders.
    """
    shapes, used = tree.geometries, np.unique(pairs)
    parts, of_part = shapely.get_parts(shapes[used], return_index=True)
    parts, of_inner = shapely.get_parts(parts, return_index=True)  # A repair may nest them.
    rings, of_ring = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    is_side = (np.diff(ring) == 0) & np.diff(points, axis=0).any(axis=1)
    sides = np.stack([points[:-1], points[1:]], axis=1)[is_side]
    owner = used[of_part[of_inner[of_ring[ring[:-1][is_side]]]]]
    lines, codes = shapely.linestrings(sides), pairs @ (len(shapes), 1)
    near, order, length, count = shapely.STRtree(lines), codes.argsort(), np.zeros(len(pairs)), 0
    for start in range(0, len(sides), 256):
        one, other = near.query(lines[start : start + 256], "dwithin", distance=width)
        if (count := count + len(one)) > 5 * MAX_EDGES:
            raise InputError(f"--snap {width:g} would join nearly everything; pass a smaller one")
        code = owner[one + start] * len(shapes) + owner[other]
        pair = order[np.searchsorted(codes, code, sorter=order).clip(max=len(pairs) - 1)]
        asked = codes[pair] == code
        facing = _facing(tree, sides[one[asked] + start], sides[other[asked]], width)
        np.add.at(length, pair[asked], facing)
    outline = shapely.length(shapes[pairs]).min(axis=1)
    needed = np.minimum(2 * shapely.distance(*shapes[pairs.T]), _SHARE * outline)
    return length > np.maximum(needed, np.minimum(least, _SHARE * outline))


def _facing(tree: Any, sides: Any, others: Any, width: float) -> Any:
    """For how long each side has the other opposite it, within `width` and with nothing between."""
    # As complex numbers, turned so that each side runs from 0 along the real axis.
    (start, end), other = (sides @ (1, 1j)).T, others @ (1, 1j)
    way = (end - start) / abs(end - start)
    first, last = np.sort((other - start[:, None]) / way[:, None], axis=1).T
    with np.errstate(all="ignore"):
        slope = (last - first).imag / (last - first).real
        offset = first.imag - slope * first.real
        limits = np.sort([(-width - offset) / slope, (width - offset) / slope], axis=0)
        low = np.max([np.zeros(len(way)), first.real, limits[0]], axis=0)
        high = np.min([abs(end - start), last.real, limits[1]], axis=0)
        at = np.flatnonzero((abs(slope) < _SLOPE) & (low < high))
    middle = (low[at] + high[at]) / 2
    across = middle + 1j * np.outer((0.01, 0.99), offset[at] + slope[at] * middle)
    rungs = (start[at] + way[at] * across).T
    crossed = tree.query(shapely.linestrings(rungs.real, rungs.imag), "intersects")[0]
    at, lengths = np.delete(at, crossed), np.zeros(len(way))
    lengths[at] = high[at] - low[at]
    return lengths
