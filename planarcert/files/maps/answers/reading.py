"""An answer from a map file, for `check`. Whatever is not on the map is refused."""

from bisect import bisect_left
from itertools import pairwise
from typing import Any

import numpy as np

from planarcert.files.maps.answers.routes import free_steps, has_routes, hides_free_steps
from planarcert.files.maps.ascii_grid import read_ascii_grid
from planarcert.files.maps.formats import GEOJSON, GEOPACKAGE, GEOTIFF
from planarcert.files.maps.geojson import read_geojson
from planarcert.files.maps.package_layers import KEY, LAYER_NAMES
from planarcert.files.maps.packages import read_geopackage
from planarcert.files.maps.rasters import read_geotiff
from planarcert.files.source import Format, Source
from planarmodel.errors import InputError, brief, listing
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import geography_of
from planarmodel.maps.systems import reprojection
from planarmodel.problem import Problem

_CELL_TOLERANCE = 0.01
"""Of a cell's side: how far rounding and reprojecting may have moved a point."""
_ADVICE = "pass the map and the flags that it was solved with"


def chosen_in(problem: Problem, source: Source, format: Format) -> set[int]:
    """Nodes of `problem.graph`. As in any bare solution, the terminals count as chosen."""
    if (geography := geography_of(problem.source)) is None:
        raise InputError("this is a map, and the instance has no coordinates; list its nodes")
    chosen = set(problem.terminals)
    if format not in (GEOJSON, GEOPACKAGE):
        rasters = (read_geotiff if format is GEOTIFF else read_ascii_grid)(source)
        return chosen | _marked_cells(problem, rasters)
    for layer in read_geojson(source) if format is GEOJSON else _answer_layers(source):
        if has_routes(problem):
            chosen |= _steps(problem, layer)
        else:
            # Only now, since the readers name the extra if shapely is missing.
            from planarcert.files.maps.answers.matching import matched

            chosen |= matched(problem, geography, layer, is_geojson=format is GEOJSON)
    # The steps inside a terminal area are never written.
    return chosen | free_steps(problem) if hides_free_steps(problem) else chosen


def _answer_layers(source: Source) -> list[Any]:
    """No other layer is taken unasked, since it may be the map itself."""
    layers = read_geopackage(source)
    if source.part:
        found = [layer for layer in layers if layer.name.casefold() == source.part.casefold()]
    else:
        found = [layer for layer in layers if layer.name in LAYER_NAMES and KEY in layer.keys]
    if not found:
        missing = f"layer {brief(source.part)}" if source.part else "answer of ours"
        names = listing([layer.name for layer in layers], 8)
        raise InputError(f"it has no {missing}; pass FILE:LAYER with one of {names}")
    return found


def _marked_cells(problem: Problem, masks: list[Raster]) -> set[int]:
    if not isinstance(raster := problem.source.geography, Raster):
        raise InputError("this is a raster, and the instance is not; check a .geojson or .gpkg")
    if len(masks) > 1:
        raise InputError(f"a mask has one band, and this has {len(masks)}")
    (mask,), shape = masks, raster.has_data.shape
    if mask.has_data.shape != shape:
        sizes = ["{} rows × {} columns".format(*one.has_data.shape) for one in (mask, raster)]
        raise InputError(f"it has {sizes[0]}, and the map has {sizes[1]}; {_ADVICE}")
    # An ASCII grid always starts in the north, so its rows may run against the map's.
    is_flipped = mask.transform[4] * raster.transform[4] < 0
    corners = np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * shape
    places = mask.place(corners[[2, 3, 0, 1]] if is_flipped else corners)
    if not np.abs(_cells_at(raster, places, mask.system) - corners).max() <= _CELL_TOLERANCE:
        raise InputError(f"its cells do not lie on those of the map; {_ADVICE}")
    cells = mask.cells[np.array(list(map(_mark, mask.written())))[mask.kinds]]
    if is_flipped:
        cells[:, 0] = shape[0] - 1 - cells[:, 0]
    nodes = raster.node_of[*cells.T]
    for cell in cells[nodes < 0].tolist():
        raise InputError(f"it marks the cell {tuple(cell)}, where the map has no data; {_ADVICE}")
    return set(nodes.tolist())


def _mark(value: Any) -> bool:
    try:
        return {0.0: False, 1.0: True}[float(value)]
    except (KeyError, ValueError):
        raise InputError(f"a mask holds only 0, 1 and no data, and this has {value}") from None


def _cells_at(raster: Raster, points: Any, system: str | None) -> Any:
    change = reprojection(system, raster.system)
    points = change(points) if change else points.copy()
    if not np.isfinite(points).all():
        raise InputError(f"it lies off the map; {_ADVICE}")
    if turn := raster.ruler.turn:  # The map's longitudes may run past 180.
        points[:, 0] -= turn * ((points[:, 0] - raster.box[:, 0].mean()) / turn).round()
    return raster.cell_at(points)


def _steps(problem: Problem, layer: Any) -> set[int]:
    """The steps along lines from centre to centre, and their ends."""
    import shapely

    raster, size, chosen = problem.source.geography, problem.graph.own_size, set[int]()
    points, owners = shapely.get_coordinates(layer.shapes, return_index=True)
    cells = _cells_at(raster, points, layer.system) - 0.5
    is_centre = (np.abs(cells - cells.round()) <= _CELL_TOLERANCE).all(axis=1)
    is_centre &= ((cells.round() >= 0) & (cells.round() < raster.has_data.shape)).all(axis=1)
    nodes = np.full(len(points), -1)
    nodes[is_centre] = raster.node_of[*cells[is_centre].round().astype(int).T]
    is_cut = np.abs(points[:, 0]) == 180  # GeoJSON's lines are cut at the antimeridian.
    starts = np.searchsorted(owners, np.arange(len(layer.shapes) + 1))
    for at, (start, end) in enumerate(pairwise(starts)):
        fault = InputError(f"{layer.title(at)} is no line from cell to cell of the map; {_ADVICE}")
        if shapely.get_dimensions(layer.shapes[at]) != 1:
            raise fault
        joints = start + np.cumsum(shapely.get_num_points(shapely.get_parts(layer.shapes[at])))
        gaps = [joint for joint in joints[:-1] if not is_cut[joint - 1 : joint + 1].all()]
        for part in np.split(np.arange(start, end), np.array(gaps, dtype=int) - start):
            path = nodes[part[is_centre[part] | ~is_cut[part]]].tolist()
            if not path or min(path) < 0:
                raise fault
            chosen.update(path)
            for ends in ((min(step), max(step)) for step in pairwise(path) if step[0] != step[1]):
                edge = bisect_left(problem.edges, ends)
                if problem.edges[edge : edge + 1] != [ends]:
                    raise fault
                chosen.add(size + edge)
    return chosen
