"""Good Steiner trees for a dozen terminals on a graph too large for all their subsets.

Walking round a tree visits its terminals in a short tour, and each branch holds a stretch of that
tour. So given the tour, the stretches are the only subsets needed. On a fine raster this moves
junctions further than any local search does. A tour of k terminals takes O(k³ n + k² m log n).
"""

import random
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from planarsearch.forests.subset_trees import SubsetTrees
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


def trees_on_tours(
    graph: EdgeGraph, terminals: list[int], deadline: Deadline
) -> Iterator[IntArray]:
    """The edges of the cheapest tree on each of some short tours, the shortest first."""
    count = len(terminals) - 1
    stretches = [(1 << end) - (1 << start) for start, end in combinations(range(count + 1), 2)]
    distances = [graph.distances([terminal])[terminals].tolist() for terminal in terminals]
    for tour in _short_tours(distances):
        table = SubsetTrees(
            graph, [terminals[at] for at in tour], np.sort([0, *stretches]), _beginnings
        )
        if not table.fill(deadline):
            return
        arcs = table.arcs((1 << count) - 1, table.terminals[-1])
        del table
        yield graph.edges_of(np.array(arcs, np.int64))


def _beginnings(stretch: int) -> IntArray:
    first = (stretch & -stretch).bit_length()
    return np.array([stretch % (1 << end) for end in range(first, stretch.bit_length())], np.int64)


def _short_tours(distances: list[list[int]]) -> list[tuple[int, ...]]:
    """Those that no reversal of a stretch shortens, from seeded starts."""
    generator, size, found = random.Random(0), len(distances), {}

    def step(one: int, other: int) -> int:
        return distances[one][other] + distances[other][one]

    for _ in range(40):
        tour, is_shorter = [0, *generator.sample(range(1, size), size - 1)], True
        while is_shorter:
            is_shorter = False
            for start, end in combinations(range(1, size + 1), 2):
                a, b, c, d = tour[start - 1], tour[start], tour[end - 1], tour[end % size]
                if step(a, c) + step(b, d) < step(a, b) + step(c, d):
                    tour[start:end], is_shorter = tour[start:end][::-1], True
        length = sum(map(step, tour, [*tour[1:], 0]))
        found[min(tuple(tour), (0, *tour[:0:-1]))] = length
    return sorted(found, key=lambda tour: (found[tour], tour))
