"""The part of a large graph in which a better Steiner tree is likely to lie.

A tree costs a dual's value plus at least the reduced costs of its arcs. So a better tree keeps to
nodes that are cheap to reach and to leave. On a fine raster those are a band round the present
tree, with the other routes that the dual has found nearly as good. A search there takes a tenth of
the time. It only proposes, so nothing rests on the corridor's being right.
"""

from dataclasses import dataclass

import numpy as np

from planarsearch.ascent.dual import LayeredDual
from planarsearch.effort import Corridors
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.arrays import IntArray


@dataclass(frozen=True)
class Corridor:
    graph: EdgeGraph
    """Its `names` are the numbers of its edges in the whole graph."""
    terminals: list[int]
    tree: IntArray

    @classmethod
    def round(cls, tree: IntArray, dual: LayeredDual) -> "Corridor":
        """`tree` is edges of the dual's graph."""
        whole, nodes = dual.graph, dual.graph.nodes_of(tree)
        trips = dual.round_trips(nodes)
        count = max(whole.size // Corridors.ONE_IN, Corridors.TIMES_THE_TREE * len(nodes))
        count = min(count, whole.size - 1)
        is_kept = trips <= np.partition(trips, count)[count]
        edges = np.flatnonzero(is_kept[whole.tails] & is_kept[whole.heads])
        number = np.cumsum(is_kept) - 1
        tails, heads = number[whole.tails[edges]], number[whole.heads[edges]]
        graph = EdgeGraph(tails, heads, whole.lengths[edges], whole.weights[is_kept], edges)
        return cls(graph, number[dual.groups.members].tolist(), edges.searchsorted(tree))
