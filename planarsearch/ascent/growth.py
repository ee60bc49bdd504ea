"""One pass of dual ascent, in every layer at once.

Moats, which `moats.py` explains, take turns. The one with the fewest entering arcs goes next, since
it uses up least for what it gains. A pass can have O(n) turns for each moat, and is usually near
linear in all.

R. T. Wong, "A dual ascent approach for Steiner tree problems on a directed graph", Mathematical
Programming 28 (1984), 271–287.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarsearch.ascent.moats import (
    DEAD,
    ENDLESS,
    HIGHEST_SCORE,
    Moats,
    new_moats,
    potentials_of,
    take_turn,
)
from planarsearch.graphs.arcs import Arcs, Groups
from planarsearch.runtime.arrays import Flags, Ints, copied, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel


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
    count, members = len(share), len(groups.members)
    moats = new_moats(arcs, groups, reduced, guide)
    credit, share, slack, is_frozen = copied(credit), copied(share), ints(count, 0), ints(count, 0)
    accounts, queue = _Accounts(credit, share, slack), [(ENDLESS, 0)]
    for group in range(count):
        slack[group] = credit[group * count + group] - share[group]
        for later in range(group + 1, count):
            slack[group] -= max(0, share[later] - credit[group * count + later])
        moats.score[group * members + groups.first[group]] = DEAD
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
        most = min(queue[0][0], HIGHEST_SCORE) * patience // 100
        if count > 1:
            most = min(most, moats.score[member] * patience // 100)
        credit[group] += take_turn(arcs, groups, moats, member, ENDLESS, most)
        if moats.score[member] != DEAD:
            heappush(queue, (moats.score[member], member))
        wanted = credit[group] - share[group]
        if group == 0:
            share[0] = credit[0]
        elif wanted > 0:
            is_frozen[group] = _match(arcs, groups, moats, accounts, group, wanted) < wanted
    first, node, depth = potentials_of(moats)
    return first, node, depth, share, moats.work


def _match(
    arcs: Arcs, groups: Groups, moats: Moats, accounts: _Accounts, group: int, wanted: int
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


def _supply(arcs: Arcs, groups: Groups, moats: Moats, layer: int, group: int, wanted: int) -> int:
    """Raise the group's moats in one layer by `wanted` in all, that of least score first."""
    gained, offset = 0, layer * len(groups.members)
    while gained < wanted:
        best, least, second = -1, HIGHEST_SCORE, HIGHEST_SCORE
        for owner in range(offset + groups.first[group], offset + groups.first[group + 1]):
            score = moats.score[owner]
            if score != DEAD:
                second = min(second, max(least, score))
                if score < least:
                    best, least = owner, score
        if best < 0:
            break
        gained += take_turn(arcs, groups, moats, best, wanted - gained, second * 3 // 2)
    return gained
