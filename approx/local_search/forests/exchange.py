"""Take a few paths out of a forest, join the pieces up again, and keep that if it is cheaper.

A *key node* is a terminal or a junction, and a *key path* runs between two of them. A move takes
out one key path, or those at a key node, or those near it. Each terminal has a charge, and a piece
needs joining while its charges do not sum to zero. So a move can split a component, or merge two.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarmodel.arrays.arcs import Arcs
from planarmodel.arrays.construction import find
from planarmodel.runtime.kernels import Ints, Kernel, copied, ints

_MOST_PATHS = 6
_MOST_PIECES = 64
_STAMP, _WORK, _GUESSES = 0, 1, 2
_EVERYTHING = 2**40


class Charges(NamedTuple):
    charge: Ints
    is_terminal: Ints
    modulus: Ints
    """One number, by which sums are reduced."""


class _Forest(NamedTuple):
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


class _Searches(NamedTuple):
    """Three shortest-path searches, one after another in each array."""

    distance: Ints
    arrival: Ints
    seen: Ints
    stamp: Ints


@Kernel
def exchange(
    arcs: Arcs,
    charges: Charges,
    used: Ints,
    starts: Ints,
    ball: int,
    reach: int,
    most_work: int,
    stop: Ints,
) -> tuple[Ints, int]:
    """Move at the `starts`, and again wherever that has changed something. Returns the arcs' flags.

    `ball` is how many nodes round a key node count as near. A search starts from `reach` nodes of a
    piece for each edge that was taken out. The work done is returned too.
    """
    size = len(arcs.weight)
    labels = size + _MOST_PIECES
    forest = _Forest(
        copied(used),
        copied(charges.is_terminal),
        ints(size, -1),
        ints(size, 0),
        ints(size, 0),
        ints(labels, 0),
        ints(labels, 0),
        charges.is_terminal,
        ints(size, 0),
        ints(size, 0),
        ints(2 * _MOST_PIECES, 0),
        ints(3, 0),
    )
    searches = _Searches(ints(3 * size, 0), ints(3 * size, 0), ints(3 * size, 0), ints(3, 0))
    for label in range(labels):
        forest.leader[label] = label
    for arc in range(len(used)):
        forest.degree[arcs.head[arc]] += used[arc]
    for node in range(size):
        if forest.is_key[node] and forest.component[node] < 0:
            _name_component(arcs, forest, node)
    queue, waiting, at, next_ranking = [0][:0], ints(size, 0), 0, 0
    for node in starts:
        queue.append(node)
        waiting[node] = 1
    while at < len(queue) and forest.counters[_WORK] < most_work and not stop[0]:
        node, at = queue[at], at + 1
        waiting[node] = 0
        if forest.counters[_WORK] >= next_ranking:
            next_ranking = forest.counters[_WORK] + 8 * _rank_nodes(arcs, forest)
        # Each key path at the node, then all of them, then all that are near.
        for move in range(arcs.first[node], arcs.first[node + 1] + 2):
            if not forest.degree[node] or (forest.degree[node] == 2 and not forest.is_key[node]):
                break
            chosen = _arcs_of_move(arcs, forest, searches, node, move, ball)
            if chosen:
                for end in _try_move(arcs, charges, forest, searches, chosen, reach):
                    if not waiting[end]:
                        waiting[end] = 1
                        queue.append(end)
    return forest.used, forest.counters[_WORK]


def _arcs_of_move(
    arcs: Arcs, forest: _Forest, searches: _Searches, node: int, move: int, ball: int
) -> list[int]:
    chosen, end = [0][:0], arcs.first[node + 1]
    if move < end:
        if forest.used[move]:
            chosen.append(move)
    elif move == end or ball:
        searches.stamp[0] += 1
        near = [node]
        for here in near:
            for arc in range(arcs.first[here], arcs.first[here + 1]):
                other = arcs.head[arc]
                if forest.used[arc]:
                    chosen.append(arc)
                if move > end and len(near) < ball and searches.seen[other] != searches.stamp[0]:
                    searches.seen[other] = searches.stamp[0]
                    near.append(other)
        forest.counters[_WORK] += len(near)
        if len(chosen) == 1:
            chosen.pop()
    return chosen


def _try_move(
    arcs: Arcs,
    charges: Charges,
    forest: _Forest,
    searches: _Searches,
    chosen: list[int],
    reach: int,
) -> list[int]:
    """Returns the nodes at which the forest has changed, if it has."""
    flipped, ends, paths, gain = [0][:0], [0][:0], 0, 0
    for arc in chosen:
        if forest.used[arc] and paths < _MOST_PATHS:
            paths += 1
            gain += _take_out(arcs, forest, arc, flipped, ends)
    taken_out, touched, is_one_component = len(flipped), [0][:0], True
    sources = reach * (taken_out + 3)
    # Large pieces are at first only guessed at, since nearly all moves fail.
    for most_explored in (sources, _EVERYTHING):
        forest.counters[_STAMP] += 1
        pieces, is_one_component = _find_pieces(arcs, charges, forest, ends, touched, most_explored)
        gains = (
            _rejoin(arcs, charges, forest, searches, pieces, gain, sources, flipped, touched) < gain
        )
        is_sure = not forest.counters[_GUESSES]
        home, root = forest.component[ends[0]], find(forest.leader, touched[0])
        for label in touched:
            is_one_component &= find(forest.leader, label) == root
            is_one_component &= label >= len(arcs.weight) or label == home
        while touched:
            label = touched.pop()
            forest.leader[label], forest.total[label] = label, 0
        if gains and is_sure:
            _settle(arcs, forest, flipped[taken_out:], ends, is_one_component)
            return ends
        while len(flipped) > taken_out:
            _flip(arcs, forest, flipped.pop())
        if not gains:
            break
    for arc in flipped:
        _flip(arcs, forest, arc)
    return ends[:0]


def _settle(
    arcs: Arcs, forest: _Forest, added: list[int], ends: list[int], is_one_component: bool
) -> None:
    home = forest.component[ends[0]]
    for arc in added:
        for end in (arcs.head[arc], arcs.head[arcs.twin[arc]]):
            forest.component[end] = home
            if forest.degree[end] != 2 or forest.is_key[end]:
                ends.append(end)
            else:
                forest.rank[end] = forest.rank_after[end] = forest.rank[arcs.head[added[0]]]
    # A component's number must be one of its own nodes, so that no other can have it.
    if not is_one_component or not forest.degree[home]:
        forest.counters[_STAMP] += 1
        for end in ends:
            if forest.degree[end] and forest.labelled[end] != forest.counters[_STAMP]:
                _name_component(arcs, forest, end)


def _rank_nodes(arcs: Arcs, forest: _Forest) -> int:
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


def _flip(arcs: Arcs, forest: _Forest, arc: int) -> int:
    """Put an edge in or take it out. Returns what that costs or saves."""
    step, amount = 1 - 2 * forest.used[arc], arcs.length[arc]
    for side in (arc, arcs.twin[arc]):
        node = arcs.head[side]
        forest.used[side] += step
        forest.degree[node] += step
        if forest.degree[node] == max(0, step):
            amount += arcs.weight[node]
    return amount


def _other_arc(arcs: Arcs, forest: _Forest, node: int, but: int) -> int:
    arc = arcs.first[node]
    while not forest.used[arc] or arc == but:
        arc += 1
    return arc


def _take_out(arcs: Arcs, forest: _Forest, arc: int, flipped: list[int], ends: list[int]) -> int:
    """The key path that holds the arc."""
    saved = _flip(arcs, forest, arc)
    flipped.append(arc)
    for node in (arcs.head[arcs.twin[arc]], arcs.head[arc]):
        while forest.degree[node] == 1 and not forest.is_key[node]:
            onward = _other_arc(arcs, forest, node, -1)
            saved += _flip(arcs, forest, onward)
            flipped.append(onward)
            node = arcs.head[onward]
        ends.append(node)
    return saved


def _name_component(arcs: Arcs, forest: _Forest, start: int) -> None:
    queue = [(start, -1)]
    for node, back in queue:
        forest.component[node], forest.labelled[node] = start, forest.counters[_STAMP]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if forest.used[arc] and arc != back:
                queue.append((arcs.head[arc], arcs.twin[arc]))
    forest.counters[_WORK] += len(queue)


def _find_pieces(
    arcs: Arcs, charges: Charges, forest: _Forest, ends: list[int], touched: list[int], most: int
) -> tuple[list[list[int]], bool]:
    """Each piece's nodes, nearest first. The largest piece of a lone component is not explored.

    Its nodes keep the component as their label, and its charge is what balances the others.
    """
    size, stamp, modulus = len(arcs.weight), forest.counters[_STAMP], charges.modulus[0]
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
                        _join(forest, label[head[arc]], size + number, modulus)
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
        forest.counters[_WORK] += done[number]
        mine = find(forest.leader, size + number)
        if done[number] < len(piece) and mine != find(forest.leader, size + top):
            forest.guesses[guesses], forest.guesses[guesses + 1] = piece[0], mine
            forest.total[mine], guesses = 1, guesses + 2
    for number in range(len(pieces)):
        if forest.leader[size + number] == size + number:
            others = (others + forest.total[size + number]) % modulus
    forest.counters[_GUESSES] = guesses
    if top >= 0:
        home = forest.component[ends[0]]
        touched.append(home)
        _join(forest, size + top, home, modulus)
        forest.total[home] = (forest.total[home] - others) % modulus
    return pieces, is_one_component


def _join(forest: _Forest, first: int, second: int, modulus: int) -> bool:
    """The lesser label leads, so a component's number leads wherever there is one."""
    first, second = find(forest.leader, first), find(forest.leader, second)
    if first != second:
        total = (forest.total[first] + forest.total[second]) % modulus
        forest.leader[max(first, second)] = min(first, second)
        forest.total[min(first, second)] = total
    return first != second


def _part_of(forest: _Forest, node: int) -> int:
    label, deepest = forest.label[node], -1
    if forest.labelled[node] != forest.counters[_STAMP]:
        label = forest.component[node]
        for at in range(0, forest.counters[_GUESSES], 2):
            top = forest.guesses[at]
            if deepest < forest.rank[top] <= forest.rank[node] < forest.rank_after[top]:
                label, deepest = forest.guesses[at + 1], forest.rank[top]
    while forest.leader[label] != label:
        label = forest.leader[label]
    return label


def _rejoin(
    arcs: Arcs,
    charges: Charges,
    forest: _Forest,
    searches: _Searches,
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
            if find(forest.leader, size + number) == _part_of(forest, end):
                for arc in flipped[first_new:]:
                    piece.insert(0, arcs.head[arc])
                break
    return cost


def _search(
    arcs: Arcs,
    forest: _Forest,
    searches: _Searches,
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
            part = _part_of(forest, node)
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
    forest.counters[_WORK] += work + 10
    return found


def _lay_path(
    arcs: Arcs,
    forest: _Forest,
    searches: _Searches,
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
    part = _part_of(forest, node)
    touched.append(part)
    while searches.arrival[offset + node] >= 0:
        stretch.append(searches.arrival[offset + node])
        node = arcs.head[arcs.twin[stretch[-1]]]
        if forest.degree[node] or searches.arrival[offset + node] < 0:
            touched.append(_part_of(forest, node) if forest.degree[node] else part)
            if _join(forest, touched[-1], part, modulus) or not forest.degree[node]:
                for arc in stretch:
                    tail = arcs.head[arcs.twin[arc]]
                    if not forest.degree[tail]:
                        forest.labelled[tail], forest.label[tail] = forest.counters[_STAMP], part
                    cost += _flip(arcs, forest, arc)
                    flipped.append(arc)
            stretch.clear()
    return node, cost
