"""Build forests by shortest paths, and improve each under noise that dies away.

The noise on the prices carries the search across plateaus and out of shallow dips. Each *descent*
makes the moves of `exchange.py` until none helps. The caller's limit on work bounds the time.
"""

import random
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from planarsearch.effort import ForestSearch
from planarsearch.forests.construction import connect
from planarsearch.forests.exchange import exchange
from planarsearch.forests.state import Charges
from planarsearch.graphs.arcs import Arcs, EdgeGraph, Groups, terminals_by_part
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_PRIME = 2**61 - 1


@dataclass(frozen=True)
class Need:
    """What a forest must join. Every part of `parts` has a total charge of zero."""

    parts: list[list[int]]
    """Terminals that, joined part by part, make a solution."""
    charges: Mapping[int, int] | None = None
    """If None, each part must stay together."""
    modulus: int | None = None


def built_forest(graph: EdgeGraph, groups: list[list[int]]) -> IntArray:
    """The edges of a forest of shortest paths. A terminal that cannot be reached is left out."""
    arcs = (graph.in_64_bits(graph.total) if graph.is_huge else graph).arcs
    return graph.edges_of(connect(arcs, Groups.of(groups))[0] > 0)


def light_forest(
    graph: EdgeGraph,
    need: Need,
    most_work: int,
    seed: int,
    deadline: Deadline,
    *,
    start: IntArray | None = None,
    enough: int = -1,
) -> IntArray:
    """The edges of the best forest found. However little work is allowed, there is one descent.

    It begins with the edges `start`, which hold a forest, and ends if the cost falls to `enough`.
    """
    search = _Search(graph.in_64_bits(graph.total), need, seed, deadline)
    first = search.build(need.parts, 0) if start is None else search.within(start)
    best = current = search.descend(first, 0)

    def cost(used: IntArray) -> int:
        return graph.cost(search.edges(used))

    for heat in cycle((*ForestSearch.HEATS, 0, None)):  # None stands for a fresh start.
        if cost(best) <= enough:
            return search.edges(best)
        if search.work >= most_work or deadline.passed():
            break
        if heat is None:
            current = search.build(search.other_parts(best), ForestSearch.HEATS[0])
        else:
            current = search.descend(current, heat)
            best = min(best, current, key=cost)
    if current is not best and not deadline.passed():
        best = min(best, search.descend(current, 0), key=cost)
    return search.edges(best)


class _Search:
    def __init__(self, graph: EdgeGraph, need: Need, seed: int, deadline: Deadline) -> None:
        self.graph, self.need, self.deadline = graph, need, deadline
        self.random, self.work = random.Random(seed), 0
        modulus, charges = need.modulus or _PRIME, dict(need.charges or {})
        for first, *others in need.parts if need.charges is None else ():
            charges.update((terminal, self.random.getrandbits(60)) for terminal in others)
            charges[first] = -sum(charges[terminal] for terminal in others)
        self.terminals = sorted({*charges, *(v for part in need.parts for v in part)})
        charge, is_terminal = np.zeros((2, graph.size), np.int64)
        charge[list(charges)] = [value % modulus for value in charges.values()]
        is_terminal[self.terminals] = 1
        self.charges = Charges(charge, is_terminal, modulus)

    def edges(self, used: IntArray) -> IntArray:
        return self.graph.edges_of(used > 0)

    def within(self, edges: IntArray) -> IntArray:
        """Building on these edges alone leaves out cycles and idle branches."""
        used = np.zeros(len(self.graph.tails), np.int64)
        used[edges[built_forest(self.graph.with_edges(edges), self.need.parts)]] = 1
        return used[self.graph.edge_of]

    def build(self, parts: list[list[int]], heat: int) -> IntArray:
        used, work = connect(self._noisy(heat), Groups.of(parts))
        self.work += int(work[0])
        return used

    def descend(self, used: IntArray, heat: int) -> IntArray:
        # Only moves that reach into another component can change which terminals go together.
        is_mixed = self.need.charges is not None or len(self.need.parts) > 1
        is_late = not heat and self.work > ForestSearch.WORK_BEFORE_BALLS * self.graph.size
        ball, reach = ForestSearch.BALL if is_mixed or is_late else 0, ForestSearch.REACH
        starts = np.unique(self.graph.head_of[used > 0])
        most_work = ForestSearch.DESCENT_WORK * (self.graph.size + 100)
        used, work = exchange(
            self._noisy(heat), self.charges, used, starts, ball, reach, most_work, self.deadline
        )
        self.work += int(work[0]) + self.graph.size
        return used

    def other_parts(self, best: IntArray) -> list[list[int]]:
        """In a new order: the finest parts known, or the best forest's with two of them merged."""
        parts = [list(part) for part in self.need.parts]
        if len(parts) > 1 and (self.need.charges is not None or self.random.random() < 0.5):
            parts = terminals_by_part(self.graph.components(self.edges(best)), self.terminals)
            for _ in range(1 + len(parts) // 4 if len(parts) < 100 else 0):
                self._merge_two(parts)
        self.random.shuffle(parts)
        for part in parts:
            self.random.shuffle(part)
        return parts

    def _merge_two(self, parts: list[list[int]]) -> None:
        if len(parts) > 1:
            part = parts.pop(self.random.randrange(len(parts)))
            distance = self.graph.distances(part)
            self.work += len(self.graph.prices)
            nearest = min(parts, key=lambda other: distance[other].min())
            if distance[nearest].min() < self.graph.total:
                nearest += part
            else:
                parts.append(part)

    def _noisy(self, heat: int) -> Arcs:
        graph = self.graph
        if not heat:
            return graph.arcs
        # Python's generator is used, since numpy's streams may change.
        draws = np.frombuffer(self.random.randbytes(graph.size + len(graph.tails)), np.uint8)
        factors = 1000 + draws.astype(np.int64) * heat // 255
        lengths = (graph.lengths * factors[graph.size :] // 1000)[graph.edge_of]
        return graph.arcs._replace(
            length=lengths, weight=graph.weights * factors[: graph.size] // 1000
        )
