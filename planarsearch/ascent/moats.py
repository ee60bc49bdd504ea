"""The moats of a pass of dual ascent, and one moat's turn.

A terminal's *moat* is the set of nodes that reach it by arcs of reduced cost zero. Raising it takes
the same amount off each arc that enters it, so it grows as Dijkstra's algorithm does, until it
meets its layer's root or another live terminal of its group. A turn takes O(k log k) for the k arcs
at the moat's nodes.
"""

from typing import NamedTuple

from planarsearch.graphs.arcs import Arcs, Groups
from planarsearch.runtime.arrays import Flags, Ints, copied, empty_list, ints
from planarsearch.runtime.heaps import Heap, new_heap, pop, push, restart

ENDLESS, HIGHEST_SCORE = 2**61, 2**40
DEAD = -1


class Moats(NamedTuple):
    """Each *owner* has one moat: owner layer × members + i is member i of the groups."""

    reduced: Ints
    """Layer after layer, and never negative. Under each arc stands the cost of its twin."""
    guide: Flags
    """Set on the twins of a good solution's arcs. A good dual's moats are entered by just one."""
    member_at: Ints
    group_of: Ints
    radius: Ints
    """By owner: how far it has been raised."""
    score: Ints
    """By owner: the arcs that entered its moat when it was last seen, or `DEAD`."""
    inside: list[list[tuple[int, int]]]
    """By owner: each node of its moat, with the radius at which that came in."""
    cut: list[list[tuple[int, int]]]
    """By owner: each arc whose twin enters its moat, and since when in this turn it has done so."""
    met: Ints
    """One number: the root or live terminal at which the last turn's moat died, if any."""
    turn: Ints
    """One number, which rises by 2. A node of the moat whose turn it is was `seen` at this turn."""
    seen: Ints
    """One less for a node that is only next to that moat."""
    time: Ints
    """How far the moat must be raised in this turn for the node to come in."""
    heap: Heap
    work: Ints


def new_moats(arcs: Arcs, groups: Groups, reduced: Ints, guide: Flags) -> Moats:
    size, count, members = len(arcs.weight), len(groups.first) - 1, len(groups.members)
    return Moats(
        reduced=copied(reduced),
        guide=guide,
        member_at=ints(size, -1),
        group_of=ints(members, 0),
        radius=ints(count * members, 0),
        score=ints(count * members, 0),
        inside=_lists(count * members),
        cut=_lists(count * members),
        met=ints(1, -1),
        turn=ints(1, 0),
        seen=ints(size, 0),
        time=ints(size, 0),
        heap=new_heap(len(arcs.head)),
        work=ints(1, 0),
    )


def _lists(count: int) -> list[list[tuple[int, int]]]:
    lists = empty_list([(0, 0)])
    for _ in range(count):
        lists.append(empty_list((0, 0)))
    return lists


def potentials_of(moats: Moats) -> tuple[Ints, Ints, Ints]:
    count = 0
    for inside in moats.inside:
        count += len(inside)
    first, nodes, depths, count = ints(len(moats.inside) + 1, 0), ints(count, 0), ints(count, 0), 0
    for owner in range(len(moats.inside)):
        for node, radius in moats.inside[owner]:
            if radius < moats.radius[owner]:
                nodes[count], depths[count] = node, moats.radius[owner] - radius
                count += 1
        first[owner + 1], moats.inside[owner] = count, empty_list((0, 0))
    return first, nodes[:count], depths[:count]


def take_turn(
    arcs: Arcs, groups: Groups, moats: Moats, owner: int, most_gain: int, most_score: int
) -> int:
    """Raise one moat until it dies, or reaches either limit. Returns by how much."""
    first, head, guide, reduced = arcs.first, arcs.head, moats.guide, moats.reduced
    layer, member = divmod(owner, len(groups.members))
    root, offset = groups.members[groups.first[layer]], layer * len(head)
    seen, time, inside, cut = moats.seen, moats.time, moats.inside[owner], moats.cut[owner]
    twin, member_at, group_of, score = arcs.twin, moats.member_at, moats.group_of, moats.score
    moats.turn[0] += 2
    turn, radius = moats.turn[0], moats.radius[owner]
    if not inside:
        node = groups.members[member]
        inside.append((node, 0))
        for arc in range(first[node], first[node + 1]):
            cut.append((arc, 0))
    for node, _ in inside:
        seen[node] = turn
    # The heap says when each arc of the cut runs out, unless another to its head does so sooner.
    heap, known, now, width, crossings, at = moats.heap, len(inside), 0, len(cut), 0, 0
    restart(heap, ENDLESS, 0)
    for arc, _ in cut:
        crossings += guide[arc]
    is_alive, moats.met[0] = True, -1
    while is_alive:
        while at < len(cut):
            arc, at = cut[at][0], at + 1
            node, due = head[arc], now + reduced[offset + arc]
            if seen[node] != turn - 1 or due <= time[node]:
                seen[node], time[node] = turn - 1, due
                push(heap, due, arc)
        due, arc = pop(heap)
        if due == ENDLESS:
            is_alive = False
        elif seen[head[arc]] != turn:
            if due > now and width * max(1, crossings) ** 2 > most_score:
                break
            now, node = min(due, most_gain), head[arc]
            if due > most_gain:
                break
            # A live terminal of the same group will carry on for both.
            other = member_at[node]
            if other >= 0 and group_of[other] == group_of[member]:
                is_alive = score[owner - member + other] == DEAD
            if node == root or not is_alive:
                is_alive, moats.met[0] = False, node
                break
            seen[node] = turn
            inside.append((node, radius + now))
            for arc in range(first[node], first[node + 1]):
                if seen[head[arc]] == turn:
                    width, crossings = width - 1, crossings - guide[twin[arc]]
                else:
                    width, crossings = width + 1, crossings + guide[arc]
                    cut.append((arc, now))
    # Each arc pays for the time that it spent in the cut.
    moats.cut[owner] = left = empty_list((0, 0))
    for arc, since in cut:
        if seen[head[arc]] == turn:
            reduced[offset + arc] -= time[head[arc]] - since
        else:
            reduced[offset + arc] -= now - since
            left.append((arc, 0))
    moats.work[0] += len(cut) + known // 4 + 4
    moats.radius[owner] += now
    moats.score[owner] = width * max(1, crossings) ** 2 if is_alive else DEAD
    return now
