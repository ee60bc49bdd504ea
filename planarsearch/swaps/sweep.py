"""One sweep of swaps: put a chosen node back, and choose afresh among the nodes near it.

Whether a node closes a cycle depends on the whole graph, and union-find cannot delete. So a sweep
cuts the graph into small balls and visits them by halving, with undo: when a ball's turn comes,
exactly the rest of the graph is present. That takes O(m log² n) on m undirected edges. In a digraph
each test is a search, of O(m) at worst.
"""

from planarsearch.runtime.arrays import Ints, copied, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel
from planarsearch.swaps.presence import Cycles, nothing_present, restore, undo

_BALL = 24
_NOISE = 700
"""The most that a node's priority is raised at random, in thousandths."""


@Kernel
def sweep(
    graph: Cycles,
    weight: Ints,
    priority: Ints,
    chosen: Ints,
    centres: Ints,
    draws: Ints,
    allowances: Ints,
    deadline: Deadline,
) -> tuple[Ints]:
    """Returns the new flags of the chosen nodes.

    A node of negative `weight` stays in the graph, and `centres` holds the others, shuffled. The
    higher its `priority`, the sooner a node is put back. `draws` are random numbers below 1000, and
    a swap may cost one of the `allowances` more than it saves.
    """
    chosen, (presence, traces) = copied(chosen), nothing_present(len(chosen))
    members, bounds = _balls(graph, weight, centres)
    for node in range(len(chosen)):
        if weight[node] < 0:
            restore(graph, presence, traces, node, True)
    order, keys, stays_out, turn = ints(_BALL, 0), ints(_BALL, 0), ints(_BALL, 0), 0
    # Balls `low` up to `high`, with everything else present once the history is back at `mark`.
    stack = [(0, len(bounds) - 1, False, presence.height[0])]
    while stack and len(bounds) > 1 and not has_passed(deadline):
        low, high, is_second_half, mark = stack.pop()
        undo(presence, mark)
        if high - low > 1:
            middle = (low + high) // 2
            if not is_second_half:
                stack.append((low, high, True, mark))
            start, end = (low, middle) if is_second_half else (middle, high)
            for at in range(bounds[start], bounds[end]):
                if not chosen[members[at]]:
                    restore(graph, presence, traces, members[at], True)
            start, end = (middle, high) if is_second_half else (low, middle)
            stack.append((start, end, False, presence.height[0]))
            continue
        for at in range(bounds[low], bounds[high]):
            node, count, extra = members[at], 0, 0
            if not chosen[node] or not restore(graph, presence, traces, node, False):
                continue
            # Sort the rest of the ball by priority, with those that are out now last.
            for place in range(bounds[low], bounds[high]):
                other, turn = members[place], turn + 1
                extra -= weight[other] * chosen[other]
                if other != node:
                    key = priority[other] * (1000 + _NOISE * draws[turn % len(draws)] // 1000)
                    key, spot = key - chosen[other] * 2**60, count
                    while spot and keys[spot - 1] < key:
                        keys[spot], order[spot] = keys[spot - 1], order[spot - 1]
                        spot -= 1
                    keys[spot], order[spot], count = key, other, count + 1
            tried, allowance = 0, allowances[turn % len(allowances)]
            while tried < count and extra <= allowance:
                stays_out[tried] = not restore(graph, presence, traces, order[tried], False)
                extra += weight[order[tried]] * stays_out[tried]
                tried += 1
            if extra <= allowance:
                chosen[node] = 0
                for place in range(count):
                    chosen[order[place]] = stays_out[place]
            undo(presence, mark)
    return (chosen,)


def _balls(graph: Cycles, weight: Ints, centres: Ints) -> tuple[Ints, Ints]:
    """The movable nodes ball by ball, and where each ball begins."""
    members, bounds, balls, count = ints(len(centres), 0), ints(len(centres) + 1, 0), 0, 0
    taken, seen, queue = ints(len(weight), 0), ints(len(weight), -1), ints(20 * _BALL, 0)
    for centre in centres:
        if taken[centre]:
            continue
        queue[0], seen[centre], at, length = centre, centre, 0, 1
        while at < length and count - bounds[balls] < _BALL:
            node, at = queue[at], at + 1
            if weight[node] >= 0 and not taken[node]:
                taken[node], members[count], count = 1, node, count + 1
            elif weight[node] >= 0 and length > 3 * _BALL:
                continue
            for dart in range(graph.first[node], graph.first[node + 1]):
                other = graph.head[dart]
                if length < len(queue) and seen[other] != centre:
                    seen[other], queue[length], length = centre, other, length + 1
        balls += 1
        bounds[balls] = count
    return members, bounds[: balls + 1]
