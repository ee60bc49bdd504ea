"""The names of places, each put where it covers no other name and no place."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from planarcert.pictures import colours
from planarcert.pictures.layout import Point
from planarcert.pictures.marks import DETAILED, Marks
from planarcert.pictures.places import is_region, visible_parts
from planarcert.pictures.shapes import Lines, Text, width_of, wrapped
from planarcert.pictures.sheet import Sheet
from planarmodel.maps.lists.site import AVOIDED, EXISTING, Site

MOST_NAMES = 60
_MOST_TRIED = 1000
_LONGEST = 16
"""In multiples of the font's size."""
_ROOMY = 40
"""An area that is this wide and high has its name on it, and not beside it."""
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
_COLOURS = {AVOIDED: colours.BARRIER, EXISTING: colours.FREE}


class _Name(NamedTuple):
    text: str
    point: Point
    reach: Point
    """How far its place extends from `point`, across and down."""
    colour: str = colours.INK
    may_cover: bool = False
    """Whether its place is an area that is large enough to be written on."""


def names_on(sheet: Sheet, marks: Marks, chosen: set[int], size: float) -> list[Text]:
    radius = max((dots.radius for dots in marks.dots if dots.nodes), default=5)
    names = _of_sites(sheet, radius) + _of_nodes(sheet, chosen, radius)
    if not names:
        return []
    # A name may cross lines, but as few as it can, and the answer's least of all.
    taken, ink = _traced(sheet, marks.places), 5 * _traced(sheet, marks.answer)
    ink += _traced(sheet, [layer for layer in marks.ground if len(layer.lines) <= DETAILED])
    for dots in marks.dots:
        for x, y in (sheet.points[node] for node in dots.nodes):
            taken[_window(x, y, dots.radius, dots.radius)] = True
    texts: list[Text] = []
    for name in names[:_MOST_TRIED]:
        (text,) = wrapped(name.text, size, _LONGEST * size, 1)
        across, down = width_of(text, size) / 2 + 1, 0.6 * size
        free = [
            (x, y)
            for x, y in _positions(name, across, down)
            if across <= x <= sheet.width - across and down <= y <= sheet.height - 8 - down
            if not taken[_window(x, y, across, down)].any()
        ]
        if free:
            x, y = min(free, key=lambda at: ink[_window(at[0], at[1], across, down)].sum())
            taken[_window(x, y, across + 2, down)] = True
            texts.append(Text(text, x, y + 0.35 * size, size, name.colour, True, outlined=True))
        if len(texts) == MOST_NAMES:
            break
    return texts


def _positions(name: _Name, across: float, down: float) -> Iterable[Point]:
    """For the middle of the text, the best first."""
    (x, y), (wide, high) = name.point, name.reach
    if name.may_cover:
        yield x, y
    for right, below in _SIDES:
        yield x + right * (wide + across + 2), y + below * (high + down + 2)


def _of_sites(sheet: Sheet, radius: float) -> list[_Name]:
    """Rare kinds come first, so that one plant is named before a thousand houses."""
    named = [site for site in sheet.sites if site.name.strip() and (sheet.map or site.nodes)]
    count = Counter((site.role, site.shape is None) for site in named)
    named.sort(key=lambda s: (count[s.role, s.shape is None], -getattr(s.shape, "area", 0)))
    return [_of_site(sheet, site, radius) for site in named[:_MOST_TRIED]]


def _of_site(sheet: Sheet, site: Site, radius: float) -> _Name:
    colour, is_served = _COLOURS.get(site.role, colours.INK), site.service is not None
    if is_region(sheet, site):
        return _Name(site.name, sheet.placed([site.point])[0], (6, 6), colour, may_cover=True)
    is_on_node = site.shape is None and not is_served and site.role not in _COLOURS
    if sheet.map is None or (is_on_node and site.nodes):
        return _Name(site.name, sheet.points[site.nodes[0]], (radius, radius), colour)
    shown = [] if site.shape is None else visible_parts(sheet, [site.shape])
    if not len(shown) or shown[0].is_empty:
        return _Name(site.name, sheet.placed([site.point])[0], (6, 6), colour)
    shape = shown[0]
    if not shape.area:
        middle = shape.interpolate(0.5, normalized=True) if shape.length else shape.centroid
        return _Name(site.name, (middle.x, middle.y), (6, 6), colour)
    left, top, right, bottom = shape.bounds
    if not is_served and min(right - left, bottom - top) > _ROOMY:
        inner = shape.point_on_surface()
        return _Name(site.name, (inner.x, inner.y), (radius, radius), colour, may_cover=True)
    reach = max(2, (right - left) / 2), max(2, (bottom - top) / 2)
    return _Name(site.name, ((left + right) / 2, (top + bottom) / 2), reach, colour)


def _of_nodes(sheet: Sheet, chosen: set[int], radius: float) -> list[_Name]:
    """Listed nodes and then chosen ones, if their labels are words and are not in their dots."""
    problem = sheet.problem
    if sheet.has_labelled_dots:
        return []
    named = {node for site in sheet.sites if site.name.strip() for node in site.nodes}
    others = sorted(node for node in chosen if node < len(sheet.points))
    nodes = [*problem.roots, *problem.terminals, *problem.special]
    for some in (problem.objective.prizes, others):
        nodes += some if len(some) <= MOST_NAMES else ()
    return [
        _Name(label, sheet.points[node], (radius, radius), may_cover=sheet.has_areas)
        for node in dict.fromkeys(nodes)
        if node not in named and isinstance(label := problem.labels[node], str)
        if any(map(str.isalpha, label))
    ]


def _window(x: float, y: float, across: float, down: float) -> tuple[slice, slice]:
    left, right, top, bottom = (
        max(0, int(at)) for at in (x - across, x + across, y - down, y + down)
    )
    return slice(top, bottom + 1), slice(left, right + 1)


def _traced(sheet: Sheet, layers: list[Lines]) -> Any:
    """A flag for each unit square of the page: whether one of these lines passes through it."""
    page = np.zeros((int(sheet.height) + 1, int(sheet.width) + 1), bool)
    lines = [line for layer in layers for line in layer.lines]
    starts = np.reshape([point for line in lines for point in line[:-1]], (-1, 2))
    steps = np.reshape([point for line in lines for point in line[1:]], (-1, 2)) - starts
    counts = 1 + (np.hypot(*steps.T) // 2).astype(int)
    which = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which]) / counts[which]
    points = starts[which] + share[:, None] * steps[which]
    x, y = points.clip(0, (sheet.width, sheet.height)).astype(int).T
    page[y, x] = True
    return page
