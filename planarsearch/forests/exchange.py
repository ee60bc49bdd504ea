"""Take a few paths out of a forest, join the pieces up again, and keep that if it is cheaper.

A *key node* is a terminal or a junction, and a *key path* runs between two of them. A move takes
out one key path, or those at a key node, or those near it. The parts that are then active are
joined by shortest paths, so a move can split a component or merge two. It costs O(m log n) at
worst on m edges, but its searches stop at what it has saved, so most stay among a few nodes.

The first two moves are key-path exchange and key-vertex elimination. Here each is tried by itself,
where the source finds the best of all at once: E. Uchoa and R. F. Werneck, "Fast local search for
the Steiner problem in graphs", ACM Journal of Experimental Algorithmics 17 (2012), article 2.2.
"""

from planarsearch.forests.construction import find
from planarsearch.forests.pieces import find_pieces
from planarsearch.forests.rejoining import Search, Searches, new_search, rejoin
from planarsearch.forests.state import (
    Charges,
    Forest,
    Move,
    Parts,
    flip,
    name_component,
    rank_nodes,
    started,
    take_out,
)
from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Ints, empty_list, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.heaps import new_heap
from planarsearch.runtime.kernels import Kernel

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
    deadline: Deadline,
) -> tuple[Ints, Ints]:
    """Move at the `starts`, and again wherever that has changed something.

    Returns the arcs' flags and the work done. `effort.ForestSearch` explains `ball` and `reach`.
    """
    size, (forest, parts) = len(arcs.weight), started(arcs, charges, used)
    heap = new_heap(2 * (size + len(used)))
    searches = new_search(size, heap), new_search(size, heap), new_search(size, heap)
    queue, is_waiting, at, next_ranking = empty_list(0), ints(size, 0), 0, 0
    for node in starts:
        queue.append(node)
        is_waiting[node] = 1
    while at < len(queue) and forest.work[0] < most_work and not has_passed(deadline):
        node, at = queue[at], at + 1
        is_waiting[node] = 0
        if forest.work[0] >= next_ranking:
            next_ranking = forest.work[0] + 8 * rank_nodes(arcs, forest)
        # Each key path at the node, then all of them, then all that are near.
        end = arcs.first[node + 1]
        for turn in range(arcs.first[node], end + (2 if ball else 1)):
            if not forest.degree[node] or (
                forest.degree[node] == 2 and not forest.is_terminal[node]
            ):
                break
            if turn < end and not forest.used[turn]:
                continue
            near = ball if turn > end else 1
            chosen = [turn] if turn < end else _arcs_near(arcs, forest, searches[0], node, near)
            if turn < end or len(chosen) > 1:
                for changed in _try_move(arcs, charges, forest, parts, searches, chosen, reach):
                    if not is_waiting[changed]:
                        is_waiting[changed] = 1
                        queue.append(changed)
    return forest.used, forest.work


def _arcs_near(arcs: Arcs, forest: Forest, search: Search, node: int, ball: int) -> list[int]:
    """The forest's arcs that leave the `ball` nodes nearest to this one."""
    chosen, near = empty_list(0), [node]
    search.stamp[0] += 1
    for here in near:
        for arc in range(arcs.first[here], arcs.first[here + 1]):
            if forest.used[arc]:
                chosen.append(arc)
            if len(near) < ball and search.seen[arcs.head[arc]] != search.stamp[0]:
                search.seen[arcs.head[arc]] = search.stamp[0]
                near.append(arcs.head[arc])
    forest.work[0] += len(near)
    return chosen


def _try_move(
    arcs: Arcs,
    charges: Charges,
    forest: Forest,
    parts: Parts,
    searches: Searches,
    chosen: list[int],
    reach: int,
) -> list[int]:
    """Returns the nodes at which the forest has changed, if it has."""
    move = Move(flipped=empty_list(0), ends=empty_list(0), touched=empty_list(0))
    paths, saved = 0, 0
    for arc in chosen:
        if forest.used[arc] and paths < _MOST_PATHS:
            paths, saved = paths + 1, saved + take_out(arcs, forest, move, arc)
    taken_out = len(move.flipped)
    sources = reach * (taken_out + 3)
    # Large pieces are at first only guessed at, since nearly all moves fail.
    for most_explored in (sources, _EVERYTHING):
        parts.stamp[0] += 1
        pieces, keeps_component = find_pieces(arcs, charges, forest, parts, move, most_explored)
        cost = rejoin(arcs, charges.modulus, forest, parts, searches, move, pieces, saved, sources)
        home, root = forest.component[move.ends[0]], find(parts.leader, move.touched[0])
        for label in move.touched:
            keeps_component &= find(parts.leader, label) == root
            keeps_component &= label >= len(arcs.weight) or label == home
        while move.touched:
            label = move.touched.pop()
            parts.leader[label], parts.charge[label] = label, 0
        if cost < saved and not parts.guesses[0]:
            _settle(arcs, forest, parts, move.flipped[taken_out:], move.ends, keeps_component)
            return move.ends
        while len(move.flipped) > taken_out:
            flip(arcs, forest, move.flipped.pop())
        if cost >= saved:
            break
    for arc in move.flipped:
        flip(arcs, forest, arc)
    return empty_list(0)


def _settle(
    arcs: Arcs,
    forest: Forest,
    parts: Parts,
    added: list[int],
    ends: list[int],
    keeps_component: bool,
) -> None:
    """Give the new nodes a component and a rank, and add the new key nodes to `ends`."""
    home = forest.component[ends[0]]
    for arc in added:
        for end in (arcs.head[arc], arcs.head[arcs.twin[arc]]):
            forest.component[end] = home
            if forest.degree[end] != 2 or forest.is_terminal[end]:
                ends.append(end)
            else:
                forest.rank[end] = forest.rank_after[end] = forest.rank[arcs.head[added[0]]]
    if not keeps_component or not forest.degree[home]:
        parts.stamp[0] += 1
        for end in ends:
            if forest.degree[end] and parts.labelled[end] != parts.stamp[0]:
                name_component(arcs, forest, parts, end)
