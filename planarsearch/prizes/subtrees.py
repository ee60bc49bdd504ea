"""Extend a tree to all that it can reach, and take the best part of that.

A kernel here gets a rooted tree as places in a list, in which each parent comes before its child.
"""

from planarsearch.forests.construction import find
from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Flags, Ints, copied, ints
from planarsearch.runtime.heaps import new_heap, pop, push, restart
from planarsearch.runtime.kernels import Kernel

_ENDLESS, _RATIO_STEPS = 2**62, 2**50


@Kernel
def spanning(arcs: Arcs, used: Flags, prizes: Ints, root: int) -> tuple[Ints, Ints, Ints]:
    """The `used` arcs first, and then paths that are short once the prizes on them are taken off.

    Returns the nodes in order, the place of each one's parent, and the arc from there.
    """
    first, head, size = arcs.first, arcs.head, len(arcs.weight)
    order, parent, arrival = ints(size, root), ints(size, -1), ints(size, -1)
    place, label, count = ints(size, -1), ints(size, _ENDLESS), 0
    heap = new_heap(len(head) + 2)
    restart(heap, _ENDLESS, 0)
    here, arc, node = -1, -1, root
    while here != _ENDLESS:
        if place[node] < 0:
            order[count], arrival[count], place[node] = node, arc, count
            if count:
                parent[count] = place[head[arcs.twin[arc]]]
            count += 1
            for onward in range(first[node], first[node + 1]):
                other, there = head[onward], -1
                if here >= 0 or not used[onward]:
                    there = max(0, here) + arcs.length[onward] + arcs.weight[other]
                    there = max(0, there - prizes[other])
                if place[other] < 0 and there < label[other]:
                    label[other] = there
                    push(heap, there, onward)
        here, arc = pop(heap)
        node = root if here == _ENDLESS else head[arc]
    return copied(order[:count]), copied(parent[:count]), copied(arrival[:count])


@Kernel
def pruned(parent: Ints, length: Ints, net: Ints, must: Flags, is_rooted: bool) -> tuple[Ints]:
    """Flags on the subtree whose `net` gains less the lengths into them are greatest, in O(n).

    D. S. Johnson, M. Minkoff and S. Phillips, "The prize collecting Steiner tree problem: theory
    and practice", SODA 2000, 760–769, call this strong pruning.
    """
    gain, is_worth, top = copied(net), ints(len(parent), 0), 0
    for node in range(len(parent) - 1, 0, -1):
        if must[node] or is_worth[node] == 2:
            is_worth[node] = is_worth[parent[node]] = 2
        elif gain[node] > length[node]:
            is_worth[node] = 1
            gain[parent[node]] += gain[node] - length[node]
    for node in range(0 if is_rooted else len(parent)):
        if gain[node] > gain[top]:
            top = node
    kept = ints(len(parent), 0)
    kept[top] = 1
    for node in range(top + 1, len(parent)):
        kept[node] = min(is_worth[node], kept[parent[node]])
    return (kept,)


@Kernel
def packed(parent: Ints, costs: Ints, prizes: Ints, must: Flags, room: int) -> tuple[Ints]:
    """Flags on a subtree that collects much within the `room`, unless what it `must` is past that.

    The block with the most prize for its cost joins its parent's, again and again. What reaches the
    root is taken if it fits. That takes O(n log n).

    W. A. Horn, "Single-machine job sequencing with treelike precedence ordering and linear delay
    penalties", SIAM Journal on Applied Mathematics 23 (1972), 189–202.
    """
    count = len(parent)
    cost, prize, leader = copied(costs), copied(prizes), ints(count, -1)
    above, key, is_refused = ints(count, 0), ints(count, 0), ints(count, 0)
    for node in range(count - 1, -1, -1):
        if node == 0 or must[node] or leader[node] == 0:
            leader[node] = leader[max(0, parent[node])] = 0
            room, cost[node] = room - cost[node], 0
        else:
            leader[node] = node
    heap, at_first = new_heap(2 * count + 2), room
    restart(heap, _ENDLESS, 0)
    for node in range(1, count):
        above[node] = above[parent[node]] + cost[parent[node]]
        if leader[node] and prize[node]:
            key[node] = _rank(cost[node], prize[node])
            push(heap, key[node], node)
    rank, node = pop(heap)
    while rank != _ENDLESS:
        if leader[node] == node and rank == key[node] and not is_refused[node]:
            up = find(leader, parent[node])
            if is_refused[up] or cost[node] > (at_first - above[up] - cost[up] if up else room):
                is_refused[node] = 1
            elif up:
                cost[up], prize[up] = cost[up] + cost[node], prize[up] + prize[node]
                leader[node], key[up] = up, _rank(cost[up], prize[up])
                push(heap, key[up], up)
            else:
                leader[node], room = 0, room - cost[node]
        rank, node = pop(heap)
    kept = ints(count, 0)
    for node in range(count):
        kept[node] = 1 if find(leader, node) == 0 else 0
    return (kept,)


def _rank(cost: int, prize: int) -> int:
    """Both are below 2^53, so the division is rounded alike, compiled or not."""
    return int(cost / (cost + prize) * _RATIO_STEPS)
