"""A raster's graph in arrays, and its numbering.

This numbers a raster as `problem.py` numbers any other graph, and a test holds the two together.
"""

import math
from collections.abc import Collection, Hashable, Iterable
from functools import cached_property
from typing import Any, cast

import numpy as np

from planarmodel.graph import Graph
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.cells.views import Edges, Index, Labels, Nodes, Texts
from planarmodel.maps.cells.weights import Weights
from planarmodel.network import Edge, Network
from planarmodel.packed import Packed, packed


class Grid:
    """Edges are sorted by (tail, head), with tail < head, and no two are parallel."""

    def __init__(
        self, raster: Raster, tails: Any, heads: Any, weights: Weights | None, costs: Weights | None
    ) -> None:
        self.raster, self.tails, self.heads = raster, tails, heads
        self.weights, self.costs = weights, costs
        """Of the nodes and of the edges, if they have any."""
        self.labels = Labels(raster.cells)
        self.index = Index(self.labels, raster.node_of)

    def network(self, notes: list[str]) -> Network:
        """Its nodes and edges cannot be changed. Whoever must do that makes a dict and a list."""
        nodes, edges = cast(Any, Nodes(self)), cast(Any, Edges(self))
        return Network(False, nodes, edges, geography=self.raster, notes=notes)

    def graph(self, problem: Any, usual: int | None, has_costs: bool, overrides: Any) -> Graph:
        """Where the problem reads no attribute, a node has the `usual` weight and an edge 1."""
        size, count = len(self.labels), len(self.tails)
        weights = (problem.node_attribute and self.weights) or Weights.all_of(usual, size)
        costs = None
        if has_costs:
            costs = (problem.edge_attribute and self.costs) or Weights.all_of(1, count)
        if overrides:
            weights = weights.changed(self._nodes(overrides.free_nodes), 0)
            weights = weights.changed(self._nodes(overrides.barred_nodes), None)
        if overrides and (overrides.barred_edges or (costs and overrides.free_edges)):
            costs = (costs or Weights.all_of(0, count)).changed(
                self._edges(overrides.free_edges), 0
            )
            costs = costs.changed(self._edges(overrides.barred_edges), None)
        scale = math.lcm(*(part.least_scale() for part in (weights, costs) if part))
        units, ends = weights.listed(scale), [self.tails, self.heads]
        if costs:
            units += costs.listed(scale)
            ends[1:1] = 2 * [np.arange(size, size + count, dtype=np.int32)]
        return Graph(_packed(np.column_stack(ends)), units, scale, costs is not None)

    @staticmethod
    def text_of(nodes: Packed) -> str:
        """The numbers with commas between, several times as fast as Python writes them."""
        numbers = np.frombuffer(nodes, np.uintc)
        width = len(str(numbers.max(initial=0)))
        letters = np.full((width + 1, len(numbers)), ord(","), np.uint8)
        for place in range(width, 0, -1):
            rest = numbers // 10
            letters[place] = (numbers - 10 * rest + ord("0")) * ((numbers > 0) | (place == width))
            numbers = rest
        return letters.T.tobytes().replace(b"\0", b"")[1:].decode()

    def texts(self) -> Texts:
        return Texts(self.index)

    def edges_among(self, labels: Iterable[Hashable]) -> list[Edge]:
        is_listed = np.zeros(len(self.labels), bool)
        is_listed[self._nodes(labels)] = True
        return Edges(self).at(np.flatnonzero(is_listed[self.tails] & is_listed[self.heads]))

    def has_edge_at(self, label: Hashable) -> bool:
        return label in self.index and bool(self._degrees[self.index[label]])

    def _nodes(self, labels: Iterable[Hashable]) -> list[int]:
        return [node for label in labels if (node := self.index.get(label)) is not None]

    def _edges(self, names: Collection[Any]) -> Any:
        """By the names that `Overrides` gives them. Some may name no edge."""
        pairs, size = (sorted(self._nodes(ends)) for ends, _ in names), len(self.labels)
        wanted = np.array([pair[0] * size + pair[1] for pair in pairs if len(pair) == 2], np.int64)
        keys = self.tails.astype(np.int64) * size + self.heads
        found = keys.searchsorted(wanted)
        return found[np.append(keys, -1)[found] == wanted]

    @cached_property
    def _degrees(self) -> Any:
        count = len(self.labels)
        return np.bincount(self.tails, minlength=count) + np.bincount(self.heads, minlength=count)

    def _directions(self) -> Any:
        """Of each edge: 1 to the right, 3 down, and 2 or 4 on a diagonal."""
        rows, columns = self.raster.cells.T
        return 3 * (rows[self.heads] - rows[self.tails]) + columns[self.heads] - columns[self.tails]

    @cached_property
    def is_drawn_plane(self) -> bool:
        """Whether it has no diagonal step, so that no two steps cross on the map."""
        return bool((self._directions() & 1).all())

    @cached_property
    def is_too_dense(self) -> bool:
        """Whether its cells with all eight neighbours have more edges than a plane graph can."""
        is_full = self._degrees == 8
        return bool((is_full[self.tails] & is_full[self.heads]).sum() > 3 * is_full.sum())

    @cached_property
    def rotation(self) -> Packed:
        """If `is_drawn_plane`, and edges have no costs: the next dart clockwise from each."""
        edges, is_down = np.arange(len(self.tails), dtype=np.int32), self._directions() // 3
        rings = np.full((len(self.labels), 4), -1, np.int32)
        rings[self.tails, is_down], rings[self.heads, is_down + 2] = 2 * edges, 2 * edges + 1
        following = np.empty(2 * len(edges), np.int32)
        for ahead in (4, 3, 2, 1):  # The nearest is written last.
            others = np.roll(rings, -ahead, axis=1)
            is_pair = (rings >= 0) & (others >= 0)
            following[rings[is_pair]] = others[is_pair]
        return _packed(following)


def _packed(numbers: Any) -> Packed:
    (found := packed()).frombytes(
        np.ascontiguousarray(numbers, np.intc).ravel().view(np.uint8).data
    )
    return found
