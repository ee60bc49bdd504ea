"""Polygons as a graph: each is a node, labelled from 1, and those that share a border are
joined.
"""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.limits import MAX_EDGES
from planarmodel.maps.geography import ROUNDING, Geography, Geometry, Unplaced
from planarmodel.maps.layer import Layer
from planarmodel.maps.slivers import across_slivers
from planarmodel.network import Network

_NEAR = 0.01
"""Of the map's diagonal: a point this close to a polygon, such as one off a coast, goes to it."""


class Polygons(Geography):
    node_word = "polygon"

    def __init__(self, layer: Layer) -> None:
        self.layer = layer
        self.features = np.flatnonzero(shapely.get_dimensions(layer.shapes) == 2)
        self.shapes = layer.shapes[self.features]
        self._valid = shapely.make_valid(self.shapes)
        inner = shapely.get_coordinates(shapely.point_on_surface(self._valid))
        super().__init__(inner, layer.system)
        self.column_types = layer.types
        self._tree = shapely.STRtree(self._valid)

    @cached_property
    def box(self) -> Any:
        return shapely.total_bounds(self.shapes).reshape(2, 2)

    def node_at(self, point: Any) -> tuple[int, float]:
        place = shapely.Point(point)
        node = int(self._tree.query_nearest(place).min())
        way = shapely.get_coordinates(shapely.shortest_line(place, self._valid[node]))
        distance = float(self.ruler.between(way[:1], way[1:])[0])
        if np.hypot(*(way[1] - way[0])) > _NEAR * np.hypot(*np.ptp(self.box, axis=0)):
            raise Unplaced(f"in no polygon, and {self.ruler.text(distance)} from any; move it")
        return node, distance

    def entered_by(self, line: Any) -> Any:
        """The polygons that it passes through or, if it keeps to their borders, along."""
        met = np.sort(self._tree.query(line, "intersects"))
        inner = met[~shapely.touches(self._valid[met], line)]
        return inner if len(inner) else met

    def shares_under(self, area: Any) -> dict[int, float]:
        """How much of each polygon that it meets an area covers."""
        met = np.sort(self._tree.query(area, "intersects"))
        parts = shapely.area(shapely.intersection(self._valid[met], area))
        shares = parts / np.maximum(shapely.area(self._valid[met]), 1e-300)
        return dict(zip(met.tolist(), shares.tolist(), strict=True))

    def node_geometry(self, node: int) -> Geometry:
        return dict(self.shapes[node].__geo_interface__)

    def node_key(self, node: int) -> dict[str, Any]:
        return self.layer.key_of(self.features[node])

    def network(self, snap: float) -> Network:
        network = Network(False, geography=self, notes=["polygons joined by shared borders"])
        labels = (self.features + 1).tolist()
        network.nodes = {label: self.layer.rows[label - 1] for label in labels}
        pairs = self._neighbours(snap, network.notes)
        network.edges = [(labels[one], labels[other], {}) for one, other in sorted(pairs.tolist())]
        if len(labels) > 1 and len(alone := np.setdiff1d(range(len(labels)), pairs)):
            text = f"{len(alone)} polygons have no neighbour, such as {self._title(alone[0])}"
            network.doubts.append(Doubt(f"{text}; close gaps with --snap METRES", "islands", "map"))
        return network

    def _title(self, node: int) -> str:
        return self.layer.title(self.features[node])

    def _neighbours(self, snap: float, notes: list[str]) -> Any:
        # Those by the antimeridian appear once more on its other side.
        turn, scale = self.ruler.turn, self.ruler.scale
        reach = ROUNDING * np.abs(self.box * scale).max()
        gaps = (shapely.bounds(self._valid)[:, 0] + turn - self.box[1, 0]) * scale[0]
        again = np.flatnonzero((gaps <= snap + reach) & bool(turn))
        turned = shapely.transform(self._valid[again], lambda points: np.add(points, (turn, 0)))
        shapes, node = np.append(self._valid, turned), np.append(np.arange(len(gaps)), again)
        flat = shapely.transform(shapes, lambda points: points * scale)
        tree, found, count = shapely.STRtree(flat), [], 0
        for start in range(0, len(flat), 256):
            some = tree.query(flat[start : start + 256], "dwithin", distance=snap + reach).T
            some[:, 0] += start
            found.append(some[some[:, 0] < some[:, 1]])
            if (count := count + len(found[-1])) > MAX_EDGES:
                raise InputError(f"the graph is past the limit of {MAX_EDGES} edges")
        pairs = np.concatenate(found)
        pairs = pairs[(node[pairs[:, 0]] != node[pairs[:, 1]]) & (pairs[:, 0] < len(gaps))]
        contact = shapely.relate(*shapes[pairs.T]).tolist()
        overlap = np.array([code[0] == "2" for code in contact], dtype=bool)
        joined = overlap | np.array([code[4] == "1" for code in contact], dtype=bool)
        if overlap.any():
            one, other = map(self._title, min(node[pairs[overlap]].tolist()))
            notes.append(f"{overlap.sum()} overlaps count as borders, such as {one} and {other}")
        # Two corners that meet are within reach of each other for a short way only.
        one, other = flat[pairs[~joined].T]
        along = shapely.intersection(shapely.boundary(one), shapely.buffer(other, reach))
        joined[~joined] = shapely.length(along) > 10_000 * reach
        if snap and not joined.all():
            joined[~joined] = across_slivers(tree, pairs[~joined], snap + reach, 10_000 * reach)
        return np.unique(np.sort(node[pairs[joined]], axis=1), axis=0)
