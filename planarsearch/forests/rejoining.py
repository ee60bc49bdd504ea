"""Join the active parts of a forest up again: three by a cheapest star, and else by a path."""

from typing import NamedTuple

from planarsearch.forests.construction import find
from planarsearch.forests.pieces import join_parts, part_of
from planarsearch.forests.state import Forest, Move, Parts, flip
from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Ints, empty_list, ints
from planarsearch.runtime.heaps import Heap, pop, push, restart

_ANY_OTHER, _NOWHERE = -1, -2
"""The goals of a search, beside a part's label."""


class Search(NamedTuple):
    """Dijkstra's tables. A node's entries hold only if it was `seen` at the present `stamp`."""

    distance: Ints
    arrival: Ints
    """The arc by which a node was reached, or -1 at a start."""
    seen: Ints
    stamp: Ints
    heap: Heap


Searches = tuple[Search, Search, Search]
"""From a star's first part, from its second, and from where those two meet to its third."""


def new_search(size: int, heap: Heap) -> Search:
    """Searches run one at a time, and so can share a heap."""
    return Search(ints(size, 0), ints(size, 0), ints(size, 0), ints(1, 0), heap)


def rejoin(
    arcs: Arcs,
    modulus: int,
    forest: Forest,
    parts: Parts,
    searches: Searches,
    move: Move,
    pieces: list[list[int]],
    budget: int,
    sources: int,
) -> int:
    """Returns the cost, or `budget` if that is not enough. `sources` nodes stand for each piece."""
    size, cost, (one, two, three) = len(arcs.weight), 0, searches
    while cost < budget:
        active = _active_parts(parts, pieces, size)
        if not active:
            break
        is_star, limit, before = len(active) == 3, budget - cost, len(move.flipped)
        starts, reached = _starts(parts, pieces, size, active[0], sources), empty_list(0)
        goal = _NOWHERE if is_star else _ANY_OTHER
        end = _search(arcs, forest, parts, one, starts, limit, active[0], goal, reached)
        if is_star:
            starts, reached = _starts(parts, pieces, size, active[1], sources), empty_list(0)
            _search(arcs, forest, parts, two, starts, limit, active[1], _NOWHERE, reached)
            # A node that both have reached can be the centre, and is paid for just once.
            starts.clear()
            for node in reached:
                if one.seen[node] == one.stamp[0]:
                    twice = 0 if forest.degree[node] else arcs.weight[node]
                    starts.append((one.distance[node] + two.distance[node] - twice, node))
            end = _search(arcs, forest, parts, three, starts, limit, active[1], active[2], reached)
        if end < 0:
            return budget
        centre, spent = _lay_path(
            arcs, modulus, forest, parts, three if is_star else one, move, end
        )
        cost += spent
        if is_star:
            cost += _lay_path(arcs, modulus, forest, parts, one, move, centre)[1]
            cost += _lay_path(arcs, modulus, forest, parts, two, move, centre)[1]
        if len(move.flipped) == before:
            return budget
        # The next search may start from the new edges.
        for number, piece in enumerate(pieces):
            if find(parts.leader, size + number) == part_of(forest, parts, end):
                for arc in move.flipped[before:]:
                    piece.insert(0, arcs.head[arc])
                break
    return cost


def _active_parts(parts: Parts, pieces: list[list[int]], size: int) -> list[int]:
    """The two smallest come first, since a search from them is quickest."""
    active, sizes = empty_list(0), empty_list(0)
    for number, piece in enumerate(pieces):
        part = find(parts.leader, size + number)
        if parts.charge[part] and part not in active:
            active.append(part)
            sizes.append(len(piece) + size * (part < size))
    for place in range(min(2, len(active) - 1)):
        for other in range(place + 1, len(active)):
            if sizes[other] < sizes[place]:
                active[place], active[other] = active[other], active[place]
                sizes[place], sizes[other] = sizes[other], sizes[place]
    return active


def _starts(
    parts: Parts, pieces: list[list[int]], size: int, part: int, sources: int
) -> list[tuple[int, int]]:
    starts = empty_list((0, 0))
    for number, piece in enumerate(pieces):
        if find(parts.leader, size + number) == part:
            for node in piece[:sources]:
                starts.append((0, node))
    return starts


def _search(
    arcs: Arcs,
    forest: Forest,
    parts: Parts,
    search: Search,
    starts: list[tuple[int, int]],
    limit: int,
    own: int,
    goal: int,
    reached: list[int],
) -> int:
    """From (distance, node) pairs, to the goal's nearest node below `limit`, or else -1.

    The edges of an inactive part are free to use, and no path goes on through an active one.
    """
    first, head, degree, used = arcs.first, arcs.head, forest.degree, forest.used
    length, weight = arcs.length, arcs.weight
    distance, arrival, seen = search.distance, search.arrival, search.seen
    search.stamp[0] += 1
    stamp, heap, work = search.stamp[0], search.heap, 0
    restart(heap, limit, -1)
    for here, node in starts:
        seen[node], distance[node], arrival[node] = stamp, here, -1
        if here:
            push(heap, here, node)
    found, at = -1, 0
    while found < 0:
        # Starts at distance zero need no heap.
        while at < len(starts) and starts[at][0]:
            at += 1
        is_start = at < len(starts)
        here, node = starts[at] if is_start else pop(heap)
        at += 1
        if node < 0:
            break
        if here > distance[node]:
            continue
        reached.append(node)
        if degree[node] and (not is_start or goal >= 0):
            part = part_of(forest, parts, node)
            if part == goal or (goal == _ANY_OTHER and part != own and parts.charge[part]):
                found = node
            if parts.charge[part] and (arrival[node] >= 0 or found >= 0):
                continue
        for arc in range(first[node], first[node + 1]):
            other, there = head[arc], here
            if not used[arc]:
                there += length[arc] + (0 if degree[other] else weight[other])
            if there < limit and (seen[other] != stamp or there < distance[other]):
                seen[other], distance[other], arrival[other] = stamp, there, arc
                push(heap, there, other)
        work += first[node + 1] - first[node]
    forest.work[0] += work + 10
    return found


def _lay_path(
    arcs: Arcs, modulus: int, forest: Forest, parts: Parts, search: Search, move: Move, node: int
) -> tuple[int, int]:
    """From a node of the forest back to where the search began, less what would close a cycle.

    Returns that beginning, and the cost.
    """
    cost, stretch, part = 0, empty_list(0), part_of(forest, parts, node)
    move.touched.append(part)
    while search.arrival[node] >= 0:
        stretch.append(search.arrival[node])
        node = arcs.head[arcs.twin[stretch[-1]]]
        if forest.degree[node] or search.arrival[node] < 0:
            move.touched.append(part_of(forest, parts, node) if forest.degree[node] else part)
            if join_parts(parts, move.touched[-1], part, modulus) or not forest.degree[node]:
                for arc in stretch:
                    tail = arcs.head[arcs.twin[arc]]
                    if not forest.degree[tail]:
                        parts.labelled[tail], parts.label[tail] = parts.stamp[0], part
                    cost += flip(arcs, forest, arc)
                    move.flipped.append(arc)
            stretch.clear()
    return node, cost
