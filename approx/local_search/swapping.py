"""Local search for cycle problems: put a chosen node back, and choose afresh among its neighbours.

Whether a node closes a cycle depends on the whole graph, and union-find cannot delete. So each
sweep cuts the graph into small balls and visits them by halving, with undo: when a ball's turn
comes, exactly the rest of the graph is present.

Each edge has a value, and an undirected cycle is in the family if its values do not sum to zero. So
the union-find keeps each node's sum up to its leader. In a digraph, a search looks for the cycle.
"""

from typing import NamedTuple

from planarmodel.runtime.kernels import Ints, Kernel, copied, ints

_BALL = 24
_NOISE = 700
"""The most that a node's priority is raised at random, in thousandths."""


class Cycles(NamedTuple):
    """The darts that leave node v are `first[v]` up to `first[v + 1]`."""

    first: Ints
    head: Ints
    value: Ints
    """In a digraph, 1 along an arc and 0 against it."""
    weight: Ints
    """Negative for a node that stays in the graph."""
    priority: Ints
    """The higher, the sooner a node is put back."""
    modulus: Ints
    """One number, by which sums are reduced. It is 0 in a digraph."""


@Kernel
def sweep(
    graph: Cycles, chosen: Ints, centres: Ints, draws: Ints, allowances: Ints, stop: Ints
) -> tuple[Ints]:
    """One visit to each ball. Returns the new flags of the chosen nodes.

    `centres` holds the movable nodes, shuffled. `draws` are random numbers below 1000, and a swap
    may cost one of the `allowances` more than it saves.
    """
    size, weight, chosen = len(chosen), graph.weight, copied(chosen)
    members, bounds = _balls(graph, centres)
    # Present, leader, sum up to the leader, size; then marks and a queue, for a search.
    sets, history = ints(8 * size + 1, 0), ints(2 * size + 2, 0)
    for node in range(size):
        sets[size + node], sets[3 * size + node] = node, 1
    for node in range(size):
        if weight[node] < 0:
            _restore(graph, sets, history, node, True)
    order, keys, out, turn = ints(_BALL, 0), ints(_BALL, 0), ints(_BALL, 0), 0
    stack = [(0, len(bounds) - 1, 0, history[0])]
    while stack and len(bounds) > 1 and not stop[0]:
        low, high, stage, mark = stack.pop()
        _undo(sets, history, mark)
        if high - low > 1:
            middle = (low + high) // 2
            if stage == 0:
                stack.append((low, high, 1, mark))
            for at in range(bounds[low if stage else middle], bounds[middle if stage else high]):
                if not chosen[members[at]]:
                    _restore(graph, sets, history, members[at], True)
            stack.append((middle, high, 0, history[0]) if stage else (low, middle, 0, history[0]))
            continue
        for at in range(bounds[low], bounds[high]):
            node, count, extra = members[at], 0, 0
            if not chosen[node] or not _restore(graph, sets, history, node, False):
                continue
            for place in range(bounds[low], bounds[high]):
                other, turn = members[place], turn + 1
                extra -= weight[other] * chosen[other]
                if other != node:
                    # Those that are out now come last.
                    key = graph.priority[other] * (1000 + _NOISE * draws[turn % len(draws)] // 1000)
                    key, spot = key - chosen[other] * 2**60, count
                    while spot and keys[spot - 1] < key:
                        keys[spot], order[spot] = keys[spot - 1], order[spot - 1]
                        spot -= 1
                    keys[spot], order[spot], count = key, other, count + 1
            tried, allowance = 0, allowances[turn % len(allowances)]
            while tried < count and extra <= allowance:
                out[tried] = not _restore(graph, sets, history, order[tried], False)
                extra += weight[order[tried]] * out[tried]
                tried += 1
            if extra <= allowance:
                chosen[node] = 0
                for place in range(count):
                    chosen[order[place]] = out[place]
            _undo(sets, history, mark)
    return (chosen,)


def _balls(graph: Cycles, centres: Ints) -> tuple[Ints, Ints]:
    """The movable nodes ball by ball, and where each ball begins."""
    size, weight = len(graph.weight), graph.weight
    members, bounds, balls, count = ints(len(centres), 0), ints(len(centres) + 1, 0), 0, 0
    taken, seen, queue = ints(size, 0), ints(size, -1), ints(20 * _BALL, 0)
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
                if length < len(queue) and seen[graph.head[dart]] != centre:
                    seen[graph.head[dart]], queue[length], length = (
                        centre,
                        graph.head[dart],
                        length + 1,
                    )
        balls += 1
        bounds[balls] = count
    return members, bounds[: balls + 1]


def _restore(graph: Cycles, sets: Ints, history: Ints, node: int, is_safe: bool) -> bool:
    """Put the node back unless it closes a cycle. `history[0]` counts the entries after it."""
    first, head, modulus, size = graph.first, graph.head, graph.modulus[0], len(graph.weight)
    mark = history[0]
    sets[node], history[0], history[mark + 1] = 1, mark + 1, node
    closes = False
    if modulus:
        mine, own = node, 0
        for dart in range(first[node], first[node + 1]):
            other = head[dart]
            if sets[other]:
                level = graph.value[dart]
                while sets[size + other] != other:
                    level += sets[2 * size + other]
                    level -= modulus * (level >= modulus)
                    other = sets[size + other]
                if other == mine:
                    if level != own:
                        closes = True
                        break
                    continue
                if sets[3 * size + mine] < sets[3 * size + other]:
                    mine, other, own, level = other, mine, level, own
                sets[size + other], sets[2 * size + other] = (
                    mine,
                    own - level + modulus * (own < level),
                )
                sets[3 * size + mine] += sets[3 * size + other]
                history[0] += 1
                history[history[0]] = ~other
    elif not is_safe:
        # Forwards and backwards in turn, until either runs out.
        stamp = sets[8 * size] = sets[8 * size] + 1
        sets[4 * size + node] = sets[5 * size + node] = stamp
        sets[6 * size] = sets[7 * size] = node
        at, behind, ahead = 0, 1, 1
        while at < min(behind, ahead) and not closes:
            for side in range(2):
                here, marks, queue = (
                    sets[(6 + side) * size + at],
                    (4 + side) * size,
                    (6 + side) * size,
                )
                for dart in range(first[here], first[here + 1]):
                    other = head[dart]
                    if graph.value[dart] == side and sets[other]:
                        closes |= sets[(5 - side) * size + other] == stamp
                        if sets[marks + other] != stamp:
                            sets[marks + other], sets[queue + (ahead if side else behind)] = (
                                stamp,
                                other,
                            )
                            behind, ahead = behind + 1 - side, ahead + side
            at += 1
    if closes:
        _undo(sets, history, mark)
    return not closes


def _undo(sets: Ints, history: Ints, mark: int) -> None:
    size = len(history) // 2 - 1
    while history[0] > mark:
        entry = history[history[0]]
        history[0] -= 1
        if entry >= 0:
            sets[entry] = 0
        else:
            sets[3 * size + sets[size + ~entry]] -= sets[3 * size + ~entry]
            sets[size + ~entry] = ~entry
