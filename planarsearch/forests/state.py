"""The forest that `exchange.py` changes, the parts into which a move cuts it, and small changes."""

from typing import NamedTuple

from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Ints, copied, ints, makes_nothing

MOST_PIECES = 64


class Charges(NamedTuple):
    """A set of nodes is *active*, and must be joined to another, unless its charges sum to 0."""

    charge: Ints
    is_terminal: Ints
    modulus: int
    """By which sums are reduced."""


class Forest(NamedTuple):
    """Between moves, no component is active and every leaf is a terminal."""

    used: Ints
    """1 on both arcs of each edge of the forest."""
    degree: Ints
    """One more at a terminal, so that a node is in the forest exactly if this is not 0."""
    is_terminal: Ints
    component: Ints
    """Each is named after one of its own nodes. A move leaves this alone until it succeeds."""
    rank: Ints
    rank_after: Ints
    """A node's subtree had the ranks from `rank` up to `rank_after`, a while ago."""
    work: Ints
    """One number."""


class Parts(NamedTuple):
    """Which nodes of the forest hang together during a move, as a union-find on *labels*.

    A label is a component's name, or the graph's size plus the number of a piece that the move has
    cut off. Between moves, each label leads itself and has no charge.
    """

    stamp: Ints
    """One number, which counts the moves."""
    label: Ints
    labelled: Ints
    """The stamp at which `label` was set. If that is past, the component is the label."""
    leader: Ints
    charge: Ints
    """Of all nodes under each leading label."""
    guesses: Ints
    """One number: how many pieces were too large to explore, and are guessed at by ranks."""
    guess_top: Ints
    guess_label: Ints


class Move(NamedTuple):
    """What must be undone if it fails."""

    flipped: list[int]
    """One arc of each edge that was taken out, and then of each that was put in."""
    ends: list[int]
    """Of the paths that were taken out."""
    touched: list[int]
    """The labels that were used."""


def started(arcs: Arcs, charges: Charges, used: Ints) -> tuple[Forest, Parts]:
    size, labels = len(arcs.weight), len(arcs.weight) + MOST_PIECES
    forest = Forest(
        used=copied(used),
        degree=copied(charges.is_terminal),
        is_terminal=charges.is_terminal,
        component=ints(size, -1),
        rank=ints(size, 0),
        rank_after=ints(size, 0),
        work=ints(1, 0),
    )
    parts = Parts(
        stamp=ints(1, 0),
        label=ints(size, 0),
        labelled=ints(size, 0),
        leader=ints(labels, 0),
        charge=ints(labels, 0),
        guesses=ints(1, 0),
        guess_top=ints(MOST_PIECES, 0),
        guess_label=ints(MOST_PIECES, 0),
    )
    for label in range(labels):
        parts.leader[label] = label
    for arc in range(len(used)):
        forest.degree[arcs.head[arc]] += used[arc]
    for node in range(size):
        if forest.is_terminal[node] and forest.component[node] < 0:
            name_component(arcs, forest, parts, node)
    return forest, parts


def rank_nodes(arcs: Arcs, forest: Forest) -> int:
    """In depth-first order. Returns about what that took."""
    count, leaving = 0, -2
    for root in range(len(arcs.weight)):
        if forest.degree[root] and forest.component[root] == root:
            stack = [(root, -1)]
            while stack:
                node, back = stack.pop()
                if back == leaving:
                    forest.rank_after[node] = count
                    continue
                forest.rank[node] = count
                count += 1
                stack.append((node, leaving))
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    if forest.used[arc] and arc != back:
                        stack.append((arcs.head[arc], arcs.twin[arc]))
    return count + len(arcs.weight) // 8


@makes_nothing
def flip(arcs: Arcs, forest: Forest, arc: int) -> int:
    """Put an edge in or take it out. Returns what that costs or saves."""
    step, amount = 1 - 2 * forest.used[arc], arcs.length[arc]
    for side in (arc, arcs.twin[arc]):
        node = arcs.head[side]
        forest.used[side] += step
        forest.degree[node] += step
        if forest.degree[node] == max(0, step):
            amount += arcs.weight[node]
    return amount


def take_out(arcs: Arcs, forest: Forest, move: Move, arc: int) -> int:
    """The key path that holds the arc. Returns what that saves."""
    saved = flip(arcs, forest, arc)
    move.flipped.append(arc)
    for node in (arcs.head[arcs.twin[arc]], arcs.head[arc]):
        while forest.degree[node] == 1 and not forest.is_terminal[node]:
            onward = arcs.first[node]
            while not forest.used[onward]:
                onward += 1
            saved += flip(arcs, forest, onward)
            move.flipped.append(onward)
            node = arcs.head[onward]
        move.ends.append(node)
    return saved


def name_component(arcs: Arcs, forest: Forest, parts: Parts, start: int) -> None:
    """After `start`. Its nodes get the stamp, which shows that they have been named."""
    queue = [(start, -1)]
    for node, back in queue:
        forest.component[node], parts.labelled[node] = start, parts.stamp[0]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if forest.used[arc] and arc != back:
                queue.append((arcs.head[arc], arcs.twin[arc]))
    forest.work[0] += len(queue)
