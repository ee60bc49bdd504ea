"""Streets as a graph: lines are cut wherever they meet, and wherever a place is served."""

import math
from copy import copy
from fractions import Fraction
from typing import Any

import numpy as np
from networkx.utils import UnionFind

from planarmodel.attributes import with_values
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.maps.geography import Geometry
from planarmodel.maps.layer import Layer
from planarmodel.maps.lines import junctions
from planarmodel.maps.lines.line_map import LineMap
from planarmodel.network import Attributes, Edge, Located, Network
from planarmodel.weights import to_weight

_SHARE_DIGITS = 6


class Streets(LineMap):
    """An edge is a piece of a line, and its key is the tick at which it starts."""

    node_word = "nearest street"
    is_cut_for_places = True

    def __init__(self, layer: Layer, snap: float, crossings: bool | None) -> None:
        super().__init__(layer, snap)
        chain, turn = self.chain, self.ruler.turn
        if turn and (abs(np.diff(chain.vertices[:, 0]))[chain.sides] > turn / 2).any():
            raise InputError("a street jumps across the antimeridian; save it in a local system")
        joins = junctions.touches(chain)
        if crossings:
            found = junctions.crossings(chain, joins, junctions.touching_distance(chain))
            self.notes.append(f"{len(found)} crossings joined")
            joins = np.concatenate([joins, found])
        if snap and (closed := list(junctions.gaps(chain, joins, snap))):
            widest = self.ruler.text(closed[-1][2])
            self.notes.append(f"{len(closed)} gaps closed, the widest {widest}")
            joins = np.concatenate([joins, [gap[:2] for gap in closed]])
        if crossings is None:
            self._doubt_crossings(junctions.crossings(chain, joins, self.reach))
        self.doubt_gaps(joins)
        self._cuts, self._nodes = junctions.nodes_of(chain, joins)
        self.points = chain.points(self._cuts[np.unique(self._nodes, return_index=True)[1]])
        self._pieces: dict[tuple[int, int], Located] = {}

    def _doubt_crossings(self, found: Any) -> None:
        for ticks in found[:1]:
            (one, other), where = map(self.title_at, ticks), self.position(ticks[0])
            text = (
                f"{len(found)} crossings are taken for bridges, such as that of {one} and {other}"
            )
            remedy = "pass --crossings to join them, or --no-crossings"
            self.doubts.append(Doubt(f"{text} at {where}; {remedy}", kind="map"))

    def network(self) -> Network:
        network = self.bare_network("streets joined wherever they meet")
        network.edges = self._edges()
        return network

    def _edges(self) -> list[Edge]:
        cuts, labels, parts = self._cuts, self._nodes + 1, self.chain.part_of(self._cuts)
        # Joining both ends of a very short piece must not make a loop that is not on the map.
        is_slip = (np.diff(labels) == 0) & (np.diff(cuts) * self.chain.tick <= 3 * self.reach)
        at = np.flatnonzero((np.diff(parts) == 0) & ~is_slip)
        columns = labels[at], labels[at + 1], cuts[at], cuts[at + 1], self.owners[parts[at]]
        edges: list[Edge] = []
        for tail, head, start, stop, owner in zip(*(c.tolist() for c in columns), strict=True):
            if (data := self._pieces.get((start, stop))) is None:
                values = self.layer.rows[owner] | {self.measured: self.chain.length(stop - start)}
                data = self._pieces[start, stop] = Located(self.layer.title(owner), values, start)
            edges.append((tail, head, data))
        return edges

    def cut(self, network: Network, ticks: Any) -> list[int]:
        """Give the network a node at each tick, and return their numbers. This map is unchanged."""
        other, count = copy(self), len(self.points)
        for stale in ("_in_space", "_by_x"):
            vars(other).pop(stale, None)
        fresh, nodes = self._new_cuts(np.setdiff1d(ticks, self._cuts))
        new, first = np.unique(nodes, return_index=True)
        at = np.searchsorted(self._cuts, fresh)
        other._cuts = np.insert(self._cuts, at, fresh)
        other._nodes = np.insert(self._nodes, at, nodes)
        other.points = np.concatenate([self.points, self.chain.points(fresh[first[new >= count]])])
        if len(fresh):
            network.nodes = network.nodes | other.junctions(count)
            network.geography, network.edges, network.is_changed = other, other._edges(), True
            if network.overrides:
                wholes = dict(zip(fresh.tolist(), self._cuts[at - 1].tolist(), strict=True))
                network.overrides = network.overrides.handed_down(wholes)
        return list(other._nodes[np.searchsorted(other._cuts, ticks)].tolist())

    def _new_cuts(self, ticks: Any) -> tuple[Any, Any]:
        """With their nodes. Lines that lie on each other are cut together, and share the node."""
        count = len(self.points)
        if not (len(ticks) and len(joins := junctions.twins(self.chain, ticks))):
            return ticks, count + np.arange(len(ticks))
        ticks, spots = np.union1d(ticks, joins), UnionFind()  # type: ignore[var-annotated]
        for one, other in joins.tolist():
            spots.union(one, other)
        is_old = np.isin(ticks, self._cuts)
        old = self._nodes[np.searchsorted(self._cuts, ticks[is_old])]
        node_of = dict(zip((spots[t] for t in ticks[is_old].tolist()), old.tolist(), strict=True))
        fresh = [spots[tick] for tick in ticks[~is_old].tolist()]
        new = dict.fromkeys(spot for spot in fresh if spot not in node_of)
        node_of |= {spot: node for node, spot in enumerate(new, start=count)}
        return ticks[~is_old], np.array([node_of[spot] for spot in fresh], dtype=int)

    def _span(self, data: Attributes) -> tuple[int, int]:
        assert isinstance(data, Located) and isinstance(data.key, int)
        return data.key, int(self._cuts[np.searchsorted(self._cuts, data.key) + 1])

    def feature_of(self, data: Attributes) -> int:
        return int(self.owners[self.chain.part_of(self._span(data)[0])])

    def edge_geometry(self, tail: int, head: int, data: Attributes) -> Geometry:
        return {"type": "LineString", "coordinates": self.chain.course(*self._span(data))}

    def spread_cost(self, network: Network, cost: str) -> None:
        """By length. The running total is rounded, so that the pieces add up to the whole."""
        sizes = self.chain.stops - self.chain.starts
        totals = np.bincount(self.owners, sizes).astype(np.int64)
        passed = sizes.cumsum() - sizes
        passed -= passed[np.searchsorted(self.owners, self.owners)]
        starts = np.array([data.key for *_, data in network.edges])  # type: ignore[attr-defined]
        parts = self.chain.part_of(starts)
        stops = self._cuts[np.searchsorted(self._cuts, starts) + 1]
        spans = (np.array([starts, stops]) + passed[parts] - self.chain.starts[parts]).T.tolist()
        edges = []
        for edge, span, owner in zip(network.edges, spans, self.owners[parts], strict=True):
            if span != [0, total := int(totals[owner])]:
                whole = self.layer.rows[owner].get(cost)
                share = _share(getattr(whole, "number", whole), span[0], span[1], total)
                edge = *edge[:2], with_values(edge[2], {**edge[2], cost: share})
            edges.append(edge)
        network.edges = edges


def _share(value: Any, start: int, stop: int, total: int) -> Any:
    """A value that is no cost stays as it is, for the problem to refuse by name."""
    try:
        if value is None or not (whole := to_weight(value)):
            return value
    except InputError:
        return value
    magnitude = math.floor(math.log10(whole.numerator) - math.log10(whole.denominator))
    grain = Fraction(10) ** (magnitude + 1 - _SHARE_DIGITS)

    def up_to(tick: int) -> Fraction:
        exact = Fraction(whole * tick, total)
        return exact if tick == total else min(Fraction(whole), round(exact / grain) * grain)

    return up_to(stop) - up_to(start)
