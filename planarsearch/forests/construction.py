"""Build a forest by shortest paths, for one group of terminals after another.

A tree grows from the group's root, each time by a shortest path to the nearest terminal that is
left. One search serves a whole group, since each new path becomes a source in it. That takes
O(m log n) for a group in practice, and as much for each terminal at worst.

H. Takahashi and A. Matsuyama, "An approximate solution for the Steiner problem in graphs",
Mathematica Japonica 24 (1980), 573–577.
"""

from planarsearch.graphs.arcs import Arcs, Groups
from planarsearch.runtime.arrays import Ints, ints, makes_nothing
from planarsearch.runtime.heaps import new_heap, pop, push, restart, with_room
from planarsearch.runtime.kernels import Kernel

_ENDLESS = 2**62


@Kernel
def connect(arcs: Arcs, groups: Groups) -> tuple[Ints, Ints]:
    """Flags on the arcs of a forest, and the work done. What earlier groups have built is free.

    A terminal that cannot be reached is left out.
    """
    first, head, size = arcs.first, arcs.head, len(arcs.weight)
    used, leader = ints(len(head), 0), ints(size, -1)
    distance, arrival, seen, wanted = ints(size, 0), ints(size, 0), ints(size, -1), ints(size, -1)
    # Between two terminals, a node leaves the heap twice at most. Ties go by the order of coming.
    most_pushes = 2 * len(head) + size + 2
    heap, work = new_heap(2 * most_pushes), 0
    for group in range(len(groups.first) - 1):
        root, waiting = groups.members[groups.first[group]], 0
        if leader[root] < 0:
            leader[root] = root
        for at in range(groups.first[group], groups.first[group + 1]):
            member = groups.members[at]
            if leader[member] < 0 or find(leader, member) != find(leader, root):
                wanted[member] = group
                waiting += 1
        distance[root], arrival[root], seen[root] = 0, -1, group
        restart(heap, _ENDLESS, 0)
        push(heap, 0, root)
        while waiting:
            here, item = pop(heap)
            node = item % size
            if here == _ENDLESS:
                break
            if here > distance[node]:
                continue
            if wanted[node] == group:
                wanted[node], waiting, heap = -1, waiting - 1, with_room(heap, most_pushes)
                if leader[node] < 0:
                    leader[node] = node
                while arrival[node] >= 0:
                    arc, distance[node], arrival[node] = arrival[node], 0, -1
                    push(heap, 0, work * size + node)
                    other = head[arcs.twin[arc]]
                    if leader[other] < 0:
                        leader[other] = other
                    if find(leader, other) != find(leader, node):
                        leader[find(leader, node)] = find(leader, other)
                        used[arc] = used[arcs.twin[arc]] = 1
                    node = other
                continue
            for arc in range(first[node], first[node + 1]):
                other, there = head[arc], here
                if not used[arc]:
                    there += arcs.length[arc] + (arcs.weight[other] if leader[other] < 0 else 0)
                work += 1
                if seen[other] != group or there < distance[other]:
                    distance[other], arrival[other], seen[other] = there, arc, group
                    push(heap, there, work * size + other)
    return used, ints(1, work)


@makes_nothing
def find(leader: Ints, item: int) -> int:
    while leader[item] != item:
        leader[item] = leader[leader[item]]
        item = leader[item]
    return item
