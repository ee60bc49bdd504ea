"""What the two ways to make a graph of lines have in common."""

from collections import Counter
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planarmodel.doubt import Doubt
from planarmodel.maps.geography import Geography
from planarmodel.maps.layer import Layer
from planarmodel.maps.lines import junctions
from planarmodel.maps.lines.chainage import Chainage
from planarmodel.network import Attributes, Network

_NEAR_METRES = 1


class LineMap(Geography):
    """Nodes are labelled from 1. `parts` are the single lines, and `owners` their features."""

    def __init__(self, layer: Layer, snap: float) -> None:
        parts, owners = shapely.get_parts(layer.shapes, return_index=True)
        is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
        self.layer, self.parts, self.owners = layer, parts[is_line], owners[is_line]
        super().__init__(np.empty((0, 2)), layer.system)
        self.column_types, self.chain = layer.types, Chainage(self.parts, self.ruler)
        self.hair = junctions.touching_distance(self.chain)
        self.reach = max(snap, self.hair)
        self.near = _NEAR_METRES if self.ruler.unit == "m" else self.chain.typical / 100
        """A gap of this width may be a slip of the hand."""
        is_taken = any(name.lower() == "length" for row in layer.rows for name in row)
        self.measured = "measured_length" if is_taken else "length"
        self.notes, self.doubts = list[str](), list[Doubt]()
        repeats = Counter(shapely.to_wkb(shapely.normalize(self.parts)).tolist())
        if count := repeats.total() - len(repeats):
            text = f"{count} lines repeat another, and are parallel edges; remove them"
            self.doubts.append(Doubt(text, "repeats", "map"))

    @cached_property
    def box(self) -> Any:
        return shapely.total_bounds(self.parts).reshape(2, 2)

    def feature_of(self, data: Attributes) -> int:
        """The number, from 0, of the layer's feature to which an edge belongs."""
        raise NotImplementedError

    def spread_cost(self, network: Network, cost: str) -> None:
        """Share each feature's value of this attribute among its edges."""
        raise NotImplementedError

    def price_edges(self, network: Network, cost: str | None, *, connects: bool) -> None:
        if cost not in (None, self.measured) and network.edges:
            self.spread_cost(network, str(cost))

    def edge_key(self, data: Attributes) -> dict[str, Any]:
        return self.layer.key_of(self.feature_of(data))

    def junctions(self, first: int = 0) -> dict[Hashable, Attributes]:
        points = enumerate(self.points[first:].tolist(), start=first + 1)
        return {label: {"x": x, "y": y} for label, (x, y) in points}

    def bare_network(self, how_joined: str) -> Network:
        """With no edges yet."""
        how = "geodesic, in m" if self.ruler.is_geodesic else f"in {self.ruler.unit}"
        notes = [f"{how_joined}, {self.measured!r} measured ({how})", *self.notes]
        network = Network(None, self.junctions(), geography=self, measured=self.measured)
        network.notes, network.doubts = notes, self.doubts
        return network

    def title_at(self, tick: int) -> str:
        return self.layer.title(self.owners[self.chain.part_of(tick)])

    def position(self, tick: int) -> str:
        return "{:.10g} {:.10g}".format(*self.chain.points(np.array([tick]))[0])

    def doubt_gaps(self, joins: Any) -> None:
        if misses := list(junctions.gaps(self.chain, joins, max(self.reach, self.near))):
            examples = ", ".join(
                f"{self.title_at(end)} ends {self.ruler.text(width)} from {self.title_at(tick)} "
                f"at {self.position(end)}"
                for end, tick, width in misses[:3]
            )
            text = f"{len(misses)} line ends lie near another line without joining it ({examples})"
            remedy = "close such gaps with --streets --snap METRES"
            self.doubts.append(Doubt(f"{text}; {remedy}", "near-misses", "map"))
