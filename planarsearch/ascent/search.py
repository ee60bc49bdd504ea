"""Many passes of dual ascent: first from nothing in several ways, then from the best, damped."""

import random
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from planarsearch.ascent.dual import LayeredDual
from planarsearch.effort import Ascent
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


def fits_layers(graph: EdgeGraph, groups: list[list[int]]) -> bool:
    count, arcs = len(groups), 2 * len(graph.tails)
    return count == 1 or (count <= Ascent.MOST_LAYERS and count * arcs <= Ascent.MOST_LAYERED_ARCS)


def longest_first(graph: EdgeGraph, groups: list[list[int]]) -> list[list[int]]:
    """A long group is a good root, since its own moats can pay for many others."""
    if len(groups) == 1:
        return groups
    return sorted(groups, key=lambda group: -graph.distances(group[:1])[group].max())


def ascents(
    graph: EdgeGraph,
    groups: list[list[int]],
    solution: IntArray,
    most_work: int,
    seed: int,
    deadline: Deadline,
) -> Iterator[LayeredDual]:
    """At least one dual. `solution`, as edges, guides some of the passes."""
    generator, groups = random.Random(seed), longest_first(graph, groups)
    best, work, turn = None, 0, 0
    while best is None or (work < most_work and not deadline.passed()):
        has_tried_roots = turn >= Ascent.FRESH_PASSES_IF_FEW > len(groups[0])
        if best and turn >= Ascent.FRESH_PASSES and (3 * work > most_work or has_tried_roots):
            start = best.damped(generator)
        else:
            order = _rerooted(groups, generator) if turn or seed else groups
            start = LayeredDual.zero(graph, order)
        is_guided = len(groups) == 1 and turn % 3 != 1
        guide = _towards(graph, solution if is_guided else solution[:0], start.groups.members[0])
        dual = start.raised(guide, Ascent.PATIENCES[turn % len(Ascent.PATIENCES)], deadline)
        if best is None or dual.value >= best.value:
            best = dual
        work, turn = work + dual.work + len(guide), turn + 1
        yield dual


def _rerooted(groups: list[list[int]], generator: random.Random) -> list[list[int]]:
    """With new roots, and with a few neighbours in the order swapped."""
    places = [at + 2.5 * generator.random() for at in range(len(groups))]
    order = sorted(range(len(groups)), key=places.__getitem__)
    cuts = [generator.randrange(len(groups[at])) for at in order]
    return [groups[at][cut:] + groups[at][:cut] for at, cut in zip(order, cuts, strict=True)]


def _towards(graph: EdgeGraph, edges: IntArray, root: int) -> IntArray:
    """1 on the arcs of a tree that lead towards the root."""
    ends = graph.tails[edges], graph.heads[edges]
    matrix = csr_array((np.ones(len(edges)), ends), shape=(graph.size, graph.size))
    parent = breadth_first_order(matrix, root, directed=False)[1]
    return np.array(parent[graph.tail_of] == graph.head_of, np.int64)
