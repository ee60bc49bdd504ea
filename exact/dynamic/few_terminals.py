"""Dreyfus and Wagner's recurrence, for any connection problem with few terminals.

It gives the cheapest tree on every subset of the terminals. A last step splits the terminals into
the cheapest inactive subsets.
"""

from collections.abc import Callable

import numpy as np

from planarmodel.arrays.arcs import EdgeGraph, shortest_paths
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.kernels import Ints


def effort(graph: EdgeGraph, terminals: int) -> int:
    """In nodes that a shortest-path search settles. Adding two rows is far quicker than that."""
    count = min(max(terminals - 1, 0), 40)
    steps: int = (2**count + 3**count // 150) * (graph.size + 200)
    return steps * 30 if graph.is_huge else steps


def cheapest_forest(
    graph: EdgeGraph,
    terminals: list[int],
    is_active: Callable[[list[int]], bool],
    deadline: Deadline,
) -> Ints | None:
    """Its edges. None if time ran out, or if there is no solution."""
    count = len(terminals) - 1
    # The cheapest tree on a subset of all but the last terminal, and on one more node.
    table = np.zeros((2 ** max(count, 0), graph.size), graph.weights.dtype)
    for subset in range(1, len(table)):
        if deadline.passed():
            return None
        start = _joined(graph, table, terminals, subset)
        (table[subset],) = shortest_paths(graph.arcs, graph.prices, start, graph.total)

    def rooted(subset: int) -> tuple[int, int]:
        top = subset.bit_length() - 1
        return subset ^ 1 << top, terminals[top]

    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}
    inactive = [
        s
        for s in range(1, 2 ** len(terminals))
        if not is_active([t for at, t in enumerate(terminals) if s >> at & 1])
    ]
    for subset in inactive:
        best[subset] = table[rooted(subset)], [subset]
        for part in _halves(subset).tolist() if len(inactive) > 1 else ():
            if part in best and subset ^ part in best:
                (one, some), (other, more) = best[part], best[subset ^ part]
                best[subset] = min(best[subset], (one + other, some + more))
    cost, parts = best[2 ** len(terminals) - 1]
    if cost >= graph.total:
        return None
    arcs = [arc for part in parts for arc in _tree(graph, table, terminals, *rooted(part))]
    return np.unique(graph.edge_of[np.array(arcs, np.int64)])


def _halves(subset: int) -> Ints:
    """One side of each way to split the subset in two."""
    halves = np.zeros(1, np.int64)
    for at in range(subset.bit_length() - 1):
        if subset >> at & 1:
            halves = np.concatenate([halves, halves | 1 << at])
    return halves[1:]


def _joined(graph: EdgeGraph, table: Ints, terminals: list[int], subset: int) -> Ints:
    """For each node, the cheapest tree on the subset that branches there."""
    least, halves = np.full(graph.size, graph.total, table.dtype), _halves(subset)
    if not len(halves):
        least[terminals[subset.bit_length() - 1]] = 0
    step = 1 + 50_000 // graph.size
    for some in (halves[at : at + step] for at in range(0, len(halves), step)):
        least = np.minimum(least, (table[some] + table[subset ^ some]).min(axis=0) - graph.weights)
    return least


def _tree(graph: EdgeGraph, table: Ints, terminals: list[int], subset: int, node: int) -> list[int]:
    """The arcs behind an entry of the table."""
    if not subset:
        return []
    row, joined, arcs = table[subset], _joined(graph, table, terminals, subset), graph.arcs
    arrival, queue = {node: -1}, [node]
    for node in queue:
        if joined[node] == row[node]:
            break
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other = int(arcs.head[arc])
            if other not in arrival and row[other] + graph.prices[arcs.twin[arc]] == row[node]:
                arrival[other] = arc
                queue.append(other)
    found, halves = [], _halves(subset)
    if len(halves):
        half = int(halves[(table[halves, node] + table[subset ^ halves, node]).argmin()])
        found = [
            a for part in (half, subset ^ half) for a in _tree(graph, table, terminals, part, node)
        ]
    while arrival[node] >= 0:
        found.append(arrival[node])
        node = int(graph.tail_of[arrival[node]])
    return found
