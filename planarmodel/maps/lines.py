"""Lines as a graph: each line is an edge, and lines that share an end are joined there."""

from collections import Counter
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from networkx.utils import UnionFind
from scipy.spatial import KDTree

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.limits import MAX_EDGES
from planarmodel.maps.geography import ROUNDING, Geography, Geometry
from planarmodel.maps.layer import Layer
from planarmodel.network import Attributes, Located, Network

_NEAR_METRES = 1
_SAME_METRES = 1e-6
_SAME_SHARE = 1e-9
"""Of the map's width, where its units are unknown."""


class Lines(Geography):
    """An edge's key is its number in `parts`. Nodes are labelled from 1."""

    def __init__(self, layer: Layer, snap: float) -> None:
        parts, owners = shapely.get_parts(layer.shapes, return_index=True)
        is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
        self.layer, self.parts, self.owners = layer, parts[is_line], owners[is_line]
        ends = np.stack([shapely.get_point(self.parts, at) for at in (0, -1)], axis=1).ravel()
        number: dict[tuple[float, ...], int] = {}
        places = map(tuple, shapely.get_coordinates(ends).tolist())
        self.ends = np.reshape([number.setdefault(place, len(number)) for place in places], (-1, 2))
        super().__init__(np.array(list(number)), layer.system)
        self.column_types = layer.types
        self.lengths, self.notes = self._lengths(), list[str]()
        self.doubts: list[Doubt] = []
        # Ends that differ only by rounding are one, as are those at 180° east and west.
        size = np.ptp(self.box, axis=0).max()
        least = _SAME_METRES if self.ruler.unit == "m" else _SAME_SHARE * size
        self._close_gaps(max(least, ROUNDING * np.abs(self.box * self.ruler.scale).max()))
        if snap:
            self.notes.append(self._close_gaps(snap))
        near = _NEAR_METRES if self.ruler.unit == "m" else np.median(self.lengths) / 100
        self._note_near_misses(max(snap, near))
        repeats = Counter(shapely.to_wkb(shapely.normalize(self.parts)).tolist())
        if count := repeats.total() - len(repeats):
            text = f"{count} lines repeat another, and are parallel edges; remove them"
            self.doubts.append(Doubt(text, "repeats", "map"))

    @cached_property
    def box(self) -> Any:
        return shapely.total_bounds(self.parts).reshape(2, 2)

    def edge_geometry(self, tail: int, head: int, data: Attributes) -> Geometry:
        assert isinstance(data, Located) and isinstance(data.key, int)
        return dict(self.parts[data.key].__geo_interface__)

    def feature_of(self, data: Attributes) -> int:
        """The number, from 0, of the layer's feature to which an edge belongs."""
        assert isinstance(data, Located) and isinstance(data.key, int)
        return int(self.owners[data.key])

    def edge_key(self, data: Attributes) -> dict[str, Any]:
        return self.layer.key_of(self.feature_of(data))

    def network(self) -> Network:
        rows = self.layer.rows
        taken = {name.lower() for row in rows for name in row}
        length = "measured_length" if "length" in taken else "length"
        network = Network(
            None, geography=self, measured=length, notes=self.notes, doubts=self.doubts
        )
        network.nodes = {at + 1: {"x": x, "y": y} for at, (x, y) in enumerate(self.points.tolist())}
        for key, (owner, (tail, head)) in enumerate(zip(self.owners, self.ends, strict=True)):
            # Rounded, so that the same file gives the same instance on every machine.
            digits = ".3f" if self.ruler.unit == "m" else ".9g"
            values = rows[owner] | {length: Decimal(format(self.lengths[key], digits))}
            data = Located(self.layer.title(owner), values, key)
            network.edges.append((int(tail) + 1, int(head) + 1, data))
        how = "geodesic, in m" if self.ruler.is_geodesic else f"in {self.ruler.unit}"
        network.notes.insert(0, f"lines joined at their ends, {length!r} measured ({how})")
        return network

    def require_whole_lines(self, cost: str) -> None:
        """Nothing says how a cost is shared between the parts of a feature."""
        for owner in self.owners[1:][np.diff(self.owners) == 0]:
            raise InputError(
                f"{self.layer.title(owner)} has several parts and one {cost!r}; "
                "split it into single parts, each with its own cost"
            )

    def _lengths(self) -> Any:
        points, part = shapely.get_coordinates(self.parts, return_index=True)
        steps = self.ruler.between(points[:-1], points[1:]) * (np.diff(part) == 0)
        if not np.isfinite(steps).all():
            raise InputError("some coordinates lie off the globe; check the coordinate system")
        return np.bincount(part[:-1], steps, len(self.parts))

    def _close_gaps(self, snap: float) -> str:
        """Nearest first, and only while all the ends of a junction are within `snap` of each
        other.
        """
        space = self.ruler.in_space(self.points)
        if (tree := KDTree(space)).count_neighbors(tree, snap) > MAX_EDGES:
            raise InputError(f"--snap {snap:g} would join nearly everything; pass a smaller one")
        pairs = tree.query_pairs(snap, output_type="ndarray")
        gaps = np.linalg.norm(space[pairs[:, 0]] - space[pairs[:, 1]], axis=1)
        # Joining the two ends of a short line would make a loop that is not on the map.
        short = {frozenset(ends) for ends in self.ends[self.lengths <= 3 * snap].tolist()}
        leader, widest = np.arange(len(space)), 0.0
        members = [[node] for node in range(len(space))]
        for at in np.lexsort((*pairs.T, gaps.round(9))):
            one, other = sorted(leader[pairs[at]])
            across = [(a, b) for a in members[one] for b in members[other]] if one != other else []
            if across and short.isdisjoint(map(frozenset, across)):
                gap = max(float(np.linalg.norm(space[a] - space[b])) for a, b in across)
                if gap <= snap:
                    leader[members[other]], widest = one, max(widest, gap)
                    members[one] += members[other]
        kept, number = np.unique(leader, return_inverse=True)
        closed = len(space) - len(kept)
        self.points = self.points[kept]
        self.ends = number[self.ends]
        return f"{closed} gaps closed, the widest {self.ruler.text(widest)}"

    def _note_near_misses(self, near: float) -> None:
        flat = shapely.transform(self.parts, lambda points: points * self.ruler.scale)
        nodes = shapely.points(self.points * self.ruler.scale)
        junction: Any = UnionFind()
        for ends in self.ends[self.lengths <= 3 * near].tolist():
            junction.union(*ends)
        found = shapely.STRtree(flat).query(nodes, "dwithin", distance=near).T
        found = found[(self.ends[found[:, 1]] != found[:, :1]).all(axis=1)]
        misses = {
            node: part
            for node, part in sorted(found.tolist())
            if junction[node] not in (junction[end] for end in self.ends[part].tolist())
        }
        examples = []
        for node, part in list(misses.items())[:3]:
            own, (x, y) = self.owners[(self.ends == node).any(axis=1)][0], self.points[node]
            gap = self.ruler.text(shapely.distance(nodes[node], flat[part]))
            other = self.layer.title(self.owners[part])
            examples.append(f"{self.layer.title(own)} ends {gap} from {other} at {x:.10g} {y:.10g}")
        if misses:
            text = (
                f"{len(misses)} line ends lie on or near another line without joining it "
                f"({', '.join(examples)}); split that line there, or close a gap with --snap METRES"
            )
            self.doubts.append(Doubt(text, "near-misses", "map"))
