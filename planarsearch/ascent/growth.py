"""One pass of dual ascent, in every layer at once.

A terminal's *moat* is the set of nodes that reach it by arcs of reduced cost zero. Raising it takes
the same amount off each arc that enters it, so it grows as Dijkstra's algorithm does, until it
meets its layer's root or another live terminal of its group. The moat with the fewest entering arcs
goes next, since it uses up least for what it gains. A moat's turn takes O(k log k) for the k arcs
at its nodes. A pass can have O(n) turns for each moat, and is usually near linear in all.

R. T. Wong, "A dual ascent approach for Steiner tree problems on a directed graph", Mathematical
Programming 28 (1984), 271–287.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarsearch.graphs.arcs import Arcs, Groups
from planarsearch.runtime.arrays import Flags, Ints, copied, empty_list, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.heaps import Heap, new_heap, pop, push, restart
from planarsearch.runtime.kernels import Kernel

_ENDLESS, _HIGHEST_SCORE = 2**61, 2**40
_DEAD = -1


class _Moats(NamedTuple):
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
    """By owner: the arcs that entered its moat when it was last seen, or `_DEAD`."""
    inside: list[list[tuple[int, int]]]
    """By owner: each node of its moat, with the radius at which that came in."""
    cut: list[list[tuple[int, int]]]
    """By owner: each arc whose twin enters its moat, and since when in this turn it has done so."""
    turn: Ints
    """One number, which rises by 2. A node of the moat whose turn it is was `seen` at this turn."""
    seen: Ints
    """One less for a node that is only next to that moat."""
    time: Ints
    """How far the moat must be raised in this turn for the node to come in."""
    heap: Heap
    work: Ints


class _Accounts(NamedTuple):
    """As in `dual.py`."""

    credit: Ints
    """Layer after layer, for each group."""
    share: Ints
    slack: Ints


@Kernel
def grow_moats(
    arcs: Arcs,
    groups: Groups,
    reduced: Ints,
    guide: Flags,
    credit: Ints,
    share: Ints,
    patience: int,
    most_work: int,
    deadline: Deadline,
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Returns the fields of the new `Potentials`; then the shares, and the work done.

    A moat keeps its turn until it has `patience` percent of the score of the next one.
    """
    size, count, members = len(arcs.weight), len(share), len(groups.members)
    moats = _Moats(
        reduced=copied(reduced),
        guide=guide,
        member_at=ints(size, -1),
        group_of=ints(members, 0),
        radius=ints(count * members, 0),
        score=ints(count * members, 0),
        inside=_lists(count * members),
        cut=_lists(count * members),
        turn=ints(1, 0),
        seen=ints(size, 0),
        time=ints(size, 0),
        heap=new_heap(len(arcs.head)),
        work=ints(1, 0),
    )
    credit, share, slack, is_frozen = copied(credit), copied(share), ints(count, 0), ints(count, 0)
    accounts, queue = _Accounts(credit, share, slack), [(_ENDLESS, 0)]
    for group in range(count):
        slack[group] = credit[group * count + group] - share[group]
        for later in range(group + 1, count):
            slack[group] -= max(0, share[later] - credit[group * count + later])
        moats.score[group * members + groups.first[group]] = _DEAD
        for member in range(groups.first[group], groups.first[group + 1]):
            moats.member_at[groups.members[member]], moats.group_of[member] = member, group
            if member:
                heappush(queue, (0, member))
    # The first layer leads, and the others follow as far as they can.
    while len(queue) > 1 and moats.work[0] < most_work and not has_passed(deadline):
        member = heappop(queue)[1]
        group = moats.group_of[member]
        if is_frozen[group]:
            continue
        most = min(queue[0][0], _HIGHEST_SCORE) * patience // 100
        if count > 1:
            most = min(most, moats.score[member] * patience // 100)
        credit[group] += _turn(arcs, groups, moats, member, _ENDLESS, most)
        if moats.score[member] != _DEAD:
            heappush(queue, (moats.score[member], member))
        wanted = credit[group] - share[group]
        if group == 0:
            share[0] = credit[0]
        elif wanted > 0:
            is_frozen[group] = _match(arcs, groups, moats, accounts, group, wanted) < wanted
    first, node, depth = _potentials(moats)
    return first, node, depth, share, moats.work


def _lists(count: int) -> list[list[tuple[int, int]]]:
    lists = empty_list([(0, 0)])
    for _ in range(count):
        lists.append(empty_list((0, 0)))
    return lists


def _potentials(moats: _Moats) -> tuple[Ints, Ints, Ints]:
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


def _match(
    arcs: Arcs, groups: Groups, moats: _Moats, accounts: _Accounts, group: int, wanted: int
) -> int:
    """Raise the group's share by as much of `wanted` as every later layer can give it too."""
    (credit, share, slack), count = accounts, len(accounts.share)
    for layer in range(group, 0, -1):
        cell, spare = layer * count + group, 0
        if layer < group:
            before = max(0, share[group] - credit[cell])
            lacking = share[group] + wanted - credit[cell] - before
            credit[cell] += _supply(arcs, groups, moats, layer, group, lacking)
            slack[layer] += before - max(0, share[group] - credit[cell])
            spare = max(0, credit[cell] - share[group])
        gained = _supply(arcs, groups, moats, layer, layer, wanted - spare - slack[layer])
        credit[layer * count + layer] += gained
        slack[layer] += gained
        wanted = max(0, min(wanted, spare + slack[layer]))
    slack[group] -= wanted
    for layer in range(1, group):
        spare = max(0, credit[layer * count + group] - share[group])
        slack[layer] -= max(0, wanted - spare)
    share[group] += wanted
    return wanted


def _supply(arcs: Arcs, groups: Groups, moats: _Moats, layer: int, group: int, wanted: int) -> int:
    """Raise the group's moats in one layer by `wanted` in all, that of least score first."""
    gained, offset = 0, layer * len(groups.members)
    while gained < wanted:
        best, least, second = -1, _HIGHEST_SCORE, _HIGHEST_SCORE
        for owner in range(offset + groups.first[group], offset + groups.first[group + 1]):
            score = moats.score[owner]
            if score != _DEAD:
                second = min(second, max(least, score))
                if score < least:
                    best, least = owner, score
        if best < 0:
            break
        gained += _turn(arcs, groups, moats, best, wanted - gained, second * 3 // 2)
    return gained


def _turn(
    arcs: Arcs, groups: Groups, moats: _Moats, owner: int, most_gain: int, most_score: int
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
    restart(heap, _ENDLESS, 0)
    for arc, _ in cut:
        crossings += guide[arc]
    is_alive = True
    while is_alive:
        while at < len(cut):
            arc, at = cut[at][0], at + 1
            node, due = head[arc], now + reduced[offset + arc]
            if seen[node] != turn - 1 or due <= time[node]:
                seen[node], time[node] = turn - 1, due
                push(heap, due, arc)
        due, arc = pop(heap)
        if due == _ENDLESS:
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
                is_alive = score[owner - member + other] == _DEAD
            if node == root or not is_alive:
                is_alive = False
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
            if is_alive:
                left.append((arc, 0))
    moats.work[0] += len(cut) + known // 4 + 4
    moats.radius[owner] += now
    moats.score[owner] = width * max(1, crossings) ** 2 if is_alive else _DEAD
    return now
