"""The pieces into which a forest falls when paths are taken out, with their charges."""

from approx.local_search.forests.state import GUESSES, STAMP, WORK, Charges, Forest
from planarmodel.arrays.arcs import Arcs
from planarmodel.arrays.construction import find
from planarmodel.runtime.kernels import ints

MOST_PIECES = 64


def find_pieces(
    arcs: Arcs, charges: Charges, forest: Forest, ends: list[int], touched: list[int], most: int
) -> tuple[list[list[int]], bool]:
    """Each piece's nodes, nearest first. The largest piece of a lone component is not explored.

    Its nodes keep the component as their label, and its charge is what balances the others.
    """
    size, stamp, modulus = len(arcs.weight), forest.counters[STAMP], charges.modulus[0]
    pieces, is_one_component = [[0]][:0], True
    for end in ends:
        is_one_component &= forest.component[end] == forest.component[ends[0]]
        if forest.degree[end] and forest.labelled[end] != stamp:
            forest.labelled[end], forest.label[end] = stamp, size + len(pieces)
            touched.append(size + len(pieces))
            pieces.append([end])
    first, head, used, label, labelled = (
        arcs.first,
        arcs.head,
        forest.used,
        forest.label,
        forest.labelled,
    )
    done, running, until = ints(len(pieces), 0), len(pieces), 0
    while running > is_one_component and (until < most or not is_one_component):
        running, last, until = 0, -1, until + 4 + until // 2
        for number, piece in enumerate(pieces):
            at, charge = done[number], 0
            while at < until and at < len(piece):
                node = piece[at]
                at, charge = at + 1, charge + charges.charge[node]
                charge -= modulus * (charge >= modulus)
                for arc in range(first[node], first[node + 1]):
                    if used[arc] and labelled[head[arc]] != stamp:
                        labelled[head[arc]], label[head[arc]] = stamp, size + number
                        piece.append(head[arc])
                    elif used[arc] and label[head[arc]] != size + number:
                        join_pieces(forest, label[head[arc]], size + number, modulus)
            done[number], mine = at, find(forest.leader, size + number)
            forest.total[mine] = (forest.total[mine] + charge) % modulus
            if at < len(piece):
                running += last < 0 or find(forest.leader, last) != mine
                last = size + number
    top, others, guesses = -1, 0, 0
    for number, piece in enumerate(pieces):
        if done[number] < len(piece) and (
            top < 0 or forest.rank[piece[0]] < forest.rank[pieces[top][0]]
        ):
            top = number
    for number, piece in enumerate(pieces):
        forest.counters[WORK] += done[number]
        mine = find(forest.leader, size + number)
        if done[number] < len(piece) and mine != find(forest.leader, size + top):
            forest.guesses[guesses], forest.guesses[guesses + 1] = piece[0], mine
            forest.total[mine], guesses = 1, guesses + 2
    for number in range(len(pieces)):
        if forest.leader[size + number] == size + number:
            others = (others + forest.total[size + number]) % modulus
    forest.counters[GUESSES] = guesses
    if top >= 0:
        home = forest.component[ends[0]]
        touched.append(home)
        join_pieces(forest, size + top, home, modulus)
        forest.total[home] = (forest.total[home] - others) % modulus
    return pieces, is_one_component


def join_pieces(forest: Forest, first: int, second: int, modulus: int) -> bool:
    """The lesser label leads, so a component's number leads wherever there is one."""
    first, second = find(forest.leader, first), find(forest.leader, second)
    if first != second:
        total = (forest.total[first] + forest.total[second]) % modulus
        forest.leader[max(first, second)] = min(first, second)
        forest.total[min(first, second)] = total
    return first != second


def part_of(forest: Forest, node: int) -> int:
    label, deepest = forest.label[node], -1
    if forest.labelled[node] != forest.counters[STAMP]:
        label = forest.component[node]
        for at in range(0, forest.counters[GUESSES], 2):
            top = forest.guesses[at]
            if deepest < forest.rank[top] <= forest.rank[node] < forest.rank_after[top]:
                label, deepest = forest.guesses[at + 1], forest.rank[top]
    while forest.leader[label] != label:
        label = forest.leader[label]
    return label
