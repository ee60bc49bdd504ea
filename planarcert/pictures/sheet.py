"""A problem's graph on paper, over its map if it came from one."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from statistics import median
from typing import Any

import numpy as np

from planarcert.pictures.layout import Point, fitted, layout, on_paper
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.lists.site import Site
from planarmodel.problem import Problem

_MOST_MEASURED = 50_000


class Sheet:
    """An edge is a polyline: its real course, or else bent if it is a loop or has a twin."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.map = problem, problem.source.geography
        self.raster = self.map if isinstance(self.map, Raster) else None
        self.has_areas = self.map is not None and self.map.node_word in ("cell", "polygon")
        self.sites: tuple[Site, ...] = problem.source.sites
        if self.map is None:
            self.points, self.width, self.height = layout(problem)
        else:
            self._fit, self.width, self.height = fitted(self._upright(self._extent()))
            self.points = self.placed(self.map.points)
        edges = problem.edges[:: 1 + len(problem.edges) // _MOST_MEASURED]
        lengths = [math.dist(self.points[u], self.points[v]) for u, v in edges if u != v]
        most = 4 if self.map else 11
        self.radius = round(min(most, max(1.3, median(lengths or [60]) / 5.5)), 1)
        self.has_labelled_dots = self.radius >= 8 and all(len(str(v)) <= 3 for v in problem.labels)

    @property
    def _corners(self) -> Any:
        if self.raster:
            return self.raster.place(self.raster.window)
        return self.map.box

    def _extent(self) -> Any:
        """Points that must be on the page. A house may stand beyond the last street."""
        houses = [site for site in self.sites if site.service is not None]
        bounds = [site.shape.bounds for site in houses if site.shape is not None]
        points = [site.point for site in houses]
        return np.vstack([self._corners, np.reshape(bounds, (-1, 2)), np.reshape(points, (-1, 2))])

    @property
    def scale(self) -> float:
        """The length on paper of a metre, or of one of the map's units."""
        corners = self._upright(self._corners)
        return math.dist(*self._fit(corners)) / (math.dist(*corners) or 1)

    def _upright(self, points: Any) -> Any:
        """A raster is drawn square to the page, even if it is rotated on the ground."""
        if self.raster is None:
            return points * self.map.ruler.scale * (1, -1)
        wide, shear, _, tilt, high, _ = self.raster.transform
        size = math.hypot(wide, tilt), math.copysign(math.hypot(shear, high), -high)
        return self.raster.cell_at(points)[:, ::-1] * size * self.map.ruler.scale

    def placed(self, points: Any) -> list[Point]:
        """From the map's coordinates."""
        return on_paper(self.to_paper(np.array(points, dtype=float)[:, :2])) if len(points) else []

    def to_paper(self, points: Any) -> Any:
        """The same for an array, and not rounded."""
        return self._fit(self._upright(points))

    @property
    def frame(self) -> list[Point]:
        """The top left and bottom right corners of the map."""
        (x, y), (far_x, far_y) = self.placed(self._corners)
        return [(min(x, far_x), min(y, far_y)), (max(x, far_x), max(y, far_y))]

    def rings(self, nodes: Iterable[int]) -> list[list[Point]]:
        """The outlines of areas. A hole runs against its shell, so that it stays unfilled."""
        rings = []
        for geometry in map(self.map.node_geometry, nodes):
            is_single = geometry["type"] == "Polygon"
            for polygon in [geometry["coordinates"]] if is_single else geometry["coordinates"]:
                for at, ring in enumerate(map(self.placed, polygon)):
                    x, y = np.array(ring).T
                    ring = [p for p, last in zip(ring, [None, *ring], strict=False) if p != last]
                    rings.append(
                        ring[:: 1 if (x[:-1] @ y[1:] > x[1:] @ y[:-1]) == (not at) else -1]
                    )
        return rings

    @cached_property
    def lines(self) -> list[list[Point]]:
        problem = self.problem
        if self.map and not self.has_areas:
            return list(map(self._course, range(len(problem.edges))))
        twins = Counter(frozenset(edge) for edge in problem.edges)
        seen: Counter[frozenset[int]] = Counter()
        lines = []
        for edge in problem.edges:
            seen[key := frozenset(edge)] += 1
            lines.append(self._line(*edge, seen[key], twins[key]))
        return lines

    def _course(self, edge: int) -> list[Point]:
        problem = self.problem
        tail, _, data = problem.source.edges[problem.edge_places[edge]]
        line = self.placed(self.map.edge_geometry(*problem.edges[edge], data)["coordinates"])
        return line[:: 1 if problem.index[tail] == problem.edges[edge][0] else -1]

    def _line(self, tail: int, head: int, rank: int, twins: int) -> list[Point]:
        (x, y), (far_x, far_y) = self.points[tail], self.points[head]
        if tail == head:
            size = self.radius * (0.9 + 0.5 * rank)
            turns = [step * math.pi / 6 for step in range(13)]
            return [
                (round(x + size * math.sin(t), 1), round(y - size + size * math.cos(t), 1))
                for t in turns
            ]
        bend = (rank - (twins + 1) / 2) * 0.5 / twins * (1 if tail < head else -1)
        middle = (x + far_x) / 2 + bend * (far_y - y), (y + far_y) / 2 - bend * (far_x - x)
        return [(x, y), (round(middle[0], 1), round(middle[1], 1)), (far_x, far_y)]

    def point(self, node: int) -> Point:
        """Of a node of `problem.graph`, which may stand for an edge."""
        if node < len(self.points):
            return self.points[node]
        line = self.lines[node - len(self.points)]
        return line[len(line) // 2]

    def arrow(self, line: list[Point]) -> list[Point]:
        (x, y), (tip_x, tip_y) = line[-2:]
        length, size = math.dist(line[-2], line[-1]) or 1, self.radius * 0.8
        dx, dy = (tip_x - x) / length * size, (tip_y - y) / length * size
        tip_x, tip_y = tip_x - 1.6 * dx, tip_y - 1.6 * dy
        corners = [(-dx + dy / 2, -dy - dx / 2), (0, 0), (-dx - dy / 2, -dy + dx / 2)]
        return [(round(tip_x + a, 1), round(tip_y + b, 1)) for a, b in corners]


def path_data(lines: Iterable[list[Point]], *, coarse: bool = False) -> str:
    """`coarse` snaps to whole units and drops repeats, so that a huge graph stays drawable."""
    if coarse:
        ends = dict.fromkeys(f"M{a[0]:.0f} {a[1]:.0f} {b[0]:.0f} {b[1]:.0f}" for a, *_, b in lines)
        return "".join(ends)
    return "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in line) for line in lines)
