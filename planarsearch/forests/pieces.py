"""The pieces into which a forest falls when paths are taken out, with their charges."""

from planarsearch.forests.construction import find
from planarsearch.forests.state import Charges, Forest, Move, Parts
from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Ints, empty_list, ints, makes_nothing


def find_pieces(
    arcs: Arcs, charges: Charges, forest: Forest, parts: Parts, move: Move, most: int
) -> tuple[list[list[int]], bool]:
    """The nodes found from each end, nearest first; and whether the ends were in one component.

    If so, the largest piece need not be explored, and of the others only `most` nodes are.
    """
    size, home = len(arcs.weight), forest.component[move.ends[0]]
    pieces, is_one_component = empty_list([0]), True
    for end in move.ends:
        is_one_component &= forest.component[end] == home
        if forest.degree[end] and parts.labelled[end] != parts.stamp[0]:
            parts.labelled[end], parts.label[end] = parts.stamp[0], size + len(pieces)
            move.touched.append(size + len(pieces))
            pieces.append([end])
    explored = _explore(arcs, charges, forest, parts, pieces, is_one_component, most)

    # Of the unfinished pieces, the one of least rank holds the component's root.
    top = -1
    for number, piece in enumerate(pieces):
        forest.work[0] += explored[number]
        is_higher = top < 0 or forest.rank[piece[0]] < forest.rank[pieces[top][0]]
        if explored[number] < len(piece) and is_higher:
            top = number
    # Each other one is taken to be the subtree below its first node, and to be active.
    guesses = 0
    for number, piece in enumerate(pieces):
        mine = find(parts.leader, size + number)
        if explored[number] < len(piece) and mine != find(parts.leader, size + top):
            parts.guess_top[guesses], parts.guess_label[guesses] = piece[0], mine
            parts.charge[mine], guesses = 1, guesses + 1
    parts.guesses[0] = guesses
    # All other nodes keep the component as their label, and have the charge that balances the rest.
    if top >= 0:
        others = 0
        for label in range(size, size + len(pieces)):
            if parts.leader[label] == label:
                others = (others + parts.charge[label]) % charges.modulus
        move.touched.append(home)
        join_parts(parts, size + top, home, charges.modulus)
        parts.charge[home] = (parts.charge[home] - others) % charges.modulus
    return pieces, is_one_component


def _explore(
    arcs: Arcs,
    charges: Charges,
    forest: Forest,
    parts: Parts,
    pieces: list[list[int]],
    may_stop: bool,
    most: int,
) -> Ints:
    """Grow all pieces in step, so that the small ones end first. Returns how far each has got."""
    first, head, used = arcs.first, arcs.head, forest.used
    label, labelled, stamp = parts.label, parts.labelled, parts.stamp[0]
    size, modulus = len(arcs.weight), charges.modulus
    explored, unfinished, until = ints(len(pieces), 0), len(pieces), 0
    while (unfinished > 1 and until < most) if may_stop else unfinished > 0:
        unfinished, last, until = 0, -1, until + 4 + until // 2
        for number, piece in enumerate(pieces):
            at, charge = explored[number], 0
            while at < until and at < len(piece):
                node = piece[at]
                at, charge = at + 1, charge + charges.charge[node]
                charge -= modulus * (charge >= modulus)
                for arc in range(first[node], first[node + 1]):
                    if used[arc] and labelled[head[arc]] != stamp:
                        labelled[head[arc]], label[head[arc]] = stamp, size + number
                        piece.append(head[arc])
                    elif used[arc] and label[head[arc]] != size + number:
                        join_parts(parts, label[head[arc]], size + number, modulus)
            explored[number], mine = at, find(parts.leader, size + number)
            parts.charge[mine] = (parts.charge[mine] + charge) % modulus
            if at < len(piece):
                unfinished += last < 0 or find(parts.leader, last) != mine
                last = size + number
    return explored


@makes_nothing
def join_parts(parts: Parts, first: int, second: int, modulus: int) -> bool:
    """The lesser label leads, so a component's name leads wherever there is one."""
    first, second = find(parts.leader, first), find(parts.leader, second)
    if first != second:
        charge = (parts.charge[first] + parts.charge[second]) % modulus
        parts.leader[max(first, second)] = min(first, second)
        parts.charge[min(first, second)] = charge
    return first != second


@makes_nothing
def part_of(forest: Forest, parts: Parts, node: int) -> int:
    """The leading label of a node of the forest."""
    label, deepest = parts.label[node], -1
    if parts.labelled[node] != parts.stamp[0]:
        label = forest.component[node]
        for guess in range(parts.guesses[0]):
            top = parts.guess_top[guess]
            if deepest < forest.rank[top] <= forest.rank[node] < forest.rank_after[top]:
                label, deepest = parts.guess_label[guess], forest.rank[top]
    while parts.leader[label] != label:
        label = parts.leader[label]
    return label
