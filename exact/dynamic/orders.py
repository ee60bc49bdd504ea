"""Orders in which to eliminate the nodes of a removal problem.

A node that goes makes its remaining neighbours, its *scope*, neighbours of each other. The order
decides the *width*, which is the size of the largest scope.
"""

import random
from heapq import heapify, heappop, heappush
from itertools import combinations

from exact.effort import Tables
from planarsearch.graphs.cycle_graph import CycleGraph
from planarsearch.runtime.deadline import Deadline

MOST_WIDTH = 22


def elimination_order(
    family: CycleGraph, tries: int, deadline: Deadline
) -> tuple[list[int], int] | None:
    """The best of some greedy orders by least fill, with its width. A narrow one ends the tries.

    None if the first is too wide, or time runs out on it.
    """
    best = _least_fill(family, random.Random(0), deadline)
    for seed in range(1, tries):
        if best and best[1] > Tables.NARROW:
            other = _least_fill(family, random.Random(seed), deadline)
            best = min(best, other or best, key=lambda found: found[2])
    return best and best[:2]


def _least_fill(
    family: CycleGraph, generator: random.Random, deadline: Deadline
) -> tuple[list[int], int, int] | None:
    """networkx's version looks at every node in each step, which takes minutes on a large map."""
    around = _neighbours(family)
    ties = [generator.random() for _ in around]

    def entry(node: int) -> tuple[float, int]:
        others = around[node]
        if len(others) > MOST_WIDTH:
            return 10**6 + len(others), node
        fill = sum(len(others - around[other]) - 1 for other in others) // 2
        return fill + 2 * ties[node], node

    latest = {node: entry(node) for node in around}
    heapify(heap := list(latest.values()))
    order, width, effort = [], 0, 0
    while heap:
        if latest.get(node := (top := heappop(heap))[1]) != top:
            continue
        if len(others := around.pop(node)) > MOST_WIDTH or deadline.passed():
            return None
        del latest[node]
        order.append(node)
        width, effort = max(width, len(others)), effort + 4 ** len(others)
        changed = set(others)
        for other in others:
            around[other].remove(node)
        for one, other in combinations(others, 2):
            if other not in around[one]:
                changed |= around[one] & around[other]
                around[one].add(other)
                around[other].add(one)
        for other in changed:
            latest[other] = entry(other)
            heappush(heap, latest[other])
    return order, width, effort


def _neighbours(family: CycleGraph) -> dict[int, set[int]]:
    around: dict[int, set[int]] = {node: set() for node in range(family.graph.size)}
    for _, tail, head in family.core:
        if tail != head:
            around[tail].add(head)
            around[head].add(tail)
    return around


class Decomposition:
    """A node's *bag* is its scope, the last to go first, and then itself.

    Its parent is the first of its scope to go, or with none, the last node of all. Nodes are listed
    children first, and the narrow parts of the whole graph before any wide one.
    """

    def __init__(self, family: CycleGraph, order: list[int]) -> None:
        self.rank = rank = {node: at for at, node in enumerate(order)}
        around = _neighbours(family)
        self.bag: dict[int, list[int]] = {}
        self.children: dict[int, list[int]] = {node: [] for node in order}
        self.width: dict[int, int] = {}
        """The greatest at or below each node."""
        for node in order:
            scope = sorted((v for v in around[node] if rank[v] > rank[node]), key=rank.__getitem__)
            self.bag[node] = [*reversed(scope), node]
            self.width[node] = max([len(scope), *(self.width[c] for c in self.children[node])])
            if node != order[-1]:
                around[parent := scope[0] if scope else order[-1]].update(scope)
                self.children[parent].append(node)
        self.nodes = sorted(order, key=self.width.__getitem__)
        self.states = sum(1 << len(self.bag[v]) for v in order if self.width[v] > Tables.NARROW)
        """In how many ways nodes can be removed from the bags of the wide parts."""
