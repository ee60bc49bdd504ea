"""Lines as a graph: each line is an edge, and lines that share an end are joined there."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.limits import MAX_EDGES
from planarmodel.maps.geography import ROUNDING, Geometry
from planarmodel.maps.layer import Layer
from planarmodel.maps.lines import junctions
from planarmodel.maps.lines.line_map import LineMap
from planarmodel.network import Attributes, Located, Network

_SAME_METRES = 1e-6
_SAME_SHARE = 1e-9
"""Of the map's width, where its units are unknown."""


class Lines(LineMap):
    """An edge's key is its number in `parts`."""

    def __init__(self, layer: Layer, snap: float, *, may_be_streets: bool) -> None:
        super().__init__(layer, snap)
        ends = np.stack([shapely.get_point(self.parts, at) for at in (0, -1)], axis=1).ravel()
        number: dict[tuple[float, ...], int] = {}
        places = map(tuple, shapely.get_coordinates(ends).tolist())
        self.ends = np.reshape([number.setdefault(place, len(number)) for place in places], (-1, 2))
        self.points, self.lengths = np.array(list(number)), self.chain.lengths
        self.may_be_streets = may_be_streets
        # Ends that differ only by rounding are one, as are those at 180° east and west.
        size = np.ptp(self.box, axis=0).max()
        least = _SAME_METRES if self.ruler.unit == "m" else _SAME_SHARE * size
        self._close_gaps(max(least, ROUNDING * np.abs(self.box * self.ruler.scale).max()))
        if snap:
            self.notes.append(self._close_gaps(snap))
        self._doubt_what_stays_apart()

    def edge_geometry(self, tail: int, head: int, data: Attributes) -> Geometry:
        assert isinstance(data, Located) and isinstance(data.key, int)
        return dict(self.parts[data.key].__geo_interface__)

    def feature_of(self, data: Attributes) -> int:
        assert isinstance(data, Located) and isinstance(data.key, int)
        return int(self.owners[data.key])

    def network(self) -> Network:
        network = self.bare_network("lines joined at their ends")
        for key, (owner, (tail, head)) in enumerate(zip(self.owners, self.ends, strict=True)):
            length = {self.measured: self.ruler.rounded(self.lengths[key])}
            data = Located(self.layer.title(owner), self.layer.rows[owner] | length, key)
            network.edges.append((int(tail) + 1, int(head) + 1, data))
        return network

    def spread_cost(self, network: Network, cost: str) -> None:
        """Each edge has its feature's cost, which is wrong for a feature of several parts."""
        for owner in self.owners[1:][np.diff(self.owners) == 0]:
            raise InputError(
                f"{self.layer.title(owner)} has several parts and one {cost!r}; split it into "
                "single parts, each with its own cost, or pass --streets to share it by length"
            )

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

    def _doubt_what_stays_apart(self) -> None:
        chain, nodes = self.chain, self.ends.ravel()
        ticks = np.column_stack([chain.starts, chain.stops]).ravel()
        joins = np.column_stack([ticks, ticks[np.unique(nodes, return_index=True)[1]][nodes]])
        touches = junctions.unjoined(chain, junctions.touches(chain), joins, self.reach)
        if len(touches) and self.may_be_streets:
            cuts, nodes = junctions.nodes_of(chain, touches)
            count = len(np.unique(nodes[np.searchsorted(cuts, touches)]))
            (one, other), where = map(self.title_at, touches[0]), self.position(touches[0, 0])
            text = f"lines touch without joining at {count} place{'s' * (count > 1)}"
            text += f", such as {one} and {other}"
            remedy = "pass --streets to join them, or --no-streets"
            self.doubts.append(Doubt(f"{text} at {where}; {remedy}", kind="map"))
        self.doubt_gaps(np.concatenate([joins, touches]))
