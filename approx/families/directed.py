"""Directed FVS: the directed cycles."""

from collections.abc import Sequence
from functools import cached_property

from approx.families.removal import Removal, Search
from approx.families.restorer import Restorer, SearchingRestorer
from planarmodel.packed import Packed, packed


def strong_components(origin: Packed, gone: bytearray) -> Packed:
    """The number of each node's strong component, among the arcs that avoid `gone`."""
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    if not gone:
        return packed()
    arcs = np.array(origin).reshape(-1, 2)
    tails, heads = arcs[~np.array(gone, dtype=np.bool_)[arcs].any(axis=1)].T
    matrix = csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(gone), len(gone)))
    return packed(connected_components(matrix, connection="strong")[1].tolist())


class DirectedCycles(Removal):
    def edge_values(self) -> list[int]:
        """A cycle is directed when these sum to ± its length."""
        return [1] * self.graph.edge_count

    @cached_property
    def successors(self) -> list[Packed]:
        origin = self.graph.origin
        return [packed(origin[d ^ 1] for d in darts if not d & 1) for darts in self.graph.darts_at]

    @cached_property
    def predecessors(self) -> list[Packed]:
        origin = self.graph.origin
        return [packed(origin[d ^ 1] for d in darts if d & 1) for darts in self.graph.darts_at]

    def restorer(self, present: bytearray) -> Restorer:
        return SearchingRestorer(present, self.closes_cycle)

    def closes_cycle(self, start: int, present: bytearray) -> bool:
        """Search forwards and backwards in turn, and stop when either side runs out."""
        steps, other_steps = self.successors, self.predecessors
        seen, other_seen = {start}, {start}
        layer, other_layer = [start], [start]
        while layer:
            following = []
            for node in layer:
                for other in steps[node]:
                    if other in other_seen:
                        return True
                    if present[other] and other not in seen:
                        seen.add(other)
                        following.append(other)
            layer = following
            if layer and len(seen) > len(other_seen):
                steps, seen, layer, other_steps, other_seen, other_layer = (
                    other_steps,
                    other_seen,
                    other_layer,
                    steps,
                    seen,
                    layer,
                )
        return False

    def searcher(self, gone: bytearray) -> Search:
        component = strong_components(self.graph.origin, gone)
        origin, darts_at = self.graph.origin, self.graph.darts_at

        def search(start: int, budget: int) -> list[int] | None:
            arrival = {start: -1}
            queue = [start]
            for node in queue:
                if len(queue) > budget:
                    return None
                for dart in darts_at[node]:
                    other = origin[dart ^ 1]
                    if dart & 1 or gone[other] or component[other] != component[start]:
                        continue
                    if other == start:
                        return self.closed_by(dart, arrival)
                    if other not in arrival:
                        arrival[other] = dart
                        queue.append(other)
            gone[start] = True
            return None

        return search

    def witness_cycles(self, solution: Sequence[int]) -> list[list[int]]:
        """For each node, the shortest cycle that avoids the others, first by its darts' numbers.

        Every part of such a path is the first shortest path between its ends. In the acyclic rest
        of the graph two of them therefore share one stretch at most, and so cannot cross.
        """
        origin, darts_at, chosen = self.graph.origin, self.graph.darts_at, set(solution)
        cycles = []
        for start in solution:
            arrival = {start: -1}
            queue = [start]
            for dart in (dart for node in queue for dart in darts_at[node] if not dart & 1):
                other = origin[dart ^ 1]
                if other == start:
                    cycles.append(self.closed_by(dart, arrival))
                    break
                if other not in chosen and other not in arrival:
                    arrival[other] = dart
                    queue.append(other)
        return cycles
