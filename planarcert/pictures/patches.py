"""The outline of a set of raster cells, without the sides between them."""

from collections import defaultdict

import numpy as np

from planarcert.pictures.layout import Point
from planarcert.pictures.sheet import Sheet

_CORNERS = np.array([(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)])
_BEYOND = np.array([(-1, 0), (0, 1), (1, 0), (0, -1)])
"""The neighbour across the side that starts at each corner."""


def rings_of_cells(sheet: Sheet, nodes: list[int]) -> list[list[Point]]:
    """Each side has its cell on the right, so a hole runs against its shell and stays unfilled."""
    if sheet.raster is None or not nodes:
        return []
    cells = sheet.raster.cells[np.unique(nodes)]
    is_in = np.zeros(np.add(sheet.raster.has_data.shape, 2), bool)
    is_in[*(cells + 1).T] = True
    onward: dict[tuple[int, ...], list[tuple[int, ...]]] = defaultdict(list)
    for side, beyond in enumerate(_BEYOND):
        rim = cells[~is_in[*(cells + 1 + beyond).T]]
        for start, end in (rim[:, None] + _CORNERS[side : side + 2]).tolist():
            onward[tuple(start)].append(tuple(end))
    rings = []
    # As many sides leave each corner as reach it, so a walk can only stop where it began.
    for first in list(onward):
        ring = [first]
        while onward[ring[-1]]:
            ring.append(onward[ring[-1]].pop())
        if len(ring) > 1:
            rings.append(sheet.placed(sheet.raster.place(np.array(ring))))
    return rings
