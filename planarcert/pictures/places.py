"""The user's places in their own shapes: buildings, reserves, barriers and what exists."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planarcert.pictures import colours
from planarcert.pictures.layout import Point, on_paper
from planarcert.pictures.patches import rings_of_cells
from planarcert.pictures.shapes import Lines, rectangle
from planarcert.pictures.sheet import Sheet
from planarmodel.maps.lists.site import AVOIDED, EXISTING, PRIZE, Site

_FEW = 50
"""Up to this many places, each has a large mark."""
_TERMINAL = "terminal", colours.TERMINAL, colours.TERMINAL
_HOUSES = {
    (PRIZE, True): ("served", colours.SERVED, colours.SERVED),
    (PRIZE, False): ("not served", colours.INK, colours.WHITE),
    ("root", True): ("root", colours.ROOT, colours.ROOT),
    ("root", False): ("unused root", colours.ROOT, colours.WHITE),
}
"""By role and whether it is chosen: the meaning, the outline and the fill."""


def nodes_drawn(sheet: Sheet) -> set[int]:
    """The nodes that need no mark of their own, because a building or an area stands for them."""
    nodes: set[int] = set()
    for site in _listed(sheet):
        # An area on one node may be too small to see.
        is_area = sheet.has_areas and site.shape is not None and len(site.nodes) > 1
        is_area |= is_region(sheet, site)
        if is_area or site.service is not None:
            nodes.update(site.nodes)
    return nodes


def is_region(sheet: Sheet, site: Site) -> bool:
    """Whether it is a patch of cells from a raster of places, which has no shape but those."""
    return sheet.raster is not None and site.shape is None and len(site.nodes) > 1


def under_answer(sheet: Sheet) -> list[Lines]:
    if sheet.map is None:
        return []
    free = [site for site in sheet.sites if site.role == EXISTING]
    avoided = [site for site in sheet.sites if site.role == AVOIDED]
    free_areas, free_lines = _outlines(sheet, free)
    closed_areas, barriers = _outlines(sheet, avoided)
    crosses = [
        [(x - 5, y - side), (x + 5, y + side)]
        for x, y in _spots(sheet, avoided)
        for side in (5, -5)
    ]
    free_lines += [[spot, spot] for spot in _spots(sheet, free)]
    layers = [
        Lines(free_areas, 1.2, colours.FREE, "existing area", colours.FREE_FILL, opacity=0.55),
        Lines(closed_areas, 1.2, colours.BARRIER, "area to avoid", colours.UNUSABLE, 0.5, True),
        # Wider than the answer, so that it still shows where the answer runs along it.
        Lines(free_lines, 8, colours.FREE_FILL, "existing"),
        Lines(barriers + crosses, 3, colours.BARRIER, "barrier"),
    ]
    unserved = [site for site in _listed(sheet) if site.service is None]
    # The answer ends at an area's cells, so without them it would seem to stop short.
    cells = [node for site in unserved if site.shape is not None for node in site.nodes]
    layers.append(Lines(rings_of_cells(sheet, cells), 0, "none", "", colours.RESERVE_FILL, 0.45))
    for role in dict.fromkeys(site.role for site in unserved):
        rings, _ = _outlines(sheet, [site for site in unserved if site.role == role])
        layers.append(
            Lines(rings, 1.5, colours.RESERVE, f"{role} area", colours.RESERVE_FILL, 0.75)
        )
    return layers


def over_answer(sheet: Sheet, chosen: set[int]) -> list[Lines]:
    """The houses along streets, and the lines to those that are served."""
    houses = [site for site in _listed(sheet) if site.service is not None]
    served = [site for site in houses if site.nodes[0] in chosen]
    points = sheet.placed([site.point for site in served])
    services = [[at, sheet.points[site.nodes[0]]] for site, at in zip(served, points, strict=True)]
    services = [line for line in services if line[0] != line[1]]
    count = len(_spots(sheet, houses))
    r = 5 if count <= _FEW else 2 if count <= 100 * _FEW else 0.7
    width = 1.5 if len(houses) <= _FEW else 0.7
    kinds: dict[tuple[str, str, str], list[Site]] = {}
    for site in houses:
        style = _HOUSES.get((site.role, site.nodes[0] in chosen), _TERMINAL)
        kinds.setdefault(style, []).append(site)
    layers = [Lines(services, width, colours.CHOSEN, "service line")]
    for style, sites in kinds.items():
        (meaning, colour, fill), (buildings, _) = style, _outlines(sheet, sites)
        squares = [rectangle(x - r, y - r, x + r, y + r) for x, y in _spots(sheet, sites)]
        if style is _TERMINAL:
            layers.append(Lines(buildings, 0.7 * width, colour, "building", colours.BUILDING_FILL))
            layers.append(Lines(squares, 0.5, colour, meaning, fill))
        else:
            layers.append(Lines(buildings + squares, 0.7 * width, colour, meaning, fill))
    return layers


def _listed(sheet: Sheet) -> list[Site]:
    return [site for site in sheet.sites if site.role not in (EXISTING, AVOIDED)]


def _spots(sheet: Sheet, sites: Sequence[Site]) -> list[Point]:
    return sheet.placed([s.point for s in sites if s.shape is None and not is_region(sheet, s)])


def _outlines(sheet: Sheet, sites: Sequence[Site]) -> tuple[list[list[Point]], list[list[Point]]]:
    """The rings of their polygons, and their lines, as far as they lie on the map."""
    given = [site.shape for site in sites if site.shape is not None]
    patches = rings_of_cells(sheet, [v for s in sites if is_region(sheet, s) for v in s.nodes])
    if not given:
        return patches, []
    import shapely

    # Twice, since a collection may hold multipolygons. In normal form a hole runs against its
    # shell, so that it stays unfilled.
    parts = shapely.normalize(shapely.get_parts(shapely.get_parts(visible_parts(sheet, given))))
    rings = patches + _courses(shapely.get_rings(parts))
    return rings, _courses(parts[shapely.get_dimensions(parts) == 1])


def visible_parts(sheet: Sheet, given: Sequence[Any]) -> Any:
    """Shapely geometries on paper, cut off so that none runs into the heading or the legend."""
    import shapely

    shapes = shapely.transform(given, sheet.to_paper)
    shapes = shapes[np.isfinite(shapely.bounds(shapes)).all(axis=1)]
    corners = sheet.frame if sheet.raster else [(4, 4), (sheet.width - 4, sheet.height - 12)]
    window = shapely.box(*corners[0], *corners[1])
    beyond = ~shapely.contains(window, shapely.envelope(shapes))
    shapes[beyond] = shapely.intersection(shapely.make_valid(shapes[beyond]), window)
    return shapes


def _courses(lines: Any) -> list[list[Point]]:
    import shapely

    points = on_paper(shapely.get_coordinates(lines))
    ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
    return [points[start:end] for start, end in zip([0, *ends], ends, strict=False) if start < end]
