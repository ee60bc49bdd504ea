"""The graph as arrays, for Klein and Ravi's method, which runs on scipy's shortest paths.

It works in floating point, and only proposes solutions, which are then costed exactly.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from planarmodel.graph import Graph

Flags = NDArray[np.bool_]
Numbers = NDArray[np.intp]
Floats = NDArray[np.float64]


class Paths:
    def __init__(self, graph: Graph) -> None:
        self.size = graph.size
        # In units of the largest weight, which cannot overflow.
        largest = max(filter(None, graph.weights), default=1)
        self.weights: Floats = np.array(
            [np.inf if w is None else w / largest for w in graph.weights]
        )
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

    def nearest(
        self, sources: Numbers, weights: Floats, limit: float = np.inf
    ) -> tuple[Floats, Numbers, Numbers]:
        """Each node's distance, last step and source. A path pays for all nodes but its first."""
        self._matrix.data = weights[self.heads]
        distance, previous, source = dijkstra(
            self._matrix, indices=sources, return_predecessors=True, limit=limit, min_only=True
        )
        return distance, previous.astype(np.intp), source.astype(np.intp)
