"""The forest that `exchange.py` changes, as flat arrays, and its simplest changes."""

from typing import NamedTuple

from planarmodel.arrays.arcs import Arcs
from planarmodel.runtime.kernels import Ints

STAMP, WORK, GUESSES = 0, 1, 2


class Charges(NamedTuple):
    charge: Ints
    is_terminal: Ints
    modulus: Ints
    """One number, by which sums are reduced."""


class Forest(NamedTuple):
    """A *label* is a component's number, which is one of its nodes, or size + a piece's number."""

    used: Ints
    degree: Ints
    """One more at a terminal, so that a node is in the forest exactly if this is not 0."""
    component: Ints
    label: Ints
    labelled: Ints
    """The move in which `label` was set. If that is past, the component is the label."""
    leader: Ints
    total: Ints
    """The charge under each leading label."""
    is_key: Ints
    rank: Ints
    """In a depth-first order of the forest as it was a while ago."""
    rank_after: Ints
    """Of the first node past each node's subtree, in that order."""
    guesses: Ints
    """The top node and the label of each piece that was too large to explore."""
    counters: Ints


def rank_nodes(arcs: Arcs, forest: Forest) -> int:
    """Returns about what that took."""
    count = 0
    for root in range(len(arcs.weight)):
        if forest.degree[root] and forest.component[root] == root:
            stack = [(root, -1)]
            while stack:
                node, back = stack.pop()
                if back == -2:
                    forest.rank_after[node] = count
                    continue
                forest.rank[node] = count
                count += 1
                stack.append((node, -2))
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    if forest.used[arc] and arc != back:
                        stack.append((arcs.head[arc], arcs.twin[arc]))
    return count + len(arcs.weight) // 8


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


def _other_arc(arcs: Arcs, forest: Forest, node: int, but: int) -> int:
    arc = arcs.first[node]
    while not forest.used[arc] or arc == but:
        arc += 1
    return arc


def take_out(arcs: Arcs, forest: Forest, arc: int, flipped: list[int], ends: list[int]) -> int:
    """The key path that holds the arc."""
    saved = flip(arcs, forest, arc)
    flipped.append(arc)
    for node in (arcs.head[arcs.twin[arc]], arcs.head[arc]):
        while forest.degree[node] == 1 and not forest.is_key[node]:
            onward = _other_arc(arcs, forest, node, -1)
            saved += flip(arcs, forest, onward)
            flipped.append(onward)
            node = arcs.head[onward]
        ends.append(node)
    return saved


def name_component(arcs: Arcs, forest: Forest, start: int) -> None:
    queue = [(start, -1)]
    for node, back in queue:
        forest.component[node], forest.labelled[node] = start, forest.counters[STAMP]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if forest.used[arc] and arc != back:
                queue.append((arcs.head[arc], arcs.twin[arc]))
    forest.counters[WORK] += len(queue)
