"""The kernel that finds violated directed cuts, by augmenting paths searched back from a terminal.

A fractional solution is close to a tree, so most searches end after a few nodes. Each takes O(m)
at worst.
"""

from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Ints, copied, empty_list, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel


@Kernel
def small_cuts(
    arcs: Arcs,
    capacity: Ints,
    root: int,
    sinks: Ints,
    demands: Ints,
    whole: int,
    most_nested: int,
    deadline: Deadline,
) -> tuple[Ints, Ints, Ints]:
    """Sets round the sinks whose entering capacity is short of the demand, which must not rise.

    Returns each set's sink, where each set ends in the list of their nodes, and that list. After a
    set is found, its arcs get the `whole` capacity, so that the next one is new. An arc of negative
    capacity does not exist.
    """
    first, head, twin, size = arcs.first, arcs.head, arcs.twin, len(arcs.weight)
    capacity, flow = copied(capacity), ints(len(head), 0)
    seen, onward, queue, is_source = ints(size, 0), ints(size, 0), ints(size, 0), ints(size, 0)
    owners, ends, nodes, changed = empty_list(0), empty_list(0), empty_list(0), empty_list(0)
    is_source[root], stamp = 1, 0
    for number in range(len(sinks)):
        sink, missing, nested = sinks[number], demands[number], 0
        while missing > 0 and nested < most_nested and not has_passed(deadline):
            stamp += 1
            seen[sink], queue[0], at, count, source = stamp, sink, 0, 1, -1
            while at < count and source < 0:
                node, at = queue[at], at + 1
                for arc in range(first[node], first[node + 1]):
                    other, entering = head[arc], twin[arc]
                    if seen[other] != stamp and max(0, capacity[entering]) > flow[entering]:
                        seen[other], onward[other], queue[count] = stamp, entering, other
                        count += 1
                        if is_source[other]:
                            source = other
            if source < 0:
                nested, width = nested + 1, 0
                for at in range(count):
                    nodes.append(queue[at])
                    for arc in range(first[queue[at]], first[queue[at] + 1]):
                        if seen[head[arc]] != stamp and capacity[twin[arc]] >= 0:
                            capacity[twin[arc]] = whole
                            width += 1
                owners.append(number)
                ends.append(len(nodes))
                missing = missing if width else 0
                continue
            node, amount = source, missing
            while node != sink:
                amount = min(amount, max(0, capacity[onward[node]]) - flow[onward[node]])
                node = head[onward[node]]
            node, missing = source, missing - amount
            while node != sink:
                flow[onward[node]] += amount
                flow[twin[onward[node]]] -= amount
                changed.append(onward[node])
                node = head[onward[node]]
        while changed:
            arc = changed.pop()
            flow[arc] = flow[twin[arc]] = 0
        # A violated cut that holds this sink too has been found by now.
        is_source[sink] = 1
    return copied(owners), copied(ends), copied(nodes)
