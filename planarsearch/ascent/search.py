"""Many passes of dual ascent: first from nothing in several ways, then from the best, damped."""

import random
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from planarsearch.ascent.dual import LayeredDual
from planarsearch.effort import Ascent
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.side_by_side import side_by_side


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
    """At least one dual. `solution`, as edges, guides some of the passes.

    On a large graph two passes run at once, and the better one is given.
    """
    generator, groups = random.Random(seed), longest_first(graph, groups)
    best, work, turn = None, 0, 0

    def planned(turn: int) -> Callable[[], LayeredDual]:
        """All random choices are made here, so that two passes cannot race for them."""
        has_tried_roots = turn >= Ascent.FRESH_PASSES_IF_FEW > len(groups[0])
        if best and turn >= Ascent.FRESH_PASSES and (3 * work > most_work or has_tried_roots):
            percents = np.array([generator.choice(Ascent.DAMPINGS) for _ in best.groups.members])
            start, root = partial(best.damped, percents), best.groups.members[0]
        else:
            order = _rerooted(groups, generator) if turn or seed else groups
            start, root = partial(LayeredDual.zero, graph, order), order[0][0]
        guiding = solution if len(groups) == 1 and turn % 3 != 1 else solution[:0]
        patience = Ascent.PATIENCES[turn % len(Ascent.PATIENCES)]
        return lambda: _valued(start().raised(towards(graph, guiding, root), patience, deadline))

    # A forest's layers leave no memory for a second pass.
    is_paired = graph.size >= Ascent.PAIRED_FROM and len(groups) == 1
    while best is None or (work < most_work and not deadline.passed()):
        found = (
            [*side_by_side(planned(turn), planned(turn + 1))] if is_paired else [planned(turn)()]
        )
        work, turn = work + sum(dual.work + len(graph.head_of) for dual in found), turn + len(found)
        latest = max(found, key=lambda dual: dual.value)
        del found
        if best is None or latest.value >= best.value:
            best = latest
        yield latest
        del latest


def _valued(dual: LayeredDual) -> LayeredDual:
    """The value is worked out now, on the pass's own core."""
    _ = dual.value
    return dual


def _rerooted(groups: list[list[int]], generator: random.Random) -> list[list[int]]:
    """With new roots, and with a few neighbours in the order swapped."""
    places = [at + 2.5 * generator.random() for at in range(len(groups))]
    order = sorted(range(len(groups)), key=places.__getitem__)
    cuts = [generator.randrange(len(groups[at])) for at in order]
    return [groups[at][cut:] + groups[at][:cut] for at, cut in zip(order, cuts, strict=True)]


def towards(graph: EdgeGraph, edges: IntArray, root: int) -> NDArray[np.bool_]:
    """True on the arcs of a tree that lead towards the root."""
    ends = graph.tails[edges], graph.heads[edges]
    matrix = csr_array((np.ones(len(edges)), ends), shape=(graph.size, graph.size))
    parent = breadth_first_order(matrix, root, directed=False)[1]
    return np.equal(graph.at_tails(parent), graph.head_of)
