"""A raster as a list of places: its patches of marked cells, or its numbered regions."""

from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from planarmodel.errors import InputError
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import Geography
from planarmodel.maps.lists.places import Place
from planarmodel.maps.systems import reprojection


def regions_of(marks: Raster, geography: Geography) -> list[Place]:
    """Cells that hold 0 or no data are unmarked. Patches of one value are separate places."""
    values = np.zeros(marks.has_data.shape)
    values[marks.has_data] = np.array(list(marks.written()), dtype=float)[marks.kinds]
    if len(odd := values[~np.isfinite(values) | (values < 0) | (values != np.floor(values))]):
        raise InputError(f"a raster of places holds 0, marks or numbers of regions, not {odd[0]:g}")
    distinct, kinds = np.unique(np.append(0, values), return_inverse=True)
    kinds = kinds[1:].reshape(values.shape)
    patches, names = np.zeros(values.shape, dtype=int), list[str]()
    for kind, window in enumerate(ndimage.find_objects(kinds), start=1):
        found, count = ndimage.label(kinds[window] == kind, np.ones((3, 3)))
        patches[window] += np.where(found, found + len(names), 0)
        names += [f"region {distinct[kind]:.0f}" * (len(distinct) > 2)] * count
    cells = np.argwhere(patches)
    centres, patch = marks.place(cells + 0.5), patches[*cells.T]
    change = reprojection(geography.system, marks.system)
    under = looked_up(marks, patches, change(geography.points) if change else geography.points)
    covers = np.column_stack([under, np.arange(len(under))])[under > 0]
    if isinstance(geography, Raster):  # A coarser map must not lose marks between its centres.
        change = reprojection(marks.system, geography.system)
        nodes = looked_up(geography, geography.node_of + 1, change(centres) if change else centres)
        covers = np.concatenate([covers, np.column_stack([patch, nodes - 1])[nodes > 0]])
    covers, order = np.unique(covers, axis=0), patch.argsort(kind="stable")
    later = np.arange(2, len(names) + 1)
    covered = np.split(covers[:, 1], np.searchsorted(covers[:, 0], later))
    own = np.split(order, np.searchsorted(patch[order], later))
    places = []
    for name, nodes, members in zip(names, covered, own, strict=False):
        middle = members[((cells[members] - cells[members].mean(axis=0)) ** 2).sum(1).argmin()]
        title = f"{name or 'the mark'} in (row, column) {tuple(cells[middle].tolist())}"
        outline = partial(_outline, marks, cells[members])
        places.append(Place(title, centres[middle][None], name=name, covers=nodes, outline=outline))
    return places


def _outline(marks: Raster, cells: Any) -> Any:
    """Of cells that come row by row."""
    import shapely

    starts = np.flatnonzero((np.diff(cells, axis=0, prepend=-2) != (0, 1)).any(axis=1))
    runs = shapely.box(*cells[starts].T, *(cells[np.append(starts[1:], len(cells)) - 1] + 1).T)
    return shapely.transform(shapely.union_all(runs), marks.place)


def looked_up(raster: Raster, values: Any, points: Any) -> Any:
    """0 for a point that is off the raster."""
    cells = np.floor(raster.cell_at(np.nan_to_num(points, posinf=1e30, neginf=-1e30)).round(9))
    is_on = ((cells >= 0) & (cells < values.shape)).all(axis=1)
    found = np.zeros(len(points), dtype=int)
    found[is_on] = values[*cells[is_on].astype(int).T]
    return found
