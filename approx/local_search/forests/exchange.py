"""Take a few paths out of a forest, join the pieces up again, and keep that if it is cheaper.

A *key node* is a terminal or a junction, and a *key path* runs between two of them. A move takes
out one key path, or those at a key node, or those near it. Each terminal has a charge, and a piece
needs joining while its charges do not sum to zero. So a move can split a component, or merge two.
"""

from approx.local_search.forests.pieces import MOST_PIECES, find_pieces
from approx.local_search.forests.rejoining import Searches, rejoin
from approx.local_search.forests.state import (
    GUESSES,
    STAMP,
    WORK,
    Charges,
    Forest,
    flip,
    name_component,
    rank_nodes,
    take_out,
)
from planarmodel.arrays.arcs import Arcs
from planarmodel.arrays.construction import find
from planarmodel.runtime.kernels import Ints, Kernel, copied, ints

_MOST_PATHS = 6


_EVERYTHING = 2**40


@Kernel
def exchange(
    arcs: Arcs,
    charges: Charges,
    used: Ints,
    starts: Ints,
    ball: int,
    reach: int,
    most_work: int,
    stop: Ints,
) -> tuple[Ints, int]:
    """Move at the `starts`, and again wherever that has changed something. Returns the arcs' flags.

    `ball` is how many nodes round a key node count as near. A search starts from `reach` nodes of a
    piece for each edge that was taken out. The work done is returned too.
    """
    size = len(arcs.weight)
    labels = size + MOST_PIECES
    forest = Forest(
        copied(used),
        copied(charges.is_terminal),
        ints(size, -1),
        ints(size, 0),
        ints(size, 0),
        ints(labels, 0),
        ints(labels, 0),
        charges.is_terminal,
        ints(size, 0),
        ints(size, 0),
        ints(2 * MOST_PIECES, 0),
        ints(3, 0),
    )
    searches = Searches(ints(3 * size, 0), ints(3 * size, 0), ints(3 * size, 0), ints(3, 0))
    for label in range(labels):
        forest.leader[label] = label
    for arc in range(len(used)):
        forest.degree[arcs.head[arc]] += used[arc]
    for node in range(size):
        if forest.is_key[node] and forest.component[node] < 0:
            name_component(arcs, forest, node)
    queue, waiting, at, next_ranking = [0][:0], ints(size, 0), 0, 0
    for node in starts:
        queue.append(node)
        waiting[node] = 1
    while at < len(queue) and forest.counters[WORK] < most_work and not stop[0]:
        node, at = queue[at], at + 1
        waiting[node] = 0
        if forest.counters[WORK] >= next_ranking:
            next_ranking = forest.counters[WORK] + 8 * rank_nodes(arcs, forest)
        # Each key path at the node, then all of them, then all that are near.
        for move in range(arcs.first[node], arcs.first[node + 1] + 2):
            if not forest.degree[node] or (forest.degree[node] == 2 and not forest.is_key[node]):
                break
            chosen = _arcs_of_move(arcs, forest, searches, node, move, ball)
            if chosen:
                for end in _try_move(arcs, charges, forest, searches, chosen, reach):
                    if not waiting[end]:
                        waiting[end] = 1
                        queue.append(end)
    return forest.used, forest.counters[WORK]


def _arcs_of_move(
    arcs: Arcs, forest: Forest, searches: Searches, node: int, move: int, ball: int
) -> list[int]:
    chosen, end = [0][:0], arcs.first[node + 1]
    if move < end:
        if forest.used[move]:
            chosen.append(move)
    elif move == end or ball:
        searches.stamp[0] += 1
        near = [node]
        for here in near:
            for arc in range(arcs.first[here], arcs.first[here + 1]):
                other = arcs.head[arc]
                if forest.used[arc]:
                    chosen.append(arc)
                if move > end and len(near) < ball and searches.seen[other] != searches.stamp[0]:
                    searches.seen[other] = searches.stamp[0]
                    near.append(other)
        forest.counters[WORK] += len(near)
        if len(chosen) == 1:
            chosen.pop()
    return chosen


def _try_move(
    arcs: Arcs,
    charges: Charges,
    forest: Forest,
    searches: Searches,
    chosen: list[int],
    reach: int,
) -> list[int]:
    """Returns the nodes at which the forest has changed, if it has."""
    flipped, ends, paths, gain = [0][:0], [0][:0], 0, 0
    for arc in chosen:
        if forest.used[arc] and paths < _MOST_PATHS:
            paths += 1
            gain += take_out(arcs, forest, arc, flipped, ends)
    taken_out, touched, is_one_component = len(flipped), [0][:0], True
    sources = reach * (taken_out + 3)
    # Large pieces are at first only guessed at, since nearly all moves fail.
    for most_explored in (sources, _EVERYTHING):
        forest.counters[STAMP] += 1
        pieces, is_one_component = find_pieces(arcs, charges, forest, ends, touched, most_explored)
        gains = (
            rejoin(arcs, charges, forest, searches, pieces, gain, sources, flipped, touched) < gain
        )
        is_sure = not forest.counters[GUESSES]
        home, root = forest.component[ends[0]], find(forest.leader, touched[0])
        for label in touched:
            is_one_component &= find(forest.leader, label) == root
            is_one_component &= label >= len(arcs.weight) or label == home
        while touched:
            label = touched.pop()
            forest.leader[label], forest.total[label] = label, 0
        if gains and is_sure:
            _settle(arcs, forest, flipped[taken_out:], ends, is_one_component)
            return ends
        while len(flipped) > taken_out:
            flip(arcs, forest, flipped.pop())
        if not gains:
            break
    for arc in flipped:
        flip(arcs, forest, arc)
    return ends[:0]


def _settle(
    arcs: Arcs, forest: Forest, added: list[int], ends: list[int], is_one_component: bool
) -> None:
    home = forest.component[ends[0]]
    for arc in added:
        for end in (arcs.head[arc], arcs.head[arcs.twin[arc]]):
            forest.component[end] = home
            if forest.degree[end] != 2 or forest.is_key[end]:
                ends.append(end)
            else:
                forest.rank[end] = forest.rank_after[end] = forest.rank[arcs.head[added[0]]]
    # A component's number must be one of its own nodes, so that no other can have it.
    if not is_one_component or not forest.degree[home]:
        forest.counters[STAMP] += 1
        for end in ends:
            if forest.degree[end] and forest.labelled[end] != forest.counters[STAMP]:
                name_component(arcs, forest, end)
