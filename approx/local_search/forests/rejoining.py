"""Join the active pieces of a forest up again, by shortest paths."""

from heapq import heappop, heappush
from typing import NamedTuple

from approx.local_search.forests.pieces import join_pieces, part_of
from approx.local_search.forests.state import STAMP, WORK, Charges, Forest, flip
from planarmodel.arrays.arcs import Arcs
from planarmodel.arrays.construction import find
from planarmodel.runtime.kernels import Ints


class Searches(NamedTuple):
    """Three shortest-path searches, one after another in each array."""

    distance: Ints
    arrival: Ints
    seen: Ints
    stamp: Ints


def rejoin(
    arcs: Arcs,
    charges: Charges,
    forest: Forest,
    searches: Searches,
    pieces: list[list[int]],
    budget: int,
    sources: int,
    flipped: list[int],
    touched: list[int],
) -> int:
    """Join active pieces, the smallest first.

    Returns the cost, or `budget` if that is not enough.
    """
    size, cost, modulus = len(arcs.weight), 0, charges.modulus[0]
    while cost < budget:
        active, sizes = [0][:0], [0][:0]
        for number, piece in enumerate(pieces):
            part = find(forest.leader, size + number)
            if forest.total[part] and part not in active:
                active.append(part)
                sizes.append(len(piece) + size * (part < size))
        if not active:
            break
        for rank in range(min(2, len(active) - 1)):
            for other in range(rank + 1, len(active)):
                if sizes[other] < sizes[rank]:
                    active[rank], active[other] = active[other], active[rank]
                    sizes[rank], sizes[other] = sizes[other], sizes[rank]
        is_star, end = len(active) == 3, -1
        reached = [0][:0]
        for search in range(3 if is_star else 1):
            searches.stamp[search] += 1
            starts = [(0, 0)][:0]
            for node in reached:
                if search == 2 and searches.seen[node] == searches.stamp[0]:
                    both = searches.distance[node] + searches.distance[size + node]
                    starts.append((both - (0 if forest.degree[node] else arcs.weight[node]), node))
            for number, piece in enumerate(pieces):
                if search < 2 and find(forest.leader, size + number) == active[search]:
                    for node in piece[:sources]:
                        starts.append((0, node))
            reached.clear()
            goal = active[2] if is_star else -1
            end = _search(
                arcs,
                forest,
                searches,
                starts,
                budget - cost,
                search,
                active[min(search, 1)],
                goal,
                is_star and search < 2,
                reached,
            )
        if end < 0:
            return budget
        first_new = len(flipped)
        centre, spent = _lay_path(
            arcs, forest, searches, end, 2 if is_star else 0, modulus, flipped, touched
        )
        cost += spent
        for search in range(2 if is_star else 0):
            cost += _lay_path(arcs, forest, searches, centre, search, modulus, flipped, touched)[1]
        if len(flipped) == first_new:
            return budget
        for number, piece in enumerate(pieces):
            if find(forest.leader, size + number) == part_of(forest, end):
                for arc in flipped[first_new:]:
                    piece.insert(0, arcs.head[arc])
                break
    return cost


def _search(
    arcs: Arcs,
    forest: Forest,
    searches: Searches,
    starts: list[tuple[int, int]],
    limit: int,
    search: int,
    own: int,
    goal: int,
    goes_on: bool,
    reached: list[int],
) -> int:
    """The nearest node of the `goal` piece, or of any other active one.

    Inactive ones are free to use.
    """
    first, head, degree, used = arcs.first, arcs.head, forest.degree, forest.used
    distance, arrival, seen = searches.distance, searches.arrival, searches.seen
    offset, stamp, heap, work = search * len(degree), searches.stamp[search], [(limit, -1)], 0
    for here, node in starts:
        seen[offset + node], distance[offset + node], arrival[offset + node] = stamp, here, -1
        if here:
            heappush(heap, (here, node))
    found, at = -1, 0
    while found < 0:
        # Starts at distance zero need no heap.
        while at < len(starts) and starts[at][0]:
            at += 1
        here, node = starts[at] if at < len(starts) else heappop(heap)
        at += 1
        if node < 0:
            break
        if here > distance[offset + node]:
            continue
        reached.append(node)
        if degree[node] and (at > len(starts) or search == 2):
            part = part_of(forest, node)
            if not goes_on and (part == goal or (goal < 0 and part != own and forest.total[part])):
                found = node
            if forest.total[part] and (arrival[offset + node] >= 0 or found >= 0):
                continue
        for arc in range(first[node], first[node + 1]):
            cell, there = offset + head[arc], here
            if not used[arc]:
                there += arcs.length[arc] + (0 if degree[head[arc]] else arcs.weight[head[arc]])
            if there < limit and (seen[cell] != stamp or there < distance[cell]):
                seen[cell], distance[cell], arrival[cell] = stamp, there, arc
                heappush(heap, (there, head[arc]))
        work += first[node + 1] - first[node]
    forest.counters[WORK] += work + 10
    return found


def _lay_path(
    arcs: Arcs,
    forest: Forest,
    searches: Searches,
    node: int,
    search: int,
    modulus: int,
    flipped: list[int],
    touched: list[int],
) -> tuple[int, int]:
    """From a node of the forest back to where a search began, less any stretch that closes a cycle.

    Returns that beginning, and the cost.
    """
    offset, cost, stretch = search * len(arcs.weight), 0, [0][:0]
    part = part_of(forest, node)
    touched.append(part)
    while searches.arrival[offset + node] >= 0:
        stretch.append(searches.arrival[offset + node])
        node = arcs.head[arcs.twin[stretch[-1]]]
        if forest.degree[node] or searches.arrival[offset + node] < 0:
            touched.append(part_of(forest, node) if forest.degree[node] else part)
            if join_pieces(forest, touched[-1], part, modulus) or not forest.degree[node]:
                for arc in stretch:
                    tail = arcs.head[arcs.twin[arc]]
                    if not forest.degree[tail]:
                        forest.labelled[tail], forest.label[tail] = forest.counters[STAMP], part
                    cost += flip(arcs, forest, arc)
                    flipped.append(arc)
            stretch.clear()
    return node, cost
