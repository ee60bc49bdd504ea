"""The graph as arrays, for the heuristics that run on scipy's shortest paths.

These work in floating point. They only propose solutions, which are then costed exactly.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from planarmodel.graph import Graph

Flags = NDArray[np.bool_]
Numbers = NDArray[np.intp]
Floats = NDArray[np.float64]


def relative_weights(graph: Graph, aside: Iterable[int] = ()) -> list[float]:
    """The weights in units of the largest, which cannot overflow. Infinite if set `aside`."""
    largest = max((weight for weight in graph.weights if weight), default=1)
    weights = [math.inf if weight is None else weight / largest for weight in graph.weights]
    for node in aside:
        weights[node] = math.inf
    return weights


class Paths:
    def __init__(self, graph: Graph, aside: Iterable[int] = ()) -> None:
        self.size = graph.size
        self.weights: Floats = np.array(relative_weights(graph, aside))
        ends = np.array(graph.origin, dtype=np.intp).reshape(-1, 2)
        ends = ends[np.isfinite(self.weights[ends]).all(axis=1) & (ends[:, 0] != ends[:, 1])]
        keys = np.unique(np.concatenate([ends @ [self.size, 1], ends @ [1, self.size]]))
        self.tails: Numbers = keys // max(1, self.size)
        self.heads: Numbers = keys % max(1, self.size)
        """Both darts of each usable edge, sorted, without repeats."""
        self._matrix = self._among(np.ones(len(keys), dtype=np.bool_))

    def _among(self, darts: Flags) -> "csr_array[np.float64]":
        counts = np.bincount(self.tails[darts], minlength=self.size)
        starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        heads = self.heads[darts].astype(np.int32)
        return csr_array((np.ones(len(heads)), heads, starts), shape=(self.size, self.size))

    def inside(self, nodes: Flags) -> Flags:
        """The darts between these nodes."""
        return nodes[self.tails] & nodes[self.heads]

    def components(self, darts: Flags) -> Numbers:
        # The darts come in opposite pairs, and the strong search skips making the transpose.
        return connected_components(self._among(darts), True, "strong")[1].astype(np.intp)

    def nearest(
        self, sources: Numbers, weights: Floats, limit: float = np.inf
    ) -> tuple[Floats, Numbers, Numbers]:
        """Each node's distance, last step and source. A path pays for all nodes but its first."""
        self._matrix.data = weights[self.heads]
        distance, previous, source = dijkstra(
            self._matrix, indices=sources, return_predecessors=True, limit=limit, min_only=True
        )
        return distance, previous.astype(np.intp), source.astype(np.intp)
