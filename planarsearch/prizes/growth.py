"""One pass of dual ascent in which the prizes in a moat pay for its growth.

A moat that does not hold the root is entered by the tree, or else all prizes in it are lost. A moat
that meets a live one waits for it. If that one comes to the root, so has this. If its prizes run
out, this one goes on.

M. Leitner, I. Ljubić, M. Luipersbeck and M. Sinnl, "A dual ascent-based branch-and-bound framework
for the prize-collecting Steiner tree and related problems", INFORMS Journal on Computing 30 (2018),
402–420.
"""

from heapq import heappop, heappush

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
from planarsearch.runtime.arrays import Flags, Ints, copied, empty_list, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel

INEXHAUSTIBLE = 2**56
"""A terminal's prize."""


@Kernel
def grow_paid_moats(
    arcs: Arcs,
    group: Groups,
    prices: Ints,
    guide: Flags,
    prizes: Ints,
    patience: int,
    most_work: int,
    deadline: Deadline,
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The `group` is the root, and then the nodes with prizes.

    Returns the fields of the `Potentials`; the payments, each as member, node and amount; and the
    reduced costs, under the arcs' twins.
    """
    moats, count = new_moats(arcs, group, prices, guide), len(group.members)
    left, payments, queue = copied(prizes), empty_list(0), [(ENDLESS, 0)]
    first_waiting, next_waiting, is_rooted = ints(count, -1), ints(count, -1), ints(count, 0)
    for member in range(count):
        moats.member_at[group.members[member]] = member
        if member:
            heappush(queue, (0, member))
    is_rooted[0] = 1
    while len(queue) > 1 and moats.work[0] < most_work and not has_passed(deadline):
        member = heappop(queue)[1]
        funds, met = _funds(moats, group, left, member)
        if funds and met < 0:
            most = min(queue[0][0], HIGHEST_SCORE) * patience // 100
            owed, met = take_turn(arcs, group, moats, member, funds, most), moats.met[0]
            for node, _ in moats.inside[member]:
                paid = min(owed, left[node])
                if paid:
                    left[node], owed = left[node] - paid, owed - paid
                    for number in (member, node, paid):
                        payments.append(number)
        if met >= 0 and is_rooted[moats.member_at[met]]:
            # It stays live, so that a moat that meets it ends there.
            is_rooted[member], moats.score[member] = 1, 0
        elif met >= 0:
            other, moats.score[member] = moats.member_at[met], DEAD
            next_waiting[member], first_waiting[other] = first_waiting[other], member
        elif funds and moats.score[member] != DEAD:
            heappush(queue, (moats.score[member], member))
        else:
            waiting, moats.score[member] = first_waiting[member], DEAD
            while waiting >= 0:
                moats.score[waiting] = 0
                heappush(queue, (0, waiting))
                waiting = next_waiting[waiting]
    first, nodes, depths = potentials_of(moats)
    return first, nodes, depths, copied(payments), moats.reduced


def _funds(moats: Moats, group: Groups, left: Ints, member: int) -> tuple[int, int]:
    """What is left of the prizes in a moat, and a node in it whose own moat is live again."""
    own = group.members[member]
    funds, met = left[own], -1
    for node, _ in moats.inside[member]:
        other = moats.member_at[node]
        if other >= 0 and other != member:
            funds = min(funds + left[node], INEXHAUSTIBLE)
            met = met if moats.score[other] == DEAD else node
    return funds, met
