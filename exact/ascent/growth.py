"""One pass of Wong's dual ascent, in every layer at once.

A *moat* is the set of nodes that reach a terminal by arcs of reduced cost zero. It grows as
Dijkstra's algorithm does, until it meets its layer's root or another live terminal of its group.
The moat with the fewest entering arcs goes next, since it uses up least for what it gains.

A reduced cost is kept under the arc that *leaves* the moat, and is that of its twin.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarmodel.arrays.arcs import Arcs, Groups
from planarmodel.runtime.kernels import Ints, Kernel, copied, ints

_ENDLESS = 2**61
_DEAD = -1


class _State(NamedTuple):
    """Moat number layer × terminals + i belongs to member i of the groups."""

    reduced: Ints
    """Layer after layer."""
    guide: Ints
    """1 on the arcs of a good solution, which a good dual's moats have just one of."""
    member_at: Ints
    group_of: Ints
    radius: Ints
    score: Ints
    """Of each moat, when it was last seen: its entering arcs, or `_DEAD`."""
    last: Ints
    """Each moat's latest entry in the log."""
    seen: Ints
    entered: Ints
    clock: Ints
    """The turn, and the work done."""


@Kernel
def grow_moats(
    arcs: Arcs,
    groups: Groups,
    reduced: Ints,
    guide: Ints,
    credit: Ints,
    share: Ints,
    patience: int,
    most_work: int,
    stop: Ints,
) -> tuple[Ints, Ints, Ints, Ints, int]:
    """Returns the new moats as a log of moat, node and depth; then the shares, and the work done.

    A moat keeps its turn until it has `patience` percent of the score of the next one.
    """
    size, count, members = len(arcs.weight), len(share), len(groups.members)
    moats = count * members
    state = _State(
        copied(reduced),
        guide,
        ints(size, -1),
        ints(members, 0),
        ints(moats, 0),
        ints(moats, 0),
        ints(moats, -1),
        ints(size, 0),
        ints(size, 0),
        ints(2, 0),
    )
    credit, share, slack, frozen = copied(credit), copied(share), ints(count, 0), ints(count, 0)
    queue = [(_ENDLESS, 0)]
    for group in range(count):
        slack[group] = credit[group * count + group] - share[group]
        for later in range(group + 1, count):
            slack[group] -= max(0, share[later] - credit[group * count + later])
        state.score[group * members + groups.first[group]] = _DEAD
        for member in range(groups.first[group], groups.first[group + 1]):
            state.member_at[groups.members[member]], state.group_of[member] = member, group
            if member:
                heappush(queue, (0, member))
    log = [(0, 0, 0, 0)]
    while len(queue) > 1 and state.clock[1] < most_work and not stop[0]:
        member = heappop(queue)[1]
        group = state.group_of[member]
        if frozen[group]:
            continue
        most = min(queue[0][0], 2**40) * patience // 100
        if count > 1:
            most = min(most, state.score[member] * patience // 100)
        credit[group] += _turn(arcs, groups, state, log, member, _ENDLESS, most)
        if state.score[member] != _DEAD:
            heappush(queue, (state.score[member], member))
        wanted = credit[group] - share[group]
        if group == 0:
            share[0] = credit[0]
        elif wanted > 0:
            frozen[group] = (
                _match(arcs, groups, state, log, credit, share, slack, group, wanted) < wanted
            )
    moat, node, depth = ints(len(log) - 1, 0), ints(len(log) - 1, 0), ints(len(log) - 1, 0)
    for at in range(len(moat)):
        moat[at], node[at], time, _ = log[at + 1]
        depth[at] = state.radius[moat[at]] - time
    return moat, node, depth, share, state.clock[1]


def _match(
    arcs: Arcs,
    groups: Groups,
    state: _State,
    log: list[tuple[int, int, int, int]],
    credit: Ints,
    share: Ints,
    slack: Ints,
    group: int,
    wanted: int,
) -> int:
    """Raise the group's share by as much of `wanted` as every later layer can give it too."""
    count = len(share)
    for layer in range(group, 0, -1):
        cell, spare = layer * count + group, 0
        if layer < group:
            before = max(0, share[group] - credit[cell])
            lacking = share[group] + wanted - credit[cell] - before
            credit[cell] += _supply(arcs, groups, state, log, layer, group, lacking)
            slack[layer] += before - max(0, share[group] - credit[cell])
            spare = max(0, credit[cell] - share[group])
        gained = _supply(arcs, groups, state, log, layer, layer, wanted - spare - slack[layer])
        credit[layer * count + layer] += gained
        slack[layer] += gained
        wanted = max(0, min(wanted, spare + slack[layer]))
    slack[group] -= wanted
    for layer in range(1, group):
        spare = max(0, credit[layer * count + group] - share[group])
        slack[layer] -= max(0, wanted - spare)
    share[group] += wanted
    return wanted


def _supply(
    arcs: Arcs,
    groups: Groups,
    state: _State,
    log: list[tuple[int, int, int, int]],
    layer: int,
    group: int,
    wanted: int,
) -> int:
    """Grow the group's moats in one layer by `wanted` in all, the one with the least score
    first.
    """
    gained, offset = 0, layer * len(groups.members)
    while gained < wanted:
        best, least, second = -1, 2**40, 2**40
        for moat in range(offset + groups.first[group], offset + groups.first[group + 1]):
            score = state.score[moat]
            if score != _DEAD:
                second = min(second, max(least, score))
                if score < least:
                    best, least = moat, score
        if best < 0:
            break
        gained += _turn(arcs, groups, state, log, best, wanted - gained, second * 3 // 2)
    return gained


def _turn(
    arcs: Arcs,
    groups: Groups,
    state: _State,
    log: list[tuple[int, int, int, int]],
    moat: int,
    most_gain: int,
    most_score: int,
) -> int:
    """Grow one moat, and return by how much."""
    first, head, reduced, seen, entered = (
        arcs.first,
        arcs.head,
        state.reduced,
        state.seen,
        state.entered,
    )
    layer, member = divmod(moat, len(groups.members))
    offset, root = layer * len(head), groups.members[groups.first[layer]]
    state.clock[0] += 1
    turn, guide = state.clock[0], state.guide
    if state.last[moat] < 0:
        state.last[moat] = len(log)
        log.append((moat, groups.members[member], 0, -1))
    inside, entry = [0][:0], state.last[moat]
    while entry >= 0:
        _, node, _, entry = log[entry]
        seen[node], entered[node] = turn, 0
        inside.append(node)
    heap, cut, crossings = [(_ENDLESS, 0)], [(0, 0)][:0], 0
    for node in inside:
        for arc in range(first[node], first[node + 1]):
            if seen[head[arc]] != turn:
                heappush(heap, (reduced[offset + arc], arc))
                cut.append((arc, 0))
                crossings += guide[arc]
    now, width, alive = 0, len(cut), True
    while alive:
        time, arc = heappop(heap)
        if time == _ENDLESS:
            alive = False
        elif seen[head[arc]] != turn:
            if time > now and width * max(1, crossings) ** 2 > most_score:
                break
            now, node = min(time, most_gain), head[arc]
            if time > most_gain:
                break
            other = state.member_at[node]
            if other >= 0 and state.group_of[other] == state.group_of[member]:
                alive = state.score[moat - member + other] == _DEAD
            if node == root or not alive:
                alive = False
                break
            seen[node], entered[node] = turn, now
            log.append((moat, node, state.radius[moat] + now, state.last[moat]))
            state.last[moat] = len(log) - 1
            for arc in range(first[node], first[node + 1]):
                if seen[head[arc]] == turn:
                    width -= 1
                    crossings -= guide[arcs.twin[arc]]
                else:
                    width += 1
                    crossings += guide[arc]
                    heappush(heap, (now + reduced[offset + arc], arc))
                    cut.append((arc, now))
    for arc, since in cut:
        until = entered[head[arc]] if seen[head[arc]] == turn else now
        reduced[offset + arc] -= until - since
    state.clock[1] += len(cut) + len(inside) // 4 + 4
    state.radius[moat] += now
    state.score[moat] = width * max(1, crossings) ** 2 if alive else _DEAD
    return now
