"""Small cuts in front of a node, by augmenting paths that are searched backwards from it.

A fractional solution is close to a tree, so most searches end after a few nodes. scipy's maximum
flow would visit the whole graph for each of thousands of terminals.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

_EMPTY = 1e-7
_SHORT = 1e-4
_UNIT = 2**18
_CREEP = 2**8


class Digraph:
    def __init__(self, size: int, arcs: Sequence[tuple[int, int]]) -> None:
        self.arcs = arcs
        self.entering: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        """The number and tail of each arc into a node."""
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for arc, (tail, head) in enumerate(arcs):
            self.entering[head].append((arc, tail))
            self.leaving[tail].append((arc, head))

    def short_cuts(
        self, capacity: list[float], supply: Mapping[int, float], sink: int
    ) -> Iterator[tuple[set[int], list[int]]]:
        """Nested sets round the sink that get less than 1, each with the arcs that enter it.

        After each, its arcs are given capacity 1 in `capacity`, so that the next cut is a new one.
        """
        flow: dict[int, float] = {}
        used: dict[int, float] = {}
        missing = 1.0
        while missing > _SHORT:
            towards = {sink: (-1, sink)}
            queue = [sink]
            for node in queue:
                if supply.get(node, 0) - used.get(node, 0) > _EMPTY:
                    break
                for arc, tail in self.entering[node]:
                    if capacity[arc] - flow.get(arc, 0) > _EMPTY and tail not in towards:
                        towards[tail] = arc, node
                        queue.append(tail)
                for arc, head in self.leaving[node] if flow else ():
                    if flow.get(arc, 0) > _EMPTY and head not in towards:
                        towards[head] = ~arc, node
                        queue.append(head)
            else:
                cut = [a for v in queue for a, tail in self.entering[v] if tail not in towards]
                yield set(queue), cut
                if not cut:
                    return
                for arc in cut:
                    capacity[arc] = max(1.0, capacity[arc] + missing)
                continue
            source, path = node, []
            while node != sink:
                arc, node = towards[node]
                path.append(arc)
            room = (capacity[a] - flow.get(a, 0) if a >= 0 else flow[~a] for a in path)
            amount = min(missing, supply[source] - used.get(source, 0), *room)
            for arc in path:
                flow[max(arc, ~arc)] = flow.get(max(arc, ~arc), 0) + (
                    amount if arc >= 0 else -amount
                )
            used[source] = used.get(source, 0) + amount
            missing -= amount


class WholeGraphFlow:
    """Minimum cuts by scipy, for flows that must cross much of the graph anyway.

    Every arc gets a little extra capacity, so that of the violated cuts those with few arcs are
    found. They make the relaxation converge in far fewer rounds.
    """

    def __init__(self, digraph: Digraph, sources: Sequence[int]) -> None:
        self.size, self.sources = len(digraph.entering), sources
        ends = np.array([*digraph.arcs, *((self.size, node) for node in sources)]).reshape(-1, 2)
        self.tails, self.heads = ends[: len(digraph.arcs)].T
        # Both directions of each pair get a cell, so that the flow comes back in the same cells.
        keys = np.concatenate([ends @ [self.size + 1, 1], ends @ [1, self.size + 1]])
        cells, cell_of = np.unique(keys, return_inverse=True)
        self._cell_of, self._opposite = cell_of[: len(ends)], np.empty(len(cells), np.intp)
        self._opposite[cell_of] = np.roll(cell_of, len(ends))
        self._columns = (cells % (self.size + 1)).astype(np.int32)
        self._starts = np.searchsorted(cells, np.arange(self.size + 2) * (self.size + 1)).astype(
            np.int32
        )

    def short_cuts(
        self, capacity: list[float], supply: Mapping[int, float], sink: int
    ) -> Iterator[tuple[set[int], list[int]]]:
        """As `Digraph.short_cuts`, but each flow gives the smallest set and the largest."""
        offered = [supply.get(node, 0) for node in self.sources]
        for extra in (_CREEP, 0):
            values = np.array(capacity + offered).clip(0, 1)
            found = False
            while sides := self._sides(
                values * _UNIT + extra * (np.arange(len(values)) < len(capacity)), sink
            ):
                for inside in sides:
                    cut = np.flatnonzero(inside[self.heads] & ~inside[self.tails])
                    yield set(np.flatnonzero(inside).tolist()), cut.tolist()
                    if not len(cut):
                        return
                    values[cut], found = 1, True
            if found:
                return

    def _sides(self, scaled: Any, sink: int) -> list[Any]:
        cells = np.bincount(self._cell_of, scaled, len(self._columns)).round().astype(np.int32)
        result = maximum_flow(self._matrix(cells), self.size, sink)
        if result.flow_value >= _UNIT * (1 - _SHORT):
            return []
        room = cells - result.flow.data
        return [self._reached(room[self._opposite], sink), ~self._reached(room, self.size)]

    def _matrix(self, cells: Any) -> Any:
        return csr_array((cells, self._columns, self._starts), shape=(self.size + 1, self.size + 1))

    def _reached(self, room: Any, start: int) -> Any:
        matrix = self._matrix(room.astype(float)).copy()
        matrix.eliminate_zeros()
        flags = np.zeros(self.size + 1, dtype=np.bool_)
        flags[breadth_first_order(matrix, start, return_predecessors=False)] = True
        return flags[: self.size]
